//! The limits on the size of an automaton, and on the work of building it.
//!
//! Work is counted and never timed, so a grammar is accepted on every machine or on none.

/// What can grow too large.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Terminals,
    Nonterminals,
    Productions,
    /// The symbols of one production.
    Symbols,
    States,
    /// The items in the closures of all LR(0) states.
    Items,
    /// The states times the symbols.
    Cells,
    /// The work of computing lookaheads. A step follows a transition or writes a word of a set.
    LookaheadSteps,
    /// The work of finding out which states to split, and of splitting them.
    SplittingSteps,
}

impl Limit {
    /// The parser numbers states, symbols and productions in 16 bits, which bounds the first five.
    pub fn most(self) -> usize {
        match self {
            Self::Terminals | Self::Symbols => 10_000,
            Self::Nonterminals | Self::Productions => 30_000,
            Self::States => 60_000,
            Self::Items => 20_000_000,
            Self::Cells => 150_000_000,
            Self::LookaheadSteps => 300_000_000,
            Self::SplittingSteps => 40_000_000,
        }
    }

    /// Checks an amount that is known in full.
    pub fn check(self, amount: usize) -> Result<(), Excess> {
        if amount > self.most() {
            return Err(Excess { limit: self, amount, is_exact: true });
        }
        Ok(())
    }
}

/// A limit that has been passed.
#[derive(Clone, Copy, Debug)]
pub struct Excess {
    pub limit: Limit,
    pub amount: usize,
    /// If not, the work was given up when it had reached the amount.
    pub is_exact: bool,
}

/// A count that must stay within a limit.
pub struct Budget {
    limit: Limit,
    spent: usize,
}

impl Budget {
    pub fn new(limit: Limit) -> Self {
        Self { limit, spent: 0 }
    }

    pub fn spend(&mut self, amount: usize) -> Result<(), Excess> {
        self.spent = self.spent.saturating_add(amount);
        let outcome = self.limit.check(self.spent);
        outcome.map_err(|excess| Excess { is_exact: false, ..excess })
    }

    pub fn spent(&self) -> usize {
        self.spent
    }
}
