//! Reads the `--in` value of a built translator.
//!
//! Such a translator knows its domains, but not the operators of the notation. So the reader is a
//! recursive descent that the expected domain directs, and takes only constants, constructors,
//! tuples, sequences and maps.

use crate::program::{Program, ShapeId, ShapeKind};
use crate::tuning::stack::deeper;
use crate::values::value::Value;
use crate::values::word::Head;
use crate::{Code, Diagnostic, Errors, Source};

struct LiteralReader<'a> {
    program: &'a Program,
    /// The text that has not been read yet.
    rest: &'a str,
}

/// What should have stood where the reader has stopped.
struct Expectation(String);

/// Reads a text that must be one value of a domain.
pub(super) fn read(program: &Program, text: &str, shape: ShapeId) -> Result<Value, Errors> {
    let source = Source::new("--in", text);
    let mut reader = LiteralReader { program, rest: source.text() };
    reader.whole_value(shape).map_err(|Expectation(expected)| {
        let offset = source.text().len() - reader.rest.len();
        Diagnostic::new(Code::StartAttributes, format!("expected {expected}"))
            .label(source.locate(offset..offset + 1), "")
            .note(
                "a built translator takes constants, constructors, tuples, sequences and maps, \
                 but no operators",
            )
            .into()
    })
}

/// A real number must be finite, and must not look like an integer.
fn parse_real(word: &str) -> Option<f64> {
    if !word.contains(['.', 'e', 'E']) {
        return None;
    }
    word.parse().ok().filter(|real: &f64| real.is_finite())
}

/// The reading of values.
impl LiteralReader<'_> {
    fn whole_value(&mut self, shape: ShapeId) -> Result<Value, Expectation> {
        let value = self.value(shape)?;
        self.rest = self.rest.trim_start();
        if !self.rest.is_empty() {
            return Err(Expectation("the end of the value".into()));
        }
        Ok(value)
    }

    /// Reads a value, which may stand in parentheses unless it is a tuple.
    fn value(&mut self, id: ShapeId) -> Result<Value, Expectation> {
        let shape = &self.program.shapes[id];
        if !matches!(shape.kind, ShapeKind::Tuple(_)) && self.take("(") {
            let value = deeper(|| self.value(id))?;
            self.expect(")")?;
            return Ok(value);
        }
        deeper(|| self.bare_value(&shape.kind))?
            .ok_or_else(|| Expectation(format!("a value of the domain `{}`", shape.name)))
    }

    /// Returns `None` if the text does not start as a value of this kind does.
    fn bare_value(&mut self, kind: &ShapeKind) -> Result<Option<Value>, Expectation> {
        Ok(match *kind {
            ShapeKind::Integer => self.word(|word| word.parse().ok()).map(Value::Integer),
            ShapeKind::Real => self.word(parse_real).map(Value::Real),
            ShapeKind::Boolean => self.word(|word| word.parse().ok()).map(Value::Boolean),
            ShapeKind::Name => self.quoted('\'').map(|name| Value::Name(name.into())),
            ShapeKind::Text => self.quoted('"').map(|text| Value::Text(text.into())),
            ShapeKind::Tuple(ref fields) => Some(Value::Tuple(self.arguments(fields)?.into())),
            ShapeKind::Union(ref constructors) => self.constructed(constructors)?,
            ShapeKind::Sequence(element) if self.take("[") => {
                let elements = self.items(|reader| reader.value(element))?;
                Some(Value::Sequence(elements.into()))
            }
            ShapeKind::Map(key, value) if self.take("[") => {
                let entries = self.items(|reader| reader.entry(key, value))?;
                Some(Value::Map(entries.into()))
            }
            ShapeKind::Sequence(_) | ShapeKind::Map(..) | ShapeKind::Function => None,
        })
    }

    /// Reads one of the constructors with its arguments, if the text starts with one.
    fn constructed(
        &mut self,
        constructors: &[(Head, Vec<ShapeId>)],
    ) -> Result<Option<Value>, Expectation> {
        let heap = &self.program.heap;
        let find = |word| {
            constructors
                .iter()
                .find(|(head, _)| heap.head(*head) == word)
        };
        let Some((head, parameters)) = self.word(find) else {
            return Ok(None);
        };
        let name = heap.head(*head).into();
        let arguments = self.arguments(parameters)?;
        Ok(Some(Value::Constructor(name, arguments.into())))
    }

    /// Reads values in parentheses, or nothing if no value is expected.
    fn arguments(&mut self, shapes: &[ShapeId]) -> Result<Vec<Value>, Expectation> {
        let mut values = Vec::new();
        for &shape in shapes {
            self.expect(if values.is_empty() { "(" } else { "," })?;
            values.push(self.value(shape)?);
        }
        if !shapes.is_empty() {
            self.take(",");
            self.expect(")")?;
        }
        Ok(values)
    }

    /// Reads what follows a `[`: items with commas between them, and the `]`.
    fn items<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, Expectation>,
    ) -> Result<Vec<T>, Expectation> {
        let mut items = Vec::new();
        while !self.take("]") {
            items.push(item(self)?);
            if !self.take(",") {
                self.expect("]")?;
                break;
            }
        }
        Ok(items)
    }

    fn entry(&mut self, key: ShapeId, value: ShapeId) -> Result<(Value, Value), Expectation> {
        let key = self.value(key)?;
        if !self.take("→") {
            self.expect("->")?;
        }
        Ok((key, self.value(value)?))
    }
}

/// The reading of tokens.
impl<'a> LiteralReader<'a> {
    /// Skips white space, and then the punctuation if it is there.
    fn take(&mut self, punctuation: &str) -> bool {
        self.rest = self.rest.trim_start();
        let Some(rest) = self.rest.strip_prefix(punctuation) else {
            return false;
        };
        self.rest = rest;
        true
    }

    fn expect(&mut self, punctuation: &str) -> Result<(), Expectation> {
        if self.take(punctuation) {
            Ok(())
        } else {
            Err(Expectation(format!("`{punctuation}`")))
        }
    }

    /// Takes the next word or number if it has a meaning, and returns that.
    fn word<T>(&mut self, meaning: impl FnOnce(&'a str) -> Option<T>) -> Option<T> {
        let (word, rest) = self.rest.split_at(self.word_length());
        let meaning = meaning(word)?;
        self.rest = rest;
        Some(meaning)
    }

    /// A sign belongs to a word only at its start, or in the exponent of a number.
    fn word_length(&self) -> usize {
        let is_number = !self.rest.starts_with(char::is_alphabetic);
        for (offset, character) in self.rest.char_indices() {
            let belongs = match character {
                '-' | '+' => offset == 0 || is_number && self.rest[..offset].ends_with(['e', 'E']),
                '_' | '.' => true,
                _ => character.is_alphanumeric(),
            };
            if !belongs {
                return offset;
            }
        }
        self.rest.len()
    }

    /// Takes a name or a text in these quotes, if it is well formed, and undoes its escapes.
    fn quoted(&mut self, quote: char) -> Option<String> {
        let mut characters = self.rest.strip_prefix(quote)?.chars();
        let mut text = String::new();
        loop {
            match characters.next()? {
                character if character == quote => break,
                '\\' => match characters.next()? {
                    'n' => text.push('\n'),
                    't' => text.push('\t'),
                    escaped if [quote, '"', '\\'].contains(&escaped) => text.push(escaped),
                    _ => return None,
                },
                // A text has its braces doubled, since a single one would put in a value.
                brace @ ('{' | '}') if quote == '"' => {
                    if characters.next()? != brace {
                        return None;
                    }
                    text.push(brace);
                }
                character => text.push(character),
            }
        }
        self.rest = characters.as_str();
        Some(text)
    }
}
