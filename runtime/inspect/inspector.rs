//! The state of an inspection under way, and the questions that its steps ask of the machine.

use index_vec::IndexVec;

use super::inspection::{Phrase, PhraseId};
use crate::Source;
use crate::graph::{Spans, Template, target};
use crate::machine::{Machine, Stop, Verdict};
use crate::program::{Address, Slot};
use crate::values::word::Word;

/// The calls that each piece of work may still make after an endless recursion has used up the
/// others.
const MIN_CALLS: u64 = 1_000;

/// Reads the phrases out of an evaluated graph.
pub(super) struct Inspector<'m, 'a> {
    pub machine: &'m mut Machine<'a>,
    pub source: &'m Source,
    /// The spans of all reductions.
    pub spans: &'m Spans,
    pub phrases: IndexVec<PhraseId, Phrase>,
    /// The record of each phrase.
    pub records: IndexVec<PhraseId, usize>,
    /// The phrases with several readings whose losers have not been added.
    pub ambiguous: Vec<DecidedPhrase>,
    /// How many times a phrase has been asked for its errors.
    pub reports_made: usize,
}

/// A phrase with several readings, and the choice among them.
pub(super) struct DecidedPhrase {
    /// The phrase of the verdict's reading.
    pub id: PhraseId,
    /// The record that stands for all the readings.
    pub record: usize,
    pub verdict: Verdict,
}

impl<'m, 'a> Inspector<'m, 'a> {
    pub fn new(machine: &'m mut Machine<'a>, source: &'m Source, spans: &'m Spans) -> Self {
        // Phrases hold on to values.
        machine.stop_collecting();
        Self {
            machine,
            source,
            spans,
            phrases: IndexVec::new(),
            records: IndexVec::new(),
            ambiguous: Vec::new(),
            reports_made: 0,
        }
    }

    /// Has the machine do some work, and gives `None` if that meets a cycle or a limit.
    pub fn attempt(
        &mut self,
        work: impl FnOnce(&mut Machine<'a>) -> Result<Word, Stop>,
    ) -> Option<Word> {
        self.machine.calls_left = self.machine.calls_left.max(MIN_CALLS);
        work(self.machine).ok()
    }

    /// Attempts to compute a slot of a record.
    pub fn need(&mut self, record: usize, slot: Slot) -> Option<Word> {
        self.attempt(|machine| machine.need(record + slot as usize))
    }

    /// Attempts to run code for a record.
    pub fn run(&mut self, code: Address, record: usize) -> Option<Word> {
        self.attempt(|machine| machine.run(code, record))
    }

    /// The value of a slot of a record, if it has been computed already.
    pub fn known_value(&mut self, record: usize, slot: Slot) -> Option<Word> {
        let end = self.machine.resolve(record + slot as usize).ok()?;
        let word = self.machine.graph.slots[end];
        if word.is_ready() { Some(word) } else { None }
    }

    /// The record that emits a phrase, from the slot that names it. Since the program keeps every
    /// detail, that is the phrase's own record.
    pub fn record_named_by(&self, slot: usize) -> usize {
        target(self.machine.graph.slots[slot], slot)
    }

    /// The copy of a reading that the machine has made for an ambiguous record, if it has.
    pub fn existing_copy(&self, record: usize, reading: u32) -> Option<Template> {
        self.machine.trace.as_ref()?.copy_of(record, reading)
    }

    /// For those of the slots that belong to a record, their indexes among its instances.
    pub fn instances_among(&self, record: usize, slots: &[u32]) -> Vec<usize> {
        let first = record + 1;
        let end = record + self.machine.plan(record).template.len();
        slots
            .iter()
            .map(|&slot| slot as usize)
            .filter(|slot| (first..end).contains(slot))
            .map(|slot| slot - first)
            .collect()
    }
}
