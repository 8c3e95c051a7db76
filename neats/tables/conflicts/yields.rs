//! The shortest strings of tokens that symbols yield, for the examples of one conflict.
//!
//! An example must have the conflict's terminal, the *lookahead*, right after the conflict. So it
//! needs the shortest yields that start with that terminal too:
//!
//! ```text
//! <t> ::= "x" | "(" <t> ")";       shortest: x       shortest from the lookahead "(": ( x )
//! ```

use index_vec::{IndexVec, index_vec};
use neats_runtime::parse::{Grammar, Symbol};

use crate::model::{NonterminalId, TerminalId};
use crate::tables::grammar::{ShortestYield, ShortestYields, in_both_orders};
use crate::tables::lr::LrItem;

/// A nonterminal whose phrases all have more tokens than this stands for itself in an example.
const MAX_SPELLED_LENGTH: u32 = 25;

/// The shortest yields, and the shortest ones that start with one terminal.
pub struct Yields<'a> {
    grammar: &'a Grammar,
    shortest: &'a ShortestYields,
    pub lookahead: TerminalId,
    from_lookahead: IndexVec<NonterminalId, Option<LookaheadPhrase>>,
}

/// A nonterminal's shortest phrase that starts with the lookahead.
#[derive(Clone, Copy)]
struct LookaheadPhrase {
    length: u32,
    /// The production at its top, with the dot before the symbol that yields the lookahead.
    item: LrItem,
}

/// A way for some symbols to yield the lookahead first. The shorter of two compares as less.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct LookaheadStart {
    /// The number of tokens that all the symbols then yield.
    length: u32,
    /// The index of the symbol that yields the lookahead. Those before it yield nothing.
    index: usize,
}

impl<'a> Yields<'a> {
    pub fn new(grammar: &'a Grammar, shortest: &'a ShortestYields, lookahead: TerminalId) -> Self {
        let from_lookahead = index_vec![None; grammar.nonterminals];
        let mut yields = Self { grammar, shortest, lookahead, from_lookahead };
        let mut has_changed = true;
        while has_changed {
            has_changed = false;
            for (id, production) in in_both_orders(grammar) {
                let known = yields.from_lookahead[production.left];
                if let Some(LookaheadStart { length, index }) = yields.best_start(&production.right)
                    && known.is_none_or(|known| length < known.length)
                {
                    let item = LrItem { production: id, dot: index };
                    yields.from_lookahead[production.left] = Some(LookaheadPhrase { length, item });
                    has_changed = true;
                }
            }
        }
        yields
    }

    /// The fewest tokens that the symbols yield.
    pub fn length(&self, symbols: &[Symbol]) -> Option<u32> {
        self.shortest.length(symbols)
    }

    /// The fewest tokens that the symbols yield with the lookahead as the first, if they can.
    pub fn length_from_lookahead(&self, symbols: &[Symbol]) -> Option<u32> {
        self.best_start(symbols).map(|start| start.length)
    }

    pub fn can_be_empty(&self, symbols: &[Symbol]) -> bool {
        self.length(symbols) == Some(0)
    }

    /// The index of each symbol that can yield the lookahead as the first token of them all.
    pub fn starts(&self, symbols: &[Symbol]) -> Vec<usize> {
        self.all_starts(symbols).map(|start| start.index).collect()
    }

    fn best_start(&self, symbols: &[Symbol]) -> Option<LookaheadStart> {
        self.all_starts(symbols).min()
    }

    fn all_starts(&self, symbols: &[Symbol]) -> impl Iterator<Item = LookaheadStart> {
        let can_be_empty = |&&symbol: &&Symbol| self.can_be_empty(&[symbol]);
        let leading_empty = symbols.iter().take_while(can_be_empty).count();
        (0..symbols.len())
            .take(leading_empty + 1)
            .filter_map(move |index| self.start_at(symbols, index))
    }

    /// The start in which the symbol at `index` yields the lookahead, if it can.
    fn start_at(&self, symbols: &[Symbol], index: usize) -> Option<LookaheadStart> {
        let first_length = match symbols[index] {
            Symbol::Terminal(id) if id == self.lookahead => 1,
            Symbol::Terminal(_) => return None,
            Symbol::Nonterminal(id) => self.from_lookahead[id]?.length,
        };
        let length = first_length.saturating_add(self.length(&symbols[index + 1..])?);
        Some(LookaheadStart { length, index })
    }

    /// Appends a shortest yield of the symbols to a sentence.
    pub fn append(&self, symbols: &[Symbol], sentence: &mut Vec<Symbol>) {
        self.append_stack(symbols.iter().rev().copied().collect(), sentence);
    }

    /// Appends a shortest yield of the symbols that starts with the lookahead.
    pub fn append_from_lookahead(&self, symbols: &[Symbol], sentence: &mut Vec<Symbol>) {
        let first = self.best_start(symbols).map_or(0, |start| start.index);
        let mut stack: Vec<Symbol> = symbols[first..].iter().rev().copied().collect();
        while let Some(symbol) = stack.pop() {
            if let Symbol::Nonterminal(id) = symbol
                && let Some(phrase) = self.from_lookahead[id]
            {
                stack.extend(phrase.item.rest(self.grammar).iter().rev());
            } else {
                sentence.push(symbol);
                break;
            }
        }
        self.append_stack(stack, sentence);
    }

    /// Appends a shortest yield of the symbols on a stack, which has the first of them on top.
    fn append_stack(&self, mut stack: Vec<Symbol>, sentence: &mut Vec<Symbol>) {
        while let Some(symbol) = stack.pop() {
            let Symbol::Nonterminal(id) = symbol else {
                sentence.push(symbol);
                continue;
            };
            match self.shortest.of(id) {
                Some(ShortestYield { length: 0, .. }) => {}
                Some(ShortestYield { length: 1..=MAX_SPELLED_LENGTH, production }) => {
                    stack.extend(self.grammar.productions[production].right.iter().rev());
                }
                _ => sentence.push(symbol),
            }
        }
    }
}
