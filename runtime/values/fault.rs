//! Why an expression has no value.

use crate::values::word::Word;

/// An undefined result or an exceeded limit, with the values that a message needs.
#[derive(Clone, Copy, Debug)]
pub struct Fault {
    pub kind: FaultKind,
    pub values: [Word; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    /// The key and the map.
    MissingKey,
    /// The key as the left and as the right side of a `union` have it.
    SharedKey,
    /// The index, and the sequence or text.
    OutOfRange,
    DivisionByZero,
    /// The value that fits no pattern.
    NoMatch,
    /// The text and the base.
    NotANumber,
    /// The text or the number.
    NotACharacter,
    /// The message, if it is a text.
    Undefined,
    /// The plan of the called nonterminal, and the tuple of its inherited attributes.
    NoRuleHolds,
    /// Unlike those above, this is an error and never a reason to try another rule.
    Overflow,
    /// Like `Overflow`: the host function's number and its message.
    Host,
    /// This ends the evaluation.
    TooLarge,
}

impl FaultKind {
    #[cold]
    pub fn with(self, first: Word, second: Word) -> Fault {
        Fault { kind: self, values: [first, second] }
    }

    #[cold]
    pub fn alone(self) -> Fault {
        self.with(Word::SPOILED, Word::SPOILED)
    }
}
