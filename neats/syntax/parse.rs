//! Runs the parser that `lrpar` makes from `notation.y` on the tokens of one declaration.

use cfgrammar::NewlineCache;
use lrlex::{DefaultLexeme, DefaultLexerTypes, LRNonStreamingLexer};
use lrpar::{LexParseError, Lexeme};

use super::builder::{Builder, Parsed};
use super::token::Token;
use crate::sources::Span;

#[allow(clippy::all, reason = "grmtools writes this code")]
mod generated {
    include!(concat!(env!("OUT_DIR"), "/notation.y.rs"));
}

/// Why some tokens give no tree.
pub enum ParseFailure {
    /// The token with this index is the first that cannot follow those before it.
    Unexpected(usize),
    /// The expression or domain at this place is nested too deeply.
    TooDeep(Span),
}

/// Parses tokens of `text`. It reports nothing, so it also serves to try out a token.
pub fn parse(text: &str, tokens: &[&Token]) -> Result<Parsed, ParseFailure> {
    // The parser is told that token number N covers byte number N, so its spans count tokens.
    let lexemes = tokens
        .iter()
        .enumerate()
        .map(|(index, token)| Ok(DefaultLexeme::new(token.kind.id(), index, 1)))
        .collect();
    let lexer =
        LRNonStreamingLexer::<DefaultLexerTypes<u16>>::new("", lexemes, NewlineCache::new());

    let builder = Builder::new(text, tokens);
    let (parsed, errors) = generated::notation_y::parse(&lexer, &builder);
    if let Some(LexParseError::ParseError(error)) = errors.first() {
        return Err(ParseFailure::Unexpected(error.lexeme().span().start()));
    }
    if let Some(span) = builder.first_too_deep() {
        return Err(ParseFailure::TooDeep(span));
    }
    parsed.ok_or(ParseFailure::Unexpected(0))
}
