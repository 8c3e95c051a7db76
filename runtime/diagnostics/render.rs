//! Diagnostics as text: drawn for people, on one line, or as JSON.

use codespan_reporting::diagnostic as codespan;
use codespan_reporting::files;
use codespan_reporting::term::{self, termcolor};
use serde_json::json;

pub use super::escape::harmless;
use super::excerpt::Excerpts;
use crate::{Diagnostic, Label, Location, Severity};

/// How messages are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum MessageFormat {
    /// With the lines of the file
    #[default]
    Human,
    /// One line: `FILE:LINE:COLUMN: error[CODE]: MESSAGE`
    Short,
    /// One JSON object a line
    Json,
}

/// The text of a diagnostic, with a line end after it.
pub fn render(diagnostic: &Diagnostic, format: MessageFormat, colour: bool) -> String {
    match format {
        MessageFormat::Human => draw(diagnostic, colour).unwrap_or_else(|_| short(diagnostic)),
        MessageFormat::Short => short(diagnostic),
        MessageFormat::Json => format!("{}\n", diagnostic_json(diagnostic)),
    }
}

fn severity_name(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
    }
}

/// The text with its line ends and control characters spelled out.
fn on_one_line(text: &str) -> String {
    harmless(&text.replace('\n', "\\n"))
}

fn short(diagnostic: &Diagnostic) -> String {
    let place = match diagnostic.location() {
        Some(location) => format!("{location}: "),
        None => String::new(),
    };
    let severity = severity_name(diagnostic.severity);
    let Diagnostic { code, message, .. } = diagnostic;
    on_one_line(&format!("{place}{severity}[{code}]: {message}")) + "\n"
}

fn diagnostic_json(diagnostic: &Diagnostic) -> serde_json::Value {
    let location = diagnostic.location();
    let labels: Vec<_> = diagnostic.labels.iter().map(label_json).collect();
    json!({
        "severity": severity_name(diagnostic.severity),
        "code": diagnostic.code,
        "message": diagnostic.message,
        "file": location.map(|location| location.source().name()),
        "line": location.map(Location::line),
        "column": location.map(Location::column),
        "labels": labels,
        "notes": diagnostic.notes,
        "help": diagnostic.help,
    })
}

fn label_json(label: &Label) -> serde_json::Value {
    let location = &label.location;
    let (end_line, end_column) = location.end();
    json!({
        "file": location.source().name(),
        "line": location.line(),
        "column": location.column(),
        "end_line": end_line,
        "end_column": end_column,
        "message": label.message,
    })
}

/// Draws a diagnostic with the lines that its labels point at.
fn draw(diagnostic: &Diagnostic, colour: bool) -> Result<String, files::Error> {
    let mut excerpts = Excerpts::default();
    let drawing = to_codespan(diagnostic, &mut excerpts);
    let mut buffer = if colour {
        termcolor::Buffer::ansi()
    } else {
        termcolor::Buffer::no_color()
    };
    term::emit_to_write_style(&mut buffer, &term::Config::default(), &excerpts, &drawing)?;

    let mut text = String::from_utf8_lossy(buffer.as_slice()).into_owned();
    if diagnostic.labels.is_empty() && text.ends_with("\n\n") {
        text.pop();
    }
    Ok(text)
}

/// The diagnostic as `codespan_reporting` takes it. The lines that it shows go into `excerpts`.
fn to_codespan(diagnostic: &Diagnostic, excerpts: &mut Excerpts) -> codespan::Diagnostic<usize> {
    let severity = match diagnostic.severity {
        Severity::Error => codespan::Severity::Error,
        Severity::Warning => codespan::Severity::Warning,
    };
    let mut drawing = codespan::Diagnostic::new(severity)
        .with_code(diagnostic.code)
        .with_message(on_one_line(&diagnostic.message));

    for (index, label) in diagnostic.labels.iter().enumerate() {
        let style = match index {
            0 => codespan::LabelStyle::Primary,
            _ => codespan::LabelStyle::Secondary,
        };
        let excerpt = excerpts.find_or_add(&label.location, &diagnostic.labels[index..]);
        let range = excerpts.range_in(excerpt, &label.location);
        let message = harmless(&label.message);
        drawing
            .labels
            .push(codespan::Label::new(style, excerpt, range).with_message(message));
    }
    for note in &diagnostic.notes {
        drawing.notes.push(format!("note: {}", harmless(note)));
    }
    for help in &diagnostic.help {
        drawing.notes.push(format!("help: {}", harmless(help)));
    }
    drawing
}
