//! The grammar as a program for Guile (Takeda and Katayama, sections 3.2 and 4).
//!
//! Their arguments are passed by name, and they remark that remembering results would make up for the cost.
//! Here an argument is a promise, and each phrase remembers its attributes.

mod forms;

use index_vec::IndexVec;

use self::forms::{Forms, Names, block, datum, form, group, symbol};
use super::formula::{Attribute, Meaning};
use super::functions::{Style, System};
use super::grammar::Grammar;
use super::layout::*;
use super::names::{Namer, Scope, words};
use super::shape::{Child, Shape, Slots};
use super::tree::{Subtree, Tree};
use crate::model::{Nonterminal, NonterminalId, ProductionId};

const LAUNCH: &str = include_str!("launch.scm");
const SYNTAX: &str = include_str!("syntax.scm");
const MACHINE: &str = include_str!("machine.scm");
const VALUES: &str = include_str!("values.scm");
const RESERVED: &str = include_str!("reserved.txt");
/// At the start of a list in a quoted tree, these would not be data.
const QUOTES: [&str; 3] = ["quasiquote", "unquote", "unquote-splicing"];

struct Program<'a> {
    grammar: &'a Grammar<'a>,
    names: Names<'a>,
    tags: IndexVec<ProductionId, String>,
}

pub fn write(grammar: &Grammar<'_>, tree: Option<&Tree>) -> String {
    let program = Program::new(grammar);
    let usage = match tree {
        Some(_) => {
            format!("`guile FILE` translates the input whose tree is at the end.\n\n{LAUNCH}")
        }
        None => {
            "After `guile --no-auto-compile -l FILE`, (translate TREE …) prints a translation.\n"
                .into()
        }
    };
    let title = grammar.title();
    let mut out = format!(
        ";;; -*- coding: utf-8 -*-\n;;; {title}, exported by NEATS for Guile.\n;;; {usage}\n{SYNTAX}"
    );
    out += &banner(";;;", "Constructors and functions");
    let constructors = grammar
        .spec
        .domains
        .constructors
        .iter()
        .map(|constructor| text(symbol(&constructor.name)));
    let order = text("'(") + filled(constructors) + text(")");
    out += &paragraph(&block(text("define constructor-order"), [order]));
    for (id, function) in &grammar.functions {
        let mut forms = program.forms(&function.slots, None);
        let parameters = Vec::from_iter(
            function
                .slots
                .indices()
                .map(|slot| text(forms.scope.slot(slot))),
        );
        let definition = define(
            "define",
            form(&program.names.functions[*id], parameters),
            [forms.value(&function.value)],
        );
        out += &paragraph(
            &(comment(";;", [format!("function {}", grammar.heading(*id))]) + definition),
        );
    }
    let heading = |nonterminal: NonterminalId| {
        banner(
            ";;;",
            &format!("<{}>", grammar.spec.nonterminals[nonterminal].name),
        )
    };
    for (nonterminal, productions) in &grammar.phrases {
        let functions = program.names.system.functions(*nonterminal);
        out.extend((!functions.is_empty()).then(|| heading(*nonterminal)));
        out.extend(
            functions
                .into_iter()
                .map(|function| paragraph(&program.function(function, productions))),
        );
    }
    for shape in &grammar.called {
        out += &(heading(shape.left) + &paragraph(&program.called(shape)));
    }
    out += &(banner(";;;", "Translating a tree") + &paragraph(&program.translate()));
    out += &support(";;;", MACHINE, VALUES);
    out.extend(tree.map(|tree| program.input(tree)));
    out
}

fn define(keyword: &str, heading: Doc, body: impl IntoIterator<Item = Doc>) -> Doc {
    text(format!("({keyword} "))
        + heading
        + (new_line() + joined(body, &new_line())).nest(2)
        + text(")")
}

impl<'a> Program<'a> {
    fn new(grammar: &'a Grammar<'a>) -> Self {
        let is_part = |character: char| !character.is_whitespace() && !"()'#\"".contains(character);
        let files = [LAUNCH, SYNTAX, MACHINE, VALUES, RESERVED].into_iter();
        let mut namer = Namer::new("-", files.flat_map(|code| words(code, ';', is_part)));
        let functions = grammar
            .spec
            .functions
            .iter()
            .map(|function| namer.fresh(&function.name))
            .collect();
        // The functions of a nonterminal have a dot in their names, so they need only not look like numbers.
        let mut namer = Namer::new("-", []);
        let nonterminal = |Nonterminal { name, .. }: &Nonterminal| {
            namer.fresh(&format!(
                "{}{name}",
                if name.starts_with(char::is_alphabetic) {
                    ""
                } else {
                    "the "
                }
            ))
        };
        let nonterminals = grammar.spec.nonterminals.iter().map(nonterminal).collect();
        let names = Names {
            grammar,
            system: System::new(grammar, Style::Program),
            nonterminals,
            functions,
        };
        Self { grammar, names, tags: grammar.tags(Namer::new("-", QUOTES)) }
    }

    fn forms<'s>(&'s self, slots: &'s Slots, shape: Option<&Shape>) -> Forms<'s> {
        let rules = shape
            .iter()
            .flat_map(|shape| &shape.decision.cases)
            .map(|case| case.rule)
            .collect();
        Forms {
            names: &self.names,
            scope: Scope::new(slots, rules),
            children: Vec::new(),
        }
    }

    fn function(&self, function: Meaning, productions: &[ProductionId]) -> Doc {
        let system = &self.names.system;
        let parameters = self.parameters(function, productions);
        let clause = |&id: &ProductionId| {
            let shape = &self.grammar.productions[id];
            let (mut forms, mut namer, mut parts) = (
                self.forms(system.slots(id), Some(shape)),
                Namer::new("-", []),
                Vec::new(),
            );
            shape
                .inherited
                .iter()
                .zip(&parameters)
                .for_each(|(&slot, name)| forms.scope.fix(slot, name));
            for child in &shape.children {
                let name = match child {
                    Child::Token { value, .. } => value.map(|slot| forms.scope.slot(slot)),
                    Child::Phrase { nonterminal, .. } => Some(format!(
                        "<{}>",
                        namer.fresh(&self.grammar.spec.nonterminals[*nonterminal].name)
                    )),
                };
                parts.extend(name.iter().map(text));
                forms.children.push(name.unwrap_or_default());
            }
            parts.extend(shape.of_phrase().map(|slot| text(forms.scope.slot(slot))));
            let value = forms.equation(&system.equation(id, function.attribute));
            let quoted = self
                .grammar
                .quote_all(shape, system.is_of_output_grammar(function));
            comment(";;", quoted) + group([form(&self.tags[id], parts), value])
        };
        let keyword = if matches!(function.attribute, Attribute::Position(_)) {
            "define-attribute"
        } else {
            "define-required"
        };
        let heading = [self.names.function(function), "tree".into()]
            .into_iter()
            .chain(parameters.iter().cloned());
        define(
            keyword,
            text("(") + filled(heading.map(text)) + text(")"),
            productions.iter().map(clause),
        )
    }

    /// The inherited attributes are called what the first rule to name them calls them.
    fn parameters(&self, function: Meaning, productions: &[ProductionId]) -> Vec<String> {
        let no_slots = Slots::new();
        let mut scope = Scope::new(&no_slots, Vec::new());
        let name = |&position: &usize| {
            let shapes = productions.iter().map(|&id| &self.grammar.productions[id]);
            match shapes
                .flat_map(|shape| &shape.slots[shape.inherited[position]].variables)
                .next()
            {
                Some((_, variable)) => scope.written(variable),
                None => scope.invent(
                    &self.grammar.context.positions[function.nonterminal].inherited[position],
                ),
            }
        };
        self.names
            .system
            .parameters(function)
            .iter()
            .map(name)
            .collect()
    }

    fn called(&self, shape: &Shape) -> Doc {
        let (slots, answer) = self.names.system.answer(shape);
        let mut forms = self.forms(&slots, Some(shape));
        let parameters = Vec::from_iter(
            shape
                .inherited
                .iter()
                .map(|&slot| text(forms.scope.slot(slot))),
        );
        let heading = form(&self.names.answer(shape.left), parameters);
        comment(";;", self.grammar.quote_all(shape, false))
            + define("define-called", heading, [forms.equation(&answer)])
    }

    /// It needs the constraints, the start symbol's attributes and the output, in that order.
    fn translate(&self) -> Doc {
        let (context, start, system, no_slots) = (
            self.grammar.context,
            self.grammar.spec.start,
            &self.names.system,
            Slots::new(),
        );
        let mut scope = Scope::new(&no_slots, Vec::new());
        let inherited = Vec::from_iter(
            context.positions[start]
                .inherited
                .iter()
                .map(|name| text(scope.invent(name))),
        );
        let (mut body, mut attributes, mut output) = (Vec::new(), Vec::new(), form("list", []));
        for function in system.functions(start) {
            let arguments = inherited
                .iter()
                .take(system.parameters(function).len())
                .cloned();
            let call = form(
                &self.names.function(function),
                [text("node")].into_iter().chain(arguments),
            );
            match function.attribute {
                Attribute::Position(_) => attributes.push(call),
                Attribute::Holds => body.push(call),
                Attribute::Output => output = call,
            }
        }
        match context.output() {
            Some(grammar) => body.extend(attributes.into_iter().chain([form(
                "print-output",
                [output, text(string(&grammar.separator))],
            )])),
            None => body.push(form("print-attributes", attributes)),
        }
        let heading = form("translate", [text("tree")].into_iter().chain(inherited));
        define(
            "define",
            heading,
            [text("(define node (as-node tree))")]
                .into_iter()
                .chain(body),
        )
    }

    fn input(&self, tree: &Tree) -> String {
        let mut out = banner(";;;", "The input");
        for (number, piece) in tree.pieces.iter().enumerate().rev() {
            out += &paragraph(&define(
                "define",
                text(format!("input-tree/{number}")),
                [text("`") + self.tree(piece)],
            ));
        }
        let no_slots = Slots::new();
        let values = self
            .grammar
            .inherited
            .iter()
            .map(|value| self.forms(&no_slots, None).value(&value.value));
        let call = form(
            "translate",
            [text("input-tree/0")].into_iter().chain(values),
        );
        out + &paragraph(&form("run-and-exit", [block(text("lambda ()"), [call])]))
    }

    fn tree(&self, part: &Subtree) -> Doc {
        match part {
            Subtree::Value(value) => text(datum(value)),
            Subtree::Spelled(name, spelling) => {
                text(format!(",(spelled '{} {})", symbol(name), string(spelling)))
            }
            Subtree::Piece(number) => text(format!(",input-tree/{number}")),
            Subtree::Phrase(production, parts) if parts.is_empty() => {
                form(&self.tags[*production], [])
            }
            Subtree::Phrase(production, parts) => branch(
                format!("({}", self.tags[*production]),
                " ",
                "",
                parts.iter().map(|part| self.tree(part)).collect(),
            ),
        }
    }
}
