//! One NFA for all the patterns, which `regex-automata` compiles.
//!
//! That NFA does not tell a lazy repetition from any other choice. But `regexes` has put each
//! repetition into a group of its own, and the states that open and close a group can be seen.

use regex_automata::nfa::thompson::{self, NFA, State, Transition};
use regex_automata::util::primitives::StateID;
use regex_syntax::hir::{Hir, HirKind};
use rustc_hash::FxHashSet;

use super::patterns::Pattern;

/// The most memory for the NFA.
const MAX_BYTES: usize = 16 << 20;

/// An NFA over bytes, and what is known of its states.
pub struct Nfa {
    inner: NFA,
    /// For each state, whether it lies inside a lazy repetition.
    is_lazy: Vec<bool>,
    /// For each state that can be reached without entering a lazy repetition, its pattern.
    plain_patterns: Vec<Option<usize>>,
}

impl Nfa {
    /// Compiles the patterns, unless the NFA would be too large.
    pub fn new(patterns: &[Pattern]) -> Option<Self> {
        let hirs: Vec<&Hir> = patterns.iter().map(|pattern| &pattern.hir).collect();
        let inner = thompson::Compiler::new()
            .configure(thompson::Config::new().nfa_size_limit(Some(MAX_BYTES)))
            .build_many_from_hir(&hirs)
            .ok()?;
        let is_lazy = lazy_states(&inner, &hirs);
        let plain_patterns = plain_patterns(&inner, &is_lazy);
        Some(Self { inner, is_lazy, plain_patterns })
    }

    /// The state at which each pattern starts.
    pub fn starts(&self) -> impl Iterator<Item = StateID> {
        let patterns = self.inner.patterns();
        patterns.filter_map(|pattern| self.inner.start_pattern(pattern))
    }

    /// The column of a byte. The bytes of a column are consecutive, and no state tells them apart.
    pub fn column(&self, byte: u8) -> u8 {
        self.inner.byte_classes().get(byte)
    }

    pub fn is_lazy(&self, state: StateID) -> bool {
        self.is_lazy[state]
    }

    /// The index of a state's pattern, unless every way to the state enters a lazy repetition.
    pub fn plain_pattern(&self, state: StateID) -> Option<usize> {
        self.plain_patterns[state]
    }

    /// The index of the pattern that has matched in a state, if one has.
    pub fn matched(&self, state: StateID) -> Option<usize> {
        match self.inner.state(state) {
            State::Match { pattern_id } => Some(pattern_id.as_usize()),
            _ => None,
        }
    }

    pub fn transitions(&self, state: StateID) -> &[Transition] {
        transitions(self.inner.state(state))
    }

    /// The state to which a byte leads.
    pub fn step(&self, state: StateID, byte: u8) -> Option<StateID> {
        let mut transitions = self.transitions(state).iter();
        Some(transitions.find(|range| range.matches_byte(byte))?.next)
    }

    /// The states that follow without a byte, with the preferred one first.
    pub fn choices(&self, state: StateID) -> Vec<StateID> {
        choices(self.inner.state(state))
    }

    /// Whether a state reads *free text*, as `.` and `[^\n]` do: the blank, and nearly every
    /// printable character.
    pub fn reads_free_text(&self, state: StateID) -> bool {
        const MAX_EXCLUDED: usize = 10;
        let is_excluded = |&byte: &u8| self.step(state, byte).is_none();
        !is_excluded(&b' ') && (b'!'..=b'~').filter(is_excluded).count() <= MAX_EXCLUDED
    }
}

fn transitions(state: &State) -> &[Transition] {
    match state {
        State::ByteRange { trans } => std::slice::from_ref(trans),
        State::Sparse(sparse) => &sparse.transitions,
        // The compiler makes no `Dense` states.
        _ => &[],
    }
}

fn choices(state: &State) -> Vec<StateID> {
    match *state {
        State::Union { ref alternates } => alternates.to_vec(),
        State::BinaryUnion { alt1, alt2 } => vec![alt1, alt2],
        State::Capture { next, .. } => vec![next],
        _ => Vec::new(),
    }
}

fn successors(state: &State) -> impl Iterator<Item = StateID> {
    let after_bytes = transitions(state).iter().map(|range| range.next);
    after_bytes.chain(choices(state))
}

fn plain_patterns(nfa: &NFA, is_lazy: &[bool]) -> Vec<Option<usize>> {
    let mut patterns = vec![None; is_lazy.len()];
    for pattern in nfa.patterns() {
        let mut pending = Vec::from_iter(nfa.start_pattern(pattern));
        while let Some(id) = pending.pop() {
            if !is_lazy[id] && patterns[id].is_none() {
                patterns[id] = Some(pattern.as_usize());
                pending.extend(successors(nfa.state(id)));
            }
        }
    }
    patterns
}

/// For each state, whether it lies inside a lazy repetition.
fn lazy_states(nfa: &NFA, hirs: &[&Hir]) -> Vec<bool> {
    let mut is_lazy = vec![false; nfa.states().len()];
    let mut is_seen = is_lazy.clone();
    for (pattern, hir) in nfa.patterns().zip(hirs) {
        let groups = outermost_lazy_groups(hir);
        let mut pending = Vec::from_iter(nfa.start_pattern(pattern).map(|start| (start, false)));
        while let Some((id, mut is_inside)) = pending.pop() {
            if std::mem::replace(&mut is_seen[id], true) {
                continue;
            }
            is_lazy[id] = is_inside;

            let state = nfa.state(id);
            if let State::Capture { group_index, .. } = state
                && groups.contains(&group_index.as_u32())
            {
                is_inside = !is_inside;
            }
            pending.extend(successors(state).map(|next| (next, is_inside)));
        }
    }
    is_lazy
}

/// The groups that hold a lazy repetition which lies in no other.
fn outermost_lazy_groups(hir: &Hir) -> FxHashSet<u32> {
    let mut groups = FxHashSet::default();
    let mut pending = vec![hir];
    while let Some(hir) = pending.pop() {
        if let HirKind::Capture(group) = hir.kind()
            && matches!(group.sub.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        {
            groups.insert(group.index);
        } else {
            pending.extend(hir.kind().subs());
        }
    }
    groups
}
