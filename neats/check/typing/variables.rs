//! The variables of a rule, and the locals that a function, `fn`, `let` or `match` binds.

use index_vec::IndexVec;
use neats_runtime::Code;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Typer;
use crate::model::{DomainId, Local, LocalId, Variable, VariableId};
use crate::problems::Problem;
use crate::sources::Span;
use crate::syntax::tree::{self, ExprKind};

/// The variables of a rule. For a function it stays empty.
#[derive(Clone, Default)]
pub struct RuleScope {
    pub variables: IndexVec<VariableId, Variable>,
    /// How often each variable is written.
    pub occurrences: IndexVec<VariableId, usize>,
    /// The place of the rule, or `None` for a function.
    pub alternative: Option<Span>,
    /// Whether the rule stands for a phrase, so that `line()` and `unique()` have a meaning.
    pub has_phrase: bool,
    by_name: FxHashMap<String, VariableId>,
    /// The names that are undefined because of an error that has been reported.
    pub(super) excused: FxHashSet<String>,
}

impl RuleScope {
    /// Adds a variable at its first defining occurrence.
    pub(super) fn define(&mut self, name: &str, domain: DomainId, span: Span) -> VariableId {
        let id = self
            .variables
            .push(Variable { name: name.into(), domain, span });
        self.occurrences.push(1);
        self.by_name.insert(name.into(), id);
        id
    }

    /// Finds a variable, and counts a further occurrence of it.
    pub(super) fn mention(&mut self, name: &str) -> Option<VariableId> {
        let id = *self.by_name.get(name)?;
        self.occurrences[id] += 1;
        Some(id)
    }
}

impl Typer<'_> {
    /// Brings a local into scope.
    pub fn bind(&mut self, name: &str, domain: DomainId, span: Span) -> Local {
        let id = LocalId::new(self.locals.len());
        self.locals
            .push(Variable { name: name.into(), domain, span });
        Local { id, name: name.into() }
    }

    /// The variable of the rule that is read at `span`. An undefined name is reported once.
    pub fn rule_variable(&mut self, name: &str, span: Span) -> Option<VariableId> {
        let variable = self.scope.mention(name);
        if variable.is_none() && self.scope.excused.insert(name.into()) {
            self.report(self.undefined_variable(name, span));
        }
        variable
    }

    /// Passes over something that could not be checked, and might have defined the variables in it.
    pub fn excuse(&mut self, written: &tree::Expr) {
        if let ExprKind::Variable(name) = &written.kind {
            self.scope.excused.insert(name.clone());
        }
        written.kind.visit_parts(|part| self.excuse(part));
    }

    /// The names of the locals in scope, and then those of the rule's variables.
    pub(super) fn variable_names(&self) -> impl Iterator<Item = &str> {
        let variables = self.locals.iter().chain(&self.scope.variables);
        variables.map(|variable| variable.name.as_str())
    }

    fn undefined_variable(&self, name: &str, span: Span) -> Problem {
        let message = format!("the variable `{name}` is not defined");
        let mut problem = Problem::new(Code::UndefinedVariable, span, message)
            .maybe_help(self.help_for_undefined(name, span));
        if let Some(alternative) = self.scope.alternative {
            problem = problem.note(
                "a variable gets its value in a defining position: `!` on the left side, \
                 `^` on the right side, or before the `=` of a `where`",
            );
            // The left side is shared by all alternatives, so the message must say which is meant.
            if span.start < alternative.start {
                problem = problem.also(alternative, "this alternative does not define it");
            }
        }
        problem
    }

    fn help_for_undefined(&self, name: &str, span: Span) -> Option<String> {
        let callees = self
            .env
            .callee_names()
            .filter(|callee| callee.eq_ignore_ascii_case(name));
        if let Some(help) =
            self.env
                .problems
                .suggestion(name, "", self.variable_names().chain(callees))
        {
            return Some(help);
        }
        if self.env.domain_names.contains_key(name) {
            return Some(format!("`{name}` is a domain, and here a value is wanted"));
        }

        let text = self.env.problems.sources.files[span.file].text();
        let before = text[..span.start as usize].trim_end();
        let after = text[span.end as usize..].trim_start();
        if before.ends_with("where") && after.starts_with("==") {
            return Some(format!(
                "`==` only compares; to define it, write `where {name} = …`"
            ));
        }
        None
    }
}
