//! Shifts and reductions, as they build the graph.
//!
//! On the builder's stack a token has its attribute, if any. A phrase has a list of holes for each
//! inherited attribute, each synthesized attribute, and its *place*: where its records start, and which of
//! them emits it.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::quick::{LEFT, Quick, Sum, TEMPLATE};
use super::{Graph, NO_HOLES, distance, fill, pair, relative, unpair};
use crate::ids::{NameId, ProductionId};
use crate::parse::{Builder, Forest, ForestId};
use crate::program::{Plan, PlanId, Program, Step, TokenValue};
use crate::scan::Token;
use crate::tuning::pages;
use crate::values::heap::Heap;
use crate::values::word::{Word, tag};
use crate::{Source, limits};

/// Where reductions lie in the input: the phrase, and then each symbol of its right side. The graph has
/// no room for these, so the few that messages need are found by parsing again.
#[derive(Default)]
pub(crate) struct Spans {
    pub found: FxHashMap<u32, Vec<Range<u32>>>,
    /// Whether to keep all, and not just those whose numbers are keys already.
    pub all: bool,
    pub(super) stack: Vec<Range<u32>>,
}

pub(crate) struct GraphBuilder<'a> {
    pub(super) program: &'a Program,
    source: &'a Source,
    heap: &'a mut Heap,
    pub(super) graph: Graph,
    pub(super) stack: Vec<Word>,
    pub(super) spans: Option<&'a mut Spans>,
    pub(super) scratch: super::ambiguous::Scratch,
    quick: Vec<Quick>,
    frontier: pages::Frontier,
    serial: u32,
    unique: i64,
    /// The attribute instances that have code.
    pub computed: u64,
    /// Where the graph outgrew its limit; nothing is built from there on.
    pub overflow: Option<Range<u32>>,
}

impl TokenValue {
    /// The attribute of a token that has one.
    #[inline]
    pub fn of(self, token: &Token, text: &str, heap: &mut Heap) -> Word {
        match self {
            _ if token.spoiled => Word::SPOILED,
            Self::Name => Word::name(NameId::from_raw(token.value as u32), Some(token.start)),
            Self::Integer => heap.integer(token.value as i64),
            Self::Real => heap.real(f64::from_bits(token.value)),
            Self::Text | Self::Nothing => {
                heap.text(&text.as_bytes()[token.start as usize..token.end as usize])
            }
        }
    }
}

impl<'a> GraphBuilder<'a> {
    pub fn new(
        program: &'a Program,
        source: &'a Source,
        heap: &'a mut Heap,
        spans: Option<&'a mut Spans>,
    ) -> Self {
        let mut graph = Graph::default();
        graph.slots.reserve(source.text().len().min(1 << 26) + 1);
        graph.slots.push(Word::SPOILED);
        let (stack, scratch, frontier) = Default::default();
        Self {
            program,
            source,
            heap,
            graph,
            stack,
            spans,
            scratch,
            quick: program.plans.iter().map(Quick::new).collect(),
            frontier,
            serial: 0,
            unique: 0,
            computed: 0,
            overflow: None,
        }
    }

    /// The graph, with the whole input as a template that lies in place.
    pub fn finish(mut self) -> (Graph, super::Template) {
        let root = self.seal(self.program.start, 1);
        (self.graph, root)
    }

    pub(super) fn most_stored(&self) -> usize {
        (limits::READING_WORDS + 8 * self.source.text().len()).min(limits::GRAPH_WORDS)
    }

    /// Appends a record, and gives its address.
    #[inline(always)]
    pub(super) fn record(&mut self, id: PlanId, plan: &Plan, span: Range<u32>) -> usize {
        let slots = &mut self.graph.slots;
        let record = slots.len();
        if self.frontier.reserve(slots, TEMPLATE + plan.template.len())
            && record > limits::GRAPH_WORDS
        {
            self.overflow = Some(span.clone());
        }
        slots.extend_from_slice(&self.quick[id.index()].template);
        match plan.template.get(TEMPLATE..) {
            Some(rest) => slots.extend_from_slice(rest),
            None => slots.truncate(record + plan.template.len()),
        }
        slots[record] = Word::new(tag::HEADER, id.raw(), self.serial);
        if let Some(spans) = &mut self.spans {
            spans.note(self.serial, span, plan.reduction.right.len());
        }
        self.serial += 1;
        self.computed += u64::from(plan.computed);
        record
    }

    /// A phrase that consists of inserted tokens says nothing about the user's program.
    #[cold]
    fn spoil_if_inserted(&mut self, plan: &Plan) {
        if plan.reduction.right.iter().any(|entry| !entry.is_phrase) {
            let place = self.stack.len() - 1;
            let count = self.program.interfaces[plan.nonterminal].input_synthesized as usize;
            let first = place - self.program.interfaces[plan.nonterminal].synthesized as usize;
            self.stack[first..first + count].fill(Word::SPOILED);
        }
    }
}

impl Spans {
    #[cold]
    fn note(&mut self, serial: u32, phrase: Range<u32>, children: usize) {
        if self.all || self.found.contains_key(&serial) {
            let children = self.stack[self.stack.len() - children..].iter().cloned();
            self.found
                .insert(serial, std::iter::once(phrase).chain(children).collect());
        }
    }

    #[cold]
    pub(super) fn replace(&mut self, count: usize, span: Range<u32>) {
        self.stack.truncate(self.stack.len() - count);
        self.stack.push(span);
    }
}

#[inline]
fn join(slots: &mut [Word], holes: Word, more: Word) -> Word {
    if holes == NO_HOLES || more == NO_HOLES {
        return Word(holes.0 | more.0);
    }
    let ((first, before), (after, last)) = (unpair(holes), unpair(more));
    slots[before] = distance(after, before);
    pair(first, last)
}

impl Builder for GraphBuilder<'_> {
    #[inline]
    fn shift(&mut self, token: &Token) {
        let value = self.program.tokens[token.terminal];
        if value != TokenValue::Nothing {
            self.stack
                .push(value.of(token, self.source.text(), self.heap));
        }
        if let Some(spans) = &mut self.spans {
            spans.replace(0, token.start..token.end);
        }
    }

    fn reduce(&mut self, production: ProductionId, start: u32, end: u32) {
        if self.overflow.is_some() {
            return self.stack.clear();
        }
        let id = PlanId::from_raw(production.raw());
        let plan = &self.program.plans[id];
        let reduction = &plan.reduction;
        let record = if plan.template.is_empty() {
            self.graph.slots.len()
        } else {
            self.record(id, plan, start..end)
        };
        let top = self.stack.len();
        let bottom = top - reduction.width as usize;
        let (slots, right) = (&mut self.graph.slots[..], &mut self.stack[bottom..]);
        for step in &reduction.steps {
            let at = |slot: u32| record + slot as usize;
            match *step {
                Step::Take { slot, from } => {
                    slots[at(slot)] = relative(right[from as usize], at(slot))
                }
                Step::TakeOutput { slot, from } => {
                    let (_, emitter) = unpair(right[from as usize]);
                    slots[at(slot)] = if emitter == 0 {
                        Word(0)
                    } else {
                        distance(emitter, at(slot))
                    };
                }
                Step::Line { slot } => {
                    slots[at(slot)] =
                        Word::small_integer(self.source.line_of(start as usize) as i64)
                }
                Step::Unique { slot } => {
                    self.unique += 1;
                    slots[at(slot)] = Word::small_integer(self.unique);
                }
                Step::Fill { holes, with } => fill(
                    slots,
                    right[holes as usize],
                    Sum::new(with).of(right, record),
                ),
                Step::Join { holes, more } => {
                    right[holes as usize] =
                        join(slots, right[holes as usize], right[more as usize]);
                }
                Step::AddHole { holes, slot } => {
                    right[holes as usize] =
                        join(slots, right[holes as usize], pair(at(slot), at(slot)));
                }
            }
        }
        let quick = &self.quick[id.index()];
        let place = Word(quick.place[0].of(right, record).0 | quick.place[1].of(right, record).0);
        if reduction.left.len() <= LEFT {
            let left = quick.left.each_ref().map(|sum| sum.of(right, record));
            self.stack.truncate(bottom);
            self.stack.extend_from_slice(&left);
        } else {
            for &from in &reduction.left {
                self.stack
                    .push(Sum::new(from).of(&self.stack[bottom..], record));
            }
            self.stack.copy_within(top.., bottom);
        }
        self.stack.truncate(bottom + reduction.left.len());
        self.stack.push(place);
        if start == end {
            self.spoil_if_inserted(plan);
        }
        if let Some(spans) = &mut self.spans {
            spans.replace(reduction.right.len(), start..end);
        }
    }

    fn ambiguous(&mut self, forest: &Forest, root: ForestId, held: usize) {
        if self.overflow.is_none() {
            self.store_readings(forest, root, held);
        }
    }
}
