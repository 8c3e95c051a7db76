//! From derivations to the terminals of an example.

use std::ops::Range;

use index_vec::{IndexVec, index_vec};
use neats_runtime::parse::{Grammar, Symbol};

use super::search::Derivations;
use crate::model::{NonterminalId, TerminalId};
use crate::tables::{LrItem, Shortest};

/// A nonterminal whose phrases are all longer than this stands for itself.
const LONGEST: u32 = 25;

/// Shortest phrases, and shortest ones that start with a given terminal.
pub struct Phrases<'a> {
    grammar: &'a Grammar,
    shortest: &'a Shortest,
    pub terminal: TerminalId,
    /// The length, and the item whose next symbol yields the terminal.
    starting: IndexVec<NonterminalId, Option<(u32, LrItem)>>,
}

/// A whole input by one reading.
pub struct Sentence {
    pub symbols: Vec<Symbol>,
    /// How many of them come before the conflict.
    pub doubt: usize,
    /// The item of the conflict, and the symbols of its phrase.
    pub item: LrItem,
    pub phrase: Range<usize>,
}

impl<'a> Phrases<'a> {
    pub fn new(grammar: &'a Grammar, shortest: &'a Shortest, terminal: TerminalId) -> Self {
        let mut phrases = Self {
            grammar,
            shortest,
            terminal,
            starting: index_vec![None; grammar.nonterminals],
        };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for id in grammar
                .productions
                .indices()
                .chain(grammar.productions.indices().rev())
            {
                let production = &grammar.productions[id];
                if let Some((length, dot)) = phrases.best_start(&production.right)
                    && phrases.starting[production.left].is_none_or(|(known, _)| length < known)
                {
                    phrases.starting[production.left] =
                        Some((length, LrItem { production: id, dot }));
                    changed = true;
                }
            }
        }
        phrases
    }

    /// The fewest tokens that the symbols yield; if `starting`, with the terminal as the first.
    pub fn length(&self, symbols: &[Symbol], starting: bool) -> Option<u32> {
        if starting {
            Some(self.best_start(symbols)?.0)
        } else {
            self.shortest.length(symbols)
        }
    }

    /// That length when starting with the terminal, and the index of the symbol that yields it.
    fn best_start(&self, symbols: &[Symbol]) -> Option<(u32, usize)> {
        let empty = symbols
            .iter()
            .take_while(|&&symbol| self.shortest.length(&[symbol]) == Some(0))
            .count();
        let candidates =
            symbols
                .iter()
                .enumerate()
                .take(empty + 1)
                .filter_map(|(index, &symbol)| {
                    let first = match symbol {
                        Symbol::Terminal(id) => (id == self.terminal).then_some(1)?,
                        Symbol::Nonterminal(id) => self.starting[id]?.0,
                    };
                    Some((
                        first.saturating_add(self.shortest.length(&symbols[index + 1..])?),
                        index,
                    ))
                });
        candidates.min()
    }

    fn expand(&self, symbols: &[Symbol], starting: bool, sentence: &mut Vec<Symbol>) {
        let first = self
            .best_start(symbols)
            .filter(|_| starting)
            .map_or(0, |(_, index)| index);
        let mut pending: Vec<Symbol> = symbols[first..].iter().rev().copied().collect();
        let mut starting = starting;
        while let Some(symbol) = pending.pop() {
            let parts = match symbol {
                Symbol::Terminal(_) => None,
                Symbol::Nonterminal(id) if starting => {
                    self.starting[id].map(|(_, item)| item.rest(self.grammar))
                }
                Symbol::Nonterminal(id) => match self.shortest.0[id] {
                    Some((0, _)) => continue,
                    Some((1..=LONGEST, production)) => {
                        Some(self.grammar.productions[production].right.as_slice())
                    }
                    _ => None,
                },
            };
            match parts {
                Some(parts) => pending.extend(parts.iter().rev()),
                None => {
                    sentence.push(symbol);
                    starting = false;
                }
            }
        }
    }

    pub fn sentences(&self, Derivations { prefix, readings }: &Derivations) -> [Sentence; 2] {
        readings.each_ref().map(|spine| {
            let (outside, inside) = prefix.split_at(prefix.len() - spine.item.dot);
            let mut symbols = Vec::new();
            let mut add = |part, starting| {
                self.expand(part, starting, &mut symbols);
                symbols.len()
            };
            let (start, doubt) = (add(outside, false), add(inside, false));
            let end = add(spine.item.rest(self.grammar), false);
            for &(item, starting) in &spine.around {
                add(item.rest(self.grammar), starting);
            }
            Sentence { symbols, doubt, item: spine.item, phrase: start..end }
        })
    }
}
