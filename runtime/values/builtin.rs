//! The operators and built-in functions of the notation.

use serde::{Deserialize, Serialize};

/// Declares [`Builtin`] together with the list of its variants.
macro_rules! builtins {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// An operation that needs all its operands. Where it serves several domains, the operands
        /// tell which. The table in `neats/model/builtin.rs` gives its spelling and its type.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        pub enum Builtin {
            $($(#[$doc])* $name,)*
        }

        impl Builtin {
            /// Every operation, in the order of declaration.
            pub const ALL: &[Self] = &[$(Self::$name,)*];
        }
    };
}

// The tables of a built translator refer to these by number, so a new one goes at the end.
builtins! {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Negate,
    Min,
    Max,
    Abs,
    /// `real(I)`.
    Real,
    Pow,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    Unequal,
    Not,
    /// `name(T)`.
    Name,
    /// `text(ANY)`.
    Text,
    /// `++`, on texts or sequences.
    Concatenate,
    /// `length(X)`, of a text, map or sequence.
    Length,
    /// `slice(T, FROM, TO)`.
    Slice,
    /// `join(TS, SEP)`.
    Join,
    /// `parse_integer(T, BASE)`.
    ParseInteger,
    /// `M[K]` or `S[I]`.
    Index,
    /// `M has K` or `S has X`.
    Has,
    /// `A union B`.
    Union,
    /// `A \ B`.
    Override,
    Keys,
    Values,
    /// `X :: S`.
    Prepend,
    Reverse,
    /// `code(T)`, of a text of one character.
    Code,
    /// `character(I)`.
    Character,
    /// `replace(T, OLD, NEW)`.
    Replace,
    /// `spelling(N)`: a name as the input has it, whatever `ignore case` made of it.
    Spelling,
    /// `undefined()`, or `undefined(MESSAGE)`.
    Undefined,
}
