//! Persistent maps: hash tries, under a few layers.
//!
//! A map of one key is a leaf, `[key, value]`. A larger one is a trie node, `[bitmap, child…]`, whose
//! children are maps; a bucket of leaves whose keys hash alike; or a layer, `[depth, inner, outer]`,
//! which is `outer \ inner` without any copying, as the scopes of a program want it.

use super::Heap;
use crate::values::fault::FaultKind;
use crate::values::word::{Word, tag};

const BITS: u32 = 3;
const WIDTH: usize = 1 << BITS;
const BUCKET: u64 = 1 << WIDTH;
const LAYER: u64 = 2 << WIDTH;
/// Each layer costs a look-up one more probe.
pub(super) const MOST_LAYERS: u64 = 4;
/// Overriding in a map of this size is cheaper than a layer.
const SMALL: u32 = 8;

/// Which side of a merge a shared key is taken from.
#[derive(Clone, Copy, PartialEq)]
enum Shared {
    /// The left, and it is noted as a fault.
    Forbidden,
    Left,
    Right,
}

impl Heap {
    /// `[key -> value]`.
    #[inline]
    pub fn entry(&mut self, key: Word, value: Word) -> Word {
        if self.hash(key).is_none() {
            Word::SPOILED
        } else {
            self.object(tag::MAP, 1, &[key, value])
        }
    }

    /// The leaf that has the key, whose hash is given.
    #[inline]
    pub(super) fn find(&self, mut map: Word, key: Word, hash: u64) -> Option<Word> {
        while self.layers(map) > 0 {
            if let Some(leaf) = self.find_in_trie(self.field(map, 1), key, hash) {
                return Some(leaf);
            }
            map = self.field(map, 2);
        }
        self.find_in_trie(map, key, hash)
    }

    #[inline]
    fn find_in_trie(&self, mut trie: Word, key: Word, mut hash: u64) -> Option<Word> {
        while trie.small() > 1 {
            let bitmap = self.description(trie);
            let bit = 1 << (hash % WIDTH as u64);
            if bitmap & bit == 0 {
                return if bitmap == BUCKET {
                    self.find_in_bucket(trie, key)
                } else {
                    None
                };
            }
            trie = self.field(trie, 1 + ONES[(bitmap & (bit - 1)) as u8 as usize] as usize);
            hash >>= BITS;
        }
        (trie.small() == 1 && self.has_key(trie, key)).then_some(trie)
    }

    #[cold]
    fn find_in_bucket(&self, bucket: Word, key: Word) -> Option<Word> {
        self.fields(bucket)
            .skip(1)
            .find(|&leaf| self.has_key(leaf, key))
    }

    #[inline]
    fn has_key(&self, leaf: Word, key: Word) -> bool {
        let own = self.field(leaf, 0);
        if key.tag() == tag::NAME {
            own.small() == key.small()
        } else {
            self.equal(own, key) == Word::TRUE
        }
    }

    #[inline]
    pub(super) fn layers(&self, map: Word) -> u64 {
        if map.small() > 1 {
            self.description(map) / LAYER
        } else {
            0
        }
    }

    fn leaf_hash(&self, leaf: Word) -> u64 {
        self.hash(self.field(leaf, 0)).unwrap_or(0)
    }

    fn find_leaf(&self, map: Word, leaf: Word) -> Option<Word> {
        self.find(map, self.field(leaf, 0), self.leaf_hash(leaf))
    }

    pub(super) fn each_leaf(&self, map: Word, visit: &mut dyn FnMut(Word)) {
        if map.small() == 1 {
            visit(map);
        } else if self.layers(map) > 0 {
            let inner = self.field(map, 1);
            self.each_leaf(inner, visit);
            self.each_leaf(self.field(map, 2), &mut |leaf| {
                if self.find_leaf(inner, leaf).is_none() {
                    visit(leaf);
                }
            });
        } else {
            self.fields(map)
                .skip(1)
                .for_each(|child| self.each_leaf(child, visit));
        }
    }

    /// The keys with their values, in key order.
    pub fn sorted_entries(&self, map: Word) -> Vec<(Word, Word)> {
        let mut entries = Vec::with_capacity(map.small() as usize);
        self.each_leaf(map, &mut |leaf| {
            entries.push((self.field(leaf, 0), self.field(leaf, 1)))
        });
        entries.sort_by(|one, other| self.order(one.0, other.0));
        entries
    }

    /// The map's own copy of a key, which as a name knows where it was defined.
    pub fn stored_key(&self, map: Word, key: Word) -> Option<Word> {
        let hash = self.hash(key).filter(|_| map.tag() == tag::MAP)?;
        Some(self.field(self.find(map, key, hash)?, 0))
    }

    /// The keys of a map of names, each with its text, in no particular order.
    pub fn key_names(&self, map: Word) -> Vec<(&str, Word)> {
        let mut names = Vec::with_capacity(map.small() as usize);
        self.each_leaf(map, &mut |leaf| {
            names.push((self.as_name(self.field(leaf, 0)), self.field(leaf, 0)))
        });
        names
    }

    /// The left map with the new keys of the right one. Shared keys are noted in `shared_keys`.
    #[inline]
    pub(super) fn union(&mut self, left: Word, right: Word) -> Word {
        self.combine(left, right, Shared::Forbidden)
    }

    pub(super) fn overridden(&mut self, outer: Word, inner: Word) -> Word {
        let layers = self.layers(outer);
        let worth_it = outer.small() > SMALL.max(inner.small()) && inner.small() > 0;
        if worth_it && layers < MOST_LAYERS && self.layers(inner) == 0 {
            let mut count = outer.small();
            self.each_leaf(inner, &mut |leaf| {
                count += u32::from(self.find_leaf(outer, leaf).is_none())
            });
            return self.described(tag::MAP, count, (layers + 1) * LAYER, &[inner, outer]);
        }
        self.combine(outer, inner, Shared::Right)
    }

    fn combine(&mut self, left: Word, right: Word, shared: Shared) -> Word {
        if self.layers(left) == 0 && self.layers(right) == 0 {
            return self.merge(left, right, 0, shared);
        }
        // The keys of the smaller side go into the top layer of the larger.
        let left_is_larger = left.small() >= right.small();
        let (large, small) = if left_is_larger {
            (left, right)
        } else {
            (right, left)
        };
        let mut leaves = Vec::new();
        self.each_leaf(small, &mut |leaf| leaves.push(leaf));
        let layers = self.layers(large);
        let mut top = if layers > 0 {
            self.field(large, 1)
        } else {
            large
        };
        let mut count = large.small();
        for leaf in leaves {
            let kept = match self.find_leaf(large, leaf) {
                Some(old) if left_is_larger => self.choose(old, leaf, shared),
                Some(old) => self.choose(leaf, old, shared),
                None => {
                    count += 1;
                    leaf
                }
            };
            top = self.merge(kept, top, 0, Shared::Left);
        }
        if layers == 0 {
            top
        } else {
            self.described(
                tag::MAP,
                count,
                layers * LAYER,
                &[top, self.field(large, 2)],
            )
        }
    }

    fn choose(&mut self, left: Word, right: Word, shared: Shared) -> Word {
        if shared == Shared::Forbidden {
            self.shared_keys
                .push(FaultKind::SharedKey.with(self.field(left, 0), self.field(right, 0)));
        }
        if shared == Shared::Right { right } else { left }
    }

    /// Merges two tries whose keys agree in the low `shift` bits of their hashes.
    fn merge(&mut self, left: Word, right: Word, shift: u32, shared: Shared) -> Word {
        match (left.small(), right.small()) {
            (0, _) => return right,
            (_, 0) => return left,
            (1, 1) if self.has_key(left, self.field(right, 0)) => {
                return self.choose(left, right, shared);
            }
            _ if shift >= u64::BITS => return self.merge_buckets(left, right, shared),
            _ => {}
        }
        let (left_bits, right_bits) = (self.bitmap(left, shift), self.bitmap(right, shift));
        let (mut lefts, mut rights) = (0, 0);
        let mut next = |heap: &Self, trie: Word, is_left: bool| {
            let index = if is_left { &mut lefts } else { &mut rights };
            *index += 1;
            if trie.small() == 1 {
                trie
            } else {
                heap.field(trie, *index)
            }
        };
        let (mut children, mut used, mut count) = ([Word::EMPTY_MAP; WIDTH], 0, 0);
        let mut remaining = left_bits | right_bits;
        while remaining != 0 {
            let bit = remaining & remaining.wrapping_neg();
            remaining ^= bit;
            children[used] = match (left_bits & bit != 0, right_bits & bit != 0) {
                (true, true) => {
                    let (one, other) = (next(self, left, true), next(self, right, false));
                    self.merge(one, other, shift + BITS, shared)
                }
                (true, false) => next(self, left, true),
                (false, _) => next(self, right, false),
            };
            count += children[used].small();
            used += 1;
        }
        self.described(tag::MAP, count, left_bits | right_bits, &children[..used])
    }

    /// The bitmap of a trie node, or of the node that a leaf would be the only child of.
    #[inline]
    fn bitmap(&self, trie: Word, shift: u32) -> u64 {
        if trie.small() == 1 {
            1 << ((self.leaf_hash(trie) >> shift) % WIDTH as u64)
        } else {
            self.description(trie)
        }
    }

    #[cold]
    fn merge_buckets(&mut self, left: Word, right: Word, shared: Shared) -> Word {
        let (mut leaves, mut more) = (Vec::new(), Vec::new());
        self.each_leaf(left, &mut |leaf| leaves.push(leaf));
        self.each_leaf(right, &mut |leaf| more.push(leaf));
        for leaf in more {
            match leaves
                .iter()
                .position(|&old| self.has_key(old, self.field(leaf, 0)))
            {
                Some(index) => leaves[index] = self.choose(leaves[index], leaf, shared),
                None => leaves.push(leaf),
            }
        }
        self.described(tag::MAP, leaves.len() as u32, BUCKET, &leaves)
    }
}

/// `count_ones` is a dozen instructions on the x86-64 that Rust assumes.
const ONES: [u8; 256] = {
    let (mut table, mut byte) = ([0; 256], 0);
    while byte < 256 {
        table[byte] = byte.count_ones() as u8;
        byte += 1;
    }
    table
};

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn every_version_agrees_with_an_ordered_map() {
        let mut random = fastrand::Rng::with_seed(2);
        let mut heap = Heap::new([], false);
        let mut versions = vec![(Word::EMPTY_MAP, BTreeMap::new())];
        for step in 0..4000 {
            let key = random.i64(-100..100);
            let single = heap.entry(Word::small_integer(key), Word::small_integer(step));
            versions.push((single, BTreeMap::from([(key, step)])));
            let mut pick = || {
                versions[random.usize(versions.len().saturating_sub(60)..versions.len())].clone()
            };
            let ((left, mut model), (right, other)) = (pick(), pick());
            let shared = other.keys().filter(|key| model.contains_key(key)).count();
            let word = if step % 3 == 0 {
                model = other.into_iter().chain(model).collect();
                let word = heap.union(left, right);
                assert_eq!(heap.shared_keys.drain(..).count(), shared);
                word
            } else {
                model.extend(other);
                heap.overridden(left, right)
            };
            let entries: Vec<_> = heap
                .sorted_entries(word)
                .iter()
                .map(|(k, v)| (k.signed(), v.signed()))
                .collect();
            assert_eq!(entries, model.clone().into_iter().collect::<Vec<_>>());
            assert_eq!(word.small() as usize, model.len());
            let key_word = Word::small_integer(key);
            let found = heap.find(word, key_word, heap.hash(key_word).unwrap());
            assert_eq!(
                found.map(|leaf| heap.field(leaf, 1).signed()),
                model.get(&key).copied()
            );
            if model.len() < 120 {
                versions.push((word, model));
            }
        }
    }

    #[test]
    fn keys_that_hash_alike_stay_apart() {
        let mut heap = Heap::new([], false);
        let mut key = |last| {
            let elements: Vec<_> = (0..20_000)
                .map(|_| Word::TRUE)
                .chain([Word::small_integer(last)])
                .collect();
            heap.sequence(&elements)
        };
        let keys = [key(1), key(2), key(3), key(2)];
        assert_eq!(heap.hash(keys[0]), heap.hash(keys[1]));
        let map = keys.iter().fold(Word::EMPTY_MAP, |map, &key| {
            let entry = heap.entry(key, key);
            heap.union(map, entry)
        });
        assert_eq!((map.small(), heap.shared_keys.len()), (3, 1));
        let leaf = heap
            .find(map, keys[3], heap.hash(keys[3]).unwrap())
            .unwrap();
        assert_eq!(heap.field(leaf, 1), keys[1]);
    }
}
