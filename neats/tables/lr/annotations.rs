//! Finds the lookaheads on which an action depends, and traces them back through the automaton.
//!
//! LALR(1) merges all the canonical LR(1) states that have one core. That mostly does no harm: a
//! reduction that is added to a cell leads to a stack on which the terminal cannot be shifted. It
//! does harm in two ways.
//!
//! - The added reduction removes a shift, by precedence. Then valid input is rejected.
//! - Two states have one reduction each, and the merged state has both. That is a false conflict.
//!
//! An *annotation* names the kernel items of a core whose lookaheads decide whether one of these
//! happens, there or further on. It is carried from a contest back to the predecessors, until the
//! answer no longer depends on the way by which a state was reached.
//!
//! The method is that of Denny and Malloy ("The IELR(1) algorithm for generating minimal LR(1)
//! parser tables for non-LR(1) grammars with conflict resolution"), with two changes. They pick one
//! action in every cell, while here an allowed conflict keeps all its actions. And they annotate a
//! cell as a whole, while here its reductions are taken in pairs, so that equal annotations of many
//! cells and terminals become one.

use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::budget::{Budget, Excess};
use super::items::ItemId;
use super::lalr::{Contest, Lalr};
use super::lr0::CoreId;
use super::origins::Origins;
use super::preferences::Preferences;
use super::sets::{TerminalSet, no_terminals, steps_per_set};

/// What looking up or storing an annotation is counted as.
const STEPS_PER_ANNOTATION: usize = 20;

/// What depends on whether a terminal is in the lookahead of any item of a group.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Annotation<T> {
    /// Whether a shift is removed.
    RemovesShift(Vec<T>),
    /// Whether a reduction is in a cell that may have others.
    Reduces(Vec<T>),
    /// Which of two such reductions are in their cell.
    Rivals(Vec<T>, Vec<T>),
}

/// The annotations of a core, on places in its kernel, each with the terminals that it is about.
pub type CoreAnnotations = IndexMap<Annotation<usize>, TerminalSet, FxBuildHasher>;

/// Whether states are to be split so as to keep reductions apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FalseConflicts {
    Avoid,
    Accept,
}

pub fn annotate(
    lalr: &Lalr,
    preferences: &Preferences,
    false_conflicts: FalseConflicts,
    origins: &mut Origins<'_>,
    budget: &mut Budget,
) -> Result<IndexVec<CoreId, CoreAnnotations>, Excess> {
    let cores = &lalr.lr0.cores;
    let mut annotator = Annotator {
        lalr,
        origins,
        budget,
        annotations: index_vec![CoreAnnotations::default(); cores.len()],
        pending: Vec::new(),
    };
    for contests in lalr.contests.chunk_by(|a, b| a.core == b.core) {
        annotator.start_at(contests, preferences, false_conflicts)?;
    }

    let mut predecessors = index_vec![Vec::new(); cores.len()];
    for (id, state) in lalr.lr0.states.iter_enumerated() {
        for next in state.successors() {
            predecessors[next].push(id);
        }
    }
    while let Some((core, annotation, terminals)) = annotator.pending.pop() {
        let before = annotation.map(|&place| cores[core].kernel[place] - 1);
        for &predecessor in &predecessors[core] {
            annotator.add(predecessor, &before, &terminals)?;
        }
    }
    Ok(annotator.annotations)
}

impl<T> Annotation<T> {
    fn map<U>(&self, convert: impl Fn(&T) -> U) -> Annotation<U> {
        let group = |items: &[T]| items.iter().map(&convert).collect();
        match self {
            Self::RemovesShift(items) => Annotation::RemovesShift(group(items)),
            Self::Reduces(items) => Annotation::Reduces(group(items)),
            Self::Rivals(first, second) => Annotation::Rivals(group(first), group(second)),
        }
    }
}

struct Annotator<'a, 'b> {
    lalr: &'a Lalr,
    origins: &'a mut Origins<'b>,
    budget: &'a mut Budget,
    annotations: IndexVec<CoreId, CoreAnnotations>,
    /// The annotations that have gained terminals, which the predecessors have yet to get.
    pending: Vec<(CoreId, Annotation<usize>, TerminalSet)>,
}

impl Annotator<'_, '_> {
    /// Annotates a core for its own contests.
    fn start_at(
        &mut self,
        contests: &[Contest],
        preferences: &Preferences,
        false_conflicts: FalseConflicts,
    ) -> Result<(), Excess> {
        let Lalr { grammar, items, .. } = self.lalr;
        let complete = |production| items.complete(production);

        // Most terminals of a core have the same reductions, and are dealt with together.
        let mut groups = IndexMap::<_, _, FxBuildHasher>::default();
        for contest in contests {
            let removing: Vec<_> = contest.removing_shift(preferences).map(complete).collect();
            let staying: Vec<_> = contest.staying(preferences).map(complete).collect();
            let terminals = groups.entry((removing, staying));
            let terminals = terminals.or_insert_with(|| no_terminals(grammar));
            terminals.insert(contest.terminal.index());
        }

        let core = contests[0].core;
        for ((removing, staying), terminals) in groups {
            self.add(core, &Annotation::RemovesShift(removing), &terminals)?;
            if staying.len() < 2 || false_conflicts == FalseConflicts::Accept {
                continue;
            }
            for (index, &first) in staying.iter().enumerate() {
                self.add(core, &Annotation::Reduces(vec![first]), &terminals)?;
                for &second in &staying[index + 1..] {
                    let rivals = Annotation::Rivals(vec![first], vec![second]);
                    self.add(core, &rivals, &terminals)?;
                }
            }
        }
        Ok(())
    }

    /// Restates an annotation on items of a core's closure as one on its kernel. It is added for
    /// the terminals on which the copies of the core can differ in a way that matters.
    fn add(
        &mut self,
        core: CoreId,
        annotation: &Annotation<ItemId>,
        terminals: &TerminalSet,
    ) -> Result<(), Excess> {
        let grammar = &self.lalr.grammar;
        self.budget
            .spend(STEPS_PER_ANNOTATION + steps_per_set(grammar))?;

        let mut terminals = terminals.clone();
        let mut in_kernel = |items: &[ItemId]| -> Result<Vec<usize>, Excess> {
            let origin = self.origins.of(core, items.iter().copied(), self.budget)?;
            terminals.difference_with(&origin.always);
            Ok(origin.kernel)
        };
        let annotation = match annotation {
            Annotation::RemovesShift(items) => Annotation::RemovesShift(in_kernel(items)?),
            Annotation::Reduces(items) => Annotation::Reduces(in_kernel(items)?),
            Annotation::Rivals(first, second) => {
                let (first, second) = (in_kernel(first)?, in_kernel(second)?);
                Annotation::Rivals(first.clone().min(second.clone()), first.max(second))
            }
        };
        let can_differ = match &annotation {
            Annotation::RemovesShift(places) | Annotation::Reduces(places) => !places.is_empty(),
            // Each of the two must be able to occur without the other.
            Annotation::Rivals(first, second) => {
                !is_subset(first, second) && !is_subset(second, first)
            }
        };
        if !can_differ || terminals.is_clear() {
            return Ok(());
        }

        let known = self.annotations[core].entry(annotation.clone());
        let known = known.or_insert_with(|| no_terminals(grammar));
        terminals.difference_with(known);
        if !terminals.is_clear() {
            known.union_with(&terminals);
            self.pending.push((core, annotation, terminals));
        }
        Ok(())
    }
}

/// Whether every element of one sorted list is in another.
fn is_subset(part: &[usize], whole: &[usize]) -> bool {
    part.iter().all(|place| whole.binary_search(place).is_ok())
}
