//! Short texts that are copied with one instruction, which is faster than to call `memcpy`.

use serde::{Deserialize, Serialize};

const SIZE: usize = 16;

/// Up to 15 bytes from the low end, and in the highest byte how many they are.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Short(u128);

impl Short {
    /// Stands for any text that is too long.
    const LONG: Self = Self(u128::MAX);

    #[inline(always)]
    pub fn new(text: &[u8]) -> Self {
        if text.len() >= SIZE {
            return Self::LONG;
        }
        let mut bytes = [text.len() as u8; SIZE];
        bytes[..text.len()].copy_from_slice(text);
        Self(u128::from_le_bytes(bytes))
    }

    #[inline(always)]
    pub fn digit(digit: u8) -> Self {
        Self(u128::from(b'0' + digit) | 1 << 120)
    }

    /// A number below 10,000, without a branch on how many digits it has.
    #[inline]
    pub fn number(number: u32) -> Self {
        let digits = u32::from_le_bytes([1000, 100, 10, 1].map(|unit| (number / unit % 10) as u8));
        let zeros = (digits | 1 << 24).trailing_zeros() / 8;
        Self(u128::from((digits | 0x3030_3030) >> (8 * zeros)) | u128::from(4 - zeros) << 120)
    }

    /// Itself, unless its text was too long.
    #[inline(always)]
    pub fn whole(self) -> Option<Self> {
        (((self.0 >> 120) as usize) < SIZE).then_some(self)
    }

    #[inline(always)]
    fn len(self) -> usize {
        ((self.0 >> 120) as usize) % SIZE
    }

    #[inline(always)]
    pub fn append_to(self, out: &mut Vec<u8>) {
        let end = out.len() + self.len();
        out.extend_from_slice(&self.0.to_le_bytes());
        out.truncate(end);
    }
}

/// A line of short texts at the end of a vector. Unlike single appends, it writes the vector's length only twice.
pub(crate) struct Line<'a> {
    room: &'a mut [u8; Line::ROOM],
    length: usize,
}

impl Line<'_> {
    const ROOM: usize = 5 * SIZE;

    /// Appends all that `write` puts, or nothing if that fails.
    #[inline(always)]
    pub fn append(
        out: &mut Vec<u8>,
        write: impl FnOnce(&mut Line<'_>) -> Option<()>,
    ) -> Option<()> {
        let start = out.len();
        out.extend_from_slice(&[0; Self::ROOM]);
        let mut line = Line { room: out.last_chunk_mut()?, length: 0 };
        let length = write(&mut line).map(|()| line.length);
        out.truncate(start + length.unwrap_or(0));
        length.map(drop)
    }

    /// It fails if the text is long, or the line is full.
    #[inline(always)]
    pub fn put(&mut self, after_space: bool, text: Short) -> Option<()> {
        let (text, spaces) = (text.whole()?, usize::from(after_space));
        let room = self
            .room
            .get_mut(self.length..self.length + spaces + SIZE)?;
        room[0] = b' ';
        room[spaces..].copy_from_slice(&text.0.to_le_bytes());
        self.length += spaces + text.len();
        Some(())
    }
}

impl Default for Short {
    fn default() -> Self {
        Self::new(&[])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_have_their_digits() {
        for number in 0..10_000 {
            let mut out = Vec::new();
            Short::number(number).append_to(&mut out);
            assert_eq!(out, number.to_string().as_bytes());
        }
    }

    #[test]
    fn a_line_is_appended_whole_or_not_at_all() {
        for (length, count) in (0..20).flat_map(|length| (0..9).map(move |count| (length, count))) {
            let (word, mut out) = ("w".repeat(length), b"<".to_vec());
            let done = Line::append(&mut out, |line| {
                line.put(false, Short::new(b"first"))?;
                (0..count).try_for_each(|_| line.put(true, Short::new(word.as_bytes())))?;
                line.put(false, Short::new(b">"))
            });
            let line = done.map_or(String::new(), |()| {
                format!("first{}>", format!(" {word}").repeat(count))
            });
            assert_eq!(out, format!("<{line}").as_bytes());
            assert!(done.is_some() || length >= SIZE || count > 3);
        }
    }
}
