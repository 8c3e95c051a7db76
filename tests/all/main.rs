//! The tests through the command and the public API, as one crate so that they link once.

mod damaged_grammars;
mod damaged_inputs;
mod error_codes;
mod notation_errors;
mod parsing;
mod repairs;
mod scanning;
mod support;
