//! Texts, which are ropes, so that neither `++` nor `slice` copies a long one.
//!
//! ```text
//! flat     │ descriptor │ UTF-8, padded to whole words … │
//! joined   │ descriptor │ left text │ right text │
//!            bytes << 30 | characters
//! ```
//!
//! A *tree* is an AVL tree whose leaves are short flat texts. `++` does not restore the balance at
//! once, but makes a *loose* join above its operands. When a text has too many of those they are
//! folded into one tree. So `++` costs a few words on average, any character is found in
//! logarithmic time, and the functions here may recurse.
//!
//! The small part of a text's word is the height of a tree, which is 0 for a flat text, or else
//! `LOOSE` times the number of its loose joins.

use std::cmp::Ordering;
use std::ops::Range;

use super::{Heap, Payload, cost};
use crate::diagnostics::utf8::{count_characters, offset_of_character, starts_character};
use crate::limits::TEXT_BYTES;
use crate::values::fault::{Fault, FaultKind};
use crate::values::word::{Word, tag};

const FLAT: u32 = 0;
/// The unit in which a word counts loose joins. It lies above the height of any tree.
const LOOSE: u32 = 1 << 8;
/// The most loose joins in a text.
const MAX_LOOSE: u32 = 32;
/// The most bytes in a flat text.
const MAX_FLAT: usize = 512;
/// Up to this many bytes, copying is cheaper than joining. So a value of this size is always flat.
const MAX_COPIED: usize = 96;
/// The width of each of the two counts in a descriptor.
const COUNT_BITS: u32 = 30;

/// Making texts.
impl Heap {
    /// Makes a text from UTF-8.
    pub fn text(&mut self, bytes: &[u8]) -> Word {
        if bytes.len() > MAX_FLAT {
            return self.long_text(bytes);
        }
        let size = bytes.len().div_ceil(size_of::<u64>());
        let address = self.push_header(1 + size, Payload::Raw);
        self.push_descriptor(text_descriptor(bytes.len(), count_characters(bytes)));

        let start = self.words.len();
        self.words.resize(start + size, 0);
        bytemuck::cast_slice_mut(&mut self.words[start..])[..bytes.len()].copy_from_slice(bytes);
        Word::new(tag::TEXT, FLAT, address)
    }

    /// The words of a flat text of so many bytes, with its header. A joined one has more.
    pub(crate) fn least_text_words(bytes: usize) -> usize {
        2 + bytes.div_ceil(size_of::<u64>())
    }

    #[cold]
    fn long_text(&mut self, bytes: &[u8]) -> Word {
        let mut middle = bytes.len() / 2;
        while !starts_character(bytes[middle]) {
            middle -= 1;
        }
        let left = self.text(&bytes[..middle]);
        let right = self.text(&bytes[middle..]);
        self.join_trees(left, right)
    }

    /// Computes `left ++ right`.
    pub(super) fn join_texts(&mut self, left: Word, right: Word) -> Result<Word, Fault> {
        let left_size = self.text_size(left);
        let right_size = self.text_size(right);
        let size = left_size + right_size;

        if left_size == 0 {
            Ok(right)
        } else if right_size == 0 {
            Ok(left)
        } else if size <= MAX_COPIED {
            let mut bytes = [0; MAX_COPIED];
            bytes[..left_size].copy_from_slice(self.flat_bytes(left));
            bytes[left_size..size].copy_from_slice(self.flat_bytes(right));
            self.charge(cost::SHORT_TEXT);
            Ok(self.text(&bytes[..size]))
        } else if size <= TEXT_BYTES {
            Ok(self.join_loosely(left, right))
        } else {
            Err(FaultKind::TooLarge.without_values())
        }
    }

    fn join_loosely(&mut self, left: Word, right: Word) -> Word {
        let loose = left.small() / LOOSE + right.small() / LOOSE + 1;
        if loose == 1 && text_height(left).abs_diff(text_height(right)) <= 1 {
            return self.text_branch(left, right);
        }
        let joined = self.joined_text(left, right, loose * LOOSE);
        if loose <= MAX_LOOSE {
            joined
        } else {
            self.tree_of_characters(joined, 0..self.text_length(joined))
        }
    }

    /// Makes the tree of two trees whose heights differ by at most one.
    pub(super) fn text_branch(&mut self, left: Word, right: Word) -> Word {
        self.joined_text(left, right, left.small().max(right.small()) + 1)
    }

    fn joined_text(&mut self, left: Word, right: Word, shape: u32) -> Word {
        // Neither count can carry into the other.
        let descriptor = self.descriptor(left) + self.descriptor(right);
        self.described_object(tag::TEXT, shape, descriptor, &[left, right])
    }

    /// Makes the text of a range of characters, which must lie in `text`.
    pub(super) fn subtext(&mut self, text: Word, range: Range<usize>) -> Word {
        if range.len() > MAX_COPIED {
            return self.tree_of_characters(text, range);
        }
        let mut bytes = [0; char::MAX_LEN_UTF8 * MAX_COPIED];
        let mut size = 0;
        self.visit_bytes(text, range, &mut |piece| {
            bytes[size..size + piece.len()].copy_from_slice(piece);
            size += piece.len();
        });
        self.charge(cost::SHORT_TEXT);
        self.text(&bytes[..size])
    }

    /// Makes a tree of a range of characters that is not empty. It shares the trees of `text` that
    /// lie wholly in the range.
    fn tree_of_characters(&mut self, text: Word, range: Range<usize>) -> Word {
        let mut trees = Vec::with_capacity(2 * MAX_LOOSE as usize);
        self.push_trees(text, range, &mut trees);
        self.charge(cost::TREE_JOIN * trees.len());
        self.join_all_trees(&trees)
    }

    fn push_trees(&mut self, text: Word, range: Range<usize>, trees: &mut Vec<Word>) {
        if range.is_empty() {
            return;
        }
        if text.small() < LOOSE && range.len() == self.text_length(text) {
            trees.push(text);
        } else if text.small() == FLAT {
            let bytes = self.bytes_of_characters(text, range).to_vec();
            trees.push(self.text(&bytes));
        } else {
            for (half, range) in self.split_range(text, range) {
                self.push_trees(half, range, trees);
            }
        }
    }

    /// Makes the text of the parts, printed one after another. Long texts among them are shared,
    /// not copied.
    pub fn interpolate(&mut self, parts: &[Word]) -> Result<Word, Fault> {
        // `prefix` is the result up to the last long text, and `printed` is what follows that.
        let mut prefix = None;
        let mut printed = Vec::with_capacity(MAX_COPIED);
        self.charge(cost::SHORT_TEXT + cost::PRINTED_PART * parts.len());
        for &part in parts {
            if part.tag() == tag::TEXT && self.text_size(part) > MAX_COPIED {
                let before = self.append_bytes(prefix, &printed)?;
                printed.clear();
                prefix = Some(self.join_texts(before, part)?);
            } else if !self.print(part, &mut printed, TEXT_BYTES) {
                if printed.len() > TEXT_BYTES {
                    return Err(FaultKind::TooLarge.without_values());
                }
                return Ok(Word::SPOILED);
            }
        }
        self.append_bytes(prefix, &printed)
    }

    /// Makes the text that consists of `prefix`, if there is one, and then `bytes`.
    #[inline]
    fn append_bytes(&mut self, prefix: Option<Word>, bytes: &[u8]) -> Result<Word, Fault> {
        let text = self.text(bytes);
        match prefix {
            Some(prefix) => self.join_texts(prefix, text),
            None => Ok(text),
        }
    }
}

/// Reading texts.
impl Heap {
    pub fn as_text(&self, text: Word) -> String {
        let mut bytes = Vec::with_capacity(self.text_size(text));
        self.write_text(text, &mut bytes, usize::MAX);
        String::from_utf8(bytes).expect("a text is cut only between characters")
    }

    /// The size of a text in bytes.
    #[inline]
    pub(super) fn text_size(&self, text: Word) -> usize {
        (self.descriptor(text) >> COUNT_BITS) as usize
    }

    /// The length of a text in characters.
    #[inline]
    pub(super) fn text_length(&self, text: Word) -> usize {
        (self.descriptor(text) & ((1 << COUNT_BITS) - 1)) as usize
    }

    /// The bytes of a text that is flat.
    #[inline]
    fn flat_bytes(&self, text: Word) -> &[u8] {
        let after_descriptor = &self.words[text.high() as usize + 1..];
        &bytemuck::cast_slice(after_descriptor)[..self.text_size(text)]
    }

    /// The bytes of a range of characters in a text that is flat.
    #[inline]
    fn bytes_of_characters(&self, text: Word, range: Range<usize>) -> &[u8] {
        let bytes = self.flat_bytes(text);
        let length = self.text_length(text);
        let is_ascii = bytes.len() == length;
        if is_ascii {
            return &bytes[range];
        }
        if range.len() == length {
            return bytes;
        }
        self.charge(cost::SHORT_TEXT);
        let rest = &bytes[offset_of_character(bytes, range.start)..];
        &rest[..offset_of_character(rest, range.len())]
    }

    /// Calls `read` with the bytes of a text. They are copied only if it is joined.
    pub(super) fn with_bytes<T>(&self, text: Word, read: impl FnOnce(&[u8]) -> T) -> T {
        self.charge(self.text_size(text) / cost::BYTES_PER_STEP);
        if text.small() == FLAT {
            read(self.flat_bytes(text))
        } else {
            read(self.as_text(text).as_bytes())
        }
    }

    /// Appends the bytes of a text. It may leave out some if `out` grows longer than `limit`.
    #[inline]
    pub(super) fn write_text(&self, text: Word, out: &mut Vec<u8>, limit: usize) {
        if text.small() == FLAT {
            out.extend_from_slice(self.flat_bytes(text));
        } else {
            let enough = limit.saturating_sub(out.len()).saturating_add(1);
            let range = 0..self.text_length(text).min(enough);
            self.visit_bytes(text, range, &mut |piece| out.extend_from_slice(piece));
        }
    }

    /// Calls `visit` with the bytes of a range of characters, one piece after another.
    fn visit_bytes(&self, text: Word, range: Range<usize>, visit: &mut impl FnMut(&[u8])) {
        if text.small() == FLAT {
            let bytes = self.bytes_of_characters(text, range);
            self.charge(bytes.len() / cost::BYTES_PER_STEP);
            return visit(bytes);
        }
        self.charge(cost::ROPE_NODE);
        for (half, range) in self.split_range(text, range) {
            if !range.is_empty() {
                self.visit_bytes(half, range, visit);
            }
        }
    }

    /// The halves of a joined text, each with its part of a range of characters.
    #[inline]
    fn split_range(&self, text: Word, range: Range<usize>) -> [(Word, Range<usize>); 2] {
        let (left, right) = self.halves(text);
        let middle = self.text_length(left);
        let in_left = range.start.min(middle)..range.end.min(middle);
        let in_right = range.start.saturating_sub(middle)..range.end.saturating_sub(middle);
        [(left, in_left), (right, in_right)]
    }

    /// Orders two texts by their characters, and reads no further than the first difference.
    pub(super) fn order_texts(&self, left: Word, right: Word) -> Ordering {
        if left.small() == FLAT && right.small() == FLAT {
            return self.order_bytes(self.flat_bytes(left), self.flat_bytes(right));
        }
        let mut left = TextReader { unread: &[], pending: vec![left] };
        let mut right = TextReader { unread: &[], pending: vec![right] };
        loop {
            left.refill(self);
            right.refill(self);
            let size = left.unread.len().min(right.unread.len());
            if size == 0 {
                return left.unread.len().cmp(&right.unread.len());
            }
            self.charge(2 * cost::ROPE_NODE);
            let ordering = self.order_bytes(left.take(size), right.take(size));
            if ordering.is_ne() {
                return ordering;
            }
        }
    }
}

/// Reads a text from its start.
struct TextReader<'h> {
    /// The rest of the flat text that is being read.
    unread: &'h [u8],
    /// The texts that follow it, last first.
    pending: Vec<Word>,
}

impl<'h> TextReader<'h> {
    /// Makes sure that there are unread bytes, unless the text has ended.
    fn refill(&mut self, heap: &'h Heap) {
        while self.unread.is_empty()
            && let Some(text) = self.pending.pop()
        {
            if text.small() == FLAT {
                self.unread = heap.flat_bytes(text);
            } else {
                let (left, right) = heap.halves(text);
                self.pending.extend([right, left]);
            }
        }
    }

    fn take(&mut self, size: usize) -> &'h [u8] {
        let (taken, rest) = self.unread.split_at(size);
        self.unread = rest;
        taken
    }
}

/// The height of a text that is a tree.
pub(super) fn text_height(tree: Word) -> usize {
    tree.small() as usize
}

fn text_descriptor(bytes: usize, characters: usize) -> u64 {
    (bytes as u64) << COUNT_BITS | characters as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The number of joins on the longest way down a text. It checks the balance of its trees.
    fn depth(heap: &Heap, text: Word) -> usize {
        if text.small() == FLAT {
            assert!(heap.text_size(text) <= MAX_FLAT);
            return 0;
        }
        let (left, right) = heap.halves(text);
        let (left, right) = (depth(heap, left), depth(heap, right));
        if text.small() < LOOSE {
            assert!(left.abs_diff(right) <= 1);
            assert_eq!(text_height(text), left.max(right) + 1);
        }
        left.max(right) + 1
    }

    #[test]
    fn every_version_agrees_with_a_string() {
        let mut random = fastrand::Rng::with_seed(4);
        let mut heap = Heap::new([], false);
        let mut versions = vec![(heap.text(b""), String::new())];

        for _ in 0..6000 {
            let (old, old_model) = versions[versions.len() - 1].clone();
            let (other, other_model) = if random.u8(..30) == 0 && old_model.len() < 5000 {
                versions[random.usize(..versions.len())].clone()
            } else {
                let length = if random.u8(..50) == 0 { 700 } else { 3 };
                let letters = &['a', 'b', 'é', '€', '😀'][..random.usize(1..=5)];
                let model: String = (0..length)
                    .map(|_| letters[random.usize(..letters.len())])
                    .collect();
                (heap.text(model.as_bytes()), model)
            };

            let (text, model) = match random.u8(..100) {
                0..2 => {
                    let to = random.usize(..=heap.text_length(old));
                    let from = random.usize(..=to) / 4;
                    let model = old_model.chars().take(to).skip(from).collect();
                    (heap.subtext(old, from..to), model)
                }
                2..40 => (
                    heap.join_texts(other, old).unwrap(),
                    other_model + &old_model,
                ),
                _ => (
                    heap.join_texts(old, other).unwrap(),
                    old_model.clone() + &other_model,
                ),
            };

            assert_eq!(heap.as_text(text), model);
            assert_eq!(heap.text_length(text), model.chars().count());
            assert_eq!(heap.order_texts(text, old), model.cmp(&old_model));
            let copy = heap.text(model.as_bytes());
            assert!(heap.order_texts(text, copy).is_eq());
            assert!(depth(&heap, text) < MAX_LOOSE as usize + 20);
            versions.push((text, model));
        }
    }

    #[test]
    fn a_slice_costs_little_however_the_text_was_made() {
        let mut heap = Heap::new([], false);
        let whole = heap.text("é".repeat(100_000).as_bytes());
        let letter = heap.text("é".as_bytes());
        let mut joined = letter;
        for _ in 1..100_000 {
            joined = heap.join_texts(joined, letter).unwrap();
        }

        for text in [whole, joined] {
            for range in [0..1, 99_999..100_000, 1..100_000, 333..77_777] {
                let before = heap.steps() + heap.size() as u64;
                let slice = heap.subtext(text, range.clone());
                let cost = heap.steps() + heap.size() as u64 - before;
                assert!(cost < 1000, "{range:?} costs {cost}");
                assert_eq!(heap.text_length(slice), range.len());
            }
        }
    }

    #[test]
    fn appending_costs_a_few_words() {
        let mut heap = Heap::new([], false);
        let letter = heap.text(b"x");
        let mut text = letter;
        for _ in 0..100_000 {
            text = heap.join_texts(text, letter).unwrap();
        }
        assert!(heap.size() < 100_000 * 12, "{}", heap.size());
    }
}
