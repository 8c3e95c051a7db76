//! Expressions.

use neats_runtime::Code;

use super::Typer;
use super::needs::Need;
use crate::check::types::Shape;
use crate::model::{Constant, Domain, DomainId, Expr, ExprKind, Field, Local, LocalId};
use crate::problems::Problem;
use crate::sources::Span;
use crate::syntax::tree::{self, ExprKind as Written};

impl Typer<'_> {
    /// Checks an expression whose domain the declaration at `reason` gives.
    pub fn expr_because(&mut self, written: &tree::Expr, expected: DomainId, reason: Span) -> Expr {
        self.reason = Some((written.span, reason));
        self.expr(written, expected)
    }

    pub fn expr(&mut self, written: &tree::Expr, expected: DomainId) -> Expr {
        let (span, boolean) = (written.span, self.boolean());
        let kind = match &written.kind {
            Written::Wildcard => {
                let problem = Problem::new(Code::WildcardAsValue, span, "`_` has no value")
                    .label("this is an applied position");
                self.add(problem.note(
                    "`_` is a pattern: it stands in defining positions, for a value that is not needed",
                ));
                self.stand_in(expected)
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
            Written::Variable(name) => self.read(name, expected, span),
            Written::Named(name) => self.named(name, span, None, expected, span),
            Written::Apply(function, arguments) => match &function.kind {
                Written::Named(name) => {
                    self.named(name, function.span, Some(arguments), expected, span)
                }
                _ => self.apply(function, arguments, expected, span),
            },
            Written::Operator(operator, operands) => {
                self.builtin(*operator, operands, expected, span)
            }
            Written::Tuple(items) => ExprKind::Tuple(self.tuple(items, expected, span, Self::expr)),
            Written::Sequence(items) if items.is_empty() => match self.is_empty_map(expected, span)
            {
                true => ExprKind::Map(Vec::new()),
                false => ExprKind::Sequence(Vec::new()),
            },
            Written::Sequence(items) => {
                ExprKind::Sequence(self.sequence(expected, span, |typer, element| {
                    items.iter().map(|item| typer.expr(item, element)).collect()
                }))
            }
            Written::Map(entries) => {
                ExprKind::Map(self.map(expected, span, |typer, key, value| {
                    typer.compared(key, entries[0].0.span, "the keys of a map are compared");
                    entries
                        .iter()
                        .map(|entry| (typer.expr(&entry.0, key), typer.expr(&entry.1, value)))
                        .collect()
                }))
            }
            Written::Field(tuple, name) => {
                let tuple = self.infer(tuple);
                self.require(
                    tuple.domain,
                    name.span,
                    Need::Field { name: name.text.clone(), result: expected, whole: span },
                );
                ExprKind::Field(tuple.into(), self.needs.answer(name.span))
            }
            Written::And(left, right) | Written::Or(left, right) => {
                let make = if matches!(written.kind, Written::And(..)) {
                    ExprKind::And
                } else {
                    ExprKind::Or
                };
                self.expect(boolean, expected, span);
                make(
                    self.expr(left, boolean).into(),
                    self.expr(right, boolean).into(),
                )
            }
            Written::If(condition, yes, no) => ExprKind::If(
                self.expr(condition, boolean).into(),
                self.expr(yes, expected).into(),
                self.expr(no, expected).into(),
            ),
            Written::Match(subject, arms) => {
                let subject = self.infer(subject);
                let arms = self.arms(arms, subject.domain, expected);
                ExprKind::Match(subject.into(), arms)
            }
            Written::With(tuple, changes) => self.with(tuple, changes, expected),
            Written::Lambda(binders, body) => self.lambda(binders, body, expected, span),
        };
        Expr { kind, domain: expected }
    }

    /// What stands for an expression with an error.
    pub(super) fn stand_in(&mut self, expected: DomainId) -> ExprKind {
        self.spoil(expected);
        ExprKind::Constant(Constant::Boolean(false))
    }

    pub(super) fn infer(&mut self, written: &tree::Expr) -> Expr {
        let domain = self.unknown();
        self.expr(written, domain)
    }

    pub(super) fn infer_all(&mut self, written: &[tree::Expr]) -> Vec<Expr> {
        written.iter().map(|expr| self.infer(expr)).collect()
    }

    pub(super) fn constant(&mut self, written: &tree::Expr, expected: DomainId) -> Constant {
        let types = &self.context.types;
        let (constant, domain) = match &written.kind {
            Written::Integer(digits) => (digits.parse().ok().map(Constant::Integer), types.integer),
            Written::Real(digits) => {
                let value = digits.parse::<f64>().ok().filter(|value| value.is_finite());
                (
                    value.map(|value| Constant::Real(value.to_bits())),
                    types.real,
                )
            }
            Written::Name(name) if self.context.ignore_case => {
                (Some(Constant::Name(name.to_lowercase())), types.name)
            }
            Written::Name(name) => (Some(Constant::Name(name.clone())), types.name),
            Written::Text(text) => (Some(Constant::Text(text.clone())), types.text),
            other => (
                Some(Constant::Boolean(matches!(other, Written::Boolean(true)))),
                types.boolean,
            ),
        };
        self.expect(domain, expected, written.span);
        constant.unwrap_or_else(|| {
            let types = &self.context.types;
            let problem = Problem::new(
                Code::ConstantTooLarge,
                written.span,
                format!("this number is too large for `{}`", types.describe(domain)),
            );
            let range = format!("integers go from {} to {}", i64::MIN, i64::MAX);
            self.add(
                (domain == types.integer)
                    .then_some(range)
                    .into_iter()
                    .fold(problem, Problem::note),
            );
            Constant::Integer(0)
        })
    }

    fn read(&mut self, name: &str, expected: DomainId, span: Span) -> ExprKind {
        let (kind, variable) = match self.locals.iter().rposition(|local| local.name == name) {
            Some(index) => (
                ExprKind::Local(Local { id: LocalId::new(index), name: name.into() }),
                &self.locals[index],
            ),
            None => match self.variable(name, span) {
                Some(id) => (ExprKind::Variable(id), &self.scope.variables[id]),
                None => return self.stand_in(expected),
            },
        };
        let definition = variable.span;
        self.expect_with(variable.domain, expected, span, |problem| {
            problem.also(definition, format!("`{name}` is defined here"))
        });
        kind
    }

    /// Checks the items of a tuple, in an expression or a pattern.
    pub(super) fn tuple<T>(
        &mut self,
        items: &[tree::Expr],
        expected: DomainId,
        span: Span,
        mut check: impl FnMut(&mut Self, &tree::Expr, DomainId) -> T,
    ) -> Vec<T> {
        let (domains, fits): (Vec<DomainId>, bool) = match self.shape(expected) {
            Shape::Known(Domain::Tuple(fields)) if fields.len() == items.len() => {
                (fields.iter().map(|field| field.domain).collect(), true)
            }
            Shape::Faulty => (vec![self.context.types.faulty; items.len()], true),
            _ => (items.iter().map(|_| self.unknown()).collect(), false),
        };
        let checked = items
            .iter()
            .zip(&domains)
            .map(|(item, &domain)| check(self, item, domain))
            .collect();
        if !fits {
            let fields = domains
                .iter()
                .map(|&domain| Field { name: None, domain })
                .collect();
            self.expect_structure(Domain::Tuple(fields), &domains, expected, span);
        }
        checked
    }

    /// Checks something that makes a sequence; `check` gets the domain of the elements.
    pub(super) fn sequence<T>(
        &mut self,
        expected: DomainId,
        span: Span,
        check: impl FnOnce(&mut Self, DomainId) -> T,
    ) -> T {
        match self.shape(expected) {
            Shape::Known(&Domain::Sequence(element)) => check(self, element),
            Shape::Faulty => check(self, self.context.types.faulty),
            _ => {
                let element = self.unknown();
                let checked = check(self, element);
                self.expect_structure(Domain::Sequence(element), &[element], expected, span);
                checked
            }
        }
    }

    fn map<T>(
        &mut self,
        expected: DomainId,
        span: Span,
        check: impl FnOnce(&mut Self, DomainId, DomainId) -> T,
    ) -> T {
        if let Shape::Known(&Domain::Map { key, value }) = self.shape(expected) {
            return check(self, key, value);
        }
        let (key, value) = (self.unknown(), self.unknown());
        let checked = check(self, key, value);
        self.expect_structure(Domain::Map { key, value }, &[key, value], expected, span);
        checked
    }

    fn expect_structure(
        &mut self,
        found: Domain,
        parts: &[DomainId],
        expected: DomainId,
        span: Span,
    ) {
        let found = self.context.types.add(found);
        if !self.expect(found, expected, span) {
            parts.iter().for_each(|&part| self.spoil(part));
        }
    }

    fn annotation(&mut self, written: &tree::Domain) -> DomainId {
        fn union_in(domain: &tree::Domain) -> Option<Span> {
            let mut found =
                matches!(domain.kind, tree::DomainKind::Union(_)).then_some(domain.span);
            domain
                .kind
                .for_each_part(|part| found = found.or_else(|| union_in(part)));
            found
        }
        let Some(span) = union_in(written) else {
            return self.context.domain(written);
        };
        let problem = Problem::new(
            Code::OutOfPlace,
            span,
            "an expression cannot declare constructors",
        );
        self.add(problem.help("declare the union with `domain`, and write its name here"));
        self.context.types.faulty
    }

    fn lambda(
        &mut self,
        binders: &[tree::Binder],
        body: &tree::Expr,
        expected: DomainId,
        span: Span,
    ) -> ExprKind {
        let name = |binder: &tree::Binder| {
            let text = if let Written::Variable(name) = &binder.pattern.kind {
                name
            } else {
                "_"
            };
            tree::Word { text: text.into(), span: binder.pattern.span }
        };
        let names: Vec<_> = binders.iter().map(name).collect();
        self.context.check_distinct("parameter", names.iter());
        let mut parts: Vec<DomainId> = (binders.iter())
            .map(|binder| match &binder.domain {
                Some(domain) => self.annotation(domain),
                None => self.unknown(),
            })
            .collect();
        let (parameters, result) = (parts.clone(), self.unknown());
        parts.push(result);
        self.expect_structure(
            Domain::Function { parameters, result },
            &parts,
            expected,
            span,
        );
        if matches!(self.shape(expected), Shape::Faulty) {
            parts.iter().for_each(|&part| self.spoil(part));
        }
        let outer = self.locals.len();
        let (mut locals, mut patterns) = (Vec::new(), Vec::new());
        for ((binder, name), domain) in binders.iter().zip(names).zip(parts) {
            let local = self.bind(&name.text, domain, name.span);
            if !matches!(
                binder.pattern.kind,
                Written::Variable(_) | Written::Wildcard
            ) {
                patterns.push((&binder.pattern, local.clone(), domain));
            }
            locals.push(local);
        }
        let body = self.taken_apart(patterns, body, result);
        self.locals.truncate(outer);
        ExprKind::Lambda(locals, body.into())
    }
}
