//! Lowering: from flows to the program that the run time executes.
//!
//! After this pass nothing of the notation is left. Each production has the layout of a record,
//! code for a register machine that computes the record's slots, and the steps by which a reduction
//! links the record into the graph. For example:
//!
//! ```text
//! before   <bit !SCALE ^pow(2.0, SCALE)> ::= "1";
//!
//! after    record      │ header │ 1: pow(2.0, SCALE) │ 2: SCALE │
//!
//!          slot 1      Constant  r0 ← 2.0
//!                      Load      r1 ← slot 2
//!                      Operate   r0 ← pow(r0, r1)
//!                      Return    r0
//!
//!          reduction   the left side's inherited attribute is the hole in slot 2,
//!                      and its synthesized attribute is slot 1
//! ```
//!
//! Start at `program.rs`, which has `records.rs` lay out each record. The code of a record comes
//! from a `Compiler`, whose methods are in `terms.rs`, `nodes.rs`, `constraints.rs`, `output.rs`
//! and `messages.rs`.

mod assembler;
mod compiler;
mod constraints;
mod domains;
mod emitters;
mod literals;
mod messages;
mod nodes;
mod output;
mod program;
mod records;
mod reductions;
mod terms;

pub(crate) use self::compiler::SlotContent;
pub(crate) use self::emitters::Emitters;
pub(crate) use self::literals::literal;
pub(crate) use self::program::{Lowered, lower};
pub(crate) use self::reductions::only_copies;

/// How much of a translation a program keeps.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Detail {
    /// Only what translating needs.
    Lean,
    /// What `Program::inspect` needs: every attribute of every reduction, the way to each child,
    /// and a trace.
    Complete,
}
