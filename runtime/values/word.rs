//! The 64-bit word that every value, and every slot of the graph, is made of.

use serde::{Deserialize, Serialize};

use crate::ids::{ConstructorId, NameId};

/// A value or, in the graph, a slot that will have one.
///
/// A word has three parts, which [`Word::high`], [`Word::small`] and [`Word::tag`] return.
///
/// ```text
///                    high              small
///             63             32 31              4 3   0
/// Integer    │          a 60-bit integer         │ tag │
/// Name       │ where it stands │   which name    │ tag │
/// Node       │ its arguments   │   its Head      │ tag │   no arguments: address 0
/// Big, Real  │ heap address    │        0        │ tag │
/// Text       │ heap address    │ flat or joined  │ tag │
/// Sequence   │ heap address    │ skipped at front│ tag │   empty: address 0
/// Map        │ heap address    │ how many keys   │ tag │   empty: address 0
/// Function   │ heap address    │ which `fn`      │ tag │
/// Reference  │ distance to a slot of the graph   │ tag │
/// Waiting    │ code to run     │ place in record │ tag │   Busy while that code runs
/// ```
///
/// So two names are equal, and two nodes have the same constructor, if their low halves are equal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Word(pub u64);

/// The low four bits of a word, which tell what it is.
///
/// Their order matters: `NODE` to `FUNCTION` are the values that may have a heap address, and
/// from `REFERENCE` on a word is not yet a value.
pub mod tag {
    /// The width of a tag.
    pub(crate) const BITS: u32 = 4;
    pub(crate) const MASK: u64 = (1 << BITS) - 1;

    /// An integer that fits in 60 bits.
    pub const INTEGER: u64 = 0;
    pub const NAME: u64 = 1;
    /// A Boolean, a tuple, a value of a union or an output terminal with its attributes.
    pub const NODE: u64 = 2;
    /// An integer that needs more than 60 bits.
    pub const BIG: u64 = 3;
    pub const REAL: u64 = 4;
    pub const TEXT: u64 = 5;
    pub const SEQUENCE: u64 = 6;
    pub const MAP: u64 = 7;
    pub const FUNCTION: u64 = 8;
    /// The value of whatever depends on a failed constraint.
    pub const SPOILED: u64 = 9;
    /// The first word of a record of the graph.
    pub const HEADER: u64 = 10;
    /// Two addresses of the graph.
    pub const PAIR: u64 = 11;
    /// A slot of the graph whose value is in another slot.
    pub const REFERENCE: u64 = 13;
    /// A slot of the graph whose code has not run.
    pub const WAITING: u64 = 14;
    /// A slot of the graph whose code is running.
    pub const BUSY: u64 = 15;
}

/// The label of a node. The Booleans and the tuple have the first numbers, the constructors the
/// next, and the output terminals the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Head(pub u32);

impl Head {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);
    pub const TUPLE: Self = Self(2);
    /// The spellings of the heads that every specification has.
    pub const FIXED: [&str; 3] = ["false", "true", ""];

    pub fn of(constructor: ConstructorId) -> Self {
        Self(constructor.raw() + Self::FIXED.len() as u32)
    }
}

/// The offset of a name that does not stand in the input.
const NOWHERE: u32 = u32::MAX;

impl Word {
    pub const FALSE: Self = Self::atom(Head::FALSE);
    pub const TRUE: Self = Self::atom(Head::TRUE);
    pub const SPOILED: Self = Self(tag::SPOILED);
    pub const EMPTY_SEQUENCE: Self = Self(tag::SEQUENCE);
    pub const EMPTY_MAP: Self = Self(tag::MAP);

    #[inline]
    pub const fn new(tag: u64, small: u32, high: u32) -> Self {
        Self(tag | (small as u64) << tag::BITS | (high as u64) << 32)
    }

    /// Makes the word for an integer that is known to fit in 60 bits.
    #[inline]
    pub const fn small_integer(value: i64) -> Self {
        Self((value << tag::BITS) as u64)
    }

    /// Makes a node without arguments, which needs nothing of the heap.
    #[inline]
    pub const fn atom(head: Head) -> Self {
        Self::new(tag::NODE, head.0, 0)
    }

    #[inline]
    pub const fn boolean(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    /// Makes a name, with the offset in the input at which it is spelled.
    #[inline]
    pub fn name(name: NameId, offset: Option<u32>) -> Self {
        Self::new(tag::NAME, name.raw(), offset.unwrap_or(NOWHERE))
    }

    #[inline]
    pub const fn tag(self) -> u64 {
        self.0 & tag::MASK
    }

    /// The 28 bits above the tag.
    #[inline]
    pub const fn small(self) -> u32 {
        self.low() >> tag::BITS
    }

    /// The lower half: the tag together with [`Word::small`], so that one comparison tests both.
    #[inline]
    pub(super) const fn low(self) -> u32 {
        self.0 as u32
    }

    /// The upper half.
    #[inline]
    pub const fn high(self) -> u32 {
        (self.0 >> 32) as u32
    }

    /// The 60 bits above the tag, as a signed number.
    #[inline]
    pub const fn signed(self) -> i64 {
        self.0 as i64 >> tag::BITS
    }

    #[inline]
    pub const fn is_spoiled(self) -> bool {
        self.0 == Self::SPOILED.0
    }

    /// Whether this is a value, and not a slot of the graph that has yet to be followed or run.
    #[inline]
    pub const fn is_ready(self) -> bool {
        self.tag() < tag::REFERENCE
    }

    /// The head of a node.
    #[inline]
    pub const fn head(self) -> Head {
        Head(self.small())
    }

    /// Whether this is a node with that head.
    #[inline]
    pub const fn has_head(self, head: Head) -> bool {
        self.low() == Self::atom(head).low()
    }

    /// The offset in the input at which this is spelled, if it is a name and came from there.
    pub fn spelled_at(self) -> Option<u32> {
        if self.tag() == tag::NAME && self.high() != NOWHERE {
            Some(self.high())
        } else {
            None
        }
    }

    /// The heap address of a value that has one, or else 0.
    #[inline]
    pub(crate) const fn address(self) -> usize {
        if matches!(self.tag(), tag::NODE..=tag::FUNCTION) {
            self.high() as usize
        } else {
            0
        }
    }

    /// The same word with another tag.
    #[inline]
    pub(crate) const fn retagged(self, tag: u64) -> Self {
        Self(self.0 & !tag::MASK | tag)
    }
}
