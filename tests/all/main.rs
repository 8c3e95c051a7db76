//! The tests through the command and the public API, as one crate so that they link once.

mod damaged_grammars;
mod error_codes;
mod notation_errors;
mod support;
