//! Calls of constructors, of declared and predefined functions, and of function values.

use neats_runtime::Code;
use neats_runtime::diagnostics::wording;

use super::Typer;
use super::predefined::{Predefined, PredefinedKind};
use super::unknown_names::NameUse;
use crate::check::environment::{Callee, CalleeType, DeclaredCallee};
use crate::check::unifier::Structure;
use crate::model::{Domain, DomainId, ExprKind};
use crate::problems::Problem;
use crate::sources::Span;
use crate::syntax::tree;

/// A name that starts with a small letter, with the arguments after it.
#[derive(Clone, Copy)]
pub(super) struct Invocation<'a> {
    pub name: &'a str,
    pub name_span: Span,
    pub arguments: &'a [tree::Expr],
    /// Whether the name is followed by parentheses, which may be empty.
    pub has_parentheses: bool,
    /// The name and the arguments.
    pub span: Span,
}

impl<'a> Invocation<'a> {
    /// A name without parentheses.
    pub fn bare(name: &'a str, span: Span) -> Self {
        Self {
            name,
            name_span: span,
            arguments: &[],
            has_parentheses: false,
            span,
        }
    }

    /// The application of `callee` to `arguments` at `span`, if the callee is such a name.
    pub fn of_name(
        callee: &'a tree::Expr,
        arguments: &'a [tree::Expr],
        span: Span,
    ) -> Option<Self> {
        let tree::ExprKind::Named(name) = &callee.kind else {
            return None;
        };
        Some(Self {
            name,
            name_span: callee.span,
            arguments,
            has_parentheses: true,
            span,
        })
    }
}

impl Typer<'_> {
    /// Checks an invocation in an expression. The declared names hide the predefined ones.
    pub(super) fn invocation(&mut self, call: Invocation, expected: DomainId) -> ExprKind {
        if let Some(&declared) = self.env.callees.get(call.name) {
            return self.declared_call(call, declared, expected);
        }
        if let Some(function) = Predefined::named(call.name) {
            return self.predefined_call(call, function, expected);
        }

        let name_use = if call.has_parentheses {
            NameUse::Called
        } else {
            NameUse::Alone
        };
        self.report_unknown_name(call.name, call.name_span, name_use);
        self.faulty_call(call.arguments, expected)
    }

    fn declared_call(
        &mut self,
        call: Invocation,
        declared: DeclaredCallee,
        expected: DomainId,
    ) -> ExprKind {
        if let Callee::Function(function) = declared.callee
            && !call.has_parentheses
        {
            return self.function_value(function, expected, call.span);
        }
        let Some(CalleeType { parameters, result }) = self.check_argument_count(call, declared)
        else {
            return self.faulty_call(call.arguments, expected);
        };

        self.expect(result, expected, call.span);
        let mut arguments = Vec::new();
        for (argument, domain) in call.arguments.iter().zip(parameters) {
            arguments.push(self.declared_expr(argument, domain, declared.span));
        }
        match declared.callee {
            Callee::Constructor(constructor) => ExprKind::Construct(constructor, arguments),
            Callee::Function(function) => ExprKind::Call(function, arguments),
        }
    }

    /// The type of the callee if it takes as many arguments as it is given, and otherwise an error.
    pub(super) fn check_argument_count(
        &mut self,
        call: Invocation,
        declared: DeclaredCallee,
    ) -> Option<CalleeType> {
        let callee_type = self.env.type_of(declared.callee);
        let wanted = callee_type.parameters.len();
        if wanted == call.arguments.len() {
            return Some(callee_type);
        }

        let name = call.name;
        let mut problem = wrong_count(
            &format!("`{name}`"),
            wanted,
            call.arguments.len(),
            call.span,
        )
        .also(declared.span, "declared here");
        if Predefined::named(name).is_some() {
            problem = problem.note(format!("this `{name}` hides the built-in function"));
        }
        self.report(problem);
        None
    }

    fn predefined_call(
        &mut self,
        call: Invocation,
        function: Predefined,
        expected: DomainId,
    ) -> ExprKind {
        let Invocation { name, arguments, span, .. } = call;
        // A declaration with a syntax error may have been meant to hide the predefined function.
        let may_be_hidden = self.env.problems.damaged_names.contains(name);

        if !call.has_parentheses && !may_be_hidden && self.may_be_variable(name) {
            self.report_unknown_name(name, call.name_span, NameUse::Alone);
        } else if !call.has_parentheses {
            let message = format!("the built-in function `{name}` must be called");
            let problem = Problem::new(Code::ArgumentCount, span, message);
            self.env
                .problems
                .unknown(name, problem.help(function.usage()));
        } else if !function.takes(arguments.len()) {
            let wanted = function.parameters.len();
            let problem = wrong_count(&format!("`{name}`"), wanted, arguments.len(), span);
            self.env
                .problems
                .unknown(name, problem.help(function.usage()));
        } else if !may_be_hidden {
            return match function.kind {
                PredefinedKind::Builtin(builtin) => {
                    self.builtin(builtin, arguments, expected, span)
                }
                PredefinedKind::Line => self.about_phrase(call, ExprKind::Line, expected),
                PredefinedKind::Unique => self.about_phrase(call, ExprKind::Unique, expected),
            };
        }
        self.faulty_call(arguments, expected)
    }

    /// Checks `line()` or `unique()`, which is `kind` in the model.
    fn about_phrase(&mut self, call: Invocation, kind: ExprKind, expected: DomainId) -> ExprKind {
        if !self.scope.has_phrase {
            let name = call.name;
            let message = format!("`{name}()` stands only in a rule for a phrase");
            let problem = Problem::new(Code::OutOfPlace, call.span, message)
                .note("functions, predicates and output-only nonterminals have no phrase")
                .help(format!(
                    "call `{name}()` in the rule of a phrase, and pass the result here"
                ));
            self.report(problem);
        }
        self.expect(self.integer(), expected, call.span);
        kind
    }

    /// Checks the call of a function that is the value of an expression.
    pub(super) fn application(
        &mut self,
        written: &tree::Expr,
        arguments: &[tree::Expr],
        expected: DomainId,
        span: Span,
    ) -> ExprKind {
        let function = self.infer(written);
        if let Structure::Unknown(_) = self.structure(function.domain) {
            let parameters = arguments.iter().map(|_| self.unknown()).collect();
            self.decide(
                function.domain,
                Domain::Function { parameters, result: expected },
            );
        }

        match self.structure(function.domain) {
            Structure::Known(&Domain::Function { ref parameters, result })
                if parameters.len() == arguments.len() =>
            {
                let parameters = parameters.clone();
                self.expect(result, expected, span);
                return ExprKind::Apply(Box::new(function), self.exprs(arguments, &parameters));
            }
            Structure::Known(Domain::Function { parameters, .. }) => {
                let what = format!(
                    "a function of `{}`",
                    self.env.unifier.describe(function.domain)
                );
                self.report(wrong_count(&what, parameters.len(), arguments.len(), span));
            }
            Structure::Known(found) => {
                let complaint = "only a function can be called";
                let mut problem = self.inapplicable(complaint, function.domain, written.span);
                if let Domain::Map { .. } | Domain::Sequence(_) = found {
                    problem = problem.help("maps and sequences are indexed with `[…]`");
                }
                self.report(problem);
            }
            Structure::Unknown(_) | Structure::Faulty => {}
        }
        self.faulty_call(arguments, expected)
    }

    /// Looks for errors in the arguments of a call that is at fault, and returns a stand-in for it.
    fn faulty_call(&mut self, arguments: &[tree::Expr], expected: DomainId) -> ExprKind {
        for argument in arguments {
            self.expr(argument, self.faulty());
        }
        self.stand_in(expected)
    }
}

fn wrong_count(callee: &str, wanted: usize, given: usize, span: Span) -> Problem {
    let wanted = wording::count(wanted, "argument");
    let verb = if given == 1 { "is" } else { "are" };
    let message = format!("{callee} takes {wanted}, but {given} {verb} given");
    Problem::new(Code::ArgumentCount, span, message)
}
