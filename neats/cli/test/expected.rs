//! What `NAME.out` and `NAME.err` ask of a sample.
//!
//! `NAME.out` holds the output. `NAME.err` has a line for each error:
//!
//! ```text
//! 3:14                an error at this line and column
//! 7 is not declared   an error in this line, whose message has these words
//! *                   any other errors
//! ```

use std::fmt;

use neats_runtime::{Code, Diagnostic, Errors, Source};

use super::descriptions::{malformed, read_if_present, significant_lines};
use super::diff::DiffLine;
use super::sample::Sample;
use super::worker::RenderedError;

/// The result that a sample should have.
pub enum Expected {
    Output(Source),
    Errors(ExpectedErrors),
    /// The sample has neither file.
    Nothing,
}

/// The contents of `NAME.err`.
pub struct ExpectedErrors {
    listed: Vec<ExpectedError>,
    /// Whether a `*` allows errors that are not listed.
    allows_others: bool,
}

/// A line of `NAME.err` other than `*`.
struct ExpectedError {
    line: usize,
    column: Option<usize>,
    /// A part of the message, which may be empty.
    words: String,
}

impl Expected {
    /// Reads the files beside a sample.
    pub fn of(sample: &Sample) -> Result<Self, Errors> {
        let output = read_if_present(&sample.beside("out"))?;
        let errors = read_if_present(&sample.beside("err"))?;
        match (output, errors) {
            (Some(output), None) => Ok(Self::Output(output)),
            (None, Some(errors)) => Ok(Self::Errors(ExpectedErrors::parse(&errors)?)),
            (None, None) => Ok(Self::Nothing),
            (Some(output), Some(errors)) => {
                let message = format!("there is both `{}` and `{}`", output.name(), errors.name());
                let error = Diagnostic::new(Code::FaultySample, message).help("remove one of them");
                Err(error.into())
            }
        }
    }
}

impl ExpectedErrors {
    fn parse(source: &Source) -> Result<Self, Diagnostic> {
        let mut listed = Vec::new();
        let mut allows_others = false;
        for (line, range) in significant_lines(source) {
            if line == "*" {
                allows_others = true;
            } else if let Some(expected) = ExpectedError::parse(line) {
                listed.push(expected);
            } else {
                let message = "expected `LINE:COLUMN`, `LINE` or `*`";
                return Err(malformed(source, range, message));
            }
        }
        Ok(Self { listed, allows_others })
    }

    /// A line for each listed error that did not occur and for each unexpected one that did, in the
    /// order of their places.
    pub fn differences(&self, actual: &[RenderedError]) -> Vec<DiffLine> {
        let mut by_place = Vec::new();
        for expected in &self.listed {
            if !actual.iter().any(|error| expected.matches(error)) {
                let place = (expected.line, expected.column.unwrap_or(0));
                by_place.push((place, DiffLine::Removed(expected.to_string())));
            }
        }
        for error in self.unexpected(actual) {
            let text = format!("{} {}", place_of(error), error.message);
            by_place.push((error.place.unwrap_or_default(), DiffLine::Added(text)));
        }
        by_place.sort_by_key(|&(place, _)| place);
        by_place.into_iter().map(|(_, line)| line).collect()
    }

    /// Those of the actual errors that the file does not allow.
    pub fn unexpected<'a>(
        &self,
        actual: &'a [RenderedError],
    ) -> impl Iterator<Item = &'a RenderedError> {
        actual.iter().filter(|error| !self.allows(error))
    }

    fn allows(&self, error: &RenderedError) -> bool {
        self.allows_others || self.listed.iter().any(|expected| expected.matches(error))
    }
}

impl ExpectedError {
    /// Reads `LINE:COLUMN` or `LINE`, and then perhaps a part of the message.
    fn parse(text: &str) -> Option<Self> {
        let (place, words) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let (line, column) = match place.split_once(':') {
            Some((line, column)) => (line, Some(column.parse().ok()?)),
            None => (place, None),
        };
        Some(Self { line: line.parse().ok()?, column, words: words.trim().into() })
    }

    fn matches(&self, error: &RenderedError) -> bool {
        let Some((line, column)) = error.place else {
            return false;
        };
        line == self.line
            && self.column.is_none_or(|expected| expected == column)
            && error.message.contains(&self.words)
    }
}

impl fmt::Display for ExpectedError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.line)?;
        if let Some(column) = self.column {
            write!(f, ":{column}")?;
        }
        if !self.words.is_empty() {
            write!(f, " {}", self.words)?;
        }
        Ok(())
    }
}

/// The place of an error as `NAME.err` writes it. Only a `*` matches an error without a place.
fn place_of(error: &RenderedError) -> String {
    match error.place {
        Some((line, column)) => format!("{line}:{column}"),
        None => "*".into(),
    }
}

/// The text of a `NAME.err` that expects these errors.
pub fn error_listing(errors: &[RenderedError]) -> String {
    let mut lines: Vec<_> = errors.iter().map(|error| place_of(error) + "\n").collect();
    lines.dedup();
    lines.concat()
}
