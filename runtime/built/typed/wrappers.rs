//! The public types for the domains that Rust's own types do not cover.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use crate::tuning::stack::deeper;
use crate::values::value::List;

/// A value of a function domain in a built translator. Only the grammar can call it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Function;

/// A part of a recursive domain in a built translator: a shared box that may be nested to any
/// depth.
#[derive(Clone, PartialEq)]
pub struct Shared<T>(List<T>);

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

/// A map in a built translator: its keys with their values. The translator gives the entries in the
/// order of their keys.
#[derive(Clone, Debug, PartialEq)]
pub struct Map<K, V>(pub List<(K, V)>);

impl<K: PartialEq, V> Map<K, V> {
    /// The value of a key, by a search from the first entry on.
    pub fn get(&self, key: &K) -> Option<&V> {
        self.iter()
            .find(|(candidate, _)| candidate == key)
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
