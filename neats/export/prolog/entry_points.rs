//! The clauses that start a translation: `translate/N`, and `main/0` with the tree of an input.

use super::PrologProgram;
use super::syntax::{compound, constant, definition, list, render_clause};
use crate::export::input_tree::{InputTree, Subtree};
use crate::export::layout::{Doc, banner, hanging, text, tree_node};
use crate::export::literals::string;
use crate::export::names::VariableNames;
use crate::export::rule_group::Slots;

impl PrologProgram<'_> {
    /// The clause of `translate/N`, which evaluates the start symbol and prints the result.
    pub(super) fn translate_section(&self) -> String {
        let context = self.grammar.context;
        let start = self.grammar.spec.start;
        let positions = &context.positions[start];
        let no_slots = Slots::new();
        let mut variables = VariableNames::new(&no_slots);

        let mut given = vec![text(variables.invent("tree"))];
        given.extend(
            positions
                .inherited
                .iter()
                .map(|name| text(variables.invent(name))),
        );
        let results: Vec<_> = positions
            .synthesized
            .iter()
            .map(|name| text(variables.invent(name)))
            .collect();

        let mut arguments = [&given[..], &results].concat();
        if context.gives_output[start] {
            arguments.push(text("Output"));
        }
        let mut goals = vec![compound(
            "evaluate",
            [compound(&self.predicates[start], arguments)],
        )];
        match context.output_grammar() {
            Some(output) if context.gives_output[start] => {
                let separator = text(string(&output.separator));
                goals.push(compound("print_output", [text("Output"), separator]));
            }
            Some(_) => {}
            None => goals.push(compound("print_attributes", [list(results)])),
        }

        let clause = render_clause(compound("translate", given), goals);
        format!("{}\n{clause}", banner("%", "Translating a tree"))
    }

    /// The clause of `main/0`, and one of `input_tree/2` for each piece of the tree.
    pub(super) fn input_section(&self, tree: &InputTree) -> String {
        let mut out = banner("%", "The input");
        out += "\n:- initialization(main, main).\n\n";
        out += &self.main_clause();
        for (number, piece) in tree.pieces.iter().enumerate() {
            let mut goals = Vec::new();
            let term = self.subtree(piece, &mut goals);
            let head = hanging(text(format!("input_tree({number},")), term) + text(")");
            out += "\n";
            out += &render_clause(head, goals);
        }
        out
    }

    /// Translates the input's tree with the `--in` values, and exits with 1 if it is rejected.
    fn main_clause(&self) -> String {
        let names = &self.grammar.context.positions[self.grammar.spec.start].inherited;
        let no_slots = Slots::new();
        let mut variables = VariableNames::new(&no_slots);

        let mut goals = vec![text("input_tree(0, Tree)")];
        let mut given = vec![text(variables.invent("tree"))];
        for (closed, name) in self.grammar.inherited.iter().zip(names) {
            let variable = text(variables.invent(name));
            goals.push(definition(
                &variable,
                self.terms.term(&closed.value, &mut variables),
            ));
            given.push(variable);
        }
        goals.push(text("( ") + compound("translate", given) + text(" -> true ; halt(1) )"));
        render_clause(text("main"), goals)
    }

    /// The term for a subtree. For each other piece in it, a goal that fetches the piece is added.
    fn subtree(&self, subtree: &Subtree, goals: &mut Vec<Doc>) -> Doc {
        match subtree {
            Subtree::Value(value) => text(constant(value)),
            Subtree::FoldedName { name, spelling } => {
                text(format!("name({}, {})", string(name), string(spelling)))
            }
            Subtree::Piece(number) => {
                goals.push(text(format!("input_tree({number}, Tree{number})")));
                text(format!("Tree{number}"))
            }
            Subtree::Phrase(production, parts) if parts.is_empty() => {
                compound(&self.functors[*production], [])
            }
            Subtree::Phrase(production, parts) => {
                let parts = parts.iter().map(|part| self.subtree(part, goals)).collect();
                tree_node(format!("{}(", self.functors[*production]), "", ",", parts)
            }
        }
    }
}
