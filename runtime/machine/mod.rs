//! The recursive scan of the graph (Watt and Madsen, section 5.4): memoised, driven by need, and on
//! a stack of its own.
//!
//! To *need* a slot is to run its code if it is still waiting, and that code needs other slots. The
//! machine needs the constraints of every record (`check.rs`), and then walks the output rules
//! (`emit.rs`). Afterwards each slot that any of those depends on holds its value, or the spoiled
//! word if it is undefined. The other slots are still waiting.
//!
//! ```text
//! <sum ^A + B> ::= <sum ^A> "+" <number ^B>;          for 1 + 2 + 3
//!
//!                     A + B    A   B              A + B     A   B
//! before  │ header │ waiting │ 1 │ 2 │ header │ waiting │ ● │ 3 │
//! after   │ header │    3    │ 1 │ 2 │ header │    6    │ ● │ 3 │
//!                       ▲                                 │
//!                       └─────────────────────────────────┘
//! ```
//!
//! The machine words no messages. It only notes what went wrong, for the module `report`.

mod allowance;
mod budget;
mod calls;
mod check;
mod collection;
mod disambiguate;
mod emit;
mod emitted;
mod failures;
mod frames;
mod nearest;
mod need;
mod recovery;
mod run;
mod trace;
mod verdicts;

use rustc_hash::FxHashMap;

pub(crate) use self::allowance::Allowance;
use self::budget::Budget;
use self::check::CheckCursor;
use self::collection::CollectionSchedule;
pub use self::emitted::Emitted;
pub(crate) use self::failures::Failure;
use self::frames::Frame;
use self::nearest::NearestReadings;
use self::recovery::Recovery;
pub(crate) use self::trace::Trace;
pub use self::verdicts::Outcome;
pub(crate) use self::verdicts::Verdict;
use self::verdicts::Verdicts;
use crate::convert::{Converter, Host};
use crate::graph::Graph;
use crate::limits::Limit;
use crate::program::{Address, Interface, Plan, Program};
use crate::tuning::prefetch::ReadAhead;
use crate::values::heap::Heap;
use crate::values::word::Word;

/// The state of the evaluation of one graph.
pub(crate) struct Machine<'a> {
    // What is evaluated, and the results.
    pub program: &'a Program,
    pub graph: Graph,
    pub heap: Heap,
    pub verdicts: Verdicts,
    pub emitted: Emitted,
    pub converter: Converter,
    host: &'a mut Host<'a>,

    // The running code.
    registers: Vec<Word>,
    /// The first register that a nested run may use.
    first_free_register: usize,
    frames: Vec<Frame>,
    check_cursor: CheckCursor,
    read_ahead: ReadAhead,
    /// How many of the nested runs only ask whether a value can be had yet. A cycle that is met
    /// during one of them is not an error.
    tentative_runs: u32,

    // What has gone wrong.
    /// The faults of each slot whose expression was undefined.
    pub failed: FxHashMap<u32, Vec<Failure>>,
    /// The faults that are errors whatever rule they belong to.
    pub errors: Vec<Failure>,
    /// Whether there was a fault in code that computes no slot.
    pub has_fault_outside_slots: bool,
    /// The slots of each cycle that was met, in the order in which they need each other.
    pub cycles: Vec<Vec<u32>>,
    /// The records whose output rules do not hold.
    pub rejected: Vec<u32>,
    /// Where the machine was when it last reached a limit.
    pub stopped_at: StopPoint,
    recovery: Recovery,
    nearest: NearestReadings,

    // Budgets.
    pub calls_left: u64,
    /// How many tail calls there have been in a row.
    tail_calls: u64,
    budget: Budget,
    collection: CollectionSchedule,

    // What an observer may want to know.
    /// How many slots with code the calls of nonterminals and the copies of readings have added.
    pub nodes_made: u64,
    /// How many slots have been computed.
    pub nodes_evaluated: u64,
    /// What has been done, if the input is being inspected.
    pub trace: Option<Box<Trace>>,
}

/// Why a run did not come to a value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stop {
    /// This slot is needed to compute itself.
    Cycle(u32),
    Limit(Limit),
}

/// The place in the graph and in the code at which a run stopped.
#[derive(Clone, Copy, Default)]
pub(crate) struct StopPoint {
    /// The slot that the code ran for. That is a record's header, except in the prelude and in the
    /// interface of a reading.
    pub slot: u32,
    /// The address after the instruction that stopped.
    pub address: Address,
    /// The index of the code's register 0 among all registers.
    base: u32,
}

impl<'a> Machine<'a> {
    /// A machine that has evaluated nothing yet, and may make `max_calls` calls.
    pub fn new(
        program: &'a Program,
        graph: Graph,
        heap: Heap,
        host: &'a mut Host<'a>,
        max_calls: u64,
    ) -> Self {
        let verdicts = Verdicts::new(&graph);
        let budget = Budget::new(&heap, max_calls);
        let collection = CollectionSchedule::new(&heap, &graph);
        Self {
            program,
            graph,
            heap,
            verdicts,
            emitted: Emitted::default(),
            converter: Converter::default(),
            host,

            registers: Vec::new(),
            first_free_register: 0,
            frames: Vec::new(),
            check_cursor: CheckCursor::default(),
            read_ahead: ReadAhead::default(),
            tentative_runs: 0,

            failed: FxHashMap::default(),
            errors: Vec::new(),
            has_fault_outside_slots: false,
            cycles: Vec::new(),
            rejected: Vec::new(),
            stopped_at: StopPoint::default(),
            recovery: Recovery::default(),
            nearest: NearestReadings::default(),

            calls_left: max_calls,
            tail_calls: 0,
            budget,
            collection,

            nodes_made: 0,
            nodes_evaluated: 0,
            trace: None,
        }
    }

    /// Whether anything has been noted that is an error by itself, even if all input rules hold.
    pub fn has_noted_errors(&self) -> bool {
        !self.errors.is_empty() || !self.cycles.is_empty() || !self.rejected.is_empty()
    }

    /// The plan by which a record was made.
    #[inline]
    pub fn plan(&self, record: usize) -> &'a Plan {
        &self.program.plans[self.graph.plan(record)]
    }

    /// The interface of the nonterminal that a record belongs to.
    #[inline]
    pub fn interface(&self, record: usize) -> &'a Interface {
        self.program.interface_of(self.graph.plan(record))
    }
}
