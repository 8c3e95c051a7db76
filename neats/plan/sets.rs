//! Sets of attribute positions.

/// Positions of one direction, as bits. A nonterminal with more than 64 gets no automaton.
pub type Set = u64;

/// The positions in a set, from the lowest.
pub fn members(set: Set) -> impl Iterator<Item = usize> {
    (0..Set::BITS as usize).filter(move |&position| contains(set, position))
}

pub(super) fn set_of(positions: impl IntoIterator<Item = usize>) -> Set {
    let mut set = 0;
    for position in positions {
        set |= 1 << position;
    }
    set
}

pub(super) fn contains(set: Set, position: usize) -> bool {
    (set >> position) & 1 == 1
}

pub(super) fn is_subset(part: Set, whole: Set) -> bool {
    part & !whole == 0
}
