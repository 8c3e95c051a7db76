//! Persistent sequences: an AVL tree of short leaves, under a few loose elements.
//!
//! ```text
//! Leaf        │ descriptor │ element   │ element    │ …
//! Branch      │ descriptor │ left tree │ right tree │
//! Prepended   │ descriptor │ element   │ sequence   │
//! Appended    │ descriptor │ sequence  │ element    │
//!               length << 10 | height << 2 | kind
//! ```
//!
//! `X :: S` and `S ++ [X]` put one loose element on top. When there are too many of those they are
//! folded into the tree, so both cost a few words on average. Dropping elements from the front only
//! raises the count of skipped ones in the [`Word`].
//!
//! The empty sequence has the descriptor 0, so it is a leaf without elements.

use super::{Heap, cost};
use crate::limits::SEQUENCE_LENGTH;
use crate::values::fault::{Fault, FaultKind};
use crate::values::word::{Word, tag};

/// The most elements in a leaf, and the most loose ones above a tree.
const CHUNK: usize = 16;
/// An operand of `++` with up to this many elements is added to the other as loose elements.
const FEW: usize = 4;

/// The most elements that a walk over a sequence takes out of it at a time.
const BATCH: usize = 256;

const HEIGHT_SHIFT: u32 = 2;
const LENGTH_SHIFT: u32 = 10;

/// The shape of a sequence's object. A *tree* consists of leaves and branches, and skips nothing.
#[derive(Clone, Copy, PartialEq)]
enum SequenceKind {
    Leaf = 0,
    Branch = 1,
    /// A loose element and then a sequence.
    Prepended = 2,
    /// A sequence and then a loose element.
    Appended = 3,
}

/// A sequence with its loose elements taken off: `front`, then `tree` without its first `skip`
/// elements, then `back`.
struct Unpacked {
    front: Vec<Word>,
    tree: Word,
    skip: usize,
    back: Vec<Word>,
}

/// A sequence that can take one more loose element.
struct Extensible {
    sequence: Word,
    length: usize,
    /// How many of its elements are loose already.
    loose: usize,
}

/// How many elements at the front of a sequence's object are not part of the sequence.
#[inline]
fn skipped(sequence: Word) -> usize {
    sequence.small() as usize
}

impl Heap {
    /// Allocates one object of a sequence. The `height` of a loose element is the number of loose
    /// elements from it down.
    fn sequence_object(
        &mut self,
        kind: SequenceKind,
        length: usize,
        height: usize,
        fields: &[Word],
    ) -> Word {
        let descriptor =
            (length as u64) << LENGTH_SHIFT | (height as u64) << HEIGHT_SHIFT | kind as u64;
        self.described_object(tag::SEQUENCE, 0, descriptor, fields)
    }

    #[inline]
    fn kind(&self, sequence: Word) -> SequenceKind {
        match self.descriptor(sequence) & 0b11 {
            0 => SequenceKind::Leaf,
            1 => SequenceKind::Branch,
            2 => SequenceKind::Prepended,
            _ => SequenceKind::Appended,
        }
    }

    pub(super) fn sequence_height(&self, sequence: Word) -> usize {
        usize::from((self.descriptor(sequence) >> HEIGHT_SHIFT) as u8)
    }

    /// The length of a sequence, which must not be spoiled.
    #[inline]
    pub fn sequence_length(&self, sequence: Word) -> usize {
        (self.descriptor(sequence) >> LENGTH_SHIFT) as usize - skipped(sequence)
    }

    /// Selects the element at an index. Where there is none, the result is spoiled.
    #[inline]
    pub fn element(&self, sequence: Word, index: usize) -> Word {
        // Patterns mostly ask for the first element, which is often the object's first field. The
        // low half tells at once that this is a sequence and that it skips nothing.
        let is_whole_object =
            sequence.low() == Word::EMPTY_SEQUENCE.low() && sequence != Word::EMPTY_SEQUENCE;
        if index == 0
            && is_whole_object
            && matches!(
                self.kind(sequence),
                SequenceKind::Leaf | SequenceKind::Prepended
            )
        {
            return self.field(sequence, 1);
        }
        self.find_element(sequence, index)
    }

    fn find_element(&self, mut sequence: Word, mut index: usize) -> Word {
        if sequence.is_spoiled() || index >= self.sequence_length(sequence) {
            return Word::SPOILED;
        }
        loop {
            index += skipped(sequence);
            let kind = self.kind(sequence);
            if kind == SequenceKind::Leaf {
                return self.field(sequence, 1 + index);
            }

            self.charge(cost::LEVEL);
            let (left, right) = self.halves(sequence);
            let left_is_element = kind == SequenceKind::Prepended;
            let left_length = if left_is_element {
                1
            } else {
                self.sequence_length(left)
            };
            if index < left_length {
                if left_is_element {
                    return left;
                }
                sequence = left;
            } else {
                if kind == SequenceKind::Appended {
                    return right;
                }
                sequence = right;
                index -= left_length;
            }
        }
    }

    /// Drops the first element. Where there is none, the result is spoiled.
    #[inline]
    pub fn rest(&self, sequence: Word) -> Word {
        if sequence.is_spoiled() {
            return sequence;
        }
        match self.sequence_length(sequence) {
            0 => Word::SPOILED,
            1 => Word::EMPTY_SEQUENCE,
            _ if skipped(sequence) == 0 && self.kind(sequence) == SequenceKind::Prepended => {
                self.field(sequence, 2)
            }
            _ => Word::new(tag::SEQUENCE, sequence.small() + 1, sequence.high()),
        }
    }

    /// All the elements of a sequence, which must not be spoiled.
    pub fn elements(&self, sequence: Word) -> Vec<Word> {
        self.first_elements(sequence, self.sequence_length(sequence))
    }

    /// Splits a sequence into its first few elements and the sequence of the others, if there are
    /// any. A walk goes by these batches, because a few shared objects can hold millions of
    /// elements. Where it splits depends only on the length.
    pub(crate) fn split_batch(&self, sequence: Word) -> (Vec<Word>, Option<Word>) {
        if self.sequence_length(sequence) <= BATCH {
            return (self.elements(sequence), None);
        }
        let rest = Word::new(
            tag::SEQUENCE,
            sequence.small() + BATCH as u32,
            sequence.high(),
        );
        (self.first_elements(sequence, BATCH), Some(rest))
    }

    /// The first `count` elements of a sequence that has at least that many.
    fn first_elements(&self, sequence: Word, count: usize) -> Vec<Word> {
        self.charge(cost::PARTS + count);
        let Unpacked { front: mut elements, tree, skip, back } = self.unpack(sequence);
        elements.reserve_exact(count.saturating_sub(elements.len()));
        self.push_tree_elements(tree, skip, count, &mut elements);
        elements.extend(back);
        elements.truncate(count);
        elements
    }

    /// Computes `element :: sequence`.
    pub(super) fn prepend(&mut self, element: Word, sequence: Word) -> Result<Word, Fault> {
        let Extensible { sequence, length, loose } = self.make_extensible(sequence)?;
        let fields = [element, sequence];
        Ok(self.sequence_object(SequenceKind::Prepended, length + 1, loose + 1, &fields))
    }

    /// Computes `sequence ++ [element]`.
    fn append(&mut self, sequence: Word, element: Word) -> Result<Word, Fault> {
        let Extensible { sequence, length, loose } = self.make_extensible(sequence)?;
        let fields = [sequence, element];
        Ok(self.sequence_object(SequenceKind::Appended, length + 1, loose + 1, &fields))
    }

    /// Checks the limit on length, and folds the loose elements into the tree if there are many.
    fn make_extensible(&mut self, sequence: Word) -> Result<Extensible, Fault> {
        let length = self.sequence_length(sequence);
        if length >= SEQUENCE_LENGTH {
            return Err(FaultKind::TooLarge.without_values());
        }
        let loose = match self.kind(sequence) {
            SequenceKind::Leaf | SequenceKind::Branch => 0,
            SequenceKind::Prepended | SequenceKind::Appended => self.sequence_height(sequence),
        };
        if loose >= CHUNK {
            return Ok(Extensible { sequence: self.fold_into_tree(sequence), length, loose: 0 });
        }
        Ok(Extensible { sequence, length, loose })
    }

    /// Computes `left ++ right`.
    pub(super) fn join_sequences(&mut self, left: Word, right: Word) -> Result<Word, Fault> {
        let left_length = self.sequence_length(left);
        let right_length = self.sequence_length(right);

        if left_length == 0 {
            Ok(right)
        } else if right_length <= FEW {
            let mut joined = left;
            for index in 0..right_length {
                joined = self.append(joined, self.element(right, index))?;
            }
            Ok(joined)
        } else if left_length <= FEW {
            let mut joined = right;
            for index in (0..left_length).rev() {
                joined = self.prepend(self.element(left, index), joined)?;
            }
            Ok(joined)
        } else if left_length + right_length <= SEQUENCE_LENGTH {
            let left = self.fold_into_tree(left);
            let right = self.fold_into_tree(right);
            Ok(self.join_trees(left, right))
        } else {
            Err(FaultKind::TooLarge.without_values())
        }
    }

    fn unpack(&self, mut sequence: Word) -> Unpacked {
        let mut front = Vec::new();
        let mut back = Vec::new();
        let mut skip = 0;
        loop {
            skip += skipped(sequence);
            match self.kind(sequence) {
                SequenceKind::Leaf | SequenceKind::Branch => break,
                SequenceKind::Prepended => {
                    let (element, rest) = self.halves(sequence);
                    if skip > 0 {
                        skip -= 1;
                    } else {
                        front.push(element);
                    }
                    sequence = rest;
                }
                SequenceKind::Appended => {
                    let (rest, element) = self.halves(sequence);
                    back.push(element);
                    sequence = rest;
                }
            }
        }

        let tree = Word::new(tag::SEQUENCE, 0, sequence.high());
        // Skipping may go past the tree, into the appended elements. Those were met last first.
        let skipped_at_back = skip.saturating_sub(self.sequence_length(tree));
        back.truncate(back.len() - skipped_at_back);
        back.reverse();
        Unpacked { front, tree, skip, back }
    }

    /// Makes a tree with the elements of a sequence.
    fn fold_into_tree(&mut self, sequence: Word) -> Word {
        self.charge(cost::PARTS + 2 * cost::TREE_JOIN);
        let Unpacked { front, tree, skip, back } = self.unpack(sequence);
        let front = self.sequence(&front);
        let middle = self.drop_from_tree(tree, skip);
        let back = self.sequence(&back);
        let front_and_middle = self.join_trees(front, middle);
        self.join_trees(front_and_middle, back)
    }
}

/// Trees of elements.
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
                self.sequence_branch(left, right)
            }
        }
    }

    pub(super) fn sequence_branch(&mut self, left: Word, right: Word) -> Word {
        let length = self.sequence_length(left) + self.sequence_length(right);
        let height = self.sequence_height(left).max(self.sequence_height(right)) + 1;
        self.sequence_object(SequenceKind::Branch, length, height, &[left, right])
    }

    /// Pushes the elements of a tree that follow the first `skip`, until `out` has `count`.
    fn push_tree_elements(&self, tree: Word, skip: usize, count: usize, out: &mut Vec<Word>) {
        if out.len() >= count || skip >= self.sequence_length(tree) {
            return;
        }
        if self.kind(tree) == SequenceKind::Leaf {
            out.extend(self.fields(tree).skip(1 + skip).take(count - out.len()));
        } else {
            let (left, right) = self.halves(tree);
            let right_skip = skip.saturating_sub(self.sequence_length(left));
            self.push_tree_elements(left, skip, count, out);
            self.push_tree_elements(right, right_skip, count, out);
        }
    }

    /// Makes a tree with all elements of another but the first `count`.
    fn drop_from_tree(&mut self, tree: Word, count: usize) -> Word {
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
            let recent = versions.len().saturating_sub(3)..versions.len();
            let (mut sequence, mut model) = versions[random.usize(recent)].clone();
            let element = Word::small_integer(step);
            match random.u8(..20) {
                0..5 => {
                    model.insert(0, element);
                    sequence = heap.prepend(element, sequence).unwrap();
                }
                5..10 => {
                    model.push(element);
                    sequence = heap.append(sequence, element).unwrap();
                }
                10 if model.len() < 300 => {
                    let (other, other_model) = &versions[random.usize(..versions.len())];
                    model.extend(other_model);
                    sequence = heap.join_sequences(sequence, *other).unwrap();
                }
                _ => {
                    for _ in 0..random.usize(..4).min(model.len()) {
                        model.remove(0);
                        sequence = heap.rest(sequence);
                    }
                }
            }

            assert_eq!(heap.elements(sequence), model);
            let (batch, rest) = heap.split_batch(sequence);
            let rest = rest.map_or(Vec::new(), |rest| heap.elements(rest));
            assert_eq!([batch, rest].concat(), model);
            for (index, &element) in model.iter().enumerate() {
                assert_eq!(heap.element(sequence, index), element);
            }
            assert!(heap.element(sequence, model.len()).is_spoiled());
            versions.push((sequence, model));
        }
    }

    #[test]
    fn appending_costs_a_few_words_and_keeps_the_tree_low() {
        let mut heap = Heap::new([], false);
        let mut sequence = Word::EMPTY_SEQUENCE;
        for _ in 0..100_000 {
            sequence = heap.append(sequence, Word::TRUE).unwrap();
        }
        assert!(heap.size() < 100_000 * 10);

        let tree = heap.fold_into_tree(sequence);
        assert!(heap.sequence_height(tree) < 20);
    }
}
