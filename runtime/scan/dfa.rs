//! The one automaton that recognises all the lexemes of a language.

use index_vec::IndexVec;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::CommentId;
use crate::ids::TerminalId;

crate::index_types! {
    /// A state of a [`Dfa`].
    DfaState;
}

/// What a stretch of text can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Lexeme {
    Token(TerminalId),
    /// Text that a `skip` declaration matches, such as white space.
    Skip,
    /// The opening bracket of a comment.
    Comment(CommentId),
}

/// An automaton over bytes. Every state but [`Dfa::DEAD`] and [`Dfa::START`] leads to one that
/// accepts.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Dfa {
    /// The column of each of the 256 bytes. Bytes that no state tells apart share one.
    pub columns: Vec<u8>,
    /// The number of columns.
    pub width: usize,
    /// The transitions, with a row for each state.
    pub next: Vec<DfaState>,
    /// The lexeme that ends in each state, if one does.
    pub accepts: IndexVec<DfaState, Option<Lexeme>>,
    /// The lexemes that also end in a state, but lose to the one in `accepts`. They are sorted by
    /// state, and then by priority.
    pub losers: Vec<(DfaState, Lexeme)>,
}

impl Dfa {
    /// The state from which nothing is accepted any more.
    pub const DEAD: DfaState = DfaState::from_raw_unchecked(0);
    pub const START: DfaState = DfaState::from_raw_unchecked(1);

    #[inline]
    pub fn step(&self, state: DfaState, byte: u8) -> DfaState {
        let column = usize::from(self.columns[usize::from(byte)]);
        self.next[state.index() * self.width + column]
    }

    /// The successors of a state, by column.
    pub fn row(&self, state: DfaState) -> &[DfaState] {
        &self.next[state.index() * self.width..][..self.width]
    }

    /// The longest lexeme that the text starts with, and its length.
    pub fn longest(&self, text: &[u8]) -> Option<(Lexeme, usize)> {
        let mut longest = None;
        let mut state = Self::START;
        for (index, &byte) in text.iter().enumerate() {
            state = self.step(state, byte);
            if state == Self::DEAD {
                break;
            }
            if let Some(lexeme) = self.accepts[state] {
                longest = Some((lexeme, index + 1));
            }
        }
        longest
    }

    /// Every lexeme that ends in a state, with the winner first.
    pub fn all_accepted(&self, state: DfaState) -> impl Iterator<Item = Lexeme> {
        let first = self.losers.partition_point(|&(other, _)| other < state);
        let losers = self.losers[first..]
            .iter()
            .take_while(move |&&(other, _)| other == state)
            .map(|&(_, lexeme)| lexeme);
        self.accepts[state].into_iter().chain(losers)
    }

    /// The lexeme that can still be accepted from a state, if there is exactly one.
    pub(super) fn sole_completion(&self, from: DfaState) -> Option<Lexeme> {
        let mut completion = None;
        let mut seen = FxHashSet::from_iter([from]);
        let mut pending = vec![from];
        while let Some(state) = pending.pop() {
            if let Some(lexeme) = self.accepts[state] {
                if completion.is_some_and(|other| other != lexeme) {
                    return None;
                }
                completion = Some(lexeme);
            }
            for &next in self.row(state) {
                if seen.insert(next) {
                    pending.push(next);
                }
            }
        }
        completion
    }
}
