//! Differences for people to read. They are always coloured; the report takes the colour out if need be.

use std::time::Duration;

use clap::builder::styling::{AnsiColor, Style};
use neats_runtime::diagnostics::render::harmless;
use neats_runtime::diagnostics::wording::{count, shorten};
use similar::{ChangeTag, TextDiff};

const MOST_LINES: usize = 60;
const WIDEST: usize = 200;

/// A unified diff from the text of the file `name` to the actual one.
pub fn unified(name: &str, expected: &str, actual: &str) -> String {
    let diff = TextDiff::configure()
        .timeout(Duration::from_secs(1))
        .diff_lines(expected, actual);
    // Long lines are shown from a little before the first difference.
    let same = expected
        .chars()
        .zip(actual.chars())
        .take_while(|(one, other)| one == other);
    let column = same.fold(
        0,
        |column, (character, _)| if character == '\n' { 0 } else { column + 1 },
    );
    let skipped = if column < WIDEST {
        0
    } else {
        column - WIDEST / 4
    };
    let mut lines = Vec::new();
    for hunk in diff.unified_diff().iter_hunks() {
        lines.push(('@', hunk.header().to_string()[1..].to_owned()));
        for change in hunk.iter_changes() {
            let sign = match change.tag() {
                ChangeTag::Delete => '-',
                ChangeTag::Insert => '+',
                ChangeTag::Equal => ' ',
            };
            let text = change.value().trim_end_matches('\n');
            let text = match text.char_indices().nth(skipped) {
                Some((start @ 1.., _)) => format!("…{}", &text[start..]),
                _ => text.to_owned(),
            };
            lines.push((
                sign,
                if sign == ' ' {
                    text
                } else {
                    show_trailing_space(&text)
                },
            ));
            if change.missing_newline() {
                lines.push(('\\', " no line end here".into()));
            }
        }
    }
    signed(name, &lines)
}

fn show_trailing_space(line: &str) -> String {
    let (text, space) = line.split_at(line.trim_end_matches([' ', '\t']).len());
    text.to_owned() + &space.replace(' ', "·").replace('\t', "→")
}

/// Lines under a heading that says what `-` and `+` mean.
pub fn signed(name: &str, lines: &[(char, String)]) -> String {
    let heading = [('-', format!("-- {name}")), ('+', "++ actual".into())];
    excerpt(heading.iter().chain(lines).map(|(sign, text)| {
        let style = match sign {
            '-' => AnsiColor::Red.on_default(),
            '+' => AnsiColor::Green.on_default(),
            '@' => AnsiColor::Cyan.on_default(),
            _ => Style::new(),
        };
        (style, format!("{sign}{text}"))
    }))
}

/// The start of a text that a grammar or a program wrote.
pub fn quoted(text: &str) -> String {
    excerpt(text.lines().map(|line| (Style::new(), format!("  {line}"))))
}

fn excerpt(mut lines: impl Iterator<Item = (Style, String)>) -> String {
    let draw = |(style, line): (Style, String)| {
        format!("{style}{}{style:#}\n", harmless(&shorten(&line, WIDEST)))
    };
    let shown: String = lines.by_ref().take(MOST_LINES).map(draw).collect();
    match lines.count() {
        0 => shown,
        rest => format!("{shown}… and {}\n", count(rest, "more line")),
    }
}
