//! A shortest input that leads to a conflict, with an ending for each of two readings.
//!
//! The search goes backwards from the conflict to the start, with an item for each reading. Both
//! step back over the same symbols. An item that is back at its start climbs to one that waits for
//! its nonterminal, and the rest of that one is added to its reading. For the conflict before `+`
//! in `e → e + e | x`:
//!
//! ```text
//! the reading that reduces   the one that shifts   the move that led here
//! e → e + e •                e → e • + e
//! e → e + • e                e → • e + e           both step back over e
//! e → e + • e                e → e + • e           the second climbs
//! e → • e + e                e → • e + e           both step back over +, and over e
//! e → • e + e                e → • e + e           the first climbs, and adds + e
//! ```
//!
//! Then both climb out of the start symbol. Each reading is `e + e` with `+ e` after the conflict.
//!
//! Isradisaikul and Myers ("Finding counterexamples from parsing conflicts") search in a like way,
//! and then go on to look for one ending that suits both. This search does not, but the shortest
//! endings are often the same.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use index_vec::IndexVec;
use neats_runtime::parse::{StateId, Symbol, Table};
use rustc_hash::FxHashMap;

use super::causes::Conflict;
use super::yields::Yields;
use crate::tables::lr::{Automaton, LrItem};

/// The most moves that are tried for one conflict.
const MAX_MOVES_PER_CONFLICT: usize = 500_000;

/// The most moves that are tried for all conflicts together.
const MAX_MOVES_IN_ALL: usize = 4_000_000;

/// The search, with what it keeps from one conflict to the next.
pub struct CounterexampleSearch<'a> {
    automaton: &'a Automaton<'a>,
    /// For each state, those that have a transition to it.
    predecessors: IndexVec<StateId, Vec<StateId>>,
    moves_left: usize,
}

/// The symbols before a conflict, and two ways to go on from there.
pub struct Counterexample {
    pub prefix: Vec<Symbol>,
    pub spines: [Spine; 2],
}

/// The items of one reading that are open at the conflict.
pub struct Spine {
    /// The item of the conflict.
    pub item: LrItem,
    /// The items around it, from the inside out.
    pub enclosing: Vec<EnclosingItem>,
}

/// An item with its dot just past the phrase of the item inside it.
pub struct EnclosingItem {
    pub item: LrItem,
    /// Whether the rest of this item must start with the conflict's terminal.
    pub supplies_lookahead: bool,
}

/// How far back one reading has got.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Cursor {
    /// The item that it is in, or `None` above the start symbol.
    item: Option<LrItem>,
    /// Whether the reading has yet to get the conflict's terminal as its next token.
    needs_lookahead: bool,
}

/// A vertex of the search: a state of the parser, and an item in it for each reading.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Configuration {
    state: StateId,
    cursors: [Cursor; 2],
}

/// Where a move leads, and how many tokens it adds to the readings.
struct Successor<T> {
    target: T,
    cost: u32,
}

/// A priority queue of configurations that remembers how each of them was reached.
#[derive(Default)]
struct Agenda {
    /// Every configuration that has been queued, with the index of the one that led to it.
    arrivals: Vec<(Configuration, Option<usize>)>,
    /// The costs and indices of the arrivals that are waiting. Cheaper ones come first, and then
    /// earlier ones.
    queue: BinaryHeap<Reverse<(u32, usize)>>,
}

impl Agenda {
    fn push(&mut self, configuration: Configuration, cost: u32, from: Option<usize>) {
        self.queue.push(Reverse((cost, self.arrivals.len())));
        self.arrivals.push((configuration, from));
    }

    /// The configurations from the conflict to an arrival.
    fn path_to(&self, index: usize) -> Vec<Configuration> {
        let mut path = Vec::new();
        let mut next = Some(index);
        while let Some(index) = next {
            let (configuration, from) = self.arrivals[index];
            path.push(configuration);
            next = from;
        }
        path.reverse();
        path
    }
}

impl<'a> CounterexampleSearch<'a> {
    pub fn new(automaton: &'a Automaton<'a>) -> Self {
        let predecessors = automaton.predecessors();
        Self { automaton, predecessors, moves_left: MAX_MOVES_IN_ALL }
    }

    /// Searches by Dijkstra's method, until both readings are above the start symbol.
    pub fn run(&mut self, conflict: &Conflict, yields: &Yields<'_>) -> Option<Counterexample> {
        let mut agenda = self.initial_agenda(conflict, yields)?;
        let mut least_costs = FxHashMap::default();
        let moves_to_keep = self.moves_left.saturating_sub(MAX_MOVES_PER_CONFLICT);
        while self.moves_left > moves_to_keep {
            let Reverse((cost, index)) = agenda.queue.pop()?;
            let (current, _) = agenda.arrivals[index];
            if current.cursors.iter().all(|cursor| cursor.item.is_none()) {
                return self.counterexample(&agenda.path_to(index));
            }
            if least_costs.get(&current).is_some_and(|&least| least < cost) {
                continue;
            }

            let successors = self.successors(current, yields);
            self.moves_left = self.moves_left.saturating_sub(1 + successors.len());
            for Successor { target, cost: extra } in successors {
                let cost = cost.saturating_add(extra);
                if least_costs.get(&target).is_none_or(|&least| cost < least) {
                    least_costs.insert(target, cost);
                    agenda.push(target, cost, Some(index));
                }
            }
        }
        None
    }

    /// Pairs the first reduction of a conflict with each of its other items.
    fn initial_agenda(&self, conflict: &Conflict, yields: &Yields<'_>) -> Option<Agenda> {
        let grammar = self.automaton.grammar();
        let cursor = |item: LrItem| Cursor {
            item: Some(item),
            needs_lookahead: item.rest(grammar).is_empty(),
        };

        let (&first, other_reductions) = conflict.ending.split_first()?;
        let mut agenda = Agenda::default();
        for &second in conflict.continuing.iter().chain(other_reductions) {
            let cursors = [cursor(first), cursor(second)];
            let cost = yields.length(second.rest(grammar))?;
            agenda.push(Configuration { state: conflict.state, cursors }, cost, None);
        }
        Some(agenda)
    }

    fn successors(
        &self,
        current: Configuration,
        yields: &Yields<'_>,
    ) -> Vec<Successor<Configuration>> {
        let is_at_start = |cursor: &Cursor| cursor.item.is_some_and(|item| item.dot == 0);
        match current.cursors.iter().position(is_at_start) {
            Some(side) => self.climb(current, side, yields),
            None => self.step_back(current, yields),
        }
    }

    /// The moves by which both readings go back over one symbol, which adds its tokens to both.
    fn step_back(
        &self,
        current: Configuration,
        yields: &Yields<'_>,
    ) -> Vec<Successor<Configuration>> {
        let length = current.cursors[0]
            .item
            .and_then(|item| yields.length(&[self.last_read(item)]));
        let cost = length.unwrap_or(0).saturating_mul(2);

        let mut cursors = current.cursors;
        for cursor in &mut cursors {
            if let Some(item) = &mut cursor.item {
                item.dot -= 1;
            }
        }
        self.predecessors[current.state]
            .iter()
            .map(|&state| Successor { target: Configuration { state, cursors }, cost })
            .collect()
    }

    /// The moves by which one reading climbs from the start of its item to an item around it.
    fn climb(
        &self,
        current: Configuration,
        side: usize,
        yields: &Yields<'_>,
    ) -> Vec<Successor<Configuration>> {
        let have_met = current.cursors[0] == current.cursors[1];
        let mut successors = Vec::new();
        for parent in self.parents(current.state, current.cursors[side], yields) {
            let mut target = current;
            let mut cost = parent.cost;
            target.cursors[side] = parent.target;
            // Readings that have met stay together.
            if have_met {
                target.cursors[1 - side] = parent.target;
                cost = cost.saturating_mul(2);
            }
            successors.push(Successor { target, cost });
        }
        successors
    }

    /// The items of a state that wait for a cursor's nonterminal, each with the cost of its rest.
    fn parents(
        &self,
        state: StateId,
        cursor: Cursor,
        yields: &Yields<'_>,
    ) -> Vec<Successor<Cursor>> {
        let grammar = self.automaton.grammar();
        let Some(child) = cursor.item else {
            return Vec::new();
        };
        let nonterminal = grammar.productions[child.production].left;

        let mut parents = Vec::new();
        let may_end_input = !cursor.needs_lookahead || yields.lookahead == grammar.end();
        if state == Table::START && nonterminal == grammar.start && may_end_input {
            let target = Cursor { item: None, needs_lookahead: false };
            parents.push(Successor { target, cost: 0 });
        }

        let waiting = Symbol::Nonterminal(nonterminal);
        for item in self.automaton.items_before(state, waiting) {
            let rest = &item.rest(grammar)[1..];
            let length = if cursor.needs_lookahead {
                yields.length_from_lookahead(rest)
            } else {
                yields.length(rest)
            };
            if let Some(cost) = length {
                let target = Cursor { item: Some(item), needs_lookahead: false };
                parents.push(Successor { target, cost });
            }
            // The rest may also be empty, and leave the lookahead to an item further out.
            if cursor.needs_lookahead && yields.can_be_empty(rest) {
                let target = Cursor { item: Some(item), needs_lookahead: true };
                parents.push(Successor { target, cost: 0 });
            }
        }
        parents
    }

    /// The symbol before the dot.
    fn last_read(&self, item: LrItem) -> Symbol {
        self.automaton.grammar().productions[item.production].right[item.dot - 1]
    }

    /// Reads off the moves along a path from the conflict to the start.
    fn counterexample(&self, path: &[Configuration]) -> Option<Counterexample> {
        let [first, second] = path.first()?.cursors;
        let mut spines =
            [first.item?, second.item?].map(|item| Spine { item, enclosing: Vec::new() });
        let mut prefix = Vec::new();

        for step in path.windows(2) {
            let before = step[0].cursors;
            let after = step[1].cursors;
            // Unless an item is at its start, the move was a step back.
            if let [Some(first), Some(second)] = before.map(|cursor| cursor.item)
                && first.dot > 0
                && second.dot > 0
            {
                prefix.push(self.last_read(first));
                continue;
            }
            for (side, spine) in spines.iter_mut().enumerate() {
                if before[side] != after[side]
                    && let Some(parent) = after[side].item
                {
                    let item = LrItem { dot: parent.dot + 1, ..parent };
                    let supplies_lookahead =
                        before[side].needs_lookahead && !after[side].needs_lookahead;
                    spine
                        .enclosing
                        .push(EnclosingItem { item, supplies_lookahead });
                }
            }
        }

        prefix.reverse();
        Some(Counterexample { prefix, spines })
    }
}
