//! Going through the records of a phrase, and needing each one's constraints.

use std::ops::Range;

use super::{Machine, Outcome, Stop};
use crate::graph::Template;
use crate::program::{Plan, ambiguous};
use crate::word::Word;

/// The records of a phrase in order, with those of chosen readings put in.
struct Records {
    current: Range<u32>,
    suspended: Vec<Range<u32>>,
}

impl Records {
    fn of(phrase: Template) -> Self {
        Self { current: phrase.start..phrase.interface, suspended: Vec::new() }
    }

    #[inline]
    fn next<'p>(&mut self, machine: &Machine<'p>) -> Option<(usize, &'p Plan)> {
        while self.current.is_empty() {
            self.current = self.suspended.pop()?;
        }
        let record = self.current.start as usize;
        let plan = &machine.program.plans[machine.graph.plan(record)];
        self.current.start += plan.template.len() as u32;
        Some((record, plan))
    }

    fn enter(&mut self, reading: Template) {
        let rest = std::mem::replace(&mut self.current, reading.start..reading.interface);
        self.suspended.extend((!rest.is_empty()).then_some(rest));
    }
}

impl Machine<'_> {
    /// Adds to `failing` the records of the input whose constraints do not hold, up to about `most`.
    pub fn check(&mut self, root: Template, failing: &mut Vec<u32>, most: usize) -> Result<(), Stop> {
        let mut records = Records::of(root);
        while let Some((record, plan)) = records.next(self).filter(|_| failing.len() < most) {
            if let Some(check) = plan.check {
                if self.past_cycles(|machine| machine.run(check, record))? == Word::FALSE {
                    failing.push(record as u32);
                }
            } else if plan.is_ambiguous {
                let verdict =
                    self.past_cycles(|machine| machine.need(record + ambiguous::VERDICT as usize))?;
                let Some(verdict) = self.verdicts.get(verdict) else { continue };
                if verdict.outcome != Outcome::Unknown {
                    records.enter(verdict.copy);
                }
                if verdict.outcome == Outcome::Ambiguous {
                    failing.push(record as u32);
                }
            }
        }
        Ok(())
    }

    /// Whether every constraint in a reading holds: true, false or spoiled.
    pub fn holds(&mut self, reading: Template) -> Result<Word, Stop> {
        let (mut records, mut answer) = (Records::of(reading), Word::TRUE);
        while let Some((record, plan)) = records.next(self) {
            let truth = if let Some(check) = plan.check {
                self.run(check, record)?
            } else if plan.is_ambiguous {
                let verdict = self.need(record + ambiguous::VERDICT as usize)?;
                match self.verdicts.get(verdict).map(|verdict| (verdict.outcome, verdict.copy)) {
                    Some((Outcome::Untried, copy)) => {
                        records.enter(copy);
                        continue;
                    }
                    Some((Outcome::Holds | Outcome::Ambiguous, _)) => continue,
                    Some((Outcome::NoneHolds, _)) => Word::FALSE,
                    Some((Outcome::Unknown, _)) | None => Word::SPOILED,
                }
            } else {
                continue;
            };
            match truth {
                Word::TRUE => {}
                Word::FALSE => return Ok(truth),
                _ => answer = truth,
            }
        }
        Ok(answer)
    }
}
