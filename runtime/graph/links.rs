//! The words that link the slots of the graph.
//!
//! | Word | What it holds | What it is used for |
//! |---|---|---|
//! | A *reference* | How far away a slot is | An attribute that another slot defines |
//! | A *distance* | The same, as an integer | The next hole of a list; a child's emitter |
//! | A *pair* | Two addresses | The ends of a list of holes; the place of a phrase |
//!
//! A word on the builder's stack has no address, so a reference there counts from address 0.

use std::mem;

use crate::values::word::{Word, tag};

/// The address that stands for no slot or record.
pub(super) const NO_ADDRESS: usize = 0;

/// The address from which a reference on the builder's stack counts.
const STACK_ORIGIN: usize = 0;

/// The empty list of holes, which is the pair of no address and no address.
pub const NO_HOLES: Word = Word(tag::PAIR);

const TAG_BITS: u32 = 4;
const ADDRESS_BITS: u32 = 30;

/// The address in which every bit is set.
pub(super) const ADDRESS_MASK: usize = (1 << ADDRESS_BITS) - 1;

/// Packs two addresses into one word.
#[inline]
pub(super) fn pair(first: usize, second: usize) -> Word {
    let first = (first as u64) << TAG_BITS;
    let second = (second as u64) << (TAG_BITS + ADDRESS_BITS);
    Word(tag::PAIR | first | second)
}

/// The inverse of [`pair`].
#[inline]
pub(super) fn unpair(word: Word) -> (usize, usize) {
    let first = (word.0 >> TAG_BITS) as usize & ADDRESS_MASK;
    let second = (word.0 >> (TAG_BITS + ADDRESS_BITS)) as usize;
    (first, second)
}

/// The distance to `target`, as the slot at `from` holds it.
#[inline]
fn distance(target: usize, from: usize) -> Word {
    Word::small_integer(target as i64 - from as i64)
}

/// A reference to `target`, as the slot at `from` holds it.
#[inline]
pub(crate) fn reference(target: usize, from: usize) -> Word {
    distance(target, from).retagged(tag::REFERENCE)
}

/// A reference to `target`, as the builder's stack holds it.
#[inline]
pub(super) fn stack_reference(target: usize) -> Word {
    reference(target, STACK_ORIGIN)
}

/// Where a reference or a distance in the slot at `from` leads.
#[inline]
pub(crate) fn target(word: Word, from: usize) -> usize {
    from.wrapping_add_signed(word.signed() as isize)
}

/// An attribute from the builder's stack, as the slot at `address` must hold it.
#[inline]
pub(super) fn relative(attribute: Word, address: usize) -> Word {
    if attribute.tag() == tag::REFERENCE {
        reference(target(attribute, STACK_ORIGIN), address)
    } else {
        attribute
    }
}

/// The distance from the slot at `from` to the record that emits the phrase with this place. For a
/// phrase without output it is 0.
#[inline]
pub(super) fn distance_to_emitter(place: Word, from: usize) -> Word {
    let (_, emitter) = unpair(place);
    if emitter == NO_ADDRESS {
        Word::small_integer(0)
    } else {
        distance(emitter, from)
    }
}

/// A word of the builder's stack, after its phrase has moved from one address to another.
#[inline]
pub(super) fn moved(word: Word, from: usize, to: usize) -> Word {
    let shift = |address: usize| match address {
        NO_ADDRESS => NO_ADDRESS,
        _ => address - from + to,
    };
    match word.tag() {
        tag::REFERENCE => stack_reference(shift(target(word, STACK_ORIGIN))),
        tag::PAIR => {
            let (first, second) = unpair(word);
            pair(shift(first), shift(second))
        }
        _ => word,
    }
}

/// The list whose only hole is the slot at this address.
#[inline]
pub(super) fn single_hole(address: usize) -> Word {
    pair(address, address)
}

/// Appends one list of holes to another, in constant time.
#[inline]
pub(super) fn join(slots: &mut [Word], front: Word, back: Word) -> Word {
    if front == NO_HOLES || back == NO_HOLES {
        // The empty list has no bits but its tag, so this gives the other list without a branch.
        return Word(front.0 | back.0);
    }
    let (front_first, front_last) = unpair(front);
    let (back_first, back_last) = unpair(back);
    slots[front_last] = distance(back_first, front_last);
    pair(front_first, back_last)
}

/// Gives an attribute from the builder's stack to every hole in a list.
#[inline]
pub(super) fn fill(slots: &mut [Word], holes: Word, attribute: Word) {
    let (mut hole, last) = unpair(holes);
    while hole != NO_ADDRESS {
        let link = mem::replace(&mut slots[hole], relative(attribute, hole));
        if hole == last {
            break;
        }
        hole = target(link, hole);
    }
}
