//! Texts, which are ropes, so that `++` does not copy a long one.
//!
//! ```text
//! FLAT     │ descriptor │ UTF-8, padded to whole words … │
//! JOINED   │ descriptor │ left text │ right text │
//!            bytes << 30 | characters
//! ```
//!
//! The small part of a text's word tells which of the two it is. A rope is not balanced, so a walk
//! over one keeps its own stack.

use super::{Heap, Payload};
use crate::limits::TEXT_BYTES;
use crate::values::fault::{Fault, FaultKind};
use crate::values::word::{Word, tag};

const FLAT: u32 = 0;
const JOINED: u32 = 1;
/// Up to this many bytes, copying is cheaper than joining. So a text of this size is always flat.
const MAX_COPIED: usize = 96;
/// The width of each of the two counts in a descriptor.
const COUNT_BITS: u32 = 30;

impl Heap {
    /// Makes a text from UTF-8.
    pub fn text(&mut self, bytes: &[u8]) -> Word {
        let characters = bytes.iter().filter(|&&byte| starts_character(byte)).count();
        let size = bytes.len().div_ceil(size_of::<u64>());
        let address = self.push_header(1 + size, Payload::Raw);
        self.push_descriptor(text_descriptor(bytes.len(), characters));

        let start = self.words.len();
        self.words.resize(start + size, 0);
        bytemuck::cast_slice_mut(&mut self.words[start..])[..bytes.len()].copy_from_slice(bytes);
        Word::new(tag::TEXT, FLAT, address)
    }

    pub fn as_text(&self, text: Word) -> String {
        self.with_bytes(text, |bytes| String::from_utf8_lossy(bytes).into_owned())
    }

    /// The size of a text in bytes.
    #[inline]
    pub(super) fn text_size(&self, text: Word) -> usize {
        (self.descriptor(text) >> COUNT_BITS) as usize
    }

    /// The length of a text in characters.
    pub(super) fn text_length(&self, text: Word) -> usize {
        (self.descriptor(text) & ((1 << COUNT_BITS) - 1)) as usize
    }

    /// The bytes of a text that is flat.
    #[inline]
    fn flat_bytes(&self, text: Word) -> &[u8] {
        let after_descriptor = &self.words[text.high() as usize + 1..];
        &bytemuck::cast_slice(after_descriptor)[..self.text_size(text)]
    }

    /// Calls `read` with the bytes of a text. They are copied only if it is joined.
    pub(super) fn with_bytes<T>(&self, text: Word, read: impl FnOnce(&[u8]) -> T) -> T {
        if text.small() == FLAT {
            return read(self.flat_bytes(text));
        }
        let mut bytes = Vec::new();
        self.write_text(text, &mut bytes);
        read(&bytes)
    }

    /// Appends the bytes of a text.
    #[inline]
    pub(super) fn write_text(&self, text: Word, out: &mut Vec<u8>) {
        if text.small() == FLAT {
            out.extend_from_slice(self.flat_bytes(text));
        } else {
            self.write_characters(text, 0, self.text_length(text), out);
        }
    }

    /// Appends the `count` characters of a text that follow the first `skip`.
    pub(super) fn write_characters(
        &self,
        text: Word,
        mut skip: usize,
        mut count: usize,
        out: &mut Vec<u8>,
    ) {
        // The top of the stack is kept apart, so that a flat text needs no allocation.
        let mut next = Some(text);
        let mut pending = Vec::new();
        while count > 0
            && let Some(part) = next.take().or_else(|| pending.pop())
        {
            let length = self.text_length(part);
            if skip >= length {
                skip -= length;
            } else if part.small() == JOINED {
                pending.push(self.field(part, 2));
                next = Some(self.field(part, 1));
            } else {
                let bytes = self.flat_bytes(part);
                let taken = count.min(length - skip);
                let start = byte_offset(bytes, length, skip);
                let end = byte_offset(bytes, length, skip + taken);
                out.extend_from_slice(&bytes[start..end]);
                skip = 0;
                count -= taken;
            }
        }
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
            Ok(self.text(&bytes[..size]))
        } else if size <= TEXT_BYTES {
            let length = self.text_length(left) + self.text_length(right);
            let descriptor = text_descriptor(size, length);
            Ok(self.described_object(tag::TEXT, JOINED, descriptor, &[left, right]))
        } else {
            Err(FaultKind::TooLarge.without_values())
        }
    }

    /// Makes the text of the parts, printed one after another. Long texts among them are shared,
    /// not copied.
    pub fn interpolate(&mut self, parts: &[Word]) -> Result<Word, Fault> {
        // `prefix` is the result up to the last long text, and `printed` is what follows that.
        let mut prefix = None;
        let mut printed = Vec::with_capacity(MAX_COPIED);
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

fn text_descriptor(bytes: usize, characters: usize) -> u64 {
    (bytes as u64) << COUNT_BITS | characters as u64
}

/// Whether a byte of UTF-8 is not a continuation byte.
fn starts_character(byte: u8) -> bool {
    byte & 0b1100_0000 != 0b1000_0000
}

/// The offset of the character at `index` in `bytes`, which are `length` characters of UTF-8.
#[inline]
fn byte_offset(bytes: &[u8], length: usize, index: usize) -> usize {
    let is_ascii = bytes.len() == length;
    if is_ascii {
        index
    } else if index == length {
        bytes.len()
    } else {
        let mut starts = (0..bytes.len()).filter(|&offset| starts_character(bytes[offset]));
        starts.nth(index).unwrap_or(0)
    }
}
