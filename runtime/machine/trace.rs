//! What an evaluation did, for `neats explain`. Only code with [`Event`]s in it leaves a trace.

use std::collections::BTreeMap;
use std::mem;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Machine;
use super::frames::{NO_SLOT, ProgramPoint};
use crate::graph::Template;
use crate::program::{Address, Event, Output};

/// Through how many frames of called rules a read is traced back to the attribute that it is for.
const MAX_CALLED_FRAMES: usize = 100;

/// The reads, the output and the copies of readings of one evaluation.
#[derive(Default)]
pub(crate) struct Trace {
    /// The slots that were read to compute each slot, in order and each once.
    reads: FxHashMap<u32, Vec<u32>>,
    /// Every slot and read in `reads`, as a set.
    known_reads: FxHashSet<(u32, u32)>,
    /// The latest reads that were for no slot, which are those of constraints and output rules.
    loose_reads: Vec<u32>,
    /// For each record that the walk of the output came to, its symbols by the address of the code
    /// that emitted them. So a walk that starts again does not list them twice.
    symbols: FxHashMap<u32, BTreeMap<Address, TracedSymbol>>,
    /// The length of the output after the latest symbol.
    output_length: usize,
    /// The copy that was made for an ambiguous record and one of its readings.
    copies: FxHashMap<(u32, u32), Template>,
}

/// A terminal, a text or a fragment that an output rule has emitted.
pub(crate) struct TracedSymbol {
    /// Where it lies in the output.
    pub bytes: Range<usize>,
    /// The slots that were read for it.
    pub reads: Vec<u32>,
}

impl Trace {
    /// The slots that were read to compute a slot, in order.
    pub fn reads_of(&self, slot: usize) -> &[u32] {
        self.reads.get(&(slot as u32)).map_or(&[], Vec::as_slice)
    }

    /// The symbols of a record's output rule in order, or `None` if the walk never came to it.
    pub fn symbols_of(&self, record: usize) -> Option<impl Iterator<Item = &TracedSymbol>> {
        self.symbols.get(&(record as u32)).map(BTreeMap::values)
    }

    /// The latest copy of a reading that was made for an ambiguous record.
    pub fn copy_of(&self, record: usize, reading: u32) -> Option<Template> {
        self.copies.get(&(record as u32, reading)).copied()
    }

    /// The slots that constraints and output rules have read since the last call of this.
    pub fn take_loose_reads(&mut self) -> Vec<u32> {
        mem::take(&mut self.loose_reads)
    }

    pub(super) fn note_copy(&mut self, record: usize, reading: u32, copy: Template) {
        self.copies.insert((record as u32, reading), copy);
    }

    fn note_read(&mut self, reader: u32, read: u32) {
        if reader == NO_SLOT {
            self.loose_reads.push(read);
        } else if self.known_reads.insert((reader, read)) {
            self.reads.entry(reader).or_default().push(read);
        }
    }

    /// Notes the symbol that has brought the output to this length.
    fn note_symbol(&mut self, at: ProgramPoint, output_length: usize) {
        let symbol = TracedSymbol {
            bytes: self.output_length..output_length,
            reads: self.take_loose_reads(),
        };
        self.output_length = output_length;
        self.symbols
            .entry(at.record)
            .or_default()
            .insert(at.address, symbol);
    }
}

impl Machine<'_> {
    /// Adds an event to the trace. It is never inlined, so that it costs other programs nothing.
    #[cold]
    #[inline(never)]
    pub(super) fn trace(&mut self, event: Event, at: ProgramPoint) {
        let Some(mut trace) = self.trace.take() else {
            return;
        };
        match event {
            Event::Reads(slot) => {
                if let Some(reader) = self.reader() {
                    trace.note_read(reader, at.record + slot);
                }
            }
            Event::Walks => {
                trace.symbols.entry(at.record).or_default();
            }
            Event::Emitted => trace.note_symbol(at, self.emitted.text.len()),
        }
        self.trace = Some(trace);
    }

    /// The slot that a read is for, which is [`NO_SLOT`] for a constraint or an output rule. The
    /// slots of calls are passed over, because the record of a call is gone when the call returns.
    fn reader(&self) -> Option<u32> {
        let frames = self.frames.iter().rev().take(MAX_CALLED_FRAMES);
        frames
            .map(|frame| frame.slot)
            .find(|&slot| !self.belongs_to_call(slot))
    }

    /// Whether a slot lies in a record that no reduction has made. In a traced program, every
    /// reduction has output of its own.
    fn belongs_to_call(&self, slot: u32) -> bool {
        let record = self.graph.record_of(slot as usize);
        record.is_some_and(|record| self.plan(record).reduction.output != Output::Own)
    }
}
