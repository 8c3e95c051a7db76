//! A cache of the forks that joined at their first token.
//!
//! What such a fork does depends only on the terminal and on a few states at the top of the stack.
//! When those come again, the old forest needs just new offsets.

use index_vec::{IndexSlice, IndexVec};

use super::{Fork, Join};
use crate::ids::{ProductionId, TerminalId};
use crate::parse::{Forest, ForestId, ForestNode, StackEntry, StateId, Syntax};
use crate::scan::Token;

/// The most forks that are kept for one state on top of the stack.
const MAX_FORKS_PER_STATE: usize = 32;
/// A fork is kept only if its forest has at most this many nodes and readings.
const MAX_FOREST_SIZE: usize = 100;

/// The forks of one parse that can be used again.
pub(in crate::parse) struct ForkCache {
    by_top_state: IndexVec<StateId, Vec<CachedFork>>,
}

/// What one fork depended on, and what came of it.
struct CachedFork {
    terminal: TerminalId,
    /// The states of the stack that the fork looked at, top first.
    states: Vec<StateId>,
    join: Join,
    forest: Forest,
    /// For each node of the forest, how many entries of the stack it covers.
    held_counts: Vec<usize>,
}

impl ForkCache {
    pub fn new(syntax: &Syntax) -> Self {
        Self {
            by_top_state: syntax.table.states().map(|_| Vec::new()).collect(),
        }
    }

    /// Keeps a fork that was opened on `stack` and has joined at `token`, unless a limit forbids.
    pub fn insert(&mut self, stack: &[StackEntry], token: &Token, fork: &Fork<'_>, join: &Join) {
        let forest = &fork.forest;
        let forks = &mut self.by_top_state[stack[stack.len() - 1].state];
        let forest_size = forest.nodes.len() + forest.readings.len();
        if forks.len() >= MAX_FORKS_PER_STATE || forest_size > MAX_FOREST_SIZE {
            return;
        }

        let entries = stack.iter().rev().take(fork.entries_read());
        forks.push(CachedFork {
            terminal: token.terminal,
            states: entries.map(|entry| entry.state).collect(),
            join: join.clone(),
            forest: without_skipped_phrases(forest, &fork.syntax.skipped),
            held_counts: forest
                .nodes
                .indices()
                .map(|node| forest.held_count(node))
                .collect(),
        });
    }

    /// Finds what a fork on `stack` would make of `token`, if that is known. The token before this
    /// one ended at `last_end`.
    #[inline]
    pub fn find(
        &mut self,
        stack: &[StackEntry],
        token: &Token,
        last_end: u32,
    ) -> Option<(&Join, &Forest)> {
        let forks = &mut self.by_top_state[stack.last()?.state];
        let fork = forks.iter_mut().find(|fork| fork.fits(stack, token))?;
        fork.update_offsets(stack, token, last_end);
        Some((&fork.join, &fork.forest))
    }
}

impl CachedFork {
    #[inline]
    fn fits(&self, stack: &[StackEntry], token: &Token) -> bool {
        // The start state is only ever at the bottom, so states that agree do not outrun the stack.
        let mut pairs = self.states.iter().zip(stack.iter().rev());
        self.terminal == token.terminal && pairs.all(|(&state, entry)| state == entry.state)
    }

    /// Moves the forest to the current place in the input.
    #[inline]
    fn update_offsets(&mut self, stack: &[StackEntry], token: &Token, last_end: u32) {
        for (node, &held_count) in self.forest.nodes.iter_mut().zip(&self.held_counts) {
            match node {
                ForestNode::Token(old) => *old = *token,
                ForestNode::Phrase { start, end, .. } => {
                    // A phrase that covers no entry is empty, and lies at the start of the token.
                    let first_entry = stack.get(stack.len() - held_count);
                    *start = first_entry.map_or(token.start, |entry| entry.start);
                    *end = last_end.max(*start);
                }
                ForestNode::Held(_) => {}
            }
        }
    }
}

/// Copies a forest, but lets each reading bypass the children whose reductions the builder need not
/// hear of.
fn without_skipped_phrases(forest: &Forest, skipped: &IndexSlice<ProductionId, [bool]>) -> Forest {
    let bypass = |&child: &ForestId| {
        let mut node = child;
        while let ForestNode::Phrase { last, .. } = forest.nodes[node]
            && let Some(reading) = forest.sole_reading(last)
            && skipped[reading.production]
        {
            // A skipped production has exactly one symbol.
            node = forest.children_of(reading)[0];
        }
        node
    };
    Forest {
        nodes: forest.nodes.clone(),
        readings: forest.readings.clone(),
        children: forest.children.iter().map(bypass).collect(),
    }
}
