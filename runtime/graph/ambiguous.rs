//! Phrases with several readings.
//!
//! Readings may hand different attributes to a phrase that they share, so they cannot share its
//! instances. Each reading is built once and put aside as a template. In the graph the phrase is one
//! small record, and the evaluator copies in the readings that it has to try.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{
    Graph, GraphBuilder, PhraseId, distance, fill, pair, reference, relative, target, unpair,
};
use crate::ids::NonterminalId;
use crate::parse::replay::{Event, Replay};
use crate::parse::{Builder, Forest, ForestId};
use crate::program::{Entry, Interface, PlanId, ambiguous};
use crate::values::word::{Word, tag};

/// The records of a phrase and then its interface: for each inherited attribute the list of holes, each
/// synthesized attribute, and the distance to the record that emits it.
#[derive(Clone, Copy)]
pub(crate) struct Template {
    pub start: u32,
    pub interface: u32,
    /// The production on top.
    pub plan: PlanId,
}

#[derive(Default)]
pub(super) struct Scratch {
    replay: Replay,
    pending: Vec<ForestId>,
    numbers: FxHashMap<ForestId, PhraseId>,
    held: Vec<Held>,
    /// The records and the stack words of the held symbols.
    records: Vec<Word>,
    words: Vec<Word>,
}

#[derive(Clone, Default)]
struct Held {
    entry: Option<Entry>,
    words: Range<usize>,
    records: Range<usize>,
    /// Where its records stood in the graph.
    address: usize,
    span: Range<u32>,
}

/// A word of the builder's stack, after its phrase has moved from one address to another.
fn moved(word: Word, from: usize, to: usize) -> Word {
    let shift = |address: usize| if address == 0 { 0 } else { address - from + to };
    match word.tag() {
        tag::REFERENCE => reference(shift(target(word, 0)), 0),
        tag::PAIR => pair(shift(unpair(word).0), shift(unpair(word).1)),
        _ => word,
    }
}

impl GraphBuilder<'_> {
    pub(super) fn store_readings(&mut self, forest: &Forest, root: ForestId, held: usize) {
        let mut scratch = std::mem::take(&mut self.scratch);
        // Templates count when they are copied.
        let computed = self.computed;
        self.hold(&mut scratch, forest, root, held);
        scratch.numbers.clear();
        scratch.pending.clear();
        let first = self.graph.phrases.push(0..0);
        scratch.pending.push(root);
        let mut next = 0;
        while let Some(&node) = scratch.pending.get(next) {
            let (nonterminal, span, readings) = forest.phrase(node);
            let start = self.graph.templates.len();
            for reading in readings {
                self.store_reading(&mut scratch, forest, reading, nonterminal, span.clone());
                if self.graph.stored.len() > self.most_stored() || self.overflow.is_some() {
                    self.overflow = Some(forest.phrase(root).1);
                    return;
                }
            }
            self.graph.templates[start..].sort_by_key(|template| template.plan);
            self.graph.phrases[first + next] = start as u32..self.graph.templates.len() as u32;
            next += 1;
        }
        self.computed = computed
            - scratch
                .records
                .iter()
                .filter(|word| word.tag() == tag::WAITING)
                .count()
                .min(computed as usize) as u64;
        self.stand_in(forest, root, first);
        self.scratch = scratch;
    }

    /// Takes the symbols that were built before the fork off the stack, and their records out of the graph.
    fn hold(&mut self, scratch: &mut Scratch, forest: &Forest, root: ForestId, count: usize) {
        let Scratch { held, records, words, pending, .. } = scratch;
        held.clear();
        held.resize(count, Held::default());
        forest.held_symbols(root, count, pending, |number, production, child| {
            held[number].entry =
                Some(self.program.plans[production.index()].reduction.right[child]);
        });
        records.clear();
        words.clear();
        for symbol in held {
            let Some(entry) = symbol.entry else { continue };
            symbol.words = words.len()..words.len() + entry.width as usize;
            words.extend(self.stack.drain(self.stack.len() - entry.width as usize..));
            if entry.is_phrase {
                symbol.address = unpair(words[words.len() - 1]).0;
                let start = records.len();
                records.extend(self.graph.slots.drain(symbol.address..));
                symbol.records = start..records.len();
            }
            symbol.span = self
                .spans
                .as_mut()
                .and_then(|spans| spans.stack.pop())
                .unwrap_or_default();
        }
    }

    fn store_reading(
        &mut self,
        scratch: &mut Scratch,
        forest: &Forest,
        reading: u32,
        nonterminal: NonterminalId,
        span: Range<u32>,
    ) {
        let start = self.graph.slots.len();
        scratch.replay.begin(reading, span);
        while let Some(event) = scratch.replay.next(forest) {
            match event {
                Event::Shift(token) => self.shift(token),
                Event::Reduce(production, span) => self.reduce(production, span.start, span.end),
                Event::Held(number) => {
                    let (held, address) = (&scratch.held[number], self.graph.slots.len());
                    self.graph
                        .slots
                        .extend_from_slice(&scratch.records[held.records.clone()]);
                    let words = scratch.words[held.words.clone()].iter();
                    self.stack
                        .extend(words.map(|&word| moved(word, held.address, address)));
                    if let Some(spans) = &mut self.spans {
                        spans.replace(0, held.span.clone());
                    }
                }
                Event::Ambiguous(node) => {
                    let number = *scratch.numbers.entry(node).or_insert_with(|| {
                        scratch.pending.push(node);
                        self.graph.phrases.push(0..0)
                    });
                    self.stand_in(forest, node, number);
                }
            }
        }
        if self.overflow.is_some() {
            return;
        }
        let sealed = self.seal(nonterminal, start);
        let Graph { slots, stored, templates, .. } = &mut self.graph;
        let plan = PlanId::from_raw(forest.readings[reading as usize].production.raw());
        let first = stored.len() as u32;
        templates.push(Template {
            start: first,
            interface: first + sealed.interface - sealed.start,
            plan,
        });
        stored.extend_from_slice(&slots[start..]);
        slots.truncate(start);
    }

    /// Turns the phrase on top of the stack, whose records begin at `start`, into a template in place.
    pub(super) fn seal(&mut self, nonterminal: NonterminalId, start: usize) -> Template {
        let slots = &mut self.graph.slots;
        let interface = slots.len() as u32;
        let (_, emitter) = unpair(self.stack.pop().unwrap_or_default());
        let attributes = self.program.interfaces[nonterminal].width() as usize - 1;
        for word in self.stack.drain(self.stack.len() - attributes..) {
            // Holes count from 1 at the start, so that the template can lie anywhere.
            slots.push(if word.tag() == tag::PAIR {
                moved(word, start, 1)
            } else {
                relative(word, slots.len())
            });
        }
        slots.push(if emitter == 0 {
            Word(0)
        } else {
            distance(emitter, slots.len())
        });
        if let Some(spans) = &mut self.spans {
            spans.stack.pop();
        }
        Template { start: start as u32, interface, plan: PlanId::default() }
    }

    /// Pushes the record that stands for an ambiguous phrase.
    fn stand_in(&mut self, forest: &Forest, node: ForestId, number: PhraseId) {
        let (nonterminal, span, _) = forest.phrase(node);
        let interface = &self.program.interfaces[nonterminal];
        let id = interface.ambiguous.unwrap_or_default();
        let record = self.record(id, &self.program.plans[id], span.clone());
        self.graph.slots[record + ambiguous::READINGS as usize] =
            Word::small_integer(number.raw().into());
        let inherited = record + ambiguous::ATTRIBUTES as usize;
        let synthesized = inherited + interface.inherited as usize;
        self.stack
            .extend((inherited..synthesized).map(|hole| pair(hole, hole)));
        self.stack.extend(
            (0..interface.synthesized as usize).map(|index| reference(synthesized + index, 0)),
        );
        self.stack.push(pair(record, record));
        if let Some(spans) = &mut self.spans {
            spans.replace(0, span);
        }
    }
}

impl Graph {
    /// Copies a reading into the graph, for the ambiguous phrase whose record is given.
    pub fn instantiate(
        &mut self,
        template: Template,
        interface: &Interface,
        record: usize,
    ) -> Template {
        let start = self.slots.len() as u32;
        let words = &self.stored
            [template.start as usize..(template.interface + interface.width()) as usize];
        self.slots.extend_from_slice(words);
        let copy = Template {
            start,
            interface: start + template.interface - template.start,
            ..template
        };
        for index in 0..interface.inherited as usize {
            self.inherit(
                copy,
                index,
                reference(record + ambiguous::ATTRIBUTES as usize + index, 0),
            );
        }
        copy
    }

    /// Gives an inherited attribute to a template that lies in the graph.
    pub fn inherit(&mut self, template: Template, index: usize, word: Word) {
        let slot = template.interface as usize + index;
        let holes = std::mem::replace(&mut self.slots[slot], relative(word, slot));
        fill(
            &mut self.slots,
            moved(holes, 1, template.start as usize),
            word,
        );
    }
}
