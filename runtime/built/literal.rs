//! Reads the `--in` value of a built translator, which knows its domains but not the notation's operators.

use crate::program::{Program, ShapeId, ShapeKind};
use crate::tuning::stack::deeper;
use crate::values::value::Value;
use crate::{Code, Diagnostic, Errors, Source};

struct Reader<'a> {
    program: &'a Program,
    rest: &'a str,
}

/// What should have stood where the reader has stopped.
type Read<T> = Result<T, String>;

pub(super) fn read(program: &Program, text: &str, shape: ShapeId) -> Result<Value, Errors> {
    let source = Source::new("--in", text);
    let mut reader = Reader { program, rest: source.text() };
    let value = reader.value(shape).and_then(|value| {
        reader.rest = reader.rest.trim_start();
        if reader.rest.is_empty() {
            Ok(value)
        } else {
            Err("the end of the value".into())
        }
    });
    value.map_err(|expected| {
        let offset = source.text().len() - reader.rest.len();
        Diagnostic::new(Code::StartAttributes, format!("expected {expected}"))
            .label(source.locate(offset..offset + 1), "")
            .note("a built translator takes constants, constructors, tuples, sequences and maps, but no operators")
            .into()
    })
}

impl<'a> Reader<'a> {
    fn takes(&mut self, mark: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest
            .strip_prefix(mark)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn expect(&mut self, mark: &str) -> Read<()> {
        if self.takes(mark) {
            Ok(())
        } else {
            Err(format!("`{mark}`"))
        }
    }

    /// Takes the next word or number if it has a meaning.
    fn word<T>(&mut self, meaning: impl FnOnce(&'a str) -> Option<T>) -> Option<T> {
        let is_end = |&(offset, character): &(usize, char)| match character {
            '-' | '+' => {
                !(offset == 0 || self.rest[..offset].ends_with(['e', 'E']) && !self.starts_word())
            }
            _ => !(character.is_alphanumeric() || matches!(character, '_' | '.')),
        };
        let end = self
            .rest
            .char_indices()
            .find(is_end)
            .map_or(self.rest.len(), |(offset, _)| offset);
        let (word, rest) = self.rest.split_at(end);
        meaning(word).inspect(|_| self.rest = rest)
    }

    fn starts_word(&self) -> bool {
        self.rest.starts_with(char::is_alphabetic)
    }

    fn quoted(&mut self, quote: char) -> Option<String> {
        let (mut characters, mut text) = (self.rest.strip_prefix(quote)?.chars(), String::new());
        loop {
            text.push(match characters.next()? {
                character if character == quote => break,
                '\\' => match characters.next()? {
                    'n' => '\n',
                    't' => '\t',
                    other => Some(other).filter(|&other| [quote, '"', '\\'].contains(&other))?,
                },
                brace @ ('{' | '}') if quote == '"' => {
                    characters.next().filter(|&next| next == brace)?
                }
                other => other,
            });
        }
        self.rest = characters.as_str();
        Some(text)
    }

    fn arguments(&mut self, shapes: &[ShapeId]) -> Read<Vec<Value>> {
        let mut values = Vec::new();
        for &shape in shapes {
            self.expect(if values.is_empty() { "(" } else { "," })?;
            values.push(self.value(shape)?);
        }
        if !shapes.is_empty() {
            self.takes(",");
            self.expect(")")?;
        }
        Ok(values)
    }

    fn bracketed<T>(&mut self, mut item: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let mut items = Vec::new();
        while !self.takes("]") {
            items.push(item(self)?);
            if !self.takes(",") {
                return self.expect("]").map(|()| items);
            }
        }
        Ok(items)
    }

    fn value(&mut self, id: ShapeId) -> Read<Value> {
        let program = self.program;
        let shape = &program.shapes[id];
        if !matches!(shape.kind, ShapeKind::Tuple(_)) && self.takes("(") {
            let value = deeper(|| self.value(id))?;
            return self.expect(")").map(|()| value);
        }
        let value = deeper(|| -> Read<_> {
            Ok(match &shape.kind {
                ShapeKind::Integer => self.word(|word| word.parse().ok()).map(Value::Integer),
                ShapeKind::Real => {
                    let real = |word: &str| word.parse().ok().filter(|real: &f64| real.is_finite());
                    self.word(|word| real(word).filter(|_| word.contains(['.', 'e', 'E'])))
                        .map(Value::Real)
                }
                ShapeKind::Boolean => self.word(|word| word.parse().ok()).map(Value::Boolean),
                ShapeKind::Name => self.quoted('\'').map(|name| Value::Name(name.into())),
                ShapeKind::Text => self.quoted('"').map(|text| Value::Text(text.into())),
                ShapeKind::Tuple(fields) => Some(Value::Tuple(self.arguments(fields)?.into())),
                ShapeKind::Union(constructors) => {
                    let spelled = |word| {
                        constructors
                            .iter()
                            .find(|(head, _)| program.heap.head(*head) == word)
                    };
                    match self.word(spelled) {
                        Some((head, shapes)) => Some(Value::Constructor(
                            program.heap.head(*head).into(),
                            self.arguments(shapes)?.into(),
                        )),
                        None => None,
                    }
                }
                &ShapeKind::Sequence(element) if self.takes("[") => Some(Value::Sequence(
                    self.bracketed(|reader| reader.value(element))?.into(),
                )),
                &ShapeKind::Map(keys, values) if self.takes("[") => {
                    let entry = |reader: &mut Self| {
                        let key = reader.value(keys)?;
                        reader.expect("→").or_else(|_| reader.expect("->"))?;
                        Ok((key, reader.value(values)?))
                    };
                    Some(Value::Map(self.bracketed(entry)?.into()))
                }
                _ => None,
            })
        })?;
        value.ok_or_else(|| format!("a value of the domain `{}`", shape.name))
    }
}
