//! The run-time half of NEATS: text in, output symbols out.
//!
//! It knows nothing of the notation. A translator that `neats build` writes depends on this crate alone,
//! and the crate `neats` re-exports the types that are documented here. The hidden modules are for those
//! two, and may change in any release.
//!
//! ```text
//! text ─ scan ─ parse, building the graph ─ machine: check, emit ─▶ sink
//!                                                └─ report ─▶ diagnostics
//! ```

mod ahead;
mod convert;
mod diagnostic;
mod errors;
mod json;
mod limits;
mod machine;
mod memory;
mod readings;
mod report;
mod short;
mod source;
mod value;

#[doc(hidden)]
pub mod built;
#[doc(hidden)]
pub mod builtin;
#[doc(hidden)]
pub mod console;
#[doc(hidden)]
pub mod decode;
#[doc(hidden)]
pub mod fault;
#[doc(hidden)]
pub mod graph;
#[doc(hidden)]
pub mod heap;
#[doc(hidden)]
pub mod ids;
#[doc(hidden)]
pub mod inspect;
#[doc(hidden)]
pub mod names;
#[doc(hidden)]
pub mod parse;
#[doc(hidden)]
pub mod program;
#[doc(hidden)]
pub mod render;
#[doc(hidden)]
pub mod scan;
#[doc(hidden)]
pub mod translate;
#[doc(hidden)]
pub mod word;
#[doc(hidden)]
pub mod wording;

pub use built::typed::{Function, Map, Name, Shared};
pub use diagnostic::{Diagnostic, Label, Severity};
pub use errors::Errors;
pub use source::{Location, Source};
pub use translate::Options;
#[doc(hidden)]
pub use value::deeper;
pub use value::{List, Sink, Symbol, Value};
