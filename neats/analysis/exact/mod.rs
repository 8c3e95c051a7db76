//! Knuth's exact test, on sets of characteristic graphs (Cohen and Harry's Algorithm 1).
//!
//! Each sort collects the graphs of its phrases, and keeps them apart. A variant is tried with each
//! of them, which gives either a cycle or a graph for its left side. So every cycle that is found
//! is in a real tree. For the crossed grammar with the rule (both), the test finds these:
//!
//! ```text
//! tokens   variant   with the phrase   gives
//! 1        (left)                      a graph of <u>: x needs a
//! 1        (right)                     a graph of <u>: y needs b
//! 1        (top)     (left)            a graph of <top>, and no cycle
//! 1        (top)     (right)           the same graph of <top>, and no cycle
//! 2        (both)                      a graph of <u>: x needs a, and y needs b
//! 2        (top)     (both)            a cycle
//! ```
//!
//! It departs from the papers in two ways:
//!
//! - A variant absorbs the graphs of its right side one symbol at a time, and equal results are
//!   kept once, so that a long rule does not try every combination. A variant that is part of the
//!   way through is a *prefix*, much like an item in a chart parser.
//! - The graphs are found in the order of their shortest phrases, each with its derivation, so that
//!   a cycle comes with an input.

mod found;

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use index_vec::{IndexVec, index_vec};

use self::found::{Absorption, CyclicDerivation, FoundId, Owner};
pub use self::found::{Derivation, FoundGraphs};
use super::budget::{Budget, Exhausted};
use super::extent::{Extents, Length, SortUse};
use super::matrix::Matrix;
use super::system::{Constituent, SortId, System, VariantId};

/// The steps of the budget for looking up the prefixes that wait at one use of a sort.
const STEPS_PER_USE: usize = 10;

/// The steps of the budget for comparing two graphs, beyond those for their words.
const STEPS_PER_COMPARISON: usize = 4;

/// What the test looks for, which decides the graphs that it may drop.
///
/// A graph that *subsumes* another has all its edges, and so closes every cycle that the other
/// would.
#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    /// Any cycle. A graph is dropped if another subsumes it.
    AnyCycle,
    /// The cycle with the shortest input. A graph is dropped if another subsumes it and has a
    /// phrase that is no longer.
    ShortestCycle,
    /// Every graph, and a cycle in each variant that closes one. No graph is dropped.
    AllGraphs,
}

/// Tests some variants with all the trees below them. If the budget runs out, the result holds what
/// was found until then.
pub fn test(
    system: &System<'_>,
    extents: &Extents,
    variants: &[VariantId],
    goal: Goal,
) -> FoundGraphs {
    let mut test = ExactTest {
        system,
        extents,
        goal,
        found: FoundGraphs::default(),
        queue: BinaryHeap::new(),
        uses: index_vec![Vec::new(); system.sorts.len()],
        shortest_cyclic_input: None,
        budget: Budget::full(),
    };
    test.found.is_complete = test.run(variants).is_ok();
    test.found
}

/// One run of the test.
struct ExactTest<'s, 'a> {
    system: &'s System<'a>,
    extents: &'s Extents,
    goal: Goal,
    found: FoundGraphs,
    /// The graphs that have yet to be combined with others, shortest derivation first.
    queue: BinaryHeap<Reverse<(Length, FoundId)>>,
    /// For each sort, where it stands in the variants that take part.
    uses: IndexVec<SortId, Vec<SortUse>>,
    /// The least input length of the cycles found so far.
    shortest_cyclic_input: Option<Length>,
    budget: Budget,
}

/// The matrix of a variant that has absorbed its tokens and some of its phrases.
struct PartlyAbsorbed {
    derivation: Derivation,
    matrix: Matrix,
    /// The phrases before this index of the right side are absorbed.
    next_child: usize,
    /// Whether the last step of the derivation closed a cycle.
    is_circular: bool,
}

impl ExactTest<'_, '_> {
    fn run(&mut self, variants: &[VariantId]) -> Result<(), Exhausted> {
        self.start_variants(variants)?;

        while let Some(Reverse((length, id))) = self.queue.pop() {
            if self.is_goal_reached(length) {
                break;
            }
            // A graph is queued again each time that a shorter derivation turns up.
            let is_outdated = self.found.derivation(id).length < length;
            if is_outdated || !self.keep_unless_subsumed(id)? {
                continue;
            }
            match self.found.owner(id) {
                Owner::Phrase(sort) => self.combine_with_prefixes(id, sort)?,
                Owner::Prefix(next) => self.combine_with_phrases(id, next)?,
            }
        }
        Ok(())
    }

    /// Whether the test may stop, when no derivation in the queue is shorter than `length`.
    fn is_goal_reached(&self, length: Length) -> bool {
        let Some(shortest) = self.shortest_cyclic_input else {
            return false;
        };
        match self.goal {
            Goal::AnyCycle => true,
            Goal::ShortestCycle => shortest <= length,
            Goal::AllGraphs => false,
        }
    }

    /// Queues the first graph of these variants, and of all useful variants that can be below them.
    fn start_variants(&mut self, variants: &[VariantId]) -> Result<(), Exhausted> {
        let system = self.system;
        let mut is_started: IndexVec<VariantId, _> = index_vec![false; system.variants.len()];
        let mut pending: VecDeque<_> = variants.iter().copied().collect();
        while let Some(id) = pending.pop_front() {
            if is_started[id] || !self.extents.is_useful(&system.variants[id]) {
                continue;
            }
            is_started[id] = true;

            for (child, sort) in system.variants[id].phrases() {
                if self.uses[sort].is_empty() {
                    pending.extend(&system.sorts[sort].variants);
                }
                self.uses[sort].push(SortUse { variant: id, child });
            }
            let first = self.absorb_tokens(id)?;
            self.offer(first)?;
        }
        Ok(())
    }

    /// Absorbs all the tokens of a variant at once, for a token has only the graph without edges.
    fn absorb_tokens(&mut self, id: VariantId) -> Result<PartlyAbsorbed, Exhausted> {
        let variant = &self.system.variants[id];
        let mut matrix = variant.graph.matrix.clone();
        let mut length = 0;
        for (constituent, port) in variant.right.iter().zip(&variant.graph.right) {
            if let Constituent::Token(_) = constituent {
                let token_graph = Matrix::empty(port.columns.len(), 0);
                matrix.absorb(port, &token_graph, &mut self.budget)?;
                length += 1;
            }
        }
        Ok(PartlyAbsorbed {
            derivation: Derivation { variant: id, length, last: None },
            matrix,
            next_child: 0,
            is_circular: variant.graph.is_circular,
        })
    }

    /// Keeps a graph unless the goal allows dropping it, and returns whether it is kept.
    fn keep_unless_subsumed(&mut self, id: FoundId) -> Result<bool, Exhausted> {
        let owner = self.found.owner(id);
        let mut kept = self.found.kept.remove(&owner).unwrap_or_default();
        let graph = self.found.graph(id);

        // The kept graphs came out of the queue earlier, so their phrases are no longer.
        let rivals = match self.goal {
            Goal::AnyCycle | Goal::ShortestCycle => kept.as_slice(),
            Goal::AllGraphs => &[],
        };
        let steps = rivals.len() * (STEPS_PER_COMPARISON + graph.word_count());
        let is_subsumed = rivals
            .iter()
            .any(|&rival| self.found.graph(rival).subsumes(graph));
        if !is_subsumed {
            if self.goal == Goal::AnyCycle {
                kept.retain(|&rival| !graph.subsumes(self.found.graph(rival)));
            }
            kept.push(id);
        }

        self.found.kept.insert(owner, kept);
        self.budget.spend(steps)?;
        Ok(!is_subsumed)
    }

    /// Gives a new characteristic graph to every prefix that waits for a phrase of its sort.
    fn combine_with_prefixes(&mut self, phrase: FoundId, sort: SortId) -> Result<(), Exhausted> {
        self.budget.spend(STEPS_PER_USE * self.uses[sort].len())?;
        for next in self.uses[sort].clone() {
            for prefix in self.found.kept_for(Owner::Prefix(next)).to_vec() {
                self.combine(next, Absorption { prefix, phrase })?;
            }
        }
        Ok(())
    }

    /// Gives a new prefix every characteristic graph that is known for its next phrase.
    fn combine_with_phrases(&mut self, prefix: FoundId, next: SortUse) -> Result<(), Exhausted> {
        if let Constituent::Phrase(sort) = self.system.variants[next.variant].right[next.child] {
            for phrase in self.found.kept_for(Owner::Phrase(sort)).to_vec() {
                self.combine(next, Absorption { prefix, phrase })?;
            }
        }
        Ok(())
    }

    /// Lets a prefix absorb a phrase, which stands at `next`.
    fn combine(&mut self, next: SortUse, step: Absorption) -> Result<(), Exhausted> {
        let port = &self.system.variants[next.variant].graph.right[next.child];
        let mut matrix = self.found.graph(step.prefix).clone();
        let is_circular = matrix.absorb(port, self.found.graph(step.phrase), &mut self.budget)?;

        let prefix_length = self.found.derivation(step.prefix).length;
        let length = prefix_length.saturating_add(self.found.derivation(step.phrase).length);
        let derivation = Derivation { variant: next.variant, length, last: Some(step) };
        let next_child = next.child + 1;
        self.offer(PartlyAbsorbed { derivation, matrix, next_child, is_circular })
    }

    /// Records the cycle if there is one, and queues the graph if it is new.
    fn offer(&mut self, absorbed: PartlyAbsorbed) -> Result<(), Exhausted> {
        let PartlyAbsorbed { derivation, matrix, next_child, is_circular } = absorbed;
        let variant = &self.system.variants[derivation.variant];
        let remaining = &variant.right[next_child..];
        self.budget.spend_on_memory(matrix.word_count())?;

        if is_circular {
            self.budget.spend(variant.right.len())?;
            self.record_cycle(derivation, remaining);
            if self.goal != Goal::AllGraphs {
                return Ok(());
            }
        }

        let is_phrase = |constituent: &Constituent| constituent.sort().is_some();
        let (owner, graph) = match remaining.iter().position(is_phrase) {
            Some(offset) => {
                let next = SortUse { variant: derivation.variant, child: next_child + offset };
                (Owner::Prefix(next), matrix)
            }
            None => (Owner::Phrase(variant.left), variant.left_graph(&matrix)),
        };
        if let Some(id) = self.found.insert(owner, graph, derivation) {
            self.queue.push(Reverse((derivation.length, id)));
        }
        Ok(())
    }

    /// Records a cycle, unless its variant has one with an input that is as short. The `remaining`
    /// phrases and the context make no difference to the cycle, so they are the shortest ones.
    fn record_cycle(&mut self, derivation: Derivation, remaining: &[Constituent]) {
        let mut input_length = derivation.length;
        for constituent in remaining {
            if let Constituent::Phrase(sort) = *constituent
                && let Some(phrase) = self.extents.phrases[sort]
            {
                input_length = input_length.saturating_add(phrase.length);
            }
        }
        let left = self.system.variants[derivation.variant].left;
        if let Some(context) = self.extents.contexts[left] {
            input_length = input_length.saturating_add(context.length);
        }

        let known = self.found.cycles.get(&derivation.variant);
        if known.is_none_or(|known| input_length < known.input_length) {
            let cycle = CyclicDerivation { derivation, input_length };
            self.found.cycles.insert(derivation.variant, cycle);
        }
        let shortest = self.shortest_cyclic_input.unwrap_or(input_length);
        self.shortest_cyclic_input = Some(shortest.min(input_length));
    }
}
