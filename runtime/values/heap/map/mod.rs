//! Persistent maps: hash tries, under a few layers.
//!
//! The word of a map has the number of its keys. The empty map needs no object, and any other has
//! one of four shapes, which that number and the descriptor tell apart:
//!
//! ```text
//! leaf      │ key            │ value │                  the map of one key
//! branch    │ bitmap         │ child │ child │ …        see `trie`
//! bucket    │ BUCKET         │ leaf  │ leaf  │ …        keys that have the same hash
//! layer     │ count × LAYER  │ inner │ outer │          `outer \ inner`
//! ```
//!
//! A *trie* is a map of the first three shapes. A layer puts a trie over any map without copying
//! either, as the scopes of a program want it. Its descriptor counts the layers from it down.

mod difference;
mod trie;

use std::ops::Deref;

use super::{Heap, cost};
use crate::values::fault::FaultKind;
use crate::values::word::{Word, tag};

/// The most children of a branch, and so the width of its bitmap.
const WIDTH: usize = 8;
/// The descriptor of a bucket. It lies above every bitmap, and has no bit in common with one.
const BUCKET: u64 = 1 << WIDTH;
/// The unit in the descriptor of a layer. It lies above the descriptors of all tries.
const LAYER: u64 = 2 << WIDTH;
/// The most layers in a map. Each costs a look-up one more probe.
const MAX_LAYERS: u64 = 4;
/// Overriding in a map of up to this many keys is cheaper than a layer.
const SMALL_MAP: u32 = 8;

/// What a merge does with a key that both sides have.
#[derive(Clone, Copy, PartialEq)]
enum OnSharedKey {
    /// It keeps the left side's entry, and notes a fault.
    Report,
    /// It keeps the right side's entry.
    KeepRight,
}

/// The tries that a map consists of, outermost first.
#[derive(Clone, Copy)]
pub(super) struct Tries {
    tries: [Word; MAX_LAYERS as usize + 1],
    count: usize,
}

impl Deref for Tries {
    type Target = [Word];

    fn deref(&self) -> &[Word] {
        &self.tries[..self.count]
    }
}

#[inline]
pub(super) fn key_count(map: Word) -> u32 {
    map.small()
}

impl Heap {
    /// Makes the map `[key -> value]`. A key with a spoiled part spoils it.
    #[inline]
    pub fn entry(&mut self, key: Word, value: Word) -> Word {
        if self.hash(key).is_none() {
            Word::SPOILED
        } else {
            self.object(tag::MAP, 1, &[key, value])
        }
    }

    #[inline]
    pub(super) fn leaf_key(&self, leaf: Word) -> Word {
        self.field(leaf, 0)
    }

    #[inline]
    pub(super) fn leaf_value(&self, leaf: Word) -> Word {
        self.field(leaf, 1)
    }

    fn leaf_hash(&self, leaf: Word) -> u64 {
        // A key without a hash never gets into a leaf.
        self.hash(self.leaf_key(leaf)).unwrap_or(0)
    }

    /// How many layers lie over the outermost trie of a map. For a trie that is 0.
    #[inline]
    fn layer_count(&self, map: Word) -> u64 {
        if key_count(map) > 1 {
            self.descriptor(map) / LAYER
        } else {
            0
        }
    }

    #[inline]
    fn inner_trie(&self, layer: Word) -> Word {
        self.field(layer, 1)
    }

    #[inline]
    fn outer_map(&self, layer: Word) -> Word {
        self.field(layer, 2)
    }

    /// Takes a map apart into its tries.
    pub(super) fn tries(&self, mut map: Word) -> Tries {
        let count = self.layer_count(map) as usize + 1;
        let mut tries = [Word::EMPTY_MAP; _];
        for trie in tries[1..count].iter_mut().rev() {
            *trie = self.inner_trie(map);
            map = self.outer_map(map);
        }
        tries[0] = map;
        Tries { tries, count }
    }

    /// Makes the layer `outer \ inner`, which has `keys` keys in all.
    #[inline]
    fn layer(&mut self, outer: Word, inner: Word, keys: u32) -> Word {
        let layers = self.layer_count(outer) + 1;
        self.described_object(tag::MAP, keys, layers * LAYER, &[inner, outer])
    }

    /// Finds the leaf that has a key, whose hash is given.
    #[inline]
    pub(super) fn find_leaf(&self, mut map: Word, key: Word, hash: u64) -> Option<Word> {
        self.charge(trie::search_cost(key_count(map)));
        while self.layer_count(map) > 0 {
            if let Some(leaf) = self.find_in_trie(self.inner_trie(map), key, hash) {
                return Some(leaf);
            }
            map = self.outer_map(map);
        }
        self.find_in_trie(map, key, hash)
    }

    /// Finds the leaf of a map that has the same key as a leaf of another.
    fn find_counterpart(&self, map: Word, leaf: Word) -> Option<Word> {
        self.find_leaf(map, self.leaf_key(leaf), self.leaf_hash(leaf))
    }

    /// Calls `visit` with the leaf of each key. It leaves out the leaves that a layer hides.
    pub(super) fn visit_leaves(&self, map: Word, visit: &mut dyn FnMut(Word)) {
        if key_count(map) == 1 {
            visit(map);
        } else if self.layer_count(map) > 0 {
            let inner = self.inner_trie(map);
            self.visit_leaves(inner, visit);
            self.visit_leaves(self.outer_map(map), &mut |leaf| {
                if self.find_counterpart(inner, leaf).is_none() {
                    visit(leaf);
                }
            });
        } else {
            for child in self.fields(map).skip(1) {
                self.visit_leaves(child, visit);
            }
        }
    }

    /// Collects what `convert` makes of the leaf of each key.
    fn map_leaves<T>(&self, map: Word, convert: impl Fn(Word) -> T) -> Vec<T> {
        self.charge(cost::PARTS + cost::LEVEL * key_count(map) as usize);
        let mut results = Vec::with_capacity(key_count(map) as usize);
        self.visit_leaves(map, &mut |leaf| results.push(convert(leaf)));
        results
    }

    fn leaves(&self, map: Word) -> Vec<Word> {
        self.map_leaves(map, |leaf| leaf)
    }

    /// The keys with their values, in key order.
    pub fn sorted_entries(&self, map: Word) -> Vec<(Word, Word)> {
        let mut entries = self.map_leaves(map, |leaf| (self.leaf_key(leaf), self.leaf_value(leaf)));
        entries.sort_by(|&(left, _), &(right, _)| self.order(left, right));
        entries
    }

    /// The keys of a map of names, each with its text, in no particular order.
    pub fn key_names(&self, map: Word) -> Vec<(&str, Word)> {
        self.map_leaves(map, |leaf| {
            let key = self.leaf_key(leaf);
            (self.as_name(key), key)
        })
    }

    /// Finds the map's own copy of a key. If that is a name, it knows where it was defined.
    pub fn stored_key(&self, map: Word, key: Word) -> Option<Word> {
        if map.tag() != tag::MAP {
            return None;
        }
        let leaf = self.find_leaf(map, key, self.hash(key)?)?;
        Some(self.leaf_key(leaf))
    }

    /// Computes `left union right`. A key of both keeps its value on the left, and is noted in
    /// `shared_keys`.
    #[inline]
    pub(super) fn union(&mut self, left: Word, right: Word) -> Word {
        if self.layer_count(left) == 0 && self.layer_count(right) == 0 {
            self.merge_tries(left, right, 0, OnSharedKey::Report)
        } else {
            self.union_with_layers(left, right)
        }
    }

    /// Computes a `union` by adding the keys of the smaller side to the larger.
    fn union_with_layers(&mut self, left: Word, right: Word) -> Word {
        let left_is_larger = key_count(left) >= key_count(right);
        let (larger, smaller) = if left_is_larger {
            (left, right)
        } else {
            (right, left)
        };

        let mut leaves = self.leaves(smaller);
        let mut keys = key_count(larger);
        for leaf in &mut leaves {
            match self.find_counterpart(larger, *leaf) {
                Some(other) if left_is_larger => {
                    *leaf = self.choose_leaf(other, *leaf, OnSharedKey::Report);
                }
                Some(other) => *leaf = self.choose_leaf(*leaf, other, OnSharedKey::Report),
                None => keys += 1,
            }
        }
        self.override_innermost(larger, &leaves, keys)
    }

    /// Computes `outer \ inner`. What the two maps share costs nothing, so it is cheap to override a
    /// map with one that was made from it.
    pub(super) fn overridden(&mut self, outer: Word, inner: Word) -> Word {
        let is_worth_a_layer =
            key_count(inner) > 0 && key_count(outer) > SMALL_MAP.max(key_count(inner));
        let can_be_a_layer = self.layer_count(outer) < MAX_LAYERS && self.layer_count(inner) == 0;
        if is_worth_a_layer && can_be_a_layer {
            let keys = self.key_count_of_both(outer, inner);
            self.layer(outer, inner, keys)
        } else if self.layer_count(outer) == 0 && self.layer_count(inner) == 0 {
            self.merge_tries(outer, inner, 0, OnSharedKey::KeepRight)
        } else if key_count(outer) > 2 * key_count(inner) {
            let keys = self.key_count_of_both(outer, inner);
            self.override_innermost(outer, &self.tries(inner), keys)
        } else {
            let mut missing = Vec::new();
            self.visit_missing(outer, inner, &mut |leaf| missing.push(leaf));
            self.override_innermost(inner, &missing, key_count(inner) + missing.len() as u32)
        }
    }

    /// How many keys two maps have together. It looks at the leaves of the smaller.
    fn key_count_of_both(&self, larger: Word, smaller: Word) -> u32 {
        let mut keys = key_count(larger);
        self.visit_missing(smaller, larger, &mut |_| keys += 1);
        keys
    }

    /// Overrides a map with some tries in turn, without adding a layer. The result has `keys` keys.
    fn override_innermost(&mut self, map: Word, tries: &[Word], keys: u32) -> Word {
        let is_layered = self.layer_count(map) > 0;
        let old = if is_layered {
            self.inner_trie(map)
        } else {
            map
        };
        let mut new = old;
        for &trie in tries {
            new = self.merge_tries(new, trie, 0, OnSharedKey::KeepRight);
        }

        if new == old {
            map
        } else if is_layered {
            self.layer(self.outer_map(map), new, keys)
        } else {
            new
        }
    }

    /// Chooses between two leaves that have the same key.
    fn choose_leaf(&mut self, left: Word, right: Word, on_shared: OnSharedKey) -> Word {
        match on_shared {
            OnSharedKey::Report => {
                let fault = FaultKind::SharedKey.with(self.leaf_key(left), self.leaf_key(right));
                self.shared_keys.push(fault);
                left
            }
            OnSharedKey::KeepRight => right,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    fn look_up(heap: &Heap, map: Word, key: Word) -> Option<Word> {
        let leaf = heap.find_leaf(map, key, heap.hash(key).unwrap())?;
        Some(heap.leaf_value(leaf))
    }

    #[test]
    fn every_version_agrees_with_an_ordered_map() {
        let mut random = fastrand::Rng::with_seed(2);
        let mut heap = Heap::new([], false);
        let mut versions = vec![(Word::EMPTY_MAP, BTreeMap::new())];

        for step in 0..4000 {
            let key = random.i64(-100..100);
            let single = heap.entry(Word::small_integer(key), Word::small_integer(step));
            versions.push((single, BTreeMap::from([(key, step)])));

            let recent = versions.len().saturating_sub(60)..versions.len();
            let (left, left_model) = versions[random.usize(recent.clone())].clone();
            let (right, right_model) = versions[random.usize(recent)].clone();
            let map;
            let model: BTreeMap<i64, i64>;
            if step % 3 == 0 {
                map = heap.union(left, right);
                let shared = right_model
                    .keys()
                    .filter(|key| left_model.contains_key(key));
                assert_eq!(heap.shared_keys.drain(..).count(), shared.count());
                model = right_model.into_iter().chain(left_model).collect();
            } else {
                map = heap.overridden(left, right);
                model = left_model.into_iter().chain(right_model).collect();
            }

            let entries = heap.sorted_entries(map).into_iter();
            let entries = entries.map(|(key, value)| (key.signed(), value.signed()));
            assert_eq!(Vec::from_iter(entries), Vec::from_iter(model.clone()));
            assert_eq!(key_count(map) as usize, model.len());
            let found = look_up(&heap, map, Word::small_integer(key));
            assert_eq!(found.map(Word::signed), model.get(&key).copied());

            if model.len() < 120 {
                versions.push((map, model));
            }
        }
    }

    /// The steps and words that a hundred rounds take, each of which is given a map of 100,000 keys
    /// or more and an entry, and makes the next map.
    fn cost_of_rounds(
        start_is_layered: bool,
        round: impl Fn(&mut Heap, Word, Word) -> Word,
    ) -> u64 {
        let mut heap = Heap::new([], false);
        let entry = |heap: &mut Heap, key| heap.entry(Word::small_integer(key), Word::TRUE);
        let mut map = Word::EMPTY_MAP;
        for key in 0..100_000 {
            let entry = entry(&mut heap, key);
            map = if start_is_layered && key >= 50_000 {
                heap.overridden(map, entry)
            } else {
                heap.union(map, entry)
            };
        }

        let spent = |heap: &Heap| heap.steps() + heap.size() as u64;
        let before = spent(&heap);
        for key in 100_000..100_100 {
            let entry = entry(&mut heap, key);
            map = round(&mut heap, map, entry);
        }
        assert_eq!(key_count(map), 100_100);
        spent(&heap) - before
    }

    #[test]
    fn overriding_costs_nothing_for_what_both_sides_share() {
        for is_layered in [false, true] {
            for extend in [Heap::overridden, Heap::union] {
                let by_extension = cost_of_rounds(is_layered, |heap, map, entry| {
                    let extended = extend(heap, map, entry);
                    heap.overridden(map, extended)
                });
                let by_original = cost_of_rounds(is_layered, |heap, map, entry| {
                    let extended = extend(heap, map, entry);
                    heap.overridden(extended, map)
                });
                let by_sibling = cost_of_rounds(is_layered, |heap, map, entry| {
                    let extended = extend(heap, map, entry);
                    let change = heap.entry(Word::small_integer(7), Word::FALSE);
                    let sibling = heap.overridden(map, change);
                    heap.overridden(extended, sibling)
                });
                for cost in [by_extension, by_original, by_sibling] {
                    assert!(cost < 200_000, "{cost}");
                }
            }
        }
    }

    #[test]
    fn keys_that_hash_alike_stay_apart() {
        let mut heap = Heap::new([], false);
        // The keys differ only in a part that the hash does not reach.
        let keys = [1, 2, 3, 2].map(|last| {
            let mut elements = vec![Word::TRUE; 20_000];
            elements.push(Word::small_integer(last));
            heap.sequence(&elements)
        });
        assert_eq!(heap.hash(keys[0]), heap.hash(keys[1]));

        let mut map = Word::EMPTY_MAP;
        for key in keys {
            let entry = heap.entry(key, key);
            map = heap.union(map, entry);
        }
        assert_eq!(key_count(map), 3);
        assert_eq!(heap.shared_keys.len(), 1);
        assert_eq!(look_up(&heap, map, keys[3]), Some(keys[1]));
    }
}
