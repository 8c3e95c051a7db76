//! From the checked model to what the runtime executes.

mod assembler;
mod conflicts;
mod output;
mod plans;
mod program;
mod rules;
pub mod scanner;
mod shapes;
pub mod tables;
mod terms;

pub(crate) use self::assembler::literal;
pub(crate) use self::output::Voices;
pub(crate) use self::plans::only_copies;
pub(crate) use self::program::{Detail, Lowered, lower};
pub(crate) use self::terms::Content;
