//! The codes of all errors and warnings. `manual/errors/` has a page for each class, with an entry
//! for each code.

/// Whether a diagnostic stops the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The grammar or the input is rejected.
    Error,
    /// Something is probably a mistake, but the work goes on.
    Warning,
}

/// What a group of codes is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// Reading, writing, encodings and the command line.
    Files,
    /// The syntax of a grammar.
    Notation,
    /// Unknown names in a grammar, and domains that do not match.
    Names,
    /// Positions, variables, derivations and output rules.
    Rules,
    /// Regular expressions and LR conflicts.
    Tables,
    /// Attributes that depend on themselves.
    Circularity,
    /// `neats build`.
    Build,
    /// `neats export`.
    Export,
    /// `neats explain`.
    Explain,
    /// `neats test` and `neats new`.
    Testing,
    /// The characters and syntax of an input.
    Syntax,
    /// Constraints that an input breaks.
    Context,
    /// Limits that the evaluation of an input reaches.
    Evaluation,
}

impl Class {
    /// Whether such an error rejects the input, as opposed to the grammar or the command.
    pub fn rejects_input(self) -> bool {
        match self {
            Self::Syntax | Self::Context | Self::Evaluation => true,
            Self::Files
            | Self::Notation
            | Self::Names
            | Self::Rules
            | Self::Tables
            | Self::Circularity
            | Self::Build
            | Self::Export
            | Self::Explain
            | Self::Testing => false,
        }
    }
}

/// Declares [`Code`] from one table, so that no code can lack its class, severity or number.
macro_rules! codes {
    ($($class:ident { $($name:ident = $severity:ident $number:literal,)* })*) => {
        /// The kind of an error or warning.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Code {
            $($($name,)*)*
        }

        impl Code {
            /// Every code, in the order of the table.
            pub const ALL: &[Self] = &[$($(Self::$name,)*)*];

            /// The code as messages show it, such as `E0201`.
            pub fn as_str(self) -> &'static str {
                match self {
                    $($(Self::$name => $number,)*)*
                }
            }

            /// The inverse of [`Self::as_str`].
            pub fn parse(text: &str) -> Option<Self> {
                match text {
                    $($($number => Some(Self::$name),)*)*
                    _ => None,
                }
            }

            pub fn class(self) -> Class {
                match self {
                    $($(Self::$name => Class::$class,)*)*
                }
            }

            pub fn severity(self) -> Severity {
                match self {
                    $($(Self::$name => Severity::$severity,)*)*
                }
            }
        }
    };
}

codes! {
    Files {
        CannotRead = Error "E0001",
        BinaryFile = Error "E0002",
        FileTooLarge = Error "E0003",
        StartAttributes = Error "E0004",
        CannotWrite = Error "E0005",
        UnknownOutputGrammar = Error "E0006",
        UnsuppliedFunction = Error "E0007",
        NotUtf8 = Warning "W0001",
    }
    Notation {
        UnexpectedToken = Error "E0101",
        MissingSemicolon = Error "E0102",
        ForeignCharacter = Error "E0103",
        NeverClosed = Error "E0104",
        BadEscape = Error "E0105",
        ComparisonInSymbol = Error "E0106",
        WrongInitial = Error "E0107",
        WrongArrow = Error "E0108",
        CurlyQuotes = Error "E0109",
        ConstantTooLarge = Error "E0110",
        NestedTooDeeply = Error "E0111",
        ReservedWord = Error "E0112",
        EmptyAlternative = Error "E0113",
        TextInText = Warning "W0101",
    }
    Names {
        UnknownSymbol = Error "E0201",
        UnknownDomain = Error "E0202",
        UnknownFunction = Error "E0203",
        UnknownField = Error "E0204",
        UnknownLabel = Error "E0205",
        DeclaredTwice = Error "E0206",
        DomainIsItself = Error "E0207",
        DomainMismatch = Error "E0208",
        InapplicableOperation = Error "E0209",
        ArgumentCount = Error "E0210",
        FunctionsCompared = Error "E0211",
        NotAUnion = Error "E0212",
        TokenAttribute = Error "E0213",
        DomainTooLarge = Error "E0214",
        TupleOfOne = Error "E0215",
    }
    Rules {
        PositionsMismatch = Error "E0301",
        UndefinedVariable = Error "E0302",
        NotAPattern = Error "E0303",
        WildcardAsValue = Error "E0304",
        NoRules = Error "E0305",
        EmptyTerminal = Error "E0306",
        StartDerivesNothing = Error "E0307",
        DerivesItself = Error "E0308",
        WrongKindOfSymbol = Error "E0309",
        OutOfPlace = Error "E0310",
        OutputRuleMismatch = Error "E0311",
        PhraseNotInInputRule = Error "E0312",
        NoDefaultOutputRule = Error "E0313",
        NoPrecedence = Error "E0314",
        NoInputRule = Error "E0315",
        TooManyOutputGrammars = Error "E0316",
        Unreachable = Warning "W0301",
        Unproductive = Warning "W0302",
        UnusedToken = Warning "W0303",
        NeverChosen = Warning "W0304",
        MisspeltVariable = Warning "W0305",
    }
    Tables {
        FaultyRegex = Error "E0401",
        AnchorInRegex = Error "E0402",
        MatchesEmptyText = Error "E0403",
        ScannerTooLarge = Error "E0404",
        Conflict = Error "E0405",
        ParserTooLarge = Error "E0406",
        PrecedenceLoops = Error "E0407",
        NeverScanned = Warning "W0401",
        NoConflictsToAllow = Warning "W0402",
        PrecedenceKillsRule = Warning "W0403",
        Swallowed = Warning "W0410",
    }
    Circularity {
        Circular = Error "E0501",
        CircularityUndecided = Warning "W0501",
        NeedlessAllowCircular = Warning "W0502",
    }
    Build {
        BadProgramName = Error "E0601",
        RuntimeMissing = Error "E0602",
        OtherCrate = Error "E0603",
        NotPlanned = Warning "W0601",
    }
    Export {
        HostFunctionExported = Error "E0651",
        InputForEquations = Error "E0652",
    }
    Explain {
        TreeTooLarge = Error "E0660",
    }
    Testing {
        NoSamples = Error "E0701",
        FaultySample = Error "E0702",
        FolderTaken = Error "E0703",
        UnusedExpectation = Warning "W0701",
    }
    Syntax {
        StrayCharacter = Error "E1001",
        Unfinished = Error "E1002",
        NumberTooLarge = Error "E1003",
        NotANumber = Error "E1004",
        SyntaxError = Error "E1005",
        TooManyReadings = Error "E1006",
    }
    Context {
        UnexpectedValue = Error "E1101",
        ConditionFails = Error "E1102",
        NotDefined = Error "E1103",
        AlreadyDefined = Error "E1104",
        IndexOutOfRange = Error "E1105",
        DivisionByZero = Error "E1106",
        NoPatternFits = Error "E1107",
        CannotConvert = Error "E1108",
        NoDefinedValue = Error "E1109",
        NoRuleHolds = Error "E1110",
        Ambiguous = Error "E1111",
        PredicateFails = Error "E1112",
        ValueNeedsItself = Error "E1113",
        Overflow = Error "E1114",
        HostFailed = Error "E1115",
        TooManyErrors = Warning "W1001",
    }
    Evaluation {
        RecursionTooDeep = Error "E1201",
        TooManyCalls = Error "E1202",
        ValueTooLarge = Error "E1203",
        GraphTooLarge = Error "E1204",
        OutputTooLarge = Error "E1205",
    }
}
