//! Syntax errors in the author's terms, with the likely slips recognised.

use neats_runtime::Code;
use neats_runtime::diagnostics::wording;

use super::token::Kind::{self, *};
use super::token::Token;
use super::{Failure, parse};
use crate::problems::Problem;

/// The tokens worth naming as expected. `+` stands for all operators.
const CANDIDATES: [Kind; 34] = [
    Plus,
    True,
    Fn,
    Upper,
    Lower,
    Word,
    Integer,
    Open,
    Quoted,
    BeginText,
    Regex,
    Label,
    Down,
    Up,
    Produces,
    Is,
    Yields,
    Arrow,
    Colon,
    Then,
    Else,
    In,
    Case,
    Conflicts,
    Circular,
    Left,
    LeftParen,
    LeftBrace,
    Comma,
    Close,
    RightParen,
    RightBracket,
    RightBrace,
    Semicolon,
];

/// Finding what is expected parses the declaration once for each candidate.
const LONGEST_TRIAL: usize = 5000;

/// A token that cannot follow those before it.
pub(super) struct Error<'a> {
    pub text: &'a str,
    pub before: &'a [&'a Token],
    pub found: &'a Token,
    pub after: &'a [&'a Token],
    pub in_output: bool,
    expected: Vec<Kind>,
}

pub fn syntax_error(text: &str, tokens: &[&Token], index: usize, in_output: bool) -> Problem {
    let (before, found, after) = (&tokens[..index], tokens[index], &tokens[index + 1..]);
    let fits = |&kind: &Kind| {
        let trial = Token { kind, span: found.span, unquoted: None };
        !matches!(parse(text, &[before, &[&trial]].concat()), Err(Failure::At(at)) if at == index)
    };
    let expected = CANDIDATES
        .into_iter()
        .filter(|kind| index < LONGEST_TRIAL && fits(kind))
        .collect();
    let error = Error { text, before, found, after, in_output, expected };
    let slips = [
        Error::bracket,
        Error::comparison,
        Error::arrow,
        Error::character,
        Error::capital,
        Error::reserved,
        Error::nothing,
    ];
    slips
        .iter()
        .find_map(|slip| slip(&error))
        .unwrap_or_else(|| error.unexpected())
}

impl Error<'_> {
    pub fn expects(&self, kind: Kind) -> bool {
        self.expected.contains(&kind)
    }

    pub fn spelling(&self) -> &str {
        self.found.spelling(self.text)
    }

    pub fn last(&self) -> Option<Kind> {
        self.before.last().map(|token| token.kind)
    }

    pub fn next(&self) -> Option<Kind> {
        self.after.first().map(|token| token.kind)
    }

    pub fn in_rule(&self) -> bool {
        self.before.first().is_some_and(|token| token.kind == Open)
    }

    /// In `<a !(X>`, the `>` is taken for a comparison, and the parser stops somewhere later.
    fn bracket(&self) -> Option<Problem> {
        let opener = self.opener()?;
        let mut since = self
            .before
            .iter()
            .rev()
            .take_while(|token| token.span != opener.span);
        let mut ahead = self
            .ahead()
            .take_while(|token| !matches!(token.kind, Bar | Produces));
        let mut depth = 1;
        let is_closed = ahead.any(|token| {
            depth += token.kind.nesting();
            depth == 0
        });
        let in_symbol = self
            .before
            .iter()
            .rfind(|token| matches!(token.kind, Open | Close))?
            .kind
            == Open;
        let message = format!("this `{}` is never closed", opener.spelling(self.text));
        (in_symbol && opener.kind != Open && !is_closed && since.any(|token| token.kind == Greater))
            .then(|| {
                Problem::new(Code::NeverClosed, opener.span, message)
                    .help("close it before the `>` of its symbol")
            })
    }

    fn ahead(&self) -> impl Iterator<Item = &Token> {
        std::iter::once(self.found).chain(self.after.iter().copied())
    }

    /// `<a !X < 1>` or `<a !X > 1>`. Unlike a missing `>`, these leave a `>` over.
    fn comparison(&self) -> Option<Problem> {
        let is_angle = |token: &&Token| {
            matches!(
                token.spelling(self.text),
                "<" | ">" | "⟨" | "⟩" | ">=" | "<="
            )
        };

        let sign = if self.found.kind == Stray && is_angle(&self.found) && self.expects(Close) {
            let is_symbol = self.next() == Some(Lower)
                && self
                    .after
                    .get(1)
                    .is_none_or(|token| token.kind != LeftParen);
            (!is_symbol && self.last() != Some(Word)).then_some(self.found)?
        } else if self.found.kind == Close {
            let next = self.after.iter().copied().find(is_angle);
            next.is_some_and(|token| token.kind == Greater && self.next() != Some(Greater))
                .then_some(self.found)?
        } else {
            let [.., operand, close] = self.before else {
                return None;
            };
            let spare = self
                .ahead()
                .find(is_angle)
                .is_some_and(|token| token.kind == Greater);
            (close.kind == Close
                && operand.kind != Word
                && spare
                && !matches!(self.found.kind, Greater | If))
            .then_some(*close)?
        };
        let problem = Problem::new(
            Code::ComparisonInSymbol,
            sign.span,
            "a comparison inside a symbol needs parentheses",
        );
        self.in_rule().then(|| {
            problem
                .label("this is taken for a bracket of a symbol")
                .help("put the comparison in parentheses, as in `<symbol !(A < B)>`")
        })
    }

    fn arrow(&self) -> Option<Problem> {
        let found = self.spelling();
        if !matches!(
            found,
            "::=" | ":=" | "=" | "->" | "=>" | "→" | "⇒" | "::" | ":" | "←"
        ) {
            return None;
        }
        let (right, job) = [
            (Produces, "stands between the two sides of a rule"),
            (Colon, "stands before the domain"),
            (
                Yields,
                "leads to the result of a `fn` or of an arm of `match`",
            ),
            (Is, "stands before a definition"),
            (Arrow, "stands between a key and its value"),
        ]
        .into_iter()
        .find(|&(kind, _)| self.expects(kind) && (found != "=" || kind == Produces))?;
        let message = format!("expected `{}`, found `{found}`", right.name());
        Some(
            Problem::new(Code::WrongArrow, self.found.span, message)
                .help(format!("`{}` {job}", right.name())),
        )
    }

    fn character(&self) -> Option<Problem> {
        let mut characters = self.spelling().chars();
        let (Stray, Some(character), None) =
            (self.found.kind, characters.next(), characters.next())
        else {
            return None;
        };
        let help = match character {
            '<' | '⟨' | ';' => return None,
            '−' | '–' | '—' => Some("write `-`"),
            '×' => Some("write `*`"),
            '≠' => Some("write `!=`"),
            '≤' => Some("write `<=`"),
            '≥' => Some("write `>=`"),
            '&' | '∧' => Some("write `&&`"),
            '∨' => Some("write `||`"),
            '¬' | '~' => Some("write `not(…)`"),
            _ => None,
        };
        let help = help.map(String::from).or_else(|| self.hint());
        let message = format!(
            "the character `{}` is not part of the notation",
            character.escape_debug()
        );
        Some(Problem::new(Code::ForeignCharacter, self.found.span, message).maybe_help(help))
    }

    fn capital(&self) -> Option<Problem> {
        // In a domain, a small word is taken for the name of a field until no `:` follows.
        let as_field =
            self.last() == Some(Lower) && self.expects(Colon) && !self.expects(LeftParen);
        let token = match self.found.kind {
            Lower if self.expects(Upper) => self.found,
            Upper if self.expects(Lower) => self.found,
            Close | Down | Up | Star | Arrow if as_field => self.before[self.before.len() - 1],
            _ => return None,
        };
        let word = token.spelling(self.text);
        let (first, rest) = word.split_at(word.chars().next()?.len_utf8());
        let (rule, mended) = match token.kind {
            Lower => (
                "a variable or domain starts with a capital letter",
                first.to_uppercase(),
            ),
            _ => (
                "a constructor, function or field starts with a small letter",
                first.to_lowercase(),
            ),
        };
        let problem = Problem::new(
            Code::WrongInitial,
            token.span,
            format!("{rule}, and `{word}` does not"),
        );
        Some(problem.maybe_help((mended != first).then(|| format!("write `{mended}{rest}`"))))
    }

    fn reserved(&self) -> Option<Problem> {
        let word = self.spelling();
        let is_name = Kind::reserved(word).is_some() && self.expects(Lower) && !self.expects(True);
        let problem = Problem::new(
            Code::ReservedWord,
            self.found.span,
            format!("`{word}` is a reserved word"),
        );
        is_name.then(|| problem.help(format!("choose another name, such as `{word}_`")))
    }

    fn nothing(&self) -> Option<Problem> {
        let is_empty = matches!(self.found.kind, Bar | Semicolon | Where | Otherwise | Prec)
            && matches!(self.last(), Some(Produces | Bar | RightParen))
            && self.expects(Open);
        let problem = Problem::new(
            Code::EmptyAlternative,
            self.found.span,
            "an alternative has no symbols",
        );
        is_empty.then(|| {
            problem
                .label("expected a symbol before this")
                .help("an empty right side is written `<empty>`")
        })
    }

    fn unexpected(&self) -> Problem {
        let found = match self.found.kind {
            Semicolon if self.spelling().is_empty() && self.before[0].kind == Argument => {
                "the end".into()
            }
            Semicolon if self.spelling().is_empty() => "the end of the declaration".into(),
            BeginText => "a text".into(),
            Regex => "a regular expression".into(),
            _ => format!("`{}`", wording::shorten(self.spelling(), 40)),
        };
        let message = match self.expectation() {
            Some(expected) => format!("expected {expected}, found {found}"),
            None => format!("{found} cannot stand here"),
        };
        let mut problem = Problem::new(Code::UnexpectedToken, self.found.span, message);
        let closes = [Close, RightParen, RightBracket, RightBrace]
            .into_iter()
            .any(|kind| self.expects(kind));
        if let Some(opener) = self.opener().filter(|_| closes) {
            problem = problem.also(opener.span, "this is still open");
        }
        problem.maybe_help(self.hint())
    }

    fn expectation(&self) -> Option<String> {
        if self.before.is_empty() {
            return Some("a declaration or a rule".into());
        }
        let (expression, domain) = (self.expects(True), self.expects(Fn));
        let after_operand = self.expects(LeftParen) && self.expected.len() > 1;
        let name = |&kind: &Kind| {
            Some(match kind {
                True => "an expression".into(),
                Plus => "an operator".into(),
                Is if self.expects(Plus) && self.expects(Semicolon) => return None,
                Fn if !expression => "a domain".into(),
                Fn | Upper | Lower | Integer | BeginText if expression || domain => return None,
                LeftParen if after_operand => return None,
                Arrow
                    if self.expects(Semicolon)
                        || self.expects(Close)
                        || self.expects(RightParen) =>
                {
                    return None;
                }
                Word if self.last() == Some(Word) => return None,
                BeginText if self.expects(Quoted) => return None,
                Upper => "a name with a capital letter".into(),
                Lower => "a name with a small letter".into(),
                Word => "a name".into(),
                Integer => "a number".into(),
                Open => "a symbol".into(),
                Quoted | BeginText => "something in double quotes".into(),
                Regex => "a regular expression".into(),
                Label => "a label".into(),
                Left => "`left`, `right` or `nonassoc`".into(),
                Close => "`>`".into(),
                Semicolon if self.before[0].kind == Argument => "the end".into(),
                _ => format!("`{}`", kind.name()),
            })
        };
        let names: Vec<String> = self.expected.iter().filter_map(name).collect();
        (!names.is_empty()).then(|| wording::list(&names, "or"))
    }

    /// The innermost bracket that is open.
    pub fn opener(&self) -> Option<&Token> {
        let mut open = Vec::new();
        for token in self.before {
            match token.kind.nesting() {
                1 => open.push(*token),
                -1 => _ = open.pop(),
                _ => {}
            }
        }
        open.pop()
    }
}
