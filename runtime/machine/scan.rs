//! Going through the records of a phrase, and needing each one's constraints.

use std::ops::Range;

use super::{Machine, Outcome, Role, Stop};
use crate::graph::Template;
use crate::program::{Address, Plan, ambiguous};
use crate::values::word::Word;

/// The records of a phrase in order, with those of chosen readings put in.
struct Records {
    current: Range<u32>,
    suspended: Vec<Range<u32>>,
}

impl Records {
    fn of(phrase: Template) -> Self {
        Self {
            current: phrase.start..phrase.interface,
            suspended: Vec::new(),
        }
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
    pub fn check(
        &mut self,
        root: Template,
        failing: &mut Vec<u32>,
        most: usize,
    ) -> Result<(), Stop> {
        let mut records = Records::of(root);
        while let Some((record, plan)) = records.next(self).filter(|_| failing.len() < most) {
            if plan.check.is_some() {
                self.scan = (record, records.current.end as usize);
                let truth = self.past_cycles(|machine| {
                    machine.run_as(
                        Role::Scan,
                        machine.scanned().check.unwrap_or_default(),
                        machine.scan.0,
                    )
                })?;
                records.current.start = (self.scan.0 + self.scanned().template.len()) as u32;
                failing.extend((truth == Word::FALSE).then_some(self.scan.0 as u32));
            } else if plan.is_ambiguous {
                let verdict =
                    self.past_cycles(|machine| machine.need(record + ambiguous::VERDICT as usize))?;
                let Some(verdict) = self.verdicts.get(verdict) else {
                    continue;
                };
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

    #[inline]
    fn scanned(&self) -> &Plan {
        &self.program.plans[self.graph.plan(self.scan.0)]
    }

    /// Takes the scan to the next record that has constraints, if it is the scan that asks and nothing
    /// ambiguous lies between. That spares leaving the loop of instructions for each record.
    #[inline]
    pub(super) fn next_check(&mut self) -> Option<Address> {
        self.frames
            .last()
            .filter(|frame| frame.role == Role::Scan)?;
        let mut next = self.scan.0 + self.scanned().template.len();
        while next < self.scan.1 {
            let plan = Some(&self.program.plans[self.graph.plan(next)])
                .filter(|plan| !plan.is_ambiguous)?;
            self.scan.0 = next;
            if plan.check.is_some() {
                return plan.check;
            }
            next += plan.template.len();
        }
        None
    }

    /// Whether every constraint in a reading holds: true, false or spoiled.
    pub fn holds(&mut self, reading: Template) -> Result<Word, Stop> {
        let (mut records, mut answer) = (Records::of(reading), Word::TRUE);
        while let Some((record, plan)) = records.next(self) {
            let truth = if let Some(check) = plan.check {
                self.run(check, record)?
            } else if plan.is_ambiguous {
                let verdict = self.need(record + ambiguous::VERDICT as usize)?;
                match self
                    .verdicts
                    .get(verdict)
                    .map(|verdict| (verdict.outcome, verdict.copy))
                {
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
