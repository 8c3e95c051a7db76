//! Searches in a directed graph whose vertices are numbered from 0.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use index_vec::{Idx, IndexVec, index_vec};
use rustc_hash::FxHashMap;

/// The result of a depth-first search of a whole graph.
pub struct PostOrder<V> {
    /// All the vertices. If there is no cycle, each comes after its successors.
    pub vertices: Vec<V>,
    /// A vertex on a cycle, if there is one.
    pub on_cycle: Option<V>,
}

/// How far a depth-first search has got with a vertex.
#[derive(Clone, Copy, PartialEq)]
enum SearchState {
    Unseen,
    OnStack,
    Finished,
}

/// Searches a graph of `count` vertices depth first.
pub fn post_order<V: Idx, S: IntoIterator<Item = V>>(
    count: usize,
    successors: impl Fn(V) -> S,
) -> PostOrder<V> {
    let mut order = PostOrder { vertices: Vec::with_capacity(count), on_cycle: None };
    let mut states: IndexVec<V, _> = index_vec![SearchState::Unseen; count];
    let mut stack = Vec::new();
    for root in (0..count).map(V::from_usize) {
        if states[root] != SearchState::Unseen {
            continue;
        }
        states[root] = SearchState::OnStack;
        stack.push((root, successors(root).into_iter()));

        while let Some((vertex, remaining)) = stack.last_mut() {
            let Some(next) = remaining.next() else {
                states[*vertex] = SearchState::Finished;
                order.vertices.push(*vertex);
                stack.pop();
                continue;
            };
            match states[next] {
                SearchState::Unseen => {
                    states[next] = SearchState::OnStack;
                    stack.push((next, successors(next).into_iter()));
                }
                SearchState::OnStack => order.on_cycle = order.on_cycle.or(Some(next)),
                SearchState::Finished => {}
            }
        }
    }
    order
}

/// A shortest path of one edge or more, with both its ends. If the ends are the same vertex, the
/// path is a cycle.
pub fn shortest_path<V: Idx, S: IntoIterator<Item = V>>(
    from: V,
    to: V,
    successors: impl Fn(V) -> S,
) -> Option<Vec<V>> {
    let mut predecessors = FxHashMap::from_iter([(from, None)]);
    let mut pending = VecDeque::from([from]);
    while let Some(vertex) = pending.pop_front() {
        for next in successors(vertex) {
            if next == to {
                let backwards = std::iter::successors(Some(vertex), |later| predecessors[later]);
                let mut path: Vec<_> = backwards.collect();
                path.reverse();
                path.push(to);
                return Some(path);
            }
            if let Entry::Vacant(entry) = predecessors.entry(next) {
                entry.insert(Some(vertex));
                pending.push_back(next);
            }
        }
    }
    None
}
