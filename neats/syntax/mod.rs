//! From the text of a specification to its syntax tree.
//!
//! Each declaration is parsed by itself, so a syntax error costs no other.

mod builder;
mod explain;
mod hints;
mod lexer;
mod quotes;
mod token;
pub mod tree;

#[allow(clippy::all, reason = "grmtools writes this code")]
mod generated {
    include!(concat!(env!("OUT_DIR"), "/notation.l.rs"));
    include!(concat!(env!("OUT_DIR"), "/notation.y.rs"));
}

use lrlex::{DefaultLexeme, DefaultLexerTypes, LRNonStreamingLexer};
use lrpar::{LexParseError, Lexeme};
use neats_runtime::Code;

use self::builder::{Builder, Parsed};
use self::lexer::Sentence;
use self::token::{Kind, Token};
use self::tree::{Declaration, Expr};
use crate::problems::{Problem, Report};
use crate::sources::{FileId, Span};

/// How deeply brackets, expressions, patterns and domains may nest.
pub const MAX_NESTING: usize = 1000;

/// How many alternatives of one declaration get a syntax error of their own.
const MAX_FAULTY_ALTERNATIVES: usize = 20;

#[derive(Default)]
pub struct File {
    pub declarations: Vec<Declaration>,
    /// Some declaration could not be parsed.
    pub damaged: bool,
    /// That may have been a `use`, `remove` or `output`, without which the others cannot be understood.
    pub unintelligible: bool,
}

/// Parses one of the report's files.
pub fn file(id: FileId, report: &mut Report) -> File {
    let source = report.sources.files[id].clone();
    let mut file = File::default();
    let mut is_cut_off = false;
    for sentence in lexer::sentences(source.text(), id, false, report) {
        // After a `;` in the middle of a declaration, the rest of it is no error of its own.
        is_cut_off &= sentence.tokens[0].kind != Kind::Open
            && Kind::heading(sentence.tokens[0].spelling(source.text())).is_none();
        if report.is_full() {
            file.unintelligible = true;
            break;
        } else if is_cut_off {
            note_damaged_names(source.text(), &sentence.tokens, report);
        } else if let Some(Parsed::Declaration(declaration)) =
            sentence_tree(source.text(), &sentence, report)
        {
            file.declarations.push(declaration);
        } else if sentence.tokens.len() > 1 {
            file.damaged = true;
            is_cut_off = !sentence.broken && ends_too_early(source.text(), &sentence);
            // A word that starts no declaration may be any heading, misspelt.
            file.unintelligible |= matches!(sentence.tokens[0].kind, Kind::Lower | Kind::Upper)
                || sentence
                    .tokens
                    .iter()
                    .any(|token| matches!(token.kind, Kind::Use | Kind::Output | Kind::Remove));
            note_damaged_names(source.text(), &sentence.tokens, report);
        }
    }
    file
}

/// Parses one of the report's files as a single expression.
pub fn expression(id: FileId, report: &mut Report) -> Option<Expr> {
    let source = report.sources.files[id].clone();
    let sentences = lexer::sentences(source.text(), id, true, report);
    match sentence_tree(source.text(), sentences.first()?, report)? {
        Parsed::Argument(expr) => Some(expr),
        Parsed::Declaration(_) => None,
    }
}

fn sentence_tree(text: &str, sentence: &Sentence, report: &mut Report) -> Option<Parsed> {
    if sentence.broken {
        return None;
    }
    let mut tokens: Vec<&Token> = sentence.tokens.iter().collect();
    for round in 0..MAX_FAULTY_ALTERNATIVES {
        match parse(text, &tokens) {
            Ok(parsed) => {
                let end = tokens[tokens.len() - 1].span;
                if end.start == end.end && tokens[0].kind != Kind::Argument {
                    let problem = Problem::new(
                        Code::MissingSemicolon,
                        end,
                        "missing `;` at the end of the declaration",
                    );
                    report.add(problem.label("add `;` here"));
                }
                return (round == 0).then_some(parsed);
            }
            Err(Failure::TooDeep(span)) => {
                report.add(too_deep(span));
                break;
            }
            Err(Failure::At(index)) => {
                report.add(explain::syntax_error(
                    text,
                    &tokens,
                    index,
                    sentence.in_output,
                ));
                // Go on with the left side and the alternatives after the faulty one.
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

/// The first `|` after the token at `index` that is not in a pair of brackets.
fn next_alternative(tokens: &[&Token], index: usize) -> Option<usize> {
    let (mut bars, mut open) = (Vec::new(), Vec::new());
    for (place, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::Open | Kind::Close => {}
            Kind::Bar if place > index => bars.push(place),
            kind if kind.nesting() > 0 => open.push(bars.len()),
            kind if kind.nesting() < 0 => bars.truncate(open.pop().unwrap_or(bars.len())),
            _ => {}
        }
    }
    bars.first().copied()
}

fn ends_too_early(text: &str, sentence: &Sentence) -> bool {
    let tokens: Vec<&Token> = sentence.tokens.iter().collect();
    matches!(parse(text, &tokens), Err(Failure::At(index)) if index + 1 == tokens.len())
}

enum Failure {
    /// The first token that cannot follow those before it.
    At(usize),
    TooDeep(Span),
}

fn parse(text: &str, tokens: &[&Token]) -> Result<Parsed, Failure> {
    let lexeme =
        |(index, token): (usize, &&Token)| Ok(DefaultLexeme::new(token.kind.id(), index, 1));
    let lexemes = tokens.iter().enumerate().map(lexeme).collect();
    let lexer = LRNonStreamingLexer::<DefaultLexerTypes<u16>>::new(
        "",
        lexemes,
        cfgrammar::NewlineCache::new(),
    );
    let builder = Builder { text, tokens, too_deep: None.into() };
    let (parsed, errors) = generated::notation_y::parse(&lexer, &builder);
    match (parsed, builder.too_deep.get(), errors.first()) {
        (_, _, Some(LexParseError::ParseError(error))) => {
            Err(Failure::At(error.lexeme().span().start()))
        }
        (_, Some(span), _) => Err(Failure::TooDeep(span)),
        (parsed, ..) => parsed.ok_or(Failure::At(0)),
    }
}

fn too_deep(span: Span) -> Problem {
    Problem::new(
        Code::NestedTooDeeply,
        span,
        format!("this is nested more than {MAX_NESTING} levels deep"),
    )
    .note("each operator of a chain such as `A + B + C` is a level")
    .help("give a part of it a name, with `where`, `function` or `domain`")
}

/// Notes every name that a declaration with a syntax error might have declared.
fn note_damaged_names(text: &str, tokens: &[Token], report: &mut Report) {
    for run in
        tokens.chunk_by(|first, second| first.kind == Kind::Word && second.kind == Kind::Word)
    {
        let words: Vec<&str> = run.iter().map(|token| token.contents(text)).collect();
        report.damaged.insert(words.join(" "));
    }
    // After a stray bracket or quote the tokens are not what was meant, so the text between signs counts too.
    let [first, .., last] = tokens else { return };
    let is_sign = |character: char| {
        !(character.is_alphanumeric() || character.is_whitespace() || "_-".contains(character))
    };
    for words in text[first.span.start as usize..last.span.end as usize].split(is_sign) {
        report
            .damaged
            .insert(words.split_whitespace().collect::<Vec<_>>().join(" "));
    }
}
