//! The grammar as a program for SWI-Prolog (Arbab, "Compiling circular attribute grammars into Prolog").
//!
//! Arbab computes each value where its goal stands. Here every definition is a coroutine that waits until its
//! value is needed, which is the order of evaluation that the notation defines.

mod clause;
mod terms;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use self::clause::{Clause, clause};
use self::terms::{Terms, atom, compound, constant, list};
use super::grammar::Grammar;
use super::layout::*;
use super::names::{Namer, Scope, capitalised, words};
use super::shape::{Decision, Slots};
use super::tree::{Subtree, Tree};
use crate::model::{NonterminalId, ProductionId, RuleId};

const NOTATION: &str = include_str!("notation.pl");
const MACHINE: &str = include_str!("machine.pl");
const VALUES: &str = include_str!("values.pl");
const RESERVED: &str = include_str!("reserved.txt");
/// These have one argument, so a nonterminal with any other number may have their name.
const TYPE_TESTS: [&str; 10] = [
    "atom", "atomic", "callable", "compound", "float", "integer", "nonvar", "number", "string",
    "var",
];

struct Program<'a> {
    grammar: &'a Grammar<'a>,
    terms: Terms<'a>,
    predicates: IndexVec<NonterminalId, String>,
    /// The predicates of the rules that are chosen among.
    rules: FxHashMap<RuleId, String>,
    /// The functor of each production's trees.
    functors: IndexVec<ProductionId, String>,
}

pub fn write(grammar: &Grammar<'_>, tree: Option<&Tree>) -> String {
    let program = Program::new(grammar);
    let usage = match tree {
        Some(_) => "`swipl FILE` translates the input whose tree is at the end.",
        None => "After `swipl FILE`, translate/N prints the translation of a tree.",
    };
    // The encoding comes before any of the grammar's text.
    let (encoding, notation) = NOTATION.split_once('\n').unwrap_or_default();
    let mut out = format!(
        "{encoding}\n\n% {}, exported by NEATS for SWI-Prolog.\n% {usage}\n{notation}",
        grammar.title()
    );
    program.definitions(&mut out);
    for (nonterminal, productions) in &grammar.phrases {
        out += &program.heading(*nonterminal, true);
        for &id in productions {
            out +=
                &Clause::of_production(&program, &grammar.productions[id], &program.functors[id]);
        }
    }
    for shape in &grammar.called {
        out += &program.heading(shape.left, false);
        out.extend(
            shape
                .decision
                .cases
                .iter()
                .map(|case| Clause::of_called(&program, shape, case)),
        );
    }
    out += &format!(
        "{}\n{}",
        banner("%", "Translating a tree"),
        program.translate()
    );
    out += &support("%", MACHINE, VALUES);
    out.extend(tree.map(|tree| program.input(tree)));
    out
}

impl<'a> Program<'a> {
    fn new(grammar: &'a Grammar<'a>) -> Self {
        let files = [NOTATION, MACHINE, VALUES, RESERVED].into_iter();
        let reserved =
            files.flat_map(|code| words(code, '%', |part| part.is_alphanumeric() || part == '_'));
        let mut namer = Namer::new("_", reserved.filter(|word| !TYPE_TESTS.contains(word)));
        let context = grammar.context;
        let predicate = |(id, nonterminal): (NonterminalId, &crate::model::Nonterminal)| {
            let positions = &context.positions[id];
            let arity = positions.inherited.len()
                + positions.synthesized.len()
                + usize::from(nonterminal.role == crate::model::Role::Phrase)
                + usize::from(context.gives_output[id]);
            let suffix = if arity == 1 && TYPE_TESTS.contains(&&*nonterminal.name) {
                "_"
            } else {
                ""
            };
            atom(&namer.fresh(&format!("{}{suffix}", nonterminal.name)))
        };
        let predicates = grammar
            .spec
            .nonterminals
            .iter_enumerated()
            .map(predicate)
            .collect();

        let mut rules = FxHashMap::default();
        let mut pending: Vec<(&Decision, &str)> = grammar
            .productions
            .iter()
            .rev()
            .map(|shape| (&shape.decision, "rule"))
            .collect();
        while let Some((decision, kind)) = pending.pop() {
            for case in decision.cases.iter().filter(|_| decision.cases.len() > 1) {
                let word = grammar.rule_word(case.rule);
                let name = format!("{kind} {}", word.strip_prefix("rule ").unwrap_or(&word));
                rules.insert(case.rule, atom(&namer.fresh(&name)));
            }
            pending.extend(
                decision
                    .cases
                    .iter()
                    .rev()
                    .flat_map(|case| &case.output)
                    .map(|output| (output, "output")),
            );
        }
        let functors = grammar
            .tags(Namer::new("_", []))
            .iter()
            .map(|tag| atom(tag))
            .collect();
        Self {
            grammar,
            terms: Terms::new(grammar),
            predicates,
            rules,
            functors,
        }
    }

    fn definitions(&self, out: &mut String) {
        let constructors = &self.grammar.spec.domains.constructors;
        if !constructors.is_empty() {
            *out += &banner("%", "Constructors");
            *out += "\n% constructor(Functor, PlaceInOrder, Spelling)\n";
        }
        for (id, constructor) in constructors.iter_enumerated() {
            *out += &format!(
                "constructor({}, {}, {}).\n",
                self.terms.constructors[id],
                id.index(),
                string(&constructor.name)
            );
        }
        if !self.grammar.functions.is_empty() {
            *out += &banner("%", "Functions");
        }
        for (id, function) in &self.grammar.functions {
            let mut scope = Scope::new(&function.slots, Vec::new());
            let head = compound(
                &self.terms.functions[*id],
                Vec::from_iter(function.slots.indices().map(|slot| text(scope.slot(slot)))),
            );
            let fact = hanging(
                text("function(") + head + text(","),
                self.terms.term(&function.value, &mut scope),
            ) + text(")");
            *out += &format!(
                "\n% function {}\n{}",
                self.grammar.heading(*id),
                clause(fact, Vec::new())
            );
        }
    }

    /// The banner of a nonterminal, and the modes of its predicate.
    fn heading(&self, nonterminal: NonterminalId, is_phrase: bool) -> String {
        let context = self.grammar.context;
        let mode = |sign: char| move |name: &String| text(format!("{sign}{}", capitalised(name)));
        let positions = &context.positions[nonterminal];
        let arguments = (is_phrase.then(|| text("+Tree")).into_iter())
            .chain(positions.inherited.iter().map(mode('+')))
            .chain(positions.synthesized.iter().map(mode('-')))
            .chain(context.gives_output[nonterminal].then(|| text("-Output")));
        let modes = render(&compound(&self.predicates[nonterminal], arguments));
        banner(
            "%",
            &format!("<{}>", context.spec.nonterminals[nonterminal].name),
        ) + &render(&comment("%", modes.lines()))
    }

    fn translate(&self) -> String {
        let (context, start, no_slots) =
            (self.grammar.context, self.grammar.spec.start, Slots::new());
        let mut scope = Scope::new(&no_slots, Vec::new());
        let mut variables =
            |names: &[String]| Vec::from_iter(names.iter().map(|name| text(scope.invent(name))));
        let given = [
            variables(&["tree".into()]),
            variables(&context.positions[start].inherited),
        ]
        .concat();
        let results = variables(&context.positions[start].synthesized);
        let output = context.gives_output[start].then(|| text("Output"));
        let goal = compound(
            &self.predicates[start],
            given.iter().chain(&results).chain(&output).cloned(),
        );
        let print = match context.output() {
            Some(grammar) => output
                .map(|output| compound("print_output", [output, text(string(&grammar.separator))])),
            None => Some(compound("print_attributes", [list(results)])),
        };
        clause(
            compound("translate", given),
            [compound("evaluate", [goal])]
                .into_iter()
                .chain(print)
                .collect(),
        )
    }

    fn input(&self, tree: &Tree) -> String {
        let (no_slots, mut goals) = (Slots::new(), vec![text("input_tree(0, Tree)")]);
        let mut scope = Scope::new(&no_slots, Vec::new());
        let mut given = vec![text(scope.invent("tree"))];
        for (value, name) in self
            .grammar
            .inherited
            .iter()
            .zip(&self.grammar.context.positions[self.grammar.spec.start].inherited)
        {
            let variable = text(scope.invent(name));
            goals.push(hanging(
                variable.clone() + text(" :="),
                self.terms.term(&value.value, &mut scope),
            ));
            given.push(variable);
        }
        goals.push(text("( ") + compound("translate", given) + text(" -> true ; halt(1) )"));
        let mut out = banner("%", "The input")
            + "\n:- initialization(main, main).\n\n"
            + &clause(text("main"), goals);
        for (number, piece) in tree.pieces.iter().enumerate() {
            let mut goals = Vec::new();
            let term = self.tree(piece, &mut goals);
            out += &format!(
                "\n{}",
                clause(
                    text(format!("input_tree({number},"))
                        + (space() + term).nest(4).group()
                        + text(")"),
                    goals
                )
            );
        }
        out
    }

    fn tree(&self, part: &Subtree, goals: &mut Vec<Doc>) -> Doc {
        match part {
            Subtree::Value(value) => text(constant(value)),
            Subtree::Spelled(name, spelling) => {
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
                let docs = Vec::from_iter(parts.iter().map(|part| self.tree(part, goals)));
                branch(format!("{}(", self.functors[*production]), "", ",", docs)
            }
        }
    }
}
