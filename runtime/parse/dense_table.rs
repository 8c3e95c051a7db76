//! The LR table as the deterministic loop reads it, with chains of skipped reductions taken out.
//!
//! A transition leads to a *row*, not to a state. For each next terminal, the row holds the state
//! that the parser is in after all the reductions that are skipped, and that state's action.
//!
//! Say that `<term> ::= <factor>` and `<sum> ::= <term>` are skipped, and that a `<factor>` has
//! just been reduced at the start of a `<sum>`:
//!
//! ```text
//! next   in the LR table                             in the row
//! "*"    reduce to <term>, shift                     the state after <term>, shift
//! "+"    reduce to <term>, reduce to <sum>, shift    the state after <sum>, shift
//! ```

use index_vec::{IndexSlice, IndexVec};
use rustc_hash::FxHashMap;

use super::{Action, Grammar, Production, StateId, Symbol, Table};
use crate::ids::{NonterminalId, ProductionId, TerminalId};

/// After this many looks at the LR table, the remaining chains are left in.
const MAX_LOOKUPS: usize = 1 << 22;

/// The table of the deterministic loop. A row is known by the index of its first cell.
#[derive(Clone, Debug)]
pub(super) struct DenseTable {
    /// The rows, end to end, each with a cell for each terminal.
    pub cells: Vec<DenseCell>,
    /// The row to which each goto leads, by state and then nonterminal.
    pub gotos: Vec<u32>,
}

/// A state and its action, in eight bytes.
///
/// ```text
///               length   operand
/// a shift       SHIFT    the next row
/// a reduction   symbols  nonterminal << 16 | production
/// all else      OTHER    0
/// ```
#[derive(Clone, Copy, Debug)]
pub(super) struct DenseCell {
    state: u16,
    /// The number of symbols to reduce, or [`DenseCell::SHIFT`] or [`DenseCell::OTHER`].
    pub length: u16,
    operand: u32,
}

impl DenseCell {
    pub const SHIFT: u16 = u16::MAX;
    /// Stands for a conflict, an error or the end of the input.
    pub const OTHER: u16 = u16::MAX - 1;

    #[inline(always)]
    pub fn state(self) -> StateId {
        StateId::from_raw(self.state.into())
    }

    /// The row to which a shift leads.
    #[inline(always)]
    pub fn next_row(self) -> u32 {
        self.operand
    }

    /// The production of a reduction.
    #[inline(always)]
    pub fn production(self) -> ProductionId {
        ProductionId::from_raw(self.operand & 0xffff)
    }

    /// The left side of that production.
    #[inline(always)]
    pub fn nonterminal(self) -> NonterminalId {
        NonterminalId::from_raw(self.operand >> 16)
    }
}

impl DenseTable {
    pub fn new(
        grammar: &Grammar,
        table: &Table,
        skipped: &IndexSlice<ProductionId, [bool]>,
    ) -> Self {
        let width = table.terminals().len();
        let state_count = table.states().len();
        let mut rows = RowBuilder::new(grammar, table, skipped);
        let mut shifts = vec![0; state_count * width];
        let mut gotos = vec![0; state_count * grammar.nonterminals];
        for from in table.states() {
            for (symbol, to) in table.transitions(from) {
                let row = (rows.number_for(from, to) * width) as u32;
                match symbol {
                    Symbol::Terminal(terminal) => {
                        shifts[from.index() * width + terminal.index()] = row;
                    }
                    Symbol::Nonterminal(nonterminal) => {
                        gotos[from.index() * grammar.nonterminals + nonterminal.index()] = row;
                    }
                }
            }
        }

        let mut cells = Vec::with_capacity(rows.rows.len() * width);
        for row in &rows.rows {
            for (&state, terminal) in row.iter().zip(table.terminals()) {
                let (length, operand) = match *table.actions(state, terminal) {
                    [Action::Shift(_)] => (
                        DenseCell::SHIFT,
                        shifts[state.index() * width + terminal.index()],
                    ),
                    [Action::Reduce(id)] => {
                        let Production { left, right, .. } = &grammar.productions[id];
                        (right.len() as u16, left.raw() << 16 | id.raw())
                    }
                    [] | [Action::Accept] | [_, _, ..] => (DenseCell::OTHER, 0),
                };
                cells.push(DenseCell { state: state.raw() as u16, length, operand });
            }
        }
        Self { cells, gotos }
    }

    /// The row of a state in which nothing is skipped.
    #[inline]
    pub fn plain_row(table: &Table, state: StateId) -> u32 {
        state.raw() * table.terminals().len() as u32
    }
}

/// Finds the rows of a [`DenseTable`], each as the state for each terminal.
struct RowBuilder<'a> {
    grammar: &'a Grammar,
    table: &'a Table,
    skipped: &'a IndexSlice<ProductionId, [bool]>,
    /// For each state, whether it has a skipped reduction.
    starts_chain: IndexVec<StateId, bool>,
    /// Each state has the row of its own number, in which nothing is skipped. The others follow.
    rows: Vec<Vec<StateId>>,
    /// The numbers of those other rows, so that equal ones are shared.
    numbers: FxHashMap<Vec<StateId>, usize>,
    lookups: usize,
}

impl<'a> RowBuilder<'a> {
    fn new(
        grammar: &'a Grammar,
        table: &'a Table,
        skipped: &'a IndexSlice<ProductionId, [bool]>,
    ) -> Self {
        let width = table.terminals().len();
        let mut builder = Self {
            grammar,
            table,
            skipped,
            starts_chain: IndexVec::new(),
            rows: table.states().map(|state| vec![state; width]).collect(),
            numbers: FxHashMap::default(),
            lookups: 0,
        };
        for state in table.states() {
            let skips = |terminal| builder.skipped_reduction(state, terminal).is_some();
            let starts_chain = table.terminals().any(skips);
            builder.starts_chain.push(starts_chain);
        }
        builder
    }

    /// The left side of the reduction in a cell, if that is the only action and is skipped.
    fn skipped_reduction(&self, state: StateId, terminal: TerminalId) -> Option<NonterminalId> {
        match *self.table.actions(state, terminal) {
            [Action::Reduce(id)] if self.skipped[id] => Some(self.grammar.productions[id].left),
            _ => None,
        }
    }

    /// The number of the row for the transition between two states. The row is added if it is new.
    fn number_for(&mut self, from: StateId, to: StateId) -> usize {
        if !self.starts_chain[to] || self.lookups >= MAX_LOOKUPS {
            return to.index();
        }
        let terminals = self.table.terminals();
        let row = terminals
            .map(|terminal| self.chain_end(from, to, terminal))
            .collect();
        *self.numbers.entry(row).or_insert_with_key(|row| {
            self.rows.push(row.clone());
            self.rows.len() - 1
        })
    }

    /// Follows skipped reductions from `state`. Each replaces one symbol, so the state under the
    /// top of the stack is `below` throughout.
    fn chain_end(&mut self, below: StateId, mut state: StateId, terminal: TerminalId) -> StateId {
        loop {
            self.lookups += 1;
            match self.skipped_reduction(state, terminal) {
                Some(nonterminal) => state = self.table.goto(below, nonterminal),
                None => return state,
            }
        }
    }
}
