//! The attributes of tokens: interning names and reading numbers.

use std::num::IntErrorKind;
use std::ops::Range;

use super::{Fault, Kind, Lexicon, Problem, Token};
use crate::ids::NameId;
use crate::values::names::Names;

/// A spelling of up to this many bytes can be cached.
const MAX_CACHED_LENGTH: usize = 16;
/// The cache has an entry for about this many bytes of text, up to [`MAX_CACHE_ENTRIES`].
const BYTES_PER_CACHE_ENTRY: usize = 64;
const MAX_CACHE_ENTRIES: usize = 1 << 15;

/// Works out the values of tokens, a batch at a time.
pub(super) struct ValueReader<'a> {
    lexicon: &'a Lexicon,
    text: &'a str,
    names: &'a mut Names,
    /// A direct-mapped cache of short spellings, whose length is a power of two. A hit saves
    /// folding and interning.
    cache: Vec<CachedName>,
    /// Buffers for the indices of a batch's names, and of its numbers.
    name_indices: Vec<u32>,
    number_indices: Vec<u32>,
}

/// An entry of the cache. One that is not in use has the length 0, which no token has.
#[derive(Clone, Copy, Default)]
struct CachedName {
    /// The bytes of the spelling, at the high end of 128 bits.
    spelling: [u64; 2],
    length: u32,
    name: NameId,
}

impl<'a> ValueReader<'a> {
    pub fn new(lexicon: &'a Lexicon, text: &'a str, names: &'a mut Names) -> Self {
        let entries = (text.len() / BYTES_PER_CACHE_ENTRY).clamp(1, MAX_CACHE_ENTRIES);
        Self {
            lexicon,
            text,
            names,
            cache: vec![CachedName::default(); entries.next_power_of_two()],
            name_indices: Vec::new(),
            number_indices: Vec::new(),
        }
    }

    /// Sets the value of each name and number. A number that has none is spoiled, and is a fault.
    pub fn read(&mut self, tokens: &mut [Token], faults: &mut Vec<Fault>) {
        // Sorting the tokens by kind first is faster than a branch on the kind of each. An index is
        // written to both buffers, and stays only in the one whose count is raised.
        self.name_indices.resize(tokens.len(), 0);
        self.number_indices.resize(tokens.len(), 0);
        let mut name_count = 0;
        let mut number_count = 0;
        for (token, index) in tokens.iter().zip(0..) {
            let kind = self.lexicon.terminals[token.terminal].kind;
            self.name_indices[name_count] = index;
            self.number_indices[number_count] = index;
            name_count += usize::from(kind == Kind::Name);
            number_count += usize::from(matches!(kind, Kind::Integer | Kind::Real));
        }

        for position in 0..name_count {
            let token = &mut tokens[self.name_indices[position] as usize];
            token.value = self.name(token.range()).raw().into();
        }

        for &index in &self.number_indices[..number_count] {
            let token = &mut tokens[index as usize];
            match self.number(token) {
                Ok(bits) => token.value = bits,
                Err(problem) => {
                    token.spoiled = true;
                    faults.push(Fault { range: token.range(), problem });
                }
            }
        }
    }

    /// Finds the name that a range of the text spells, through the cache if it can.
    #[inline]
    fn name(&mut self, range: Range<usize>) -> NameId {
        let length = range.end - range.start;
        let window = match self.text.as_bytes()[range.start..].first_chunk() {
            Some(&window) if length <= MAX_CACHED_LENGTH => window,
            _ => return self.intern(range),
        };

        // One load takes 16 bytes, and the shift drops those that follow the token.
        let bits = u128::from_le_bytes(window) << (8 * (MAX_CACHED_LENGTH - length));
        let spelling = [bits as u64, (bits >> 64) as u64];
        let slot = hash_spelling(spelling) & (self.cache.len() - 1);
        let cached = self.cache[slot];
        if cached.spelling == spelling && cached.length == length as u32 {
            return cached.name;
        }

        let name = self.intern(range);
        self.cache[slot] = CachedName { spelling, length: length as u32, name };
        name
    }

    fn intern(&mut self, range: Range<usize>) -> NameId {
        let text = &self.text[range];
        let may_fold = |byte: u8| byte.is_ascii_uppercase() || !byte.is_ascii();
        if self.lexicon.ignore_case && text.bytes().any(may_fold) {
            self.names.intern_ignoring_case(text)
        } else {
            self.names.intern(text)
        }
    }

    /// The bits of the integer or real that a token spells.
    #[inline]
    fn number(&self, token: &Token) -> Result<u64, Problem> {
        let text = &self.text[token.range()];
        if self.lexicon.terminals[token.terminal].kind == Kind::Integer {
            integer_bits(text)
        } else {
            real_bits(text)
        }
    }
}

/// Mixes the two halves by a folded multiplication. The constants are digits of π and of the golden
/// ratio, and the result is taken from the high bits, which are mixed best.
#[inline]
fn hash_spelling([low, high]: [u64; 2]) -> usize {
    let product =
        u128::from(low ^ 0x243f_6a88_85a3_08d3) * u128::from(high ^ 0x1319_8a2e_0370_7344);
    let folded = product as u64 ^ (product >> 64) as u64;
    (folded.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize
}

fn integer_bits(text: &str) -> Result<u64, Problem> {
    match text.parse::<i64>() {
        Ok(value) => Ok(value.cast_unsigned()),
        Err(error) => Err(match error.kind() {
            IntErrorKind::PosOverflow | IntErrorKind::NegOverflow => Problem::IntegerTooLarge,
            _ => Problem::NotAnInteger,
        }),
    }
}

fn real_bits(text: &str) -> Result<u64, Problem> {
    match text.parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(value.to_bits()),
        // Rust also reads the words `inf` and `nan`, which have no digit.
        Ok(_) if text.bytes().any(|byte| byte.is_ascii_digit()) => Err(Problem::RealTooLarge),
        _ => Err(Problem::NotAReal),
    }
}
