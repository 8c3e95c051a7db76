//! Printing values as the notation writes them.
//!
//! Most of what a translation prints is names, atoms and small numbers, and each of those is copied
//! as one [`ShortText`]. Nodes are printed by recursion while they are shallow, which allocates
//! nothing. All else is printed with an explicit stack.

use super::{Heap, cost};
use crate::diagnostics::wording::{self, BRIEF};
use crate::tuning::short::ShortText;
use crate::values::value::real_text;
use crate::values::word::{Head, Word, tag};

/// How deep printing recurses before it changes to a stack of its own.
const MAX_RECURSION: u32 = 8;

impl Heap {
    /// Appends the value as the notation writes it. It returns false if the value has a spoiled
    /// part, which prints as `?`, or if printing stopped because `out` grew longer than `limit`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn print(&self, word: Word, out: &mut Vec<u8>, limit: usize) -> bool {
        match self.short(word) {
            Some(short) if !short.is_too_long() => short.append_to(out),
            _ => return self.print_general(word, out, limit),
        }
        out.len() <= limit
    }

    /// The text of a name, a node without arguments or a number from 0 to 9,999.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn short(&self, word: Word) -> Option<ShortText> {
        // The words are compared as unsigned numbers, so a negative integer counts as a large one.
        let is_below = |bound: i64| word.0 < Word::small_integer(bound).0;
        Some(match word.tag() {
            tag::NAME => self.names.spellings.short(word.small() as usize),
            tag::NODE if !has_arguments(word) => self.short_head(word.head()),
            tag::INTEGER if is_below(10) => ShortText::digit(word.small() as u8),
            tag::INTEGER if is_below(10_000) => ShortText::number(word.small()),
            _ => return None,
        })
    }

    #[inline]
    pub(crate) fn short_head(&self, head: Head) -> ShortText {
        self.heads.short(head.0 as usize)
    }

    /// Does what [`Heap::print`] does, for any value.
    fn print_general(&self, word: Word, out: &mut Vec<u8>, limit: usize) -> bool {
        match word.tag() {
            tag::INTEGER => {
                out.extend_from_slice(itoa::Buffer::new().format(word.signed()).as_bytes());
            }
            tag::NAME => out.extend_from_slice(self.as_name(word).as_bytes()),
            tag::NODE if !has_arguments(word) => self.print_head(word.head(), out),
            tag::TEXT => self.write_text(word, out, limit),
            _ => return ValuePrinter { heap: self, out, limit, is_complete: true }.print(word),
        }
        out.len() <= limit
    }

    /// Appends the spelling of a head.
    #[inline]
    pub(crate) fn print_head(&self, head: Head, out: &mut Vec<u8>) {
        let short = self.short_head(head);
        if short.is_too_long() {
            out.extend_from_slice(self.head(head).as_bytes());
        } else {
            short.append_to(out);
        }
    }

    /// Prints a value for a message: on one line, and shortened.
    pub fn brief(&self, word: Word) -> String {
        // This is enough for one character more than is shown, so the cut is noticed.
        const MAX_BYTES: usize = 4 * (BRIEF + 1);
        let mut bytes = Vec::new();
        self.print(word, &mut bytes, MAX_BYTES);
        bytes.truncate(MAX_BYTES);
        wording::brief(&String::from_utf8_lossy(&bytes))
    }
}

/// Appends one value to `out`, and stops when that is longer than `limit`.
struct ValuePrinter<'a> {
    heap: &'a Heap,
    out: &'a mut Vec<u8>,
    limit: usize,
    /// Whether every part so far could be printed.
    is_complete: bool,
}

/// What is yet to be printed.
enum Unprinted {
    Value(Word),
    Punctuation(&'static str),
    /// The rest of a long sequence, without brackets.
    Elements(Word),
}

impl ValuePrinter<'_> {
    fn print(mut self, word: Word) -> bool {
        self.print_recursively(word, MAX_RECURSION);
        self.is_complete && !self.is_over_limit()
    }

    #[inline]
    fn is_over_limit(&self) -> bool {
        self.out.len() > self.limit
    }

    #[inline]
    fn write(&mut self, text: &str) {
        self.out.extend_from_slice(text.as_bytes());
    }

    /// Prints any value, and recurses into at most `depth` levels of nodes.
    fn print_recursively(&mut self, word: Word, depth: u32) {
        if self.is_over_limit() {
            return;
        }
        let heap = self.heap;
        if word.tag() == tag::NODE && has_arguments(word) && depth > 0 {
            heap.print_head(word.head(), self.out);
            self.write("(");
            for (index, argument) in heap.fields(word).enumerate() {
                if index > 0 {
                    self.write(", ");
                }
                self.print_recursively(argument, depth - 1);
            }
            self.write(")");
        } else if is_compound(word) {
            self.print_iteratively(word);
        } else {
            self.print_simple(word);
        }
    }

    /// Prints a value that is not compound.
    #[inline]
    fn print_simple(&mut self, word: Word) {
        let is_real = word.tag() == tag::REAL;
        self.heap.charge(if is_real {
            cost::PRINTED_REAL
        } else {
            cost::PRINTED_PART
        });
        match word.tag() {
            tag::BIG => self.write(itoa::Buffer::new().format(self.heap.as_integer(word))),
            tag::REAL => self.write(&real_text(self.heap.as_real(word))),
            tag::FUNCTION => self.write("fn"),
            tag::SPOILED => {
                self.is_complete = false;
                self.write("?");
            }
            _ => self.is_complete &= self.heap.print(word, self.out, self.limit),
        }
    }

    /// Prints a value of any depth.
    fn print_iteratively(&mut self, word: Word) {
        let mut pending = vec![Unprinted::Value(word)];
        while !self.is_over_limit()
            && let Some(next) = pending.pop()
        {
            match next {
                Unprinted::Punctuation(text) => self.write(text),
                Unprinted::Elements(rest) => self.push_parts(rest, &mut pending),
                Unprinted::Value(word) if is_compound(word) => self.open(word, &mut pending),
                Unprinted::Value(word) => self.print_simple(word),
            }
        }
    }

    /// Prints a compound value up to its opening bracket, and pushes the rest of it, last first.
    fn open(&mut self, word: Word, pending: &mut Vec<Unprinted>) {
        if word.tag() == tag::NODE {
            self.heap.print_head(word.head(), self.out);
            self.write("(");
            pending.push(Unprinted::Punctuation(")"));
        } else {
            self.write("[");
            pending.push(Unprinted::Punctuation("]"));
        }
        self.push_parts(word, pending);
    }

    /// Pushes the parts of a compound value and the punctuation between them, last first.
    fn push_parts(&self, word: Word, pending: &mut Vec<Unprinted>) {
        let (parts, rest) = self.heap.first_parts(word);
        if let Some(rest) = rest {
            pending.extend([Unprinted::Elements(rest), Unprinted::Punctuation(", ")]);
        }
        // No more than `limit` parts can be printed before the limit is passed.
        for (index, part) in parts.into_iter().take(self.limit).enumerate().rev() {
            pending.push(Unprinted::Value(part));
            if word.tag() == tag::MAP && index % 2 == 1 {
                pending.push(Unprinted::Punctuation(" -> "));
            } else if index > 0 {
                pending.push(Unprinted::Punctuation(", "));
            }
        }
    }
}

#[inline(always)]
fn has_arguments(node: Word) -> bool {
    node.high() != 0
}

/// Whether a value is printed with brackets.
fn is_compound(word: Word) -> bool {
    match word.tag() {
        tag::SEQUENCE | tag::MAP => true,
        tag::NODE => has_arguments(word),
        _ => false,
    }
}
