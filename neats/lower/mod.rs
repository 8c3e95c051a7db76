//! From the checked model to what the runtime executes.

mod conflicts;
pub mod scanner;
pub mod tables;
