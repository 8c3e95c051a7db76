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
    /// The number of terminals, without the end of the input.
    pub terminals: usize,
    pub productions: IndexVec<ProductionId, Production>,
}

/// The context-free shape that one or more rules have.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Production {
    pub left: NonterminalId,
    pub right: Vec<Symbol>,
    /// Whether it is part of some input's derivation. The tables know only such productions.
    pub useful: bool,
}

/// A symbol on the right side of a production.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Symbol {
    Terminal(TerminalId),
    Nonterminal(NonterminalId),
}

impl Grammar {
    /// The terminal that stands for the end of the input.
    #[inline]
    pub fn end(&self) -> TerminalId {
        TerminalId::new(self.terminals)
    }

    /// The productions that are part of some input's derivation.
    pub fn useful(&self) -> impl Iterator<Item = (ProductionId, &Production)> {
        self.productions
            .iter_enumerated()
            .filter(|(_, production)| production.useful)
    }

    /// The number of symbols, of which the end of the input is one.
    pub fn symbol_count(&self) -> usize {
        self.terminals + 1 + self.nonterminals
    }

    /// Numbers all symbols from 0: the terminals, the end, and the nonterminals.
    pub fn number(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Terminal(id) => id.index(),
            Symbol::Nonterminal(id) => self.end().index() + 1 + id.index(),
        }
    }
}
