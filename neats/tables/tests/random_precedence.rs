//! The tables against those of other constructions, on seeded random grammars with precedence.

use std::collections::BTreeSet;

use fastrand::Rng;
use neats_runtime::parse::{Action, StateId, Symbol, Table, TrialParser};

use super::{bison, canonical, seeds, specification};
use crate::model::{Specification, TerminalId};
use crate::tables::grammar::context_free;
use crate::tables::lr::{Automaton, Choice, FalseConflicts, Lalr, Preferences};

const TERMINALS: [&str; 4] = [r#""a""#, r#""b""#, r#""c""#, r#""d""#];
const NONTERMINALS: [&str; 4] = ["<t>", "<u>", "<v>", "<w>"];

/// A grammar whose start symbol has the same nonterminals in several surroundings, which is where
/// merging states does harm.
fn random_grammar(rng: &mut Rng) -> String {
    let terminals = &TERMINALS[..rng.usize(2..=4)];
    let nonterminals = &NONTERMINALS[..rng.usize(1..=4)];
    let any = |rng: &mut Rng, words: &[&'static str]| *rng.choice(words).unwrap();

    let mut text = String::new();
    for _ in 0..rng.usize(2..=4) {
        let [before, after] = [any(rng, terminals), any(rng, terminals)];
        text += &format!("<s> ::= {before} {} {after};\n", any(rng, nonterminals));
    }
    for left in nonterminals {
        for _ in 0..rng.usize(1..=3) {
            let mut right = Vec::new();
            for _ in 0..[0, 1, 1, 1, 2, 2, 2, 3][rng.usize(..8)] {
                let choices = if rng.u8(..3) == 0 {
                    nonterminals
                } else {
                    terminals
                };
                right.push(any(rng, choices));
            }
            let right = if right.is_empty() {
                "<empty>".into()
            } else {
                right.join(" ")
            };
            let prec = if rng.u8(..8) == 0 { r#" prec "p""# } else { "" };
            text += &format!("{left} ::= {right}{prec};\n");
        }
    }

    let mut ranked = terminals.to_vec();
    ranked.retain(|terminal| text.contains(terminal) && rng.u8(..4) > 0);
    ranked.push(r#""p""#);
    rng.shuffle(&mut ranked);
    for line in ranked.chunks(rng.usize(1..=2)) {
        let kind = any(rng, &["left", "left", "right", "nonassoc", ""]);
        text += &format!("precedence {kind} {};\n", line.join(" "));
    }
    if rng.u8(..4) == 0 {
        text += &format!("go on {};\n", any(rng, nonterminals));
    }
    text
}

/// Some random grammars that are well formed, with their texts.
pub fn random_specifications(per_seed: usize) -> impl Iterator<Item = (String, Specification)> {
    let texts =
        seeds().flat_map(move |mut rng| (0..per_seed).map(move |_| random_grammar(&mut rng)));
    texts.filter_map(|text| specification(&text).map(|spec| (text, spec)))
}

/// The pairs of states that the same symbols lead to in two tables.
fn paired_states(first: &Table, second: &Table) -> BTreeSet<(StateId, StateId)> {
    let mut pairs = BTreeSet::new();
    let mut pending = vec![(Table::START, Table::START)];
    while let Some((one, other)) = pending.pop() {
        if !pairs.insert((one, other)) {
            continue;
        }
        for (symbol, next) in first.transitions(one) {
            let twin = match symbol {
                Symbol::Terminal(terminal) => second.shift(other, terminal),
                Symbol::Nonterminal(id) => Some(second.goto(other, id)),
            };
            pending.extend(twin.map(|twin| (next, twin)));
        }
    }
    pairs
}

/// Whether a table has all the actions of the canonical one, and no more than reductions that lead
/// to no shift. It then accepts the same inputs, by the same derivations.
///
/// Those are the reductions that the canonical table lacks even when it is `unranked`, which is to
/// say built without precedence. Its states have the same numbers then.
fn does_the_same(table: &Table, canonical: &Table, unranked: &Table) -> bool {
    paired_states(canonical, table)
        .into_iter()
        .all(|(exact, state)| {
            table.terminals().all(|terminal| {
                let reductions =
                    |table: &Table, state| BTreeSet::from_iter(table.reductions(state, terminal));
                let foreseen = &reductions(table, state) & &reductions(unranked, exact);
                let accepts =
                    |table: &Table, state| table.actions(state, terminal).contains(&Action::Accept);
                table.shift(state, terminal).is_some() == canonical.shift(exact, terminal).is_some()
                    && accepts(table, state) == accepts(canonical, exact)
                    && foreseen == reductions(canonical, exact)
            })
        })
}

/// Whether a state that can be reached has a conflict.
fn has_conflicts(table: &Table) -> bool {
    let mut states = paired_states(table, table).into_iter();
    states.any(|(state, _)| {
        table
            .terminals()
            .any(|id| table.actions(state, id).len() > 1)
    })
}

fn without_precedence(mut preferences: Preferences) -> Preferences {
    preferences.terminals.raw.fill(None);
    for production in &mut preferences.productions {
        production.goes_on = false;
    }
    preferences
}

#[test]
fn the_table_does_what_the_canonical_one_does() {
    let (mut harmed_by_merging, mut lalr_count) = (0, 0);
    for (text, spec) in random_specifications(4) {
        let lalr = Lalr::new(context_free(&spec)).unwrap();
        let preferences = Preferences::new(&spec);
        let exact = canonical::table(&lalr.grammar, &preferences, false);
        let merged = canonical::table(&lalr.grammar, &preferences, true);
        let unranked = without_precedence(preferences.clone());
        let unranked = canonical::table(&lalr.grammar, &unranked, false);

        let lenient = Automaton::new(&lalr, &preferences, FalseConflicts::Accept).unwrap();
        assert!(does_the_same(&lenient.table, &exact, &unranked), "{text}");
        let automaton = Automaton::new(&lalr, &preferences, FalseConflicts::Avoid).unwrap();
        assert!(does_the_same(&automaton.table, &exact, &unranked), "{text}");
        assert_eq!(
            has_conflicts(&automaton.table),
            has_conflicts(&exact),
            "{text}"
        );

        let is_harmed = !does_the_same(&merged, &exact, &unranked);
        harmed_by_merging += usize::from(is_harmed);
        if !has_conflicts(&exact) {
            let is_lalr = !is_harmed && !has_conflicts(&merged);
            assert_eq!(automaton.is_lalr(&preferences), is_lalr, "{text}");
            if is_lalr {
                assert!(
                    automaton.table.states().len() <= canonical::core_count(&lalr.grammar),
                    "{text}"
                );
                lalr_count += 1;
            }
        }
    }
    assert!(
        harmed_by_merging > 15 && lalr_count > 100,
        "{harmed_by_merging} and {lalr_count}"
    );
}

#[test]
#[ignore = "needs Bison"]
fn the_table_does_what_that_of_bison_does() {
    let (mut compared, mut split) = (0, 0);
    for (text, spec) in random_specifications(4) {
        let lalr = Lalr::new(context_free(&spec)).unwrap();
        let mut preferences = Preferences::new(&spec);
        for production in &mut preferences.productions {
            production.goes_on = true;
        }
        let automaton = Automaton::new(&lalr, &preferences, FalseConflicts::Avoid).unwrap();
        if has_conflicts(&automaton.table) || has_tie_beside_reduction(&lalr, &preferences) {
            continue;
        }
        let Some(theirs) = bison::table(&spec, &lalr.grammar) else {
            continue;
        };

        let mut ours = TrialParser::new(&lalr.grammar, &automaton.table);
        let mut theirs = TrialParser::new(&lalr.grammar, &theirs);
        for input in all_inputs(lalr.grammar.terminals) {
            assert_eq!(
                ours.accepts(&input),
                theirs.accepts(&input),
                "{text}{input:?}"
            );
        }
        compared += 1;
        split += usize::from(!automaton.is_lalr(&preferences));
    }
    assert!(compared > 300 && split > 10, "{compared} and {split}");
}

/// Whether `nonassoc` takes one reduction out of a cell in which another stays. Bison then empties
/// the cell or reports a conflict, depending on the order of the rules.
fn has_tie_beside_reduction(lalr: &Lalr, preferences: &Preferences) -> bool {
    lalr.contests.iter().any(|contest| {
        let choose = |&production| preferences.choose(production, contest.terminal);
        let choices = Vec::from_iter(contest.reductions.iter().map(choose));
        contest.has_shift && choices.contains(&Choice::Neither) && choices.contains(&Choice::Reduce)
    })
}

/// All the inputs of up to six tokens.
pub fn all_inputs(terminals: usize) -> Vec<Vec<TerminalId>> {
    let mut inputs = vec![Vec::new()];
    let mut next = 0;
    while inputs[next].len() < 6 {
        for terminal in (0..terminals).map(TerminalId::new) {
            inputs.push([&inputs[next][..], &[terminal]].concat());
        }
        next += 1;
    }
    inputs
}
