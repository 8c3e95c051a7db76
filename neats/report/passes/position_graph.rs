//! The least number of left-to-right passes, as Bochmann defined them.
//!
//! All instances of a position are computed in one pass. A position comes no earlier than what it
//! needs, and a pass later if it is inherited and needs a result of its own symbol or of one
//! further right. Such a dependence is a *delay*. The least passes that meet this are the longest
//! paths in a graph of positions, which is what Bochmann's algorithm arrives at.
//!
//! In Knuth's binary numbers, the scale of the bits after the point is minus their length:
//!
//! ```text
//! ^length of <bits> ══ delay ══▶ !scale of <bits> ──▶ !scale of <bit> ──▶ ^value of <bit>
//!      pass 1                        pass 2               pass 2              pass 2
//! ```

use std::collections::VecDeque;

use index_vec::{IndexVec, index_vec};
use indexmap::{IndexMap, IndexSet};
use neats_runtime::index_types;

use crate::analysis::{
    Dependence, SortId, Variant, VariantId, VertexId, post_order, shortest_path,
};
use crate::model::Direction;
use crate::report::crossings::crossings;
use crate::report::facts::Facts;

index_types! {
    /// A vertex of a [`PositionGraph`].
    PositionId;
}

/// The number of the pass that computes each position, counted from 1.
pub type PassNumbers = IndexVec<PositionId, usize>;

/// A position of a phrase, in whichever rule it occurs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct PhrasePosition {
    pub sort: SortId,
    pub direction: Direction,
    pub index: usize,
}

/// A dependence that costs a pass, and the variant that has it.
#[derive(Clone, Copy)]
pub struct Delay {
    pub variant: VariantId,
    pub dependence: Dependence,
}

/// An edge of the graph that is a delay.
struct DelayedEdge {
    needed: PositionId,
    needing: PositionId,
    delay: Delay,
}

/// A delay that would put a position in a later pass than itself.
pub struct DelayOnCycle {
    pub delay: Delay,
    /// The rest of the cycle. It starts at what the delay needs, and each position needs the next.
    pub positions: Vec<PhrasePosition>,
}

/// The dependences of all the rules of a grammar, as one graph of positions.
#[derive(Default)]
pub struct PositionGraph {
    /// The position of each vertex. `None` stands for the value of any token.
    positions: IndexSet<Option<PhrasePosition>>,
    /// For each position, those that need it. Each has the first delay that lies between the two.
    dependents: IndexVec<PositionId, IndexMap<PositionId, Option<Delay>>>,
}

impl PositionGraph {
    pub fn new(facts: &Facts<'_>) -> Self {
        let mut graph = Self::default();
        for (id, variant) in facts.survey.variants() {
            for dependence in variant.graph.dependences() {
                graph.add_edge(facts, variant, dependence, None);
            }
            for crossing in crossings(facts.subject, &variant.graph) {
                if !crossing.is_forward {
                    let delay = Delay { variant: id, dependence: crossing.dependence };
                    graph.add_edge(facts, variant, crossing.dependence, Some(delay));
                }
            }
        }
        graph
    }

    fn add_edge(
        &mut self,
        facts: &Facts<'_>,
        variant: &Variant<'_>,
        dependence: Dependence,
        delay: Option<Delay>,
    ) {
        let needing = self.intern(phrase_position(facts, variant, dependence.applied));
        let needed = self.intern(phrase_position(facts, variant, dependence.defining));
        let first_delay = self.dependents[needed].entry(needing).or_default();
        if first_delay.is_none() {
            *first_delay = delay;
        }
    }

    /// The vertex of a position, which is added if it is new.
    fn intern(&mut self, position: Option<PhrasePosition>) -> PositionId {
        let (index, is_new) = self.positions.insert_full(position);
        if is_new {
            self.dependents.push(IndexMap::new());
        }
        PositionId::new(index)
    }

    fn successors(&self, position: PositionId) -> impl Iterator<Item = PositionId> {
        self.dependents[position].keys().copied()
    }

    fn delayed_edges(&self) -> impl Iterator<Item = DelayedEdge> {
        let by_needed = self.dependents.iter_enumerated();
        by_needed.flat_map(|(needed, dependents)| {
            dependents.iter().filter_map(move |(&needing, &delay)| {
                delay.map(|delay| DelayedEdge { needed, needing, delay })
            })
        })
    }

    /// The earliest pass of each position, unless no fixed number of passes will do.
    pub fn earliest_passes(&self) -> Result<PassNumbers, DelayOnCycle> {
        let successors = |position| self.successors(position);
        for DelayedEdge { needed, needing, delay } in self.delayed_edges() {
            if let Some(path) = shortest_path(needing, needed, successors) {
                let positions = path
                    .iter()
                    .rev()
                    .filter_map(|id| self.positions[id.index()])
                    .collect();
                return Err(DelayOnCycle { delay, positions });
            }
        }

        // No cycle has a delay, so the numbers stop growing. Reverse post-order makes that quick.
        let count = self.dependents.len();
        let mut passes: PassNumbers = index_vec![1; count];
        let order = post_order(count, successors).vertices;
        let mut queue: VecDeque<_> = order.into_iter().rev().collect();
        let mut is_queued: IndexVec<PositionId, _> = index_vec![true; count];
        while let Some(needed) = queue.pop_front() {
            is_queued[needed] = false;
            for (&needing, delay) in &self.dependents[needed] {
                let earliest = passes[needed] + usize::from(delay.is_some());
                if passes[needing] < earliest {
                    passes[needing] = earliest;
                    if !is_queued[needing] {
                        is_queued[needing] = true;
                        queue.push_back(needing);
                    }
                }
            }
        }
        Ok(passes)
    }

    /// The pass of a position. One that takes part in no dependence is computed in the first.
    pub fn pass_of(&self, position: PhrasePosition, passes: &PassNumbers) -> usize {
        match self.positions.get_index_of(&Some(position)) {
            Some(index) => passes[PositionId::new(index)],
            None => 1,
        }
    }

    /// A delay that waits for the pass before this one, and so makes this one necessary.
    pub fn cause_of(&self, pass: usize, passes: &PassNumbers) -> Option<Delay> {
        let mut edges = self.delayed_edges();
        let edge = edges.find(|edge| passes[edge.needed] + 1 == pass)?;
        Some(edge.delay)
    }
}

/// The position that a vertex of a variant is an occurrence of, or `None` for the value of a token.
fn phrase_position(
    facts: &Facts<'_>,
    variant: &Variant<'_>,
    vertex: VertexId,
) -> Option<PhrasePosition> {
    let position = variant.graph.position(vertex)?;
    let direction = position.direction;
    let own_sort = match position.child {
        Some(child) => variant.right[child].sort()?,
        None => variant.left,
    };

    // All sorts of a nonterminal share its written positions, but each has its own constraints.
    let nonterminal = facts.survey.nonterminal(own_sort);
    let is_written = position.index < facts.subject.positions(nonterminal, direction).len();
    let sort = if is_written {
        SortId::of(nonterminal)
    } else {
        own_sort
    };
    Some(PhrasePosition { sort, direction, index: position.index })
}
