//! A lowered specification: tables and rule code, with nothing of the notation left.
//!
//! The crate `neats` makes a [`Program`], and the rest of this crate runs it. A built translator
//! holds its program as postcard bytes, which depend on the order of all fields and variants here.

mod code;
mod constraint;
mod plan;
mod shape;

use index_vec::IndexVec;
use serde::{Deserialize, Serialize};

pub use self::code::{Address, Event, Exits, Instruction, PRELUDE, Register, Slot};
pub(crate) use self::code::{EMIT_FIRST_SLOT, NEED_FIRST_SLOT};
pub use self::constraint::{
    Alternative, At, Constraint, Covers, Decision, Message, Piece, Place, Test, Wording,
};
pub use self::plan::{LinkStep, Operand, Output, Plan, Reduction, StackEntry, ambiguous};
pub use self::shape::{Shape, ShapeKind};
use crate::ids::{NonterminalId, TerminalId};
use crate::parse::Syntax;
use crate::values::heap::Heap;

crate::index_types! {
    /// A kind of record. The first ones are those of the productions, in the same order.
    PlanId;
    /// A domain of the values that cross the API.
    ShapeId;
    /// A function that the host supplies.
    HostId;
    /// A `fn` expression in the specification.
    LambdaId;
}

/// All that is needed to translate by an input grammar and at most one output grammar.
#[derive(Serialize, Deserialize)]
pub struct Program {
    /// The tables of the scanner and the parser.
    pub syntax: Syntax,
    /// What each token leaves on the graph builder's stack.
    pub tokens: IndexVec<TerminalId, TokenValue>,
    /// The constants. Every translation starts from a copy of this heap.
    pub heap: Heap,
    /// The code of all rules and functions, which starts with the [`PRELUDE`].
    pub code: Vec<Instruction>,
    /// The most registers that any piece of code uses.
    pub frame_size: u32,
    pub plans: IndexVec<PlanId, Plan>,
    pub interfaces: IndexVec<NonterminalId, Interface>,
    pub lambdas: IndexVec<LambdaId, Lambda>,
    /// The start and the name of each declared function, in order. They are the end of the code.
    pub functions: Vec<(Address, String)>,
    pub hosts: IndexVec<HostId, HostFunction>,
    pub shapes: IndexVec<ShapeId, Shape>,
    /// The start symbol.
    pub start: NonterminalId,
    /// The inherited positions of the start symbol.
    pub parameters: Vec<Parameter>,
    /// What is written after each output symbol, or `None` if there is no output grammar.
    pub separator: Option<String>,
}

impl Program {
    /// The interface of the start symbol.
    pub(crate) fn start_interface(&self) -> &Interface {
        &self.interfaces[self.start]
    }

    /// The interface of the nonterminal that a plan belongs to.
    #[inline]
    pub(crate) fn interface_of(&self, plan: PlanId) -> &Interface {
        &self.interfaces[self.plans[plan].nonterminal]
    }

    /// The name of the declared function that holds the instruction before an address, if one does.
    pub(crate) fn function_before(&self, address: Address) -> Option<&str> {
        let earlier = self
            .functions
            .partition_point(|(start, _)| *start < address);
        let (_, name) = self.functions[..earlier].last()?;
        Some(name)
    }
}

/// The domain of a token's attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum TokenValue {
    /// The token has no attribute.
    Nothing,
    Name,
    Text,
    Integer,
    Real,
}

/// How many attributes a nonterminal has. In both directions those of the input grammar come first,
/// and those of the output grammar follow.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Interface {
    /// The nonterminal's name, without angle brackets.
    pub name: String,
    pub inherited: u32,
    pub synthesized: u32,
    /// How many of the inherited attributes belong to the input grammar.
    pub input_inherited: u32,
    /// How many of the synthesized attributes belong to the input grammar.
    pub input_synthesized: u32,
    /// The plan of the record that stands for a phrase with several readings, if the parser can
    /// fork.
    pub ambiguous: Option<PlanId>,
}

impl Interface {
    /// How many words a phrase has on the graph builder's stack: its attributes, and its place.
    pub fn width(&self) -> u32 {
        self.inherited + self.synthesized + 1
    }
}

/// The code of a `fn` expression.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Lambda {
    pub body: Address,
    /// The code for the text of the `otherwise` that covers the `fn`.
    pub message: Option<Address>,
}

/// A function that the specification declares without a body.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct HostFunction {
    pub name: String,
    /// The domain against which the host's answer is checked.
    pub result: ShapeId,
}

/// An inherited position of the start symbol.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Parameter {
    pub shape: ShapeId,
    /// The code for its value, if that was given together with the specification.
    pub preset: Option<Address>,
}
