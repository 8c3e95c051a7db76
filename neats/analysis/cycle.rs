//! From a derivation that closes a cycle to the steps of that cycle.
//!
//! The exact test knows only that a rule has a cycle with certain characteristic graphs. Each edge
//! of such a graph stands for a path through the phrase below, which is traced in the rule of that
//! phrase, and so on down. In the crossed grammar with the rule (both):
//!
//! ```text
//! in (top)     a ─▶ y ┄┄┄┄┄┄┄┄┄┄▶ b ─▶ x ┄┄┄┄┄┄┄┄┄┄▶ a
//!                   │             ▲    │             ▲
//! in (both)         └─▶ y ─▶ b ───┘    └─▶ x ─▶ a ───┘
//! ```

use super::exact::Derivation;
use super::occurrence::Occurrence;
use super::rule_graph::VertexId;
use super::subject::Subject;
use super::walks::shortest_path;
use super::witness::{CyclicTree, Witness};
use crate::model::RuleId;

/// The most steps that are worked out. A cycle can be exponentially long.
const MAX_CYCLE_STEPS: usize = 40;

/// A cycle in the tree of some input.
pub struct Cycle {
    /// The rule at the top of the cycle.
    pub rule: Option<RuleId>,
    /// The steps, each of which needs the next. There is at least one.
    pub steps: Vec<CycleStep>,
    /// Whether the last step needs the first. If not, the rest of the cycle is left out.
    pub is_whole: bool,
    pub witness: Witness,
    /// Whether it is certain that no input with fewer tokens than the witness has a cycle.
    pub is_shortest: bool,
}

/// An attribute occurrence on a cycle.
pub struct CycleStep {
    pub occurrence: Occurrence,
    /// The rule that has the occurrence, or `None` for the choice of a reading.
    pub rule: Option<RuleId>,
}

impl Cycle {
    /// The cycle in a tree, with no claim that its input is a shortest one.
    pub fn new(subject: &Subject<'_>, tree: &CyclicTree<'_, '_>) -> Self {
        let graph = &tree.system.variants[tree.top.variant].graph;
        let child_graphs = tree.found.child_graphs(tree.system, tree.top);
        let path = graph.cycle(&child_graphs).unwrap_or_default();
        let mut steps = Vec::new();
        trace(subject, tree, tree.top, &path, &mut steps);

        // The last step is the first one again, or else it is one more than the limit.
        let is_whole = steps.len() <= MAX_CYCLE_STEPS;
        steps.pop();

        let rule = graph.rule();
        let witness = Witness::of(subject, tree);
        Self { rule, steps, is_whole, witness, is_shortest: false }
    }
}

/// Adds the steps of a path in the rule of a derivation, with those inside each phrase that the
/// path goes through. It stops at one step more than the limit.
fn trace(
    subject: &Subject<'_>,
    tree: &CyclicTree<'_, '_>,
    derivation: Derivation,
    path: &[VertexId],
    steps: &mut Vec<CycleStep>,
) {
    let graph = &tree.system.variants[derivation.variant].graph;
    let children = tree.found.child_derivations(tree.system, derivation);
    for (index, &vertex) in path.iter().enumerate() {
        if steps.len() > MAX_CYCLE_STEPS {
            return;
        }
        if let Some(occurrence) = Occurrence::of(subject, graph, vertex) {
            steps.push(CycleStep { occurrence, rule: graph.rule() });
        }

        // An edge from a child's result leads through its phrase, to one of its own arguments.
        if let Some(synthesized) = graph.position(vertex)
            && synthesized.is_defining()
            && let Some(child) = synthesized.child
            && let Some(phrase) = children[child]
            && let Some(&next) = path.get(index + 1)
            && let Some(inherited) = graph.position(next)
        {
            let inner_path = path_through(tree, phrase, synthesized.index, inherited.index);
            trace(subject, tree, phrase, &inner_path, steps);
        }
    }
}

/// The path by which a synthesized position of a phrase needs an inherited one, in its top rule.
fn path_through(
    tree: &CyclicTree<'_, '_>,
    phrase: Derivation,
    synthesized: usize,
    inherited: usize,
) -> Vec<VertexId> {
    let graph = &tree.system.variants[phrase.variant].graph;
    let child_graphs = tree.found.child_graphs(tree.system, phrase);
    let from = graph.row_vertex(synthesized);
    let to = graph.column_vertex(inherited);
    shortest_path(from, to, |vertex| graph.successors(vertex, &child_graphs)).unwrap_or_default()
}
