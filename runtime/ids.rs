//! The index types that the tables and the checked model share.

/// Declares each name as a `u32` index type for `index_vec::IndexVec`, whose default is 0.
#[doc(hidden)]
#[macro_export]
macro_rules! index_types {
    ($($(#[$doc:meta])* $name:ident;)*) => {
        $(index_vec::define_index_type! {
            $(#[$doc])*
            pub struct $name = u32;
            DISABLE_MAX_INDEX_CHECK = true;
            DEFAULT = $name::from_raw_unchecked(0);
        })*
    };
}

index_types! {
    /// An input terminal: a quoted one or a token class.
    TerminalId;
    /// A nonterminal of any grammar of a specification.
    NonterminalId;
    /// What the parser reduces by: all the rules of one shape.
    ProductionId;
    /// An interned name.
    NameId;
    /// A constructor of a union.
    ConstructorId;
    /// A terminal of an output grammar.
    OutputTerminalId;
}
