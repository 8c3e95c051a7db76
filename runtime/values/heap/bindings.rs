//! One map laid out as an array by name, so that looking a name up in it costs one load.
//!
//! This is shallow binding, as a hand-written symbol table has it. A translator looks up many names in one
//! scope and then moves to the next, which shares its outer layers; only the layers that differ are undone
//! and bound. Look-ups earn the time for that, so it never takes more than a few steps for each of them.

use super::Heap;
use super::map::MOST_LAYERS;
use crate::values::word::Word;

const UNBOUND: Word = Word(u64::MAX);
/// A look-up in a map of this size is quick as it is.
const SMALL: u32 = 4;
/// A map that shares nothing with the bound one must earn so many times its cost, as it may soon give way again.
const RELUCTANCE: usize = 8;

#[derive(Clone, Default)]
pub(super) struct Bindings {
    /// The map that `values` shows, or else no map at all.
    map: Word,
    values: Vec<Word>,
    /// The tries that are bound, outermost first, each with the length of `hidden` before it.
    layers: Vec<(Word, usize)>,
    /// Each binding's name, and the value that it hides.
    hidden: Vec<(u32, Word)>,
    /// The highest heap address of all that is kept here.
    ceiling: usize,
    /// The last look-up that was not served here: its map, name and answer. `M[K]` often follows `M has K`.
    missed: (Word, u32, Option<Word>),
    credit: usize,
}

impl Bindings {
    fn keep_layers(&mut self, count: usize) {
        if let Some(&(_, start)) = self.layers.get(count) {
            for (name, value) in self.hidden.drain(start..).rev() {
                self.values[name as usize] = value;
            }
            self.layers.truncate(count);
        }
    }

    /// Lets go of all objects from a heap address on.
    #[inline]
    pub fn forget(&mut self, floor: usize) {
        if self.ceiling >= floor {
            self.forget_layers(floor);
        }
    }

    fn forget_layers(&mut self, floor: usize) {
        self.keep_layers(
            self.layers
                .iter()
                .take_while(|(trie, _)| trie.address() < floor)
                .count(),
        );
        self.ceiling = self
            .layers
            .iter()
            .map(|(trie, _)| trie.address())
            .max()
            .unwrap_or(0);
        self.missed = Default::default();
        if self.map.address() >= floor {
            self.map = Word::default();
        }
        self.ceiling = self.ceiling.max(self.map.address());
    }
}

impl Heap {
    /// The value of a name in a map.
    #[inline]
    pub(super) fn binding(&mut self, map: Word, name: Word) -> Option<Word> {
        self.bindings.credit += 1;
        if map != self.bindings.map {
            return self.search(map, name);
        }
        self.bindings
            .values
            .get(name.small() as usize)
            .copied()
            .filter(|&value| value != UNBOUND)
    }

    fn search(&mut self, map: Word, name: Word) -> Option<Word> {
        let (last_map, last_name, answer) = self.bindings.missed;
        if last_map == map {
            if last_name == name.small() {
                return answer;
            } else if map.small() > SMALL {
                self.bind(map);
            }
        }
        let answer = self
            .find(map, name, name.small().into())
            .map(|leaf| self.field(leaf, 1));
        self.bindings.missed = (map, name.small(), answer);
        self.bindings.ceiling = self.bindings.ceiling.max(map.address());
        answer
    }

    fn bind(&mut self, map: Word) {
        let (mut tries, count) = (
            [map; MOST_LAYERS as usize + 1],
            self.layers(map) as usize + 1,
        );
        for index in (1..count).rev() {
            (tries[index - 1], tries[index]) =
                (self.field(tries[index], 2), self.field(tries[index], 1));
        }
        let (tries, Bindings { layers, hidden, credit, .. }) = (&tries[..count], &self.bindings);
        let shared = layers
            .iter()
            .zip(tries)
            .take_while(|((bound, _), trie)| bound == *trie)
            .count();
        let undone = layers
            .get(shared)
            .map_or(0, |&(_, start)| hidden.len() - start);
        let cost = undone
            + tries[shared..]
                .iter()
                .map(|trie| trie.small() as usize)
                .sum::<usize>();
        let price = if shared == 0 && undone > 0 {
            RELUCTANCE * cost
        } else {
            cost
        };
        let Some(credit) = credit.checked_sub(price) else {
            return;
        };

        let mut bindings = std::mem::take(&mut self.bindings);
        bindings.keep_layers(shared);
        bindings.values.resize(self.names.len(), UNBOUND);
        for &trie in &tries[shared..] {
            bindings.layers.push((trie, bindings.hidden.len()));
            self.each_leaf(trie, &mut |leaf| {
                let name = self.field(leaf, 0).small();
                let old =
                    std::mem::replace(&mut bindings.values[name as usize], self.field(leaf, 1));
                bindings.hidden.push((name, old));
            });
        }
        self.bindings = Bindings { map, ceiling: map.address(), credit, ..bindings };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn look_ups_agree_with_the_tries_while_scopes_come_and_go() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut heap = Heap::new([], false);
        let names: Vec<Word> = (0..60)
            .map(|number| heap.name(&format!("n{number}")))
            .collect();
        let (mut scopes, mut served) = (vec![(Word::EMPTY_MAP, heap.size())], 0);
        for step in 0..3000 {
            let depth = random.usize(..scopes.len());
            if random.u8(..8) == 0 && depth > 0 {
                heap.truncate(scopes[depth].1);
                scopes.truncate(depth);
            }
            let (size, mut inner) = (heap.size(), Word::EMPTY_MAP);
            for _ in 0..random.usize(1..9) {
                let entry = heap.entry(
                    names[random.usize(..names.len())],
                    Word::small_integer(step),
                );
                inner = heap.overridden(inner, entry);
            }
            let map = heap.overridden(scopes[depth.min(scopes.len() - 1)].0, inner);
            scopes.push((map, size));
            for &name in names
                .iter()
                .cycle()
                .skip(step as usize % 60)
                .take(random.usize(..90))
            {
                let expected = heap
                    .find(map, name, name.small().into())
                    .map(|leaf| heap.field(leaf, 1));
                served += usize::from(heap.bindings.map == map);
                assert_eq!(heap.binding(map, name), expected);
            }
        }
        assert!(served > 20_000, "{served}");
    }
}
