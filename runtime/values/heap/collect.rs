//! Cheney's copying collector, over the objects above a floor.
//!
//! Objects never change, so none below the floor can point above it.

use super::{Heap, RAW, SIZE_SHIFT};
use crate::values::word::Word;

/// Marks a header that has been replaced by the object's new address.
const MOVED: u64 = 1;

pub(crate) struct Collector<'h> {
    from: &'h mut Vec<u64>,
    to: Vec<u64>,
    floor: usize,
}

impl Collector<'_> {
    /// Keeps the object that a root names, and updates the root.
    #[inline]
    pub(crate) fn keep(&mut self, root: &mut Word) {
        let old = root.address();
        if old < self.floor {
            return;
        }
        let header = self.from[old - 1];
        let new = if header & MOVED != 0 {
            header >> SIZE_SHIFT
        } else {
            let new = (self.floor + self.to.len() + 1) as u64;
            self.to
                .extend_from_slice(&self.from[old - 1..old + (header >> SIZE_SHIFT) as usize]);
            self.from[old - 1] = new << SIZE_SHIFT | MOVED;
            new
        };
        *root = Word::new(root.tag(), root.small(), new as u32);
    }
}

impl Heap {
    /// Frees all that lies at or above `floor` and that the roots do not reach.
    pub(crate) fn collect(&mut self, floor: usize, roots: impl FnOnce(&mut Collector<'_>)) {
        let mut collector = Collector { from: &mut self.words, to: Vec::new(), floor };
        roots(&mut collector);
        let mut next = 0;
        while let Some(&header) = collector.to.get(next) {
            let end = next + 1 + (header >> SIZE_SHIFT) as usize;
            if header & RAW == 0 {
                for index in next + 1..end {
                    let mut field = Word(collector.to[index]);
                    collector.keep(&mut field);
                    collector.to[index] = field.0;
                }
            }
            next = end;
        }
        let kept = collector.to;
        self.truncate(floor);
        self.words.extend_from_slice(&kept);
    }
}
