//! Chooses among the readings of an ambiguous phrase, by visits that only check.

use super::Run;
use crate::built::record::{self, Node, RecordedReading};
use crate::built::verdicts::{Trial, Verdict};
use crate::limits;
use crate::values::word::Word;

/// A reading that satisfies its constraints.
struct Candidate {
    reading: Node,
    /// The rank of the rule that the reading takes. The lowest rank wins.
    rank: u32,
    synthesized: Vec<Word>,
}

/// What is known of a trial with certain inherited attributes.
enum Recalled {
    Tried(Verdict),
    Untried,
}

impl Run<'_> {
    /// Returns the reading to take and, if it had to be tried, its synthesized attributes.
    ///
    /// `fits` tests the left sides of the rules of a production. `check` is the visit that checks a
    /// reading, and `visit` is the number of that visit.
    #[inline]
    pub fn choose<const S: usize>(
        &mut self,
        node: Node,
        visit: u32,
        inherited: &[Word],
        fits: impl Fn(&Self, u32) -> bool,
        check: impl Fn(&mut Self, Node) -> Option<[Word; S]>,
    ) -> Option<(Node, Option<[Word; S]>)> {
        let readings = record::readings(self.record, node);
        let mut fitting = readings
            .iter()
            .filter(|[production, _]| fits(self, *production));
        let [_, first] = *fitting.next()?;
        if fitting.next().is_none() {
            return Some((first, None));
        }

        let trial = Trial { phrase: node, visit };
        let mut check = |run: &mut Self, reading| check(run, reading).map(Vec::from);
        let verdict = match self.recall(trial, inherited)? {
            Recalled::Tried(verdict) => verdict,
            Recalled::Untried => self.try_readings(trial, inherited, readings, &mut check)?,
        };
        let synthesized = &self.verdicts.attributes(verdict)[inherited.len()..];
        Some((verdict.reading?, synthesized.first_chunk().copied()))
    }

    /// Looks for a verdict on a trial with equal inherited attributes. The run gives up if the
    /// phrase has been tried in too many contexts.
    fn recall(&mut self, trial: Trial, inherited: &[Word]) -> Option<Recalled> {
        let mut next = self.verdicts.latest(trial);
        for _ in 0..limits::CONTEXTS {
            self.tick()?;
            let Some(verdict) = next else {
                return Some(Recalled::Untried);
            };
            let mut pairs = inherited.iter().zip(self.verdicts.attributes(verdict));
            if pairs.all(|(&new, &old)| new == old || self.heap.equal(new, old) == Word::TRUE) {
                return Some(Recalled::Tried(verdict));
            }
            next = self.verdicts.before(verdict);
        }
        self.give_up()
    }

    /// Checks the readings until no better one can follow, and remembers the verdict.
    fn try_readings(
        &mut self,
        trial: Trial,
        inherited: &[Word],
        readings: &[RecordedReading],
        check: &mut dyn FnMut(&mut Self, Node) -> Option<Vec<Word>>,
    ) -> Option<Verdict> {
        let mut best: Option<Candidate> = None;
        for &[production, reading] in readings {
            let rules = &self.program.plans[production as usize].decisions[0].alternatives;
            if best.as_ref().is_some_and(|best| best.rank < rules[0].rank) {
                break;
            }

            self.tick()?;
            let mark = self.mark();
            let synthesized = check(self, reading);
            self.release_states(mark);
            let Some(synthesized) = synthesized else {
                continue;
            };

            let taken = if rules.len() > 1 { self.rule } else { 0 };
            let rank = rules[taken].rank;
            match &best {
                Some(best) if best.rank < rank => {}
                // Whether a tie is an error depends on the readings around the phrase.
                Some(best) if best.rank == rank => return self.give_up(),
                _ => best = Some(Candidate { reading, rank, synthesized }),
            }
        }

        // The verdict refers to values on the heap.
        self.pin();
        let (reading, synthesized) = match &best {
            Some(best) => (Some(best.reading), &best.synthesized[..]),
            None => (None, &[][..]),
        };
        Some(self.verdicts.add(trial, reading, inherited, synthesized))
    }
}
