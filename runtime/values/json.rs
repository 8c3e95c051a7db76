//! The sink that writes JSON Lines.

use crate::Errors;
use crate::limits::{Limit, OUTPUT_BYTES};
use crate::tuning::stack::deeper;
use crate::values::value::{Sink, Symbol, Value};

/// Writes a line with one object for each symbol: `{"symbol":…,"values":[…]}`, `{"text":…}` or
/// `{"value":…}`.
///
/// A small value may stand for a huge tree, so strings and arrays are left out once the output has
/// passed its limit.
#[derive(Default)]
pub struct JsonLines {
    bytes: Vec<u8>,
}

impl Sink for JsonLines {
    fn symbol(&mut self, symbol: Symbol<'_>) {
        match symbol {
            Symbol::Terminal { name, values } => {
                self.raw(r#"{"symbol":"#);
                self.string(name);
                self.raw(r#","values":"#);
                self.array(values, Self::value);
            }
            Symbol::Text(text) => {
                self.raw(r#"{"text":"#);
                self.string(text);
            }
            Symbol::Attribute(value) => {
                self.raw(r#"{"value":"#);
                self.value(value);
            }
        }
        self.raw("}\n");
    }
}

impl JsonLines {
    /// Returns the lines, unless they outgrew the limit on output.
    pub fn finish(self) -> Result<Vec<u8>, Errors> {
        if self.is_too_large() {
            return Err(Limit::Output.diagnostic().into());
        }
        Ok(self.bytes)
    }

    fn is_too_large(&self) -> bool {
        self.bytes.len() > OUTPUT_BYTES
    }

    /// Appends text that is JSON already.
    fn raw(&mut self, json: &str) {
        self.bytes.extend_from_slice(json.as_bytes());
    }

    fn string(&mut self, text: &str) {
        if !self.is_too_large() {
            // Writing a string to a vector cannot fail.
            let _ = serde_json::to_writer(&mut self.bytes, text);
        }
    }

    fn array<T>(&mut self, items: &[T], write_item: impl Fn(&mut Self, &T)) {
        self.raw("[");
        for (index, item) in items.iter().enumerate() {
            if self.is_too_large() {
                return;
            }
            if index > 0 {
                self.raw(",");
            }
            deeper(|| write_item(self, item));
        }
        self.raw("]");
    }

    fn value(&mut self, value: &Value) {
        match value {
            Value::Integer(_) | Value::Real(_) | Value::Boolean(_) => self.raw(&value.to_string()),
            Value::Name(text) | Value::Text(text) => self.string(text),
            Value::Constructor(name, arguments) => {
                self.raw(r#"{"constructor":"#);
                self.string(name);
                self.raw(r#","arguments":"#);
                self.array(arguments, Self::value);
                self.raw("}");
            }
            Value::Tuple(items) | Value::Sequence(items) => self.array(items, Self::value),
            Value::Map(entries) => self.array(entries, Self::map_entry),
            Value::Function => self.raw("null"),
        }
    }

    /// Appends an entry of a map as the array `[key, value]`, for a key need not be a string.
    fn map_entry(&mut self, (key, value): &(Value, Value)) {
        self.array(&[key, value], |json, side| json.value(side));
    }
}
