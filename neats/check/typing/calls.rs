//! Constructors, functions and operators, applied.

use neats_runtime::Code;
use neats_runtime::diagnostics::wording;

use super::Typer;
use super::needs::Need;
use crate::check::context::Callee;
use crate::check::types::Shape;
use crate::model::builtin::{self, Notation, Simple, Typing};
use crate::model::{Builtin, Domain, DomainId, Expr, ExprKind, FunctionId, Local, LocalId};
use crate::problems::Problem;
use crate::sources::Span;
use crate::syntax::tree;

/// A function that every specification has.
#[derive(Clone, Copy)]
struct Predefined {
    name: &'static str,
    /// `None` if it asks about the phrase.
    operation: Option<Builtin>,
    parameters: &'static [&'static str],
}

fn predefined_functions() -> Vec<Predefined> {
    let mut functions = Vec::new();
    for &operation in Builtin::ALL {
        let info = builtin::info(operation);
        if let Notation::Function(parameters) = info.notation {
            functions.push(Predefined {
                name: info.spelling,
                operation: Some(operation),
                parameters,
            });
        }
    }
    for name in ["line", "unique"] {
        functions.push(Predefined { name, operation: None, parameters: &[] });
    }
    functions
}

fn predefined(name: &str) -> Option<Predefined> {
    predefined_functions()
        .into_iter()
        .find(|function| function.name == name)
}

pub(super) fn is_built_in(name: &str) -> bool {
    predefined(name).is_some()
}

/// How the notation writes what other languages call so.
fn our_way(name: &str) -> Option<&'static str> {
    Some(match name {
        "len" | "size" | "count" => "length(X)",
        "str" | "string" | "to_string" | "show" => "text(X)",
        "int" | "to_int" | "parse_int" => "parse_integer(TEXT, 10)",
        "float" | "to_real" => "real(I)",
        "ord" => "code(TEXT)",
        "chr" => "character(CODE)",
        "substring" | "substr" => "slice(TEXT, FROM, TO)",
        "contains" | "member" | "elem" => "COLLECTION has X",
        "lookup" | "get" | "nth" => "COLLECTION[KEY]",
        "head" | "first" | "hd" | "car" => "S[0]",
        "tail" | "rest" | "tl" | "cdr" => "let _ :: REST = S in …",
        "cons" => "X :: S",
        "append" | "concat" => "A ++ B",
        "insert" | "put" | "update" => "MAP \\ [KEY -> VALUE]",
        "error" | "fail" => "undefined(\"message\")",
        _ => return None,
    })
}

fn wrong_count(what: &str, wanted: usize, given: usize, span: Span) -> Problem {
    let (wanted, verb) = (
        wording::count(wanted, "argument"),
        if given == 1 { "is" } else { "are" },
    );
    Problem::new(
        Code::ArgumentCount,
        span,
        format!("{what} takes {wanted}, but {given} {verb} given"),
    )
}

impl Typer<'_> {
    /// A name with a small letter, and the arguments after it if there are parentheses.
    pub(super) fn named(
        &mut self,
        name: &str,
        at: Span,
        arguments: Option<&[tree::Expr]>,
        expected: DomainId,
        span: Span,
    ) -> ExprKind {
        let given = arguments.unwrap_or_default();
        if let Some(&(callee, declaration)) = self.context.callees.get(name) {
            if let (Callee::Function(id), None) = (callee, arguments) {
                return self.function_value(id, expected, span);
            }
            if let Some((parameters, result)) = self.fitting(name, callee, given.len(), span) {
                self.expect(result, expected, span);
                let check = |(argument, domain)| self.expr_because(argument, domain, declaration);
                let arguments = given.iter().zip(parameters).map(check).collect();
                return match callee {
                    Callee::Constructor(id) => ExprKind::Construct(id, arguments),
                    Callee::Function(id) => ExprKind::Call(id, arguments),
                };
            }
        } else if let Some(Predefined { operation, parameters, .. }) = predefined(name) {
            let call = format!("{name}({})", parameters.join(", "));
            match operation {
                _ if arguments.is_none()
                    && !self.context.report.damaged.contains(name)
                    && self.is_variable_too(name) =>
                {
                    self.unknown_name(name, at, false);
                }
                _ if arguments.is_none() => {
                    let problem = Problem::new(
                        Code::ArgumentCount,
                        span,
                        format!("the built-in function `{name}` must be called"),
                    );
                    self.context
                        .report
                        .unknown(name, problem.help(format!("write `{call}`")));
                }
                _ if given.len() != parameters.len()
                    && (operation, given.len()) != (Some(Builtin::Undefined), 1) =>
                {
                    let problem =
                        wrong_count(&format!("`{name}`"), parameters.len(), given.len(), span);
                    self.context
                        .report
                        .unknown(name, problem.help(format!("write `{call}`")));
                }
                // A declaration with a syntax error may have hidden the built-in function.
                _ if self.context.report.damaged.contains(name) => {}
                Some(operation) => return self.builtin(operation, given, expected, span),
                None => return self.about_phrase(name, expected, span),
            }
        } else {
            self.unknown_name(name, at, arguments.is_some());
        }
        self.pass_over(given, expected)
    }

    fn is_variable_too(&self, name: &str) -> bool {
        self.locals
            .iter()
            .chain(&self.scope.variables)
            .any(|variable| variable.name.eq_ignore_ascii_case(name))
            || self.scope.excused.contains(name)
    }

    /// Checks the arguments of a call that has an error.
    fn pass_over(&mut self, arguments: &[tree::Expr], expected: DomainId) -> ExprKind {
        let faulty = self.context.types.faulty;
        arguments
            .iter()
            .for_each(|argument| drop(self.expr(argument, faulty)));
        self.stand_in(expected)
    }

    /// The callee's parameters and result, if it takes that many arguments.
    pub(super) fn fitting(
        &mut self,
        name: &str,
        callee: Callee,
        given: usize,
        span: Span,
    ) -> Option<(Vec<DomainId>, DomainId)> {
        let (parameters, result) = self.context.type_of(callee);
        if parameters.len() == given {
            return Some((parameters, result));
        }
        let problem = wrong_count(&format!("`{name}`"), parameters.len(), given, span)
            .also(self.context.callees[name].1, "declared here");
        let hidden =
            is_built_in(name).then(|| format!("this `{name}` hides the built-in function"));
        self.add(hidden.into_iter().fold(problem, Problem::note));
        None
    }

    pub(super) fn unknown_name(&mut self, name: &str, span: Span, is_called: bool) {
        // A variable in small letters is one slip, however often it stands in the rule.
        let capitals = name.to_uppercase();
        let is_defined = self.is_variable_too(name);
        if !self.scope.excused.insert(name.into()) {
            return;
        }
        self.scope.excused.insert(capitals.clone());
        let own = || self.context.callees.keys().map(String::as_str);
        let foreign = our_way(name)
            .filter(|_| is_called)
            .map(|way| format!("write `{way}`"));
        let foreign = foreign.map(|foreign| {
            self.context
                .report
                .nearest(name, "", own())
                .unwrap_or(foreign)
        });
        let built_in = predefined_functions()
            .into_iter()
            .map(|function| function.name)
            .filter(|_| is_called);
        let near = foreign.or_else(|| {
            self.context
                .report
                .nearest(name, "", own().chain(built_in).chain(["true", "false"]))
        });
        let as_variable = format!("a variable starts with a capital letter: write `{capitals}`");
        let help = if is_defined {
            Some(as_variable)
        } else {
            near.or((!is_called).then_some(as_variable))
        };
        let what = if is_called {
            "constructor or function"
        } else {
            "constructor"
        };
        self.context.report.unknown(
            name,
            Problem::new(
                Code::UnknownFunction,
                span,
                format!("unknown {what} `{name}`"),
            )
            .maybe_help(help),
        );
    }

    fn about_phrase(&mut self, name: &str, expected: DomainId, span: Span) -> ExprKind {
        if !self.scope.in_phrase {
            let message = format!("`{name}()` stands only in a rule for a phrase");
            let problem = Problem::new(Code::OutOfPlace, span, message)
                .note("functions, predicates and output-only nonterminals have no phrase");
            self.add(problem.help(format!(
                "call `{name}()` in the rule of a phrase, and pass the result here"
            )));
        }
        self.expect(self.context.types.integer, expected, span);
        if name == "line" {
            ExprKind::Line
        } else {
            ExprKind::Unique
        }
    }

    /// `f` as a value is `fn(A, B) => f(A, B)`.
    fn function_value(&mut self, id: FunctionId, expected: DomainId, span: Span) -> ExprKind {
        let declared = self.context.function(id).parameters.iter().enumerate();
        let locals: Vec<Local> = declared
            .map(|(index, (name, _))| Local {
                id: LocalId::new(self.locals.len() + index),
                name: name.clone(),
            })
            .collect();
        let (parameters, result) = self.context.type_of(Callee::Function(id));
        let argument =
            |(local, &domain): (&Local, _)| Expr { kind: ExprKind::Local(local.clone()), domain };
        let call = Expr {
            kind: ExprKind::Call(id, locals.iter().zip(&parameters).map(argument).collect()),
            domain: result,
        };
        let found = self
            .context
            .types
            .add(Domain::Function { parameters, result });
        self.expect(found, expected, span);
        ExprKind::Lambda(locals, call.into())
    }

    pub(super) fn apply(
        &mut self,
        written: &tree::Expr,
        arguments: &[tree::Expr],
        expected: DomainId,
        span: Span,
    ) -> ExprKind {
        let function = self.infer(written);
        if let Shape::Open(_) = self.shape(function.domain) {
            let parameters = arguments.iter().map(|_| self.unknown()).collect();
            let domain = self
                .context
                .types
                .add(Domain::Function { parameters, result: expected });
            self.context.types.unify(function.domain, domain);
        }
        match self.shape(function.domain) {
            Shape::Known(Domain::Function { parameters, result })
                if parameters.len() == arguments.len() =>
            {
                let (parameters, result) = (parameters.clone(), *result);
                self.expect(result, expected, span);
                let arguments = arguments
                    .iter()
                    .zip(parameters)
                    .map(|(argument, domain)| self.expr(argument, domain));
                return ExprKind::Apply(function.into(), arguments.collect());
            }
            Shape::Known(Domain::Function { parameters, .. }) => {
                let what = format!(
                    "a function of `{}`",
                    self.context.types.describe(function.domain)
                );
                self.add(wrong_count(&what, parameters.len(), arguments.len(), span));
            }
            Shape::Known(found) => {
                let is_indexed = matches!(found, Domain::Map { .. } | Domain::Sequence(_));
                let help = is_indexed.then_some("maps and sequences are indexed with `[…]`");
                self.inapplicable(
                    "only a function can be called",
                    function.domain,
                    written.span,
                    help,
                );
            }
            _ => {}
        }
        self.pass_over(arguments, expected)
    }

    /// An operator or built-in function, with the right number of operands.
    pub(super) fn builtin(
        &mut self,
        operation: Builtin,
        written: &[tree::Expr],
        expected: DomainId,
        span: Span,
    ) -> ExprKind {
        let types = &self.context.types;
        let (integer, boolean, text) = (types.integer, types.boolean, types.text);
        let typing = builtin::info(operation).typing;
        let (operands, result) = match typing {
            Typing::Fixed(operands, result) => {
                let domains: Vec<_> = operands.iter().map(|&simple| self.simple(simple)).collect();
                (self.operands(written, &domains), self.simple(result))
            }
            Typing::Arithmetic => self.alike(written, None, Need::Number(operation)),
            Typing::Ordering => (
                self.alike(written, None, Need::Number(operation)).0,
                boolean,
            ),
            Typing::Concatenation => {
                let fits = matches!(
                    self.shape(expected),
                    Shape::Known(Domain::Text | Domain::Sequence(_))
                );
                self.alike(written, fits.then_some(expected), Need::Concatenate)
            }
            Typing::Merging => {
                let fits = matches!(self.shape(expected), Shape::Known(Domain::Map { .. }));
                self.alike(written, fits.then_some(expected), Need::Map(operation))
            }
            Typing::Equality => {
                let domain = self.unknown();
                self.compared(domain, span, "compared here");
                (self.operands(written, &[domain, domain]), boolean)
            }
            Typing::Length => (self.alike(written, None, Need::Length).0, integer),
            Typing::Lookup | Typing::Membership => {
                let (collection, item) = (self.infer(&written[0]), self.unknown());
                let (item_span, whole) = (written[1].span, span);
                let (need, result) = if matches!(typing, Typing::Lookup) {
                    (
                        Need::Index { item, item_span, result: expected, whole },
                        expected,
                    )
                } else {
                    self.compared(item, item_span, "`has` compares this");
                    (Need::Has { item, item_span }, boolean)
                };
                self.require(collection.domain, written[0].span, need);
                (vec![collection, self.expr(&written[1], item)], result)
            }
            Typing::Keys | Typing::Values => {
                let (operands, map) = self.alike(written, None, Need::Map(operation));
                let element = match self.shape(map) {
                    Shape::Known(&Domain::Map { key, value }) => {
                        if matches!(typing, Typing::Keys) {
                            key
                        } else {
                            value
                        }
                    }
                    _ => self.context.types.faulty,
                };
                (operands, self.context.types.add(Domain::Sequence(element)))
            }
            Typing::Prepending | Typing::Reordering => {
                let operands = self.sequence(expected, span, |typer, element| {
                    let sequence = typer.context.types.add(Domain::Sequence(element));
                    typer.operands(written, &[element, sequence][2 - written.len()..])
                });
                (operands, expected)
            }
            Typing::Printing => (self.infer_all(written), text),
            Typing::Failure => (self.operands(written, &[text]), expected),
        };
        self.expect(result, expected, span);
        ExprKind::Builtin(operation, operands)
    }

    fn simple(&mut self, simple: Simple) -> DomainId {
        let types = &mut self.context.types;
        match simple {
            Simple::Integer => types.integer,
            Simple::Real => types.real,
            Simple::Boolean => types.boolean,
            Simple::Name => types.name,
            Simple::Text => types.text,
            Simple::Texts => types.add(Domain::Sequence(types.text)),
        }
    }

    fn operands(&mut self, written: &[tree::Expr], domains: &[DomainId]) -> Vec<Expr> {
        written
            .iter()
            .zip(domains)
            .map(|(operand, &domain)| self.expr(operand, domain))
            .collect()
    }

    /// Operands of one domain, which the first decides unless it is `known`.
    fn alike(
        &mut self,
        written: &[tree::Expr],
        known: Option<DomainId>,
        need: Need,
    ) -> (Vec<Expr>, DomainId) {
        let mut domain = known.unwrap_or_else(|| self.unknown());
        let mut operands = vec![self.expr(&written[0], domain)];
        let errors = self.context.report.errors();
        self.require(domain, written[0].span, need);
        if self.context.report.errors() > errors {
            domain = self.context.types.faulty;
        }
        operands.extend(
            written[1..]
                .iter()
                .map(|operand| self.expr(operand, domain)),
        );
        (operands, domain)
    }
}
