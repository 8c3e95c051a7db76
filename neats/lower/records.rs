//! The layout of each kind of record: that of a production, of a call, and of an ambiguous phrase.
//!
//! A node of a flow gets a slot only if some code mentions it, or a reduction hands it on. So the
//! code that checks and emits is compiled first, and then that of each slot, which may add others.

use index_vec::IndexVec;
use neats_runtime::program::{Address, Instruction, Interface, Plan, Slot, ambiguous};
use neats_runtime::values::word::{Word, tag};

use super::Detail;
use super::assembler::Assembler;
use super::compiler::{Compiler, SlotContent};
use super::constraints::CallRecord;
use super::emitters::{Emission, Emitters};
use super::reductions::reduction;
use crate::flow::{Flow, NodeId, NodeKind, Term};
use crate::model::{NonterminalId, Production, Symbol};

/// A word of a template that is no computed slot. It is written when the record is made.
const BLANK: Word = Word(0);

/// One kind of record. By default it is that of a nonterminal that needs none.
#[derive(Default)]
pub(super) struct RecordLayout {
    pub plan: Plan,
    /// What each slot after the header holds.
    pub contents: Vec<SlotContent>,
}

/// Lays out the records of one program, and compiles their code.
pub(super) struct RecordBuilder<'r, 'a> {
    assembler: &'r mut Assembler<'a>,
    interfaces: &'r IndexVec<NonterminalId, Interface>,
    emitters: &'r Emitters,
    detail: Detail,
    /// Whether a declared function makes a `fn`, which holds on to the record that called it.
    functions_capture: bool,
}

impl<'r, 'a> RecordBuilder<'r, 'a> {
    pub fn new(
        assembler: &'r mut Assembler<'a>,
        interfaces: &'r IndexVec<NonterminalId, Interface>,
        emitters: &'r Emitters,
        detail: Detail,
    ) -> Self {
        let mut bodies = assembler.flows.functions.iter().flatten();
        let functions_capture = bodies.any(Term::has_lambda);
        Self { assembler, interfaces, emitters, detail, functions_capture }
    }

    /// The record that a reduction by the production makes.
    pub fn production(&mut self, production: &Production, flow: &'a Flow) -> RecordLayout {
        let is_complete = self.detail == Detail::Complete;
        self.assembler.is_traced = is_complete;
        let emission = match self.detail {
            Detail::Lean => self.emitters.emission(production, flow),
            Detail::Complete => Emission::Own,
        };
        let mut plan = Plan {
            nonterminal: production.left,
            fits: self.left_side_fits(production, flow),
            ..Plan::default()
        };

        let mut compiler = Compiler::new(self.assembler);
        if is_complete {
            add_inherited_slots(&mut compiler, &self.interfaces[production.left]);
        }
        plan.check = compiler.check(flow.input());
        if emission == Emission::Own {
            plan.emit = Some(compiler.output(production, flow, self.emitters));
        }
        plan.decisions = compiler.describe_decisions(flow);

        add_applied_slots(&mut compiler, flow);
        if is_complete {
            add_child_slots(&mut compiler, production, flow);
        }
        compile_slots(&mut compiler, flow, &mut plan);
        if compiler.slots.is_empty() && plan.check.is_none() && plan.emit.is_none() {
            plan.template.clear();
        }

        plan.reduction = reduction(&mut compiler, self.interfaces, production, flow, emission);
        let contents = compiler.slots.into_keys().collect();
        self.assembler.is_traced = false;
        RecordLayout { plan, contents }
    }

    /// Compiles the test of a reading's left side. It runs on the record of the ambiguous phrase,
    /// so there is none if the parser cannot fork.
    fn left_side_fits(&mut self, production: &Production, flow: &'a Flow) -> Option<Address> {
        let interface = &self.interfaces[production.left];
        interface.ambiguous?;
        let mut compiler = Compiler::with_first_slot(self.assembler, ambiguous::ATTRIBUTES);
        add_inherited_slots(&mut compiler, interface);
        compiler.left_side_fits(flow.input())
    }

    /// The record for a call of the nonterminal, or for an ambiguous phrase of it.
    pub fn nonterminal(&mut self, nonterminal: NonterminalId) -> RecordLayout {
        if let Some(flow) = &self.assembler.flows.called[nonterminal] {
            self.call(nonterminal, flow)
        } else if self.interfaces[nonterminal].ambiguous.is_some() {
            let plan = self.ambiguous_phrase(nonterminal);
            RecordLayout { plan, contents: Vec::new() }
        } else {
            RecordLayout::default()
        }
    }

    /// The record for a call of a predicate or an output-only nonterminal.
    fn call(&mut self, nonterminal: NonterminalId, flow: &'a Flow) -> RecordLayout {
        let record = if self.functions_capture || flow.has_lambda() {
            CallRecord::Kept
        } else {
            CallRecord::Released
        };

        let mut compiler = Compiler::new(self.assembler);
        add_inherited_slots(&mut compiler, &self.interfaces[nonterminal]);
        let mut plan = Plan { nonterminal, ..Plan::default() };
        plan.emit = Some(compiler.call(flow, record));
        plan.decisions = compiler.describe_decisions(flow);
        compile_slots(&mut compiler, flow, &mut plan);
        RecordLayout { plan, contents: compiler.slots.into_keys().collect() }
    }

    /// The record of a phrase with several readings. Its attributes are those of the chosen one.
    ///
    /// ```text
    /// │ header │ readings │ verdict │ own copy │ inherited … │ synthesized … │
    /// ```
    fn ambiguous_phrase(&mut self, nonterminal: NonterminalId) -> Plan {
        use Instruction::{Decide, Enter, Load, OwnCopy, TailEmitChild};
        use ambiguous::{ATTRIBUTES, OWN_COPY, VERDICT};
        let interface = &self.interfaces[nonterminal];
        let load = |slot| Load { to: 0, slot };

        let mut template = vec![BLANK; (ATTRIBUTES + interface.inherited) as usize];
        template[VERDICT as usize] = waiting(VERDICT, self.block(&[Decide]));
        template[OWN_COPY as usize] = waiting(OWN_COPY, self.block(&[load(VERDICT), OwnCopy]));
        for position in 0..interface.synthesized {
            // Only the attributes of the output grammar need a copy that is this phrase's own.
            let is_input = position < interface.input_synthesized;
            let copy = if is_input { VERDICT } else { OWN_COPY };
            let code = self.block(&[load(copy), Enter, load(interface.inherited + position)]);
            template.push(waiting(template.len() as Slot, code));
        }

        let place = interface.width() - 1;
        let emit = self.block(&[load(OWN_COPY), Enter, TailEmitChild { slot: place }]);

        let name = &interface.name;
        let attribute_name = format!("an attribute of the ambiguous `<{name}>`");
        let mut slot_names = vec![attribute_name; template.len()];
        slot_names[VERDICT as usize] = format!("the choice of reading for `<{name}>`");
        Plan {
            template,
            slot_names,
            // The verdict and the own copy are computed too.
            computed: 2 + interface.synthesized,
            emit: Some(emit),
            nonterminal,
            is_ambiguous: true,
            ..Plan::default()
        }
    }

    /// Adds code that runs these instructions and returns register 0.
    fn block(&mut self, instructions: &[Instruction]) -> Address {
        let address = self.assembler.here();
        for &instruction in instructions {
            self.assembler.put(instruction);
        }
        self.assembler.put(Instruction::Return { from: 0 });
        address
    }
}

/// What a computed slot holds until it is needed.
fn waiting(slot: Slot, code: Address) -> Word {
    Word::new(tag::WAITING, slot, code)
}

/// Adds a slot for each inherited attribute of the left side. They are the first nodes of a flow.
fn add_inherited_slots(compiler: &mut Compiler<'_, '_>, interface: &Interface) {
    for position in 0..interface.inherited {
        compiler.node_slot(NodeId::from_raw(position));
    }
}

/// Adds a slot for the value of each applied position. A copy needs none, except that an inherited
/// attribute that is passed up again must have a slot to be in.
fn add_applied_slots(compiler: &mut Compiler<'_, '_>, flow: &Flow) {
    use NodeKind::{Inherited, Synthesized};
    for argument in flow.arguments.iter().flatten() {
        if let Some(Term::Node(node)) = *argument
            && !matches!(flow.nodes[node].kind, Inherited(_) | Synthesized { .. })
        {
            compiler.node_slot(node);
        }
    }
    for result in &flow.results {
        if let Some(Term::Node(node)) = *result
            && !matches!(flow.nodes[node].kind, Synthesized { .. })
        {
            compiler.node_slot(node);
        }
    }
}

/// Adds the slots that only an inspection reads: each child's attributes, and the way to the child.
///
/// Other unused nodes get none. A slot for an unused `unique()` would change the numbers of the
/// others.
fn add_child_slots(compiler: &mut Compiler<'_, '_>, production: &Production, flow: &Flow) {
    for (id, node) in flow.nodes.iter_enumerated() {
        if let NodeKind::Synthesized { .. } = node.kind {
            compiler.node_slot(id);
        }
    }
    for (child, symbol) in production.right.iter().enumerate() {
        if let Symbol::Nonterminal(_) = symbol {
            compiler.slot(SlotContent::Output(child));
        }
    }
}

/// Compiles the code of each slot, including those that this code adds, and makes the template.
fn compile_slots<'a>(compiler: &mut Compiler<'_, 'a>, flow: &'a Flow, plan: &mut Plan) {
    // The header comes first.
    plan.template = vec![BLANK];
    plan.slot_names = vec![String::new()];

    let mut next = 0;
    compiler.finish_lambdas();
    while let Some((&content, &slot)) = compiler.slots.get_index(next) {
        let mut word = BLANK;
        let mut name = String::new();
        if let SlotContent::Node(node) = content {
            name.clone_from(&flow.nodes[node].name);
            if let Some(code) = compiler.node(flow, node) {
                word = waiting(slot, code);
                plan.computed += 1;
            }
        }
        plan.template.push(word);
        plan.slot_names.push(name);

        compiler.finish_lambdas();
        next += 1;
    }
}
