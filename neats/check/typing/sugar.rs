//! The forms that are short for a `match`: `with`, patterns as the parameters of a `fn`, and `|` in an arm.

use neats_runtime::Code;

use super::Typer;
use crate::check::lints::{MOST_RIVALS, covers};
use crate::check::types::Shape;
use crate::model::{Domain, DomainId, Expr, ExprKind, Field, Local, Pattern, Variable};
use crate::problems::Problem;
use crate::sources::Span;
use crate::syntax::tree::{self, Word};

/// An arm is copied for each of its patterns, so nested ones multiply. This bounds the bytes of all copies.
const MOST_COPIED: usize = 1 << 20;

impl Typer<'_> {
    /// `T with (b: X)` is `let (A, _, C) = T in (A, X, C)`.
    pub(super) fn with(
        &mut self,
        tuple: &tree::Expr,
        changes: &[(Word, tree::Expr)],
        domain: DomainId,
    ) -> ExprKind {
        self.context
            .check_distinct("field", changes.iter().map(|(name, _)| name));
        let old = self.expr(tuple, domain);
        let indices: Vec<_> = changes
            .iter()
            .map(|(name, _)| self.changed_field(domain, name))
            .collect();
        let domains: Vec<DomainId> = match self.shape(domain) {
            Shape::Known(Domain::Tuple(fields)) => {
                fields.iter().map(|field| field.domain).collect()
            }
            _ => Vec::new(),
        };
        let outer = self.locals.len();
        let local = self.bind("_", domain, tuple.span);
        let kept = |(index, &field): (usize, &DomainId)| {
            let whole = Expr { kind: ExprKind::Local(local.clone()), domain };
            Expr { kind: ExprKind::Field(whole.into(), index), domain: field }
        };
        let mut fields: Vec<Expr> = domains.iter().enumerate().map(kept).collect();
        for ((_, value), index) in changes.iter().zip(indices) {
            match index {
                Some(index) => fields[index] = self.expr(value, domains[index]),
                None => drop(self.expr(value, self.context.types.faulty)),
            }
        }
        self.locals.truncate(outer);
        ExprKind::Match(
            old.into(),
            vec![(
                Pattern::Bind(local),
                Expr { kind: ExprKind::Tuple(fields), domain },
            )],
        )
    }

    /// The body of a `fn`, inside a `let` that takes apart those parameters which are written as patterns.
    pub(super) fn taken_apart(
        &mut self,
        parameters: Vec<(&tree::Expr, Local, DomainId)>,
        body: &tree::Expr,
        result: DomainId,
    ) -> Expr {
        let first = self.locals.len();
        let check = |(written, local, domain): (&tree::Expr, Local, DomainId)| {
            (
                self.local_pattern(written, domain, first),
                Expr { kind: ExprKind::Local(local), domain },
            )
        };
        let (mut patterns, mut values): (Vec<_>, Vec<_>) =
            parameters.into_iter().map(check).unzip();
        let body = self.expr(body, result);
        let (pattern, subject) = match values.len() {
            0 => return body,
            1 => (patterns.remove(0), values.remove(0)),
            _ => {
                let fields = values
                    .iter()
                    .map(|value| Field { name: None, domain: value.domain })
                    .collect();
                let domain = self.context.types.add(Domain::Tuple(fields));
                (
                    Pattern::Tuple(patterns),
                    Expr { kind: ExprKind::Tuple(values), domain },
                )
            }
        };
        Expr {
            kind: ExprKind::Match(subject.into(), vec![(pattern, body)]),
            domain: result,
        }
    }

    /// The arms of a `match`, with one for each pattern.
    pub(super) fn arms(
        &mut self,
        written: &[tree::Arm],
        subject: DomainId,
        result: DomainId,
    ) -> Vec<(Pattern, Expr)> {
        let (outer, errors) = (self.locals.len(), self.context.report.errors());
        let (mut arms, mut spans) = (Vec::new(), Vec::new());
        for arm in written {
            let mut first: Option<Vec<Variable>> = None;
            for written in &arm.patterns {
                if first.is_some() && !self.may_copy(arm.result.span) {
                    break;
                }
                let pattern = self.local_pattern(written, subject, outer);
                match &first {
                    Some(first) => {
                        self.bind_alike(first, outer, arm.patterns[0].span, written.span)
                    }
                    None => first = Some(self.locals[outer..].to_vec()),
                }
                arms.push((pattern, self.expr(&arm.result, result)));
                spans.push(written.span);
                self.locals.truncate(outer);
            }
        }
        if self.context.report.errors() == errors {
            self.warn_of_hidden_arms(&arms, &spans);
        }
        arms
    }

    fn may_copy(&mut self, arm: Span) -> bool {
        let before = self.context.copied;
        self.context.copied += (arm.end - arm.start) as usize;
        if before <= MOST_COPIED && self.context.copied > MOST_COPIED {
            let problem = Problem::new(
                Code::NestedTooDeeply,
                arm,
                "arms with several patterns are nested too deeply",
            )
            .note(format!(
                "such an arm is copied for each pattern, up to {} MiB in all",
                MOST_COPIED >> 20
            ));
            self.add(problem.help("make its result a function"));
        }
        self.context.copied <= MOST_COPIED
    }

    /// The locals from `outer` on must be those of the arm's first pattern.
    fn bind_alike(&mut self, first: &[Variable], outer: usize, first_span: Span, span: Span) {
        let own = self.locals[outer..].to_vec();
        let lacks = |name: &str, without: Span, with: Span| {
            Problem::new(
                Code::UndefinedVariable,
                without,
                format!("the variable `{name}` is not defined in this pattern"),
            )
            .also(with, "this pattern of the same arm defines it")
            .help(
                "give the patterns arms of their own, or write `_` for a value that is not needed",
            )
        };
        for variable in first {
            if let Some(again) = own.iter().find(|again| again.name == variable.name) {
                self.expect_with(again.domain, variable.domain, again.span, |problem| {
                    problem.also(variable.span, "it has another domain in this pattern")
                });
            } else {
                self.add(lacks(&variable.name, span, variable.span));
                self.bind(&variable.name, variable.domain, variable.span);
            }
        }
        for extra in own
            .iter()
            .filter(|again| first.iter().all(|variable| variable.name != again.name))
        {
            self.add(lacks(&extra.name, first_span, extra.span));
        }
    }

    fn warn_of_hidden_arms(&mut self, arms: &[(Pattern, Expr)], spans: &[Span]) {
        for (index, (pattern, _)) in arms.iter().enumerate() {
            let mut earlier = arms[..index].iter().take(MOST_RIVALS);
            let Some(first) = earlier.position(|(first, _)| covers(first, pattern)) else {
                continue;
            };
            let mut problem = Problem::new(
                Code::NeverChosen,
                spans[index],
                "this arm can never be chosen",
            )
            .also(
                spans[first],
                "this one comes first, and fits whatever the other would",
            );
            if let Pattern::Bind(Local { name, .. }) = &arms[first].0 {
                problem = problem.note(format!(
                    "`{name}` starts with a capital letter, so it is a new variable"
                ));
                return self.add(problem);
            }
            self.add(problem);
        }
    }
}
