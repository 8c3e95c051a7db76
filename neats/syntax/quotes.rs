//! Comments, and everything in quotes.

use neats_runtime::Code;

use super::lexer::{Lexer, Nest};
use super::token::Kind;
use crate::problems::Problem;

const DOUBLE: [char; 4] = ['"', '“', '”', '„'];
const SINGLE: [char; 3] = ['\'', '‘', '’'];
/// The quotes around a text of several lines.
const BLOCK: &str = r#"""""#;

/// Why [`Lexer::characters`] stopped.
#[derive(PartialEq)]
enum Stop {
    Quote,
    Brace,
    LineEnd,
}

/// The number of `#` signs, if a regular expression starts here.
fn regex_hashes(rest: &str) -> Option<usize> {
    let after = rest.strip_prefix('r')?.trim_start_matches('#');
    after
        .starts_with(DOUBLE)
        .then(|| rest.len() - after.len() - 1)
}

impl Lexer<'_> {
    /// Where the text for `notation.l` ends: before a comment or quote, or after a sign at which the lexer
    /// may go on elsewhere.
    pub(super) fn stretch_end(&self) -> usize {
        let rest = &self.text[self.offset..];
        let mut in_word = false;
        for (index, character) in rest.char_indices() {
            let here = &rest[index..];
            let length = match character {
                '}' | ';' => Some(1),
                ':' if here.starts_with("::=") => Some(3),
                '/' | '(' if ["//", "(*", "/*"].iter().any(|open| here.starts_with(open)) => {
                    Some(0)
                }
                'r' if !in_word && regex_hashes(here).is_some() => Some(0),
                _ => (DOUBLE.contains(&character) || SINGLE.contains(&character)).then_some(0),
            };
            if let Some(length) = length {
                return self.offset + index + length;
            }
            in_word = character.is_alphanumeric() || character == '_';
        }
        self.text.len()
    }

    /// Reads a comment or something in quotes, if one starts here.
    pub(super) fn comment_or_quotes(&mut self) -> bool {
        let (start, rest) = (self.offset, &self.text[self.offset..]);
        if rest.starts_with("//") {
            self.offset = self.line_end();
        } else if let Some(inside) = rest.strip_prefix("(*") {
            self.offset = inside
                .find("*)")
                .map_or(self.text.len(), |length| start + length + 4);
            if !inside.contains("*)") {
                let problem = Problem::new(
                    Code::NeverClosed,
                    self.span(start..start + 2),
                    "this comment is never closed",
                );
                self.break_off(problem.help("end it with `*)`"));
                // The comment may have swallowed any declaration.
                self.push(Kind::Use, start..start, None);
            }
        } else if let Some(inside) = rest.strip_prefix("/*") {
            self.foreign_comment(
                start,
                inside
                    .find("*/")
                    .map_or(self.text.len(), |length| start + length + 4),
            );
        } else if self.tokens.is_empty()
            && ["#", "--"]
                .iter()
                .any(|open| rest.trim_start().starts_with(open))
        {
            self.offset = self.text.len() - rest.trim_start().len();
            self.foreign_comment(self.offset, self.line_end());
        } else if rest
            .strip_prefix(BLOCK)
            .is_some_and(|line| line.trim_start_matches([' ', '\t']).starts_with('\n'))
        {
            self.block();
        } else if let Some(hashes) = regex_hashes(rest) {
            self.regex(hashes);
        } else if rest.starts_with(DOUBLE) && self.wants_text() && !self.broken {
            self.opening_quote();
            self.push(Kind::BeginText, start..self.offset, None);
            self.rest_of_text(start);
        } else if rest.starts_with(DOUBLE) || rest.starts_with(SINGLE) {
            self.opening_quote();
            let kind = if rest.starts_with(DOUBLE) {
                Kind::Quoted
            } else {
                Kind::Name
            };
            match self.characters(start, false) {
                (contents, Stop::Quote) => self.push(kind, start..self.offset, Some(contents)),
                _ => self.unclosed(start),
            }
        } else {
            return false;
        }
        true
    }

    /// A comment of another language is reported, and then serves as a comment.
    fn foreign_comment(&mut self, start: usize, end: usize) {
        let opener = start
            ..start
                + if self.text[start..].starts_with('#') {
                    1
                } else {
                    2
                };
        let message = format!("`{}` does not start a comment", &self.text[opener.clone()]);
        let problem = Problem::new(Code::UnexpectedToken, self.span(opener), message);
        self.report
            .add(problem.help("a comment is written `// …` or `(* … *)`"));
        self.offset = end;
    }

    /// Reads the lines up to one that starts with `"""`, and takes that one's indentation off each.
    fn block(&mut self) {
        let (start, first) = (self.offset, self.line_end() + 1);
        let mut lines = Vec::new();
        self.offset = first;
        let margin = loop {
            let line = &self.text[self.offset..self.line_end()];
            let margin = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
            if line[margin.len()..].starts_with(BLOCK) {
                self.offset += margin.len() + BLOCK.len();
                break margin;
            }
            lines.push((self.offset, line));
            self.offset += line.len();
            if self.offset == self.text.len() {
                let problem = Problem::new(
                    Code::NeverClosed,
                    self.span(start..start + BLOCK.len()),
                    "these quotes are never closed",
                );
                self.break_off(problem.help(format!(
                    "end the text with a line that starts with `{BLOCK}`"
                )));
                // They may have swallowed any declaration.
                return self.push(Kind::Use, start..start, None);
            }
            self.offset += 1;
        };
        let (end, whole) = (self.offset - BLOCK.len()..self.offset, start..self.offset);
        if let Some(&(offset, line)) = lines
            .iter()
            .find(|(_, line)| !line.starts_with(margin) && !line.trim().is_empty())
        {
            let problem = Problem::new(
                Code::BadEscape,
                self.span(offset..offset + line.len()),
                "this line starts left of the text's margin",
            );
            self.report
                .add(problem.also(self.span(end.clone()), "the closing quotes set the margin"));
        }
        let lines: Vec<&str> = lines
            .iter()
            .map(|(_, line)| line.strip_prefix(margin).unwrap_or(""))
            .collect();
        if self.wants_text() {
            self.push(Kind::BeginText, start..start + BLOCK.len(), None);
            self.push(Kind::Characters, first..end.start, Some(lines.join("\n")));
            self.push(Kind::EndText, end, None);
        } else {
            self.push(Kind::Quoted, whole, Some(lines.join("\n")));
        }
    }

    fn line_end(&self) -> usize {
        self.text[self.offset..]
            .find('\n')
            .map_or(self.text.len(), |length| self.offset + length)
    }

    fn peek(&self) -> Option<char> {
        self.text[self.offset..].chars().next()
    }

    /// Steps over a quote. A curly one is reported, and then serves as a straight one.
    fn opening_quote(&mut self) {
        let (start, quote) = (self.offset, self.peek().unwrap_or('"'));
        self.offset += quote.len_utf8();
        if !quote.is_ascii() {
            let straight = if DOUBLE.contains(&quote) { '"' } else { '\'' };
            let problem = Problem::new(
                Code::CurlyQuotes,
                self.span(start..self.offset),
                format!("`{quote}` is a curly quote"),
            );
            self.report.add(problem.help(format!(
                "write the straight quote `{straight}` at both ends"
            )));
        }
    }

    fn regex(&mut self, hashes: usize) {
        let start = self.offset;
        self.offset += 1 + hashes;
        let closers = if self.peek() == Some('"') {
            &DOUBLE[..1]
        } else {
            &DOUBLE[..]
        };
        self.opening_quote();
        let (first, rest) = (self.offset, &self.text[self.offset..]);
        let one_line = hashes == 0 && !rest.starts_with("(?x");
        let fence = "#".repeat(hashes);
        let end = rest.char_indices().find(|&(index, character)| {
            (one_line && character == '\n')
                || (closers.contains(&character)
                    && rest[index + character.len_utf8()..].starts_with(&fence))
        });
        match end {
            Some((length, quote)) if quote != '\n' => {
                self.offset = first + length + quote.len_utf8() + hashes;
                self.push(Kind::Regex, start..self.offset, Some(rest[..length].into()));
            }
            _ => {
                self.offset = end.map_or(self.text.len(), |(length, _)| first + length);
                self.unclosed(start);
            }
        }
    }

    /// Reads on in the text that starts at `quote`, to its end or to the next value in it.
    pub(super) fn rest_of_text(&mut self, quote: usize) {
        let start = self.offset;
        let (contents, stop) = self.characters(quote, true);
        if stop == Stop::LineEnd {
            return self.unclosed(quote);
        }
        let last = self.text[..self.offset]
            .char_indices()
            .next_back()
            .map_or(0, |(index, _)| index);
        if !contents.is_empty() {
            self.push(Kind::Characters, start..last, Some(contents));
        }
        if stop == Stop::Brace && self.peek() == Some('"') {
            self.doubt_brace(last);
        }
        match stop {
            Stop::Brace => self.open(
                Kind::LeftBrace,
                Nest::Value { quote, brace: last },
                last..self.offset,
            ),
            _ => self.push(Kind::EndText, last..self.offset, None),
        }
    }

    /// `"f() {" <body> "}"` is one text, with the text `" <body> "` put in. Nobody means that.
    fn doubt_brace(&mut self, brace: usize) {
        let inner = &self.text[brace + 2..];
        if inner
            .find(['"', '\n'])
            .is_some_and(|length| inner[length..].starts_with("\"}"))
        {
            let problem = Problem::new(
                Code::TextInText,
                self.span(brace..brace + 1),
                "this `{` only puts a text into a text",
            );
            self.report.add(
                problem
                    .label("the quote after it starts an inner text")
                    .help("in a text, braces are written `{{` and `}}`"),
            );
        }
    }

    /// Reads characters and escapes, and the quote or brace that ends them.
    fn characters(&mut self, quote: usize, is_text: bool) -> (String, Stop) {
        let opener = &self.text[quote..];
        let quotes = if opener.starts_with(DOUBLE) {
            &DOUBLE[..]
        } else {
            &SINGLE[..]
        };
        let closers = if opener.starts_with(quotes[0]) {
            &quotes[..1]
        } else {
            quotes
        };
        let mut contents = String::new();
        while let Some(character) = self.peek().filter(|&character| character != '\n') {
            let start = self.offset;
            self.offset += character.len_utf8();
            match character {
                _ if closers.contains(&character) => return (contents, Stop::Quote),
                '\\' => contents.push(self.escape(quotes[0])),
                '{' | '}' if is_text && self.peek() == Some(character) => {
                    self.offset += 1;
                    contents.push(character);
                }
                '{' if is_text => return (contents, Stop::Brace),
                '}' if is_text && self.open_value().is_none() => {
                    let problem = Problem::new(
                        Code::BadEscape,
                        self.span(start..self.offset),
                        "this `}` closes nothing",
                    );
                    self.report
                        .add(problem.help("in a text, a brace is written `}}`"));
                }
                '}' if is_text => {
                    self.offset = self.line_end();
                    break;
                }
                _ => contents.push(character),
            }
        }
        (contents, Stop::LineEnd)
    }

    fn escape(&mut self, quote: char) -> char {
        let start = self.offset - 1;
        let Some(character) = self.peek().filter(|&character| character != '\n') else {
            return '\\';
        };
        self.offset += character.len_utf8();
        match character {
            'n' => return '\n',
            't' => return '\t',
            '"' | '\\' => {}
            _ if character == quote => {}
            _ => {
                let message = format!(
                    "unknown escape `\\{}`",
                    character.escape_debug().last().unwrap_or(character)
                );
                let problem = Problem::new(Code::BadEscape, self.span(start..self.offset), message);
                self.report.add(
                    problem.help(r#"the escapes are `\n`, `\t`, `\"`, and `\\` for a backslash"#),
                );
            }
        }
        character
    }

    /// The quote and the brace of the outermost value in a text that is still open.
    pub(super) fn open_value(&self) -> Option<(usize, usize)> {
        self.nests.iter().find_map(|nest| match *nest {
            Nest::Value { quote, brace } => Some((quote, brace)),
            _ => None,
        })
    }

    /// If a value in a text is open where it cannot be, its `{` was probably meant as a character. Reports
    /// that, and goes back to read it so.
    pub(super) fn take_back_brace(&mut self) -> bool {
        let Some((quote, brace)) = self.open_value().filter(|_| !self.broken) else {
            return false;
        };
        let problem = Problem::new(
            Code::NeverClosed,
            self.span(brace..brace + 1),
            "this `{` is never closed",
        );
        self.break_off(
            problem
                .label("starts a value in the text")
                .help("in a text, a brace is written `{{`"),
        );
        self.tokens
            .retain(|token| token.span.start as usize <= quote);
        self.nests.clear();
        self.offset = brace;
        if self.characters(quote, false).1 == Stop::LineEnd {
            self.unclosed(quote);
        }
        true
    }

    /// Gives up on the quotes at `start`. The lexer stands at the end of their line.
    fn unclosed(&mut self, start: usize) {
        if self.take_back_brace() {
            return;
        }
        let line = self.text[start..self.offset].trim_end();
        let problem = Problem::new(
            Code::NeverClosed,
            self.span(start..start + 1),
            "these quotes are never closed",
        )
        .help(match line.contains(['”', '’']) {
            true => "a curly quote does not close them: write a straight one",
            false if line.starts_with('"') && self.wants_text() => {
                "close them on the same line; a text of several lines stands between two lines of `\"\"\"`"
            }
            false => "close them on the same line; a line end inside is written `\\n`",
        });
        self.break_off(problem);
        self.nests.clear();
        self.push(Kind::Quoted, start..self.offset, None);
        if line
            .split("//")
            .next()
            .is_some_and(|code| code.trim_end().ends_with(';'))
        {
            self.end(self.offset..self.offset);
        }
    }
}
