//! From a text to the tokens of its declarations.
//!
//! Comments and quotes are split off here and read in `quotes`; `notation.l` reads the stretches between
//! them. What a word or sign then is depends on where it stands: `<` opens a symbol or compares, and `skip`
//! starts a declaration, or is a constructor or a word of a symbol's name.

use std::ops::Range;
use std::sync::LazyLock;

use lrlex::{DefaultLexerTypes, LRNonStreamingLexerDef};
use lrpar::{Lexeme, Lexer as _};

use super::generated::notation_l;
use super::token::{Kind, Token};
use crate::problems::{Problem, Report};
use crate::sources::{FileId, Span};

static CLASSES: LazyLock<LRNonStreamingLexerDef<DefaultLexerTypes<u16>>> =
    LazyLock::new(notation_l::lexerdef);

/// The tokens of one declaration. The last is a `;`, which is empty if it is missing.
pub struct Sentence {
    pub tokens: Vec<Token>,
    /// A fault has been reported that leaves the tokens unfit for parsing.
    pub broken: bool,
    pub in_output: bool,
}

/// Something that is open.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Nest {
    Bracket,
    /// The braces of a `match`.
    Arms,
    Symbol,
    /// The braces at `brace`, in the text that starts at `quote`.
    Value {
        quote: usize,
        brace: usize,
    },
}

pub(super) struct Lexer<'a> {
    pub text: &'a str,
    pub offset: usize,
    pub report: &'a mut Report,
    pub nests: Vec<Nest>,
    pub broken: bool,
    pub tokens: Vec<Token>,
    file: FileId,
    sentences: Vec<Sentence>,
    /// Outside any brackets, expressions or domains stand here, and not symbols.
    in_values: bool,
    in_output: bool,
    has_produces: bool,
}

/// Splits a file into declarations, or takes it as one argument.
pub fn sentences(
    text: &str,
    file: FileId,
    is_argument: bool,
    report: &mut Report,
) -> Vec<Sentence> {
    let (nests, tokens, sentences) = Default::default();
    let (broken, in_values, in_output, has_produces) = (false, is_argument, false, false);
    let mut lexer = Lexer {
        text,
        offset: 0,
        report,
        nests,
        broken,
        file,
        tokens,
        sentences,
        in_values,
        in_output,
        has_produces,
    };
    if is_argument {
        lexer.push(Kind::Argument, 0..0, None);
    }
    while lexer.offset < text.len() || lexer.take_back_brace() {
        if !lexer.comment_or_quotes() {
            lexer.stretch();
        }
    }
    lexer.end_without_semicolon();
    lexer.sentences
}

impl Lexer<'_> {
    pub fn span(&self, range: Range<usize>) -> Span {
        Span {
            file: self.file,
            start: range.start as u32,
            end: range.end as u32,
        }
    }

    pub fn push(&mut self, kind: Kind, range: Range<usize>, unquoted: Option<String>) {
        self.tokens
            .push(Token { kind, span: self.span(range), unquoted });
    }

    /// Reports a fault after which the declaration cannot be understood, unless it has had one.
    pub fn break_off(&mut self, problem: Problem) {
        if !std::mem::replace(&mut self.broken, true) {
            self.report.add(problem);
        }
    }

    fn head(&self) -> Option<Kind> {
        self.tokens.first().map(|token| token.kind)
    }

    fn last(&self) -> Option<Kind> {
        self.tokens.last().map(|token| token.kind)
    }

    fn among_symbols(&self) -> bool {
        self.nests.is_empty() && !self.in_values
    }

    /// Whether quotes here hold a text, in which braces put values in.
    pub fn wants_text(&self) -> bool {
        !self.among_symbols()
            || (self.in_output
                && self.head() == Some(Kind::Open)
                && self.last() != Some(Kind::Prec))
    }

    /// Reads up to the next place where the context may change how to go on.
    fn stretch(&mut self) {
        let (start, end) = (self.offset, self.stretch_end());
        self.offset = end;
        for lexeme in CLASSES.lexer(&self.text[start..end]).iter().flatten() {
            let range = start + lexeme.span().start()..start + lexeme.span().end();
            match lexeme.tok_id() {
                notation_l::N_WORD => self.word(range),
                notation_l::N_INTEGER => self.name_part_or(Kind::Integer, range),
                notation_l::N_REAL => self.push(Kind::Real, range, None),
                _ => self.sign(range),
            }
            if self.offset != end {
                break;
            }
        }
    }

    /// Adds to the name of a symbol, label or output grammar if one is being read: `if-else` and `11b` are
    /// one word each.
    fn name_part_or(&mut self, kind: Kind, range: Range<usize>) {
        match self.tokens.last_mut() {
            Some(Token { kind: Kind::Word, span, .. }) if span.end as usize == range.start => {
                span.end = range.end as u32;
            }
            _ => self.push(if self.in_name() { Kind::Word } else { kind }, range, None),
        }
    }

    fn in_name(&self) -> bool {
        matches!(
            self.last(),
            Some(Kind::Open | Kind::Label | Kind::Output | Kind::Word)
        )
    }

    fn word(&mut self, range: Range<usize>) {
        let word = &self.text[range.clone()];
        if let Some(heading) = Kind::heading(word) {
            if self.may_lack_semicolon(range.start) {
                self.end_without_semicolon();
            }
            if self.tokens.is_empty() {
                self.in_values = matches!(heading, Kind::Domain | Kind::Function);
                self.in_output |= heading == Kind::Output;
                return self.push(heading, range, None);
            }
        }
        let modifier = Kind::modifier(word).filter(|_| self.among_symbols());
        let kind = modifier.or(Kind::reserved(word)).unwrap_or(match word {
            "_" => Kind::Wildcard,
            "at" if self.last() == Some(Kind::EndText) => Kind::At,
            "with"
                if matches!(
                    self.last(),
                    Some(
                        Kind::Upper
                            | Kind::Lower
                            | Kind::RightParen
                            | Kind::RightBracket
                            | Kind::RightBrace
                    )
                ) =>
            {
                Kind::With
            }
            _ if word.starts_with(char::is_uppercase) => Kind::Upper,
            _ => Kind::Lower,
        });
        self.in_values |= matches!(kind, Kind::Where | Kind::Otherwise) && !self.in_name();
        self.name_part_or(kind, range);
    }

    /// Whether a line starts at `offset`, and what is before it could be a whole declaration.
    fn may_lack_semicolon(&self, offset: usize) -> bool {
        use Kind::*;
        let Some(last) = self.tokens.last() else {
            return false;
        };
        let ends = match last.kind {
            Upper | Lower | Word | Integer | Real | Name | Quoted | Regex | EndText | True
            | False => true,
            Close | RightParen | RightBracket | RightBrace | Nested | Case | Circular => true,
            Star => self.head() == Some(Domain),
            _ => false,
        };
        ends && self.nests.is_empty()
            && self.head() != Some(Argument)
            && self.text[last.span.end as usize..offset].contains('\n')
    }

    fn sign(&mut self, range: Range<usize>) {
        let in_symbol = self.nests.last() == Some(&Nest::Symbol);
        let kind = match &self.text[range.clone()] {
            "↓" => Kind::Down,
            "↑" => Kind::Up,
            "⟨" | "〈" => Kind::Less,
            "⟩" | "〉" => Kind::Greater,
            "→" => Kind::Arrow,
            "∪" => Kind::Union,
            "\\" => Kind::Override,
            sign => Kind::sign(sign).unwrap_or(Kind::Stray),
        };
        match kind {
            Kind::Semicolon if self.head() == Some(Kind::Argument) => {
                self.push(Kind::Stray, range, None)
            }
            Kind::Semicolon => self.end(range),
            Kind::Minus => self.name_part_or(kind, range),
            Kind::Less if self.among_symbols() => self.open(Kind::Open, Nest::Symbol, range),
            Kind::Greater if in_symbol => self.close(Kind::Close, range),
            Kind::GreaterOrEqual if in_symbol => {
                self.close(Kind::Close, range.start..range.start + 1);
                self.push(Kind::Is, range.start + 1..range.end, None);
            }
            Kind::Less | Kind::LessOrEqual if in_symbol => self.push(Kind::Stray, range, None),
            Kind::LeftParen if self.among_symbols() => self.open(Kind::Label, Nest::Bracket, range),
            Kind::LeftBrace if !self.among_symbols() => self.open(kind, Nest::Arms, range),
            Kind::LeftParen | Kind::LeftBracket | Kind::LeftBrace => {
                self.open(kind, Nest::Bracket, range)
            }
            Kind::RightParen | Kind::RightBracket | Kind::RightBrace => match self.nests.last() {
                Some(Nest::Bracket | Nest::Arms) => self.close(kind, range),
                Some(&Nest::Value { quote, .. }) if kind == Kind::RightBrace => {
                    self.close(kind, range);
                    self.rest_of_text(quote);
                }
                _ => self.push(kind, range, None),
            },
            Kind::Bar if self.nests.last() == Some(&Nest::Arms) => self.push(kind, range, None),
            Kind::Bar if self.head() == Some(Kind::Open) && self.open_value().is_none() => {
                self.nests.clear();
                self.in_values = false;
                self.push(kind, range, None);
            }
            Kind::Produces => self.produces(range),
            _ => self.push(kind, range, None),
        }
    }

    pub fn open(&mut self, kind: Kind, nest: Nest, range: Range<usize>) {
        let in_symbol = self.nests.first() == Some(&Nest::Symbol);
        if self.nests.len() >= super::MAX_NESTING + usize::from(in_symbol) {
            self.break_off(super::too_deep(self.span(range.clone())));
        } else {
            self.nests.push(nest);
        }
        self.push(kind, range, None);
    }

    fn close(&mut self, kind: Kind, range: Range<usize>) {
        self.nests.pop();
        self.push(kind, range, None);
    }

    /// Only the first symbol of a declaration can stand before `::=`. Any other starts the next one.
    fn produces(&mut self, range: Range<usize>) {
        let earliest = if self.has_produces { 1 } else { 2 };
        let closes = matches!(self.last(), Some(Kind::Close | Kind::Greater));
        match self
            .left_side()
            .filter(|&start| closes && start >= earliest && self.head() != Some(Kind::Argument))
        {
            Some(start) => {
                self.offset = self.tokens[start].span.start as usize;
                self.tokens.truncate(start);
                self.end_without_semicolon();
            }
            None => {
                self.has_produces = true;
                self.push(Kind::Produces, range, None);
            }
        }
    }

    /// The token that opens the last symbol, even if it was taken for a comparison.
    fn left_side(&self) -> Option<usize> {
        let mut depth = 0;
        for (index, token) in self.tokens.iter().enumerate().rev() {
            match token.kind {
                Kind::Open | Kind::Less if depth == 0 => return Some(index),
                Kind::Produces => break,
                Kind::Open | Kind::Close => {}
                kind => depth += kind.nesting(),
            }
        }
        None
    }

    fn end_without_semicolon(&mut self) {
        if let Some(last) = self.tokens.last() {
            self.end(last.span.end as usize..last.span.end as usize);
        }
    }

    pub fn end(&mut self, semicolon: Range<usize>) {
        if self.take_back_brace() {
            return;
        }
        self.push(Kind::Semicolon, semicolon, None);
        self.sentences.push(Sentence {
            tokens: std::mem::take(&mut self.tokens),
            broken: self.broken,
            in_output: self.in_output,
        });
        self.nests.clear();
        (self.broken, self.in_values, self.has_produces) = (false, false, false);
    }
}
