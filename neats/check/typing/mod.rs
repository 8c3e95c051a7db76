//! Checks the expressions and patterns of one rule or function, and infers the domains of its
//! variables.
//!
//! Every expression is checked against the domain that its place expects, which may be an unknown.
//! What an overloaded operation means waits in `requirements` until its operand's domain is known.
//! After [`check`] no unknown is left, every name is an id, every field is a number, and the short
//! forms of `sugar` are gone.
//!
//! ```text
//! domain Entry = (depth: Integer, names: Name*);
//!
//! let E = (0, []) in E.names
//!     ─▶ Match(Tuple(0, empty Sequence), Bind(local 0) => Field(local 0, 1)), a Name*
//! ```
//!
//! After an error the domain that is at fault becomes the faulty one, which fits every other. So
//! one mistake gives one message.

mod answers;
mod calls;
mod expr;
mod fields;
mod lambda;
mod mismatch;
mod operators;
mod pattern;
mod predefined;
mod requirements;
mod structures;
mod sugar;
mod unknown_names;
mod variables;

use neats_runtime::Code;

use self::answers::Answers;
use self::requirements::Requirements;
pub use self::variables::RuleScope;
use super::environment::{Comparison, Environment};
use super::unifier::{MAX_PARTS, Structure};
use crate::model::{DomainId, Variable};
use crate::problems::Problem;
use crate::sources::Span;
use crate::syntax::MAX_NESTING;

/// The state of the inference for one rule or function.
pub struct Typer<'a> {
    env: &'a mut Environment,
    scope: RuleScope,
    /// The locals that are in scope, in the order of their ids.
    locals: Vec<Variable>,
    requirements: Requirements,
    answers: &'a mut Answers,
    /// The places where values are compared. They are checked when all domains are decided.
    comparisons: Vec<Comparison>,
    /// The last expression or pattern whose domain a declaration has given.
    expectation: Option<Expectation>,
}

/// Why an expression or pattern must have its domain, for the message if it has another.
#[derive(Clone, Copy)]
struct Expectation {
    written: Span,
    declaration: Span,
}

/// Runs `work`, which checks the expressions of the rule or function at `span`. Returns its result,
/// and `outer` with the variables that it has defined.
///
/// Whether a `[]` is a map, or which field a name picks, may become known only after its expression
/// has been built. Then `work` runs a second time, with those answers.
pub fn check<T>(
    env: &mut Environment,
    span: Span,
    outer: &RuleScope,
    work: impl Fn(&mut Typer) -> T,
) -> (T, RuleScope) {
    let errors_before = env.problems.error_count();
    let mut answers = Answers::default();
    let first_run = infer(env, span, outer, &mut answers, &work);
    if env.problems.error_count() == errors_before && answers.has_wrong_guess() {
        return infer(env, span, outer, &mut answers, &work);
    }
    first_run
}

/// Runs `work` once, and then decides all the unknowns that it has made.
fn infer<T>(
    env: &mut Environment,
    span: Span,
    outer: &RuleScope,
    answers: &mut Answers,
    work: impl Fn(&mut Typer) -> T,
) -> (T, RuleScope) {
    let errors_before = env.problems.error_count();
    let first_new_domain = env.unifier.domains.all.next_idx();
    let mut typer = Typer {
        env,
        scope: outer.clone(),
        locals: Vec::new(),
        requirements: Requirements::default(),
        answers,
        comparisons: Vec::new(),
        expectation: None,
    };
    let result = work(&mut typer);
    typer.decide_remaining(errors_before);

    let Typer { scope, comparisons, .. } = typer;
    for comparison in comparisons {
        env.check_comparable(comparison);
    }
    env.check_keys();
    if !env.unifier.settle(first_new_domain) {
        env.problems.add(domain_too_large(span));
    }
    (result, scope)
}

fn domain_too_large(span: Span) -> Problem {
    let message = "a value here has a domain that contains itself or is too large";
    let limits =
        format!("an inferred domain has at most {MAX_PARTS} parts, nested {MAX_NESTING} deep");
    Problem::new(Code::DomainTooLarge, span, message).note(limits).help(
        "name the domain with `domain`, and pass the value through a function or position of it",
    )
}

impl Typer<'_> {
    /// A new domain of which nothing is known.
    pub fn unknown(&mut self) -> DomainId {
        self.env.unifier.unknown()
    }

    pub fn boolean(&self) -> DomainId {
        self.env.unifier.boolean
    }

    pub fn text(&self) -> DomainId {
        self.env.unifier.text
    }

    fn integer(&self) -> DomainId {
        self.env.unifier.integer
    }

    fn faulty(&self) -> DomainId {
        self.env.unifier.faulty
    }

    fn structure(&self, domain: DomainId) -> Structure<'_> {
        self.env.unifier.structure(domain)
    }

    fn report(&mut self, problem: Problem) {
        self.env.problems.add(problem);
    }

    /// Makes `domain` faulty if it is still unknown, so that an error causes no others through it.
    fn spoil(&mut self, domain: DomainId) {
        self.env.unifier.unify(domain, self.faulty());
    }

    /// Notes that values of `domain` are compared at `span`, so that they must hold no functions.
    fn note_comparison(&mut self, domain: DomainId, span: Span, reason: &'static str) {
        self.comparisons.push(Comparison { domain, span, reason });
    }
}
