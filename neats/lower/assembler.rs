//! The code of a program as it grows: instructions, labels, constants and what they refer to.

use index_vec::IndexVec;
use neats_runtime::index_types;
use neats_runtime::program::{
    Address, Event, HostFunction, HostId, Instruction, Lambda, LambdaId, PRELUDE, PlanId, Register,
};
use neats_runtime::values::heap::Heap;
use neats_runtime::values::word::Word;
use rustc_hash::FxHashMap;

use super::domains::DomainTable;
use super::literals::{empty_heap, literal};
use crate::flow::{Flows, Term};
use crate::model::{Function, FunctionId, NonterminalId, Specification};

index_types! {
    /// A place in the code. Jumps and calls hold labels for addresses until [`Assembler::finish`].
    Label;
}

/// Collects the parts of a program that all its records and functions share.
pub(super) struct Assembler<'a> {
    pub spec: &'a Specification,
    pub flows: &'a Flows,
    code: Vec<Instruction>,
    labels: IndexVec<Label, Address>,
    /// The heap that holds the literals.
    pub heap: Heap,
    literals: FxHashMap<&'a Term, Word>,
    /// The most registers that any code so far uses.
    pub frame_size: Register,
    pub lambdas: IndexVec<LambdaId, Lambda>,
    pub hosts: IndexVec<HostId, HostFunction>,
    pub domains: DomainTable,
    function_labels: FxHashMap<FunctionId, Label>,
    /// The functions that are called but not yet compiled.
    pub pending_functions: Vec<(FunctionId, Label)>,
    /// Whether the instructions that are added leave a trace for an inspection.
    pub is_traced: bool,
}

impl<'a> Assembler<'a> {
    pub fn new(spec: &'a Specification, flows: &'a Flows) -> Self {
        Self {
            spec,
            flows,
            code: PRELUDE.to_vec(),
            labels: IndexVec::new(),
            heap: empty_heap(spec, flows.target),
            literals: FxHashMap::default(),
            frame_size: 1,
            lambdas: IndexVec::new(),
            hosts: IndexVec::new(),
            domains: DomainTable::default(),
            function_labels: FxHashMap::default(),
            pending_functions: Vec::new(),
            is_traced: false,
        }
    }

    /// The address of the next instruction.
    pub fn here(&self) -> Address {
        self.code.len() as Address
    }

    /// Adds an instruction, and in traced code the event that goes with it.
    pub fn put(&mut self, instruction: Instruction) {
        use Instruction::{EmitFragment, EmitTerminal, EmitText, Load};
        if let Load { slot, .. } = instruction {
            self.trace(Event::Reads(slot));
        }
        self.code.push(instruction);
        if let EmitTerminal { .. } | EmitText { .. } | EmitFragment = instruction {
            self.trace(Event::Emitted);
        }
    }

    /// Adds an instruction that reports the event, if the code is traced.
    pub fn trace(&mut self, event: Event) {
        if self.is_traced {
            self.code.push(Instruction::Trace(event));
        }
    }

    /// A label that is yet to be placed.
    pub fn new_label(&mut self) -> Label {
        self.labels.push(0)
    }

    /// Makes the label stand for the next instruction.
    pub fn place(&mut self, label: Label) {
        self.labels[label] = self.here();
    }

    pub fn jump(&mut self, label: Label) {
        self.put(Instruction::Jump { target: label.raw() });
    }

    /// Makes sure that a frame has at least `count` registers.
    pub fn reserve_registers(&mut self, count: Register) {
        self.frame_size = self.frame_size.max(count);
    }

    /// The plan for a call of the nonterminal, or for its ambiguous phrases. These plans follow
    /// those of the productions.
    pub fn nonterminal_plan(&self, nonterminal: NonterminalId) -> PlanId {
        PlanId::new(self.spec.productions.len() + nonterminal.index())
    }

    /// The label of a function's body. Only the functions that are asked for here get compiled.
    pub fn function_label(&mut self, function: FunctionId) -> Label {
        if let Some(&label) = self.function_labels.get(&function) {
            return label;
        }
        let label = self.new_label();
        self.function_labels.insert(function, label);
        self.pending_functions.push((function, label));
        label
    }

    /// The number by which the code calls a function that the host supplies.
    pub fn host(&mut self, function: FunctionId) -> HostId {
        let Function { name, result, .. } = &self.spec.functions[function];
        if let Some(known) = self.hosts.position(|host| host.name == *name) {
            return known;
        }
        let result = self.domains.shape_of(&self.spec.domains, *result);
        self.hosts.push(HostFunction { name: name.clone(), result })
    }

    /// The value of a term for which [`Term::is_literal`] holds. Equal terms share one value.
    pub fn literal(&mut self, term: &'a Term) -> Word {
        *self
            .literals
            .entry(term)
            .or_insert_with(|| literal(self.spec, &mut self.heap, term))
    }

    /// Takes the code, with addresses in place of labels.
    pub fn finish(&mut self) -> Vec<Instruction> {
        use Instruction::*;
        let mut code = std::mem::take(&mut self.code);
        let resolve = |address: &mut Address| *address = self.labels[Label::from_raw(*address)];
        for instruction in &mut code {
            match instruction {
                Jump { target } => resolve(target),
                Call { body, .. } | TailCall { body, .. } => resolve(body),
                IsTrue { exits, .. }
                | IsEqual { exits, .. }
                | HasHead { exits, .. }
                | HasLength { exits, .. }
                | IsDefined { exits, .. } => {
                    resolve(&mut exits.no);
                    resolve(&mut exits.spoiled);
                }
                // These hold no label. They are listed so that a new kind of jump is not missed.
                Constant { .. }
                | Move { .. }
                | Load { .. }
                | Store { .. }
                | Argument { .. }
                | Element { .. }
                | Rest { .. }
                | Node { .. }
                | Sequence { .. }
                | Entry { .. }
                | Interpolate { .. }
                | Operate { .. }
                | NoMatch { .. }
                | Switch { .. }
                | Return { .. }
                | ReturnConstant { .. }
                | Passed
                | Host { .. }
                | Closure { .. }
                | Apply { .. }
                | TailApply { .. }
                | CallNonterminal { .. }
                | NoRuleHolds { .. }
                | Release
                | EmitChild { .. }
                | TailEmitChild { .. }
                | EmitTerminal { .. }
                | EmitText { .. }
                | EmitFragment
                | Reject
                | Trace(_)
                | Decide
                | OwnCopy
                | Enter => {}
            }
        }
        code
    }
}
