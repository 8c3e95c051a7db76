//! Reading the files that describe samples, such as `suite.toml`, `NAME.args` and `NAME.err`.

use std::ops::Range;
use std::path::Path;

use neats_runtime::{Code, Diagnostic, Errors, Source};

/// Reads a file that need not exist. A link that leads nowhere is an error.
pub fn read_if_present(path: &Path) -> Result<Option<Source>, Errors> {
    if path.symlink_metadata().is_err() {
        return Ok(None);
    }
    let (source, _warning) = Source::read(path)?;
    Ok(Some(source))
}

/// The lines that are neither blank nor comments. Each is trimmed, and comes with its place.
pub fn significant_lines(source: &Source) -> impl Iterator<Item = (&str, Range<usize>)> {
    let lines = source.text().lines().zip(source.line_starts());
    lines
        .map(|(line, &start)| (line.trim(), start..start + line.len()))
        .filter(|(line, _)| !line.is_empty() && !line.starts_with('#'))
}

/// The error for a place in such a file that cannot be understood.
pub fn malformed(source: &Source, range: Range<usize>, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::FaultySample, message).label(source.locate(range), "")
}
