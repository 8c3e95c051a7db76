//! Tuples, sequences and maps, in expressions and in patterns alike.
//!
//! If the expected domain has the right structure, the parts are checked against its parts, so that
//! a mismatch shows at the part that is wrong. Otherwise the parts are inferred first, so that the
//! message can say what the whole is.

use super::Typer;
use super::requirements::Requirement;
use crate::check::unifier::{self, Structure};
use crate::model::{Domain, DomainId, Field};
use crate::sources::Span;
use crate::syntax::tree;

/// The tuple of these domains, without names for its fields.
pub(super) fn unnamed_tuple(domains: impl IntoIterator<Item = DomainId>) -> Domain {
    let fields = domains
        .into_iter()
        .map(|domain| Field { name: None, domain });
    Domain::Tuple(fields.collect())
}

impl Typer<'_> {
    /// Checks a tuple. `check_item` gets each item with its domain.
    pub(super) fn tuple<T>(
        &mut self,
        items: &[tree::Expr],
        expected: DomainId,
        span: Span,
        mut check_item: impl FnMut(&mut Self, &tree::Expr, DomainId) -> T,
    ) -> Vec<T> {
        let known: Option<Vec<DomainId>> = match self.structure(expected) {
            Structure::Known(Domain::Tuple(fields)) if fields.len() == items.len() => {
                Some(fields.iter().map(|field| field.domain).collect())
            }
            Structure::Faulty => Some(vec![self.faulty(); items.len()]),
            Structure::Known(_) | Structure::Unknown(_) => None,
        };
        let is_inferred = known.is_none();
        let domains = known.unwrap_or_else(|| items.iter().map(|_| self.unknown()).collect());

        let mut checked = Vec::new();
        for (item, &domain) in items.iter().zip(&domains) {
            checked.push(check_item(self, item, domain));
        }
        if is_inferred {
            self.expect_structure(unnamed_tuple(domains), expected, span);
        }
        checked
    }

    /// Checks something that makes a sequence. `check_parts` gets the domain of the elements.
    pub(super) fn sequence<T>(
        &mut self,
        expected: DomainId,
        span: Span,
        check_parts: impl FnOnce(&mut Self, DomainId) -> T,
    ) -> T {
        match self.structure(expected) {
            Structure::Known(&Domain::Sequence(element)) => check_parts(self, element),
            Structure::Faulty => check_parts(self, self.faulty()),
            Structure::Known(_) | Structure::Unknown(_) => {
                let element = self.unknown();
                let checked = check_parts(self, element);
                self.expect_structure(Domain::Sequence(element), expected, span);
                checked
            }
        }
    }

    /// Checks a map. `check_entries` gets the domains of the keys and of the values.
    pub(super) fn map<T>(
        &mut self,
        expected: DomainId,
        span: Span,
        check_entries: impl FnOnce(&mut Self, DomainId, DomainId) -> T,
    ) -> T {
        if let Structure::Known(&Domain::Map { key, value }) = self.structure(expected) {
            return check_entries(self, key, value);
        }
        let key = self.unknown();
        let value = self.unknown();
        let checked = check_entries(self, key, value);
        self.expect_structure(Domain::Map { key, value }, expected, span);
        checked
    }

    /// Checks a `[]`, and says whether it is a map rather than a sequence. That may be a guess.
    pub(super) fn is_empty_map(&mut self, expected: DomainId, span: Span) -> bool {
        self.require(expected, span, Requirement::EmptyBrackets);
        self.answers.is_empty_map(span)
    }

    /// Like [`Self::expect`] for a new domain. If it does not fit, its parts are spoiled.
    pub(super) fn expect_structure(&mut self, found: Domain, expected: DomainId, span: Span) {
        let parts = unifier::parts(&found);
        let found = self.env.unifier.add(found);
        if !self.expect(found, expected, span) {
            for part in parts {
                self.spoil(part);
            }
        }
    }
}
