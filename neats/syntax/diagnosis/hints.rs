//! Help for a syntax error that a habit from another notation or language explains.
//!
//! In each `match` the first arm that fits gives the hint, so the order of the arms matters.

use neats_runtime::diagnostics::wording;

use super::{LONGEST_SHOWN, SyntaxError};
use crate::syntax::token::Kind;

// These hints are each given in several situations.
const NO_REPETITION: &str = "the notation has no repetition, options or groups: \
    write a nonterminal with alternatives, such as `<items> ::= <empty> | <items> <item>;`";
const FUNCTION_HEADING: &str = "a function is declared with `function`";
const SYMBOLS_COME_FIRST: &str = "symbols stand before `where` and `otherwise`";
const NO_NUMBERED_FIELDS: &str = "a tuple without field names is taken apart by a pattern";
const NEGATION: &str = "negation is written `not(…)`";

impl SyntaxError<'_> {
    /// The help for this error, if a habit explains it.
    pub(super) fn hint(&self) -> Option<String> {
        use Kind::*;
        let word = wording::shorten(self.spelling(), LONGEST_SHOWN);
        if self.before.is_empty() {
            return self.hint_at_start(&word);
        }
        let hint = match self.found.kind {
            Name if self.expects(Quoted) => {
                "single quotes make a `Name`; a terminal stands in double quotes"
            }
            _ if self.expects(Regex) => "a regular expression is written `r\"…\"`",
            kind if kind != Dot && self.follows(Regex) => {
                "a regular expression that holds `\"` is written `r#\"…\"#`"
            }
            Dot if self.expects(Semicolon) && self.precedes(Semicolon) => {
                "a declaration ends in `;`"
            }

            _ if self.in_rule() && self.expects(OpenSymbol) => {
                return self.hint_among_symbols(&word);
            }
            Lower if self.expects(Left) => {
                let meant = wording::nearest(&word, ["left", "right", "nonassoc"])?;
                return Some(format!("did you mean `{meant}`?"));
            }
            Lower | Upper if self.expects(OpenSymbol) => {
                return Some(format!("a symbol stands in angle brackets: `<{word}>`"));
            }
            OpenSymbol if self.expects(Comma) => "the symbols of a list have `,` between them",
            Produces | Semicolon | Bar | Where | Otherwise | BeginText
                if self.expects(CloseSymbol) =>
            {
                "close the symbol with `>`"
            }
            Comma if self.expects(Inherited) => "positions have only spaces between them",
            Upper | Lower if self.expects(Inherited) && !self.follows(Lower) => {
                "each position starts with `!` or `^`"
            }

            _ if self.expects_expression() || self.expects_operator() => self
                .hint_for_operator(&word)
                .or_else(|| self.hint_for_compound_expression())?,
            _ => self.hint_in_declaration()?,
        };
        Some(hint.into())
    }

    /// The hint for the first token of a sentence, which is spelled `word`.
    fn hint_at_start(&self, word: &str) -> Option<String> {
        use Kind::*;
        let hint = match self.found.kind {
            Lower | Upper => return Some(hint_for_unknown_heading(word)),
            Fn => FUNCTION_HEADING,
            OpenLabel => "a label stands after `::=` or `|`",
            Bar | Where | Otherwise => "the `;` before this has ended the rule; remove it",
            Percent => "a declaration starts with a plain word, such as `token` or `precedence`",
            _ => return None,
        };
        Some(hint.into())
    }

    /// The hint on the right side of a rule, where a symbol could stand.
    fn hint_among_symbols(&self, word: &str) -> Option<String> {
        use Kind::*;
        let touches_previous = self
            .before
            .last()
            .is_some_and(|previous| previous.span.end == self.found.span.start);
        let hint = match self.found.kind {
            Lower if matches!(word, "ε" | "ϵ" | "λ" | "epsilon" | "empty") => {
                "an empty right side is written `<empty>`".into()
            }
            Upper if self.expects(BeginText) && self.in_output => format!(
                "a value goes in a text, `\"{{{word}}}\"`, or in a position of an output terminal"
            ),
            Lower | Upper if self.in_output => format!(
                "write `<{word}>` for a nonterminal or output terminal, and `\"{word}\"` for a text"
            ),
            Lower | Upper => format!(
                "write `<{word}>` for a nonterminal or token, and `\"{word}\"` for a terminal"
            ),
            If => "a condition on a rule starts with `where`".into(),
            Or => "alternatives have one `|` between them".into(),
            Star | Plus | Stray if touches_previous && matches!(word, "*" | "+" | "?") => {
                NO_REPETITION.into()
            }
            LeftBracket | LeftBrace | OpenLabel => NO_REPETITION.into(),
            Inherited | Synthesized => {
                "a position stands inside the angle brackets of its symbol".into()
            }
            Semicolon | Produces | Greater | RightParen | RightBracket | RightBrace => return None,
            _ => format!("a terminal stands in double quotes: `{word:?}`"),
        };
        Some(hint)
    }

    /// The hint in an expression, for a token that is meant to join or to end operands.
    fn hint_for_operator(&self, word: &str) -> Option<&'static str> {
        use Kind::*;
        let previous = self.before.last()?.spelling(self.text);
        let in_where = self.in_rule() && self.expects(Semicolon);
        let hint = match self.found.kind {
            Greater if self.follows(Less) => "unequal is written `!=`",
            Less | Greater | Inherited | Synthesized if self.is_late_symbol() => SYMBOLS_COME_FIRST,
            Defines if self.expects_operator() => "values are compared with `==`",
            Inherited if self.expects_expression() => NEGATION,
            _ if previous == "not" => NEGATION,
            Lower if word == "and" => "write `&&`",
            Lower if word == "or" => "write `||`",
            Lower if word == "mod" => "write `%`",
            Lower if word == "div" => "write `/`, which truncates integers",
            Star if self.follows(Star) => "a power is written `pow(R, I)`",
            In if self.expects_operator() => "write `COLLECTION has ELEMENT`",
            Else if in_where => "the message for a failed condition follows `otherwise`",
            Comma if in_where => "start each condition with a `where` of its own",
            Dot if self.follows(Dot) => {
                "there are no ranges: write `slice(T, FROM, TO)` or a function"
            }
            Integer if self.follows(Dot) => NO_NUMBERED_FIELDS,
            Colon if self.expects(Comma) => {
                "a tuple is written without its field names, and a map as `[K -> V]`"
            }
            Equal | Unequal | Less | LessOrEqual | Greater | GreaterOrEqual | Has
                if self.expects_operator() =>
            {
                "comparisons do not chain: join them with `&&`"
            }
            _ => return None,
        };
        Some(hint)
    }

    /// The hint for an `if`, `let`, `match`, text or map that lacks a part or has a wrong one.
    fn hint_for_compound_expression(&self) -> Option<&'static str> {
        use Kind::*;
        let hint = match self.found.kind {
            _ if self.expects(Else) => "an `if` always has an `else`",
            _ if self.expects(In) => "write `let PATTERN = VALUE in RESULT`",
            _ if self.expects(RightBrace) && self.in_value_of_text() => {
                "in a text, a brace is written `{{`"
            }
            RightBrace | EndText if self.in_value_of_text() => {
                "in a text, braces are written `{{` and `}}`"
            }
            _ if self.expects(RightBrace) => "the arms of a `match` have `,` between them",
            If if self.expects(Yields) => "an arm has no guard: put the `if` in its result",
            _ if self.expects(LeftBrace) => "write `match VALUE { PATTERN => RESULT, … }`",
            LeftBrace => "a map is written `[]` or `[K -> V, …]`",
            _ => return None,
        };
        Some(hint)
    }

    /// The hint where neither a symbol nor a part of an expression is expected, as in a domain.
    fn hint_in_declaration(&self) -> Option<&'static str> {
        use Kind::*;
        let in_function = self.sentence_starts_with(Function);
        let expects_domain = self.expects(Fn);
        let hint = match self.found.kind {
            Less | OpenSymbol if self.in_rule() => SYMBOLS_COME_FIRST,
            Integer if self.follows(Dot) => NO_NUMBERED_FIELDS,
            Less if self.follows(Upper) => {
                "a sequence is written `Element*`, and a map `Key -> Value`"
            }
            LeftBracket if expects_domain || self.follows(Upper) => {
                "a sequence is written `Element*`"
            }
            LeftBrace if expects_domain => {
                "a tuple is written `(field: Domain, …)`, and a union `one | other`"
            }
            Bar if self.follows(Upper) => {
                "the alternatives of a union are constructors, with small letters: \
                 `none | number(Integer)`"
            }
            _ if in_function && self.expects(Colon) => {
                "each parameter and the result have a domain: \
                 `function f(N: Integer): Integer = …;`"
            }
            _ if in_function && self.expects(Defines) => "the body of a function follows `=`",
            _ => return None,
        };
        Some(hint)
    }

    /// Whether the error is at or in a symbol after a `where`, whose `<` is taken for a comparison.
    fn is_late_symbol(&self) -> bool {
        use Kind::*;
        let symbol_goes_on = self
            .after
            .get(1)
            .is_some_and(|token| matches!(token.kind, Lower | Inherited | Synthesized | Greater));
        let starts_symbol = self.found.kind == Less && self.precedes(Lower) && symbol_goes_on;

        let before_name = self.before.iter().rfind(|token| token.kind != Lower);
        let follows_name =
            self.follows(Lower) && before_name.is_some_and(|token| token.kind == Less);

        self.in_rule() && (starts_symbol || follows_name)
    }

    /// Whether the innermost open bracket comes right after the start or the characters of a text.
    fn in_value_of_text(&self) -> bool {
        let Some(bracket) = self.open_bracket() else {
            return false;
        };
        self.before.windows(2).any(|pair| {
            matches!(pair[0].kind, Kind::BeginText | Kind::Characters)
                && pair[1].span == bracket.span
        })
    }
}

/// The hint for a sentence that starts with a word that is no heading.
fn hint_for_unknown_heading(word: &str) -> String {
    if let Some(heading) = wording::nearest(word, Kind::heading_words()) {
        return format!("did you mean `{heading}`?");
    }
    match word {
        "import" | "include" => "another file is read with `use`".into(),
        "type" | "enum" => "a domain is declared with `domain`".into(),
        "def" | "fun" => FUNCTION_HEADING.into(),
        _ => format!("a rule starts with a symbol in angle brackets: `<{word}> ::= …;`"),
    }
}
