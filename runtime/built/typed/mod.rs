//! Converts between [`Value`]s and the Rust types that `neats build` makes of domains.
//!
//! The conversions of Rust's own types are here. A generated module adds those of its structs and
//! enums.

mod wrappers;

use std::any::{Any, TypeId};
use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use self::wrappers::{Function, Map, Name, Shared};
use crate::tuning::stack::deeper;
use crate::values::value::{List, Symbol, Value};

/// The most fields that a tuple can have and still be a tuple in Rust.
pub const TUPLE_FIELDS: usize = 4;

/// The Rust type of a domain.
pub trait Typed: Clone + 'static {
    /// Returns `None` if the value is not of the domain.
    fn from_value(value: &Value, known: &mut Known) -> Option<Self>;

    fn to_value(&self) -> Value;
}

/// The compound values that have been converted, so that what is shared stays shared.
#[derive(Default)]
pub struct Known {
    /// The key is the address of a value's parts, and the type that it was converted to.
    converted: FxHashMap<(usize, TypeId), Converted>,
}

struct Converted {
    /// Holding the value keeps its address from being given to another.
    _original: Value,
    typed: Box<dyn Any>,
}

impl Known {
    /// Converts a value, or clones the result of converting it before.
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
        if let Some(converted) = self.converted.get(&key) {
            return converted.typed.downcast_ref().cloned();
        }

        let typed = deeper(|| T::from_value(value, self))?;
        let converted = Converted { _original: value.clone(), typed: Box::new(typed.clone()) };
        self.converted.insert(key, converted);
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

/// Makes a value from a name and parts, as the inverse of [`parts`].
pub fn whole<const N: usize>(name: &str, parts: [Value; N]) -> Value {
    if name.is_empty() {
        Value::Tuple(parts.into())
    } else {
        Value::Constructor(name.into(), parts.into())
    }
}

/// Calls a function of the host, and converts its result. `call` converts the arguments first, and
/// gives `None` if they are not of their domains.
pub fn answer<T: Typed>(call: impl FnOnce() -> Option<Result<T, String>>) -> Result<Value, String> {
    let Some(result) = call() else {
        return Err("its arguments are not of their domains".into());
    };
    Ok(result?.to_value())
}

/// Prints an output terminal with its attributes.
pub fn show(f: &mut fmt::Formatter<'_>, name: &str, values: &[Value]) -> fmt::Result {
    fmt::Display::fmt(&Symbol::Terminal { name, values }, f)
}

/// Implements [`Typed`] for a type that a variant of [`Value`] holds as it is.
macro_rules! typed_as_variant {
    ($type:ty, $variant:ident) => {
        impl Typed for $type {
            fn from_value(value: &Value, _: &mut Known) -> Option<Self> {
                match value {
                    Value::$variant(inner) => Some(Clone::clone(inner)),
                    _ => None,
                }
            }

            fn to_value(&self) -> Value {
                Value::$variant(Clone::clone(self))
            }
        }
    };
}

typed_as_variant!(i64, Integer);
typed_as_variant!(f64, Real);
typed_as_variant!(bool, Boolean);
typed_as_variant!(Arc<str>, Text);

impl Typed for Name {
    fn from_value(value: &Value, _: &mut Known) -> Option<Self> {
        match value {
            Value::Name(name) => Some(Self(name.clone())),
            _ => None,
        }
    }

    fn to_value(&self) -> Value {
        Value::Name(self.0.clone())
    }
}

impl Typed for Function {
    fn from_value(value: &Value, _: &mut Known) -> Option<Self> {
        match value {
            Value::Function => Some(Self),
            _ => None,
        }
    }

    fn to_value(&self) -> Value {
        Value::Function
    }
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

/// Implements [`Typed`] for the tuples with these type parameters and field numbers.
macro_rules! typed_as_tuple {
    ($($type:ident $index:tt),*) => {
        impl<$($type: Typed),*> Typed for ($($type),*) {
            fn from_value(value: &Value, known: &mut Known) -> Option<Self> {
                let Value::Tuple(fields) = value else { return None };
                Some(($(known.get(fields.get($index)?)?),*))
            }

            fn to_value(&self) -> Value {
                Value::Tuple([$(self.$index.to_value()),*].into())
            }
        }
    };
}

// There is one of these for each number of fields up to `TUPLE_FIELDS`.
typed_as_tuple!(A 0, B 1);
typed_as_tuple!(A 0, B 1, C 2);
typed_as_tuple!(A 0, B 1, C 2, D 3);
