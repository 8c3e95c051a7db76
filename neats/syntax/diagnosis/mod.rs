//! Syntax errors in the author's terms.
//!
//! The parser tells only which token it stopped at. This module finds what could have stood there,
//! by trying other tokens in its place. If one of the likely slips in `slips` explains the error,
//! that gives the message. Otherwise `unexpected` says what was expected, with help from `hints`.
//!
//! ```text
//! <a> -> "x";     a slip: expected `::=`, found `->`
//! skip "x";       no slip: expected a regular expression, found `"x"`
//!                 with the hint: a regular expression is written `r"…"`
//! ```

mod hints;
mod slips;
mod unexpected;

use super::parse::{ParseFailure, parse};
use super::token::{Kind, Token};
use crate::problems::Problem;

/// The tokens that are worth naming as expected, in the order in which a message lists them. Some
/// stand for many: `+` for every operator, `true` for every expression, and `fn` for every domain.
const CANDIDATES: [Kind; 35] = [
    Kind::Plus,
    Kind::True,
    Kind::Fn,
    Kind::Upper,
    Kind::Lower,
    Kind::Word,
    Kind::Integer,
    Kind::OpenSymbol,
    Kind::Quoted,
    Kind::BeginText,
    Kind::Regex,
    Kind::OpenLabel,
    Kind::Inherited,
    Kind::Synthesized,
    Kind::Produces,
    Kind::Defines,
    Kind::Yields,
    Kind::Arrow,
    Kind::Colon,
    Kind::Then,
    Kind::Else,
    Kind::In,
    Kind::Case,
    Kind::Conflicts,
    Kind::Circular,
    Kind::On,
    Kind::Left,
    Kind::LeftParen,
    Kind::LeftBrace,
    Kind::Comma,
    Kind::CloseSymbol,
    Kind::RightParen,
    Kind::RightBracket,
    Kind::RightBrace,
    Kind::Semicolon,
];

/// After this many tokens no candidates are tried, for each trial parses the declaration again.
const LONGEST_TRIAL: usize = 5000;

/// How many characters of a token a message shows.
const LONGEST_SHOWN: usize = 40;

/// The error for the token at `index`, which cannot follow those before it.
pub fn syntax_error(text: &str, tokens: &[&Token], index: usize, in_output: bool) -> Problem {
    let before = &tokens[..index];
    let found = tokens[index];
    let error = SyntaxError {
        text,
        before,
        found,
        after: &tokens[index + 1..],
        in_output,
        expected: expected_kinds(text, before, found),
    };
    error.likely_slip().unwrap_or_else(|| error.unexpected())
}

/// The candidates that the parser accepts in place of `found`.
fn expected_kinds(text: &str, before: &[&Token], found: &Token) -> Vec<Kind> {
    if before.len() >= LONGEST_TRIAL {
        return Vec::new();
    }
    let is_accepted = |&kind: &Kind| {
        let candidate = Token { kind, span: found.span, unquoted: None };
        let trial = [before, &[&candidate]].concat();
        !matches!(parse(text, &trial), Err(ParseFailure::Unexpected(at)) if at == before.len())
    };
    CANDIDATES.into_iter().filter(is_accepted).collect()
}

/// A token at which the parser stopped, with the rest of its sentence around it.
struct SyntaxError<'a> {
    /// The text of the file.
    text: &'a str,
    before: &'a [&'a Token],
    found: &'a Token,
    after: &'a [&'a Token],
    /// Whether the sentence belongs to an output grammar.
    in_output: bool,
    /// Those of the [`CANDIDATES`] that could stand in place of `found`.
    expected: Vec<Kind>,
}

impl SyntaxError<'_> {
    /// Whether a token of this kind could stand here. The kind must be one of the [`CANDIDATES`].
    fn expects(&self, kind: Kind) -> bool {
        self.expected.contains(&kind)
    }

    fn expects_any(&self, kinds: &[Kind]) -> bool {
        kinds.iter().any(|&kind| self.expects(kind))
    }

    fn expects_expression(&self) -> bool {
        self.expects(Kind::True)
    }

    fn expects_operator(&self) -> bool {
        self.expects(Kind::Plus)
    }

    /// The token that was found, as it is written.
    fn spelling(&self) -> &str {
        self.found.spelling(self.text)
    }

    /// Whether the token just before the one that was found is of this kind.
    fn follows(&self, kind: Kind) -> bool {
        self.before.last().is_some_and(|token| token.kind == kind)
    }

    /// Whether the token just after the one that was found is of this kind.
    fn precedes(&self, kind: Kind) -> bool {
        self.after.first().is_some_and(|token| token.kind == kind)
    }

    /// Whether the parser has accepted the first token of the sentence, and that is of this kind.
    fn sentence_starts_with(&self, kind: Kind) -> bool {
        self.before.first().is_some_and(|token| token.kind == kind)
    }

    fn in_rule(&self) -> bool {
        self.sentence_starts_with(Kind::OpenSymbol)
    }

    /// The innermost bracket that is open at the error.
    fn open_bracket(&self) -> Option<&Token> {
        let mut open = Vec::new();
        for &token in self.before {
            if token.kind.is_opening() {
                open.push(token);
            } else if token.kind.is_closing() {
                open.pop();
            }
        }
        open.pop()
    }
}
