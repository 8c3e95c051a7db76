//! The tokens of the notation.

use std::sync::LazyLock;

use crate::sources::Span;

#[derive(Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    /// For something in quotes, what it stands for.
    pub unquoted: Option<String>,
}

impl Token {
    pub fn spelling<'a>(&self, text: &'a str) -> &'a str {
        &text[self.span.start as usize..self.span.end as usize]
    }

    pub fn contents<'a>(&'a self, text: &'a str) -> &'a str {
        self.unquoted
            .as_deref()
            .unwrap_or_else(|| self.spelling(text))
    }
}

/// Each group gets a function that finds a kind by its name in `notation.y`.
macro_rules! kinds {
    ($($(#[$doc:meta])* $finder:ident { $($kind:ident $name:literal)* })* ; { $($other:ident $other_name:literal)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind { $($($kind,)*)* $($other,)* }

        const NAMES: &[&str] = &[$($($name,)*)* $($other_name,)*];

        impl Kind {
            $($(#[$doc])*
            pub fn $finder(spelling: &str) -> Option<Self> {
                match spelling {
                    $($name => Some(Self::$kind),)*
                    _ => None,
                }
            })*
        }
    };
}

kinds! {
    /// The words that start a declaration, and are free anywhere else.
    heading {
        Domain "domain" Token "token" Skip "skip" Comment "comment" Ignore "ignore" Start "start"
        Nonterminal "nonterminal" Terminal "terminal" Precedence "precedence" Function "function" Use "use"
        Remove "remove" Allow "allow" Output "output" Separator "separator"
    }
    /// The words that count only where no expression can stand.
    modifier {
        Nested "nested" Case "case" Left "left" Right "right" Nonassoc "nonassoc" Conflicts "conflicts"
        Circular "circular" Prec "prec"
    }
    /// The words that are reserved in expressions.
    reserved {
        If "if" Then "then" Else "else" Let "let" In "in" Fn "fn" Match "match" Has "has" Union "union"
        True "true" False "false" Where "where" Otherwise "otherwise"
    }
    /// Operators and punctuation.
    sign {
        Semicolon ";" Comma "," Colon ":" Dot "." Bar "|" Hash "#" Down "!" Up "^" Produces "::=" Is "="
        Extends "+=" Arrow "->" Yields "=>" Or "||" And "&&" Equal "==" Unequal "!=" Less "<" LessOrEqual "<="
        Greater ">" GreaterOrEqual ">=" Prepend "::" Concatenate "++" Plus "+" Minus "-" Star "*" Slash "/"
        Percent "%" LeftParen "(" RightParen ")" LeftBracket "[" RightBracket "]" LeftBrace "{" RightBrace "}"
    }
    ; {
        Override "OVERRIDE" At "at" With "with" Wildcard "_" Upper "UPPER" Lower "LOWER" Word "WORD" Integer "INTEGER"
        Real "REAL" Name "NAME" Quoted "QUOTED" Regex "REGEX" BeginText "BEGIN_TEXT" Characters "CHARACTERS"
        EndText "END_TEXT" Open "OPEN" Close "CLOSE" Label "LABEL" Argument "ARGUMENT"
        // No production holds this token, so the parser stops at it.
        Stray "PREFIX"
    }
}

impl Kind {
    /// Its name in `notation.y`: for a fixed word or sign, its spelling.
    pub fn name(self) -> &'static str {
        NAMES[self as usize]
    }

    /// 1 for an opening bracket, and -1 for a closing one.
    pub fn nesting(self) -> i32 {
        match self {
            Self::Open | Self::Label | Self::LeftParen | Self::LeftBracket | Self::LeftBrace => 1,
            Self::Close | Self::RightParen | Self::RightBracket | Self::RightBrace => -1,
            _ => 0,
        }
    }

    /// Its number for the parser.
    pub fn id(self) -> u16 {
        const PARSER: &[(&str, u16)] = include!(concat!(env!("OUT_DIR"), "/token_ids.rs"));
        static IDS: LazyLock<Vec<u16>> = LazyLock::new(|| {
            let id = |name| {
                PARSER
                    .iter()
                    .find(|(known, _)| known == name)
                    .expect("a token of notation.y")
                    .1
            };
            NAMES.iter().map(id).collect()
        });
        IDS[self as usize]
    }
}
