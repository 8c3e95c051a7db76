//! The run-time half of NEATS: text in, output symbols out.
//!
//! This crate knows nothing of the notation. A translator that `neats build` writes depends on it
//! alone, and the crate `neats` re-exports the types that are documented here. The hidden modules
//! are for those two users, and may change in any release.
//!
//! ```text
//! text ─ scan ─ parse, building the graph ─ machine: check, emit ─▶ sink
//!                                                └─ report ─▶ diagnostics
//! ```

// The layers, from the bottom up. Each imports only those that stand before it here.

#[doc(hidden)]
pub mod ids;

#[doc(hidden)]
pub mod diagnostics;

mod limits;

mod tuning;

#[doc(hidden)]
pub mod values;

#[doc(hidden)]
pub mod scan;

#[doc(hidden)]
pub mod parse;

#[doc(hidden)]
pub mod program;

mod convert;

#[doc(hidden)]
pub mod graph;

mod machine;

mod report;

#[doc(hidden)]
pub mod translate;

#[doc(hidden)]
pub mod inspect;

#[doc(hidden)]
pub mod console;

#[doc(hidden)]
pub mod built;

pub use built::typed::{Function, Map, Name, Shared};
#[doc(hidden)]
pub use convert::no_host;
#[doc(hidden)]
pub use diagnostics::Code;
pub use diagnostics::{Diagnostic, Errors, Label, Location, Severity, Source};
pub use translate::Options;
#[doc(hidden)]
pub use tuning::stack::deeper;
pub use values::value::{List, Sink, Symbol, Value};
