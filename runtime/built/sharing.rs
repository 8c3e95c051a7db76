//! How two cores share one large input.
//!
//! The last visit to an item of a list often gives nothing back: it only checks and emits. Such a
//! visit is a *task*. Two threads make all other visits alike, each with a heap of its own, so they
//! meet the same tasks in the same order. They claim the tasks in blocks, and pass by the ones that
//! the other has claimed. At the end the second thread's pieces of text fill the gaps in the text
//! of the first.

use std::ops::Range;
use std::sync::atomic::AtomicUsize;

use super::record::Node;

/// A record of this many words is worth a second thread.
pub(super) const LARGE_RECORD: usize = 1 << 19;

/// One thread's part in the tasks. The default is that of a thread that works alone.
#[derive(Default)]
pub(super) struct Share<'a> {
    /// How many blocks the two threads have claimed. This is `None` if the thread is alone.
    pub claimed: Option<&'a AtomicUsize>,
    pub is_second: bool,
    /// How many tasks are under way, one inside the other.
    pub depth: usize,
    /// The block of the last task.
    pub block: Option<Node>,
    /// How many blocks this thread has met.
    pub blocks_met: usize,
    /// Whether the block of the last task is this thread's to finish.
    pub holds_claim: bool,
    /// A range of this thread's text for each task that the second thread does. In the second
    /// thread it is the task's output, and in the first the empty gap where that belongs.
    pub pieces: Vec<Range<usize>>,
    /// The length of all pieces together.
    pub piece_bytes: usize,
}

impl<'a> Share<'a> {
    /// The part of the thread whose text has the gaps.
    pub fn first(claimed: &'a AtomicUsize) -> Self {
        Self { claimed: Some(claimed), ..Self::default() }
    }

    /// The part of the thread whose pieces fill the gaps.
    pub fn second(claimed: &'a AtomicUsize) -> Self {
        Self { is_second: true, ..Self::first(claimed) }
    }
}

/// What the second thread has emitted, and where each piece of it belongs.
#[derive(Default)]
pub(super) struct Insertions {
    text: Vec<u8>,
    insertions: Vec<Insertion>,
}

/// A piece of the second thread's text, with its offset in the text of the first.
struct Insertion {
    offset: usize,
    piece: Range<usize>,
}

impl Insertions {
    /// Pairs the first thread's gaps with the pieces of the second thread's text, and joins pieces
    /// that follow each other in both texts.
    pub fn new(gaps: Vec<Range<usize>>, text: Vec<u8>, pieces: Vec<Range<usize>>) -> Self {
        let mut insertions: Vec<Insertion> = Vec::new();
        for (gap, piece) in gaps.into_iter().zip(pieces) {
            match insertions.last_mut() {
                Some(last) if last.offset == gap.start && last.piece.end == piece.start => {
                    last.piece.end = piece.end;
                }
                _ => insertions.push(Insertion { offset: gap.start, piece }),
            }
        }
        Self { text, insertions }
    }

    /// The number of bytes that are inserted.
    pub fn len(&self) -> usize {
        self.insertions
            .iter()
            .map(|insertion| insertion.piece.len())
            .sum()
    }

    /// The whole text in order, as slices of the first thread's text and of the second's.
    pub fn interleave<'t>(&'t self, first: &'t [u8]) -> Vec<&'t [u8]> {
        let mut slices = Vec::new();
        let mut start = 0;
        for Insertion { offset, piece } in &self.insertions {
            slices.push(&first[start..*offset]);
            slices.push(&self.text[piece.clone()]);
            start = *offset;
        }
        slices.push(&first[start..]);
        slices
    }
}
