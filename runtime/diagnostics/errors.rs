//! The diagnostics that end a piece of work.

use std::fmt;
use std::ops::Deref;

use super::Class;
use crate::diagnostics::render::{self, MessageFormat};
use crate::{Code, Diagnostic};

/// Why a specification or an input was rejected: at least one error, in source order.
///
/// It is a slice of [`Diagnostic`]s, and prints as the command prints them.
#[derive(Clone, PartialEq, Eq)]
pub struct Errors(Vec<Diagnostic>);

#[doc(hidden)]
impl Errors {
    pub fn new(diagnostics: Vec<Diagnostic>) -> Self {
        Self(diagnostics)
    }

    /// The first `most` errors of one input. If there are more, the last one says so.
    pub fn limited(mut diagnostics: Vec<Diagnostic>, most: usize) -> Self {
        diagnostics
            .sort_by_key(|diagnostic| diagnostic.location().map(|location| location.range().start));
        if diagnostics.len() > most.max(1) {
            diagnostics.truncate(most.max(1));
            let note = format!(
                "stopped after {}; `--max-errors` raises the limit",
                crate::diagnostics::wording::count(diagnostics.len(), "error")
            );
            diagnostics.push(Diagnostic::new(Code::TooManyErrors, note));
        }
        Self(diagnostics)
    }

    /// 1 if it is the input that is rejected, else 2.
    pub fn exit_status(&self) -> u8 {
        let mut errors = self.iter().filter(|diagnostic| diagnostic.is_error());
        if errors.all(|error| error.class().is_some_and(Class::rejects_input)) {
            1
        } else {
            2
        }
    }

    pub fn into_vec(self) -> Vec<Diagnostic> {
        self.0
    }
}

impl Deref for Errors {
    type Target = [Diagnostic];

    fn deref(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl<'a> IntoIterator for &'a Errors {
    type Item = &'a Diagnostic;
    type IntoIter = std::slice::Iter<'a, Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl From<Diagnostic> for Errors {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(vec![diagnostic])
    }
}

impl From<Box<Diagnostic>> for Errors {
    fn from(diagnostic: Box<Diagnostic>) -> Self {
        Self(vec![*diagnostic])
    }
}

impl fmt::Display for Errors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter()
            .try_for_each(|diagnostic| write!(f, "{diagnostic}"))
    }
}

/// So that `unwrap` and a `main` that returns this show the messages.
impl fmt::Debug for Errors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Errors {}

/// As the command prints it, without colour.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&render::render(self, MessageFormat::Human, false))
    }
}

impl std::error::Error for Diagnostic {}
