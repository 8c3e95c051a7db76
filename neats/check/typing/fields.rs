//! Finds the field of a tuple that a name picks, in `T.name` and in `T with (name: X)`.
//!
//! If the tuple's domain has no names for its fields, or is unknown, the name goes by the declared
//! tuples that have such a field.

use neats_runtime::Code;

use super::Typer;
use super::answers::Answer;
use super::requirements::{DomainAt, Requirement};
use crate::check::unifier::Structure;
use crate::model::{Domain, DomainId, ExprKind};
use crate::problems::Problem;
use crate::sources::Span;
use crate::syntax::tree::{self, Word};

/// The field that a name picks in a tuple.
struct FoundField {
    index: usize,
    domain: DomainId,
}

impl Typer<'_> {
    /// Checks `TUPLE.name`, which stands at `span`.
    pub(super) fn selection(
        &mut self,
        tuple: &tree::Expr,
        name: &Word,
        expected: DomainId,
        span: Span,
    ) -> ExprKind {
        let tuple = self.infer(tuple);
        let result = DomainAt { domain: expected, span };
        let requirement = Requirement::Field { name: name.text.clone(), result };
        self.require(tuple.domain, name.span, requirement);
        ExprKind::Field(Box::new(tuple), self.answers.field_index(name.span))
    }

    /// Checks a selection whose operand is known to be a tuple. The span of `tuple` is that of the
    /// field's name.
    pub(super) fn check_field(&mut self, tuple: DomainAt, name: &str, result: DomainAt) {
        match self.find_field(tuple.domain, name, tuple.span) {
            Some(field) => {
                self.answers.record(tuple.span, Answer::Field(field.index));
                self.expect(field.domain, result.domain, result.span);
            }
            None => self.spoil(result.domain),
        }
    }

    /// The index of a field that `with` names. Unlike a selection this cannot wait, as `with` needs
    /// to know all the other fields.
    pub(super) fn changed_field(&mut self, tuple: DomainId, name: &Word) -> Option<usize> {
        self.resume_requirements();
        if let Structure::Unknown(_) = self.structure(tuple) {
            self.infer_tuple_from_field(tuple, &name.text);
        }

        match self.structure(tuple) {
            Structure::Known(Domain::Tuple(_)) => {
                let field = self.find_field(tuple, &name.text, name.span)?;
                return Some(field.index);
            }
            Structure::Known(_) => {
                self.report(self.inapplicable("`with` needs a tuple", tuple, name.span));
            }
            Structure::Unknown(_) => self.report_unknown_field(tuple, &name.text, name.span),
            Structure::Faulty => {}
        }
        None
    }

    /// Finds a field of a known tuple, or reports that it has none of that name.
    fn find_field(&mut self, tuple: DomainId, name: &str, span: Span) -> Option<FoundField> {
        let Structure::Known(Domain::Tuple(fields)) = self.structure(tuple) else {
            return None;
        };
        let domains: Vec<DomainId> = fields.iter().map(|field| field.domain).collect();
        let index = if fields.iter().all(|field| field.name.is_none()) {
            self.infer_tuple_from_field(tuple, name)
        } else {
            fields
                .iter()
                .position(|field| field.name.as_deref() == Some(name))
        };

        let Some(index) = index else {
            self.report_unknown_field(tuple, name, span);
            return None;
        };
        Some(FoundField { index, domain: domains[index] })
    }

    /// Looks at the declared tuples that have the field and that `tuple` could be. If they are all
    /// one domain, `tuple` becomes it. Returns the index of the field if they agree on that.
    pub(super) fn infer_tuple_from_field(&mut self, tuple: DomainId, name: &str) -> Option<usize> {
        let unifier = &mut self.env.unifier;
        let mut candidates = self.env.fields.get(name)?.clone();
        candidates.retain(|candidate| unifier.could_unify(tuple, candidate.tuple));

        let (first, others) = candidates.split_first()?;
        if others
            .iter()
            .all(|other| unifier.could_unify(first.tuple, other.tuple))
        {
            unifier.unify(tuple, first.tuple);
        }
        if others.iter().any(|other| other.index != first.index) {
            return None;
        }
        Some(first.index)
    }

    pub(super) fn report_unknown_field(&mut self, tuple: DomainId, name: &str, span: Span) {
        let unifier = &self.env.unifier;
        let message = match unifier.structure(tuple) {
            Structure::Unknown(_) => format!("cannot tell which tuple has the field `{name}` here"),
            _ => format!("`{}` has no field `{name}`", unifier.describe(tuple)),
        };
        let problem = Problem::new(Code::UnknownField, span, message)
            .maybe_help(self.help_for_unknown_field(tuple, name));
        self.env
            .problems
            .unknown(name, unifier.note_definition(problem, tuple));
    }

    fn help_for_unknown_field(&self, tuple: DomainId, name: &str) -> Option<String> {
        let own_names: Vec<&str> = match self.structure(tuple) {
            Structure::Known(Domain::Tuple(fields)) => fields
                .iter()
                .filter_map(|field| field.name.as_deref())
                .collect(),
            _ => Vec::new(),
        };
        if !own_names.is_empty() {
            self.env.problems.suggestion(name, "", own_names)
        } else if self.env.fields.contains_key(name) {
            Some("take the tuple apart with a pattern, such as `let (A, B) = … in …`".into())
        } else {
            self.env
                .problems
                .suggestion(name, "", self.env.fields.keys().map(String::as_str))
        }
    }
}
