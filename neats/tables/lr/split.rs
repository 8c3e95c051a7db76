//! Builds the automaton again, with as many copies of each core as its annotations call for.
//!
//! Each transition carries lookaheads to the next kernel, as in the canonical construction, but
//! only those that are annotated. It leads to the first copy that is *compatible* with them, which
//! takes them in. If a copy gains lookaheads, its transitions are worked out again.
//!
//! A shift that precedence removes is not followed, so every state that is left can be reached.

use std::collections::VecDeque;

use index_vec::{IndexVec, index_vec};
use neats_runtime::parse::{StateId, Table};

use super::annotations::{self, Annotation, CoreAnnotations, FalseConflicts};
use super::budget::{Budget, Excess, Limit};
use super::lalr::Lalr;
use super::lr0::{CoreId, State};
use super::origins::{Origin, Origins};
use super::preferences::Preferences;
use super::sets::{TerminalSet, no_terminals, steps_per_set};
use crate::model::TerminalId;

/// What making a set is counted as, besides its words.
const STEPS_PER_ALLOCATION: usize = 4;

/// The annotated part of the lookaheads of a kernel. It is empty if the core has no annotations.
type Context = Vec<TerminalSet>;

/// The states of the parser, with the start first.
pub fn split(
    lalr: &Lalr,
    preferences: &Preferences,
    false_conflicts: FalseConflicts,
    budget: &mut Budget,
) -> Result<IndexVec<StateId, State>, Excess> {
    let mut origins = Origins::new(lalr);
    let annotations =
        annotations::annotate(lalr, preferences, false_conflicts, &mut origins, budget)?;
    let mut masks = IndexVec::new();
    for (core, annotations) in annotations.iter_enumerated() {
        masks.push(annotated_terminals(lalr, core, annotations));
    }

    let mut splitter = Splitter {
        lalr,
        preferences,
        origins,
        budget,
        copies_of: index_vec![Vec::new(); annotations.len()],
        annotations,
        masks,
        states: IndexVec::new(),
        contexts: IndexVec::new(),
        queue: VecDeque::new(),
        is_queued: IndexVec::new(),
    };
    // The start has no lookahead that depends on anything.
    splitter.add_copy(Table::START, Context::new())?;
    while let Some(state) = splitter.queue.pop_front() {
        splitter.is_queued[state] = false;
        splitter.find_transitions(state)?;
    }
    Ok(without_unreachable(splitter.states))
}

/// For each item of a kernel, the terminals that some annotation asks about.
fn annotated_terminals(lalr: &Lalr, core: CoreId, annotations: &CoreAnnotations) -> Context {
    if annotations.is_empty() {
        return Context::new();
    }
    let mut masks = vec![no_terminals(&lalr.grammar); lalr.lr0.cores[core].kernel.len()];
    for (annotation, terminals) in annotations {
        // Each of two rivals is also annotated by itself.
        if let Annotation::RemovesShift(places) | Annotation::Reduces(places) = annotation {
            for &place in places {
                masks[place].union_with(terminals);
            }
        }
    }
    masks
}

struct Splitter<'a> {
    lalr: &'a Lalr,
    preferences: &'a Preferences,
    origins: Origins<'a>,
    budget: &'a mut Budget,
    annotations: IndexVec<CoreId, CoreAnnotations>,
    masks: IndexVec<CoreId, Context>,
    copies_of: IndexVec<CoreId, Vec<StateId>>,
    states: IndexVec<StateId, State>,
    contexts: IndexVec<StateId, Context>,
    /// The states whose transitions are not up to date.
    queue: VecDeque<StateId>,
    is_queued: IndexVec<StateId, bool>,
}

impl Splitter<'_> {
    fn find_transitions(&mut self, id: StateId) -> Result<(), Excess> {
        let mut state = self.lalr.lr0.states[self.states[id].core].clone();
        self.budget.spend(state.shifts.len() + state.gotos.len())?;

        let removed = self.removed_shifts(id)?;
        state
            .shifts
            .retain(|(terminal, _)| removed.binary_search(terminal).is_err());
        for (_, next) in &mut state.shifts {
            *next = self.successor(id, *next)?;
        }
        for (_, next) in &mut state.gotos {
            *next = self.successor(id, *next)?;
        }
        self.states[id] = state;
        Ok(())
    }

    /// The terminals whose shifts precedence removes from a state, in order.
    fn removed_shifts(&mut self, state: StateId) -> Result<Vec<TerminalId>, Excess> {
        let core = self.states[state].core;
        let mut removed = Vec::new();
        for contest in self.lalr.contests_in(core) {
            self.budget.spend(contest.reductions.len())?;
            let removing = contest.removing_shift(self.preferences);
            let items = removing.map(|production| self.lalr.items.complete(production));
            let origin = self.origins.of(core, items, self.budget)?;
            let lookahead = self.lookahead(state, origin);
            if lookahead.contains(contest.terminal.index()) {
                removed.push(contest.terminal);
            }
        }
        Ok(removed)
    }

    /// The lookahead in a state of the items that have this origin, as far as it is annotated.
    fn lookahead(&self, state: StateId, origin: Origin) -> TerminalSet {
        let mut lookahead = origin.always;
        for place in origin.kernel {
            if let Some(inherited) = self.contexts[state].get(place) {
                lookahead.union_with(inherited);
            }
        }
        lookahead
    }

    /// The copy of the core `next` that a transition from a state leads to.
    fn successor(&mut self, from: StateId, next: CoreId) -> Result<StateId, Excess> {
        let context = self.context_after(from, next)?;
        for &copy in &self.copies_of[next] {
            let annotations = &self.annotations[next];
            if !are_compatible(annotations, &self.contexts[copy], &context, self.budget)? {
                continue;
            }
            let mut has_grown = false;
            for (own, added) in self.contexts[copy].iter_mut().zip(&context) {
                has_grown |= !added.is_subset(own);
                own.union_with(added);
            }
            if has_grown && !self.is_queued[copy] {
                self.is_queued[copy] = true;
                self.queue.push_back(copy);
            }
            return Ok(copy);
        }
        self.add_copy(next, context)
    }

    /// The lookaheads that a transition carries to the kernel of the core `next`.
    fn context_after(&mut self, from: StateId, next: CoreId) -> Result<Context, Excess> {
        let core = self.states[from].core;
        let mut context = self.masks[next].clone();
        let per_set = STEPS_PER_ALLOCATION + steps_per_set(&self.lalr.grammar);
        self.budget.spend(context.len() * per_set)?;
        for (mask, &item) in context.iter_mut().zip(&self.lalr.lr0.cores[next].kernel) {
            if !mask.is_clear() {
                let origin = self.origins.of(core, [item - 1], self.budget)?;
                self.budget.spend(origin.kernel.len() * per_set)?;
                mask.intersect_with(&self.lookahead(from, origin));
            }
        }
        Ok(context)
    }

    fn add_copy(&mut self, core: CoreId, context: Context) -> Result<StateId, Excess> {
        let id = self.states.push(State::new(core));
        self.contexts.push(context);
        self.copies_of[core].push(id);
        self.is_queued.push(true);
        self.queue.push_back(id);

        let count = self.states.len();
        let cells = count * self.lalr.grammar.symbol_count();
        let fits = Limit::States.check(count).and(Limit::Cells.check(cells));
        fits.map_err(|excess| Excess { is_exact: false, ..excess })?;
        Ok(id)
    }
}

/// Whether two contexts of a core may be merged: they remove the same shifts, and in every cell the
/// reductions of one include those of the other. The merged cell is then one of the two.
fn are_compatible(
    annotations: &CoreAnnotations,
    one: &Context,
    other: &Context,
    budget: &mut Budget,
) -> Result<bool, Excess> {
    for (annotation, terminals) in annotations {
        // The sets are compared word by word, which needs no memory.
        for (index, &asked) in terminals.as_slice().iter().enumerate() {
            let word = |context: &Context, places: &[usize]| {
                let words = places.iter().map(|&place| context[place].as_slice()[index]);
                words.fold(0, |union, word| union | word)
            };
            let (differing, size) = match annotation {
                Annotation::RemovesShift(places) if asked != 0 => {
                    (word(one, places) ^ word(other, places), places.len())
                }
                Annotation::Rivals(first, second) if asked != 0 => {
                    // The two clash where each has just one of the rivals, and not the same one.
                    let has_one = |context| word(context, first) ^ word(context, second);
                    let first_differs = word(one, first) ^ word(other, first);
                    let clashes = has_one(one) & has_one(other) & first_differs;
                    (clashes, first.len() + second.len())
                }
                _ => (0, 1),
            };
            budget.spend(size)?;
            if differing & asked != 0 {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// Drops the copies that every transition has been turned away from, and numbers the rest breadth
/// first.
fn without_unreachable(mut states: IndexVec<StateId, State>) -> IndexVec<StateId, State> {
    let mut new_ids = index_vec![None; states.len()];
    new_ids[Table::START] = Some(Table::START);
    let mut order: IndexVec<StateId, StateId> = index_vec![Table::START];

    let mut kept: IndexVec<StateId, State> = IndexVec::new();
    while let Some(&old) = order.get(kept.next_idx()) {
        let mut state = std::mem::replace(&mut states[old], State::new(Table::START));
        let shifts = state.shifts.iter_mut().map(|(_, next)| next);
        for next in shifts.chain(state.gotos.iter_mut().map(|(_, next)| next)) {
            *next = *new_ids[*next].get_or_insert_with(|| order.push(*next));
        }
        kept.push(state);
    }
    kept
}
