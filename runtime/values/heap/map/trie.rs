//! The hash array mapped tries that maps are made of.
//!
//! Each level of a trie takes three bits of a key's hash, from the lowest up, to choose one of
//! eight slots. A branch stores only the children that it has. Its bitmap tells their slots, so the
//! place of a child is the number of bits that are set below its own.
//!
//! ```text
//! │ 0b0010_0101 │ child for 0 │ child for 2 │ child for 5 │
//! ```
//!
//! A leaf stands as high as it can. Keys whose hashes agree in all 64 bits share a bucket.

use super::{BUCKET, OnSharedKey, WIDTH, key_count};
use crate::values::heap::{Heap, cost};
use crate::values::word::{Word, tag};

/// How many bits of a hash one level takes.
const LEVEL_BITS: u32 = WIDTH.ilog2();

/// A branch with more keys than this takes tens of megabytes.
const LARGE_BRANCH: u32 = 1 << 18;

/// The number of bits that are set in each byte. `count_ones` is a dozen instructions on the x86-64
/// that Rust assumes.
const POPCOUNT: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = byte.count_ones() as u8;
        byte += 1;
    }
    table
};

/// The bit of a bitmap that the lowest bits of a hash choose.
#[inline]
fn slot_bit(hash: u64) -> u64 {
    1 << (hash % WIDTH as u64)
}

/// The steps for going down to a leaf of a trie with this many keys.
#[inline]
pub(super) fn search_cost(keys: u32) -> usize {
    const CACHED_LEVELS: usize = 5;
    let levels = (1 + (keys | 1).ilog2() / LEVEL_BITS) as usize;
    cost::LEVEL * levels + cost::UNCACHED_LEVEL * levels.saturating_sub(CACHED_LEVELS)
}

impl Heap {
    /// The part of a trie that has the keys for one slot of its top level. A leaf is given back for
    /// every slot.
    pub(super) fn child_in_slot(&self, trie: Word, slot: usize) -> Word {
        if key_count(trie) <= 1 {
            return trie;
        }
        let bitmap = self.descriptor(trie);
        let bit = 1 << slot;
        if bitmap & bit == 0 {
            Word::EMPTY_MAP
        } else {
            self.child(trie, bitmap, bit)
        }
    }

    /// The child of a branch for a bit that is set in its bitmap.
    #[inline]
    fn child(&self, branch: Word, bitmap: u64, bit: u64) -> Word {
        let lower_slots = (bitmap & (bit - 1)) as u8;
        self.field(branch, 1 + usize::from(POPCOUNT[usize::from(lower_slots)]))
    }

    /// Finds the leaf of a trie that has a key, whose hash is given.
    #[inline]
    pub(super) fn find_in_trie(&self, mut trie: Word, key: Word, mut hash: u64) -> Option<Word> {
        while key_count(trie) > 1 {
            let bitmap = self.descriptor(trie);
            let bit = slot_bit(hash);
            if bitmap & bit == 0 {
                // A bucket looks like a branch without children, so a hit pays no test for it.
                return if bitmap == BUCKET {
                    self.find_in_bucket(trie, key)
                } else {
                    None
                };
            }
            trie = self.child(trie, bitmap, bit);
            hash >>= LEVEL_BITS;
        }
        if key_count(trie) == 1 && self.leaf_has_key(trie, key) {
            Some(trie)
        } else {
            None
        }
    }

    #[cold]
    fn find_in_bucket(&self, bucket: Word, key: Word) -> Option<Word> {
        self.fields(bucket)
            .skip(1)
            .find(|&leaf| self.leaf_has_key(leaf, key))
    }

    #[inline]
    fn leaf_has_key(&self, leaf: Word, key: Word) -> bool {
        let stored = self.leaf_key(leaf);
        if key.tag() == tag::NAME {
            stored.small() == key.small()
        } else {
            self.equal(stored, key) == Word::TRUE
        }
    }

    /// Merges two tries whose keys agree in the low `shift` bits of their hashes. A child that only
    /// one side has is shared, not copied.
    pub(super) fn merge_tries(
        &mut self,
        left: Word,
        right: Word,
        shift: u32,
        on_shared: OnSharedKey,
    ) -> Word {
        match (key_count(left), key_count(right)) {
            (0, _) => right,
            (_, 0) => left,
            _ if left == right && on_shared == OnSharedKey::KeepRight => right,
            (1, 1) if self.leaf_has_key(left, self.leaf_key(right)) => {
                self.choose_leaf(left, right, on_shared)
            }
            _ if shift >= u64::BITS => self.merge_buckets(left, right, on_shared),
            _ => self.merge_branches(left, right, shift, on_shared),
        }
    }

    /// Merges two tries that are not empty, slot by slot.
    #[inline]
    fn merge_branches(
        &mut self,
        left: Word,
        right: Word,
        shift: u32,
        on_shared: OnSharedKey,
    ) -> Word {
        let mut left = ChildCursor::new(self, left, shift);
        let mut right = ChildCursor::new(self, right, shift);
        let bitmap = left.bitmap | right.bitmap;

        let mut children = [Word::EMPTY_MAP; WIDTH];
        let mut child_count = 0;
        let mut keys = 0;
        let mut remaining = bitmap;
        while remaining != 0 {
            let lowest_bit = remaining & remaining.wrapping_neg();
            remaining ^= lowest_bit;
            let child = if left.bitmap & lowest_bit == 0 {
                right.next(self)
            } else if right.bitmap & lowest_bit == 0 {
                left.next(self)
            } else {
                self.merge_tries(
                    left.next(self),
                    right.next(self),
                    shift + LEVEL_BITS,
                    on_shared,
                )
            };
            children[child_count] = child;
            child_count += 1;
            keys += key_count(child);
        }

        let is_large = keys > LARGE_BRANCH;
        self.charge(if is_large {
            cost::MERGED_LARGE_BRANCH
        } else {
            cost::MERGED_BRANCH
        });

        // A side that has not changed is not copied, so that later merges can see what is shared.
        let children = &children[..child_count];
        for side in [right.trie, left.trie] {
            if keys == key_count(side) && self.fields(side).skip(1).eq(children.iter().copied()) {
                return side;
            }
        }
        self.described_object(tag::MAP, keys, bitmap, children)
    }

    /// Merges two buckets or leaves whose keys all have the same hash.
    #[cold]
    fn merge_buckets(&mut self, left: Word, right: Word, on_shared: OnSharedKey) -> Word {
        let mut leaves = self.leaves(left);
        for leaf in self.leaves(right) {
            let key = self.leaf_key(leaf);
            match leaves.iter().position(|&old| self.leaf_has_key(old, key)) {
                Some(index) => leaves[index] = self.choose_leaf(leaves[index], leaf, on_shared),
                None => leaves.push(leaf),
            }
        }
        self.described_object(tag::MAP, leaves.len() as u32, BUCKET, &leaves)
    }
}

/// Goes through the children of a branch. A leaf counts as a branch whose only child it is.
struct ChildCursor {
    trie: Word,
    bitmap: u64,
    /// How many children have been taken.
    taken: usize,
}

impl ChildCursor {
    /// Starts on a trie at the level that takes the bits of a hash from `shift` on.
    #[inline]
    fn new(heap: &Heap, trie: Word, shift: u32) -> Self {
        let bitmap = if key_count(trie) == 1 {
            slot_bit(heap.leaf_hash(trie) >> shift)
        } else {
            heap.descriptor(trie)
        };
        Self { trie, bitmap, taken: 0 }
    }

    /// Takes the next child, which must exist.
    #[inline]
    fn next(&mut self, heap: &Heap) -> Word {
        self.taken += 1;
        if key_count(self.trie) == 1 {
            self.trie
        } else {
            heap.field(self.trie, self.taken)
        }
    }
}
