//! The part of an LR table that the parser can get to.
//!
//! Precedence takes shifts out of the table, and so can cut states off. What such a state holds
//! matters to no input.

use neats_runtime::parse::{StateId, Table};

use crate::model::TerminalId;

/// The states that some transitions lead to from the start, in order.
pub fn reachable_states(table: &Table) -> Vec<StateId> {
    let approaches = table.shortest_predecessors();
    table
        .states()
        .filter(|&state| state == Table::START || approaches[state].is_some())
        .collect()
}

/// The cells of some states, row by row.
pub fn cells(table: &Table, states: &[StateId]) -> impl Iterator<Item = (StateId, TerminalId)> {
    states
        .iter()
        .flat_map(|&state| table.terminals().map(move |terminal| (state, terminal)))
}
