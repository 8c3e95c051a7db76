//! The instructions that rules and functions are compiled into.

use serde::{Deserialize, Serialize};

use super::{HostId, LambdaId, PlanId};
use crate::values::builtin::Builtin;
use crate::values::word::{Head, Word};

/// An index into [`Program::code`](super::Program::code).
pub type Address = u32;
/// A word of the running code's frame. Registers are used like a stack, so a callee's frame starts at
/// the register that takes its result, and all below it hold values.
pub type Register = u32;
/// A word of the record that the code runs for.
pub type Slot = u32;

/// Where a test goes if it does not hold, and if that depends on something spoiled.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Exits {
    pub no: Address,
    pub spoiled: Address,
}

/// What the code of a production tells an inspection.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Event {
    /// It is about to need this slot.
    Reads(Slot),
    /// The walk of the output has come to it.
    Walks,
    Emitted,
}

/// An instruction with a `count` takes its operands from `to` and the registers after it.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Instruction {
    Constant {
        to: Register,
        word: Word,
    },
    Move {
        to: Register,
        from: Register,
    },
    /// Needs an attribute: runs its code if that has not happened yet.
    Load {
        to: Register,
        slot: Slot,
    },
    Argument {
        to: Register,
        from: Register,
        head: Head,
        index: u32,
    },
    Element {
        to: Register,
        from: Register,
        index: u32,
    },
    Rest {
        to: Register,
        from: Register,
    },
    Node {
        to: Register,
        head: Head,
        count: u32,
    },
    Sequence {
        to: Register,
        count: u32,
    },
    /// `[KEY -> VALUE]`.
    Entry {
        to: Register,
    },
    Interpolate {
        to: Register,
        count: u32,
    },
    /// An operation with fewer operands names its first one again.
    Operate {
        operation: Builtin,
        to: Register,
        operands: [Register; 3],
    },
    NoMatch {
        to: Register,
        from: Register,
    },

    Jump {
        target: Address,
    },
    IsTrue {
        from: Register,
        exits: Exits,
    },
    IsEqual {
        one: Register,
        other: Register,
        exits: Exits,
    },
    HasHead {
        from: Register,
        head: Head,
        exits: Exits,
    },
    HasLength {
        from: Register,
        length: u32,
        or_more: bool,
        exits: Exits,
    },
    /// Whether the slot, just loaded into `from`, was computed without a fault.
    IsDefined {
        from: Register,
        slot: Slot,
        exits: Exits,
    },
    /// Skips as many of the following instructions as the register says, or all `count` of them.
    Switch {
        from: Register,
        count: u32,
    },
    Return {
        from: Register,
    },
    ReturnConstant {
        word: Word,
    },
    /// Gives an attribute its value before it is needed, unless it is being computed.
    Store {
        from: Register,
        slot: Slot,
    },
    /// The constraints of the record hold. The scan of the input goes on at the next one, and others get true.
    Passed,

    Call {
        to: Register,
        count: u32,
        body: Address,
    },
    TailCall {
        to: Register,
        count: u32,
        body: Address,
    },
    Host {
        to: Register,
        count: u32,
        function: HostId,
    },
    /// A closure over the record and `count` locals.
    Closure {
        to: Register,
        count: u32,
        lambda: LambdaId,
    },
    /// The closure comes first, and then its arguments.
    Apply {
        to: Register,
        count: u32,
    },
    TailApply {
        to: Register,
        count: u32,
    },
    /// Calls a predicate or an output-only nonterminal, in a new record.
    Consult {
        to: Register,
        count: u32,
        plan: PlanId,
    },
    /// No rule of the called nonterminal holds.
    Refuse {
        to: Register,
    },
    /// Frees the record of a call.
    Release,

    EmitChild {
        slot: Slot,
    },
    /// Emits a child and returns.
    TailEmitChild {
        slot: Slot,
    },
    EmitTerminal {
        head: Head,
        count: u32,
    },
    EmitText {
        count: u32,
    },
    /// The output of an output-only nonterminal: a tuple of terminals, texts and such tuples.
    EmitFragment,
    /// A constraint of this record's output rule does not hold.
    Reject,
    /// Only in a program that is lowered to be inspected.
    Trace(Event),

    /// Chooses among the readings of an ambiguous phrase.
    Decide,
    /// Finds or makes the copy of the chosen reading that belongs to this phrase.
    OwnCopy,
    /// Goes on in the interface of the copy that register 0 names, or returns if that is spoiled.
    Enter,
}

/// The code that every program starts with, by which Rust code needs a slot or emits the child in one.
pub const PRELUDE: [Instruction; 4] = [
    Instruction::Load { to: 0, slot: 0 },
    Instruction::Return { from: 0 },
    Instruction::TailEmitChild { slot: 0 },
    Instruction::Return { from: 0 },
];
pub(crate) const NEED_FIRST_SLOT: Address = 0;
pub(crate) const EMIT_FIRST_SLOT: Address = 2;
