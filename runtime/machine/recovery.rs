//! Going on after a limit, so that the limit hides no error.
//!
//! A recursion without an end often comes from a mistake that another constraint would name. So the
//! outermost call that is under way is given up, and its result is spoiled like that of a fault.
//! Only the first limit is kept as an error.
//!
//! ```text
//! <class> ::= <name ^C> ":" <name ^B> <body !depth([C -> B], C)> where C != B;     for a : a
//!
//! depth(…) meets the limit ─▶ <body> inherits a spoiled value ─▶ C != B is tested, and fails
//! ```

use super::allowance::Allowance;
use super::frames::{FrameKind, ProgramPoint};
use super::{Machine, Stop, StopPoint};
use crate::limits::Limit;
use crate::program::{Address, Instruction, Register};
use crate::values::word::Word;

/// The calls that may be made from the first limit to the next.
const CALLS_AFTER_LIMIT: u64 = 2_000_000;

/// The evaluation ends when its allowance has shrunk by more than this factor.
const MAX_DIVISOR: u64 = 2_000;

/// What the machine keeps in order to go on after limits.
#[derive(Default)]
pub(super) struct Recovery {
    /// The calls from one limit to the next. Without an allowance, a limit ends the run.
    pub allowance: Option<Allowance>,
    /// The first limit that the evaluation has met, and where.
    first: Option<(Limit, StopPoint)>,
}

impl Machine<'_> {
    /// Does the work of an evaluation, going on after limits where that is possible. It gives the
    /// first limit that was met, and else whatever ended the work early.
    pub fn going_on_after_limits(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<(), Stop>,
    ) -> Option<Stop> {
        self.recovery.allowance = Some(Allowance::new(self.calls_left.min(CALLS_AFTER_LIMIT)));
        let result = work(self);
        self.recovery.allowance = None;

        if let Err(Stop::Limit(limit)) = result {
            self.recovery.first.get_or_insert((limit, self.stopped_at));
        }
        let Some((limit, at)) = self.recovery.first else {
            return result.err();
        };
        self.stopped_at = at;
        Some(Stop::Limit(limit))
    }

    /// Whether the evaluation has met a limit.
    pub fn has_met_limit(&self) -> bool {
        self.recovery.first.is_some()
    }

    /// Goes on with a run that has stopped, until it has a result or cannot go on. The run's own
    /// frames are those after the first `outer_frames`.
    #[cold]
    pub(super) fn recover(&mut self, mut stop: Stop, outer_frames: usize) -> Result<Word, Stop> {
        while let Stop::Limit(limit) = stop
            && let Some(point) = self.give_up_call(limit, outer_frames)
        {
            match self.execute(point) {
                Ok(word) => return Ok(word),
                Err(next) => stop = next,
            }
        }
        Err(stop)
    }

    /// Spoils the result of the run's outermost call, or else that of the instruction which has met
    /// the limit. It gives the point at which to go on, if there is one.
    fn give_up_call(&mut self, limit: Limit, outer_frames: usize) -> Option<ProgramPoint> {
        let mut allowance = self.recovery.allowance?;
        // The trials around this one would only meet the limit on readings again.
        let is_about_readings = matches!(limit, Limit::Contexts | Limit::Readings);
        let is_in_trial = outer_frames > 0;
        if allowance.divisor() > MAX_DIVISOR || (is_about_readings && is_in_trial) {
            return None;
        }

        let StopPoint { slot, address, base } = self.stopped_at;
        let innermost = ProgramPoint { address, base, record: slot };
        let outer_depth = self.frames.get(outer_frames)?.depth;
        let call =
            (outer_frames..self.frames.len()).find(|&at| self.frames[at].depth > outer_depth);
        let point = call.map_or(innermost, |call| self.frames[call].caller);
        let result = self.result_register(point.address)?;

        let first_dropped = call.unwrap_or(self.frames.len());
        if self.has_met_limit() {
            allowance.shrink(limit);
            self.unwind_and_release(first_dropped, innermost);
        } else {
            // The message needs the record in which the limit was met, so none is released.
            self.recovery.first = Some((limit, self.stopped_at));
            self.unwind(first_dropped);
        }

        self.recovery.allowance = Some(allowance);
        self.calls_left = allowance.calls();
        self.registers[point.register(result)] = Word::SPOILED;
        Some(point)
    }

    /// The register for the result of the instruction before an address, if that may be spoiled.
    fn result_register(&self, address: Address) -> Option<Register> {
        match self.program.code[(address as usize).checked_sub(1)?] {
            Instruction::Call { to, .. }
            | Instruction::Apply { to, .. }
            | Instruction::CallNonterminal { to, .. }
            | Instruction::Interpolate { to, .. }
            | Instruction::Operate { to, .. } => Some(to),
            Instruction::Decide => Some(0),
            _ => None,
        }
    }

    /// Drops the frames from `first` on, and frees the records of the nonterminals that they call.
    fn unwind_and_release(&mut self, first: usize, innermost: ProgramPoint) {
        let mut records = Vec::new();
        let mut inside = innermost;
        for frame in self.frames[first..].iter().rev() {
            if frame.kind == FrameKind::Rules {
                records.push(inside.record as usize);
            }
            inside = frame.caller;
        }

        self.unwind(first);
        for record in records {
            if record < self.graph.slots.len() {
                self.release(record);
            }
        }
    }
}
