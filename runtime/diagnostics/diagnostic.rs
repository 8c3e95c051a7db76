//! Errors and warnings as data.

use super::code::{Class, Code, Severity};
use super::source::Location;

/// A place in a file, and what to say about it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// The place that the label points at.
    pub location: Location,
    /// The words that stand beside the place. They may be empty.
    pub message: String,
}

/// One error or warning.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether this is an error or a warning.
    pub severity: Severity,
    /// The heading under which the manual explains it, such as `E0201`.
    pub code: &'static str,
    /// One line that says what is wrong.
    pub message: String,
    /// The places involved. The first is where the diagnostic points.
    pub labels: Vec<Label>,
    /// Facts that help to understand the message.
    pub notes: Vec<String>,
    /// Advice on what to do about it.
    pub help: Vec<String>,
}

impl Diagnostic {
    /// Where the diagnostic points, or `None` if it is about a whole file or the command line.
    pub fn location(&self) -> Option<&Location> {
        self.labels.first().map(|label| &label.location)
    }

    /// Whether this is an error.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

#[doc(hidden)]
impl Diagnostic {
    /// A diagnostic with the severity of its code, and without labels, notes or help.
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        Self {
            severity: code.severity(),
            code: code.as_str(),
            message: message.into(),
            labels: Vec::new(),
            notes: Vec::new(),
            help: Vec::new(),
        }
    }

    /// The class of the code, or `None` if a caller has put a code of its own in the field.
    pub fn class(&self) -> Option<Class> {
        Code::parse(self.code).map(Code::class)
    }

    /// Adds a label. The first one added is where the diagnostic points.
    #[must_use]
    pub fn label(mut self, location: Location, message: impl Into<String>) -> Self {
        let message = message.into();
        self.labels.push(Label { location, message });
        self
    }

    /// Adds a line that is shown after `note:`.
    #[must_use]
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Adds a line that is shown after `help:`.
    #[must_use]
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help.push(help.into());
        self
    }
}
