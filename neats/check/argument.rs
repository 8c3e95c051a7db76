//! Checks a value for an inherited position of the start symbol.
//!
//! The value is an expression without variables, which may use the constructors and functions of
//! the specification. It may also be written in any way that a built translator accepts.

use neats_runtime::built::literal::{self, Form, Literal};
use neats_runtime::{Diagnostic, Source};

use super::environment::{Callee, Environment};
use super::typing::{self, RuleScope};
use crate::model::{DomainId, Expr, Specification};
use crate::sources::{FileId, Span};
use crate::syntax::tree::{self, ExprKind as Written};
use crate::syntax::{self, MAX_NESTING};

/// Turns what the reader of a built translator has read into the tree of an expression.
struct LiteralConverter<'a> {
    env: &'a Environment,
    /// The place of every part. No message shows it.
    span: Span,
}

/// Checks the value in `source`. The errors are those of the notation, and the domain ids in the
/// result mean nothing to the caller.
pub fn argument(
    spec: &Specification,
    source: &Source,
    domain: DomainId,
) -> Result<Expr, Vec<Diagnostic>> {
    let as_expression =
        |file, env: &mut Environment| syntax::parse_expression(file, &mut env.problems);
    let as_literal = |file, env: &mut Environment| {
        let converter = LiteralConverter { env, span: Span { file, start: 0, end: 0 } };
        converter.expr(&literal::parse(source)?, 0)
    };
    check(spec, source, domain, as_expression)
        .or_else(|errors| check(spec, source, domain, as_literal).or(Err(errors)))
}

/// Checks the tree that `parse` makes of the source.
fn check(
    spec: &Specification,
    source: &Source,
    domain: DomainId,
    parse: impl FnOnce(FileId, &mut Environment) -> Option<tree::Expr>,
) -> Result<Expr, Vec<Diagnostic>> {
    let mut env = Environment::of(spec);
    env.is_for_argument = true;
    let file = env.problems.sources.files.push(source.clone());
    let Some(written) = parse(file, &mut env) else {
        return Err(env.problems.finish());
    };

    let (expr, _) = typing::check(&mut env, written.span, &RuleScope::default(), |typer| {
        typer.expr(&written, domain)
    });
    if env.problems.error_count() > 0 {
        return Err(env.problems.finish());
    }
    Ok(expr)
}

impl LiteralConverter<'_> {
    /// Converts a literal that is inside `level` others. Returns `None` if it is nested too deeply
    /// for the later passes, or has a word that is no constructor.
    fn expr(&self, literal: &Literal, level: usize) -> Option<tree::Expr> {
        if level > MAX_NESTING {
            return None;
        }
        let mut depth = 0;
        let mut convert_all = |literals: &[Literal]| {
            let mut parts = Vec::new();
            for literal in literals {
                let part = self.expr(literal, level + 1)?;
                depth = depth.max(part.depth + 1);
                parts.push(part);
            }
            Some(parts)
        };

        let kind = match &literal.form {
            Form::Integer(digits) => Written::Integer(digits.clone()),
            Form::Real(digits) => Written::Real(digits.clone()),
            Form::Name(name) => Written::Name(name.clone()),
            Form::Text(text) => Written::Text(text.clone()),
            Form::Word(word) => match word.parse() {
                Ok(truth) => Written::Boolean(truth),
                Err(_) => self.constructor(word)?.kind,
            },
            Form::Call(name, arguments) => {
                Written::Apply(Box::new(self.constructor(name)?), convert_all(arguments)?)
            }
            Form::Tuple(fields) => Written::Tuple(convert_all(fields)?),
            Form::Sequence(elements) => Written::Sequence(convert_all(elements)?),
            Form::Map(parts) => {
                let mut parts = convert_all(parts)?.into_iter();
                Written::Map(std::iter::from_fn(|| parts.next().zip(parts.next())).collect())
            }
        };
        Some(tree::Expr { kind, span: self.span, depth })
    }

    fn constructor(&self, name: &str) -> Option<tree::Expr> {
        let Callee::Constructor(_) = self.env.callees.get(name)?.callee else {
            return None;
        };
        Some(tree::Expr { kind: Written::Named(name.into()), span: self.span, depth: 0 })
    }
}
