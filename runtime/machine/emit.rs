//! Output symbols. They are kept until the whole input is known to be accepted.

use super::{Machine, Stop};
use crate::limits::Limit;
use crate::limits::OUTPUT_BYTES;
use crate::program::EMIT_FIRST_SLOT;
use crate::tuning::pages;
use crate::tuning::short::{Line, Short};
use crate::values::heap::Heap;
use crate::values::word::{Head, Word, tag};

/// The output so far: as text, or as a terminal's node or a text for each symbol.
#[derive(Default)]
pub struct Emitted {
    pub as_text: bool,
    separator: Vec<u8>,
    short_separator: Short,
    pub(crate) frontier: pages::Frontier,
    pub text: Vec<u8>,
    pub symbols: Vec<Word>,
}

impl Emitted {
    pub fn new(as_text: bool, separator: &str) -> Self {
        let short_separator = Short::new(separator.as_bytes());
        Self {
            as_text,
            separator: separator.into(),
            short_separator,
            ..Self::default()
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn terminal(&mut self, heap: &mut Heap, head: Head, values: &[Word]) -> Result<(), Limit> {
        let is_done = self.as_text
            && Line::append(
                &mut self.text,
                #[cfg_attr(not(debug_assertions), inline(always))]
                |line| {
                    line.put(false, heap.short_head(head))?;
                    for &value in values {
                        line.put(true, heap.short(value)?)?;
                    }
                    line.put(false, self.short_separator)
                },
            )
            .is_some();
        if is_done {
            self.keep_room()
        } else {
            self.any_terminal(heap, head, values)
        }
    }

    fn any_terminal(&mut self, heap: &mut Heap, head: Head, values: &[Word]) -> Result<(), Limit> {
        if !self.as_text {
            return self.keep(heap.node(head, values));
        }
        heap.print_head(head, &mut self.text);
        for &value in values {
            self.text.push(b' ');
            self.print(heap, value);
        }
        self.end_symbol()
    }

    #[inline]
    pub fn text(&mut self, heap: &mut Heap, parts: &[Word]) -> Result<(), Limit> {
        if !self.as_text {
            return self.keep(heap.interpolate(parts).map_err(|_| Limit::Value)?);
        }
        parts.iter().for_each(|&part| self.print(heap, part));
        self.end_symbol()
    }

    /// Adds to the symbol that is being written as text.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn print(&mut self, heap: &Heap, value: Word) {
        if self.text.len() <= OUTPUT_BYTES {
            heap.print(value, &mut self.text, OUTPUT_BYTES);
        }
    }

    /// Emits what an output-only nonterminal gave, and counts each piece as a call.
    pub fn fragment(
        &mut self,
        heap: &mut Heap,
        fragment: Word,
        calls_left: &mut u64,
    ) -> Result<(), Limit> {
        let (mut pending, mut values) = (vec![fragment], Vec::new());
        while let Some(item) = pending.pop() {
            *calls_left = calls_left.checked_sub(1).ok_or(Limit::Calls)?;
            match item.tag() {
                tag::NODE if item.has_head(Head::TUPLE) => pending.extend(heap.fields(item).rev()),
                tag::NODE | tag::TEXT if !self.as_text => self.keep(item)?,
                tag::NODE => {
                    values.clear();
                    values.extend(heap.fields(item));
                    self.terminal(heap, item.head(), &values)?;
                }
                tag::TEXT => self.text(heap, &[item])?,
                _ => {}
            }
        }
        Ok(())
    }

    pub(crate) fn keep(&mut self, symbol: Word) -> Result<(), Limit> {
        self.symbols.push(symbol);
        if self.symbols.len() * size_of::<Word>() > OUTPUT_BYTES {
            Err(Limit::Output)
        } else {
            Ok(())
        }
    }

    #[inline]
    pub(crate) fn end_symbol(&mut self) -> Result<(), Limit> {
        match self.separator[..] {
            [byte] => self.text.push(byte),
            _ => self.text.extend_from_slice(&self.separator),
        }
        self.keep_room()
    }

    #[inline]
    fn keep_room(&mut self) -> Result<(), Limit> {
        const ROOM: usize = 4096;
        let is_too_long =
            self.frontier.reserve(&mut self.text, ROOM) && self.text.len() > OUTPUT_BYTES;
        if is_too_long {
            Err(Limit::Output)
        } else {
            Ok(())
        }
    }
}

impl Machine<'_> {
    /// Walks the output tree from the child that a slot names.
    pub fn emit(&mut self, slot: usize) -> Result<(), Stop> {
        self.past_cycles(|machine| {
            machine.rejected.clear();
            machine.run(EMIT_FIRST_SLOT, slot).map(drop)
        })
    }

    #[inline]
    pub(super) fn emit_terminal(
        &mut self,
        head: Head,
        first: usize,
        count: usize,
    ) -> Result<(), Stop> {
        self.emitted
            .terminal(&mut self.heap, head, &self.registers[first..][..count])
            .map_err(Stop::Limit)?;
        self.tidy(first)
    }

    #[inline]
    pub(super) fn emit_text(&mut self, first: usize, count: usize) -> Result<(), Stop> {
        self.emitted
            .text(&mut self.heap, &self.registers[first..][..count])
            .map_err(Stop::Limit)?;
        self.tidy(first)
    }

    pub(super) fn emit_fragment(&mut self, fragment: Word) -> Result<(), Stop> {
        self.emitted
            .fragment(&mut self.heap, fragment, &mut self.calls_left)
            .map_err(Stop::Limit)
    }
}
