//! Values as text.

use super::Heap;
use crate::diagnostics::wording::{self, BRIEF};
use crate::tuning::short::Short;
use crate::values::value::real_text;
use crate::values::word::{Head, Word, tag};

/// How deep printing recurses before it changes to a stack of its own.
const SHALLOW: u32 = 8;

enum Piece {
    Value(Word),
    Mark(&'static str),
}

/// Appends values to `out` until it is longer than `most`.
struct Printer<'a> {
    heap: &'a Heap,
    out: &'a mut Vec<u8>,
    most: usize,
    whole: bool,
}

impl Heap {
    /// Appends the value as the notation writes it. False if it has a spoiled part, which prints as `?`,
    /// or if printing stopped because `out` grew longer than `most`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn print(&self, word: Word, out: &mut Vec<u8>, most: usize) -> bool {
        match self.short(word).and_then(Short::whole) {
            Some(short) => short.append_to(out),
            None => return self.print_any(word, out, most),
        }
        out.len() <= most
    }

    /// The text of a name, a constructor without arguments or a small number.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn short(&self, word: Word) -> Option<Short> {
        Some(match word.tag() {
            tag::NAME => self.names.spellings.short(word.small() as usize),
            tag::NODE if word.high() == 0 => self.short_head(word.head()),
            tag::INTEGER if word.0 < 10 << 4 => Short::digit(word.small() as u8),
            tag::INTEGER if word.0 < 10_000 << 4 => Short::number(word.small()),
            _ => return None,
        })
    }

    #[inline]
    pub(crate) fn short_head(&self, head: Head) -> Short {
        self.heads.short(head.0 as usize)
    }

    fn print_any(&self, word: Word, out: &mut Vec<u8>, most: usize) -> bool {
        match word.tag() {
            tag::INTEGER => {
                out.extend_from_slice(itoa::Buffer::new().format(word.signed()).as_bytes())
            }
            tag::NAME => out.extend_from_slice(self.as_name(word).as_bytes()),
            tag::NODE if word.high() == 0 => self.print_head(word.head(), out),
            tag::TEXT => self.write_text(word, out),
            _ => return Printer { heap: self, out, most, whole: true }.print(word),
        }
        out.len() <= most
    }

    #[inline]
    pub(crate) fn print_head(&self, head: Head, out: &mut Vec<u8>) {
        match self.short_head(head).whole() {
            Some(short) => short.append_to(out),
            None => out.extend_from_slice(self.head(head).as_bytes()),
        }
    }

    /// The value for a message: on one line, and shortened.
    pub fn brief(&self, word: Word) -> String {
        let mut bytes = Vec::new();
        self.print(word, &mut bytes, 4 * BRIEF + 4);
        bytes.truncate(4 * BRIEF + 4);
        wording::brief(&String::from_utf8_lossy(&bytes))
    }
}

impl Printer<'_> {
    fn print(mut self, word: Word) -> bool {
        self.shallow(word, SHALLOW);
        self.whole && self.out.len() <= self.most
    }

    #[inline]
    fn mark(&mut self, mark: &str) {
        self.out.extend_from_slice(mark.as_bytes());
    }

    fn shallow(&mut self, word: Word, depth: u32) {
        let heap = self.heap;
        match word.tag() {
            _ if self.out.len() > self.most => {}
            tag::NODE if word.high() != 0 && depth > 0 => {
                heap.print_head(word.head(), self.out);
                self.mark("(");
                for (index, argument) in heap.fields(word).enumerate() {
                    if index > 0 {
                        self.mark(", ");
                    }
                    self.shallow(argument, depth - 1);
                }
                self.mark(")");
            }
            _ if is_compound(word) => self.deep(word),
            _ => self.simple(word),
        }
    }

    #[inline]
    fn simple(&mut self, word: Word) {
        match word.tag() {
            tag::BIG => self.mark(itoa::Buffer::new().format(self.heap.as_integer(word))),
            tag::REAL => self.mark(&real_text(self.heap.as_real(word))),
            tag::FUNCTION => self.mark("fn"),
            tag::SPOILED => {
                self.whole = false;
                self.mark("?");
            }
            _ => self.whole &= self.heap.print(word, self.out, self.most),
        }
    }

    fn deep(&mut self, word: Word) {
        let mut pending = vec![Piece::Value(word)];
        while let Some(piece) = pending.pop().filter(|_| self.out.len() <= self.most) {
            match piece {
                Piece::Mark(mark) => self.mark(mark),
                Piece::Value(word) if is_compound(word) => {
                    let is_node = word.tag() == tag::NODE;
                    if is_node {
                        self.heap.print_head(word.head(), self.out);
                    }
                    self.mark(if is_node { "(" } else { "[" });
                    pending.push(Piece::Mark(if is_node { ")" } else { "]" }));
                    for (index, part) in self
                        .heap
                        .parts(word)
                        .into_iter()
                        .enumerate()
                        .take(self.most)
                        .rev()
                    {
                        pending.push(Piece::Value(part));
                        if index > 0 {
                            let is_value = word.tag() == tag::MAP && index % 2 == 1;
                            pending.push(Piece::Mark(if is_value { " -> " } else { ", " }));
                        }
                    }
                }
                Piece::Value(word) => self.simple(word),
            }
        }
    }
}

fn is_compound(word: Word) -> bool {
    matches!(word.tag(), tag::SEQUENCE | tag::MAP) || (word.tag() == tag::NODE && word.high() != 0)
}
