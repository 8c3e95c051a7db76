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
    Or,
    And,
    Comparison,
    Union,
    Sequence,
    Sum,
    Product,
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

/// When a built-in has no value although its operands have. Such a use is a constraint of its rule.
/// An overflow does not count: it is an error wherever the value is needed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Undefined {
    Never,
    /// If its second operand is zero.
    ByZero,
    Sometimes,
}

/// The row of a built-in.
#[rustfmt::skip]
pub fn info(builtin: Builtin) -> BuiltinInfo {
    use self::Builtin as B;
    use self::Level::{Comparison, Prefix, Product, Sequence, Sum, Union};
    use self::Notation::{Function, Operator, Subscript};
    use self::Simple::{Boolean, Integer, Name, Real, Text, Texts};
    use self::Typing::*;
    use self::Undefined::{ByZero, Never, Sometimes};

    // Each row gives the notation, the Prolog and Scheme names, the typing and the undefinedness.
    let ((spelling, notation), [prolog, scheme], typing, undefined) = match builtin {
        B::Add => (("+", Operator(Sum)), ["+", "add"], Arithmetic, Never),
        B::Subtract => (("-", Operator(Sum)), ["-", "subtract"], Arithmetic, Never),
        B::Multiply => (("*", Operator(Product)), ["*", "multiply"], Arithmetic, Never),
        B::Divide => (("/", Operator(Product)), ["/", "divide"], Arithmetic, ByZero),
        B::Remainder => (("%", Operator(Product)), ["rem", "rem"], Arithmetic, ByZero),
        B::Negate => (("-", Operator(Prefix)), ["-", "negate"], Arithmetic, Never),
        B::Less => (("<", Operator(Comparison)), ["<", "<"], Ordering, Never),
        B::LessOrEqual => (("<=", Operator(Comparison)), ["=<", "<="], Ordering, Never),
        B::Greater => ((">", Operator(Comparison)), [">", ">"], Ordering, Never),
        B::GreaterOrEqual => ((">=", Operator(Comparison)), [">=", ">="], Ordering, Never),
        B::Equal => (("==", Operator(Comparison)), ["==", "same?"], Equality, Never),
        B::Unequal => (("!=", Operator(Comparison)), ["\\==", "different?"], Equality, Never),
        B::Has => (("has", Operator(Comparison)), ["has", "has?"], Membership, Never),
        B::Concatenate => (("++", Operator(Sequence)), ["++", "++"], Concatenation, Never),
        B::Prepend => (("::", Operator(Sequence)), ["|", "cons"], Prepending, Never),
        B::Union => (("union", Operator(Union)), ["union", "union"], Merging, Sometimes),
        B::Override => (("\\", Operator(Union)), ["\\", "override"], Merging, Never),
        B::Index => (("[]", Subscript), ["lookup", "lookup"], Lookup, Sometimes),

        B::Min => (("min", Function(&["A", "B"])), ["min", "min"], Arithmetic, Never),
        B::Max => (("max", Function(&["A", "B"])), ["max", "max"], Arithmetic, Never),
        B::Abs => (("abs", Function(&["NUMBER"])), ["abs", "absolute"], Arithmetic, Never),
        B::Real => (
            ("real", Function(&["INTEGER"])), ["real", "exact->inexact"],
            Fixed(&[Integer], Real), Never,
        ),
        B::Pow => (
            ("pow", Function(&["REAL", "INTEGER"])), ["pow", "pow"],
            Fixed(&[Real, Integer], Real), Never,
        ),
        B::Not => (
            ("not", Function(&["BOOLEAN"])), ["not", "not"],
            Fixed(&[Boolean], Boolean), Never,
        ),
        B::Name => (
            ("name", Function(&["TEXT"])), ["name", "string->symbol"],
            Fixed(&[Text], Name), Never,
        ),
        B::Text => (("text", Function(&["VALUE"])), ["text", "text"], Printing, Never),
        B::Length => (("length", Function(&["VALUE"])), ["length", "length-of"], Length, Never),
        B::Slice => (
            ("slice", Function(&["TEXT", "FROM", "TO"])), ["slice", "slice"],
            Fixed(&[Text, Integer, Integer], Text), Sometimes,
        ),
        B::Join => (
            ("join", Function(&["TEXTS", "SEPARATOR"])), ["join", "string-join"],
            Fixed(&[Texts, Text], Text), Never,
        ),
        B::ParseInteger => (
            ("parse_integer", Function(&["TEXT", "BASE"])), ["parse_integer", "parse-integer"],
            Fixed(&[Text, Integer], Integer), Sometimes,
        ),
        B::Code => (
            ("code", Function(&["TEXT"])), ["code", "code-of"],
            Fixed(&[Text], Integer), Sometimes,
        ),
        B::Character => (
            ("character", Function(&["CODE"])), ["character", "character"],
            Fixed(&[Integer], Text), Sometimes,
        ),
        B::Replace => (
            ("replace", Function(&["TEXT", "OLD", "NEW"])), ["replace", "replace"],
            Fixed(&[Text, Text, Text], Text), Never,
        ),
        B::Spelling => (
            ("spelling", Function(&["NAME"])), ["spelling", "spelling-of"],
            Fixed(&[Name], Text), Never,
        ),
        B::Keys => (("keys", Function(&["MAP"])), ["keys", "keys-of"], Keys, Never),
        B::Values => (("values", Function(&["MAP"])), ["values", "values-of"], Values, Never),
        B::Reverse => (
            ("reverse", Function(&["SEQUENCE"])), ["reverse", "reverse"],
            Reordering, Never,
        ),
        B::Undefined => (
            ("undefined", Function(&[])), ["undefined", "undefined"],
            Failure, Sometimes,
        ),
    };
    BuiltinInfo { spelling, notation, typing, undefined, prolog, scheme }
}
