//! Which constraints of a phrase hold. They are tested again one by one, on the attributes as they stand.

use super::tree::Inspector;
use super::{PhraseId, Tested, bottom_up};
use crate::machine::{Machine, Stop};
use crate::program::{Address, Test};
use crate::report::Reporter;
use crate::values::word::Word;

/// The calls that each piece of work may still make after an endless recursion has used up the others.
const LEAST_CALLS: u64 = 1_000;
/// How many phrases are asked for their complaints, and how many each may have.
const ASKED: usize = 5_000;
const COMPLAINTS: usize = 100;

/// Which constraints of a tree the translation tests.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent {
    All,
    /// As in the trial of a reading.
    UntilFailure,
    /// Only the patterns on the left side of the top rules.
    LeftSide,
}

impl<'a> Inspector<'_, 'a> {
    /// `None` if the work meets a cycle or a limit.
    pub(super) fn attempt(
        &mut self,
        work: impl FnOnce(&mut Machine<'a>) -> Result<Word, Stop>,
    ) -> Option<Word> {
        self.machine.calls_left = self.machine.calls_left.max(LEAST_CALLS);
        work(self.machine).ok()
    }

    pub(super) fn need(&mut self, slot: usize) -> Option<Word> {
        self.attempt(|machine| machine.need(slot))
    }

    pub(super) fn run(&mut self, code: Address, record: usize) -> Option<Word> {
        self.attempt(|machine| machine.run(code, record))
    }

    pub(super) fn judge(&mut self, root: PhraseId, extent: Extent) {
        for id in if extent == Extent::LeftSide {
            vec![root]
        } else {
            bottom_up(&self.phrases, root)
        } {
            let record = self.records[id];
            let decisions = &self.plan(record).decisions;
            self.phrases[id].choices = vec![None; decisions.len()];
            if self.decide(id, 0, extent) {
                // The `otherwise` of a left side is worded for when no other reading fits either.
                if extent != Extent::LeftSide {
                    self.complain(id, false);
                }
                if extent != Extent::All {
                    return;
                }
            }
            let rule =
                self.phrases[id].choices[0].and_then(|index| decisions[0].alternatives.get(index));
            let is_walked = self
                .machine
                .trace
                .as_ref()
                .is_some_and(|trace| trace.emissions.contains_key(&(record as u32)));
            if let Some(output) = rule.and_then(|rule| rule.output).filter(|_| is_walked)
                && self.decide(id, output, extent)
            {
                self.complain(id, true);
            }
        }
    }

    /// Tests the alternatives of a decision up to the one that is taken, and says whether that fails.
    fn decide(&mut self, id: PhraseId, index: usize, extent: Extent) -> bool {
        let record = self.records[id];
        let decision = &self.plan(record).decisions[index];
        let choice = decision
            .choice
            .map_or(Some(Word(0)), |choice| self.need(record + choice as usize));
        let choice = choice
            .filter(|choice| !choice.is_spoiled())
            .map(|choice| choice.signed() as usize);
        self.phrases[id].choices[index] = choice;
        for (number, alternative) in decision.alternatives.iter().enumerate() {
            let count = if extent == Extent::LeftSide {
                alternative.left
            } else {
                alternative.constraints.len()
            };
            let (is_taken, mut fails) = (choice == Some(number), false);
            for constraint in 0..count {
                fails |= self.test(id, [index, number, constraint]) == Some(false);
                if fails && !(is_taken && extent == Extent::All) {
                    break;
                }
            }
            if is_taken || !fails {
                return fails;
            }
        }
        true
    }

    fn test(&mut self, id: PhraseId, constraint: [usize; 3]) -> Option<bool> {
        let (record, [decision, alternative, index]) = (self.records[id], constraint);
        let (truth, reads) = match self.plan(record).decisions[decision].alternatives[alternative]
            .constraints[index]
            .test
        {
            Test::Holds(code, _) => {
                self.machine.trace.as_mut()?.loose_reads.clear();
                let truth = self.run(code, record);
                (
                    truth,
                    self.own(record, &self.machine.trace.as_ref()?.loose_reads),
                )
            }
            Test::Defined(slot) => {
                let value = self.need(record + slot as usize);
                let has_failed = self.machine.failed.contains_key(&(record as u32 + slot));
                let truth = value.filter(|value| has_failed || !value.is_spoiled());
                (
                    truth.map(|_| Word::boolean(!has_failed)),
                    vec![slot as usize - 1],
                )
            }
        };
        let holds = truth
            .filter(|truth| !truth.is_spoiled())
            .map(|truth| truth == Word::TRUE);
        self.phrases[id]
            .tests
            .push(Tested { constraint, holds, reads });
        holds
    }

    /// Has the errors of one record reported, as if they were the only ones.
    fn complain(&mut self, id: PhraseId, is_output: bool) {
        self.asked += 1;
        if self.asked > ASKED {
            return;
        }
        let record = vec![self.records[id] as u32];
        let (failing, rejected) = if is_output {
            (Vec::new(), record)
        } else {
            (record, Vec::new())
        };
        (
            self.machine.errors,
            self.machine.cycles,
            self.machine.rejected,
        ) = (Vec::new(), Vec::new(), rejected);
        let mut reporter = Reporter::new(self.machine, self.source);
        reporter.find(&failing, None, |spans| {
            for (serial, found) in &mut spans.found {
                found.extend(self.spans.found.get(serial).into_iter().flatten().cloned());
            }
        });
        self.phrases[id]
            .complaints
            .extend(reporter.diagnostics(&[], &[], COMPLAINTS));
    }
}
