//! The LR table, in which a cell may hold several actions.

use std::collections::VecDeque;

use index_vec::IndexVec;
use serde::{Deserialize, Serialize};

use super::{Grammar, Symbol};
use crate::ids::{NonterminalId, ProductionId, TerminalId};

crate::index_types! {
    /// A state of the LR automaton. There are fewer than 2¹⁶.
    StateId;
}

/// What an LR parser may do in a state when it sees a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Action {
    Shift(StateId),
    Reduce(ProductionId),
    Accept,
}

/// The actions and gotos of an LR automaton. A *cell* has the actions for one state and terminal:
/// none at an error, and several at a conflict.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Table {
    /// The end of the input counts as a terminal.
    terminal_count: usize,
    nonterminal_count: usize,
    /// The index in `actions` at which each cell starts, by state and then terminal, and after
    /// those the index at which the last cell ends.
    cell_starts: Vec<u32>,
    actions: Vec<Action>,
    /// The gotos, by state and then nonterminal. [`Table::START`] stands where there is none.
    gotos: Vec<StateId>,
    has_conflicts: bool,
}

impl Table {
    /// The start state. No transition leads back to it.
    pub const START: StateId = StateId::from_raw_unchecked(0);

    /// Makes a table without states for the symbols of a grammar.
    pub fn new(grammar: &Grammar) -> Self {
        Self {
            terminal_count: grammar.terminals.len() + 1,
            nonterminal_count: grammar.nonterminals,
            cell_starts: vec![0],
            actions: Vec::new(),
            gotos: Vec::new(),
            has_conflicts: false,
        }
    }

    /// Adds the next state, from its actions for each terminal and its goto for each nonterminal.
    pub fn push(&mut self, cells: &[Vec<Action>], gotos: &[Option<StateId>]) {
        assert_eq!(cells.len(), self.terminal_count);
        assert_eq!(gotos.len(), self.nonterminal_count);

        for cell in cells {
            self.has_conflicts |= cell.len() > 1;
            self.actions.extend(cell);
            self.cell_starts.push(self.actions.len() as u32);
        }
        self.gotos
            .extend(gotos.iter().map(|goto| goto.unwrap_or(Self::START)));
    }

    pub fn has_conflicts(&self) -> bool {
        self.has_conflicts
    }

    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + use<> {
        (0..(self.cell_starts.len() - 1) / self.terminal_count).map(StateId::new)
    }

    /// All the terminals, of which the last is the end of the input.
    pub fn terminals(&self) -> impl ExactSizeIterator<Item = TerminalId> + use<> {
        (0..self.terminal_count).map(TerminalId::new)
    }

    #[inline]
    pub fn actions(&self, state: StateId, terminal: TerminalId) -> &[Action] {
        let cell = state.index() * self.terminal_count + terminal.index();
        &self.actions[self.cell_starts[cell] as usize..self.cell_starts[cell + 1] as usize]
    }

    /// The state after a nonterminal, or [`Table::START`] if it cannot come in this state.
    #[inline]
    pub fn goto(&self, state: StateId, nonterminal: NonterminalId) -> StateId {
        self.gotos[state.index() * self.nonterminal_count + nonterminal.index()]
    }

    /// The shifts and gotos of a state.
    pub fn transitions(&self, state: StateId) -> impl Iterator<Item = (Symbol, StateId)> {
        let shifts = self.terminals().filter_map(move |terminal| {
            let next = self.shift(state, terminal)?;
            Some((Symbol::Terminal(terminal), next))
        });
        let gotos = (0..self.nonterminal_count)
            .map(NonterminalId::new)
            .map(move |id| (Symbol::Nonterminal(id), self.goto(state, id)))
            .filter(|&(_, next)| next != Self::START);
        shifts.chain(gotos)
    }

    /// The state to which a cell shifts, if it has a shift.
    fn shift(&self, state: StateId, terminal: TerminalId) -> Option<StateId> {
        self.actions(state, terminal)
            .iter()
            .find_map(|action| match *action {
                Action::Shift(next) => Some(next),
                Action::Reduce(_) | Action::Accept => None,
            })
    }

    /// Finds a shortest way from the start to each state, and returns its last transition: the
    /// state before, and the symbol. The start and the states that cannot be reached have none.
    pub fn shortest_predecessors(&self) -> IndexVec<StateId, Option<(StateId, Symbol)>> {
        let mut approaches: IndexVec<StateId, _> = self.states().map(|_| None).collect();
        let mut pending = VecDeque::from([Self::START]);
        while let Some(state) = pending.pop_front() {
            for (symbol, next) in self.transitions(state) {
                if approaches[next].is_none() {
                    approaches[next] = Some((state, symbol));
                    pending.push_back(next);
                }
            }
        }
        approaches
    }
}
