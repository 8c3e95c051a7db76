//! Parses one regular expression, and refuses what a scanner cannot use: anchors, word boundaries,
//! and a match of the empty text.

use std::{mem, slice};

use neats_runtime::{Code, Diagnostic, Location};
use regex_syntax::ast::{self, Ast, ErrorKind, GroupKind};
use regex_syntax::hir::Hir;
use regex_syntax::hir::translate::TranslatorBuilder;

use crate::model::Specification;
use crate::sources::Span;

/// Parses a pattern that is written at `span`, and that messages call `name`.
pub fn parse(
    spec: &Specification,
    name: &str,
    pattern: &str,
    span: Span,
) -> Result<Hir, Box<Diagnostic>> {
    let written = WrittenRegex { spec, pattern, span };
    let mut ast = ast::parse::Parser::new()
        .parse(pattern)
        .map_err(|error| written.syntax_error(&error))?;
    if let Err(anchor) = ast::visit(&ast, FirstAnchor) {
        return Err(written.has_anchor(&anchor).into());
    }

    group_repetitions(&mut ast, &mut 0);
    let hir = TranslatorBuilder::new()
        .case_insensitive(spec.lexicon.ignore_case)
        .build()
        .translate(pattern, &ast)
        .map_err(|error| written.faulty(&error.kind().to_string(), error.span()))?;
    if hir.properties().minimum_len() == Some(0) {
        return Err(written.matches_empty(name).into());
    }
    Ok(hir)
}

/// Makes each repetition a numbered group, and no other part. So `nfa` can find the lazy ones, and
/// `regex-syntax` does not turn `a.*?b|a.*?c` into `a.*?[bc]`, which stops earlier.
fn group_repetitions(ast: &mut Ast, count: &mut u32) {
    let span = *ast.span();
    let parts = match ast {
        Ast::Alternation(alternation) => &mut alternation.asts[..],
        Ast::Concat(concat) => &mut concat.asts[..],
        Ast::Repetition(repetition) => slice::from_mut(&mut *repetition.ast),
        Ast::Group(group) => {
            if group.is_capturing() {
                group.kind = GroupKind::NonCapturing(ast::Flags { span, items: Vec::new() });
            }
            slice::from_mut(&mut *group.ast)
        }
        _ => return,
    };
    for part in parts {
        group_repetitions(part, count);
    }

    if let Ast::Repetition(_) = ast {
        *count += 1;
        let kind = GroupKind::CaptureIndex(*count);
        let repetition = mem::replace(ast, Ast::empty(span));
        *ast = Ast::group(ast::Group { span, kind, ast: repetition.into() });
    }
}

/// A regular expression and its place, from which the errors about it are made.
struct WrittenRegex<'a> {
    spec: &'a Specification,
    pattern: &'a str,
    span: Span,
}

impl WrittenRegex<'_> {
    /// Where a part of the pattern stands in the specification.
    fn locate(&self, part: &ast::Span) -> Location {
        let Span { start, end, .. } = self.span;
        let offset = |position: ast::Position| end.min(start + position.offset as u32);
        let span = Span {
            start: offset(part.start),
            end: offset(part.end),
            ..self.span
        };
        self.spec.sources.locate(span)
    }

    fn faulty(&self, problem: &str, part: &ast::Span) -> Diagnostic {
        let message = format!("faulty regular expression: {problem}");
        Diagnostic::new(Code::FaultyRegex, message).label(self.locate(part), "")
    }

    fn syntax_error(&self, error: &ast::Error) -> Diagnostic {
        let diagnostic = self.faulty(&error.kind().to_string(), error.span());
        let rest = &self.pattern[error.span().start.offset..];
        match escaping_help(error.kind(), rest) {
            Some(help) => diagnostic.help(help),
            None => diagnostic,
        }
    }

    fn has_anchor(&self, anchor: &ast::Span) -> Diagnostic {
        let text = &self.pattern[anchor.start.offset..anchor.end.offset];
        let help = match text {
            "^" | "$" => format!("remove it, or write `\\{text}` for the character itself"),
            r"\<" | r"\>" => format!("write `{}` for the character itself", &text[1..]),
            _ => "remove it: the longest match already keeps a word whole".to_owned(),
        };
        let message = format!("`{text}` cannot be used in a scanner");
        let label = "this looks at the text around the match";
        Diagnostic::new(Code::AnchorInRegex, message)
            .label(self.locate(anchor), label)
            .help(help)
    }

    fn matches_empty(&self, name: &str) -> Diagnostic {
        let help = match self.pattern.strip_suffix('*') {
            Some(repeated) => format!("ask for at least one character, as in `{repeated}+`"),
            None => "ask for at least one character, and let a rule make it optional".to_owned(),
        };
        let message = format!("{name} matches the empty text");
        let label = "the scanner would find this anywhere, and never move on";
        Diagnostic::new(Code::MatchesEmptyText, message)
            .label(self.spec.sources.locate(self.span), label)
            .help(help)
    }
}

/// Help for a fault at the start of `rest`, if a special character there was probably meant to
/// stand for itself.
fn escaping_help(fault: &ErrorKind, rest: &str) -> Option<String> {
    match fault {
        ErrorKind::GroupUnclosed
        | ErrorKind::GroupUnopened
        | ErrorKind::ClassUnclosed
        | ErrorKind::RepetitionMissing
        | ErrorKind::RepetitionCountUnclosed => {
            let special = rest.chars().next().filter(char::is_ascii_punctuation)?;
            Some(format!("for the character itself, write `\\{special}`"))
        }
        ErrorKind::RepetitionCountDecimalEmpty => {
            Some("for a brace itself, write `\\{`".to_owned())
        }
        _ => None,
    }
}

/// A visitor that fails with the place of the first anchor or word boundary.
struct FirstAnchor;

impl ast::Visitor for FirstAnchor {
    type Output = ();
    type Err = ast::Span;

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), ast::Span> {
        match ast {
            Ast::Assertion(assertion) => Err(assertion.span),
            _ => Ok(()),
        }
    }

    fn finish(self) -> Result<(), ast::Span> {
        Ok(())
    }
}
