//! Functions as values: `fn(…) => …`, and the name of a declared function without arguments.

use neats_runtime::Code;

use super::Typer;
use super::sugar::PatternParameter;
use crate::check::environment::{Callee, CalleeType};
use crate::check::unifier::Structure;
use crate::model::{Domain, DomainId, Expr, ExprKind, FunctionId, Local, LocalId};
use crate::problems::Problem;
use crate::sources::Span;
use crate::syntax::tree::{self, Binder, DomainKind, ExprKind as Written, Word};

impl Typer<'_> {
    /// Checks `fn(BINDERS) => BODY`.
    pub(super) fn lambda(
        &mut self,
        binders: &[Binder],
        body: &tree::Expr,
        expected: DomainId,
        span: Span,
    ) -> ExprKind {
        let names: Vec<Word> = binders.iter().map(parameter_name).collect();
        self.env.check_distinct("parameter", names.iter());

        // The domain is matched before the body is checked, so that the body knows its parameters.
        let parameters: Vec<DomainId> = binders
            .iter()
            .map(|binder| self.parameter_domain(binder))
            .collect();
        let result = self.unknown();
        let function = Domain::Function { parameters: parameters.clone(), result };
        self.expect_structure(function, expected, span);
        if let Structure::Faulty = self.structure(expected) {
            for &parameter in &parameters {
                self.spoil(parameter);
            }
            self.spoil(result);
        }

        let outer_locals = self.locals.len();
        let mut locals = Vec::new();
        let mut with_patterns = Vec::new();
        for ((binder, name), domain) in binders.iter().zip(names).zip(parameters) {
            let local = self.bind(&name.text, domain, name.span);
            let pattern = &binder.pattern;
            if !matches!(pattern.kind, Written::Variable(_) | Written::Wildcard) {
                with_patterns.push(PatternParameter { pattern, local: local.clone(), domain });
            }
            locals.push(local);
        }
        let body = self.body_with_patterns(with_patterns, body, result);
        self.locals.truncate(outer_locals);
        ExprKind::Lambda(locals, Box::new(body))
    }

    /// The domain that is written for a parameter, or else an unknown.
    fn parameter_domain(&mut self, binder: &Binder) -> DomainId {
        let Some(written) = &binder.domain else {
            return self.unknown();
        };
        if let Some(union) = first_union_in(written) {
            let message = "an expression cannot declare constructors";
            let problem = Problem::new(Code::OutOfPlace, union, message)
                .help("declare the union with `domain`, and write its name here");
            self.report(problem);
            return self.faulty();
        }
        self.env.domain(written)
    }

    /// Checks a declared function that is used as a value: `f` is `fn(A, B) => f(A, B)`.
    pub(super) fn function_value(
        &mut self,
        function: FunctionId,
        expected: DomainId,
        span: Span,
    ) -> ExprKind {
        let mut locals = Vec::new();
        let mut arguments = Vec::new();
        for (name, domain) in &self.env.functions[function].parameters {
            let id = LocalId::new(self.locals.len() + locals.len());
            let local = Local { id, name: name.clone() };
            arguments.push(Expr { kind: ExprKind::Local(local.clone()), domain: *domain });
            locals.push(local);
        }

        let CalleeType { parameters, result } = self.env.type_of(Callee::Function(function));
        let found = self
            .env
            .unifier
            .add(Domain::Function { parameters, result });
        self.expect(found, expected, span);

        let call = Expr { kind: ExprKind::Call(function, arguments), domain: result };
        ExprKind::Lambda(locals, Box::new(call))
    }
}

/// The name of a parameter's local, which is `_` unless the parameter is a variable.
fn parameter_name(binder: &Binder) -> Word {
    let text = match &binder.pattern.kind {
        Written::Variable(name) => name,
        _ => "_",
    };
    Word { text: text.into(), span: binder.pattern.span }
}

/// The place of the first union that is written in a domain.
fn first_union_in(domain: &tree::Domain) -> Option<Span> {
    if let DomainKind::Union(_) = domain.kind {
        return Some(domain.span);
    }
    let mut first = None;
    domain.kind.visit_parts(|part| {
        if first.is_none() {
            first = first_union_in(part);
        }
    });
    first
}
