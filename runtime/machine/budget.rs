//! The regular check of what an evaluation has spent, and the limit on the steps of one call.
//!
//! An evaluation that does not end is always inside one *outermost* call, which a rule of a phrase
//! has made. So each of those has a budget of [steps](crate::values::heap::cost), and a long input
//! does not run out because it has many phrases. It must also make ever more tail calls or go ever
//! deeper. A call that does neither will end, and is left to the limit on calls.
//!
//! The code asks whether a check is due at every call and return, and after every operation that
//! may allocate much. Between two of those it allocates no more than its own length.

use super::{Machine, Stop};
use crate::limits::{self, Limit};
use crate::values::heap::Heap;

/// The steps from one check to the next.
const INTERVAL: u64 = 1 << 16;

/// A call may be endless once it has made this many tail calls.
const SUSPECT_ROUNDS: u64 = 10;

/// A call may be endless while it is this deep. A recursion that branches has too many calls long
/// before that.
const SUSPECT_DEPTH: u32 = 50;

/// Once a call has used up its budget, later ones get this part of it. They are made for messages,
/// and each could otherwise take as long again.
const DIVISOR_AFTER_LIMIT: u64 = 1000;

pub(super) struct Budget {
    /// The most steps of an outermost call.
    max_steps: u64,
    /// The steps of the outermost call that is under way, up to the last check.
    spent: u64,
    /// The tail calls in that call, of functions and of `fn`s.
    rounds: u64,
    /// The [`progress`] at which the next check is due.
    next_check: u64,
    has_run_out: bool,
}

impl Budget {
    pub fn new(heap: &Heap, max_calls: u64) -> Self {
        let input_bytes = heap.input.as_ref().map_or(0, |input| input.text().len());
        Self {
            max_steps: limits::steps_for(input_bytes, max_calls),
            spent: 0,
            rounds: 0,
            next_check: progress(heap) + INTERVAL,
            has_run_out: false,
        }
    }

    #[inline]
    pub fn begin_outermost_call(&mut self) {
        self.spent = 0;
        self.rounds = 0;
    }

    #[inline]
    pub fn count_round(&mut self) {
        self.rounds += 1;
    }

    /// Whether the outermost call must stop, given how deep it is now.
    fn is_exceeded(&self, depth: u32) -> bool {
        let may_be_endless = depth >= SUSPECT_DEPTH || depth > 0 && self.rounds >= SUSPECT_ROUNDS;
        let divisor = if self.has_run_out {
            DIVISOR_AFTER_LIMIT
        } else {
            1
        };
        may_be_endless && self.spent > self.max_steps / divisor
    }
}

/// A number that goes up by one for each step. Only a collection lowers it.
#[inline]
fn progress(heap: &Heap) -> u64 {
    heap.steps() + heap.size() as u64
}

impl Machine<'_> {
    /// Whether it is time for [`Self::check_budget`], given the instructions that have been
    /// executed and not yet charged.
    #[inline]
    pub(super) fn is_check_due(&self, instructions: usize) -> bool {
        progress(&self.heap) + instructions as u64 >= self.budget.next_check
    }

    /// Charges for instructions, collects garbage if it is time, and checks the limits on values
    /// and steps. Only the first `live_registers` hold values.
    #[cold]
    pub(super) fn check_budget(
        &mut self,
        instructions: usize,
        live_registers: usize,
    ) -> Result<(), Stop> {
        self.heap.charge(instructions);
        let last_check = self.budget.next_check - INTERVAL;
        let size = self.heap.size() as u64;
        let collected = self.collect_if_due(live_registers);
        self.budget.spent += self.heap.steps() + size - last_check;
        self.budget.next_check = progress(&self.heap) + INTERVAL;
        collected?;

        if self.budget.is_exceeded(self.call_depth()) {
            self.budget.has_run_out = true;
            let is_loop = self.tail_calls > 1;
            return Err(Stop::Limit(if is_loop {
                Limit::LoopSteps
            } else {
                Limit::Steps
            }));
        }
        Ok(())
    }
}
