//! The shared slice in which a public value holds its parts.
//!
//! Every trait that recurses into the items does so through `deeper`, so a value of any depth is
//! safe to use.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::sync::Arc;

use crate::tuning::stack::deeper;

/// A shared slice. Values may be nested in these to any depth, and still be compared, printed and
/// dropped.
pub struct List<T>(
    /// An empty list is `None`, and needs no allocation.
    ///
    /// `drop` takes the items out. `ManuallyDrop` only keeps the compiler's drop check from looking
    /// at them, for that gives up on a chain of some forty types which hold lists of one another.
    ManuallyDrop<Option<Arc<[T]>>>,
);

impl<T> Deref for List<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        self.0.as_deref().unwrap_or_default()
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self(ManuallyDrop::new(None))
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
        if items.is_empty() {
            Self::default()
        } else {
            Self(ManuallyDrop::new(Some(items.into())))
        }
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
