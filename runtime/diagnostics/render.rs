//! Diagnostics as text: drawn for people, on one line, or as JSON.

use std::ops::Range;

use codespan_reporting::diagnostic as drawn;
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::{self, termcolor};
use serde_json::json;

use crate::{Diagnostic, Location, Severity, Source};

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

/// Of a line longer than this, only the part around a label is drawn.
const WIDEST: usize = 240;

/// The diagnostic, with a line end after it.
pub fn render(diagnostic: &Diagnostic, format: MessageFormat, colour: bool) -> String {
    let severity = if diagnostic.is_error() {
        "error"
    } else {
        "warning"
    };
    let short = || {
        let place = diagnostic
            .location()
            .map_or(String::new(), |location| format!("{location}: "));
        let line = format!(
            "{place}{severity}[{}]: {}",
            diagnostic.code, diagnostic.message
        );
        harmless(&line.replace('\n', "\\n")) + "\n"
    };
    match format {
        MessageFormat::Human => draw(diagnostic, colour).unwrap_or_else(|_| short()),
        MessageFormat::Short => short(),
        MessageFormat::Json => format!("{}\n", json(diagnostic, severity)),
    }
}

fn json(diagnostic: &Diagnostic, severity: &str) -> serde_json::Value {
    let label = |label: &crate::Label| {
        let (location, (end_line, end_column)) = (&label.location, label.location.end());
        json!({
            "file": location.source().name(), "line": location.line(), "column": location.column(),
            "end_line": end_line, "end_column": end_column, "message": label.message,
        })
    };
    let location = diagnostic.location();
    json!({
        "severity": severity, "code": diagnostic.code, "message": diagnostic.message,
        "file": location.map(|location| location.source().name()),
        "line": location.map(Location::line), "column": location.map(Location::column),
        "labels": diagnostic.labels.iter().map(label).collect::<Vec<_>>(),
        "notes": diagnostic.notes, "help": diagnostic.help,
    })
}

/// A user's text must not steer the terminal.
fn is_harmful(character: char) -> bool {
    character.is_control() && !matches!(character, '\n' | '\t')
}

/// The text with its control characters spelled out.
pub fn harmless(text: &str) -> String {
    text.chars()
        .flat_map(|c| {
            if is_harmful(c) {
                c.escape_unicode().collect()
            } else {
                vec![c]
            }
        })
        .collect()
}

/// The lines of a file that a diagnostic shows.
struct Excerpt {
    source: Source,
    text: String,
    lines: Vec<Line>,
    first_line: usize,
}

struct Line {
    /// Where it starts in the excerpt.
    start: usize,
    /// The part of the source that it shows.
    shown: Range<usize>,
    /// The column of the first character shown, from 0, less the ellipsis before it.
    column: usize,
    ellipsis: usize,
}

impl Excerpt {
    fn new(source: &Source, lines: Range<usize>, focus: &[usize]) -> Self {
        let (all, starts) = (source.text(), source.line_starts());
        let mut excerpt = Self {
            source: source.clone(),
            text: String::new(),
            lines: Vec::new(),
            first_line: lines.start,
        };
        for line in lines {
            let whole = starts[line - 1]..starts.get(line).map_or(all.len(), |next| next - 1);
            let mut shown = whole.clone();
            if whole.len() > WIDEST {
                let centre = focus
                    .iter()
                    .copied()
                    .find(|at| (whole.start..=whole.end).contains(at))
                    .unwrap_or(whole.start);
                shown = source
                    .locate(
                        centre.saturating_sub(WIDEST / 6).max(whole.start)
                            ..(centre + WIDEST / 4).min(whole.end),
                    )
                    .range();
            }
            let ellipsis = if shown.start > whole.start { "…" } else { "" };
            let column = all[whole.start..shown.start]
                .chars()
                .count()
                .saturating_sub(1);
            excerpt.lines.push(Line {
                start: excerpt.text.len(),
                shown: shown.clone(),
                column,
                ellipsis: ellipsis.len(),
            });
            excerpt.text += ellipsis;
            // The stand-ins have as many bytes as what they stand for.
            let stand_in = |c: char| {
                if !is_harmful(c) {
                    c
                } else if c.is_ascii() {
                    '?'
                } else {
                    '¿'
                }
            };
            excerpt
                .text
                .extend(all[shown.clone()].chars().map(stand_in));
            excerpt.text += if shown.end < whole.end { "…\n" } else { "\n" };
        }
        excerpt
    }

    fn offset(&self, offset: usize) -> usize {
        let line = &self.lines[self.source.line_of(offset) - self.first_line];
        line.start + line.ellipsis + offset.clamp(line.shown.start, line.shown.end)
            - line.shown.start
    }

    fn shows(&self, location: &Location) -> bool {
        let line = location
            .line()
            .checked_sub(self.first_line)
            .and_then(|index| self.lines.get(index));
        *location.source() == self.source
            && line.is_some_and(|line| {
                (line.shown.start..=line.shown.end).contains(&location.range().start)
            })
    }
}

struct Excerpts(Vec<Excerpt>);

impl<'a> Files<'a> for Excerpts {
    type FileId = usize;
    type Name = String;
    type Source = &'a str;

    fn name(&'a self, id: usize) -> Result<String, Error> {
        Ok(harmless(self.0[id].source.name()))
    }

    fn source(&'a self, id: usize) -> Result<&'a str, Error> {
        Ok(&self.0[id].text)
    }

    fn line_index(&'a self, id: usize, offset: usize) -> Result<usize, Error> {
        Ok(self.0[id]
            .lines
            .partition_point(|line| line.start <= offset)
            - 1)
    }

    fn line_number(&'a self, id: usize, index: usize) -> Result<usize, Error> {
        Ok(self.0[id].first_line + index)
    }

    fn column_number(&'a self, id: usize, index: usize, offset: usize) -> Result<usize, Error> {
        let line = &self.0[id].lines[index];
        Ok(line.column + self.0[id].text[line.start..offset].chars().count() + 1)
    }

    fn line_range(&'a self, id: usize, index: usize) -> Result<Range<usize>, Error> {
        let Excerpt { lines, text, .. } = &self.0[id];
        let line = lines
            .get(index)
            .ok_or(Error::LineTooLarge { given: index, max: lines.len() })?;
        Ok(line.start..lines.get(index + 1).map_or(text.len(), |next| next.start))
    }
}

fn draw(diagnostic: &Diagnostic, colour: bool) -> Result<String, Error> {
    /// Labels up to this many lines apart are drawn together, and a label is drawn no longer.
    const NEAR: usize = 200;
    let (mut excerpts, mut labels) = (Excerpts(Vec::new()), Vec::new());
    for (index, label) in diagnostic.labels.iter().enumerate() {
        let (location, source) = (&label.location, label.location.source());
        let id = excerpts
            .0
            .iter()
            .position(|excerpt| excerpt.shows(location))
            .unwrap_or_else(|| {
                let later = diagnostic.labels[index..]
                    .iter()
                    .map(|label| &label.location);
                let near: Vec<_> = later
                    .filter(|other| {
                        other.source() == source && other.line().abs_diff(location.line()) <= NEAR
                    })
                    .collect();
                let first = near.iter().map(|near| near.line()).min().unwrap_or(1);
                let last = near
                    .iter()
                    .map(|near| near.end().0.min(near.line() + NEAR))
                    .max()
                    .unwrap_or(1);
                let focus: Vec<_> = near.iter().map(|near| near.range().start).collect();
                excerpts
                    .0
                    .push(Excerpt::new(source, first..last + 1, &focus));
                excerpts.0.len() - 1
            });
        let excerpt = &excerpts.0[id];
        let last = excerpt.lines.last().map_or(0, |line| line.shown.end);
        // A place that ends with its line must not be drawn into the next.
        let Range { start, end } = location.range();
        let end = start + source.text()[start..end].trim_end_matches('\n').len();
        let range = excerpt.offset(start)..excerpt.offset(end.min(last));
        let style = if index == 0 {
            drawn::LabelStyle::Primary
        } else {
            drawn::LabelStyle::Secondary
        };
        labels.push(drawn::Label::new(style, id, range).with_message(harmless(&label.message)));
    }
    let severity = if diagnostic.severity == Severity::Error {
        drawn::Severity::Error
    } else {
        drawn::Severity::Warning
    };
    let notes = diagnostic.notes.iter().map(|note| format!("note: {note}"));
    let notes = notes
        .chain(diagnostic.help.iter().map(|help| format!("help: {help}")))
        .map(|note| harmless(&note));
    let message = harmless(&diagnostic.message.replace('\n', "\\n"));
    let drawn = drawn::Diagnostic::new(severity)
        .with_code(diagnostic.code)
        .with_message(message);
    let drawn = drawn.with_labels(labels).with_notes(notes.collect());
    let mut buffer = if colour {
        termcolor::Buffer::ansi()
    } else {
        termcolor::Buffer::no_color()
    };
    term::emit_to_write_style(&mut buffer, &term::Config::default(), &excerpts, &drawn)?;
    let mut text = String::from_utf8_lossy(buffer.as_slice()).into_owned();
    if diagnostic.labels.is_empty() && text.ends_with("\n\n") {
        text.pop();
    }
    Ok(text)
}
