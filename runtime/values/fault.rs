//! Why an expression has no value.

use crate::values::word::Word;

/// An undefined result or an exceeded limit, with the values that a message needs.
#[derive(Clone, Copy, Debug)]
pub struct Fault {
    pub kind: FaultKind,
    /// Each variant of [`FaultKind`] says what these are.
    pub values: [Word; 2],
}

/// What went wrong in the evaluation of an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    /// A map lacks a key. The values are the key and the map.
    MissingKey,
    /// Both sides of a `union` have a key. The values are the left and the right side's copy of it.
    SharedKey,
    /// An index is out of range. The values are the index, and the sequence or text.
    OutOfRange,
    /// The right operand of `/` or `%` is zero.
    DivisionByZero,
    /// The first value fits no pattern.
    NoMatch,
    /// `parse_integer` finds no number. The values are the text and the base.
    NotANumber,
    /// The first value is a text that is not one character, or a number that is the code of none.
    NotACharacter,
    /// `undefined` was called. If the first value is a text, it is the message.
    Undefined,
    /// No rule of a called nonterminal holds. The values are the nonterminal's plan and the tuple
    /// of its inherited attributes.
    NoRuleHolds,
    /// A number is too large. Unlike the kinds above, this is an error and never a reason to try
    /// another rule.
    Overflow,
    /// A host function failed, which is an error like `Overflow`. The values are the function's
    /// number and its message.
    Host,
    /// A text or a sequence would pass its limit. This ends the evaluation.
    TooLarge,
}

impl FaultKind {
    /// Makes a fault of this kind with the values for its message.
    #[cold]
    pub fn with(self, first: Word, second: Word) -> Fault {
        Fault { kind: self, values: [first, second] }
    }

    /// Makes a fault of a kind whose message needs no values.
    #[cold]
    pub fn without_values(self) -> Fault {
        self.with(Word::SPOILED, Word::SPOILED)
    }
}
