//! The search for edits that let the parser go on. Each insertion, removal or replacement counts as
//! one, and fewer are tried first.
//!
//! One edit may be made well before the error, as a slip often goes unnoticed for a while. Several
//! edits start at the error, and lie close together, as in the CPCT⁺ of Diekmann and Tratt ("Don't
//! panic! Better, fewer, syntax errors for LR parsers").

use rustc_hash::FxHashSet;

use super::edits::{Edit, Edits};
use super::site::Site;
use crate::parse::trial::Configuration;
use crate::scan::Kind;

/// The most tokens that are kept between two edits.
const MAX_GAP: usize = 2;

/// Edits that work, and the index of the token at which the parser is stuck next.
pub(super) struct Candidate {
    pub edits: Edits,
    pub reach: usize,
}

/// Some edits, and where they have brought the parser.
struct Attempt {
    steps: Vec<Edit>,
    configuration: Configuration,
    /// The index of the next token.
    next: usize,
}

impl Site<'_> {
    /// The single edits at or before a token that work.
    pub fn single_edits(&mut self, from: usize) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        for (edit, configuration) in self.edits_at(self.before(from), from) {
            if !self.is_same_as_later(edit, from)
                && let Some(reach) = self.reach(configuration, from + edit.used())
            {
                candidates.push(Candidate { edits: Edits { from, steps: vec![edit] }, reach });
            }
        }
        candidates
    }

    /// Whether an edit gives the same text as it does one token later, as in a run of brackets.
    fn is_same_as_later(&self, edit: Edit, index: usize) -> bool {
        let terminals = &self.syntax.lexicon.terminals;
        match edit {
            _ if index == self.at => false,
            Edit::Insert(id) => {
                id == self.tokens[index].terminal && terminals[id].kind == Kind::Quoted
            }
            Edit::Remove => self.text_of(index) == self.text_of(index + 1),
            Edit::Replace(_) | Edit::Keep => false,
        }
    }

    /// The repairs that get past `to_beat` with the fewest edits, if `most_edits` are enough.
    pub fn several_edits(&mut self, most_edits: usize, to_beat: usize) -> Vec<Candidate> {
        let start = Attempt {
            steps: Vec::new(),
            configuration: self.before(self.at),
            next: self.at,
        };
        let mut seen = FxHashSet::from_iter([(start.configuration, start.next)]);
        let mut attempts = vec![start];
        let mut candidates = Vec::new();
        for _ in 0..most_edits {
            for attempt in std::mem::take(&mut attempts) {
                if !self.has_steps_left() {
                    return candidates;
                }
                for longer in self.with_one_more(&attempt) {
                    let reach = self.reach(longer.configuration, longer.next);
                    if let Some(reach) = reach.filter(|&reach| reach > to_beat) {
                        let edits = Edits { from: self.at, steps: longer.steps };
                        candidates.push(Candidate { edits, reach });
                    } else if seen.insert((longer.configuration, longer.next)) {
                        attempts.push(longer);
                    }
                }
            }
            if !candidates.is_empty() {
                break;
            }
        }
        candidates
    }

    /// The ways to keep a few tokens after an attempt, and make another edit.
    fn with_one_more(&mut self, attempt: &Attempt) -> Vec<Attempt> {
        let mut longer = Vec::new();
        let mut kept = attempt.steps.clone();
        let mut before = attempt.configuration;
        for next in attempt.next..=attempt.next + MAX_GAP {
            for (edit, configuration) in self.edits_at(before, next) {
                let steps = [&kept[..], &[edit]].concat();
                longer.push(Attempt { steps, configuration, next: next + edit.used() });
            }
            match self.parser.step(before, self.tokens[next].terminal) {
                Some(after) if !self.is_end(next) => before = after,
                _ => break,
            }
            kept.push(Edit::Keep);
        }
        longer
    }

    /// The edits at or before a token, each with the configuration that it leads to.
    fn edits_at(&mut self, before: Configuration, index: usize) -> Vec<(Edit, Configuration)> {
        let mut edits = Vec::new();
        for (terminal, after) in self.successors(before) {
            if terminal == self.syntax.grammar.end() {
                continue;
            }
            edits.push((Edit::Insert(terminal), after));
            if !self.is_end(index) && terminal != self.tokens[index].terminal {
                edits.push((Edit::Replace(terminal), after));
            }
        }
        if !self.is_end(index) {
            edits.push((Edit::Remove, before));
        }
        edits
    }
}
