//! Forks that were over at their first token, kept to be used again.
//!
//! What such a fork does depends only on the terminal and on a few states at the top of the stack. When those
//! come again, the old forest needs just new offsets.

use index_vec::{IndexSlice, IndexVec};

use super::driver::Entry;
use super::settlement::{Settlement, held};
use super::{Forest, ForestId, ForestNode, StateId, Table};
use crate::ids::{ProductionId, TerminalId};
use crate::scan::Token;

/// The most shortcuts from one state, and the most nodes and readings in the forest of one.
const PER_STATE: usize = 32;
const SIZE: usize = 100;

type Skipped = IndexSlice<ProductionId, [bool]>;

/// By the state on top of the stack.
pub(super) struct Shortcuts(IndexVec<StateId, Vec<Shortcut>>);

struct Shortcut {
    terminal: TerminalId,
    /// Top first.
    states: Vec<StateId>,
    settlement: Settlement,
    forest: Forest,
    /// For each node of the forest, how many entries of the stack it covers.
    covers: Vec<usize>,
}

impl Shortcuts {
    pub fn new(table: &Table) -> Self {
        Self(table.states().map(|_| Vec::new()).collect())
    }

    /// `entries` are those at the top of the stack that had a say.
    pub fn add(
        &mut self,
        entries: &[Entry],
        token: &Token,
        settlement: &Settlement,
        forest: &Forest,
        skipped: &Skipped,
    ) {
        let known = &mut self.0[entries[entries.len() - 1].state];
        if known.len() < PER_STATE && forest.nodes.len() + forest.readings.len() <= SIZE {
            known.push(Shortcut {
                terminal: token.terminal,
                states: entries.iter().rev().map(|entry| entry.state).collect(),
                settlement: settlement.clone(),
                forest: shortened(forest, skipped),
                covers: forest
                    .nodes
                    .indices()
                    .map(|node| held(forest, node))
                    .collect(),
            });
        }
    }

    /// What a fork would find, if that is known. The token before this one ends at `last_end`.
    #[inline]
    pub fn take(
        &mut self,
        stack: &[Entry],
        token: &Token,
        last_end: u32,
    ) -> Option<(&Settlement, &Forest)> {
        // The start state is only ever at the bottom, so states that agree do not outrun the stack.
        let shortcut = self.0[stack.last()?.state].iter_mut().find(|shortcut| {
            shortcut.terminal == token.terminal
                && shortcut
                    .states
                    .iter()
                    .zip(stack.iter().rev())
                    .all(|(&state, entry)| state == entry.state)
        })?;
        for (node, &covers) in shortcut.forest.nodes.iter_mut().zip(&shortcut.covers) {
            match node {
                ForestNode::Token(old) => *old = *token,
                ForestNode::Phrase { start, end, .. } => {
                    *start = stack
                        .get(stack.len() - covers)
                        .map_or(token.start, |entry| entry.start);
                    *end = last_end.max(*start);
                }
                ForestNode::Held(_) => {}
            }
        }
        Some((&shortcut.settlement, &shortcut.forest))
    }
}

/// The forest without the reductions inside readings that the builder need not hear of.
fn shortened(forest: &Forest, skipped: &Skipped) -> Forest {
    let inner = |&node: &ForestId| {
        let ForestNode::Phrase { last, .. } = forest.nodes[node] else {
            return None;
        };
        let reading = &forest.readings[last as usize];
        (reading.previous.is_none() && skipped[reading.production])
            .then(|| forest.children[reading.children.start as usize])
    };
    let innermost = |&child: &ForestId| {
        std::iter::successors(Some(child), inner)
            .last()
            .unwrap_or(child)
    };
    Forest {
        children: forest.children.iter().map(innermost).collect(),
        ..forest.clone()
    }
}
