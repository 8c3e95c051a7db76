//! The compact record of a parse, which the planned visits read and never change.
//!
//! ```text
//! <assignment> ::= <variable> ":=" <expression>    │ header │ node │ node │
//! <identifier> ::= <name ^NAME>                    │ header │ name │
//! a phrase with several readings                   │ AMBIGUOUS │ count │ production │ node │ …
//! ```
//!
//! Words have 32 bits, and a node is the index of its header. A header names the variant of a
//! production and, in its high bits, the characteristic graph of the phrase. A name mostly takes
//! one word, and any other token with an attribute takes two. The values of `line()` and `unique()`
//! come last. A production that only copies has no node, and all phrases of a production with
//! nothing to remember share one.

use index_vec::IndexVec;
use serde::{Deserialize, Serialize};

use crate::ids::{NonterminalId, ProductionId, TerminalId};
use crate::program::TokenValue;

/// A phrase, as the index of its header in the record.
pub type Node = u32;

/// The number of a reading's production, and then the reading's node.
pub(super) type RecordedReading = [u32; 2];

/// The bit of a header at which the number of the characteristic graph starts.
pub const CLASS_SHIFT: u32 = 24;
/// The bits of a header that hold the variant.
pub(super) const VARIANT_MASK: u32 = (1 << CLASS_SHIFT) - 1;
/// The variant of a phrase with several readings.
pub const AMBIGUOUS: u32 = VARIANT_MASK;

/// The record of a whole input.
pub(super) struct ParseRecord {
    pub words: Vec<u32>,
    pub root: Node,
}

/// How the reductions of one grammar are recorded.
#[derive(Default, Serialize, Deserialize)]
pub struct Layout {
    /// The kind of each token's attribute.
    pub tokens: IndexVec<TerminalId, TokenValue>,
    /// Whether a name keeps its offset in the input, which `spelling` needs.
    pub places_names: bool,
    pub recipes: IndexVec<ProductionId, Recipe>,
    /// Whether some visits are tasks, which two threads can share.
    pub has_tasks: bool,
    /// Whether the phrases of a nonterminal are told apart by their characteristic graphs.
    pub has_classes: IndexVec<NonterminalId, bool>,
}

/// How the node of one production is made.
#[derive(Default, Serialize, Deserialize)]
pub struct Recipe {
    /// The number of words of each symbol on the right side.
    pub widths: Vec<u32>,
    /// Whether the node of the one child stands for the phrase.
    pub only_copies: bool,
    pub has_line: bool,
    pub has_unique: bool,
    /// If there is no lookup, the header is the number of the production.
    pub lookup: Option<Lookup>,
}

/// A table that gives a header for the characteristic graphs of the children.
#[derive(Serialize, Deserialize)]
pub struct Lookup {
    /// For each child that matters, the index of its word in the right side and how many graphs it
    /// can have.
    pub children: Vec<(u32, u32)>,
    /// The index is a number with a digit for each child. The first is the most significant.
    pub headers: Vec<u32>,
}

impl Layout {
    /// The number of words of a token.
    pub fn width(&self, terminal: TerminalId) -> u32 {
        match self.tokens[terminal] {
            TokenValue::Nothing => 0,
            TokenValue::Name if !self.places_names => 1,
            TokenValue::Name | TokenValue::Integer | TokenValue::Real | TokenValue::Text => 2,
        }
    }
}

impl Recipe {
    /// The number of words of the right side.
    pub fn width(&self) -> u32 {
        self.widths.iter().sum()
    }
}

impl Lookup {
    /// The header for a right side, whose children are nodes of `record`.
    #[inline]
    pub(super) fn header(&self, record: &[u32], right: &[u32]) -> u32 {
        let mut index = 0;
        for &(place, graphs) in &self.children {
            index = index * graphs + class(record, right[place as usize]);
        }
        self.headers.get(index as usize).copied().unwrap_or(0)
    }
}

/// The number of a phrase's characteristic graph.
#[inline]
pub(super) fn class(record: &[u32], node: Node) -> u32 {
    record[node as usize] >> CLASS_SHIFT
}

/// The readings of an ambiguous phrase, in the order of their productions.
#[inline]
pub(super) fn readings(record: &[u32], node: Node) -> &[RecordedReading] {
    let words = &record[node as usize..];
    let count = words[1] as usize;
    words[2..][..2 * count].as_chunks().0
}
