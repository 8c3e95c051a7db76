//! Checks patterns, which are the expressions that can be taken apart again.

use neats_runtime::Code;
use neats_runtime::diagnostics::wording;

use super::calls::Invocation;
use super::predefined::Predefined;
use super::unknown_names::NameUse;
use super::{Expectation, Typer};
use crate::check::environment::{Callee, CalleeType};
use crate::check::unifier::Structure;
use crate::model::{Builtin, Constant, Domain, DomainId, Local, LocalId, Pattern, Variable};
use crate::problems::Problem;
use crate::sources::Span;
use crate::syntax::tree::{self, ExprKind as Written};

/// How many characters of what is no pattern the error repeats.
const MAX_QUOTED: usize = 40;

/// Where a pattern stands, which says what its variables become.
#[derive(Clone, Copy)]
enum PatternSite {
    /// In a defining position of a symbol, they are variables of the rule.
    Position,
    /// Before the `=` of a `where`, they are variables of the rule too.
    Where,
    /// In `let`, `match` or `fn`, they are locals. Those of this pattern start at `first_local`.
    Expression { first_local: usize },
}

impl Typer<'_> {
    /// Checks a pattern in a defining position that is declared at `declaration`.
    pub fn position_pattern(
        &mut self,
        written: &tree::Expr,
        domain: DomainId,
        declaration: Span,
    ) -> Pattern {
        self.expectation = Some(Expectation { written: written.span, declaration });
        self.pattern(written, domain, PatternSite::Position)
    }

    /// Checks the pattern before the `=` of a `where`.
    pub fn where_pattern(&mut self, written: &tree::Expr, domain: DomainId) -> Pattern {
        self.expectation = None;
        self.pattern(written, domain, PatternSite::Where)
    }

    /// Checks a pattern of `let`, `match` or `fn`, and brings its variables into scope. A variable
    /// is new unless it is among the locals from `first_local` on.
    pub(super) fn local_pattern(
        &mut self,
        written: &tree::Expr,
        domain: DomainId,
        first_local: usize,
    ) -> Pattern {
        self.pattern(written, domain, PatternSite::Expression { first_local })
    }

    fn pattern(&mut self, written: &tree::Expr, domain: DomainId, site: PatternSite) -> Pattern {
        let span = written.span;
        match &written.kind {
            Written::Wildcard => Pattern::Wildcard,
            Written::Integer(_)
            | Written::Real(_)
            | Written::Boolean(_)
            | Written::Name(_)
            | Written::Text(_) => match self.constant(written, domain) {
                // `-0.0` fits the same values as `0.0`, so the two are one pattern.
                Constant::Real(bits) if f64::from_bits(bits) == 0.0 => {
                    Pattern::Constant(Constant::Real(0))
                }
                constant => Pattern::Constant(constant),
            },
            Written::Variable(name) => self.variable_pattern(name, domain, span, site),
            Written::Named(name) => {
                self.constructor_pattern(written, Invocation::bare(name, span), domain, site)
            }
            Written::Apply(callee, arguments) => match Invocation::of_name(callee, arguments, span)
            {
                Some(call) => self.constructor_pattern(written, call, domain, site),
                None => self.not_a_pattern(written, domain, site),
            },
            Written::Tuple(items) => {
                Pattern::Tuple(self.tuple(items, domain, span, |typer, item, domain| {
                    typer.pattern(item, domain, site)
                }))
            }
            Written::Sequence(items) => self.sequence_pattern(items, domain, span, site),
            Written::Operator(Builtin::Prepend, operands) => {
                self.prepend_pattern(&operands[0], &operands[1], domain, span, site)
            }
            // Any other expression is reported, so a new kind cannot pass for a pattern.
            _ => self.not_a_pattern(written, domain, site),
        }
    }

    /// Checks a variable, which is either new or must equal its first occurrence.
    fn variable_pattern(
        &mut self,
        name: &str,
        domain: DomainId,
        span: Span,
        site: PatternSite,
    ) -> Pattern {
        match site {
            PatternSite::Position | PatternSite::Where => {
                let Some(id) = self.scope.mention(name) else {
                    return Pattern::Define(self.scope.define(name, domain, span));
                };
                self.check_repetition(self.scope.variables[id].clone(), domain, span);
                Pattern::Repeat(id)
            }
            PatternSite::Expression { first_local } => {
                let mut own_locals = first_local..self.locals.len();
                let Some(index) = own_locals.find(|&index| self.locals[index].name == name) else {
                    return Pattern::Bind(self.bind(name, domain, span));
                };
                self.check_repetition(self.locals[index].clone(), domain, span);
                Pattern::Same(Local { id: LocalId::new(index), name: name.into() })
            }
        }
    }

    /// Checks a further defining occurrence of a variable, which stands at `span`.
    fn check_repetition(&mut self, first: Variable, domain: DomainId, span: Span) {
        let fits = self.expect_with(first.domain, domain, span, |problem| {
            problem.also(
                first.span,
                format!("`{}` is first defined here", first.name),
            )
        });
        if fits {
            let reason = "a variable that is defined again is compared with its first value";
            self.note_comparison(domain, span, reason);
        }
    }

    fn sequence_pattern(
        &mut self,
        items: &[tree::Expr],
        domain: DomainId,
        span: Span,
        site: PatternSite,
    ) -> Pattern {
        if !items.is_empty() {
            Pattern::Sequence(self.sequence(domain, span, |typer, element| {
                items
                    .iter()
                    .map(|item| typer.pattern(item, element, site))
                    .collect()
            }))
        } else if self.is_empty_map(domain, span) {
            Pattern::EmptyMap
        } else {
            Pattern::Sequence(Vec::new())
        }
    }

    /// Checks `HEAD :: REST`.
    fn prepend_pattern(
        &mut self,
        head: &tree::Expr,
        rest: &tree::Expr,
        domain: DomainId,
        span: Span,
        site: PatternSite,
    ) -> Pattern {
        self.sequence(domain, span, |typer, element| {
            // The rest keeps the name of the whole's domain, if that has one.
            let rest_domain = match typer.structure(domain) {
                Structure::Known(Domain::Sequence(_)) => domain,
                _ => typer.env.unifier.add(Domain::Sequence(element)),
            };
            let head = typer.pattern(head, element, site);
            let rest = typer.pattern(rest, rest_domain, site);
            Pattern::Prepend(Box::new(head), Box::new(rest))
        })
    }

    /// Checks `written`, which is the invocation `call`. Only that of a constructor is a pattern.
    fn constructor_pattern(
        &mut self,
        written: &tree::Expr,
        call: Invocation,
        domain: DomainId,
        site: PatternSite,
    ) -> Pattern {
        let Some(&declared) = self.env.callees.get(call.name) else {
            if call.arguments.is_empty() {
                self.report_unknown_name(call.name, call.name_span, NameUse::Alone);
            } else if Predefined::named(call.name).is_some()
                && !self.env.problems.damaged_names.contains(call.name)
            {
                return self.not_a_pattern(written, domain, site);
            } else {
                self.report_unknown_name(call.name, call.name_span, NameUse::Called);
            }
            return self.faulty_constructor_pattern(call, domain, site);
        };
        let Callee::Constructor(constructor) = declared.callee else {
            return self.not_a_pattern(written, domain, site);
        };
        let Some(CalleeType { parameters, result }) = self.check_argument_count(call, declared)
        else {
            return self.faulty_constructor_pattern(call, domain, site);
        };

        self.expect(result, domain, call.span);
        let mut arguments = Vec::new();
        for (argument, domain) in call.arguments.iter().zip(parameters) {
            arguments.push(self.pattern(argument, domain, site));
        }
        Pattern::Construct(constructor, arguments)
    }

    /// Defines the variables in the arguments of a constructor that is at fault, and returns a
    /// stand-in for it.
    fn faulty_constructor_pattern(
        &mut self,
        call: Invocation,
        domain: DomainId,
        site: PatternSite,
    ) -> Pattern {
        for argument in call.arguments {
            self.pattern(argument, self.faulty(), site);
        }
        self.spoil(domain);
        Pattern::Wildcard
    }

    /// Reports an expression that cannot be taken apart, and returns a stand-in for it. This is the
    /// second of Watt and Madsen's conditions for a well-formed grammar.
    fn not_a_pattern(
        &mut self,
        written: &tree::Expr,
        domain: DomainId,
        site: PatternSite,
    ) -> Pattern {
        let text = wording::shorten(self.env.problems.sources.text(written.span), MAX_QUOTED);
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let help = match site {
            PatternSite::Where => "to compare two values, write `==`".into(),
            PatternSite::Position | PatternSite::Expression { .. } => {
                format!("put a new variable here, and compare it with `{text}` in a condition")
            }
        };
        let note =
            "a pattern is made of `_`, variables, constants, constructors, tuples, `[…]` and `::`";
        let message = format!("`{text}` is not a pattern");
        let problem = Problem::new(Code::NotAPattern, written.span, message)
            .label("this is a defining position, so it takes a value apart")
            .note(note)
            .help(help);
        self.report(problem);

        self.excuse(written);
        self.spoil(domain);
        Pattern::Wildcard
    }
}
