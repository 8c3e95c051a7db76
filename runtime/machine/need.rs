//! Needing a slot from Rust code, following references, and the cycles that either may meet.

use std::mem;

use super::frames::FrameKind;
use super::{Machine, Stop};
use crate::graph::{reference, target};
use crate::limits;
use crate::program::NEED_FIRST_SLOT;
use crate::values::word::{Word, tag};

/// A chain of fewer references than this is simply followed. A longer one may be a cycle.
const SHORT_CHAIN: usize = 4;

impl Machine<'_> {
    /// The value of a slot, which is computed now if it is still waiting.
    pub fn need(&mut self, slot: usize) -> Result<Word, Stop> {
        let word = self.graph.slots[slot];
        if word.is_ready() {
            Ok(word)
        } else {
            self.run(NEED_FIRST_SLOT, slot)
        }
    }

    /// Does some work. Each time that it meets a cycle, a slot of the cycle is spoiled and the work
    /// starts again, until more cycles have been noted than are shown by default.
    pub fn spoiling_cycles<T>(
        &mut self,
        mut work: impl FnMut(&mut Self) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        loop {
            match work(self) {
                Err(Stop::Cycle(slot)) if self.cycles.len() <= limits::DEFAULT_ERRORS => {
                    self.graph.slots[slot as usize] = Word::SPOILED;
                }
                result => return result,
            }
        }
    }

    /// The slot at the end of the chain of references that starts at this one.
    #[inline]
    pub fn resolve(&mut self, slot: usize) -> Result<usize, Stop> {
        let mut end = slot;
        for _ in 0..SHORT_CHAIN {
            let word = self.graph.slots[end];
            if word.tag() != tag::REFERENCE {
                return Ok(end);
            }
            end = target(word, end);
        }
        self.resolve_long_chain(slot)
    }

    /// Follows a long chain, and points all its references at its end for the next time.
    #[cold]
    fn resolve_long_chain(&mut self, start: usize) -> Result<usize, Stop> {
        let slots = &mut self.graph.slots;

        // Rules that only copy can make a cycle too, which Brent's method finds: the mark moves up
        // at every power of two, so in a cycle the walk comes back to it.
        let mut end = start;
        let mut mark = start;
        let mut steps = 0_usize;
        while slots[end].tag() == tag::REFERENCE {
            end = target(slots[end], end);
            steps += 1;
            if end == mark {
                return Err(self.cycle_of_references(mark));
            }
            if steps.is_power_of_two() {
                mark = end;
            }
        }

        let mut slot = start;
        while slot != end {
            let old_reference = mem::replace(&mut slots[slot], reference(end, slot));
            slot = target(old_reference, slot);
        }
        Ok(end)
    }

    /// Notes the cycle of references that goes through a slot.
    #[cold]
    fn cycle_of_references(&mut self, start: usize) -> Stop {
        if self.tentative_runs == 0 {
            let slots = &self.graph.slots;
            let mut cycle = vec![start as u32];
            let mut slot = target(slots[start], start);
            while slot != start {
                cycle.push(slot as u32);
                slot = target(slots[slot], slot);
            }
            self.cycles.push(cycle);
        }
        Stop::Cycle(start as u32)
    }

    /// Notes the cycle that is met when a busy slot is needed. It consists of that slot and all
    /// those whose computation has begun since.
    #[cold]
    pub(super) fn cycle_of_needs(&mut self, busy: usize) -> Stop {
        if self.tentative_runs == 0 {
            let cycle = self
                .frames
                .iter()
                .filter(|frame| frame.kind == FrameKind::Slot)
                .map(|frame| frame.slot)
                .skip_while(|&slot| slot as usize != busy)
                .collect();
            self.cycles.push(cycle);
        }
        Stop::Cycle(busy as u32)
    }
}
