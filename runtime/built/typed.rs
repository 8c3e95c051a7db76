//! Between [`Value`]s and the Rust types that `neats build` makes of domains.

use std::any::{Any, TypeId};
use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Request, Translator};
use crate::convert::Host;
use crate::translate::Statistics;
use crate::tuning::stack::deeper;
use crate::values::value::{List, Symbol, Value};
use crate::{Code, Diagnostic, Errors, Options, Source};

/// A part of a recursive domain in a built translator: a shared box that may be nested to any depth.
#[derive(Clone, PartialEq)]
pub struct Shared<T>(List<T>);

/// A value of a function domain in a built translator. Only the grammar can call it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Function;

/// The type of a domain.
pub trait Typed: Clone + 'static {
    /// `None` if the value is not of the domain.
    fn from_value(value: &Value, known: &mut Known) -> Option<Self>;

    fn to_value(&self) -> Value;
}

/// Compound values that have been converted, so that what is shared stays shared. They are known by their
/// addresses, which they keep for as long as they are here.
#[derive(Default)]
pub struct Known(FxHashMap<(usize, TypeId), (Value, Box<dyn Any>)>);

impl Known {
    pub fn get<T: Typed>(&mut self, value: &Value) -> Option<T> {
        let address = match value {
            Value::Constructor(_, parts) | Value::Tuple(parts) | Value::Sequence(parts)
                if !parts.is_empty() =>
            {
                parts.as_ptr().addr()
            }
            Value::Map(entries) if !entries.is_empty() => entries.as_ptr().addr(),
            _ => return T::from_value(value, self),
        };
        let key = (address, TypeId::of::<T>());
        if let Some((_, known)) = self.0.get(&key) {
            return known.downcast_ref().cloned();
        }
        let typed = deeper(|| T::from_value(value, self))?;
        self.0.insert(key, (value.clone(), Box::new(typed.clone())));
        Some(typed)
    }
}

/// The name and the parts of a constructor's value. A tuple has the empty name.
pub fn parts(value: &Value) -> Option<(&str, &[Value])> {
    match value {
        Value::Constructor(name, parts) => Some((name, parts)),
        Value::Tuple(parts) => Some(("", parts)),
        _ => None,
    }
}

/// The inverse of [`parts`].
pub fn whole<const N: usize>(name: &str, parts: [Value; N]) -> Value {
    if name.is_empty() {
        Value::Tuple(parts.into())
    } else {
        Value::Constructor(name.into(), parts.into())
    }
}

/// Calls the host with converted arguments. `call` gives `None` if they are not of their domains.
pub fn answer<T: Typed>(call: impl FnOnce() -> Option<Result<T, String>>) -> Result<Value, String> {
    call()
        .unwrap_or_else(|| Err("its arguments are not of their domains".into()))
        .map(|it| it.to_value())
}

impl Translator {
    /// Translates into text.
    pub fn text<const N: usize>(
        &self,
        source: &Source,
        (options, inherited): (&Options, [Value; N]),
        host: &mut Host<'_>,
    ) -> Result<String, Errors> {
        let options = Options { inherited: inherited.into(), ..options.clone() };
        let request = Request {
            source,
            options: &options,
            as_text: true,
            statistics: &mut Statistics::default(),
        };
        let (mut translation, insertions) = self.translate(request, host)?;
        if insertions.len() > 0 {
            translation.emitted.text = insertions.among(&translation.emitted.text).concat();
        }
        Ok(translation.into_string())
    }

    /// Gives each output symbol to `sink`, and converts the start symbol's attributes.
    pub fn symbols<const N: usize, T>(
        &self,
        source: &Source,
        (options, inherited): (&Options, [Value; N]),
        host: &mut Host<'_>,
        mut sink: impl FnMut(Symbol<'_>, &mut Known) -> Option<()>,
        attributes: impl FnOnce(&[Value], &mut Known) -> Option<T>,
    ) -> Result<T, Errors> {
        let options = Options { inherited: inherited.into(), ..options.clone() };
        let request = Request {
            source,
            options: &options,
            as_text: false,
            statistics: &mut Statistics::default(),
        };
        let (translation, _) = self.translate(request, host)?;
        let (mut known, mut all_fit) = (Known::default(), true);
        let values = translation
            .deliver(&mut |symbol: Symbol<'_>| all_fit &= sink(symbol, &mut known).is_some());
        attributes(&values, &mut known)
            .filter(|_| all_fit)
            .ok_or_else(|| {
                Diagnostic::new(
                    Code::StartAttributes,
                    "the translation has a value that is not of its domain",
                )
                .into()
            })
    }
}

impl<T> From<T> for Shared<T> {
    fn from(value: T) -> Self {
        Self([value].into())
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0[0]
    }
}

impl<T: fmt::Debug> fmt::Debug for Shared<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        deeper(|| (**self).fmt(f))
    }
}

impl<T: fmt::Display> fmt::Display for Shared<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}

/// A `Name` in a built translator.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(pub Arc<str>);

impl From<&str> for Name {
    fn from(name: &str) -> Self {
        Self(name.into())
    }
}

impl Deref for Name {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

/// A map in a built translator: its keys with their values. The translator gives them in key order.
#[derive(Clone, Debug, PartialEq)]
pub struct Map<K, V>(pub List<(K, V)>);

impl<K: PartialEq, V> Map<K, V> {
    /// The value of a key, by a search from the first entry on.
    pub fn get(&self, key: &K) -> Option<&V> {
        self.iter()
            .find(|(its, _)| its == key)
            .map(|(_, value)| value)
    }
}

impl<K, V> Deref for Map<K, V> {
    type Target = [(K, V)];

    fn deref(&self) -> &[(K, V)] {
        &self.0
    }
}

impl<K, V> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        Self(entries.into_iter().collect())
    }
}

macro_rules! plain {
    ($($type:ty: $pattern:pat => $typed:expr, $this:ident => $value:expr;)*) => {$(
        impl Typed for $type {
            fn from_value(value: &Value, _: &mut Known) -> Option<Self> {
                if let $pattern = value { Some($typed) } else { None }
            }

            fn to_value(&self) -> Value {
                let $this = self;
                $value
            }
        }
    )*};
}

plain! {
    i64: Value::Integer(it) => *it, it => Value::Integer(*it);
    f64: Value::Real(it) => *it, it => Value::Real(*it);
    bool: Value::Boolean(it) => *it, it => Value::Boolean(*it);
    Name: Value::Name(it) => Self(it.clone()), it => Value::Name(it.0.clone());
    Arc<str>: Value::Text(it) => it.clone(), it => Value::Text(it.clone());
    Function: Value::Function => Self, _it => Value::Function;
}

impl<T: Typed> Typed for Shared<T> {
    fn from_value(value: &Value, known: &mut Known) -> Option<Self> {
        known.get::<T>(value).map(Self::from)
    }

    fn to_value(&self) -> Value {
        deeper(|| (**self).to_value())
    }
}

impl<T: Typed> Typed for List<T> {
    fn from_value(value: &Value, known: &mut Known) -> Option<Self> {
        let Value::Sequence(elements) = value else {
            return None;
        };
        elements.iter().map(|element| known.get(element)).collect()
    }

    fn to_value(&self) -> Value {
        Value::Sequence(deeper(|| self.iter().map(T::to_value).collect()))
    }
}

impl<K: Typed, V: Typed> Typed for Map<K, V> {
    fn from_value(value: &Value, known: &mut Known) -> Option<Self> {
        let Value::Map(entries) = value else {
            return None;
        };
        entries
            .iter()
            .map(|(key, value)| known.get(key).zip(known.get(value)))
            .collect()
    }

    fn to_value(&self) -> Value {
        Value::Map(deeper(|| {
            self.iter()
                .map(|(key, value)| (key.to_value(), value.to_value()))
                .collect()
        }))
    }
}

macro_rules! tuples {
    ($(($($type:ident $index:tt),*))*) => {$(
        impl<$($type: Typed),*> Typed for ($($type),*) {
            fn from_value(value: &Value, known: &mut Known) -> Option<Self> {
                let Value::Tuple(fields) = value else { return None };
                Some(($(known.get(fields.get($index)?)?),*))
            }

            fn to_value(&self) -> Value {
                whole("", [$(self.$index.to_value()),*])
            }
        }
    )*};
}

/// The most fields of a tuple that is a tuple in Rust too.
pub const TUPLE_FIELDS: usize = 4;

tuples!((A 0, B 1) (A 0, B 1, C 2) (A 0, B 1, C 2, D 3));

/// Prints an output terminal.
pub fn show(f: &mut fmt::Formatter<'_>, name: &str, values: &[Value]) -> fmt::Result {
    fmt::Display::fmt(&Symbol::Terminal { name, values }, f)
}
