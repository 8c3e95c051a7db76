//! What the actions in `notation.y` call to make the tree.

use std::cell::Cell;

use neats_runtime::values::builtin::Builtin;

use super::MAX_NESTING;
use super::token::Token;
use super::tree::{Declaration, Domain, DomainKind, Expr, ExprKind, Field, Word};
use crate::sources::Span;

/// A range of tokens, by their indices. This is what `$span` is in an action.
type TokenRange = cfgrammar::Span;

/// The tree of one sentence.
pub enum Parsed {
    Declaration(Declaration),
    /// An expression that stands by itself, such as the value of `--in`.
    Argument(Expr),
}

/// Makes the nodes that need the text of a token, a place in the file, or a check of their depth.
pub struct Builder<'a> {
    text: &'a str,
    tokens: &'a [&'a Token],
    /// This is a cell because the actions share the builder.
    first_too_deep: Cell<Option<Span>>,
}

/// Adds an item to a list, in the form that an action needs.
pub fn push<T>(mut list: Vec<T>, item: T) -> Vec<T> {
    list.push(item);
    list
}

impl<'a> Builder<'a> {
    pub fn new(text: &'a str, tokens: &'a [&'a Token]) -> Self {
        Self { text, tokens, first_too_deep: Cell::new(None) }
    }

    /// The first place that is nested too deeply. The tree has a leaf in place of each such node,
    /// so that dropping it cannot overflow the stack.
    pub fn first_too_deep(&self) -> Option<Span> {
        self.first_too_deep.get()
    }

    fn note_too_deep(&self, span: Span) {
        if self.first_too_deep.get().is_none() {
            self.first_too_deep.set(Some(span));
        }
    }

    /// The place of some tokens in the file.
    pub fn span(&self, range: TokenRange) -> Span {
        let first = self.tokens[range.start()];
        let last = self.tokens[range.end() - 1];
        Span { end: last.span.end, ..first.span }
    }

    /// The contents of a single token.
    pub fn word(&self, range: TokenRange) -> Word {
        let token = self.tokens[range.start()];
        Word { text: token.contents(self.text).to_owned(), span: token.span }
    }

    /// The name of a symbol or label, with a span that takes in its brackets.
    pub fn name(&self, range: TokenRange, text: String) -> Word {
        Word { text, span: self.span(range) }
    }

    /// A regular expression. Its span leaves out the quotes, so that a place in the pattern is a
    /// place in the file.
    pub fn regex(&self, range: TokenRange) -> Word {
        let Word { text, span } = self.word(range);
        let spelling = self.tokens[range.start()].spelling(self.text);

        // The opening quote may be a curly one, which takes several bytes.
        let mut after_quote = spelling.trim_start_matches(['r', '#']).chars();
        after_quote.next();
        let start = span.end - after_quote.as_str().len() as u32;
        let end = start + text.len() as u32;
        Word { text, span: Span { start, end, ..span } }
    }

    pub fn domain(&self, range: TokenRange, kind: DomainKind) -> Domain {
        let span = self.span(range);
        let mut depth = 0;
        kind.visit_parts(|part| depth = depth.max(part.depth + 1));
        if depth > MAX_NESTING {
            self.note_too_deep(span);
            return Domain { kind: DomainKind::Tuple(Vec::new()), span, depth: 0 };
        }
        Domain { kind, span, depth }
    }

    /// A tuple of domains, unless the parentheses hold a single one without a field name.
    pub fn parenthesized_domain(&self, range: TokenRange, mut fields: Vec<Field>) -> Domain {
        match fields[..] {
            [Field { name: None, .. }] => fields.remove(0).domain,
            _ => self.domain(range, DomainKind::Tuple(fields)),
        }
    }

    pub fn expr(&self, range: TokenRange, kind: ExprKind) -> Expr {
        let span = self.span(range);
        let mut depth = 0;
        kind.visit_parts(|part| depth = depth.max(part.depth + 1));
        if depth > MAX_NESTING {
            self.note_too_deep(span);
            return Expr { kind: ExprKind::Wildcard, span, depth: 0 };
        }
        Expr { kind, span, depth }
    }

    pub fn binary(&self, range: TokenRange, operator: Builtin, left: Expr, right: Expr) -> Expr {
        self.expr(range, ExprKind::Operator(operator, vec![left, right]))
    }

    /// A negated number becomes a constant, so that it can be a pattern and the least integer can
    /// be written.
    pub fn negation(&self, range: TokenRange, operand: Expr) -> Expr {
        let kind = match &operand.kind {
            ExprKind::Integer(digits) if !digits.starts_with('-') => {
                ExprKind::Integer(format!("-{digits}"))
            }
            ExprKind::Real(digits) if !digits.starts_with('-') => {
                ExprKind::Real(format!("-{digits}"))
            }
            _ => ExprKind::Operator(Builtin::Negate, vec![operand]),
        };
        self.expr(range, kind)
    }

    /// A tuple, unless the parentheses hold a single expression.
    pub fn parenthesized(&self, range: TokenRange, mut items: Vec<Expr>) -> Expr {
        if items.len() == 1 {
            items.remove(0)
        } else {
            self.expr(range, ExprKind::Tuple(items))
        }
    }

    /// A text. It is a constant if no value is put into it.
    pub fn text(&self, range: TokenRange, mut parts: Vec<Expr>) -> Expr {
        let kind = match &parts[..] {
            [] => ExprKind::Text(String::new()),
            [Expr { kind: ExprKind::Text(_), .. }] => parts.remove(0).kind,
            _ => ExprKind::Interpolate(parts),
        };
        self.expr(range, kind)
    }
}
