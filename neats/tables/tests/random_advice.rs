//! The advice on conflicts, followed to the letter, on seeded random grammars.

use std::collections::BTreeSet;

use neats_runtime::parse::TrialParser;
use regex_automata::meta::Regex;

use super::random_precedence::{all_inputs, random_specifications};
use super::specification;
use crate::model::{Specification, TerminalId};
use crate::tables;
use crate::tables::grammar::context_free;
use crate::tables::lr::{Automaton, FalseConflicts, Lalr, Preferences};

/// The groups of each match of a pattern.
fn matches<'t>(pattern: &str, text: &'t str) -> Vec<Vec<&'t str>> {
    let pattern = Regex::new(pattern).unwrap();
    let mut all = Vec::new();
    for found in pattern.captures_iter(text) {
        all.push(
            found
                .iter()
                .skip(1)
                .flatten()
                .map(|span| &text[span.range()])
                .collect(),
        );
    }
    all
}

/// A grammar that has one declaration on each line, after the changes that a help asks for.
fn follow(grammar: &str, help: &str) -> String {
    let mut lines = Vec::from_iter(grammar.lines().map(String::from));
    let index = |line: &str| line.parse::<usize>().unwrap() - 1;
    for found in matches(r"the rule at test.eag:(\d+) as `(.*?)`", help) {
        lines[index(found[0])] = found[1].to_owned();
    }
    for found in matches(
        r"put `(.*?)` after the symbols of the rule at test.eag:(\d+)",
        help,
    ) {
        let line = &mut lines[index(found[1])];
        *line = line.replace(';', &format!(" {};", found[0]));
    }
    for found in matches(
        r"write `(.*?)` for the `precedence` at test.eag:(\d+)",
        help,
    ) {
        let line = &mut lines[index(found[1])];
        *line = line.replace("precedence", found[0]);
    }
    if let Some((_, names)) = help.split_once("remove the empty rule of") {
        for found in matches("`(.*?)`", names) {
            lines.retain(|line| !line.starts_with(&format!("{} ::= <empty>", found[0])));
        }
    }
    for found in matches(r"(?:add|and|,) `([^`]*;)`", help) {
        lines.push(found[0].to_owned());
    }
    lines.join("\n")
}

/// What a grammar's table does, if every conflict is allowed.
struct Behaviour {
    /// The short inputs that it accepts, and those of some others.
    accepted: BTreeSet<String>,
    /// The number of pairs of a rule that could end and a terminal that could be shifted.
    doubts: usize,
    dead_rules: usize,
}

impl Behaviour {
    fn of(spec: &Specification, others: &[&str]) -> Self {
        let lalr = Lalr::new(context_free(spec)).unwrap();
        let preferences = Preferences::new(spec);
        let automaton = Automaton::new(&lalr, &preferences, FalseConflicts::Avoid).unwrap();
        let terminals = &spec.lexicon.terminals;
        let id = |word| {
            terminals
                .position(|terminal| terminal.name == word)
                .unwrap()
        };
        let name = |&id: &TerminalId| terminals[id].name.as_str();

        let mut inputs = all_inputs(terminals.len());
        inputs.extend(others.iter().map(|text| text.split(' ').map(id).collect()));
        let mut parser = TrialParser::new(&lalr.grammar, &automaton.table);
        inputs.retain(|input| parser.accepts(input));
        let spell = |input: &Vec<TerminalId>| Vec::from_iter(input.iter().map(name)).join(" ");

        let mut doubts = BTreeSet::new();
        for &(state, terminal) in &automaton.conflicts {
            if automaton.table.shift(state, terminal).is_some() {
                doubts.extend(
                    automaton
                        .table
                        .reductions(state, terminal)
                        .map(|id| (id, terminal)),
                );
            }
        }
        Self {
            accepted: inputs.iter().map(spell).collect(),
            doubts: doubts.len(),
            dead_rules: automaton.never_reduced().count(),
        }
    }
}

#[test]
fn advice_settles_its_conflict_and_tells_if_an_input_is_lost() {
    let (mut harmless, mut warned, mut unforeseen) = (0, 0, Vec::new());
    for (text, spec) in random_specifications(1) {
        let (_, errors) = tables::syntax(&spec);
        let conflicts = errors.iter().filter(|error| error.code == "E0405");
        for help in conflicts.flat_map(|error| &error.help) {
            if help.contains("allow conflicts") {
                continue;
            }
            let changed = follow(&text, help);
            let case = format!("{text}{help}\n{changed}");
            let lost = matches("but then `(.*)` is rejected", help).concat();
            let before = Behaviour::of(&spec, &lost);
            let after = Behaviour::of(&specification(&changed).expect(&case), &lost);
            assert!(after.dead_rules <= before.dead_rules, "{case}");
            assert!(
                after.doubts < before.doubts || help.starts_with("to keep"),
                "{case}"
            );

            if let [lost] = lost[..] {
                assert!(
                    before.accepted.contains(lost) && !after.accepted.contains(lost),
                    "{case}"
                );
                warned += 1;
            } else if before.accepted.is_subset(&after.accepted) {
                harmless += 1;
            } else {
                unforeseen.push(case);
            }
        }
    }
    assert!(harmless > 10 && warned > 10, "{harmless} and {warned}");
    // The advice is tried on samples, so it may overlook an input.
    assert!(
        unforeseen.len() * 100 <= harmless,
        "{}",
        unforeseen.join("\n\n")
    );
}
