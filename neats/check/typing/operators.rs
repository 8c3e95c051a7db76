//! Operators and built-in functions. Each is checked by the [`Typing`] in its row of the table.

use super::Typer;
use super::requirements::{DomainAt, Requirement};
use crate::check::unifier::Structure;
use crate::model::builtin::{self, Simple, Typing};
use crate::model::{Builtin, Domain, DomainId, Expr, ExprKind};
use crate::sources::Span;
use crate::syntax::tree;

/// The checked operands of a built-in, and the domain of what it makes of them.
struct TypedOperation {
    operands: Vec<Expr>,
    result: DomainId,
}

impl TypedOperation {
    fn giving(self, result: DomainId) -> Self {
        Self { result, ..self }
    }
}

impl Typer<'_> {
    /// Checks an operator or built-in function, which must have the right number of operands.
    pub(super) fn builtin(
        &mut self,
        builtin: Builtin,
        written: &[tree::Expr],
        expected: DomainId,
        span: Span,
    ) -> ExprKind {
        let typed = match builtin::info(builtin).typing {
            Typing::Fixed(operands, result) => self.fixed(written, operands, result),
            Typing::Arithmetic => self.of_one_domain(written, Requirement::Number(builtin)),
            Typing::Ordering => self
                .of_one_domain(written, Requirement::Number(builtin))
                .giving(self.boolean()),
            Typing::Equality => self.equality(written, span),
            Typing::Concatenation => self.concatenation(written, expected),
            Typing::Merging => self.merging(builtin, written, expected),
            Typing::Length => self
                .of_one_domain(written, Requirement::Length)
                .giving(self.integer()),
            Typing::Lookup => self.lookup(&written[0], &written[1], expected, span),
            Typing::Membership => self.membership(&written[0], &written[1]),
            Typing::Keys => self.map_listing(builtin, written, |key, _| key),
            Typing::Values => self.map_listing(builtin, written, |_, value| value),
            Typing::Prepending => self.prepending(written, expected, span),
            Typing::Reordering => self.reordering(written, expected, span),
            Typing::Printing => {
                TypedOperation { operands: self.infer_all(written), result: self.text() }
            }
            Typing::Failure => TypedOperation {
                operands: self.exprs(written, &[self.text()]),
                result: expected,
            },
        };
        self.expect(typed.result, expected, span);
        ExprKind::Builtin(builtin, typed.operands)
    }

    fn fixed(&mut self, written: &[tree::Expr], takes: &[Simple], gives: Simple) -> TypedOperation {
        let domains: Vec<_> = takes
            .iter()
            .map(|&simple| self.simple_domain(simple))
            .collect();
        let operands = self.exprs(written, &domains);
        TypedOperation { operands, result: self.simple_domain(gives) }
    }

    fn simple_domain(&mut self, simple: Simple) -> DomainId {
        let unifier = &mut self.env.unifier;
        match simple {
            Simple::Integer => unifier.integer,
            Simple::Real => unifier.real,
            Simple::Boolean => unifier.boolean,
            Simple::Name => unifier.name,
            Simple::Text => unifier.text,
            Simple::Texts => unifier.add(Domain::Sequence(unifier.text)),
        }
    }

    /// Checks operands of one domain, which the first decides and which is that of the result.
    fn of_one_domain(
        &mut self,
        written: &[tree::Expr],
        requirement: Requirement,
    ) -> TypedOperation {
        let domain = self.unknown();
        self.of_domain(written, domain, requirement)
    }

    /// Checks operands of `domain`, which must meet the requirement and is that of the result.
    fn of_domain(
        &mut self,
        written: &[tree::Expr],
        mut domain: DomainId,
        requirement: Requirement,
    ) -> TypedOperation {
        let first = &written[0];
        let mut operands = vec![self.expr(first, domain)];

        // If the first operand is of the wrong kind, the others need not be like it.
        let errors_before = self.env.problems.error_count();
        self.require(domain, first.span, requirement);
        if self.env.problems.error_count() > errors_before {
            domain = self.faulty();
        }

        for operand in &written[1..] {
            operands.push(self.expr(operand, domain));
        }
        TypedOperation { operands, result: domain }
    }

    fn equality(&mut self, written: &[tree::Expr], span: Span) -> TypedOperation {
        let domain = self.unknown();
        self.note_comparison(domain, span, "compared here");
        TypedOperation {
            operands: self.exprs(written, &[domain, domain]),
            result: self.boolean(),
        }
    }

    /// Checks `++`. If it can give the expected domain, its operands are checked against that.
    fn concatenation(&mut self, written: &[tree::Expr], expected: DomainId) -> TypedOperation {
        let domain = match self.structure(expected) {
            Structure::Known(Domain::Text | Domain::Sequence(_)) => expected,
            _ => self.unknown(),
        };
        self.of_domain(written, domain, Requirement::Concatenation)
    }

    /// Checks `union` or `\`. If a map is expected, the operands are checked against that.
    fn merging(
        &mut self,
        builtin: Builtin,
        written: &[tree::Expr],
        expected: DomainId,
    ) -> TypedOperation {
        let domain = match self.structure(expected) {
            Structure::Known(Domain::Map { .. }) => expected,
            _ => self.unknown(),
        };
        self.of_domain(written, domain, Requirement::Map(builtin))
    }

    /// Checks `ELEMENT :: SEQUENCE`.
    fn prepending(
        &mut self,
        written: &[tree::Expr],
        result: DomainId,
        span: Span,
    ) -> TypedOperation {
        let operands = self.sequence(result, span, |typer, element| {
            let sequence = typer.env.unifier.add(Domain::Sequence(element));
            typer.exprs(written, &[element, sequence])
        });
        TypedOperation { operands, result }
    }

    /// Checks `reverse(SEQUENCE)`.
    fn reordering(
        &mut self,
        written: &[tree::Expr],
        result: DomainId,
        span: Span,
    ) -> TypedOperation {
        let operands = self.sequence(result, span, |typer, element| {
            let sequence = typer.env.unifier.add(Domain::Sequence(element));
            typer.exprs(written, &[sequence])
        });
        TypedOperation { operands, result }
    }

    /// Checks `COLLECTION[INDEX]`, which stands at `span`.
    fn lookup(
        &mut self,
        collection: &tree::Expr,
        index: &tree::Expr,
        result: DomainId,
        span: Span,
    ) -> TypedOperation {
        let checked = self.infer(collection);
        let index_domain = self.unknown();
        let requirement = Requirement::Lookup {
            index: DomainAt { domain: index_domain, span: index.span },
            result: DomainAt { domain: result, span },
        };
        self.require(checked.domain, collection.span, requirement);
        TypedOperation {
            operands: vec![checked, self.expr(index, index_domain)],
            result,
        }
    }

    /// Checks `COLLECTION has MEMBER`.
    fn membership(&mut self, collection: &tree::Expr, member: &tree::Expr) -> TypedOperation {
        let checked = self.infer(collection);
        let domain = self.unknown();
        self.note_comparison(domain, member.span, "`has` compares this");
        let requirement = Requirement::Membership(DomainAt { domain, span: member.span });
        self.require(checked.domain, collection.span, requirement);
        TypedOperation {
            operands: vec![checked, self.expr(member, domain)],
            result: self.boolean(),
        }
    }

    /// Checks `keys` or `values`. `choose` gets the map's key and value domains, and returns that
    /// of the elements of the result.
    fn map_listing(
        &mut self,
        builtin: Builtin,
        written: &[tree::Expr],
        choose: fn(DomainId, DomainId) -> DomainId,
    ) -> TypedOperation {
        let map = self.of_one_domain(written, Requirement::Map(builtin));
        let element = match self.structure(map.result) {
            Structure::Known(&Domain::Map { key, value }) => choose(key, value),
            _ => self.faulty(),
        };
        map.giving(self.env.unifier.add(Domain::Sequence(element)))
    }
}
