//! Why a sample failed.

use std::time::Duration;

/// The reason why a sample that could be run did not pass.
pub struct Failure {
    /// One line, which stands after the name of the sample.
    pub summary: String,
    /// Lines in colour, such as a diff. There may be none.
    pub details: String,
}

impl Failure {
    pub fn new(summary: impl Into<String>) -> Self {
        Self { summary: summary.into(), details: String::new() }
    }

    /// The failure for a translation or a command that was stopped at its time limit.
    pub fn timed_out(what: &str, limit: Duration) -> Self {
        Self::new(format!("{what} timed out after {} s", limit.as_secs_f64()))
    }

    /// Adds lines to the details.
    #[must_use]
    pub fn with_details(mut self, details: &str) -> Self {
        self.details += details;
        self
    }
}
