//! Attribute values and output symbols, as Rust programs see them.

use std::fmt;
use std::sync::Arc;

pub use super::list::List;
use crate::tuning::stack::deeper;

/// The value of an attribute. It prints as the notation writes it, and is cheap to clone.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// An `Integer`.
    Integer(i64),
    /// A `Real`.
    Real(f64),
    /// A `Boolean`.
    Boolean(bool),
    /// A `Name`.
    Name(Arc<str>),
    /// A `Text`.
    Text(Arc<str>),
    /// A value of a union: the constructor and its arguments.
    Constructor(Arc<str>, List<Value>),
    /// The fields of a tuple.
    Tuple(List<Value>),
    /// The elements of a sequence.
    Sequence(List<Value>),
    /// The keys and values of a map. The translator gives them in key order.
    Map(List<(Value, Value)>),
    /// A `fn`, which only the grammar can call.
    Function,
}

/// One piece of a translation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Symbol<'a> {
    /// An output terminal.
    Terminal {
        /// Its words, with one space between them.
        name: &'a str,
        /// Its attributes.
        values: &'a [Value],
    },
    /// A text in an output rule.
    Text(&'a str),
    /// A synthesized attribute of the start symbol, if the specification has no output grammar.
    Attribute(&'a Value),
}

/// Takes the output symbols of an accepted input, in order. Any closure over a [`Symbol`] is one.
pub trait Sink {
    /// Takes the next symbol.
    fn symbol(&mut self, symbol: Symbol<'_>);
}

impl<F: FnMut(Symbol<'_>)> Sink for F {
    fn symbol(&mut self, symbol: Symbol<'_>) {
        self(symbol);
    }
}

/// Writes items between two brackets, with commas between them.
fn write_list<T>(
    f: &mut fmt::Formatter<'_>,
    [open, close]: [&str; 2],
    items: &[T],
    write_item: impl Fn(&T, &mut fmt::Formatter<'_>) -> fmt::Result,
) -> fmt::Result {
    f.write_str(open)?;
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            f.write_str(", ")?;
        }
        deeper(|| write_item(item, f))?;
    }
    f.write_str(close)
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Unlike a call of `fmt`, `write!` does not hand a width or a precision on to the parts.
        let write_part = |part: &Value, f: &mut fmt::Formatter<'_>| write!(f, "{part}");
        match self {
            Self::Integer(integer) => integer.fmt(f),
            Self::Real(real) => f.pad(&real_text(*real)),
            Self::Boolean(truth) => truth.fmt(f),
            Self::Name(text) | Self::Text(text) => f.pad(text),
            Self::Constructor(name, arguments) if arguments.is_empty() => f.pad(name),
            Self::Constructor(name, arguments) => {
                f.write_str(name)?;
                write_list(f, ["(", ")"], arguments, write_part)
            }
            Self::Tuple(fields) => write_list(f, ["(", ")"], fields, write_part),
            Self::Sequence(elements) => write_list(f, ["[", "]"], elements, write_part),
            Self::Map(entries) => write_list(f, ["[", "]"], entries, |(key, value), f| {
                write!(f, "{key} -> {value}")
            }),
            Self::Function => f.pad("fn"),
        }
    }
}

/// A symbol prints as in the text of a translation, but without the separator.
impl fmt::Display for Symbol<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Terminal { name, values } => {
                f.write_str(name)?;
                for value in *values {
                    write!(f, " {value}")?;
                }
                Ok(())
            }
            Self::Text(text) => f.write_str(text),
            Self::Attribute(value) => write!(f, "{value}"),
        }
    }
}

/// Spells a real with the fewest digits that read back as it, with a point and without an exponent.
pub(crate) fn real_text(value: f64) -> String {
    let digits = value.to_string();
    if digits.contains('.') || !value.is_finite() {
        digits
    } else {
        digits + ".0"
    }
}
