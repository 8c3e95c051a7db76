//! The AVL trees that sequences and texts are made of.
//!
//! ```text
//! branch   │ descriptor │ left tree │ right tree │
//! ```
//!
//! The elements or characters are in the leaves, and the heights of a branch's halves differ by at
//! most one. So a tree is low, and functions on trees may recurse.

use super::Heap;
use super::text::text_height;
use crate::values::word::{Word, tag};

impl Heap {
    /// The two fields after the descriptor of an object that is not a leaf.
    #[inline]
    pub(super) fn halves(&self, object: Word) -> (Word, Word) {
        (self.field(object, 1), self.field(object, 2))
    }

    fn height(&self, tree: Word) -> usize {
        if tree.tag() == tag::TEXT {
            text_height(tree)
        } else {
            self.sequence_height(tree)
        }
    }

    fn branch(&mut self, left: Word, right: Word) -> Word {
        if left.tag() == tag::TEXT {
            self.text_branch(left, right)
        } else {
            self.sequence_branch(left, right)
        }
    }

    /// Concatenates one or more trees. Low ones are joined with each other first, because a join
    /// costs the difference of the heights.
    pub(super) fn join_all_trees(&mut self, trees: &[Word]) -> Word {
        if let [tree] = *trees {
            return tree;
        }
        let weight = |tree: &Word| 1_u64 << self.height(*tree);
        let half = trees.iter().map(weight).sum::<u64>() / 2;
        let mut left_count = 1;
        let mut left_weight = weight(&trees[0]);
        while left_weight < half && left_count + 1 < trees.len() {
            left_weight += weight(&trees[left_count]);
            left_count += 1;
        }

        let left = self.join_all_trees(&trees[..left_count]);
        let right = self.join_all_trees(&trees[left_count..]);
        self.join_trees(left, right)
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
