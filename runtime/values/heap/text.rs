//! Texts: flat bytes, or two texts joined, so that `++` does not copy a long one.

use super::Heap;
use crate::limits::TEXT_BYTES;
use crate::values::fault::{Fault, FaultKind};
use crate::values::word::{Word, tag};

const FLAT: u32 = 0;
const JOINED: u32 = 1;
/// Up to this many bytes, copying is cheaper than joining.
const SHORT: usize = 96;
const SIZE_BITS: u32 = 30;

fn describe(bytes: usize, characters: usize) -> u64 {
    (bytes as u64) << SIZE_BITS | characters as u64
}

fn starts_character(byte: u8) -> bool {
    byte & 0xc0 != 0x80
}

impl Heap {
    /// A text from UTF-8.
    pub fn text(&mut self, bytes: &[u8]) -> Word {
        let characters = bytes.iter().filter(|&&byte| starts_character(byte)).count();
        let size = bytes.len().div_ceil(8);
        let address = self.begin(1 + size, true);
        self.words.push(describe(bytes.len(), characters) << 4);
        let start = self.words.len();
        self.words.resize(start + size, 0);
        bytemuck::cast_slice_mut(&mut self.words[start..])[..bytes.len()].copy_from_slice(bytes);
        Word::new(tag::TEXT, FLAT, address)
    }

    #[inline]
    pub(super) fn text_bytes(&self, text: Word) -> usize {
        (self.description(text) >> SIZE_BITS) as usize
    }

    pub(super) fn text_length(&self, text: Word) -> usize {
        (self.description(text) & ((1 << SIZE_BITS) - 1)) as usize
    }

    #[inline]
    fn flat(&self, text: Word) -> &[u8] {
        &bytemuck::cast_slice(&self.words[text.high() as usize + 1..])[..self.text_bytes(text)]
    }

    /// Appends the bytes of a text.
    #[inline]
    pub(super) fn write_text(&self, text: Word, out: &mut Vec<u8>) {
        if text.small() == FLAT {
            out.extend_from_slice(self.flat(text));
        } else {
            self.write_characters(text, 0, self.text_length(text), out);
        }
    }

    /// Appends `count` characters, after the first `skip`.
    pub(super) fn write_characters(
        &self,
        text: Word,
        mut skip: usize,
        mut count: usize,
        out: &mut Vec<u8>,
    ) {
        let (mut next, mut later) = (Some(text), Vec::new());
        while let Some(text) = next.take().or_else(|| later.pop()).filter(|_| count > 0) {
            let length = self.text_length(text);
            if skip >= length {
                skip -= length;
            } else if text.small() == JOINED {
                later.push(self.field(text, 2));
                next = Some(self.field(text, 1));
            } else {
                let (bytes, taken) = (self.flat(text), count.min(length - skip));
                let offset = |characters: usize| match characters {
                    _ if bytes.len() == length => characters,
                    _ if characters == length => bytes.len(),
                    _ => (0..bytes.len())
                        .filter(|&at| starts_character(bytes[at]))
                        .nth(characters)
                        .unwrap_or(0),
                };
                out.extend_from_slice(&bytes[offset(skip)..offset(skip + taken)]);
                (skip, count) = (0, count - taken);
            }
        }
    }

    pub(super) fn with_bytes<T>(&self, text: Word, read: impl FnOnce(&[u8]) -> T) -> T {
        if text.small() == FLAT {
            return read(self.flat(text));
        }
        let mut bytes = Vec::new();
        self.write_text(text, &mut bytes);
        read(&bytes)
    }

    pub fn as_text(&self, text: Word) -> String {
        self.with_bytes(text, |bytes| String::from_utf8_lossy(bytes).into_owned())
    }

    pub(super) fn join_texts(&mut self, left: Word, right: Word) -> Result<Word, Fault> {
        let (left_bytes, right_bytes) = (self.text_bytes(left), self.text_bytes(right));
        Ok(match left_bytes + right_bytes {
            _ if left_bytes == 0 => right,
            _ if right_bytes == 0 => left,
            total @ ..=SHORT => {
                let mut bytes = [0; SHORT];
                bytes[..left_bytes].copy_from_slice(self.flat(left));
                bytes[left_bytes..total].copy_from_slice(self.flat(right));
                self.text(&bytes[..total])
            }
            total @ ..=TEXT_BYTES => {
                let description = describe(total, self.text_length(left) + self.text_length(right));
                self.described(tag::TEXT, JOINED, description, &[left, right])
            }
            _ => return Err(FaultKind::TooLarge.alone()),
        })
    }

    /// The parts, printed one after another. Long texts among them are shared, not copied.
    pub fn interpolate(&mut self, parts: &[Word]) -> Result<Word, Fault> {
        let mut done = None;
        let mut bytes = Vec::with_capacity(SHORT);
        let mut append = |heap: &mut Self, text| -> Result<Word, Fault> {
            Ok(*done.insert(done.map_or(Ok(text), |done| heap.join_texts(done, text))?))
        };
        for &part in parts {
            if part.tag() == tag::TEXT && self.text_bytes(part) > SHORT {
                let before = self.text(&bytes);
                bytes.clear();
                append(self, before)?;
                append(self, part)?;
            } else if !self.print(part, &mut bytes, TEXT_BYTES) {
                return if bytes.len() > TEXT_BYTES {
                    Err(FaultKind::TooLarge.alone())
                } else {
                    Ok(Word::SPOILED)
                };
            }
        }
        let last = self.text(&bytes);
        append(self, last)
    }
}
