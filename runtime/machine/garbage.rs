//! When the heap is collected, which words are its roots, and the limit on its size.

use super::{Machine, Stop};
use crate::graph::Graph;
use crate::limits::{self, Limit};
use crate::values::heap::Heap;

/// The heap may grow by at least this many words from one collection to the next.
const MIN_GROWTH: usize = 1 << 21;

/// What the machine keeps to decide when to collect.
pub(super) struct CollectionSchedule {
    /// The size of the heap after parsing. What lies below that is never collected.
    floor: usize,
    /// The size of the heap at which the next collection is due.
    due_at: usize,
    /// If this is false, the size of the heap is still checked, but nothing is freed or moved.
    is_enabled: bool,
}

impl CollectionSchedule {
    pub fn new(heap: &Heap, graph: &Graph) -> Self {
        let floor = heap.size();
        let growth = graph.slots.len().clamp(MIN_GROWTH, limits::HEAP_WORDS);
        Self { floor, due_at: floor + growth, is_enabled: true }
    }
}

impl Machine<'_> {
    /// Keeps every value where it is from now on, for a caller that holds on to words which the
    /// collector does not know of.
    pub fn stop_collecting(&mut self) {
        self.collection.is_enabled = false;
    }

    /// Collects garbage if it is time. Only the first `live_registers` hold values.
    #[inline]
    pub(super) fn collect_if_due(&mut self, live_registers: usize) -> Result<(), Stop> {
        if self.heap.size() < self.collection.due_at {
            Ok(())
        } else {
            self.collect(live_registers)
        }
    }

    #[cold]
    fn collect(&mut self, live_registers: usize) -> Result<(), Stop> {
        if self.collection.is_enabled {
            self.free_unreachable(live_registers);
        }

        let used = self.heap.size() - self.collection.floor;
        let input = self.heap.input.as_ref();
        let max_words = limits::heap_words_for(input.map_or(0, |input| input.text().len()));

        // The heap may grow by as much as a collection has to look at, so that collecting takes
        // linear time in all.
        let work = used + self.graph.slots.len() + live_registers;
        let growth = work.max(MIN_GROWTH).min(max_words / 2);
        self.collection.due_at = self.heap.size() + growth;

        if used > max_words {
            return Err(Stop::Limit(Limit::Heap));
        }
        Ok(())
    }

    fn free_unreachable(&mut self, live_registers: usize) {
        self.converter.forget();
        self.heap.collect(self.collection.floor, |collector| {
            let registers = &mut self.registers[..live_registers];
            let words = [registers, &mut self.graph.slots, &mut self.emitted.symbols];
            let failures = self.failed.values_mut().flatten().chain(&mut self.errors);
            let fault_values = failures.map(|failure| &mut failure.fault.values[..]);

            // The inner loop is over a slice, which is faster than a chain of all the words.
            for roots in words.into_iter().chain(fault_values) {
                for root in roots {
                    collector.keep(root);
                }
            }
        });
    }
}
