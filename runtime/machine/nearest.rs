//! Of a phrase with no reading that holds, the reading that comes nearest to holding. Its errors
//! are the ones that are shown, since it is most likely what the user meant.
//!
//! ```text
//! table(y), where `table` is an array and `y` is not declared
//!
//! as a call        `table` is not a function, `y` is not declared      2 failures
//! as a subscript   `y` is not declared                                 1 failure, so it is nearest
//! ```
//!
//! A trial ends at its first failure, so the failures are counted in new copies of the readings.
//! That is done only when the check of the input comes to such a phrase, and so never for an input
//! that is accepted. The counting goes past failed guards into readings that make no sense, so no
//! cycle, limit or overflow that it meets is an error.

use std::cmp::Reverse;
use std::mem;

use rustc_hash::FxHashMap;

use super::allowance::Allowance;
use super::check::RecordWalk;
use super::disambiguate::in_nested_phrase;
use super::verdicts::{Outcome, Verdict};
use super::{Machine, Stop};
use crate::graph::Template;
use crate::limits::{self, Limit};
use crate::program::{Address, Decision, Test, ambiguous};
use crate::values::word::Word;

/// The first allowance of calls for a constraint whose failures are being counted.
const CALLS: u64 = 200_000;

/// How many words all the counting of an evaluation may add to the graph.
const GRAPH_WORDS: usize = 1 << 24;

/// What the machine keeps from one search for a nearest reading to the next.
pub(super) struct NearestReadings {
    /// The nearest reading for each verdict that none holds, by the number that names the verdict.
    known: FxHashMap<i64, Nearest>,
    allowance: Allowance,
    /// What is left of [`GRAPH_WORDS`]. Without any, the first reading is taken for the nearest.
    words_left: usize,
}

#[derive(Clone, Copy)]
struct Nearest {
    reading: u32,
    distance: Distance,
}

/// How far a reading is from holding.
#[derive(Clone, Copy, Default)]
struct Distance {
    /// How many of its constraints fail.
    failures: u32,
    /// How many of its phrases pass their constraints before the first that fails.
    passed: u32,
}

/// The readings have grown too many to count their failures.
struct TooManyReadings;

impl Default for NearestReadings {
    fn default() -> Self {
        Self {
            known: FxHashMap::default(),
            allowance: Allowance::new(CALLS),
            words_left: GRAPH_WORDS,
        }
    }
}

impl Distance {
    const PASSES: Self = Self { failures: 0, passed: 1 };

    /// Takes in the next part of the reading.
    fn add(&mut self, part: Self) {
        if self.failures == 0 {
            self.passed = self.passed.saturating_add(part.passed);
        }
        self.failures = self.failures.saturating_add(part.failures);
    }

    /// A key that is least for the nearest reading. Each reading is known to have a failure, even
    /// if the allowance was too small to find it again.
    fn key(self) -> (u32, Reverse<u32>) {
        (self.failures.max(1), Reverse(self.passed))
    }
}

impl Machine<'_> {
    /// Makes a verdict that no reading holds name the nearest one, and gives its copy. `word` names
    /// the verdict.
    #[cold]
    pub(super) fn take_nearest_reading(&mut self, word: Word, verdict: Verdict) -> Template {
        if self.nearest.words_left == 0 {
            return verdict.copy;
        }

        // The search has its own room in the graph, and its own calls.
        let graph_words = self.graph.slots.len();
        let own_max = (graph_words + self.nearest.words_left).min(limits::GRAPH_WORDS);
        let outer_max = mem::replace(&mut self.verdicts.max_graph_words, own_max);
        let nearest = self.speculating(|machine| machine.nearest_reading(word, verdict));
        let copied = nearest.and_then(|Nearest { reading, .. }| {
            if reading == verdict.reading {
                return Ok(verdict);
            }
            let copied = self.copy_reading(reading, verdict.owner as usize);
            copied.map_err(|_| TooManyReadings)
        });
        let used = self.graph.slots.len() - graph_words;
        self.verdicts.max_graph_words = (outer_max + used).min(limits::GRAPH_WORDS);

        let Ok(Verdict { reading, copy, .. }) = copied else {
            // The contexts that the search has added must not count against the limit on them.
            self.verdicts.forget_contexts();
            self.nearest.words_left = 0;
            return verdict.copy;
        };
        self.nearest.words_left = self.nearest.words_left.saturating_sub(used);
        self.verdicts.change_reading(word, reading, copy);
        copy
    }

    /// Does some work without noting its cycles and limits, or the errors in records that it adds.
    fn speculating<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let first_new_record = self.graph.slots.len() as u32;
        let error_count = self.errors.len();
        let recovery = self.recovery.allowance.take();

        self.tentative_runs += 1;
        let result = work(self);
        self.tentative_runs -= 1;

        self.recovery.allowance = recovery;
        let mut errors = self.errors.split_off(error_count);
        errors.retain(|failure| failure.record < first_new_record);
        self.errors.append(&mut errors);
        result
    }

    /// The first of the candidates that are nearest to holding.
    fn nearest_reading(
        &mut self,
        word: Word,
        verdict: Verdict,
    ) -> Result<Nearest, TooManyReadings> {
        if let Some(&nearest) = self.nearest.known.get(&word.signed()) {
            return Ok(nearest);
        }

        let owner = verdict.owner as usize;
        let mut candidates = Vec::new();
        for reading in self.graph.readings_of(owner) {
            if let Some(fits) = self.top_plan(reading).fits
                && self.try_run(fits, owner)? == Word::FALSE
            {
                continue;
            }
            let trial = self.copy_reading(reading, owner);
            let copy = trial.map_err(|_| TooManyReadings)?.copy;
            let distance = in_nested_phrase(|| self.distance(copy))?;
            candidates.push(Nearest { reading, distance });
        }

        let nearest = candidates
            .into_iter()
            .min_by_key(|candidate| candidate.distance.key())
            .unwrap_or(Nearest { reading: verdict.reading, distance: Distance::default() });
        self.nearest.known.insert(word.signed(), nearest);
        Ok(nearest)
    }

    /// Tests all constraints of a reading. An ambiguous phrase in it counts as its nearest reading.
    fn distance(&mut self, reading: Template) -> Result<Distance, TooManyReadings> {
        let mut distance = Distance::default();
        let mut walk = RecordWalk::new(reading);
        while let Some((record, plan)) = walk.next(self) {
            if let Some(check) = plan.check {
                match self.try_run(check, record)? {
                    Word::TRUE => distance.add(Distance::PASSES),
                    Word::FALSE => {
                        let failures = self.count_failures(plan.input_decision(), record)?;
                        distance.add(Distance { failures: failures.max(1), passed: 0 });
                    }
                    _ => {}
                }
            } else if plan.is_ambiguous {
                let word = self.try_need(record + ambiguous::VERDICT as usize)?;
                let Some(verdict) = self.verdicts.get(word) else {
                    continue;
                };
                match verdict.outcome {
                    Outcome::Untried => walk.enter(verdict.copy),
                    Outcome::Holds | Outcome::Ambiguous => distance.add(Distance::PASSES),
                    Outcome::NoneHolds => {
                        distance.add(self.nearest_reading(word, verdict)?.distance)
                    }
                    Outcome::Unknown => {}
                }
            }
        }
        Ok(distance)
    }

    /// How many constraints of the rule that a record takes fail. It is 0 if no rule is taken.
    fn count_failures(
        &mut self,
        decision: &Decision,
        record: usize,
    ) -> Result<u32, TooManyReadings> {
        let choice = match decision.choice {
            Some(slot) => Decision::choice_in(self.try_need(record + slot as usize)?),
            None => Some(0),
        };
        let Some(rule) = choice.and_then(|choice| decision.alternatives.get(choice)) else {
            return Ok(0);
        };

        let mut failures = 0;
        for constraint in &rule.constraints {
            let fails = match constraint.test {
                Test::Holds(condition, _) => self.try_run(condition, record)? == Word::FALSE,
                Test::Defined(slot) => {
                    self.try_need(record + slot as usize)?;
                    self.failed.contains_key(&(record as u32 + slot))
                }
            };
            failures += u32::from(fails);
        }
        Ok(failures)
    }

    fn try_run(&mut self, code: Address, record: usize) -> Result<Word, TooManyReadings> {
        self.try_work(|machine| machine.run(code, record))
    }

    fn try_need(&mut self, slot: usize) -> Result<Word, TooManyReadings> {
        self.try_work(|machine| machine.need(slot))
    }

    /// Computes a value, which is spoiled if it needs itself or takes too long.
    fn try_work(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<Word, Stop>,
    ) -> Result<Word, TooManyReadings> {
        let mut allowance = self.nearest.allowance;
        let result = self.within(&mut allowance, work);
        self.nearest.allowance = allowance;
        match result {
            Ok(word) => Ok(word),
            Err(Stop::Limit(Limit::Contexts | Limit::Readings)) => Err(TooManyReadings),
            Err(_) => Ok(Word::SPOILED),
        }
    }
}
