//! From tokens to reductions. The parser keeps nothing: it tells a [`Builder`] what it finds.

mod driver;
mod fork;
mod grammar;
mod relay;
mod repair;
pub(crate) mod replay;
mod settlement;
mod shortcuts;
mod steps;
mod syntax;
mod table;

use std::ops::Range;

use index_vec::IndexVec;

pub use self::grammar::{Associativity, Grammar, Precedence, Production, Symbol};
pub use self::repair::Repaired;
pub use self::syntax::{Counts, Syntax};
pub use self::table::{Action, StateId, Table};
use crate::ids::{NonterminalId, ProductionId};
use crate::scan::Token;

crate::index_types! {
    /// A node of a [`Forest`].
    ForestId;
}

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

/// The readings that the parser followed since it forked. It has no cycles, and shares its nodes.
#[derive(Clone, Debug, Default)]
pub struct Forest {
    pub nodes: IndexVec<ForestId, ForestNode>,
    pub readings: Vec<Reading>,
    pub children: Vec<ForestId>,
}

#[derive(Clone, Debug)]
pub enum ForestNode {
    Token(Token),
    /// A symbol that was on the builder's stack before the fork; 0 is the topmost.
    Held(u32),
    /// `last` indexes [`Forest::readings`].
    Phrase {
        nonterminal: NonterminalId,
        start: u32,
        end: u32,
        last: u32,
    },
}

#[derive(Clone, Debug)]
pub struct Reading {
    pub production: ProductionId,
    /// A range of [`Forest::children`], one for each symbol of the production.
    pub children: Range<u32>,
    /// Another reading of the same phrase.
    pub previous: Option<u32>,
}
