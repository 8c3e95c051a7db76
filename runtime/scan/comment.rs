//! Bracketed comments. The DFA finds only the opening bracket, for it cannot count nested ones.

use serde::{Deserialize, Serialize};

use crate::values::case::fold_simply;

crate::index_types! {
    /// A kind of bracketed comment.
    CommentId;
}

/// The brackets of one kind of comment.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Comment {
    pub open: String,
    pub close: String,
    /// Whether an opening bracket inside the comment needs a closing one of its own.
    pub nested: bool,
}

impl Comment {
    /// Finds the end of a comment, given the text after its opening bracket. It returns the length
    /// up to and with the closing bracket, or `None` if the comment is never closed.
    pub(super) fn length_of_rest(&self, text: &[u8], ignore_case: bool) -> Option<usize> {
        // `memchr` jumps to the next byte at which a bracket can start. It cannot ignore case, so
        // where that matters every position is tried.
        let close_byte = *self.close.as_bytes().first()?;
        let open_byte = if self.nested {
            *self.open.as_bytes().first()?
        } else {
            close_byte
        };
        let may_have_case = |byte: u8| byte.is_ascii_alphabetic() || !byte.is_ascii();
        let can_jump = !(ignore_case && (may_have_case(open_byte) || may_have_case(close_byte)));

        let mut position = 0;
        let mut depth = 1_usize;
        while depth > 0 {
            if can_jump {
                position += memchr::memchr2(open_byte, close_byte, &text[position..])?;
            } else if position == text.len() {
                return None;
            }

            let rest = &text[position..];
            if let Some(length) = bracket_length(rest, &self.close, ignore_case) {
                depth -= 1;
                position += length;
            } else if self.nested
                && let Some(length) = bracket_length(rest, &self.open, ignore_case)
            {
                depth += 1;
                position += length;
            } else {
                position += 1;
            }
        }
        Some(position)
    }
}

/// The length of the bracket in the text, if the text starts with it.
#[inline]
fn bracket_length(text: &[u8], bracket: &str, ignore_case: bool) -> Option<usize> {
    if text.starts_with(bracket.as_bytes()) {
        return Some(bracket.len());
    }
    if !ignore_case {
        return None;
    }
    // The other case of a letter may have another number of bytes.
    let mut length = 0;
    for expected in bracket.chars() {
        let found = first_character(&text[length..])?;
        if fold_simply(found) != fold_simply(expected) {
            return None;
        }
        length += found.len_utf8();
    }
    Some(length)
}

/// Returns `None` at the end of the text, and in the middle of a character.
fn first_character(text: &[u8]) -> Option<char> {
    let start = &text[..text.len().min(char::MAX_LEN_UTF8)];
    start.utf8_chunks().next()?.valid().chars().next()
}
