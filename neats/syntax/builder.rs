//! What the actions in `notation.y` call to make the tree.

use std::cell::Cell;

use neats_runtime::values::builtin::Builtin;

use super::MAX_NESTING;
use super::token::Token;
use super::tree::*;
use crate::sources::Span;

/// A range of tokens.
type Tokens = cfgrammar::Span;

pub enum Parsed {
    Declaration(Declaration),
    Argument(Expr),
}

pub struct Builder<'a> {
    pub text: &'a str,
    pub tokens: &'a [&'a Token],
    /// The first place that is nested too deeply. The tree is cut there, so that it can be dropped.
    pub too_deep: Cell<Option<Span>>,
}

pub fn push<T>(mut list: Vec<T>, item: T) -> Vec<T> {
    list.push(item);
    list
}

impl Builder<'_> {
    pub fn span(&self, tokens: Tokens) -> Span {
        Span {
            end: self.tokens[tokens.end() - 1].span.end,
            ..self.tokens[tokens.start()].span
        }
    }

    pub fn word(&self, tokens: Tokens) -> Word {
        let token = self.tokens[tokens.start()];
        Word { text: token.contents(self.text).to_owned(), span: token.span }
    }

    /// The span is that of the pattern, so that a place in the pattern is a place in the file.
    pub fn regex(&self, tokens: Tokens) -> Word {
        let Word { text, span } = self.word(tokens);
        let spelling = self.tokens[tokens.start()].spelling(self.text);
        let mut quoted = spelling.trim_start_matches(['r', '#']).chars();
        quoted.next();
        let start = span.start + (spelling.len() - quoted.as_str().len()) as u32;
        Word {
            span: Span { start, end: start + text.len() as u32, ..span },
            text,
        }
    }

    fn is_too_deep(&self, depth: usize, span: Span) -> bool {
        if depth > MAX_NESTING && self.too_deep.get().is_none() {
            self.too_deep.set(Some(span));
        }
        depth > MAX_NESTING
    }

    pub fn domain(&self, tokens: Tokens, kind: DomainKind) -> Domain {
        let (span, mut depth) = (self.span(tokens), 0);
        kind.for_each_part(|part| depth = depth.max(part.depth + 1));
        if self.is_too_deep(depth, span) {
            return Domain { kind: DomainKind::Tuple(Vec::new()), span, depth: 0 };
        }
        Domain { kind, span, depth }
    }

    pub fn parenthesized_domain(&self, tokens: Tokens, mut fields: Vec<Field>) -> Domain {
        match fields[..] {
            [Field { name: None, .. }] => fields.remove(0).domain,
            _ => self.domain(tokens, DomainKind::Tuple(fields)),
        }
    }

    pub fn expr(&self, tokens: Tokens, kind: ExprKind) -> Expr {
        let (span, mut depth) = (self.span(tokens), 0);
        kind.for_each_part(|part| depth = depth.max(part.depth + 1));
        if self.is_too_deep(depth, span) {
            return Expr { kind: ExprKind::Wildcard, span, depth: 0 };
        }
        Expr { kind, span, depth }
    }

    pub fn binary(&self, tokens: Tokens, operator: Builtin, left: Expr, right: Expr) -> Expr {
        self.expr(tokens, ExprKind::Operator(operator, vec![left, right]))
    }

    /// A negated number is a constant, so that it is a pattern and the least integer can be written.
    pub fn negation(&self, tokens: Tokens, operand: Expr) -> Expr {
        let kind = match &operand.kind {
            ExprKind::Integer(digits) if !digits.starts_with('-') => {
                ExprKind::Integer(format!("-{digits}"))
            }
            ExprKind::Real(digits) if !digits.starts_with('-') => {
                ExprKind::Real(format!("-{digits}"))
            }
            _ => ExprKind::Operator(Builtin::Negate, vec![operand]),
        };
        self.expr(tokens, kind)
    }

    pub fn parenthesized(&self, tokens: Tokens, mut items: Vec<Expr>) -> Expr {
        if items.len() == 1 {
            items.remove(0)
        } else {
            self.expr(tokens, ExprKind::Tuple(items))
        }
    }

    pub fn text(&self, tokens: Tokens, mut parts: Vec<Expr>) -> Expr {
        let kind = match &parts[..] {
            [] => ExprKind::Text(String::new()),
            [Expr { kind: ExprKind::Text(_), .. }] => parts.remove(0).kind,
            _ => ExprKind::Interpolate(parts),
        };
        self.expr(tokens, kind)
    }
}
