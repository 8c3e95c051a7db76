//! Which constraints of a phrase hold. The machine does not keep that, so they are tested again one
//! by one, on the attributes as they stand.

use super::inspection::{Complaint, ConstraintPath, PhraseId, Tested, bottom_up};
use super::inspector::Inspector;
use crate::program::{Address, Decision, Plan, Slot, Test};
use crate::report::{GrammarSide, Reporter, RuleError};
use crate::values::word::Word;

/// How many times in all a phrase is asked for its errors.
const MAX_REPORTS: usize = 5_000;

/// How many errors one such report may have.
const MAX_ERRORS_PER_REPORT: usize = 100;

/// Which constraints of a tree the translation has tested.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum TestExtent {
    /// All those of the rules that are taken, as in the tree of the input.
    All,
    /// Those up to the first that fails, as in the trial of a reading.
    UntilFailure,
    /// Only the patterns on the left side of the top rules.
    LeftSide,
}

impl Inspector<'_, '_> {
    /// Gives the phrases of a tree their choices, their tests and their errors.
    pub fn test_tree(&mut self, root: PhraseId, extent: TestExtent) {
        let ids = match extent {
            TestExtent::All | TestExtent::UntilFailure => bottom_up(&self.phrases, root),
            TestExtent::LeftSide => vec![root],
        };
        for id in ids {
            let plan = self.machine.plan(self.records[id]);
            self.phrases[id].choices = vec![None; plan.decisions.len()];

            if self.decision_fails(id, Plan::INPUT_DECISION, extent) {
                match extent {
                    TestExtent::All => self.report(id, Plan::INPUT_DECISION),
                    TestExtent::UntilFailure => {
                        self.report(id, Plan::INPUT_DECISION);
                        return;
                    }
                    // The `otherwise` of a left side is worded for when no other reading fits
                    // either, so it is not shown.
                    TestExtent::LeftSide => return,
                }
            }
            if let Some(output) = self.walked_output_decision(id)
                && self.decision_fails(id, output, extent)
            {
                self.report(id, output);
            }
        }
    }

    /// The index of the decision among a phrase's output rules, if an input rule was taken and the
    /// walk of the output came to the phrase.
    fn walked_output_decision(&self, id: PhraseId) -> Option<usize> {
        let record = self.records[id];
        let is_walked = self.machine.trace.as_ref()?.symbols_of(record).is_some();
        if !is_walked {
            return None;
        }
        let choice = self.phrases[id].choices[Plan::INPUT_DECISION]?;
        self.machine.plan(record).input_decision().output_of(choice)
    }

    /// Tests the alternatives of a decision up to the one that is taken, and says whether that one
    /// fails. The decision also fails if none is taken and all of them fail.
    fn decision_fails(&mut self, id: PhraseId, decision_index: usize, extent: TestExtent) -> bool {
        let record = self.records[id];
        let decision = &self.machine.plan(record).decisions[decision_index];
        let choice = match decision.choice {
            Some(slot) => self.need(record, slot).and_then(Decision::choice_in),
            None => Some(0),
        };
        self.phrases[id].choices[decision_index] = choice;

        for (rule_index, rule) in decision.alternatives.iter().enumerate() {
            let constraints = match extent {
                TestExtent::All | TestExtent::UntilFailure => &rule.constraints[..],
                TestExtent::LeftSide => &rule.constraints[..rule.left],
            };
            let is_taken = choice == Some(rule_index);
            let goes_on_after_failure = is_taken && extent == TestExtent::All;

            let mut fails = false;
            for (index, constraint) in constraints.iter().enumerate() {
                let path =
                    ConstraintPath { decision: decision_index, alternative: rule_index, index };
                let tested = self.test(record, &constraint.test, path);
                fails |= tested.holds == Some(false);
                self.phrases[id].tests.push(tested);
                if fails && !goes_on_after_failure {
                    break;
                }
            }
            if is_taken || !fails {
                return fails;
            }
        }
        true
    }

    /// Tests one constraint of a record.
    fn test(
        &mut self,
        record: usize,
        test: &Test<Address, Slot>,
        constraint: ConstraintPath,
    ) -> Tested {
        match *test {
            Test::Holds(condition, _) => {
                // Earlier reads are not those of this condition.
                self.take_loose_reads();
                let holds = match self.run(condition, record) {
                    None | Some(Word::SPOILED) => None,
                    Some(truth) => Some(truth == Word::TRUE),
                };
                let reads = self.take_loose_reads();
                Tested {
                    constraint,
                    holds,
                    reads: self.instances_among(record, &reads),
                }
            }
            Test::Defined(slot) => {
                let value = self.need(record, slot);
                let has_fault = self.machine.failed.contains_key(&(record as u32 + slot));
                let holds = match value {
                    Some(_) if has_fault => Some(false),
                    None | Some(Word::SPOILED) => None,
                    Some(_) => Some(true),
                };
                Tested { constraint, holds, reads: vec![slot as usize - 1] }
            }
        }
    }

    /// The slots that conditions have read since the last call of this.
    fn take_loose_reads(&mut self) -> Vec<u32> {
        match &mut self.machine.trace {
            Some(trace) => trace.take_loose_reads(),
            None => Vec::new(),
        }
    }

    /// Gives a phrase the errors of a decision that fails.
    fn report(&mut self, id: PhraseId, decision: usize) {
        if self.reports_made >= MAX_REPORTS {
            return;
        }
        self.reports_made += 1;

        let side = match decision {
            Plan::INPUT_DECISION => GrammarSide::Input,
            _ => GrammarSide::Output,
        };
        let record = self.records[id] as u32;
        let reporter = Reporter::new(self.machine, self.source);
        let errors = reporter.errors_of_rule(record, side, self.spans, MAX_ERRORS_PER_REPORT);

        let phrase = &mut self.phrases[id];
        for RuleError { diagnostic, constraint } in errors {
            let constraint = phrase.choices[decision]
                .zip(constraint)
                .map(|(alternative, index)| ConstraintPath { decision, alternative, index });
            phrase
                .complaints
                .push(Complaint { diagnostic, decision, constraint });
        }
    }
}
