//! Decides which of two threads does a task. [`crate::built::sharing`] explains the scheme.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::Run;
use crate::built::record::Node;

/// The tasks within this many words of the record are claimed together.
const BLOCK_WORDS: Node = 1 << 15;
/// The second thread stops if what both must emit outweighs its own pieces by this many bytes.
const MOST_WASTED_BYTES: usize = 1 << 20;

impl Run<'_> {
    /// Whether this thread is to do the task at a node. If so, [`Self::end_task`] must follow the
    /// task. The result is `None` if the thread is to stop altogether.
    #[inline]
    pub fn begins_task(&mut self, node: Node) -> Option<bool> {
        let begins = match self.share.claimed {
            Some(claimed) if self.share.depth == 0 => self.claim(claimed, node)?,
            _ => true,
        };
        self.share.depth += usize::from(begins);
        Some(begins)
    }

    #[inline]
    pub fn end_task(&mut self) {
        let share = &mut self.share;
        share.depth -= 1;
        if share.is_second
            && share.depth == 0
            && let Some(piece) = share.pieces.last_mut()
        {
            piece.end = self.emitted.text.len();
            share.piece_bytes += piece.len();
        }
    }

    /// Whether an outermost task is this thread's. A block belongs to the thread that meets it
    /// first.
    fn claim(&mut self, claimed: &AtomicUsize, node: Node) -> Option<bool> {
        let block = node / BLOCK_WORDS;
        if self.share.block != Some(block) {
            self.share.block = Some(block);
            if self.has_given_up {
                return None;
            }
            self.share.holds_claim = false;
            self.share.blocks_met += 1;
            if self.share.is_second && self.is_wasteful() {
                return None;
            }
            let blocks_met = self.share.blocks_met;
            self.share.holds_claim = claimed.fetch_max(blocks_met, Ordering::Relaxed) < blocks_met;
        }

        let is_for_second = self.share.holds_claim == self.share.is_second;
        if is_for_second {
            let end = self.emitted.text.len();
            self.share.pieces.push(end..end);
        }
        Some(self.share.holds_claim)
    }

    /// Whether too much lies outside the tasks. Both threads must make that, which takes twice the
    /// memory and gains nothing.
    fn is_wasteful(&self) -> bool {
        self.emitted.text.len() > 2 * self.share.piece_bytes + MOST_WASTED_BYTES
            || self.heap.size() + self.saved.len() > self.record.len() / 4
            || self.segments > 1
    }
}
