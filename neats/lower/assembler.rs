//! The code of a program as it grows: instructions, labels, constants and what they refer to.

use index_vec::IndexVec;
use neats_runtime::index_types;
use neats_runtime::program::{
    Address, Event, HostFunction, HostId, Instruction, Lambda, LambdaId, PRELUDE, PlanId, Register,
};
use neats_runtime::values::heap::Heap;
use neats_runtime::values::word::{Head, Word};
use rustc_hash::FxHashMap;

use super::shapes::Shapes;
use crate::flow::{Flows, Maker, Term};
use crate::model::*;

index_types! {
    /// A place in the code. Jumps and calls hold these until [`Assembler::finish`].
    Label;
}

pub(super) struct Assembler<'a> {
    pub spec: &'a Specification,
    pub flows: &'a Flows,
    code: Vec<Instruction>,
    labels: IndexVec<Label, Address>,
    pub heap: Heap,
    literals: FxHashMap<&'a Term, Word>,
    pub frame_size: Register,
    pub lambdas: IndexVec<LambdaId, Lambda>,
    pub hosts: IndexVec<HostId, HostFunction>,
    pub shapes: Shapes,
    bodies: FxHashMap<FunctionId, Label>,
    /// The functions that are called but not yet compiled.
    pub waiting: Vec<(FunctionId, Label)>,
    /// The plan for a call of each nonterminal, or for its ambiguous phrases.
    pub first_nonterminal_plan: PlanId,
    /// Whether the code that is put from now on leaves a trace.
    pub is_traced: bool,
}

impl Maker {
    pub(crate) fn head(self, spec: &Specification) -> Head {
        match self {
            Self::Tuple => Head::TUPLE,
            Self::Constructor(constructor) => Head::of(constructor),
            Self::Terminal(terminal) => {
                Head::of(spec.domains.constructors.len_idx() + terminal.index())
            }
        }
    }
}

impl<'a> Assembler<'a> {
    pub fn new(spec: &'a Specification, flows: &'a Flows) -> Self {
        let constructors = spec
            .domains
            .constructors
            .iter()
            .map(|constructor| constructor.name.clone());
        let terminals = flows
            .target
            .iter()
            .flat_map(|&target| &spec.outputs[target].terminals)
            .map(|terminal| terminal.name.clone());
        let heap = Heap::new(constructors.chain(terminals), spec.lexicon.ignore_case);
        let (labels, literals, lambdas, hosts, shapes, bodies, waiting) = Default::default();
        let first_nonterminal_plan = PlanId::new(spec.productions.len());
        Self {
            spec,
            flows,
            code: PRELUDE.to_vec(),
            labels,
            heap,
            literals,
            frame_size: 1,
            lambdas,
            hosts,
            shapes,
            bodies,
            waiting,
            first_nonterminal_plan,
            is_traced: false,
        }
    }

    pub fn here(&self) -> Address {
        self.code.len() as Address
    }

    pub fn put(&mut self, instruction: Instruction) {
        use Instruction::*;
        if let Load { slot, .. } = instruction {
            self.trace(Event::Reads(slot));
        }
        self.code.push(instruction);
        if matches!(
            instruction,
            EmitTerminal { .. } | EmitText { .. } | EmitFragment
        ) {
            self.trace(Event::Emitted);
        }
    }

    pub fn trace(&mut self, event: Event) {
        self.code
            .extend(self.is_traced.then_some(Instruction::Trace(event)));
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(0)
    }

    pub fn place(&mut self, label: Label) {
        self.labels[label] = self.here();
    }

    pub fn jump(&mut self, label: Label) {
        self.put(Instruction::Jump { target: label.raw() });
    }

    pub fn body(&mut self, function: FunctionId) -> Label {
        *self.bodies.entry(function).or_insert_with(|| {
            let label = self.labels.push(0);
            self.waiting.push((function, label));
            label
        })
    }

    pub fn host(&mut self, function: FunctionId) -> HostId {
        let Function { name, result, .. } = &self.spec.functions[function];
        self.hosts
            .position(|host| host.name == *name)
            .unwrap_or_else(|| {
                self.hosts.push(HostFunction {
                    name: name.clone(),
                    result: self.shapes.of(&self.spec.domains, *result),
                })
            })
    }

    /// The value of a term that [`Term::is_literal`].
    pub fn literal(&mut self, term: &'a Term) -> Word {
        *self
            .literals
            .entry(term)
            .or_insert_with(|| literal(self.spec, &mut self.heap, term))
    }

    /// The code, with addresses in place of labels.
    pub fn finish(&mut self) -> Vec<Instruction> {
        use Instruction::*;
        let mut code = std::mem::take(&mut self.code);
        let resolve = |address: &mut Address| *address = self.labels[Label::from_raw(*address)];
        for instruction in &mut code {
            match instruction {
                Jump { target: address }
                | Call { body: address, .. }
                | TailCall { body: address, .. } => resolve(address),
                IsTrue { exits, .. }
                | IsEqual { exits, .. }
                | HasHead { exits, .. }
                | HasLength { exits, .. }
                | IsDefined { exits, .. } => {
                    resolve(&mut exits.no);
                    resolve(&mut exits.spoiled);
                }
                _ => {}
            }
        }
        code
    }
}

/// Makes the value of a term that [`Term::is_literal`].
pub(crate) fn literal(spec: &Specification, heap: &mut Heap, term: &Term) -> Word {
    let parts: Vec<Word> = term
        .operands()
        .into_iter()
        .map(|part| literal(spec, heap, part))
        .collect();
    match term {
        Term::Constant(Constant::Integer(integer)) => heap.integer(*integer),
        Term::Constant(Constant::Real(bits)) => heap.real(f64::from_bits(*bits)),
        Term::Constant(Constant::Boolean(truth)) => Word::boolean(*truth),
        Term::Constant(Constant::Name(name)) => heap.name(name),
        Term::Constant(Constant::Text(text)) => heap.text(text.as_bytes()),
        Term::Construct(maker, _) => heap.node(maker.head(spec), &parts),
        Term::Sequence(_) => heap.sequence(&parts),
        _ => Word::EMPTY_MAP,
    }
}
