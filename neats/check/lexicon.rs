//! The input terminals, their precedence, and the text between them.
//!
//! The token classes get the first ids, in the order of their declarations. A quoted terminal gets
//! its id when a rule first uses it, and precedences are attached when all rules have been seen.
//!
//! ```text
//! precedence left "+";                         terminal 0   <number>, with an Integer
//! <sum> ::= <sum> "+" <sum> | <number ^_>;  ─▶ terminal 1   "+", left at level 0
//! token <number ^Integer> = r"[0-9]+";
//! ```

use neats_runtime::Code;
use neats_runtime::values::case;
use rustc_hash::FxHashMap;

use super::environment::Environment;
use super::unifier::Structure;
use crate::load::Declarations;
use crate::model::{
    Comment, Direction, Domain, DomainId, Lexicon, Precedence, Regex, Terminal, TerminalId,
};
use crate::problems::{Problem, Problems};
use crate::sources::Span;
use crate::syntax::tree::{self, Declaration, Word};

/// A [`Lexicon`] to which the rules still add their quoted terminals.
#[derive(Default)]
pub struct LexiconBuilder {
    lexicon: Lexicon,
    /// The terminal of each `token` declaration, in order.
    pub token_classes: Vec<TerminalId>,
    /// The quoted terminals, by their folded text.
    quoted: FxHashMap<String, TerminalId>,
    /// Where each comment is declared, by the folded text that opens it.
    comment_openers: FxHashMap<String, Span>,
    /// A quoted terminal here need not stand in any rule: it may be meant for `prec` alone.
    precedences: FxHashMap<TerminalKey, DeclaredPrecedence>,
}

/// What identifies a terminal in a `precedence` line, where it may not have an id yet.
#[derive(PartialEq, Eq, Hash)]
enum TerminalKey {
    /// The name of a token class.
    Class(String),
    /// The folded text of a quoted terminal.
    Quoted(String),
}

/// The precedence of a terminal, and its place in the `precedence` line.
struct DeclaredPrecedence {
    precedence: Precedence,
    span: Span,
}

impl LexiconBuilder {
    /// Takes in the declarations `token`, `skip`, `comment`, `precedence` and `ignore case`.
    pub fn declare(declarations: &Declarations, env: &mut Environment) -> Self {
        env.ignore_case = declarations
            .iter()
            .any(|declaration| matches!(declaration, Declaration::IgnoreCase));
        let mut builder = Self::default();
        builder.lexicon.ignore_case = env.ignore_case;

        let mut level = 0;
        for declaration in declarations.iter() {
            match declaration {
                Declaration::Token(signature, pattern) => {
                    builder.declare_token_class(signature, pattern, env);
                }
                Declaration::Skip(pattern) => {
                    let regex = builder.next_regex(pattern);
                    builder.lexicon.skips.push(regex);
                }
                Declaration::Comment { open, close, nested } => {
                    check_comment_brackets([open, close], &mut env.problems);
                    let comment = Comment {
                        open: open.text.clone(),
                        close: close.text.clone(),
                        nested: *nested,
                        span: Span { end: close.span.end, ..open.span },
                    };
                    builder.declare_comment(comment, &mut env.problems);
                }
                Declaration::Precedence(associativity, terminals, span) => {
                    let (associativity, span) = (*associativity, *span);
                    let precedence = Precedence { level, associativity, span };
                    level += 1;
                    for terminal in terminals {
                        builder.declare_precedence(terminal, precedence, &mut env.problems);
                    }
                }
                _ => {}
            }
        }
        builder
    }

    /// The regular expression of the next `token` or `skip`.
    fn next_regex(&self, pattern: &Word) -> Regex {
        let order = self.token_classes.len() + self.lexicon.skips.len();
        Regex {
            pattern: pattern.text.clone(),
            span: pattern.span,
            order: order as u32,
        }
    }

    fn declare_token_class(
        &mut self,
        signature: &tree::Signature,
        pattern: &Word,
        env: &mut Environment,
    ) {
        let terminal = Terminal {
            name: signature.name.text.clone(),
            span: signature.name.span,
            regex: Some(self.next_regex(pattern)),
            attribute: token_attribute(signature, env),
            precedence: None,
        };
        self.token_classes
            .push(self.lexicon.terminals.push(terminal));
    }

    fn declare_comment(&mut self, comment: Comment, problems: &mut Problems) {
        let opener = self.folded(&comment.open);
        let first = *self.comment_openers.entry(opener).or_insert(comment.span);
        if first == comment.span {
            self.lexicon.comments.push(comment);
        } else {
            let what = format!("the comment that starts with {:?}", comment.open);
            problems.duplicate(what, comment.span, first);
        }
    }

    fn declare_precedence(
        &mut self,
        terminal: &tree::Terminal,
        precedence: Precedence,
        problems: &mut Problems,
    ) {
        let span = terminal.word().span;
        let first = self
            .precedences
            .entry(self.key(terminal))
            .or_insert(DeclaredPrecedence { precedence, span });
        if first.span != span {
            let what = format!("the precedence of `{}`", problems.sources.text(span));
            problems.duplicate(what, span, first.span);
        }
    }

    /// The text of quotes as it is compared, with its case folded under `ignore case`.
    fn folded(&self, text: &str) -> String {
        if self.lexicon.ignore_case {
            text.chars().map(case::fold_simply).collect()
        } else {
            text.into()
        }
    }

    fn key(&self, terminal: &tree::Terminal) -> TerminalKey {
        match terminal {
            tree::Terminal::Class(name) => TerminalKey::Class(name.text.clone()),
            tree::Terminal::Quoted(word) => TerminalKey::Quoted(self.folded(&word.text)),
        }
    }

    /// The terminal for quotes in a rule, which is added if it is new.
    pub fn quoted(&mut self, word: &Word) -> TerminalId {
        let text = self.folded(&word.text);
        *self.quoted.entry(text).or_insert_with(|| {
            self.lexicon.terminals.push(Terminal {
                name: word.text.clone(),
                span: word.span,
                regex: None,
                attribute: None,
                precedence: None,
            })
        })
    }

    /// The domain of a token's attribute, if it has one.
    pub fn attribute(&self, id: TerminalId) -> Option<DomainId> {
        self.lexicon.terminals[id].attribute
    }

    /// The precedence of what `prec` names.
    pub fn written_precedence(&self, terminal: &tree::Terminal) -> Option<Precedence> {
        Some(self.precedences.get(&self.key(terminal))?.precedence)
    }

    pub fn precedence(&self, id: TerminalId) -> Option<Precedence> {
        let terminal = &self.lexicon.terminals[id];
        let key = match terminal.regex {
            Some(_) => TerminalKey::Class(terminal.name.clone()),
            None => TerminalKey::Quoted(self.folded(&terminal.name)),
        };
        Some(self.precedences.get(&key)?.precedence)
    }

    /// Gives every terminal its precedence.
    pub fn finish(mut self) -> Lexicon {
        for id in self.lexicon.terminals.indices() {
            self.lexicon.terminals[id].precedence = self.precedence(id);
        }
        self.lexicon
    }
}

fn check_comment_brackets(brackets: [&Word; 2], problems: &mut Problems) {
    for bracket in brackets {
        if bracket.text.is_empty() {
            let message = "a comment's bracket is empty";
            let problem = Problem::new(Code::EmptyTerminal, bracket.span, message)
                .help(r#"for a comment to the end of the line, write `skip r"//[^\n]*";`"#);
            problems.add(problem);
        }
    }
}

/// The domain of the attribute that a `token` declares. It is faulty if no scanner can make it.
fn token_attribute(signature: &tree::Signature, env: &mut Environment) -> Option<DomainId> {
    let (position, further) = signature.positions.split_first()?;
    let domain = env.domain(&position.content.domain);
    let can_be_scanned = matches!(
        env.unifier.structure(domain),
        Structure::Faulty
            | Structure::Known(Domain::Name | Domain::Text | Domain::Integer | Domain::Real)
    );

    let problem = if let Some(second) = further.first() {
        let message = "a token has at most one attribute";
        Problem::new(Code::TokenAttribute, second.span, message)
    } else if position.direction == Direction::Inherited {
        let message = "a token's attribute is synthesized, and written with `^`";
        Problem::new(Code::TokenAttribute, position.span, message)
    } else if !can_be_scanned {
        let domain = env.unifier.describe(domain);
        let message = format!("a token cannot have an attribute of `{domain}`");
        Problem::new(Code::TokenAttribute, position.content.domain.span, message)
    } else {
        return Some(domain);
    };
    env.problems.add(problem.note(
        "the scanner makes one attribute from a token's text: \
         a `Name`, `Text`, `Integer` or `Real`",
    ));
    Some(env.unifier.faulty)
}
