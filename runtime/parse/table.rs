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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Action {
    Shift(StateId),
    Reduce(ProductionId),
    Accept,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Table {
    /// With the end of the input.
    terminals: usize,
    nonterminals: usize,
    /// Where the actions of each cell start, by state and terminal, and where the last end.
    cells: Vec<u32>,
    actions: Vec<Action>,
    /// By state and nonterminal; [`Table::START`] where there is none.
    gotos: Vec<StateId>,
    has_conflicts: bool,
}

impl Table {
    /// No transition leads back to it.
    pub const START: StateId = StateId::from_raw_unchecked(0);

    pub fn new(grammar: &Grammar) -> Self {
        let (terminals, nonterminals) = (grammar.terminals.len() + 1, grammar.nonterminals);
        Self {
            terminals,
            nonterminals,
            cells: vec![0],
            actions: Vec::new(),
            gotos: Vec::new(),
            has_conflicts: false,
        }
    }

    /// Adds the next state, from its actions for each terminal and its successor for each nonterminal.
    pub fn push(&mut self, cells: &[Vec<Action>], gotos: &[Option<StateId>]) {
        assert_eq!(
            (cells.len(), gotos.len()),
            (self.terminals, self.nonterminals)
        );
        for cell in cells {
            self.has_conflicts |= cell.len() > 1;
            self.actions.extend(cell);
            self.cells.push(self.actions.len() as u32);
        }
        self.gotos
            .extend(gotos.iter().map(|goto| goto.unwrap_or(Self::START)));
    }

    pub fn has_conflicts(&self) -> bool {
        self.has_conflicts
    }

    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + use<> {
        (0..(self.cells.len() - 1) / self.terminals).map(StateId::new)
    }

    /// With the end of the input.
    pub fn terminals(&self) -> impl ExactSizeIterator<Item = TerminalId> + use<> {
        (0..self.terminals).map(TerminalId::new)
    }

    #[inline]
    pub fn actions(&self, state: StateId, terminal: TerminalId) -> &[Action] {
        let cell = state.index() * self.terminals + terminal.index();
        &self.actions[self.cells[cell] as usize..self.cells[cell + 1] as usize]
    }

    #[inline]
    pub fn goto(&self, state: StateId, nonterminal: NonterminalId) -> StateId {
        self.gotos[state.index() * self.nonterminals + nonterminal.index()]
    }

    /// The shifts and gotos of a state.
    pub fn transitions(&self, state: StateId) -> impl Iterator<Item = (Symbol, StateId)> {
        let shifts = self.terminals().filter_map(move |terminal| {
            self.actions(state, terminal)
                .iter()
                .find_map(|action| match action {
                    Action::Shift(next) => Some((Symbol::Terminal(terminal), *next)),
                    _ => None,
                })
        });
        let gotos = (0..self.nonterminals).map(NonterminalId::new);
        let gotos = gotos.map(move |id| (Symbol::Nonterminal(id), self.goto(state, id)));
        shifts.chain(gotos.filter(|&(_, next)| next != Self::START))
    }

    /// For each state that can be reached, but the start, the last transition of a shortest way to it.
    pub fn approaches(&self) -> IndexVec<StateId, Option<(StateId, Symbol)>> {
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
