//! Which constraints of a record fail, and where each failure points.

use super::Reporter;
use crate::limits::Limit;
use crate::machine::{Failure, Stop};
use crate::program::{
    Address, Alternative, At, Constraint, Decision, Message, Place, PlanId, Slot, Test, Wording,
};
use crate::values::fault::FaultKind;
use crate::values::word::{Word, tag};

/// How far the reason for a failed call is followed through further calls.
const NESTED_CALLS: u32 = 16;
/// How many attributes of a cycle get a label.
pub(super) const LABELLED: usize = 8;

/// A place in the input.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Spot {
    /// The token that starts here.
    Name(u32),
    /// A part of the reduction with this number.
    Symbol(u32, Place),
}

#[derive(Clone)]
pub(super) struct Finding<'a> {
    pub record: u32,
    pub serial: u32,
    pub spot: Spot,
    pub cause: Cause<'a>,
    /// The code of an `otherwise`, and the record to run it for.
    pub message: Option<(Address, u32)>,
    pub rule: Option<&'a Alternative>,
    pub is_output: bool,
}

#[derive(Clone)]
pub(super) enum Cause<'a> {
    Condition(&'a Wording<Address>),
    Fault(Failure),
    /// No rule of a shared shape holds. For each rule, what fails first in it.
    NoRule(Vec<Finding<'a>>),
    Ambiguous,
    /// Each attribute with its reduction and its name.
    Cycle(Vec<(u32, &'a str)>),
    /// With the name of the function that was running.
    Limit(Limit, Option<&'a str>),
}

impl Cause<'_> {
    pub fn is_condition(&self) -> bool {
        matches!(self, Self::Condition(_))
    }

    pub fn is_fault(&self) -> bool {
        matches!(self, Self::Fault(_))
    }

    /// The message of an `undefined(…)`.
    pub fn own_text(&self) -> Option<Word> {
        let Self::Fault(Failure { fault, .. }) = self else {
            return None;
        };
        Some(fault.values[0])
            .filter(|text| fault.kind == FaultKind::Undefined && text.tag() == tag::TEXT)
    }

    pub fn is_undefined(&self) -> bool {
        use FaultKind::*;
        matches!(self, Self::Fault(failure) if !matches!(failure.fault.kind, NoRuleHolds | SharedKey | Overflow | Host))
    }
}

impl Finding<'_> {
    /// The reductions whose spans it needs.
    pub fn serials(&self) -> Vec<u32> {
        let mut serials = vec![self.serial];
        serials.extend(if let Spot::Symbol(serial, _) = self.spot {
            Some(serial)
        } else {
            None
        });
        if let Cause::Cycle(attributes) = &self.cause {
            serials.extend(attributes.iter().take(LABELLED).map(|(serial, _)| serial));
        }
        serials
    }
}

impl<'a> Reporter<'_, 'a> {
    pub(super) fn gather(&mut self, failing: &[u32], stop: Option<Stop>) {
        let (stopped_at, rejected) = (
            self.machine.stopped_at,
            std::mem::take(&mut self.machine.rejected),
        );
        let records = failing
            .iter()
            .map(|&record| (record, false))
            .chain(rejected.into_iter().map(|record| (record, true)));
        let mut limit = if let Some(Stop::Limit(limit)) = stop {
            Some((limit, stopped_at))
        } else {
            None
        };
        for (record, is_output) in records {
            // After one limit, another could take as long again to reach.
            if limit.is_some() {
                self.machine.calls_left = 100_000;
            }
            let before = self.findings.len();
            if let Err(Stop::Limit(reached)) = self.examine(record, is_output) {
                limit = limit.or(Some((reached, self.machine.stopped_at)));
            }
            self.findings[before..]
                .iter_mut()
                .for_each(|finding| finding.is_output = is_output);
        }
        for failure in self.machine.errors.clone() {
            let spot = Spot::Symbol(failure.serial, Place::Phrase);
            self.findings.push(Finding {
                serial: failure.serial,
                spot,
                ..self.finding(0, Cause::Fault(failure))
            });
        }
        for cycle in std::mem::take(&mut self.machine.cycles) {
            let attributes: Vec<_> = cycle
                .iter()
                .filter_map(|&slot| self.attribute(slot as usize))
                .collect();
            let serial = attributes
                .iter()
                .map(|(serial, _)| *serial)
                .max()
                .unwrap_or(0);
            let spot = Spot::Symbol(serial, Place::Phrase);
            self.findings.push(Finding {
                serial,
                spot,
                ..self.finding(0, Cause::Cycle(attributes))
            });
        }
        if let Some((limit, (slot, address))) = limit {
            let record = self.machine.graph.record_of(slot as usize).unwrap_or(0);
            let functions = &self.machine.program.functions;
            let earlier = &functions[..functions.partition_point(|(start, _)| *start < address)];
            let name = earlier.last().map(|(_, name)| name.as_str());
            self.findings
                .push(self.finding(record as u32, Cause::Limit(limit, name)));
        }
        self.machine.calls_left = self.machine.calls_left.max(1_000_000);
    }

    fn attribute(&self, slot: usize) -> Option<(u32, &'a str)> {
        let record = self.machine.graph.record_of(slot)?;
        let name = self.machine.program.plans[self.machine.graph.plan(record)]
            .slot_names
            .get(slot - record)?;
        Some((self.machine.graph.serial(record), name))
    }

    fn finding(&self, record: u32, cause: Cause<'a>) -> Finding<'a> {
        let serial = self.machine.graph.serial(record as usize);
        Finding {
            record,
            serial,
            spot: Spot::Symbol(serial, Place::Phrase),
            cause,
            message: None,
            rule: None,
            is_output: false,
        }
    }

    fn value(&mut self, code: Address, record: u32) -> Result<Word, Stop> {
        self.machine
            .past_cycles(|machine| machine.run(code, record as usize))
    }

    fn slot(&mut self, slot: Slot, record: u32) -> Result<Word, Stop> {
        self.machine
            .past_cycles(|machine| machine.need((record + slot) as usize))
    }

    fn examine(&mut self, record: u32, is_output: bool) -> Result<(), Stop> {
        let plan = &self.machine.program.plans[self.machine.graph.plan(record as usize)];
        if plan.is_ambiguous {
            self.findings.push(self.finding(record, Cause::Ambiguous));
            return Ok(());
        }
        let mut decision = &plan.decisions[0];
        if is_output {
            let input = self
                .chosen(decision, record)?
                .and_then(|index| decision.alternatives.get(index));
            let Some(output) = input.and_then(|input| input.output) else {
                return Ok(());
            };
            decision = &plan.decisions[output];
        }
        let Some(index) = self.chosen(decision, record)? else {
            return Ok(());
        };
        let Some(rule) = decision.alternatives.get(index) else {
            let finding = self.no_rule(decision, record)?;
            self.findings.push(finding);
            return Ok(());
        };
        let (mut seen, mut has_failed) = (Vec::new(), false);
        for constraint in &rule.constraints {
            if let Test::Defined(slot) = constraint.test {
                if seen.contains(&slot) {
                    continue;
                }
                seen.push(slot);
            }
            // What an earlier constraint guards may not come to an end.
            let calls_left = self.machine.calls_left;
            self.machine.calls_left = if has_failed {
                calls_left.min(1_000_000)
            } else {
                calls_left
            };
            let found = self.failures(constraint, rule, record, NESTED_CALLS);
            self.machine.calls_left = calls_left;
            let found = if has_failed {
                found.unwrap_or_default()
            } else {
                found?
            };
            has_failed |= !found.is_empty();
            self.findings.extend(found);
        }
        Ok(())
    }

    fn chosen(&mut self, decision: &Decision, record: u32) -> Result<Option<usize>, Stop> {
        let choice = decision
            .choice
            .map_or(Ok(Word(0)), |choice| self.slot(choice, record))?;
        Ok((!choice.is_spoiled()).then_some(choice.signed() as usize))
    }

    /// The first constraint of a rule that fails, and whether it belongs to the left side.
    fn first_failure(
        &mut self,
        rule: &'a Alternative,
        record: u32,
        calls: u32,
    ) -> Result<Option<(Finding<'a>, bool)>, Stop> {
        for (index, constraint) in rule.constraints.iter().enumerate() {
            if let Some(finding) = self
                .failures(constraint, rule, record, calls)?
                .into_iter()
                .next()
            {
                return Ok(Some((finding, index < rule.left)));
            }
        }
        Ok(None)
    }

    fn no_rule(&mut self, decision: &'a Decision, record: u32) -> Result<Finding<'a>, Stop> {
        let mut reasons = Vec::new();
        for rule in &decision.alternatives {
            reasons.extend(
                self.first_failure(rule, record, NESTED_CALLS)?
                    .map(|(finding, _)| finding),
            );
        }
        let mut finding = self.finding(record, Cause::NoRule(reasons));
        if let Some(last) = decision.alternatives.last() {
            let mut message = last.message.as_ref();
            for constraint in &last.constraints {
                if !self.failures(constraint, last, record, 0)?.is_empty() {
                    message = constraint.message.as_ref().or(message);
                    break;
                }
            }
            self.attach(&mut finding, message, record)?;
        }
        Ok(finding)
    }

    /// Gives a finding the text of an `otherwise`, and the place if it has one.
    fn attach(
        &mut self,
        finding: &mut Finding<'a>,
        message: Option<&Message<Address>>,
        record: u32,
    ) -> Result<(), Stop> {
        let Some(message) = message else {
            return Ok(());
        };
        finding.message = Some((message.text, record));
        match message.at {
            Some(At::Place(place)) => finding.spot = Spot::Symbol(finding.serial, place),
            Some(At::Name(name)) => {
                finding.spot = self
                    .value(name, record)?
                    .spelled_at()
                    .map_or(finding.spot, Spot::Name)
            }
            None => {}
        }
        Ok(())
    }

    fn failures(
        &mut self,
        constraint: &'a Constraint<Address, Slot>,
        rule: &'a Alternative,
        record: u32,
        calls: u32,
    ) -> Result<Vec<Finding<'a>>, Stop> {
        let causes = match &constraint.test {
            Test::Holds(condition, wording) if self.value(*condition, record)? == Word::FALSE => {
                vec![Cause::Condition(wording)]
            }
            Test::Holds(..) => Vec::new(),
            Test::Defined(slot) => {
                self.slot(*slot, record)?;
                self.machine
                    .failed
                    .get(&(record + slot))
                    .into_iter()
                    .flatten()
                    .copied()
                    .map(Cause::Fault)
                    .collect()
            }
        };
        let mut findings = Vec::new();
        for cause in causes {
            let mut finding = Finding { rule: Some(rule), ..self.finding(record, cause) };
            finding.spot = Spot::Symbol(finding.serial, constraint.place);
            let mut message = constraint.message.as_ref();
            if let Cause::Fault(failure) = finding.cause {
                self.refine(&mut finding, failure, calls)?;
                message = message.filter(|_| failure.lambda.is_none() || finding.message.is_none());
            }
            self.attach(&mut finding, message, record)?;
            findings.push(finding);
        }
        Ok(findings)
    }

    /// Moves a finding to the place that its fault knows better.
    fn refine(
        &mut self,
        finding: &mut Finding<'a>,
        failure: Failure,
        calls: u32,
    ) -> Result<(), Stop> {
        let [first, second] = failure.fault.values;
        if let Some(lambda) = failure.lambda {
            finding.spot = Spot::Symbol(failure.serial, Place::Phrase);
            finding.message = self.machine.program.lambdas[lambda]
                .message
                .map(|text| (text, failure.record));
            finding.rule = finding.rule.filter(|_| failure.record == finding.record);
            return Ok(());
        }
        let name = match failure.fault.kind {
            FaultKind::MissingKey => first.spelled_at(),
            FaultKind::SharedKey => first.spelled_at().max(second.spelled_at()),
            FaultKind::NoRuleHolds if calls > 0 => {
                return self.refine_call(finding, first, second, calls - 1);
            }
            _ => None,
        };
        finding.spot = name.map_or(finding.spot, Spot::Name);
        Ok(())
    }

    /// Makes a failed call again. The last rule whose left side fits says why it failed, if it can; else
    /// the last rule does.
    fn refine_call(
        &mut self,
        finding: &mut Finding<'a>,
        plan: Word,
        attributes: Word,
        calls: u32,
    ) -> Result<(), Stop> {
        let plan = PlanId::from_raw(plan.signed() as u32);
        let record = self.machine.call_record(plan, finding.record as usize);
        for (slot, word) in self.machine.graph.slots[record + 1..]
            .iter_mut()
            .zip(self.machine.heap.fields(attributes))
        {
            *slot = word;
        }
        let rules = &self.machine.program.plans[plan].decisions[0].alternatives;
        let mut reason = None;
        for rule in rules.iter().rev() {
            if let Some((inner, false)) = self.first_failure(rule, record as u32, calls)? {
                reason = Some(inner);
                break;
            }
        }
        if let Some(inner) = reason.filter(|inner| {
            inner.message.is_some()
                || inner.cause.own_text().is_some()
                || matches!(inner.spot, Spot::Name(_))
        }) {
            finding.spot = if matches!(inner.spot, Spot::Name(_)) {
                inner.spot
            } else {
                finding.spot
            };
            finding.cause = if inner.cause.is_fault() {
                inner.cause
            } else {
                finding.cause.clone()
            };
            finding.message = inner.message;
        }
        let last = rules.last().and_then(|rule| rule.message.as_ref());
        self.attach(
            finding,
            last.filter(|_| finding.message.is_none()),
            record as u32,
        )
    }
}
