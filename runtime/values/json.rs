//! Writes output symbols as JSON Lines.

use crate::limits::{Limit, OUTPUT_BYTES};
use crate::tuning::growth;
use crate::values::heap::Heap;
use crate::values::word::{Head, Word, tag};

/// How many bytes of capacity the lines have before each part is written.
const RESERVED_BYTES: usize = 4096;

/// Writes a line with one object for each symbol: `{"symbol":…,"values":[…]}`, `{"text":…}` or
/// `{"value":…}`.
///
/// A small value may stand for a huge tree, so it is read straight from the heap, and writing stops
/// once the output has passed its limit.
pub(crate) struct JsonLines<'h> {
    heap: &'h Heap,
    bytes: Vec<u8>,
    /// What is left of the line, last first.
    pending: Vec<Unwritten>,
}

enum Unwritten {
    Value(Word),
    /// The parts of a compound value, with commas between them.
    Parts(Word),
    /// A piece that is JSON already.
    Raw(&'static str),
}

impl<'h> JsonLines<'h> {
    pub fn new(heap: &'h Heap) -> Self {
        Self { heap, bytes: Vec::new(), pending: Vec::new() }
    }

    /// Writes the line for a text or for the node of an output terminal.
    pub fn symbol(&mut self, symbol: Word) -> Result<(), Limit> {
        self.pending.push(Unwritten::Raw("}\n"));
        if symbol.tag() == tag::TEXT {
            self.raw(r#"{"text":"#);
            self.value(symbol);
        } else {
            self.raw(r#"{"symbol":"#);
            self.string(self.heap.head(symbol.head()));
            self.raw(r#","values":"#);
            self.array(symbol);
        }
        self.write_pending()
    }

    /// Writes the line for an attribute of the start symbol.
    pub fn attribute(&mut self, attribute: Word) -> Result<(), Limit> {
        self.pending.push(Unwritten::Raw("}\n"));
        self.raw(r#"{"value":"#);
        self.value(attribute);
        self.write_pending()
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    fn write_pending(&mut self) -> Result<(), Limit> {
        while let Some(next) = self.pending.pop() {
            growth::reserve(&mut self.bytes, RESERVED_BYTES);
            match next {
                Unwritten::Value(value) => self.value(value),
                Unwritten::Parts(value) => self.push_parts(value),
                Unwritten::Raw(json) => self.raw(json),
            }
            if self.bytes.len() > OUTPUT_BYTES {
                return Err(Limit::Output);
            }
        }
        Ok(())
    }

    fn raw(&mut self, json: &str) {
        self.bytes.extend_from_slice(json.as_bytes());
    }

    fn string(&mut self, text: &str) {
        // Writing a string to a vector cannot fail.
        let _ = serde_json::to_writer(&mut self.bytes, text);
    }

    /// Writes a value up to its first part, and pushes the rest of it.
    fn value(&mut self, value: Word) {
        let heap = self.heap;
        let is_boolean = value == Word::TRUE || value == Word::FALSE;
        match value.tag() {
            tag::NAME => self.string(heap.as_name(value)),
            tag::TEXT => self.string(&heap.as_text(value)),
            tag::FUNCTION | tag::SPOILED => self.raw("null"),
            tag::SEQUENCE | tag::MAP => self.array(value),
            tag::NODE if value.has_head(Head::TUPLE) => self.array(value),
            tag::NODE if !is_boolean => {
                self.raw(r#"{"constructor":"#);
                self.string(heap.head(value.head()));
                self.raw(r#","arguments":"#);
                self.pending.push(Unwritten::Raw("}"));
                self.array(value);
            }
            // Numbers and Booleans are spelled as in the notation.
            _ => {
                heap.print(value, &mut self.bytes, OUTPUT_BYTES);
            }
        }
    }

    /// Opens the array of a value's parts. An entry of a map is the array `[key, value]`, for a key
    /// need not be a string.
    fn array(&mut self, value: Word) {
        let has_entries = value.tag() == tag::MAP && value != Word::EMPTY_MAP;
        let (open, close) = if has_entries {
            ("[[", "]]")
        } else {
            ("[", "]")
        };
        self.raw(open);
        self.pending.push(Unwritten::Raw(close));
        self.push_parts(value);
    }

    fn push_parts(&mut self, value: Word) {
        let (parts, rest) = self.heap.first_parts(value);
        if let Some(rest) = rest {
            self.pending
                .extend([Unwritten::Parts(rest), Unwritten::Raw(",")]);
        }
        for (index, part) in parts.into_iter().enumerate().rev() {
            self.pending.push(Unwritten::Value(part));
            if index > 0 {
                let is_key = value.tag() == tag::MAP && index % 2 == 0;
                self.pending
                    .push(Unwritten::Raw(if is_key { "],[" } else { "," }));
            }
        }
    }
}
