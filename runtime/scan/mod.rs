//! From text to tokens, by one DFA and the longest match.

mod fast_path;
mod faults;
mod scanner;
mod token;
mod values;

use std::sync::OnceLock;

use index_vec::IndexVec;
use serde::{Deserialize, Serialize};

use self::fast_path::FastPath;
pub(crate) use self::faults::{Fault, Problem, quote};
pub(crate) use self::scanner::Scanner;
pub use self::token::Token;
use crate::ids::TerminalId;

crate::index_types! {
    /// A state of a [`Dfa`].
    DfaState;
    /// A kind of bracketed comment.
    CommentId;
}

/// All that the scanner knows of a language.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Lexicon {
    dfa: Dfa,
    pub(crate) terminals: IndexVec<TerminalId, Terminal>,
    comments: IndexVec<CommentId, Comment>,
    ignore_case: bool,
    #[serde(skip)]
    sprint: OnceLock<FastPath>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Terminal {
    /// The text of a quoted terminal, or the name of a token class.
    pub name: String,
    pub kind: Kind,
}

/// A quoted terminal, or a token class by its attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Kind {
    Name,
    Integer,
    Real,
    Text,
    /// A token class without an attribute.
    Bare,
    Quoted,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Comment {
    pub open: String,
    pub close: String,
    pub nested: bool,
}

/// What a stretch of text can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Lexeme {
    Token(TerminalId),
    Skip,
    /// Only the opening bracket.
    Comment(CommentId),
}

/// An automaton over bytes. Every state but [`Dfa::DEAD`] and [`Dfa::START`] leads to one that accepts.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Dfa {
    /// The column of each of the 256 bytes.
    pub columns: Vec<u8>,
    pub width: usize,
    /// A row for each state.
    pub next: Vec<DfaState>,
    pub accepts: IndexVec<DfaState, Option<Lexeme>>,
}

impl Dfa {
    pub const DEAD: DfaState = DfaState::from_raw_unchecked(0);
    pub const START: DfaState = DfaState::from_raw_unchecked(1);

    #[inline]
    pub fn step(&self, state: DfaState, byte: u8) -> DfaState {
        self.next[state.index() * self.width + usize::from(self.columns[usize::from(byte)])]
    }

    pub fn row(&self, state: DfaState) -> &[DfaState] {
        &self.next[state.index() * self.width..][..self.width]
    }

    /// The longest lexeme that the text starts with, and its length.
    pub fn longest(&self, text: &[u8]) -> Option<(Lexeme, usize)> {
        let states = text.iter().scan(Self::START, |state, &byte| {
            *state = self.step(*state, byte);
            (*state != Self::DEAD).then_some(*state)
        });
        states
            .zip(1..)
            .filter_map(|(state, length)| Some((self.accepts[state]?, length)))
            .last()
    }
}

impl Lexicon {
    pub fn new(
        dfa: Dfa,
        terminals: IndexVec<TerminalId, Terminal>,
        comments: IndexVec<CommentId, Comment>,
        ignore_case: bool,
    ) -> Self {
        Self {
            dfa,
            terminals,
            comments,
            ignore_case,
            sprint: OnceLock::new(),
        }
    }

    pub fn dfa(&self) -> &Dfa {
        &self.dfa
    }

    /// How messages name a terminal.
    pub(crate) fn describe(&self, terminal: TerminalId) -> String {
        match self.terminals.get(terminal) {
            Some(Terminal { name, kind: Kind::Quoted }) => quote(name),
            Some(Terminal { name, .. }) => format!("<{name}>"),
            None => "the end of the input".to_owned(),
        }
    }
}
