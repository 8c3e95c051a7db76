//! Going on after a syntax error.
//!
//! A faulty declaration gives no tree. Its other alternatives are still searched for errors, and
//! the names in it are noted, so that `check` does not call them undeclared.

use neats_runtime::Code;

use super::builder::Parsed;
use super::lexer::Sentence;
use super::parse::{ParseFailure, parse};
use super::token::{Kind, Token};
use super::{diagnosis, nested_too_deeply};
use crate::problems::{Problem, Problems};
use crate::sources::Span;

/// How many alternatives of one declaration get a syntax error of their own.
const MAX_FAULTY_ALTERNATIVES: usize = 20;

/// Parses a sentence, and reports the first syntax error in each of its alternatives. Only a
/// missing `;` at the end still leaves a tree.
pub fn parse_and_report(
    text: &str,
    sentence: &Sentence,
    problems: &mut Problems,
) -> Option<Parsed> {
    if sentence.is_broken {
        return None;
    }
    let mut tokens: Vec<&Token> = sentence.tokens.iter().collect();
    for faulty_alternatives in 0..MAX_FAULTY_ALTERNATIVES {
        match parse(text, &tokens) {
            Ok(parsed) => {
                report_missing_semicolon(&tokens, problems);
                if faulty_alternatives > 0 {
                    return None;
                }
                return Some(parsed);
            }
            Err(ParseFailure::TooDeep(span)) => {
                problems.add(nested_too_deeply(span));
                return None;
            }
            Err(ParseFailure::Unexpected(index)) => {
                let problem = diagnosis::syntax_error(text, &tokens, index, sentence.in_output);
                problems.add(problem);

                // The next attempt has the left side and the alternatives after the faulty one.
                let produces = tokens[..index]
                    .iter()
                    .position(|token| token.kind == Kind::Produces)?;
                let bar = next_alternative(&tokens, index)?;
                tokens.drain(produces + 1..=bar);
            }
        }
    }
    None
}

/// Reports a final `;` that the lexer had to supply. An argument needs none.
fn report_missing_semicolon(tokens: &[&Token], problems: &mut Problems) {
    if let [first, .., semicolon] = tokens
        && semicolon.span.start == semicolon.span.end
        && first.kind != Kind::Argument
    {
        let message = "missing `;` at the end of the declaration";
        let problem = Problem::new(Code::MissingSemicolon, semicolon.span, message);
        problems.add(problem.label("add `;` here"));
    }
}

/// The index of the first `|` after the token at `error` that is not in a pair of brackets. A
/// bracket that is never closed hides nothing, for it may be the very error.
fn next_alternative(tokens: &[&Token], error: usize) -> Option<usize> {
    let mut bars = Vec::new();
    // For each open bracket, this has the number of bars that stand before it.
    let mut open_brackets = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::OpenSymbol | Kind::CloseSymbol => {}
            Kind::Bar if index > error => bars.push(index),
            kind if kind.is_opening() => open_brackets.push(bars.len()),
            kind if kind.is_closing() => {
                if let Some(bars_before) = open_brackets.pop() {
                    bars.truncate(bars_before);
                }
            }
            _ => {}
        }
    }
    bars.first().copied()
}

/// Whether the parser stops at the sentence's `;`, which may then have cut a declaration in two.
pub fn ends_too_early(text: &str, sentence: &Sentence) -> bool {
    if sentence.is_broken {
        return false;
    }
    let tokens: Vec<&Token> = sentence.tokens.iter().collect();
    let last = tokens.len() - 1;
    matches!(parse(text, &tokens), Err(ParseFailure::Unexpected(index)) if index == last)
}

/// Whether the sentence starts with a symbol, or with a heading such as `domain`.
pub fn starts_like_a_declaration(text: &str, sentence: &Sentence) -> bool {
    let first = &sentence.tokens[0];
    first.kind == Kind::OpenSymbol || Kind::heading(first.spelling(text)).is_some()
}

/// Whether a faulty sentence may have been meant as a `use`, `output` or `remove`.
pub fn may_affect_other_declarations(sentence: &Sentence) -> bool {
    // A word that starts no declaration may be any heading, misspelt.
    let has_unknown_heading = matches!(sentence.tokens[0].kind, Kind::Lower | Kind::Upper);
    let affects_others =
        |token: &Token| matches!(token.kind, Kind::Use | Kind::Output | Kind::Remove);
    has_unknown_heading || sentence.tokens.iter().any(affects_others)
}

/// Notes every name that a faulty sentence might have declared.
pub fn note_damaged_names(text: &str, sentence: &Sentence, problems: &mut Problems) {
    let tokens = &sentence.tokens[..];
    let in_one_name =
        |left: &Token, right: &Token| left.kind == Kind::Word && right.kind == Kind::Word;
    for name in tokens.chunk_by(in_one_name) {
        let words: Vec<&str> = name.iter().map(|token| token.contents(text)).collect();
        problems.damaged_names.insert(words.join(" "));
    }

    // After a stray bracket or quote the tokens are not what was meant, so whatever stands between
    // two signs counts as a name too.
    let [first, .., last] = tokens else { return };
    let written = Span { end: last.span.end, ..first.span };
    for name in text[written.range()].split(is_sign) {
        let words: Vec<&str> = name.split_whitespace().collect();
        problems.damaged_names.insert(words.join(" "));
    }
}

/// Whether a character cannot be part of a symbol's name.
fn is_sign(character: char) -> bool {
    !(character.is_alphanumeric() || character.is_whitespace() || "_-".contains(character))
}
