//! Searches in a directed graph whose vertices are numbered from 0.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

/// The vertices, each after its successors if there is no cycle; and a vertex on a cycle if there is one.
pub fn post_order<S: IntoIterator<Item = usize>>(
    count: usize,
    successors: impl Fn(usize) -> S,
) -> (Vec<usize>, Option<usize>) {
    let (mut is_seen, mut is_done) = (vec![false; count], vec![false; count]);
    let (mut order, mut on_cycle, mut open) = (Vec::with_capacity(count), None, Vec::new());
    for root in 0..count {
        if !std::mem::replace(&mut is_seen[root], true) {
            open.push((root, successors(root).into_iter()));
        }
        while let Some((vertex, rest)) = open.last_mut() {
            match rest.next() {
                Some(next) if is_done[next] => {}
                Some(next) if is_seen[next] => on_cycle = on_cycle.or(Some(next)),
                Some(next) => {
                    is_seen[next] = true;
                    open.push((next, successors(next).into_iter()));
                }
                None => {
                    is_done[*vertex] = true;
                    order.push(*vertex);
                    open.pop();
                }
            }
        }
    }
    (order, on_cycle)
}

/// A shortest path of one edge or more, with both its ends.
pub fn path<S: IntoIterator<Item = usize>>(
    from: usize,
    to: usize,
    successors: impl Fn(usize) -> S,
) -> Option<Vec<usize>> {
    let (mut earlier, mut pending) = (FxHashMap::from_iter([(from, None)]), VecDeque::from([from]));
    while let Some(vertex) = pending.pop_front() {
        for next in successors(vertex) {
            if next == to {
                let mut path: Vec<_> =
                    std::iter::successors(Some(vertex), |later| earlier[later]).collect();
                path.reverse();
                path.push(to);
                return Some(path);
            }
            earlier.entry(next).or_insert_with(|| {
                pending.push_back(next);
                Some(vertex)
            });
        }
    }
    None
}
