//! Source texts, and the errors and warnings that point into them.
//!
//! A [`Diagnostic`] is plain data until [`render`] draws it.

mod code;
pub mod decode;
mod diagnostic;
mod errors;
mod escape;
mod excerpt;
pub mod render;
pub(crate) mod source;
pub(crate) mod utf8;
pub mod wording;

pub use self::code::{Class, Code, Severity};
pub use self::diagnostic::{Diagnostic, Label};
pub use self::errors::Errors;
pub use self::source::{Location, Source};
