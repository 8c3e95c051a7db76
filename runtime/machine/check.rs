//! Going through the records of a phrase in order, and needing the constraints of each.
//!
//! After the check of the whole input, a reading has been chosen for each ambiguous phrase in its
//! tree, and the records whose input rules do not hold are known. A record whose constraints depend
//! on something spoiled is not one of those, since the cause lies in another.
//!
//! ```text
//! <quotient ^A / B> ::= <quotient ^A> "/" <number ^B>;          for 8 / 2 / 0 / 4
//!
//! record    8 / 2    … / 0    … / 4
//! result    true     false    spoiled          so only the second is failing
//! ```

use std::mem;
use std::ops::Range;

use super::frames::FrameKind;
use super::verdicts::Outcome;
use super::{Machine, Stop};
use crate::graph::Template;
use crate::program::{Address, Plan, ambiguous};
use crate::values::word::Word;

/// How far the check of the input has come. The loop of instructions moves it on by itself.
#[derive(Clone, Copy, Default)]
pub(super) struct CheckCursor {
    /// The record that is being checked.
    pub record: usize,
    /// The end of the records that lie side by side with that one.
    end: usize,
}

/// A walk through the records of a phrase in order, into which chosen readings can be spliced.
pub(super) struct RecordWalk {
    /// The addresses that come next.
    current: Range<u32>,
    /// What is left of each enclosing phrase, with the innermost last.
    suspended: Vec<Range<u32>>,
}

impl RecordWalk {
    pub fn new(phrase: Template) -> Self {
        Self { current: phrase.records(), suspended: Vec::new() }
    }

    /// The next record and its plan.
    #[inline]
    pub fn next<'a>(&mut self, machine: &Machine<'a>) -> Option<(usize, &'a Plan)> {
        while self.current.is_empty() {
            self.current = self.suspended.pop()?;
        }
        let record = self.current.start as usize;
        let plan = machine.plan(record);
        self.current.start += plan.template.len() as u32;
        Some((record, plan))
    }

    /// Makes the records of a reading come next.
    pub fn enter(&mut self, reading: Template) {
        let rest = mem::replace(&mut self.current, reading.records());
        if !rest.is_empty() {
            self.suspended.push(rest);
        }
    }
}

impl Machine<'_> {
    /// Adds to `failing` the records of the input whose constraints do not hold, and those that
    /// stand for phrases with two readings that hold. It stops when there are `max_records`.
    pub fn check(
        &mut self,
        root: Template,
        failing: &mut Vec<u32>,
        max_records: usize,
    ) -> Result<(), Stop> {
        let mut undecided = Vec::new();
        self.check_phrase(root, failing, max_records, &mut undecided)?;

        // If no error explains why a choice is unknown, an ambiguous phrase in the reading does.
        if failing.is_empty() && !self.has_noted_errors() && !self.has_met_limit() {
            while let Some(reading) = undecided.pop() {
                self.check_phrase(reading, failing, max_records, &mut undecided)?;
            }
        }
        Ok(())
    }

    /// Checks the records of a phrase. The readings of which it is unknown whether they hold are
    /// not entered, but added to `undecided`.
    fn check_phrase(
        &mut self,
        phrase: Template,
        failing: &mut Vec<u32>,
        max_records: usize,
        undecided: &mut Vec<Template>,
    ) -> Result<(), Stop> {
        let mut walk = RecordWalk::new(phrase);
        while failing.len() < max_records
            && let Some((record, plan)) = walk.next(self)
        {
            if plan.check.is_some() {
                self.check_cursor = CheckCursor { record, end: walk.current.end as usize };
                let truth = self.spoiling_cycles(Self::check_from_cursor)?;

                // The run may have gone on through many records. Its result is that of the last.
                let last = self.check_cursor.record;
                walk.current.start = self.record_after(last) as u32;
                if truth == Word::FALSE {
                    failing.push(last as u32);
                }
            } else if plan.is_ambiguous {
                let slot = record + ambiguous::VERDICT as usize;
                let word = self.spoiling_cycles(|machine| machine.need(slot))?;
                let Some(verdict) = self.verdicts.get(word) else {
                    continue;
                };
                match verdict.outcome {
                    Outcome::Untried | Outcome::Holds => walk.enter(verdict.copy),
                    Outcome::NoneHolds => walk.enter(self.take_nearest_reading(word, verdict)),
                    Outcome::Ambiguous => {
                        walk.enter(verdict.copy);
                        failing.push(record as u32);
                    }
                    Outcome::Unknown => undecided.push(verdict.copy),
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn check_from_cursor(&mut self) -> Result<Word, Stop> {
        let record = self.check_cursor.record;
        let check = self.plan(record).check.unwrap_or_default();
        self.run_as(FrameKind::Check, check, record)
    }

    #[inline]
    fn record_after(&self, record: usize) -> usize {
        record + self.plan(record).template.len()
    }

    /// Moves the cursor to the next record that has constraints, and gives their code. That saves
    /// leaving the loop of instructions for each record that passes.
    ///
    /// It gives `None` if the running code is not the check of the input, or if an ambiguous phrase
    /// or the cursor's end comes first.
    #[inline]
    pub(super) fn advance_check(&mut self) -> Option<Address> {
        if self.frames.last()?.kind != FrameKind::Check {
            return None;
        }
        let mut next = self.record_after(self.check_cursor.record);
        while next < self.check_cursor.end {
            let plan = self.plan(next);
            if plan.is_ambiguous {
                return None;
            }
            self.check_cursor.record = next;
            if plan.check.is_some() {
                return plan.check;
            }
            next += plan.template.len();
        }
        None
    }

    /// Whether every constraint in a reading holds. The answer is false as soon as one fails, and
    /// else it is spoiled if one depends on something spoiled.
    pub fn holds(&mut self, reading: Template) -> Result<Word, Stop> {
        let mut walk = RecordWalk::new(reading);
        let mut answer = Word::TRUE;
        while let Some((record, plan)) = walk.next(self) {
            let truth = if let Some(check) = plan.check {
                self.run(check, record)?
            } else if plan.is_ambiguous {
                self.nested_phrase_holds(record, &mut walk)?
            } else {
                Word::TRUE
            };
            match truth {
                Word::TRUE => {}
                Word::FALSE => return Ok(Word::FALSE),
                spoiled => answer = spoiled,
            }
        }
        Ok(answer)
    }

    /// Whether an ambiguous phrase inside a reading holds, as far as its verdict tells. If its own
    /// reading was taken without a trial, that is left to the walk.
    fn nested_phrase_holds(&mut self, record: usize, walk: &mut RecordWalk) -> Result<Word, Stop> {
        let word = self.need(record + ambiguous::VERDICT as usize)?;
        let Some(verdict) = self.verdicts.get(word) else {
            return Ok(Word::SPOILED);
        };
        Ok(match verdict.outcome {
            Outcome::Untried => {
                walk.enter(verdict.copy);
                Word::TRUE
            }
            Outcome::Holds | Outcome::Ambiguous => Word::TRUE,
            Outcome::NoneHolds => Word::FALSE,
            Outcome::Unknown => Word::SPOILED,
        })
    }
}
