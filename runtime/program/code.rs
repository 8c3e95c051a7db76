//! The instructions of the register machine that rules and functions are compiled for.

use serde::{Deserialize, Serialize};

use super::{HostId, LambdaId, PlanId};
use crate::values::builtin::Builtin;
use crate::values::word::{Head, Word};

/// An index into [`Program::code`](super::Program::code).
pub type Address = u32;

/// A word of the running code's frame.
///
/// Registers are used like a stack: a callee's frame starts at the register that takes its result,
/// and all the registers below that one hold values.
pub type Register = u32;

/// A word of the record that the code runs for. Slot 0 is the header.
pub type Slot = u32;

/// Where the code goes on after a test that does not hold.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Exits {
    /// The address for a test that fails.
    pub no: Address,
    /// The address for a test whose result depends on something spoiled.
    pub spoiled: Address,
}

/// What the code of a production tells an inspection.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Event {
    /// The code is about to need this slot.
    Reads(Slot),
    /// The walk of the output has come to the record.
    Walks,
    /// The code has emitted a terminal, a text or a fragment.
    Emitted,
}

/// One step of the machine.
///
/// An instruction with a `count` takes that many operands from the register `to` onwards, or from
/// register 0 if it has no `to`. Its result goes to `to`.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Instruction {
    // Values.
    /// Sets a register to a constant.
    Constant { to: Register, word: Word },
    /// Copies a register.
    Move { to: Register, from: Register },
    /// Needs an attribute, which runs its code if that has not happened yet.
    Load { to: Register, slot: Slot },
    /// Selects an argument of a tuple or a constructor that has this head.
    Argument { to: Register, from: Register, head: Head, index: u32 },
    /// Selects an element of a sequence.
    Element { to: Register, from: Register, index: u32 },
    /// Takes a sequence without its first element.
    Rest { to: Register, from: Register },
    /// Makes a node: a tuple, a constructor or an output terminal.
    Node { to: Register, head: Head, count: u32 },
    /// Makes a sequence.
    Sequence { to: Register, count: u32 },
    /// Makes the map `[KEY -> VALUE]` from the register `to` and the one after it.
    Entry { to: Register },
    /// Makes a text by printing the operands one after another.
    Interpolate { to: Register, count: u32 },
    /// Applies a built-in operation. One with fewer than three operands names its last one again.
    Operate { operation: Builtin, to: Register, operands: [Register; 3] },
    /// Raises the fault that the value in `from` fits no pattern.
    NoMatch { to: Register, from: Register },

    // Control. A test that holds goes on at the next instruction.
    /// Goes on at an address.
    Jump { target: Address },
    /// Tests a Boolean.
    IsTrue { from: Register, exits: Exits },
    /// Tests whether two values are equal.
    IsEqual { one: Register, other: Register, exits: Exits },
    /// Tests whether a node has this head.
    HasHead { from: Register, head: Head, exits: Exits },
    /// Tests whether a sequence has exactly, or at least, this many elements.
    HasLength { from: Register, length: u32, or_more: bool, exits: Exits },
    /// Tests whether a slot, which has just been loaded into `from`, was computed without a fault.
    IsDefined { from: Register, slot: Slot, exits: Exits },
    /// Skips as many of the next `count` instructions as the register says, or all of them if the
    /// register is spoiled.
    Switch { from: Register, count: u32 },
    /// Returns the value of a register.
    Return { from: Register },
    /// Returns a constant.
    ReturnConstant { word: Word },
    /// Gives an attribute its value before it is needed, unless it is being computed.
    Store { from: Register, slot: Slot },
    /// Says that the constraints of the record hold. The check of the whole input goes on at the
    /// next record, and any other caller gets true.
    Passed,

    // Calls.
    /// Calls a declared function.
    Call { to: Register, count: u32, body: Address },
    /// Calls a declared function in the frame of the running one.
    TailCall { to: Register, count: u32, body: Address },
    /// Calls a function of the host.
    Host { to: Register, count: u32, function: HostId },
    /// Makes a closure over the record and `count` locals.
    Closure { to: Register, count: u32, lambda: LambdaId },
    /// Calls a closure, which is the first operand. The others are its arguments.
    Apply { to: Register, count: u32 },
    /// Calls a closure in the frame of the running function.
    TailApply { to: Register, count: u32 },
    /// Calls a predicate or an output-only nonterminal, in a new record.
    CallNonterminal { to: Register, count: u32, plan: PlanId },
    /// Raises the fault that no rule of the called nonterminal holds.
    NoRuleHolds { to: Register },
    /// Frees the record of a call.
    Release,

    // Output.
    /// Emits the child whose record a slot names.
    EmitChild { slot: Slot },
    /// Emits a child and returns.
    TailEmitChild { slot: Slot },
    /// Emits an output terminal, whose attributes are the operands.
    EmitTerminal { head: Head, count: u32 },
    /// Emits a text, whose parts are the operands.
    EmitText { count: u32 },
    /// Emits the output of an output-only nonterminal, which is in register 0. It is a tuple of
    /// terminals, texts and such tuples.
    EmitFragment,
    /// Notes that a constraint of this record's output rule does not hold.
    Reject,
    /// Notes an event. It occurs only in a program that is lowered to be inspected.
    Trace(Event),

    // Ambiguous phrases. Register 0 holds a verdict on the readings.
    /// Chooses among the readings of the phrase.
    Decide,
    /// Finds or makes the copy of the chosen reading that belongs to this phrase.
    OwnCopy,
    /// Goes on with the interface of the verdict's copy in place of the record. If no reading was
    /// chosen, it returns the spoiled value.
    Enter,
}

/// The code that every program starts with. Rust code runs it with any slot of the graph in place
/// of a record, so that this slot is slot 0.
pub const PRELUDE: [Instruction; 4] = [
    Instruction::Load { to: 0, slot: 0 },
    Instruction::Return { from: 0 },
    Instruction::TailEmitChild { slot: 0 },
    Instruction::Return { from: 0 },
];

/// The code in the [`PRELUDE`] that needs slot 0.
pub(crate) const NEED_FIRST_SLOT: Address = 0;

/// The code in the [`PRELUDE`] that emits the child that slot 0 names.
pub(crate) const EMIT_FIRST_SLOT: Address = 2;
