//! The walk that turns each reading of an ambiguous phrase into shifts and reductions.
//!
//! The graph builder and built translators share it, so that they number `unique()` alike.

use std::ops::Range;

use super::{Forest, ForestId, ForestNode};
use crate::ids::ProductionId;
use crate::scan::Token;

/// One step of a reading, from left to right.
pub(crate) enum Event<'f> {
    Shift(&'f Token),
    /// A symbol that was built before the parser forked, by its depth: 0 is the topmost.
    Held(usize),
    /// A reduction, with the span of its phrase.
    Reduce(ProductionId, Range<u32>),
    /// A phrase that has several readings itself. The walk does not enter it.
    Ambiguous(ForestId),
}

/// A walk over one reading. It can be used again, and then allocates nothing.
#[derive(Default)]
pub(crate) struct Replay {
    /// The readings that the walk is inside, outermost first.
    stack: Vec<OpenReading>,
}

/// A reading whose reduction is yet to come.
struct OpenReading {
    index: u32,
    span: Range<u32>,
    /// How many of its children the walk has come to.
    visited: u32,
}

impl Replay {
    /// Starts on the reading with this index, of a phrase with this span.
    pub fn begin(&mut self, reading: u32, span: Range<u32>) {
        self.stack.clear();
        self.stack
            .push(OpenReading { index: reading, span, visited: 0 });
    }

    /// Takes the next step. The last is the reduction of the reading itself.
    #[inline]
    pub fn next<'f>(&mut self, forest: &'f Forest) -> Option<Event<'f>> {
        loop {
            let open = self.stack.last_mut()?;
            let reading = forest.reading(open.index);
            let Some(&child) = forest.children_of(reading).get(open.visited as usize) else {
                let finished = self.stack.pop()?;
                return Some(Event::Reduce(reading.production, finished.span));
            };
            open.visited += 1;

            match forest.nodes[child] {
                ForestNode::Token(ref token) => return Some(Event::Shift(token)),
                ForestNode::Held(depth) => return Some(Event::Held(depth as usize)),
                ForestNode::Phrase { start, end, last, .. } => {
                    if forest.sole_reading(last).is_none() {
                        return Some(Event::Ambiguous(child));
                    }
                    self.stack
                        .push(OpenReading { index: last, span: start..end, visited: 0 });
                }
            }
        }
    }
}
