//! Attribute values and output symbols, as Rust programs see them.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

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

/// A shared slice. Values may be nested in these to any depth, and still be compared, printed and dropped.
pub struct List<T>(Option<Arc<[T]>>);

impl<T> Deref for List<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        self.0.as_deref().unwrap_or_default()
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Clone for List<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Drop for List<T> {
    fn drop(&mut self) {
        if let Some(items) = self.0.take() {
            deeper(|| drop(items));
        }
    }
}

impl<T> From<Vec<T>> for List<T> {
    fn from(items: Vec<T>) -> Self {
        Self((!items.is_empty()).then(|| items.into()))
    }
}

impl<T, const N: usize> From<[T; N]> for List<T> {
    fn from(items: [T; N]) -> Self {
        Vec::from(items).into()
    }
}

impl<T> FromIterator<T> for List<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<'a, T> IntoIterator for &'a List<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<T: PartialEq> PartialEq for List<T> {
    fn eq(&self, other: &Self) -> bool {
        deeper(|| **self == **other)
    }
}

impl<T: Eq> Eq for List<T> {}

impl<T: Hash> Hash for List<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        deeper(|| (**self).hash(state));
    }
}

impl<T: fmt::Debug> fmt::Debug for List<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        deeper(|| (**self).fmt(f))
    }
}

fn write_list<T>(
    f: &mut fmt::Formatter<'_>,
    [open, close]: [&str; 2],
    items: &[T],
    write: impl Fn(&T, &mut fmt::Formatter<'_>) -> fmt::Result,
) -> fmt::Result {
    f.write_str(open)?;
    for (index, item) in items.iter().enumerate() {
        f.write_str(if index == 0 { "" } else { ", " })?;
        deeper(|| write(item, f))?;
    }
    f.write_str(close)
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = |value: &Value, f: &mut fmt::Formatter<'_>| write!(f, "{value}");
        match self {
            Self::Integer(integer) => integer.fmt(f),
            Self::Real(real) => f.pad(&real_text(*real)),
            Self::Boolean(truth) => truth.fmt(f),
            Self::Name(text) | Self::Text(text) => f.pad(text),
            Self::Constructor(name, arguments) if arguments.is_empty() => f.pad(name),
            Self::Constructor(name, arguments) => {
                f.write_str(name)?;
                write_list(f, ["(", ")"], arguments, value)
            }
            Self::Tuple(fields) => write_list(f, ["(", ")"], fields, value),
            Self::Sequence(elements) => write_list(f, ["[", "]"], elements, value),
            Self::Map(entries) => write_list(f, ["[", "]"], entries, |(key, value), f| {
                write!(f, "{key} -> {value}")
            }),
            Self::Function => f.pad("fn"),
        }
    }
}

/// As in the text of a translation, without the separator.
impl fmt::Display for Symbol<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Terminal { name, values } => {
                f.write_str(name)?;
                values.iter().try_for_each(|value| write!(f, " {value}"))
            }
            Self::Text(text) => f.write_str(text),
            Self::Attribute(value) => write!(f, "{value}"),
        }
    }
}

/// The shortest digits that read back as the number, with a point and without an exponent.
pub(crate) fn real_text(value: f64) -> String {
    let digits = value.to_string();
    if digits.contains('.') || !value.is_finite() {
        digits
    } else {
        digits + ".0"
    }
}
