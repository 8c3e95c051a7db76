//! What a message needs to know about rules and their constraints.
//!
//! The generic types serve both crates. Before lowering, `T` is an expression and `A` is a node of
//! a flow. In a program, `T` is the address of the expression's code and `A` is a slot.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Address, Slot};
use crate::values::word::Word;

/// A choice among rules, of which the first that holds is taken.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Decision {
    /// The slot that computes the index of the chosen alternative, or the number of alternatives if
    /// none holds. Without such a slot, the first alternative is the chosen one.
    pub choice: Option<Slot>,
    pub alternatives: Vec<Alternative>,
}

impl Decision {
    /// The index that the slot of a choice holds, or `None` if it is spoiled.
    pub(crate) fn choice_in(word: Word) -> Option<usize> {
        if word.is_spoiled() {
            return None;
        }
        Some(word.signed() as usize)
    }

    /// The index of the decision among the output rules of the alternative that is chosen, if one
    /// is chosen and it has any.
    pub(crate) fn output_of(&self, choice: usize) -> Option<usize> {
        self.alternatives.get(choice)?.output
    }
}

/// One rule of a [`Decision`].
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Alternative {
    /// The rule's label and where it is written, as a message gives them.
    pub rule: String,
    /// A number that is lower for a rule that is written earlier.
    pub rank: u32,
    /// How many of the constraints belong to the left side. They come first.
    pub left: usize,
    pub constraints: Vec<Constraint<Address, Slot>>,
    /// The `otherwise` after the rule's symbols.
    pub message: Option<Message<Address>>,
    /// The index of the decision among the rule's output rules.
    pub output: Option<usize>,
}

/// Something that must hold for a rule to hold.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Constraint<T, A> {
    pub test: Test<T, A>,
    /// Where an error points, unless its message or its fault knows a better place.
    pub place: Place,
    /// The `otherwise` that is written for the constraint.
    pub message: Option<Message<T>>,
    /// Which failures an `otherwise` speaks for: this one, or that of a rule which calls this one.
    pub covers: Covers,
    /// The bytes of the rule's file that state the constraint.
    pub written: Range<u32>,
}

/// What a constraint demands.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Test<T, A> {
    /// The attribute is computed without a fault.
    Defined(A),
    /// The condition, which cannot be undefined itself, is true.
    Holds(T, Wording<T>),
}

/// The failures of a constraint that an `otherwise` speaks for.
///
/// The `otherwise` of a condition is worded for a condition that is false. For one that is
/// undefined it may be untrue, and then the fault is reported in its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Covers {
    EveryFailure,
    /// The constraint is that a condition is defined. A fault that is written in the condition
    /// counts as its being false, as in `ENV[NAME] == variable`. One inside a function does not.
    WrittenFaults,
    /// The same for a condition that negates something which can be undefined, as in
    /// `ENV[NAME] != constant`. There the `otherwise` would state a fact about a missing value.
    NoFault,
}

/// A part of a phrase.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Place {
    /// The whole phrase.
    Phrase,
    /// A symbol of the production's right side, counted from 0.
    Child(u32),
}

/// An `otherwise`, which is the grammar's own message for a failed constraint.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Message<T> {
    pub text: T,
    pub at: Option<At<T>>,
}

/// Where an `otherwise` points.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum At<T> {
    /// A part of the rule's phrase.
    Place(Place),
    /// The place where a name is spelled. A called rule has no symbols in the input to point at.
    Name(T),
}

/// What to say of a failed condition that has no `otherwise`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Wording<T> {
    /// A value is not the one expected. `origin` is the symbol that the expectation comes from.
    Mismatch { expected: Vec<Piece<T>>, found: T, origin: Option<Place> },
    /// The condition is `M has K`, or its negation.
    KeyTest { key: T, map: T },
    /// Any other condition is shown as it is written, with the variables that it reads.
    Condition { text: String, variables: Vec<(String, T)> },
}

/// A part of the description of an expected value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Piece<T> {
    Text(String),
    Value(T),
}

impl<T> Message<T> {
    /// The same message with each expression converted, that of the place before that of the text.
    pub fn map<'a, U>(&'a self, convert: &mut impl FnMut(&'a T) -> U) -> Message<U> {
        let at = self.at.as_ref().map(|at| match at {
            At::Place(place) => At::Place(*place),
            At::Name(name) => At::Name(convert(name)),
        });
        Message { text: convert(&self.text), at }
    }
}

impl<T> Wording<T> {
    /// The same wording with each expression converted.
    pub fn map<'a, U>(&'a self, convert: &mut impl FnMut(&'a T) -> U) -> Wording<U> {
        match self {
            Self::Mismatch { expected, found, origin } => {
                let found = convert(found);
                let expected = expected.iter().map(|piece| piece.map(convert)).collect();
                Wording::Mismatch { expected, found, origin: *origin }
            }
            Self::KeyTest { key, map } => Wording::KeyTest { key: convert(key), map: convert(map) },
            Self::Condition { text, variables } => {
                let variables = variables
                    .iter()
                    .map(|(name, value)| (name.clone(), convert(value)))
                    .collect();
                Wording::Condition { text: text.clone(), variables }
            }
        }
    }
}

impl<T> Piece<T> {
    fn map<'a, U>(&'a self, convert: &mut impl FnMut(&'a T) -> U) -> Piece<U> {
        match self {
            Self::Text(text) => Piece::Text(text.clone()),
            Self::Value(value) => Piece::Value(convert(value)),
        }
    }
}
