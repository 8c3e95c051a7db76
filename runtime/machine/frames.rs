//! The machine's own stack. A list of a million statements is a chain of needs a million deep,
//! which the stack of a thread could not hold.
//!
//! The stack has two parts: a [`Frame`] for each piece of code that is running, and the registers.
//! The registers of a callee start at the one in which its caller wants the result:
//!
//! ```text
//!             caller's base     callee's base
//! registers … │ 0 │ 1 │ … │ to │ to + 1 │ …
//!                         │ 0  │ 1      │ …
//! ```

use super::{Machine, Stop};
use crate::limits::{self, Limit};
use crate::program::{Address, LambdaId, Register};
use crate::values::word::Word;

/// The [`Frame::slot`] of code that computes no slot. Address 0 of the graph stands for nothing.
pub(super) const NO_SLOT: u32 = 0;

/// A piece of code that is running, and how its caller goes on.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub caller: ProgramPoint,
    pub kind: FrameKind,
    /// The slot that is being computed, to which any fault belongs, or else [`NO_SLOT`].
    pub slot: u32,
    /// How many calls have not returned, up to and including this frame.
    pub depth: u32,
}

/// All that the machine needs to go on running a piece of code.
#[derive(Clone, Copy)]
pub(super) struct ProgramPoint {
    /// The next instruction.
    pub address: Address,
    /// The index of the code's register 0 among all registers.
    pub base: u32,
    /// The record that the code runs for.
    pub record: u32,
}

/// What a frame is for, which decides what happens to its result and to its faults.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum FrameKind {
    /// The code returns to Rust code.
    Entry,
    /// The code returns to the check of the whole input, and may go on from record to record first.
    Check,
    /// The code computes a slot, in which its result is kept.
    Slot,
    /// The code emits a child, or tries the rules of a called nonterminal.
    Rules,
    /// The code is the body of a declared function.
    Function,
    /// The code is the body of this `fn`.
    Closure(LambdaId),
}

impl ProgramPoint {
    /// The index among all registers of one of the code's own.
    #[inline]
    pub fn register(self, register: Register) -> usize {
        (self.base + register) as usize
    }
}

impl FrameKind {
    /// Whether the code is the body of a declared function or of a `fn`.
    pub fn is_function(self) -> bool {
        match self {
            Self::Function | Self::Closure(_) => true,
            Self::Entry | Self::Check | Self::Slot | Self::Rules => false,
        }
    }
}

impl Machine<'_> {
    /// How many calls have not returned.
    #[inline]
    pub(super) fn call_depth(&self) -> u32 {
        self.frames.last().map_or(0, |frame| frame.depth)
    }

    /// Makes sure that there are enough registers for any code whose register 0 is at `base`.
    #[inline]
    pub(super) fn reserve_registers(&mut self, base: usize) -> Result<(), Stop> {
        let end = base + self.program.frame_size as usize;
        if end > self.registers.len() {
            if end > limits::HEAP_WORDS {
                return Err(Stop::Limit(Limit::Depth));
            }
            self.registers.resize(end + end / 4, Word::default());
        }
        Ok(())
    }
}
