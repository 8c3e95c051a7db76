//! What is known about an error before it has words and a line number.

use crate::graph::Graph;
use crate::limits::Limit;
use crate::machine::Failure;
use crate::program::{Address, Alternative, Covers, Place, Wording};
use crate::values::fault::FaultKind;
use crate::values::word::{Word, tag};

/// How many attributes of a cycle get a label.
pub(super) const LABELLED_ATTRIBUTES: usize = 8;

/// The [`Finding::record`] of an error that belongs to no one record.
pub(super) const NO_RECORD: u32 = 0;

/// One error of the input.
#[derive(Clone)]
pub(super) struct Finding<'a> {
    /// The record that is at fault, or [`NO_RECORD`].
    pub record: u32,
    /// The serial number of the reduction that is at fault.
    pub serial: u32,
    /// Where the message points.
    pub spot: Spot,
    pub cause: Cause<'a>,
    /// The grammar's own message, if an `otherwise` covers the error.
    pub otherwise: Option<OtherwiseCode>,
    /// The fault that left a condition neither true nor false, if that is why the rule fails.
    pub undecided: Option<Undecided>,
    /// The rule that does not hold.
    pub rule: Option<&'a Alternative>,
    /// The index of the constraint in the rule that was taken. There is none if no rule was.
    pub constraint: Option<usize>,
    pub side: GrammarSide,
}

/// A fault in the condition of a `where`.
#[derive(Clone, Copy)]
pub(super) struct Undecided {
    pub failure: Failure,
    /// Whether an `otherwise` speaks for this fault too.
    pub is_covered: bool,
}

/// Which of a phrase's two rules is meant: that of the input grammar or that of the output grammar.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum GrammarSide {
    Input,
    Output,
}

/// A place in the input.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Spot {
    /// The name that is spelled at this offset.
    Name { start: u32 },
    /// A part of the reduction with this serial number.
    Symbol { serial: u32, place: Place },
}

/// The code that gives the text of an `otherwise`, and the record to run it for.
#[derive(Clone, Copy)]
pub(super) struct OtherwiseCode {
    pub text: Address,
    pub record: u32,
}

/// What has gone wrong.
#[derive(Clone)]
pub(super) enum Cause<'a> {
    /// A condition or a pattern does not hold.
    Condition(&'a Wording<Address>),
    /// An expression is undefined.
    Fault(Failure),
    /// No rule of a shared shape holds. For each rule there is a finding of what fails first in it.
    NoRule(Vec<Finding<'a>>),
    /// Two readings under the same rule hold. Their top reductions have these serial numbers.
    Ambiguous([u32; 2]),
    /// Each of these attributes needs the next, and the last needs the first.
    Cycle(Vec<CycleAttribute<'a>>),
    /// The evaluation has reached a limit, perhaps inside the declared function with this name.
    Limit { limit: Limit, function: Option<&'a str> },
}

/// An attribute instance that is part of a cycle.
#[derive(Clone, Copy)]
pub(super) struct CycleAttribute<'a> {
    /// The serial number of its reduction.
    pub serial: u32,
    pub name: &'a str,
}

impl<'a> Finding<'a> {
    /// A finding that points at the whole phrase of a record.
    pub fn in_record(graph: &Graph, record: u32, cause: Cause<'a>) -> Self {
        let serial = graph.serial(record as usize);
        Self { record, ..Self::in_reduction(serial, cause) }
    }

    /// A finding that points at the whole phrase of a reduction, and belongs to no one record.
    pub fn in_reduction(serial: u32, cause: Cause<'a>) -> Self {
        Self {
            record: NO_RECORD,
            serial,
            spot: Spot::phrase(serial),
            cause,
            otherwise: None,
            undecided: None,
            rule: None,
            constraint: None,
            side: GrammarSide::Input,
        }
    }

    /// Whether the grammar has its own words for this error, in an `otherwise` or an `undefined`.
    pub fn has_own_message(&self) -> bool {
        self.otherwise.is_some() || self.cause.undefined_text().is_some()
    }

    /// The fault behind this error, if an `otherwise` might be untrue of it.
    pub fn uncovered_fault(&self) -> Option<Failure> {
        let undecided = self.undecided.filter(|undecided| !undecided.is_covered)?;
        Some(undecided.failure)
    }

    /// The same finding, but with the fault behind it in place of an `otherwise` that might be
    /// untrue.
    pub fn without_false_otherwise(self) -> Self {
        match self.uncovered_fault() {
            Some(failure) if self.otherwise.is_some() => {
                Self { cause: Cause::Fault(failure), otherwise: None, ..self }
            }
            _ => self,
        }
    }

    /// The serial numbers of the reductions whose spans the message needs.
    pub fn serials(&self) -> Vec<u32> {
        let mut serials = vec![self.serial];
        if let Spot::Symbol { serial, .. } = self.spot {
            serials.push(serial);
        }
        if let Cause::Ambiguous(readings) = self.cause {
            serials.extend(readings);
        }
        if let Cause::Cycle(attributes) = &self.cause {
            let labelled = attributes.iter().take(LABELLED_ATTRIBUTES);
            serials.extend(labelled.map(|attribute| attribute.serial));
        }
        serials
    }
}

impl Undecided {
    /// What a fault means for a constraint, or `None` if the constraint is not part of a condition.
    pub fn of(failure: Failure, covers: Covers) -> Option<Self> {
        // An `undefined` leaves the words to the grammar, so it has no cause that could be shown.
        let is_deliberate = failure.fault.kind == FaultKind::Undefined;
        let is_covered = match covers {
            Covers::EveryFailure => return None,
            Covers::WrittenFaults => is_deliberate || !failure.is_in_function,
            Covers::NoFault => Cause::Fault(failure).undefined_text().is_some(),
        };
        Some(Self { failure, is_covered })
    }
}

impl Spot {
    /// The whole phrase of the reduction with this serial number.
    pub fn phrase(serial: u32) -> Self {
        Self::Symbol { serial, place: Place::Phrase }
    }

    pub fn is_name(self) -> bool {
        matches!(self, Self::Name { .. })
    }
}

impl Cause<'_> {
    pub fn is_condition(&self) -> bool {
        matches!(self, Self::Condition(_))
    }

    pub fn is_fault(&self) -> bool {
        matches!(self, Self::Fault(_))
    }

    /// The argument of an `undefined(…)`, if that is the cause and the argument is a text.
    pub fn undefined_text(&self) -> Option<Word> {
        let Self::Fault(Failure { fault, .. }) = self else {
            return None;
        };
        match (fault.kind, fault.values) {
            (FaultKind::Undefined, [text, _]) if text.tag() == tag::TEXT => Some(text),
            _ => None,
        }
    }

    /// Whether this is a fault that a `where` is taken to guard against, such as a missing key.
    pub fn is_guardable(&self) -> bool {
        use FaultKind::*;

        let Self::Fault(failure) = self else {
            return false;
        };
        match failure.fault.kind {
            MissingKey | OutOfRange | DivisionByZero | NoMatch | NotANumber | NotACharacter
            | Undefined | TooLarge => true,
            NoRuleHolds | SharedKey | Overflow | Host => false,
        }
    }
}
