//! From the records of an evaluated graph to a tree of phrases, still without their attributes.

use super::inspection::{Ambiguity, Child, Phrase, PhraseId};
use super::inspector::{DecidedPhrase, Inspector};
use crate::graph::Template;
use crate::ids::ProductionId;
use crate::machine::{Outcome, Verdict};
use crate::program::{Place, ambiguous};

impl Inspector<'_, '_> {
    /// Adds the phrase of a record, and all the phrases inside it.
    pub fn add_tree(&mut self, record: usize) -> PhraseId {
        // The phrases from `next` on are the queue of a breadth-first walk.
        let root = self.add_phrase(record);
        let mut next = root;
        while let Some(&record) = self.records.get(next) {
            self.phrases[next].children = self.add_children(record);
            next += 1;
        }
        root
    }

    /// The children of a record. Those that are phrases are added, without their own children.
    fn add_children(&mut self, record: usize) -> Vec<Child> {
        let reduction = &self.machine.plan(record).reduction;
        let spans = self.spans.children(self.machine.graph.serial(record));

        let mut children = Vec::new();
        let mut end = 0;
        for (symbol, span) in reduction.right.iter().zip(spans) {
            // The last word of a symbol on the stack is a phrase's place or a token's attribute.
            end += symbol.width;
            let slot = match symbol.width {
                0 => None,
                _ => reduction.slot_that_takes(end - 1),
            };
            children.push(match slot {
                Some(slot) if symbol.is_phrase => {
                    let child = self.record_named_by(record + slot as usize);
                    Child::Phrase(self.add_phrase(child))
                }
                _ => Child::Token {
                    span: span.clone(),
                    value: slot.and_then(|slot| self.known_value(record, slot)),
                },
            });
        }
        children
    }

    /// Adds the phrase of a record. For an ambiguous one that is the reading of its verdict.
    fn add_phrase(&mut self, mut record: usize) -> PhraseId {
        let mut phrase = Phrase::default();
        if self.machine.plan(record).is_ambiguous {
            let verdict = self.own_verdict(record);
            let ambiguity = Ambiguity { outcome: verdict.outcome, losers: Vec::new() };
            phrase.ambiguity = Some(Box::new(ambiguity));

            let id = self.phrases.next_idx();
            self.ambiguous.push(DecidedPhrase { id, record, verdict });
            record = verdict.copy.top_record(self.machine.program);
        }

        let graph = &self.machine.graph;
        phrase.production = ProductionId::from_raw(graph.plan(record).raw());
        phrase.span = self.spans.get(graph.serial(record), Place::Phrase);
        self.records.push(record);
        self.phrases.push(phrase)
    }

    /// The verdict on an ambiguous record, with a copy of the reading that belongs to this record.
    /// Its owner is still the record for which the readings were tried.
    fn own_verdict(&mut self, record: usize) -> Verdict {
        let word = self.need(record, ambiguous::VERDICT);
        let Some(mut verdict) = word.and_then(|word| self.machine.verdicts.get(word)) else {
            let first = self.machine.graph.readings_of(record).start;
            return Verdict::new(
                Outcome::Unknown,
                first,
                self.own_copy(record, first),
                record,
            );
        };

        verdict.copy = self.own_copy(record, verdict.reading);
        if verdict.owner as usize != record {
            self.compute_known_attributes(record, verdict.copy);
        }
        verdict
    }

    /// Has a copy compute those synthesized attributes that its ambiguous record has already. The
    /// record took them from the copy for an equal phrase elsewhere.
    fn compute_known_attributes(&mut self, record: usize, copy: Template) {
        let interface = self.machine.interface(record);
        for index in interface.inherited..interface.inherited + interface.input_synthesized {
            let is_known = self
                .known_value(record, ambiguous::ATTRIBUTES + index)
                .is_some();
            if is_known {
                self.need(copy.interface as usize, index);
            }
        }
    }

    /// A copy of a reading that inherits from this record. It is made now if there is none.
    pub fn own_copy(&mut self, record: usize, reading: u32) -> Template {
        if let Some(copy) = self.existing_copy(record, reading) {
            return copy;
        }
        let interface = self.machine.interface(record);
        self.machine.graph.instantiate(reading, interface, record)
    }
}
