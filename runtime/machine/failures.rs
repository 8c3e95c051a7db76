//! What happens when an operation is undefined: the fault is noted for the slot that is being
//! computed, and the code goes on with the spoiled value.

use std::mem;

use super::frames::{Frame, FrameKind, NO_SLOT, ProgramPoint};
use super::{Machine, Stop};
use crate::limits::Limit;
use crate::program::{LambdaId, Register};
use crate::values::fault::{Fault, FaultKind};
use crate::values::heap::cost;
use crate::values::word::Word;

/// The most failures that are kept for one slot, or as errors in all. More would never be shown.
const MAX_FAILURES: usize = 10_000;

/// A fault, and where it happened.
#[derive(Clone, Copy)]
pub(crate) struct Failure {
    pub fault: Fault,
    /// The record whose code was running. Inside a `fn` that is the record that made the closure.
    pub record: u32,
    /// The serial number of that record's reduction. It is kept because the record may be released.
    pub serial: u32,
    /// The innermost `fn` that was running, if any.
    pub lambda: Option<LambdaId>,
    /// Whether it happened in the body of a declared function or of a `fn`.
    pub is_in_function: bool,
}

impl Machine<'_> {
    /// Notes the fault of an operation whose result was to go to `to`, and says where to go on.
    ///
    /// In a rule the operation gives the spoiled value, so that the rest of the expression can have
    /// faults of its own. In a function, the outermost call gives the spoiled value at once.
    #[cold]
    pub(super) fn raise(
        &mut self,
        fault: Fault,
        to: Register,
        mut at: ProgramPoint,
    ) -> Result<ProgramPoint, Stop> {
        if fault.kind == FaultKind::TooLarge {
            return Err(Stop::Limit(Limit::Value));
        }

        let mut failure = self.failure(fault, at);
        let mut result = at.register(to);
        while let Some(frame) = self.frames.pop_if(|frame| frame.kind.is_function()) {
            if let FrameKind::Closure(lambda) = frame.kind {
                failure.lambda.get_or_insert(lambda);
            }
            result = at.register(0);
            at = frame.caller;
        }
        self.registers[result] = Word::SPOILED;
        self.note(failure);
        Ok(at)
    }

    /// Notes a fault for each key that both sides of a `union` had. Unlike other faults, these
    /// leave the operation its result.
    #[cold]
    pub(super) fn note_shared_keys(&mut self, at: ProgramPoint) {
        for fault in mem::take(&mut self.heap.shared_keys) {
            let mut failure = self.failure(fault, at);
            if let Some(&Frame { kind: FrameKind::Closure(lambda), .. }) = self.frames.last() {
                failure.lambda = Some(lambda);
            }
            self.note(failure);
        }
    }

    fn failure(&self, fault: Fault, at: ProgramPoint) -> Failure {
        let running = self.frames.last();
        Failure {
            fault,
            record: at.record,
            serial: self.graph.serial(at.record as usize),
            lambda: None,
            is_in_function: running.is_some_and(|frame| frame.kind.is_function()),
        }
    }

    /// Keeps a failure as an error by itself, or as one of the slot that is being computed.
    fn note(&mut self, failure: Failure) {
        self.heap.charge(cost::FAULT);
        let is_always_an_error =
            matches!(failure.fault.kind, FaultKind::Overflow | FaultKind::Host);
        let slot = self.frames.last().map_or(NO_SLOT, |frame| frame.slot);

        let failures = if is_always_an_error {
            &mut self.errors
        } else if slot != NO_SLOT {
            // Most slots that fail do so only once.
            self.failed
                .entry(slot)
                .or_insert_with(|| Vec::with_capacity(1))
        } else {
            // Only a message or a preset attribute is computed outside any slot and can be
            // undefined.
            self.has_fault_outside_slots = true;
            return;
        };
        if failures.len() < MAX_FAILURES {
            failures.push(failure);
        }
    }
}
