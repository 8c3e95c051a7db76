//! Named texts, and places in them.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::utf8::count_characters;

/// The most bytes that an input may have. Offsets into it are kept in 32 bits.
pub(crate) const MAX_BYTES: usize = 1 << 30;

/// To find a column, fewer than twice this many bytes are counted, however long its line is.
const BLOCK_BYTES: usize = 512;

/// A text with the name that messages call it by. Cloning it is cheap.
///
/// The text has no byte-order mark, and every line end is `\n`.
#[derive(Clone)]
pub struct Source(Arc<Contents>);

struct Contents {
    name: String,
    text: String,
    /// The starts of the lines, which are not found until something asks for a line.
    line_starts: OnceLock<Vec<usize>>,
    /// How many characters start before each block. It is made only for a text with a long line.
    characters_before_blocks: OnceLock<Vec<usize>>,
}

impl Source {
    /// Names a text. A byte-order mark is dropped, and CRLF or CR line ends become `\n`.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let mut text = text.into();
        if text.starts_with('\u{feff}') {
            text.remove(0);
        }
        if memchr::memchr(b'\r', text.as_bytes()).is_some() {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        Self(Arc::new(Contents {
            name: name.into(),
            text,
            line_starts: OnceLock::new(),
            characters_before_blocks: OnceLock::new(),
        }))
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The place of a range of bytes, clipped to the text and widened to whole characters.
    #[doc(hidden)]
    pub fn locate(&self, range: Range<usize>) -> Location {
        let text = self.text();
        let mut start = range.start.min(text.len());
        let mut end = range.end.clamp(start, text.len());
        while !text.is_char_boundary(start) {
            start -= 1;
        }
        while !text.is_char_boundary(end) {
            end += 1;
        }
        Location { source: self.clone(), range: start..end }
    }

    /// The offset at which each line starts.
    #[doc(hidden)]
    pub fn line_starts(&self) -> &[usize] {
        self.0.line_starts.get_or_init(|| {
            let later = memchr::memchr_iter(b'\n', self.text().as_bytes()).map(|end| end + 1);
            std::iter::once(0).chain(later).collect()
        })
    }

    /// The number of the line that holds a byte, from 1.
    #[doc(hidden)]
    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset)
    }

    /// The bytes of the line with this number, without its line end.
    pub(super) fn line_range(&self, line: usize) -> Range<usize> {
        let starts = self.line_starts();
        let end = starts.get(line).map_or(self.text().len(), |next| next - 1);
        starts[line - 1]..end
    }

    /// The column of a byte, in characters from 1.
    pub(super) fn column_of(&self, offset: usize) -> usize {
        let start = self.line_range(self.line_of(offset)).start;
        if offset - start < BLOCK_BYTES {
            return count_characters(&self.text().as_bytes()[start..offset]) + 1;
        }
        self.characters_before(offset) - self.characters_before(start) + 1
    }

    /// How many characters of the whole text start before a byte.
    fn characters_before(&self, offset: usize) -> usize {
        let bytes = self.text().as_bytes();
        let before_blocks = self.0.characters_before_blocks.get_or_init(|| {
            let mut counts = vec![0];
            let mut total = 0;
            for block in bytes.chunks(BLOCK_BYTES) {
                total += count_characters(block);
                counts.push(total);
            }
            counts
        });
        let block = offset / BLOCK_BYTES;
        before_blocks[block] + count_characters(&bytes[block * BLOCK_BYTES..offset])
    }
}

impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || (self.name() == other.name() && self.text() == other.text())
    }
}

impl Eq for Source {}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Source").field(&self.name()).finish()
    }
}

/// A stretch of a [`Source`]. It prints as `FILE:LINE:COLUMN`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    source: Source,
    range: Range<usize>,
}

impl Location {
    /// The text that this is a part of.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The bytes of [`Source::text`] that it covers.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// The line where it starts, from 1.
    pub fn line(&self) -> usize {
        self.source.line_of(self.range.start)
    }

    /// The column where it starts, in characters from 1.
    pub fn column(&self) -> usize {
        self.source.column_of(self.range.start)
    }

    /// The line and column just after it.
    pub fn end(&self) -> (usize, usize) {
        let end = self.range.end;
        (self.source.line_of(end), self.source.column_of(end))
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.source.name();
        write!(f, "{name}:{}:{}", self.line(), self.column())
    }
}
