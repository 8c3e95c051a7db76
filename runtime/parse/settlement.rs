//! The one stack that a fork ends in, and telling the builder, from left to right, how it came about.

use index_vec::IndexSlice;

use super::driver::Entry;
use super::{Builder, Forest, ForestId, ForestNode, StateId};
use crate::ids::ProductionId;

#[derive(Clone, Default)]
pub(super) struct Settlement {
    /// So many entries of the deterministic stack give way to the symbols.
    pub replaced: usize,
    /// Top first.
    pub symbols: Vec<(StateId, ForestId)>,
}

impl Settlement {
    /// Changes a stack that is in use up to `top`, and returns its new top.
    #[inline]
    pub fn write(&self, forest: &Forest, stack: &mut Vec<Entry>, top: usize) -> usize {
        let mut top = top - self.replaced;
        for &(state, symbol) in self.symbols.iter().rev() {
            top += 1;
            if top == stack.len() {
                stack.push(Entry::BOTTOM);
            }
            stack[top].state = state;
            match forest.nodes[symbol] {
                ForestNode::Token(ref token) => stack[top].start = token.start,
                ForestNode::Phrase { start, .. } => stack[top].start = start,
                // It is in its old place.
                ForestNode::Held(_) => {}
            }
        }
        top
    }
}

#[derive(Default)]
pub(super) struct Replay {
    /// The symbols to tell of, the next one last.
    pending: Vec<ForestId>,
    /// The reductions that wait for their right sides: each is due when so many symbols are pending.
    waiting: Vec<(usize, ProductionId, u32, u32)>,
}

impl Replay {
    /// Returns the number of reductions, in which an ambiguous phrase counts as one.
    pub fn run(
        &mut self,
        settlement: &Settlement,
        forest: &Forest,
        skipped: &IndexSlice<ProductionId, [bool]>,
        builder: &mut impl Builder,
    ) -> usize {
        let mut reductions = 0;
        self.pending
            .extend(settlement.symbols.iter().map(|&(_, symbol)| symbol));
        while let Some(symbol) = self.pending.pop() {
            match forest.nodes[symbol] {
                ForestNode::Held(_) => {}
                ForestNode::Token(ref token) => builder.shift(token),
                ForestNode::Phrase { start, end, last, .. } => {
                    let reading = &forest.readings[last as usize];
                    if reading.previous.is_some() {
                        builder.ambiguous(forest, symbol, held(forest, symbol));
                        reductions += 1;
                    } else {
                        if !skipped[reading.production] {
                            self.waiting
                                .push((self.pending.len(), reading.production, start, end));
                        }
                        self.pending.extend(children(forest, last).iter().rev());
                    }
                }
            }
            while let Some((_, production, start, end)) =
                self.waiting.pop_if(|(due, ..)| *due == self.pending.len())
            {
                builder.reduce(production, start, end);
                reductions += 1;
            }
        }
        reductions
    }
}

#[inline]
fn children(forest: &Forest, reading: u32) -> &[ForestId] {
    let range = &forest.readings[reading as usize].children;
    &forest.children[range.start as usize..range.end as usize]
}

/// How many held symbols a phrase covers. They are its first leaves, deepest first.
#[inline]
pub(super) fn held(forest: &Forest, mut symbol: ForestId) -> usize {
    loop {
        match forest.nodes[symbol] {
            ForestNode::Held(depth) => return depth as usize + 1,
            ForestNode::Token(_) => return 0,
            ForestNode::Phrase { last, .. } => match children(forest, last).first() {
                Some(&first) => symbol = first,
                None => return 0,
            },
        }
    }
}
