//! Runs the NFA on all its paths at once. A set of *threads*, one for each path, is a state of the
//! DFA.
//!
//! The longest match wins, so the paths of a pattern do not disturb one another, except in a lazy
//! repetition. There each choice is ordered as in the `regex` crate: leaving comes before going
//! round again, and an earlier alternative before a later one. A thread that takes a later choice
//! carries the states of the earlier ones as its *guard*, and dies when its guard matches.
//!
//! ```text
//! pattern   <|<.*?>
//!
//! after     threads
//! <         matched     at `>`     at `.`, guarded by {`>`}
//! <a                    at `>`     at `.`, guarded by {`>`}
//! <a>       matched                dead, because its guard has matched
//! ```

use std::rc::Rc;

use indexmap::IndexSet;
use neats_runtime::deeper;
use regex_automata::util::primitives::StateID;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::nfa::Nfa;

/// How often a thread or a state of a guard may be handled. This bounds both time and memory.
const MAX_STEPS: usize = 50_000_000;

/// A state that reads a byte or has matched, on one path through the NFA.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Thread {
    pub state: StateID,
    guard: Guard,
}

/// A set of states, by its index in [`Simulation::guards`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Guard(u32);

const UNGUARDED: Guard = Guard(0);

/// The threads into which each state divides before it reads a byte.
type Closures = FxHashMap<StateID, Rc<[Thread]>>;

/// Steps threads through an NFA. Each method returns `None` once the work is over its limit.
pub struct Simulation<'a> {
    nfa: &'a Nfa,
    /// The states of each guard, in order.
    guards: IndexSet<Rc<[StateID]>, FxBuildHasher>,
    closures: Closures,
    steps_left: usize,
}

impl Thread {
    pub fn unguarded(state: StateID) -> Self {
        Self { state, guard: UNGUARDED }
    }
}

impl<'a> Simulation<'a> {
    pub fn new(nfa: &'a Nfa) -> Self {
        Self {
            nfa,
            guards: IndexSet::from_iter([Rc::default()]),
            closures: Closures::default(),
            steps_left: MAX_STEPS,
        }
    }

    /// Counts work against the limit.
    pub fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps_left = self.steps_left.checked_sub(steps)?;
        Some(())
    }

    /// The thread that has read a byte and so come to `next`. It is still to be closed.
    pub fn moved(&mut self, thread: Thread, byte: u8, next: StateID) -> Option<Thread> {
        self.spend(1)?;
        if thread.guard == UNGUARDED {
            return Some(Thread::unguarded(next));
        }
        let states = self.step_states(&self.states(thread.guard), byte)?;
        Some(Thread { state: next, guard: self.guard(states)? })
    }

    /// The states to which a byte leads from these, with no regard to guards.
    pub fn step_states(&mut self, states: &[StateID], byte: u8) -> Option<Vec<StateID>> {
        let mut reached = Vec::new();
        for &state in states {
            if let Some(next) = self.nfa.step(state, byte) {
                reached.extend(self.closure(next)?.iter().map(|thread| thread.state));
            }
        }
        self.spend(states.len() + reached.len())?;
        reached.sort_unstable();
        reached.dedup();
        Some(reached)
    }

    /// The threads into which these divide before they read a byte, in order.
    pub fn close(&mut self, threads: &[Thread]) -> Option<Vec<Thread>> {
        let mut closed = Vec::new();
        for thread in threads {
            let closure = self.closure(thread.state)?;
            self.add_guarded(&closure, thread.guard, &mut closed)?;
        }
        self.without_redundant(closed)
    }

    fn closure(&mut self, state: StateID) -> Option<Rc<[Thread]>> {
        if let Some(known) = self.closures.get(&state) {
            return Some(Rc::clone(known));
        }
        let closure = self.follow_choices(state, &mut Closures::default())?;
        self.closures.insert(state, Rc::clone(&closure));
        Some(closure)
    }

    /// Searches depth first. A loop that reads no byte is cut where it closes, so what `visited`
    /// holds is good only for this search.
    fn follow_choices(&mut self, state: StateID, visited: &mut Closures) -> Option<Rc<[Thread]>> {
        let choices = self.nfa.choices(state);
        if choices.is_empty() {
            return Some(Rc::new([Thread::unguarded(state)]));
        }
        if let Some(known) = visited.get(&state) {
            return Some(Rc::clone(known));
        }
        visited.insert(state, Rc::default());

        let mut threads: Vec<Thread> = Vec::new();
        for choice in choices {
            let guard = if self.nfa.is_lazy(state) {
                self.guard(threads.iter().map(|earlier| earlier.state).collect())?
            } else {
                UNGUARDED
            };
            let closure = deeper(|| self.follow_choices(choice, visited))?;
            self.add_guarded(&closure, guard, &mut threads)?;
        }
        let threads: Rc<[Thread]> = self.without_redundant(threads)?.into();
        visited.insert(state, Rc::clone(&threads));
        Some(threads)
    }

    /// Appends threads with one more guard, except those that it kills: it has matched, or it has
    /// the thread's own state and so would match at the same time.
    fn add_guarded(
        &mut self,
        threads: &[Thread],
        guard: Guard,
        to: &mut Vec<Thread>,
    ) -> Option<()> {
        self.spend(threads.len())?;
        if guard == UNGUARDED {
            to.extend(threads);
            return Some(());
        }
        let states = self.states(guard);
        if states
            .iter()
            .any(|&state| self.nfa.matched(state).is_some())
        {
            return Some(());
        }
        for thread in threads {
            if states.binary_search(&thread.state).is_err() {
                let both = [&*states, &*self.states(thread.guard)].concat();
                to.push(Thread { state: thread.state, guard: self.guard(both)? });
            }
        }
        Some(())
    }

    /// Sorts threads, and drops each that another one in the same state is sure to outlive.
    fn without_redundant(&mut self, mut threads: Vec<Thread>) -> Option<Vec<Thread>> {
        threads.sort_unstable();
        threads.dedup();
        let mut kept = Vec::new();
        for alike in threads.chunk_by(|a, b| a.state == b.state) {
            for thread in alike {
                self.spend(alike.len() * self.states(thread.guard).len())?;
                let outlives =
                    |other: &Thread| other != thread && self.is_subset(other.guard, thread.guard);
                if !alike.iter().any(outlives) {
                    kept.push(*thread);
                }
            }
        }
        Some(kept)
    }

    fn is_subset(&self, part: Guard, whole: Guard) -> bool {
        let whole = self.states(whole);
        let is_in_whole = |state| whole.binary_search(state).is_ok();
        self.states(part).iter().all(is_in_whole)
    }

    fn guard(&mut self, mut states: Vec<StateID>) -> Option<Guard> {
        self.spend(states.len())?;
        states.sort_unstable();
        states.dedup();
        Some(Guard(self.guards.insert_full(states.into()).0 as u32))
    }

    fn states(&self, guard: Guard) -> Rc<[StateID]> {
        Rc::clone(&self.guards[guard.0 as usize])
    }
}
