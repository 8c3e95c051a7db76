//! Short texts that are copied with one instruction, which is faster than a call of `memcpy`.
//!
//! A copy always writes 16 bytes, whatever the length of the text. The bytes past the text's end
//! are then cut off, or overwritten by the next copy.

use serde::{Deserialize, Serialize};

/// The size of a [`ShortText`] in bytes.
const SIZE: usize = 16;
/// The position of the byte that holds the length.
const LENGTH_SHIFT: u32 = 120;

/// A text of up to 15 bytes, or a placeholder for a longer one.
///
/// ```text
/// byte   0   1   2   3        14   15
///      │ a │ d │ d │  (unused)   │ 3 │
/// ```
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct ShortText(u128);

impl ShortText {
    /// The placeholder for any text that is too long.
    const TOO_LONG: Self = Self(u128::MAX);

    #[inline(always)]
    pub fn new(text: &[u8]) -> Self {
        if text.len() >= SIZE {
            return Self::TOO_LONG;
        }
        // Every byte starts as the length, and the text never overwrites the last.
        let mut bytes = [text.len() as u8; SIZE];
        bytes[..text.len()].copy_from_slice(text);
        Self(u128::from_le_bytes(bytes))
    }

    /// Spells a number below 10.
    #[inline(always)]
    pub fn digit(digit: u8) -> Self {
        Self(u128::from(b'0' + digit) | 1 << LENGTH_SHIFT)
    }

    /// Spells a number below 10,000, without a branch on how many digits it has.
    #[inline]
    pub fn number(number: u32) -> Self {
        const ASCII_ZEROS: u32 = u32::from_le_bytes(*b"0000");
        const LAST_DIGIT: u32 = 1 << 24;

        // Each digit has a byte, and the first has the lowest. The last is never a leading zero.
        let digits = u32::from_le_bytes([1000, 100, 10, 1].map(|unit| (number / unit % 10) as u8));
        let leading_zeros = (digits | LAST_DIGIT).trailing_zeros() / 8;
        let text = (digits | ASCII_ZEROS) >> (8 * leading_zeros);
        Self(u128::from(text) | u128::from(4 - leading_zeros) << LENGTH_SHIFT)
    }

    /// Whether this is only the placeholder for a text that did not fit.
    #[inline(always)]
    pub fn is_too_long(self) -> bool {
        (self.0 >> LENGTH_SHIFT) as usize >= SIZE
    }

    #[inline(always)]
    fn len(self) -> usize {
        // Taking the remainder tells the compiler the bound, which saves it some checks.
        (self.0 >> LENGTH_SHIFT) as usize % SIZE
    }

    /// Appends the text, which must not be too long.
    #[inline(always)]
    pub fn append_to(self, out: &mut Vec<u8>) {
        let end = out.len() + self.len();
        out.extend_from_slice(&self.0.to_le_bytes());
        out.truncate(end);
    }
}

impl Default for ShortText {
    fn default() -> Self {
        Self::new(&[])
    }
}

/// A line of short texts at the end of a vector. Unlike a series of single appends, it writes the
/// vector's length only twice.
pub(crate) struct ShortLine<'a> {
    buffer: &'a mut [u8; ShortLine::CAPACITY],
    /// How many bytes of the buffer are in use.
    length: usize,
}

impl ShortLine<'_> {
    const CAPACITY: usize = 5 * SIZE;

    /// Appends all that `write` puts on the line. If `write` fails, it appends nothing and fails.
    #[inline(always)]
    pub fn append(
        out: &mut Vec<u8>,
        write: impl FnOnce(&mut ShortLine<'_>) -> Option<()>,
    ) -> Option<()> {
        let start = out.len();
        out.extend_from_slice(&[0; Self::CAPACITY]);
        let mut line = ShortLine { buffer: out.last_chunk_mut()?, length: 0 };

        let result = write(&mut line);
        let length = if result.is_some() { line.length } else { 0 };
        out.truncate(start + length);
        result
    }

    /// Adds a text to the line. It fails if the text is too long or the line is full.
    #[inline(always)]
    pub fn put(&mut self, after_space: bool, text: ShortText) -> Option<()> {
        if text.is_too_long() {
            return None;
        }
        let spaces = usize::from(after_space);
        let target = self
            .buffer
            .get_mut(self.length..self.length + spaces + SIZE)?;
        // Where no space is wanted, the text overwrites it.
        target[0] = b' ';
        target[spaces..].copy_from_slice(&text.0.to_le_bytes());
        self.length += spaces + text.len();
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_have_their_digits() {
        for number in 0..10_000 {
            let mut out = Vec::new();
            ShortText::number(number).append_to(&mut out);
            assert_eq!(out, number.to_string().as_bytes());
        }
    }

    #[test]
    fn a_line_is_appended_whole_or_not_at_all() {
        for length in 0..20 {
            for count in 0..9 {
                let word = "w".repeat(length);
                let mut out = b"<".to_vec();
                let result = ShortLine::append(&mut out, |line| {
                    line.put(false, ShortText::new(b"first"))?;
                    for _ in 0..count {
                        line.put(true, ShortText::new(word.as_bytes()))?;
                    }
                    line.put(false, ShortText::new(b">"))
                });

                if result.is_some() {
                    let words = format!(" {word}").repeat(count);
                    assert_eq!(out, format!("<first{words}>").as_bytes());
                } else {
                    assert_eq!(out, b"<");
                    assert!(length >= SIZE || count > 3);
                }
            }
        }
    }
}
