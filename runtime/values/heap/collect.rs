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

use super::{Heap, RAW, SIZE_SHIFT, object_size};
use crate::values::word::Word;

/// The bit of a header which says that the object has been copied. Such a header has the new
/// address in the place of the size.
const FORWARDED: u64 = 1;

/// A collection that is under way.
pub(crate) struct Collector<'h> {
    from_space: &'h mut Vec<u64>,
    /// The copies, which have the addresses that they will have when they lie on the floor.
    to_space: Vec<u64>,
    floor: usize,
}

impl Heap {
    /// Frees all that lies at or above `floor` and that no root reaches. `visit_roots` must hand
    /// each root to [`Collector::keep`].
    pub(crate) fn collect(&mut self, floor: usize, visit_roots: impl FnOnce(&mut Collector<'_>)) {
        let mut collector = Collector { from_space: &mut self.words, to_space: Vec::new(), floor };
        visit_roots(&mut collector);
        collector.keep_reachable();

        let survivors = collector.to_space;
        self.truncate(floor);
        self.words.extend_from_slice(&survivors);
    }
}

impl Collector<'_> {
    /// Keeps the object that a root points to, and updates the root.
    #[inline(always)]
    pub(crate) fn keep(&mut self, root: &mut Word) {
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
