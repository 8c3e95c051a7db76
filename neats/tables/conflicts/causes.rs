//! Finds the conflicts in the table, and groups them by cause.
//!
//! One mistake in a grammar shows in many cells. Here there are four, as either rule could end
//! before either operator, and they make one cause:
//!
//! ```text
//! <e> ::= <e> "+" <e> | <e> "*" <e> | "x";
//!
//! before `"+"` or `"*"`, `<e>` could end or go on
//! ```

use std::collections::BTreeSet;

use neats_runtime::parse::{StateId, Symbol};
use rustc_hash::FxHashMap;

use crate::model::{NonterminalId, ProductionId, Specification, TerminalId};
use crate::tables::lr::{Automaton, LrItem};

/// A cell of the table that has several actions.
pub struct Conflict {
    pub state: StateId,
    pub terminal: TerminalId,
    /// The complete items, by which the parser could reduce.
    pub ending: Vec<LrItem>,
    /// The items that would shift the terminal.
    pub continuing: Vec<LrItem>,
}

/// Conflicts that one change to the grammar is likely to remove together. The sets are the unions
/// over those conflicts.
#[derive(Default)]
pub struct Cause {
    pub conflicts: Vec<Conflict>,
    pub terminals: BTreeSet<TerminalId>,
    pub ending: BTreeSet<LrItem>,
    pub continuing: BTreeSet<LrItem>,
}

impl Conflict {
    pub fn find_all(automaton: &Automaton<'_>) -> Vec<Self> {
        let cells = automaton.conflicts.iter();
        cells
            .map(|&(state, terminal)| Self::in_cell(automaton, state, terminal))
            .collect()
    }

    fn in_cell(automaton: &Automaton<'_>, state: StateId, terminal: TerminalId) -> Self {
        let mut ending = Vec::new();
        for production in automaton.table.reductions(state, terminal) {
            let dot = automaton.grammar().productions[production].right.len();
            ending.push(LrItem { production, dot });
        }

        let mut continuing = Vec::new();
        if automaton.table.shift(state, terminal).is_some() {
            continuing.extend(automaton.items_before(state, Symbol::Terminal(terminal)));
        }
        Self { state, terminal, ending, continuing }
    }
}

impl Cause {
    /// Groups conflicts. Two have one cause if the same productions end in them, or if in both a
    /// phrase of the same nonterminal ends while one of the same nonterminal goes on, as with
    /// operators.
    pub fn group(spec: &Specification, mut conflicts: Vec<Conflict>) -> Vec<Self> {
        conflicts.sort_by(|a, b| {
            (&a.ending, a.terminal, a.state).cmp(&(&b.ending, b.terminal, b.state))
        });

        let mut causes: Vec<Self> = Vec::new();
        // Both maps lead to an index in `causes`.
        let mut by_productions = FxHashMap::default();
        let mut by_nonterminals = FxHashMap::default();
        for conflict in conflicts {
            let has_shift = !conflict.continuing.is_empty();
            let productions = (conflict.ending.clone(), has_shift);
            let nonterminals = (
                left_sides(spec, &conflict.ending),
                left_sides(spec, &conflict.continuing),
            );

            let index = if let Some(&index) = by_productions.get(&productions) {
                index
            } else if has_shift && let Some(&index) = by_nonterminals.get(&nonterminals) {
                index
            } else {
                causes.push(Self::default());
                causes.len() - 1
            };
            by_productions.insert(productions, index);
            by_nonterminals.entry(nonterminals).or_insert(index);
            causes[index].add(conflict);
        }
        causes
    }

    fn add(&mut self, conflict: Conflict) {
        self.terminals.insert(conflict.terminal);
        self.ending.extend(&conflict.ending);
        self.continuing.extend(&conflict.continuing);
        self.conflicts.push(conflict);
    }

    /// The competing productions, in order and once each.
    pub fn productions(&self) -> Vec<ProductionId> {
        let items = self.ending.iter().chain(&self.continuing);
        let productions: BTreeSet<_> = items.map(|item| item.production).collect();
        productions.into_iter().collect()
    }
}

/// The nonterminals on the left sides of some items.
pub fn left_sides<'a>(
    spec: &Specification,
    items: impl IntoIterator<Item = &'a LrItem>,
) -> BTreeSet<NonterminalId> {
    items
        .into_iter()
        .map(|item| spec.productions[item.production].left)
        .collect()
}
