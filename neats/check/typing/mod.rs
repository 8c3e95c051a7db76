//! Checks the expressions and patterns of one rule or function, and infers the domains of its variables.
//!
//! Every expression is checked against the domain that its place wants, which may be an unknown. What an
//! overloaded operation means waits in `needs` until its operand's domain is known.

mod calls;
mod expr;
mod needs;
mod pattern;
mod sugar;

use index_vec::IndexVec;
use neats_runtime::Code;
use rustc_hash::{FxHashMap, FxHashSet};

use self::needs::Needs;
use super::context::Context;
use super::types::{MAX_PARTS, Shape};
use crate::model::{Domain, DomainId, Local, LocalId, Variable, VariableId};
use crate::problems::Problem;
use crate::sources::Span;
use crate::syntax::MAX_NESTING;
use crate::syntax::tree::{self, ExprKind};

/// The variables of a rule.
#[derive(Clone, Default)]
pub struct Scope {
    pub variables: IndexVec<VariableId, Variable>,
    /// How often each is written.
    pub occurrences: IndexVec<VariableId, usize>,
    /// The alternative, if this is the scope of a rule.
    pub rule: Option<Span>,
    /// Whether `line()` and `unique()` have a meaning.
    pub in_phrase: bool,
    by_name: FxHashMap<String, VariableId>,
    /// Names that are undefined because of an error that has been reported.
    excused: FxHashSet<String>,
}

pub struct Typer<'a> {
    context: &'a mut Context,
    scope: Scope,
    /// By [`LocalId`].
    locals: Vec<Variable>,
    needs: Needs,
    /// An expression or pattern, and the declaration that says which domain it must have.
    reason: Option<(Span, Span)>,
}

/// Runs `work`, which checks the expressions of one rule or function at `span`.
///
/// Whether a `[]` is a map, or which field a name picks, may become known only after its expression has been
/// built. Then `work` runs a second time, with those answers.
pub fn check<T>(
    context: &mut Context,
    span: Span,
    outer: &Scope,
    work: impl Fn(&mut Typer) -> T,
) -> (T, Scope) {
    let mut needs = Needs::default();
    loop {
        let (errors, first) = (
            context.report.errors(),
            context.types.domains.all.next_idx(),
        );
        let mut typer = Typer {
            context,
            scope: outer.clone(),
            locals: Vec::new(),
            needs,
            reason: None,
        };
        let result = work(&mut typer);
        typer.solve(errors);
        if !typer.context.types.settle(first) {
            let problem = Problem::new(
                Code::DomainTooLarge,
                span,
                "a value here has a domain that contains itself or is too large",
            )
            .note(format!("an inferred domain has at most {MAX_PARTS} parts, nested {MAX_NESTING} deep"))
            .help("name the domain with `domain`, and pass the value through a function or position of it");
            typer.context.report.add(problem);
        }
        match typer.needs.for_second_run() {
            Some(answers) if typer.context.report.errors() == errors => needs = answers,
            _ => return (result, typer.scope),
        }
    }
}

impl Typer<'_> {
    fn add(&mut self, problem: Problem) {
        self.context.report.add(problem);
    }

    pub fn unknown(&mut self) -> DomainId {
        self.context.types.unknown()
    }

    pub fn boolean(&self) -> DomainId {
        self.context.types.boolean
    }

    pub fn text(&self) -> DomainId {
        self.context.types.text
    }

    fn shape(&self, domain: DomainId) -> Shape<'_> {
        self.context.types.shape(domain)
    }

    /// Keeps an error from causing others through `domain`.
    fn spoil(&mut self, domain: DomainId) {
        self.context.types.unify(domain, self.context.types.faulty);
    }

    /// Requires that what stands at `span` and has the domain `found` fits where `expected` is wanted.
    fn expect(&mut self, found: DomainId, expected: DomainId, span: Span) -> bool {
        self.expect_with(found, expected, span, |problem| problem)
    }

    fn expect_with(
        &mut self,
        found: DomainId,
        expected: DomainId,
        span: Span,
        more: impl FnOnce(Problem) -> Problem,
    ) -> bool {
        let types = &mut self.context.types;
        if types.unify(found, expected) {
            return true;
        }
        let (wanted, given) = (types.describe(expected), types.describe(found));
        let mut problem = Problem::new(
            Code::DomainMismatch,
            span,
            format!("expected `{wanted}`, found `{given}`"),
        );
        problem = more(problem.label(format!("this is `{given}`")));
        if let Some((_, reason)) = self.reason.filter(|(place, _)| *place == span) {
            problem = problem.also(reason, format!("`{wanted}` is wanted because of this"));
        }
        problem = [expected, found]
            .into_iter()
            .filter_map(|id| types.expansion(id))
            .fold(problem, Problem::note);
        let help = match (types.shape(expected), types.shape(found)) {
            (Shape::Known(expected), Shape::Known(found)) => match (expected, found) {
                (Domain::Real, Domain::Integer) => {
                    Some("convert it with `real(…)`, or write a constant with a point")
                }
                (Domain::Name, Domain::Text) => {
                    Some("a name is written `'x'`, or made with `name(…)`")
                }
                (Domain::Text, Domain::Name | Domain::Integer | Domain::Real) => {
                    Some("convert it with `text(…)`")
                }
                (Domain::Function { .. }, _) => None,
                (_, Domain::Function { .. }) => {
                    Some("to call a function, put its arguments in parentheses after it")
                }
                _ => None,
            },
            _ => None,
        };
        let help = help
            .map(String::from)
            .or_else(|| self.wrapper(found, expected, span));
        self.add(problem.maybe_help(help));
        false
    }

    /// Help that names the one constructor of `union` which takes just a value of `found`.
    fn wrapper(&mut self, found: DomainId, union: DomainId, span: Span) -> Option<String> {
        let Shape::Known(Domain::Union(all)) = self.shape(union) else {
            return None;
        };
        let (mut all, types) = (all.clone(), &mut self.context.types);
        all.retain(|&id| match types.domains.constructors[id].parameters[..] {
            [only] => types.could_unify(only, found),
            _ => false,
        });
        let [id] = all[..] else { return None };
        let written = self.context.report.sources.text(span);
        let value = if written.len() <= 30 && !written.contains('\n') {
            written
        } else {
            "…"
        };
        Some(format!(
            "put it in a constructor: `{}({value})`",
            types.domains.constructors[id].name
        ))
    }

    /// Brings a local into scope.
    pub fn bind(&mut self, name: &str, domain: DomainId, span: Span) -> Local {
        self.locals
            .push(Variable { name: name.into(), domain, span });
        Local { id: LocalId::new(self.locals.len() - 1), name: name.into() }
    }

    /// The variable of the rule that is read at `span`.
    pub fn variable(&mut self, name: &str, span: Span) -> Option<VariableId> {
        if let Some(&id) = self.scope.by_name.get(name) {
            self.scope.occurrences[id] += 1;
            return Some(id);
        }
        if self.scope.excused.insert(name.into()) {
            let known = self
                .locals
                .iter()
                .chain(&self.scope.variables)
                .map(|variable| variable.name.as_str());
            let callees = || {
                self.context
                    .callees
                    .keys()
                    .map(String::as_str)
                    .filter(|callee| callee.eq_ignore_ascii_case(name))
            };
            let rest = &self.context.report.sources.files[span.file].text()[span.end as usize..];
            let before =
                &self.context.report.sources.files[span.file].text()[..span.start as usize];
            let help = self
                .context
                .report
                .nearest(name, "", known.chain(callees()))
                .or_else(|| {
                    if self.context.domain_names.contains_key(name) {
                        Some(format!("`{name}` is a domain, and here a value is wanted"))
                    } else {
                        (before.trim_end().ends_with("where")
                            && rest.trim_start().starts_with("=="))
                        .then(|| {
                            format!("`==` only compares; to define it, write `where {name} = …`")
                        })
                    }
                });
            let mut problem = Problem::new(
                Code::UndefinedVariable,
                span,
                format!("the variable `{name}` is not defined"),
            )
            .maybe_help(help);
            if let Some(rule) = self.scope.rule {
                problem = problem.note(
                    "a variable gets its value in a defining position: `!` on the left side, `^` on the right \
                     side, or before the `=` of a `where`",
                );
                if span.start < rule.start {
                    problem = problem.also(rule, "this alternative does not define it");
                }
            }
            self.add(problem);
        }
        None
    }

    /// Passes over something that could not be checked, and might have defined the variables in it.
    pub fn excuse(&mut self, written: &tree::Expr) {
        if let ExprKind::Variable(name) = &written.kind {
            self.scope.excused.insert(name.clone());
        }
        written.kind.for_each_part(|part| self.excuse(part));
    }
}
