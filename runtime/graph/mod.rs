//! The DAG of attribute instances, which the parser's reductions build.

mod ambiguous;
mod build;
mod quick;

use index_vec::IndexVec;

pub(crate) use self::ambiguous::Template;
pub(crate) use self::build::{GraphBuilder, Spans};
use crate::program::PlanId;
use crate::values::word::{Word, tag};

crate::index_types! {
    /// A phrase with several readings.
    PhraseId;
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
///    └─ the plan, which has the code, and the number of the reduction
/// ```
///
/// The holes for one attribute are linked into a list through the slots themselves. References and links
/// are distances, and the records of a phrase lie side by side, so a phrase can be moved or copied.
#[derive(Default)]
pub(crate) struct Graph {
    /// Address 0 stands for nothing.
    pub slots: Vec<Word>,
    /// The words of every [`Template`].
    pub stored: Vec<Word>,
    pub templates: Vec<Template>,
    /// The templates of each ambiguous phrase, in the order of their rules.
    pub phrases: IndexVec<PhraseId, std::ops::Range<u32>>,
}

/// The list of no holes.
pub const NO_HOLES: Word = Word(tag::PAIR);

const ADDRESS_BITS: u32 = 30;

#[inline]
fn pair(first: usize, second: usize) -> Word {
    Word(tag::PAIR | (first as u64) << 4 | (second as u64) << (4 + ADDRESS_BITS))
}

#[inline]
fn unpair(word: Word) -> (usize, usize) {
    (
        (word.0 >> 4) as usize % (1 << ADDRESS_BITS),
        (word.0 >> (4 + ADDRESS_BITS)) as usize,
    )
}

/// A reference to `target`, as the slot at `from` holds it. The builder's stack counts from 0.
#[inline]
pub(crate) fn reference(target: usize, from: usize) -> Word {
    distance(target, from).retagged(tag::REFERENCE)
}

#[inline]
fn distance(target: usize, from: usize) -> Word {
    Word::small_integer(target as i64 - from as i64)
}

/// Where a reference or distance in the slot at `from` leads.
#[inline]
pub(crate) fn target(word: Word, from: usize) -> usize {
    from.wrapping_add_signed(word.signed() as isize)
}

/// The builder's word for an attribute, as the slot at `address` holds it.
#[inline]
fn relative(word: Word, address: usize) -> Word {
    if word.tag() == tag::REFERENCE {
        reference(target(word, 0), address)
    } else {
        word
    }
}

/// Gives an attribute to every hole in a list.
#[inline]
fn fill(slots: &mut [Word], holes: Word, word: Word) {
    let (mut hole, last) = unpair(holes);
    while hole != 0 {
        let link = std::mem::replace(&mut slots[hole], relative(word, hole));
        hole = if hole == last { 0 } else { target(link, hole) };
    }
}

impl Graph {
    #[inline]
    pub fn plan(&self, record: usize) -> PlanId {
        PlanId::from_raw(self.slots[record].small())
    }

    /// The number of the reduction that made a record, or the original of a copy.
    pub fn serial(&self, record: usize) -> u32 {
        self.slots[record].high()
    }

    /// The record that a slot belongs to.
    pub fn record_of(&self, slot: usize) -> Option<usize> {
        self.slots[..=slot]
            .iter()
            .rposition(|word| word.tag() == tag::HEADER)
    }
}
