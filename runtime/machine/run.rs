//! The loop that runs rule code.

use super::{Frame, Limit, Machine, Position, Role, Stop};
use crate::fault::FaultKind;
use crate::graph::target;
use crate::program::{Address, Exits, Instruction};
use crate::word::{Word, tag};

impl Machine<'_> {
    /// Runs the code at an address for a record. Deciding on readings comes back here for its trials.
    #[inline]
    pub fn run(&mut self, address: Address, record: usize) -> Result<Word, Stop> {
        let (bottom, top) = (self.frames.len(), self.top);
        let depth = self.frames.last().map_or(0, |frame| frame.depth);
        let at = Position { address, frame: top as u32, record: record as u32 };
        self.frames.push(Frame { caller: at, role: Role::Entry, slot: 0, depth });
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
        for frame in self.frames.drain(bottom..).filter(|frame| frame.role == Role::Slot) {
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
            let running = self.frames.iter().filter(|frame| frame.role == Role::Slot).map(|frame| frame.slot);
            self.cycles.push(running.skip_while(|&running| running as usize != slot).collect());
        }
        Stop::Cycle(slot as u32)
    }

    fn execute(&mut self, mut at: Position) -> Result<Word, Stop> {
        use Instruction::*;
        let code = &self.program.code[..];
        macro_rules! register {
            ($register:expr) => {
                self.registers[(at.frame + $register) as usize]
            };
        }
        macro_rules! operands {
            ($first:expr, $count:expr) => {
                &self.registers[(at.frame + $first) as usize..][..$count as usize]
            };
        }
        macro_rules! attempt {
            ($work:expr) => {
                match $work {
                    Ok(done) => done,
                    Err(stop) => {
                        self.stopped_at = (at.record, at.address);
                        return Err(stop);
                    }
                }
            };
        }
        macro_rules! assign {
            ($to:expr, $outcome:expr) => {
                match $outcome {
                    Ok(word) => register!($to) = word,
                    Err(fault) => at = attempt!(self.raise(fault, $to, at)),
                }
            };
        }
        macro_rules! test {
            ($subject:expr, $holds:expr, $exits:expr) => {{
                let Exits { no, spoiled } = $exits;
                if !$holds {
                    at.address = if $subject.is_spoiled() { spoiled } else { no };
                }
            }};
        }
        macro_rules! give {
            ($word:expr) => {{
                let word = $word;
                let Some(frame) = self.frames.pop().filter(|frame| frame.role != Role::Entry) else {
                    return Ok(word);
                };
                register!(0) = word;
                if frame.role == Role::Slot {
                    self.graph.slots[frame.slot as usize] = word;
                    self.evaluated += 1;
                    attempt!(self.tidy(at.frame as usize + 1));
                }
                at = frame.caller;
            }};
        }
        loop {
            let instruction = &code[at.address as usize];
            at.address += 1;
            match *instruction {
                Constant { to, word } => register!(to) = word,
                Move { to, from } => register!(to) = register!(from),
                Load { to, slot } => {
                    let mut slot = (at.record + slot) as usize;
                    let mut word = self.graph.slots[slot];
                    if word.tag() == tag::REFERENCE {
                        slot = self.resolve(slot)?;
                        word = self.graph.slots[slot];
                    }
                    if word.is_ready() {
                        register!(to) = word;
                    } else if word.tag() == tag::WAITING {
                        let (slot, frame) = (slot as u32, at.frame + to);
                        attempt!(self.make_room(frame as usize));
                        self.graph.slots[slot as usize] = word.retagged(tag::BUSY);
                        let depth = self.frames.last().map_or(0, |frame| frame.depth);
                        self.frames.push(Frame { caller: at, role: Role::Slot, slot, depth });
                        at = Position { address: word.high(), frame, record: slot - word.small() };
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
                Node { to, head, count } => register!(to) = self.heap.node(head, operands!(to, count)),
                Sequence { to, count } => register!(to) = self.heap.sequence(operands!(to, count)),
                Entry { to } => register!(to) = self.heap.entry(register!(to), register!(to + 1)),
                Interpolate { to, count } => assign!(to, self.heap.interpolate(operands!(to, count))),
                Operate { operation, to, operands: [a, b, c] } => {
                    assign!(to, self.heap.apply(operation, [register!(a), register!(b), register!(c)]));
                    if !self.heap.shared_keys.is_empty() {
                        self.note_shared_keys(at);
                    }
                }
                NoMatch { to, from } => {
                    at = attempt!(self.raise(FaultKind::NoMatch.with(register!(from), Word(0)), to, at))
                }

                Jump { target } => at.address = target,
                IsTrue { from, exits } => test!(register!(from), register!(from) == Word::TRUE, exits),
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
                        self.heap.has_length(register!(from), length as usize, or_more),
                        exits
                    );
                }
                IsDefined { from, slot, exits } => {
                    if !self.failed.is_empty() && self.failed.contains_key(&(at.record + slot)) {
                        at.address = exits.no;
                    } else if register!(from).is_spoiled() {
                        at.address = exits.spoiled;
                    }
                }
                Switch { from, count } => {
                    let choice = register!(from);
                    at.address += if choice.is_spoiled() { count } else { choice.signed() as u32 };
                }
                Return { from } => give!(register!(from)),
                ReturnConstant { word } => give!(word),

                Call { to, count, body } => at = attempt!(self.call(at, to, count, body)),
                TailCall { to, count, body } => at = attempt!(self.tail_call(at, to, count, body)),
                Host { to, count, function } => assign!(to, self.call_host(function, at.frame + to, count)),
                Closure { to, count, lambda } => register!(to) = self.closure(lambda, at, to, count),
                Apply { to, count } => at = attempt!(self.apply(at, to, count, false)),
                TailApply { to, count } => at = attempt!(self.apply(at, to, count, true)),
                Consult { to, count, plan } => at = attempt!(self.consult(at, to, count, plan)),
                Refuse { to } => at = attempt!(self.refuse(at, to)),
                Release => self.release(at.record as usize),

                EmitChild { slot } | TailEmitChild { slot } => {
                    let slot = (at.record + slot) as usize;
                    let record = target(self.graph.slots[slot], slot);
                    if record != slot {
                        if matches!(instruction, EmitChild { .. }) {
                            self.frames.push(Frame { caller: at, role: Role::Rules, slot: 0, depth: 0 });
                        }
                        at.record = record as u32;
                        at.address = self.program.plans[self.graph.plan(record)].emit.unwrap_or(at.address);
                    }
                }
                EmitTerminal { head, count } => {
                    attempt!(self.emit_terminal(head, at.frame as usize, count as usize))
                }
                EmitText { count } => attempt!(self.emit_text(at.frame as usize, count as usize)),
                EmitFragment => attempt!(self.emit_fragment(register!(0))),
                Reject => self.rejected.push(at.record),
                Trace(event) => self.trace(event, at),

                Decide => {
                    self.top = at.frame as usize;
                    register!(0) = attempt!(self.decide(at.record as usize));
                }
                OwnCopy => register!(0) = attempt!(self.own_copy(at.record as usize, register!(0))),
                Enter => match self.interface_of(register!(0)) {
                    Some(interface) => at.record = interface,
                    None => give!(Word::SPOILED),
                },
            }
        }
    }
}
