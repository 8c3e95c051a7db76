//! The words for each kind of failure.

use super::Reporter;
use super::findings::{Cause, Finding, LABELLED, Spot};
use crate::diagnostics::wording;
use crate::limits::Limit;
use crate::program::{Address, HostId, Piece, Place, PlanId, Wording};
use crate::values::fault::{Fault, FaultKind};
use crate::values::word::{Word, tag};
use crate::{Code, Diagnostic};

/// The longest text of an `otherwise` that is shown whole.
const LONGEST_MESSAGE: usize = 500;
/// How many rules of a shared shape, or attributes of a cycle, a message goes through.
const LISTED: usize = 12;
/// A search for the nearest key looks at all of a map, which must not happen a hundred times for a huge one.
const MOST_KEYS_SEARCHED: usize = 1_000_000;

impl<'a> Reporter<'_, 'a> {
    pub(super) fn word(&mut self, finding: &Finding<'a>) -> Diagnostic {
        let (mut diagnostic, mut rule) = (self.built_in(finding), finding.rule);
        if let Some(text) = self.own_text(finding) {
            let built_in = std::mem::replace(&mut diagnostic.message, text);
            if self.is_plain_mismatch(finding) {
                diagnostic.labels[0].message = built_in;
            } else if matches!(finding.cause, Cause::Condition(Wording::Mismatch { .. })) {
                diagnostic.labels.truncate(1);
            }
            // The grammar has explained it in the terms of its language.
            diagnostic.notes.clear();
            if let Cause::NoRule(reasons) = &finding.cause {
                rule = reasons.last().and_then(|reason| reason.rule);
            }
        }
        diagnostic
            .notes
            .extend(rule.map(|rule| format!("in rule {}", rule.rule)));
        diagnostic
    }

    /// Whether "expected A, found B" adds to an `otherwise`. Of a number or a pattern with holes, it mostly
    /// shows only how the grammar tests.
    fn is_plain_mismatch(&mut self, finding: &Finding<'a>) -> bool {
        let Cause::Condition(Wording::Mismatch { expected, found, .. }) = finding.cause else {
            return false;
        };
        let found = self.evaluate(*found, finding.record);
        !expected
            .iter()
            .any(|piece| matches!(piece, Piece::Text(text) if text == "_"))
            && matches!(found.tag(), tag::NODE | tag::NAME)
            && ![Word::TRUE, Word::FALSE].contains(&found)
    }

    /// The text of an `undefined`, or of the finding's `otherwise` unless that is spoiled or undefined.
    fn own_text(&mut self, finding: &Finding<'a>) -> Option<String> {
        if let Some(text) = finding.cause.own_text() {
            return Some(wording::shorten(
                &self.machine.heap.as_text(text),
                LONGEST_MESSAGE,
            ));
        }
        let (code, record) = finding.message?;
        let text = Some(self.evaluate(code, record)).filter(|text| !text.is_spoiled())?;
        Some(wording::shorten(
            &self.machine.heap.as_text(text),
            LONGEST_MESSAGE,
        ))
    }

    fn evaluate(&mut self, code: Address, record: u32) -> Word {
        self.machine
            .run(code, record as usize)
            .unwrap_or(Word::SPOILED)
    }

    fn brief(&mut self, code: Address, record: u32) -> String {
        let word = self.evaluate(code, record);
        self.machine.heap.brief(word)
    }

    fn error(&self, code: Code, message: impl Into<String>, finding: &Finding<'a>) -> Diagnostic {
        Diagnostic::new(code, message).label(self.locate(finding.spot), "")
    }

    fn nonterminal(&self, plan: PlanId) -> &'a str {
        &self.machine.program.interfaces[self.machine.program.plans[plan].nonterminal].name
    }

    fn built_in(&mut self, finding: &Finding<'a>) -> Diagnostic {
        let phrase = |reporter: &Self| {
            reporter.nonterminal(reporter.machine.graph.plan(finding.record as usize))
        };
        match &finding.cause {
            Cause::Condition(wording) => self.condition(wording, finding),
            Cause::Fault(failure) => self.fault(failure.fault, finding),
            Cause::NoRule(reasons) => {
                let mut diagnostic = self.error(
                    Code::NoRuleHolds,
                    format!("no rule for this {} holds", phrase(self)),
                    finding,
                );
                for reason in reasons.iter().take(LISTED) {
                    let why = self.own_text(reason).unwrap_or_else(|| self.built_in(reason).message);
                    diagnostic.notes.extend(reason.rule.map(|rule| format!("rule {}: {why}", rule.rule)));
                }
                diagnostic
            }
            Cause::Ambiguous => self
                .error(Code::Ambiguous, format!("this {} is ambiguous", phrase(self)), finding)
                .note("it can be read in two ways under the same rule, and all constraints hold in both")
                .help("write it so that it has one reading, with brackets if the language has them"),
            Cause::Cycle(attributes) => self.cycle(attributes, finding),
            Cause::Limit(limit, function) => {
                let label = match function {
                    _ if matches!(limit, Limit::Readings | Limit::Output) => String::new(),
                    Some(name) => format!("for this, the limit is met in the function `{name}`"),
                    None => format!("for this, the limit is met in a rule of `<{}>`", phrase(self)),
                };
                limit.diagnostic().label(self.locate(finding.spot), label)
            }
        }
    }

    fn condition(&mut self, wording: &Wording<Address>, finding: &Finding<'a>) -> Diagnostic {
        let record = finding.record;
        match wording {
            Wording::Mismatch { expected, found, origin } => {
                let piece = |piece: &Piece<Address>| match piece {
                    Piece::Text(text) => text.clone(),
                    Piece::Value(code) => self.brief(*code, record),
                };
                let expected: String = expected.iter().map(piece).collect();
                let found = self.brief(*found, record);
                let diagnostic = self.error(
                    Code::UnexpectedValue,
                    format!("expected {expected}, found {found}"),
                    finding,
                );
                match origin
                    .map(|place| Spot::Symbol(finding.serial, place))
                    .filter(|&origin| origin != finding.spot)
                {
                    Some(origin) => diagnostic.label(
                        self.locate(origin),
                        format!("{expected} is expected because of this"),
                    ),
                    None => diagnostic,
                }
            }
            Wording::Absent { key, map } => {
                let (key, map) = (self.evaluate(*key, record), self.evaluate(*map, record));
                match self.machine.heap.stored_key(map, key) {
                    Some(stored) => self.shared_key(stored, key, finding),
                    None => self.missing_key(key, map, finding),
                }
            }
            Wording::Condition { text, variables } => {
                let mut diagnostic = self.error(
                    Code::ConditionFails,
                    format!("the condition `{text}` does not hold"),
                    finding,
                );
                let values: Vec<_> = variables
                    .iter()
                    .map(|(name, code)| format!("{name} is {}", self.brief(*code, record)))
                    .collect();
                diagnostic
                    .notes
                    .extend((!values.is_empty()).then(|| wording::list(&values, "and")));
                diagnostic
            }
        }
    }

    /// A key for a message. A name has the letter case that the user gave it.
    fn key(&self, key: Word) -> String {
        let heap = &self.machine.heap;
        if key.tag() == tag::NAME {
            wording::brief(&heap.spelling(key))
        } else {
            heap.brief(key)
        }
    }

    fn missing_key(&self, key: Word, map: Word, finding: &Finding<'a>) -> Diagnostic {
        let heap = &self.machine.heap;
        let mut diagnostic = self.error(
            Code::NotDefined,
            format!("`{}` is not defined", self.key(key)),
            finding,
        );
        if key.tag() == tag::NAME
            && map.tag() == tag::MAP
            && self.keys_searched.get() < MOST_KEYS_SEARCHED
        {
            self.keys_searched.update(|count| count + heap.length(map));
            let mut names = heap.key_names(map);
            names.sort_unstable_by_key(|(name, _)| *name);
            let near = wording::nearest(heap.as_name(key), names.iter().map(|(name, _)| *name));
            let near = names
                .iter()
                .find(|(name, _)| Some(*name) == near)
                .map(|&(_, word)| self.key(word));
            diagnostic
                .help
                .extend(near.map(|near| format!("did you mean `{near}`?")));
        }
        diagnostic
    }

    fn shared_key(&self, one: Word, other: Word, finding: &Finding<'a>) -> Diagnostic {
        let (earlier, later) = if one.spelled_at() > other.spelled_at() {
            (other, one)
        } else {
            (one, other)
        };
        let diagnostic = self.error(
            Code::AlreadyDefined,
            format!("`{}` is already defined", self.key(later)),
            finding,
        );
        let label = |start| {
            (
                self.locate(Spot::Name(start)),
                start < self.span(finding.spot).start,
            )
        };
        let mut places = [earlier, later]
            .into_iter()
            .filter_map(Word::spelled_at)
            .map(label);
        match places.find(|(place, _)| *place != diagnostic.labels[0].location) {
            Some((place, true)) => diagnostic.label(place, "first defined here"),
            Some((place, false)) => diagnostic.label(place, "also defined here"),
            None => diagnostic,
        }
    }

    fn fault(
        &self,
        Fault { kind, values: [first, second] }: Fault,
        finding: &Finding<'a>,
    ) -> Diagnostic {
        let heap = &self.machine.heap;
        let error = |code, message: String| self.error(code, message, finding);
        match kind {
            FaultKind::MissingKey => self.missing_key(first, second, finding),
            FaultKind::SharedKey => self.shared_key(first, second, finding),
            FaultKind::OutOfRange => {
                let (index, whole, length) =
                    (heap.brief(first), heap.brief(second), heap.length(second));
                error(
                    Code::IndexOutOfRange,
                    format!("index {index} is out of range for `{whole}`, of length {length}"),
                )
            }
            FaultKind::DivisionByZero => error(Code::DivisionByZero, "division by zero".into()),
            FaultKind::NoMatch => error(
                Code::NoPatternFits,
                format!("{} is not expected here", heap.brief(first)),
            )
            .note("it fits no pattern of a `match` or `let`"),
            FaultKind::NotANumber => error(
                Code::CannotConvert,
                format!(
                    "`{}` is not an integer of 64 bits in base {}",
                    heap.brief(first),
                    heap.brief(second)
                ),
            ),
            FaultKind::NotACharacter if first.tag() == tag::TEXT => error(
                Code::CannotConvert,
                format!("`{}` is not one character", heap.brief(first)),
            ),
            FaultKind::NotACharacter => error(
                Code::CannotConvert,
                format!("no character has the code {}", heap.brief(first)),
            ),
            FaultKind::Undefined => error(Code::NoDefinedValue, "this has no defined value".into()),
            FaultKind::NoRuleHolds => {
                let name = self.nonterminal(PlanId::from_raw(first.signed() as u32));
                let values: Vec<_> = heap.fields(second).map(|value| heap.brief(value)).collect();
                let subject = if values.is_empty() {
                    String::new()
                } else {
                    format!(" for {}", wording::list(&values, "and"))
                };
                error(
                    Code::PredicateFails,
                    format!("`{name}` does not hold{subject}"),
                )
            }
            FaultKind::Overflow => error(Code::Overflow, "arithmetic overflow".into())
                .note("an Integer has 64 bits, and a Real must be finite"),
            FaultKind::Host => {
                let name =
                    &self.machine.program.hosts[HostId::from_raw(first.signed() as u32)].name;
                error(
                    Code::HostFailed,
                    format!("`{name}` failed: {}", heap.as_text(second)),
                )
            }
            FaultKind::TooLarge => Limit::Value
                .diagnostic()
                .label(self.locate(finding.spot), ""),
        }
    }

    fn cycle(&self, attributes: &[(u32, &str)], finding: &Finding<'a>) -> Diagnostic {
        let first = attributes.first().map_or("an attribute", |(_, name)| name);
        let mut diagnostic = self.error(
            Code::ValueNeedsItself,
            format!("{first} is needed to compute itself"),
            finding,
        );
        let mut steps = Vec::new();
        for (index, &(serial, name)) in attributes.iter().enumerate().take(LISTED) {
            let location =
                (index < LABELLED).then(|| self.locate(Spot::Symbol(serial, Place::Phrase)));
            steps.push(location.as_ref().map_or(name.to_owned(), |at| {
                format!("{name} at {}:{}", at.line(), at.column())
            }));
            if let Some(location) = location.filter(|location| {
                diagnostic
                    .labels
                    .iter()
                    .all(|label| label.location != *location)
            }) {
                diagnostic = diagnostic.label(location, name);
            }
        }
        steps.extend(
            (attributes.len() > LISTED).then(|| format!("{} more", attributes.len() - LISTED)),
        );
        diagnostic.note(format!(
            "the cycle: {}\nneeds {first} again",
            steps.join("\nneeds ")
        ))
    }
}
