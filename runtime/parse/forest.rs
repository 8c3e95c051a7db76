//! The shared packed forest in which the parser hands over the readings of an ambiguous phrase.
//!
//! A phrase points to the last of its readings, and each reading to the one before. This is
//! `1 + 2 + 3`, where `1 + 2` was on the stack as three symbols when the parser forked:
//!
//! ```text
//! Phrase 1 + 2 + 3
//!    │ last
//! Reading ── children ─▶ Held(2)        Held(1)   Phrase 2 + 3
//!    │ previous
//! Reading ── children ─▶ Phrase 1 + 2   Token +   Phrase 3
//! ```

use std::ops::Range;

use index_vec::IndexVec;

use crate::ids::{NonterminalId, ProductionId};
use crate::scan::Token;

crate::index_types! {
    /// A node of a [`Forest`].
    ForestId;
}

/// The readings that the parser followed since it forked. It has no cycles, and shares its nodes.
#[derive(Clone, Debug, Default)]
pub struct Forest {
    pub nodes: IndexVec<ForestId, ForestNode>,
    pub readings: Vec<Reading>,
    /// The children of all the readings, end to end.
    pub children: Vec<ForestId>,
}

/// A symbol in a [`Forest`].
#[derive(Clone, Debug)]
pub enum ForestNode {
    Token(Token),
    /// A symbol that was on the builder's stack before the fork, by its depth: 0 is the topmost.
    Held(u32),
    /// A phrase that covers the bytes `start..end`.
    Phrase {
        nonterminal: NonterminalId,
        start: u32,
        end: u32,
        /// The index in [`Forest::readings`] of its last reading.
        last: u32,
    },
}

/// One way to derive a phrase.
#[derive(Clone, Debug)]
pub struct Reading {
    pub production: ProductionId,
    /// A range of [`Forest::children`], one for each symbol of the production.
    pub children: Range<u32>,
    /// The index of the reading of the same phrase that was found before this one.
    pub previous: Option<u32>,
}

impl Forest {
    #[inline]
    pub(super) fn reading(&self, index: u32) -> &Reading {
        &self.readings[index as usize]
    }

    /// The reading of a phrase that has only one, given the index of its last.
    #[inline]
    pub(super) fn sole_reading(&self, last: u32) -> Option<&Reading> {
        Some(self.reading(last)).filter(|reading| reading.previous.is_none())
    }

    #[inline]
    pub(super) fn children_of(&self, reading: &Reading) -> &[ForestId] {
        &self.children[reading.children.start as usize..reading.children.end as usize]
    }

    /// The nonterminal and the span of a phrase, and the indices of its readings, last first. Any
    /// other node has no readings.
    pub(crate) fn phrase(
        &self,
        node: ForestId,
    ) -> (NonterminalId, Range<u32>, impl Iterator<Item = u32>) {
        let (nonterminal, span, last) = match self.nodes[node] {
            ForestNode::Phrase { nonterminal, start, end, last } => {
                (nonterminal, start..end, Some(last))
            }
            ForestNode::Token(_) | ForestNode::Held(_) => (NonterminalId::default(), 0..0, None),
        };
        let readings = std::iter::successors(last, |&index| self.reading(index).previous);
        (nonterminal, span, readings)
    }

    /// How many held symbols a node covers. They are its first leaves, deepest first, so the depth
    /// of its leftmost leaf tells.
    #[inline]
    pub(super) fn held_count(&self, mut node: ForestId) -> usize {
        loop {
            match self.nodes[node] {
                ForestNode::Held(depth) => return depth as usize + 1,
                ForestNode::Token(_) => return 0,
                ForestNode::Phrase { last, .. } => {
                    let Some(&first) = self.children_of(self.reading(last)).first() else {
                        return 0;
                    };
                    node = first;
                }
            }
        }
    }

    /// Calls `visit` for each of the `count` held symbols under `root`, with its depth, and with
    /// the production and the index at which it is a child. `pending` is a buffer for the walk.
    pub(crate) fn held_symbols(
        &self,
        root: ForestId,
        mut count: usize,
        pending: &mut Vec<ForestId>,
        mut visit: impl FnMut(usize, ProductionId, usize),
    ) {
        pending.clear();
        pending.push(root);
        while let Some(node) = pending.pop()
            && count > 0
        {
            let ForestNode::Phrase { last, .. } = self.nodes[node] else {
                continue;
            };
            let reading = self.reading(last);
            for (index, &child) in self.children_of(reading).iter().enumerate().rev() {
                if let ForestNode::Held(depth) = self.nodes[child] {
                    visit(depth as usize, reading.production, index);
                    count -= 1;
                } else {
                    pending.push(child);
                }
            }
        }
    }
}
