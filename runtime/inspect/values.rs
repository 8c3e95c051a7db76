//! The values of an inspection, whole or as a short text.

use super::Inspection;
use crate::Value;
use crate::convert::Converter;
use crate::diagnostics::wording::{count, shorten};
use crate::values::word::{Word, tag};

/// A value with more parts than this is described by its size. Each phrase of a long list may have its own
/// long value, and printing them all would take quadratic time.
const MOST_PARTS: usize = 4_000;
/// How many characters of a text count as one part.
const PART: usize = 8;

impl Inspection {
    /// `None` if a part of it is spoiled.
    pub fn value(&self, word: Word) -> Option<Value> {
        Converter::default().value(&self.heap, word)
    }

    /// The fields of a tuple that is not spoiled.
    pub fn fields(&self, tuple: Word) -> Vec<Word> {
        self.heap.parts(tuple)
    }

    /// The value as it prints, cut to `most` characters.
    pub fn show(&self, word: Word, most: usize) -> String {
        if self.is_large(word) {
            return match word.tag() {
                tag::TEXT => format!("… {}", count(self.heap.length(word), "character")),
                tag::MAP => format!("[… {}]", count(self.heap.length(word), "key")),
                tag::SEQUENCE => format!("[… {}]", count(self.heap.length(word), "element")),
                _ => format!("{}(…)", self.heap.head(word.head())),
            };
        }
        let mut bytes = Vec::new();
        self.heap.print(
            word,
            &mut bytes,
            most.saturating_add(1).saturating_mul(char::MAX.len_utf8()),
        );
        shorten(&String::from_utf8_lossy(&bytes), most)
    }

    fn is_large(&self, word: Word) -> bool {
        let (mut pending, mut parts) = (vec![word], 0);
        while let Some(word) = pending.pop() {
            parts += match word.tag() {
                tag::TEXT => self.heap.length(word) / PART,
                tag::MAP | tag::SEQUENCE => self.heap.length(word),
                tag::NODE => 1,
                _ => continue,
            };
            if parts > MOST_PARTS {
                return true;
            }
            pending.extend(self.heap.parts(word));
        }
        false
    }
}
