//! How messages show a domain that may have unknowns in it, or be very large.

use neats_runtime::diagnostics::wording;

use super::{DomainState, Structure, Unifier};
use crate::model::{Domain, DomainId};
use crate::problems::Problem;

/// How many characters of a domain a message shows.
const MAX_LENGTH: usize = 120;

impl Unifier {
    /// The domain as the notation writes it, with `_` for what is not known, and cut if it is long.
    pub fn describe(&self, id: DomainId) -> String {
        let mut writer = DomainWriter { unifier: self, text: String::new() };
        writer.domain(id, MAX_LENGTH);
        wording::shorten(&writer.text, MAX_LENGTH)
    }

    /// Adds a note on what the name of a domain stands for, unless it has no name or is a union.
    pub fn note_definition(&self, problem: Problem, id: DomainId) -> Problem {
        let is_named = matches!(self.domains.all[self.find(id)], Domain::Named { .. });
        let is_union = matches!(self.structure(id), Structure::Known(Domain::Union(_)));
        if !is_named || is_union {
            return problem;
        }
        let name = self.describe(id);
        let definition = self.describe(self.behind_names(id));
        problem.note(format!("`{name}` is `{definition}`"))
    }
}

/// Writes a domain until the text is longer than a limit.
///
/// The limit falls by one at each level. So it also bounds the depth of the recursion, which the
/// length alone would not: `A***` recurses three times before it writes anything.
struct DomainWriter<'a> {
    unifier: &'a Unifier,
    text: String,
}

impl DomainWriter<'_> {
    fn has_passed(&self, limit: usize) -> bool {
        limit == 0 || self.text.chars().count() > limit
    }

    fn domain(&mut self, id: DomainId, limit: usize) {
        if self.has_passed(limit) {
            self.text.push('…');
        } else {
            self.structure(id, limit);
        }
    }

    /// Writes a domain before `->` or `*`, where a map or a function needs parentheses.
    fn operand(&mut self, id: DomainId, limit: usize) {
        let domain = &self.unifier.domains.all[self.unifier.find(id)];
        let binds_loosely = matches!(domain, Domain::Map { .. } | Domain::Function { .. });
        if binds_loosely && !self.has_passed(limit) {
            self.text.push('(');
            self.structure(id, limit);
            self.text.push(')');
        } else {
            self.domain(id, limit);
        }
    }

    /// Writes the outermost level of a domain whatever the length. The limit must not be 0.
    fn structure(&mut self, id: DomainId, limit: usize) {
        let unifier = self.unifier;
        let id = unifier.find(id);
        if id == unifier.faulty || matches!(unifier.states[id], DomainState::Unknown { .. }) {
            self.text.push('_');
            return;
        }

        match &unifier.domains.all[id] {
            Domain::Tuple(fields) => {
                let fields = fields
                    .iter()
                    .map(|field| (field.name.as_deref(), field.domain));
                self.list(fields, limit);
            }
            Domain::Map { key, value } => {
                self.operand(*key, limit - 1);
                self.text.push_str(" -> ");
                self.domain(*value, limit - 1);
            }
            Domain::Sequence(element) => {
                self.operand(*element, limit - 1);
                self.text.push('*');
            }
            Domain::Function { parameters, result } => {
                self.text.push_str("fn");
                self.list(parameters.iter().map(|&domain| (None, domain)), limit);
                self.text.push_str(": ");
                self.domain(*result, limit - 1);
            }
            Domain::Integer
            | Domain::Real
            | Domain::Boolean
            | Domain::Name
            | Domain::Text
            | Domain::Named { .. }
            | Domain::Union(_) => self.text.push_str(&unifier.domains.show(id)),
        }
    }

    /// Writes domains in parentheses, each after its name if it has one.
    fn list<'a>(&mut self, items: impl Iterator<Item = (Option<&'a str>, DomainId)>, limit: usize) {
        self.text.push('(');
        for (index, (name, domain)) in items.take(limit).enumerate() {
            if index > 0 {
                self.text.push_str(", ");
            }
            if let Some(name) = name {
                self.text.push_str(name);
                self.text.push_str(": ");
            }
            self.domain(domain, limit - 1);
            if self.text.ends_with('…') {
                break;
            }
        }
        self.text.push(')');
    }
}
