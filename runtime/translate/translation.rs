//! The result of an accepted input, and the forms in which a caller can have it.

use super::options::Format;
use crate::Errors;
use crate::convert::Converter;
use crate::limits::{self, Limit};
use crate::machine::Emitted;
use crate::program::Program;
use crate::values::heap::Heap;
use crate::values::json::JsonLines;
use crate::values::value::{Sink, Symbol, Value};
use crate::values::word::{Word, tag};

/// The result of an accepted input.
pub struct Translation {
    /// The heap that the emitted symbols and the attributes point into.
    pub heap: Heap,
    pub emitted: Emitted,
    /// The start symbol's synthesized attributes: first those of the input grammar, and then those
    /// of the output grammar.
    pub attributes: Vec<Word>,
    /// Without an output grammar, the attributes are the output.
    pub has_output_grammar: bool,
}

impl Program {
    /// An empty output with this program's separator.
    pub(crate) fn empty_output(&self, as_text: bool) -> Emitted {
        Emitted::new(as_text, self.separator.as_deref().unwrap_or("\n"))
    }

    /// Makes the result of an accepted input, unless its output is too large. Without an output
    /// grammar, the text is the start symbol's attributes.
    pub(crate) fn finish(
        &self,
        mut heap: Heap,
        mut emitted: Emitted,
        attributes: Vec<Word>,
    ) -> Result<Translation, Errors> {
        let has_output_grammar = self.separator.is_some();
        if !has_output_grammar && emitted.as_text {
            for &attribute in &attributes {
                emitted
                    .text(&mut heap, &[attribute])
                    .map_err(Limit::diagnostic)?;
            }
        }
        if emitted.text.len() > limits::OUTPUT_BYTES {
            return Err(Limit::Output.diagnostic().into());
        }
        Ok(Translation { heap, emitted, attributes, has_output_grammar })
    }
}

impl Translation {
    /// Gives the output symbols to a sink, and returns the start symbol's attributes.
    pub fn deliver(&self, sink: &mut (impl Sink + ?Sized)) -> Vec<Value> {
        let heap = &self.heap;
        let mut converter = Converter::default();
        let mut to_value = |word| converter.value(heap, word);

        let mut values = Vec::new();
        for &symbol in &self.emitted.symbols {
            if symbol.tag() == tag::TEXT {
                sink.symbol(Symbol::Text(&heap.as_text(symbol)));
            } else {
                values.clear();
                values.extend(heap.fields(symbol).filter_map(&mut to_value));
                sink.symbol(Symbol::Terminal { name: heap.head(symbol.head()), values: &values });
            }
        }

        let attributes: Vec<Value> = self
            .attributes
            .iter()
            .copied()
            .filter_map(to_value)
            .collect();
        if !self.has_output_grammar {
            for attribute in &attributes {
                sink.symbol(Symbol::Attribute(attribute));
            }
        }
        attributes
    }

    /// The output in a format. The translation must have been made as text if the format is text,
    /// and as symbols if it is not.
    pub fn into_bytes(self, format: Format) -> Result<Vec<u8>, Errors> {
        match format {
            Format::Text => Ok(self.emitted.text),
            Format::Json => Ok(self.json_lines().map_err(Limit::diagnostic)?),
        }
    }

    fn json_lines(&self) -> Result<Vec<u8>, Limit> {
        let mut lines = JsonLines::new(&self.heap);
        for &symbol in &self.emitted.symbols {
            lines.symbol(symbol)?;
        }
        if !self.has_output_grammar {
            for &attribute in &self.attributes {
                lines.attribute(attribute)?;
            }
        }
        Ok(lines.into_bytes())
    }

    /// The output of a translation that was made as text.
    pub fn into_string(self) -> String {
        String::from_utf8(self.emitted.text)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
    }
}
