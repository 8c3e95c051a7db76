//! Help for a syntax error that a habit from another notation or language explains.

use neats_runtime::diagnostics::wording;

use super::explain::Error;
use super::token::Kind::{self, *};

const HEADINGS: [Kind; 15] = [
    Domain,
    Token,
    Skip,
    Comment,
    Ignore,
    Start,
    Nonterminal,
    Terminal,
    Precedence,
    Function,
    Use,
    Remove,
    Allow,
    Output,
    Separator,
];

const NO_REPETITION: &str = "the notation has no repetition, options or groups: write a nonterminal with \
                             alternatives, such as `<items> ::= <empty> | <items> <item>;`";

impl Error<'_> {
    pub(super) fn hint(&self) -> Option<String> {
        let word = wording::shorten(self.spelling(), 40);
        let general = match self.found.kind {
            _ if self.before.is_empty() => return self.at_start(&word),
            Name if self.expects(Quoted) => {
                "single quotes make a `Name`; a terminal stands in double quotes"
            }
            _ if self.expects(Regex) => "a regular expression is written `r\"…\"`",
            _ if self.last() == Some(Regex) && self.found.kind != Dot => {
                "a regular expression that holds `\"` is written `r#\"…\"#`"
            }
            Dot if self.expects(Semicolon) && self.next() == Some(Semicolon) => {
                "a declaration ends in `;`"
            }
            _ if self.in_rule() && self.expects(Open) => return self.among_symbols(&word),
            Lower | Upper if self.expects(Open) => {
                return Some(format!("a symbol stands in angle brackets: `<{word}>`"));
            }
            Open if self.expects(Comma) => "the symbols of a list have `,` between them",
            Produces | Semicolon | Bar | Where | Otherwise | BeginText if self.expects(Close) => {
                "close the symbol with `>`"
            }
            Comma if self.expects(Down) => "positions have only spaces between them",
            Upper | Lower if self.expects(Down) && self.last() != Some(Lower) => {
                "each position starts with `!` or `^`"
            }
            _ if self.expects(True) || self.expects(Plus) => self.in_expression(&word)?,
            _ => self.in_declaration()?,
        };
        Some(general.into())
    }

    fn at_start(&self, word: &str) -> Option<String> {
        Some(match self.found.kind {
            Lower | Upper => match wording::nearest(word, HEADINGS.map(Kind::name)) {
                Some(heading) => format!("did you mean `{heading}`?"),
                None if matches!(word, "import" | "include") => {
                    "another file is read with `use`".into()
                }
                None if matches!(word, "type" | "enum") => {
                    "a domain is declared with `domain`".into()
                }
                None if matches!(word, "def" | "fun") => {
                    "a function is declared with `function`".into()
                }
                None => format!("a rule starts with a symbol in angle brackets: `<{word}> ::= …;`"),
            },
            Fn => "a function is declared with `function`".into(),
            Label => "a label stands after `::=` or `|`".into(),
            Bar | Where | Otherwise => "the `;` before this has ended the rule; remove it".into(),
            Percent => {
                "a declaration starts with a plain word, such as `token` or `precedence`".into()
            }
            _ => return None,
        })
    }

    /// On the right side of a rule, where a symbol could stand.
    fn among_symbols(&self, word: &str) -> Option<String> {
        let touches = self
            .before
            .last()
            .is_some_and(|last| last.span.end == self.found.span.start);
        Some(match self.found.kind {
            Lower if matches!(word, "ε" | "ϵ" | "λ" | "epsilon" | "empty") => {
                "an empty right side is written `<empty>`".into()
            }
            Upper if self.expects(BeginText) && self.in_output => {
                format!(
                    "a value goes in a text, `\"{{{word}}}\"`, or in a position of an output terminal"
                )
            }
            Lower | Upper if self.in_output => {
                format!(
                    "write `<{word}>` for a nonterminal or output terminal, and `\"{word}\"` for a text"
                )
            }
            Lower | Upper => {
                format!(
                    "write `<{word}>` for a nonterminal or token, and `\"{word}\"` for a terminal"
                )
            }
            If => "a condition on a rule starts with `where`".into(),
            Or => "alternatives have one `|` between them".into(),
            Star | Plus | Stray if touches && matches!(word, "*" | "+" | "?") => {
                NO_REPETITION.into()
            }
            LeftBracket | LeftBrace | Label => NO_REPETITION.into(),
            Down | Up => "a position stands inside the angle brackets of its symbol".into(),
            Semicolon | Produces | Greater | RightParen | RightBracket | RightBrace => return None,
            _ => format!("a terminal stands in double quotes: `{word:?}`"),
        })
    }

    fn in_expression(&self, word: &str) -> Option<&'static str> {
        let comparisons = [
            Equal,
            Unequal,
            Less,
            LessOrEqual,
            Greater,
            GreaterOrEqual,
            Has,
        ];
        let follows = |word| {
            self.before
                .last()
                .is_some_and(|last| last.spelling(self.text) == word)
        };
        let in_where = self.in_rule() && self.expects(Semicolon);
        Some(match self.found.kind {
            Greater if self.last() == Some(Less) => "unequal is written `!=`",
            Less | Greater | Down | Up if self.is_late_symbol() => {
                "symbols stand before `where` and `otherwise`"
            }
            Is if self.expects(Plus) => "values are compared with `==`",
            Down if self.expects(True) => "negation is written `not(…)`",
            _ if follows("not") => "negation is written `not(…)`",
            Lower if word == "and" => "write `&&`",
            Lower if word == "or" => "write `||`",
            Lower if word == "mod" => "write `%`",
            Lower if word == "div" => "write `/`, which truncates integers",
            Star if self.last() == Some(Star) => "a power is written `pow(R, I)`",
            In if self.expects(Plus) => "write `COLLECTION has ELEMENT`",
            Else if in_where => "the message for a failed condition follows `otherwise`",
            Comma if in_where => "start each condition with a `where` of its own",
            Dot if self.last() == Some(Dot) => {
                "there are no ranges: write `slice(T, FROM, TO)` or a function"
            }
            Integer if self.last() == Some(Dot) => {
                "a tuple without field names is taken apart by a pattern"
            }
            Colon if self.expects(Comma) => {
                "a tuple is written without its field names, and a map as `[K -> V]`"
            }
            kind if comparisons.contains(&kind) && self.expects(Plus) => {
                "comparisons do not chain: join them with `&&`"
            }
            _ if self.expects(Else) => "an `if` always has an `else`",
            _ if self.expects(In) => "write `let PATTERN = VALUE in RESULT`",
            _ if self.expects(RightBrace) && self.opener_is_in_text() => {
                "in a text, a brace is written `{{`"
            }
            RightBrace | EndText if self.opener_is_in_text() => {
                "in a text, braces are written `{{` and `}}`"
            }
            _ if self.expects(RightBrace) => "the arms of a `match` have `,` between them",
            If if self.expects(Yields) => "an arm has no guard: put the `if` in its result",
            _ if self.expects(LeftBrace) => "write `match VALUE { PATTERN => RESULT, … }`",
            LeftBrace => "a map is written `[]` or `[K -> V, …]`",
            _ => return None,
        })
    }

    fn in_declaration(&self) -> Option<&'static str> {
        let in_function = self.before[0].kind == Function;
        Some(match self.found.kind {
            Less | Open if self.in_rule() => "symbols stand before `where` and `otherwise`",
            Integer if self.last() == Some(Dot) => {
                "a tuple without field names is taken apart by a pattern"
            }
            Less if self.last() == Some(Upper) => {
                "a sequence is written `Element*`, and a map `Key -> Value`"
            }
            LeftBracket if self.expects(Fn) || self.last() == Some(Upper) => {
                "a sequence is written `Element*`"
            }
            LeftBrace if self.expects(Fn) => {
                "a tuple is written `(field: Domain, …)`, and a union `one | other`"
            }
            Bar if self.last() == Some(Upper) => {
                "the alternatives of a union are constructors, with small letters: `none | number(Integer)`"
            }
            _ if in_function && self.expects(Colon) => {
                "each parameter and the result have a domain: `function f(N: Integer): Integer = …;`"
            }
            _ if in_function && self.expects(Is) => "the body of a function follows `=`",
            _ => return None,
        })
    }

    /// After a `where`, the `<` of a symbol is taken for a comparison.
    fn is_late_symbol(&self) -> bool {
        let mut names = self
            .before
            .iter()
            .rev()
            .skip_while(|token| token.kind == Lower);
        let starts_one = self.found.kind == Less
            && self.next() == Some(Lower)
            && self
                .after
                .get(1)
                .is_some_and(|token| matches!(token.kind, Lower | Down | Up | Greater));
        let is_in_one =
            self.last() == Some(Lower) && names.next().is_some_and(|token| token.kind == Less);
        self.in_rule() && (starts_one || is_in_one)
    }

    fn opener_is_in_text(&self) -> bool {
        let opener = self.opener().map(|token| token.span);
        self.before.windows(2).any(|pair| {
            Some(pair[1].span) == opener && matches!(pair[0].kind, BeginText | Characters)
        })
    }
}
