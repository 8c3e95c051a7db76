//! From text to tokens, by one DFA and the longest match.
//!
//! After scanning, white space and comments are gone, each name is interned and each number has
//! its value. Text that is no token has become a fault, and scanning has gone on after it.
//!
//! ```text
//! text     x := 12 {note} ? y
//!
//! tokens   <name> 0..1 = x     ":=" 2..4     <number> 5..7 = 12     <name> 17..18 = y
//! faults   a stray character at 15..16
//! ```

mod comment;
mod dfa;
mod fast_path;
mod faults;
mod scanner;
mod token;
mod token_values;

use std::cmp::Reverse;
use std::sync::OnceLock;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

pub use self::comment::{Comment, CommentId};
pub use self::dfa::{Dfa, DfaState, Lexeme};
use self::fast_path::FastPath;
pub(crate) use self::faults::{Fault, Problem, quote};
pub(crate) use self::scanner::Scanner;
pub use self::token::Token;
use crate::ids::TerminalId;

/// All that the scanner knows of a language.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Lexicon {
    dfa: Dfa,
    pub(crate) terminals: IndexVec<TerminalId, Terminal>,
    comments: IndexVec<CommentId, Comment>,
    ignore_case: bool,
    /// The fast path's table, which is derived from the DFA when it is first needed.
    #[serde(skip)]
    fast_path: OnceLock<FastPath>,
}

/// A terminal of the input grammar.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Terminal {
    /// The text of a quoted terminal, or the name of a token class.
    pub name: String,
    pub kind: Kind,
}

/// Whether a terminal is a token class, and if so the domain of its attribute.
///
/// Where a repair could insert any of several terminals, it prefers the earlier kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Kind {
    Name,
    Integer,
    Real,
    Text,
    /// A token class without an attribute.
    Bare,
    /// A terminal that the grammar spells in quotes.
    Quoted,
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
            fast_path: OnceLock::new(),
        }
    }

    pub fn dfa(&self) -> &Dfa {
        &self.dfa
    }

    /// Every lexeme whose own pattern matches a start of the text, with the length of its longest
    /// match. The one that the scanner takes comes first, and those that lose to it follow.
    ///
    /// All `skip`s count as one lexeme, and the length of a comment is that of its opening bracket.
    /// A pattern that gives way to that bracket is not listed.
    pub fn matches(&self, text: &[u8]) -> Vec<(Lexeme, usize)> {
        // The last length at which each accepting state was reached.
        let mut lengths = FxHashMap::default();
        let mut state = Dfa::START;
        for (index, &byte) in text.iter().enumerate() {
            state = self.dfa.step(state, byte);
            if state == Dfa::DEAD {
                break;
            }
            if self.dfa.accepts[state].is_some() {
                lengths.insert(state, index + 1);
            }
        }
        let mut ends = Vec::from_iter(lengths);
        ends.sort_by_key(|&(_, length)| Reverse(length));

        let mut seen = FxHashSet::default();
        let mut matches = Vec::new();
        for (state, length) in ends {
            for lexeme in self.dfa.all_accepted(state) {
                if seen.insert(lexeme) {
                    matches.push((lexeme, length));
                }
            }
        }
        matches
    }

    fn fast_path(&self) -> &FastPath {
        self.fast_path.get_or_init(|| FastPath::new(&self.dfa))
    }

    /// Names a terminal as messages do.
    pub(crate) fn describe(&self, terminal: TerminalId) -> String {
        match self.terminals.get(terminal) {
            Some(Terminal { name, kind: Kind::Quoted }) => quote(name),
            Some(Terminal { name, .. }) => format!("<{name}>"),
            None => "the end of the input".to_owned(),
        }
    }
}
