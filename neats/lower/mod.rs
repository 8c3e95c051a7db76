//! From the checked model to what the runtime executes.

mod assembler;
mod output;
mod plans;
mod program;
mod rules;
mod shapes;
mod terms;

pub(crate) use self::assembler::literal;
pub(crate) use self::output::Emitters;
pub(crate) use self::plans::only_copies;
pub(crate) use self::program::{Detail, Lowered, lower};
pub(crate) use self::terms::Content;
