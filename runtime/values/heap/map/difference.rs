//! Finding the keys that one map has and another lacks.
//!
//! A map that was made from another shares most of its branches with it, though perhaps in another
//! layer. The tries of both are walked in step, and a branch that both have is passed over. So the
//! search takes time only for the parts in which they differ.

use super::{BUCKET, Tries, WIDTH, key_count};
use crate::values::heap::{Heap, cost};
use crate::values::word::Word;

impl Heap {
    /// Calls `visit` with the leaf of each key of `map` that `other` lacks.
    #[inline]
    pub(super) fn visit_missing(&self, map: Word, other: Word, visit: &mut impl FnMut(Word)) {
        // Most maps that override have a single key.
        if key_count(map) != 1 {
            self.visit_missing_of_many(map, other, visit);
        } else if self.find_counterpart(other, map).is_none() {
            visit(map);
        }
    }

    fn visit_missing_of_many(&self, map: Word, other: Word, visit: &mut dyn FnMut(Word)) {
        let tries = self.tries(map);
        let other_tries = self.tries(other);
        for (index, &trie) in tries.iter().enumerate() {
            let hiding = &tries[index + 1..];
            self.visit_unshared(trie, &other_tries, &mut |leaf| {
                let is_in = |&map: &Word| self.find_counterpart(map, leaf).is_some();
                if !is_in(&other) && !hiding.iter().any(is_in) {
                    visit(leaf);
                }
            });
        }
    }

    /// Calls `visit` with the leaves of a trie, except those below a branch that one of `others`
    /// has in the same place.
    fn visit_unshared(&self, trie: Word, others: &Tries, visit: &mut dyn FnMut(Word)) {
        if key_count(trie) == 0 || others.contains(&trie) {
            return;
        }
        // For a few keys, it is quicker to look each up than to walk the other tries.
        if key_count(trie) as usize <= WIDTH || self.descriptor(trie) == BUCKET {
            return self.visit_leaves(trie, visit);
        }

        self.charge(cost::MERGED_BRANCH * others.len());
        for slot in 0..WIDTH {
            let mut children = *others;
            for other in &mut children.tries[..others.count] {
                *other = self.child_in_slot(*other, slot);
            }
            self.visit_unshared(self.child_in_slot(trie, slot), &children, visit);
        }
    }
}
