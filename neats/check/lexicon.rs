//! The input terminals, their precedence, and the text between them.

use neats_runtime::Code;
use rustc_hash::FxHashMap;

use super::context::Context;
use super::files::Files;
use super::types::Shape;
use crate::model::{Comment, Domain, DomainId, Lexicon, Precedence, Regex, Terminal, TerminalId};
use crate::problems::{Problem, Report};
use crate::sources::Span;
use crate::syntax::tree::{self, Declaration, Direction, Word};

pub struct LexiconBuilder<'a> {
    lexicon: Lexicon,
    /// Each token class with its declaration.
    pub classes: Vec<(TerminalId, &'a tree::Signature)>,
    quoted: FxHashMap<String, TerminalId>,
    openers: FxHashMap<String, Span>,
    /// By whether it is a class, and its name. A quoted one need not stand in any rule: it may be for `prec`.
    precedences: FxHashMap<(bool, String), (Precedence, Span)>,
}

impl<'a> LexiconBuilder<'a> {
    pub fn declare(files: &'a Files, context: &mut Context) -> Self {
        context.ignore_case = files
            .iter()
            .any(|declaration| matches!(declaration, Declaration::IgnoreCase));
        let lexicon = Lexicon { ignore_case: context.ignore_case, ..Lexicon::default() };
        let (classes, quoted, openers, precedences) = Default::default();
        let mut builder = Self { lexicon, classes, quoted, openers, precedences };
        let mut levels = 0..;
        for declaration in files.iter() {
            let order = (builder.classes.len() + builder.lexicon.skips.len()) as u32;
            let regex = |word: &Word| Regex { pattern: word.text.clone(), span: word.span, order };
            match declaration {
                Declaration::Token(signature, pattern) => {
                    let id = builder.lexicon.terminals.push(Terminal {
                        name: signature.name.text.clone(),
                        span: signature.name.span,
                        regex: Some(regex(pattern)),
                        attribute: attribute(signature, context),
                        precedence: None,
                    });
                    builder.classes.push((id, signature));
                }
                Declaration::Skip(pattern) => builder.lexicon.skips.push(regex(pattern)),
                Declaration::Comment { open, close, nested } => {
                    builder.comment(open, close, *nested, &mut context.report)
                }
                Declaration::Precedence(associativity, terminals) => {
                    let precedence = Precedence {
                        level: levels.next().unwrap_or(u32::MAX),
                        associativity: *associativity,
                    };
                    terminals.iter().for_each(|terminal| {
                        builder.rank(terminal, precedence, &mut context.report)
                    });
                }
                _ => {}
            }
        }
        builder
    }

    fn comment(&mut self, open: &Word, close: &Word, nested: bool, report: &mut Report) {
        for bracket in [open, close]
            .into_iter()
            .filter(|bracket| bracket.text.is_empty())
        {
            let problem = Problem::new(
                Code::EmptyTerminal,
                bracket.span,
                "a comment's bracket is empty",
            );
            report.add(
                problem.help(r#"for a comment to the end of the line, write `skip r"//[^\n]*";`"#),
            );
        }
        let span = Span { end: close.span.end, ..open.span };
        let first = *self
            .openers
            .entry(self.key(false, &open.text).1)
            .or_insert(span);
        if first != span {
            report.duplicate(
                format_args!("the comment that starts with {:?}", open.text),
                span,
                first,
            );
            return;
        }
        self.lexicon.comments.push(Comment {
            open: open.text.clone(),
            close: close.text.clone(),
            nested,
            span,
        });
    }

    fn rank(&mut self, terminal: &tree::Terminal, precedence: Precedence, report: &mut Report) {
        let word = terminal.word();
        let (_, first) = *self
            .precedences
            .entry(self.key_of(terminal))
            .or_insert((precedence, word.span));
        if first != word.span {
            report.duplicate(
                format!("the precedence of `{}`", report.sources.text(word.span)),
                word.span,
                first,
            );
        }
    }

    fn key(&self, is_class: bool, name: &str) -> (bool, String) {
        (
            is_class,
            if self.lexicon.ignore_case && !is_class {
                name.to_lowercase()
            } else {
                name.into()
            },
        )
    }

    fn key_of(&self, terminal: &tree::Terminal) -> (bool, String) {
        self.key(
            matches!(terminal, tree::Terminal::Class(_)),
            &terminal.word().text,
        )
    }

    /// The terminal for quotes in a rule.
    pub fn quoted(&mut self, word: &Word) -> TerminalId {
        *self
            .quoted
            .entry(self.key(false, &word.text).1)
            .or_insert_with(|| {
                let terminal = Terminal {
                    name: word.text.clone(),
                    span: word.span,
                    regex: None,
                    attribute: None,
                    precedence: None,
                };
                self.lexicon.terminals.push(terminal)
            })
    }

    pub fn attribute(&self, id: TerminalId) -> Option<DomainId> {
        self.lexicon.terminals[id].attribute
    }

    pub fn written_precedence(&self, terminal: &tree::Terminal) -> Option<Precedence> {
        self.precedences
            .get(&self.key_of(terminal))
            .map(|(precedence, _)| *precedence)
    }

    pub fn precedence(&self, id: TerminalId) -> Option<Precedence> {
        let terminal = &self.lexicon.terminals[id];
        self.precedences
            .get(&self.key(terminal.regex.is_some(), &terminal.name))
            .map(|(precedence, _)| *precedence)
    }

    pub fn finish(mut self) -> Lexicon {
        for id in self.lexicon.terminals.indices() {
            self.lexicon.terminals[id].precedence = self.precedence(id);
        }
        self.lexicon
    }
}

fn attribute(signature: &tree::Signature, context: &mut Context) -> Option<DomainId> {
    let position = signature.positions.first()?;
    let domain = context.domain(&position.content.domain);
    let (span, message) = match context.types.shape(domain) {
        _ if signature.positions.len() > 1 => (
            signature.positions[1].span,
            "a token has at most one attribute".into(),
        ),
        _ if position.direction == Direction::Inherited => (
            position.span,
            "a token's attribute is synthesized, and written with `^`".into(),
        ),
        Shape::Faulty
        | Shape::Known(Domain::Name | Domain::Text | Domain::Integer | Domain::Real) => {
            return Some(domain);
        }
        _ => (
            position.content.domain.span,
            format!(
                "a token cannot have an attribute of `{}`",
                context.types.describe(domain)
            ),
        ),
    };
    let note = "the scanner makes one attribute from a token's text: a `Name`, `Text`, `Integer` or `Real`";
    context
        .report
        .add(Problem::new(Code::TokenAttribute, span, message).note(note));
    Some(context.types.faulty)
}
