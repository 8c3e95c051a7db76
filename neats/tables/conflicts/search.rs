//! A shortest input that leads to a conflict, with an ending for each of two readings.
//!
//! The search goes backwards from the conflict to the start, with an item for each reading. Both step back over
//! the same symbols. An item that is back at its start climbs to one that waits for its nonterminal, and the
//! rest of that one is added to its reading. Isradisaikul and Myers ("Finding counterexamples from parsing
//! conflicts") search in a like way, and then go on to look for one ending that suits both. This does not, but
//! the shortest endings are often the same.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use index_vec::{IndexVec, index_vec};
use neats_runtime::parse::{StateId, Symbol, Table};
use rustc_hash::FxHashMap;

use super::Conflict;
use super::example::Phrases;
use crate::tables::{Automaton, LrItem};

/// The moves that are tried for one conflict, and for all.
const MOVES: usize = 500_000;
const ALL_MOVES: usize = 4_000_000;

pub struct Search<'a> {
    automaton: &'a Automaton,
    predecessors: IndexVec<StateId, Vec<StateId>>,
    moves_left: usize,
}

/// The symbols before the conflict, and two ways to go on.
pub struct Derivations {
    pub prefix: Vec<Symbol>,
    pub readings: [Spine; 2],
}

pub struct Spine {
    /// The item of the conflict.
    pub item: LrItem,
    /// The items around it, from the inside out, each just past the one before; and whether the rest of that
    /// item must start with the conflict's terminal.
    pub around: Vec<(LrItem, bool)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Cursor {
    /// `None` above the start symbol.
    item: Option<LrItem>,
    /// The conflict's terminal has yet to be placed.
    owes: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Position {
    state: StateId,
    cursors: [Cursor; 2],
}

impl<'a> Search<'a> {
    pub fn new(automaton: &'a Automaton) -> Self {
        let mut predecessors = index_vec![Vec::new(); automaton.items.len()];
        for state in automaton.table.states() {
            for (_, next) in automaton.table.transitions(state) {
                predecessors[next].push(state);
            }
        }
        Self { automaton, predecessors, moves_left: ALL_MOVES }
    }

    pub fn run(&mut self, conflict: &Conflict, phrases: &Phrases<'_>) -> Option<Derivations> {
        let cursor = |&item: &LrItem| Cursor {
            item: Some(item),
            owes: item.rest(&self.automaton.grammar).is_empty(),
        };
        let first = cursor(conflict.ending.first()?);
        // Each position that was queued, with the index of the one that led to it.
        let mut queued: Vec<(Position, Option<usize>)> = Vec::new();
        let mut queue = BinaryHeap::new();
        for other in conflict.continuing.iter().chain(&conflict.ending[1..]) {
            queue.push(Reverse((
                phrases.length(other.rest(&self.automaton.grammar), false)?,
                queued.len(),
            )));
            queued.push((
                Position { state: conflict.state, cursors: [first, cursor(other)] },
                None,
            ));
        }
        let mut costs = FxHashMap::default();
        let stop = self.moves_left.saturating_sub(MOVES);
        while let Some(Reverse((cost, index))) = queue.pop().filter(|_| self.moves_left > stop) {
            let position = queued[index].0;
            if position.cursors.iter().all(|cursor| cursor.item.is_none()) {
                let mut way: Vec<_> =
                    std::iter::successors(Some(index), |&index| queued[index].1).collect();
                way.reverse();
                return self
                    .derivations(&way.iter().map(|&index| queued[index].0).collect::<Vec<_>>());
            }
            if costs.get(&position).is_some_and(|&known| known < cost) {
                continue;
            }
            let moves = self.moves(position, phrases);
            self.moves_left = self.moves_left.saturating_sub(1 + moves.len());
            for (next, extra) in moves {
                let cost = cost.saturating_add(extra);
                if costs.get(&next).is_none_or(|&known| cost < known) {
                    costs.insert(next, cost);
                    queue.push(Reverse((cost, queued.len())));
                    queued.push((next, Some(index)));
                }
            }
        }
        None
    }

    /// The positions one move on, and the tokens that each move adds to the two readings.
    fn moves(
        &self,
        Position { state, cursors }: Position,
        phrases: &Phrases<'_>,
    ) -> Vec<(Position, u32)> {
        let at_start = |cursor: &Cursor| cursor.item.is_some_and(|item| item.dot == 0);
        if let Some(side) = cursors.iter().position(at_start) {
            let climb = |(cursor, cost): (Cursor, u32)| {
                // Readings that have met stay together.
                if cursors[0] == cursors[1] {
                    return (
                        Position { state, cursors: [cursor; 2] },
                        cost.saturating_mul(2),
                    );
                }
                let mut cursors = cursors;
                cursors[side] = cursor;
                (Position { state, cursors }, cost)
            };
            return self
                .parents(state, cursors[side], phrases)
                .into_iter()
                .map(climb)
                .collect();
        }
        let cost = cursors[0]
            .item
            .and_then(|item| phrases.length(&[self.last_read(item)], false))
            .unwrap_or(0);
        let back = |cursor: Cursor| Cursor {
            item: cursor.item.map(|item| LrItem { dot: item.dot - 1, ..item }),
            ..cursor
        };
        let step = |&state| {
            (
                Position { state, cursors: cursors.map(back) },
                cost.saturating_mul(2),
            )
        };
        self.predecessors[state].iter().map(step).collect()
    }

    fn parents(&self, state: StateId, cursor: Cursor, phrases: &Phrases<'_>) -> Vec<(Cursor, u32)> {
        let Automaton { grammar, items, .. } = self.automaton;
        let Some(left) = cursor
            .item
            .map(|item| grammar.productions[item.production].left)
        else {
            return Vec::new();
        };
        let mut parents = Vec::new();
        if state == Table::START
            && left == grammar.start
            && (!cursor.owes || phrases.terminal == grammar.end())
        {
            parents.push((Cursor { item: None, owes: false }, 0));
        }
        for &item in &items[state] {
            let Some((_, rest)) = item
                .rest(grammar)
                .split_first()
                .filter(|(next, _)| **next == Symbol::Nonterminal(left))
            else {
                continue;
            };
            parents.extend(
                phrases
                    .length(rest, cursor.owes)
                    .map(|cost| (Cursor { item: Some(item), owes: false }, cost)),
            );
            if cursor.owes && phrases.length(rest, false) == Some(0) {
                parents.push((Cursor { item: Some(item), owes: true }, 0));
            }
        }
        parents
    }

    fn last_read(&self, item: LrItem) -> Symbol {
        self.automaton.grammar.productions[item.production].right[item.dot - 1]
    }

    /// Reads off the moves between the positions of a way from the conflict to the start.
    fn derivations(&self, way: &[Position]) -> Option<Derivations> {
        let spine =
            |side: usize| Some(Spine { item: way[0].cursors[side].item?, around: Vec::new() });
        let mut found = Derivations { prefix: Vec::new(), readings: [spine(0)?, spine(1)?] };
        for pair in way.windows(2) {
            let (before, after) = (pair[0].cursors, pair[1].cursors);
            if let [Some(first), Some(second)] = before.map(|cursor| cursor.item)
                && first.dot > 0
                && second.dot > 0
            {
                found.prefix.push(self.last_read(first));
                continue;
            }
            for side in (0..2).filter(|&side| before[side] != after[side]) {
                let pays = before[side].owes && !after[side].owes;
                found.readings[side].around.extend(
                    after[side]
                        .item
                        .map(|item| (LrItem { dot: item.dot + 1, ..item }, pays)),
                );
            }
        }
        found.prefix.reverse();
        Some(found)
    }
}
