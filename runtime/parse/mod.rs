//! From tokens to reductions. The parser keeps no tree: it tells a [`Builder`] what it finds.
//!
//! After the parse of an accepted input, the builder has heard of every token and phrase, bottom-up
//! and from left to right. Only the reductions that may be skipped can be missing, and a phrase
//! with several readings comes as a whole.
//!
//! ```text
//! grammar   <sum> ::= <sum> "+" <number>;   <sum> ::= <number>;
//! text      1 + 2
//!
//! calls     shift 1    reduce <sum> 0..1    shift +    shift 2    reduce <sum> 0..5
//! ```
//!
//! `driver` is the deterministic LR loop, which reads a `dense_table`. At a conflict it hands over
//! to a `fork`, which is a GLR parser, until one stack is left. Neither says why an input does not
//! fit: `repair` finds that out by parsing again.

mod dense_table;
mod driver;
mod forest;
mod fork;
mod grammar;
mod repair;
pub(crate) mod replay;
mod scanner_thread;
mod table;
mod trial;

use std::sync::OnceLock;

use index_vec::IndexVec;
use serde::{Deserialize, Serialize};

use self::dense_table::DenseTable;
pub use self::driver::Counts;
pub use self::forest::{Forest, ForestId, ForestNode, Reading};
pub use self::grammar::{Grammar, Production, Symbol};
pub use self::repair::{Guess, Repaired};
pub use self::table::{Action, CellId, StateId, Table};
pub use self::trial::TrialParser;
use crate::ids::ProductionId;
use crate::scan::{Lexicon, Token};

/// What the parser drives. It has a stack with an entry for each symbol on the parser's.
pub trait Builder {
    /// Pushes a token.
    fn shift(&mut self, token: &Token);

    /// Replaces the production's right side by its left, which covers the bytes `start..end`.
    /// An empty phrase lies at the start of the token after it.
    fn reduce(&mut self, production: ProductionId, start: u32, end: u32);

    /// Replaces the top `held` entries by the phrase `root`, which has several readings.
    fn ambiguous(&mut self, forest: &Forest, root: ForestId, held: usize);
}

/// The tables of a language's scanner and parser. The same specification gives the same bytes when
/// this is serialized.
#[derive(Debug, Serialize, Deserialize)]
pub struct Syntax {
    lexicon: Lexicon,
    grammar: Grammar,
    table: Table,
    /// For each production, whether the builder need not hear of its reductions.
    skipped: IndexVec<ProductionId, bool>,
    /// The driver's table, which is derived from the fields above when it is first needed.
    #[serde(skip)]
    dense_table: OnceLock<DenseTable>,
}

impl Syntax {
    /// Puts the tables together. No nonterminal may derive itself, and states, nonterminals,
    /// productions and their lengths must each number less than 65,000.
    pub fn new(lexicon: Lexicon, grammar: Grammar, table: Table) -> Self {
        let skipped = grammar.productions.iter().map(|_| false).collect();
        Self {
            lexicon,
            grammar,
            table,
            skipped,
            dense_table: OnceLock::new(),
        }
    }

    pub fn lexicon(&self) -> &Lexicon {
        &self.lexicon
    }

    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    pub fn table(&self) -> &Table {
        &self.table
    }

    /// Lets the parser leave out [`Builder::reduce`] for a production of one symbol. Such a
    /// reduction may still show in a forest.
    pub fn skip_reduction(&mut self, production: ProductionId, may_skip: bool) {
        let has_one_symbol = self.grammar.productions[production].right.len() == 1;
        self.skipped[production] = may_skip && has_one_symbol;
        self.dense_table = OnceLock::new();
    }

    fn dense_table(&self) -> &DenseTable {
        self.dense_table
            .get_or_init(|| DenseTable::new(&self.grammar, &self.table, &self.skipped))
    }

    /// The end of the token that starts at an offset.
    pub fn token_end(&self, text: &str, start: usize) -> usize {
        let rest = text.as_bytes().get(start..).unwrap_or_default();
        match self.lexicon.dfa().longest(rest) {
            Some((_, length)) => start + length,
            None => start,
        }
    }
}

/// A symbol on the deterministic parser's stack.
#[derive(Clone, Copy, Debug)]
struct StackEntry {
    /// The state that the symbol led to.
    state: StateId,
    /// The offset of the symbol's first token.
    start: u32,
}

impl StackEntry {
    /// A stack starts with two of these, so that even the start state has an entry below it.
    const BOTTOM: Self = Self { state: Table::START, start: 0 };
}

/// Why a parse has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rejected {
    /// The input has a lexical or a syntax error. [`Syntax::repair`] tells which.
    Faulty,
    /// The readings, which parted at the offset `forked_at`, have passed their limit at a token.
    TooManyReadings { token: Token, forked_at: u32 },
}
