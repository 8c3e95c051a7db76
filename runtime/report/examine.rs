//! Which constraints of a record fail, and where each failure points.

use super::Reporter;
use super::finding::{Cause, Finding, GrammarSide, OtherwiseCode, Spot, Undecided};
use crate::machine::{Failure, Machine, Stop};
use crate::program::{
    Address, Alternative, At, Constraint, Decision, Message, PlanId, Slot, Test, ambiguous,
};
use crate::values::fault::FaultKind;
use crate::values::word::Word;

/// Through how many nested calls of nonterminals the reason for a failed call is followed.
const MAX_NESTED_CALLS: u32 = 16;

/// The first constraint of a rule that fails.
struct FirstFailure<'a> {
    finding: Finding<'a>,
    /// Whether the constraint is a pattern of the rule's left side.
    is_on_left_side: bool,
}

impl<'a> Reporter<'_, 'a> {
    /// Adds the findings for the input rule or the output rule of a record.
    pub(super) fn examine(&mut self, record: u32, side: GrammarSide) -> Result<(), Stop> {
        if self.machine.plan(record as usize).is_ambiguous {
            return self.examine_ambiguous(record);
        }
        let Some(decision) = self.decision(record, side)? else {
            return Ok(());
        };
        let Some(choice) = self.choice(decision, record)? else {
            return Ok(());
        };

        if let Some(rule) = decision.alternatives.get(choice) {
            return self.examine_rule(rule, record, side);
        }
        let finding = self.no_rule_holds(decision, record)?;
        self.add(finding, side);
        Ok(())
    }

    /// Adds the finding for a record that stands for a phrase with two readings that hold.
    fn examine_ambiguous(&mut self, record: u32) -> Result<(), Stop> {
        let word = self.need(ambiguous::VERDICT, record)?;
        if let Some(verdict) = self.machine.verdicts.get(word) {
            let readings = &self.machine.graph.readings;
            let serials = [verdict.reading, verdict.rival].map(|at| readings[at as usize].serial);
            self.findings
                .push(self.finding(record, Cause::Ambiguous(serials)));
        }
        Ok(())
    }

    fn add(&mut self, finding: Finding<'a>, side: GrammarSide) {
        let finding = finding.without_false_otherwise();
        self.findings.push(Finding { side, ..finding });
    }

    fn finding(&self, record: u32, cause: Cause<'a>) -> Finding<'a> {
        Finding::in_record(&self.machine.graph, record, cause)
    }

    fn run(&mut self, code: Address, record: u32) -> Result<Word, Stop> {
        self.attempt(|machine| machine.run(code, record as usize))
    }

    fn need(&mut self, slot: Slot, record: u32) -> Result<Word, Stop> {
        self.attempt(|machine| machine.need((record + slot) as usize))
    }

    /// Has the machine compute a value. One that may have no end is spoiled if it takes too long.
    fn attempt(
        &mut self,
        work: impl FnMut(&mut Machine<'a>) -> Result<Word, Stop>,
    ) -> Result<Word, Stop> {
        if !self.may_be_endless {
            return self.machine.spoiling_cycles(work);
        }
        let result = self
            .machine
            .within(&mut self.allowance, |machine| machine.spoiling_cycles(work));
        Ok(result.unwrap_or(Word::SPOILED))
    }

    /// The decision among a record's rules on one side. There is none among output rules unless an
    /// input rule is chosen.
    fn decision(&mut self, record: u32, side: GrammarSide) -> Result<Option<&'a Decision>, Stop> {
        let plan = self.machine.plan(record as usize);
        let input = plan.input_decision();
        match side {
            GrammarSide::Input => Ok(Some(input)),
            GrammarSide::Output => {
                let choice = self.choice(input, record)?;
                let output = choice.and_then(|choice| input.output_of(choice));
                Ok(output.map(|output| &plan.decisions[output]))
            }
        }
    }

    /// The index of the chosen alternative, which is past the last if none holds. It is `None` if
    /// the choice depends on something spoiled.
    fn choice(&mut self, decision: &Decision, record: u32) -> Result<Option<usize>, Stop> {
        match decision.choice {
            Some(slot) => Ok(Decision::choice_in(self.need(slot, record)?)),
            None => Ok(Some(0)),
        }
    }

    /// Adds the findings for every constraint of a rule that fails.
    fn examine_rule(
        &mut self,
        rule: &'a Alternative,
        record: u32,
        side: GrammarSide,
    ) -> Result<(), Stop> {
        let mut explained_slots = Vec::new();
        for (index, constraint) in rule.constraints.iter().enumerate() {
            if let Test::Defined(slot) = constraint.test
                && explained_slots.contains(&slot)
            {
                continue;
            }

            // Each constraint starts with the same budget of calls.
            let calls_left = self.machine.calls_left;
            let result = self.test(constraint, rule, record, MAX_NESTED_CALLS);
            self.machine.calls_left = calls_left;

            for finding in result? {
                self.may_be_endless = true;
                // For a fault that this `otherwise` does not cover, a later one may have the words.
                if let Test::Defined(slot) = constraint.test
                    && finding.uncovered_fault().is_none()
                {
                    explained_slots.push(slot);
                }
                self.add(Finding { constraint: Some(index), ..finding }, side);
            }
        }
        Ok(())
    }

    /// The finding for a decision in which no rule holds. The last rule has the last word: its
    /// `otherwise` is the message.
    fn no_rule_holds(&mut self, decision: &'a Decision, record: u32) -> Result<Finding<'a>, Stop> {
        let mut reasons = Vec::new();
        for rule in &decision.alternatives {
            if let Some(failure) = self.first_failure(rule, record, MAX_NESTED_CALLS)? {
                reasons.push(failure.finding.without_false_otherwise());
            }
        }

        let last_reason = reasons.last().cloned();
        let mut finding = self.finding(record, Cause::NoRule(reasons));
        if let Some(last_rule) = decision.alternatives.last()
            && let Some(message) = self.message_of_failed_rule(last_rule, record)?
        {
            if let Some(reason) = last_reason.filter(|reason| reason.uncovered_fault().is_some()) {
                finding = reason;
            }
            self.attach(&mut finding, message, record)?;
        }
        Ok(finding)
    }

    /// The `otherwise` of a rule's first failing constraint, or else that of the rule itself.
    fn message_of_failed_rule(
        &mut self,
        rule: &'a Alternative,
        record: u32,
    ) -> Result<Option<&'a Message<Address>>, Stop> {
        for constraint in &rule.constraints {
            if !self.test(constraint, rule, record, 0)?.is_empty() {
                return Ok(constraint.message.as_ref().or(rule.message.as_ref()));
            }
        }
        Ok(rule.message.as_ref())
    }

    fn first_failure(
        &mut self,
        rule: &'a Alternative,
        record: u32,
        nested_calls: u32,
    ) -> Result<Option<FirstFailure<'a>>, Stop> {
        for (index, constraint) in rule.constraints.iter().enumerate() {
            let findings = self.test(constraint, rule, record, nested_calls)?;
            if let Some(finding) = findings.into_iter().next() {
                let is_on_left_side = index < rule.left;
                return Ok(Some(FirstFailure { finding, is_on_left_side }));
            }
        }
        Ok(None)
    }

    /// Tests one constraint, and gives a finding for each way in which it fails. The reason for a
    /// failed call is followed through at most `nested_calls` calls.
    fn test(
        &mut self,
        constraint: &'a Constraint<Address, Slot>,
        rule: &'a Alternative,
        record: u32,
        nested_calls: u32,
    ) -> Result<Vec<Finding<'a>>, Stop> {
        let mut findings = Vec::new();
        for cause in self.causes(&constraint.test, record)? {
            let mut finding = self.finding(record, cause);
            finding.rule = Some(rule);
            finding.spot = Spot::Symbol { serial: finding.serial, place: constraint.place };

            // An `otherwise` that covers the `fn` in which a fault arose goes before the one here.
            let mut has_message_of_lambda = false;
            if let Cause::Fault(failure) = finding.cause {
                self.refine(&mut finding, failure, nested_calls)?;
                has_message_of_lambda = failure.lambda.is_some() && finding.otherwise.is_some();
                if !has_message_of_lambda && finding.undecided.is_none() {
                    finding.undecided = Undecided::of(failure, constraint.covers);
                }
            }
            if let Some(message) = &constraint.message
                && !has_message_of_lambda
            {
                self.attach(&mut finding, message, record)?;
            }
            findings.push(finding);
        }
        Ok(findings)
    }

    /// Why a test fails. There is no cause if it holds or depends on something spoiled.
    fn causes(
        &mut self,
        test: &'a Test<Address, Slot>,
        record: u32,
    ) -> Result<Vec<Cause<'a>>, Stop> {
        let mut causes = Vec::new();
        match test {
            Test::Holds(condition, wording) => {
                if self.run(*condition, record)? == Word::FALSE {
                    causes.push(Cause::Condition(wording));
                }
            }
            Test::Defined(slot) => {
                self.need(*slot, record)?;
                if let Some(failures) = self.machine.failed.get(&(record + slot)) {
                    causes.extend(failures.iter().copied().map(Cause::Fault));
                }
            }
        }
        Ok(causes)
    }

    /// Gives a finding the text of an `otherwise`, and also its place if it has one.
    fn attach(
        &mut self,
        finding: &mut Finding<'a>,
        message: &Message<Address>,
        record: u32,
    ) -> Result<(), Stop> {
        finding.otherwise = Some(OtherwiseCode { text: message.text, record });
        if finding.uncovered_fault().is_some() {
            return Ok(());
        }
        match message.at {
            Some(At::Place(place)) => finding.spot = Spot::Symbol { serial: finding.serial, place },
            Some(At::Name(code)) => {
                if let Some(start) = self.run(code, record)?.spelled_at() {
                    finding.spot = Spot::Name { start };
                }
            }
            None => {}
        }
        Ok(())
    }

    /// Moves a finding to a better place, if its fault knows one: the phrase that made the `fn` in
    /// which it arose, or the name that it is about.
    fn refine(
        &mut self,
        finding: &mut Finding<'a>,
        failure: Failure,
        nested_calls: u32,
    ) -> Result<(), Stop> {
        if let Some(lambda) = failure.lambda {
            let message = self.machine.program.lambdas[lambda].message;
            finding.spot = Spot::phrase(failure.serial);
            finding.otherwise = message.map(|text| OtherwiseCode { text, record: failure.record });
            if failure.record != finding.record {
                finding.rule = None;
            }
            return Ok(());
        }

        let name_start = match (failure.fault.kind, failure.fault.values) {
            (FaultKind::MissingKey, [key, _]) => key.spelled_at(),
            (FaultKind::SharedKey, [left, right]) => left.spelled_at().max(right.spelled_at()),
            (FaultKind::NoRuleHolds, [plan, inherited]) if nested_calls > 0 => {
                let plan = PlanId::from_raw(plan.signed() as u32);
                return self.refine_call(finding, plan, inherited, nested_calls - 1);
            }
            _ => None,
        };
        if let Some(start) = name_start {
            finding.spot = Spot::Name { start };
        }
        Ok(())
    }

    /// Makes a failed call again, with the tuple of its inherited attributes.
    ///
    /// The last rule whose left side fits says why the call failed, if it has a message or a name
    /// to point at. Failing a message from there, the `otherwise` of the very last rule is taken.
    fn refine_call(
        &mut self,
        finding: &mut Finding<'a>,
        plan: PlanId,
        inherited: Word,
        nested_calls: u32,
    ) -> Result<(), Stop> {
        let record = self.record_for_call(plan, inherited, finding.record);
        let rules = &self.machine.program.plans[plan]
            .input_decision()
            .alternatives;

        if let Some(reason) = self.reason_of_last_fitting(rules, record, nested_calls)? {
            finding.undecided = reason.undecided;
            if reason.has_own_message() || reason.spot.is_name() {
                if reason.spot.is_name() {
                    finding.spot = reason.spot;
                }
                if reason.cause.is_fault() {
                    finding.cause = reason.cause;
                }
                finding.otherwise = reason.otherwise;
            }
        }

        if finding.otherwise.is_none()
            && let Some(message) = rules.last().and_then(|rule| rule.message.as_ref())
        {
            self.attach(finding, message, record)?;
        }
        Ok(())
    }

    /// Appends the record for a call, with the fields of a tuple as its inherited attributes.
    fn record_for_call(&mut self, plan: PlanId, inherited: Word, caller: u32) -> u32 {
        let record = self.machine.append_call_record(plan, caller as usize);
        let slots = &mut self.machine.graph.slots[record + 1..];
        for (slot, attribute) in slots.iter_mut().zip(self.machine.heap.fields(inherited)) {
            *slot = attribute;
        }
        record as u32
    }

    /// What fails first in the last rule that fails although its left side fits.
    fn reason_of_last_fitting(
        &mut self,
        rules: &'a [Alternative],
        record: u32,
        nested_calls: u32,
    ) -> Result<Option<Finding<'a>>, Stop> {
        for rule in rules.iter().rev() {
            if let Some(failure) = self.first_failure(rule, record, nested_calls)?
                && !failure.is_on_left_side
            {
                return Ok(Some(failure.finding));
            }
        }
        Ok(None)
    }
}
