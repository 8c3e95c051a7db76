//! The polynomial test, which merges all the characteristic graphs of a nonterminal into one.
//!
//! It is the test in Knuth's first paper, and Kennedy and Warren's for absolute non-circularity. It misses no
//! cycle, but may find one that no tree has.

use std::collections::VecDeque;

use index_vec::IndexVec;

use super::budget::{Budget, Exhausted};
use super::extent::Extents;
use super::matrix::Matrix;
use super::system::{Sort, SortId, System, VariantId};

pub struct Merged {
    /// For each sort, a graph that subsumes all its characteristic graphs.
    pub graphs: IndexVec<SortId, Matrix>,
    /// The useful variants that have a cycle with those graphs. No other closes a cycle in any tree.
    pub suspects: Vec<VariantId>,
}

pub fn test(system: &System<'_>, extents: &Extents) -> Result<Merged, Exhausted> {
    let (users, budget) = (system.users(), &mut Budget::full());
    let mut graphs: IndexVec<SortId, _> = system.sorts.iter().map(Sort::empty_graph).collect();
    let mut is_suspect: IndexVec<VariantId, _> = system.variants.iter().map(|_| false).collect();
    // A useless variant is never taken from the queue, so it is never put in.
    let mut is_queued: IndexVec<VariantId, _> = system.variants.iter().map(|_| true).collect();
    // Most grammars are written from the top down.
    let mut queue: VecDeque<_> = system
        .variants
        .indices()
        .rev()
        .filter(|&id| extents.is_useful(&system.variants[id]))
        .collect();
    while let Some(id) = queue.pop_front() {
        is_queued[id] = false;
        let variant = &system.variants[id];
        let mut matrix = variant.local.matrix.clone();
        budget.spend(matrix.size() + 10 * (1 + variant.right.len()))?;
        is_suspect[id] |= variant.local.is_circular;
        for (index, sort) in variant.phrases() {
            is_suspect[id] |= matrix.absorb(&variant.local.right[index], &graphs[sort], budget)?;
        }
        if graphs[variant.left].add_all(&variant.left_graph(&matrix)) {
            queue.extend(
                users[variant.left]
                    .iter()
                    .filter(|&&user| !std::mem::replace(&mut is_queued[user], true)),
            );
        }
    }
    Ok(Merged {
        graphs,
        suspects: system
            .variants
            .indices()
            .filter(|&id| is_suspect[id])
            .collect(),
    })
}
