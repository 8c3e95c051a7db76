//! The state that is kept while the code of one record or one function is compiled.

use indexmap::IndexMap;
use neats_runtime::program::{Exits, Instruction, LambdaId, Register, Slot};
use neats_runtime::values::word::Word;

use super::assembler::{Assembler, Label};
use crate::flow::{NodeId, Term};

/// The first slot of a record after its header.
pub(super) const FIRST_SLOT: Slot = 1;

/// Compiles the code of one record, or of one function.
pub(super) struct Compiler<'c, 'a> {
    pub assembler: &'c mut Assembler<'a>,
    /// The record's slots, in order. A slot is added when code first mentions it.
    pub slots: IndexMap<SlotContent, Slot>,
    first_slot: Slot,
    /// The register of each local in scope.
    pub locals: Vec<Register>,
    /// A node whose value is in register 0, and not yet in its slot.
    pub just_computed: Option<NodeId>,
    pub pending_lambdas: Vec<PendingLambda<'a>>,
}

/// What a slot of a record holds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum SlotContent {
    /// The value of a node of the flow.
    Node(NodeId),
    /// Which record emits this child.
    Output(usize),
}

/// A `fn` whose closure is made by the code so far, and whose body is still to be compiled.
pub(super) struct PendingLambda<'a> {
    pub id: LambdaId,
    pub body: &'a Term,
    /// The text of the `otherwise` that covers the `fn`.
    pub message: Option<&'a Term>,
    /// The register that each local has inside the body.
    pub locals: Vec<Register>,
}

/// Where a test jumps if it does not hold, and if that depends on something spoiled.
#[derive(Clone, Copy)]
pub(super) struct ExitLabels {
    pub no: Label,
    pub spoiled: Label,
}

impl From<ExitLabels> for Exits {
    fn from(labels: ExitLabels) -> Self {
        Self { no: labels.no.raw(), spoiled: labels.spoiled.raw() }
    }
}

/// One way on from a choice among rules.
pub(super) enum Branch<T> {
    Taken(T),
    NoneHolds,
    /// The choice depends on something spoiled.
    Spoiled,
}

impl<'c, 'a> Compiler<'c, 'a> {
    pub fn new(assembler: &'c mut Assembler<'a>) -> Self {
        Self::with_first_slot(assembler, FIRST_SLOT)
    }

    /// A compiler for a record whose slots before `first_slot` are taken.
    pub fn with_first_slot(assembler: &'c mut Assembler<'a>, first_slot: Slot) -> Self {
        Self {
            assembler,
            slots: IndexMap::new(),
            first_slot,
            locals: Vec::new(),
            just_computed: None,
            pending_lambdas: Vec::new(),
        }
    }

    /// The slot with this content, which is added to the record if it is new.
    pub fn slot(&mut self, content: SlotContent) -> Slot {
        let next = self.first_slot + self.slots.len() as Slot;
        *self.slots.entry(content).or_insert(next)
    }

    /// The slot of a node, which is added to the record if it is new.
    pub fn node_slot(&mut self, node: NodeId) -> Slot {
        self.slot(SlotContent::Node(node))
    }

    pub fn put(&mut self, instruction: Instruction) {
        self.assembler.put(instruction);
    }

    pub fn return_constant(&mut self, word: Word) {
        self.put(Instruction::ReturnConstant { word });
    }

    /// Two labels that are yet to be placed.
    pub fn new_exits(&mut self) -> ExitLabels {
        ExitLabels {
            no: self.assembler.new_label(),
            spoiled: self.assembler.new_label(),
        }
    }

    /// Branches on the node `choice`, whose value is an index into `cases`. Without a choice, the
    /// first case is taken. The code of a branch must not run on.
    pub fn switch<T>(
        &mut self,
        choice: Option<NodeId>,
        cases: &'a [T],
        mut compile: impl FnMut(&mut Self, Branch<&'a T>),
    ) {
        let branch = |index: usize| cases.get(index).map_or(Branch::NoneHolds, Branch::Taken);
        let Some(choice) = choice else {
            compile(self, branch(0));
            return;
        };

        // The table has a jump for each case, and one for when none holds. A spoiled choice skips
        // them all.
        let table: Vec<Label> = (0..=cases.len())
            .map(|_| self.assembler.new_label())
            .collect();
        let slot = self.node_slot(choice);
        self.put(Instruction::Load { to: 0, slot });
        self.put(Instruction::Switch { from: 0, count: table.len() as u32 });
        for &label in &table {
            self.assembler.jump(label);
        }

        compile(self, Branch::Spoiled);
        for (index, label) in table.into_iter().enumerate() {
            self.assembler.place(label);
            compile(self, branch(index));
        }
    }
}
