//! A parser for trying out many inputs that have much in common.
//!
//! It builds nothing, and never changes a stack: a token leads from one [`Configuration`] to
//! another, and both stay valid. Equal stacks are stored once. So two trials that have come to the
//! same stacks have the same configuration, and what a token does to it is worked out once.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Action, Grammar, Production, StateId, Table};
use crate::ids::TerminalId;

/// The most stacks in a configuration. Further readings are dropped.
pub(super) const MAX_STACKS: usize = 32;
/// The most conflicts at which one token may part the readings.
const MAX_BRANCHINGS: usize = 256;
/// The most reductions that one token may cause.
const MAX_REDUCTIONS: usize = 100_000;

/// The stacks of all the readings of some tokens. There is at least one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Configuration(List);

/// A stack of states, top first. It may lack its bottom, and then a reading that needs that ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Stack(List);

pub struct TrialParser<'a> {
    grammar: &'a Grammar,
    table: &'a Table,
    stacks: Lists<StateId>,
    configurations: Lists<Stack>,
    moves: FxHashMap<(Configuration, TerminalId), Option<Configuration>>,
    /// The stacks on which the current token has yet to act.
    pending: VecDeque<Stack>,
    /// The work so far. A step is a token, or an action on a stack.
    pub steps: usize,
    /// Whether a reading was dropped. If so, a token that did not fit may have fitted that one.
    pub has_dropped: bool,
}

impl<'a> TrialParser<'a> {
    pub fn new(grammar: &'a Grammar, table: &'a Table) -> Self {
        Self {
            grammar,
            table,
            stacks: Lists::new(),
            configurations: Lists::new(),
            moves: FxHashMap::default(),
            pending: VecDeque::new(),
            steps: 0,
            has_dropped: false,
        }
    }

    /// Whether a whole input parses.
    pub fn accepts(&mut self, input: &[TerminalId]) -> bool {
        let start = self.configuration(&[vec![Table::START]]);
        let after = start.and_then(|start| self.run(start, input));
        after.is_some_and(|after| self.step(after, self.grammar.end()).is_some())
    }

    /// The configuration of some stacks, each of which is given top first.
    pub(super) fn configuration(&mut self, stacks: &[Vec<StateId>]) -> Option<Configuration> {
        let mut stored = Vec::new();
        for states in stacks {
            self.steps += states.len();
            stored.push(Stack(self.stacks.list(states)));
        }
        self.gather(stored)
    }

    /// The configuration after some terminals, if they fit.
    pub(super) fn run(
        &mut self,
        from: Configuration,
        input: &[TerminalId],
    ) -> Option<Configuration> {
        let mut configuration = from;
        for &terminal in input {
            configuration = self.step(configuration, terminal)?;
        }
        Some(configuration)
    }

    /// The configuration after a terminal, if it fits.
    pub(super) fn step(
        &mut self,
        from: Configuration,
        terminal: TerminalId,
    ) -> Option<Configuration> {
        self.steps += 1;
        let has_action = |stack| !self.actions(stack, terminal).is_empty();
        if !self.configurations.items(from.0).any(has_action) {
            return None;
        }
        if let Some(&known) = self.moves.get(&(from, terminal)) {
            return known;
        }
        let shifted = self.shifted_stacks(from, terminal);
        let to = self.gather(shifted);
        self.moves.insert((from, terminal), to);
        to
    }

    /// Does all the reductions that a terminal allows, breadth first, and shifts it.
    fn shifted_stacks(&mut self, from: Configuration, terminal: TerminalId) -> Vec<Stack> {
        self.pending.clear();
        self.pending.extend(self.configurations.items(from.0));
        let mut shifted = Vec::new();
        let mut branched = FxHashSet::default();
        let last_step = self.steps + MAX_REDUCTIONS;
        while let Some(stack) = self.pending.pop_front() {
            let actions = self.actions(stack, terminal);
            if actions.len() > 1 && !branched.insert(stack) {
                continue;
            }
            if branched.len() > MAX_BRANCHINGS || self.steps > last_step {
                self.has_dropped = true;
                break;
            }
            self.steps += actions.len();
            for &action in actions {
                match action {
                    Action::Shift(next) => shifted.push(Stack(self.stacks.push(next, stack.0))),
                    Action::Accept => shifted.push(stack),
                    Action::Reduce(id) => {
                        let reduced = self.reduce(stack, &self.grammar.productions[id]);
                        self.pending.extend(reduced);
                    }
                }
            }
        }
        shifted
    }

    pub(super) fn stacks(&self, configuration: Configuration) -> Vec<Stack> {
        self.configurations.items(configuration.0).collect()
    }

    /// The actions of the state on top of a stack.
    pub(super) fn actions(&self, stack: Stack, terminal: TerminalId) -> &'a [Action] {
        match self.stacks.split(stack.0) {
            Some((state, _)) => self.table.actions(state, terminal),
            None => &[],
        }
    }

    /// The stack after a reduction, if enough of it is known.
    pub(super) fn reduce(&mut self, stack: Stack, production: &Production) -> Option<Stack> {
        let mut rest = stack.0;
        for _ in &production.right {
            (_, rest) = self.stacks.split(rest)?;
        }
        let (below, _) = self.stacks.split(rest)?;
        let next = self.table.goto(below, production.left);
        Some(Stack(self.stacks.push(next, rest)))
    }

    fn gather(&mut self, mut stacks: Vec<Stack>) -> Option<Configuration> {
        stacks.sort_unstable();
        stacks.dedup();
        self.has_dropped |= stacks.len() > MAX_STACKS;
        stacks.truncate(MAX_STACKS);
        if stacks.is_empty() {
            return None;
        }
        Some(Configuration(self.configurations.list(&stacks)))
    }
}

/// One of some [`Lists`]: the number of its first link, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct List(u32);

/// Linked lists, of which equal ones are the same.
struct Lists<T> {
    links: Vec<(T, List)>,
    known: FxHashMap<(T, List), List>,
}

impl<T: Copy + Eq + std::hash::Hash> Lists<T> {
    const EMPTY: List = List(0);

    fn new() -> Self {
        Self { links: Vec::new(), known: FxHashMap::default() }
    }

    fn push(&mut self, first: T, rest: List) -> List {
        *self.known.entry((first, rest)).or_insert_with(|| {
            self.links.push((first, rest));
            List(self.links.len() as u32)
        })
    }

    fn list(&mut self, items: &[T]) -> List {
        let mut list = Self::EMPTY;
        for &item in items.iter().rev() {
            list = self.push(item, list);
        }
        list
    }

    /// The first item and the rest, unless the list is empty.
    fn split(&self, list: List) -> Option<(T, List)> {
        Some(self.links[list.0.checked_sub(1)? as usize])
    }

    fn items(&self, list: List) -> impl Iterator<Item = T> {
        let links = std::iter::successors(self.split(list), |&(_, rest)| self.split(rest));
        links.map(|(item, _)| item)
    }
}
