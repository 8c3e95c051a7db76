//! The output of a translation, which is held back until the whole input is known to be accepted.
//!
//! The machine and the planned visits of built translators both write it. The attributes
//! `cfg_attr(not(debug_assertions), inline(always))` mark the path that most symbols take.

use crate::limits::{Limit, OUTPUT_BYTES};
use crate::tuning::growth;
use crate::tuning::pages::Prefaulter;
use crate::tuning::short::{ShortLine, ShortText};
use crate::values::heap::Heap;
use crate::values::word::{Head, Word, tag};

/// How many bytes of capacity the text is to have after each symbol.
const RESERVED_BYTES: usize = 4096;

/// The output so far, either as text or as a list of symbols.
#[derive(Default)]
pub struct Emitted {
    /// Whether the output goes to `text`, as opposed to `symbols`.
    pub as_text: bool,
    /// What is written after each symbol.
    separator: Vec<u8>,
    /// The separator in the form that the fast path copies.
    short_separator: ShortText,
    /// Grows `text`.
    pub(crate) prefaulter: Prefaulter,
    pub text: Vec<u8>,
    /// For each symbol, the node of its terminal or its text.
    pub symbols: Vec<Word>,
}

impl Emitted {
    pub fn new(as_text: bool, separator: &str) -> Self {
        Self {
            as_text,
            separator: separator.into(),
            short_separator: ShortText::new(separator.as_bytes()),
            ..Self::default()
        }
    }

    /// Emits an output terminal with its attributes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn terminal(&mut self, heap: &mut Heap, head: Head, values: &[Word]) -> Result<(), Limit> {
        if self.as_text && self.try_short_terminal(heap, head, values) {
            self.reserve_text()
        } else {
            self.general_terminal(heap, head, values)
        }
    }

    /// The fast path for a terminal whose name and attributes print as a few short words, each of
    /// which is copied with one instruction. For any other it writes nothing, and gives false.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_short_terminal(&mut self, heap: &mut Heap, head: Head, values: &[Word]) -> bool {
        let appended = ShortLine::append(
            &mut self.text,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |line| {
                line.put(false, heap.short_head(head))?;
                for &value in values {
                    line.put(true, heap.short(value)?)?;
                }
                line.put(false, self.short_separator)
            },
        );
        appended.is_some()
    }

    fn general_terminal(
        &mut self,
        heap: &mut Heap,
        head: Head,
        values: &[Word],
    ) -> Result<(), Limit> {
        if !self.as_text {
            return self.push_symbol(heap.node(head, values));
        }
        heap.print_head(head, &mut self.text);
        for &value in values {
            self.text.push(b' ');
            self.print(heap, value);
        }
        self.end_symbol()
    }

    /// Emits a text that consists of these values, printed one after another.
    #[inline]
    pub fn text(&mut self, heap: &mut Heap, parts: &[Word]) -> Result<(), Limit> {
        if !self.as_text {
            let text = heap.interpolate(parts).map_err(|_| Limit::Value)?;
            return self.push_symbol(text);
        }
        for &part in parts {
            self.print(heap, part);
        }
        self.end_symbol()
    }

    /// Emits what an output-only nonterminal gave: a tree of tuples, with terminals and texts as
    /// its leaves. Each node counts as a call, since shared subtrees can make the tree vast.
    pub fn fragment(
        &mut self,
        heap: &mut Heap,
        fragment: Word,
        calls_left: &mut u64,
    ) -> Result<(), Limit> {
        let mut pending = vec![fragment];
        let mut values = Vec::new();
        while let Some(item) = pending.pop() {
            *calls_left = calls_left.checked_sub(1).ok_or(Limit::Calls)?;
            match item.tag() {
                tag::NODE if item.has_head(Head::TUPLE) => pending.extend(heap.fields(item).rev()),
                tag::NODE | tag::TEXT if !self.as_text => self.push_symbol(item)?,
                tag::NODE => {
                    values.clear();
                    values.extend(heap.fields(item));
                    self.terminal(heap, item.head(), &values)?;
                }
                tag::TEXT => self.text(heap, &[item])?,
                // A spoiled fragment has no output.
                _ => {}
            }
        }
        Ok(())
    }

    /// Appends a symbol to an output that is not text.
    pub(crate) fn push_symbol(&mut self, symbol: Word) -> Result<(), Limit> {
        growth::reserve(&mut self.symbols, 1);
        self.symbols.push(symbol);
        if self.symbols.len() * size_of::<Word>() > OUTPUT_BYTES {
            return Err(Limit::Output);
        }
        Ok(())
    }

    /// Adds a value to the symbol that is being written as text.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn print(&mut self, heap: &Heap, value: Word) {
        if self.text.len() <= OUTPUT_BYTES {
            heap.print(value, &mut self.text, OUTPUT_BYTES);
        }
    }

    /// Ends the symbol that is being written as text.
    #[inline]
    pub(crate) fn end_symbol(&mut self) -> Result<(), Limit> {
        match self.separator[..] {
            // The usual separator is one byte, which needs no call of `memcpy`.
            [byte] => self.text.push(byte),
            _ => self.text.extend_from_slice(&self.separator),
        }
        self.reserve_text()
    }

    /// Reserves space for the next symbols. The limit is checked only when the prefaulter says so,
    /// and once more when the translation ends.
    #[inline]
    fn reserve_text(&mut self) -> Result<(), Limit> {
        let should_check_limit = self.prefaulter.reserve(&mut self.text, RESERVED_BYTES);
        if should_check_limit && self.text.len() > OUTPUT_BYTES {
            return Err(Limit::Output);
        }
        Ok(())
    }
}
