//! The likely slips, each of which has an error code and a message of its own.

use std::iter;

use neats_runtime::Code;

use super::SyntaxError;
use crate::problems::Problem;
use crate::syntax::token::{Kind, Token};

/// The signs that an author may write for one of the [`SEPARATORS`].
const ARROWS: [&str; 10] = ["::=", ":=", "=", "->", "=>", "→", "⇒", "::", ":", "←"];

/// The signs that are easily confused with one another, and what each is for.
const SEPARATORS: [(Kind, &str); 5] = [
    (Kind::Produces, "stands between the two sides of a rule"),
    (Kind::Colon, "stands before the domain"),
    (
        Kind::Yields,
        "leads to the result of a `fn` or of an arm of `match`",
    ),
    (Kind::Defines, "stands before a definition"),
    (Kind::Arrow, "stands between a key and its value"),
];

impl SyntaxError<'_> {
    /// The message for the first slip that explains the error.
    pub(super) fn likely_slip(&self) -> Option<Problem> {
        self.unclosed_bracket()
            .or_else(|| self.comparison_in_symbol())
            .or_else(|| self.wrong_arrow())
            .or_else(|| self.foreign_character())
            .or_else(|| self.wrong_initial())
            .or_else(|| self.reserved_word())
            .or_else(|| self.empty_alternative())
    }

    /// The token that was found, and those after it.
    fn remaining(&self) -> impl Iterator<Item = &Token> {
        iter::once(self.found).chain(self.after.iter().copied())
    }

    /// In `<a !(X>`, the `>` is taken for a comparison, and the parser stops somewhere later.
    fn unclosed_bracket(&self) -> Option<Problem> {
        let bracket = self.open_bracket()?;
        if bracket.kind == Kind::OpenSymbol || !self.in_symbol() || self.bracket_closes_later() {
            return None;
        }
        let backwards = self.before.iter().rev();
        let mut inside = backwards.take_while(|token| token.span != bracket.span);
        if !inside.any(|token| token.kind == Kind::Greater) {
            return None;
        }
        let message = format!("this `{}` is never closed", bracket.spelling(self.text));
        let problem = Problem::new(Code::NeverClosed, bracket.span, message);
        Some(problem.help("close it before the `>` of its symbol"))
    }

    /// Whether the last symbol that was opened before the error is still open.
    fn in_symbol(&self) -> bool {
        self.before
            .iter()
            .rfind(|token| matches!(token.kind, Kind::OpenSymbol | Kind::CloseSymbol))
            .is_some_and(|token| token.kind == Kind::OpenSymbol)
    }

    /// Whether the innermost open bracket is closed before the next alternative or rule.
    fn bracket_closes_later(&self) -> bool {
        let mut depth = 1;
        for token in self.remaining() {
            if matches!(token.kind, Kind::Bar | Kind::Produces) {
                break;
            }
            depth += token.kind.nesting();
            if depth == 0 {
                return true;
            }
        }
        false
    }

    /// Recognises `<a !X < 1>` and `<a !X > 1>`.
    fn comparison_in_symbol(&self) -> Option<Problem> {
        if !self.in_rule() {
            return None;
        }
        let sign = self.misread_comparison()?;
        let message = "a comparison inside a symbol needs parentheses";
        let problem = Problem::new(Code::ComparisonInSymbol, sign.span, message)
            .label("this is taken for a bracket of a symbol")
            .help("put the comparison in parentheses, as in `<symbol !(A < B)>`");
        Some(problem)
    }

    /// The sign of a comparison that the lexer took for a bracket of a symbol.
    fn misread_comparison(&self) -> Option<&Token> {
        match self.found.kind {
            Kind::Stray if self.is_angle(self.found) && self.expects(Kind::CloseSymbol) => {
                self.less_at_error()
            }
            Kind::CloseSymbol => self.greater_at_error(),
            Kind::Greater | Kind::If => None,
            _ => self.greater_before_error(),
        }
    }

    /// In `<a !X < 1>` the parser stops at the second `<`. But if another symbol starts there, the
    /// error is a missing `>`.
    fn less_at_error(&self) -> Option<&Token> {
        let second_after = self.after.get(1).map(|token| token.kind);
        let starts_symbol = self.precedes(Kind::Lower) && second_after != Some(Kind::LeftParen);
        if starts_symbol || self.follows(Kind::Word) {
            return None;
        }
        Some(self.found)
    }

    /// In `<a !if X > 1 then …>` the parser stops at the first `>`, where the symbol cannot end.
    fn greater_at_error(&self) -> Option<&Token> {
        if self.precedes(Kind::Greater) || !self.leaves_greater_over(self.after.iter().copied()) {
            return None;
        }
        Some(self.found)
    }

    /// In `<a !X > 1>` the first `>` ends the symbol, and the parser stops at the `1`.
    fn greater_before_error(&self) -> Option<&Token> {
        let [.., operand, sign] = self.before else {
            return None;
        };
        let follows_operand = sign.kind == Kind::CloseSymbol && operand.kind != Kind::Word;
        if !follows_operand || !self.leaves_greater_over(self.remaining()) {
            return None;
        }
        Some(sign)
    }

    /// Whether the first angle among the tokens is a `>` that closes no symbol. A misread
    /// comparison leaves one over, and a missing `>` does not.
    fn leaves_greater_over<'t>(&self, mut tokens: impl Iterator<Item = &'t Token>) -> bool {
        tokens
            .find(|token| self.is_angle(token))
            .is_some_and(|token| token.kind == Kind::Greater)
    }

    /// Whether the token is written with an angle bracket, whatever kind the lexer gave it.
    fn is_angle(&self, token: &Token) -> bool {
        ["<", ">", "⟨", "⟩", ">=", "<="].contains(&token.spelling(self.text))
    }

    /// Recognises one sign in place of another, as in `<a> -> "x";`.
    fn wrong_arrow(&self) -> Option<Problem> {
        let found = self.spelling();
        if !ARROWS.contains(&found) {
            return None;
        }
        // A misplaced `=` has other likely causes, so it is only ever taken for a `::=`.
        let (meant, purpose) = SEPARATORS
            .into_iter()
            .find(|&(kind, _)| self.expects(kind) && (found != "=" || kind == Kind::Produces))?;

        let meant = meant.name();
        let message = format!("expected `{meant}`, found `{found}`");
        let problem = Problem::new(Code::WrongArrow, self.found.span, message);
        Some(problem.help(format!("`{meant}` {purpose}")))
    }

    /// Recognises a character that the notation does not have, such as `≤`.
    fn foreign_character(&self) -> Option<Problem> {
        if self.found.kind != Kind::Stray {
            return None;
        }
        let character: char = self.spelling().parse().ok()?;
        // These belong to the notation, and are stray only where they stand.
        if matches!(character, '<' | '⟨' | ';') {
            return None;
        }

        let help = match ascii_form(character) {
            Some(ascii) => Some(format!("write `{ascii}`")),
            None => self.hint(),
        };
        let shown = character.escape_debug();
        let message = format!("the character `{shown}` is not part of the notation");
        Some(Problem::new(Code::ForeignCharacter, self.found.span, message).maybe_help(help))
    }

    /// Recognises a name whose first letter is in the wrong case, as in `domain level = Integer;`.
    fn wrong_initial(&self) -> Option<Problem> {
        let token = self.word_in_wrong_case()?;
        let word = token.spelling(self.text);
        let (initial, rest) = word.split_at(word.chars().next()?.len_utf8());
        let (convention, corrected) = if token.kind == Kind::Lower {
            let convention = "a variable or domain starts with a capital letter";
            (convention, initial.to_uppercase())
        } else {
            let convention = "a constructor, function or field starts with a small letter";
            (convention, initial.to_lowercase())
        };

        let message = format!("{convention}, and `{word}` does not");
        let mut problem = Problem::new(Code::WrongInitial, token.span, message);
        if corrected != initial {
            problem = problem.help(format!("write `{corrected}{rest}`"));
        }
        Some(problem)
    }

    fn word_in_wrong_case(&self) -> Option<&Token> {
        use Kind::*;
        // In a domain, a small word is taken for the name of a field until no `:` follows.
        let follows_field = self.follows(Lower) && self.expects(Colon) && !self.expects(LeftParen);
        match self.found.kind {
            Lower if self.expects(Upper) => Some(self.found),
            Upper if self.expects(Lower) => Some(self.found),
            CloseSymbol | Inherited | Synthesized | Star | Arrow if follows_field => {
                self.before.last().copied()
            }
            _ => None,
        }
    }

    /// Recognises a reserved word as the name of a constructor, function or field.
    fn reserved_word(&self) -> Option<Problem> {
        let word = self.spelling();
        let expects_name = self.expects(Kind::Lower) && !self.expects_expression();
        if !expects_name || Kind::reserved(word).is_none() {
            return None;
        }
        let message = format!("`{word}` is a reserved word");
        let problem = Problem::new(Code::ReservedWord, self.found.span, message);
        Some(problem.help(format!("choose another name, such as `{word}_`")))
    }

    /// Recognises a right side without `<empty>`, as in `<a> ::= | "x";`.
    fn empty_alternative(&self) -> Option<Problem> {
        use Kind::*;
        let starts_symbols = self.expects(OpenSymbol)
            && (self.follows(Produces) || self.follows(Bar) || self.follows(RightParen));
        let ends_symbols = matches!(self.found.kind, Bar | Semicolon | Where | Otherwise | Prec);
        if !starts_symbols || !ends_symbols {
            return None;
        }
        let message = "an alternative has no symbols";
        let problem = Problem::new(Code::EmptyAlternative, self.found.span, message)
            .label("expected a symbol before this")
            .help("an empty right side is written `<empty>`");
        Some(problem)
    }
}

/// How the notation writes an operator of mathematics or of another language.
fn ascii_form(character: char) -> Option<&'static str> {
    match character {
        '−' | '–' | '—' => Some("-"),
        '×' => Some("*"),
        '≠' => Some("!="),
        '≤' => Some("<="),
        '≥' => Some(">="),
        '&' | '∧' => Some("&&"),
        '∨' => Some("||"),
        '¬' | '~' => Some("not(…)"),
        _ => None,
    }
}
