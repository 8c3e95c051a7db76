//! What an evaluation did, for `neats explain`. Only code with [`Event`]s in it leaves a trace.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Machine, Position};
use crate::graph::Template;
use crate::program::{Address, Event, Output};

/// Through how many frames of called rules a read is traced back to the attribute that it is for.
const CALLED_FRAMES: usize = 100;

/// The bytes of an output symbol, and the slots that were read for it.
type Symbol = (Range<usize>, Vec<u32>);

#[derive(Default)]
pub(crate) struct Trace {
    /// The slots that were read to compute each slot, in order.
    pub reads: FxHashMap<u32, Vec<u32>>,
    known: FxHashSet<(u32, u32)>,
    /// The slots that constraints and output rules have read lately.
    pub loose_reads: Vec<u32>,
    /// For each record that the walk of the output came to, its symbols, by the code that emitted them.
    pub emissions: FxHashMap<u32, BTreeMap<Address, Symbol>>,
    emitted: usize,
    /// The copy that was made for an ambiguous record and one of its readings.
    pub trials: FxHashMap<(u32, u32), Template>,
}

impl Machine<'_> {
    #[cold]
    #[inline(never)]
    pub(super) fn trace(&mut self, event: Event, at: Position) {
        let Some(trace) = &mut self.trace else { return };
        match event {
            Event::Reads(slot) => {
                // The record of a call is gone when the call returns.
                let lasts = |&slot: &u32| {
                    let plan = self
                        .graph
                        .record_of(slot as usize)
                        .map(|record| self.graph.plan(record));
                    plan.is_none_or(|plan| self.program.plans[plan].reduction.output == Output::Own)
                };
                let read = at.record + slot;
                match self
                    .frames
                    .iter()
                    .rev()
                    .take(CALLED_FRAMES)
                    .map(|frame| frame.slot)
                    .find(lasts)
                {
                    Some(0) => trace.loose_reads.push(read),
                    Some(reader) if trace.known.insert((reader, read)) => {
                        trace.reads.entry(reader).or_default().push(read)
                    }
                    _ => {}
                }
            }
            Event::Walks => _ = trace.emissions.entry(at.record).or_default(),
            Event::Emitted => {
                let end = self.emitted.text.len();
                let emission = (
                    std::mem::replace(&mut trace.emitted, end)..end,
                    std::mem::take(&mut trace.loose_reads),
                );
                trace
                    .emissions
                    .entry(at.record)
                    .or_default()
                    .insert(at.address, emission);
            }
        }
    }
}
