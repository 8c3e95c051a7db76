//! When the heap is collected, which words are its roots, and the limit on its size.
//!
//! The collection is generational. An object can point only to older ones, so the young objects can
//! be collected alone with no record of writes. Those that survive are old from then on.
//!
//! ```text
//!                     floor           young
//! │ constants, tokens ┃ old objects … ┃ made since the last collection … │
//! ```

use super::failures::Failure;
use super::{Machine, Stop};
use crate::graph::Graph;
use crate::limits::{self, Limit};
use crate::values::heap::Heap;

/// The young objects are collected when they have at least this many words, which fit in a cache.
const MIN_YOUNG: usize = 1 << 18;
/// The old objects may grow by at least this many words before they are collected again.
const MIN_GROWTH: usize = 1 << 21;
/// Code that allocates little may still note failures, and only a collection counts those. So there
/// is one after at most this many steps for each word that the young objects may have.
const STEPS_PER_YOUNG_WORD: u64 = 32;
/// About how many words a failure takes, with its share of the table that holds it.
const FAILURE_WORDS: usize = 2 * size_of::<Failure>() / size_of::<u64>();

/// What the machine keeps to decide when to collect.
pub(super) struct CollectionSchedule {
    /// The size of the heap after parsing. What lies below that is never collected.
    floor: usize,
    /// The same size together with the names of the input. These do not count as values in use.
    floor_with_names: usize,
    /// The most words that the values in use may have.
    max_words: usize,
    /// The address at which the young objects start.
    young: usize,
    /// The words that the young objects may have before they are collected.
    max_young: usize,
    /// The steps that the heap had been charged at the last collection.
    last_steps: u64,
    /// The words in use at which the old objects are collected too.
    full_at: usize,
    /// If this is false, the size of the heap is still checked, but nothing is freed or moved.
    is_enabled: bool,
}

impl CollectionSchedule {
    pub fn new(heap: &Heap, graph: &Graph) -> Self {
        let input_bytes = heap.input.as_ref().map_or(0, |input| input.text().len());
        let max_words = limits::heap_words_for(input_bytes);
        // Most translations end before they have allocated this much, and so never collect.
        let growth = graph.slots.len().clamp(MIN_GROWTH, max_words);
        Self {
            floor: heap.size(),
            floor_with_names: heap.size_with_names(),
            max_words,
            young: heap.size(),
            max_young: growth,
            last_steps: heap.steps(),
            full_at: growth,
            is_enabled: true,
        }
    }
}

impl Machine<'_> {
    /// Keeps every value where it is from now on, for a caller that holds on to words which the
    /// collector does not know of.
    pub fn stop_collecting(&mut self) {
        self.collection.is_enabled = false;
    }

    /// Collects garbage if it is time, and checks the limit on values. Only the first
    /// `live_registers` hold values.
    pub(super) fn collect_if_due(&mut self, live_registers: usize) -> Result<(), Stop> {
        let CollectionSchedule { floor, max_words, young, max_young, last_steps, full_at, .. } =
            self.collection;
        let is_full = self.words_in_use() >= full_at + max_young;
        let has_worked = self.heap.steps() - last_steps >= STEPS_PER_YOUNG_WORD * max_young as u64;
        if !is_full && !has_worked && self.heap.size() - young < max_young {
            return Ok(());
        }

        // Young garbage is no reason to go through the old objects.
        let mut garbage = self.free_unreachable(young, live_registers);
        let survivors = self.heap.size() - young;
        let needs_full = young > floor && self.words_in_use() >= full_at;
        if needs_full {
            garbage = self.free_unreachable(floor, live_registers);
        }
        let is_exact = needs_full || young == floor;

        // The heap may grow by as much as a collection has to look at, so that collecting takes
        // linear time in all. Where most young objects survive, collections become ever rarer. But
        // the heap must not get far beyond its limit, for a collection needs as much memory again.
        let failures = self.failed.values().map(Vec::len).sum::<usize>();
        let used = self.words_in_use();
        let roots = self.graph.slots.len() + self.emitted.symbols.len() + live_registers + failures;
        let work = roots + self.converter.size() + 2 * survivors;
        let max_young = work.clamp(MIN_YOUNG, max_words / 8);
        self.heap.charge(roots);
        self.converter.forget();

        let schedule = &mut self.collection;
        schedule.young = self.heap.size();
        schedule.max_young = max_young;
        schedule.last_steps = self.heap.steps();
        if is_exact {
            let growth = (used + roots).clamp(MIN_GROWTH, max_words / 4);
            schedule.full_at = (used + growth).min(2 * max_words);
        }

        if is_exact && used - garbage > max_words || failures * FAILURE_WORDS > limits::HEAP_WORDS {
            return Err(Stop::Limit(Limit::Heap));
        }
        Ok(())
    }

    /// The words of all that the evaluation has made and not freed. A name is never freed.
    fn words_in_use(&self) -> usize {
        self.heap.size_with_names() - self.collection.floor_with_names
    }

    /// Returns the words of garbage that were not worth freeing.
    fn free_unreachable(&mut self, floor: usize, live_registers: usize) -> usize {
        if !self.collection.is_enabled {
            return 0;
        }
        self.heap.collect(floor, |visit| {
            visit(&mut self.registers[..live_registers]);
            visit(&mut self.graph.slots);
            visit(&mut self.emitted.symbols);
            for failure in self.failed.values_mut().flatten().chain(&mut self.errors) {
                visit(&mut failure.fault.values);
            }
        })
    }
}
