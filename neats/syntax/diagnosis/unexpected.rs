//! The general message of a syntax error: "expected this or that, found the other".

use neats_runtime::Code;
use neats_runtime::diagnostics::wording;

use super::{LONGEST_SHOWN, SyntaxError};
use crate::problems::Problem;
use crate::syntax::token::Kind;

impl SyntaxError<'_> {
    /// The message for an error that no slip explains.
    pub(super) fn unexpected(&self) -> Problem {
        let found = self.describe_found();
        let message = match self.describe_expected() {
            Some(expected) => format!("expected {expected}, found {found}"),
            None => format!("{found} cannot stand here"),
        };

        let mut problem = Problem::new(Code::UnexpectedToken, self.found.span, message);
        if self.expected.iter().any(|kind| kind.is_closing())
            && let Some(bracket) = self.open_bracket()
        {
            problem = problem.also(bracket.span, "this is still open");
        }
        problem.maybe_help(self.hint())
    }

    fn in_argument(&self) -> bool {
        self.sentence_starts_with(Kind::Argument)
    }

    fn describe_found(&self) -> String {
        // The lexer supplies an empty `;` where the text has none.
        let is_supplied = self.spelling().is_empty();
        match self.found.kind {
            Kind::Semicolon if is_supplied && self.in_argument() => "the end".into(),
            Kind::Semicolon if is_supplied => "the end of the declaration".into(),
            Kind::BeginText => "a text".into(),
            Kind::Regex => "a regular expression".into(),
            _ => format!("`{}`", wording::shorten(self.spelling(), LONGEST_SHOWN)),
        }
    }

    /// A list of what could stand here, unless nothing is worth naming.
    fn describe_expected(&self) -> Option<String> {
        if self.before.is_empty() {
            return Some("a declaration or a rule".into());
        }
        let descriptions: Vec<String> = self
            .expected
            .iter()
            .filter(|&&kind| !self.goes_without_saying(kind))
            .map(|&kind| self.describe(kind))
            .collect();
        if descriptions.is_empty() {
            return None;
        }
        Some(wording::list(&descriptions, "or"))
    }

    /// Whether an expected kind is left out of the list, because another entry covers it or because
    /// it would only continue something that may be complete.
    fn goes_without_saying(&self, kind: Kind) -> bool {
        use Kind::*;
        match kind {
            // "An expression" or "a domain" covers the tokens that start one.
            Fn => self.expects_expression(),
            Upper | Lower | Integer => self.expects_any(&[True, Fn]),
            BeginText => self.expects_any(&[True, Fn, Quoted]),
            LeftParen => self.expected.len() > 1,
            // These would turn a condition into a pattern, a domain into a map's key, and a name
            // into a longer one.
            Defines => self.expects_operator() && self.expects(Semicolon),
            Arrow => self.expects_any(&[Semicolon, CloseSymbol, RightParen]),
            Word => self.follows(Word),
            _ => false,
        }
    }

    /// How the list names an expected kind.
    fn describe(&self, kind: Kind) -> String {
        let description = match kind {
            Kind::True => "an expression",
            Kind::Plus => "an operator",
            Kind::Fn => "a domain",
            Kind::Upper => "a name with a capital letter",
            Kind::Lower => "a name with a small letter",
            Kind::Word => "a name",
            Kind::Integer => "a number",
            Kind::OpenSymbol => "a symbol",
            Kind::CloseSymbol => "`>`",
            Kind::OpenLabel => "a label",
            Kind::Quoted | Kind::BeginText => "something in double quotes",
            Kind::Regex => "a regular expression",
            Kind::Left => "`left`, `right` or `nonassoc`",
            Kind::Semicolon if self.in_argument() => "the end",
            _ => return format!("`{}`", kind.name()),
        };
        description.into()
    }
}
