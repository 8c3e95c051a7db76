//! The values of an inspection, whole or as a short text.

use super::inspection::Inspection;
use crate::Value;
use crate::convert::Converter;
use crate::diagnostics::wording::{count, shorten};
use crate::values::word::{Word, tag};

/// A value with more parts than this is described by its size. Each phrase of a long list may have
/// its own long value, and printing them all would take quadratic time.
const MAX_PARTS: usize = 4_000;

/// How many characters of a text count as one part.
const CHARACTERS_PER_PART: usize = 8;

impl Inspection {
    /// The value that a word stands for, or `None` if any part of it is spoiled.
    pub fn value(&self, word: Word) -> Option<Value> {
        Converter::default().value(&self.heap, word)
    }

    /// The spellings of the [irregular names](crate::values::names::Names), in their order.
    pub fn irregular_names(&self) -> Vec<String> {
        let names = &self.heap.names;
        let mut spellings: Vec<String> =
            names.irregular().map(|id| names.text(id).into()).collect();
        spellings.sort_unstable();
        spellings
    }

    /// The fields of a tuple that is not spoiled.
    pub fn fields(&self, tuple: Word) -> Vec<Word> {
        self.heap.parts(tuple)
    }

    /// The value as it prints, cut to `max_characters`. A large one is only described.
    pub fn show(&self, word: Word, max_characters: usize) -> String {
        if self.is_large(word) {
            return self.describe_large(word);
        }

        // One character more than is shown tells whether the text has to be cut.
        let characters = max_characters.saturating_add(1);
        let max_bytes = characters.saturating_mul(char::MAX.len_utf8());
        let mut bytes = Vec::new();
        self.heap.print(word, &mut bytes, max_bytes);
        shorten(&String::from_utf8_lossy(&bytes), max_characters)
    }

    fn describe_large(&self, word: Word) -> String {
        let heap = &self.heap;
        match word.tag() {
            tag::TEXT => format!("… {}", count(heap.length(word), "character")),
            tag::MAP => format!("[… {}]", count(heap.length(word), "key")),
            tag::SEQUENCE => format!("[… {}]", count(heap.length(word), "element")),
            _ => format!("{}(…)", heap.head(word.head())),
        }
    }

    /// Whether a value has more than [`MAX_PARTS`] parts. Counting stops there.
    fn is_large(&self, word: Word) -> bool {
        let mut pending = vec![word];
        let mut parts = 0;
        while let Some(word) = pending.pop() {
            parts += match word.tag() {
                tag::TEXT => self.heap.length(word) / CHARACTERS_PER_PART,
                tag::MAP | tag::SEQUENCE => self.heap.length(word),
                tag::NODE => 1,
                _ => continue,
            };
            if parts > MAX_PARTS {
                return true;
            }
            pending.extend(self.heap.parts(word));
        }
        false
    }
}
