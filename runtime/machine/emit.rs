//! The walk of the output rules, from the start symbol down.
//!
//! Afterwards `Machine::emitted` has the output symbols in order, and `Machine::rejected` has the
//! records whose output rules do not hold.
//!
//! ```text
//! <sum> ::= (first) "take {N}" | (more) <sum> "add {N}";
//!
//! 1 + 2 + 3   ─▶   take 1
//!                  add 2
//!                  add 3
//! ```

use super::{Machine, Stop};
use crate::program::EMIT_FIRST_SLOT;
use crate::values::word::{Head, Word};

impl Machine<'_> {
    /// Emits the phrase whose record a slot names, and so all the phrases inside it.
    pub fn emit(&mut self, slot: usize) -> Result<(), Stop> {
        self.spoiling_cycles(|machine| {
            // A walk that starts again after a cycle finds the same records again.
            machine.rejected.clear();
            machine.run(EMIT_FIRST_SLOT, slot)?;
            Ok(())
        })
    }

    /// Emits a terminal whose attributes are in `count` registers from `base` on.
    #[inline]
    pub(super) fn emit_terminal(
        &mut self,
        head: Head,
        base: usize,
        count: usize,
    ) -> Result<(), Stop> {
        let values = &self.registers[base..][..count];
        self.emitted
            .terminal(&mut self.heap, head, values)
            .map_err(Stop::Limit)
    }

    /// Emits a text whose parts are in `count` registers from `base` on.
    #[inline]
    pub(super) fn emit_text(&mut self, base: usize, count: usize) -> Result<(), Stop> {
        let parts = &self.registers[base..][..count];
        self.emitted
            .text(&mut self.heap, parts)
            .map_err(Stop::Limit)
    }

    /// Emits what an output-only nonterminal gave.
    pub(super) fn emit_fragment(&mut self, fragment: Word) -> Result<(), Stop> {
        self.emitted
            .fragment(&mut self.heap, fragment, &mut self.calls_left)
            .map_err(Stop::Limit)
    }
}
