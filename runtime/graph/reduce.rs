//! Shifts and reductions, as they build the graph.
//!
//! On the builder's stack a token has its attribute, if any. A phrase has these words:
//!
//! ```text
//! │ inherited … │ synthesized … │ place │
//!    │             │               └─ where its records start, and which of them emits it
//!    │             └─ a value, or a reference to the slot that computes it
//!    └─ the list of the holes that wait for the attribute
//! ```
//!
//! This is the hottest code of parsing. The parts of [`Reducer::reduce`] are always inlined, so
//! that a reduction is one call.

use std::ops::Range;

use super::fast_path::{FIXED_LEFT_WORDS, FIXED_TEMPLATE_WORDS, FastReduction, LinearOperand};
use super::links::{
    NO_ADDRESS, distance_to_emitter, fill, join, moved, pair, relative, single_hole,
};
use super::spans::Spans;
use super::template::{TEMPLATE_ORIGIN, Template};
use super::{Graph, forecast};
use crate::Source;
use crate::ids::{NameId, NonterminalId, ProductionId};
use crate::limits::{self, Limit};
use crate::program::{LinkStep, Plan, PlanId, Program, Reduction, TokenValue};
use crate::scan::Token;
use crate::tuning::growth;
use crate::tuning::pages::Prefaulter;
use crate::values::heap::Heap;
use crate::values::word::{Word, tag};

/// The graph starts with capacity for one word per byte of the input, but not for more than this.
const MAX_INITIAL_WORDS: usize = 1 << 26;

/// The stack and the attributes of tokens may grow by this many words between checks of the limit.
const CHECK_INTERVAL: usize = 1 << 16;

/// At this size, the rest of the graph is counted before it is built.
const FORECAST_WORDS: usize = limits::GRAPH_WORDS / 5;

/// The graph so far, and the stack of the symbols that are not yet part of a larger phrase.
pub(super) struct Reducer<'a> {
    pub program: &'a Program,
    pub source: &'a Source,
    heap: &'a mut Heap,
    pub graph: Graph,
    pub stack: Vec<Word>,
    /// Where to keep the spans of reductions, if this parse is made to find them.
    pub spans: Option<&'a mut Spans>,
    /// The fast form of each plan, at the plan's index.
    fast_reductions: Vec<FastReduction>,
    prefaulter: Prefaulter,
    /// The words of the stack and the heap together at which a shift checks the limit.
    next_check: usize,
    has_forecast: bool,
    /// The serial number of the next record.
    pub serial: u32,
    /// The latest value of `unique()`.
    unique: i64,
    /// How many slots of the graph have code that computes them.
    pub nodes_made: u64,
    /// The limit that the graph has outgrown, and at which phrase. Nothing is built from there on.
    pub overflow: Option<(Limit, Range<u32>)>,
}

impl<'a> Reducer<'a> {
    /// The address of the first record. The slot before it is the one that stands for nothing.
    pub const FIRST_RECORD: usize = 1;

    pub fn new(
        program: &'a Program,
        source: &'a Source,
        heap: &'a mut Heap,
        spans: Option<&'a mut Spans>,
    ) -> Self {
        let mut graph = Graph::default();
        let expected_words = source.text().len().min(MAX_INITIAL_WORDS);
        graph.slots.reserve(Self::FIRST_RECORD + expected_words);
        graph.slots.push(Word::SPOILED);

        Self {
            program,
            source,
            heap,
            graph,
            stack: Vec::new(),
            spans,
            fast_reductions: program.plans.iter().map(FastReduction::new).collect(),
            prefaulter: Prefaulter::default(),
            next_check: CHECK_INTERVAL,
            has_forecast: false,
            serial: 0,
            unique: 0,
            nodes_made: 0,
            overflow: None,
        }
    }

    /// Pushes the attribute of a token, if it has one.
    #[inline]
    pub fn shift(&mut self, token: &Token) {
        let domain = self.program.tokens[token.terminal];
        if self.spans.is_some() {
            return self.shift_for_spans(token, domain);
        }
        if domain != TokenValue::Nothing && self.overflow.is_none() {
            let attribute = token_attribute(domain, token, self.source.text(), self.heap);
            self.stack.push(attribute);
            if self.stack.len() + self.heap.size() > self.next_check {
                self.check_size(token.start..token.end);
            }
        }
    }

    /// Notes an overflow at this span if all that has been built passes the graph's limit.
    #[cold]
    fn check_size(&mut self, span: Range<u32>) {
        let outside_graph = self.stack.len() + self.heap.size();
        let words = self.graph.slots.len() + self.graph.stored.len() + outside_graph;
        if words > limits::GRAPH_WORDS {
            self.overflow = Some((Limit::Graph, span));
        } else if words > FORECAST_WORDS && !self.has_forecast {
            self.has_forecast = true;
            let span = forecast::overflow(self.program, self.source.text());
            self.overflow = span.map(|span| (Limit::Graph, span));
        }
        self.next_check = outside_graph + CHECK_INTERVAL;
        growth::reserve(&mut self.stack, 2 * CHECK_INTERVAL.min(outside_graph));
    }

    /// Replaces the right side of a production by its left side, which covers `start..end`.
    pub fn reduce(&mut self, production: ProductionId, start: u32, end: u32) {
        if self.overflow.is_some() {
            self.stack.clear();
            return;
        }
        let id = PlanId::from_raw(production.raw());
        let plan = &self.program.plans[id];
        let reduction = &plan.reduction;
        if self.spans.is_some() {
            return self.reduce_for_spans(plan, start..end);
        }

        // Without a record, the address still tells where a phrase without children starts.
        let record = if plan.template.is_empty() {
            self.graph.slots.len()
        } else {
            self.append_record(id, plan, start..end)
        };
        let bottom = self.stack.len() - reduction.width as usize;
        self.link_record(reduction, record, bottom, start);
        self.replace_right_side(id, reduction, record, bottom);

        if start == end {
            self.spoil_if_inserted(plan);
        }
    }

    /// Appends a record as its plan's template has it, and gives its address.
    #[inline(always)]
    pub fn append_record(&mut self, id: PlanId, plan: &Plan, span: Range<u32>) -> usize {
        let length = plan.template.len();

        // `reserve` is true only now and then, so most records pay nothing for the limit.
        let should_check_limit = self
            .prefaulter
            .reserve(&mut self.graph.slots, FIXED_TEMPLATE_WORDS + length);
        if should_check_limit {
            self.check_size(span.clone());
        }
        let slots = &mut self.graph.slots;
        let record = slots.len();

        // A copy of a fixed size takes a few instructions, where any other calls `memcpy`.
        slots.extend_from_slice(&self.fast_reductions[id.index()].template);
        match plan.template.get(FIXED_TEMPLATE_WORDS..) {
            Some(rest) => slots.extend_from_slice(rest),
            None => slots.truncate(record + length),
        }
        slots[record] = Word::new(tag::HEADER, id.raw(), self.serial);

        if let Some(spans) = &mut self.spans {
            spans.keep(self.serial, span, plan.reduction.right.len());
        }
        self.serial += 1;
        self.nodes_made += u64::from(plan.computed);
        record
    }

    /// Carries out the steps that link a record with the right side, whose words start at `bottom`
    /// on the stack. The phrase starts at the byte `start` of the input.
    #[inline(always)]
    fn link_record(&mut self, reduction: &Reduction, record: usize, bottom: usize, start: u32) {
        // As slices, these stay in the processor's registers throughout the loop.
        let slots = &mut self.graph.slots[..];
        let right = &mut self.stack[bottom..];
        let address = |slot: u32| record + slot as usize;

        for step in &reduction.steps {
            match *step {
                LinkStep::Take { slot, from } => {
                    slots[address(slot)] = relative(right[from as usize], address(slot));
                }
                LinkStep::TakeOutput { slot, from } => {
                    slots[address(slot)] = distance_to_emitter(right[from as usize], address(slot));
                }
                LinkStep::Line { slot } => {
                    let line = self.source.line_of(start as usize);
                    slots[address(slot)] = Word::small_integer(line as i64);
                }
                LinkStep::Unique { slot } => {
                    self.unique += 1;
                    slots[address(slot)] = Word::small_integer(self.unique);
                }
                LinkStep::Fill { holes, with } => {
                    let holes = right[holes as usize];
                    let attribute = LinearOperand::new(with).evaluate(right, record);
                    fill(slots, holes, attribute);
                }
                LinkStep::Join { holes, more } => {
                    let holes = holes as usize;
                    right[holes] = join(slots, right[holes], right[more as usize]);
                }
                LinkStep::AddHole { holes, slot } => {
                    let holes = holes as usize;
                    right[holes] = join(slots, right[holes], single_hole(address(slot)));
                }
            }
        }
    }

    /// Replaces the words of the stack from `bottom` on by those of the left side.
    #[inline(always)]
    fn replace_right_side(
        &mut self,
        id: PlanId,
        reduction: &Reduction,
        record: usize,
        bottom: usize,
    ) {
        let fast = &self.fast_reductions[id.index()];
        let right = &self.stack[bottom..];
        let place = fast.place(right, record);

        if reduction.left.len() <= FIXED_LEFT_WORDS {
            // The padding is computed and pushed as well, and is cut off below.
            let operands = fast.left.each_ref();
            let left = operands.map(|operand| operand.evaluate(right, record));
            self.stack.truncate(bottom);
            self.stack.extend_from_slice(&left);
        } else {
            // The left side is made above the right side, which it reads, and is then moved down.
            let top = self.stack.len();
            for &operand in &reduction.left {
                let word = LinearOperand::new(operand).evaluate(&self.stack[bottom..], record);
                self.stack.push(word);
            }
            self.stack.copy_within(top.., bottom);
        }
        self.stack.truncate(bottom + reduction.left.len());
        self.stack.push(place);
    }

    /// Spoils the synthesized input attributes of the empty phrase on top of the stack, if it has
    /// tokens. A repair has inserted those, so the phrase says nothing about the user's program.
    #[cold]
    fn spoil_if_inserted(&mut self, plan: &Plan) {
        let has_tokens = plan.reduction.right.iter().any(|entry| !entry.is_phrase);
        if has_tokens {
            let interface = &self.program.interfaces[plan.nonterminal];
            let place = self.stack.len() - 1;
            let synthesized = &mut self.stack[place - interface.synthesized as usize..place];
            synthesized[..interface.input_synthesized as usize].fill(Word::SPOILED);
        }
    }

    /// Pops a phrase whose records start at `start`, and appends its interface to them. The result
    /// is a template that lies in the graph.
    pub fn pop_template(&mut self, nonterminal: NonterminalId, start: usize) -> Template {
        let slots = &mut self.graph.slots;
        let interface = slots.len() as u32;
        let place = self.stack.pop().unwrap_or_default();

        let attribute_count = self.program.interfaces[nonterminal].width() as usize - 1;
        for word in self.stack.drain(self.stack.len() - attribute_count..) {
            let is_list_of_holes = word.tag() == tag::PAIR;
            if is_list_of_holes {
                slots.push(moved(word, start, TEMPLATE_ORIGIN));
            } else {
                slots.push(relative(word, slots.len()));
            }
        }
        slots.push(distance_to_emitter(place, slots.len()));

        if let Some(spans) = &mut self.spans {
            spans.pop();
        }
        Template {
            start: start as u32,
            interface,
            plan: PlanId::default(),
            serial: 0,
        }
    }
}

/// A parse that only finds spans. It numbers the records but does not build them, because the
/// graph of the first parse is still in memory. Each symbol keeps its width on the stack.
impl Reducer<'_> {
    #[cold]
    fn shift_for_spans(&mut self, token: &Token, domain: TokenValue) {
        if domain != TokenValue::Nothing {
            self.stack.push(Word::SPOILED);
        }
        if let Some(spans) = &mut self.spans {
            spans.push(token.start..token.end);
        }
    }

    #[cold]
    fn reduce_for_spans(&mut self, plan: &Plan, span: Range<u32>) {
        let reduction = &plan.reduction;
        let bottom = self.stack.len() - reduction.width as usize;
        self.stack.truncate(bottom);
        self.stack
            .resize(bottom + reduction.left.len(), Word::SPOILED);
        self.stack.push(pair(self.graph.slots.len(), NO_ADDRESS));

        if let Some(spans) = &mut self.spans {
            if !plan.template.is_empty() {
                spans.keep(self.serial, span.clone(), reduction.right.len());
                self.serial += 1;
            }
            spans.reduce(reduction.right.len(), span);
        }
    }
}

/// The attribute of a token that has one.
#[inline]
fn token_attribute(domain: TokenValue, token: &Token, text: &str, heap: &mut Heap) -> Word {
    if token.spoiled {
        return Word::SPOILED;
    }
    match domain {
        TokenValue::Name => Word::name(NameId::from_raw(token.value as u32), Some(token.start)),
        TokenValue::Integer => heap.integer(token.value as i64),
        TokenValue::Real => heap.real(f64::from_bits(token.value)),
        TokenValue::Text | TokenValue::Nothing => {
            heap.text(&text.as_bytes()[token.start as usize..token.end as usize])
        }
    }
}
