//! The LR table as the deterministic loop reads it, with chains of skipped reductions taken out.
//!
//! A transition leads to a *row*, not to a state. For each next terminal the row holds the state that the
//! parser is in after all the reductions that are skipped, and that state's action.

use index_vec::IndexSlice;
use rustc_hash::FxHashMap;

use super::{Action, Grammar, StateId, Symbol, Table};
use crate::ids::ProductionId;

/// Past this many looks at the table, further chains stay in it.
const EFFORT: usize = 1 << 22;

#[derive(Clone, Debug)]
pub(super) struct Steps {
    /// The rows, end to end. The first is the start state's.
    pub steps: Vec<Step>,
    /// Where a row starts, by state and nonterminal.
    pub gotos: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub state: u16,
    /// The symbols to reduce, or [`Step::SHIFT`] or [`Step::OTHER`].
    pub length: u16,
    /// Where a shift's row starts; for a reduction, the production and above it the nonterminal.
    pub operand: u32,
}

impl Step {
    pub const SHIFT: u16 = u16::MAX;
    /// A conflict, an error or the end.
    pub const OTHER: u16 = u16::MAX - 1;
}

impl Steps {
    pub fn new(
        grammar: &Grammar,
        table: &Table,
        skipped: &IndexSlice<ProductionId, [bool]>,
    ) -> Self {
        let width = table.terminals().len();
        let skip = |state, terminal| match table.actions(state, terminal) {
            &[Action::Reduce(id)] if skipped[id] => Some(grammar.productions[id].left),
            _ => None,
        };
        let skips: Vec<bool> = table
            .states()
            .map(|state| table.terminals().any(|next| skip(state, next).is_some()))
            .collect();

        // Each state has the row of its own number, in which nothing is skipped.
        let mut rows: Vec<Vec<StateId>> = table.states().map(|state| vec![state; width]).collect();
        let mut known = FxHashMap::default();
        let mut effort = 0;
        let mut shifts = vec![0; rows.len() * width];
        let mut gotos = vec![0; rows.len() * grammar.nonterminals];
        for from in table.states() {
            for (symbol, to) in table.transitions(from) {
                let mut row = to.index();
                if skips[row] && effort < EFFORT {
                    let ends = table.terminals().map(|terminal| {
                        let next =
                            |&state: &StateId| Some(table.goto(from, skip(state, terminal)?));
                        std::iter::successors(Some(to), next)
                            .inspect(|_| effort += 1)
                            .last()
                            .unwrap_or(to)
                    });
                    row = *known
                        .entry(ends.collect::<Vec<_>>())
                        .or_insert_with_key(|ends| {
                            rows.push(ends.clone());
                            rows.len() - 1
                        });
                }
                *match symbol {
                    Symbol::Terminal(id) => &mut shifts[from.index() * width + id.index()],
                    Symbol::Nonterminal(id) => {
                        &mut gotos[from.index() * grammar.nonterminals + id.index()]
                    }
                } = (row * width) as u32;
            }
        }

        let cells = rows
            .iter()
            .flat_map(|row| row.iter().zip(table.terminals()));
        let steps = cells.map(|(&state, terminal)| {
            let (length, operand) = match *table.actions(state, terminal) {
                [Action::Shift(_)] => (
                    Step::SHIFT,
                    shifts[state.index() * width + terminal.index()],
                ),
                [Action::Reduce(id)] => {
                    let production = &grammar.productions[id];
                    (
                        production.right.len() as u16,
                        id.raw() | production.left.raw() << 16,
                    )
                }
                _ => (Step::OTHER, 0),
            };
            Step { state: state.raw() as u16, length, operand }
        });
        Self { steps: steps.collect(), gotos }
    }
}
