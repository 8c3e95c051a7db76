//! The terminals of the input grammar, and what may stand between them.

use index_vec::IndexVec;

use super::{DomainId, TerminalId};
use crate::sources::Span;

/// Everything that the scanner is made from.
#[derive(Debug, Default)]
pub struct Lexicon {
    pub terminals: IndexVec<TerminalId, Terminal>,
    /// The patterns of the `skip` declarations.
    pub skips: Vec<Regex>,
    pub comments: Vec<Comment>,
    /// Whether the specification says `ignore case`.
    pub ignore_case: bool,
}

/// A quoted terminal such as `":="`, or a token class such as `<number ^Integer>`.
#[derive(Debug)]
pub struct Terminal {
    /// The text of a quoted terminal, or the name of a token class.
    pub name: String,
    /// The first use of a quoted terminal, or the declaration of a token class.
    pub span: Span,
    /// The pattern of a token class. A quoted terminal has none.
    pub regex: Option<Regex>,
    /// The domain of a token class's attribute, which is `Name`, `Text`, `Integer` or `Real`.
    pub attribute: Option<DomainId>,
    pub precedence: Option<Precedence>,
}

/// A regular expression as it is written. It is not checked until `tables` builds the scanner.
#[derive(Debug)]
pub struct Regex {
    pub pattern: String,
    /// The place of the pattern, without its quotes.
    pub span: Span,
    /// This rises with the order of declaration, over token classes and skips together. Of two
    /// patterns that match equally much, the earlier wins.
    pub order: u32,
}

/// A bracketed comment of the input language: `comment "(*" "*)" nested;`.
#[derive(Debug)]
pub struct Comment {
    pub open: String,
    pub close: String,
    /// Whether such a comment may hold others.
    pub nested: bool,
    pub span: Span,
}

/// What a `precedence` line says of each of its terminals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Precedence {
    /// A higher level binds tighter.
    pub level: u32,
    pub associativity: Associativity,
    /// The place of the line.
    pub span: Span,
}

/// How operators of one level group, as in Yacc.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    /// Two of them in a row are a syntax error.
    Nonassoc,
    /// The line gives an order only, so two of them in a row stay a conflict.
    Unstated,
}
