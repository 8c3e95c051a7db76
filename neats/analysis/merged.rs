//! The polynomial test, which merges all the characteristic graphs of a nonterminal into one.
//!
//! It is the test in Knuth's first paper, and Kennedy and Warren's for absolute non-circularity. It
//! misses no cycle, but may find one that no tree has, as it does in the crossed grammar:
//!
//! ```text
//! (right)   gives <u> the graph       y needs b
//! (left)    makes that                x needs a, and y needs b
//! (top)     with it has the cycle     a needs y, which needs b, which needs x, which needs a
//! ```
//!
//! So a variant with a cycle is only a *suspect*. All other variants are cleared.

use std::collections::VecDeque;

use index_vec::{IndexVec, index_vec};

use super::budget::{Budget, Exhausted};
use super::extent::Extents;
use super::matrix::Matrix;
use super::system::{Sort, SortId, System, VariantId};

/// The steps of the budget that each symbol of a variant costs, each time the variant is tried.
const STEPS_PER_SYMBOL: usize = 10;

/// The result of the polynomial test.
pub struct Merged {
    /// For each sort, a graph that subsumes all its characteristic graphs.
    pub graphs: IndexVec<SortId, Matrix>,
    /// The useful variants that have a cycle with those graphs. No other variant closes a cycle in
    /// any tree.
    pub suspects: Vec<VariantId>,
}

/// Adds what each variant gives to the graph of its left side, until no graph grows any more.
pub fn test(system: &System<'_>, extents: &Extents) -> Result<Merged, Exhausted> {
    let budget = &mut Budget::full();
    let users = system.users();
    let mut graphs: IndexVec<SortId, _> = system.sorts.iter().map(Sort::empty_graph).collect();
    let mut is_suspect: IndexVec<VariantId, _> = index_vec![false; system.variants.len()];

    // Most grammars are written from the top down, and graphs grow from the bottom up.
    let mut queue: VecDeque<_> = extents.useful_variants(system).into_iter().rev().collect();
    // A useless variant stays marked as queued for ever, which keeps it out of the queue.
    let mut is_queued: IndexVec<VariantId, _> = index_vec![true; system.variants.len()];

    while let Some(id) = queue.pop_front() {
        is_queued[id] = false;
        let variant = &system.variants[id];
        let mut matrix = variant.graph.matrix.clone();
        budget.spend(matrix.word_count() + STEPS_PER_SYMBOL * (1 + variant.right.len()))?;

        is_suspect[id] |= variant.graph.is_circular;
        for (child, sort) in variant.phrases() {
            is_suspect[id] |= matrix.absorb(&variant.graph.right[child], &graphs[sort], budget)?;
        }

        let has_grown = graphs[variant.left].unite(&variant.left_graph(&matrix));
        if has_grown {
            for &user in &users[variant.left] {
                if !is_queued[user] {
                    is_queued[user] = true;
                    queue.push_back(user);
                }
            }
        }
    }

    let suspects = is_suspect.indices().filter(|&id| is_suspect[id]).collect();
    Ok(Merged { graphs, suspects })
}
