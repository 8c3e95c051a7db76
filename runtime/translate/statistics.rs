//! The counts and times of a translation.

use std::mem;
use std::time::{Duration, Instant};

/// What `--stats` prints. A *node* is an attribute instance that has code to compute it.
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    pub tokens: u64,
    pub reductions: u64,
    pub nodes_made: u64,
    pub nodes_evaluated: u64,
    /// The name and the duration of each phase that has ended, in order.
    pub phases: Vec<(&'static str, Duration)>,
    /// Whether the planned visits of a built translator did the work, and so made no nodes.
    pub is_planned: bool,
}

impl Statistics {
    /// Notes a phase that began at `clock` and ends now, and resets the clock for the next phase.
    pub fn end_phase(&mut self, name: &'static str, clock: &mut Instant) {
        let start = mem::replace(clock, Instant::now());
        self.phases.push((name, start.elapsed()));
    }
}
