//! Attribute-directed parsing: the choice among the readings of an ambiguous phrase.
//!
//! Of the readings that hold, the one whose top rule is written first is taken. Afterwards the
//! phrase's record names a verdict, and a copy of the verdict's reading lies in the graph.
//!
//! ```text
//! reading 1     reading 2     the verdict
//! does not fit  fits          Untried, reading 2
//! fails         holds         Holds, reading 2
//! holds         holds         Holds, that with the earlier rule; Ambiguous if the rule is the same
//! fails         fails         NoneHolds, reading 1; `nearest.rs` may choose the other later
//! ```
//!
//! A verdict depends only on the phrase and its inherited attributes, and is remembered by them. So
//! nested ambiguity costs time for each different context of a phrase, not for each way to reach
//! it.

use std::iter;

use super::verdicts::{Outcome, Verdict};
use super::{Machine, Stop};
use crate::graph::{Template, count_waiting};
use crate::limits::{self, Limit};
use crate::program::{Plan, ambiguous};
use crate::values::word::Word;

/// Trials nest as deeply as ambiguous phrases do, on the stack of the thread. When less than the
/// red zone is left of that, it is extended by a segment.
const RED_ZONE_BYTES: usize = 128 << 10;
const SEGMENT_BYTES: usize = 4 << 20;

/// Does the work on one of some nested ambiguous phrases.
#[inline]
pub(super) fn in_nested_phrase<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE_BYTES, SEGMENT_BYTES, work)
}

/// The readings that are in question for a phrase, in the order of their rules. The first is kept
/// apart so that the usual case, in which it is the only one, allocates nothing.
struct CandidateReadings {
    first: u32,
    others: Vec<u32>,
}

/// The verdict that the trials so far would give, and the rank of its reading's top rule.
#[derive(Clone, Copy)]
struct RankedVerdict {
    rank: u32,
    verdict: Verdict,
}

impl RankedVerdict {
    /// The result of two readings, neither of which fails.
    fn against(self, rival: Self) -> Self {
        if self.rank < rival.rank {
            return self;
        }
        if rival.rank < self.rank {
            return rival;
        }
        match (self.verdict.outcome, rival.verdict.outcome) {
            (Outcome::Unknown, _) => self,
            (_, Outcome::Unknown) => rival,
            _ => {
                let mut verdict = self.verdict.with_outcome(Outcome::Ambiguous);
                verdict.rival = rival.verdict.reading;
                Self { verdict, ..self }
            }
        }
    }
}

impl<'a> Machine<'a> {
    /// Chooses among the readings of the phrase that a record stands for, and gives the word that
    /// names the verdict.
    pub(super) fn decide(&mut self, record: usize) -> Result<Word, Stop> {
        in_nested_phrase(|| {
            let candidates = self.candidate_readings(record)?;
            if candidates.others.is_empty() {
                let verdict = self.copy_reading(candidates.first, record)?;
                return Ok(self.verdicts.add(verdict));
            }
            if let Some(word) = self.remembered_verdict(record)? {
                return Ok(word);
            }
            let verdict = self.try_readings(&candidates, record)?;
            let phrase = self.graph.ambiguous_phrase(record);
            Ok(self.verdicts.remember(phrase, verdict))
        })
    }

    /// Gives a verdict whose copy belongs to this record. A remembered copy inherits its output
    /// attributes from another phrase, so it cannot emit this one.
    pub(super) fn own_copy(&mut self, record: usize, word: Word) -> Result<Word, Stop> {
        match self.verdicts.chosen(word) {
            Some(verdict) if verdict.owner as usize != record => {
                let own = self.copy_reading(verdict.reading, record)?;
                Ok(self.verdicts.add(own))
            }
            _ => Ok(word),
        }
    }

    /// The plan of the production at the top of a reading.
    #[inline]
    pub(super) fn top_plan(&self, reading: u32) -> &'a Plan {
        &self.program.plans[self.graph.readings[reading as usize].plan]
    }

    /// The readings whose left sides may fit the inherited attributes. If none does, the first
    /// reading is the only candidate, so that its errors are shown.
    fn candidate_readings(&mut self, record: usize) -> Result<CandidateReadings, Stop> {
        let readings = self.graph.readings_of(record);
        let mut first = None;
        let mut others = Vec::new();
        for reading in readings.clone() {
            if let Some(fits) = self.top_plan(reading).fits
                && self.run(fits, record)? == Word::FALSE
            {
                continue;
            }
            match first {
                None => first = Some(reading),
                Some(_) => others.push(reading),
            }
        }
        Ok(CandidateReadings { first: first.unwrap_or(readings.start), others })
    }

    /// Copies a reading into the graph, and gives the verdict that takes it without a trial.
    pub(super) fn copy_reading(&mut self, reading: u32, record: usize) -> Result<Verdict, Stop> {
        if self.graph.slots.len() > self.verdicts.max_graph_words {
            return Err(Stop::Limit(Limit::Readings));
        }
        let copy = self
            .graph
            .instantiate(reading, self.interface(record), record);
        self.nodes_made += count_waiting(&self.graph.slots[copy.start as usize..]);
        if let Some(trace) = &mut self.trace {
            trace.note_copy(record, reading, copy);
        }
        Ok(Verdict::new(Outcome::Untried, reading, copy, record))
    }

    /// Tries the candidates in order, until no later one can have an early enough rule.
    fn try_readings(
        &mut self,
        candidates: &CandidateReadings,
        record: usize,
    ) -> Result<Verdict, Stop> {
        let mut best: Option<RankedVerdict> = None;
        let mut first_failing = None;
        for &reading in iter::once(&candidates.first).chain(&candidates.others) {
            let rules = &self.top_plan(reading).input_decision().alternatives;
            let earliest_rank = rules[0].rank;
            if best.is_some_and(|best| best.rank < earliest_rank) {
                break;
            }

            let trial = self.copy_reading(reading, record)?;
            let (outcome, rank) = match self.holds(trial.copy)? {
                Word::TRUE => (Outcome::Holds, rules[self.top_rule(trial.copy)].rank),
                Word::FALSE => {
                    first_failing.get_or_insert(trial.with_outcome(Outcome::NoneHolds));
                    continue;
                }
                _ => (Outcome::Unknown, earliest_rank),
            };
            let rival = RankedVerdict { rank, verdict: trial.with_outcome(outcome) };
            best = Some(best.map_or(rival, |best| best.against(rival)));
        }

        // The first candidate is always tried, so there is one verdict or the other.
        let verdict = best.map(|best| best.verdict).or(first_failing);
        verdict.ok_or(Stop::Limit(Limit::Readings))
    }

    /// Which of its production's rules is at the top of a reading that holds.
    fn top_rule(&self, copy: Template) -> usize {
        let Some(choice) = self.program.plans[copy.plan].input_decision().choice else {
            return 0;
        };
        let record = copy.top_record(self.program);
        self.graph.slots[record + choice as usize].signed() as usize
    }

    /// The word for an earlier verdict on the same phrase with equal inherited attributes, if any.
    fn remembered_verdict(&mut self, record: usize) -> Result<Option<Word>, Stop> {
        let mut remembered = self
            .verdicts
            .remembered(self.graph.ambiguous_phrase(record));
        for _ in 0..limits::CONTEXTS {
            let Some((verdict, word)) = remembered.next(&self.verdicts) else {
                return Ok(None);
            };
            if self.have_same_context(record, verdict.owner as usize)? {
                return Ok(Some(word));
            }
        }
        Err(Stop::Limit(Limit::Contexts))
    }

    /// Whether two records for one phrase surely inherit equal attributes of the input grammar.
    #[inline]
    fn have_same_context(&mut self, record: usize, other: usize) -> Result<bool, Stop> {
        for index in 0..self.interface(record).input_inherited {
            let slot = (ambiguous::ATTRIBUTES + index) as usize;
            if !self.are_surely_equal(record + slot, other + slot)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether two slots are known to be equal. A value that depends on work in progress is not
    /// waited for, since that would be a cycle that the grammar does not have.
    fn are_surely_equal(&mut self, first: usize, second: usize) -> Result<bool, Stop> {
        self.tentative_runs += 1;
        let answer = self.are_equal(first, second);
        self.tentative_runs -= 1;
        match answer {
            Err(Stop::Cycle(_)) => Ok(false),
            answer => answer,
        }
    }

    /// Whether two slots are one attribute, or have values that differ in no part that is defined.
    /// A value that is spoiled as a whole equals only another such.
    #[inline]
    fn are_equal(&mut self, first: usize, second: usize) -> Result<bool, Stop> {
        let first = self.resolve(first)?;
        let second = self.resolve(second)?;
        if first == second {
            return Ok(true);
        }

        // The words are read afterwards, because needing one value may move the other on the heap.
        self.need(first)?;
        self.need(second)?;
        let first = self.graph.slots[first];
        let second = self.graph.slots[second];
        if first == second {
            return Ok(true);
        }
        let differ = self.heap.equal(first, second) == Word::FALSE;
        Ok(!differ && !first.is_spoiled() && !second.is_spoiled())
    }
}
