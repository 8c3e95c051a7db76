//! The end of a fork: the one stack that is left, and telling the builder how it came about.

use index_vec::IndexSlice;

use super::Fork;
use super::gss::Vertex;
use crate::ids::ProductionId;
use crate::parse::{Builder, Forest, ForestId, ForestNode, StackEntry, StateId};

/// The one stack that a fork has ended in, as a change to the deterministic stack.
#[derive(Clone, Default)]
pub(in crate::parse) struct Join {
    /// How many entries at the top of the deterministic stack give way.
    replaced: usize,
    /// The symbols that take their place, top first.
    symbols: Vec<JoinedSymbol>,
}

/// A symbol of the forest, with the state that it leads to.
#[derive(Clone, Copy)]
struct JoinedSymbol {
    node: ForestId,
    state: StateId,
}

impl Fork<'_> {
    /// If the last token has left one stack, writes it to `join` and returns true.
    pub(in crate::parse) fn try_join(&self, stack: &[StackEntry], join: &mut Join) -> bool {
        let Some(survivor) = self.survivor else {
            return false;
        };
        join.symbols.clear();
        let mut node = &self.gss.nodes[survivor];
        loop {
            let edge = self.gss.edges[node.newest_edge];
            join.symbols
                .push(JoinedSymbol { node: edge.symbol, state: node.state });
            match edge.to {
                Vertex::Node(below) => node = &self.gss.nodes[below],
                Vertex::Entry(index) => {
                    join.replaced = stack.len() - 1 - index as usize;
                    return true;
                }
            }
        }
    }
}

impl Join {
    /// Changes a stack whose top entry has the index `top`, and returns the index of the new top.
    #[inline]
    pub fn apply(&self, forest: &Forest, stack: &mut Vec<StackEntry>, top: usize) -> usize {
        let mut top = top - self.replaced;
        for symbol in self.symbols.iter().rev() {
            top += 1;
            if top == stack.len() {
                stack.push(StackEntry::BOTTOM);
            }
            stack[top].state = symbol.state;
            match forest.nodes[symbol.node] {
                ForestNode::Token(ref token) => stack[top].start = token.start,
                ForestNode::Phrase { start, .. } => stack[top].start = start,
                // A held symbol is in its old entry, which has its start.
                ForestNode::Held(_) => {}
            }
        }
        top
    }
}

/// The walk over the symbols of a [`Join`]. It can be used again, and then allocates nothing.
#[derive(Default)]
pub(in crate::parse) struct JoinWalk {
    /// The symbols that the builder has yet to hear of, the next one last.
    pending: Vec<ForestId>,
    /// The reductions that wait for their right sides, the innermost last.
    waiting: Vec<WaitingReduction>,
}

struct WaitingReduction {
    /// The right side is complete when just this many symbols are pending.
    due_at: usize,
    production: ProductionId,
    start: u32,
    end: u32,
}

impl JoinWalk {
    /// Tells the builder, from left to right, of the shifts and reductions that led to a join. It
    /// returns the number of reductions, in which an ambiguous phrase counts as one.
    pub fn report(
        &mut self,
        join: &Join,
        forest: &Forest,
        skipped: &IndexSlice<ProductionId, [bool]>,
        builder: &mut impl Builder,
    ) -> usize {
        let mut reductions = 0;
        self.pending
            .extend(join.symbols.iter().map(|symbol| symbol.node));
        while let Some(node) = self.pending.pop() {
            match forest.nodes[node] {
                // The builder heard of this one before the fork.
                ForestNode::Held(_) => {}
                ForestNode::Token(ref token) => builder.shift(token),
                ForestNode::Phrase { start, end, last, .. } => {
                    if let Some(reading) = forest.sole_reading(last) {
                        let production = reading.production;
                        if !skipped[production] {
                            let due_at = self.pending.len();
                            self.waiting
                                .push(WaitingReduction { due_at, production, start, end });
                        }
                        self.pending
                            .extend(forest.children_of(reading).iter().rev());
                    } else {
                        builder.ambiguous(forest, node, forest.held_count(node));
                        reductions += 1;
                    }
                }
            }

            while let Some(due) = self
                .waiting
                .pop_if(|next| next.due_at == self.pending.len())
            {
                builder.reduce(due.production, due.start, due.end);
                reductions += 1;
            }
        }
        reductions
    }
}
