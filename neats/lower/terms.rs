//! Code for terms. Registers are used like a stack: a term that is computed into `to` may use all above.

use indexmap::{IndexMap, IndexSet};
use neats_runtime::deeper;
use neats_runtime::program::Instruction::{self, *};
use neats_runtime::program::{Address, Exits, Lambda, LambdaId, Register, Slot};
use neats_runtime::values::word::{Head, Word};

use super::assembler::{Assembler, Label};
use crate::flow::{NodeId, Outline, Selector, Term};
use crate::model::Builtin;

/// Compiles the code of one record, or of one function.
pub(super) struct Coder<'c, 'a> {
    pub out: &'c mut Assembler<'a>,
    /// What each slot after the header holds. A slot is added when code first reads it.
    pub slots: IndexMap<Content, Slot>,
    first_slot: Slot,
    /// The register of each local in scope.
    locals: Vec<Register>,
    /// A node whose value is in register 0, and not yet in its slot.
    pub fresh: Option<NodeId>,
    /// The `fn`s whose bodies are still to be compiled, with the registers of their locals.
    lambdas: Vec<(LambdaId, &'a Term, Vec<Register>)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Content {
    Node(NodeId),
    /// Which record emits this child.
    Output(usize),
}

#[derive(Clone, Copy)]
pub(super) struct Targets {
    pub no: Label,
    pub spoiled: Label,
}

impl From<Targets> for Exits {
    fn from(Targets { no, spoiled }: Targets) -> Self {
        Self { no: no.raw(), spoiled: spoiled.raw() }
    }
}

impl<'c, 'a> Coder<'c, 'a> {
    pub fn new(out: &'c mut Assembler<'a>, first_slot: Slot) -> Self {
        Self {
            out,
            slots: IndexMap::new(),
            first_slot,
            locals: Vec::new(),
            fresh: None,
            lambdas: Vec::new(),
        }
    }

    pub fn slot(&mut self, content: Content) -> Slot {
        let next = self.first_slot + self.slots.len() as Slot;
        *self.slots.entry(content).or_insert(next)
    }

    pub fn put(&mut self, instruction: Instruction) {
        self.out.put(instruction);
    }

    /// A piece of code of its own that gives the term's value.
    pub fn block(&mut self, term: &'a Term) -> Address {
        let address = self.out.here();
        self.give(term, 0, false);
        address
    }

    pub fn function(&mut self, parameters: usize, body: &'a Term) {
        self.locals = (0..parameters as Register).collect();
        self.give(body, parameters as Register, true);
        self.locals.clear();
    }

    /// Compiles the bodies of the `fn`s met so far.
    pub fn lambdas(&mut self) {
        while let Some((id, Term::Lambda { body, message, .. }, locals)) = self.lambdas.pop() {
            let free = locals.iter().max().map_or(1, |last| last + 1);
            self.out.lambdas[id].body = self.out.here();
            self.locals = locals;
            self.give(body, free, true);
            self.locals.clear();
            self.out.lambdas[id].message = message.as_ref().map(|message| self.block(message));
        }
    }

    /// Returns the term's value. Only a function may hand its frame on to a call.
    pub fn give(&mut self, term: &'a Term, to: Register, in_function: bool) {
        deeper(|| match term {
            _ if term.is_literal() => {
                let word = self.out.literal(term);
                self.put(ReturnConstant { word });
            }
            Term::If(three) => {
                let [condition, yes, no] = &**three;
                let targets = Targets { no: self.out.label(), spoiled: self.out.label() };
                self.test(condition, to, targets);
                self.give(yes, to, in_function);
                self.out.place(targets.spoiled);
                self.put(ReturnConstant { word: Word::SPOILED });
                self.out.place(targets.no);
                self.give(no, to, in_function);
            }
            Term::Let(two) => self.bind(&two[0], to, |coder| {
                coder.give(&two[1], to + 1, in_function)
            }),
            Term::Call(function, arguments)
                if in_function && self.out.flows.functions[*function].is_some() =>
            {
                let (count, body) = (self.values(arguments, to), self.out.body(*function).raw());
                self.put(TailCall { to, count, body });
            }
            Term::Apply(..) if in_function => {
                let count = self.values(term.operands(), to);
                self.put(TailApply { to, count });
                self.put(Return { from: to });
            }
            _ => {
                let from = self.operand(term, to);
                self.put(Return { from });
            }
        });
    }

    fn bind(&mut self, value: &'a Term, to: Register, body: impl FnOnce(&mut Self)) {
        self.value(value, to);
        self.locals.push(to);
        body(self);
        self.locals.pop();
    }

    /// Computes the terms into `to` and the registers after it, and says how many they are.
    pub fn values(&mut self, terms: impl IntoIterator<Item = &'a Term>, to: Register) -> u32 {
        self.out.frame_size = self.out.frame_size.max(to + 1);
        terms
            .into_iter()
            .zip(to..)
            .map(|(term, to)| self.value(term, to))
            .count() as u32
    }

    /// The register that holds the term: that of a local, or else `free`.
    fn operand(&mut self, term: &'a Term, free: Register) -> Register {
        self.out.frame_size = self.out.frame_size.max(free + 1);
        match *term {
            Term::Local(local) => self.locals[local],
            Term::Node(node) if self.fresh == Some(node) => 0,
            _ => (self.value(term, free), free).1,
        }
    }

    fn operands(&mut self, terms: &'a [Term], mut free: Register) -> [Register; 3] {
        let mut registers = [free; 3];
        for (index, term) in terms.iter().enumerate() {
            let register = self.operand(term, free);
            free += Register::from(register == free);
            registers[index..].fill(register);
        }
        registers
    }

    pub fn value(&mut self, term: &'a Term, to: Register) {
        self.out.frame_size = self.out.frame_size.max(to + 2);
        let instruction = deeper(|| self.last_instruction(term, to));
        instruction
            .into_iter()
            .for_each(|instruction| self.put(instruction));
    }

    fn last_instruction(&mut self, term: &'a Term, to: Register) -> Option<Instruction> {
        Some(match term {
            _ if term.is_literal() => Constant { to, word: self.out.literal(term) },
            Term::Constant(_) => return None,
            Term::Node(node) => Load { to, slot: self.slot(Content::Node(*node)) },
            Term::Local(local) => Move { to, from: self.locals[*local] },
            Term::Part(whole, part) => {
                let from = self.operand(whole, to);
                match *part {
                    Selector::Argument(maker, index) => Argument {
                        to,
                        from,
                        head: maker.head(self.out.spec),
                        index: index as u32,
                    },
                    Selector::Element(index) => Element { to, from, index: index as u32 },
                    Selector::Rest => Rest { to, from },
                }
            }
            Term::Has(..) => return self.branches(term, &Term::TRUE, &Term::FALSE, to),
            Term::If(three) => return self.branches(&three[0], &three[1], &three[2], to),
            Term::Construct(maker, parts) => Node {
                to,
                head: maker.head(self.out.spec),
                count: self.values(parts, to),
            },
            Term::Sequence(elements) => Sequence { to, count: self.values(elements, to) },
            Term::Map(entries) => {
                for (index, (key, value)) in entries.iter().enumerate() {
                    let entry = to + Register::from(index > 0);
                    self.values([key, value], entry);
                    self.put(Entry { to: entry });
                    if index > 0 {
                        self.put(Operate {
                            operation: Builtin::Union,
                            to,
                            operands: [to, entry, entry],
                        });
                    }
                }
                return None;
            }
            Term::Interpolate(parts) => Interpolate { to, count: self.values(parts, to) },
            Term::Builtin(operation, operands) => {
                if operands.is_empty() {
                    self.value(&Term::TRUE, to);
                }
                Operate {
                    operation: *operation,
                    to,
                    operands: self.operands(operands, to),
                }
            }
            Term::Call(function, arguments) => {
                let count = self.values(arguments, to);
                match self.out.flows.functions[*function] {
                    Some(_) => Call { to, count, body: self.out.body(*function).raw() },
                    None => Host { to, count, function: self.out.host(*function) },
                }
            }
            Term::Let(two) => {
                self.bind(&two[0], to, |coder| coder.value(&two[1], to + 1));
                Move { to, from: to + 1 }
            }
            Term::NoMatch(subject) => NoMatch { to, from: self.operand(subject, to) },
            Term::Lambda { parameters, body, .. } => {
                self.closure(term, *parameters as Register, body, to)
            }
            Term::Apply(..) => Apply { to, count: self.values(term.operands(), to) },
        })
    }

    fn branches(
        &mut self,
        condition: &'a Term,
        yes: &'a Term,
        no: &'a Term,
        to: Register,
    ) -> Option<Instruction> {
        let (targets, end) = (
            Targets { no: self.out.label(), spoiled: self.out.label() },
            self.out.label(),
        );
        self.test(condition, to, targets);
        self.value(yes, to);
        self.out.jump(end);
        self.out.place(targets.spoiled);
        self.put(Constant { to, word: Word::SPOILED });
        self.out.jump(end);
        self.out.place(targets.no);
        self.value(no, to);
        self.out.place(end);
        None
    }

    fn closure(
        &mut self,
        lambda: &'a Term,
        parameters: Register,
        body: &'a Term,
        to: Register,
    ) -> Instruction {
        let mut captured = IndexSet::new();
        body.walk(&mut |term| {
            captured.extend(
                if let Term::Local(local) = *term
                    && local < self.locals.len()
                {
                    Some(local)
                } else {
                    None
                },
            )
        });
        let mut inside = vec![0; self.locals.len()];
        for (index, &local) in (0..).zip(&captured) {
            self.put(Move { to: to + index, from: self.locals[local] });
            inside[local] = 1 + parameters + index;
        }
        inside.extend(1..=parameters);
        let count = captured.len() as u32;
        self.out.frame_size = self
            .out
            .frame_size
            .max(to + count + 1)
            .max(1 + parameters + count);
        let id = self.out.lambdas.push(Lambda { body: 0, message: None });
        self.lambdas.push((id, lambda, inside));
        Closure { to, count, lambda: id }
    }

    /// Goes on if the condition is true, and otherwise jumps.
    pub fn test(&mut self, condition: &'a Term, free: Register, targets: Targets) {
        let exits = targets.into();
        let instruction = match condition {
            _ if *condition == Term::TRUE => return,
            _ if *condition == Term::FALSE => return self.out.jump(targets.no),
            Term::If(three) => return deeper(|| self.test_branches(three, free, targets)),
            Term::Has(subject, outline) => {
                let from = self.operand(subject, free);
                match *outline {
                    Outline::Constructor(constructor) => {
                        HasHead { from, head: Head::of(constructor), exits }
                    }
                    Outline::Length(length) => {
                        HasLength { from, length: length as u32, or_more: false, exits }
                    }
                    Outline::NotEmpty => HasLength { from, length: 1, or_more: true, exits },
                }
            }
            Term::Builtin(Builtin::Equal, sides) => {
                let [one, other, _] = self.operands(sides, free);
                IsEqual { one, other, exits }
            }
            _ => IsTrue { from: self.operand(condition, free), exits },
        };
        self.put(instruction);
    }

    fn test_branches(
        &mut self,
        [condition, yes, no]: &'a [Term; 3],
        free: Register,
        targets: Targets,
    ) {
        if *no == Term::FALSE {
            self.test(condition, free, targets);
            return self.test(yes, free, targets);
        }
        let (otherwise, end) = (self.out.label(), self.out.label());
        self.test(condition, free, Targets { no: otherwise, ..targets });
        self.test(yes, free, targets);
        self.out.jump(end);
        self.out.place(otherwise);
        self.test(no, free, targets);
        self.out.place(end);
    }
}
