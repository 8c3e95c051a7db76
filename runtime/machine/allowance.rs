//! The calls that are granted to work which may have no end, in an input that is rejected anyway.
//!
//! Such work is done only to find more errors, or truer ones. An input may have thousands of places
//! at which it is endless, so the allowance shrinks each time that it proves too small:
//!
//! ```text
//! limits met so far    0      1        2        …    n
//! calls                all    a half   a third  …    1 / (n + 1)
//! ```
//!
//! So the calls that are wasted grow only with the logarithm of the number of such places.

use std::mem;

use super::{Machine, Stop};
use crate::limits::Limit;
use crate::values::word::Word;

/// A limit on memory may take seconds to reach even with few calls, so it shrinks an allowance by
/// this factor.
const COST_OF_MEMORY_LIMIT: u64 = 16;

/// How many calls the next piece of work may make.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    first_calls: u64,
    divisor: u64,
}

impl Allowance {
    pub fn new(first_calls: u64) -> Self {
        Self { first_calls, divisor: 1 }
    }

    pub(super) fn calls(self) -> u64 {
        self.first_calls / self.divisor
    }

    /// How many times smaller the allowance is than it was at first.
    pub(super) fn divisor(self) -> u64 {
        self.divisor
    }

    /// Notes that a piece of work has met a limit.
    pub(super) fn shrink(&mut self, limit: Limit) {
        self.divisor = match limit {
            Limit::Value | Limit::Heap | Limit::Contexts | Limit::Readings => {
                self.divisor.saturating_mul(COST_OF_MEMORY_LIMIT)
            }
            // Fewer calls do not make this come sooner, so it must not come often.
            Limit::Steps | Limit::LoopSteps => self.divisor.saturating_mul(2),
            _ => self.divisor.saturating_add(1),
        };
    }
}

impl Machine<'_> {
    /// Does some work with the calls of an allowance, in place of those of the translation.
    pub fn within(
        &mut self,
        allowance: &mut Allowance,
        work: impl FnOnce(&mut Self) -> Result<Word, Stop>,
    ) -> Result<Word, Stop> {
        let calls_left = mem::replace(&mut self.calls_left, allowance.calls());
        let result = work(self);
        self.calls_left = calls_left;
        if let Err(Stop::Limit(limit)) = result {
            allowance.shrink(limit);
        }
        result
    }
}
