//! The diagnostics that end a piece of work.

use std::fmt;
use std::ops::Deref;

use super::Class;
use super::render::{MessageFormat, render};
use super::wording::count;
use crate::{Code, Diagnostic};

/// Why a specification or an input was rejected: at least one error, in source order.
///
/// It is a slice of [`Diagnostic`]s, and prints as the command prints them.
#[derive(Clone, PartialEq, Eq)]
pub struct Errors(Vec<Diagnostic>);

#[doc(hidden)]
impl Errors {
    /// Takes diagnostics that are in source order already.
    pub fn new(diagnostics: Vec<Diagnostic>) -> Self {
        Self(diagnostics)
    }

    /// Sorts the errors of one input and keeps the first `max_errors`, but at least one. If any are
    /// left out, a warning at the end says so.
    pub fn limited(mut diagnostics: Vec<Diagnostic>, max_errors: usize) -> Self {
        diagnostics
            .sort_by_key(|diagnostic| diagnostic.location().map(|location| location.range().start));

        let max_errors = max_errors.max(1);
        if diagnostics.len() > max_errors {
            diagnostics.truncate(max_errors);
            let shown = count(max_errors, "error");
            let message = format!("stopped after {shown}; `--max-errors` raises the limit");
            diagnostics.push(Diagnostic::new(Code::TooManyErrors, message));
        }
        Self(diagnostics)
    }

    /// The exit status of a command that ends with these errors: 1 if they all reject the input,
    /// and 2 if the grammar, a file or the command line is at fault.
    pub fn exit_status(&self) -> u8 {
        let only_input_is_at_fault = self
            .iter()
            .filter(|diagnostic| diagnostic.is_error())
            .all(|error| error.class().is_some_and(Class::rejects_input));
        if only_input_is_at_fault { 1 } else { 2 }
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
        for diagnostic in self {
            write!(f, "{diagnostic}")?;
        }
        Ok(())
    }
}

/// Prints the messages, so that `unwrap` and a `main` that returns these errors show them.
impl fmt::Debug for Errors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Errors {}

/// Prints the diagnostic as the command does, without colour.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&render(self, MessageFormat::Human, false))
    }
}

impl std::error::Error for Diagnostic {}
