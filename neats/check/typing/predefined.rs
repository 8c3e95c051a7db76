//! The functions that every specification has, by name.

use crate::model::Builtin;
use crate::model::builtin::{self, Notation};

/// A function that needs no declaration.
#[derive(Clone, Copy)]
pub(super) struct Predefined {
    pub name: &'static str,
    pub kind: PredefinedKind,
    /// The names that messages give to its parameters.
    pub parameters: &'static [&'static str],
}

/// What a call of a predefined function becomes in the model.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PredefinedKind {
    Builtin(Builtin),
    Line,
    Unique,
}

/// The functions that ask about the phrase of their rule.
const ABOUT_THE_PHRASE: [Predefined; 2] = [
    Predefined { name: "line", kind: PredefinedKind::Line, parameters: &[] },
    Predefined {
        name: "unique",
        kind: PredefinedKind::Unique,
        parameters: &[],
    },
];

impl Predefined {
    pub fn all() -> impl Iterator<Item = Self> {
        let builtins = Builtin::ALL
            .iter()
            .filter_map(|&builtin| Self::of_builtin(builtin));
        builtins.chain(ABOUT_THE_PHRASE)
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|function| function.name == name)
    }

    /// Returns `None` for an operator.
    fn of_builtin(builtin: Builtin) -> Option<Self> {
        let info = builtin::info(builtin);
        let Notation::Function(parameters) = info.notation else {
            return None;
        };
        Some(Self {
            name: info.spelling,
            kind: PredefinedKind::Builtin(builtin),
            parameters,
        })
    }

    /// Whether it can be called with that many arguments. `undefined` may be given a message.
    pub fn takes(&self, count: usize) -> bool {
        count == self.parameters.len()
            || (self.kind == PredefinedKind::Builtin(Builtin::Undefined) && count == 1)
    }

    /// Help that shows a call.
    pub fn usage(&self) -> String {
        format!("write `{}({})`", self.name, self.parameters.join(", "))
    }
}
