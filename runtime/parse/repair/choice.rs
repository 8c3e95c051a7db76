//! Choosing the repair for a syntax error, by rules that give the same answer on every run.
//!
//! 1. If an expected token matches the text at the error, and has only lost to another, the text is
//!    scanned again.
//! 2. Otherwise the repair that lets the parser get furthest wins, and then that with fewer edits.
//! 3. Among those it is a guess, for which `ranking` puts them in order.

use std::ops::Range;

use super::edits::{Edits, Patch};
use super::rescan::{Plausibility, Rescan};
use super::search::Candidate;
use super::site::Site;
use crate::scan::Token;

/// Edits at the error and at the token before are tried even if the steps are used up.
const ALWAYS_BACK: usize = 1;
/// Edits so many tokens back are tried even if a nearer one gets as far as any can.
const NEAR: usize = 12;
/// The most edits in a repair, if one is not enough.
const MAX_EDITS: usize = 10;
/// The most repairs whose slips are compared.
const MAX_COMPARED: usize = 500;

/// A way to get past a syntax error.
pub(super) enum Repair {
    Edits(Edits),
    /// The text stays, and is scanned in another way.
    Rescan(Rescan),
}

impl Repair {
    pub fn patch(&self, tokens: &[Token]) -> Patch {
        match self {
            Self::Edits(edits) => edits.patch(tokens),
            Self::Rescan(rescan) => rescan.patch.clone(),
        }
    }
}

pub(super) struct Choice {
    pub repair: Repair,
    pub guess: Option<Guess>,
}

/// A choice among repairs that suit the parser equally well.
#[derive(Clone, Debug)]
pub struct Guess {
    /// The tokens on both sides of all of them.
    pub around: Range<u32>,
    /// How many there are.
    pub repairs: usize,
}

impl Site<'_> {
    /// If it comes to a guess, this takes the repair of a `rank`, where 0 is the likeliest.
    pub fn choose(&mut self, rank: usize) -> Option<Choice> {
        let certain = |rescan| Some(Choice { repair: Repair::Rescan(rescan), guess: None });
        let mut rescans = self.rescans();
        let is_evident = |rescan: &Rescan| rescan.plausibility == Plausibility::Evident;
        if let Some(index) = rescans.iter().position(is_evident) {
            return certain(rescans.swap_remove(index));
        }

        let mut candidates = self.best_single_edits();
        let reach = furthest(&candidates);
        rescans.retain(|rescan| match rescan.reach {
            Some(own) if rescan.plausibility == Plausibility::Doubtful => own > reach,
            Some(own) => own >= reach,
            None => rescan.plausibility == Plausibility::Expected && candidates.is_empty(),
        });
        if let Some(rescan) = rescans.into_iter().rev().max_by_key(|rescan| rescan.reach) {
            return certain(rescan);
        }

        if reach < self.horizon {
            let most_edits = if candidates.is_empty() { MAX_EDITS } else { 2 };
            let longer = self.several_edits(most_edits, reach + self.slack(reach));
            if !longer.is_empty() {
                candidates = self.best_of(longer);
            }
        }
        self.take_ranked(&candidates, rank)
    }

    fn best_single_edits(&mut self) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        let mut reach = 0;
        for from in (self.first..=self.at).rev() {
            let back = self.at - from;
            if back > NEAR && reach == self.horizon || back > ALWAYS_BACK && !self.has_steps_left()
            {
                break;
            }
            let found = self.single_edits(from);
            reach = reach.max(furthest(&found));
            candidates.extend(found);
        }
        self.best_of(candidates)
    }

    fn best_of(&self, mut candidates: Vec<Candidate>) -> Vec<Candidate> {
        let reach = furthest(&candidates);
        candidates.retain(|candidate| candidate.reach + self.slack(reach) >= reach);
        candidates.truncate(MAX_COMPARED);
        candidates
    }

    /// By how many tokens two reaches may differ and count as the same. Where repairs get stuck far
    /// from this error there is another, and it is chance which of them notices that last.
    fn slack(&self, reach: usize) -> usize {
        if reach == self.horizon {
            return 0;
        }
        (reach.saturating_sub(self.at) / 8).min(4)
    }

    fn take_ranked(&mut self, candidates: &[Candidate], rank: usize) -> Option<Choice> {
        let ranked = self.rank(candidates);
        let repair = Repair::Edits((*ranked.get(rank).or(ranked.last())?).clone());
        let from = ranked.iter().map(|edits| edits.from).min()?;
        let around = self.tokens[from.saturating_sub(1)].start..self.tokens[self.at].end;
        let guess = Some(Guess { around, repairs: ranked.len() });
        Some(Choice { repair, guess: guess.filter(|guess| guess.repairs > 1) })
    }
}

fn furthest(candidates: &[Candidate]) -> usize {
    let reaches = candidates.iter().map(|candidate| candidate.reach);
    reaches.max().unwrap_or(0)
}
