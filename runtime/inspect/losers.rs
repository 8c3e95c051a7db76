//! The readings that were not taken: why each one lost, and its tree.

use std::mem;

use super::constraints::TestExtent;
use super::inspection::{Ambiguity, Defeat, Loser, PhraseId};
use super::inspector::{DecidedPhrase, Inspector};
use crate::ids::ProductionId;
use crate::machine::{Outcome, Verdict};
use crate::values::word::Word;

/// How many phrases the readings that lost may have together. Some inputs have millions.
const MAX_LOSING_PHRASES: usize = 20_000;

impl Inspector<'_, '_> {
    /// Gives each ambiguous phrase that has been added so far its other readings. The ambiguous
    /// phrases inside those get none.
    pub fn add_losers(&mut self) {
        let max_phrases = self.phrases.len() + MAX_LOSING_PHRASES;
        for DecidedPhrase { id, record, verdict } in mem::take(&mut self.ambiguous) {
            let mut losers = Vec::new();
            for reading in self.machine.graph.readings_of(record) {
                if reading == verdict.reading {
                    continue;
                }
                let plan = self.machine.graph.readings[reading as usize].plan;
                let production = ProductionId::from_raw(plan.raw());
                let defeat = self.defeat(record, verdict, reading);
                let phrase = if self.phrases.len() < max_phrases {
                    Some(self.add_losing_tree(record, reading, defeat))
                } else {
                    None
                };
                losers.push(Loser { production, defeat, phrase });
            }

            let ambiguity = Ambiguity { outcome: verdict.outcome, losers };
            self.phrases[id].ambiguity = Some(Box::new(ambiguity));
        }
    }

    /// Why a reading of an ambiguous record is not the one of the verdict.
    fn defeat(&mut self, record: usize, verdict: Verdict, reading: u32) -> Defeat {
        let plan = self.machine.graph.readings[reading as usize].plan;
        if let Some(fits) = self.machine.program.plans[plan].fits
            && self.run(fits, record) == Some(Word::FALSE)
        {
            return Defeat::Misfit;
        }

        let Some(trial) = self.existing_copy(verdict.owner as usize, reading) else {
            if verdict.outcome == Outcome::Unknown {
                return Defeat::Unknown;
            }
            return Defeat::Untried;
        };
        let can_tie = verdict.outcome == Outcome::Ambiguous && plan == verdict.copy.plan;
        match self.attempt(|machine| machine.holds(trial)) {
            Some(Word::FALSE) => Defeat::Fails,
            Some(Word::TRUE) if can_tie => Defeat::Tie,
            Some(Word::TRUE) => Defeat::Later,
            _ => Defeat::Unknown,
        }
    }

    /// Adds the tree of a reading that lost, and tests as much of it as the machine did.
    fn add_losing_tree(&mut self, record: usize, reading: u32, defeat: Defeat) -> PhraseId {
        let copy = self.own_copy(record, reading);
        let root = self.add_tree(copy.top_record(self.machine.program));
        match defeat {
            Defeat::Untried => {}
            Defeat::Misfit => self.test_tree(root, TestExtent::LeftSide),
            Defeat::Fails | Defeat::Later | Defeat::Tie | Defeat::Unknown => {
                self.test_tree(root, TestExtent::UntilFailure);
            }
        }
        root
    }
}
