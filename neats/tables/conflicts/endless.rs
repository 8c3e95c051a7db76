//! Finds the places where precedence makes the parser reduce for ever without reading a token.
//!
//! For one terminal, all that the parser does above a state depends on that state alone. So each
//! state has one [`Fate`], which is worked out once. A state whose fate depends on itself comes
//! back on top of itself, and so does that again.

use std::collections::BTreeMap;

use neats_runtime::parse::{Action, StateId};
use rustc_hash::FxHashMap;

use crate::model::{NonterminalId, ProductionId, TerminalId};
use crate::tables::lr::{Automaton, Preferences};

/// What becomes of a state on top of the stack.
#[derive(Clone, Copy)]
enum Fate {
    /// The state stays: the parser shifts, accepts, fails, forks or loops first.
    Stays,
    /// A reduction takes off the state and so many more.
    Popped { more: usize, left: NonterminalId },
    /// It is being worked out, since so many reductions had been made.
    Open { since: usize },
}

/// A production for each loop, with the first terminal before which the loop runs.
pub fn endless_reductions(
    automaton: &Automaton<'_>,
    preferences: &Preferences,
) -> BTreeMap<ProductionId, TerminalId> {
    let table = &automaton.table;
    let mut starts = Vec::from_iter(table.states());
    starts.retain(|&state| automaton.has_empty_reduction(state));

    let mut found = BTreeMap::new();
    for terminal in table.terminals().filter(|&id| table.is_settled(id)) {
        let mut fates = FxHashMap::default();
        for &state in &starts {
            let in_loop = follow(automaton, state, terminal, &mut fates);
            let has_precedence =
                |&&id: &&ProductionId| preferences.productions[id].precedence.is_some();
            if let Some(&production) = in_loop.iter().find(has_precedence).or(in_loop.first()) {
                found.entry(production).or_insert(terminal);
            }
        }
    }
    found
}

/// Works out the fate of a state, and returns the reductions of a loop that is new, if it has one.
fn follow(
    automaton: &Automaton<'_>,
    from: StateId,
    terminal: TerminalId,
    fates: &mut FxHashMap<StateId, Fate>,
) -> Vec<ProductionId> {
    let (grammar, table) = (automaton.grammar(), &automaton.table);
    let mut reductions = Vec::new();
    let mut in_loop = Vec::new();
    // The stack is `below` and then `top`. The fates of the states in `below` are open.
    let mut below: Vec<StateId> = Vec::new();
    let mut top = from;
    'parse: loop {
        let mut fate = match (fates.get(&top), table.actions(top, terminal)) {
            (Some(&fate), _) => fate,
            (None, &[Action::Reduce(id)]) => {
                let since = reductions.len();
                reductions.push(id);
                let left = grammar.productions[id].left;
                let Some(more) = grammar.productions[id].right.len().checked_sub(1) else {
                    fates.insert(top, Fate::Open { since });
                    below.push(top);
                    top = table.goto(top, left);
                    continue;
                };
                Fate::Popped { more, left }
            }
            (None, _) => Fate::Stays,
        };

        // The fate of the top state settles those below it, until one of them gets a new top.
        while let Some(&state) = below.last() {
            fate = match fate {
                Fate::Popped { more: 0, left } => {
                    top = table.goto(state, left);
                    continue 'parse;
                }
                Fate::Popped { more, left } => Fate::Popped { more: more - 1, left },
                Fate::Open { since } => {
                    in_loop = reductions.split_off(since);
                    Fate::Stays
                }
                Fate::Stays => Fate::Stays,
            };
            fates.insert(state, fate);
            below.pop();
        }
        return in_loop;
    }
}
