//! Code for terms.
//!
//! Registers are used like a stack: a term that is computed into `to` may use all above it. A term
//! is compiled in one of three ways: `compute` leaves its value in a register, `return_value`
//! returns it, and `test` jumps unless it is true.

use indexmap::IndexSet;
use neats_runtime::deeper;
use neats_runtime::program::{Address, Instruction, Lambda, Register};
use neats_runtime::values::word::{Head, Word};

use super::compiler::{Compiler, ExitLabels, PendingLambda};
use crate::flow::{Outline, Selector, Term};
use crate::model::Builtin;

/// Whether code may hand its frame on to a call. Only the body of a function or a `fn` may.
#[derive(Clone, Copy, PartialEq)]
enum TailCalls {
    Allowed,
    Forbidden,
}

/// Terms whose value is returned.
impl<'a> Compiler<'_, 'a> {
    /// Compiles a piece of code that returns the term's value.
    pub fn block(&mut self, term: &'a Term) -> Address {
        let address = self.assembler.here();
        self.return_value(term, 0, TailCalls::Forbidden);
        address
    }

    /// Compiles the body of a declared function, whose arguments are in the first registers.
    pub fn function(&mut self, parameters: Register, body: &'a Term) {
        self.locals = (0..parameters).collect();
        self.return_value(body, parameters, TailCalls::Allowed);
        self.locals.clear();
    }

    /// Compiles the bodies of the `fn`s met so far, and of those inside them.
    pub fn finish_lambdas(&mut self) {
        while let Some(lambda) = self.pending_lambdas.pop() {
            let free = lambda.locals.iter().max().map_or(1, |last| last + 1);
            let body = self.assembler.here();
            self.locals = lambda.locals;
            self.return_value(lambda.body, free, TailCalls::Allowed);
            self.locals.clear();

            let message = lambda.message.map(|message| self.block(message));
            self.assembler.lambdas[lambda.id] = Lambda { body, message };
        }
    }

    fn return_value(&mut self, term: &'a Term, to: Register, tail_calls: TailCalls) {
        deeper(|| match term {
            _ if term.is_literal() => {
                let word = self.assembler.literal(term);
                self.return_constant(word);
            }
            Term::If(parts) => {
                let [condition, yes, no] = &**parts;
                let exits = self.new_exits();
                self.test(condition, to, exits);
                self.return_value(yes, to, tail_calls);
                self.assembler.place(exits.spoiled);
                self.return_constant(Word::SPOILED);
                self.assembler.place(exits.no);
                self.return_value(no, to, tail_calls);
            }
            Term::Let(parts) => {
                let [value, body] = &**parts;
                self.compute(value, to);
                self.locals.push(to);
                self.return_value(body, to + 1, tail_calls);
                self.locals.pop();
            }
            Term::Call(function, arguments)
                if tail_calls == TailCalls::Allowed
                    && self.assembler.flows.functions[*function].is_some() =>
            {
                let count = self.compute_all(arguments, to);
                let body = self.assembler.function_label(*function).raw();
                self.put(Instruction::TailCall { to, count, body });
            }
            Term::Apply(..) if tail_calls == TailCalls::Allowed => {
                let count = self.compute_all(term.operands(), to);
                self.put(Instruction::TailApply { to, count });
                self.put(Instruction::Return { from: to });
            }
            _ => {
                let from = self.operand(term, to);
                self.put(Instruction::Return { from });
            }
        });
    }
}

/// Terms whose value is left in a register.
impl<'a> Compiler<'_, 'a> {
    /// Computes the term into `to`.
    pub fn compute(&mut self, term: &'a Term, to: Register) {
        self.assembler.reserve_registers(to + 2);
        deeper(|| self.compute_by_kind(term, to));
    }

    /// Computes the terms into `to` and the registers after it, and says how many they are.
    pub fn compute_all(&mut self, terms: impl IntoIterator<Item = &'a Term>, to: Register) -> u32 {
        self.assembler.reserve_registers(to + 1);
        let mut count = 0;
        for term in terms {
            self.compute(term, to + count);
            count += 1;
        }
        count
    }

    /// The register that holds the term's value. Unless one does already, it is computed in `free`.
    fn operand(&mut self, term: &'a Term, free: Register) -> Register {
        self.assembler.reserve_registers(free + 1);
        match *term {
            Term::Local(local) => self.locals[local],
            Term::Node(node) if self.just_computed == Some(node) => 0,
            _ => {
                self.compute(term, free);
                free
            }
        }
    }

    /// The registers of up to three operands. If there are fewer, the last is repeated.
    fn operands(&mut self, terms: &'a [Term], mut free: Register) -> [Register; 3] {
        let mut registers = [free; 3];
        for (index, term) in terms.iter().enumerate() {
            let register = self.operand(term, free);
            if register == free {
                free += 1;
            }
            registers[index..].fill(register);
        }
        registers
    }

    fn compute_by_kind(&mut self, term: &'a Term, to: Register) {
        use Instruction::*;
        let last_instruction = match term {
            _ if term.is_literal() => Constant { to, word: self.assembler.literal(term) },
            Term::Constant(_) => unreachable!("a constant is a literal"),
            Term::Node(node) => Load { to, slot: self.node_slot(*node) },
            Term::Local(local) => Move { to, from: self.locals[*local] },
            Term::Part(whole, selector) => self.select(whole, *selector, to),
            Term::Has(..) => return self.conditional(term, &Term::TRUE, &Term::FALSE, to),
            Term::If(parts) => {
                let [condition, yes, no] = &**parts;
                return self.conditional(condition, yes, no, to);
            }
            Term::Construct(maker, parts) => {
                let head = maker.head(self.assembler.spec);
                Node { to, head, count: self.compute_all(parts, to) }
            }
            Term::Sequence(elements) => Sequence { to, count: self.compute_all(elements, to) },
            Term::Map(entries) => return self.map(entries, to),
            Term::Interpolate(parts) => Interpolate { to, count: self.compute_all(parts, to) },
            Term::Builtin(operation, operands) => {
                // The instruction names three registers in any case, so they must hold a value.
                if operands.is_empty() {
                    self.compute(&Term::TRUE, to);
                }
                let operands = self.operands(operands, to);
                Operate { operation: *operation, to, operands }
            }
            Term::Call(function, arguments) => {
                let count = self.compute_all(arguments, to);
                if self.assembler.flows.functions[*function].is_some() {
                    let body = self.assembler.function_label(*function).raw();
                    Call { to, count, body }
                } else {
                    Host { to, count, function: self.assembler.host(*function) }
                }
            }
            Term::Let(parts) => {
                let [value, body] = &**parts;
                self.compute(value, to);
                self.locals.push(to);
                self.compute(body, to + 1);
                self.locals.pop();
                Move { to, from: to + 1 }
            }
            Term::NoMatch(subject) => NoMatch { to, from: self.operand(subject, to) },
            Term::Lambda { parameters, body, message } => {
                self.closure(*parameters as Register, body, message.as_deref(), to)
            }
            Term::Apply(..) => Apply { to, count: self.compute_all(term.operands(), to) },
        };
        self.put(last_instruction);
    }

    /// Computes `whole`, and returns the instruction that takes a part of it.
    fn select(&mut self, whole: &'a Term, selector: Selector, to: Register) -> Instruction {
        let from = self.operand(whole, to);
        match selector {
            Selector::Argument(maker, index) => {
                let head = maker.head(self.assembler.spec);
                Instruction::Argument { to, from, head, index: index as u32 }
            }
            Selector::Element(index) => Instruction::Element { to, from, index: index as u32 },
            Selector::Rest => Instruction::Rest { to, from },
        }
    }

    fn conditional(&mut self, condition: &'a Term, yes: &'a Term, no: &'a Term, to: Register) {
        let exits = self.new_exits();
        let end = self.assembler.new_label();
        self.test(condition, to, exits);
        self.compute(yes, to);
        self.assembler.jump(end);

        self.assembler.place(exits.spoiled);
        self.put(Instruction::Constant { to, word: Word::SPOILED });
        self.assembler.jump(end);

        self.assembler.place(exits.no);
        self.compute(no, to);
        self.assembler.place(end);
    }

    /// Computes a map as the union of maps with one entry each.
    fn map(&mut self, entries: &'a [(Term, Term)], to: Register) {
        for (index, (key, value)) in entries.iter().enumerate() {
            let entry = if index == 0 { to } else { to + 1 };
            self.compute_all([key, value], entry);
            self.put(Instruction::Entry { to: entry });
            if index > 0 {
                let operands = [to, entry, entry];
                self.put(Instruction::Operate { operation: Builtin::Union, to, operands });
            }
        }
    }

    /// Gathers the locals that a `fn` captures, and returns the instruction that makes its closure.
    ///
    /// ```text
    /// the frame of its body    │ the closure │ parameters … │ captured locals … │
    /// ```
    fn closure(
        &mut self,
        parameters: Register,
        body: &'a Term,
        message: Option<&'a Term>,
        to: Register,
    ) -> Instruction {
        let mut captured = IndexSet::new();
        body.walk(&mut |term| {
            if let Term::Local(local) = *term
                && local < self.locals.len()
            {
                captured.insert(local);
            }
        });

        let first_captured = 1 + parameters;
        let mut locals = vec![0; self.locals.len()];
        for (offset, &local) in (0..).zip(&captured) {
            self.put(Instruction::Move { to: to + offset, from: self.locals[local] });
            locals[local] = first_captured + offset;
        }
        locals.extend(1..first_captured);

        let count = captured.len() as u32;
        self.assembler.reserve_registers(to + count + 1);
        self.assembler.reserve_registers(first_captured + count);

        let placeholder = Lambda { body: 0, message: None };
        let id = self.assembler.lambdas.push(placeholder);
        self.pending_lambdas
            .push(PendingLambda { id, body, message, locals });
        Instruction::Closure { to, count, lambda: id }
    }
}

/// Terms that are tested.
impl<'a> Compiler<'_, 'a> {
    /// Compiles code that runs on if the condition is true, and otherwise jumps to an exit.
    pub fn test(&mut self, condition: &'a Term, free: Register, exits: ExitLabels) {
        match condition {
            _ if *condition == Term::TRUE => {}
            _ if *condition == Term::FALSE => self.assembler.jump(exits.no),
            Term::If(parts) => deeper(|| self.test_conditional(parts, free, exits)),
            Term::Has(subject, outline) => self.test_outline(subject, *outline, free, exits),
            Term::Builtin(Builtin::Equal, sides) => {
                let [one, other, _] = self.operands(sides, free);
                self.put(Instruction::IsEqual { one, other, exits: exits.into() });
            }
            _ => {
                let from = self.operand(condition, free);
                self.put(Instruction::IsTrue { from, exits: exits.into() });
            }
        }
    }

    fn test_outline(
        &mut self,
        subject: &'a Term,
        outline: Outline,
        free: Register,
        exits: ExitLabels,
    ) {
        use Instruction::{HasHead, HasLength};
        let from = self.operand(subject, free);
        let exits = exits.into();
        self.put(match outline {
            Outline::Constructor(id) => HasHead { from, head: Head::of(id), exits },
            Outline::Length(length) => {
                HasLength { from, length: length as u32, or_more: false, exits }
            }
            Outline::NotEmpty => HasLength { from, length: 1, or_more: true, exits },
        });
    }

    fn test_conditional(&mut self, parts: &'a [Term; 3], free: Register, exits: ExitLabels) {
        let [condition, yes, no] = parts;
        // A conjunction needs no labels of its own.
        if *no == Term::FALSE {
            self.test(condition, free, exits);
            self.test(yes, free, exits);
            return;
        }

        let otherwise = self.assembler.new_label();
        let end = self.assembler.new_label();
        self.test(condition, free, ExitLabels { no: otherwise, ..exits });
        self.test(yes, free, exits);
        self.assembler.jump(end);

        self.assembler.place(otherwise);
        self.test(no, free, exits);
        self.assembler.place(end);
    }
}
