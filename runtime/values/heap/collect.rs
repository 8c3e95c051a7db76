//! Cheney's copying collector, over the objects above a floor.
//!
//! Objects never change, so none below the floor can point above it. After a collection, the
//! objects above the floor are just those that the roots reach, with no gaps between them.
//!
//! ```text
//!                 floor
//! before   │ a │ b ┃ c │ d │ e │ f │     the only root is f, which points to d and a
//! after    │ a │ b ┃ f │ d │
//! ```

use super::{Heap, RAW, SIZE_SHIFT, cost, object_size};
use crate::values::word::Word;

/// The bit of a header which says that the object has been copied. Such a header has the new
/// address in the place of the size.
const FORWARDED: u64 = 1;

/// The garbage in more words than this is measured before anything is copied.
const LARGE: usize = 1 << 24;

/// A collection that is under way.
struct Collector<'h> {
    from_space: &'h mut Vec<u64>,
    /// The copies, which have the addresses that they will have when they lie on the floor.
    to_space: Vec<u64>,
    floor: usize,
}

impl Heap {
    /// Frees what lies at or above `floor` and is reached by no root. `visit_roots` must hand all
    /// the roots to its argument.
    ///
    /// Copying takes as much memory again, so many objects with little garbage among them stay as
    /// they are. It returns the words of garbage that are left.
    pub(crate) fn collect(
        &mut self,
        floor: usize,
        mut visit_roots: impl FnMut(&mut dyn FnMut(&mut [Word])),
    ) -> usize {
        let size = self.size() - floor;
        if size > LARGE {
            let garbage = size - self.reached_words(floor, &mut visit_roots);
            self.charge(size);
            if garbage < size / 8 {
                return garbage;
            }
        }

        let to_space = Vec::with_capacity(size);
        let mut collector = Collector { from_space: &mut self.words, to_space, floor };
        visit_roots(&mut |roots| {
            for root in roots {
                collector.keep(root);
            }
        });
        collector.keep_reachable();

        let survivors = collector.to_space;
        self.charge(cost::COLLECTED_WORD * survivors.len());
        self.truncate(floor);
        self.words.extend_from_slice(&survivors);
        0
    }

    /// The size of the objects at or above `floor` that the roots reach.
    fn reached_words(
        &self,
        floor: usize,
        mut visit_roots: impl FnMut(&mut dyn FnMut(&mut [Word])),
    ) -> usize {
        // One bit for each address.
        let mut reached = vec![0_u64; (self.size() + 1 - floor).div_ceil(64)];
        let mut reach = |word: Word, pending: &mut Vec<usize>| {
            if let Some(offset) = word.address().checked_sub(floor)
                && reached[offset / 64] & 1 << (offset % 64) == 0
            {
                reached[offset / 64] |= 1 << (offset % 64);
                pending.push(word.address());
            }
        };

        let mut pending = Vec::new();
        let mut words = 0;
        visit_roots(&mut |roots| {
            for &root in roots.iter() {
                reach(root, &mut pending);
                while let Some(address) = pending.pop() {
                    let header = self.words[address - 1];
                    words += 1 + object_size(header);
                    if header & RAW == 0 {
                        for &field in &self.words[address..address + object_size(header)] {
                            reach(Word(field), &mut pending);
                        }
                    }
                }
            }
        });
        words
    }
}

impl Collector<'_> {
    /// Keeps the object that a root points to, and updates the root.
    #[inline(always)]
    fn keep(&mut self, root: &mut Word) {
        let old_address = root.address();
        if old_address < self.floor {
            return;
        }

        let header = self.from_space[old_address - 1];
        let new_address = if header & FORWARDED != 0 {
            header >> SIZE_SHIFT
        } else {
            let new_address = (self.floor + self.to_space.len() + 1) as u64;
            let object = &self.from_space[old_address - 1..old_address + object_size(header)];
            self.to_space.extend_from_slice(object);
            self.from_space[old_address - 1] = new_address << SIZE_SHIFT | FORWARDED;
            new_address
        };
        *root = Word::new(root.tag(), root.small(), new_address as u32);
    }

    /// Keeps all that the copies point to. The to-space itself is the queue of this search.
    #[inline]
    fn keep_reachable(&mut self) {
        let mut next_header = 0;
        while let Some(&header) = self.to_space.get(next_header) {
            let first_field = next_header + 1;
            next_header = first_field + object_size(header);
            if header & RAW != 0 {
                continue;
            }
            for index in first_field..next_header {
                let mut field = Word(self.to_space[index]);
                self.keep(&mut field);
                self.to_space[index] = field.0;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn measuring_finds_as_many_words_as_copying_keeps() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut heap = Heap::new([], false);
        let mut values = vec![heap.text(b"below the floor"), Word::TRUE];
        let floor = heap.size();
        for _ in 0..2000 {
            let parts = [(); 2].map(|()| values[random.usize(..values.len())]);
            values.push(match random.u8(..3) {
                0 => heap.text(&vec![b'x'; random.usize(..1200)]),
                _ => heap.sequence(&parts),
            });
        }

        let mut roots = values.split_off(1950);
        let reached = heap.reached_words(floor, |visit| visit(&mut roots));
        assert!(reached < (heap.size() - floor) / 2);
        heap.collect(floor, |visit| visit(&mut roots));
        assert_eq!(reached, heap.size() - floor);
    }
}
