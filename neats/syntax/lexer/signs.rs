//! The kind of a sign, and its effect on the open brackets and on where a sentence ends.

use std::ops::Range;

use super::{Bracket, Lexer};
use crate::syntax::token::Kind;

impl Lexer<'_> {
    /// Adds the token for anything that is neither a word nor a number.
    pub(super) fn sign(&mut self, range: Range<usize>) {
        use Kind::*;
        let kind = kind_of_sign(&self.text[range.clone()]);
        let in_symbol = self.brackets.last() == Some(&Bracket::Symbol);
        match kind {
            Semicolon if self.in_argument() => self.push(Stray, range),
            Semicolon => self.end_sentence(range),
            Produces => self.produces(range),
            Bar => self.bar(range),
            Minus => self.push_name_part_or(Minus, range),

            Less if self.among_symbols() => self.open(OpenSymbol, Bracket::Symbol, range),
            Less | LessOrEqual if in_symbol => self.push(Stray, range),
            Greater if in_symbol => self.close(CloseSymbol, range),
            // The `>=` in `token <name>= …` is two tokens.
            GreaterOrEqual if in_symbol => {
                let middle = range.start + 1;
                self.close(CloseSymbol, range.start..middle);
                self.push(Defines, middle..range.end);
            }

            LeftParen if self.among_symbols() => self.open(OpenLabel, Bracket::Plain, range),
            LeftBrace if !self.among_symbols() => self.open(kind, Bracket::Arms, range),
            LeftParen | LeftBracket | LeftBrace => self.open(kind, Bracket::Plain, range),
            RightParen | RightBracket | RightBrace => self.closing_bracket(kind, range),
            _ => self.push(kind, range),
        }
    }

    /// Adds a `)`, `]` or `}`. Whether it matches the opening bracket is left to the parser.
    fn closing_bracket(&mut self, kind: Kind, range: Range<usize>) {
        match self.brackets.last().copied() {
            Some(Bracket::Plain | Bracket::Arms) => self.close(kind, range),
            Some(Bracket::Value(value)) if kind == Kind::RightBrace => {
                self.close(kind, range);
                self.rest_of_text(value.quote);
            }
            Some(Bracket::Value(_) | Bracket::Symbol) | None => self.push(kind, range),
        }
    }

    /// Adds a `|`. Where that starts an alternative of a rule, the lexer starts afresh, so that a
    /// bracket that was left open does not spoil the alternatives after it.
    fn bar(&mut self, range: Range<usize>) {
        let in_match = self.brackets.last() == Some(&Bracket::Arms);
        if !in_match && self.in_rule() && self.outermost_open_value().is_none() {
            self.brackets.clear();
            self.in_values = false;
        }
        self.push(Kind::Bar, range);
    }

    /// Adds a `::=`, or else ends the sentence before the symbol on its left and goes back to read
    /// that symbol again.
    fn produces(&mut self, range: Range<usize>) {
        if let Some(start) = self.start_of_next_rule() {
            self.offset = self.tokens[start].span.start as usize;
            self.tokens.truncate(start);
            self.end_without_semicolon();
        } else {
            self.has_produces = true;
            self.push(Kind::Produces, range);
        }
    }

    /// Only the first symbol of a declaration can stand before `::=`, so any other starts the next
    /// one. This gives the index of its first token.
    fn start_of_next_rule(&self) -> Option<usize> {
        let after_symbol = matches!(self.last_kind(), Some(Kind::CloseSymbol | Kind::Greater));
        if !after_symbol || self.in_argument() {
            return None;
        }
        // A single token before the first left side, as in `start <a> ::= …`, is no declaration.
        let earliest = if self.has_produces { 1 } else { 2 };
        self.start_of_last_symbol()
            .filter(|&start| start >= earliest)
    }

    /// The index of the `<` of the last symbol, even if it was taken for a comparison.
    fn start_of_last_symbol(&self) -> Option<usize> {
        let mut depth = 0;
        for (index, token) in self.tokens.iter().enumerate().rev() {
            match token.kind {
                Kind::OpenSymbol | Kind::Less if depth == 0 => return Some(index),
                Kind::Produces => break,
                Kind::OpenSymbol | Kind::CloseSymbol => {}
                kind => depth += kind.nesting(),
            }
        }
        None
    }
}

/// The kind of a sign out of context. The signs that the paper prints stand for their ASCII forms.
fn kind_of_sign(sign: &str) -> Kind {
    match sign {
        "↓" => Kind::Inherited,
        "↑" => Kind::Synthesized,
        "⟨" | "〈" => Kind::Less,
        "⟩" | "〉" => Kind::Greater,
        "→" => Kind::Arrow,
        "∪" => Kind::Union,
        "\\" => Kind::Override,
        _ => Kind::sign(sign).unwrap_or(Kind::Stray),
    }
}
