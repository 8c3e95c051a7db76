//! The words for each kind of finding.

use std::mem;

use super::Reporter;
use super::finding::{Cause, CycleAttribute, Finding, LABELLED_ATTRIBUTES, Spot, Undecided};
use crate::diagnostics::wording::{list, shorten};
use crate::limits::Limit;
use crate::program::{Address, HostId, Piece, Place, PlanId, Wording};
use crate::values::fault::{Fault, FaultKind};
use crate::values::word::{Word, tag};
use crate::{Code, Diagnostic};

/// How many characters of the grammar's own message are shown.
const LONGEST_MESSAGE: usize = 500;

/// How many rules of a shared shape, or attributes of a cycle, a message goes through.
const MAX_LISTED: usize = 12;

impl<'a> Reporter<'_, 'a> {
    /// The diagnostic for a finding. Where the grammar has its own message, that takes the place of
    /// the built-in one.
    pub(super) fn describe(&mut self, finding: &Finding<'a>) -> Diagnostic {
        let mut diagnostic = self.built_in(finding);
        let mut rule = finding.rule;

        if let Some(message) = self.own_message(finding) {
            let built_in = mem::replace(&mut diagnostic.message, message);
            if let Cause::Condition(Wording::Mismatch { expected, found, .. }) = finding.cause {
                if self.is_informative_mismatch(expected, *found, finding.record) {
                    diagnostic.labels[0].message = built_in;
                } else {
                    diagnostic.labels.truncate(1);
                }
            }
            // The grammar has explained the error in the terms of its language.
            diagnostic.notes.clear();
            if let Some(Undecided { failure, .. }) = finding.undecided
                && failure.fault.kind != FaultKind::Undefined
            {
                let cause = self.fault(finding, failure.fault).message;
                diagnostic = diagnostic.note(format!("the condition has no value: {cause}"));
            }
            if let Cause::NoRule(reasons) = &finding.cause {
                rule = reasons.last().and_then(|reason| reason.rule);
            }
        }

        match rule {
            Some(rule) => diagnostic.note(format!("in rule {}", rule.rule)),
            None => diagnostic,
        }
    }

    /// Whether "expected A, found B" adds to an `otherwise`. Of a number, a Boolean or a pattern
    /// with wildcards, it mostly shows only how the grammar tests.
    fn is_informative_mismatch(
        &mut self,
        expected: &[Piece<Address>],
        found: Address,
        record: u32,
    ) -> bool {
        let found = self.evaluate(found, record);
        let is_boolean = found == Word::TRUE || found == Word::FALSE;
        let has_wildcard = expected
            .iter()
            .any(|piece| matches!(piece, Piece::Text(text) if text == "_"));
        matches!(found.tag(), tag::NODE | tag::NAME) && !is_boolean && !has_wildcard
    }

    /// The text of an `undefined`, or else that of the finding's `otherwise` if it has a value.
    fn own_message(&mut self, finding: &Finding<'a>) -> Option<String> {
        let text = match (finding.cause.undefined_text(), finding.otherwise) {
            (Some(text), _) => text,
            (None, Some(otherwise)) => self.evaluate(otherwise.text, otherwise.record),
            (None, None) => return None,
        };
        if text.is_spoiled() {
            return None;
        }
        Some(shorten(&self.machine.heap.as_text(text), LONGEST_MESSAGE))
    }

    /// The value of an expression in a message. It is spoiled if the run meets a cycle or a limit.
    fn evaluate(&mut self, code: Address, record: u32) -> Word {
        self.machine
            .run(code, record as usize)
            .unwrap_or(Word::SPOILED)
    }

    /// The value of an expression as a message shows it.
    fn show(&mut self, code: Address, record: u32) -> String {
        let word = self.evaluate(code, record);
        self.machine.heap.brief(word)
    }

    /// An error that points at the finding's spot.
    pub(super) fn error(
        &self,
        finding: &Finding<'a>,
        code: Code,
        message: impl Into<String>,
    ) -> Diagnostic {
        Diagnostic::new(code, message).label(self.locate(finding.spot), "")
    }

    /// The name of the nonterminal whose record is at fault.
    pub(super) fn nonterminal(&self, finding: &Finding<'a>) -> &'a str {
        &self.machine.interface(finding.record as usize).name
    }

    /// The diagnostic as it is without a message of the grammar's own.
    fn built_in(&mut self, finding: &Finding<'a>) -> Diagnostic {
        match &finding.cause {
            Cause::Condition(Wording::Mismatch { expected, found, origin }) => {
                self.mismatch(finding, expected, *found, *origin)
            }
            Cause::Condition(Wording::KeyTest { key, map }) => self.key_test(finding, *key, *map),
            Cause::Condition(Wording::Condition { text, variables }) => {
                self.condition(finding, text, variables)
            }
            Cause::Fault(failure) => self.fault(finding, failure.fault),
            Cause::NoRule(reasons) => self.no_rule(finding, reasons),
            Cause::Ambiguous(readings) => self.ambiguous(finding, *readings),
            Cause::Cycle(attributes) => self.cycle(finding, attributes),
            Cause::Limit { limit, function } => self.limit(finding, *limit, *function),
        }
    }

    fn mismatch(
        &mut self,
        finding: &Finding<'a>,
        pieces: &[Piece<Address>],
        found: Address,
        origin: Option<Place>,
    ) -> Diagnostic {
        let mut expected = String::new();
        for piece in pieces {
            match piece {
                Piece::Text(text) => expected += text,
                Piece::Value(code) => expected += &self.show(*code, finding.record),
            }
        }
        let found = self.show(found, finding.record);
        let message = format!("expected {expected}, found {found}");
        let diagnostic = self.error(finding, Code::UnexpectedValue, message);

        match origin.map(|place| Spot::Symbol { serial: finding.serial, place }) {
            Some(origin) if origin != finding.spot => {
                let label = format!("{expected} is expected because of this");
                diagnostic.label(self.locate(origin), label)
            }
            _ => diagnostic,
        }
    }

    /// Describes a failed `M has K` or its negation. The map tells which of the two it was.
    fn key_test(&mut self, finding: &Finding<'a>, key: Address, map: Address) -> Diagnostic {
        let key = self.evaluate(key, finding.record);
        let map = self.evaluate(map, finding.record);
        match self.machine.heap.stored_key(map, key) {
            Some(stored) => self.shared_key(finding, stored, key),
            None => self.missing_key(finding, key, map),
        }
    }

    fn condition(
        &mut self,
        finding: &Finding<'a>,
        text: &str,
        variables: &[(String, Address)],
    ) -> Diagnostic {
        let message = format!("the condition `{text}` does not hold");
        let diagnostic = self.error(finding, Code::ConditionFails, message);
        if variables.is_empty() {
            return diagnostic;
        }
        let values: Vec<String> = variables
            .iter()
            .map(|(name, code)| format!("{name} is {}", self.show(*code, finding.record)))
            .collect();
        diagnostic.note(list(&values, "and"))
    }

    /// Describes a fault. [`FaultKind`] says what the two values of each kind are.
    fn fault(&mut self, finding: &Finding<'a>, fault: Fault) -> Diagnostic {
        let heap = &self.machine.heap;
        let program = self.machine.program;
        match (fault.kind, fault.values) {
            (FaultKind::MissingKey, [key, map]) => self.missing_key(finding, key, map),
            (FaultKind::SharedKey, [left, right]) => self.shared_key(finding, left, right),
            (FaultKind::OutOfRange, [index, subject]) => {
                let message = format!(
                    "index {} is out of range for `{}`, of length {}",
                    heap.brief(index),
                    heap.brief(subject),
                    heap.length(subject)
                );
                self.error(finding, Code::IndexOutOfRange, message)
            }
            (FaultKind::DivisionByZero, _) => {
                self.error(finding, Code::DivisionByZero, "division by zero")
            }
            (FaultKind::NoMatch, [value, _]) => {
                let message = format!("{} is not expected here", heap.brief(value));
                self.error(finding, Code::NoPatternFits, message)
                    .note("it fits no pattern of a `match` or `let`")
            }
            (FaultKind::NotANumber, [text, base]) => {
                let text = heap.brief(text);
                let base = heap.brief(base);
                let message = format!("`{text}` is not an integer of 64 bits in base {base}");
                self.error(finding, Code::CannotConvert, message)
            }
            (FaultKind::NotACharacter, [text, _]) if text.tag() == tag::TEXT => {
                let message = format!("`{}` is not one character", heap.brief(text));
                self.error(finding, Code::CannotConvert, message)
            }
            (FaultKind::NotACharacter, [number, _]) => {
                let message = format!("no character has the code {}", heap.brief(number));
                self.error(finding, Code::CannotConvert, message)
            }
            (FaultKind::Undefined, _) => {
                self.error(finding, Code::NoDefinedValue, "this has no defined value")
            }
            (FaultKind::NoRuleHolds, [plan, inherited]) => {
                self.failed_call(finding, PlanId::from_raw(plan.signed() as u32), inherited)
            }
            (FaultKind::Overflow, _) => self
                .error(finding, Code::Overflow, "arithmetic overflow")
                .note("an Integer has 64 bits, and a Real must be finite"),
            (FaultKind::Host, [function, reason]) => {
                let name = &program.hosts[HostId::from_raw(function.signed() as u32)].name;
                let message = format!("`{name}` failed: {}", heap.as_text(reason));
                self.error(finding, Code::HostFailed, message)
            }
            (FaultKind::TooLarge, _) => {
                let location = self.locate(finding.spot);
                Limit::Value.diagnostic().label(location, "")
            }
        }
    }

    /// Describes a call in which no rule holds for this tuple of inherited attributes.
    fn failed_call(&self, finding: &Finding<'a>, plan: PlanId, inherited: Word) -> Diagnostic {
        let heap = &self.machine.heap;
        let name = &self.machine.program.interface_of(plan).name;
        let values: Vec<String> = heap
            .fields(inherited)
            .map(|value| heap.brief(value))
            .collect();
        let message = if values.is_empty() {
            format!("`{name}` does not hold")
        } else {
            format!("`{name}` does not hold for {}", list(&values, "and"))
        };
        self.error(finding, Code::PredicateFails, message)
    }

    fn no_rule(&mut self, finding: &Finding<'a>, reasons: &[Finding<'a>]) -> Diagnostic {
        let message = format!("no rule for this {} holds", self.nonterminal(finding));
        let mut diagnostic = self.error(finding, Code::NoRuleHolds, message);
        for reason in reasons.iter().take(MAX_LISTED) {
            let why = match self.own_message(reason) {
                Some(message) => message,
                None => self.built_in(reason).message,
            };
            if let Some(rule) = reason.rule {
                diagnostic.notes.push(format!("rule {}: {why}", rule.rule));
            }
        }
        diagnostic
    }

    fn cycle(&self, finding: &Finding<'a>, attributes: &[CycleAttribute<'a>]) -> Diagnostic {
        let first = attributes
            .first()
            .map_or("an attribute", |first| first.name);
        let message = format!("{first} is needed to compute itself");
        let mut diagnostic = self.error(finding, Code::ValueNeedsItself, message);

        let mut steps = Vec::new();
        for &CycleAttribute { serial, name } in attributes.iter().take(LABELLED_ATTRIBUTES) {
            let location = self.locate(Spot::phrase(serial));
            steps.push(format!(
                "{name} at {}:{}",
                location.line(),
                location.column()
            ));
            let is_labelled = diagnostic
                .labels
                .iter()
                .any(|label| label.location == location);
            if !is_labelled {
                diagnostic = diagnostic.label(location, name);
            }
        }
        for attribute in attributes.iter().take(MAX_LISTED).skip(LABELLED_ATTRIBUTES) {
            steps.push(attribute.name.to_owned());
        }
        if attributes.len() > MAX_LISTED {
            steps.push(format!("{} more", attributes.len() - MAX_LISTED));
        }

        let steps = steps.join("\nneeds ");
        diagnostic.note(format!("the cycle: {steps}\nneeds {first} again"))
    }

    fn limit(&self, finding: &Finding<'a>, limit: Limit, function: Option<&str>) -> Diagnostic {
        let label = if matches!(limit, Limit::Contexts | Limit::Readings | Limit::Output) {
            // These limits are not the doing of the code that happened to meet them.
            String::new()
        } else if let Some(function) = function {
            format!("for this, the limit is met in the function `{function}`")
        } else {
            let nonterminal = self.nonterminal(finding);
            format!("for this, the limit is met in a rule of `<{nonterminal}>`")
        };
        limit.diagnostic().label(self.locate(finding.spot), label)
    }
}
