//! Sets of attribute positions.

/// Positions of one direction, as bits. A nonterminal with more than 64 gets no automaton.
pub type PositionSet = u64;

/// The positions in a set, from the lowest.
pub fn members(set: PositionSet) -> impl Iterator<Item = usize> {
    (0..PositionSet::BITS as usize).filter(move |&position| contains(set, position))
}

pub(super) fn set_of(positions: impl IntoIterator<Item = usize>) -> PositionSet {
    let mut set = 0;
    for position in positions {
        set |= 1 << position;
    }
    set
}

pub(super) fn contains(set: PositionSet, position: usize) -> bool {
    (set >> position) & 1 == 1
}

pub(super) fn is_subset(part: PositionSet, whole: PositionSet) -> bool {
    part & !whole == 0
}
