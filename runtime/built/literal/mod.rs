//! Reads the `--in` value of a built translator.
//!
//! Such a translator knows its domains, but not the operators of the notation. So it takes the
//! values that are made of constants, constructors, tuples, sequences and maps. `reader` makes a
//! tree of the text, and here the tree becomes a value of its domain.
//!
//! `neats run` must accept the same values, so it turns to [`parse`] for a text that is no
//! expression of the notation.

mod reader;

pub use self::reader::{Form, Literal};
use crate::program::{Program, ShapeId, ShapeKind};
use crate::tuning::stack::deeper;
use crate::values::value::{List, Value};
use crate::{Code, Diagnostic, Errors, Source};

/// What should have stood at an offset in the text.
struct Expectation {
    expected: String,
    offset: usize,
}

/// The tree of a text, if it has the syntax of one value.
pub fn parse(source: &Source) -> Option<Literal> {
    reader::read(source.text()).ok()
}

/// Reads a text that must be one value of a domain.
pub(super) fn read(program: &Program, text: &str, shape: ShapeId) -> Result<Value, Errors> {
    let source = Source::new("--in", text);
    let result = reader::read(source.text()).and_then(|literal| value(program, &literal, shape));
    result.map_err(|Expectation { expected, offset }| {
        let width = source.text()[offset..]
            .chars()
            .next()
            .map_or(1, char::len_utf8);
        Diagnostic::new(Code::StartAttributes, format!("expected {expected}"))
            .label(source.locate(offset..offset + width), "")
            .note(
                "a built translator takes constants, constructors, tuples, sequences and maps, \
                 but no operators",
            )
            .into()
    })
}

fn value(program: &Program, literal: &Literal, id: ShapeId) -> Result<Value, Expectation> {
    let shape = &program.shapes[id];
    let mismatch = || Expectation {
        expected: format!("a value of the domain `{}`", shape.name),
        offset: literal.offset,
    };
    Ok(match (&literal.form, &shape.kind) {
        (Form::Integer(digits), ShapeKind::Integer) => {
            Value::Integer(digits.parse().map_err(|_| mismatch())?)
        }
        (Form::Real(digits), ShapeKind::Real) => {
            let real = digits.parse().ok().filter(|real: &f64| real.is_finite());
            Value::Real(real.ok_or_else(mismatch)?)
        }
        (Form::Word(word), ShapeKind::Boolean) => {
            Value::Boolean(word.parse().map_err(|_| mismatch())?)
        }
        (Form::Name(name), ShapeKind::Name) => Value::Name(name.as_str().into()),
        (Form::Text(text), ShapeKind::Text) => Value::Text(text.as_str().into()),
        (Form::Tuple(fields), ShapeKind::Tuple(shapes)) if fields.len() == shapes.len() => {
            Value::Tuple(values(program, fields, shapes)?)
        }
        (Form::Word(name) | Form::Call(name, _), ShapeKind::Union(constructors)) => {
            let arguments = match &literal.form {
                Form::Call(_, arguments) => &arguments[..],
                _ => &[],
            };
            let constructor = constructors.iter().find(|(head, shapes)| {
                program.heap.head(*head) == name && shapes.len() == arguments.len()
            });
            let (_, shapes) = constructor.ok_or_else(mismatch)?;
            Value::Constructor(name.as_str().into(), values(program, arguments, shapes)?)
        }
        (Form::Sequence(elements), ShapeKind::Sequence(element)) => {
            Value::Sequence(values(program, elements, std::iter::repeat(element))?)
        }
        (Form::Sequence(elements), ShapeKind::Map(..)) if elements.is_empty() => {
            Value::Map(List::default())
        }
        (Form::Map(parts), ShapeKind::Map(key, entry)) => {
            let parts = values(program, parts, [key, entry].into_iter().cycle())?;
            let pair = |pair: &[Value]| (pair[0].clone(), pair[1].clone());
            Value::Map(parts.chunks(2).map(pair).collect())
        }
        _ => return Err(mismatch()),
    })
}

/// The value of each literal in the corresponding domain.
fn values<'a>(
    program: &Program,
    literals: &[Literal],
    shapes: impl IntoIterator<Item = &'a ShapeId>,
) -> Result<List<Value>, Expectation> {
    let pairs = literals.iter().zip(shapes);
    pairs
        .map(|(literal, &shape)| deeper(|| value(program, literal, shape)))
        .collect()
}
