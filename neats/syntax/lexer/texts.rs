//! Texts, in which braces put values in.
//!
//! A text is several tokens, and the lexer reads the values in it like any other expression:
//!
//! ```text
//! "goto {N + 1};"     BEGIN_TEXT CHARACTERS { UPPER + INTEGER } CHARACTERS END_TEXT
//! ```

use std::ops::Range;

use neats_runtime::Code;

use super::quotes::{Braces, EndedBy};
use super::{Bracket, Lexer, ValueInText};
use crate::problems::Problem;
use crate::syntax::token::Kind;

impl Lexer<'_> {
    /// Whether double quotes hold a text here. They do in expressions and in output rules.
    pub(super) fn wants_text(&self) -> bool {
        let in_output_rule = self.in_output && self.in_rule();
        !self.among_symbols() || (in_output_rule && self.last_kind() != Some(Kind::Prec))
    }

    /// Reads the text that starts here, to its end or to the first value in it.
    pub(super) fn begin_text(&mut self) {
        let quote = self.offset;
        self.opening_quote();
        self.push(Kind::BeginText, quote..self.offset);
        self.rest_of_text(quote);
    }

    /// Reads on in the text that opens at `quote`, to its end or to the next value in it.
    pub(super) fn rest_of_text(&mut self, quote: usize) {
        let start = self.offset;
        match self.characters(quote, Braces::HoldValues) {
            EndedBy::Quote(contents) => {
                let closer = self.previous_character();
                self.push_characters(start..closer.start, contents);
                self.push(Kind::EndText, closer);
            }
            EndedBy::Brace(contents) => {
                let brace = self.previous_character();
                self.push_characters(start..brace.start, contents);
                self.check_for_text_in_text();
                let value = ValueInText { quote, brace: brace.start };
                self.open(Kind::LeftBrace, Bracket::Value(value), brace);
            }
            EndedBy::LineEnd => self.unclosed_quotes(quote),
        }
    }

    /// The place of the character that was read last.
    fn previous_character(&self) -> Range<usize> {
        let previous = self.text[..self.offset].chars().next_back();
        self.offset - previous.map_or(0, char::len_utf8)..self.offset
    }

    fn push_characters(&mut self, range: Range<usize>, contents: String) {
        if !contents.is_empty() {
            self.push_quoted(Kind::Characters, range, contents);
        }
    }

    /// Reports the `{` that was read last if its value is nothing but a text. `"f() {" <body> "}"`
    /// is one text with the text `" <body> "` put in, and nobody means that.
    fn check_for_text_in_text(&mut self) {
        if let Some(inner) = self.rest().strip_prefix('"')
            && let Some(length) = inner.find(['"', '\n'])
            && inner[length..].starts_with("\"}")
        {
            let brace = self.span(self.previous_character());
            let message = "this `{` only puts a text into a text";
            let problem = Problem::new(Code::TextInText, brace, message)
                .label("the quote after it starts an inner text")
                .help("in a text, braces are written `{{` and `}}`");
            self.problems.add(problem);
        }
    }

    /// Reports the `}` that was read last, which ends no value.
    pub(super) fn report_stray_brace(&mut self) {
        let brace = self.span(self.previous_character());
        let problem = Problem::new(Code::BadEscape, brace, "this `}` closes nothing")
            .help("in a text, a brace is written `}}`");
        self.problems.add(problem);
    }

    /// The outermost value in a text whose `}` has not been read.
    pub(super) fn outermost_open_value(&self) -> Option<ValueInText> {
        self.brackets.iter().find_map(|bracket| match *bracket {
            Bracket::Value(value) => Some(value),
            Bracket::Symbol | Bracket::Arms | Bracket::Plain => None,
        })
    }

    /// This is called where no value in a text can be open. If one is, its `{` was probably meant
    /// as a character, so the lexer reports it and goes back to read it as one. The result tells
    /// whether it went back, which it does at most once in a sentence.
    pub(super) fn reread_unclosed_brace(&mut self) -> bool {
        if self.is_broken {
            return false;
        }
        let Some(ValueInText { quote, brace }) = self.outermost_open_value() else {
            return false;
        };
        let span = self.span(brace..brace + 1);
        let problem = Problem::new(Code::NeverClosed, span, "this `{` is never closed")
            .label("starts a value in the text")
            .help("in a text, a brace is written `{{`");
        self.break_sentence(problem);

        self.tokens
            .retain(|token| token.span.start as usize <= quote);
        self.brackets.clear();
        self.offset = brace;
        if let EndedBy::LineEnd = self.characters(quote, Braces::Plain) {
            self.unclosed_quotes(quote);
        }
        true
    }
}
