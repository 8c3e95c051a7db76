//! Calls of declared functions, closures, the host and nonterminals.
//!
//! Each method here carries out the instruction of the same name. It is given the point after the
//! instruction, and the `count` operands lie in the registers from `to` on. Most return the point
//! at which the machine goes on.

use super::frames::{Frame, FrameKind, NO_SLOT, ProgramPoint};
use super::{Machine, Stop};
use crate::limits::{self, Limit};
use crate::program::{Address, HostId, LambdaId, PlanId, Register};
use crate::tuning::growth;
use crate::values::fault::{Fault, FaultKind};
use crate::values::heap::cost;
use crate::values::word::{Head, Word, tag};

/// Frames for calls.
impl Machine<'_> {
    #[inline]
    fn count_call(&mut self) -> Result<(), Stop> {
        if self.calls_left == 0 {
            return Err(Stop::Limit(Limit::Calls));
        }
        self.calls_left -= 1;
        Ok(())
    }

    /// Pushes a frame whose first registers are the operands, and gives its base.
    #[inline]
    fn push_call(&mut self, at: ProgramPoint, to: Register, kind: FrameKind) -> Result<u32, Stop> {
        let base = at.base + to;
        let (slot, depth) = match self.frames.last() {
            Some(caller) => (caller.slot, caller.depth + 1),
            None => (NO_SLOT, 1),
        };
        if depth == 1 {
            self.budget.begin_outermost_call();
            self.tail_calls = 0;
        } else if depth as usize > limits::CALL_DEPTH {
            return Err(Stop::Limit(Limit::Depth));
        }

        self.count_call()?;
        self.reserve_registers(base as usize)?;
        self.frames.push(Frame { caller: at, kind, slot, depth });
        Ok(base)
    }

    /// Moves the operands of a tail call to the first registers of the running frame.
    #[inline]
    fn reuse_frame(&mut self, at: ProgramPoint, to: Register, count: u32) -> Result<(), Stop> {
        let base = at.base as usize;
        let end = base + count as usize;
        // There are few operands, so a loop is faster than the `memmove` of `copy_within`.
        for index in base..end {
            self.registers[index] = self.registers[index + to as usize];
        }
        self.budget.count_round();
        self.count_call()
    }
}

/// Declared functions, and those of the host.
impl Machine<'_> {
    #[inline]
    pub(super) fn call(
        &mut self,
        at: ProgramPoint,
        to: Register,
        body: Address,
    ) -> Result<ProgramPoint, Stop> {
        // A call from inside a declared function does not break its row of tail calls.
        if let Some(caller) = self.frames.last()
            && caller.kind != FrameKind::Function
        {
            self.tail_calls = 0;
        }
        let base = self.push_call(at, to, FrameKind::Function)?;
        Ok(ProgramPoint { address: body, base, ..at })
    }

    #[inline]
    pub(super) fn tail_call(
        &mut self,
        at: ProgramPoint,
        to: Register,
        count: u32,
        body: Address,
    ) -> Result<ProgramPoint, Stop> {
        self.tail_calls += 1;
        if self.tail_calls > limits::TAIL_CALLS {
            return Err(Stop::Limit(Limit::TailCalls));
        }
        self.reuse_frame(at, to, count)?;
        Ok(ProgramPoint { address: body, ..at })
    }

    pub(super) fn call_host(
        &mut self,
        at: ProgramPoint,
        to: Register,
        count: u32,
        function: HostId,
    ) -> Result<Word, Fault> {
        let arguments = &self.registers[at.register(to)..][..count as usize];
        self.converter
            .call(self.program, &mut self.heap, self.host, function, arguments)
    }
}

/// Closures.
impl Machine<'_> {
    /// Makes a closure. Its fields are the captured locals and then the running record, through
    /// which it captures the rule's variables without needing them.
    pub(super) fn closure(
        &mut self,
        at: ProgramPoint,
        to: Register,
        count: u32,
        lambda: LambdaId,
    ) -> Word {
        let fields = &mut self.registers[at.register(to)..][..=count as usize];
        fields[count as usize] = Word::small_integer(at.record.into());
        self.heap.object(tag::FUNCTION, lambda.raw(), fields)
    }

    #[inline]
    pub(super) fn apply(
        &mut self,
        at: ProgramPoint,
        to: Register,
        count: u32,
    ) -> Result<ProgramPoint, Stop> {
        let Some(lambda) = self.lambda_in(at.register(to)) else {
            return Ok(at);
        };
        let base = self.push_call(at, to, FrameKind::Closure(lambda))?;
        Ok(self.enter_closure(lambda, base, count))
    }

    #[inline]
    pub(super) fn tail_apply(
        &mut self,
        at: ProgramPoint,
        to: Register,
        count: u32,
    ) -> Result<ProgramPoint, Stop> {
        let Some(lambda) = self.lambda_in(at.register(to)) else {
            return Ok(at);
        };
        self.reuse_frame(at, to, count)?;
        if let Some(frame) = self.frames.last_mut() {
            frame.kind = FrameKind::Closure(lambda);
        }
        Ok(self.enter_closure(lambda, at.base, count))
    }

    /// The `fn` of the closure in a register. It is `None` if the register is spoiled, and then the
    /// register already holds the result of the call.
    #[inline]
    fn lambda_in(&self, register: usize) -> Option<LambdaId> {
        let closure = self.registers[register];
        if closure.is_spoiled() {
            return None;
        }
        Some(LambdaId::from_raw(closure.small()))
    }

    /// Starts the body of a `fn`. Its registers hold the closure and the arguments, which are the
    /// `count` operands, and then get the locals that the closure captured.
    #[inline(always)]
    fn enter_closure(&mut self, lambda: LambdaId, base: u32, count: u32) -> ProgramPoint {
        self.tail_calls = 0;
        self.heap.charge(cost::CLOSURE_CALL);

        let mut fields = self.heap.fields(self.registers[base as usize]);
        let record = fields.next_back().unwrap_or_default().signed() as u32;
        let locals = &mut self.registers[(base + count) as usize..];
        for (register, captured) in locals.iter_mut().zip(fields) {
            *register = captured;
        }
        ProgramPoint { address: self.program.lambdas[lambda].body, base, record }
    }
}

/// Predicates and output-only nonterminals. A call of one has a record at the end of the graph,
/// whose first slots after the header are the inherited attributes.
impl Machine<'_> {
    /// Calls a nonterminal. If an argument is spoiled, so is the result, without a call.
    pub(super) fn call_nonterminal(
        &mut self,
        at: ProgramPoint,
        to: Register,
        count: u32,
        plan: PlanId,
    ) -> Result<ProgramPoint, Stop> {
        let arguments = at.register(to)..at.register(to + count);
        if self.registers[arguments.clone()].contains(&Word::SPOILED) {
            self.registers[at.register(to)] = Word::SPOILED;
            return Ok(at);
        }

        let base = self.push_call(at, to, FrameKind::Rules)?;
        let record = self.append_call_record(plan, at.record as usize);
        if record > limits::GRAPH_WORDS {
            return Err(Stop::Limit(Limit::Depth));
        }
        let inherited = &mut self.graph.slots[record + 1..][..count as usize];
        inherited.copy_from_slice(&self.registers[arguments]);

        let address = self.program.plans[plan].emit.unwrap_or_default();
        Ok(ProgramPoint { address, base, record: record as u32 })
    }

    /// Appends the record for a call, and gives its address. The record takes the serial number of
    /// its caller, so that messages place it where the caller is in the input.
    pub fn append_call_record(&mut self, id: PlanId, caller: usize) -> usize {
        let plan = &self.program.plans[id];
        let record = self.graph.slots.len();
        let header = Word::new(tag::HEADER, id.raw(), self.graph.serial(caller));

        self.heap.charge(plan.template.len());
        growth::reserve(&mut self.graph.slots, plan.template.len());
        self.graph.slots.extend_from_slice(&plan.template);
        self.graph.slots[record] = header;
        self.nodes_made += u64::from(plan.computed);
        record
    }

    /// Raises the fault that no rule holds. The fault keeps the inherited attributes, because the
    /// call is made again if a message has to say why it failed.
    pub(super) fn no_rule_holds(
        &mut self,
        at: ProgramPoint,
        to: Register,
    ) -> Result<ProgramPoint, Stop> {
        let record = at.record as usize;
        let count = self.interface(record).inherited as usize;
        let inherited = &self.graph.slots[record + 1..][..count];
        let inherited = self.heap.node(Head::TUPLE, inherited);

        let plan = Word::small_integer(self.graph.plan(record).raw().into());
        self.raise(FaultKind::NoRuleHolds.with(plan, inherited), to, at)
    }

    /// Frees the record of a call that has ended, unless other records have been kept after it.
    pub(super) fn release(&mut self, record: usize) {
        let end = record + self.plan(record).template.len();
        if end != self.graph.slots.len() {
            return;
        }
        if !self.failed.is_empty() {
            for slot in record..end {
                self.failed.remove(&(slot as u32));
            }
        }
        self.graph.slots.truncate(record);
    }
}
