//! A cache that lays one map out as an array by name, so that a look-up in it costs one load.
//!
//! This is shallow binding, as a hand-written symbol table has it. A translator looks up many names
//! in one scope and then moves to the next, which shares its outer layers. Only the layers that
//! differ are undone and bound.
//!
//! ```text
//! the map     [a -> 1, b -> 2, …] \ [b -> 3]
//!
//! values      a: 1   b: 3   c: unbound   …
//! undo log    a was unbound, b was unbound, … │ b was 2
//!             the outer layer                 │ the inner layer
//! ```
//!
//! The cost of changing the map is amortized. Each look-up earns one unit of credit, and each
//! binding that is made or undone costs one, so the cache never takes more than a few steps for
//! each look-up.

use super::Heap;
use super::compare::hash_name;
use super::map::key_count;
use crate::values::word::Word;

/// Stands in the array for a name that the map lacks. No value has these bits.
const UNBOUND: Word = Word(u64::MAX);
/// Stands where there is no map. It is the default word, and equal to no map.
const NO_MAP: Word = Word(0);
/// A look-up in a map of up to this many keys is quick without the cache.
const SMALL_MAP: u32 = 4;
/// A map that shares no layer with the bound one must earn this many times its cost, because it
/// may soon give way again.
const EVICTION_PENALTY: usize = 8;

/// The map that is bound, with what it takes to change to another.
#[derive(Clone, Default)]
pub(super) struct Bindings {
    /// The map that `values` shows, or [`NO_MAP`].
    map: Word,
    /// The value of each name, by its number.
    values: Vec<Word>,
    /// The layers that are bound, outermost first.
    layers: Vec<BoundLayer>,
    /// An entry for each binding that those layers have made, oldest first.
    undo_log: Vec<Shadowed>,
    /// The highest heap address of all that is kept here.
    highest_address: usize,
    last_miss: Miss,
    /// The units that look-ups have earned and that have not been spent.
    credit: usize,
}

/// A trie whose keys are bound.
#[derive(Clone, Copy)]
struct BoundLayer {
    trie: Word,
    /// The length of the undo log before this layer was bound.
    log_start: usize,
}

/// The value that a name had before a layer bound it.
#[derive(Clone, Copy)]
struct Shadowed {
    name: u32,
    value: Word,
}

/// A look-up that the array did not serve. The last is kept, for `M[K]` often follows `M has K`.
#[derive(Clone, Copy, Default)]
struct Miss {
    map: Word,
    name: u32,
    answer: Option<Word>,
}

impl Bindings {
    /// Lets go of all objects from a heap address on, because they are about to be freed or moved.
    #[inline]
    pub fn forget_from(&mut self, floor: usize) {
        if self.highest_address >= floor {
            self.unbind_from(floor);
        }
    }

    fn unbind_from(&mut self, floor: usize) {
        let surviving = self
            .layers
            .iter()
            .take_while(|layer| layer.trie.address() < floor);
        self.truncate_layers(surviving.count());
        self.last_miss = Miss::default();
        if self.map.address() >= floor {
            self.map = NO_MAP;
        }

        let addresses = self.layers.iter().map(|layer| layer.trie.address());
        self.highest_address = addresses.fold(self.map.address(), usize::max);
    }

    /// Undoes all layers but the outermost `count`.
    fn truncate_layers(&mut self, count: usize) {
        let Some(first_undone) = self.layers.get(count) else {
            return;
        };
        for Shadowed { name, value } in self.undo_log.drain(first_undone.log_start..).rev() {
            self.values[name as usize] = value;
        }
        self.layers.truncate(count);
    }

    /// How many of a map's tries, from the outermost on, are bound already.
    fn shared_layers(&self, tries: &[Word]) -> usize {
        let pairs = self.layers.iter().zip(tries);
        pairs
            .take_while(|&(layer, &trie)| layer.trie == trie)
            .count()
    }

    /// The credit that it takes to keep `shared` layers, undo the others, and bind `new_tries`.
    fn price(&self, shared: usize, new_tries: &[Word]) -> usize {
        let undone = match self.layers.get(shared) {
            Some(layer) => self.undo_log.len() - layer.log_start,
            None => 0,
        };
        let bound: usize = new_tries.iter().map(|&trie| key_count(trie) as usize).sum();
        if shared == 0 && undone > 0 {
            EVICTION_PENALTY * (undone + bound)
        } else {
            undone + bound
        }
    }
}

impl Heap {
    /// Looks a name up in a map.
    #[inline]
    pub(super) fn binding(&mut self, map: Word, name: Word) -> Option<Word> {
        self.bindings.credit += 1;
        if map != self.bindings.map {
            return self.binding_after_miss(map, name);
        }
        let value = self.bindings.values.get(name.small() as usize).copied();
        value.filter(|&value| value != UNBOUND)
    }

    /// Looks a name up in a map that is not bound. Two different names in a row that miss in the
    /// same map are the sign to bind it.
    fn binding_after_miss(&mut self, map: Word, name: Word) -> Option<Word> {
        let last_miss = self.bindings.last_miss;
        if last_miss.map == map {
            if last_miss.name == name.small() {
                return last_miss.answer;
            }
            if key_count(map) > SMALL_MAP {
                self.bind_if_affordable(map);
            }
        }

        let leaf = self.find_leaf(map, name, hash_name(name));
        let answer = leaf.map(|leaf| self.leaf_value(leaf));
        self.bindings.last_miss = Miss { map, name: name.small(), answer };
        self.bindings.highest_address = self.bindings.highest_address.max(map.address());
        answer
    }

    /// Makes the array show this map, if there is enough credit for that.
    fn bind_if_affordable(&mut self, map: Word) {
        let tries = self.tries(map);
        let shared = self.bindings.shared_layers(&tries);
        let new_tries = &tries[shared..];
        let price = self.bindings.price(shared, new_tries);
        let Some(credit) = self.bindings.credit.checked_sub(price) else {
            return;
        };

        // The bindings are taken out of the heap, so that they can change while it is read.
        let mut bindings = std::mem::take(&mut self.bindings);
        bindings.truncate_layers(shared);
        bindings.values.resize(self.names.len(), UNBOUND);
        for &trie in new_tries {
            bindings
                .layers
                .push(BoundLayer { trie, log_start: bindings.undo_log.len() });
            self.visit_leaves(trie, &mut |leaf| {
                let name = self.leaf_key(leaf).small();
                let slot = &mut bindings.values[name as usize];
                let value = std::mem::replace(slot, self.leaf_value(leaf));
                bindings.undo_log.push(Shadowed { name, value });
            });
        }
        self.bindings = Bindings { map, highest_address: map.address(), credit, ..bindings };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A map, and the size of the heap before it was made.
    struct TestScope {
        map: Word,
        heap_size: usize,
    }

    #[test]
    fn look_ups_agree_with_the_tries_while_scopes_come_and_go() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut heap = Heap::new([], false);
        let names: Vec<Word> = (0..60)
            .map(|number| heap.name(&format!("n{number}")))
            .collect();
        let mut scopes = vec![TestScope { map: Word::EMPTY_MAP, heap_size: heap.size() }];
        let mut hits = 0;

        for step in 0..3000 {
            let depth = random.usize(..scopes.len());
            if random.u8(..8) == 0 && depth > 0 {
                heap.truncate(scopes[depth].heap_size);
                scopes.truncate(depth);
            }

            let heap_size = heap.size();
            let mut inner = Word::EMPTY_MAP;
            for _ in 0..random.usize(1..9) {
                let name = names[random.usize(..names.len())];
                let entry = heap.entry(name, Word::small_integer(step));
                inner = heap.overridden(inner, entry);
            }
            let outer = scopes[depth.min(scopes.len() - 1)].map;
            let map = heap.overridden(outer, inner);
            scopes.push(TestScope { map, heap_size });

            let wanted = names.iter().cycle().skip(step as usize % names.len());
            for &name in wanted.take(random.usize(..90)) {
                let leaf = heap.find_leaf(map, name, hash_name(name));
                let expected = leaf.map(|leaf| heap.leaf_value(leaf));
                hits += usize::from(heap.bindings.map == map);
                assert_eq!(heap.binding(map, name), expected);
            }
        }
        assert!(hits > 20_000, "{hits}");
    }
}
