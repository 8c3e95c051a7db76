//! What a message needs to know about rules and their constraints.
//!
//! `T` is an expression before lowering, and the address of its code afterwards.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Address, Slot};

/// A choice among rules.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Decision {
    /// Holds the number of the chosen alternative, or how many there are if none holds.
    pub choice: Option<Slot>,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Alternative {
    /// The rule's label and where it is written.
    pub rule: String,
    /// Lower for a rule that is written earlier.
    pub rank: u32,
    /// How many of the constraints belong to the left side. They come first.
    pub left: usize,
    pub constraints: Vec<Constraint<Address, Slot>>,
    /// The `otherwise` after the symbols.
    pub message: Option<Message<Address>>,
    /// The decision among its output rules.
    pub output: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Constraint<T, A> {
    pub test: Test<T, A>,
    pub place: Place,
    pub message: Option<Message<T>>,
    /// The bytes of its rule's file that state it.
    pub written: Range<u32>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Test<T, A> {
    /// The attribute is computed without a fault.
    Defined(A),
    /// The condition, which cannot be undefined itself, is true.
    Holds(T, Wording<T>),
}

/// A part of a phrase.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Place {
    Phrase,
    /// A symbol of the production's right side.
    Child(u32),
}

/// An `otherwise`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Message<T> {
    pub text: T,
    pub at: Option<At<T>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum At<T> {
    Place(Place),
    /// A called rule has no symbols in the input, but a name knows where it stands.
    Name(T),
}

/// What to say of a failed condition that has no `otherwise`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Wording<T> {
    /// `origin` is the symbol that the expectation comes from.
    Mismatch { expected: Vec<Piece<T>>, found: T, origin: Option<Place> },
    /// `M has K`, or its negation.
    Absent { key: T, map: T },
    /// The condition as written, and the variables that it reads.
    Condition { text: String, variables: Vec<(String, T)> },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Piece<T> {
    Text(String),
    Value(T),
}

impl<T> Message<T> {
    pub fn map<'a, U>(&'a self, f: &mut impl FnMut(&'a T) -> U) -> Message<U> {
        let at = self.at.as_ref().map(|at| match at {
            At::Place(place) => At::Place(*place),
            At::Name(name) => At::Name(f(name)),
        });
        Message { text: f(&self.text), at }
    }
}

impl<T> Wording<T> {
    pub fn map<'a, U>(&'a self, f: &mut impl FnMut(&'a T) -> U) -> Wording<U> {
        match self {
            Self::Mismatch { expected, found, origin } => {
                let found = f(found);
                let piece = |piece: &'a Piece<T>| match piece {
                    Piece::Text(text) => Piece::Text(text.clone()),
                    Piece::Value(value) => Piece::Value(f(value)),
                };
                Wording::Mismatch {
                    expected: expected.iter().map(piece).collect(),
                    found,
                    origin: *origin,
                }
            }
            Self::Absent { key, map } => Wording::Absent { key: f(key), map: f(map) },
            Self::Condition { text, variables } => Wording::Condition {
                text: text.clone(),
                variables: variables
                    .iter()
                    .map(|(name, value)| (name.clone(), f(value)))
                    .collect(),
            },
        }
    }
}
