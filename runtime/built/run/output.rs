//! Emits output symbols. The run gives up if the output passes a limit.

use super::Run;
use crate::limits;
use crate::values::word::{Head, Word};

impl Run<'_> {
    /// Emits an output terminal with its attributes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn terminal(&mut self, head: Head, values: &[Word]) -> Option<()> {
        let outcome = self.emitted.terminal(&mut self.heap, head, values);
        self.after_emitting(outcome.ok())
    }

    /// Adds bytes to the text that [`Self::end_text`] emits.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put(&mut self, text: &[u8]) {
        self.emitted.text.extend_from_slice(text);
    }

    /// Adds a printed value to the text that [`Self::end_text`] emits.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn print(&mut self, value: Word) {
        self.emitted.print(&self.heap, value);
    }

    /// Emits, as one symbol, the text that has been put and printed.
    #[inline]
    pub fn end_text(&mut self) -> Option<()> {
        if !self.emitted.as_text {
            return self.keep_text();
        }
        match self.emitted.end_symbol() {
            Ok(()) => Some(()),
            Err(_) => self.give_up(),
        }
    }

    /// Emits the output of a call of an output-only nonterminal.
    pub fn fragment(&mut self, fragment: Word) -> Option<()> {
        let Self { emitted, heap, calls_left, .. } = self;
        let outcome = emitted.fragment(heap, fragment, calls_left);
        self.after_emitting(outcome.ok())
    }

    /// Moves the text to the heap, where output that is wanted as symbols is kept.
    fn keep_text(&mut self) -> Option<()> {
        let outcome = if self.emitted.text.len() <= limits::TEXT_BYTES {
            let symbol = self.heap.text(&self.emitted.text);
            self.emitted.push_symbol(symbol).ok()
        } else {
            None
        };
        self.emitted.text.clear();
        self.after_emitting(outcome)
    }

    /// Gives up if the symbol could not be emitted. Output that is wanted as symbols refers to the
    /// heap, which therefore is pinned.
    #[inline]
    fn after_emitting(&mut self, outcome: Option<()>) -> Option<()> {
        if !self.emitted.as_text {
            self.pin();
            if self.heap.size() > limits::HEAP_WORDS {
                return self.give_up();
            }
        }
        outcome.or_else(|| self.give_up())
    }
}
