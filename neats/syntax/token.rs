//! The tokens of the notation.

use std::sync::LazyLock;

use crate::sources::Span;

/// A word, number, sign or something in quotes. The `text` that its methods take is its file's.
#[derive(Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    /// For something in quotes, the characters that it stands for.
    pub unquoted: Option<String>,
}

impl Token {
    /// The token as it is written.
    pub fn spelling<'a>(&self, text: &'a str) -> &'a str {
        &text[self.span.range()]
    }

    /// The token without its quotes and escapes, if it has any.
    pub fn contents<'a>(&'a self, text: &'a str) -> &'a str {
        match &self.unquoted {
            Some(unquoted) => unquoted,
            None => self.spelling(text),
        }
    }
}

/// Declares [`Kind`], and gives each variant its name in `notation.y`. Each group that is headed
/// `fn NAME` also gets a function of that name, which finds one of its kinds by spelling.
macro_rules! kinds {
    (
        $(
            $(#[$finder_doc:meta])*
            fn $finder:ident { $($kind:ident = $name:literal,)* }
        )*
        others { $($(#[$other_doc:meta])* $other:ident = $other_name:literal,)* }
    ) => {
        /// A terminal of `notation.y`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind {
            $($($kind,)*)*
            $($(#[$other_doc])* $other,)*
        }

        /// The name of each kind, in the order of the variants.
        const NAMES: &[&str] = &[$($($name,)*)* $($other_name,)*];

        impl Kind {
            $(
                $(#[$finder_doc])*
                pub fn $finder(spelling: &str) -> Option<Self> {
                    match spelling {
                        $($name => Some(Self::$kind),)*
                        _ => None,
                    }
                }
            )*
        }
    };
}

kinds! {
    /// Finds a word that starts a declaration. Anywhere else such a word is free for use as a name.
    fn heading {
        Domain = "domain",
        Token = "token",
        Skip = "skip",
        Comment = "comment",
        Ignore = "ignore",
        Start = "start",
        Nonterminal = "nonterminal",
        Terminal = "terminal",
        Precedence = "precedence",
        Function = "function",
        Use = "use",
        Remove = "remove",
        Allow = "allow",
        Go = "go",
        Output = "output",
        Separator = "separator",
    }

    /// Finds a word that is a keyword only where no expression can stand.
    fn modifier {
        Nested = "nested",
        Case = "case",
        Left = "left",
        Right = "right",
        Nonassoc = "nonassoc",
        Conflicts = "conflicts",
        Circular = "circular",
        On = "on",
        Prec = "prec",
    }

    /// Finds a word that is reserved in expressions.
    fn reserved {
        If = "if",
        Then = "then",
        Else = "else",
        Let = "let",
        In = "in",
        Fn = "fn",
        Match = "match",
        Has = "has",
        Union = "union",
        True = "true",
        False = "false",
        Where = "where",
        Otherwise = "otherwise",
    }

    /// Finds an operator or a punctuation mark.
    fn sign {
        Semicolon = ";",
        Comma = ",",
        Colon = ":",
        Dot = ".",
        Bar = "|",
        Hash = "#",
        Inherited = "!",
        Synthesized = "^",
        Produces = "::=",
        Defines = "=",
        Extends = "+=",
        Arrow = "->",
        Yields = "=>",
        Or = "||",
        And = "&&",
        Equal = "==",
        Unequal = "!=",
        Less = "<",
        LessOrEqual = "<=",
        Greater = ">",
        GreaterOrEqual = ">=",
        Prepend = "::",
        Concatenate = "++",
        Plus = "+",
        Minus = "-",
        Star = "*",
        Slash = "/",
        Percent = "%",
        LeftParen = "(",
        RightParen = ")",
        LeftBracket = "[",
        RightBracket = "]",
        LeftBrace = "{",
        RightBrace = "}",
    }

    others {
        /// The operator `\`.
        Override = "OVERRIDE",
        /// The word `at`, after a text.
        At = "at",
        /// The word `with`, after an operand.
        With = "with",
        Wildcard = "_",
        /// A word that starts with a capital letter: a variable or a domain.
        Upper = "UPPER",
        /// Any other word: a constructor, a function or a field.
        Lower = "LOWER",
        /// A word in the name of a symbol, a label or an output grammar.
        Word = "WORD",
        Integer = "INTEGER",
        Real = "REAL",
        /// A constant in single quotes.
        Name = "NAME",
        /// Double quotes in which braces are plain characters, such as an input terminal.
        Quoted = "QUOTED",
        Regex = "REGEX",
        /// The opening quote of a text, in which braces hold values.
        BeginText = "BEGIN_TEXT",
        /// A part of a text that holds no value.
        Characters = "CHARACTERS",
        /// The closing quote of a text.
        EndText = "END_TEXT",
        /// The `<` of a symbol.
        OpenSymbol = "OPEN_SYMBOL",
        /// The `>` of a symbol.
        CloseSymbol = "CLOSE_SYMBOL",
        /// The `(` of a label.
        OpenLabel = "OPEN_LABEL",
        /// An empty token at the start, which makes the parser read an expression.
        Argument = "ARGUMENT",
        /// A sign that means nothing where it stands. It borrows the name of a terminal that no
        /// production holds, so the parser stops at it.
        Stray = "PREFIX",
    }
}

impl Kind {
    /// The words that start a declaration.
    pub fn heading_words() -> impl Iterator<Item = &'static str> {
        let names = NAMES.iter().copied();
        names.filter(|name| Self::heading(name).is_some())
    }

    /// Its name in `notation.y`. For a fixed word or sign, that is its spelling.
    pub fn name(self) -> &'static str {
        NAMES[self as usize]
    }

    /// Its number in the tables of the parser.
    pub fn id(self) -> u16 {
        static IDS: LazyLock<Vec<u16>> =
            LazyLock::new(|| NAMES.iter().copied().map(parser_id).collect());
        IDS[self as usize]
    }

    /// By how much it changes the depth of brackets.
    pub fn nesting(self) -> i32 {
        use Kind::*;
        match self {
            OpenSymbol | OpenLabel | LeftParen | LeftBracket | LeftBrace => 1,
            CloseSymbol | RightParen | RightBracket | RightBrace => -1,
            _ => 0,
        }
    }

    /// Whether it is an opening bracket.
    pub fn is_opening(self) -> bool {
        self.nesting() > 0
    }

    /// Whether it is a closing bracket.
    pub fn is_closing(self) -> bool {
        self.nesting() < 0
    }
}

/// The number that `lrpar` gave to a terminal when the build script compiled `notation.y`.
fn parser_id(name: &str) -> u16 {
    const TERMINALS: &[(&str, u16)] = include!(concat!(env!("OUT_DIR"), "/token_ids.rs"));
    let (_, id) = TERMINALS
        .iter()
        .find(|(terminal, _)| *terminal == name)
        .expect("every kind is a terminal of notation.y");
    *id
}
