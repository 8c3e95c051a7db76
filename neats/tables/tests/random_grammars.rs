//! The parser against a search through all derivations, on seeded random grammars.

use std::collections::HashMap;

use fastrand::Rng;
use neats_runtime::Source;
use neats_runtime::parse::{Builder, Forest, ForestId, ForestNode};
use neats_runtime::scan::Token;
use neats_runtime::values::names::Names;

use super::{Tally, load, seeds, specification};
use crate::model::{NonterminalId, ProductionId, Specification, Symbol};

/// Derivations, written out with their spans.
type Trees = Vec<String>;

/// Inputs with more derivations than this are passed over.
const MOST: usize = 500;

fn combine(before: &Trees, after: &Trees) -> Trees {
    before
        .iter()
        .flat_map(|first| after.iter().map(move |second| format!("{first}{second}")))
        .take(MOST)
        .collect()
}

/// Skipped productions leave no trace.
fn phrases(
    skipped: &[ProductionId],
    production: ProductionId,
    span: (usize, usize),
    insides: Trees,
) -> Trees {
    if skipped.contains(&production) {
        return insides;
    }
    insides
        .iter()
        .map(|inside| format!("({production:?} {span:?} {inside})"))
        .collect()
}

/// Every token is one byte.
struct Search<'a> {
    spec: &'a Specification,
    skipped: &'a [ProductionId],
    text: &'a str,
    /// The derivations found so far, by nonterminal and span.
    known: HashMap<(NonterminalId, usize, usize), Trees>,
}

impl Search<'_> {
    fn all(mut self) -> Trees {
        let spec = self.spec;
        let spans = (0..=self.text.len())
            .flat_map(|length| (length..=self.text.len()).map(move |end| (end - length, end)));
        for (start, end) in spans {
            // No nonterminal derives itself, so within one span each round settles another.
            for _ in &spec.nonterminals {
                let mut changed = false;
                for id in spec.nonterminals.indices().rev() {
                    let own = spec
                        .productions
                        .iter_enumerated()
                        .filter(|(_, production)| production.left == id);
                    let trees = own.flat_map(|(id, production)| {
                        phrases(
                            self.skipped,
                            id,
                            (start, end),
                            self.sequence(&production.right, start, end),
                        )
                    });
                    let trees: Trees = trees.take(MOST).collect();
                    changed |= trees.len()
                        > self
                            .known
                            .insert((id, start, end), trees)
                            .map_or(0, |old| old.len());
                }
                if !changed {
                    break;
                }
            }
        }
        self.known
            .remove(&(spec.start, 0, self.text.len()))
            .unwrap()
    }

    fn sequence(&self, symbols: &[Symbol], start: usize, end: usize) -> Trees {
        let Some((first, rest)) = symbols.split_first() else {
            return vec![String::new(); usize::from(start == end)];
        };
        let split = |middle| match *first {
            Symbol::Terminal(id)
                if self.spec.lexicon.terminals[id].name == self.text[start..middle] =>
            {
                combine(
                    &vec![format!("{start} ")],
                    &self.sequence(rest, middle, end),
                )
            }
            Symbol::Terminal(_) => Vec::new(),
            Symbol::Nonterminal(id) => match self.known.get(&(id, start, middle)) {
                Some(trees) if !trees.is_empty() => {
                    combine(trees, &self.sequence(rest, middle, end))
                }
                _ => Vec::new(),
            },
        };
        (start..=end).flat_map(split).take(MOST).collect()
    }
}

struct Recorder<'a> {
    spec: &'a Specification,
    skipped: &'a [ProductionId],
    stack: Vec<Trees>,
}

impl Recorder<'_> {
    fn unpack(&self, forest: &Forest, node: ForestId, held: &[Trees]) -> Trees {
        match forest.nodes[node] {
            ForestNode::Token(token) => vec![format!("{} ", token.start)],
            ForestNode::Held(depth) => held[held.len() - 1 - depth as usize].clone(),
            ForestNode::Phrase { nonterminal, start, end, last } => {
                let reading = |index: u32| &forest.readings[index as usize];
                let readings =
                    std::iter::successors(Some(reading(last)), |later| later.previous.map(reading));
                let trees = readings.flat_map(|reading| {
                    assert_eq!(self.spec.productions[reading.production].left, nonterminal);
                    let children = reading
                        .children
                        .clone()
                        .map(|child| forest.children[child as usize]);
                    let insides = children.fold(vec![String::new()], |before, child| {
                        combine(&before, &self.unpack(forest, child, held))
                    });
                    phrases(
                        self.skipped,
                        reading.production,
                        (start as usize, end as usize),
                        insides,
                    )
                });
                trees.collect()
            }
        }
    }
}

impl Builder for Recorder<'_> {
    fn shift(&mut self, token: &Token) {
        self.stack.push(vec![format!("{} ", token.start)]);
    }

    fn reduce(&mut self, production: ProductionId, start: u32, end: u32) {
        let right = self
            .stack
            .split_off(self.stack.len() - self.spec.productions[production].right.len());
        let insides = right
            .iter()
            .fold(vec![String::new()], |before, trees| combine(&before, trees));
        self.stack.push(phrases(
            self.skipped,
            production,
            (start as usize, end as usize),
            insides,
        ));
    }

    fn ambiguous(&mut self, forest: &Forest, root: ForestId, held: usize) {
        let ForestNode::Phrase { last, .. } = forest.nodes[root] else {
            panic!("only a phrase has readings")
        };
        assert!(forest.readings[last as usize].previous.is_some());
        let held = self.stack.split_off(self.stack.len() - held);
        self.stack.push(self.unpack(forest, root, &held));
    }
}

/// The rules, and a line that allows all their conflicts.
fn grammar(rng: &mut Rng) -> (String, String) {
    let names = &["<s>", "<t>", "<u>", "<v>"][..rng.usize(1..=4)];
    let mut rules = String::new();
    for name in names {
        let mut alternatives = vec![String::new(); rng.usize(1..=3)];
        for alternative in &mut alternatives {
            for _ in 0..[0, 1, 1, 2, 2, 3, 4][rng.usize(..7)] {
                let choices = if rng.bool() {
                    names
                } else {
                    &[r#""a""#, r#""b""#, r#""a""#, r#""c""#]
                };
                *alternative += rng.choice(choices).unwrap();
                alternative.push(' ');
            }
            if alternative.is_empty() {
                *alternative += "<empty>";
            }
        }
        rules += &format!("{name} ::= {};\n", alternatives.join(" | "));
    }
    (rules, format!("allow conflicts {};\n", names.join(", ")))
}

/// Mostly a sentence of the grammar.
fn input(spec: &Specification, rng: &mut Rng) -> String {
    let (mut text, mut pending) = (String::new(), vec![Symbol::Nonterminal(spec.start)]);
    for _ in 0..40 {
        match pending.pop() {
            Some(Symbol::Terminal(id)) => text += &spec.lexicon.terminals[id].name,
            Some(Symbol::Nonterminal(id)) => {
                let own: Vec<_> = spec
                    .productions
                    .iter()
                    .filter(|production| production.left == id)
                    .collect();
                pending.extend(
                    rng.choice(own)
                        .iter()
                        .flat_map(|production| production.right.iter().rev()),
                );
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

#[test]
fn every_derivation_is_found_once_and_every_other_input_is_repaired_or_refused() {
    let (mut ambiguous, mut repaired) = (0, 0);
    for mut rng in seeds() {
        let (rules, allow) = grammar(&mut rng);
        let source = rules + &allow;
        if specification(&source).is_none() {
            continue;
        }
        let (spec, mut syntax) = load(&source);
        let units = spec
            .productions
            .iter_enumerated()
            .filter(|(_, production)| production.right.len() == 1);
        let skipped: Vec<ProductionId> = units.map(|(id, _)| id).filter(|_| rng.bool()).collect();
        skipped
            .iter()
            .for_each(|&production| syntax.skip_reduction(production, true));
        for _ in 0..8 {
            let text = input(&spec, &mut rng);
            let mut expected = Search {
                spec: &spec,
                skipped: &skipped,
                text: &text,
                known: HashMap::new(),
            }
            .all();
            if expected.len() >= MOST {
                continue;
            }
            let mut recorder = Recorder { spec: &spec, skipped: &skipped, stack: Vec::new() };
            let counts = syntax.parse(&text, &mut Names::default(), &mut recorder);
            let mended = syntax.repair(&Source::new("input", &text), &mut Names::default(), 100);
            assert_eq!(counts.is_some(), !expected.is_empty(), "{source}{text}");
            assert_eq!(
                counts.is_some(),
                mended.diagnostics.is_empty(),
                "{source}{text}"
            );
            if counts.is_some() {
                expected.sort();
                recorder.stack[0].sort();
                ambiguous += usize::from(expected.len() > 1);
                assert_eq!(recorder.stack, [expected], "{source}{text}");
            } else if let Some(tokens) = mended.tokens {
                assert!(
                    syntax
                        .parse_tokens(&tokens, &mut Tally::default())
                        .is_some(),
                    "{source}{text}"
                );
                repaired += 1;
            }
        }
    }
    assert!(
        ambiguous > 50 && repaired > 50,
        "{ambiguous} ambiguous inputs, {repaired} repaired"
    );
}

#[test]
fn the_examples_of_a_conflict_are_inputs_of_the_grammar() {
    let mut examples = 0;
    for mut rng in seeds() {
        let source = grammar(&mut rng).0;
        let Some(spec) = specification(&source) else {
            continue;
        };
        for error in crate::tables::syntax(&spec)
            .1
            .iter()
            .filter(|error| error.code == "E0405")
        {
            for note in error.notes.iter().filter(|note| note.contains('•')) {
                let least = if note.contains("two readings") { 2 } else { 1 };
                for line in note.lines().skip(1).step_by(2) {
                    let text = line.replace([' ', '•'], "");
                    if text.len() <= 8 {
                        let trees = Search {
                            spec: &spec,
                            skipped: &[],
                            text: &text,
                            known: HashMap::new(),
                        }
                        .all();
                        assert!(trees.len() >= least, "{source}{note}");
                        examples += 1;
                    }
                }
            }
        }
    }
    assert!(examples > 100, "{examples} examples");
}
