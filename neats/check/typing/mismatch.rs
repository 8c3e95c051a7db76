//! Unifies the domain that is found with the one that is expected, and explains a mismatch.

use neats_runtime::Code;

use super::Typer;
use crate::check::unifier::Structure;
use crate::model::{Domain, DomainId};
use crate::problems::Problem;
use crate::sources::Span;

/// The longest expression, in bytes, that the help for a mismatch repeats.
const MAX_QUOTED: usize = 30;

impl Typer<'_> {
    /// Requires that what stands at `span` and has the domain `found` fits where `expected` is
    /// wanted. Returns whether it does.
    pub(super) fn expect(&mut self, found: DomainId, expected: DomainId, span: Span) -> bool {
        self.expect_with(found, expected, span, |problem| problem)
    }

    /// Like [`Self::expect`], but `explain` can add to the error where `found` comes from.
    pub(super) fn expect_with(
        &mut self,
        found: DomainId,
        expected: DomainId,
        span: Span,
        explain: impl FnOnce(Problem) -> Problem,
    ) -> bool {
        let unifier = &mut self.env.unifier;
        if unifier.unify(found, expected) {
            return true;
        }

        let wanted = unifier.describe(expected);
        let given = unifier.describe(found);
        let message = format!("expected `{wanted}`, found `{given}`");
        let label = format!("this is `{given}`");
        let mut problem = explain(Problem::new(Code::DomainMismatch, span, message).label(label));
        if let Some(expectation) = self.expectation
            && expectation.written == span
        {
            let label = format!("`{wanted}` is wanted because of this");
            problem = problem.also(expectation.declaration, label);
        }
        problem = unifier.note_definition(problem, expected);
        problem = unifier.note_definition(problem, found);

        problem = match self.conversion_help(found, expected) {
            Some(help) => problem.help(help),
            None => problem.maybe_help(self.constructor_help(found, expected, span)),
        };
        self.report(problem);
        false
    }

    /// Help that says how a value of `found` is made into one of `expected`.
    fn conversion_help(&self, found: DomainId, expected: DomainId) -> Option<&'static str> {
        use Domain::{Function, Integer, Name, Real, Text};
        let (Structure::Known(found), Structure::Known(expected)) =
            (self.structure(found), self.structure(expected))
        else {
            return None;
        };
        match (found, expected) {
            (Integer, Real) => Some("convert it with `real(…)`, or write a constant with a point"),
            (Text, Name) => Some("a name is written `'x'`, or made with `name(…)`"),
            (Name | Integer | Real, Text) => Some("convert it with `text(…)`"),
            (Function { .. }, Function { .. }) => None,
            (Function { .. }, _) => {
                Some("to call a function, put its arguments in parentheses after it")
            }
            _ => None,
        }
    }

    /// Help that names the one constructor of `expected` which takes just a value of `found`.
    fn constructor_help(
        &mut self,
        found: DomainId,
        expected: DomainId,
        span: Span,
    ) -> Option<String> {
        let Structure::Known(Domain::Union(constructors)) = self.structure(expected) else {
            return None;
        };
        let mut candidates = constructors.clone();
        let unifier = &mut self.env.unifier;
        candidates.retain(
            |&id| match unifier.domains.constructors[id].parameters[..] {
                [parameter] => unifier.could_unify(parameter, found),
                _ => false,
            },
        );
        let [constructor] = candidates[..] else {
            return None;
        };

        let name = &unifier.domains.constructors[constructor].name;
        let mut value = self.env.problems.sources.text(span);
        if value.len() > MAX_QUOTED || value.contains('\n') {
            value = "…";
        }
        Some(format!("put it in a constructor: `{name}({value})`"))
    }

    /// The error for an operation that cannot be applied to the operand at `span`. `complaint` says
    /// what the operation needs.
    pub(super) fn inapplicable(&self, complaint: &str, operand: DomainId, span: Span) -> Problem {
        let unifier = &self.env.unifier;
        let message = format!("{complaint}, found `{}`", unifier.describe(operand));
        unifier.note_definition(
            Problem::new(Code::InapplicableOperation, span, message),
            operand,
        )
    }
}
