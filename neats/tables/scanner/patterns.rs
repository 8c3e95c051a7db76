//! Reading and checking the regular expressions.

use neats_runtime::scan::Lexeme;
use neats_runtime::{Code, Diagnostic};
use regex_syntax::ast::{self, Ast};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Hir, HirKind};

use crate::model::{Regex, Specification, Symbol};
use crate::sources::Span;

pub struct Pattern {
    pub lexeme: Lexeme,
    /// How messages name it.
    pub name: String,
    pub span: Span,
    pub hir: Hir,
    /// A quoted terminal, or the opening of a comment.
    pub literal: bool,
}

impl Pattern {
    /// Whether it has a repetition like `*?`.
    pub fn is_lazy(&self) -> bool {
        let mut pending = vec![&self.hir];
        while let Some(hir) = pending.pop() {
            if matches!(hir.kind(), HirKind::Repetition(repetition) if !repetition.greedy) {
                return true;
            }
            pending.extend(hir.kind().subs());
        }
        false
    }
}

/// All the patterns; of two that tie, the winner comes first.
pub fn all(spec: &Specification, diagnostics: &mut Vec<Diagnostic>) -> Option<Vec<Pattern>> {
    let lexicon = &spec.lexicon;
    let mut literals = Vec::new();
    let mut regexes = Vec::new();
    for (id, terminal) in lexicon.terminals.iter_enumerated() {
        let (symbol, lexeme) = (Symbol::Terminal(id), Lexeme::Token(id));
        let name = format!("`{}`", spec.symbol_name(symbol));
        match &terminal.regex {
            Some(regex) => regexes.push((lexeme, name, regex)),
            None => literals.push((lexeme, name, &terminal.name, terminal.span)),
        }
    }
    literals.extend(lexicon.comments.iter().enumerate().map(|(id, comment)| {
        (
            Lexeme::Comment(id.into()),
            format!("the comment `{:?}`", comment.open),
            &comment.open,
            comment.span,
        )
    }));
    regexes.extend(
        lexicon
            .skips
            .iter()
            .map(|regex| (Lexeme::Skip, "the `skip`".to_owned(), regex)),
    );
    regexes.sort_by_key(|(.., regex)| regex.order);

    // An empty one has been reported already.
    let literals = literals
        .into_iter()
        .filter(|(_, _, text, _)| !text.is_empty())
        .map(|(lexeme, name, text, span)| {
            let hir = read(
                spec,
                &name,
                &Regex { pattern: regex_syntax::escape(text), span, order: 0 },
            )?;
            Ok(Pattern { lexeme, name, span, hir, literal: true })
        });
    let regexes = regexes.into_iter().map(|(lexeme, name, regex)| {
        Ok(Pattern {
            lexeme,
            hir: read(spec, &name, regex)?,
            name,
            span: regex.span,
            literal: false,
        })
    });
    let before = diagnostics.len();
    let report = |result: Result<Pattern, Box<Diagnostic>>| {
        result.map_err(|error| diagnostics.push(*error)).ok()
    };
    let patterns = literals.chain(regexes).filter_map(report).collect();
    (diagnostics.len() == before).then_some(patterns)
}

fn read(spec: &Specification, name: &str, regex: &Regex) -> Result<Hir, Box<Diagnostic>> {
    let inside = |part: &ast::Span| {
        let offset = |position: ast::Position| {
            regex
                .span
                .end
                .min(regex.span.start + position.offset as u32)
        };
        spec.sources.locate(Span {
            start: offset(part.start),
            end: offset(part.end),
            ..regex.span
        })
    };
    let faulty = |problem: String, part| {
        Diagnostic::new(
            Code::FaultyRegex,
            format!("faulty regular expression: {problem}"),
        )
        .label(inside(&part), "")
    };
    let ast = ast::parse::Parser::new()
        .parse(&regex.pattern)
        .map_err(|error| {
            let mut diagnostic = faulty(error.kind().to_string(), *error.span());
            diagnostic.help.extend(mend(
                error.kind(),
                &regex.pattern[error.span().start.offset..],
            ));
            diagnostic
        })?;
    if let Err(anchor) = ast::visit(&ast, FirstAnchor) {
        let text = &regex.pattern[anchor.start.offset..anchor.end.offset];
        let help = match text {
            "^" | "$" => format!("remove it, or write `\\{text}` for the character itself"),
            r"\<" | r"\>" => format!("write `{}` for the character itself", &text[1..]),
            _ => "remove it: the longest match already keeps a word whole".to_owned(),
        };
        let error = Diagnostic::new(
            Code::AnchorInRegex,
            format!("`{text}` cannot be used in a scanner"),
        )
        .label(inside(&anchor), "this looks at the text around the match")
        .help(help);
        return Err(error.into());
    }
    let mut translator = TranslatorBuilder::new()
        .case_insensitive(spec.lexicon.ignore_case)
        .build();
    let hir = translator.translate(&regex.pattern, &ast);
    let hir = hir.map_err(|error| faulty(error.kind().to_string(), *error.span()))?;
    if hir.properties().minimum_len() == Some(0) {
        return Err(matches_empty(spec, name, regex).into());
    }
    Ok(hir)
}

fn matches_empty(spec: &Specification, name: &str, regex: &Regex) -> Diagnostic {
    let help = match regex.pattern.strip_suffix('*') {
        Some(repeated) => format!("ask for at least one character, as in `{repeated}+`"),
        None => "ask for at least one character, and let a rule make it optional".to_owned(),
    };
    Diagnostic::new(
        Code::MatchesEmptyText,
        format!("{name} matches the empty text"),
    )
    .label(
        spec.sources.locate(regex.span),
        "the scanner would find this anywhere, and never move on",
    )
    .help(help)
}

/// Help for a fault at the start of `rest`.
fn mend(fault: &ast::ErrorKind, rest: &str) -> Option<String> {
    use ast::ErrorKind::*;
    match fault {
        GroupUnclosed
        | GroupUnopened
        | ClassUnclosed
        | RepetitionMissing
        | RepetitionCountUnclosed => {
            let special = rest.chars().next().filter(char::is_ascii_punctuation)?;
            Some(format!("for the character itself, write `\\{special}`"))
        }
        RepetitionCountDecimalEmpty => Some("for a brace itself, write `\\{`".to_owned()),
        _ => None,
    }
}

/// Fails with the place of the first anchor or word boundary.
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
