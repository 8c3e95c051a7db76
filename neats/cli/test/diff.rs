//! Differences and excerpts for people to read.
//!
//! They are always coloured, and the report takes the colour out if need be.

use std::time::Duration;

use clap::builder::styling::{AnsiColor, Style};
use neats_runtime::diagnostics::render::harmless;
use neats_runtime::diagnostics::wording::{count, shorten};
use similar::{ChangeTag, TextDiff};

/// How many lines of a diff or an excerpt are shown.
const MOST_LINES: usize = 60;
/// How many characters of a line are shown.
const WIDEST: usize = 200;
/// After this time the search for a shortest diff settles for a longer one.
const DIFF_TIMEOUT: Duration = Duration::from_secs(1);

/// A line of a diff from an expected text to the actual one.
pub enum DiffLine {
    /// A line that only the expected text has.
    Removed(String),
    /// A line that only the actual text has.
    Added(String),
    Unchanged(String),
    /// The heading of a group of changes, such as `@@ -1,3 +1,4 @@`.
    Hunk(String),
    /// A remark that the line before it has no line end.
    NoLineEnd,
}

impl DiffLine {
    /// The line with its sign, in its colour.
    fn render(&self) -> String {
        match self {
            Self::Removed(text) => render_line(AnsiColor::Red.on_default(), &format!("-{text}")),
            Self::Added(text) => render_line(AnsiColor::Green.on_default(), &format!("+{text}")),
            Self::Unchanged(text) => render_line(Style::new(), &format!(" {text}")),
            Self::Hunk(heading) => render_line(AnsiColor::Cyan.on_default(), heading),
            Self::NoLineEnd => render_line(Style::new(), "\\ no line end here"),
        }
    }
}

/// The lines of a unified diff.
pub fn unified(expected: &str, actual: &str) -> Vec<DiffLine> {
    let diff = TextDiff::configure()
        .timeout(DIFF_TIMEOUT)
        .diff_lines(expected, actual);

    // Long lines are shown from a little before the first difference.
    let column = column_of_first_difference(expected, actual);
    let skipped = if column < WIDEST {
        0
    } else {
        column - WIDEST / 4
    };

    let mut lines = Vec::new();
    for hunk in diff.unified_diff().iter_hunks() {
        lines.push(DiffLine::Hunk(hunk.header().to_string()));
        for change in hunk.iter_changes() {
            let text = skip_characters(change.value().trim_end_matches('\n'), skipped);
            lines.push(match change.tag() {
                ChangeTag::Delete => DiffLine::Removed(show_trailing_space(&text)),
                ChangeTag::Insert => DiffLine::Added(show_trailing_space(&text)),
                ChangeTag::Equal => DiffLine::Unchanged(text),
            });
            if change.missing_newline() {
                lines.push(DiffLine::NoLineEnd);
            }
        }
    }
    lines
}

/// How many characters stand before the first difference in its line.
fn column_of_first_difference(expected: &str, actual: &str) -> usize {
    let mut column = 0;
    for (left, right) in expected.chars().zip(actual.chars()) {
        if left != right {
            break;
        }
        column = if left == '\n' { 0 } else { column + 1 };
    }
    column
}

/// Puts `…` in place of the first characters of a line, unless nothing would be left of it.
fn skip_characters(line: &str, skipped: usize) -> String {
    match line.char_indices().nth(skipped) {
        Some((start, _)) if start > 0 => format!("…{}", &line[start..]),
        _ => line.to_owned(),
    }
}

fn show_trailing_space(line: &str) -> String {
    let text = line.trim_end_matches([' ', '\t']);
    let space = line[text.len()..].replace(' ', "·").replace('\t', "→");
    format!("{text}{space}")
}

/// The start of a diff, under a heading that says that `-` is the file `name`.
pub fn render(name: &str, lines: &[DiffLine]) -> String {
    // With their signs, these become `--- name` and `+++ actual`.
    let heading = [
        DiffLine::Removed(format!("-- {name}")),
        DiffLine::Added("++ actual".into()),
    ];
    let lines = heading.iter().chain(lines);
    abridge(lines, MOST_LINES, "more line", DiffLine::render)
}

/// The start of a text that a grammar or a program wrote, indented.
pub fn excerpt(text: &str) -> String {
    let indent = |line| render_line(Style::new(), &format!("  {line}"));
    abridge(text.lines(), MOST_LINES, "more line", indent)
}

/// Renders the first `most` items, and then says how many others there are, as in "… and 2 more
/// lines" for the noun "more line".
pub fn abridge<T>(
    mut items: impl Iterator<Item = T>,
    most: usize,
    noun: &str,
    render: impl Fn(T) -> String,
) -> String {
    let shown: String = items.by_ref().take(most).map(render).collect();
    match items.count() {
        0 => shown,
        rest => format!("{shown}… and {}\n", count(rest, noun)),
    }
}

/// A line that is safe for a terminal: it is cut to [`WIDEST`], and has no control characters.
fn render_line(style: Style, line: &str) -> String {
    format!("{style}{}{style:#}\n", harmless(&shorten(line, WIDEST)))
}

/// The text without its colours.
pub fn without_colours(text: &str) -> String {
    anstream::adapter::strip_str(text).to_string()
}
