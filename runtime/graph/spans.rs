//! Where reductions lie in the input.
//!
//! The graph does not keep this, for an accepted input has no use for it. The few spans that
//! messages need are found by parsing again, with a [`Spans`] that follows the builder's stack.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::program::Place;

/// The spans of some or all reductions, by their serial numbers.
#[derive(Default)]
pub(crate) struct Spans {
    /// For each reduction, the span of its phrase and then that of each symbol of its right side.
    found: FxHashMap<u32, Vec<Range<u32>>>,
    /// Whether every reduction is wanted, and not only those that are keys of `found` already.
    wants_all: bool,
    /// The span of each symbol on the parser's stack.
    stack: Vec<Range<u32>>,
}

impl Spans {
    /// Asks for the spans of every reduction.
    pub fn wanting_all() -> Self {
        Self { wants_all: true, ..Self::default() }
    }

    /// Asks for the spans of the reductions with these serial numbers.
    pub fn wanting(serials: impl Iterator<Item = u32>) -> Self {
        let found = serials.map(|serial| (serial, Vec::new())).collect();
        Self { found, ..Self::default() }
    }

    /// Takes the wanted spans from another set, in place of parsing again.
    pub fn copy_from(&mut self, other: &Self) {
        for (serial, spans) in &mut self.found {
            if let Some(known) = other.found.get(serial) {
                spans.clone_from(known);
            }
        }
    }

    /// The span of a part of a reduction. If that is not known, it is the span of the whole phrase,
    /// or failing that the empty one at the start of the input.
    pub fn get(&self, serial: u32, place: Place) -> Range<u32> {
        let child = match place {
            Place::Child(child) => self.children(serial).get(child as usize),
            Place::Phrase => None,
        };
        let phrase = self.found.get(&serial).and_then(|spans| spans.first());
        child.or(phrase).cloned().unwrap_or_default()
    }

    /// The spans of the symbols on the right side of a reduction.
    pub fn children(&self, serial: u32) -> &[Range<u32>] {
        match self.found.get(&serial).map(Vec::as_slice) {
            Some([_phrase, children @ ..]) => children,
            _ => &[],
        }
    }

    // The builder calls the methods below only on a second parse. They are cold so that they stay
    // out of its loop.

    /// Keeps the spans of a reduction, if they are wanted. Its right side is on top of the stack.
    #[cold]
    pub(super) fn keep(&mut self, serial: u32, phrase: Range<u32>, child_count: usize) {
        if self.wants_all || self.found.contains_key(&serial) {
            let children = &self.stack[self.stack.len() - child_count..];
            self.found.insert(serial, [&[phrase], children].concat());
        }
    }

    /// Replaces the right side of a reduction, on top of the stack, by its phrase.
    #[cold]
    pub(super) fn reduce(&mut self, child_count: usize, phrase: Range<u32>) {
        self.stack.truncate(self.stack.len() - child_count);
        self.stack.push(phrase);
    }

    #[cold]
    pub(super) fn push(&mut self, span: Range<u32>) {
        self.stack.push(span);
    }

    #[cold]
    pub(super) fn pop(&mut self) -> Range<u32> {
        self.stack.pop().unwrap_or_default()
    }
}
