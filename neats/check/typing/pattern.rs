//! Patterns: the expressions that can be taken apart again.

use neats_runtime::Code;

use super::Typer;
use super::calls::is_built_in;
use crate::check::context::Callee;
use crate::check::types::Shape;
use crate::model::{Builtin, Domain, DomainId, Local, LocalId, Pattern, Variable};
use crate::problems::Problem;
use crate::sources::Span;
use crate::syntax::tree::{self, ExprKind as Written};

/// What the variables of a pattern become.
#[derive(Clone, Copy)]
enum Binding {
    /// Variables of the rule.
    Position,
    /// The same, before the `=` of a `where`.
    Where,
    /// Locals, from this one on.
    Locals(usize),
}

impl Typer<'_> {
    /// Checks a pattern in a position that is declared at `reason`, or else in a `where`.
    pub fn defining(
        &mut self,
        written: &tree::Expr,
        domain: DomainId,
        reason: Option<Span>,
    ) -> Pattern {
        self.reason = reason.map(|reason| (written.span, reason));
        self.pattern(
            written,
            domain,
            if reason.is_some() {
                Binding::Position
            } else {
                Binding::Where
            },
        )
    }

    /// Checks a pattern of `let` or `match`, and brings its variables into scope, where its locals
    /// start at `first`.
    pub(super) fn local_pattern(
        &mut self,
        written: &tree::Expr,
        domain: DomainId,
        first: usize,
    ) -> Pattern {
        self.pattern(written, domain, Binding::Locals(first))
    }

    fn pattern(&mut self, written: &tree::Expr, domain: DomainId, binding: Binding) -> Pattern {
        let span = written.span;
        match &written.kind {
            Written::Wildcard => Pattern::Wildcard,
            Written::Integer(_)
            | Written::Real(_)
            | Written::Boolean(_)
            | Written::Name(_)
            | Written::Text(_) => Pattern::Constant(self.constant(written, domain)),
            Written::Variable(name) => self.pattern_variable(name, domain, span, binding),
            Written::Named(name) => self.construction(written, (name, span), &[], domain, binding),
            Written::Apply(callee, arguments) => match &callee.kind {
                Written::Named(name) => {
                    self.construction(written, (name, callee.span), arguments, domain, binding)
                }
                _ => self.no_pattern(written, domain, binding),
            },
            Written::Tuple(items) => {
                Pattern::Tuple(self.tuple(items, domain, span, |typer, item, domain| {
                    typer.pattern(item, domain, binding)
                }))
            }
            Written::Sequence(items) if items.is_empty() => match self.is_empty_map(domain, span) {
                true => Pattern::EmptyMap,
                false => Pattern::Sequence(Vec::new()),
            },
            Written::Sequence(items) => {
                Pattern::Sequence(self.sequence(domain, span, |typer, element| {
                    items
                        .iter()
                        .map(|item| typer.pattern(item, element, binding))
                        .collect()
                }))
            }
            Written::Operator(Builtin::Prepend, operands) => {
                self.sequence(domain, span, |typer, element| {
                    let rest = match typer.context.types.shape(domain) {
                        Shape::Known(Domain::Sequence(_)) => domain,
                        _ => typer.context.types.add(Domain::Sequence(element)),
                    };
                    let first = typer.pattern(&operands[0], element, binding);
                    Pattern::Prepend(
                        first.into(),
                        typer.pattern(&operands[1], rest, binding).into(),
                    )
                })
            }
            _ => self.no_pattern(written, domain, binding),
        }
    }

    fn pattern_variable(
        &mut self,
        name: &str,
        domain: DomainId,
        span: Span,
        binding: Binding,
    ) -> Pattern {
        let (pattern, first) = match binding {
            Binding::Locals(outer) => {
                match self.locals[outer..]
                    .iter()
                    .position(|local| local.name == name)
                {
                    Some(index) => {
                        let local = Local { id: LocalId::new(outer + index), name: name.into() };
                        (Pattern::Same(local), &self.locals[outer + index])
                    }
                    None => return Pattern::Bind(self.bind(name, domain, span)),
                }
            }
            Binding::Position | Binding::Where => match self.scope.by_name.get(name) {
                Some(&id) => {
                    self.scope.occurrences[id] += 1;
                    (Pattern::Repeat(id), &self.scope.variables[id])
                }
                None => {
                    let id =
                        self.scope
                            .variables
                            .push(Variable { name: name.into(), domain, span });
                    self.scope.occurrences.push(1);
                    self.scope.by_name.insert(name.into(), id);
                    return Pattern::Define(id);
                }
            },
        };
        let (found, definition) = (first.domain, first.span);
        if self.expect_with(found, domain, span, |problem| {
            problem.also(definition, format!("`{name}` is first defined here"))
        }) {
            self.compared(
                domain,
                span,
                "a variable that is defined again is compared with its first value",
            );
        }
        pattern
    }

    fn construction(
        &mut self,
        written: &tree::Expr,
        (name, at): (&str, Span),
        arguments: &[tree::Expr],
        domain: DomainId,
        binding: Binding,
    ) -> Pattern {
        match self.context.callees.get(name) {
            Some(&(callee @ Callee::Constructor(id), _)) => {
                if let Some((parameters, union)) =
                    self.fitting(name, callee, arguments.len(), written.span)
                {
                    self.expect(union, domain, written.span);
                    let check = |(argument, domain)| self.pattern(argument, domain, binding);
                    return Pattern::Construct(
                        id,
                        arguments.iter().zip(parameters).map(check).collect(),
                    );
                }
            }
            Some(_) => return self.no_pattern(written, domain, binding),
            None if is_built_in(name)
                && !arguments.is_empty()
                && !self.context.report.damaged.contains(name) =>
            {
                return self.no_pattern(written, domain, binding);
            }
            None => self.unknown_name(name, at, !arguments.is_empty()),
        }
        let faulty = self.context.types.faulty;
        arguments
            .iter()
            .for_each(|argument| drop(self.pattern(argument, faulty, binding)));
        self.spoil(domain);
        Pattern::Wildcard
    }

    /// The second of Watt and Madsen's conditions for a well-formed grammar is broken.
    fn no_pattern(&mut self, written: &tree::Expr, domain: DomainId, binding: Binding) -> Pattern {
        let text = neats_runtime::diagnostics::wording::shorten(
            self.context.report.sources.text(written.span),
            40,
        );
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let problem = Problem::new(
            Code::NotAPattern,
            written.span,
            format!("`{text}` is not a pattern"),
        )
        .label("this is a defining position, so it takes a value apart")
        .note(
            "a pattern is made of `_`, variables, constants, constructors, tuples, `[…]` and `::`",
        )
        .help(match binding {
            Binding::Where => "to compare two values, write `==`".into(),
            _ => format!("put a new variable here, and compare it with `{text}` in a condition"),
        });
        self.add(problem);
        self.excuse(written);
        self.spoil(domain);
        Pattern::Wildcard
    }
}
