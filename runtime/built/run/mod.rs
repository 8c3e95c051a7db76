//! What the planned visits work with: the record, the heap, the output, and what they keep from one
//! visit to the next.
//!
//! A result of `None` means that a value is undefined or that a constraint fails. If the cause is
//! one that no other rule or reading can make up for, the run has also given up.
//!
//! Some methods are always inlined, so that a constant operand selects its code at the call. A
//! debug build is spared that, because a large translator would take too long to compile.

mod expressions;
mod nodes;
mod output;
mod stack;
mod states;
mod tasks;
mod trials;

use super::sharing::Share;
use super::verdicts::Verdicts;
use crate::convert::{Converter, Host};
use crate::machine::Emitted;
use crate::program::Program;
use crate::tuning::pages::Prefaulter;
use crate::tuning::prefetch::ReadAhead;
use crate::values::heap::Heap;
use crate::values::word::Word;
use crate::{Source, limits};

/// The state of one thread's visits to one input. Every generated function takes it as `run`.
pub struct Run<'a> {
    program: &'a Program,
    pub(super) record: &'a [u32],
    read_ahead: ReadAhead,
    text: &'a [u8],
    pub heap: Heap,
    pub(super) emitted: Emitted,
    pub(super) share: Share<'a>,
    /// For each suspended automaton, its state and node in one word, and then the values it keeps.
    saved: Vec<Word>,
    verdicts: Verdicts,
    /// Which rule of its production the last phrase that was tried has taken.
    pub rule: usize,
    host: &'a mut Host<'a>,
    converter: Converter,
    /// Something outside the visits refers to the heap below this size.
    pinned: usize,
    /// The size of the heap beyond which the run gives up, since it cannot collect garbage.
    most_heap: usize,
    /// The size of the heap and its names at which the DAG evaluator might refuse the input. This
    /// bounds what is made where no call follows.
    heap_limit: usize,
    /// The steps that the heap may be charged.
    most_steps: u64,
    calls_left: u64,
    call_depth: usize,
    /// The lowest address that the stack may reach without being extended.
    stack_floor: usize,
    /// How many segments the stack has been extended by.
    segments: u32,
    pub(super) has_given_up: bool,
}

/// The most calls for an input. Visits compute attributes that nothing may need, so they must not
/// go on for long.
pub(super) fn most_calls(source: &Source) -> u64 {
    (20_000_000 + 64 * source.text().len() as u64).min(limits::DEFAULT_CALLS)
}

/// The most steps that operations on values may take for an input. This is well below what the DAG
/// evaluator allows to one call, so an endless loop is soon left to that.
fn most_steps(source: &Source) -> u64 {
    200_000_000 + 400 * source.text().len() as u64
}

impl<'a> Run<'a> {
    /// The most rounds of the loop of a function that calls itself last.
    pub const ROUNDS: u64 = limits::TAIL_CALLS / 2;

    pub(super) fn new(
        program: &'a Program,
        source: &'a Source,
        record: &'a [u32],
        heap: Heap,
        mut emitted: Emitted,
        host: &'a mut Host<'a>,
    ) -> Self {
        emitted.prefaulter = Prefaulter::without_thread();
        let input_bytes = source.text().len();
        let heap_limit = heap.size_with_names() + limits::heap_words_for(input_bytes);
        let most_steps = heap.steps() + most_steps(source);
        Self {
            program,
            record,
            read_ahead: ReadAhead::default(),
            text: source.text().as_bytes(),
            heap,
            emitted,
            share: Share::default(),
            saved: Vec::new(),
            verdicts: Verdicts::default(),
            rule: 0,
            host,
            converter: Converter::default(),
            pinned: 0,
            most_heap: ((1 << 22) + 4 * input_bytes).min(limits::HEAP_WORDS),
            heap_limit,
            most_steps,
            calls_left: most_calls(source),
            call_depth: 0,
            stack_floor: stack::floor(),
            segments: 0,
            has_given_up: false,
        }
    }

    /// Leaves the input to the DAG evaluator. The result is always `None`.
    #[cold]
    pub fn give_up<T>(&mut self) -> Option<T> {
        self.has_given_up = true;
        self.calls_left = 0;
        None
    }

    /// Counts a call, a round of a loop or a trial, and gives up if the calls, the steps or the
    /// heap have reached their limit.
    #[inline]
    pub fn tick(&mut self) -> Option<()> {
        if self.calls_left == 0
            || self.heap.size() > self.most_heap
            || self.heap.steps() > self.most_steps
        {
            return self.give_up();
        }
        self.calls_left -= 1;
        Some(())
    }

    /// Keeps all that is on the heap from being released.
    fn pin(&mut self) {
        self.pinned = self.heap.size();
    }
}
