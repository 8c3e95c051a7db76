//! From a text to the tokens of its declarations.
//!
//! After this pass each declaration is a [`Sentence`] that ends in `;`, even if none was written.
//! Comments are gone, escapes are read, and each token has the kind that its place gives it: `<`
//! opens a symbol or compares, and `skip` starts a declaration, or is a constructor or a word of a
//! symbol's name.
//!
//! ```text
//! start <skip list>       start OPEN_SYMBOL WORD WORD CLOSE_SYMBOL ;
//! domain Step = skip;     domain UPPER = LOWER ;
//! ```
//!
//! Comments and quotes are read by hand, in `comments`, `quotes`, `texts` and `blocks`. The lexer
//! of `notation.l` splits the stretches between them into words, numbers and signs, to which
//! `words` and `signs` give their kinds.

mod blocks;
mod comments;
mod quotes;
mod signs;
mod texts;
mod words;

#[allow(clippy::all, reason = "grmtools writes this code")]
mod generated {
    include!(concat!(env!("OUT_DIR"), "/notation.l.rs"));
}

use std::mem;
use std::ops::Range;
use std::sync::LazyLock;

use lrlex::{DefaultLexerTypes, LRNonStreamingLexerDef};
use lrpar::{Lexeme, Lexer as _};

use self::generated::notation_l;
use super::token::{Kind, Token};
use super::{MAX_NESTING, nested_too_deeply};
use crate::problems::{Problem, Problems};
use crate::sources::{FileId, Span};

static STRETCH_LEXER: LazyLock<LRNonStreamingLexerDef<DefaultLexerTypes<u16>>> =
    LazyLock::new(notation_l::lexerdef);

/// The tokens of one declaration or argument.
pub struct Sentence {
    /// The last is always a `;`, whose span is empty if it is missing in the text.
    pub tokens: Vec<Token>,
    /// Whether an error has been reported that leaves the tokens unfit for parsing.
    pub is_broken: bool,
    /// Whether it stands below an `output` line, or is one.
    pub in_output: bool,
}

/// Splits a file into its declarations.
pub fn declarations(text: &str, file: FileId, problems: &mut Problems) -> Vec<Sentence> {
    Lexer::new(text, file, problems).run()
}

/// Takes a whole file as one expression.
pub fn argument(text: &str, file: FileId, problems: &mut Problems) -> Option<Sentence> {
    let mut lexer = Lexer::new(text, file, problems);
    lexer.in_values = true;
    lexer.push(Kind::Argument, 0..0);
    lexer.run().into_iter().next()
}

/// The state of reading one file.
struct Lexer<'a> {
    text: &'a str,
    file: FileId,
    problems: &'a mut Problems,
    /// The next byte to read. It is set back where an error shows that something was misread.
    offset: usize,
    /// The sentences that are complete.
    sentences: Vec<Sentence>,
    /// Whether an `output` line has been read.
    in_output: bool,

    // The other fields describe the current sentence.
    tokens: Vec<Token>,
    /// The brackets that are open, from the outermost.
    brackets: Vec<Bracket>,
    /// Whether expressions or domains stand outside the brackets here, rather than symbols.
    in_values: bool,
    /// Whether a `::=` has been read.
    has_produces: bool,
    /// See [`Sentence::is_broken`].
    is_broken: bool,
}

/// An open bracket, by what it holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Bracket {
    /// The `<` of a symbol.
    Symbol,
    /// The `{` of a `match`.
    Arms,
    /// The `{` of a value in a text.
    Value(ValueInText),
    /// Any other `(`, `[` or `{`.
    Plain,
}

/// Where a value in a text starts.
#[derive(Clone, Copy, PartialEq, Eq)]
struct ValueInText {
    /// The offset of the text's opening quote.
    quote: usize,
    /// The offset of the value's `{`.
    brace: usize,
}

impl<'a> Lexer<'a> {
    fn new(text: &'a str, file: FileId, problems: &'a mut Problems) -> Self {
        Self {
            text,
            file,
            problems,
            offset: 0,
            sentences: Vec::new(),
            in_output: false,
            tokens: Vec::new(),
            brackets: Vec::new(),
            in_values: false,
            has_produces: false,
            is_broken: false,
        }
    }

    fn run(mut self) -> Vec<Sentence> {
        while self.offset < self.text.len() || self.reread_unclosed_brace() {
            if !self.try_comment() && !self.try_quotes() {
                self.stretch();
            }
        }
        self.end_without_semicolon();
        self.sentences
    }

    /// Reads words, numbers and signs, up to the next place where the context decides how to go on.
    fn stretch(&mut self) {
        let start = self.offset;
        let end = start + stretch_length(self.rest());
        self.offset = end;
        for lexeme in STRETCH_LEXER.lexer(&self.text[start..end]).iter().flatten() {
            let range = start + lexeme.span().start()..start + lexeme.span().end();
            match lexeme.tok_id() {
                notation_l::N_WORD => self.word(range),
                notation_l::N_INTEGER => self.push_name_part_or(Kind::Integer, range),
                notation_l::N_REAL => self.push(Kind::Real, range),
                _ => self.sign(range),
            }
            // That token has sent the lexer elsewhere, so the remaining lexemes do not apply.
            if self.offset != end {
                break;
            }
        }
    }

    /// The text that is still to be read.
    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    /// The offset of the next line end, or else of the end of the text.
    fn line_end(&self) -> usize {
        let rest = self.rest();
        self.offset + rest.find('\n').unwrap_or(rest.len())
    }

    fn span(&self, range: Range<usize>) -> Span {
        Span {
            file: self.file,
            start: range.start as u32,
            end: range.end as u32,
        }
    }

    /// The kind of the sentence's first token, which tells what sort of declaration it is.
    fn first_kind(&self) -> Option<Kind> {
        self.tokens.first().map(|token| token.kind)
    }

    fn last_kind(&self) -> Option<Kind> {
        self.tokens.last().map(|token| token.kind)
    }

    fn in_rule(&self) -> bool {
        self.first_kind() == Some(Kind::OpenSymbol)
    }

    fn in_argument(&self) -> bool {
        self.first_kind() == Some(Kind::Argument)
    }

    /// Whether symbols and labels can stand here, and expressions cannot.
    fn among_symbols(&self) -> bool {
        self.brackets.is_empty() && !self.in_values
    }

    fn push(&mut self, kind: Kind, range: Range<usize>) {
        let span = self.span(range);
        self.tokens.push(Token { kind, span, unquoted: None });
    }

    /// Adds a token for something in quotes, which stands for the characters in `unquoted`.
    fn push_quoted(&mut self, kind: Kind, range: Range<usize>, unquoted: String) {
        let span = self.span(range);
        let token = Token { kind, span, unquoted: Some(unquoted) };
        self.tokens.push(token);
    }

    /// Adds the token for an opening bracket.
    fn open(&mut self, kind: Kind, bracket: Bracket, range: Range<usize>) {
        // The brackets of a symbol are no level of the expressions in it.
        let in_symbol = self.brackets.first() == Some(&Bracket::Symbol);
        let depth = self.brackets.len() - usize::from(in_symbol);
        if depth < MAX_NESTING {
            self.brackets.push(bracket);
        } else {
            self.break_sentence(nested_too_deeply(self.span(range.clone())));
        }
        self.push(kind, range);
    }

    /// Adds the token for a closing bracket.
    fn close(&mut self, kind: Kind, range: Range<usize>) {
        self.brackets.pop();
        self.push(kind, range);
    }

    /// Marks the sentence as unfit for parsing. Only the first such error in it is reported.
    fn break_sentence(&mut self, problem: Problem) {
        if !self.is_broken {
            self.is_broken = true;
            self.problems.add(problem);
        }
    }

    /// Breaks the sentence at something that starts at `start` and is never closed. That may have
    /// swallowed any declaration, so an empty `use` token makes `recovery` assume the worst.
    fn break_rest_of_file(&mut self, start: usize, problem: Problem) {
        self.break_sentence(problem);
        self.push(Kind::Use, start..start);
    }

    /// Ends the sentence, if one has started, with an empty `;` after its last token.
    fn end_without_semicolon(&mut self) {
        if let Some(last) = self.tokens.last() {
            let end = last.span.end as usize;
            self.end_sentence(end..end);
        }
    }

    fn end_sentence(&mut self, semicolon: Range<usize>) {
        if self.reread_unclosed_brace() {
            return;
        }
        self.push(Kind::Semicolon, semicolon);
        self.sentences.push(Sentence {
            tokens: mem::take(&mut self.tokens),
            is_broken: self.is_broken,
            in_output: self.in_output,
        });

        self.brackets.clear();
        self.in_values = false;
        self.has_produces = false;
        self.is_broken = false;
    }
}

/// How many bytes of `rest` are for `notation.l` to read. A stretch ends before a comment or quote,
/// and after a sign at which the lexer may go on elsewhere.
fn stretch_length(rest: &str) -> usize {
    let mut in_word = false;
    for (index, character) in rest.char_indices() {
        let here = &rest[index..];
        match character {
            '}' | ';' => return index + 1,
            ':' if here.starts_with("::=") => return index + "::=".len(),
            '/' | '(' if comments::starts_comment(here) => return index,
            'r' if !in_word && quotes::regex_hashes(here).is_some() => return index,
            _ if quotes::is_quote(character) => return index,
            _ => in_word = character.is_alphanumeric() || character == '_',
        }
    }
    rest.len()
}
