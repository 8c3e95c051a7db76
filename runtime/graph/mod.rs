//! The DAG of attribute instances, which the parser's reductions build.
//!
//! After parsing, the graph has a record for every reduction that computes, checks or emits
//! something, in the order of the reductions. Each attribute that such a rule reads is linked to
//! the slot that defines it. Nothing has been computed yet, and no tree is kept.
//!
//! ```text
//! <sum ^N> ::= <number ^N>;
//! <sum ^A + B> ::= <sum ^A> "+" <number ^B>;
//!
//! input   1 + 2 + 3
//!
//!                     A + B    A   B              A + B     A   B
//! graph   │ header │ waiting │ 1 │ 2 │ header │ waiting │ ● │ 3 │
//!                       ▲                                 │
//!                       └─────────────────────────────────┘
//! ```
//!
//! The first rule only copies, so its reduction leaves no record.

mod ambiguous;
mod builder;
mod fast_path;
mod forecast;
mod links;
mod reduce;
mod spans;
mod template;

use std::ops::Range;

use index_vec::IndexVec;

pub(crate) use self::builder::GraphBuilder;
pub use self::links::NO_HOLES;
pub(crate) use self::links::{reference, target};
pub(crate) use self::spans::Spans;
pub(crate) use self::template::Template;
use crate::program::{self, PlanId};
use crate::values::word::{Word, tag};

crate::index_types! {
    /// A phrase with several readings.
    AmbiguousPhraseId;
}

/// All attribute instances, in one vector. Each reduction that computes, checks or emits something
/// appends a record; one that only copies appends nothing.
///
/// ```text
/// <identifier !ENV ^ENV[NAME].mode> ::= <name ^NAME>;
///
/// │ header │ ENV │ NAME │ ENV[NAME] │ ….mode │
///    │        │     │        └───────────┴─ computed: waiting, busy, and at last a value
///    │        │     └─ a child's attribute: its value, or a reference to the slot that computes it
///    │        └─ inherited: a hole, until some later reduction fills it like a child's attribute
///    └─ the plan, which has the code, and the serial number of the reduction
/// ```
///
/// The holes for one attribute are linked into a list through the slots themselves. References and
/// links are distances, and the records of a phrase lie side by side, so a phrase can be moved or
/// copied.
#[derive(Default)]
pub(crate) struct Graph {
    /// The records. An index into this vector is an *address*, and address 0 stands for nothing.
    pub slots: Vec<Word>,
    /// The words of all the readings, which are not in the graph until they are copied into it.
    pub stored: Vec<Word>,
    /// The readings of all ambiguous phrases, as templates that lie in `stored`.
    pub readings: Vec<Template>,
    /// The range of `readings` that each ambiguous phrase has, in the order of their rules.
    pub ambiguous_phrases: IndexVec<AmbiguousPhraseId, Range<u32>>,
}

impl Graph {
    /// The plan by which a record was made.
    #[inline]
    pub fn plan(&self, record: usize) -> PlanId {
        PlanId::from_raw(self.slots[record].small())
    }

    /// The serial number of the reduction that made a record, or that made the original of a copy.
    pub fn serial(&self, record: usize) -> u32 {
        self.slots[record].high()
    }

    /// The record that a slot belongs to.
    pub fn record_of(&self, slot: usize) -> Option<usize> {
        self.slots[..=slot]
            .iter()
            .rposition(|word| word.tag() == tag::HEADER)
    }

    /// The ambiguous phrase that a record stands for.
    #[inline]
    pub fn ambiguous_phrase(&self, record: usize) -> AmbiguousPhraseId {
        let number = self.slots[record + program::ambiguous::READINGS as usize];
        AmbiguousPhraseId::from_raw(number.signed() as u32)
    }

    /// The readings of the ambiguous phrase that a record stands for, as indexes into `readings`.
    #[inline]
    pub fn readings_of(&self, record: usize) -> Range<u32> {
        self.ambiguous_phrases[self.ambiguous_phrase(record)].clone()
    }
}

/// How many of these slots wait for their code to be run.
#[inline]
pub(crate) fn count_waiting(slots: &[Word]) -> u64 {
    let waiting = slots.iter().filter(|word| word.tag() == tag::WAITING);
    waiting.count() as u64
}
