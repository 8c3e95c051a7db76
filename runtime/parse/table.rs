//! The LR table, in which a cell may hold several actions.

use index_vec::{IndexVec, index_vec};
use serde::{Deserialize, Serialize};

use super::{Grammar, Symbol};
use crate::ids::{NonterminalId, ProductionId, TerminalId};

crate::index_types! {
    /// A state of the LR automaton. There are fewer than 2¹⁶.
    StateId;
    /// A list of actions, which many places in the table may share.
    CellId;
}

/// What an LR parser may do in a state when it sees a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Action {
    Shift(StateId),
    Reduce(ProductionId),
    Accept,
}

/// The actions and gotos of an LR automaton. A *cell* has the actions for one state and terminal:
/// none at an error, and several at a conflict. A shift comes first in its cell.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Table {
    /// The end of the input counts as a terminal.
    terminal_count: usize,
    /// The [`CellId`]s, by state and then terminal. Cell 0 is empty.
    cells: Vec<u32>,
    /// The index in `actions` at which each cell starts, and at which the last one ends.
    cell_starts: Vec<u32>,
    actions: Vec<Action>,
    /// The index in `gotos` at which those of each state start, and at which the last ones end.
    goto_starts: Vec<u32>,
    /// The gotos, by state and then in the order of their nonterminals.
    gotos: Vec<(NonterminalId, StateId)>,
    has_conflicts: bool,
    /// For each terminal, whether `precedence` or `go on` has taken out an action before it.
    is_settled: IndexVec<TerminalId, bool>,
}

impl Table {
    /// The start state. No transition leads back to it.
    pub const START: StateId = StateId::from_raw_unchecked(0);

    /// Makes a table whose cells are all empty. Each state has yet to be given its gotos.
    pub fn new(grammar: &Grammar, state_count: usize) -> Self {
        let terminal_count = grammar.end().index() + 1;
        Self {
            terminal_count,
            cells: vec![0; state_count * terminal_count],
            cell_starts: vec![0, 0],
            actions: Vec::new(),
            goto_starts: vec![0],
            gotos: Vec::new(),
            has_conflicts: false,
            is_settled: index_vec![false; terminal_count],
        }
    }

    pub fn add_cell(&mut self, actions: &[Action]) -> CellId {
        self.has_conflicts |= actions.len() > 1;
        self.actions.extend(actions);
        self.cell_starts.push(self.actions.len() as u32);
        CellId::new(self.cell_starts.len() - 2)
    }

    #[inline]
    pub fn set_cell(&mut self, state: StateId, terminal: TerminalId, cell: CellId) {
        self.cells[state.index() * self.terminal_count + terminal.index()] = cell.raw();
    }

    /// Gives the next state its gotos, which must be in the order of their nonterminals.
    pub fn push_gotos(&mut self, gotos: &[(NonterminalId, StateId)]) {
        self.gotos.extend(gotos);
        self.goto_starts.push(self.gotos.len() as u32);
    }

    pub fn mark_settled(&mut self, terminal: TerminalId) {
        self.is_settled[terminal] = true;
    }

    /// Whether `precedence` or `go on` has taken out an action before a terminal.
    pub fn is_settled(&self, terminal: TerminalId) -> bool {
        self.is_settled[terminal]
    }

    pub fn has_conflicts(&self) -> bool {
        self.has_conflicts
    }

    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + use<> {
        (0..self.cells.len() / self.terminal_count).map(StateId::new)
    }

    /// All the terminals, of which the last is the end of the input.
    pub fn terminals(&self) -> impl ExactSizeIterator<Item = TerminalId> + use<> {
        (0..self.terminal_count).map(TerminalId::new)
    }

    #[inline]
    pub fn actions(&self, state: StateId, terminal: TerminalId) -> &[Action] {
        let cell = self.cells[state.index() * self.terminal_count + terminal.index()] as usize;
        &self.actions[self.cell_starts[cell] as usize..self.cell_starts[cell + 1] as usize]
    }

    /// The productions by which a cell reduces.
    pub fn reductions(
        &self,
        state: StateId,
        terminal: TerminalId,
    ) -> impl Iterator<Item = ProductionId> {
        let actions = self.actions(state, terminal).iter();
        actions.filter_map(|action| match *action {
            Action::Reduce(production) => Some(production),
            Action::Shift(_) | Action::Accept => None,
        })
    }

    /// The state to which a cell shifts, if it has a shift.
    pub fn shift(&self, state: StateId, terminal: TerminalId) -> Option<StateId> {
        match *self.actions(state, terminal) {
            [Action::Shift(next), ..] => Some(next),
            _ => None,
        }
    }

    /// The state after a nonterminal, or [`Table::START`] if it cannot come in this state.
    #[inline]
    pub fn goto(&self, state: StateId, nonterminal: NonterminalId) -> StateId {
        let gotos = self.gotos(state);
        match gotos.binary_search_by_key(&nonterminal, |&(id, _)| id) {
            Ok(index) => gotos[index].1,
            Err(_) => Self::START,
        }
    }

    #[inline]
    fn gotos(&self, state: StateId) -> &[(NonterminalId, StateId)] {
        let starts = &self.goto_starts[state.index()..];
        &self.gotos[starts[0] as usize..starts[1] as usize]
    }

    /// The shifts and gotos of a state.
    pub fn transitions(&self, state: StateId) -> impl Iterator<Item = (Symbol, StateId)> {
        let shifts = self.terminals().filter_map(move |terminal| {
            let next = self.shift(state, terminal)?;
            Some((Symbol::Terminal(terminal), next))
        });
        let gotos = self.gotos(state).iter();
        shifts.chain(gotos.map(|&(id, next)| (Symbol::Nonterminal(id), next)))
    }
}
