//! A translator-writing system for extended attributed translation grammars.
//!
//! Load a specification as a [`Translator`], and give it a [`Source`]. It calls a [`Sink`] once
//! for each output [`Symbol`], or returns [`Errors`] as data.
//!
//! ```
//! use neats::{Source, Symbol, Translator, Value};
//!
//! let translator = Translator::load_str("sums.eag", r#"
//!     token <number ^Integer> = r"[0-9]+";
//!     skip r"\s+";
//!     <sum> ::= (first) <number ^N> | (next) <sum> "+" <number ^N>;
//!
//!     output stack;
//!     terminal <push !Integer>;
//!     <sum> ::= (first) <push !N> | (next) <sum> <push !N> "add";
//! "#)?;
//!
//! let input = Source::new("input", "2 + 3");
//! assert_eq!(translator.translate_to_string(&input)?, "push 2\npush 3\nadd\n");
//!
//! let mut pushed = Vec::new();
//! translator.translate(&input, &mut |symbol: Symbol| {
//!     if let Symbol::Terminal { name: "push", values: [Value::Integer(number)] } = symbol {
//!         pushed.push(*number);
//!     }
//! })?;
//! assert_eq!(pushed, [2, 3]);
//!
//! let errors = translator.translate_to_string(&Source::new("input", "2 + + 3")).unwrap_err();
//! assert_eq!(errors[0].location().unwrap().to_string(), "input:1:5");
//! # Ok::<(), neats::Errors>(())
//! ```

// The modules stand in the order of the pipeline, and each imports only those before it.
// The blank lines between them keep rustfmt from sorting them.

mod sources;

mod problems;

mod model;

mod syntax;

mod load;

mod expand;

mod check;

mod tables;

mod flow;

mod analysis;

mod lower;

mod plan;

mod report;

mod pipeline;

mod generate;

mod export;

mod explain;

mod translator;

#[doc(hidden)]
pub mod cli;

pub use generate::Build;
pub use neats_runtime::{
    Diagnostic, Errors, Label, List, Location, Options, Severity, Sink, Source, Symbol, Value,
};
pub use translator::{Loader, Translator};

// The pages of the manual whose Rust runs as doctests.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../manual/embedding.md")]
    mod embedding {}
}
