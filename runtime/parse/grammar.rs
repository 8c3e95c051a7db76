//! The context-free grammar of a language's input.

use index_vec::IndexVec;
use serde::{Deserialize, Serialize};

use crate::ids::{NonterminalId, ProductionId, TerminalId};

/// The input grammar, without its attributes and its names.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Grammar {
    pub start: NonterminalId,
    /// The number of nonterminals.
    pub nonterminals: usize,
    /// The precedence of each terminal.
    pub terminals: IndexVec<TerminalId, Option<Precedence>>,
    pub productions: IndexVec<ProductionId, Production>,
}

/// The context-free shape that one or more rules have.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Production {
    pub left: NonterminalId,
    pub right: Vec<Symbol>,
    pub precedence: Option<Precedence>,
    /// Whether it is part of some input's derivation. The tables know only such productions.
    pub useful: bool,
}

/// A symbol on the right side of a production.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Symbol {
    Terminal(TerminalId),
    Nonterminal(NonterminalId),
}

/// What a `precedence` line gives to a terminal or a production.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Precedence {
    /// A higher level binds tighter.
    pub level: u32,
    pub associativity: Associativity,
}

/// How operators of the same level group, as in Yacc.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Associativity {
    Left,
    Right,
    Nonassoc,
}

impl Grammar {
    /// The terminal that stands for the end of the input.
    #[inline]
    pub fn end(&self) -> TerminalId {
        self.terminals.next_idx()
    }

    /// The productions that are part of some input's derivation.
    pub fn useful(&self) -> impl Iterator<Item = (ProductionId, &Production)> {
        self.productions
            .iter_enumerated()
            .filter(|(_, production)| production.useful)
    }

    /// Numbers all symbols from 0: the terminals, the end, and the nonterminals.
    pub fn number(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Terminal(id) => id.index(),
            Symbol::Nonterminal(id) => self.end().index() + 1 + id.index(),
        }
    }
}
