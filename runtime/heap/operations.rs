//! What the operators and built-in functions do. A spoiled operand gives a spoiled result.

use super::Heap;
use crate::builtin::Builtin;
use crate::fault::{Fault, FaultKind};
use crate::word::{Word, tag};

type Outcome = Result<Word, Fault>;

impl Heap {
    /// Applies an operation to as many of the operands as it takes; the others must not be spoiled.
    /// It is inlined so that a caller with a constant operation keeps only that operation's fast path.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn apply(&mut self, operation: Builtin, [a, b, c]: [Word; 3]) -> Outcome {
        use Builtin::*;
        let both_small = (a.0 | b.0) & 15 == tag::INTEGER;
        Ok(match operation {
            Add if both_small => self.integer(a.signed() + b.signed()),
            Subtract if both_small => self.integer(a.signed() - b.signed()),
            Less if both_small => Word::boolean(a.signed() < b.signed()),
            LessOrEqual if both_small => Word::boolean(a.signed() <= b.signed()),
            Greater if both_small => Word::boolean(a.signed() > b.signed()),
            GreaterOrEqual if both_small => Word::boolean(a.signed() >= b.signed()),
            Equal => self.equal(a, b),
            Index if a.tag() == tag::MAP && b.tag() == tag::NAME => {
                return self.binding(a, b).ok_or_else(|| FaultKind::MissingKey.with(b, a));
            }
            Has if a.tag() == tag::MAP && b.tag() == tag::NAME => Word::boolean(self.binding(a, b).is_some()),
            Index if a.tag() == tag::MAP => return self.look_up(a, b),
            _ => return self.apply_any(operation, a, b, c),
        })
    }

    fn look_up(&self, map: Word, key: Word) -> Outcome {
        let Some(hash) = self.hash(key) else { return Ok(Word::SPOILED) };
        match self.find(map, key, hash) {
            Some(leaf) => Ok(self.field(leaf, 1)),
            None => Err(FaultKind::MissingKey.with(key, map)),
        }
    }

    fn apply_any(&mut self, operation: Builtin, a: Word, b: Word, c: Word) -> Outcome {
        use Builtin::*;
        Ok(match operation {
            // A sequence may hold a spoiled element, so that its other elements stay of use.
            Prepend if !b.is_spoiled() => self.prepend(a, b)?,
            _ if a.is_spoiled() || b.is_spoiled() || c.is_spoiled() => Word::SPOILED,
            Add | Subtract | Multiply | Divide | Remainder | Negate | Min | Max | Abs | Pow => {
                return if a.tag() == tag::REAL {
                    self.on_reals(operation, a, b)
                } else {
                    self.on_integers(operation, a, b)
                };
            }
            Less => Word::boolean(self.order(a, b).is_lt()),
            LessOrEqual => Word::boolean(self.order(a, b).is_le()),
            Greater => Word::boolean(self.order(a, b).is_gt()),
            GreaterOrEqual => Word::boolean(self.order(a, b).is_ge()),
            Equal => self.equal(a, b),
            Unequal => negation(self.equal(a, b)),
            Not => negation(a),
            Real => self.real(self.as_integer(a) as f64),
            Name => self.name(&self.as_text(a)),
            Text => self.interpolate(&[a])?,
            Concatenate if a.tag() == tag::TEXT => self.join_texts(a, b)?,
            Concatenate => self.join_sequences(a, b)?,
            Length => Word::small_integer(self.length(a) as i64),
            Slice => self.slice(a, b, c)?,
            Join => {
                let parts: Vec<Word> =
                    self.elements(a).into_iter().flat_map(|text| [b, text]).skip(1).collect();
                self.interpolate(&parts)?
            }
            ParseInteger => self.parse_integer(a, b)?,
            Index if a.tag() == tag::MAP => self.look_up(a, b)?,
            Index => self.element(a, self.position(b, a, self.length(a))?),
            Has if a.tag() == tag::MAP => {
                self.hash(b).map_or(Word::SPOILED, |hash| Word::boolean(self.find(a, b, hash).is_some()))
            }
            Has => self.contains(a, b),
            Union => self.union(a, b),
            Override => self.overridden(a, b),
            Keys | Values => {
                let side = |(key, value)| if operation == Keys { key } else { value };
                let all: Vec<Word> = self.sorted_entries(a).into_iter().map(side).collect();
                self.sequence(&all)
            }
            Reverse => {
                let mut all = self.elements(a);
                all.reverse();
                self.sequence(&all)
            }
            Code => {
                let only = (self.length(a) == 1).then(|| self.as_text(a).pop()).flatten();
                Word::small_integer(
                    u32::from(only.ok_or_else(|| FaultKind::NotACharacter.with(a, a))?).into(),
                )
            }
            Character => {
                let character = u32::try_from(self.as_integer(a)).ok().and_then(char::from_u32);
                self.text(
                    character.ok_or_else(|| FaultKind::NotACharacter.with(a, a))?.to_string().as_bytes(),
                )
            }
            Replace => self.replace(a, b, c)?,
            Spelling => self.text(self.spelling(a).as_bytes()),
            Prepend | Undefined => return Err(FaultKind::Undefined.with(a, a)),
        })
    }

    /// The length of a text, map or sequence that is not spoiled.
    #[inline]
    pub fn length(&self, word: Word) -> usize {
        match word.tag() {
            tag::TEXT => self.text_length(word),
            tag::MAP => word.small() as usize,
            _ => self.sequence_length(word),
        }
    }

    #[inline]
    pub fn has_length(&self, word: Word, length: usize, or_more: bool) -> bool {
        !word.is_spoiled() && if or_more { self.length(word) >= length } else { self.length(word) == length }
    }

    fn on_integers(&mut self, operation: Builtin, a: Word, b: Word) -> Outcome {
        let (a, b) = (self.as_integer(a), self.as_integer(b));
        let result = match operation {
            Builtin::Add => a.checked_add(b),
            Builtin::Subtract => a.checked_sub(b),
            Builtin::Multiply => a.checked_mul(b),
            Builtin::Divide | Builtin::Remainder if b == 0 => return Err(FaultKind::DivisionByZero.alone()),
            Builtin::Divide => a.checked_div(b),
            Builtin::Remainder => Some(a.wrapping_rem(b)),
            Builtin::Min => Some(a.min(b)),
            Builtin::Max => Some(a.max(b)),
            Builtin::Abs => a.checked_abs(),
            _ => a.checked_neg(),
        };
        result.map(|value| self.integer(value)).ok_or_else(|| FaultKind::Overflow.alone())
    }

    fn on_reals(&mut self, operation: Builtin, a: Word, b: Word) -> Outcome {
        let (a, b) =
            (self.as_real(a), if b.tag() == tag::REAL { self.as_real(b) } else { self.as_integer(b) as f64 });
        let result = match operation {
            Builtin::Add => a + b,
            Builtin::Subtract => a - b,
            Builtin::Multiply => a * b,
            Builtin::Divide | Builtin::Remainder if b == 0.0 => return Err(FaultKind::DivisionByZero.alone()),
            Builtin::Divide => a / b,
            Builtin::Remainder => a % b,
            Builtin::Min => a.min(b),
            Builtin::Max => a.max(b),
            Builtin::Abs => a.abs(),
            Builtin::Pow => a.powf(b),
            _ => -a,
        };
        if result.is_finite() { Ok(self.real(result)) } else { Err(FaultKind::Overflow.alone()) }
    }

    /// An index into `whole`, which must be below `end`.
    fn position(&self, index: Word, whole: Word, end: usize) -> Result<usize, Fault> {
        let position = usize::try_from(self.as_integer(index)).ok().filter(|&position| position < end);
        position.ok_or_else(|| FaultKind::OutOfRange.with(index, whole))
    }

    fn slice(&mut self, text: Word, from: Word, to: Word) -> Outcome {
        let to = self.position(to, text, self.length(text) + 1)?;
        let from = self.position(from, text, to + 1)?;
        let mut bytes = Vec::new();
        self.write_characters(text, from, to - from, &mut bytes);
        Ok(self.text(&bytes))
    }

    /// An empty `old` is found nowhere.
    fn replace(&mut self, text: Word, old: Word, new: Word) -> Outcome {
        let (whole, old, new) = (self.as_text(text), self.as_text(old), self.as_text(new));
        match if old.is_empty() { 0 } else { whole.matches(&old).count() } {
            0 => Ok(text),
            count if whole.len() + count * new.len() > crate::limits::TEXT_BYTES => {
                Err(FaultKind::TooLarge.alone())
            }
            _ => Ok(self.text(whole.replace(&old, &new).as_bytes())),
        }
    }

    fn parse_integer(&mut self, text: Word, base: Word) -> Outcome {
        let radix = u32::try_from(self.as_integer(base)).ok().filter(|radix| (2..=36).contains(radix));
        let value = radix.and_then(|radix| i64::from_str_radix(&self.as_text(text), radix).ok());
        value.map(|value| self.integer(value)).ok_or_else(|| FaultKind::NotANumber.with(text, base))
    }

    fn contains(&self, sequence: Word, wanted: Word) -> Word {
        let mut answer = Word::FALSE;
        for element in self.elements(sequence) {
            match self.equal(element, wanted) {
                Word::TRUE => return Word::TRUE,
                Word::SPOILED => answer = Word::SPOILED,
                _ => {}
            }
        }
        answer
    }
}

fn negation(truth: Word) -> Word {
    if truth.is_spoiled() { truth } else { Word::boolean(truth == Word::FALSE) }
}
