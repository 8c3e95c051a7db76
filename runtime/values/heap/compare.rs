//! Equality, order and hashes of values, however deep or widely shared.

use std::cmp::Ordering;
use std::hash::Hasher;

use rustc_hash::{FxHashSet, FxHasher};

use super::Heap;
use crate::values::word::{Word, tag};

/// After this many pairs a comparison remembers them, as a small value may stand for a huge tree.
const PAIRS_BEFORE_MEMORY: usize = 100_000;
/// A hash looks at no more than this many parts of a value.
const HASHED_PARTS: usize = 10_000;
/// How deep [`Heap::shallow_equal`] looks.
const SHALLOW: u32 = 4;

impl Heap {
    /// True, false or, if that depends on something spoiled, spoiled.
    #[inline]
    pub fn equal(&self, one: Word, other: Word) -> Word {
        self.plainly_equal(one, other)
            .unwrap_or_else(|| self.structures_equal(one, other))
    }

    #[inline]
    fn plainly_equal(&self, one: Word, other: Word) -> Option<Word> {
        if one.is_spoiled() || other.is_spoiled() {
            return Some(Word::SPOILED);
        }
        let same_head = one.0 as u32 == other.0 as u32;
        match one.tag() {
            _ if one == other => Some(Word::TRUE),
            tag::INTEGER => Some(Word::FALSE),
            tag::NAME => Some(Word::boolean(same_head)),
            tag::NODE | tag::MAP if !same_head => Some(Word::FALSE),
            _ => None,
        }
    }

    fn structures_equal(&self, one: Word, other: Word) -> Word {
        self.shallow_equal(one, other, SHALLOW)
            .unwrap_or_else(|| match self.compare(one, other) {
                (Ordering::Equal, true) => Word::SPOILED,
                (ordering, _) => Word::boolean(ordering.is_eq()),
            })
    }

    /// Settles the usual cases without allocating.
    fn shallow_equal(&self, one: Word, other: Word, depth: u32) -> Option<Word> {
        match one.tag() {
            tag::TEXT if self.text_bytes(one) != self.text_bytes(other) => Some(Word::FALSE),
            tag::SEQUENCE if self.sequence_length(one) != self.sequence_length(other) => {
                Some(Word::FALSE)
            }
            tag::NODE if depth > 0 => {
                for (one, other) in self.fields(one).zip(self.fields(other)) {
                    match self
                        .plainly_equal(one, other)
                        .or_else(|| self.shallow_equal(one, other, depth - 1))?
                    {
                        Word::TRUE => {}
                        Word::FALSE => return Some(Word::FALSE),
                        _ => return None,
                    }
                }
                Some(Word::TRUE)
            }
            _ => None,
        }
    }

    /// Numbers by size, names and texts by their characters, constructors as declared, and the rest
    /// part by part.
    pub(super) fn order(&self, one: Word, other: Word) -> Ordering {
        // Maps that are keys of maps lead back here.
        stacker::maybe_grow(64 << 10, 1 << 20, || self.compare(one, other).0)
    }

    /// The order, and whether a spoiled part was passed over.
    fn compare(&self, one: Word, other: Word) -> (Ordering, bool) {
        let (mut next, mut later) = (Some((one, other)), Vec::new());
        let (mut spoiled, mut pairs, mut seen) = (false, 0, FxHashSet::default());
        while let Some((one, other)) = next.take().or_else(|| later.pop()) {
            if one.is_spoiled() || other.is_spoiled() {
                spoiled = true;
                continue;
            }
            let ordering = match one.tag() {
                _ if one == other => Ordering::Equal,
                tag::INTEGER | tag::BIG => self.as_integer(one).cmp(&self.as_integer(other)),
                tag::REAL => self.as_real(one).total_cmp(&self.as_real(other)),
                tag::NAME => self.as_name(one).cmp(self.as_name(other)),
                tag::TEXT => {
                    self.with_bytes(one, |one| self.with_bytes(other, |other| one.cmp(other)))
                }
                tag::FUNCTION => one.0.cmp(&other.0),
                tag::NODE if one.small() != other.small() => one.small().cmp(&other.small()),
                _ => {
                    if pairs < PAIRS_BEFORE_MEMORY || seen.insert((one, other)) {
                        let (ones, others) = (self.parts(one), self.parts(other));
                        pairs += ones.len();
                        let length = |parts: &[Word]| Word::small_integer(parts.len() as i64);
                        later.push((length(&ones), length(&others)));
                        later.extend(ones.into_iter().zip(others).rev());
                    }
                    Ordering::Equal
                }
            };
            if ordering.is_ne() {
                return (ordering, spoiled);
            }
        }
        (Ordering::Equal, spoiled)
    }

    /// `None` if the value has a spoiled part. Names are numbered densely, so they are their own hashes.
    #[inline]
    pub(super) fn hash(&self, key: Word) -> Option<u64> {
        match key.tag() {
            tag::NAME => Some(key.small().into()),
            tag::INTEGER => Some(key.signed() as u64),
            _ => self.hash_structure(key),
        }
    }

    fn hash_structure(&self, key: Word) -> Option<u64> {
        let mut hasher = FxHasher::default();
        let (mut next, mut later) = (Some(key), Vec::new());
        for _ in 0..HASHED_PARTS {
            let Some(word) = next.take().or_else(|| later.pop()) else {
                break;
            };
            match word.tag() {
                tag::SPOILED => return None,
                tag::INTEGER => hasher.write_u64(word.0),
                tag::NAME => hasher.write_u32(word.small()),
                tag::BIG | tag::REAL => hasher.write_u64(self.field(word, 0).0),
                tag::TEXT => self.with_bytes(word, |bytes| hasher.write(bytes)),
                _ => {
                    let parts = self.parts(word);
                    hasher.write_usize(if word.tag() == tag::NODE {
                        word.small() as usize
                    } else {
                        parts.len()
                    });
                    later.extend(parts.into_iter().take(HASHED_PARTS).rev());
                }
            }
        }
        Some(hasher.finish())
    }
}
