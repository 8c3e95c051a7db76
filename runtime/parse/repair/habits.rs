//! What the writer of an input usually writes, which decides between repairs that work equally well.
//!
//! It is a count of the runs of up to three terminals around the error, in which a line end counts
//! as a terminal too. If the other lines end in `;`, that is what a line lacks, and not `+`.
//!
//! Only operations on reals that IEEE 754 defines exactly are used, so all machines agree.

use rustc_hash::FxHashMap;

use super::edits::Edits;
use super::site::Site;
use crate::ids::TerminalId;

/// So many tokens are counted on each side of the error, if it is allowed so many steps for each.
const AROUND: usize = 1000;
const STEPS_PER_TOKEN: usize = 20;
/// How many runs the estimate from shorter runs is worth, beside those that were counted.
const SMOOTHING: f64 = 2.0;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mark {
    Terminal(TerminalId),
    LineEnd,
    /// What fills the start of a run that is shorter than three.
    Nothing,
}

pub(super) struct Habits {
    counts: FxHashMap<[Mark; 3], u32>,
    /// The number of marks that were counted, and of all that there are.
    length: usize,
    kinds: usize,
}

impl Habits {
    pub fn new(site: &Site<'_>) -> Self {
        let around = AROUND.min(site.allowance / STEPS_PER_TOKEN);
        let last = site.tokens.len().min(site.at + around);
        let marks = marks(site, site.at.saturating_sub(around)..last);
        let mut counts = FxHashMap::default();
        for end in 1..=marks.len() {
            for length in 1..=end.min(3) {
                *counts.entry(run(&marks[end - length..end])).or_default() += 1;
            }
        }
        Self {
            counts,
            length: marks.len(),
            kinds: site.syntax.grammar.terminals + 2,
        }
    }

    pub fn size(&self) -> usize {
        self.length
    }

    /// How many times more usual the tokens are after some edits than before.
    pub fn gain(&self, site: &Site<'_>, edits: &Edits) -> f64 {
        let (from, end) = (edits.from, edits.end());
        let start = from.saturating_sub(2);
        let last = site.tokens.len().min(end + 2);
        let (before, after) = (marks(site, start..from), marks(site, end..last));
        // The old runs were counted themselves, which must not speak for them.
        let old = self.chance(&marks(site, start..last), before.len(), 1);

        let patch = edits.patch(site.tokens);
        let new = Vec::from_iter(
            patch
                .tokens
                .iter()
                .map(|token| Mark::Terminal(token.terminal)),
        );
        let chance = |parts: &[&[Mark]]| self.chance(&parts.concat(), before.len(), 0);
        let likeliest = match &after[..] {
            // An insertion may end the one line or start the next.
            [Mark::LineEnd, rest @ ..] if from == end => {
                let starting = chance(&[&before, &[Mark::LineEnd], &new, rest]);
                starting.max(chance(&[&before, &new, &after]))
            }
            _ if from < end
                && site.starts_line(from)
                && !(new.is_empty() && site.starts_line(end)) =>
            {
                chance(&[&before, &[Mark::LineEnd], &new, &after])
            }
            _ => chance(&[&before, &new, &after]),
        };
        likeliest / old
    }

    /// The chance of the marks from `first` on, if each run was counted `own` times too often.
    fn chance(&self, marks: &[Mark], first: usize, own: u32) -> f64 {
        let count = |marks: &[Mark]| {
            let count = self.counts.get(&run(marks)).copied().unwrap_or(0);
            f64::from(count.saturating_sub(own))
        };
        let mut product = 1.0;
        for end in first + 1..=marks.len() {
            let mut chance =
                (count(&marks[end - 1..end]) + 1.0) / (self.length + self.kinds) as f64;
            for length in 2..=end.min(3) {
                let run = &marks[end - length..end];
                chance =
                    (count(run) + SMOOTHING * chance) / (count(&run[..length - 1]) + SMOOTHING);
            }
            product *= chance;
        }
        product
    }
}

/// The terminals of some tokens, each after a line end if it starts a line.
fn marks(site: &Site<'_>, indices: std::ops::Range<usize>) -> Vec<Mark> {
    let mut marks = Vec::new();
    for index in indices {
        if site.starts_line(index) {
            marks.push(Mark::LineEnd);
        }
        marks.push(Mark::Terminal(site.tokens[index].terminal));
    }
    marks
}

fn run(marks: &[Mark]) -> [Mark; 3] {
    let mut run = [Mark::Nothing; 3];
    run[3 - marks.len()..].copy_from_slice(marks);
    run
}
