//! The grammar as a program for SWI-Prolog (Arbab, "Compiling circular attribute grammars into
//! Prolog").
//!
//! Each nonterminal is a predicate, and each rule a clause. Arbab computes each value where its
//! goal stands. Here every definition is a coroutine that waits until its value is needed, which is
//! the order of evaluation that the notation defines.
//!
//! ```text
//! <number ^WHOLE + FRACTION> ::=
//!     (point) <bits !0 ^WHOLE ^_> "." <bits !-LENGTH ^FRACTION ^LENGTH>;
//!
//! number(point(Bits, Bits2), Value) :-
//!     Scale := -LENGTH,
//!     bits(Bits, 0, WHOLE, _Length),
//!     bits(Bits2, Scale, FRACTION, LENGTH),
//!     Value := WHOLE + FRACTION.
//! ```

mod clause;
mod entry_points;
mod rule_choice;
mod syntax;
mod terms;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use self::clause::{called_clause, production_clause};
use self::syntax::{atom, compound, render_clause};
use self::terms::TermWriter;
use super::case_folding;
use super::grammar::ExportedGrammar;
use super::input_tree::InputTree;
use super::layout::{banner, comment, hanging, render, support_code, text};
use super::literals::string;
use super::names::{NameSpace, VariableNames, capitalised, words_in_code};
use super::rule_group::RuleChoice;
use crate::model::{NonterminalId, ProductionId, Role, RuleId};

const NOTATION: &str = include_str!("notation.pl");
const MACHINE: &str = include_str!("machine.pl");
const VALUES: &str = include_str!("values.pl");
const RESERVED: &str = include_str!("reserved.txt");

const CASE_TABLES: case_folding::Statements = case_folding::Statements {
    mark: "%",
    add_lower_cases: |words| format!(":- add_cases(to_lower_case, {words})."),
    add_folds: |words| format!(":- add_cases(to_folded_case, {words})."),
    add_name: |name| format!(":- built_in(folded_name({name}), _)."),
};

/// These predicates have one argument, so a nonterminal with any other number may have their name.
const TYPE_TESTS: [&str; 10] = [
    "atom", "atomic", "callable", "compound", "float", "integer", "nonvar", "number", "string",
    "var",
];

/// A grammar with the atoms that are the same throughout its export.
struct PrologProgram<'a> {
    grammar: &'a ExportedGrammar<'a>,
    terms: TermWriter<'a>,
    predicates: IndexVec<NonterminalId, String>,
    /// The predicate of each rule that is chosen among several.
    rule_predicates: FxHashMap<RuleId, String>,
    /// The functor of each production's trees.
    functors: IndexVec<ProductionId, String>,
}

/// The whole program for a grammar. With a tree, running the program translates that.
pub fn write(grammar: &ExportedGrammar<'_>, tree: Option<&InputTree>) -> String {
    let program = PrologProgram::new(grammar);
    let title = grammar.title();
    let usage = match tree {
        Some(_) => "`swipl FILE` translates the input whose tree is at the end.",
        None => "After `swipl FILE`, translate/N prints the translation of a tree.",
    };

    // The line that sets the encoding comes before any of the grammar's text.
    let (encoding, notation) = NOTATION.split_once('\n').unwrap_or_default();
    let mut out = format!("{encoding}\n\n% {title}, exported by NEATS for SWI-Prolog.\n");
    out += &format!("% {usage}\n{notation}");

    out += &program.constructors_section();
    out += &program.functions_section();
    for (&nonterminal, productions) in &grammar.phrases {
        out += &program.heading(nonterminal);
        for &production in productions {
            out += &production_clause(&program, production);
        }
    }
    for group in &grammar.called {
        out += &program.heading(group.left);
        for case in &group.choice.cases {
            out += &called_clause(&program, group, case);
        }
    }

    out += &program.translate_section();
    out += &support_code("%", MACHINE, VALUES);
    out += &case_folding::section(grammar.spec, tree, &CASE_TABLES);
    if let Some(tree) = tree {
        out += &program.input_section(tree);
    }
    out
}

impl<'a> PrologProgram<'a> {
    fn new(grammar: &'a ExportedGrammar<'a>) -> Self {
        let reserved = [NOTATION, MACHINE, VALUES, RESERVED]
            .into_iter()
            .flat_map(|code| words_in_code(code, '%', syntax::is_in_word))
            .filter(|word| !TYPE_TESTS.contains(word));
        let mut names = NameSpace::new("_", reserved);

        let mut predicates = IndexVec::new();
        for (id, nonterminal) in grammar.spec.nonterminals.iter_enumerated() {
            let mut name = nonterminal.name.clone();
            if TYPE_TESTS.contains(&name.as_str()) && argument_modes(grammar, id).len() == 1 {
                name.push('_');
            }
            predicates.push(atom(&names.fresh(&name)));
        }

        let mut rule_predicates = FxHashMap::default();
        for group in &grammar.productions {
            name_rules(grammar, &group.choice, &mut names, &mut rule_predicates);
        }

        let tags = grammar.tags(NameSpace::new("_", []));
        let functors = tags.iter().map(|tag| atom(tag)).collect();
        Self {
            grammar,
            terms: TermWriter::new(grammar),
            predicates,
            rule_predicates,
            functors,
        }
    }

    /// The facts by which the support code orders and prints constructors.
    fn constructors_section(&self) -> String {
        let constructors = &self.grammar.spec.domains.constructors;
        if constructors.is_empty() {
            return String::new();
        }
        let mut out = banner("%", "Constructors");
        out += "\n% constructor(Functor, PlaceInOrder, Spelling)\n";
        for (id, constructor) in constructors.iter_enumerated() {
            let functor = &self.terms.constructors[id];
            let spelling = string(&constructor.name);
            out += &format!("constructor({functor}, {}, {spelling}).\n", id.index());
        }
        out
    }

    /// A fact `function(Head, Body)` for each function that the rules use.
    fn functions_section(&self) -> String {
        if self.grammar.functions.is_empty() {
            return String::new();
        }
        let mut out = banner("%", "Functions");
        for (id, function) in &self.grammar.functions {
            let mut variables = VariableNames::new(&function.parameters);
            let parameters = variables.slot_docs(function.parameters.indices());
            let head = compound(&self.terms.functions[*id], parameters);
            let body = self.terms.term(&function.value, &mut variables);
            let fact = hanging(text("function(") + head + text(","), body) + text(")");

            out += &format!("\n% function {}\n", self.grammar.function_heading(*id));
            out += &render_clause(fact, Vec::new());
        }
        out
    }

    /// The banner of a nonterminal, and a comment with the modes of its predicate.
    fn heading(&self, nonterminal: NonterminalId) -> String {
        let name = self.grammar.context.nonterminal_name(nonterminal);
        let modes = argument_modes(self.grammar, nonterminal)
            .into_iter()
            .map(text);
        let head = render(&compound(&self.predicates[nonterminal], modes));
        banner("%", &format!("<{name}>")) + &render(&comment("%", head.lines()))
    }
}

/// The arguments of a nonterminal's predicate, with `+` before those that it is given.
fn argument_modes(grammar: &ExportedGrammar<'_>, nonterminal: NonterminalId) -> Vec<String> {
    let positions = &grammar.context.positions[nonterminal];
    let mut modes = Vec::new();
    if grammar.spec.nonterminals[nonterminal].role == Role::Phrase {
        modes.push("+Tree".into());
    }
    modes.extend(
        positions
            .inherited
            .iter()
            .map(|name| format!("+{}", capitalised(name))),
    );
    modes.extend(
        positions
            .synthesized
            .iter()
            .map(|name| format!("-{}", capitalised(name))),
    );
    if grammar.context.gives_output[nonterminal] {
        modes.push("-Output".into());
    }
    modes
}

/// Names a predicate for each rule of the choice if it has several, and likewise for their output
/// rules.
fn name_rules(
    grammar: &ExportedGrammar<'_>,
    choice: &RuleChoice,
    names: &mut NameSpace,
    predicates: &mut FxHashMap<RuleId, String>,
) {
    if choice.cases.len() > 1 {
        let prefix = if choice.is_of_output_rules {
            "output"
        } else {
            "rule"
        };
        for case in &choice.cases {
            let name = grammar.rule_name(case.rule);
            let name = name.strip_prefix("rule ").unwrap_or(&name);
            predicates.insert(case.rule, atom(&names.fresh(&format!("{prefix} {name}"))));
        }
    }
    for output in choice.cases.iter().flat_map(|case| &case.output) {
        name_rules(grammar, output, names, predicates);
    }
}
