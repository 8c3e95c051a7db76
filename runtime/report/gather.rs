//! Making findings of all that the machine has noted: failing records, faults that are errors by
//! themselves, cycles, and a limit.

use std::mem;

use super::Reporter;
use super::finding::{Cause, CycleAttribute, Finding, GrammarSide, NO_RECORD};
use crate::limits::Limit;
use crate::machine::{Stop, StopPoint};

/// The calls that the texts of messages may make, even if the evaluation has used up its own.
const CALLS_FOR_MESSAGES: u64 = 1_000_000;

/// The first limit that has been reached, and where.
#[derive(Clone, Copy)]
struct ReachedLimit {
    limit: Limit,
    at: StopPoint,
}

impl<'a> Reporter<'_, 'a> {
    /// Fills `self.findings`. `failing` has the records whose input rules do not hold.
    pub(super) fn gather(&mut self, failing: &[u32], stop: Option<Stop>) {
        let mut reached = stop.and_then(|stop| self.reached_limit(stop));
        let rejected = mem::take(&mut self.machine.rejected);

        for (records, side) in [
            (failing, GrammarSide::Input),
            (&rejected, GrammarSide::Output),
        ] {
            for &record in records {
                self.may_be_endless = reached.is_some();
                if let Err(stop) = self.examine(record, side) {
                    reached = reached.or(self.reached_limit(stop));
                }
            }
        }

        // Examining the records may have added to these.
        for &failure in &self.machine.errors {
            let finding = Finding::in_reduction(failure.serial, Cause::Fault(failure));
            self.findings.push(finding);
        }
        for cycle in mem::take(&mut self.machine.cycles) {
            self.findings.push(self.cycle_finding(&cycle));
        }
        if let Some(reached) = reached {
            self.findings.push(self.limit_finding(reached));
        }

        self.machine.calls_left = self.machine.calls_left.max(CALLS_FOR_MESSAGES);
    }

    /// The limit at which the machine has just stopped, unless it was a cycle that stopped it.
    fn reached_limit(&self, stop: Stop) -> Option<ReachedLimit> {
        match stop {
            Stop::Limit(limit) => Some(ReachedLimit { limit, at: self.machine.stopped_at }),
            Stop::Cycle(_) => None,
        }
    }

    fn limit_finding(&self, ReachedLimit { limit, at }: ReachedLimit) -> Finding<'a> {
        let graph = &self.machine.graph;
        let record = graph.record_of(at.slot as usize);
        let record = record.map_or(NO_RECORD, |record| record as u32);
        let function = self.machine.program.function_before(at.address);
        Finding::in_record(graph, record, Cause::Limit { limit, function })
    }

    /// A cycle is reported at the last of its reductions, which is the one that closed it.
    fn cycle_finding(&self, slots: &[u32]) -> Finding<'a> {
        let attributes: Vec<_> = slots
            .iter()
            .filter_map(|&slot| self.cycle_attribute(slot as usize))
            .collect();
        let last = attributes.iter().map(|attribute| attribute.serial).max();
        Finding::in_reduction(last.unwrap_or(0), Cause::Cycle(attributes))
    }

    /// The attribute in a slot. The slots in the interface of a reading are none.
    fn cycle_attribute(&self, slot: usize) -> Option<CycleAttribute<'a>> {
        let record = self.machine.graph.record_of(slot)?;
        let name = self.machine.plan(record).slot_names.get(slot - record)?;
        Some(CycleAttribute { serial: self.machine.graph.serial(record), name })
    }
}
