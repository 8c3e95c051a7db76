//! Small random attribute grammars, in which every value is 0.

use std::collections::BTreeSet;

use fastrand::Rng;

/// A position in a rule: 0 for the left side or else the number of the phrase, and the index in its direction.
pub type Position = (usize, usize);

pub struct Grammar {
    /// How many inherited and synthesized positions each nonterminal has. The first is the start symbol.
    pub arities: Vec<(usize, usize)>,
    pub productions: Vec<Production>,
}

pub struct Production {
    pub left: usize,
    pub right: Vec<Symbol>,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Symbol {
    Terminal(char),
    Phrase(usize),
}

pub struct Rule {
    /// Each applied position, and the defining ones whose sum it is.
    pub applied: Vec<(Position, Vec<Position>)>,
    /// The rule holds if the sum of these is `wanted`.
    pub tested: Vec<Position>,
    pub wanted: u8,
}

impl Production {
    /// The nonterminals of the left side and of the right side.
    pub fn nonterminals(&self) -> Vec<usize> {
        let right = self.right.iter().filter_map(|symbol| {
            if let Symbol::Phrase(id) = symbol {
                Some(*id)
            } else {
                None
            }
        });
        [self.left].into_iter().chain(right).collect()
    }
}

impl Grammar {
    pub fn new(rng: &mut Rng, nonterminals: usize) -> Self {
        let mut arities: Vec<_> = (0..nonterminals)
            .map(|_| (rng.usize(1..=2), rng.usize(1..=2)))
            .collect();
        arities[0].0 = 0;
        Self { arities, productions: Vec::new() }
    }

    /// Adds a production with so many rules, unless it has that shape already. If it is `strict`, they test every
    /// defining position, so that the evaluator needs every attribute.
    pub fn add(
        &mut self,
        rng: &mut Rng,
        left: usize,
        right: Vec<Symbol>,
        rules: usize,
        is_strict: bool,
    ) {
        if self
            .productions
            .iter()
            .any(|known| known.left == left && known.right == right)
        {
            return;
        }
        let mut production = Production { left, right, rules: Vec::new() };
        let (mut defining, mut applied) = (Vec::new(), Vec::new());
        for (symbol, id) in production.nonterminals().into_iter().enumerate() {
            let (inherited, synthesized) = self.arities[id];
            let (ins, outs) = if symbol == 0 {
                (inherited, synthesized)
            } else {
                (synthesized, inherited)
            };
            defining.extend((0..ins).map(|index| (symbol, index)));
            applied.extend((0..outs).map(|index| (symbol, index)));
        }
        let some = |rng: &mut Rng| {
            Vec::from_iter(
                defining
                    .iter()
                    .copied()
                    .filter(|_| rng.usize(..defining.len() + 2) == 0),
            )
        };
        let common: Vec<_> = applied
            .iter()
            .map(|&position| (position, some(rng)))
            .collect();
        for _ in 0..rules {
            let mut applied = common.clone();
            applied
                .iter_mut()
                .filter(|_| rules > 1)
                .for_each(|(_, sum)| *sum = if rng.bool() { some(rng) } else { sum.clone() });
            let (tested, wanted) = if is_strict {
                (defining.clone(), 0)
            } else {
                (some(rng), u8::from(rng.u8(..3) == 0))
            };
            production.rules.push(Rule { applied, tested, wanted });
        }
        self.productions.push(production);
    }

    /// What the start symbol derives with so many tokens or fewer, shortest first.
    pub fn sentences(&self, tokens: usize) -> Vec<String> {
        let mut phrases = vec![BTreeSet::<String>::new(); self.arities.len()];
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for production in &self.productions {
                let texts = production.right.iter().fold(
                    BTreeSet::from([String::new()]),
                    |starts, symbol| {
                        let ends = match *symbol {
                            Symbol::Terminal(letter) => &BTreeSet::from([letter.to_string()]),
                            Symbol::Phrase(id) => &phrases[id],
                        };
                        let joined = starts
                            .iter()
                            .flat_map(|start| ends.iter().map(move |end| format!("{start}{end}")));
                        joined.filter(|text| text.len() <= tokens).collect()
                    },
                );
                texts
                    .into_iter()
                    .for_each(|text| has_grown |= phrases[production.left].insert(text));
            }
        }
        let mut sentences = Vec::from_iter(phrases.swap_remove(0));
        sentences.sort_by_key(String::len);
        sentences
    }

    /// In the notation. The label of a rule is `PRODUCTION-RULE`.
    pub fn text(&self) -> String {
        let mut text = String::from("start <n0>;\n");
        for (id, &(inherited, synthesized)) in self.arities.iter().enumerate() {
            text += &format!(
                "nonterminal <n{id}{}{}>;\n",
                " !Integer".repeat(inherited),
                " ^Integer".repeat(synthesized)
            );
        }
        for (number, production) in self.productions.iter().enumerate() {
            for (index, rule) in production.rules.iter().enumerate() {
                let mut forms = production
                    .nonterminals()
                    .into_iter()
                    .enumerate()
                    .map(|(symbol, id)| self.form(rule, symbol, id));
                text += &format!("{} ::= ({number}-{index})", forms.next().unwrap());
                for symbol in &production.right {
                    text += &if let Symbol::Terminal(letter) = symbol {
                        format!(" \"{letter}\"")
                    } else {
                        forms.next().unwrap()
                    };
                }
                let empty = if production.right.is_empty() {
                    "<empty>"
                } else {
                    ""
                };
                text += &format!("{empty} where {} == {};\n", sum(&rule.tested), rule.wanted);
            }
        }
        text
    }

    fn form(&self, rule: &Rule, symbol: usize, id: usize) -> String {
        let position = |mark, is_defining, index| {
            let applied = || {
                &rule
                    .applied
                    .iter()
                    .find(|(position, _)| *position == (symbol, index))
                    .unwrap()
                    .1
            };
            format!(
                " {mark}{}",
                if is_defining {
                    format!("V{symbol}x{index}")
                } else {
                    sum(applied())
                }
            )
        };
        let inherited = (0..self.arities[id].0).map(|index| position('!', symbol == 0, index));
        let synthesized = (0..self.arities[id].1).map(|index| position('^', symbol != 0, index));
        format!(
            "<n{id}{}>",
            inherited.chain(synthesized).collect::<String>()
        )
    }
}

fn sum(positions: &[Position]) -> String {
    positions.iter().fold("0".into(), |sum, (symbol, index)| {
        format!("{sum} + V{symbol}x{index}")
    })
}
