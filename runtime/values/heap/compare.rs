//! Equality, order and hashes of values, however deep or widely shared.
//!
//! Equality is tried in three stages, each slower and more general than the one before: by the two
//! words alone, by a shallow recursion that allocates nothing, and by the full comparison.

use std::cmp::Ordering;
use std::hash::Hasher;

use rustc_hash::{FxHashSet, FxHasher};

use super::{Heap, cost};
use crate::tuning::stack::deeper;
use crate::values::word::{Word, tag};

/// After this many pairs of parts, a comparison remembers the pairs that it has met, because a
/// small value that shares its parts may stand for a huge tree.
const PAIRS_BEFORE_MEMO: usize = 100_000;
/// A hash looks at no more than this many parts of a value.
const MAX_HASHED_PARTS: usize = 10_000;
/// How many levels of nodes [`Heap::equal_if_shallow`] looks into.
const SHALLOW_DEPTH: u32 = 4;

/// The result of comparing two values part by part.
struct Comparison {
    /// The order of the first parts that differ and are not spoiled.
    ordering: Ordering,
    /// Whether a spoiled part was passed over on the way.
    met_spoiled: bool,
}

impl Heap {
    /// Tests two values for equality. The result is spoiled if it depends on a spoiled part.
    #[inline]
    pub fn equal(&self, left: Word, right: Word) -> Word {
        equal_by_words(left, right).unwrap_or_else(|| self.equal_by_structure(left, right))
    }

    fn equal_by_structure(&self, left: Word, right: Word) -> Word {
        self.charge(cost::OPERATION);
        if let Some(answer) = self.equal_if_shallow(left, right, SHALLOW_DEPTH) {
            return answer;
        }
        let Comparison { ordering, met_spoiled } = self.compare(left, right);
        if ordering.is_eq() && met_spoiled {
            Word::SPOILED
        } else {
            Word::boolean(ordering.is_eq())
        }
    }

    /// Decides the usual cases that [`equal_by_words`] has left open, without allocating.
    fn equal_if_shallow(&self, left: Word, right: Word, depth: u32) -> Option<Word> {
        match left.tag() {
            tag::TEXT if self.text_size(left) != self.text_size(right) => Some(Word::FALSE),
            tag::SEQUENCE if self.sequence_length(left) != self.sequence_length(right) => {
                Some(Word::FALSE)
            }
            tag::TEXT => Some(Word::boolean(self.order_texts(left, right).is_eq())),
            tag::NODE if depth > 0 => {
                self.charge(cost::COMPARED_PART);
                for (left, right) in self.fields(left).zip(self.fields(right)) {
                    let answer = equal_by_words(left, right)
                        .or_else(|| self.equal_if_shallow(left, right, depth - 1))?;
                    match answer {
                        Word::TRUE => {}
                        Word::FALSE => return Some(Word::FALSE),
                        // This argument is spoiled, but a later one may still differ.
                        _ => return None,
                    }
                }
                Some(Word::TRUE)
            }
            _ => None,
        }
    }

    /// Orders two values: numbers by size, names and texts by their characters, constructors as
    /// they are declared, and the rest part by part.
    pub(super) fn order(&self, left: Word, right: Word) -> Ordering {
        // Comparing maps sorts their keys, so maps that are keys of maps lead back here.
        deeper(|| self.compare(left, right).ordering)
    }

    fn compare(&self, left: Word, right: Word) -> Comparison {
        // The first pair is kept off the stack, so that values without parts need no allocation.
        let mut first = Some((left, right));
        let mut pending = Vec::new();
        let mut met_spoiled = false;
        let mut pair_count = 0;
        let mut seen = FxHashSet::default();

        while let Some((left, right)) = first.take().or_else(|| pending.pop()) {
            self.charge(cost::COMPARED_PART);
            if left.is_spoiled() || right.is_spoiled() {
                met_spoiled = true;
            } else if let Some(ordering) = self.order_without_parts(left, right) {
                if ordering.is_ne() {
                    return Comparison { ordering, met_spoiled };
                }
            } else if pair_count < PAIRS_BEFORE_MEMO || seen.insert((left, right)) {
                let left_parts = self.parts_with_rest(left);
                let right_parts = self.parts_with_rest(right);
                pair_count += left_parts.len();

                // The lengths are compared last, so they decide if one value starts the other.
                let length = |parts: &[Word]| Word::small_integer(parts.len() as i64);
                pending.push((length(&left_parts), length(&right_parts)));
                pending.extend(left_parts.into_iter().zip(right_parts).rev());
            }
        }
        Comparison { ordering: Ordering::Equal, met_spoiled }
    }

    /// The parts of a value, where the rest of a long sequence counts as its last part.
    fn parts_with_rest(&self, word: Word) -> Vec<Word> {
        let (mut parts, rest) = self.first_parts(word);
        parts.extend(rest);
        parts
    }

    /// Orders two values that are not spoiled, unless their order depends on their parts.
    #[inline]
    fn order_without_parts(&self, left: Word, right: Word) -> Option<Ordering> {
        if left == right {
            return Some(Ordering::Equal);
        }
        Some(match left.tag() {
            tag::INTEGER | tag::BIG => self.as_integer(left).cmp(&self.as_integer(right)),
            tag::REAL => self.real_key(left).total_cmp(&self.real_key(right)),
            tag::NAME => self.order_bytes(
                self.as_name(left).as_bytes(),
                self.as_name(right).as_bytes(),
            ),
            tag::TEXT => self.order_texts(left, right),
            tag::FUNCTION => left.0.cmp(&right.0),
            tag::NODE if left.head() != right.head() => left.head().0.cmp(&right.head().0),
            _ => return None,
        })
    }

    /// A real as it is compared. Adding 0 turns -0 into 0, so equal reals have equal bits.
    fn real_key(&self, word: Word) -> f64 {
        self.as_real(word) + 0.0
    }

    /// Orders two strings of UTF-8 by their characters.
    #[inline]
    pub(super) fn order_bytes(&self, left: &[u8], right: &[u8]) -> Ordering {
        self.charge(left.len().min(right.len()) / cost::BYTES_PER_STEP);
        left.cmp(right)
    }

    /// Hashes a key of a map. It returns `None` if it meets a spoiled part.
    #[inline]
    pub(super) fn hash(&self, key: Word) -> Option<u64> {
        match key.tag() {
            tag::NAME => Some(hash_name(key)),
            tag::INTEGER => Some(key.signed() as u64),
            _ => self.hash_structure(key),
        }
    }

    fn hash_structure(&self, key: Word) -> Option<u64> {
        let mut hasher = FxHasher::default();
        // The key is kept off the stack, so that one without parts needs no allocation.
        let mut first = Some(key);
        let mut pending = Vec::new();

        for _ in 0..MAX_HASHED_PARTS {
            let Some(word) = first.take().or_else(|| pending.pop()) else {
                break;
            };
            self.charge(cost::COMPARED_PART);
            match word.tag() {
                tag::SPOILED => return None,
                tag::INTEGER => hasher.write_u64(word.0),
                tag::NAME => hasher.write_u32(word.small()),
                tag::BIG => hasher.write_u64(self.unboxed(word)),
                tag::REAL => hasher.write_u64(self.real_key(word).to_bits()),
                tag::TEXT => self.with_bytes(word, |bytes| hasher.write(bytes)),
                _ => {
                    let parts = self.parts_with_rest(word);
                    let is_node = word.tag() == tag::NODE;
                    let shape = if is_node {
                        word.head().0 as usize
                    } else {
                        parts.len()
                    };
                    hasher.write_usize(shape);
                    pending.extend(parts.into_iter().take(MAX_HASHED_PARTS).rev());
                }
            }
        }
        Some(hasher.finish())
    }
}

/// Names are numbered densely, so the number of a name serves as its hash.
#[inline]
pub(super) fn hash_name(name: Word) -> u64 {
    name.small().into()
}

/// Decides equality where the words alone do, without a look at the heap.
#[inline]
fn equal_by_words(left: Word, right: Word) -> Option<Word> {
    if left.is_spoiled() || right.is_spoiled() {
        return Some(Word::SPOILED);
    }
    if left == right {
        return Some(Word::TRUE);
    }
    // The low half has the number of a name, the head of a node and the size of a map.
    let same_low_half = left.low() == right.low();
    match left.tag() {
        tag::INTEGER => Some(Word::FALSE),
        tag::NAME => Some(Word::boolean(same_low_half)),
        tag::NODE | tag::MAP if !same_low_half => Some(Word::FALSE),
        _ => None,
    }
}
