//! How `precedence` and `go on` choose between a shift and a reduction.

use std::cmp::Ordering;

use index_vec::IndexVec;

use crate::model::{Associativity, Precedence, ProductionId, Specification, TerminalId};

/// All that a specification says on which action is to win.
#[derive(Clone)]
pub struct Preferences {
    pub terminals: IndexVec<TerminalId, Option<Precedence>>,
    pub productions: IndexVec<ProductionId, ProductionPreference>,
}

#[derive(Clone, Copy)]
pub struct ProductionPreference {
    pub precedence: Option<Precedence>,
    /// Whether its left side is listed in `go on`.
    pub goes_on: bool,
}

/// Which of a shift and a reduction stay in their cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    Shift,
    Reduce,
    /// The terminal is a syntax error here, as `nonassoc` asks.
    Neither,
    /// Nothing settles it, so it is a conflict.
    Both,
}

impl Choice {
    pub fn keeps_shift(self) -> bool {
        matches!(self, Self::Shift | Self::Both)
    }

    pub fn keeps_reduction(self) -> bool {
        matches!(self, Self::Reduce | Self::Both)
    }
}

impl Preferences {
    pub fn new(spec: &Specification) -> Self {
        let mut goes_on: IndexVec<_, _> = spec.nonterminals.iter().map(|_| false).collect();
        for &(nonterminal, _) in &spec.go_on {
            goes_on[nonterminal] = true;
        }
        let terminals = spec.lexicon.terminals.iter();
        let productions = spec.productions.iter().map(|production| {
            let goes_on = goes_on[production.left];
            ProductionPreference { precedence: production.precedence, goes_on }
        });
        Self {
            terminals: terminals.map(|terminal| terminal.precedence).collect(),
            productions: productions.collect(),
        }
    }

    /// Chooses between reducing by a production and shifting a terminal.
    pub fn choose(&self, production: ProductionId, terminal: TerminalId) -> Choice {
        match self.by_precedence(production, terminal) {
            Choice::Both if self.productions[production].goes_on => Choice::Shift,
            choice => choice,
        }
    }

    /// The choice as Yacc makes it from precedences alone.
    pub fn by_precedence(&self, production: ProductionId, terminal: TerminalId) -> Choice {
        let rule = self.productions[production].precedence;
        let (Some(rule), Some(token)) = (rule, self.terminals[terminal]) else {
            return Choice::Both;
        };
        match (token.level.cmp(&rule.level), token.associativity) {
            (Ordering::Greater, _) | (Ordering::Equal, Associativity::Right) => Choice::Shift,
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Left) => Choice::Reduce,
            (Ordering::Equal, Associativity::Nonassoc) => Choice::Neither,
            (Ordering::Equal, Associativity::Unstated) => Choice::Both,
        }
    }
}
