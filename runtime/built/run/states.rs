//! Keeps the automaton of a phrase from one visit to the next, and frees memory after the last.

use super::Run;
use crate::built::record::Node;
use crate::values::word::Word;

/// How large the heap and the saved states were when a visit began.
#[derive(Clone, Copy)]
pub struct Mark {
    heap: usize,
    saved: usize,
}

impl Run<'_> {
    /// Saves an automaton with the values that it still needs. Returns the handle that its next
    /// visit is given.
    #[inline]
    pub fn suspend<const N: usize>(&mut self, state: u32, node: Node, values: [Word; N]) -> Word {
        let handle = Word(self.saved.len() as u64);
        let state_and_node = Word(u64::from(state) << 32 | u64::from(node));
        self.saved.push(state_and_node);
        self.saved.extend_from_slice(&values);
        handle
    }

    /// The state in which an automaton was suspended.
    #[inline]
    pub fn state(&self, handle: Word) -> u32 {
        self.saved[handle.0 as usize].high()
    }

    /// The node and the values with which an automaton was suspended.
    #[inline]
    pub fn resume<const N: usize>(&self, handle: Word) -> Option<(Node, [Word; N])> {
        let (state_and_node, values) = self.saved[handle.0 as usize..].split_first()?;
        Some((state_and_node.0 as Node, *values.first_chunk()?))
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark { heap: self.heap.size(), saved: self.saved.len() }
    }

    /// Frees the automata of the phrases inside a phrase, at the end of its last visit.
    #[inline]
    pub fn release_states(&mut self, mark: Mark) {
        self.saved.truncate(mark.saved);
    }

    /// Frees the values that a last visit has made, if it gives none of them to its parent.
    #[inline]
    pub fn release_values(&mut self, mark: Mark) {
        self.heap.truncate(mark.heap.max(self.pinned));
    }
}
