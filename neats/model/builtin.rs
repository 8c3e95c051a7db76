//! The one table of the operators and built-in functions.
//!
//! To add one, name it in [`Builtin`]. The compiler then asks for its row here, and for its
//! computation in the run time's `heap/operations.rs`. The exports call it by the names in its row,
//! so `values.pl` and `values.scm` must define those.

pub use neats_runtime::values::builtin::Builtin;

/// All that the passes know of a built-in.
#[derive(Clone, Copy)]
pub struct BuiltinInfo {
    /// Its sign or name in the notation.
    pub spelling: &'static str,
    pub notation: Notation,
    pub typing: Typing,
    pub undefined: Undefined,
    /// Its name in the support code of the Prolog export.
    pub prolog: &'static str,
    /// Its name in the Scheme export.
    pub scheme: &'static str,
}

/// How a built-in is written.
#[derive(Clone, Copy)]
pub enum Notation {
    /// A sign or word between two operands, or before one if the level is [`Level::Prefix`].
    Operator(Level),
    /// `A[B]`.
    Subscript,
    /// A call. Messages show it with these names for its parameters.
    Function(&'static [&'static str]),
}

/// How tightly an expression binds, from loosest to tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// `if`, `let` and `fn`, which reach as far to the right as they can.
    Open,
    /// `||`
    Or,
    /// `&&`
    And,
    /// `==`, `!=`, `<`, `<=`, `>`, `>=` and `has`
    Comparison,
    /// `union` and `\`
    Union,
    /// `::` and `++`
    Sequence,
    /// `+` and `-`
    Sum,
    /// `*`, `/` and `%`
    Product,
    /// The `-` before an operand.
    Prefix,
    /// Anything that needs no parentheses.
    Closed,
}

/// The domains of a built-in's operands and result.
#[derive(Clone, Copy)]
pub enum Typing {
    /// The same domains wherever it is used: those of the operands, then that of the result.
    Fixed(&'static [Simple], Simple),
    /// Numbers of one domain, which is also that of the result.
    Arithmetic,
    /// Two numbers of one domain, giving a `Boolean`.
    Ordering,
    /// Two values of any one domain without functions, giving a `Boolean`.
    Equality,
    /// Two texts or two sequences, giving another.
    Concatenation,
    /// Two maps of one domain, giving another.
    Merging,
    /// A text, map or sequence, giving an `Integer`.
    Length,
    /// A map and a key, or a sequence and an index, giving what is found there.
    Lookup,
    /// A map and a key, or a sequence and an element, giving a `Boolean`.
    Membership,
    /// A map, giving a sequence of its keys.
    Keys,
    /// A map, giving a sequence of its values.
    Values,
    /// An element and a sequence, giving a sequence.
    Prepending,
    /// A sequence, giving another of the same domain.
    Reordering,
    /// A value of any domain, giving a `Text`.
    Printing,
    /// A message, which may be left out. The result fits any domain.
    Failure,
}

/// A domain that [`Typing::Fixed`] can name.
#[derive(Clone, Copy)]
pub enum Simple {
    Integer,
    Real,
    Boolean,
    Name,
    Text,
    /// `Text*`.
    Texts,
}

/// When a built-in has no value although its operands have one. Such a use is a constraint of its
/// rule. An overflow does not count: it is an error wherever the value is needed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Undefined {
    Never,
    /// It has no value if its second operand is zero.
    ByZero,
    /// It has no value for certain other operands, such as a key that the map lacks.
    Sometimes,
}

/// The row of a built-in. Its three lines say how the notation writes it, what it takes and gives,
/// and what the exports call it.
#[rustfmt::skip]
pub fn info(builtin: Builtin) -> BuiltinInfo {
    use self::Level::{Comparison, Prefix, Product, Sequence, Sum, Union};
    use self::Notation::{Function, Operator, Subscript};
    use self::Simple::{Boolean, Integer, Name, Real, Text, Texts};
    use self::Typing::*;
    use self::Undefined::{ByZero, Never, Sometimes};

    match builtin {
        // The arithmetic operators.
        Builtin::Add => BuiltinInfo {
            spelling: "+", notation: Operator(Sum),
            typing: Arithmetic, undefined: Never,
            prolog: "+", scheme: "add",
        },
        Builtin::Subtract => BuiltinInfo {
            spelling: "-", notation: Operator(Sum),
            typing: Arithmetic, undefined: Never,
            prolog: "-", scheme: "subtract",
        },
        Builtin::Multiply => BuiltinInfo {
            spelling: "*", notation: Operator(Product),
            typing: Arithmetic, undefined: Never,
            prolog: "*", scheme: "multiply",
        },
        Builtin::Divide => BuiltinInfo {
            spelling: "/", notation: Operator(Product),
            typing: Arithmetic, undefined: ByZero,
            prolog: "/", scheme: "divide",
        },
        Builtin::Remainder => BuiltinInfo {
            spelling: "%", notation: Operator(Product),
            typing: Arithmetic, undefined: ByZero,
            prolog: "rem", scheme: "rem",
        },
        Builtin::Negate => BuiltinInfo {
            spelling: "-", notation: Operator(Prefix),
            typing: Arithmetic, undefined: Never,
            prolog: "-", scheme: "negate",
        },

        // The comparisons.
        Builtin::Less => BuiltinInfo {
            spelling: "<", notation: Operator(Comparison),
            typing: Ordering, undefined: Never,
            prolog: "<", scheme: "<",
        },
        Builtin::LessOrEqual => BuiltinInfo {
            spelling: "<=", notation: Operator(Comparison),
            typing: Ordering, undefined: Never,
            prolog: "=<", scheme: "<=",
        },
        Builtin::Greater => BuiltinInfo {
            spelling: ">", notation: Operator(Comparison),
            typing: Ordering, undefined: Never,
            prolog: ">", scheme: ">",
        },
        Builtin::GreaterOrEqual => BuiltinInfo {
            spelling: ">=", notation: Operator(Comparison),
            typing: Ordering, undefined: Never,
            prolog: ">=", scheme: ">=",
        },
        Builtin::Equal => BuiltinInfo {
            spelling: "==", notation: Operator(Comparison),
            typing: Equality, undefined: Never,
            prolog: "==", scheme: "same?",
        },
        Builtin::Unequal => BuiltinInfo {
            spelling: "!=", notation: Operator(Comparison),
            typing: Equality, undefined: Never,
            prolog: "\\==", scheme: "different?",
        },

        // The operators on texts, sequences and maps.
        Builtin::Has => BuiltinInfo {
            spelling: "has", notation: Operator(Comparison),
            typing: Membership, undefined: Never,
            prolog: "has", scheme: "has?",
        },
        Builtin::Index => BuiltinInfo {
            spelling: "[]", notation: Subscript,
            typing: Lookup, undefined: Sometimes,
            prolog: "lookup", scheme: "lookup",
        },
        Builtin::Concatenate => BuiltinInfo {
            spelling: "++", notation: Operator(Sequence),
            typing: Concatenation, undefined: Never,
            prolog: "++", scheme: "++",
        },
        Builtin::Prepend => BuiltinInfo {
            spelling: "::", notation: Operator(Sequence),
            typing: Prepending, undefined: Never,
            prolog: "|", scheme: "cons",
        },
        Builtin::Union => BuiltinInfo {
            spelling: "union", notation: Operator(Union),
            typing: Merging, undefined: Sometimes,
            prolog: "union", scheme: "union",
        },
        Builtin::Override => BuiltinInfo {
            spelling: "\\", notation: Operator(Union),
            typing: Merging, undefined: Never,
            prolog: "\\", scheme: "override",
        },

        // The functions on numbers and Booleans.
        Builtin::Min => BuiltinInfo {
            spelling: "min", notation: Function(&["A", "B"]),
            typing: Arithmetic, undefined: Never,
            prolog: "min", scheme: "min",
        },
        Builtin::Max => BuiltinInfo {
            spelling: "max", notation: Function(&["A", "B"]),
            typing: Arithmetic, undefined: Never,
            prolog: "max", scheme: "max",
        },
        Builtin::Abs => BuiltinInfo {
            spelling: "abs", notation: Function(&["NUMBER"]),
            typing: Arithmetic, undefined: Never,
            prolog: "abs", scheme: "absolute",
        },
        Builtin::Real => BuiltinInfo {
            spelling: "real", notation: Function(&["INTEGER"]),
            typing: Fixed(&[Integer], Real), undefined: Never,
            prolog: "real", scheme: "exact->inexact",
        },
        Builtin::Pow => BuiltinInfo {
            spelling: "pow", notation: Function(&["REAL", "INTEGER"]),
            typing: Fixed(&[Real, Integer], Real), undefined: Never,
            prolog: "pow", scheme: "pow",
        },
        Builtin::Not => BuiltinInfo {
            spelling: "not", notation: Function(&["BOOLEAN"]),
            typing: Fixed(&[Boolean], Boolean), undefined: Never,
            prolog: "not", scheme: "not",
        },

        // The functions on names and texts.
        Builtin::Name => BuiltinInfo {
            spelling: "name", notation: Function(&["TEXT"]),
            typing: Fixed(&[Text], Name), undefined: Never,
            prolog: "name", scheme: "string->symbol",
        },
        Builtin::Spelling => BuiltinInfo {
            spelling: "spelling", notation: Function(&["NAME"]),
            typing: Fixed(&[Name], Text), undefined: Never,
            prolog: "spelling", scheme: "spelling-of",
        },
        Builtin::Text => BuiltinInfo {
            spelling: "text", notation: Function(&["VALUE"]),
            typing: Printing, undefined: Never,
            prolog: "text", scheme: "text",
        },
        Builtin::Slice => BuiltinInfo {
            spelling: "slice", notation: Function(&["TEXT", "FROM", "TO"]),
            typing: Fixed(&[Text, Integer, Integer], Text), undefined: Sometimes,
            prolog: "slice", scheme: "slice",
        },
        Builtin::Join => BuiltinInfo {
            spelling: "join", notation: Function(&["TEXTS", "SEPARATOR"]),
            typing: Fixed(&[Texts, Text], Text), undefined: Never,
            prolog: "join", scheme: "string-join",
        },
        Builtin::Replace => BuiltinInfo {
            spelling: "replace", notation: Function(&["TEXT", "OLD", "NEW"]),
            typing: Fixed(&[Text, Text, Text], Text), undefined: Never,
            prolog: "replace", scheme: "replace",
        },
        Builtin::ParseInteger => BuiltinInfo {
            spelling: "parse_integer", notation: Function(&["TEXT", "BASE"]),
            typing: Fixed(&[Text, Integer], Integer), undefined: Sometimes,
            prolog: "parse_integer", scheme: "parse-integer",
        },
        Builtin::Code => BuiltinInfo {
            spelling: "code", notation: Function(&["TEXT"]),
            typing: Fixed(&[Text], Integer), undefined: Sometimes,
            prolog: "code", scheme: "code-of",
        },
        Builtin::Character => BuiltinInfo {
            spelling: "character", notation: Function(&["CODE"]),
            typing: Fixed(&[Integer], Text), undefined: Sometimes,
            prolog: "character", scheme: "character",
        },

        // The functions on maps and sequences. `length` takes a text too.
        Builtin::Length => BuiltinInfo {
            spelling: "length", notation: Function(&["VALUE"]),
            typing: Length, undefined: Never,
            prolog: "length", scheme: "length-of",
        },
        Builtin::Keys => BuiltinInfo {
            spelling: "keys", notation: Function(&["MAP"]),
            typing: Keys, undefined: Never,
            prolog: "keys", scheme: "keys-of",
        },
        Builtin::Values => BuiltinInfo {
            spelling: "values", notation: Function(&["MAP"]),
            typing: Values, undefined: Never,
            prolog: "values", scheme: "values-of",
        },
        Builtin::Reverse => BuiltinInfo {
            spelling: "reverse", notation: Function(&["SEQUENCE"]),
            typing: Reordering, undefined: Never,
            prolog: "reverse", scheme: "reverse",
        },

        // The function that never has a value.
        Builtin::Undefined => BuiltinInfo {
            spelling: "undefined", notation: Function(&[]),
            typing: Failure, undefined: Sometimes,
            prolog: "undefined", scheme: "undefined",
        },
    }
}
