//! The dependences between the symbols of one right side, which decide both classes and passes.
//!
//! ```text
//! <a ^X> <b !X>       forward: a pass from left to right has X by the time it comes to <b>
//! <a !X> <b ^X>       backward
//! <a !X ^X>           backward
//! ```

use crate::analysis::{Dependence, RuleGraph, Subject};
use crate::model::RuleSymbol;

/// A dependence of an inherited position on the right side on a synthesized one there. These are
/// the arcs of Mayoh's Wₚ.
pub struct Crossing {
    pub dependence: Dependence,
    /// Whether the synthesized position belongs to a symbol further left.
    pub is_forward: bool,
}

/// The crossings of a rule.
pub fn crossings(subject: &Subject<'_>, graph: &RuleGraph<'_>) -> impl Iterator<Item = Crossing> {
    // An output rule may write the symbols of its production in an order of its own.
    let mut ranks = vec![0; graph.right.len()];
    if let Some(rule) = graph.rule() {
        let right = &subject.spec.rules[rule].right;
        let children = right.iter().filter_map(RuleSymbol::child);
        for (rank, child) in children.enumerate() {
            ranks[child] = rank;
        }
    }

    graph.dependences().filter_map(move |dependence| {
        let needing = graph.position(dependence.applied)?.child?;
        let needed = graph.position(dependence.defining)?.child?;
        let is_forward = ranks[needed] < ranks[needing];
        Some(Crossing { dependence, is_forward })
    })
}
