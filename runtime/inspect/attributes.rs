//! Giving each phrase the values of its attributes, and what the trace says about it.

use rustc_hash::FxHashMap;

use super::inspection::{Emission, Instance, PhraseId};
use super::inspector::Inspector;
use crate::machine::Trace;
use crate::program::{LinkStep, Operand, Slot};
use crate::values::word::Word;

impl Inspector<'_, '_> {
    /// Fills in the instances, the synthesized attributes and the emissions of every phrase. This
    /// computes nothing, and takes the trace from the machine.
    pub fn read_attributes(&mut self) {
        let trace = self.machine.trace.take().unwrap_or_default();
        let phrase_of_record = self
            .records
            .iter_enumerated()
            .map(|(id, &record)| (record, id))
            .collect();

        for id in self.phrases.indices() {
            let record = self.records[id];
            self.phrases[id].instances = self.instances(record, &trace, &phrase_of_record);
            self.phrases[id].synthesized = self.synthesized(record);
            self.read_line_and_unique(id);
            self.phrases[id].emissions = self.emissions(record, &trace);
        }
    }

    fn instances(
        &mut self,
        record: usize,
        trace: &Trace,
        phrase_of_record: &FxHashMap<usize, PhraseId>,
    ) -> Vec<Instance> {
        let mut instances = Vec::new();
        for slot in 1..self.machine.plan(record).template.len() {
            let reads = trace
                .reads_of(record + slot)
                .iter()
                .filter_map(|&read| self.instance_in(read as usize, phrase_of_record))
                .collect();
            let value = self.known_value(record, slot as Slot);
            instances.push(Instance { value, reads });
        }
        instances
    }

    /// The phrase that a slot belongs to, if any, and the slot's index among its instances.
    fn instance_in(
        &self,
        slot: usize,
        phrase_of_record: &FxHashMap<usize, PhraseId>,
    ) -> Option<(PhraseId, usize)> {
        let record = self.machine.graph.record_of(slot)?;
        let phrase = *phrase_of_record.get(&record)?;
        Some((phrase, slot - record - 1))
    }

    /// The synthesized attributes, from wherever the record's reduction took them.
    fn synthesized(&mut self, record: usize) -> Vec<Option<Word>> {
        let reduction = &self.machine.plan(record).reduction;
        let inherited_count = self.machine.interface(record).inherited as usize;

        let mut values = Vec::new();
        for &operand in &reduction.left[inherited_count..] {
            values.push(match operand {
                Operand::Constant(word) => Some(word),
                Operand::Slot(slot) | Operand::Hole(slot) => self.known_value(record, slot),
                Operand::Stack(offset) => {
                    let slot = reduction.slot_that_takes(offset);
                    slot.and_then(|slot| self.known_value(record, slot))
                }
            });
        }
        values
    }

    fn read_line_and_unique(&mut self, id: PhraseId) {
        let record = self.records[id];
        for &step in &self.machine.plan(record).reduction.steps {
            if let LinkStep::Line { slot } = step {
                self.phrases[id].line = self.known_value(record, slot).map(Word::signed);
            } else if let LinkStep::Unique { slot } = step {
                self.phrases[id].unique = self.known_value(record, slot).map(Word::signed);
            }
        }
    }

    fn emissions(&self, record: usize, trace: &Trace) -> Option<Vec<Emission>> {
        let emissions = trace.symbols_of(record)?.map(|symbol| Emission {
            bytes: symbol.bytes.clone(),
            reads: self.instances_among(record, &symbol.reads),
        });
        Some(emissions.collect())
    }
}
