//! What all quotes have in common, and those that are a single token: terminals, names and regular
//! expressions.
//!
//! A curly quote, as a word processor makes it, is reported and then serves as a straight one.

use std::ops::Range;

use neats_runtime::Code;

use super::Lexer;
use crate::problems::Problem;
use crate::syntax::token::Kind;

const DOUBLE_QUOTES: [char; 4] = ['"', '“', '”', '„'];
const SINGLE_QUOTES: [char; 3] = ['\'', '‘', '’'];

/// What braces mean between two quotes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Braces {
    /// They are characters like any other.
    Plain,
    /// They put a value into a text, unless they are doubled.
    HoldValues,
}

/// What ended a run of characters in quotes, with the characters that were read.
pub(super) enum EndedBy {
    Quote(String),
    /// The `{` of a value.
    Brace(String),
    /// The line ended first, so the quotes are never closed.
    LineEnd,
}

pub(super) fn is_quote(character: char) -> bool {
    DOUBLE_QUOTES.contains(&character) || SINGLE_QUOTES.contains(&character)
}

/// The number of `#` signs after the `r`, if `rest` starts with a regular expression.
pub(super) fn regex_hashes(rest: &str) -> Option<usize> {
    let after_r = rest.strip_prefix('r')?;
    let after_hashes = after_r.trim_start_matches('#');
    if !after_hashes.starts_with(DOUBLE_QUOTES) {
        return None;
    }
    Some(after_r.len() - after_hashes.len())
}

/// The ASCII form of a quote.
fn straight(quote: char) -> char {
    if DOUBLE_QUOTES.contains(&quote) {
        '"'
    } else {
        '\''
    }
}

/// The quotes that close `opener`. Only a straight quote closes a straight one.
fn closers(opener: char) -> &'static [char] {
    match opener {
        '"' => &['"'],
        '\'' => &['\''],
        _ if DOUBLE_QUOTES.contains(&opener) => &DOUBLE_QUOTES,
        _ => &SINGLE_QUOTES,
    }
}

impl Lexer<'_> {
    /// Reads something in quotes if it starts here, and tells whether it did.
    pub(super) fn try_quotes(&mut self) -> bool {
        let rest = self.rest();
        if self.starts_block() {
            self.block();
        } else if let Some(hashes) = regex_hashes(rest) {
            self.regex(hashes);
        } else if rest.starts_with(DOUBLE_QUOTES) && self.wants_text() && !self.is_broken {
            self.begin_text();
        } else if rest.starts_with(DOUBLE_QUOTES) {
            self.plain_quotes(Kind::Quoted);
        } else if rest.starts_with(SINGLE_QUOTES) {
            self.plain_quotes(Kind::Name);
        } else {
            return false;
        }
        true
    }

    /// Reads quotes that hold no values, as one token of this kind.
    fn plain_quotes(&mut self, kind: Kind) {
        let start = self.offset;
        self.opening_quote();
        match self.characters(start, Braces::Plain) {
            EndedBy::Quote(contents) => self.push_quoted(kind, start..self.offset, contents),
            EndedBy::Brace(_) | EndedBy::LineEnd => self.unclosed_quotes(start),
        }
    }

    /// Reads `r"…"`, with this many `#` signs before and after the quotes.
    fn regex(&mut self, hashes: usize) {
        let start = self.offset;
        self.offset += "r".len() + hashes;
        let closers = closers(self.opening_quote());
        let closing_hashes = "#".repeat(hashes);

        let rest = self.rest();
        let may_span_lines = hashes > 0 || rest.starts_with("(?x");
        for (index, character) in rest.char_indices() {
            if character == '\n' && !may_span_lines {
                break;
            }
            self.offset += character.len_utf8();
            if closers.contains(&character) && self.rest().starts_with(&closing_hashes) {
                self.offset += hashes;
                self.push_quoted(Kind::Regex, start..self.offset, rest[..index].to_owned());
                return;
            }
        }
        self.unclosed_quotes(start);
    }

    /// The quote that stands at `offset`.
    fn quote_at(&self, offset: usize) -> char {
        self.text[offset..].chars().next().unwrap_or('"')
    }

    /// Steps over the quote that stands here, and reports it if it is curly.
    pub(super) fn opening_quote(&mut self) -> char {
        let start = self.offset;
        let quote = self.quote_at(start);
        self.offset += quote.len_utf8();
        if !quote.is_ascii() {
            let span = self.span(start..self.offset);
            let message = format!("`{quote}` is a curly quote");
            let help = format!(
                "write the straight quote `{}` at both ends",
                straight(quote)
            );
            let problem = Problem::new(Code::CurlyQuotes, span, message).help(help);
            self.problems.add(problem);
        }
        quote
    }

    /// Steps over the next character, unless the line ends here.
    fn next_in_line(&mut self) -> Option<char> {
        let character = self.peek().filter(|&character| character != '\n')?;
        self.offset += character.len_utf8();
        Some(character)
    }

    /// Reads characters and escapes, and the quote or brace that ends them. The opening quote
    /// stands at the offset `quote`.
    pub(super) fn characters(&mut self, quote: usize, braces: Braces) -> EndedBy {
        let opener = self.quote_at(quote);
        let closers = closers(opener);
        let mut contents = String::new();
        while let Some(character) = self.next_in_line() {
            match character {
                _ if closers.contains(&character) => return EndedBy::Quote(contents),
                '\\' => contents.push(self.escape(straight(opener))),
                _ if braces == Braces::Plain => contents.push(character),
                '{' | '}' if self.peek() == Some(character) => {
                    self.offset += 1;
                    contents.push(character);
                }
                '{' => return EndedBy::Brace(contents),
                '}' if self.outermost_open_value().is_none() => self.report_stray_brace(),
                // The brace belongs to the text around this one, so this one was never closed.
                '}' => self.offset = self.line_end(),
                _ => contents.push(character),
            }
        }
        EndedBy::LineEnd
    }

    /// Reads what follows a backslash, and gives the character that the two stand for. `quote` is
    /// the straight form of the quotes around them.
    fn escape(&mut self, quote: char) -> char {
        let backslash = self.offset - 1;
        match self.next_in_line() {
            Some('n') => '\n',
            Some('t') => '\t',
            Some('"') => '"',
            Some('\\') | None => '\\',
            Some(character) if character == quote => quote,
            Some(unknown) => {
                let span = self.span(backslash..self.offset);
                let shown = unknown.escape_debug().last().unwrap_or(unknown);
                let message = format!("unknown escape `\\{shown}`");
                let problem = Problem::new(Code::BadEscape, span, message)
                    .help(r#"the escapes are `\n`, `\t`, `\"`, and `\\` for a backslash"#);
                self.problems.add(problem);
                unknown
            }
        }
    }

    /// Gives up on the quotes that open at `start`. The lexer stands at the end of their line.
    pub(super) fn unclosed_quotes(&mut self, start: usize) {
        if self.reread_unclosed_brace() {
            return;
        }
        let line = self.text[start..self.offset].trim_end();
        let help = if line.contains(['”', '’']) {
            "a curly quote does not close them: write a straight one"
        } else if line.starts_with('"') && self.wants_text() {
            "close them on the same line; \
             a text of several lines stands between two lines of `\"\"\"`"
        } else {
            "close them on the same line; a line end inside is written `\\n`"
        };
        self.break_sentence(self.never_closed(start..start + 1).help(help));
        self.brackets.clear();
        self.push(Kind::Quoted, start..self.offset);

        // The quotes may have swallowed the declaration's `;`.
        let before_comment = line.split_once("//").map_or(line, |(code, _)| code);
        if before_comment.trim_end().ends_with(';') {
            self.end_sentence(self.offset..self.offset);
        }
    }

    /// The error for opening quotes without closing ones.
    pub(super) fn never_closed(&self, quotes: Range<usize>) -> Problem {
        let message = "these quotes are never closed";
        Problem::new(Code::NeverClosed, self.span(quotes), message)
    }
}
