//! The recursive scan of the graph (Watt and Madsen, section 5.4): memoised, driven by need, and on a
//! stack of its own.

mod calls;
mod disambiguate;
mod emit;
mod run;
mod scan;
mod trace;

use rustc_hash::FxHashMap;

pub use self::disambiguate::Outcome;
pub(crate) use self::disambiguate::Verdict;
use self::disambiguate::Verdicts;
pub use self::emit::Emitted;
pub(crate) use self::trace::Trace;
use crate::convert::{Converter, Host};
use crate::graph::{Graph, reference, target};
use crate::limits::{self, Limit};
use crate::program::{Address, LambdaId, Program};
use crate::tuning::prefetch::ReadAhead;
use crate::values::fault::Fault;
use crate::values::heap::Heap;
use crate::values::word::{Word, tag};

/// The heap may grow by this much before it is first collected.
const FIRST_COLLECTION: usize = 1 << 21;

pub(crate) struct Machine<'a> {
    pub program: &'a Program,
    pub graph: Graph,
    pub heap: Heap,
    pub converter: Converter,
    host: &'a mut Host<'a>,
    registers: Vec<Word>,
    /// The registers from here on are free for a nested run.
    top: usize,
    frames: Vec<Frame>,
    /// The faults of each slot whose expression was undefined.
    pub failed: FxHashMap<u32, Vec<Failure>>,
    /// Faults that are errors whatever rule they belong to.
    pub errors: Vec<Failure>,
    /// The slots of each cycle that was met, in the order in which they need each other.
    pub cycles: Vec<Vec<u32>>,
    /// The records whose output rules do not hold.
    pub rejected: Vec<u32>,
    pub emitted: Emitted,
    ahead: ReadAhead,
    pub verdicts: Verdicts,
    /// The record that the scan of the input has come to, and the end of its stretch.
    scan: (usize, usize),
    /// How many runs only ask whether a value can be had yet.
    tentative: u32,
    /// The record that was being worked on when a limit was reached, and the address after the instruction.
    pub stopped_at: (u32, Address),
    pub calls_left: u64,
    tail_calls: u64,
    /// The faults that belong to no slot.
    pub loose_faults: u32,
    /// How many slots with code the calls of nonterminals and the copies of readings have added.
    pub made: u64,
    /// How many slots have been computed.
    pub evaluated: u64,
    /// What has been done, if anyone wants to know.
    pub trace: Option<Box<Trace>>,
    /// What the parser put on the heap stays there.
    floor: usize,
    collect_at: usize,
    /// Messages hold on to values that the collector does not know of.
    pub may_collect: bool,
}

/// A piece of code that is running, and how its caller goes on.
#[derive(Clone, Copy)]
struct Frame {
    caller: Position,
    role: Role,
    /// The slot that faults belong to, or 0.
    slot: u32,
    /// The calls that have not returned, up to this one.
    depth: u32,
}

#[derive(Clone, Copy)]
struct Position {
    address: Address,
    /// The first register.
    frame: u32,
    record: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// The caller is Rust code.
    Entry,
    /// Likewise, and it checks one record after another.
    Scan,
    /// Its result is kept in the slot.
    Slot,
    /// It emits, or tries the rules of a called nonterminal.
    Rules,
    Function,
    Closure(LambdaId),
}

#[derive(Clone, Copy)]
pub(crate) struct Failure {
    pub fault: Fault,
    /// The record whose code was running. Inside a `fn` that is the one that made it.
    pub record: u32,
    pub serial: u32,
    pub lambda: Option<LambdaId>,
}

/// Why a run did not come to a value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stop {
    /// This slot is needed to compute itself.
    Cycle(u32),
    Limit(Limit),
}

impl<'a> Machine<'a> {
    pub fn new(
        program: &'a Program,
        graph: Graph,
        heap: Heap,
        host: &'a mut Host<'a>,
        calls: u64,
    ) -> Self {
        let floor = heap.size();
        Self {
            program,
            collect_at: floor
                + FIRST_COLLECTION
                    .max(graph.slots.len())
                    .min(limits::HEAP_WORDS),
            verdicts: Verdicts::new(&graph),
            graph,
            heap,
            converter: Converter::default(),
            host,
            registers: Vec::new(),
            top: 0,
            frames: Vec::new(),
            failed: FxHashMap::default(),
            errors: Vec::new(),
            cycles: Vec::new(),
            rejected: Vec::new(),
            emitted: Emitted::default(),
            scan: (0, 0),
            ahead: ReadAhead::default(),
            tentative: 0,
            stopped_at: (0, 0),
            calls_left: calls,
            tail_calls: 0,
            loose_faults: 0,
            made: 0,
            evaluated: 0,
            trace: None,
            floor,
            may_collect: true,
        }
    }

    /// Whether nothing has been noted that is an error by itself.
    pub fn is_clean(&self) -> bool {
        self.errors.is_empty() && self.cycles.is_empty() && self.rejected.is_empty()
    }

    /// The slot at the end of the references from this one. Long ways are shortened for the next time.
    #[inline]
    pub fn resolve(&mut self, slot: usize) -> Result<usize, Stop> {
        let mut end = slot;
        for _ in 0..4 {
            let word = self.graph.slots[end];
            if word.tag() != tag::REFERENCE {
                return Ok(end);
            }
            end = target(word, end);
        }
        self.resolve_far(slot)
    }

    #[cold]
    fn resolve_far(&mut self, mut slot: usize) -> Result<usize, Stop> {
        let slots = &mut self.graph.slots;
        // Brent's method, as rules that only copy can make a cycle too.
        let (mut end, mut mark, mut steps) = (slot, slot, 0_usize);
        while slots[end].tag() == tag::REFERENCE {
            end = target(slots[end], end);
            steps += 1;
            if end == mark {
                let next = |&at: &usize| Some(target(slots[at], at)).filter(|&next| next != mark);
                let cycle = std::iter::successors(Some(mark), next)
                    .map(|at| at as u32)
                    .collect();
                self.cycles.extend((self.tentative == 0).then_some(cycle));
                return Err(Stop::Cycle(mark as u32));
            }
            if steps.is_power_of_two() {
                mark = end;
            }
        }
        while slot != end {
            slot = target(
                std::mem::replace(&mut slots[slot], reference(end, slot)),
                slot,
            );
        }
        Ok(end)
    }

    /// The value of a slot, computed now if need be.
    pub fn need(&mut self, slot: usize) -> Result<Word, Stop> {
        match self.graph.slots[slot] {
            word if word.is_ready() => Ok(word),
            _ => self.run(crate::program::NEED_FIRST_SLOT, slot),
        }
    }

    /// Does some work. If that meets a cycle, the cycle's values are spoiled and the work starts again.
    pub fn past_cycles<T>(
        &mut self,
        mut work: impl FnMut(&mut Self) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        loop {
            match work(self) {
                Err(Stop::Cycle(slot)) if self.cycles.len() <= limits::DEFAULT_ERRORS => {
                    self.graph.slots[slot as usize] = Word::SPOILED;
                }
                done => return done,
            }
        }
    }

    /// Collects garbage if it is time. The registers below `live` are in use.
    #[inline]
    fn tidy(&mut self, live: usize) -> Result<(), Stop> {
        if self.heap.size() < self.collect_at {
            Ok(())
        } else {
            self.collect(live)
        }
    }

    #[cold]
    fn collect(&mut self, live: usize) -> Result<(), Stop> {
        if self.may_collect {
            self.converter.forget();
            self.heap.collect(self.floor, |collector| {
                let failures = self.failed.values_mut().flatten().chain(&mut self.errors);
                let roots = self.registers[..live]
                    .iter_mut()
                    .chain(&mut self.graph.slots)
                    .chain(&mut self.emitted.symbols);
                roots
                    .chain(failures.flat_map(|failure| &mut failure.fault.values))
                    .for_each(|root| collector.keep(root));
            });
        }
        let used = self.heap.size() - self.floor;
        let room = FIRST_COLLECTION.max(used + self.graph.slots.len() + live);
        let input = self
            .heap
            .input
            .as_ref()
            .map_or(0, |input| input.text().len());
        let most =
            (limits::FREE_HEAP_WORDS + limits::HEAP_WORDS_PER_BYTE * input).min(limits::HEAP_WORDS);
        self.collect_at = self.heap.size() + room.min(most / 2);
        if used > most {
            Err(Stop::Limit(Limit::Heap))
        } else {
            Ok(())
        }
    }
}
