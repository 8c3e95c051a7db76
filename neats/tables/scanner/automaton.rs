//! One flat DFA for all the patterns.
//!
//! `regex-automata` makes one automaton that follows every match of the ordinary patterns. A pattern with a lazy
//! repetition gets one of its own, which stops where the `regex` crate would. The flat DFA runs them side by side.

use indexmap::IndexSet;
use neats_runtime::scan::{Dfa, DfaState, Lexeme};
use regex_automata::dfa::{Automaton as _, StartKind, dense};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::primitives::StateID;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use rustc_hash::FxBuildHasher;

use super::patterns::Pattern;

pub const STATES: usize = 30_000;
pub const BYTES: usize = 16 << 20;

pub struct Automaton {
    pub dfa: Dfa,
    /// For each pattern, those that win where it matches, by their indices.
    pub winners: Vec<Vec<usize>>,
}

struct PatternGroup {
    dfa: dense::DFA<Vec<u32>>,
    /// The index of each of its patterns among all.
    patterns: Vec<usize>,
}

/// `None` if it is too large.
pub fn build(patterns: &[Pattern]) -> Option<Automaton> {
    let (lazy, ordinary): (Vec<usize>, _) =
        (0..patterns.len()).partition(|&index| patterns[index].is_lazy());
    let mut room = BYTES;
    let mut parts = vec![PatternGroup::new(
        patterns,
        ordinary,
        MatchKind::All,
        &mut room,
    )?];
    for index in lazy {
        parts.push(PatternGroup::new(
            patterns,
            vec![index],
            MatchKind::LeftmostFirst,
            &mut room,
        )?);
    }

    let mut classes = IndexSet::<Vec<u8>, FxBuildHasher>::default();
    let (mut columns, mut samples) = (Vec::new(), Vec::new());
    for byte in 0..=u8::MAX {
        let (column, new) = classes.insert_full(
            parts
                .iter()
                .map(|part| part.dfa.byte_classes().get(byte))
                .collect(),
        );
        columns.push(column as u8);
        samples.extend(new.then_some(byte));
    }

    let anchored = start::Config::new().anchored(Anchored::Yes);
    let mut states = IndexSet::<Vec<StateID>, FxBuildHasher>::default();
    states.insert(
        parts
            .iter()
            .map(|part| part.dfa.start_state(&anchored).ok())
            .collect::<Option<_>>()?,
    );
    let (mut next, mut accepts) = (Vec::new(), Vec::new());
    let mut winners = vec![Vec::new(); patterns.len()];
    let mut target = Vec::new();
    while let Some(state) = states.get_index(accepts.len()).cloned() {
        if states.len() > STATES
            || states.len() * parts.len().max(samples.len()) * size_of::<DfaState>() > BYTES
        {
            return None;
        }
        let matched: Vec<usize> = parts
            .iter()
            .zip(&state)
            .flat_map(|(part, &state)| part.matches(state))
            .collect();
        let winner = matched.iter().copied().min();
        for (pattern, winner) in matched
            .into_iter()
            .filter_map(|pattern| Some((pattern, winner?)))
        {
            if !winners[pattern].contains(&winner) {
                winners[pattern].push(winner);
            }
        }
        accepts.push(winner.map(|winner| patterns[winner].lexeme));
        for &byte in &samples {
            target.clear();
            target.extend(
                parts
                    .iter()
                    .zip(&state)
                    .map(|(part, &state)| part.dfa.next_state(state, byte)),
            );
            next.push(
                states
                    .get_index_of(&target)
                    .unwrap_or_else(|| states.insert_full(target.clone()).0),
            );
        }
    }
    Some(Automaton {
        dfa: pruned(columns, samples.len(), &next, &accepts),
        winners,
    })
}

impl PatternGroup {
    fn new(
        all: &[Pattern],
        patterns: Vec<usize>,
        kind: MatchKind,
        room: &mut usize,
    ) -> Option<Self> {
        let hirs: Vec<_> = patterns.iter().map(|&index| &all[index].hir).collect();
        let config = thompson::Config::new()
            .which_captures(WhichCaptures::None)
            .nfa_size_limit(Some(BYTES / 4));
        let nfa = thompson::Compiler::new()
            .configure(config)
            .build_many_from_hir(&hirs)
            .ok()?;
        let config = dense::Config::new()
            .match_kind(kind)
            .start_kind(StartKind::Anchored)
            .accelerate(false)
            .dfa_size_limit(Some(*room))
            .determinize_size_limit(Some(BYTES / 4));
        let dfa = dense::Builder::new()
            .configure(config)
            .build_from_nfa(&nfa)
            .ok()?;
        *room = room.checked_sub(dfa.memory_usage())?;
        Some(Self { dfa, patterns })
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

/// Makes the states from which nothing is accepted into one, the dead state. The start comes first.
fn pruned(columns: Vec<u8>, width: usize, next: &[usize], accepts: &[Option<Lexeme>]) -> Dfa {
    let mut sources = vec![Vec::new(); accepts.len()];
    for (state, row) in next.chunks(width).enumerate() {
        for run in row.chunk_by(|a, b| a == b) {
            sources[run[0]].push(state);
        }
    }
    let mut live = vec![false; accepts.len()];
    let mut pending: Vec<usize> = (0..accepts.len())
        .filter(|&state| accepts[state].is_some())
        .collect();
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut live[state], true) {
            pending.extend(&sources[state]);
        }
    }

    let kept = || (0..accepts.len()).filter(|&state| state == 0 || live[state]);
    let mut dfa = Dfa {
        columns,
        width,
        next: vec![Dfa::DEAD; width],
        accepts: [None].into_iter().collect(),
    };
    let mut ids = vec![Dfa::DEAD; accepts.len()];
    for state in kept() {
        let id = dfa.accepts.push(accepts[state]);
        ids[state] = if live[state] { id } else { Dfa::DEAD };
    }
    dfa.next.extend(
        kept()
            .flat_map(|state| &next[state * width..][..width])
            .map(|&state| ids[state]),
    );
    dfa
}
