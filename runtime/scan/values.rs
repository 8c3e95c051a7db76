//! The attributes of tokens.

use std::num::IntErrorKind;

use super::Token;
use super::{Fault, Kind, Lexicon, Problem};
use crate::ids::NameId;
use crate::values::names::Names;

/// Works out the values of a batch of tokens.
pub(super) struct Values<'a> {
    lexicon: &'a Lexicon,
    text: &'a str,
    names: &'a mut Names,
    /// Short spellings that were met lately, by their hashes. A hit spares folding and interning.
    recent: Vec<Recent>,
    /// Room for the indices of a batch's names, and of its numbers.
    named: Vec<u32>,
    numbered: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Recent {
    bytes: [u64; 2],
    length: u32,
    name: NameId,
}

impl<'a> Values<'a> {
    pub fn new(lexicon: &'a Lexicon, text: &'a str, names: &'a mut Names) -> Self {
        let unused = Recent { bytes: [0; 2], length: 0, name: NameId::new(0) };
        let recent = vec![unused; (text.len() / 64).clamp(1, 1 << 15).next_power_of_two()];
        Self {
            lexicon,
            text,
            names,
            recent,
            named: Vec::new(),
            numbered: Vec::new(),
        }
    }

    pub fn fill(&mut self, tokens: &mut [Token], faults: &mut Vec<Fault>) {
        // Sorting the tokens by kind first, without branches, is faster than asking each what it is.
        self.named.resize(tokens.len(), 0);
        self.numbered.resize(tokens.len(), 0);
        let (mut names, mut numbers) = (0, 0);
        for (token, index) in tokens.iter().zip(0..) {
            let kind = self.lexicon.terminals[token.terminal].kind;
            (self.named[names], self.numbered[numbers]) = (index, index);
            names += usize::from(kind == Kind::Name);
            numbers += usize::from(matches!(kind, Kind::Integer | Kind::Real));
        }
        for index in 0..names {
            let token = &mut tokens[self.named[index] as usize];
            token.value = self
                .name(token.start as usize, token.end as usize)
                .raw()
                .into();
        }
        for &index in &self.numbered[..numbers] {
            let token = &mut tokens[index as usize];
            let kind = self.lexicon.terminals[token.terminal].kind;
            let text = &self.text[token.range()];
            match if kind == Kind::Integer {
                integer(text)
            } else {
                real(text)
            } {
                Ok(value) => token.value = value,
                Err(problem) => {
                    token.spoiled = true;
                    faults.push(Fault { range: token.range(), problem });
                }
            }
        }
    }

    #[inline]
    fn name(&mut self, start: usize, end: usize) -> NameId {
        let length = end - start;
        let Some(window) = self.text.as_bytes()[start..]
            .first_chunk()
            .filter(|_| length <= 16)
        else {
            return self.intern(start, end);
        };
        let spelling = u128::from_le_bytes(*window) << (128 - 8 * length);
        let bytes = [spelling as u64, (spelling >> 64) as u64];
        let mixed = u128::from(bytes[0] ^ 0x243f_6a88_85a3_08d3)
            * u128::from(bytes[1] ^ 0x1319_8a2e_0370_7344);
        let hash = (mixed as u64 ^ (mixed >> 64) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let slot = (hash >> 40) as usize & (self.recent.len() - 1);
        let recent = self.recent[slot];
        if recent.bytes == bytes && recent.length == length as u32 {
            return recent.name;
        }
        let name = self.intern(start, end);
        self.recent[slot] = Recent { bytes, length: length as u32, name };
        name
    }

    fn intern(&mut self, start: usize, end: usize) -> NameId {
        let text = &self.text[start..end];
        if self.lexicon.ignore_case
            && text
                .bytes()
                .any(|byte| byte.is_ascii_uppercase() || !byte.is_ascii())
        {
            self.names.intern(&text.to_lowercase())
        } else {
            self.names.intern(text)
        }
    }
}

fn integer(text: &str) -> Result<u64, Problem> {
    text.parse()
        .map(i64::cast_unsigned)
        .map_err(|error| match error.kind() {
            IntErrorKind::PosOverflow | IntErrorKind::NegOverflow => {
                Problem::TooLarge(Kind::Integer)
            }
            _ => Problem::NoNumber(Kind::Integer),
        })
}

fn real(text: &str) -> Result<u64, Problem> {
    match text.parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(value.to_bits()),
        // Rust also reads the words `inf` and `nan`.
        Ok(_) if text.bytes().any(|byte| byte.is_ascii_digit()) => {
            Err(Problem::TooLarge(Kind::Real))
        }
        _ => Err(Problem::NoNumber(Kind::Real)),
    }
}
