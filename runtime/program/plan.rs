//! How reductions and calls make their records, and link them into the graph.
//!
//! The module `graph` draws a record and the builder's stack, and says what holes and places are.

use serde::{Deserialize, Serialize};

use super::{Address, Decision, Slot};
use crate::ids::NonterminalId;
use crate::values::word::Word;

/// The slots of the record that stands for a phrase with several readings.
pub mod ambiguous {
    use super::Slot;

    /// The number under which the graph keeps the phrase's readings.
    pub const READINGS: Slot = 1;
    /// The verdict on the readings.
    pub const VERDICT: Slot = 2;
    /// A verdict whose copy of the chosen reading belongs to this phrase, and gives its output.
    pub const OWN_COPY: Slot = 3;
    /// The first of the phrase's attributes. The inherited ones come before the synthesized.
    pub const ATTRIBUTES: Slot = 4;
}

/// How a reduction or a call makes its record, and the code that belongs to the record.
///
/// The fields that every walk over the graph reads come first, so that they share a cache line.
#[repr(C, align(64))]
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Plan {
    /// The record as it starts out. It is empty if the production only copies attributes.
    pub template: Vec<Word>,
    /// How many of the slots have code that computes them.
    pub computed: u32,
    /// The code that gives true if the input rule's constraints hold, and else false or spoiled.
    pub check: Option<Address>,
    /// The code that checks the output rule and emits its symbols. For a called nonterminal, it is
    /// the code of the call.
    pub emit: Option<Address>,
    /// Whether the record stands for a phrase with several readings, and has the [`ambiguous`]
    /// slots.
    pub is_ambiguous: bool,
    pub reduction: Reduction,
    /// What messages call each slot.
    pub slot_names: Vec<String>,
    /// The code that tests the patterns of the left side against the record of an ambiguous phrase.
    pub fits: Option<Address>,
    /// The first decision chooses the input rule, and the others choose among its output rules.
    pub decisions: Vec<Decision>,
    /// The nonterminal of the left side.
    pub nonterminal: NonterminalId,
}

impl Plan {
    /// The index in [`Self::decisions`] of the choice among the input rules.
    pub(crate) const INPUT_DECISION: usize = 0;

    /// The choice among the input rules of a production, or the rules of a called nonterminal.
    #[inline]
    pub(crate) fn input_decision(&self) -> &Decision {
        &self.decisions[Self::INPUT_DECISION]
    }
}

/// What a reduction does to the graph builder's stack.
///
/// Every offset here, and in the types below, counts words from the first word of the right side.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Reduction {
    /// The symbols of the right side.
    pub right: Vec<StackEntry>,
    /// How many words the right side has in all.
    pub width: u32,
    /// The offset of the place of the first phrase on the right side, if there is a phrase.
    pub first_place: Option<u32>,
    pub steps: Vec<LinkStep>,
    /// The words of the left side, apart from its place.
    pub left: Vec<Operand>,
    pub output: Output,
}

impl Reduction {
    /// The slot that takes the word of the right side at this offset, if any does.
    pub(crate) fn slot_that_takes(&self, offset: u32) -> Option<Slot> {
        for &step in &self.steps {
            if let LinkStep::Take { slot, from } | LinkStep::TakeOutput { slot, from } = step
                && from == offset
            {
                return Some(slot);
            }
        }
        None
    }
}

/// A symbol on the graph builder's stack.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct StackEntry {
    /// How many words the symbol has. A token without an attribute has none.
    pub width: u32,
    pub is_phrase: bool,
}

/// One step in linking a new record with the phrases of the right side.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum LinkStep {
    /// Copies the child's synthesized attribute at the offset `from` into a slot.
    Take { slot: Slot, from: u32 },
    /// Notes in a slot which record emits the child whose place is at the offset `from`.
    TakeOutput { slot: Slot, from: u32 },
    /// Puts the value of `line()` into a slot.
    Line { slot: Slot },
    /// Puts the value of `unique()` into a slot.
    Unique { slot: Slot },
    /// Gives a child's inherited attribute to the slots that wait for it.
    Fill { holes: u32, with: Operand },
    /// Appends the list of holes at the offset `more` to the one at `holes`, because two children
    /// inherit the same attribute of the left side.
    Join { holes: u32, more: u32 },
    /// Appends a slot of the new record to a list of holes.
    AddHole { holes: u32, slot: Slot },
}

/// Where a reduction finds a word.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Operand {
    /// The word of the right side at this offset.
    Stack(u32),
    /// A reference to a slot of the new record.
    Slot(Slot),
    Constant(Word),
    /// A list of holes whose only member is a slot of the new record.
    Hole(Slot),
}

/// Which record emits a phrase.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Output {
    /// The phrase has no output.
    #[default]
    Nothing,
    /// The phrase's own record does.
    Own,
    /// The record that emits the child whose place is at this offset does.
    Child(u32),
}
