//! What the operations on values cost, in *steps*.
//!
//! An endless loop is stopped when it has taken too many steps. A clock would serve as well, but
//! would not give the same result on every run. A step is about the time of one simple instruction
//! of the machine, which counts one for each instruction and one for each word that is allocated.
//! The operations charge for the rest of their work.
//!
//! `cargo bench --bench limits` has a loop for each kind of work. The figures here are right if
//! those loops take about equally long.

use std::sync::atomic::{AtomicU64, Ordering};

/// An operation that has no fast path.
pub const OPERATION: usize = 3;
/// Copying the few bytes of a short text together.
pub const SHORT_TEXT: usize = 12;
/// How many bytes can be copied, compared or hashed in one step.
pub const BYTES_PER_STEP: usize = 16;
/// Passing a join on the way through a text.
pub const ROPE_NODE: usize = 3;
/// Joining two trees, apart from the nodes that this makes.
pub const TREE_JOIN: usize = 6;
/// Finding and replacing one occurrence in a text.
pub const REPLACEMENT: usize = 10;
/// Printing one part of a value.
pub const PRINTED_PART: usize = 6;
/// Finding the digits of a real.
pub const PRINTED_REAL: usize = 60;
/// Looking a spelling up among the names.
pub const NAME: usize = 40;
/// Listing the parts of a value, apart from one step for each.
pub const PARTS: usize = 15;
/// Comparing or hashing one part of a value.
pub const COMPARED_PART: usize = 5;
/// Going down one level of a sequence or a map.
pub const LEVEL: usize = 2;
/// Going down a level of a map so large that the level is seldom in the processor's cache.
pub const UNCACHED_LEVEL: usize = 25;
/// Merging two branches of tries, apart from the branch that this makes.
pub const MERGED_BRANCH: usize = 8;
/// The same for a branch with so many keys that what lies below it is seldom in the cache.
pub const MERGED_LARGE_BRANCH: usize = 150;
/// Starting the body of a `fn`.
pub const CLOSURE_CALL: usize = 3;
/// Noting that an operation is undefined.
pub const FAULT: usize = 15;
/// Moving one word in a collection.
pub const COLLECTED_WORD: usize = 5;

/// The steps that have been charged to a heap.
///
/// Operations that only read the heap are charged too. The number is atomic just so that threads
/// may share a program. Each translation has a heap of its own, so no update is ever lost.
#[derive(Default)]
pub(super) struct StepCount(AtomicU64);

impl StepCount {
    #[inline]
    pub fn get(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }

    #[inline]
    pub fn add(&self, steps: usize) {
        self.0.store(self.get() + steps as u64, Ordering::Relaxed);
    }
}

impl Clone for StepCount {
    fn clone(&self) -> Self {
        Self(AtomicU64::new(self.get()))
    }
}
