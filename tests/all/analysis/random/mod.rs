//! The verdict on random grammars, against brute force and against the evaluator.

mod grammar;
mod trees;

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use neats::{Source, Translator};

use self::grammar::{Arity, Grammar, LEFT_SIDE, Position, Symbol};
use self::trees::Tree;
use super::report;

/// The seeds of a test. `NEATS_SEEDS=100` runs a hundred times as many.
fn seeds(count: u64) -> impl Iterator<Item = Rng> {
    let factor = std::env::var("NEATS_SEEDS").map_or(1, |factor| factor.parse().unwrap());
    (0..count * factor).map(Rng::with_seed)
}

fn load_allowing_cycles(text: &str) -> Option<Translator> {
    Translator::load_str("g.eag", &format!("allow circular; {text}")).ok()
}

/// What a translator finds in an input.
#[derive(Debug, PartialEq)]
enum Outcome {
    SyntaxError,
    Cycle,
    NoCycle,
}

fn evaluate(translator: &Translator, input: &str) -> Outcome {
    let Err(errors) = translator.translate_to_string(&Source::new("input", input)) else {
        return Outcome::NoCycle;
    };
    if errors.iter().any(|error| error.code.starts_with("E10")) {
        Outcome::SyntaxError
    } else if errors.iter().any(|error| error.code == "E1113") {
        Outcome::Cycle
    } else {
        Outcome::NoCycle
    }
}

/// A shortest sentence of at most `max_tokens` tokens in which the evaluator meets a cycle.
fn shortest_failing(
    grammar: &Grammar,
    translator: &Translator,
    max_tokens: usize,
) -> Option<String> {
    grammar
        .sentences(max_tokens)
        .into_iter()
        .find(|input| evaluate(translator, input) == Outcome::Cycle)
}

/// Each production starts with a letter of its own, so a text is its tree in prefix form.
fn prefix_grammar(rng: &mut Rng) -> Grammar {
    let nonterminals = rng.usize(2..=4);
    let mut grammar = Grammar::new(rng, nonterminals);
    let mut letters = 'a'..;
    for left in 0..nonterminals {
        let is_start = left == 0;
        let productions = if is_start { 1 } else { rng.usize(2..=3) };
        for number in 0..productions {
            let phrases = if is_start { 1 } else { rng.usize(0..=number) };
            let mut right = vec![Symbol::Terminal(letters.next().unwrap())];
            for _ in 0..phrases {
                right.push(Symbol::Phrase(rng.usize(1..nonterminals)));
            }
            let rule_count = if rng.u8(..5) == 0 { 2 } else { 1 };
            let is_strict = rule_count == 1;
            grammar.add(rng, left, right, rule_count, is_strict);
        }
    }
    grammar
}

#[test]
fn verdict_witness_and_graphs_agree_with_all_trees() {
    const MAX_TOKENS: usize = 6;
    let mut classes = BTreeMap::new();
    for mut rng in seeds(150) {
        let grammar = prefix_grammar(&mut rng);
        let text = grammar.text();
        let representatives = trees::representatives(&grammar);
        let small_trees = trees::all(&grammar, MAX_TOKENS).swap_remove(0);

        let report = report(&text);
        let witness = report["witness"].as_str();
        let class = report["class"].as_str().unwrap();
        *classes.entry(class.to_owned()).or_insert(0) += 1;

        let shortest = small_trees
            .iter()
            .filter(|tree| tree.has_cycle())
            .map(|tree| tree.text.len())
            .min();
        let witness_length = witness.map(str::len).filter(|&length| length <= MAX_TOKENS);
        assert_eq!(witness_length, shortest, "{text}");

        let is_circular = representatives[0].iter().any(Tree::has_cycle);
        assert_eq!(witness.is_some(), is_circular, "{text}");
        assert_eq!(witness.is_some(), class == "circular", "{text}");

        let is_l_attributed = report["l_attributed"] == true;
        assert_eq!(report["passes"] == 1, is_l_attributed, "{text}");

        for (name, count) in report["characteristic_graphs"].as_object().unwrap() {
            let id: usize = name[1..].parse().unwrap();
            let graphs: BTreeSet<_> = representatives[id]
                .iter()
                .map(|tree| tree.characteristic_graph(grammar.arities[id]))
                .collect();
            assert_eq!(*count, graphs.len(), "{name} in {text}");
        }

        let translator = load_allowing_cycles(&text).unwrap();
        if let Some(witness) = witness {
            let trees = trees::parse(&grammar, &mut witness.chars());
            assert!(trees.iter().any(Tree::has_cycle), "{witness} in {text}");
            // Only with strict rules is the evaluator sure to need the attributes on the cycle.
            let is_strict = grammar
                .productions
                .iter()
                .all(|production| production.rules.len() == 1);
            if is_strict {
                let outcome = evaluate(&translator, witness);
                assert_eq!(outcome, Outcome::Cycle, "{witness} in {text}");
            }
        } else {
            for tree in small_trees.iter().take(30) {
                let outcome = evaluate(&translator, &tree.text);
                assert_eq!(outcome, Outcome::NoCycle, "{text}");
            }
        }
    }
    assert!(classes["circular"] >= 20, "{classes:?}");
    assert!(classes["benign"] >= 20, "{classes:?}");
}

/// Binary, prefix and postfix operators, with rules that are all strict.
fn operator_grammar(rng: &mut Rng) -> Grammar {
    let mut grammar = Grammar::new(rng, 2);
    let expression = Symbol::Phrase(1);
    let [plus, times, minus, bang, atom] = ['+', '*', '-', '!', 'x'].map(Symbol::Terminal);
    grammar.add(rng, 0, vec![expression], 1, true);
    for right in [
        vec![atom],
        vec![expression, plus, expression],
        vec![expression, times, expression],
        vec![minus, expression],
        vec![expression, bang],
    ] {
        grammar.add(rng, 1, right, 1, true);
    }
    grammar
}

/// Declarations that put those operators in a random order of precedence.
fn random_precedence(rng: &mut Rng) -> String {
    let mut operators = ['+', '*', '-', '!'];
    rng.shuffle(&mut operators);
    let mut text = String::new();
    for operator in operators {
        let associativity = ["left", "right", "nonassoc"][rng.usize(..3)];
        text += &format!("precedence {associativity} \"{operator}\";\n");
    }
    text
}

#[test]
fn with_precedence_the_witness_is_the_shortest_input_that_the_evaluator_fails_on() {
    const MAX_TOKENS: usize = 5;
    let mut circular = 0;
    for mut rng in seeds(40) {
        let grammar = operator_grammar(&mut rng);
        let text = random_precedence(&mut rng) + &grammar.text();
        let report = report(&text);
        let witness = report["witness"].as_str();
        let translator = load_allowing_cycles(&text).unwrap();

        let failing = shortest_failing(&grammar, &translator, MAX_TOKENS);
        let witness_length = witness.map(str::len).filter(|&length| length <= MAX_TOKENS);
        assert_eq!(witness_length, failing.map(|input| input.len()), "{text}");
        if let Some(witness) = witness {
            assert_eq!(evaluate(&translator, witness), Outcome::Cycle, "{text}");
            circular += 1;
        }
    }
    assert!(circular >= 10, "{circular}");
}

/// A grammar over only two letters, so that it is likely to have conflicts.
///
/// The start rule passes the result of its phrase back down to it. In no other rule does a result
/// flow down or an inherited attribute flow up, so only a choice of reading can close a cycle.
fn ambiguous_grammar(rng: &mut Rng) -> Grammar {
    let mut arities = vec![Arity { inherited: 1, synthesized: 1 }; 4];
    arities[0].inherited = 0;
    let mut grammar = Grammar { arities, productions: Vec::new() };
    grammar.add(rng, 0, vec![Symbol::Phrase(1)], 1, true);
    for left in [1, 1, 2, 2, 3, 3] {
        let mut right = Vec::new();
        for _ in 0..rng.usize(0..=3) {
            if rng.u8(..5) < 3 {
                right.push(Symbol::Terminal(rng.char('a'..='b')));
            } else {
                right.push(Symbol::Phrase(rng.usize(1..4)));
            }
        }
        grammar.add(rng, left, right, 1, false);
    }

    let first_result = Position { symbol: 1, index: 0 };
    let inherited = Position { symbol: LEFT_SIDE, index: 0 };
    for production in &mut grammar.productions {
        for equation in &mut production.rules[0].equations {
            if production.left == 0 {
                equation.operands = vec![first_result];
            } else if equation.applied.symbol == LEFT_SIDE {
                equation.operands.retain(|&operand| operand != inherited);
            } else {
                equation.operands = vec![inherited];
            }
        }
    }
    grammar
}

#[test]
fn with_readings_no_cycle_that_the_evaluator_meets_is_missed() {
    let mut circular = 0;
    let mut accepted = 0;
    for mut rng in seeds(120) {
        let grammar = ambiguous_grammar(&mut rng);
        let text = format!("allow conflicts <n1>, <n2>, <n3>;\n{}", grammar.text());
        let Some(translator) = load_allowing_cycles(&text) else {
            continue;
        };
        // This warning says that `allow circular` is not needed.
        let is_accepted = translator
            .warnings()
            .iter()
            .any(|warning| warning.code == "W0502");
        if is_accepted {
            accepted += 1;
        }
        if let Some(input) = shortest_failing(&grammar, &translator, 5) {
            assert!(!is_accepted, "{input:?} in {text}");
            circular += 1;
        }
    }
    assert!(
        circular >= 5 && accepted >= 20,
        "{circular} circular, {accepted} accepted"
    );
}
