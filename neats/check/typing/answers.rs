//! The choices in an expression that depend on a domain: which field a name picks, and whether a
//! `[]` is a map.
//!
//! An expression may have to be built before the domain is known. Then the answer is guessed, and
//! if the guess was wrong the whole rule is checked again with the answers of the first run.

use rustc_hash::FxHashMap;

use crate::sources::Span;

/// What a field name or a `[]` has turned out to mean.
#[derive(Clone, Copy)]
pub(super) enum Answer {
    /// The field with this index.
    Field(usize),
    EmptySequence,
    EmptyMap,
}

/// The answers for one rule or function, by the place of the field name or `[]`.
#[derive(Default)]
pub(super) struct Answers {
    known: FxHashMap<Span, Answer>,
    /// The places for which an answer was asked before it was known.
    guessed: Vec<Span>,
}

impl Answers {
    pub fn record(&mut self, span: Span, answer: Answer) {
        self.known.insert(span, answer);
    }

    /// The index of the field that is named at `span`. The guess is the first field.
    pub fn field_index(&mut self, span: Span) -> usize {
        match self.ask(span) {
            Some(Answer::Field(index)) => index,
            _ => 0,
        }
    }

    /// Whether the `[]` at `span` is a map. The guess is that it is a sequence.
    pub fn is_empty_map(&mut self, span: Span) -> bool {
        matches!(self.ask(span), Some(Answer::EmptyMap))
    }

    pub fn has_wrong_guess(&self) -> bool {
        self.guessed
            .iter()
            .filter_map(|span| self.known.get(span))
            .any(|answer| !matches!(answer, Answer::Field(0) | Answer::EmptySequence))
    }

    fn ask(&mut self, span: Span) -> Option<Answer> {
        let answer = self.known.get(&span).copied();
        if answer.is_none() {
            self.guessed.push(span);
        }
        answer
    }
}
