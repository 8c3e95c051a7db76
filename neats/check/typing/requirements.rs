//! What overloaded operations require of the domains of their operands.
//!
//! A requirement is checked as soon as the structure of its operand is known, and until then it
//! waits. When the whole rule has been seen, those that still wait choose a domain for their
//! operands.
//!
//! ```text
//! fn(M) => M['x'] + 1       `[…]` waits for the domain of M, and `+` for that of M['x'],
//!                           which the 1 then makes an Integer. Nothing decides M, so at the
//!                           end the lookup makes it a Name -> Integer.
//! ```

use neats_runtime::Code;
use rustc_hash::FxHashMap;

use super::Typer;
use super::answers::Answer;
use crate::check::unifier::Structure;
use crate::model::{Builtin, Domain, DomainId, builtin};
use crate::problems::Problem;
use crate::sources::Span;

/// What an operation requires of the domain of its first operand.
#[derive(Clone)]
pub(super) enum Requirement {
    /// `.name` needs a tuple that has this field, with the domain of the result.
    Field { name: String, result: DomainAt },
    /// `[INDEX]` needs a map or a sequence.
    Lookup { index: DomainAt, result: DomainAt },
    /// `has` needs a map with such keys, or a sequence with such elements.
    Membership(DomainAt),
    /// A `[]` must be a map or a sequence. It counts as its own operand.
    EmptyBrackets,
    /// `++` needs a text or a sequence.
    Concatenation,
    /// `length` needs a text, a map or a sequence.
    Length,
    /// This built-in needs an `Integer` or a `Real`.
    Number(Builtin),
    /// This built-in needs a map.
    Map(Builtin),
}

/// The domain of an expression, and the place to which a mismatch points.
#[derive(Clone, Copy)]
pub(super) struct DomainAt {
    pub domain: DomainId,
    pub span: Span,
}

/// The requirements whose operands were unknown when they arose.
#[derive(Default)]
pub(super) struct Requirements {
    /// They stand in the order in which they arose. One that has been checked is `None`.
    deferred: Vec<Option<DeferredRequirement>>,
    /// For an unknown, the indices in `deferred` of those that wait for it.
    waiting_for: FxHashMap<DomainId, Vec<usize>>,
}

/// A requirement that waits for the domain of its operand.
#[derive(Clone)]
struct DeferredRequirement {
    operand: DomainAt,
    requirement: Requirement,
}

/// One of the two rounds in which the waiting requirements choose domains. A field that does not
/// tell its tuple in the first gets another chance when all else is decided.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Round {
    First,
    Last,
}

impl Requirement {
    /// The requirements that say most about their operands choose first.
    fn order_of_choice(&self) -> u8 {
        match self {
            Self::Field { .. } => 0,
            Self::Lookup { .. } => 1,
            Self::Membership(_)
            | Self::EmptyBrackets
            | Self::Concatenation
            | Self::Length
            | Self::Number(_)
            | Self::Map(_) => 2,
        }
    }
}

impl Typer<'_> {
    /// Checks a requirement on the operand at `span` now, or when its domain becomes known.
    pub(super) fn require(&mut self, domain: DomainId, span: Span, requirement: Requirement) {
        self.resume_requirements();

        // Only one structure can meet this requirement, so it need not wait.
        if let Requirement::Map(_) = requirement
            && let Structure::Unknown(_) = self.structure(domain)
        {
            let key = self.unknown();
            let value = self.unknown();
            self.decide(domain, Domain::Map { key, value });
        }

        let operand = DomainAt { domain, span };
        if let Structure::Unknown(unknown) = self.structure(domain) {
            let Requirements { deferred, waiting_for } = &mut self.requirements;
            waiting_for.entry(unknown).or_default().push(deferred.len());
            deferred.push(Some(DeferredRequirement { operand, requirement }));
        } else {
            self.check_requirement(operand, &requirement);
        }
    }

    /// Gives a structure to an unknown.
    pub(super) fn decide(&mut self, unknown: DomainId, structure: Domain) {
        let domain = self.env.unifier.add(structure);
        self.env.unifier.unify(unknown, domain);
    }

    /// Checks the requirements whose operands have become known.
    pub(super) fn resume_requirements(&mut self) {
        while let Some(linked) = self.env.unifier.newly_linked.pop() {
            let Some(waiting) = self.requirements.waiting_for.remove(&linked) else {
                continue;
            };
            if let Structure::Unknown(root) = self.structure(linked) {
                self.requirements
                    .waiting_for
                    .entry(root)
                    .or_default()
                    .extend(waiting);
                continue;
            }
            for index in waiting {
                if let Some(deferred) = self.requirements.deferred[index].take() {
                    self.check_requirement(deferred.operand, &deferred.requirement);
                }
            }
        }
    }

    /// Lets the requirements that still wait choose domains for their operands.
    ///
    /// This stops once there are more errors than `errors_before`, because an operand may then be
    /// unknown only for that reason.
    pub(super) fn decide_remaining(&mut self, errors_before: usize) {
        self.resume_requirements();
        let deferred = &self.requirements.deferred;
        let mut order: Vec<usize> = (0..deferred.len()).collect();
        order.sort_by_key(|&index| Some(deferred[index].as_ref()?.requirement.order_of_choice()));

        for round in [Round::First, Round::Last] {
            for &index in &order {
                if self.env.problems.error_count() > errors_before {
                    return;
                }
                if let Some(deferred) = self.requirements.deferred[index].clone() {
                    self.choose_domain(deferred.operand, &deferred.requirement, round);
                    self.resume_requirements();
                }
            }
        }
    }

    /// Chooses the most likely domain for an operand that nothing else has decided.
    fn choose_domain(&mut self, operand: DomainAt, requirement: &Requirement, round: Round) {
        let DomainAt { domain, span } = operand;
        match requirement {
            Requirement::Field { name, .. } => {
                self.infer_tuple_from_field(domain, name);
                if round == Round::Last
                    && let Structure::Unknown(_) = self.structure(domain)
                {
                    self.report_unknown_field(domain, name, span);
                }
            }
            Requirement::Number(_) => {
                self.env.unifier.unify(domain, self.integer());
            }
            Requirement::Lookup { index, result } if !self.may_be_integer(index.domain) => {
                self.decide(
                    domain,
                    Domain::Map { key: index.domain, value: result.domain },
                );
            }
            Requirement::Lookup { .. }
            | Requirement::Membership(_)
            | Requirement::EmptyBrackets
            | Requirement::Concatenation
            | Requirement::Length
            | Requirement::Map(_) => {
                let element = self.unknown();
                self.decide(domain, Domain::Sequence(element));
            }
        }
    }

    fn may_be_integer(&self, domain: DomainId) -> bool {
        matches!(
            self.structure(domain),
            Structure::Unknown(_) | Structure::Known(Domain::Integer)
        )
    }

    /// Checks a requirement whose operand is known or faulty.
    fn check_requirement(&mut self, operand: DomainAt, requirement: &Requirement) {
        use Domain::{Integer, Map, Real, Sequence, Text, Tuple};
        let Structure::Known(found) = self.structure(operand.domain) else {
            self.spoil_other_operands(requirement);
            return;
        };

        match (requirement, found) {
            (Requirement::Number(_), Integer | Real)
            | (Requirement::Concatenation, Text | Sequence(_))
            | (Requirement::Length, Text | Sequence(_) | Map { .. })
            | (Requirement::Map(_), Map { .. }) => {}
            (Requirement::EmptyBrackets, Sequence(_)) => {
                self.answers.record(operand.span, Answer::EmptySequence);
            }
            (Requirement::EmptyBrackets, Map { .. }) => {
                self.answers.record(operand.span, Answer::EmptyMap);
            }
            (Requirement::Membership(member), &Map { key: wanted, .. } | &Sequence(wanted)) => {
                self.expect(member.domain, wanted, member.span);
            }
            (Requirement::Lookup { index, result }, &Map { key, value }) => {
                self.expect(index.domain, key, index.span);
                self.expect(value, result.domain, result.span);
            }
            (Requirement::Lookup { index, result }, &Sequence(element)) => {
                self.expect(index.domain, self.integer(), index.span);
                self.expect(element, result.domain, result.span);
            }
            (Requirement::Field { name, result }, Tuple(_)) => {
                self.check_field(operand, name, *result);
            }
            _ => {
                self.report(self.unmet_requirement(operand, found, requirement));
                self.spoil_other_operands(requirement);
            }
        }
    }

    /// Spoils the domains that would have followed from the operand, which is at fault.
    fn spoil_other_operands(&mut self, requirement: &Requirement) {
        match requirement {
            Requirement::Field { result, .. } => self.spoil(result.domain),
            Requirement::Lookup { index, result } => {
                self.spoil(result.domain);
                self.spoil(index.domain);
            }
            Requirement::Membership(member) => self.spoil(member.domain),
            Requirement::EmptyBrackets
            | Requirement::Concatenation
            | Requirement::Length
            | Requirement::Number(_)
            | Requirement::Map(_) => {}
        }
    }

    /// The error for an operand whose structure `found` does not meet the requirement.
    fn unmet_requirement(
        &self,
        operand: DomainAt,
        found: &Domain,
        requirement: &Requirement,
    ) -> Problem {
        let spelling = |operation: &Builtin| builtin::info(*operation).spelling;
        let complaint = match requirement {
            Requirement::EmptyBrackets => {
                let expected = self.env.unifier.describe(operand.domain);
                let message = format!("expected `{expected}`, found `[]`");
                return Problem::new(Code::DomainMismatch, operand.span, message)
                    .label("this is a map or a sequence");
            }
            Requirement::Field { name, .. } => format!("`.{name}` needs a tuple"),
            Requirement::Lookup { .. } => "`[…]` needs a map or a sequence".into(),
            Requirement::Membership(_) => "`has` needs a map or a sequence".into(),
            Requirement::Concatenation => "`++` needs texts or sequences".into(),
            Requirement::Length => "`length` needs a text, a map or a sequence".into(),
            Requirement::Number(operation) => format!("`{}` needs a number", spelling(operation)),
            Requirement::Map(operation) => format!("`{}` needs a map", spelling(operation)),
        };
        self.inapplicable(&complaint, operand.domain, operand.span)
            .maybe_help(operation_meant(requirement, found))
    }
}

/// Help that names the operation which was probably meant, given the structure of the operand.
fn operation_meant(requirement: &Requirement, found: &Domain) -> Option<&'static str> {
    match (requirement, found) {
        (Requirement::Field { .. }, Domain::Union(_)) => {
            Some("take a union's value apart with a pattern or `match`")
        }
        (Requirement::Field { name, .. }, _) if ["length", "len", "size"].contains(&&**name) => {
            Some("write `length(…)`")
        }
        (Requirement::Lookup { .. }, Domain::Text) => Some("use `slice` on a text"),
        (Requirement::Concatenation, Domain::Map { .. }) => {
            Some("maps are joined with `union` or `\\`")
        }
        (
            Requirement::Number(Builtin::Add) | Requirement::Map(Builtin::Union),
            Domain::Text | Domain::Sequence(_),
        ) => Some("texts and sequences are joined with `++`"),
        _ => None,
    }
}
