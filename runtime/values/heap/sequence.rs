//! Persistent sequences: an AVL tree of short leaves, under a few single elements.
//!
//! `X :: S` and `S ++ [X]` put one loose element on top. When there are too many of those they are
//! folded into the tree, so both cost a few words on average. Dropping elements from the front only
//! raises the count of skipped ones in the [`Word`].

use super::Heap;
use crate::limits::SEQUENCE_LENGTH;
use crate::values::fault::{Fault, FaultKind};
use crate::values::word::{Word, tag};

/// The most elements in a leaf, and the most loose ones above a tree.
const CHUNK: usize = 16;

const LEAF: u64 = 0;
const BRANCH: u64 = 1;
/// An element and then a sequence.
const FRONT: u64 = 2;
/// A sequence and then an element.
const BACK: u64 = 3;

/// A sequence as elements, a tree of which `skip` elements do not count, and more elements.
struct Opened {
    front: Vec<Word>,
    tree: Word,
    skip: usize,
    back: Vec<Word>,
}

impl Heap {
    /// `height` is that of a tree, or else how many elements are loose.
    fn piece(&mut self, kind: u64, length: usize, height: usize, fields: &[Word]) -> Word {
        self.described(
            tag::SEQUENCE,
            0,
            (length as u64) << 10 | (height as u64) << 2 | kind,
            fields,
        )
    }

    #[inline]
    fn kind(&self, sequence: Word) -> u64 {
        self.description(sequence) & 3
    }

    fn height(&self, sequence: Word) -> usize {
        (self.description(sequence) >> 2 & 0xff) as usize
    }

    /// The length of a sequence, which must not be spoiled.
    #[inline]
    pub fn sequence_length(&self, sequence: Word) -> usize {
        (self.description(sequence) >> 10) as usize - sequence.small() as usize
    }

    pub fn sequence(&mut self, elements: &[Word]) -> Word {
        match elements.len() {
            0 => Word::EMPTY_SEQUENCE,
            length @ ..=CHUNK => self.piece(LEAF, length, 0, elements),
            length => {
                let (left, right) = elements.split_at(length / 2);
                let (left, right) = (self.sequence(left), self.sequence(right));
                self.branch(left, right)
            }
        }
    }

    /// The element at an index; where there is none, the spoiled value.
    #[inline]
    pub fn element(&self, sequence: Word, index: usize) -> Word {
        let is_whole =
            sequence.0 as u32 == Word::EMPTY_SEQUENCE.0 as u32 && sequence != Word::EMPTY_SEQUENCE;
        if index == 0 && is_whole && matches!(self.kind(sequence), LEAF | FRONT) {
            return self.field(sequence, 1);
        }
        self.any_element(sequence, index)
    }

    fn any_element(&self, mut sequence: Word, mut index: usize) -> Word {
        if sequence.is_spoiled() || index >= self.sequence_length(sequence) {
            return Word::SPOILED;
        }
        loop {
            index += sequence.small() as usize;
            let kind = self.kind(sequence);
            if kind == LEAF {
                return self.field(sequence, 1 + index);
            }
            let (first, second) = (self.field(sequence, 1), self.field(sequence, 2));
            let before = if kind == FRONT {
                1
            } else {
                self.sequence_length(first)
            };
            (sequence, index) = match (kind, index < before) {
                (FRONT, true) => return first,
                (BACK, false) => return second,
                (_, true) => (first, index),
                (_, false) => (second, index - before),
            };
        }
    }

    /// All but the first element; where there is none, the spoiled value.
    #[inline]
    pub fn rest(&self, sequence: Word) -> Word {
        if sequence.is_spoiled() {
            return sequence;
        }
        match self.sequence_length(sequence) {
            0 => Word::SPOILED,
            1 => Word::EMPTY_SEQUENCE,
            _ if sequence.small() == 0 && self.kind(sequence) == FRONT => self.field(sequence, 2),
            _ => Word::new(tag::SEQUENCE, sequence.small() + 1, sequence.high()),
        }
    }

    pub fn elements(&self, sequence: Word) -> Vec<Word> {
        let Opened { front: mut all, tree, skip, back } = self.open(sequence);
        self.gather(tree, skip, &mut all);
        all.extend(back);
        all
    }

    fn gather(&self, tree: Word, skip: usize, all: &mut Vec<Word>) {
        if skip >= self.sequence_length(tree) {
        } else if self.kind(tree) == LEAF {
            all.extend(self.fields(tree).skip(1 + skip));
        } else {
            let left = self.field(tree, 1);
            self.gather(left, skip, all);
            self.gather(
                self.field(tree, 2),
                skip.saturating_sub(self.sequence_length(left)),
                all,
            );
        }
    }

    pub(super) fn prepend(&mut self, element: Word, sequence: Word) -> Result<Word, Fault> {
        let (sequence, length, loose) = self.with_room(sequence)?;
        Ok(self.piece(FRONT, length + 1, loose + 1, &[element, sequence]))
    }

    fn append(&mut self, sequence: Word, element: Word) -> Result<Word, Fault> {
        let (sequence, length, loose) = self.with_room(sequence)?;
        Ok(self.piece(BACK, length + 1, loose + 1, &[sequence, element]))
    }

    /// The same sequence, able to take a loose element; its length; and how many are loose already.
    fn with_room(&mut self, sequence: Word) -> Result<(Word, usize, usize), Fault> {
        let length = self.sequence_length(sequence);
        let loose = if self.kind(sequence) >= FRONT {
            self.height(sequence)
        } else {
            0
        };
        match loose {
            _ if length >= SEQUENCE_LENGTH => Err(FaultKind::TooLarge.alone()),
            CHUNK.. => Ok((self.tree(sequence), length, 0)),
            _ => Ok((sequence, length, loose)),
        }
    }

    pub(super) fn join_sequences(&mut self, left: Word, right: Word) -> Result<Word, Fault> {
        const FEW: usize = 4;
        match (self.sequence_length(left), self.sequence_length(right)) {
            (0, _) => Ok(right),
            (_, few @ ..=FEW) => (0..few).try_fold(left, |all, index| {
                self.append(all, self.element(right, index))
            }),
            (few @ ..=FEW, _) => (0..few).rev().try_fold(right, |all, index| {
                self.prepend(self.element(left, index), all)
            }),
            (one, other) if one + other > SEQUENCE_LENGTH => Err(FaultKind::TooLarge.alone()),
            _ => {
                let (left, right) = (self.tree(left), self.tree(right));
                Ok(self.join_trees(left, right))
            }
        }
    }

    fn open(&self, mut sequence: Word) -> Opened {
        let (mut front, mut back, mut skip) = (Vec::new(), Vec::new(), 0);
        loop {
            skip += sequence.small() as usize;
            match self.kind(sequence) {
                FRONT if skip > 0 => skip -= 1,
                FRONT => front.push(self.field(sequence, 1)),
                BACK => back.push(self.field(sequence, 2)),
                _ => break,
            }
            sequence = self.field(sequence, if self.kind(sequence) == FRONT { 2 } else { 1 });
        }
        let tree = Word::new(tag::SEQUENCE, 0, sequence.high());
        back.truncate(back.len() - skip.saturating_sub(self.sequence_length(tree)));
        back.reverse();
        Opened { front, tree, skip, back }
    }

    /// The same elements with none loose and none skipped.
    fn tree(&mut self, sequence: Word) -> Word {
        let Opened { front, tree, skip, back } = self.open(sequence);
        let (front, middle, back) = (
            self.sequence(&front),
            self.without(tree, skip),
            self.sequence(&back),
        );
        let most = self.join_trees(front, middle);
        self.join_trees(most, back)
    }

    fn without(&mut self, tree: Word, skip: usize) -> Word {
        if skip == 0 {
            tree
        } else if skip >= self.sequence_length(tree) {
            Word::EMPTY_SEQUENCE
        } else if self.kind(tree) == LEAF {
            let kept: Vec<Word> = self.fields(tree).skip(1 + skip).collect();
            self.sequence(&kept)
        } else {
            let (left, right) = self.halves(tree);
            let right = self.without(right, skip.saturating_sub(self.sequence_length(left)));
            let left = self.without(left, skip);
            self.join_trees(left, right)
        }
    }

    fn halves(&self, branch: Word) -> (Word, Word) {
        (self.field(branch, 1), self.field(branch, 2))
    }

    fn branch(&mut self, left: Word, right: Word) -> Word {
        let length = self.sequence_length(left) + self.sequence_length(right);
        self.piece(
            BRANCH,
            length,
            self.height(left).max(self.height(right)) + 1,
            &[left, right],
        )
    }

    fn join_trees(&mut self, left: Word, right: Word) -> Word {
        if left == Word::EMPTY_SEQUENCE {
            right
        } else if right == Word::EMPTY_SEQUENCE {
            left
        } else if self.height(left) > self.height(right) + 1 {
            let (outer, inner) = self.halves(left);
            let joined = self.join_trees(inner, right);
            self.rebalanced(outer, joined, false)
        } else if self.height(right) > self.height(left) + 1 {
            let (inner, outer) = self.halves(right);
            let joined = self.join_trees(left, inner);
            self.rebalanced(outer, joined, true)
        } else {
            self.branch(left, right)
        }
    }

    /// `low` and then `high`, or the mirror image, where `high` may be two levels higher.
    fn rebalanced(&mut self, low: Word, high: Word, mirrored: bool) -> Word {
        let order = |(first, second)| {
            if mirrored {
                (second, first)
            } else {
                (first, second)
            }
        };
        let branch = |heap: &mut Self, pair| {
            let (left, right) = order(pair);
            heap.branch(left, right)
        };
        if self.height(high) <= self.height(low) + 1 {
            return branch(self, (low, high));
        }
        let (near, far) = order(self.halves(high));
        let pair = if self.height(near) <= self.height(far) {
            (branch(self, (low, near)), far)
        } else {
            let (nearest, middle) = order(self.halves(near));
            (branch(self, (low, nearest)), branch(self, (middle, far)))
        };
        branch(self, pair)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_version_agrees_with_a_vector() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut heap = Heap::new([], false);
        let mut versions = vec![(Word::EMPTY_SEQUENCE, Vec::new())];
        for step in 0..6000 {
            let recent = versions.len().saturating_sub(3);
            let (word, mut model) = versions[random.usize(recent..versions.len())].clone();
            let element = Word::small_integer(step);
            let word = match random.u8(..20) {
                0..5 => {
                    (
                        model.insert(0, element),
                        heap.prepend(element, word).unwrap(),
                    )
                        .1
                }
                5..10 => (model.push(element), heap.append(word, element).unwrap()).1,
                10 if model.len() < 300 => {
                    let (other, more) = &versions[random.usize(..versions.len())];
                    (
                        model.extend(more),
                        heap.join_sequences(word, *other).unwrap(),
                    )
                        .1
                }
                _ => (0..random.usize(..4).min(model.len()))
                    .fold(word, |word, _| (model.remove(0), heap.rest(word)).1),
            };
            assert_eq!(heap.elements(word), model);
            assert_eq!(
                (0..model.len())
                    .map(|index| heap.element(word, index))
                    .collect::<Vec<_>>(),
                model
            );
            assert!(heap.element(word, model.len()).is_spoiled());
            versions.push((word, model));
        }
    }

    #[test]
    fn appending_costs_a_few_words_and_keeps_the_tree_low() {
        let mut heap = Heap::new([], false);
        let all = (0..100_000).fold(Word::EMPTY_SEQUENCE, |all, _| {
            heap.append(all, Word::TRUE).unwrap()
        });
        assert!(heap.size() < 100_000 * 10);
        let tree = heap.tree(all);
        assert!(heap.height(tree) < 20);
    }
}
