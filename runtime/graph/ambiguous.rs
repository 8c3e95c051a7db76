//! Phrases with several readings.
//!
//! Readings may hand different attributes to a phrase that they share, so they cannot share its
//! instances. Each reading is built once and put aside as a template. In the graph the phrase is
//! one small record, a *stand-in*, and the machine copies in the readings that it has to try.
//!
//! ```text
//! the parser's forest   (a + b) + c   or   a + (b + c)
//!
//! Graph::slots          … │ stand-in │ …
//! Graph::stored         │ a │ b │ + │ c │ + │ interface │ a │ b │ c │ + │ + │ interface │
//! ```
//!
//! An ambiguous phrase inside a reading is a stand-in there too, so it is built only once.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::links::{moved, pair, single_hole, stack_reference, unpair};
use super::reduce::Reducer;
use super::template::Template;
use super::{AmbiguousPhraseId, count_waiting};
use crate::ids::NonterminalId;
use crate::limits::{self, Limit};
use crate::parse::replay::{Event, Replay};
use crate::parse::{Forest, ForestId};
use crate::program::{PlanId, StackEntry, ambiguous};
use crate::tuning::growth;
use crate::values::word::Word;

/// How many words each byte of the input adds to the limit on the stored readings.
const STORED_WORDS_PER_BYTE: usize = 8;

/// Builds the readings of ambiguous phrases. It lasts from one forest to the next only so that its
/// buffers are reused.
#[derive(Default)]
pub(super) struct ReadingBuilder {
    replay: Replay,
    /// The ambiguous phrases that have been met in the forest, in the order of their ids.
    queue: Vec<ForestId>,
    /// The ids of the phrases in the queue, apart from the root.
    ids: FxHashMap<ForestId, AmbiguousPhraseId>,
    held: HeldSymbols,
}

/// The symbols that were built before the parser forked. They are part of every reading, so they
/// are taken out of the graph and the stack, and a copy is put back for each reading.
#[derive(Default)]
struct HeldSymbols {
    /// The symbols, from the top of the stack down.
    symbols: Vec<HeldSymbol>,
    /// The words that they had on the stack.
    stack_words: Vec<Word>,
    /// The words that they had in the graph.
    records: Vec<Word>,
    /// A buffer for the walk that finds them in the forest.
    pending: Vec<ForestId>,
}

#[derive(Clone, Default)]
struct HeldSymbol {
    /// What the symbol is on the stack, once it has been found in the forest.
    entry: Option<StackEntry>,
    /// Its part of [`HeldSymbols::stack_words`].
    stack_words: Range<usize>,
    /// Its part of [`HeldSymbols::records`].
    records: Range<usize>,
    /// Where its records stood in the graph.
    address: usize,
    /// Where it lies in the input, if spans are being found.
    span: Range<u32>,
}

impl ReadingBuilder {
    /// Stores the readings of `root` and of the ambiguous phrases inside it, and replaces the top
    /// `held_count` symbols of the stack by a stand-in for `root`.
    pub fn build(
        &mut self,
        reducer: &mut Reducer<'_>,
        forest: &Forest,
        root: ForestId,
        held_count: usize,
    ) {
        let nodes_made_before = reducer.nodes_made;
        self.held.take(reducer, forest, root, held_count);
        self.ids.clear();
        self.queue.clear();
        let root_id = reducer.graph.ambiguous_phrases.push(0..0);
        self.queue.push(root);

        // Storing a phrase adds the ambiguous phrases inside it to the queue.
        let mut index = 0;
        while let Some(&node) = self.queue.get(index) {
            let Some(readings) = self.store_phrase(reducer, forest, node) else {
                let (_, span, _) = forest.phrase(root);
                reducer.overflow.get_or_insert((Limit::Readings, span));
                return;
            };
            reducer.graph.ambiguous_phrases[root_id + index] = readings;
            index += 1;
        }

        // The nodes of a reading, the held ones included, are counted when the reading is copied.
        reducer.nodes_made = nodes_made_before.saturating_sub(count_waiting(&self.held.records));
        push_stand_in(reducer, forest, root, root_id);
    }

    /// Stores all readings of a phrase in the order of their rules, and gives their range in the
    /// graph's list of readings. It gives `None` if they outgrow a limit.
    fn store_phrase(
        &mut self,
        reducer: &mut Reducer<'_>,
        forest: &Forest,
        node: ForestId,
    ) -> Option<Range<u32>> {
        let allowance = STORED_WORDS_PER_BYTE * reducer.source.text().len();
        let max_stored = (limits::READING_WORDS + allowance).min(limits::GRAPH_WORDS);
        let first = reducer.graph.readings.len();

        let (nonterminal, span, readings) = forest.phrase(node);
        for reading in readings {
            let start = reducer.graph.slots.len();
            let serial = self.replay_reading(reducer, forest, reading, span.clone());
            if reducer.overflow.is_some() {
                return None;
            }
            let plan = PlanId::from_raw(forest.readings[reading as usize].production.raw());
            store_reading(reducer, nonterminal, plan, serial, start);
            if reducer.graph.stored.len() > max_stored {
                return None;
            }
        }

        let readings = &mut reducer.graph.readings;
        readings[first..].sort_by_key(|reading| reading.plan);
        Some(first as u32..readings.len() as u32)
    }

    /// Builds one reading at the end of the graph, as if the parser had found no other. It gives
    /// a serial number by which the spans of the reading's top reduction can be asked for.
    fn replay_reading(
        &mut self,
        reducer: &mut Reducer<'_>,
        forest: &Forest,
        reading: u32,
        span: Range<u32>,
    ) -> u32 {
        let serial = reducer.serial;
        reducer.serial += 1;

        self.replay.begin(reading, span);
        while let Some(event) = self.replay.next(forest) {
            match event {
                Event::Shift(token) => reducer.shift(token),
                Event::Reduce(production, span) => {
                    // The top reduction is the last, so its spans replace those of the others.
                    if let Some(spans) = &mut reducer.spans {
                        let right = &reducer.program.plans[production.index()].reduction.right;
                        spans.keep(serial, span.clone(), right.len());
                    }
                    reducer.reduce(production, span.start, span.end);
                }
                Event::Held(index) => self.held.push_copy(reducer, index),
                Event::Ambiguous(node) => {
                    let id = *self.ids.entry(node).or_insert_with(|| {
                        self.queue.push(node);
                        reducer.graph.ambiguous_phrases.push(0..0)
                    });
                    push_stand_in(reducer, forest, node, id);
                }
            }
        }
        serial
    }
}

impl HeldSymbols {
    /// Takes the top `count` symbols off the stack, and their records out of the graph.
    fn take(&mut self, reducer: &mut Reducer<'_>, forest: &Forest, root: ForestId, count: usize) {
        let Self { symbols, stack_words, records, pending } = self;
        let Reducer { program, graph, stack, spans, .. } = reducer;

        // The stack does not mark where a symbol ends, but the production that it is part of knows.
        symbols.clear();
        symbols.resize(count, HeldSymbol::default());
        forest.held_symbols(root, count, pending, |index, production, child| {
            symbols[index].entry = Some(program.plans[production.index()].reduction.right[child]);
        });

        stack_words.clear();
        records.clear();
        for symbol in symbols {
            let Some(entry) = symbol.entry else { continue };
            let first_word = stack_words.len();
            stack_words.extend(stack.drain(stack.len() - entry.width as usize..));
            symbol.stack_words = first_word..stack_words.len();

            if entry.is_phrase {
                let place = stack_words[stack_words.len() - 1];
                (symbol.address, _) = unpair(place);
                let first_record = records.len();
                records.extend(graph.slots.drain(symbol.address..));
                symbol.records = first_record..records.len();
            }
            if let Some(spans) = spans {
                symbol.span = spans.pop();
            }
        }
    }

    /// Pushes a held symbol, with a copy of its records at the end of the graph.
    fn push_copy(&self, reducer: &mut Reducer<'_>, index: usize) {
        let symbol = &self.symbols[index];
        let new_address = reducer.graph.slots.len();
        let records = &self.records[symbol.records.clone()];
        reducer.graph.slots.extend_from_slice(records);

        let moved_words = self.stack_words[symbol.stack_words.clone()]
            .iter()
            .map(|&word| moved(word, symbol.address, new_address));
        reducer.stack.extend(moved_words);

        if let Some(spans) = &mut reducer.spans {
            spans.push(symbol.span.clone());
        }
    }
}

/// Pops the reading whose records begin at `start`, and moves it from the graph to the stored ones.
fn store_reading(
    reducer: &mut Reducer<'_>,
    nonterminal: NonterminalId,
    plan: PlanId,
    serial: u32,
    start: usize,
) {
    let reading = Template { plan, serial, ..reducer.pop_template(nonterminal, start) };
    let graph = &mut reducer.graph;
    graph.readings.push(reading.moved_to(graph.stored.len()));
    growth::reserve(&mut graph.stored, graph.slots.len() - start);
    graph.stored.extend_from_slice(&graph.slots[start..]);
    graph.slots.truncate(start);
}

/// Appends the record that stands for an ambiguous phrase, and pushes the phrase.
fn push_stand_in(
    reducer: &mut Reducer<'_>,
    forest: &Forest,
    node: ForestId,
    id: AmbiguousPhraseId,
) {
    let program = reducer.program;
    let (nonterminal, span, _) = forest.phrase(node);
    let interface = &program.interfaces[nonterminal];

    let plan = interface.ambiguous.unwrap_or_default();
    let record = reducer.append_record(plan, &program.plans[plan], span.clone());
    let readings_slot = record + ambiguous::READINGS as usize;
    reducer.graph.slots[readings_slot] = Word::small_integer(id.raw().into());

    let first_attribute = record + ambiguous::ATTRIBUTES as usize;
    let inherited = first_attribute..first_attribute + interface.inherited as usize;
    let synthesized = inherited.end..inherited.end + interface.synthesized as usize;
    // The stand-in is both the phrase's first record and the one that emits it.
    let place = pair(record, record);
    reducer.stack.extend(inherited.map(single_hole));
    reducer.stack.extend(synthesized.map(stack_reference));
    reducer.stack.push(place);

    if let Some(spans) = &mut reducer.spans {
        spans.push(span);
    }
}
