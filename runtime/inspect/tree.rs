//! From the records of an evaluated graph to phrases.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::judge::Extent;
use super::{Ambiguity, Child, Defeat, Emission, Instance, Loser, Outcome, Phrase, PhraseId};
use crate::Source;
use crate::graph::{Spans, Template, target};
use crate::ids::ProductionId;
use crate::machine::{Machine, Trace, Verdict};
use crate::program::{Operand, Plan, Slot, Step, ambiguous};
use crate::values::word::Word;

/// How many phrases the readings that lost may have together. Some inputs have millions.
const LOSING_PHRASES: usize = 20_000;
/// The calls that looking at the graph may make, beyond those that the translation made.
const SPARE_CALLS: u64 = 1_000_000;

pub(super) struct Inspector<'m, 'a> {
    pub machine: &'m mut Machine<'a>,
    pub source: &'m Source,
    pub spans: &'m Spans,
    pub phrases: IndexVec<PhraseId, Phrase>,
    pub records: IndexVec<PhraseId, usize>,
    /// Each phrase with several readings, its record as such, and the verdict.
    ambiguous: Vec<(PhraseId, usize, Verdict)>,
    /// How many phrases have been asked for their complaints.
    pub asked: usize,
}

impl<'m, 'a> Inspector<'m, 'a> {
    pub fn new(
        machine: &'m mut Machine<'a>,
        source: &'m Source,
        spans: &'m Spans,
        calls: u64,
    ) -> Self {
        machine.may_collect = false;
        machine.calls_left = calls.saturating_add(SPARE_CALLS);
        let (phrases, records, ambiguous, asked) = Default::default();
        Self { machine, source, spans, phrases, records, ambiguous, asked }
    }

    pub fn phrases(mut self, root: Template) -> IndexVec<PhraseId, Phrase> {
        let start = &self.machine.program.interfaces[self.machine.program.start];
        let root = self.tree(self.child((root.interface + start.width() - 1) as usize));
        self.judge(root, Extent::All);
        let room = self.phrases.len() + LOSING_PHRASES;
        for (id, record, verdict) in std::mem::take(&mut self.ambiguous) {
            let readings = self.machine.graph.phrases[self.machine.phrase_of(record)].clone();
            let others = readings.filter(|&reading| reading != verdict.reading);
            let losers = others
                .map(|reading| self.loser(record, verdict, reading, room))
                .collect();
            self.phrases[id].ambiguity =
                Some(Box::new(Ambiguity { outcome: verdict.outcome, losers }));
        }
        // Judging may have computed more, so the values are read last.
        let trace = self.machine.trace.take().unwrap_or_default();
        let ids = self
            .records
            .iter_enumerated()
            .map(|(id, &record)| (record, id))
            .collect();
        self.phrases
            .indices()
            .for_each(|id| self.fill(id, &trace, &ids));
        self.phrases
    }

    pub fn plan(&self, record: usize) -> &'a Plan {
        &self.machine.program.plans[self.machine.graph.plan(record)]
    }

    /// The record that a slot names as a child's.
    fn child(&self, slot: usize) -> usize {
        target(self.machine.graph.slots[slot], slot)
    }

    /// The record on top of a reading.
    fn top(&self, copy: Template) -> usize {
        copy.interface as usize - self.machine.program.plans[copy.plan].template.len()
    }

    /// Adds the phrase of a record, and all inside it.
    fn tree(&mut self, record: usize) -> PhraseId {
        let root = self.add(record);
        let mut id = root;
        while let Some(&record) = self.records.get(id) {
            let reduction = &self.plan(record).reduction;
            let spans = &self.spans.found[&self.machine.graph.serial(record)];
            let mut end = 0;
            for (entry, span) in reduction.right.iter().zip(spans.iter().skip(1)) {
                end += entry.width;
                let slot =
                    taken(self.plan(record), end.wrapping_sub(1)).filter(|_| entry.width > 0);
                let child = match slot {
                    Some(slot) if entry.is_phrase => {
                        Child::Phrase(self.add(self.child(record + slot as usize)))
                    }
                    _ => Child::Token {
                        span: span.clone(),
                        value: slot.and_then(|slot| self.value(record, slot)),
                    },
                };
                self.phrases[id].children.push(child);
            }
            id += 1;
        }
        root
    }

    fn add(&mut self, mut record: usize) -> PhraseId {
        let mut phrase = Phrase::default();
        if self.plan(record).is_ambiguous {
            let verdict = self.verdict(record);
            phrase.ambiguity = Some(Box::new(Ambiguity {
                outcome: verdict.outcome,
                losers: Vec::new(),
            }));
            self.ambiguous
                .push((self.phrases.next_idx(), record, verdict));
            record = self.top(verdict.copy);
        }
        phrase.production = ProductionId::from_raw(self.machine.graph.plan(record).raw());
        phrase.span = self.spans.found[&self.machine.graph.serial(record)][0].clone();
        self.records.push(record);
        self.phrases.push(phrase)
    }

    /// The verdict on an ambiguous record, with a copy of the reading that belongs to this record.
    fn verdict(&mut self, record: usize) -> Verdict {
        let word = self
            .need(record + ambiguous::VERDICT as usize)
            .unwrap_or(Word::SPOILED);
        let verdict = self.machine.verdicts.get(word);
        let first = self.machine.graph.phrases[self.machine.phrase_of(record)].start;
        let reading = verdict.map_or(first, |verdict| verdict.reading);
        let copy = self.copy(record, reading);
        let unknown = Verdict {
            outcome: Outcome::Unknown,
            reading,
            copy,
            owner: record as u32,
            earlier: None,
        };
        let verdict = verdict.unwrap_or(unknown);
        if verdict.owner as usize != record {
            // The attributes came from an equal phrase elsewhere, so this copy has yet to compute them.
            let interface = &self.machine.program.interfaces[self.plan(record).nonterminal];
            for index in interface.inherited..interface.inherited + interface.input_synthesized {
                if self.value(record, ambiguous::ATTRIBUTES + index).is_some() {
                    self.need((copy.interface + index) as usize);
                }
            }
        }
        Verdict { copy, ..verdict }
    }

    fn trial(&self, record: usize, reading: u32) -> Option<Template> {
        self.machine
            .trace
            .as_ref()?
            .trials
            .get(&(record as u32, reading))
            .copied()
    }

    fn copy(&mut self, record: usize, reading: u32) -> Template {
        self.trial(record, reading).unwrap_or_else(|| {
            let interface = &self.machine.program.interfaces[self.plan(record).nonterminal];
            let graph = &mut self.machine.graph;
            graph.instantiate(graph.templates[reading as usize], interface, record)
        })
    }

    fn loser(&mut self, record: usize, verdict: Verdict, reading: u32, room: usize) -> Loser {
        let plan = self.machine.graph.templates[reading as usize].plan;
        let fits = self.machine.program.plans[plan]
            .fits
            .and_then(|fits| self.run(fits, record));
        let defeat = match self.trial(verdict.owner as usize, reading) {
            _ if fits == Some(Word::FALSE) => Defeat::Misfit,
            None if verdict.outcome == Outcome::Unknown => Defeat::Unknown,
            None => Defeat::Untried,
            Some(copy) => match self.attempt(|machine| machine.holds(copy)) {
                Some(Word::FALSE) => Defeat::Fails,
                Some(Word::TRUE)
                    if verdict.outcome == Outcome::Ambiguous && plan == verdict.copy.plan =>
                {
                    Defeat::Tie
                }
                Some(Word::TRUE) => Defeat::Later,
                _ => Defeat::Unknown,
            },
        };
        let phrase = (self.phrases.len() < room).then(|| {
            let copy = self.copy(record, reading);
            let root = self.tree(self.top(copy));
            match defeat {
                Defeat::Untried => {}
                Defeat::Misfit => self.judge(root, Extent::LeftSide),
                _ => self.judge(root, Extent::UntilFailure),
            }
            root
        });
        Loser {
            production: ProductionId::from_raw(plan.raw()),
            defeat,
            phrase,
        }
    }

    /// The value of a slot, if it has one already.
    fn value(&mut self, record: usize, slot: Slot) -> Option<Word> {
        let end = self.machine.resolve(record + slot as usize).ok()?;
        Some(self.machine.graph.slots[end]).filter(|word| word.is_ready())
    }

    /// Gives a phrase its values, and what the trace says of it. `ids` has the phrase of each record.
    fn fill(&mut self, id: PhraseId, trace: &Trace, ids: &FxHashMap<usize, PhraseId>) {
        let record = self.records[id];
        let plan = self.plan(record);
        for slot in 1..plan.template.len() as Slot {
            let reads = trace
                .reads
                .get(&(record as u32 + slot))
                .into_iter()
                .flatten()
                .filter_map(|&read| {
                    let record = self.machine.graph.record_of(read as usize)?;
                    Some((*ids.get(&record)?, read as usize - record - 1))
                });
            let instance = Instance { reads: reads.collect(), value: self.value(record, slot) };
            self.phrases[id].instances.push(instance);
        }
        let inherited = self.machine.program.interfaces[plan.nonterminal].inherited as usize;
        for operand in &plan.reduction.left[inherited..] {
            let value = match *operand {
                Operand::Constant(word) => Some(word),
                Operand::Slot(slot) | Operand::Hole(slot) => self.value(record, slot),
                Operand::Stack(offset) => {
                    taken(plan, offset).and_then(|slot| self.value(record, slot))
                }
            };
            self.phrases[id].synthesized.push(value);
        }
        for step in &plan.reduction.steps {
            match *step {
                Step::Unique { slot } => {
                    self.phrases[id].unique = self.value(record, slot).map(Word::signed)
                }
                Step::Line { slot } => {
                    self.phrases[id].line = self.value(record, slot).map(Word::signed)
                }
                _ => {}
            }
        }
        self.phrases[id].emissions = trace.emissions.get(&(record as u32)).map(|all| {
            let emissions = all.values();
            emissions
                .map(|(bytes, reads)| Emission {
                    bytes: bytes.clone(),
                    reads: self.own(record, reads),
                })
                .collect()
        });
    }

    /// Of these slots, the instances of one record.
    pub fn own(&self, record: usize, slots: &[u32]) -> Vec<usize> {
        let count = self.plan(record).template.len() - 1;
        slots
            .iter()
            .filter_map(|&slot| (slot as usize).checked_sub(record + 1))
            .filter(|&index| index < count)
            .collect()
    }
}

/// The slot into which a reduction takes a word of the builder's stack.
fn taken(plan: &Plan, offset: u32) -> Option<Slot> {
    plan.reduction.steps.iter().find_map(|step| match *step {
        Step::Take { slot, from } | Step::TakeOutput { slot, from } if from == offset => Some(slot),
        _ => None,
    })
}
