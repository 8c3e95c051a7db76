//! The LR(0) items of a grammar, numbered so that moving the dot adds one.
//!
//! ```text
//! 0  → • e        2  e → • e "+" e      4  e → e "+" • e      6  e → • "x"
//! 1  → e •        3  e → e • "+" e      5  e → e "+" e •      7  e → "x" •
//! ```
//!
//! The first two stand for the whole input, and belong to no production.

use index_vec::{IndexVec, index_vec};
use neats_runtime::index_types;
use neats_runtime::parse::{Grammar, Symbol};

use crate::model::{NonterminalId, ProductionId};
use crate::tables::grammar::ShortestYields;

index_types! {
    /// An item of a useful production, or of the whole input.
    ItemId;
}

/// A production, and how many of its symbols have been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LrItem {
    pub production: ProductionId,
    pub dot: usize,
}

impl LrItem {
    /// The symbols still to be read.
    pub fn rest(self, grammar: &Grammar) -> &[Symbol] {
        &grammar.productions[self.production].right[self.dot..]
    }
}

/// What the construction asks about an item.
#[derive(Clone, Copy)]
pub struct Item {
    /// The production and the dot, except in the items of the whole input.
    pub place: Option<LrItem>,
    /// The symbol after the dot.
    pub next: Option<Symbol>,
    /// Whether the production may end after that symbol, as all the rest can be empty.
    pub may_end_after_next: bool,
}

pub struct Items {
    items: IndexVec<ItemId, Item>,
    /// For each nonterminal, the items that have the dot at the start of one of its productions.
    initial: IndexVec<NonterminalId, Vec<ItemId>>,
    /// For each useful production, the item that has the dot at its end.
    complete: IndexVec<ProductionId, ItemId>,
    is_nullable: IndexVec<NonterminalId, bool>,
}

impl Items {
    /// The item before the whole input.
    pub const START: ItemId = ItemId::from_raw_unchecked(0);
    /// The item after it.
    pub const ACCEPT: ItemId = ItemId::from_raw_unchecked(1);

    pub fn new(grammar: &Grammar) -> Self {
        let shortest = ShortestYields::new(grammar);
        let is_nullable = |symbol| shortest.length(&[symbol]) == Some(0);

        let of_input = |next| Item { place: None, next, may_end_after_next: false };
        let start = Symbol::Nonterminal(grammar.start);
        let mut items = index_vec![of_input(Some(start)), of_input(None)];
        let mut initial = index_vec![Vec::new(); grammar.nonterminals];
        let mut complete = index_vec![Self::ACCEPT; grammar.productions.len()];
        for (id, production) in grammar.useful() {
            initial[production.left].push(items.next_idx());
            let right = &production.right;
            let last_needed = right.iter().rposition(|&symbol| !is_nullable(symbol));
            for dot in 0..=right.len() {
                complete[id] = items.push(Item {
                    place: Some(LrItem { production: id, dot }),
                    next: right.get(dot).copied(),
                    may_end_after_next: last_needed.is_none_or(|last| last <= dot),
                });
            }
        }

        let nonterminals = (0..grammar.nonterminals).map(NonterminalId::new);
        let is_nullable = nonterminals.map(Symbol::Nonterminal).map(is_nullable);
        Self { items, initial, complete, is_nullable: is_nullable.collect() }
    }

    pub fn get(&self, id: ItemId) -> &Item {
        &self.items[id]
    }

    pub fn initial(&self, nonterminal: NonterminalId) -> &[ItemId] {
        &self.initial[nonterminal]
    }

    pub fn complete(&self, production: ProductionId) -> ItemId {
        self.complete[production]
    }

    /// Whether a nonterminal derives the empty phrase.
    pub fn is_nullable(&self, nonterminal: NonterminalId) -> bool {
        self.is_nullable[nonterminal]
    }
}
