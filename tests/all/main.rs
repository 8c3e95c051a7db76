//! The tests through the command and the public API, as one crate so that they link once.

mod support;
