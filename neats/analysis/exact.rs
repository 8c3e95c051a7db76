//! Knuth's test, on sets of characteristic graphs (Cohen and Harry's Algorithm 1).
//!
//! It departs from the papers in two ways. A rule takes in the graphs of its right side one symbol at a time,
//! and equal results are kept once, so a long rule does not try every combination. And the graphs are found in
//! the order of their shortest phrases, each with its derivation, so a cycle comes with an input.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use indexmap::map::Entry;
use neats_runtime::index_types;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::budget::{Budget, Exhausted};
use super::extent::{Extents, Length};
use super::matrix::Matrix;
use super::system::{Constituent, SortId, System, VariantId};

index_types! {
    /// A graph that was found, for a phrase or for the first symbols of a rule.
    FindId;
}

#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    /// Any cycle. A graph is dropped if another subsumes it.
    Verdict,
    /// The cycle with the shortest input. A graph is dropped if one with no longer a phrase subsumes it.
    Witness,
    /// Every graph, and a cycle in each rule that closes one.
    Census,
}

/// What a graph is for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Phrase(SortId),
    /// A variant that has absorbed the symbols before this phrase of its right side.
    Before(VariantId, usize),
}

/// How a graph comes about.
#[derive(Clone, Copy)]
pub struct Derivation {
    pub variant: VariantId,
    /// The tokens of the variant and of the phrases absorbed.
    pub length: Length,
    /// The graph before the last phrase was absorbed, and the graph of that phrase.
    last: Option<(FindId, FindId)>,
}

pub struct Exact<'s, 'a> {
    pub system: &'s System<'a>,
    pub extents: &'s Extents,
    goal: Goal,
    finds: IndexMap<(Place, Matrix), Derivation, FxBuildHasher>,
    queue: BinaryHeap<Reverse<(Length, FindId)>>,
    /// The finds that have had their turn, and are not dropped.
    kept: FxHashMap<Place, Vec<FindId>>,
    /// Each place where a sort stands on a right side.
    uses: IndexVec<SortId, Vec<Place>>,
    /// For each variant that closes a cycle, the shortest input so far that has it.
    pub cycles: IndexMap<VariantId, (Length, Derivation), FxBuildHasher>,
    /// The least of those lengths.
    least: Option<Length>,
    /// Whether the goal was reached within the budget.
    pub is_complete: bool,
}

impl<'s, 'a> Exact<'s, 'a> {
    /// Tests some useful variants, with all the trees below them.
    pub fn test(
        system: &'s System<'a>,
        extents: &'s Extents,
        variants: &[VariantId],
        goal: Goal,
    ) -> Self {
        let (finds, queue, kept, cycles) = Default::default();
        let uses = index_vec![Vec::new(); system.sorts.len()];
        let mut exact = Self {
            system,
            extents,
            goal,
            finds,
            queue,
            kept,
            uses,
            cycles,
            least: None,
            is_complete: false,
        };
        let budget = &mut Budget::full();
        exact.is_complete = exact
            .begin(variants, budget)
            .and_then(|()| exact.run(budget))
            .is_ok();
        exact
    }

    fn begin(&mut self, variants: &[VariantId], budget: &mut Budget) -> Result<(), Exhausted> {
        let mut is_begun: IndexVec<VariantId, _> = index_vec![false; self.system.variants.len()];
        let mut pending: std::collections::VecDeque<_> = variants.iter().copied().collect();
        while let Some(id) = pending.pop_front() {
            let variant = &self.system.variants[id];
            if std::mem::replace(&mut is_begun[id], true) || !self.extents.is_useful(variant) {
                continue;
            }
            let (mut matrix, mut length) = (variant.local.matrix.clone(), 0);
            for (index, (part, port)) in variant.right.iter().zip(&variant.local.right).enumerate()
            {
                if let Constituent::Phrase(sort) = *part {
                    pending.extend(
                        self.system.sorts[sort]
                            .variants
                            .iter()
                            .filter(|_| self.uses[sort].is_empty()),
                    );
                    self.uses[sort].push(Place::Before(id, index));
                } else {
                    matrix.absorb(port, &Matrix::new(port.columns.len(), 0), budget)?;
                    length += 1;
                }
            }
            self.offer(
                Derivation { variant: id, length, last: None },
                0,
                matrix,
                variant.local.is_circular,
                budget,
            )?;
        }
        Ok(())
    }

    fn run(&mut self, budget: &mut Budget) -> Result<(), Exhausted> {
        while let Some(Reverse((length, id))) = self.queue.pop() {
            match (self.goal, self.least) {
                (Goal::Verdict, Some(_)) => break,
                (Goal::Witness, Some(least)) if least <= length => break,
                _ if self.derivation(id).length < length || !self.keep(id, budget)? => continue,
                _ => {}
            }
            match self.place(id) {
                Place::Phrase(sort) => {
                    budget.spend(10 * self.uses[sort].len())?;
                    let waiting: Vec<_> = self.uses[sort]
                        .iter()
                        .flat_map(|&place| self.at(place))
                        .copied()
                        .collect();
                    waiting
                        .into_iter()
                        .try_for_each(|before| self.combine(before, id, budget))?;
                }
                Place::Before(variant, index) => {
                    let sort = self.system.variants[variant].right[index].sort();
                    let phrases: Vec<_> = sort
                        .into_iter()
                        .flat_map(|sort| self.at(Place::Phrase(sort)))
                        .copied()
                        .collect();
                    phrases
                        .into_iter()
                        .try_for_each(|phrase| self.combine(id, phrase, budget))?;
                }
            }
        }
        Ok(())
    }

    /// Keeps a find, unless it is subsumed.
    fn keep(&mut self, id: FindId, budget: &mut Budget) -> Result<bool, Exhausted> {
        let place = self.place(id);
        let mut kept = self.kept.remove(&place).unwrap_or_default();
        let (graph, rivals) = (
            self.graph(id),
            if self.goal == Goal::Census {
                0
            } else {
                kept.len()
            },
        );
        let is_new = !kept[..rivals]
            .iter()
            .any(|&other| self.graph(other).subsumes(graph));
        if is_new && self.goal == Goal::Verdict {
            kept.retain(|&other| !graph.subsumes(self.graph(other)));
        }
        let steps = rivals * (4 + graph.size());
        kept.extend(is_new.then_some(id));
        self.kept.insert(place, kept);
        budget.spend(steps).map(|()| is_new)
    }

    fn combine(
        &mut self,
        before: FindId,
        phrase: FindId,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let Place::Before(variant, index) = self.place(before) else {
            return Ok(());
        };
        let mut matrix = self.graph(before).clone();
        let is_circular = matrix.absorb(
            &self.system.variants[variant].local.right[index],
            self.graph(phrase),
            budget,
        )?;
        let length = self
            .derivation(before)
            .length
            .saturating_add(self.derivation(phrase).length);
        self.offer(
            Derivation { variant, length, last: Some((before, phrase)) },
            index + 1,
            matrix,
            is_circular,
            budget,
        )
    }

    /// Queues the matrix of a variant that has absorbed its first `done` symbols.
    fn offer(
        &mut self,
        derivation: Derivation,
        done: usize,
        matrix: Matrix,
        is_circular: bool,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let (id, variant) = (
            derivation.variant,
            &self.system.variants[derivation.variant],
        );
        budget.keep(matrix.size())?;
        if is_circular {
            budget.spend(variant.right.len())?;
            let later = variant.right[done..]
                .iter()
                .filter_map(|part| self.extents.shortest[part.sort()?]);
            let around = self.extents.contexts[variant.left].map_or(0, |context| context.length);
            let whole = later
                .map(|(length, _)| length)
                .chain([around])
                .fold(derivation.length, Length::saturating_add);
            if self.cycles.get(&id).is_none_or(|(known, _)| whole < *known) {
                self.cycles.insert(id, (whole, derivation));
                self.least = Some(self.least.map_or(whole, |least| least.min(whole)));
            }
            if self.goal != Goal::Census {
                return Ok(());
            }
        }
        let key = match variant.right[done..]
            .iter()
            .position(|part| part.sort().is_some())
        {
            Some(ahead) => (Place::Before(id, done + ahead), matrix),
            None => (Place::Phrase(variant.left), variant.left_graph(&matrix)),
        };
        let index = match self.finds.entry(key) {
            Entry::Occupied(known) if known.get().length <= derivation.length => return Ok(()),
            entry => entry.insert_entry(derivation).index(),
        };
        self.queue
            .push(Reverse((derivation.length, FindId::new(index))));
        Ok(())
    }

    fn at(&self, place: Place) -> &[FindId] {
        self.kept.get(&place).map_or(&[], Vec::as_slice)
    }

    fn key(&self, id: FindId) -> &(Place, Matrix) {
        self.finds
            .get_index(id.index())
            .expect("finds are never removed")
            .0
    }

    fn place(&self, id: FindId) -> Place {
        self.key(id).0
    }

    pub fn graph(&self, id: FindId) -> &Matrix {
        &self.key(id).1
    }

    pub fn derivation(&self, id: FindId) -> Derivation {
        self.finds[id.index()]
    }

    /// The characteristic graphs of a sort, shortest phrase first.
    pub fn graphs(&self, sort: SortId) -> impl Iterator<Item = &Matrix> {
        self.at(Place::Phrase(sort))
            .iter()
            .map(|&id| self.graph(id))
    }

    /// The cycle with the shortest input, of those that were found.
    pub fn shortest_cycle(&self) -> Option<(Length, Derivation)> {
        self.cycles
            .iter()
            .min_by_key(|(id, (length, _))| (*length, **id))
            .map(|(_, cycle)| *cycle)
    }

    /// For each symbol of the variant, the phrase that it has absorbed, if any.
    pub fn phrases(&self, derivation: Derivation) -> Vec<Option<FindId>> {
        let mut phrases = vec![None; self.system.variants[derivation.variant].right.len()];
        for (before, phrase) in
            std::iter::successors(derivation.last, |&(before, _)| self.derivation(before).last)
        {
            if let Place::Before(_, index) = self.place(before) {
                phrases[index] = Some(phrase);
            }
        }
        phrases
    }

    /// The graphs of those phrases.
    pub fn phrase_graphs(&self, derivation: Derivation) -> Vec<Option<&Matrix>> {
        self.phrases(derivation)
            .into_iter()
            .map(|phrase| Some(self.graph(phrase?)))
            .collect()
    }
}
