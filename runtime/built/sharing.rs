//! Two cores on one large input.
//!
//! The last visit to an item of a list often gives nothing back: it only checks and emits. Such a visit is a
//! *task*. Two threads make all other visits alike, each with a heap of its own, so they meet the same tasks in
//! the same order. They claim these in blocks, and pass by the ones that the other has claimed. At the end the
//! second thread's pieces of text fill the gaps in the first one's.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::record::Node;
use super::run::Run;

/// A record of so many words is worth a second thread, and the tasks within so many are claimed together.
pub(super) const LARGE: usize = 1 << 19;
const BLOCK: Node = 1 << 15;
/// The second thread stops if what both must emit outweighs its own pieces by so many bytes.
const WASTE: usize = 1 << 20;

/// One thread's part in the tasks.
#[derive(Default)]
pub(super) struct Share<'a> {
    /// How many blocks have been claimed. `None` if the thread is alone.
    claimed: Option<&'a AtomicUsize>,
    pub is_second: bool,
    /// The tasks that are under way, one inside the other.
    depth: usize,
    /// The block of the last task, and how many blocks have been met.
    block: Option<Node>,
    blocks: usize,
    /// Whether that block is this thread's to finish.
    pub holds_claim: bool,
    /// For each task of the second thread: its text there, or its empty place in the first thread's text.
    pub pieces: Vec<Range<usize>>,
    own_bytes: usize,
}

/// What the second thread has emitted, and where each piece of it belongs.
#[derive(Default)]
pub struct Insertions {
    text: Vec<u8>,
    pieces: Vec<(usize, Range<usize>)>,
}

impl<'a> Share<'a> {
    pub fn new(claimed: &'a AtomicUsize, is_second: bool) -> Self {
        Self { claimed: Some(claimed), is_second, ..Self::default() }
    }
}

impl Insertions {
    pub(super) fn new(gaps: Vec<Range<usize>>, text: Vec<u8>, pieces: Vec<Range<usize>>) -> Self {
        let mut pieces: Vec<_> = gaps.into_iter().map(|gap| gap.start).zip(pieces).collect();
        pieces.dedup_by(|(gap, piece), (gap_before, before)| {
            let adjoins = gap == gap_before && piece.start == before.end;
            before.end = if adjoins { piece.end } else { before.end };
            adjoins
        });
        Self { text, pieces }
    }

    pub(super) fn len(&self) -> usize {
        self.pieces.iter().map(|(_, piece)| piece.len()).sum()
    }

    /// The whole text, in pieces.
    pub fn among<'t>(&'t self, first: &'t [u8]) -> Vec<&'t [u8]> {
        let (mut all, mut done) = (Vec::new(), 0);
        for (gap, piece) in &self.pieces {
            all.extend([
                &first[std::mem::replace(&mut done, *gap)..*gap],
                &self.text[piece.clone()],
            ]);
        }
        all.push(&first[done..]);
        all
    }
}

impl Run<'_> {
    /// Whether this thread is to do the task at a node. If so, [`Self::end_task`] follows it.
    #[inline]
    pub fn begins_task(&mut self, node: Node) -> Option<bool> {
        let begins = match self.share.claimed {
            Some(claimed) if self.share.depth == 0 => self.claim(claimed, node)?,
            _ => true,
        };
        self.share.depth += usize::from(begins);
        Some(begins)
    }

    fn claim(&mut self, claimed: &AtomicUsize, node: Node) -> Option<bool> {
        let (length, share) = (self.emitted.text.len(), &mut self.share);
        if share.block.replace(node / BLOCK) != Some(node / BLOCK) {
            (!self.has_given_up).then_some(())?;
            (share.holds_claim, share.blocks) = (false, share.blocks + 1);
            // What both threads must make takes twice the memory, and gains nothing.
            let is_wasteful = length > 2 * share.own_bytes + WASTE
                || self.heap.size() + self.saved.len() > self.record.len() / 4
                || self.segments > 1;
            (!(share.is_second && is_wasteful)).then_some(())?;
            share.holds_claim = claimed.fetch_max(share.blocks, Ordering::Relaxed) < share.blocks;
        }
        if share.holds_claim == share.is_second {
            share.pieces.push(length..length);
        }
        Some(share.holds_claim)
    }

    #[inline]
    pub fn end_task(&mut self) {
        let share = &mut self.share;
        share.depth -= 1;
        if let Some(piece) = share
            .pieces
            .last_mut()
            .filter(|_| share.is_second && share.depth == 0)
        {
            piece.end = self.emitted.text.len();
            share.own_bytes += piece.len();
        }
    }
}
