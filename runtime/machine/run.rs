//! The loop that runs rule code.

use super::{Frame, Machine, Position, Role, Stop};
use crate::graph::target;
use crate::limits::Limit;
use crate::program::{Address, Exits, Instruction};
use crate::values::fault::FaultKind;
use crate::values::word::{Word, tag};

impl Position {
    #[inline]
    fn parts(self) -> (usize, usize, usize) {
        (
            self.address as usize,
            self.frame as usize,
            self.record as usize,
        )
    }
}

impl Machine<'_> {
    /// Runs the code at an address for a record. Deciding on readings comes back here for its trials.
    #[inline]
    pub fn run(&mut self, address: Address, record: usize) -> Result<Word, Stop> {
        self.run_as(Role::Entry, address, record)
    }

    #[inline]
    pub(super) fn run_as(
        &mut self,
        role: Role,
        address: Address,
        record: usize,
    ) -> Result<Word, Stop> {
        let (bottom, top) = (self.frames.len(), self.top);
        let depth = self.frames.last().map_or(0, |frame| frame.depth);
        let at = Position { address, frame: top as u32, record: record as u32 };
        self.frames.push(Frame { caller: at, role, slot: 0, depth });
        let result = self.make_room(top).and_then(|()| self.execute(at));
        self.top = top;
        if result.is_err() {
            self.abandon(bottom);
        }
        result
    }

    /// Drops the frames of a run that stopped, and lets their slots wait again.
    #[cold]
    fn abandon(&mut self, bottom: usize) {
        for frame in self
            .frames
            .drain(bottom..)
            .filter(|frame| frame.role == Role::Slot)
        {
            let slot = &mut self.graph.slots[frame.slot as usize];
            *slot = slot.retagged(tag::WAITING);
            self.failed.remove(&frame.slot);
        }
    }

    /// Makes sure that a frame can start at this register.
    #[inline]
    pub(super) fn make_room(&mut self, frame: usize) -> Result<(), Stop> {
        let end = frame + self.program.frame_size as usize;
        if end > self.registers.len() {
            if end > crate::limits::HEAP_WORDS {
                return Err(Stop::Limit(Limit::Depth));
            }
            self.registers.resize(end + end / 4, Word(0));
        }
        Ok(())
    }

    #[cold]
    fn cycle(&mut self, slot: usize) -> Stop {
        if self.tentative == 0 {
            let running = self
                .frames
                .iter()
                .filter(|frame| frame.role == Role::Slot)
                .map(|frame| frame.slot);
            self.cycles.push(
                running
                    .skip_while(|&running| running as usize != slot)
                    .collect(),
            );
        }
        Stop::Cycle(slot as u32)
    }

    fn execute(&mut self, start: Position) -> Result<Word, Stop> {
        use Instruction::*;
        let code = &self.program.code[..];
        // Three variables stay in the processor's registers, where a `Position` would go through memory.
        let (mut address, mut frame, mut record) = start.parts();
        macro_rules! at {
            () => {
                Position {
                    address: address as u32,
                    frame: frame as u32,
                    record: record as u32,
                }
            };
        }
        macro_rules! go {
            ($position:expr) => {
                (address, frame, record) = $position.parts()
            };
        }
        macro_rules! register {
            ($register:expr) => {
                self.registers[frame + $register as usize]
            };
        }
        macro_rules! operands {
            ($first:expr, $count:expr) => {
                &self.registers[frame + $first as usize..][..$count as usize]
            };
        }
        macro_rules! attempt {
            ($work:expr) => {
                match $work {
                    Ok(done) => done,
                    Err(stop) => {
                        self.stopped_at = (record as u32, address as u32);
                        return Err(stop);
                    }
                }
            };
        }
        macro_rules! assign {
            ($to:expr, $outcome:expr) => {
                match $outcome {
                    Ok(word) => register!($to) = word,
                    Err(fault) => go!(attempt!(self.raise(fault, $to, at!()))),
                }
            };
        }
        macro_rules! test {
            ($subject:expr, $holds:expr, $exits:expr) => {{
                let Exits { no, spoiled } = $exits;
                if !$holds {
                    address = if $subject.is_spoiled() { spoiled } else { no } as usize;
                }
            }};
        }
        macro_rules! give {
            ($word:expr) => {{
                let word = $word;
                let Some(Frame { caller, role, slot, .. }) = self.frames.pop() else {
                    return Ok(word);
                };
                register!(0) = word;
                match role {
                    Role::Slot => {
                        self.graph.slots[slot as usize] = word;
                        self.evaluated += 1;
                        attempt!(self.tidy(frame + 1));
                    }
                    Role::Entry | Role::Scan => return Ok(word),
                    _ => {}
                }
                go!(caller);
            }};
        }
        loop {
            let instruction = &code[address];
            address += 1;
            match *instruction {
                Constant { to, word } => register!(to) = word,
                Move { to, from } => register!(to) = register!(from),
                Load { to, slot } => {
                    let mut slot = record + slot as usize;
                    let mut word = self.graph.slots[slot];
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
                        attempt!(self.make_room(frame + to as usize));
                        self.graph.slots[slot] = word.retagged(tag::BUSY);
                        let depth = self.frames.last().map_or(0, |frame| frame.depth);
                        self.frames.push(Frame {
                            caller: at!(),
                            role: Role::Slot,
                            slot: slot as u32,
                            depth,
                        });
                        address = word.high() as usize;
                        (frame, record) = (frame + to as usize, slot - word.small() as usize);
                    } else {
                        return Err(self.cycle(slot));
                    }
                }
                Argument { to, from, head, index } => {
                    register!(to) = self.heap.argument(register!(from), head, index as usize);
                }
                Element { to, from, index } => {
                    register!(to) = self.heap.element(register!(from), index as usize)
                }
                Rest { to, from } => register!(to) = self.heap.rest(register!(from)),
                Node { to, head, count } => {
                    register!(to) = self.heap.node(head, operands!(to, count))
                }
                Sequence { to, count } => register!(to) = self.heap.sequence(operands!(to, count)),
                Entry { to } => register!(to) = self.heap.entry(register!(to), register!(to + 1)),
                Interpolate { to, count } => {
                    assign!(to, self.heap.interpolate(operands!(to, count)))
                }
                Operate { operation, to, operands: [a, b, c] } => {
                    assign!(
                        to,
                        self.heap
                            .apply(operation, [register!(a), register!(b), register!(c)])
                    );
                    if !self.heap.shared_keys.is_empty() {
                        self.note_shared_keys(at!());
                    }
                }
                NoMatch { to, from } => {
                    go!(attempt!(self.raise(
                        FaultKind::NoMatch.with(register!(from), Word(0)),
                        to,
                        at!()
                    )))
                }

                Jump { target } => address = target as usize,
                IsTrue { from, exits } => {
                    test!(register!(from), register!(from) == Word::TRUE, exits)
                }
                IsEqual { one, other, exits } => {
                    let truth = self.heap.equal(register!(one), register!(other));
                    test!(truth, truth == Word::TRUE, exits);
                }
                HasHead { from, head, exits } => {
                    test!(register!(from), register!(from).has_head(head), exits)
                }
                HasLength { from, length, or_more, exits } => {
                    test!(
                        register!(from),
                        self.heap
                            .has_length(register!(from), length as usize, or_more),
                        exits
                    );
                }
                IsDefined { from, slot, exits } => {
                    if !self.failed.is_empty() && self.failed.contains_key(&(record as u32 + slot))
                    {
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
                    if let Jump { target } = code[address] {
                        address = target as usize;
                    }
                }
                Return { from } => give!(register!(from)),
                ReturnConstant { word } => give!(word),
                Store { from, slot } => {
                    let (word, slot) = (
                        register!(from),
                        &mut self.graph.slots[record + slot as usize],
                    );
                    if slot.tag() == tag::WAITING {
                        *slot = word;
                        self.evaluated += 1;
                    }
                }
                Passed => match self.next_check() {
                    Some(check) => (address, record) = (check as usize, self.scan.0),
                    None => give!(Word::TRUE),
                },

                Call { to, count, body } => go!(attempt!(self.call(at!(), to, count, body))),
                TailCall { to, count, body } => {
                    go!(attempt!(self.tail_call(at!(), to, count, body)))
                }
                Host { to, count, function } => {
                    assign!(to, self.call_host(function, frame as u32 + to, count))
                }
                Closure { to, count, lambda } => {
                    register!(to) = self.closure(lambda, at!(), to, count)
                }
                Apply { to, count } => go!(attempt!(self.apply(at!(), to, count, false))),
                TailApply { to, count } => go!(attempt!(self.apply(at!(), to, count, true))),
                Consult { to, count, plan } => go!(attempt!(self.consult(at!(), to, count, plan))),
                Refuse { to } => go!(attempt!(self.refuse(at!(), to))),
                Release => self.release(record),

                EmitChild { slot } | TailEmitChild { slot } => {
                    let slot = record + slot as usize;
                    let child = target(self.graph.slots[slot], slot);
                    if child != slot {
                        if matches!(instruction, EmitChild { .. }) {
                            self.frames.push(Frame {
                                caller: at!(),
                                role: Role::Rules,
                                slot: 0,
                                depth: 0,
                            });
                        }
                        record = child;
                        self.ahead.approach(&self.graph.slots, record);
                        address = self.program.plans[self.graph.plan(record)]
                            .emit
                            .map_or(address, |it| it as usize);
                    }
                }
                EmitTerminal { head, count } => {
                    attempt!(self.emit_terminal(head, frame, count as usize));
                }
                EmitText { count } => {
                    attempt!(self.emit_text(frame, count as usize));
                }
                EmitFragment => attempt!(self.emit_fragment(register!(0))),
                Reject => self.rejected.push(record as u32),
                Trace(event) => self.trace(event, at!()),

                Decide => {
                    self.top = frame;
                    register!(0) = attempt!(self.decide(record));
                }
                OwnCopy => register!(0) = attempt!(self.own_copy(record, register!(0))),
                Enter => match self.interface_of(register!(0)) {
                    Some(interface) => record = interface as usize,
                    None => give!(Word::SPOILED),
                },
            }
        }
    }
}
