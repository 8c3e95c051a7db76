//! Sets of terminals, and their closure under a relation.

use fixedbitset::FixedBitSet;
use neats_runtime::parse::Grammar;

/// A bit for each terminal, and a last one for the end of the input.
pub type TerminalSet = FixedBitSet;

pub fn no_terminals(grammar: &Grammar) -> TerminalSet {
    TerminalSet::with_capacity(grammar.end().index() + 1)
}

/// What making a set of terminals, or an operation on two, is counted as.
pub fn steps_per_set(grammar: &Grammar) -> usize {
    1 + grammar.end().index() / 64
}

/// Marks a vertex whose set is final.
const FINISHED: usize = usize::MAX;

/// A vertex on the path of the search.
struct Visit {
    vertex: usize,
    /// How many of its edges have been followed.
    edges_done: usize,
    /// Its place among the open vertices, counted from 1.
    depth: usize,
}

/// Adds to the set of each vertex the sets of all that its edges lead to, directly or not.
///
/// This is the algorithm *Digraph* of DeRemer and Pennello. It finds the strongly connected
/// components as Tarjan's does, and so takes one union for each edge.
pub fn close(sets: &mut [FixedBitSet], edges: &[Vec<u32>]) {
    // For an open vertex, the least depth that it is known to reach. It is 0 before the visit.
    let mut lowest = vec![0; sets.len()];
    let mut open = Vec::new();
    let mut path: Vec<Visit> = Vec::new();
    for root in 0..sets.len() {
        let mut entered = Some(root).filter(|&root| lowest[root] == 0);
        loop {
            if let Some(vertex) = entered.take() {
                open.push(vertex);
                lowest[vertex] = open.len();
                path.push(Visit { vertex, edges_done: 0, depth: open.len() });
            }
            let Some(visit) = path.last_mut() else {
                break;
            };

            let vertex = visit.vertex;
            if let Some(&target) = edges[vertex].get(visit.edges_done) {
                let target = target as usize;
                if lowest[target] == 0 {
                    entered = Some(target);
                } else {
                    lowest[vertex] = lowest[vertex].min(lowest[target]);
                    unite(sets, vertex, target);
                    visit.edges_done += 1;
                }
                continue;
            }

            // The first vertex of a component has gathered the set that all its members share.
            if lowest[vertex] == visit.depth {
                for member in open.drain(visit.depth - 1..) {
                    lowest[member] = FINISHED;
                    unite(sets, member, vertex);
                }
            }
            path.pop();
        }
    }
}

fn unite(sets: &mut [FixedBitSet], target: usize, source: usize) {
    if let Ok([target, source]) = sets.get_disjoint_mut([target, source]) {
        target.union_with(source);
    }
}
