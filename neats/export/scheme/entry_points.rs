//! The forms that start a translation: the function `translate`, and its call for an input.

use super::SchemeProgram;
use super::forms::FormWriter;
use super::sexp::{block, datum, define, form, symbol};
use crate::export::formula::Attribute;
use crate::export::input_tree::{InputTree, Subtree};
use crate::export::layout::{Doc, banner, paragraph, text, tree_node};
use crate::export::literals::string;
use crate::export::names::VariableNames;
use crate::export::rule_group::Slots;

impl SchemeProgram<'_> {
    /// The function `translate`. It needs the constraints, the start symbol's attributes and the
    /// output, in that order.
    pub(super) fn translate_section(&self) -> String {
        let context = self.grammar.context;
        let start = self.grammar.spec.start;
        let no_slots = Slots::new();
        let mut variables = VariableNames::new(&no_slots);
        let names = context.positions[start].inherited.iter();
        let inherited: Vec<_> = names.map(|name| text(variables.invent(name))).collect();

        let mut body = vec![text("(define node (as-node tree))")];
        let mut attributes = Vec::new();
        let mut output = form("list", []);
        for function in self.system.functions(start) {
            let parameters = self.system.parameters(function).iter();
            let mut arguments = vec![text("node")];
            arguments.extend(parameters.map(|&position| inherited[position].clone()));
            let call = form(&self.function_name(function), arguments);
            match function.attribute {
                Attribute::Position(_) => attributes.push(call),
                Attribute::Holds => body.push(call),
                Attribute::Output => output = call,
            }
        }
        match context.output_grammar() {
            Some(grammar) => {
                body.extend(attributes);
                body.push(form(
                    "print-output",
                    [output, text(string(&grammar.separator))],
                ));
            }
            None => body.push(form("print-attributes", attributes)),
        }

        let heading = form("translate", [text("tree")].into_iter().chain(inherited));
        banner(";;;", "Translating a tree") + &paragraph(&define("define", heading, body))
    }

    /// The pieces of an input's tree, and the form that translates it with the `--in` values.
    pub(super) fn input_section(&self, tree: &InputTree) -> String {
        let mut out = banner(";;;", "The input");

        // A piece must be defined before the one that refers to it.
        for (number, piece) in tree.pieces.iter().enumerate().rev() {
            let name = text(format!("input-tree/{number}"));
            out += &paragraph(&define("define", name, [text("`") + self.subtree(piece)]));
        }

        let no_slots = Slots::new();
        let mut arguments = vec![text("input-tree/0")];
        for closed in &self.grammar.inherited {
            let mut writer = FormWriter::new(self, VariableNames::new(&no_slots), Vec::new());
            arguments.push(writer.value(&closed.value));
        }
        let thunk = block(text("lambda ()"), [form("translate", arguments)]);
        out + &paragraph(&form("run-and-exit", [thunk]))
    }

    /// A subtree as it stands inside a quasiquote.
    fn subtree(&self, subtree: &Subtree) -> Doc {
        match subtree {
            Subtree::Value(value) => text(datum(value)),
            Subtree::FoldedName { name, spelling } => {
                text(format!(",(spelled '{} {})", symbol(name), string(spelling)))
            }
            Subtree::Piece(number) => text(format!(",input-tree/{number}")),
            Subtree::Phrase(production, parts) if parts.is_empty() => {
                form(&self.tags[*production], [])
            }
            Subtree::Phrase(production, parts) => {
                let parts = parts.iter().map(|part| self.subtree(part)).collect();
                tree_node(format!("({}", self.tags[*production]), " ", "", parts)
            }
        }
    }
}
