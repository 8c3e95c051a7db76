//! What the scanner hands to the parser.

use std::ops::Range;

use crate::ids::TerminalId;

/// A token, with the value of its attribute worked out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    /// A `NameId`, or the bits of an `i64` or `f64`. A `Text` needs none: it is the token's bytes.
    pub value: u64,
    /// The token covers the bytes `start..end` of the text.
    pub start: u32,
    pub end: u32,
    pub terminal: TerminalId,
    /// Whether a repair inserted the token, or its value is faulty and has been reported.
    pub spoiled: bool,
}

impl Token {
    /// Makes a token whose value is not yet set.
    #[inline]
    pub(crate) fn new(terminal: TerminalId, start: u32, end: u32) -> Self {
        Self { value: 0, start, end, terminal, spoiled: false }
    }

    /// Makes a token that stands for faulty text, or for none.
    pub(crate) fn spoiled(terminal: TerminalId, range: Range<usize>) -> Self {
        Self {
            spoiled: true,
            ..Self::new(terminal, range.start as u32, range.end as u32)
        }
    }

    #[inline]
    pub(crate) fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}
