//! What the scanner can find wrong, and how it is put.

use std::ops::Range;

use super::{CommentId, Kind, Lexeme, Lexicon};
use crate::diagnostics::wording::{list, shorten};
use crate::{Code, Diagnostic, Source};

#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub range: Range<usize>,
    pub problem: Problem,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Problem {
    /// A run of characters that start nothing.
    Stray,
    /// The range is the opening bracket.
    OpenComment(CommentId),
    /// The end of a line or of the input cuts it off.
    Unfinished(Lexeme),
    TooLarge(Kind),
    NoNumber(Kind),
}

/// Text from the input, fit to stand in a one-line message.
pub(crate) fn quote(text: &str) -> String {
    if text == "\n" {
        return "a line end".to_owned();
    }
    let visible = shorten(text, 30)
        .chars()
        .fold(String::new(), |mut visible, character| {
            match character {
                '"' | '\'' | '\\' => visible.push(character),
                _ => visible.extend(character.escape_debug()),
            }
            visible
        });
    format!("`{visible}`")
}

impl Fault {
    pub fn diagnostic(&self, lexicon: &Lexicon, source: &Source) -> Diagnostic {
        let text = &source.text()[self.range.clone()];
        let (place, quoted) = (source.locate(self.range.clone()), quote(text));
        match self.problem {
            Problem::Stray => {
                let plural = if text.chars().nth(1).is_some() {
                    "s"
                } else {
                    ""
                };
                let what = if text == "\n" {
                    "line end".into()
                } else {
                    format!("character{plural} {quoted}")
                };
                let mut error = Diagnostic::new(Code::StrayCharacter, format!("stray {what}"))
                    .label(place, "no token of the language fits here");
                error.help.extend(stray_help(lexicon, text));
                error
            }
            Problem::OpenComment(id) => {
                let comment = &lexicon.comments[id];
                let mut error = Diagnostic::new(Code::Unfinished, "this comment is never closed")
                    .label(place, "it opens here")
                    .help(format!("close it with {}", quote(&comment.close)));
                if comment.nested && source.text()[self.range.end..].contains(&comment.open) {
                    error = error.note(format!(
                        "comments nest, so each {quoted} inside it must be closed too"
                    ));
                }
                error
            }
            Problem::Unfinished(lexeme) => {
                let what = match lexeme {
                    Lexeme::Token(terminal) => lexicon.describe(terminal),
                    _ => "comment".to_owned(),
                };
                let limit = if self.range.end == source.text().len() {
                    "input"
                } else {
                    "line"
                };
                Diagnostic::new(Code::Unfinished, format!("this {what} is not finished"))
                    .label(
                        source.locate(self.range.start..self.range.start + 1),
                        "it starts here",
                    )
                    .note(format!("the {limit} ends in the middle of it"))
            }
            Problem::TooLarge(kind) => {
                let range = match kind {
                    Kind::Integer => {
                        format!("an Integer lies between {} and {}", i64::MIN, i64::MAX)
                    }
                    _ => format!("a Real lies between {:.1e} and {:.1e}", f64::MIN, f64::MAX),
                };
                Diagnostic::new(
                    Code::NumberTooLarge,
                    format!("the number {quoted} is too large"),
                )
                .label(place, "")
                .note(range)
            }
            Problem::NoNumber(kind) => {
                let form = match kind {
                    Kind::Integer => "an Integer is decimal digits, with an optional sign",
                    _ => "a Real is decimal digits, with an optional sign, point and exponent",
                };
                Diagnostic::new(Code::NotANumber, format!("{quoted} is not a number"))
                    .label(place, "")
                    .note(form)
            }
        }
    }
}

fn stray_help(lexicon: &Lexicon, text: &str) -> Option<String> {
    let first = text.chars().next()?;
    let plain = match first {
        '‘' | '’' => Some(b'\''),
        '“' | '”' => Some(b'"'),
        '–' | '—' | '−' => Some(b'-'),
        '×' => Some(b'*'),
        '\u{a0}' => Some(b' '),
        _ => None,
    };
    if let Some(plain) =
        plain.filter(|&plain| lexicon.dfa.step(super::Dfa::START, plain) != super::Dfa::DEAD)
    {
        return Some(format!(
            "this is U+{:04X}; type a plain `{}`",
            u32::from(first),
            char::from(plain)
        ));
    }
    if first.is_ascii_whitespace() {
        return Some(
            r#"if the language allows white space here, its grammar needs `skip r"\s+";`"#
                .to_owned(),
        );
    }
    let longer = lexicon
        .terminals
        .iter()
        .filter(|terminal| terminal.kind == Kind::Quoted && terminal.name.starts_with(text));
    let longer: Vec<String> = longer
        .take(4)
        .map(|terminal| quote(&terminal.name))
        .collect();
    (!longer.is_empty()).then(|| format!("did you mean {}?", list(&longer, "or")))
}
