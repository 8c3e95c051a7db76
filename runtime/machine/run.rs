//! The loop that runs rule code. It is the hottest code of an evaluation.

use super::frames::{Frame, FrameKind, NO_SLOT, ProgramPoint};
use super::{Machine, Stop, StopPoint};
use crate::graph::target;
use crate::program::{Address, Exits, Instruction};
use crate::values::fault::FaultKind;
use crate::values::word::{Word, tag};

impl Machine<'_> {
    /// Runs the code at an address for a record, and gives its result.
    ///
    /// Runs can nest, because the choice among readings comes back here for its trials.
    #[inline]
    pub fn run(&mut self, address: Address, record: usize) -> Result<Word, Stop> {
        self.run_as(FrameKind::Entry, address, record)
    }

    /// Runs code in a frame of one of the kinds that return to Rust code.
    #[inline]
    pub(super) fn run_as(
        &mut self,
        kind: FrameKind,
        address: Address,
        record: usize,
    ) -> Result<Word, Stop> {
        let outer_frames = self.frames.len();
        let base = self.first_free_register;
        let start = ProgramPoint { address, base: base as u32, record: record as u32 };
        let depth = self.call_depth();
        self.frames
            .push(Frame { caller: start, kind, slot: NO_SLOT, depth });

        let result = self.reserve_registers(base).and_then(|()| {
            self.execute(start)
                .or_else(|stop| self.recover(stop, outer_frames))
        });

        self.first_free_register = base;
        if result.is_err() {
            self.unwind(outer_frames);
        }
        result
    }

    /// Drops the frames of a run that has stopped, and lets the slots that were busy wait again.
    #[cold]
    pub(super) fn unwind(&mut self, outer_frames: usize) {
        for frame in self.frames.drain(outer_frames..) {
            if frame.kind == FrameKind::Slot {
                let slot = &mut self.graph.slots[frame.slot as usize];
                *slot = slot.retagged(tag::WAITING);
                self.failed.remove(&frame.slot);
            }
        }
    }

    /// Executes instructions until the frame that [`Self::run_as`] has pushed returns.
    ///
    /// The current program point is kept in three variables. Those stay in the processor's
    /// registers, where a [`ProgramPoint`] would go through memory. So the helpers of the loop are
    /// macros, which can assign to the variables and return from the function.
    pub(super) fn execute(&mut self, start: ProgramPoint) -> Result<Word, Stop> {
        use Instruction::*;

        let code = &self.program.code[..];
        let mut address = start.address as usize;
        let mut base = start.base as usize;
        let mut record = start.record as usize;
        // How many have been executed and not yet charged.
        let mut instructions = 0;

        // The current program point.
        macro_rules! here {
            () => {
                ProgramPoint {
                    address: address as u32,
                    base: base as u32,
                    record: record as u32,
                }
            };
        }

        // A register of the running code.
        macro_rules! register {
            ($register:expr) => {
                self.registers[base + $register as usize]
            };
        }

        // A slice of the registers of the running code.
        macro_rules! operands {
            ($first:expr, $count:expr) => {
                &self.registers[base + $first as usize..][..$count as usize]
            };
        }

        // Does what `?` does, but first notes where the run has stopped.
        macro_rules! or_stop {
            ($result:expr) => {
                match $result {
                    Ok(value) => value,
                    Err(stop) => {
                        self.stopped_at = StopPoint {
                            slot: record as u32,
                            address: address as u32,
                            base: base as u32,
                        };
                        return Err(stop);
                    }
                }
            };
        }

        // Checks the budget if that is due, which may move every value. Only the first `live`
        // registers of the running code hold values.
        macro_rules! check_budget {
            ($live:expr) => {
                if self.is_check_due(instructions) {
                    or_stop!(self.check_budget(instructions, base + $live as usize));
                    instructions = 0;
                }
            };
        }

        // Goes on at a program point.
        macro_rules! go_to {
            ($point:expr) => {{
                let point: ProgramPoint = $point;
                address = point.address as usize;
                base = point.base as usize;
                record = point.record as usize;
            }};
        }

        // Puts the value of an operation into a register, or raises the operation's fault.
        macro_rules! assign_or_raise {
            ($to:expr, $result:expr) => {
                match $result {
                    Ok(word) => {
                        register!($to) = word;
                        if !self.heap.shared_keys.is_empty() {
                            self.note_shared_keys(here!());
                        }
                        check_budget!($to + 1);
                    }
                    Err(fault) => go_to!(or_stop!(self.raise(fault, $to, here!()))),
                }
            };
        }

        // Makes a call whose operands are the last of the `live` registers.
        macro_rules! call {
            ($live:expr, $call:expr) => {{
                check_budget!($live);
                go_to!(or_stop!($call));
            }};
        }

        // Takes an exit unless a test holds. No test holds for a spoiled subject, so only a test
        // that has failed needs to ask about that.
        macro_rules! exit_unless {
            ($holds:expr, $subject:expr, $exits:expr) => {{
                let Exits { no, spoiled } = $exits;
                if !$holds {
                    address = if $subject.is_spoiled() { spoiled } else { no } as usize;
                }
            }};
        }

        // Ends the running frame. Its register 0 is the one in which the caller wants the result.
        macro_rules! return_word {
            ($word:expr) => {{
                let word = $word;
                let Some(Frame { caller, kind, slot, .. }) = self.frames.pop() else {
                    return Ok(word);
                };
                register!(0) = word;
                match kind {
                    FrameKind::Entry | FrameKind::Check => return Ok(word),
                    FrameKind::Slot => {
                        self.graph.slots[slot as usize] = word;
                        self.nodes_evaluated += 1;
                    }
                    FrameKind::Rules | FrameKind::Function | FrameKind::Closure(_) => {}
                }
                // A limit is met in the caller, for the record of the callee may be gone.
                let live = base + 1;
                go_to!(caller);
                check_budget!(live - base);
            }};
        }

        loop {
            let instruction = &code[address];
            address += 1;
            instructions += 1;
            match *instruction {
                // Values.
                Constant { to, word } => register!(to) = word,
                Move { to, from } => register!(to) = register!(from),
                Load { to, slot } => {
                    let mut slot = record + slot as usize;
                    let mut word = self.graph.slots[slot];
                    // Most chains have at most one reference, so the first is followed in place.
                    if word.tag() == tag::REFERENCE {
                        slot = target(word, slot);
                        word = self.graph.slots[slot];
                        if word.tag() == tag::REFERENCE {
                            slot = self.resolve(slot)?;
                            word = self.graph.slots[slot];
                        }
                    }

                    if word.is_ready() {
                        register!(to) = word;
                    } else if word.tag() == tag::WAITING {
                        or_stop!(self.reserve_registers(base + to as usize));
                        self.graph.slots[slot] = word.retagged(tag::BUSY);
                        self.frames.push(Frame {
                            caller: here!(),
                            kind: FrameKind::Slot,
                            slot: slot as u32,
                            depth: self.call_depth(),
                        });
                        // A waiting slot holds the address of its code and its index in its record.
                        address = word.high() as usize;
                        base += to as usize;
                        record = slot - word.small() as usize;
                    } else {
                        return Err(self.cycle_of_needs(slot));
                    }
                }
                Argument { to, from, head, index } => {
                    register!(to) = self.heap.argument(register!(from), head, index as usize);
                }
                Element { to, from, index } => {
                    register!(to) = self.heap.element(register!(from), index as usize);
                }
                Rest { to, from } => register!(to) = self.heap.rest(register!(from)),
                Node { to, head, count } => {
                    register!(to) = self.heap.node(head, operands!(to, count));
                }
                Sequence { to, count } => register!(to) = self.heap.sequence(operands!(to, count)),
                Entry { to } => register!(to) = self.heap.entry(register!(to), register!(to + 1)),
                Interpolate { to, count } => {
                    assign_or_raise!(to, self.heap.interpolate(operands!(to, count)));
                }
                Operate { operation, to, operands: [a, b, c] } => {
                    let operands = [register!(a), register!(b), register!(c)];
                    match self.heap.apply_fast(operation, operands) {
                        Some(word) => register!(to) = word,
                        None => assign_or_raise!(to, self.heap.apply_general(operation, operands)),
                    }
                }
                NoMatch { to, from } => {
                    let fault = FaultKind::NoMatch.with(register!(from), Word::default());
                    go_to!(or_stop!(self.raise(fault, to, here!())));
                }

                // Control.
                Jump { target } => address = target as usize,
                IsTrue { from, exits } => {
                    let truth = register!(from);
                    exit_unless!(truth == Word::TRUE, truth, exits);
                }
                IsEqual { one, other, exits } => {
                    let truth = self.heap.equal(register!(one), register!(other));
                    exit_unless!(truth == Word::TRUE, truth, exits);
                }
                HasHead { from, head, exits } => {
                    let node = register!(from);
                    exit_unless!(node.has_head(head), node, exits);
                }
                HasLength { from, length, or_more, exits } => {
                    let sequence = register!(from);
                    let holds = self.heap.has_length(sequence, length as usize, or_more);
                    exit_unless!(holds, sequence, exits);
                }
                IsDefined { from, slot, exits } => {
                    // Most inputs have no faults at all, and so never hash a slot.
                    let slot = record as u32 + slot;
                    if !self.failed.is_empty() && self.failed.contains_key(&slot) {
                        address = exits.no as usize;
                    } else if register!(from).is_spoiled() {
                        address = exits.spoiled as usize;
                    }
                }
                Switch { from, count } => {
                    let choice = register!(from);
                    address += if choice.is_spoiled() {
                        count as usize
                    } else {
                        choice.signed() as usize
                    };
                    // The cases are jumps, and taking one here saves a round of the loop.
                    if let Jump { target } = code[address] {
                        address = target as usize;
                    }
                }
                Return { from } => return_word!(register!(from)),
                ReturnConstant { word } => return_word!(word),
                Store { from, slot } => {
                    let word = register!(from);
                    let slot = &mut self.graph.slots[record + slot as usize];
                    if slot.tag() == tag::WAITING {
                        *slot = word;
                        self.nodes_evaluated += 1;
                    }
                }
                Passed => match self.advance_check() {
                    Some(check) => {
                        address = check as usize;
                        record = self.check_cursor.record;
                    }
                    None => return_word!(Word::TRUE),
                },

                // Calls.
                Call { to, count, body } => call!(to + count, self.call(here!(), to, body)),
                TailCall { to, count, body } => {
                    call!(to + count, self.tail_call(here!(), to, count, body));
                }
                Host { to, count, function } => {
                    assign_or_raise!(to, self.call_host(here!(), to, count, function));
                }
                Closure { to, count, lambda } => {
                    register!(to) = self.closure(here!(), to, count, lambda);
                }
                Apply { to, count } => call!(to + count, self.apply(here!(), to, count)),
                TailApply { to, count } => call!(to + count, self.tail_apply(here!(), to, count)),
                CallNonterminal { to, count, plan } => {
                    call!(to + count, self.call_nonterminal(here!(), to, count, plan));
                }
                NoRuleHolds { to } => go_to!(or_stop!(self.no_rule_holds(here!(), to))),
                Release => self.release(record),

                // Output.
                EmitChild { slot } | TailEmitChild { slot } => {
                    let slot = record + slot as usize;
                    let child = target(self.graph.slots[slot], slot);
                    // A child without output is at distance 0.
                    if child != slot {
                        // No register is in use between symbols, so the child takes the same ones.
                        if matches!(instruction, EmitChild { .. }) {
                            self.frames.push(Frame {
                                caller: here!(),
                                kind: FrameKind::Rules,
                                slot: NO_SLOT,
                                depth: 0,
                            });
                        }
                        record = child;
                        self.read_ahead.approach(&self.graph.slots, record);
                        address = self.plan(record).emit.map_or(address, |emit| emit as usize);
                    }
                }
                EmitTerminal { head, count } => {
                    or_stop!(self.emit_terminal(head, base, count as usize));
                    check_budget!(0);
                }
                EmitText { count } => {
                    or_stop!(self.emit_text(base, count as usize));
                    check_budget!(0);
                }
                EmitFragment => or_stop!(self.emit_fragment(register!(0))),
                Reject => self.rejected.push(record as u32),
                Trace(event) => self.trace(event, here!()),

                // Ambiguous phrases.
                Decide => {
                    // The trials are nested runs, which must keep the registers of outer frames.
                    self.first_free_register = base;
                    register!(0) = or_stop!(self.decide(record));
                }
                OwnCopy => register!(0) = or_stop!(self.own_copy(record, register!(0))),
                Enter => match self.verdicts.chosen(register!(0)) {
                    Some(verdict) => record = verdict.copy.interface as usize,
                    None => return_word!(Word::SPOILED),
                },
            }
        }
    }
}
