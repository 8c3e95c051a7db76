//! The run-time half of NEATS: text in, output symbols out.

mod diagnostic;
mod source;

#[doc(hidden)]
pub mod builtin;
#[doc(hidden)]
pub mod decode;
#[doc(hidden)]
pub mod ids;
#[doc(hidden)]
pub mod memory;
#[doc(hidden)]
pub mod names;
#[doc(hidden)]
pub mod parse;
#[doc(hidden)]
pub mod scan;
#[doc(hidden)]
pub mod wording;

pub use diagnostic::{Diagnostic, Label, Severity};
pub use source::{Location, Source};
