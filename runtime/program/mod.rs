//! A lowered specification: tables and rule code, with nothing of the notation left.

mod code;
mod constraint;

use index_vec::IndexVec;
use serde::{Deserialize, Serialize};

pub use self::code::*;
pub use self::constraint::*;
use crate::ids::{NonterminalId, TerminalId};
use crate::parse::Syntax;
use crate::values::heap::Heap;
use crate::values::word::{Head, Word};

crate::index_types! {
    /// A kind of record. The first ones are the productions, in order.
    PlanId;
    /// A domain of the values that cross the API.
    ShapeId;
    /// A function that the host supplies.
    HostId;
    /// A `fn` in the specification.
    LambdaId;
}

#[derive(Serialize, Deserialize)]
pub struct Program {
    pub syntax: Syntax,
    /// What each token leaves on the builder's stack.
    pub tokens: IndexVec<TerminalId, TokenValue>,
    /// The constants. Every translation starts from a copy.
    pub heap: Heap,
    pub code: Vec<Instruction>,
    /// The most registers that any piece of code uses.
    pub frame_size: u32,
    pub plans: IndexVec<PlanId, Plan>,
    pub interfaces: IndexVec<NonterminalId, Interface>,
    pub lambdas: IndexVec<LambdaId, Lambda>,
    /// Where each declared function starts, in order, and its name. They are the end of the code.
    pub functions: Vec<(Address, String)>,
    pub hosts: IndexVec<HostId, HostFunction>,
    pub shapes: IndexVec<ShapeId, Shape>,
    pub start: NonterminalId,
    /// The inherited positions of the start symbol.
    pub parameters: Vec<Parameter>,
    /// `None` if there is no output grammar.
    pub separator: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum TokenValue {
    Nothing,
    Name,
    Text,
    Integer,
    Real,
}

/// The attributes of a phrase. In both directions those of the input grammar come first.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Interface {
    pub name: String,
    pub inherited: u32,
    pub synthesized: u32,
    pub input_inherited: u32,
    pub input_synthesized: u32,
    /// The record that stands for a phrase with several readings, if the parser can fork.
    pub ambiguous: Option<PlanId>,
}

impl Interface {
    /// How many words a phrase has on the builder's stack.
    pub fn width(&self) -> u32 {
        self.inherited + self.synthesized + 1
    }
}

/// The slots of the record of a phrase with several readings. Its attributes follow them.
pub mod ambiguous {
    use super::Slot;

    /// Which readings it has.
    pub const READINGS: Slot = 1;
    /// The verdict on them.
    pub const VERDICT: Slot = 2;
    /// The copy of the chosen reading that gives this phrase's output.
    pub const OWN_COPY: Slot = 3;
    pub const ATTRIBUTES: Slot = 4;
}

/// How a reduction or a call makes its record, and the code that belongs to the record.
///
/// The fields that every walk reads come first, and share a line of the cache.
#[repr(C, align(64))]
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Plan {
    /// The record as it starts out. Empty if the production only copies.
    pub template: Vec<Word>,
    /// How many of the slots are computed.
    pub computed: u32,
    /// Gives true if the input rule's constraints hold, else false or spoiled.
    pub check: Option<Address>,
    /// Checks the output rule and emits its symbols. For a called nonterminal, the call.
    pub emit: Option<Address>,
    pub is_ambiguous: bool,
    pub reduction: Reduction,
    /// What messages call each slot.
    pub slot_names: Vec<String>,
    /// Tests the left side against the record of an ambiguous phrase.
    pub fits: Option<Address>,
    /// The first chooses the input rule, and the others its output rules.
    pub decisions: Vec<Decision>,
    pub nonterminal: NonterminalId,
}

/// What a reduction does to the builder's stack. Offsets count words from the right side's first.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Reduction {
    pub right: Vec<Entry>,
    /// The words of the right side together.
    pub width: u32,
    /// The place word of the first phrase on the right side.
    pub first_place: Option<u32>,
    pub steps: Vec<Step>,
    /// The left side's words, but for its place.
    pub left: Vec<Operand>,
    pub output: Output,
}

/// A symbol on the builder's stack.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Entry {
    pub width: u32,
    pub is_phrase: bool,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Step {
    /// Copies a child's synthesized attribute into a slot.
    Take {
        slot: Slot,
        from: u32,
    },
    /// Notes in a slot which record emits a child.
    TakeOutput {
        slot: Slot,
        from: u32,
    },
    Line {
        slot: Slot,
    },
    Unique {
        slot: Slot,
    },
    /// Gives a child's inherited attribute to the slots that wait for it.
    Fill {
        holes: u32,
        with: Operand,
    },
    /// Two children inherit the same attribute of the left side, so their holes become one list.
    Join {
        holes: u32,
        more: u32,
    },
    AddHole {
        holes: u32,
        slot: Slot,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Operand {
    Stack(u32),
    Slot(Slot),
    Constant(Word),
    /// A list of one hole.
    Hole(Slot),
}

/// Which record emits a phrase.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Output {
    #[default]
    Nothing,
    Own,
    /// That of the child with this place word.
    Child(u32),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Lambda {
    pub body: Address,
    /// The `otherwise` that covers the `fn`.
    pub message: Option<Address>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct HostFunction {
    pub name: String,
    pub result: ShapeId,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Parameter {
    pub shape: ShapeId,
    /// Code for its value, if that was given with the specification.
    pub preset: Option<Address>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Shape {
    /// The domain as the notation writes it.
    pub name: String,
    pub kind: ShapeKind,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum ShapeKind {
    Integer,
    Real,
    Boolean,
    Name,
    Text,
    Tuple(Vec<ShapeId>),
    Union(Vec<(Head, Vec<ShapeId>)>),
    Map(ShapeId, ShapeId),
    Sequence(ShapeId),
    Function,
}
