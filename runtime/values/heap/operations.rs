//! What the operators and built-in functions do. A spoiled operand gives a spoiled result.

use super::Heap;
use crate::values::builtin::Builtin;
use crate::values::fault::{Fault, FaultKind};
use crate::values::word::{Word, tag};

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
                return self
                    .binding(a, b)
                    .ok_or_else(|| FaultKind::MissingKey.with(b, a));
            }
            Has if a.tag() == tag::MAP && b.tag() == tag::NAME => {
                Word::boolean(self.binding(a, b).is_some())
            }
            Index if a.tag() == tag::MAP => return self.look_up(a, b),
            _ => return self.apply_any(operation, a, b, c),
        })
    }

    fn look_up(&self, map: Word, key: Word) -> Outcome {
        let Some(hash) = self.hash(key) else {
            return Ok(Word::SPOILED);
        };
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
            Add => self.arithmetic(a, b, i64::checked_add, |x, y| x + y)?,
            Subtract => self.arithmetic(a, b, i64::checked_sub, |x, y| x - y)?,
            Multiply => self.arithmetic(a, b, i64::checked_mul, |x, y| x * y)?,
            Divide | Remainder if self.is_zero(b) => return Err(FaultKind::DivisionByZero.alone()),
            Divide => self.arithmetic(a, b, i64::checked_div, |x, y| x / y)?,
            Remainder => self.arithmetic(a, b, |x, y| Some(x.wrapping_rem(y)), |x, y| x % y)?,
            Min => self.arithmetic(a, b, |x, y| Some(x.min(y)), f64::min)?,
            Max => self.arithmetic(a, b, |x, y| Some(x.max(y)), f64::max)?,
            Negate => self.arithmetic(a, a, |x, _| x.checked_neg(), |x, _| -x)?,
            Abs => self.arithmetic(a, a, |x, _| x.checked_abs(), |x, _| x.abs())?,
            Pow => self.finite(self.as_real(a).powf(self.as_integer(b) as f64))?,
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
                let parts: Vec<Word> = self
                    .elements(a)
                    .into_iter()
                    .flat_map(|text| [b, text])
                    .skip(1)
                    .collect();
                self.interpolate(&parts)?
            }
            ParseInteger => self.parse_integer(a, b)?,
            Index if a.tag() == tag::MAP => self.look_up(a, b)?,
            Index => self.element(a, self.position(b, a, self.length(a))?),
            Has if a.tag() == tag::MAP => self.hash(b).map_or(Word::SPOILED, |hash| {
                Word::boolean(self.find(a, b, hash).is_some())
            }),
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
                let only = (self.length(a) == 1)
                    .then(|| self.as_text(a).pop())
                    .flatten();
                Word::small_integer(
                    u32::from(only.ok_or_else(|| FaultKind::NotACharacter.with(a, a))?).into(),
                )
            }
            Character => {
                let character = u32::try_from(self.as_integer(a))
                    .ok()
                    .and_then(char::from_u32);
                self.text(
                    character
                        .ok_or_else(|| FaultKind::NotACharacter.with(a, a))?
                        .to_string()
                        .as_bytes(),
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
        !word.is_spoiled()
            && if or_more {
                self.length(word) >= length
            } else {
                self.length(word) == length
            }
    }

    /// Applies the function that fits the domain of two numbers. `None` is an overflow.
    fn arithmetic(
        &mut self,
        a: Word,
        b: Word,
        on_integers: impl Fn(i64, i64) -> Option<i64>,
        on_reals: impl Fn(f64, f64) -> f64,
    ) -> Outcome {
        if a.tag() == tag::REAL {
            return self.finite(on_reals(self.as_real(a), self.as_real(b)));
        }
        match on_integers(self.as_integer(a), self.as_integer(b)) {
            Some(result) => Ok(self.integer(result)),
            None => Err(FaultKind::Overflow.alone()),
        }
    }

    fn finite(&mut self, real: f64) -> Outcome {
        if real.is_finite() {
            Ok(self.real(real))
        } else {
            Err(FaultKind::Overflow.alone())
        }
    }

    fn is_zero(&self, number: Word) -> bool {
        if number.tag() == tag::REAL {
            self.as_real(number) == 0.0
        } else {
            self.as_integer(number) == 0
        }
    }

    /// An index into `whole`, which must be below `end`.
    fn position(&self, index: Word, whole: Word, end: usize) -> Result<usize, Fault> {
        let position = usize::try_from(self.as_integer(index))
            .ok()
            .filter(|&position| position < end);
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
        match if old.is_empty() {
            0
        } else {
            whole.matches(&old).count()
        } {
            0 => Ok(text),
            count if whole.len() + count * new.len() > crate::limits::TEXT_BYTES => {
                Err(FaultKind::TooLarge.alone())
            }
            _ => Ok(self.text(whole.replace(&old, &new).as_bytes())),
        }
    }

    fn parse_integer(&mut self, text: Word, base: Word) -> Outcome {
        let radix = u32::try_from(self.as_integer(base))
            .ok()
            .filter(|radix| (2..=36).contains(radix));
        let value = radix.and_then(|radix| i64::from_str_radix(&self.as_text(text), radix).ok());
        value
            .map(|value| self.integer(value))
            .ok_or_else(|| FaultKind::NotANumber.with(text, base))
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
    if truth.is_spoiled() {
        truth
    } else {
        Word::boolean(truth == Word::FALSE)
    }
}
