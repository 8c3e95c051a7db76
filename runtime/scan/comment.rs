//! Bracketed comments. The DFA finds only the opening bracket, for it cannot count nested ones.

use serde::{Deserialize, Serialize};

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
        let starts_with_letter =
            open_byte.is_ascii_alphabetic() || close_byte.is_ascii_alphabetic();
        let can_jump = !(ignore_case && starts_with_letter);

        let mut position = 0;
        let mut depth = 1_usize;
        while depth > 0 {
            if can_jump {
                position += memchr::memchr2(open_byte, close_byte, &text[position..])?;
            } else if position == text.len() {
                return None;
            }

            let rest = &text[position..];
            if starts_with(rest, &self.close, ignore_case) {
                depth -= 1;
                position += self.close.len();
            } else if self.nested && starts_with(rest, &self.open, ignore_case) {
                depth += 1;
                position += self.open.len();
            } else {
                position += 1;
            }
        }
        Some(position)
    }
}

#[inline]
fn starts_with(text: &[u8], bracket: &str, ignore_case: bool) -> bool {
    let bracket = bracket.as_bytes();
    let Some(start) = text.get(..bracket.len()) else {
        return false;
    };
    start == bracket || (ignore_case && start.eq_ignore_ascii_case(bracket))
}
