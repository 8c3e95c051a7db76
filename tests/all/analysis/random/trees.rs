//! Every derivation tree up to a size, with the whole graph of its attribute instances.

use std::collections::BTreeSet;
use std::str::Chars;

use super::grammar::{Arity, Equation, Grammar, LEFT_SIDE, Position, Production, Rule, Symbol};

#[derive(Clone)]
pub struct Tree {
    /// The tokens, each of which is one letter.
    pub text: String,
    /// For each instance, those that it needs. The root's inherited instances come first, then its
    /// synthesized ones, and then the instances of each child's tree.
    needs: Vec<Vec<usize>>,
}

impl Tree {
    fn new(grammar: &Grammar, production: &Production, rule: &Rule, children: &[&Tree]) -> Self {
        let root = grammar.arities[production.left];
        let mut needs = vec![Vec::new(); root.inherited + root.synthesized];
        // The first instance of the left side, and of each phrase.
        let mut starts = vec![0];
        for child in children {
            let start = needs.len();
            starts.push(start);
            for needed in &child.needs {
                needs.push(needed.iter().map(|instance| start + instance).collect());
            }
        }

        let nonterminals = production.nonterminals();
        let instance = |Position { symbol, index }, is_defining: bool| {
            let is_inherited = is_defining == (symbol == LEFT_SIDE);
            if is_inherited {
                starts[symbol] + index
            } else {
                starts[symbol] + grammar.arities[nonterminals[symbol]].inherited + index
            }
        };
        for equation in &rule.equations {
            needs[instance(equation.applied, false)] = needed_positions(production, equation)
                .into_iter()
                .map(|position| instance(position, true))
                .collect();
        }
        Self { text: spell(production, children), needs }
    }

    /// The instances that one needs, directly or not.
    fn reachable_from(&self, start: usize) -> BTreeSet<usize> {
        let mut reached = BTreeSet::new();
        let mut pending = self.needs[start].clone();
        while let Some(instance) = pending.pop() {
            if reached.insert(instance) {
                pending.extend(&self.needs[instance]);
            }
        }
        reached
    }

    pub fn has_cycle(&self) -> bool {
        (0..self.needs.len()).any(|instance| self.reachable_from(instance).contains(&instance))
    }

    /// For each synthesized position of the root, the inherited ones that it needs.
    pub fn characteristic_graph(&self, root: Arity) -> Vec<Vec<usize>> {
        let mut graph = Vec::new();
        for index in 0..root.synthesized {
            let reached = self.reachable_from(root.inherited + index);
            graph.push(reached.range(..root.inherited).copied().collect());
        }
        graph
    }
}

/// The defining positions that the applied position of an equation needs.
///
/// If the rules of the production differ there, it also needs the choice of rule, and so every
/// position that one of them tests.
fn needed_positions(production: &Production, equation: &Equation) -> Vec<Position> {
    let mut needed = equation.operands.clone();
    let differs = |rule: &Rule| rule.operands(equation.applied) != equation.operands;
    if production.rules.iter().any(differs) {
        for rule in &production.rules {
            needed.extend(&rule.tested);
        }
    }
    needed
}

fn spell(production: &Production, children: &[&Tree]) -> String {
    let mut text = String::new();
    let mut children = children.iter();
    for symbol in &production.right {
        match *symbol {
            Symbol::Terminal(letter) => text.push(letter),
            Symbol::Phrase(_) => text += &children.next().unwrap().text,
        }
    }
    text
}

/// The trees of at most `max_tokens` tokens that have `production` at the root.
///
/// `candidates` has a list for each phrase of the production, with the trees that it may have.
fn combine(
    grammar: &Grammar,
    production: &Production,
    candidates: &[&[Tree]],
    max_tokens: usize,
) -> Vec<Tree> {
    let terminals = production.right.len() - candidates.len();
    let mut choices: Vec<Vec<&Tree>> = vec![Vec::new()];
    for &trees in candidates {
        let mut longer = Vec::new();
        for children in &choices {
            let tokens: usize = children.iter().map(|child| child.text.len()).sum();
            for tree in trees {
                if terminals + tokens + tree.text.len() <= max_tokens {
                    longer.push([children.as_slice(), &[tree]].concat());
                }
            }
        }
        choices = longer;
    }

    let mut combined = Vec::new();
    for children in &choices {
        for rule in &production.rules {
            combined.push(Tree::new(grammar, production, rule, children));
        }
    }
    combined
}

/// For each nonterminal, the trees of at most `max_tokens` tokens whose children are among `trees`.
fn grow(grammar: &Grammar, trees: &[Vec<Tree>], max_tokens: usize) -> Vec<Vec<Tree>> {
    let mut grown = vec![Vec::new(); grammar.arities.len()];
    for production in &grammar.productions {
        let phrases = &production.nonterminals()[1..];
        let candidates: Vec<_> = phrases.iter().map(|&id| trees[id].as_slice()).collect();
        grown[production.left].extend(combine(grammar, production, &candidates, max_tokens));
    }
    grown
}

/// For each nonterminal, all its trees of at most `max_tokens` tokens.
///
/// Every production must have a token, so that no tree has more levels than tokens.
pub fn all(grammar: &Grammar, max_tokens: usize) -> Vec<Vec<Tree>> {
    let mut trees = vec![Vec::new(); grammar.arities.len()];
    for _ in 0..max_tokens {
        trees = grow(grammar, &trees, max_tokens);
    }
    trees
}

/// For each nonterminal and each of its characteristic graphs, one tree with a cycle and one
/// without, where there are such trees.
pub fn representatives(grammar: &Grammar) -> Vec<Vec<Tree>> {
    let mut trees = vec![Vec::new(); grammar.arities.len()];
    let mut known = BTreeSet::new();
    loop {
        let known_before = known.len();
        for (id, grown) in grow(grammar, &trees, usize::MAX).into_iter().enumerate() {
            for tree in grown {
                let graph = tree.characteristic_graph(grammar.arities[id]);
                if known.insert((id, graph, tree.has_cycle())) {
                    trees[id].push(tree);
                }
            }
        }
        if known.len() == known_before {
            return trees;
        }
    }
}

/// Reads one phrase, and returns its trees, one for each choice of rules.
///
/// Each production must be a letter of its own followed by phrases.
pub fn parse(grammar: &Grammar, letters: &mut Chars<'_>) -> Vec<Tree> {
    let marker = Symbol::Terminal(letters.next().unwrap());
    let production = grammar
        .productions
        .iter()
        .find(|production| production.right[0] == marker)
        .unwrap();
    let mut phrases = Vec::new();
    for _ in &production.right[1..] {
        phrases.push(parse(grammar, letters));
    }
    let candidates: Vec<_> = phrases.iter().map(Vec::as_slice).collect();
    combine(grammar, production, &candidates, usize::MAX)
}
