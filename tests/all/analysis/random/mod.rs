//! The verdict on random grammars, against brute force and against the evaluator.

mod grammar;
mod trees;

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use neats::{Source, Translator};

use self::grammar::{Grammar, Symbol};
use super::report;

/// The seeds of a test. `NEATS_SEEDS=100` runs a hundred times as many.
fn seeds(count: u64) -> impl Iterator<Item = Rng> {
    let factor = std::env::var("NEATS_SEEDS").map_or(1, |factor| factor.parse().unwrap());
    (0..count * factor).map(Rng::with_seed)
}

/// Each production starts with a letter of its own, so a text is its tree in prefix form.
fn marked(rng: &mut Rng) -> Grammar {
    let count = rng.usize(2..=4);
    let (mut grammar, mut letters) = (Grammar::new(rng, count), 'a'..);
    for left in 0..count {
        for number in 0..if left == 0 { 1 } else { rng.usize(2..=3) } {
            let phrases = if left == 0 { 1 } else { rng.usize(0..=number) };
            let mut right = vec![Symbol::Terminal(letters.next().unwrap())];
            right.extend((0..phrases).map(|_| Symbol::Phrase(rng.usize(1..count))));
            let rules = if rng.u8(..5) == 0 { 2 } else { 1 };
            grammar.add(rng, left, right, rules, rules == 1);
        }
    }
    grammar
}

/// Whether an input is in the language, and if so whether the evaluator meets a cycle in it.
fn meets_cycle(translator: &Translator, input: &str) -> Option<bool> {
    let Err(errors) = translator.translate_to_string(&Source::new("input", input)) else {
        return Some(false);
    };
    (!errors.iter().any(|error| error.code.starts_with("E10")))
        .then(|| errors.iter().any(|error| error.code == "E1113"))
}

fn allowing_cycles(text: &str) -> Option<Translator> {
    Translator::load_str("g.eag", &format!("allow circular; {text}")).ok()
}

#[test]
fn verdict_witness_and_graphs_agree_with_all_trees() {
    const TOKENS: usize = 6;
    let mut classes = BTreeMap::new();
    for mut rng in seeds(150) {
        let grammar = marked(&mut rng);
        let (text, representatives) = (grammar.text(), trees::representatives(&grammar));
        let (report, all) = (report(&text), trees::all(&grammar, TOKENS).swap_remove(0));
        let witness = report["witness"].as_str();
        *classes
            .entry(report["class"].as_str().unwrap().to_owned())
            .or_insert(0) += 1;

        let shortest = all
            .iter()
            .filter(|tree| tree.has_cycle())
            .map(|tree| tree.text.len())
            .min();
        assert_eq!(
            witness.map(str::len).filter(|&length| length <= TOKENS),
            shortest,
            "{text}"
        );
        assert_eq!(
            witness.is_some(),
            representatives[0].iter().any(trees::Tree::has_cycle),
            "{text}"
        );
        assert_eq!(witness.is_some(), report["class"] == "circular", "{text}");
        assert_eq!(
            report["passes"] == 1,
            report["l_attributed"] == true,
            "{text}"
        );
        for (name, count) in report["characteristic_graphs"].as_object().unwrap() {
            let id: usize = name[1..].parse().unwrap();
            let graphs: BTreeSet<_> = representatives[id]
                .iter()
                .map(|tree| tree.graph(grammar.arities[id]))
                .collect();
            assert_eq!(*count, graphs.len(), "{name} in {text}");
        }

        let translator = allowing_cycles(&text).unwrap();
        if let Some(witness) = witness {
            assert!(
                trees::parse(&grammar, &mut witness.chars())
                    .iter()
                    .any(trees::Tree::has_cycle),
                "{witness} in {text}"
            );
            let is_strict = grammar
                .productions
                .iter()
                .all(|production| production.rules.len() == 1);
            assert!(
                !is_strict || meets_cycle(&translator, witness) == Some(true),
                "{witness} in {text}"
            );
        } else {
            assert!(
                all.iter()
                    .take(30)
                    .all(|tree| meets_cycle(&translator, &tree.text) == Some(false)),
                "{text}"
            );
        }
    }
    assert!(
        classes["circular"] >= 20 && classes["benign"] >= 20,
        "{classes:?}"
    );
}

/// Binary, prefix and postfix operators in a random order of precedence. The evaluator needs every attribute.
fn operators(rng: &mut Rng) -> (Grammar, String) {
    let (mut grammar, e) = (Grammar::new(rng, 2), Symbol::Phrase(1));
    let [plus, times, minus, bang, atom] = ['+', '*', '-', '!', 'x'].map(Symbol::Terminal);
    grammar.add(rng, 0, vec![e], 1, true);
    for right in [
        vec![atom],
        vec![e, plus, e],
        vec![e, times, e],
        vec![minus, e],
        vec![e, bang],
    ] {
        grammar.add(rng, 1, right, 1, true);
    }
    let mut levels = ['+', '*', '-', '!'];
    rng.shuffle(&mut levels);
    let lines = levels.map(|level| {
        format!(
            "precedence {} \"{level}\";\n",
            ["left", "right", "nonassoc"][rng.usize(..3)]
        )
    });
    let text = lines.concat() + &grammar.text();
    (grammar, text)
}

#[test]
fn with_precedence_the_witness_is_the_shortest_input_that_the_evaluator_fails_on() {
    const TOKENS: usize = 5;
    let mut circular = 0;
    for mut rng in seeds(40) {
        let (grammar, text) = operators(&mut rng);
        let (report, translator) = (report(&text), allowing_cycles(&text).unwrap());
        let witness = report["witness"].as_str();
        let failing = grammar
            .sentences(TOKENS)
            .into_iter()
            .find(|input| meets_cycle(&translator, input) == Some(true));
        assert_eq!(
            witness.map(str::len).filter(|&length| length <= TOKENS),
            failing.map(|input| input.len()),
            "{text}"
        );
        assert!(
            witness.is_none_or(|witness| meets_cycle(&translator, witness) == Some(true)),
            "{text}"
        );
        circular += usize::from(witness.is_some());
    }
    assert!(circular >= 10, "{circular}");
}

/// Over two letters, so most have conflicts. The start symbol hands each result back down, and no other rule does.
fn ambiguous(rng: &mut Rng) -> (Grammar, String) {
    let mut grammar = Grammar {
        arities: vec![(0, 1), (1, 1), (1, 1), (1, 1)],
        productions: Vec::new(),
    };
    grammar.add(rng, 0, vec![Symbol::Phrase(1)], 1, true);
    for left in [1, 1, 2, 2, 3, 3] {
        let symbol = |rng: &mut Rng| {
            if rng.u8(..5) < 3 {
                Symbol::Terminal(rng.char('a'..='b'))
            } else {
                Symbol::Phrase(rng.usize(1..4))
            }
        };
        let right = (0..rng.usize(0..=3)).map(|_| symbol(rng)).collect();
        grammar.add(rng, left, right, 1, false);
    }
    for production in &mut grammar.productions {
        let is_top = production.left == 0;
        for ((symbol, _), sum) in &mut production.rules[0].applied {
            match (*symbol, is_top) {
                (_, true) => *sum = vec![(1, 0)],
                (0, false) => sum.retain(|&(other, _)| other != 0),
                (_, false) => *sum = vec![(0, 0)],
            }
        }
    }
    let text = format!("allow conflicts <n1>, <n2>, <n3>;\n{}", grammar.text());
    (grammar, text)
}

#[test]
fn with_readings_no_cycle_that_the_evaluator_meets_is_missed() {
    let (mut met, mut accepted) = (0, 0);
    for mut rng in seeds(120) {
        let (grammar, text) = ambiguous(&mut rng);
        let Some(translator) = allowing_cycles(&text) else {
            continue;
        };
        let is_accepted = translator
            .warnings()
            .iter()
            .any(|warning| warning.code == "W0502");
        let failing = grammar
            .sentences(5)
            .into_iter()
            .find(|input| meets_cycle(&translator, input) == Some(true));
        assert!(!is_accepted || failing.is_none(), "{failing:?} in {text}");
        met += usize::from(failing.is_some());
        accepted += usize::from(is_accepted);
    }
    assert!(met >= 5 && accepted >= 20, "{met}, {accepted}");
}
