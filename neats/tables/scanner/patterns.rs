//! Everything that the scanner must match, as one list in the order of priority.

use neats_runtime::Diagnostic;
use neats_runtime::scan::Lexeme;
use regex_syntax::hir::Hir;

use super::regexes;
use crate::model::{Regex, Specification, Symbol, TerminalId};
use crate::sources::Span;

/// A terminal, a `skip` or the opening of a comment, as a checked regular expression.
#[derive(Clone)]
pub struct Pattern {
    /// What the scanner has found when this matches.
    pub lexeme: Lexeme,
    /// What messages call it.
    pub name: String,
    pub span: Span,
    pub hir: Hir,
    /// The text of a quoted terminal, or of the opening of a comment.
    pub literal: Option<String>,
}

impl Pattern {
    /// Its text, if it is the opening of a comment.
    pub fn comment_opening(&self) -> Option<&str> {
        match self.lexeme {
            Lexeme::Comment(_) => self.literal.as_deref(),
            Lexeme::Token(_) | Lexeme::Skip => None,
        }
    }
}

/// All the patterns, or else the errors in them. Of two patterns that tie, the winner comes first.
pub fn read_all(spec: &Specification) -> Result<Vec<Pattern>, Vec<Diagnostic>> {
    let mut reader = PatternReader { spec, patterns: Vec::new(), errors: Vec::new() };
    reader.add_literals();
    reader.add_regexes();
    if reader.errors.is_empty() {
        Ok(reader.patterns)
    } else {
        Err(reader.errors)
    }
}

/// Collects the sound patterns, and an error for each of the others.
struct PatternReader<'a> {
    spec: &'a Specification,
    patterns: Vec<Pattern>,
    errors: Vec<Diagnostic>,
}

/// A token class or a `skip`, before it is read.
struct DeclaredRegex<'a> {
    lexeme: Lexeme,
    name: String,
    regex: &'a Regex,
}

impl PatternReader<'_> {
    /// Adds the quoted terminals, and then the openings of comments.
    fn add_literals(&mut self) {
        let lexicon = &self.spec.lexicon;
        for (id, terminal) in lexicon.terminals.iter_enumerated() {
            if terminal.regex.is_none() {
                let name = self.terminal_name(id);
                self.add_literal(Lexeme::Token(id), name, &terminal.name, terminal.span);
            }
        }
        for (index, comment) in lexicon.comments.iter().enumerate() {
            let lexeme = Lexeme::Comment(index.into());
            let name = format!("the comment `{:?}`", comment.open);
            self.add_literal(lexeme, name, &comment.open, comment.span);
        }
    }

    fn add_literal(&mut self, lexeme: Lexeme, name: String, text: &str, span: Span) {
        // An empty text has been reported already.
        if text.is_empty() {
            return;
        }
        let literal = Some(text.to_owned());
        match regexes::parse(self.spec, &name, &regex_syntax::escape(text), span) {
            Ok(hir) => self
                .patterns
                .push(Pattern { lexeme, name, span, hir, literal }),
            Err(error) => self.errors.push(*error),
        }
    }

    /// Adds the token classes and skips, in the order of their declarations.
    fn add_regexes(&mut self) {
        let lexicon = &self.spec.lexicon;
        let mut declared = Vec::new();
        for (id, terminal) in lexicon.terminals.iter_enumerated() {
            if let Some(regex) = &terminal.regex {
                let name = self.terminal_name(id);
                declared.push(DeclaredRegex { lexeme: Lexeme::Token(id), name, regex });
            }
        }
        for regex in &lexicon.skips {
            let name = "the `skip`".to_owned();
            declared.push(DeclaredRegex { lexeme: Lexeme::Skip, name, regex });
        }
        declared.sort_by_key(|declared| declared.regex.order);

        for DeclaredRegex { lexeme, name, regex } in declared {
            let span = regex.span;
            match regexes::parse(self.spec, &name, &regex.pattern, span) {
                Ok(hir) => self
                    .patterns
                    .push(Pattern { lexeme, name, span, hir, literal: None }),
                Err(error) => self.errors.push(*error),
            }
        }
    }

    fn terminal_name(&self, id: TerminalId) -> String {
        format!("`{}`", self.spec.symbol_name(Symbol::Terminal(id)))
    }
}
