//! Calls of functions, closures, the host and nonterminals, and the faults that end them.

use super::{Failure, Frame, Machine, Position, Role, Stop};
use crate::limits;
use crate::limits::Limit;
use crate::program::{Address, HostId, LambdaId, PlanId, Register};
use crate::values::fault::{Fault, FaultKind};
use crate::values::word::{Head, Word, tag};

/// More faults than this in one expression, or overflows in all, would never be shown.
const MOST_FAILURES: usize = 10_000;

impl Machine<'_> {
    #[inline]
    pub(super) fn count_call(&mut self) -> Result<(), Stop> {
        self.calls_left = self
            .calls_left
            .checked_sub(1)
            .ok_or(Stop::Limit(Limit::Calls))?;
        Ok(())
    }

    /// Starts a frame at the register `to`, where `count` operands lie.
    #[inline]
    fn enter(
        &mut self,
        at: Position,
        to: Register,
        count: u32,
        role: Role,
    ) -> Result<Position, Stop> {
        let frame = at.frame + to;
        let (slot, depth) = self
            .frames
            .last()
            .map_or((0, 1), |caller| (caller.slot, caller.depth + 1));
        if depth as usize > limits::CALL_DEPTH {
            return Err(Stop::Limit(Limit::Depth));
        }
        self.count_call()?;
        self.make_room(frame as usize)?;
        self.tidy((frame + count) as usize)?;
        self.frames.push(Frame { caller: at, role, slot, depth });
        Ok(Position { frame, ..at })
    }

    /// Moves `count` operands to the start of the running frame.
    #[inline]
    fn reuse_frame(&mut self, at: Position, to: Register, count: u32) -> Result<(), Stop> {
        let (frame, count) = (at.frame as usize, count as usize);
        for index in frame..frame + count {
            self.registers[index] = self.registers[index + to as usize];
        }
        self.count_call()?;
        self.tidy(frame + count)
    }

    #[inline]
    pub(super) fn call(
        &mut self,
        at: Position,
        to: Register,
        count: u32,
        body: Address,
    ) -> Result<Position, Stop> {
        if self
            .frames
            .last()
            .is_some_and(|caller| caller.role != Role::Function)
        {
            self.tail_calls = 0;
        }
        Ok(Position { address: body, ..self.enter(at, to, count, Role::Function)? })
    }

    #[inline]
    pub(super) fn tail_call(
        &mut self,
        at: Position,
        to: Register,
        count: u32,
        body: Address,
    ) -> Result<Position, Stop> {
        self.tail_calls += 1;
        if self.tail_calls > limits::TAIL_CALLS {
            return Err(Stop::Limit(Limit::TailCalls));
        }
        self.reuse_frame(at, to, count)?;
        Ok(Position { address: body, ..at })
    }

    /// A closure holds the record that made it, so the rule's variables are captured without being needed.
    pub(super) fn closure(
        &mut self,
        lambda: LambdaId,
        at: Position,
        to: Register,
        count: u32,
    ) -> Word {
        let captured = &mut self.registers[(at.frame + to) as usize..][..=count as usize];
        captured[count as usize] = Word::small_integer(at.record.into());
        self.heap.object(tag::FUNCTION, lambda.raw(), captured)
    }

    /// The body of a `fn` finds the closure in register 0, then its arguments, then what it captured.
    #[inline]
    pub(super) fn apply(
        &mut self,
        at: Position,
        to: Register,
        count: u32,
        is_tail: bool,
    ) -> Result<Position, Stop> {
        let closure = self.registers[(at.frame + to) as usize];
        if closure.is_spoiled() {
            return Ok(at);
        }
        let lambda = LambdaId::from_raw(closure.small());
        let frame = if is_tail {
            self.reuse_frame(at, to, count)?;
            if let Some(frame) = self.frames.last_mut() {
                frame.role = Role::Closure(lambda);
            }
            at.frame
        } else {
            self.enter(at, to, count, Role::Closure(lambda))?.frame
        };
        self.tail_calls = 0;
        let mut captured = self.heap.fields(self.registers[frame as usize]);
        let record = captured.next_back().unwrap_or_default().signed() as u32;
        for (register, word) in self.registers[(frame + count) as usize..]
            .iter_mut()
            .zip(captured)
        {
            *register = word;
        }
        Ok(Position { address: self.program.lambdas[lambda].body, frame, record })
    }

    pub(super) fn call_host(
        &mut self,
        function: HostId,
        first: u32,
        count: u32,
    ) -> Result<Word, Fault> {
        let arguments = &self.registers[first as usize..][..count as usize];
        self.converter
            .call(self.program, &mut self.heap, self.host, function, arguments)
    }

    pub(super) fn consult(
        &mut self,
        at: Position,
        to: Register,
        count: u32,
        plan: PlanId,
    ) -> Result<Position, Stop> {
        let first = (at.frame + to) as usize;
        if self.registers[first..][..count as usize].contains(&Word::SPOILED) {
            self.registers[first] = Word::SPOILED;
            return Ok(at);
        }
        let entered = self.enter(at, to, count, Role::Rules)?;
        let record = self.call_record(plan, at.record as usize);
        if record > limits::GRAPH_WORDS {
            return Err(Stop::Limit(Limit::Depth));
        }
        self.graph.slots[record + 1..][..count as usize]
            .copy_from_slice(&self.registers[first..][..count as usize]);
        Ok(Position {
            address: self.program.plans[plan].emit.unwrap_or_default(),
            record: record as u32,
            ..entered
        })
    }

    /// A record for a call, whose first slots take the inherited attributes. It lies where its caller does.
    pub fn call_record(&mut self, plan: PlanId, caller: usize) -> usize {
        let (record, serial) = (self.graph.slots.len(), self.graph.serial(caller));
        self.graph
            .slots
            .extend_from_slice(&self.program.plans[plan].template);
        self.made += u64::from(self.program.plans[plan].computed);
        self.graph.slots[record] = Word::new(tag::HEADER, plan.raw(), serial);
        record
    }

    /// The call is made again if a message has to say why it failed, so its attributes are kept.
    pub(super) fn refuse(&mut self, at: Position, to: Register) -> Result<Position, Stop> {
        let plan = self.graph.plan(at.record as usize);
        let count =
            self.program.interfaces[self.program.plans[plan].nonterminal].inherited as usize;
        let attributes = self.heap.node(
            Head::TUPLE,
            &self.graph.slots[at.record as usize + 1..][..count],
        );
        self.raise(
            FaultKind::NoRuleHolds.with(Word::small_integer(plan.raw().into()), attributes),
            to,
            at,
        )
    }

    pub(super) fn release(&mut self, record: usize) {
        let end = record + self.program.plans[self.graph.plan(record)].template.len();
        if end == self.graph.slots.len() {
            if !self.failed.is_empty() {
                (record..end).for_each(|slot| drop(self.failed.remove(&(slot as u32))));
            }
            self.graph.slots.truncate(record);
        }
    }

    /// Notes a fault. In a rule the operation gives the spoiled value, so that the rest of the expression
    /// can have faults of its own. In a function the outermost call gives it at once.
    #[cold]
    pub(super) fn raise(
        &mut self,
        fault: Fault,
        to: Register,
        mut at: Position,
    ) -> Result<Position, Stop> {
        if fault.kind == FaultKind::TooLarge {
            return Err(Stop::Limit(Limit::Value));
        }
        let mut failure = self.failure(fault, at);
        let mut result = at.frame + to;
        while let Some(frame) = self
            .frames
            .pop_if(|frame| matches!(frame.role, Role::Function | Role::Closure(_)))
        {
            if let (Role::Closure(lambda), None) = (frame.role, failure.lambda) {
                failure.lambda = Some(lambda);
            }
            (result, at) = (at.frame, frame.caller);
        }
        self.registers[result as usize] = Word::SPOILED;
        self.note(failure);
        Ok(at)
    }

    #[cold]
    pub(super) fn note_shared_keys(&mut self, at: Position) {
        for fault in std::mem::take(&mut self.heap.shared_keys) {
            let mut failure = self.failure(fault, at);
            if let Some(Frame { role: Role::Closure(lambda), .. }) = self.frames.last() {
                failure.lambda = Some(*lambda);
            }
            self.note(failure);
        }
    }

    fn failure(&self, fault: Fault, at: Position) -> Failure {
        Failure {
            fault,
            record: at.record,
            serial: self.graph.serial(at.record as usize),
            lambda: None,
        }
    }

    fn note(&mut self, failure: Failure) {
        let list = match self.frames.last() {
            _ if matches!(failure.fault.kind, FaultKind::Overflow | FaultKind::Host) => {
                &mut self.errors
            }
            Some(frame) if frame.slot != 0 => self
                .failed
                .entry(frame.slot)
                .or_insert_with(|| Vec::with_capacity(1)),
            // Only a message or a preset attribute is computed outside any slot and yet can be undefined.
            _ => return self.loose_faults = self.loose_faults.saturating_add(1),
        };
        if list.len() < MOST_FAILURES {
            list.push(failure);
        }
    }
}
