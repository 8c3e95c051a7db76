//! The AVL trees that sequences are made of.
//!
//! The elements are in the leaves, and the heights of a branch's halves differ by at most one. So a
//! tree is low, and the functions here may recurse.

use super::{CHUNK, SequenceKind};
use crate::values::heap::Heap;
use crate::values::word::Word;

impl Heap {
    /// Makes a sequence of the elements, as a tree.
    pub fn sequence(&mut self, elements: &[Word]) -> Word {
        match elements.len() {
            0 => Word::EMPTY_SEQUENCE,
            length @ ..=CHUNK => self.sequence_object(SequenceKind::Leaf, length, 0, elements),
            length => {
                let (left, right) = elements.split_at(length / 2);
                let left = self.sequence(left);
                let right = self.sequence(right);
                self.branch(left, right)
            }
        }
    }

    fn branch(&mut self, left: Word, right: Word) -> Word {
        let length = self.sequence_length(left) + self.sequence_length(right);
        let height = self.height(left).max(self.height(right)) + 1;
        self.sequence_object(SequenceKind::Branch, length, height, &[left, right])
    }

    /// Pushes all elements of a tree but the first `skip`.
    pub(super) fn push_tree_elements(&self, tree: Word, skip: usize, out: &mut Vec<Word>) {
        if skip >= self.sequence_length(tree) {
            return;
        }
        if self.kind(tree) == SequenceKind::Leaf {
            out.extend(self.fields(tree).skip(1 + skip));
        } else {
            let (left, right) = self.halves(tree);
            self.push_tree_elements(left, skip, out);
            self.push_tree_elements(right, skip.saturating_sub(self.sequence_length(left)), out);
        }
    }

    /// Makes a tree with all elements of another but the first `count`.
    pub(super) fn drop_from_tree(&mut self, tree: Word, count: usize) -> Word {
        if count == 0 {
            tree
        } else if count >= self.sequence_length(tree) {
            Word::EMPTY_SEQUENCE
        } else if self.kind(tree) == SequenceKind::Leaf {
            let kept: Vec<Word> = self.fields(tree).skip(1 + count).collect();
            self.sequence(&kept)
        } else {
            let (left, right) = self.halves(tree);
            let right_count = count.saturating_sub(self.sequence_length(left));
            let right = self.drop_from_tree(right, right_count);
            let left = self.drop_from_tree(left, count);
            self.join_trees(left, right)
        }
    }

    /// Concatenates two trees. It goes down the near edge of the higher one until the heights
    /// match, and restores the balance on the way back.
    pub(super) fn join_trees(&mut self, left: Word, right: Word) -> Word {
        if left == Word::EMPTY_SEQUENCE {
            right
        } else if right == Word::EMPTY_SEQUENCE {
            left
        } else if self.is_too_high(left, right) {
            let (outer, inner) = self.halves(left);
            let joined = self.join_trees(inner, right);
            self.branch_rotating_left(outer, joined)
        } else if self.is_too_high(right, left) {
            let (inner, outer) = self.halves(right);
            let joined = self.join_trees(left, inner);
            self.branch_rotating_right(joined, outer)
        } else {
            self.branch(left, right)
        }
    }

    /// Whether a tree is too high to be in one branch with `sibling`.
    fn is_too_high(&self, tree: Word, sibling: Word) -> bool {
        self.height(tree) > self.height(sibling) + 1
    }

    /// Makes a balanced tree of two, of which the right one may be two levels higher.
    ///
    /// ```text
    /// single rotation   left (inner outer)   ─▶  (left inner) outer
    /// double rotation   left ((a b) outer)   ─▶  (left a) (b outer)
    /// ```
    fn branch_rotating_left(&mut self, left: Word, right: Word) -> Word {
        if !self.is_too_high(right, left) {
            return self.branch(left, right);
        }
        let (inner, outer) = self.halves(right);
        if self.height(inner) <= self.height(outer) {
            let left = self.branch(left, inner);
            return self.branch(left, outer);
        }
        let (a, b) = self.halves(inner);
        self.branch_of_pairs([left, a], [b, outer])
    }

    /// Makes a balanced tree of two, of which the left one may be two levels higher. This is the
    /// mirror image of [`Heap::branch_rotating_left`].
    fn branch_rotating_right(&mut self, left: Word, right: Word) -> Word {
        if !self.is_too_high(left, right) {
            return self.branch(left, right);
        }
        let (outer, inner) = self.halves(left);
        if self.height(inner) <= self.height(outer) {
            let right = self.branch(inner, right);
            return self.branch(outer, right);
        }
        let (a, b) = self.halves(inner);
        self.branch_of_pairs([outer, a], [b, right])
    }

    /// Makes the tree `(a b) (c d)`.
    fn branch_of_pairs(&mut self, [a, b]: [Word; 2], [c, d]: [Word; 2]) -> Word {
        let left = self.branch(a, b);
        let right = self.branch(c, d);
        self.branch(left, right)
    }
}
