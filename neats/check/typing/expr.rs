//! Checks an expression against the domain that its place expects.

use neats_runtime::Code;
use neats_runtime::values::case;

use super::calls::Invocation;
use super::{Expectation, Typer};
use crate::check::environment::Comparison;
use crate::model::{Builtin, Constant, DomainId, Expr, ExprKind, Local, LocalId};
use crate::problems::Problem;
use crate::sources::Span;
use crate::syntax::tree::{self, ExprKind as Written};

impl Typer<'_> {
    /// Checks an expression whose domain the declaration at `declaration` gives.
    pub fn declared_expr(
        &mut self,
        written: &tree::Expr,
        expected: DomainId,
        declaration: Span,
    ) -> Expr {
        self.expectation = Some(Expectation { written: written.span, declaration });
        self.expr(written, expected)
    }

    /// Checks an expression. What is at fault in it is reported, and replaced by a stand-in.
    pub fn expr(&mut self, written: &tree::Expr, expected: DomainId) -> Expr {
        let span = written.span;
        let kind = match &written.kind {
            Written::Wildcard => {
                self.report(wildcard_as_value(span));
                self.stand_in(expected)
            }
            // As in a built translator, such a name is made after those of the input.
            Written::Name(name) if self.env.ignore_case && self.env.is_for_argument => {
                self.expect(self.env.unifier.name, expected, span);
                let kind = ExprKind::Constant(Constant::Text(name.clone()));
                ExprKind::Builtin(Builtin::Name, vec![Expr { kind, domain: self.text() }])
            }
            Written::Integer(_)
            | Written::Real(_)
            | Written::Boolean(_)
            | Written::Name(_)
            | Written::Text(_) => ExprKind::Constant(self.constant(written, expected)),
            Written::Interpolate(parts) => {
                self.expect(self.text(), expected, span);
                ExprKind::Interpolate(self.infer_all(parts))
            }
            Written::Variable(name) => self.variable(name, expected, span),
            Written::Named(name) => self.invocation(Invocation::bare(name, span), expected),
            Written::Apply(function, arguments) => {
                match Invocation::of_name(function, arguments, span) {
                    Some(invocation) => self.invocation(invocation, expected),
                    None => self.application(function, arguments, expected, span),
                }
            }
            Written::Operator(operator, operands) => {
                self.builtin(*operator, operands, expected, span)
            }
            Written::Tuple(items) => ExprKind::Tuple(self.tuple(items, expected, span, Self::expr)),
            Written::Sequence(items) => self.sequence_expr(items, expected, span),
            Written::Map(entries) => self.map_expr(entries, expected, span),
            Written::Field(tuple, name) => self.selection(tuple, name, expected, span),
            Written::And(left, right) => {
                self.expect(self.boolean(), expected, span);
                ExprKind::And(self.condition(left), self.condition(right))
            }
            Written::Or(left, right) => {
                self.expect(self.boolean(), expected, span);
                ExprKind::Or(self.condition(left), self.condition(right))
            }
            Written::If(condition, yes, no) => ExprKind::If(
                self.condition(condition),
                Box::new(self.expr(yes, expected)),
                Box::new(self.expr(no, expected)),
            ),
            Written::Match(subject, arms) => {
                let subject = self.infer(subject);
                let arms = self.arms(arms, subject.domain, expected);
                ExprKind::Match(Box::new(subject), arms)
            }
            Written::With(tuple, changes) => self.with(tuple, changes, expected),
            Written::Lambda(binders, body) => self.lambda(binders, body, expected, span),
        };
        Expr { kind, domain: expected }
    }

    /// Checks an expression whose place expects no particular domain.
    pub(super) fn infer(&mut self, written: &tree::Expr) -> Expr {
        let domain = self.unknown();
        self.expr(written, domain)
    }

    pub(super) fn infer_all(&mut self, written: &[tree::Expr]) -> Vec<Expr> {
        written.iter().map(|expr| self.infer(expr)).collect()
    }

    /// Checks each expression against the domain at its index.
    pub(super) fn exprs(&mut self, written: &[tree::Expr], expected: &[DomainId]) -> Vec<Expr> {
        let pairs = written.iter().zip(expected);
        pairs
            .map(|(expr, &domain)| self.expr(expr, domain))
            .collect()
    }

    /// What stands for an expression with an error.
    pub(super) fn stand_in(&mut self, expected: DomainId) -> ExprKind {
        self.spoil(expected);
        ExprKind::Constant(Constant::Boolean(false))
    }

    fn condition(&mut self, written: &tree::Expr) -> Box<Expr> {
        Box::new(self.expr(written, self.boolean()))
    }

    /// Checks a constant in an expression or a pattern. `written` must be one.
    pub(super) fn constant(&mut self, written: &tree::Expr, expected: DomainId) -> Constant {
        let unifier = &self.env.unifier;
        let (constant, domain) = match &written.kind {
            Written::Integer(digits) => (parse_integer(digits), unifier.integer),
            Written::Real(digits) => (parse_real(digits), unifier.real),
            Written::Name(name) if self.env.ignore_case => {
                self.env.name_constants.push((written.span, name.clone()));
                (Some(Constant::Name(case::fold(name))), unifier.name)
            }
            Written::Name(name) => (Some(Constant::Name(name.clone())), unifier.name),
            Written::Text(text) => (Some(Constant::Text(text.clone())), unifier.text),
            Written::Boolean(true) => (Some(Constant::Boolean(true)), unifier.boolean),
            _ => (Some(Constant::Boolean(false)), unifier.boolean),
        };
        self.expect(domain, expected, written.span);

        let Some(constant) = constant else {
            self.report(self.number_too_large(domain, written.span));
            return Constant::Integer(0);
        };
        constant
    }

    fn number_too_large(&self, domain: DomainId, span: Span) -> Problem {
        let message = format!(
            "this number is too large for `{}`",
            self.env.unifier.describe(domain)
        );
        let problem = Problem::new(Code::ConstantTooLarge, span, message);
        if domain == self.integer() {
            return problem.note(format!("integers go from {} to {}", i64::MIN, i64::MAX));
        }
        problem
    }

    /// Reads the innermost local of that name, or else the variable of the rule.
    fn variable(&mut self, name: &str, expected: DomainId, span: Span) -> ExprKind {
        let innermost = self.locals.iter().rposition(|local| local.name == name);
        let (kind, variable) = if let Some(index) = innermost {
            let local = Local { id: LocalId::new(index), name: name.into() };
            (ExprKind::Local(local), &self.locals[index])
        } else if let Some(id) = self.rule_variable(name, span) {
            (ExprKind::Variable(id), &self.scope.variables[id])
        } else {
            return self.stand_in(expected);
        };

        let definition = variable.span;
        self.expect_with(variable.domain, expected, span, |problem| {
            problem.also(definition, format!("`{name}` is defined here"))
        });
        kind
    }

    fn sequence_expr(&mut self, items: &[tree::Expr], expected: DomainId, span: Span) -> ExprKind {
        if !items.is_empty() {
            ExprKind::Sequence(self.sequence(expected, span, |typer, element| {
                items.iter().map(|item| typer.expr(item, element)).collect()
            }))
        } else if self.is_empty_map(expected, span) {
            ExprKind::Map(Vec::new())
        } else {
            ExprKind::Sequence(Vec::new())
        }
    }

    /// Checks a map that has at least one entry.
    fn map_expr(
        &mut self,
        entries: &[(tree::Expr, tree::Expr)],
        expected: DomainId,
        span: Span,
    ) -> ExprKind {
        let (first_key, _) = &entries[0];
        ExprKind::Map(self.map(expected, span, |typer, key_domain, value_domain| {
            typer
                .comparisons
                .push(Comparison::of_keys(key_domain, first_key.span));
            entries
                .iter()
                .map(|(key, value)| (typer.expr(key, key_domain), typer.expr(value, value_domain)))
                .collect()
        }))
    }
}

/// Returns `None` if the number is too large.
fn parse_integer(digits: &str) -> Option<Constant> {
    digits.parse().ok().map(Constant::Integer)
}

/// Returns `None` if the number is too large.
fn parse_real(digits: &str) -> Option<Constant> {
    let value = digits
        .parse::<f64>()
        .ok()
        .filter(|value| value.is_finite())?;
    Some(Constant::Real(value.to_bits()))
}

fn wildcard_as_value(span: Span) -> Problem {
    Problem::new(Code::WildcardAsValue, span, "`_` has no value")
        .label("this is an applied position")
        .note("`_` is a pattern: it stands in defining positions, for a value that is not needed")
}
