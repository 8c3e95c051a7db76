//! Every derivation tree up to a size, with the whole graph of its attribute instances.

use std::collections::BTreeSet;

use super::grammar::{Grammar, Position, Production, Rule, Symbol};

#[derive(Clone)]
pub struct Tree {
    pub text: String,
    /// For each instance, those that it needs. The root's inherited ones come first, then its synthesized ones.
    needs: Vec<Vec<usize>>,
}

impl Tree {
    fn new(grammar: &Grammar, production: &Production, rule: &Rule, children: &[&Tree]) -> Self {
        let (inherited, synthesized) = grammar.arities[production.left];
        let (mut needs, mut starts) = (vec![Vec::new(); inherited + synthesized], vec![0]);
        for child in children {
            let start = needs.len();
            starts.push(start);
            needs.extend(
                child
                    .needs
                    .iter()
                    .map(|needed| needed.iter().map(|instance| start + instance).collect()),
            );
        }
        let nonterminals = production.nonterminals();
        let instance = |(symbol, index): Position, is_defining: bool| {
            let is_inherited = is_defining == (symbol == 0);
            starts[symbol]
                + index
                + if is_inherited {
                    0
                } else {
                    grammar.arities[nonterminals[symbol]].0
                }
        };
        for (index, (position, sum)) in rule.applied.iter().enumerate() {
            let waits = production
                .rules
                .iter()
                .any(|other| other.applied[index].1 != *sum);
            let choice = production
                .rules
                .iter()
                .filter(|_| waits)
                .flat_map(|rule| &rule.tested);
            needs[instance(*position, false)] = sum
                .iter()
                .chain(choice)
                .map(|&needed| instance(needed, true))
                .collect();
        }
        let mut texts = children.iter().map(|child| child.text.clone());
        let spell = |symbol: &Symbol| {
            if let Symbol::Terminal(letter) = symbol {
                letter.to_string()
            } else {
                texts.next().unwrap()
            }
        };
        Self { text: production.right.iter().map(spell).collect(), needs }
    }

    fn reach(&self, from: usize) -> BTreeSet<usize> {
        let (mut reached, mut pending) = (BTreeSet::new(), self.needs[from].clone());
        while let Some(instance) = pending.pop() {
            if reached.insert(instance) {
                pending.extend(&self.needs[instance]);
            }
        }
        reached
    }

    pub fn has_cycle(&self) -> bool {
        (0..self.needs.len()).any(|instance| self.reach(instance).contains(&instance))
    }

    /// For each synthesized position of the root, the inherited ones that it needs.
    pub fn graph(&self, (inherited, synthesized): (usize, usize)) -> Vec<Vec<usize>> {
        (inherited..inherited + synthesized)
            .map(|from| self.reach(from).range(..inherited).copied().collect())
            .collect()
    }
}

/// For each nonterminal, the trees with one rule on top of the given ones that have at most so many tokens.
pub fn grow(grammar: &Grammar, trees: &[Vec<Tree>], tokens: usize) -> Vec<Vec<Tree>> {
    let mut grown = vec![Vec::new(); grammar.arities.len()];
    for production in &grammar.productions {
        let phrases = &production.nonterminals()[1..];
        let mut choices = vec![(Vec::new(), production.right.len() - phrases.len())];
        for &id in phrases {
            let longer = choices
                .iter()
                .flat_map(|(children, length): &(Vec<&Tree>, usize)| {
                    let fitting = trees[id]
                        .iter()
                        .filter(move |tree| length + tree.text.len() <= tokens);
                    fitting.map(move |tree| {
                        ([&children[..], &[tree]].concat(), length + tree.text.len())
                    })
                });
            choices = longer.collect();
        }
        for (children, _) in &choices {
            grown[production.left].extend(
                production
                    .rules
                    .iter()
                    .map(|rule| Tree::new(grammar, production, rule, children)),
            );
        }
    }
    grown
}

/// All trees of so many tokens or fewer, if every production has a token.
pub fn all(grammar: &Grammar, tokens: usize) -> Vec<Vec<Tree>> {
    (0..tokens).fold(vec![Vec::new(); grammar.arities.len()], |trees, _| {
        grow(grammar, &trees, tokens)
    })
}

/// For each nonterminal one tree for each characteristic graph, and one more if that can come with a cycle.
pub fn representatives(grammar: &Grammar) -> Vec<Vec<Tree>> {
    let mut trees = vec![Vec::new(); grammar.arities.len()];
    let mut known = BTreeSet::new();
    loop {
        let before = known.len();
        for (id, grown) in grow(grammar, &trees, usize::MAX).into_iter().enumerate() {
            trees[id].extend(grown.into_iter().filter(|tree| {
                known.insert((id, tree.graph(grammar.arities[id]), tree.has_cycle()))
            }));
        }
        if known.len() == before {
            return trees;
        }
    }
}

/// The trees of a text in which each production starts with a letter of its own, one for each choice of rules.
pub fn parse(grammar: &Grammar, letters: &mut std::str::Chars<'_>) -> Vec<Tree> {
    let marker = Symbol::Terminal(letters.next().unwrap());
    let production = grammar
        .productions
        .iter()
        .find(|production| production.right[0] == marker)
        .unwrap();
    let phrases: Vec<_> = production.right[1..]
        .iter()
        .map(|_| parse(grammar, letters))
        .collect();
    let choices = phrases
        .iter()
        .fold(vec![Vec::new()], |choices: Vec<Vec<&Tree>>, trees| {
            choices
                .iter()
                .flat_map(|children| {
                    trees
                        .iter()
                        .map(move |tree| [&children[..], &[tree]].concat())
                })
                .collect()
        });
    choices
        .iter()
        .flat_map(|children| {
            production
                .rules
                .iter()
                .map(|rule| Tree::new(grammar, production, rule, children))
        })
        .collect()
}
