//! The parser against a search through all derivations, on seeded random grammars.

use fastrand::Rng;
use neats_runtime::parse::Syntax;
use neats_runtime::values::names::Names;

use super::derivations::{MAX_TREES, TreeGrammar, TreeRecorder};
use super::{Tally, load, repair, seeds, specification};
use crate::model::{ProductionId, Specification, Symbol};
use crate::tables;

/// The text of a grammar with up to four nonterminals and three terminals.
struct RandomGrammar {
    rules: String,
    /// A line that allows all the conflicts of the rules.
    allowance: String,
}

impl RandomGrammar {
    fn new(rng: &mut Rng) -> Self {
        let nonterminals = &["<s>", "<t>", "<u>", "<v>"][..rng.usize(1..=4)];
        let mut rules = String::new();
        for left in nonterminals {
            let alternatives: Vec<_> = (0..rng.usize(1..=3))
                .map(|_| random_right_side(rng, nonterminals))
                .collect();
            rules += &format!("{left} ::= {};\n", alternatives.join(" | "));
        }
        let allowance = format!("allow conflicts {};\n", nonterminals.join(", "));
        Self { rules, allowance }
    }
}

fn random_right_side(rng: &mut Rng, nonterminals: &[&str]) -> String {
    let terminals = [r#""a""#, r#""b""#, r#""a""#, r#""c""#];
    let length = [0, 1, 1, 2, 2, 3, 4][rng.usize(..7)];
    if length == 0 {
        return "<empty>".into();
    }
    let mut symbols = Vec::new();
    for _ in 0..length {
        let choices = if rng.bool() { nonterminals } else { &terminals };
        symbols.push(*rng.choice(choices).unwrap());
    }
    symbols.join(" ")
}

/// A short text, which is mostly a sentence of the grammar.
fn random_input(spec: &Specification, rng: &mut Rng) -> String {
    let mut text = String::new();
    let mut pending = vec![Symbol::Nonterminal(spec.start)];
    for _ in 0..40 {
        match pending.pop() {
            Some(Symbol::Terminal(id)) => text += &spec.lexicon.terminals[id].name,
            Some(Symbol::Nonterminal(id)) => {
                let productions: Vec<_> = spec
                    .productions
                    .iter()
                    .filter(|production| production.left == id)
                    .collect();
                if let Some(production) = rng.choice(productions) {
                    pending.extend(production.right.iter().rev());
                }
            }
            None => break,
        }
    }
    if rng.u8(..4) == 0 {
        text.insert(rng.usize(..=text.len()), rng.char('a'..='c'));
    }
    text.truncate(7);
    text
}

/// Makes the parser skip about half of the productions that have one symbol, and returns those.
fn skip_some_reductions(
    spec: &Specification,
    syntax: &mut Syntax,
    rng: &mut Rng,
) -> Vec<ProductionId> {
    let mut skipped = Vec::new();
    for (id, production) in spec.productions.iter_enumerated() {
        if production.right.len() == 1 && rng.bool() {
            syntax.skip_reduction(id, true);
            skipped.push(id);
        }
    }
    skipped
}

#[test]
fn every_derivation_is_found_once_and_every_other_input_is_repaired_or_refused() {
    let mut ambiguous = 0;
    let mut repaired = 0;
    for mut rng in seeds() {
        let RandomGrammar { rules, allowance } = RandomGrammar::new(&mut rng);
        let source = rules + &allowance;
        if specification(&source).is_none() {
            continue;
        }
        let (spec, mut syntax) = load(&source);
        let skipped = skip_some_reductions(&spec, &mut syntax, &mut rng);
        let grammar = TreeGrammar { spec: &spec, skipped: &skipped };

        for _ in 0..8 {
            let text = random_input(&spec, &mut rng);
            let case = format!("{source}{text}");
            let mut expected = grammar.all_trees(&text);
            if expected.len() >= MAX_TREES {
                continue;
            }

            let mut recorder = TreeRecorder { grammar, stack: Vec::new() };
            let is_accepted = syntax
                .parse(&text, &mut Names::default(), &mut recorder)
                .is_ok();
            let repair = repair(&syntax, &text);
            assert_eq!(is_accepted, !expected.is_empty(), "{case}");
            assert_eq!(is_accepted, repair.diagnostics.is_empty(), "{case}");

            if is_accepted {
                ambiguous += usize::from(expected.len() > 1);
                expected.sort();
                recorder.stack[0].sort();
                assert_eq!(recorder.stack, [expected], "{case}");
            } else if let Some(tokens) = repair.tokens {
                let counts = syntax.parse_tokens(&tokens, &mut Tally::default());
                assert!(counts.is_ok(), "{case}");
                repaired += 1;
            }
        }
    }
    assert!(
        ambiguous > 50 && repaired > 50,
        "{ambiguous} ambiguous inputs, {repaired} repaired"
    );
}

/// The notes that draw an example, from all the errors for the conflicts of a grammar.
fn example_notes(spec: &Specification) -> Vec<String> {
    let (_, diagnostics) = tables::syntax(spec);
    diagnostics
        .iter()
        .filter(|error| error.code == "E0405")
        .flat_map(|error| error.notes.clone())
        .filter(|note| note.contains('•'))
        .collect()
}

#[test]
fn the_examples_of_a_conflict_are_inputs_of_the_grammar() {
    let mut examples = 0;
    for mut rng in seeds() {
        let source = RandomGrammar::new(&mut rng).rules;
        let Some(spec) = specification(&source) else {
            continue;
        };
        let grammar = TreeGrammar { spec: &spec, skipped: &[] };

        for note in example_notes(&spec) {
            let readings = if note.contains("two readings") { 2 } else { 1 };
            // After the heading, each input is followed by a line that underlines a phrase.
            for line in note.lines().skip(1).step_by(2) {
                let text = line.replace([' ', '•'], "");
                if text.len() <= 8 {
                    assert!(grammar.all_trees(&text).len() >= readings, "{source}{note}");
                    examples += 1;
                }
            }
        }
    }
    assert!(examples > 100, "{examples} examples");
}
