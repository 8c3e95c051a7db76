//! Reductions as the builder's loop wants them: with as few branches as can be, for each would be mispredicted.

use super::{pair, reference, unpair};
use crate::program::{Operand, Output, Plan};
use crate::values::word::Word;

/// A template or a left side of up to so many words is copied without asking how many there are.
pub(super) const TEMPLATE: usize = 8;
pub(super) const LEFT: usize = 3;

/// Any [`Operand`] as one sum: a part of a word of the right side, a constant, and a multiple of the record's address.
#[derive(Clone, Copy, Default)]
pub(super) struct Sum {
    offset: u32,
    mask: u64,
    constant: u64,
    factor: u64,
}

pub(super) struct Quick {
    pub template: [Word; TEMPLATE],
    pub left: [Sum; LEFT],
    /// The two halves of the left side's place.
    pub place: [Sum; 2],
}

impl Sum {
    /// The word for the record at an address, which must grow in step with that.
    #[inline(always)]
    fn linear(word: impl Fn(usize) -> Word) -> Self {
        Self {
            constant: word(0).0,
            factor: word(1).0 - word(0).0,
            ..Self::default()
        }
    }

    fn part(offset: u32, mask: Word) -> Self {
        Self { offset, mask: mask.0, ..Self::default() }
    }

    #[inline(always)]
    pub fn new(operand: Operand) -> Self {
        match operand {
            Operand::Stack(offset) => Self::part(offset, Word(u64::MAX)),
            Operand::Slot(slot) => Self::linear(|record| reference(record + slot as usize, 0)),
            Operand::Constant(word) => Self::linear(|_| word),
            Operand::Hole(slot) => {
                Self::linear(|record| pair(record + slot as usize, record + slot as usize))
            }
        }
    }

    #[inline(always)]
    pub fn of(&self, right: &[Word], record: usize) -> Word {
        let word = right.get(self.offset as usize).map_or(0, |word| word.0);
        Word((word & self.mask) + self.constant + self.factor * record as u64)
    }
}

impl Quick {
    pub fn new(plan: &Plan) -> Self {
        let (reduction, (all, _)) = (&plan.reduction, unpair(Word(u64::MAX)));
        let first = match reduction.first_place {
            Some(place) => Sum::part(place, pair(all, 0)),
            None => Sum::linear(|record| pair(record, 0)),
        };
        let emitter = match reduction.output {
            Output::Nothing => Sum::default(),
            Output::Own => Sum::linear(|record| pair(0, record)),
            Output::Child(place) => Sum::part(place, pair(0, all)),
        };
        Self {
            template: std::array::from_fn(|slot| {
                plan.template.get(slot).copied().unwrap_or_default()
            }),
            left: std::array::from_fn(|index| {
                reduction
                    .left
                    .get(index)
                    .map_or(Sum::default(), |&it| Sum::new(it))
            }),
            place: [first, emitter],
        }
    }
}
