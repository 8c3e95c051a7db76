//! What the scanner can find wrong, and the messages for it.

use std::ops::Range;

use super::{Comment, CommentId, Dfa, Kind, Lexeme, Lexicon};
use crate::diagnostics::wording::{list, shorten};
use crate::{Code, Diagnostic, Source};

/// A message quotes at most this many characters of the input.
const MAX_QUOTED: usize = 30;
/// The help for a stray character suggests at most this many terminals.
const MAX_SUGGESTIONS: usize = 4;

/// A lexical error, with the bytes of the text that it covers.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub range: Range<usize>,
    pub problem: Problem,
}

/// The kind of a lexical error.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Problem {
    /// A run of characters with which no lexeme starts.
    Stray,
    /// A comment is never closed. The range is its opening bracket.
    OpenComment(CommentId),
    /// The end of a line or of the input cuts a lexeme off.
    Unfinished(Lexeme),
    IntegerTooLarge,
    RealTooLarge,
    /// A token whose attribute is an `Integer` does not spell one.
    NotAnInteger,
    /// A token whose attribute is a `Real` does not spell one.
    NotAReal,
}

/// Quotes text from the input so that it fits in a message of one line.
pub(crate) fn quote(text: &str) -> String {
    if text == "\n" {
        return "a line end".to_owned();
    }
    let mut visible = String::new();
    for character in shorten(text, MAX_QUOTED).chars() {
        match character {
            '"' | '\'' | '\\' => visible.push(character),
            _ => visible.extend(character.escape_debug()),
        }
    }
    format!("`{visible}`")
}

impl Fault {
    pub fn diagnostic(&self, lexicon: &Lexicon, source: &Source) -> Diagnostic {
        match self.problem {
            Problem::Stray => self.stray(lexicon, source),
            Problem::OpenComment(comment) => self.open_comment(&lexicon.comments[comment], source),
            Problem::Unfinished(lexeme) => self.unfinished(lexeme, lexicon, source),
            Problem::IntegerTooLarge => {
                let note = format!("an Integer lies between {} and {}", i64::MIN, i64::MAX);
                self.too_large(source).note(note)
            }
            Problem::RealTooLarge => {
                let note = format!("a Real lies between {:.1e} and {:.1e}", f64::MIN, f64::MAX);
                self.too_large(source).note(note)
            }
            Problem::NotAnInteger => {
                let note = "an Integer is decimal digits, with an optional sign";
                self.not_a_number(source).note(note)
            }
            Problem::NotAReal => {
                let note = "a Real is decimal digits, with an optional sign, point and exponent";
                self.not_a_number(source).note(note)
            }
        }
    }

    fn text<'s>(&self, source: &'s Source) -> &'s str {
        &source.text()[self.range.clone()]
    }

    fn stray(&self, lexicon: &Lexicon, source: &Source) -> Diagnostic {
        let text = self.text(source);
        let message = if text == "\n" {
            "stray line end".to_owned()
        } else if text.chars().nth(1).is_some() {
            format!("stray characters {}", quote(text))
        } else {
            format!("stray character {}", quote(text))
        };

        let place = source.locate(self.range.clone());
        let error = Diagnostic::new(Code::StrayCharacter, message)
            .label(place, "no token of the language fits here");
        match stray_help(lexicon, text) {
            Some(help) => error.help(help),
            None => error,
        }
    }

    fn open_comment(&self, comment: &Comment, source: &Source) -> Diagnostic {
        let error = Diagnostic::new(Code::Unfinished, "this comment is never closed")
            .label(source.locate(self.range.clone()), "it opens here")
            .help(format!("close it with {}", quote(&comment.close)));

        let inside = &source.text()[self.range.end..];
        if comment.nested && inside.contains(&comment.open) {
            let bracket = quote(self.text(source));
            let note = format!("comments nest, so each {bracket} inside it must be closed too");
            return error.note(note);
        }
        error
    }

    fn unfinished(&self, lexeme: Lexeme, lexicon: &Lexicon, source: &Source) -> Diagnostic {
        let subject = match lexeme {
            Lexeme::Token(terminal) => lexicon.describe(terminal),
            Lexeme::Skip | Lexeme::Comment(_) => "comment".to_owned(),
        };
        let ended = if self.range.end == source.text().len() {
            "input"
        } else {
            "line"
        };
        let start = source.locate(self.range.start..self.range.start + 1);
        Diagnostic::new(Code::Unfinished, format!("this {subject} is not finished"))
            .label(start, "it starts here")
            .note(format!("the {ended} ends in the middle of it"))
    }

    fn too_large(&self, source: &Source) -> Diagnostic {
        let message = format!("the number {} is too large", quote(self.text(source)));
        Diagnostic::new(Code::NumberTooLarge, message).label(source.locate(self.range.clone()), "")
    }

    fn not_a_number(&self, source: &Source) -> Diagnostic {
        let message = format!("{} is not a number", quote(self.text(source)));
        Diagnostic::new(Code::NotANumber, message).label(source.locate(self.range.clone()), "")
    }
}

/// Guesses what was meant by stray characters.
fn stray_help(lexicon: &Lexicon, text: &str) -> Option<String> {
    let first = text.chars().next()?;
    if let Some(plain) = ascii_lookalike(first)
        && lexicon.dfa.step(Dfa::START, plain) != Dfa::DEAD
    {
        let code = u32::from(first);
        return Some(format!(
            "this is U+{code:04X}; type a plain `{}`",
            char::from(plain)
        ));
    }

    if first.is_ascii_whitespace() {
        let help = r#"if the language allows white space here, its grammar needs `skip r"\s+";`"#;
        return Some(help.to_owned());
    }

    let completions: Vec<String> = lexicon
        .terminals
        .iter()
        .filter(|terminal| terminal.kind == Kind::Quoted && terminal.name.starts_with(text))
        .take(MAX_SUGGESTIONS)
        .map(|terminal| quote(&terminal.name))
        .collect();
    if completions.is_empty() {
        return None;
    }
    Some(format!("did you mean {}?", list(&completions, "or")))
}

/// The ASCII character for which a word processor puts this one.
fn ascii_lookalike(character: char) -> Option<u8> {
    match character {
        '‘' | '’' => Some(b'\''),
        '“' | '”' => Some(b'"'),
        '–' | '—' | '−' => Some(b'-'),
        '×' => Some(b'*'),
        '\u{a0}' => Some(b' '),
        _ => None,
    }
}
