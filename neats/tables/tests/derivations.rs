//! Two ways to list the derivation trees of a text: by brute force, and by listening to the parser.
//!
//! Every token is one byte. A tree is written as a string, in which a token is its offset and a
//! phrase is `(PRODUCTION START..END CHILDREN)`.

use std::collections::HashMap;
use std::ops::Range;

use neats_runtime::parse::{Builder, Forest, ForestId, ForestNode};
use neats_runtime::scan::Token;

use crate::model::{NonterminalId, ProductionId, Specification, Symbol};

/// All the ways in which some symbols derive one piece of text.
pub type Trees = Vec<String>;

/// A list of trees is cut off at this length.
pub const MAX_TREES: usize = 500;

/// A grammar in which some productions leave no trace in a tree, as the parser skips them.
#[derive(Clone, Copy)]
pub struct TreeGrammar<'a> {
    pub spec: &'a Specification,
    pub skipped: &'a [ProductionId],
}

impl TreeGrammar<'_> {
    /// The trees of a whole text, by brute force.
    pub fn all_trees(self, text: &str) -> Trees {
        let mut search = BruteForce { grammar: self, text, known: HashMap::new() };
        for length in 0..=text.len() {
            for start in 0..=text.len() - length {
                search.derive_all(start..start + length);
            }
        }
        let whole = (self.spec.start, 0..text.len());
        search.known.remove(&whole).unwrap()
    }

    /// The trees of a phrase, from those of its right side.
    fn phrase(self, production: ProductionId, span: Range<usize>, right: Trees) -> Trees {
        if self.skipped.contains(&production) {
            return right;
        }
        right
            .iter()
            .map(|children| format!("({production:?} {span:?} {children})"))
            .collect()
    }
}

/// The one way to derive nothing from no symbols.
fn empty_sequence() -> Trees {
    vec![String::new()]
}

fn token_at(offset: usize) -> Trees {
    vec![format!("{offset} ")]
}

/// Each tree of `before`, followed by each of `after`.
fn concatenate(before: &Trees, after: &Trees) -> Trees {
    before
        .iter()
        .flat_map(|first| after.iter().map(move |second| format!("{first}{second}")))
        .take(MAX_TREES)
        .collect()
}

/// Tries every production on every span of a text, with the shorter spans first.
struct BruteForce<'a> {
    grammar: TreeGrammar<'a>,
    text: &'a str,
    /// The trees found so far, by nonterminal and span.
    known: HashMap<(NonterminalId, Range<usize>), Trees>,
}

impl BruteForce<'_> {
    /// Finds the trees of every nonterminal for one span.
    fn derive_all(&mut self, span: Range<usize>) {
        let nonterminals = &self.grammar.spec.nonterminals;
        // No nonterminal derives itself, so each round settles at least one more of them.
        for _ in nonterminals {
            let mut has_grown = false;
            for id in nonterminals.indices().rev() {
                let trees = self.derive_nonterminal(id, span.clone());
                let known = self.known.entry((id, span.clone())).or_default();
                has_grown |= trees.len() > known.len();
                *known = trees;
            }
            if !has_grown {
                break;
            }
        }
    }

    fn derive_nonterminal(&self, nonterminal: NonterminalId, span: Range<usize>) -> Trees {
        let mut trees = Vec::new();
        for (id, production) in self.grammar.spec.productions.iter_enumerated() {
            if production.left == nonterminal && trees.len() < MAX_TREES {
                let right = self.derive_sequence(&production.right, span.clone());
                trees.extend(self.grammar.phrase(id, span.clone(), right));
            }
        }
        trees.truncate(MAX_TREES);
        trees
    }

    fn derive_sequence(&self, symbols: &[Symbol], span: Range<usize>) -> Trees {
        let Some((&first, rest)) = symbols.split_first() else {
            return if span.is_empty() {
                empty_sequence()
            } else {
                Vec::new()
            };
        };
        let mut trees = Vec::new();
        for middle in span.start..=span.end {
            let heads = self.known_trees(first, span.start..middle);
            if !heads.is_empty() && trees.len() < MAX_TREES {
                let tails = self.derive_sequence(rest, middle..span.end);
                trees.extend(concatenate(&heads, &tails));
            }
        }
        trees.truncate(MAX_TREES);
        trees
    }

    fn known_trees(&self, symbol: Symbol, span: Range<usize>) -> Trees {
        let terminals = &self.grammar.spec.lexicon.terminals;
        match symbol {
            Symbol::Terminal(id) if terminals[id].name == self.text[span.clone()] => {
                token_at(span.start)
            }
            Symbol::Terminal(_) => Vec::new(),
            Symbol::Nonterminal(id) => self.known.get(&(id, span)).cloned().unwrap_or_default(),
        }
    }
}

/// A builder that writes out every tree that the parser tells it of.
pub struct TreeRecorder<'a> {
    pub grammar: TreeGrammar<'a>,
    /// The trees of each symbol on the parser's stack.
    pub stack: Vec<Trees>,
}

impl TreeRecorder<'_> {
    /// The trees of a node in a forest. `held` has those of the symbols that the forest takes over
    /// from the stack.
    fn unpack(&self, forest: &Forest, node: ForestId, held: &[Trees]) -> Trees {
        match forest.nodes[node] {
            ForestNode::Token(token) => token_at(token.start as usize),
            ForestNode::Held(depth) => held[held.len() - 1 - depth as usize].clone(),
            ForestNode::Phrase { nonterminal, start, end, last } => {
                let mut trees = Vec::new();
                let mut next = Some(last);
                while let Some(index) = next {
                    let reading = &forest.readings[index as usize];
                    let production = reading.production;
                    assert_eq!(self.grammar.spec.productions[production].left, nonterminal);

                    let mut right = empty_sequence();
                    for child in reading.children.clone() {
                        let child = forest.children[child as usize];
                        right = concatenate(&right, &self.unpack(forest, child, held));
                    }
                    let span = start as usize..end as usize;
                    trees.extend(self.grammar.phrase(production, span, right));
                    next = reading.previous;
                }
                trees
            }
        }
    }

    fn pop(&mut self, count: usize) -> Vec<Trees> {
        self.stack.split_off(self.stack.len() - count)
    }
}

impl Builder for TreeRecorder<'_> {
    fn shift(&mut self, token: &Token) {
        self.stack.push(token_at(token.start as usize));
    }

    fn reduce(&mut self, production: ProductionId, start: u32, end: u32) {
        let mut right = empty_sequence();
        for child in self.pop(self.grammar.spec.productions[production].right.len()) {
            right = concatenate(&right, &child);
        }
        let span = start as usize..end as usize;
        let trees = self.grammar.phrase(production, span, right);
        self.stack.push(trees);
    }

    fn ambiguous(&mut self, forest: &Forest, root: ForestId, held: usize) {
        let ForestNode::Phrase { last, .. } = forest.nodes[root] else {
            panic!("only a phrase has readings")
        };
        assert!(forest.readings[last as usize].previous.is_some());
        let held = self.pop(held);
        self.stack.push(self.unpack(forest, root, &held));
    }
}
