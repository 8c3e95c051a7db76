//! The sink that writes JSON Lines.

use crate::limits::OUTPUT_BYTES;
use crate::tuning::stack::deeper;
use crate::values::value::{Sink, Symbol, Value};

/// One object for each symbol: `{"symbol":…,"values":[…]}`, `{"text":…}` or `{"value":…}`.
#[derive(Default)]
pub struct JsonLines(Vec<u8>);

impl Sink for JsonLines {
    fn symbol(&mut self, symbol: Symbol<'_>) {
        match symbol {
            Symbol::Terminal { name, values } => {
                self.tagged("{\"symbol\":", name, ",\"values\":", values)
            }
            Symbol::Text(text) => {
                self.raw("{\"text\":");
                self.string(text);
                self.raw("}");
            }
            Symbol::Attribute(value) => {
                self.raw("{\"value\":");
                self.value(value);
                self.raw("}");
            }
        }
        self.raw("\n");
    }
}

impl JsonLines {
    /// The lines, unless they outgrew the limit on output.
    pub fn finish(self) -> Result<Vec<u8>, crate::Errors> {
        if self.0.len() > OUTPUT_BYTES {
            Err(crate::limits::Limit::Output.diagnostic().into())
        } else {
            Ok(self.0)
        }
    }

    fn raw(&mut self, text: &str) {
        self.0.extend_from_slice(text.as_bytes());
    }

    fn string(&mut self, text: &str) {
        if self.0.len() <= OUTPUT_BYTES {
            serde_json::to_writer(&mut self.0, text).unwrap_or_default();
        }
    }

    fn tagged(&mut self, tag: &str, name: &str, key: &str, values: &[Value]) {
        self.raw(tag);
        self.string(name);
        self.raw(key);
        self.array(values, Self::value);
        self.raw("}");
    }

    fn array<T>(&mut self, items: &[T], write: impl Fn(&mut Self, &T)) {
        self.raw("[");
        for (index, item) in items.iter().enumerate() {
            if self.0.len() > OUTPUT_BYTES {
                return;
            }
            self.raw(if index == 0 { "" } else { "," });
            deeper(|| write(self, item));
        }
        self.raw("]");
    }

    fn value(&mut self, value: &Value) {
        match value {
            Value::Integer(_) | Value::Real(_) | Value::Boolean(_) => self.raw(&value.to_string()),
            Value::Name(text) | Value::Text(text) => self.string(text),
            Value::Constructor(name, arguments) => {
                self.tagged("{\"constructor\":", name, ",\"arguments\":", arguments)
            }
            Value::Tuple(items) | Value::Sequence(items) => self.array(items, Self::value),
            Value::Map(entries) => self.array(entries, |json, (key, value)| {
                json.array(&[key, value], |json, side| json.value(side))
            }),
            Value::Function => self.raw("null"),
        }
    }
}
