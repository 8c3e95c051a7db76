//! What the planned visits work with: the record, the heap, the output, and what they keep between visits.
//!
//! `None` means that a value is undefined or that a constraint fails. If the cause is one that no other rule
//! or reading can make up for, the run has also given up.

use super::record::{AMBIGUOUS, Node};
use super::sharing::Share;
use super::trials::Verdicts;
use crate::Source;
use crate::convert::Converter;
use crate::convert::Host;
use crate::ids::NameId;
use crate::limits;
use crate::machine::Emitted;
use crate::program::{HostId, Program};
use crate::tuning::pages::Frontier;
use crate::tuning::prefetch::ReadAhead;
use crate::values::builtin::Builtin;
use crate::values::fault::{Fault, FaultKind};
use crate::values::heap::Heap;
use crate::values::word::{Head, Word, tag};

/// The stack is extended when less than this is left, by a segment of this size, so many times at most.
const RED_ZONE: usize = 512 << 10;
const SEGMENT: usize = 32 << 20;
const SEGMENTS: u32 = 32;
const CLOSURE_DEPTH: usize = 50_000;

pub struct Run<'a> {
    pub(super) program: &'a Program,
    pub(super) record: &'a [u32],
    ahead: ReadAhead,
    text: &'a [u8],
    pub heap: Heap,
    pub(super) emitted: Emitted,
    pub(super) share: Share<'a>,
    /// For each suspended automaton, its state and node in one word and then the values that it keeps.
    pub(super) saved: Vec<Word>,
    pub(super) verdicts: Verdicts,
    /// Which rule of its production the last phrase that was tried has taken.
    pub rule: usize,
    host: &'a mut Host<'a>,
    converter: Converter,
    /// Something outside the visits refers to the heap below this.
    pinned: usize,
    most_heap: usize,
    calls_left: u64,
    call_depth: usize,
    /// The lowest address that the stack may reach without being extended.
    stack_floor: usize,
    pub(super) segments: u32,
    pub(super) has_given_up: bool,
}

/// How large the heap and the saved states were when a visit began.
#[derive(Clone, Copy)]
pub struct Mark(usize, usize);

/// Visits compute attributes that nothing may need, so they must not go on for long.
pub(super) fn most_calls(source: &Source) -> u64 {
    (20_000_000 + 64 * source.text().len() as u64).min(limits::DEFAULT_CALLS)
}

#[inline(always)]
fn stack_address() -> usize {
    let here = 0_u8;
    (&raw const here).addr()
}

fn stack_floor() -> usize {
    stack_address().saturating_sub(stacker::remaining_stack().unwrap_or(0)) + RED_ZONE
}

impl<'a> Run<'a> {
    /// The most rounds of a function that calls itself last.
    pub const ROUNDS: u64 = limits::TAIL_CALLS / 2;

    pub(super) fn new(
        program: &'a Program,
        source: &'a Source,
        record: &'a [u32],
        heap: Heap,
        mut emitted: Emitted,
        host: &'a mut Host<'a>,
    ) -> Self {
        emitted.frontier = Frontier::unaided();
        Self {
            program,
            record,
            text: source.text().as_bytes(),
            ahead: ReadAhead::default(),
            pinned: 0,
            most_heap: ((1 << 22) + 4 * source.text().len()).min(limits::HEAP_WORDS),
            heap,
            emitted,
            share: Share::default(),
            saved: Vec::new(),
            verdicts: Verdicts::default(),
            rule: 0,
            host,
            converter: Converter::default(),
            calls_left: most_calls(source),
            call_depth: 0,
            stack_floor: stack_floor(),
            segments: 0,
            has_given_up: false,
        }
    }

    /// Leaves the input to the DAG evaluator.
    #[cold]
    pub fn give_up<T>(&mut self) -> Option<T> {
        (self.has_given_up, self.calls_left) = (true, 0);
        None
    }

    /// Keeps all that is on the heap now.
    pub(super) fn pin(&mut self) {
        self.pinned = self.heap.size();
    }
}

/// The record.
impl Run<'_> {
    #[inline]
    pub fn variant(&self, node: Node) -> u32 {
        self.record[node as usize] & AMBIGUOUS
    }

    /// Says that the phrases in a node are about to be visited.
    #[inline]
    pub fn approach(&mut self, node: Node) {
        self.ahead.approach(self.record, node as usize);
    }

    #[inline]
    pub fn child(&self, node: Node, offset: usize) -> Node {
        self.record[node as usize + offset]
    }

    #[inline]
    fn bits(&self, node: Node, offset: usize) -> u64 {
        u64::from(self.child(node, offset)) | u64::from(self.child(node, offset + 1)) << 32
    }

    #[inline]
    pub fn name(&self, node: Node, offset: usize) -> Word {
        Word::name(NameId::from_raw(self.child(node, offset)), None)
    }

    #[inline]
    pub fn placed_name(&self, node: Node, offset: usize) -> Word {
        Word::name(
            NameId::from_raw(self.child(node, offset)),
            Some(self.child(node, offset + 1)),
        )
    }

    #[inline]
    pub fn integer(&mut self, node: Node, offset: usize) -> Word {
        self.heap.integer(self.bits(node, offset).cast_signed())
    }

    pub fn real(&mut self, node: Node, offset: usize) -> Word {
        self.heap.real(f64::from_bits(self.bits(node, offset)))
    }

    pub fn text(&mut self, node: Node, offset: usize) -> Word {
        self.heap.text(
            &self.text[self.child(node, offset + 1) as usize..self.child(node, offset) as usize],
        )
    }

    /// `line()` or `unique()`.
    #[inline]
    pub fn number(&self, node: Node, offset: usize) -> Word {
        Word::small_integer(self.child(node, offset).into())
    }
}

/// Visits.
impl Run<'_> {
    #[inline(always)]
    pub fn is_deep(&self) -> bool {
        stack_address() < self.stack_floor
    }

    /// Goes on with a new segment of stack.
    #[cold]
    #[inline(never)]
    pub fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let (mut work, mut result) = (Some(work), None);
        self.on_new_segment(&mut |run| result = work.take().and_then(|work| work(run)));
        result
    }

    fn on_new_segment(&mut self, work: &mut dyn FnMut(&mut Self)) {
        // A second stack for a very long list would cost more than the second thread gains.
        let is_spare = self.share.is_second && !self.share.holds_claim;
        if self.segments >= if is_spare { 1 } else { SEGMENTS } {
            self.give_up::<()>();
            return;
        }
        let floor = self.stack_floor;
        self.segments += 1;
        stacker::grow(SEGMENT, || {
            self.stack_floor = stack_floor();
            work(self);
        });
        self.segments -= 1;
        self.stack_floor = floor;
    }

    /// Saves an automaton until its next visit, and gives the handle for that.
    #[inline]
    pub fn suspend<const N: usize>(&mut self, state: u32, node: Node, values: [Word; N]) -> Word {
        let handle = Word(self.saved.len() as u64);
        self.saved
            .push(Word(u64::from(state) << 32 | u64::from(node)));
        self.saved.extend_from_slice(&values);
        handle
    }

    #[inline]
    pub fn state(&self, handle: Word) -> u32 {
        self.saved[handle.0 as usize].high()
    }

    #[inline]
    pub fn resume<const N: usize>(&self, handle: Word) -> Option<(Node, [Word; N])> {
        let (first, values) = self.saved[handle.0 as usize..].split_first()?;
        Some((first.0 as Node, *values.first_chunk()?))
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark(self.heap.size(), self.saved.len())
    }

    /// Frees the automata of the phrases inside, at the end of a phrase's last visit.
    #[inline]
    pub fn release_states(&mut self, mark: Mark) {
        self.saved.truncate(mark.1);
    }

    /// Frees all values of a last visit that gives none.
    #[inline]
    pub fn release_values(&mut self, mark: Mark) {
        self.heap.truncate(mark.0.max(self.pinned));
    }
}

/// Expressions.
impl Run<'_> {
    #[inline]
    fn outcome(&mut self, outcome: Result<Word, Fault>) -> Option<Word> {
        match outcome {
            Ok(word) => Some(word),
            Err(Fault {
                kind: FaultKind::Overflow | FaultKind::Host | FaultKind::TooLarge,
                ..
            }) => self.give_up(),
            Err(_) => None,
        }
    }

    /// An operation with fewer operands is given its last one again.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn apply(&mut self, operation: Builtin, operands: [Word; 3]) -> Option<Word> {
        let outcome = self.heap.apply(operation, operands);
        if operation == Builtin::Union && !self.heap.shared_keys.is_empty() {
            self.heap.shared_keys.clear();
            return None;
        }
        self.outcome(outcome)
    }

    pub fn interpolate(&mut self, parts: &[Word]) -> Option<Word> {
        let outcome = self.heap.interpolate(parts);
        self.outcome(outcome)
    }

    /// The value of an attribute, or the spoiled one if it is undefined.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn attempt(&mut self, work: impl FnOnce(&mut Self) -> Option<Word>) -> Word {
        work(self).unwrap_or(Word::SPOILED)
    }

    /// Counts a call, a round of a loop, or a trial.
    #[inline]
    pub fn tick(&mut self) -> Option<()> {
        if self.calls_left == 0 || self.heap.size() > self.most_heap {
            return self.give_up();
        }
        self.calls_left -= 1;
        Some(())
    }

    /// Calls a function, a predicate or an output-only nonterminal.
    #[inline]
    pub fn call(&mut self, body: impl FnOnce(&mut Self) -> Option<Word>) -> Option<Word> {
        self.tick()?;
        if self.call_depth > limits::CALL_DEPTH / 2 {
            return self.give_up();
        }
        self.call_depth += 1;
        let result = if self.is_deep() {
            self.deeper(body)
        } else {
            body(self)
        };
        self.call_depth -= 1;
        result
    }

    pub fn closure(&mut self, body: u32, captured: &[Word]) -> Word {
        self.heap.object(tag::FUNCTION, body, captured)
    }

    /// Which body a closure has.
    #[inline]
    pub fn body(&self, closure: Word) -> Option<u32> {
        (!closure.is_spoiled()).then_some(closure.small())
    }

    /// A tail call takes stack here, so a long loop of them is soon left to the DAG evaluator.
    #[inline]
    pub fn call_closure(&mut self, body: impl FnOnce(&mut Self) -> Option<Word>) -> Option<Word> {
        if self.call_depth > CLOSURE_DEPTH {
            self.give_up()
        } else {
            self.call(body)
        }
    }

    pub fn host(&mut self, function: u32, arguments: &[Word]) -> Option<Word> {
        self.tick()?;
        let function = HostId::from_raw(function);
        let outcome =
            self.converter
                .call(self.program, &mut self.heap, self.host, function, arguments);
        self.pin();
        self.outcome(outcome)
    }
}

/// Output.
impl Run<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn terminal(&mut self, head: Head, values: &[Word]) -> Option<()> {
        let emitted = self.emitted.terminal(&mut self.heap, head, values);
        self.done(emitted.ok())
    }

    /// Adds to a text, which [`Self::end_text`] ends.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn put(&mut self, text: &[u8]) {
        self.emitted.text.extend_from_slice(text);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn print(&mut self, value: Word) {
        self.emitted.print(&self.heap, value);
    }

    #[inline]
    pub fn end_text(&mut self) -> Option<()> {
        if self.emitted.as_text {
            return self.emitted.end_symbol().ok().or_else(|| self.give_up());
        }
        self.keep_text()
    }

    fn keep_text(&mut self) -> Option<()> {
        let text = Some(&self.emitted.text).filter(|text| text.len() <= limits::TEXT_BYTES);
        let kept = text
            .map(|text| self.heap.text(text))
            .and_then(|symbol| self.emitted.keep(symbol).ok());
        self.emitted.text.clear();
        self.done(kept)
    }

    pub fn fragment(&mut self, fragment: Word) -> Option<()> {
        let emitted = self
            .emitted
            .fragment(&mut self.heap, fragment, &mut self.calls_left);
        self.done(emitted.ok())
    }

    /// Symbols that are not text stay on the heap.
    #[inline]
    fn done(&mut self, emitted: Option<()>) -> Option<()> {
        if !self.emitted.as_text {
            self.pin();
            if self.heap.size() > limits::HEAP_WORDS {
                return self.give_up();
            }
        }
        emitted.or_else(|| self.give_up())
    }
}
