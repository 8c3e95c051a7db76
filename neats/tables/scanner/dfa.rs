//! One flat DFA for all the patterns, by the subset construction.
//!
//! `regex-automata` has that construction too, but it follows either every path or only the
//! preferred ones. A scanner needs both in one pattern, as `threads` explains.

use index_vec::IndexVec;
use indexmap::IndexSet;
use neats_runtime::scan::{Dfa, DfaState, Lexeme};
use regex_automata::util::primitives::StateID;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::nfa::Nfa;
use super::patterns::Pattern;
use super::threads::{Simulation, Thread};

/// The most states. The scanner's fast path keeps a state in 16 bits.
pub const MAX_STATES: usize = 65_000;

/// To keep a thread in memory counts as this many steps of work.
const STEPS_PER_KEPT_THREAD: usize = 4;

/// The DFA, and what it shows about patterns that overlap.
pub struct ScannerDfa {
    pub dfa: Dfa,
    /// For each state, the indices of the patterns that match there. The first is the winner.
    pub matched: IndexVec<DfaState, Vec<usize>>,
}

/// The subset construction at work. Its states are numbered as in the [`Dfa`].
struct Subsets<'a> {
    patterns: &'a [Pattern],
    nfa: &'a Nfa,
    simulation: Simulation<'a>,
    /// The threads of each state but the first two, whose numbers are fixed.
    states: IndexSet<Vec<Thread>, FxBuildHasher>,
    /// The state of each list of threads that have just read a byte. This saves closing them again.
    by_moved_threads: FxHashMap<Vec<Thread>, DfaState>,
    /// For the pattern of a comment's opening, the NFA states that are given up when it matches.
    displaced: FxHashMap<usize, Vec<StateID>>,
}

/// Builds the DFA, unless it is too large. Of patterns that match the same text, the first wins.
pub fn build(patterns: &[Pattern]) -> Option<ScannerDfa> {
    let nfa = Nfa::new(patterns)?;
    let columns: Vec<u8> = (0..=u8::MAX).map(|byte| nfa.column(byte)).collect();
    let mut subsets = Subsets {
        patterns,
        nfa: &nfa,
        simulation: Simulation::new(&nfa),
        states: IndexSet::default(),
        by_moved_threads: FxHashMap::default(),
        displaced: FxHashMap::default(),
    };
    let starts: Vec<Thread> = nfa.starts().map(Thread::unguarded).collect();
    let start = subsets.simulation.close(&starts)?;
    for (index, pattern) in patterns.iter().enumerate() {
        if let Some(opening) = pattern.comment_opening() {
            let displaced = subsets.passing_over(opening, &start)?;
            subsets.displaced.insert(index, displaced);
        }
    }

    let mut representatives: Vec<u8> = (0..=u8::MAX).collect();
    representatives.dedup_by_key(|byte| nfa.column(*byte));
    let width = representatives.len();
    let mut next = vec![Dfa::DEAD; width];
    let mut matched = IndexVec::from_iter([Vec::new()]);

    // The states that have no row yet serve as the queue.
    let mut current = Some(start);
    while let Some(threads) = current {
        subsets.append_row(&threads, &representatives, &mut next)?;
        let state = matched.push(subsets.matched(&threads));
        current = subsets
            .states
            .get_index(DfaState::index(state) - 1)
            .cloned();
    }
    Some(without_dead_ends(patterns, columns, &next, matched))
}

impl Subsets<'_> {
    /// The NFA states that are reached by reading the last character of a text as free text.
    ///
    /// With `--[^\n]*` and the opening `--[[` that is the loop, which takes no notice of the
    /// opening. With `\{\$[a-z]\}` and `{` there is none, for that pattern spells the opening out.
    fn passing_over(&mut self, text: &str, start: &[Thread]) -> Option<Vec<StateID>> {
        let last_character = text.floor_char_boundary(text.len() - 1);
        let mut states: Vec<StateID> = start.iter().map(|thread| thread.state).collect();
        for (offset, byte) in text.bytes().enumerate() {
            if offset == last_character {
                states.retain(|&state| self.nfa.reads_free_text(state));
            }
            states = self.simulation.step_states(&states, byte)?;
        }
        Some(states)
    }

    /// The patterns that have matched, in order.
    fn matched(&self, threads: &[Thread]) -> Vec<usize> {
        let pattern = |thread: &Thread| self.nfa.matched(thread.state);
        let mut patterns: Vec<usize> = threads.iter().filter_map(pattern).collect();
        patterns.sort_unstable();
        patterns.dedup();
        patterns
    }

    /// Appends the successors of a state. `representatives` has a byte for each column.
    fn append_row(
        &mut self,
        threads: &[Thread],
        representatives: &[u8],
        next: &mut Vec<DfaState>,
    ) -> Option<()> {
        let mut moved = vec![Vec::new(); representatives.len()];
        let mut lazy_threads = threads.to_vec();
        lazy_threads.retain(|thread| self.nfa.plain_pattern(thread.state).is_none());
        for &thread in threads {
            let free_text = if lazy_threads.is_empty() {
                None
            } else {
                self.free_text_of(thread)
            };
            for range in self.nfa.transitions(thread.state) {
                for column in self.nfa.column(range.start)..=self.nfa.column(range.end) {
                    let column = usize::from(column);
                    let byte = representatives[column];
                    if let Some(lexeme) = free_text
                        && self.completes(&lazy_threads, byte, lexeme)?
                    {
                        continue;
                    }
                    moved[column].push(self.simulation.moved(thread, byte, range.next)?);
                }
            }
        }
        // Neighbouring columns are mostly alike.
        for run in moved.chunk_by(|a, b| a == b) {
            let state = self.state_after(&run[0])?;
            next.extend(std::iter::repeat_n(state, run.len()));
        }
        Some(())
    }

    /// The lexeme for which a thread reads free text, if it does so outside any lazy repetition.
    /// Such a thread ends where a lazy one completes the same lexeme, so that `#.*` does not run on
    /// after `#<.*?>` has matched.
    fn free_text_of(&self, thread: Thread) -> Option<Lexeme> {
        let pattern = self.nfa.plain_pattern(thread.state)?;
        let is_free = self.nfa.reads_free_text(thread.state);
        is_free.then_some(self.patterns[pattern].lexeme)
    }

    /// Whether one of the threads matches this lexeme when it has read a byte.
    fn completes(&mut self, threads: &[Thread], byte: u8, lexeme: Lexeme) -> Option<bool> {
        self.simulation.spend(threads.len())?;
        let mut moved = Vec::new();
        for &thread in threads {
            if let Some(next) = self.nfa.step(thread.state, byte) {
                moved.push(self.simulation.moved(thread, byte, next)?);
            }
        }
        let closed = self.simulation.close(&moved)?;
        let matched = self.matched(&closed);
        Some(
            matched
                .iter()
                .any(|&index| self.patterns[index].lexeme == lexeme),
        )
    }

    /// The state of the threads that have just read a byte. It is added if it is new.
    fn state_after(&mut self, moved: &[Thread]) -> Option<DfaState> {
        if moved.is_empty() {
            return Some(Dfa::DEAD);
        }
        if let Some(&state) = self.by_moved_threads.get(moved) {
            return Some(state);
        }

        let mut threads = self.simulation.close(moved)?;
        if let Some(winner) = self.matched(&threads).first()
            && let Some(displaced) = self.displaced.get(winner)
        {
            threads.retain(|thread| displaced.binary_search(&thread.state).is_err());
        }
        self.simulation
            .spend(STEPS_PER_KEPT_THREAD * (moved.len() + threads.len()))?;

        let state = Dfa::START + 1 + self.states.insert_full(threads).0;
        if state >= MAX_STATES {
            return None;
        }
        self.by_moved_threads.insert(moved.to_vec(), state);
        Some(state)
    }
}

/// Makes the DFA, in which all the states that lead to no match have become the dead state. The
/// start stays, even if it is one of them.
fn without_dead_ends(
    patterns: &[Pattern],
    columns: Vec<u8>,
    next: &[DfaState],
    matched: IndexVec<DfaState, Vec<usize>>,
) -> ScannerDfa {
    let width = next.len() / matched.len();
    let rows: IndexVec<DfaState, &[DfaState]> = next.chunks(width).collect();
    let is_live = live_states(&rows, &matched);

    let mut new_ids = IndexVec::<DfaState, _>::from_vec(vec![Dfa::DEAD; rows.len()]);
    let mut kept = IndexVec::<DfaState, DfaState>::new();
    for state in rows.indices() {
        if state <= Dfa::START || is_live[state] {
            new_ids[state] = kept.push(state);
        }
    }

    let mut dfa = Dfa {
        columns,
        width,
        next: Vec::new(),
        accepts: IndexVec::new(),
        losers: Vec::new(),
    };
    for &state in &kept {
        dfa.next
            .extend(rows[state].iter().map(|&target| new_ids[target]));
        let mut lexemes = matched[state].iter().map(|&index| patterns[index].lexeme);
        let id = dfa.accepts.push(lexemes.next());
        dfa.losers.extend(lexemes.map(|loser| (id, loser)));
    }
    let matched = kept.iter().map(|&state| matched[state].clone()).collect();
    ScannerDfa { dfa, matched }
}

/// For each state, whether some text leads from it to a match.
fn live_states(
    rows: &IndexVec<DfaState, &[DfaState]>,
    matched: &IndexVec<DfaState, Vec<usize>>,
) -> IndexVec<DfaState, bool> {
    let mut predecessors = IndexVec::<DfaState, _>::from_vec(vec![Vec::new(); rows.len()]);
    for (state, row) in rows.iter_enumerated() {
        for run in row.chunk_by(|a, b| a == b) {
            predecessors[run[0]].push(state);
        }
    }

    let mut is_live = IndexVec::from_vec(vec![false; rows.len()]);
    let has_match = |&state: &DfaState| !matched[state].is_empty();
    let mut pending: Vec<DfaState> = rows.indices().filter(has_match).collect();
    while let Some(state) = pending.pop() {
        if !is_live[state] {
            is_live[state] = true;
            pending.extend(&predecessors[state]);
        }
    }
    is_live
}
