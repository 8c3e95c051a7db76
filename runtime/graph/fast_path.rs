//! Each plan's reduction in a form that the builder can carry out with hardly a branch.
//!
//! The production changes from one reduction to the next, so the processor would mispredict any
//! branch on the length of a record or on the kind of an operand. Here lengths are padded to a
//! fixed size, and operands of all kinds are computed by one formula.

use std::array;

use super::links::{ADDRESS_MASK, pair, single_hole, stack_reference};
use crate::program::{Operand, Output, Plan};
use crate::values::word::Word;

/// This many words of a template are always copied, whatever its length.
pub(super) const FIXED_TEMPLATE_WORDS: usize = 8;

/// A left side of up to this many attributes is computed without a loop.
pub(super) const FIXED_LEFT_WORDS: usize = 3;

/// An [`Operand`] of any kind, as the coefficients of one formula:
///
/// ```text
/// (right_side[offset] & mask) + constant + factor * record
/// ```
///
/// A word of the stack needs only the first term and a constant only the second. A word that holds
/// an address in the new record needs the second and the third. The default gives 0.
#[derive(Clone, Copy, Default)]
pub(super) struct LinearOperand {
    offset: u32,
    mask: u64,
    constant: u64,
    factor: u64,
}

impl LinearOperand {
    #[inline(always)]
    pub fn new(operand: Operand) -> Self {
        match operand {
            Operand::Stack(offset) => Self::from_stack(offset, Word(u64::MAX)),
            Operand::Slot(slot) => {
                Self::from_record(|record| stack_reference(record + slot as usize))
            }
            Operand::Constant(word) => Self::from_record(|_| word),
            Operand::Hole(slot) => Self::from_record(|record| single_hole(record + slot as usize)),
        }
    }

    /// The operand that takes the bits of `mask` from a word of the right side.
    fn from_stack(offset: u32, mask: Word) -> Self {
        Self { offset, mask: mask.0, ..Self::default() }
    }

    /// The operand that gives `word(record)`. That must be a linear function of the record's
    /// address, so that two of its values determine it.
    #[inline(always)]
    fn from_record(word: impl Fn(usize) -> Word) -> Self {
        Self {
            constant: word(0).0,
            factor: word(1).0 - word(0).0,
            ..Self::default()
        }
    }

    /// The operand's word, given the words of the right side and the address of the new record.
    #[inline(always)]
    pub fn evaluate(&self, right: &[Word], record: usize) -> Word {
        // An operand that does not read the stack has offset 0, even if the right side is empty.
        let word = right.get(self.offset as usize).map_or(0, |word| word.0);
        Word((word & self.mask) + self.constant + self.factor * record as u64)
    }
}

/// The parts of a plan that the builder reads at every reduction.
pub(super) struct FastReduction {
    /// The start of the plan's template, padded with zeros.
    pub template: [Word; FIXED_TEMPLATE_WORDS],
    /// The first attributes of the left side, padded with operands that give 0.
    pub left: [LinearOperand; FIXED_LEFT_WORDS],
    /// The first half of the left side's place: where the records of the phrase start.
    first_record: LinearOperand,
    /// The second half of that place: which record emits the phrase.
    emitter: LinearOperand,
}

impl FastReduction {
    pub fn new(plan: &Plan) -> Self {
        let reduction = &plan.reduction;
        let template = array::from_fn(|slot| plan.template.get(slot).copied().unwrap_or_default());
        let left = array::from_fn(|index| match reduction.left.get(index) {
            Some(&operand) => LinearOperand::new(operand),
            None => LinearOperand::default(),
        });
        let first_record = match reduction.first_place {
            Some(place) => LinearOperand::from_stack(place, pair(ADDRESS_MASK, 0)),
            None => LinearOperand::from_record(|record| pair(record, 0)),
        };
        let emitter = match reduction.output {
            Output::Nothing => LinearOperand::default(),
            Output::Own => LinearOperand::from_record(|record| pair(0, record)),
            Output::Child(place) => LinearOperand::from_stack(place, pair(0, ADDRESS_MASK)),
        };
        Self { template, left, first_record, emitter }
    }

    /// The place of the left side.
    #[inline(always)]
    pub fn place(&self, right: &[Word], record: usize) -> Word {
        let first_record = self.first_record.evaluate(right, record);
        let emitter = self.emitter.evaluate(right, record);
        Word(first_record.0 | emitter.0)
    }
}
