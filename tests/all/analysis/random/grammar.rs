//! Small random attribute grammars, in which every value is 0.
//!
//! A nonterminal is known by its number, and number 0 is the start symbol.

use std::collections::BTreeSet;

use fastrand::Rng;

pub struct Grammar {
    /// The arity of each nonterminal.
    pub arities: Vec<Arity>,
    pub productions: Vec<Production>,
}

/// How many positions of each direction a nonterminal has.
#[derive(Clone, Copy)]
pub struct Arity {
    pub inherited: usize,
    pub synthesized: usize,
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
    /// There is one for each applied position.
    pub equations: Vec<Equation>,
    /// The rule holds if the sum of these defining positions is `wanted`.
    pub tested: Vec<Position>,
    pub wanted: u8,
}

/// The value of an applied position is the sum of some defining ones.
#[derive(Clone)]
pub struct Equation {
    pub applied: Position,
    pub operands: Vec<Position>,
}

/// A position in a rule. Its direction follows from whether it is defining or applied.
#[derive(Clone, Copy, PartialEq)]
pub struct Position {
    /// `LEFT_SIDE`, or the number of a phrase on the right side, counted from 1.
    pub symbol: usize,
    /// Its index among that symbol's positions of the same direction.
    pub index: usize,
}

pub const LEFT_SIDE: usize = 0;

impl Production {
    /// The nonterminals of the left side and of the right side.
    pub fn nonterminals(&self) -> Vec<usize> {
        let mut nonterminals = vec![self.left];
        for symbol in &self.right {
            if let Symbol::Phrase(id) = *symbol {
                nonterminals.push(id);
            }
        }
        nonterminals
    }
}

impl Grammar {
    /// A grammar with random arities and no productions yet.
    pub fn new(rng: &mut Rng, nonterminals: usize) -> Self {
        let mut arities = Vec::new();
        for _ in 0..nonterminals {
            let inherited = rng.usize(1..=2);
            let synthesized = rng.usize(1..=2);
            arities.push(Arity { inherited, synthesized });
        }
        arities[0].inherited = 0;
        Self { arities, productions: Vec::new() }
    }

    /// Adds a production with `rule_count` random rules, unless the grammar already has it.
    ///
    /// Strict rules test every defining position, so that the evaluator needs every attribute.
    pub fn add(
        &mut self,
        rng: &mut Rng,
        left: usize,
        right: Vec<Symbol>,
        rule_count: usize,
        is_strict: bool,
    ) {
        let is_same = |known: &Production| known.left == left && known.right == right;
        if self.productions.iter().any(is_same) {
            return;
        }
        let mut production = Production { left, right, rules: Vec::new() };

        let mut defining = Vec::new();
        let mut applied = Vec::new();
        for (symbol, id) in production.nonterminals().into_iter().enumerate() {
            let positions = |count| (0..count).map(move |index| Position { symbol, index });
            let Arity { inherited, synthesized } = self.arities[id];
            if symbol == LEFT_SIDE {
                defining.extend(positions(inherited));
                applied.extend(positions(synthesized));
            } else {
                defining.extend(positions(synthesized));
                applied.extend(positions(inherited));
            }
        }

        // The rules start from the same equations, so that they agree at some positions.
        let mut common = Vec::new();
        for applied in applied {
            common.push(Equation { applied, operands: random_subset(rng, &defining) });
        }
        for _ in 0..rule_count {
            let mut equations = common.clone();
            for equation in &mut equations {
                if rule_count > 1 && rng.bool() {
                    equation.operands = random_subset(rng, &defining);
                }
            }
            let rule = if is_strict {
                Rule { equations, tested: defining.clone(), wanted: 0 }
            } else {
                let tested = random_subset(rng, &defining);
                let wanted = u8::from(rng.u8(..3) == 0);
                Rule { equations, tested, wanted }
            };
            production.rules.push(rule);
        }
        self.productions.push(production);
    }

    /// The sentences of at most `max_tokens` tokens, shortest first.
    pub fn sentences(&self, max_tokens: usize) -> Vec<String> {
        let mut phrases = vec![BTreeSet::new(); self.arities.len()];
        let mut has_grown = true;
        while has_grown {
            has_grown = false;
            for production in &self.productions {
                for text in derive(&production.right, &phrases, max_tokens) {
                    has_grown |= phrases[production.left].insert(text);
                }
            }
        }
        let mut sentences = Vec::from_iter(phrases.swap_remove(0));
        sentences.sort_by_key(String::len);
        sentences
    }

    /// The grammar in the notation of NEATS. The label of a rule is `PRODUCTION-RULE`.
    pub fn text(&self) -> String {
        let mut text = String::from("start <n0>;\n");
        for (id, arity) in self.arities.iter().enumerate() {
            let inherited = " !Integer".repeat(arity.inherited);
            let synthesized = " ^Integer".repeat(arity.synthesized);
            text += &format!("nonterminal <n{id}{inherited}{synthesized}>;\n");
        }
        for (number, production) in self.productions.iter().enumerate() {
            for (index, rule) in production.rules.iter().enumerate() {
                let left = self.nonterminal_text(rule, LEFT_SIDE, production.left);
                let right = self.right_side_text(rule, &production.right);
                let condition = format!("{} == {}", sum(&rule.tested), rule.wanted);
                text += &format!("{left} ::= ({number}-{index}){right} where {condition};\n");
            }
        }
        text
    }

    fn right_side_text(&self, rule: &Rule, right: &[Symbol]) -> String {
        if right.is_empty() {
            return "<empty>".into();
        }
        let mut text = String::new();
        let mut phrases = 0;
        for symbol in right {
            match *symbol {
                Symbol::Terminal(letter) => text += &format!(" \"{letter}\""),
                Symbol::Phrase(id) => {
                    phrases += 1;
                    text += &self.nonterminal_text(rule, phrases, id);
                }
            }
        }
        text
    }

    /// The nonterminal `id` with its attributes, where it is symbol number `symbol` of `rule`.
    fn nonterminal_text(&self, rule: &Rule, symbol: usize, id: usize) -> String {
        let attribute = |index, is_defining| {
            let position = Position { symbol, index };
            if is_defining {
                variable(position)
            } else {
                sum(rule.operands(position))
            }
        };
        let mut text = format!("<n{id}");
        for index in 0..self.arities[id].inherited {
            text += &format!(" !{}", attribute(index, symbol == LEFT_SIDE));
        }
        for index in 0..self.arities[id].synthesized {
            text += &format!(" ^{}", attribute(index, symbol != LEFT_SIDE));
        }
        text + ">"
    }
}

impl Rule {
    /// The defining positions whose sum is the value of an applied one.
    pub fn operands(&self, applied: Position) -> &[Position] {
        let is_wanted = |equation: &&Equation| equation.applied == applied;
        &self.equations.iter().find(is_wanted).unwrap().operands
    }
}

/// Picks a little less than one position on average.
fn random_subset(rng: &mut Rng, positions: &[Position]) -> Vec<Position> {
    let mut subset = Vec::new();
    for &position in positions {
        if rng.usize(..positions.len() + 2) == 0 {
            subset.push(position);
        }
    }
    subset
}

/// The texts of at most `max_tokens` tokens that `symbols` derive, given those of each nonterminal.
fn derive(symbols: &[Symbol], phrases: &[BTreeSet<String>], max_tokens: usize) -> BTreeSet<String> {
    let mut prefixes = BTreeSet::from([String::new()]);
    for symbol in symbols {
        let endings = match *symbol {
            Symbol::Terminal(letter) => &BTreeSet::from([letter.to_string()]),
            Symbol::Phrase(id) => &phrases[id],
        };
        let mut longer = BTreeSet::new();
        for prefix in &prefixes {
            for ending in endings {
                if prefix.len() + ending.len() <= max_tokens {
                    longer.insert(format!("{prefix}{ending}"));
                }
            }
        }
        prefixes = longer;
    }
    prefixes
}

/// The name of the variable at a defining position.
fn variable(Position { symbol, index }: Position) -> String {
    format!("V{symbol}x{index}")
}

fn sum(positions: &[Position]) -> String {
    let mut text = String::from("0");
    for &position in positions {
        text += &format!(" + {}", variable(position));
    }
    text
}
