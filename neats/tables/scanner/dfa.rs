//! One flat DFA for all the patterns.
//!
//! `regex-automata` makes one automaton that follows every match of the ordinary patterns. A
//! pattern with a lazy repetition gets one of its own, which stops where the `regex` crate would.
//! The flat DFA is their product: each of its states is a state of each of them.
//!
//! ```text
//! [a-z]+   [0-9]+  ─▶ one automaton ─┬─▶ the product ─▶ without its dead ends
//! /\*.*?\*/        ─▶ another ───────┘
//! ```

use indexmap::IndexSet;
use neats_runtime::scan::{Dfa, DfaState, Lexeme};
use regex_automata::dfa::{Automaton as _, StartKind, dense};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::primitives::StateID;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use rustc_hash::FxBuildHasher;

use super::patterns::Pattern;

/// The most states of the product.
pub const MAX_STATES: usize = 30_000;

/// The most memory for the product, and also for the automata that it is made of.
pub const MAX_BYTES: usize = 16 << 20;

/// The most memory for an NFA, and also for the work of making it deterministic.
const MAX_SCRATCH_BYTES: usize = MAX_BYTES / 4;

/// The DFA, and what it shows about patterns that overlap.
pub struct ScannerDfa {
    pub dfa: Dfa,
    /// For each pattern, the indices of the patterns that win on some text that it matches.
    pub winners: Vec<Vec<usize>>,
}

/// Some patterns that share one automaton of `regex-automata`.
struct PatternGroup {
    dfa: dense::DFA<Vec<u32>>,
    /// The index that each of its patterns has among all.
    patterns: Vec<usize>,
}

/// The classes of bytes that no automaton tells apart. Each class is a column of the table.
struct ByteClasses {
    /// The column of each byte.
    columns: Vec<u8>,
    /// One byte of each class.
    representatives: Vec<u8>,
}

/// The product of the groups' automata. Its start state is 0.
struct ProductDfa {
    classes: ByteClasses,
    /// The next state, by state and then by column.
    next: Vec<usize>,
    /// What each state accepts.
    accepts: Vec<Option<Lexeme>>,
    /// What else matches in each state.
    losers: Vec<Vec<Lexeme>>,
    /// See [`ScannerDfa::winners`].
    winners: Vec<Vec<usize>>,
}

/// Builds the DFA, unless it is too large. Of patterns that match the same text, the first wins.
pub fn build(patterns: &[Pattern]) -> Option<ScannerDfa> {
    let (lazy, ordinary): (Vec<usize>, Vec<usize>) =
        (0..patterns.len()).partition(|&index| patterns[index].is_lazy());

    let mut bytes_left = MAX_BYTES;
    let mut compile = |members, kind| PatternGroup::new(patterns, members, kind, &mut bytes_left);
    let mut groups = vec![compile(ordinary, MatchKind::All)?];
    for index in lazy {
        groups.push(compile(vec![index], MatchKind::LeftmostFirst)?);
    }

    let product = ProductDfa::new(patterns, &groups)?;
    Some(ScannerDfa { dfa: product.without_dead_ends(), winners: product.winners })
}

impl PatternGroup {
    /// Compiles the patterns with the indices `members`, and takes their memory from `bytes_left`.
    fn new(
        patterns: &[Pattern],
        members: Vec<usize>,
        kind: MatchKind,
        bytes_left: &mut usize,
    ) -> Option<Self> {
        let hirs: Vec<_> = members.iter().map(|&index| &patterns[index].hir).collect();
        let config = thompson::Config::new()
            .which_captures(WhichCaptures::None)
            .nfa_size_limit(Some(MAX_SCRATCH_BYTES));
        let nfa = thompson::Compiler::new()
            .configure(config)
            .build_many_from_hir(&hirs)
            .ok()?;

        let config = dense::Config::new()
            .match_kind(kind)
            .start_kind(StartKind::Anchored)
            .accelerate(false)
            .dfa_size_limit(Some(*bytes_left))
            .determinize_size_limit(Some(MAX_SCRATCH_BYTES));
        let dfa = dense::Builder::new()
            .configure(config)
            .build_from_nfa(&nfa)
            .ok()?;
        *bytes_left = bytes_left.checked_sub(dfa.memory_usage())?;
        Some(Self { dfa, patterns: members })
    }

    fn start_state(&self) -> Option<StateID> {
        let anchored = start::Config::new().anchored(Anchored::Yes);
        self.dfa.start_state(&anchored).ok()
    }

    /// The patterns that match the text up to a state. These automata tell that one step late.
    fn matches(&self, state: StateID) -> impl Iterator<Item = usize> {
        let after = self.dfa.next_eoi_state(state);
        let count = if self.dfa.is_match_state(after) {
            self.dfa.match_len(after)
        } else {
            0
        };
        (0..count).map(move |index| self.patterns[self.dfa.match_pattern(after, index).as_usize()])
    }
}

impl ByteClasses {
    fn new(groups: &[PatternGroup]) -> Self {
        let mut classes = IndexSet::<Vec<u8>, FxBuildHasher>::default();
        let mut columns = Vec::new();
        let mut representatives = Vec::new();
        for byte in 0..=u8::MAX {
            let in_each_group = groups
                .iter()
                .map(|group| group.dfa.byte_classes().get(byte));
            let (column, is_new) = classes.insert_full(in_each_group.collect());
            columns.push(column as u8);
            if is_new {
                representatives.push(byte);
            }
        }
        Self { columns, representatives }
    }

    fn count(&self) -> usize {
        self.representatives.len()
    }
}

impl ProductDfa {
    /// Runs the automata side by side from their start, unless that leads to too many states.
    fn new(patterns: &[Pattern], groups: &[PatternGroup]) -> Option<Self> {
        let mut product = Self {
            classes: ByteClasses::new(groups),
            next: Vec::new(),
            accepts: Vec::new(),
            losers: Vec::new(),
            winners: vec![Vec::new(); patterns.len()],
        };
        let bytes_per_state = groups.len().max(product.classes.count()) * size_of::<DfaState>();

        let start = groups.iter().map(PatternGroup::start_state);
        let mut states = IndexSet::<Vec<StateID>, FxBuildHasher>::default();
        states.insert(start.collect::<Option<_>>()?);
        // Most targets are known states, so one vector serves for looking them all up.
        let mut target = Vec::new();

        // The states that have no entry in `accepts` yet serve as the queue.
        while let Some(state) = states.get_index(product.accepts.len()).cloned() {
            if states.len() > MAX_STATES || states.len() * bytes_per_state > MAX_BYTES {
                return None;
            }

            let mut matched = Vec::new();
            for (group, &group_state) in groups.iter().zip(&state) {
                matched.extend(group.matches(group_state));
            }
            let winner = product.choose_winner(&matched);
            product
                .accepts
                .push(winner.map(|winner| patterns[winner].lexeme));
            matched.sort_unstable();
            let losers = matched.iter().skip(1).map(|&loser| patterns[loser].lexeme);
            product.losers.push(losers.collect());

            for &byte in &product.classes.representatives {
                target.clear();
                for (group, &group_state) in groups.iter().zip(&state) {
                    target.push(group.dfa.next_state(group_state, byte));
                }
                let index = match states.get_index_of(&target) {
                    Some(index) => index,
                    None => states.insert_full(target.clone()).0,
                };
                product.next.push(index);
            }
        }
        Some(product)
    }

    /// The first of the patterns that match in one state. It is recorded as a winner over each.
    fn choose_winner(&mut self, matched: &[usize]) -> Option<usize> {
        let winner = *matched.iter().min()?;
        for &pattern in matched {
            if !self.winners[pattern].contains(&winner) {
                self.winners[pattern].push(winner);
            }
        }
        Some(winner)
    }

    /// The next states of a state, by column.
    fn row(&self, state: usize) -> &[usize] {
        let width = self.classes.count();
        &self.next[state * width..][..width]
    }

    /// For each state, whether some text leads from it to a state that accepts.
    fn live_states(&self) -> Vec<bool> {
        let count = self.accepts.len();
        let mut predecessors = vec![Vec::new(); count];
        for state in 0..count {
            // Neighbouring columns mostly lead to the same state, which is listed once for them.
            for run in self.row(state).chunk_by(|a, b| a == b) {
                predecessors[run[0]].push(state);
            }
        }

        let mut is_live = vec![false; count];
        let mut pending: Vec<usize> = (0..count)
            .filter(|&state| self.accepts[state].is_some())
            .collect();
        while let Some(state) = pending.pop() {
            if !is_live[state] {
                is_live[state] = true;
                pending.extend(&predecessors[state]);
            }
        }
        is_live
    }

    /// The DFA in which all the states that are not live have become one, the dead state. That is
    /// the first state, and the start is the second, even if it is not live.
    fn without_dead_ends(&self) -> Dfa {
        let is_live = self.live_states();
        let kept: Vec<usize> = (0..is_live.len())
            .filter(|&state| state == 0 || is_live[state])
            .collect();

        let width = self.classes.count();
        let mut dfa = Dfa {
            columns: self.classes.columns.clone(),
            width,
            next: vec![Dfa::DEAD; width],
            accepts: [None].into_iter().collect(),
            losers: Vec::new(),
        };
        let mut new_ids = vec![Dfa::DEAD; is_live.len()];
        for &state in &kept {
            let id = dfa.accepts.push(self.accepts[state]);
            for &loser in &self.losers[state] {
                dfa.losers.push((id, loser));
            }
            if is_live[state] {
                new_ids[state] = id;
            }
        }
        for &state in &kept {
            let targets = self.row(state).iter().map(|&target| new_ids[target]);
            dfa.next.extend(targets);
        }
        dfa
    }
}
