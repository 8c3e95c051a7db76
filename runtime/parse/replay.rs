//! The walk that turns each reading of an ambiguous phrase into shifts and reductions.
//!
//! The graph builder and built translators share it, so that they number `unique()` alike.

use std::ops::Range;

use crate::ids::{NonterminalId, ProductionId};
use crate::parse::{Forest, ForestId, ForestNode, Reading};
use crate::scan::Token;

/// One step of a reading, from left to right.
pub(crate) enum Event<'f> {
    Shift(&'f Token),
    /// A symbol that was built before the parser forked; 0 is the topmost.
    Held(usize),
    Reduce(ProductionId, Range<u32>),
    /// A phrase that has several readings itself.
    Ambiguous(ForestId),
}

/// Reusable room for walks.
#[derive(Default)]
pub(crate) struct Replay {
    /// Readings with their spans, and how many of their children are done.
    stack: Vec<(u32, Range<u32>, u32)>,
}

impl Forest {
    /// The nonterminal and span of a phrase, and the indexes of its readings.
    pub(crate) fn phrase(
        &self,
        node: ForestId,
    ) -> (NonterminalId, Range<u32>, impl Iterator<Item = u32>) {
        let (nonterminal, span, last) = match self.nodes[node] {
            ForestNode::Phrase { nonterminal, start, end, last } => {
                (nonterminal, start..end, Some(last))
            }
            _ => Default::default(),
        };
        (
            nonterminal,
            span,
            std::iter::successors(last, |&reading| self.readings[reading as usize].previous),
        )
    }

    fn children_of(&self, reading: &Reading) -> &[ForestId] {
        &self.children[reading.children.start as usize..reading.children.end as usize]
    }

    /// Calls `visit` with each of the `count` held symbols under `root`: its number, and the production
    /// and child that it is.
    pub(crate) fn held_symbols(
        &self,
        root: ForestId,
        mut count: usize,
        pending: &mut Vec<ForestId>,
        mut visit: impl FnMut(usize, ProductionId, usize),
    ) {
        pending.clear();
        pending.push(root);
        while let Some(node) = pending.pop().filter(|_| count > 0) {
            let ForestNode::Phrase { last, .. } = self.nodes[node] else {
                continue;
            };
            let reading = &self.readings[last as usize];
            for (index, &child) in self.children_of(reading).iter().enumerate().rev() {
                if let ForestNode::Held(number) = self.nodes[child] {
                    visit(number as usize, reading.production, index);
                    count -= 1;
                } else {
                    pending.push(child);
                }
            }
        }
    }
}

impl Replay {
    pub fn begin(&mut self, reading: u32, span: Range<u32>) {
        self.stack.clear();
        self.stack.push((reading, span, 0));
    }

    #[inline]
    pub fn next<'f>(&mut self, forest: &'f Forest) -> Option<Event<'f>> {
        loop {
            let (reading, _, done) = self.stack.last_mut()?;
            let reading = &forest.readings[*reading as usize];
            let Some(&child) = forest.children_of(reading).get(*done as usize) else {
                return Some(Event::Reduce(reading.production, self.stack.pop()?.1));
            };
            *done += 1;
            match &forest.nodes[child] {
                ForestNode::Token(token) => return Some(Event::Shift(token)),
                ForestNode::Held(number) => return Some(Event::Held(*number as usize)),
                ForestNode::Phrase { last, .. }
                    if forest.readings[*last as usize].previous.is_some() =>
                {
                    return Some(Event::Ambiguous(child));
                }
                ForestNode::Phrase { start, end, last, .. } => {
                    self.stack.push((*last, *start..*end, 0))
                }
            }
        }
    }
}
