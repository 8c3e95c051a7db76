//! The forms that are short for a `match`. The module comment of `expand` says why they are
//! expanded here.
//!
//! ```text
//! T with (b: X)                  ─▶   let _ = T in (_.a, X, _.c)
//! fn(N, (A, B)) => E             ─▶   fn(N, _) => let (A, B) = _ in E
//! match X { p | q => E }         ─▶   match X { p => E, q => E }
//! ```
//!
//! On the right, `_` is a local that the model reads by its id, and that no name can reach.

use neats_runtime::Code;

use super::Typer;
use super::structures::unnamed_tuple;
use crate::check::subsumption::{MAX_COMPARISONS, subsumes};
use crate::check::unifier::Structure;
use crate::model::{Domain, DomainId, Expr, ExprKind, Local, Pattern, Variable};
use crate::problems::Problem;
use crate::sources::Span;
use crate::syntax::tree::{self, Word};

/// An arm is copied for each of its patterns, so nested ones multiply. This bounds the bytes of all
/// the copies in a specification.
const MAX_COPIED_BYTES: usize = 1 << 20;

/// A parameter of a `fn` that is written as a pattern.
pub(super) struct PatternParameter<'a> {
    pub pattern: &'a tree::Expr,
    /// The local that holds the whole argument.
    pub local: Local,
    pub domain: DomainId,
}

/// An arm of a `match` with a single pattern.
struct PlainArm {
    pattern: Pattern,
    pattern_span: Span,
    result: Expr,
}

impl Typer<'_> {
    /// Checks `TUPLE with (CHANGES)`.
    pub(super) fn with(
        &mut self,
        tuple: &tree::Expr,
        changes: &[(Word, tree::Expr)],
        domain: DomainId,
    ) -> ExprKind {
        self.env
            .check_distinct("field", changes.iter().map(|(name, _)| name));
        let old_tuple = self.expr(tuple, domain);
        let indices: Vec<Option<usize>> = changes
            .iter()
            .map(|(name, _)| self.changed_field(domain, name))
            .collect();

        let outer_locals = self.locals.len();
        let local = self.bind("_", domain, tuple.span);
        let mut fields = self.all_fields(&local, domain);
        for ((_, value), index) in changes.iter().zip(indices) {
            if let Some(index) = index {
                fields[index] = self.expr(value, fields[index].domain);
            } else {
                // The field is at fault, but its value may have errors of its own.
                self.expr(value, self.faulty());
            }
        }
        self.locals.truncate(outer_locals);

        let new_tuple = Expr { kind: ExprKind::Tuple(fields), domain };
        ExprKind::Match(Box::new(old_tuple), vec![(Pattern::Bind(local), new_tuple)])
    }

    /// An expression for each field of the tuple in `local`. There are none if it is no tuple.
    fn all_fields(&self, local: &Local, domain: DomainId) -> Vec<Expr> {
        let Structure::Known(Domain::Tuple(fields)) = self.structure(domain) else {
            return Vec::new();
        };
        let mut selections = Vec::new();
        for (index, field) in fields.iter().enumerate() {
            let tuple = Box::new(Expr { kind: ExprKind::Local(local.clone()), domain });
            selections.push(Expr { kind: ExprKind::Field(tuple, index), domain: field.domain });
        }
        selections
    }

    /// Checks the body of a `fn`, inside one `let` that takes apart all those parameters which are
    /// written as patterns.
    pub(super) fn body_with_patterns(
        &mut self,
        parameters: Vec<PatternParameter>,
        body: &tree::Expr,
        result: DomainId,
    ) -> Expr {
        let first_local = self.locals.len();
        let mut patterns = Vec::new();
        let mut arguments = Vec::new();
        for PatternParameter { pattern, local, domain } in parameters {
            patterns.push(self.local_pattern(pattern, domain, first_local));
            arguments.push(Expr { kind: ExprKind::Local(local), domain });
        }
        let body = self.expr(body, result);

        let (pattern, subject) = match arguments.len() {
            0 => return body,
            1 => (patterns.remove(0), arguments.remove(0)),
            _ => {
                let tuple = unnamed_tuple(arguments.iter().map(|argument| argument.domain));
                let domain = self.env.unifier.add(tuple);
                (
                    Pattern::Tuple(patterns),
                    Expr { kind: ExprKind::Tuple(arguments), domain },
                )
            }
        };
        Expr {
            kind: ExprKind::Match(Box::new(subject), vec![(pattern, body)]),
            domain: result,
        }
    }

    /// Checks the arms of a `match`, and returns one for each pattern.
    pub(super) fn arms(
        &mut self,
        written: &[tree::Arm],
        subject: DomainId,
        result: DomainId,
    ) -> Vec<(Pattern, Expr)> {
        let errors_before = self.env.problems.error_count();
        let mut arms = Vec::new();
        for arm in written {
            self.expand_arm(arm, subject, result, &mut arms);
        }
        if self.env.problems.error_count() == errors_before {
            self.warn_of_hidden_arms(&arms);
        }
        arms.into_iter()
            .map(|arm| (arm.pattern, arm.result))
            .collect()
    }

    /// Checks the result of an arm once for each of its patterns, and adds the copies to `arms`.
    fn expand_arm(
        &mut self,
        arm: &tree::Arm,
        subject: DomainId,
        result: DomainId,
        arms: &mut Vec<PlainArm>,
    ) {
        let first_local = self.locals.len();
        let mut first_variables = Vec::new();
        for (index, written) in arm.patterns.iter().enumerate() {
            if index > 0 && !self.may_copy(arm.result.span) {
                break;
            }
            let pattern = self.local_pattern(written, subject, first_local);
            let variables = self.locals[first_local..].to_vec();
            if index == 0 {
                first_variables = variables;
            } else {
                let first_span = arm.patterns[0].span;
                self.check_same_variables(&first_variables, first_span, &variables, written.span);
            }

            let result = self.expr(&arm.result, result);
            arms.push(PlainArm { pattern, pattern_span: written.span, result });
            self.locals.truncate(first_local);
        }
    }

    /// Counts another copy of an arm's result, and says whether it is within the limit. The first
    /// copy that is not gets an error.
    fn may_copy(&mut self, result: Span) -> bool {
        let was_within_limit = self.env.copied_arm_bytes <= MAX_COPIED_BYTES;
        self.env.copied_arm_bytes += (result.end - result.start) as usize;
        let is_within_limit = self.env.copied_arm_bytes <= MAX_COPIED_BYTES;

        if was_within_limit && !is_within_limit {
            let limit = MAX_COPIED_BYTES >> 20;
            let message = "arms with several patterns are nested too deeply";
            let problem = Problem::new(Code::NestedTooDeeply, result, message)
                .note(format!(
                    "such an arm is copied for each pattern, up to {limit} MiB in all"
                ))
                .help("make its result a function");
            self.report(problem);
        }
        is_within_limit
    }

    /// Checks that a further pattern of an arm has the variables of the first, with their domains.
    /// One that it lacks is bound all the same, so that the result gets no error for it.
    fn check_same_variables(
        &mut self,
        first: &[Variable],
        first_span: Span,
        further: &[Variable],
        further_span: Span,
    ) {
        for variable in first {
            if let Some(again) = further.iter().find(|again| again.name == variable.name) {
                self.expect_with(again.domain, variable.domain, again.span, |problem| {
                    problem.also(variable.span, "it has another domain in this pattern")
                });
            } else {
                self.report(missing_in_pattern(variable, further_span));
                self.bind(&variable.name, variable.domain, variable.span);
            }
        }
        for variable in further {
            if first.iter().all(|known| known.name != variable.name) {
                self.report(missing_in_pattern(variable, first_span));
            }
        }
    }

    /// Warns of each arm that can never be chosen, because an earlier one fits whatever it would.
    fn warn_of_hidden_arms(&mut self, arms: &[PlainArm]) {
        for (index, arm) in arms.iter().enumerate() {
            let mut earlier = arms[..index].iter().take(MAX_COMPARISONS);
            let Some(first) = earlier.find(|first| subsumes(&first.pattern, &arm.pattern)) else {
                continue;
            };
            let message = "this arm can never be chosen";
            let problem = Problem::new(Code::NeverChosen, arm.pattern_span, message).also(
                first.pattern_span,
                "this one comes first, and fits whatever the other would",
            );

            // A variable hides all the later arms, and one warning is enough for that mistake.
            if let Pattern::Bind(Local { name, .. }) = &first.pattern {
                let note =
                    format!("`{name}` starts with a capital letter, so it is a new variable");
                self.report(problem.note(note));
                return;
            }
            self.report(problem);
        }
    }
}

/// The error for the pattern at `pattern`, which lacks a variable of another pattern of its arm.
fn missing_in_pattern(variable: &Variable, pattern: Span) -> Problem {
    let message = format!(
        "the variable `{}` is not defined in this pattern",
        variable.name
    );
    Problem::new(Code::UndefinedVariable, pattern, message)
        .also(variable.span, "this pattern of the same arm defines it")
        .help("give the patterns arms of their own, or write `_` for a value that is not needed")
}
