//! What the operators and built-in functions do. A spoiled operand gives a spoiled result.
//!
//! The checker has typed every operand, so an operation looks at a tag only to tell apart the
//! domains that it serves.

use super::{Heap, cost};
use crate::limits::TEXT_BYTES;
use crate::values::builtin::Builtin;
use crate::values::fault::{Fault, FaultKind};
use crate::values::word::{Word, tag};

impl Heap {
    /// Applies an operation to as many of the operands as it takes. The others must not be spoiled.
    pub fn apply(&mut self, operation: Builtin, operands: [Word; 3]) -> Result<Word, Fault> {
        match self.apply_fast(operation, operands) {
            Some(result) => Ok(result),
            None => self.apply_general(operation, operands),
        }
    }

    /// Gives the result of an operation if it has a fast path for these operands. A fast path has
    /// no fault, and allocates at most a number.
    ///
    /// It is inlined, so that a caller with a constant operation keeps only that operation's path.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn apply_fast(&mut self, operation: Builtin, [a, b, _]: [Word; 3]) -> Option<Word> {
        use Builtin::*;
        // The tag of a small integer is 0, so one test serves for both operands. Their sum and
        // their difference fit in 64 bits.
        let both_small = (a.0 | b.0) & tag::MASK == tag::INTEGER;
        Some(match operation {
            Add if both_small => self.integer(a.signed() + b.signed()),
            Subtract if both_small => self.integer(a.signed() - b.signed()),
            Multiply if both_small => self.integer(a.signed().checked_mul(b.signed())?),
            Less if both_small => Word::boolean(a.signed() < b.signed()),
            LessOrEqual if both_small => Word::boolean(a.signed() <= b.signed()),
            Greater if both_small => Word::boolean(a.signed() > b.signed()),
            GreaterOrEqual if both_small => Word::boolean(a.signed() >= b.signed()),
            Equal => self.equal(a, b),
            Unequal => negation(self.equal(a, b)),
            Not => negation(a),
            Index if a.tag() == tag::MAP && b.tag() == tag::NAME => self.binding(a, b)?,
            Has if a.tag() == tag::MAP && b.tag() == tag::NAME => {
                Word::boolean(self.binding(a, b).is_some())
            }
            _ => return None,
        })
    }

    /// Applies any operation to any operands. The match names every operation, so the compiler
    /// asks for the arm of a new one. An arm that does much work must [charge](cost) for it.
    pub(crate) fn apply_general(
        &mut self,
        operation: Builtin,
        [a, b, c]: [Word; 3],
    ) -> Result<Word, Fault> {
        self.charge(cost::OPERATION);
        use Builtin::*;
        let is_spoiled = if operation == Prepend {
            // A sequence may hold a spoiled element, so that its other elements stay of use.
            b.is_spoiled()
        } else {
            a.is_spoiled() || b.is_spoiled() || c.is_spoiled()
        };
        if is_spoiled {
            return Ok(Word::SPOILED);
        }

        Ok(match operation {
            Add => self.arithmetic(a, b, i64::checked_add, |x, y| x + y)?,
            Subtract => self.arithmetic(a, b, i64::checked_sub, |x, y| x - y)?,
            Multiply => self.arithmetic(a, b, i64::checked_mul, |x, y| x * y)?,
            Divide | Remainder if self.is_zero(b) => {
                return Err(FaultKind::DivisionByZero.without_values());
            }
            Divide => self.arithmetic(a, b, i64::checked_div, |x, y| x / y)?,
            Remainder => self.arithmetic(a, b, |x, y| Some(x.wrapping_rem(y)), |x, y| x % y)?,
            Min => self.arithmetic(a, b, |x, y| Some(x.min(y)), lesser_real)?,
            Max => self.arithmetic(a, b, |x, y| Some(x.max(y)), greater_real)?,
            Negate => self.arithmetic(a, a, |x, _| x.checked_neg(), |x, _| -x)?,
            Abs => self.arithmetic(a, a, |x, _| x.checked_abs(), |x, _| x.abs())?,
            Pow => self.finite_real(self.as_real(a).powf(self.as_integer(b) as f64))?,
            Real => self.real(self.as_integer(a) as f64),

            Less => Word::boolean(self.order(a, b).is_lt()),
            LessOrEqual => Word::boolean(self.order(a, b).is_le()),
            Greater => Word::boolean(self.order(a, b).is_gt()),
            GreaterOrEqual => Word::boolean(self.order(a, b).is_ge()),
            Equal => self.equal(a, b),
            Unequal => negation(self.equal(a, b)),
            Not => negation(a),

            Name => self.name_of_text(a),
            Spelling => self.text(self.spelling(a).as_bytes()),
            Text => self.interpolate(&[a])?,
            Concatenate if a.tag() == tag::TEXT => self.join_texts(a, b)?,
            Slice => self.slice(a, b, c)?,
            Join => self.join_with_separator(a, b)?,
            Replace => self.replace(a, b, c)?,
            ParseInteger => self.parse_integer(a, b)?,
            Code => self.code_of_character(a)?,
            Character => self.character_of_code(a)?,

            Index if a.tag() == tag::MAP => self.look_up(a, b)?,
            Has if a.tag() == tag::MAP => self.has_key(a, b),
            Union => self.union(a, b),
            Override => self.overridden(a, b),
            Keys => self.project_entries(a, |(key, _)| key),
            Values => self.project_entries(a, |(_, value)| value),

            Index => self.element(a, self.checked_index(b, a, self.length(a))?),
            Has => self.has_element(a, b),
            Prepend => self.prepend(a, b)?,
            Concatenate => self.join_sequences(a, b)?,
            Reverse => self.reversed(a),

            Length => Word::small_integer(self.length(a) as i64),
            Undefined => return Err(FaultKind::Undefined.with(a, a)),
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

    /// Whether a text, map or sequence has this length or, if `or_more`, at least this length.
    /// A spoiled value has no length.
    #[inline]
    pub fn has_length(&self, word: Word, length: usize, or_more: bool) -> bool {
        if word.is_spoiled() {
            return false;
        }
        let actual = self.length(word);
        if or_more {
            actual >= length
        } else {
            actual == length
        }
    }

    /// Applies the function that fits the domain of two numbers. `on_integers` returns `None` for
    /// an overflow.
    fn arithmetic(
        &mut self,
        a: Word,
        b: Word,
        on_integers: impl Fn(i64, i64) -> Option<i64>,
        on_reals: impl Fn(f64, f64) -> f64,
    ) -> Result<Word, Fault> {
        if a.tag() == tag::REAL {
            return self.finite_real(on_reals(self.as_real(a), self.as_real(b)));
        }
        match on_integers(self.as_integer(a), self.as_integer(b)) {
            Some(result) => Ok(self.integer(result)),
            None => Err(FaultKind::Overflow.without_values()),
        }
    }

    /// Makes a real. A result that is not finite is an overflow.
    fn finite_real(&mut self, value: f64) -> Result<Word, Fault> {
        if value.is_finite() {
            Ok(self.real(value))
        } else {
            Err(FaultKind::Overflow.without_values())
        }
    }

    fn is_zero(&self, number: Word) -> bool {
        if number.tag() == tag::REAL {
            self.as_real(number) == 0.0
        } else {
            self.as_integer(number) == 0
        }
    }

    /// Checks that an index lies in `0..end`. The message for one that does not shows `indexed`,
    /// which is the sequence or text.
    fn checked_index(&self, index: Word, indexed: Word, end: usize) -> Result<usize, Fault> {
        match usize::try_from(self.as_integer(index)) {
            Ok(index) if index < end => Ok(index),
            _ => Err(FaultKind::OutOfRange.with(index, indexed)),
        }
    }

    fn slice(&mut self, text: Word, from: Word, to: Word) -> Result<Word, Fault> {
        let to = self.checked_index(to, text, self.length(text) + 1)?;
        let from = self.checked_index(from, text, to + 1)?;
        Ok(self.subtext(text, from..to))
    }

    fn name_of_text(&mut self, text: Word) -> Word {
        // Folding and hashing a spelling take longer than copying it.
        self.charge(cost::NAME + self.text_size(text) / size_of::<u64>());
        self.name(&self.as_text(text))
    }

    fn join_with_separator(&mut self, texts: Word, separator: Word) -> Result<Word, Fault> {
        let mut parts = Vec::new();
        let mut remaining = texts;
        loop {
            let (batch, rest) = self.split_batch(remaining);
            for text in batch {
                if !parts.is_empty() {
                    parts.push(separator);
                }
                parts.push(text);
            }
            let joined = self.interpolate(&parts)?;
            match rest {
                Some(rest) if !joined.is_spoiled() => remaining = rest,
                _ => return Ok(joined),
            }
            parts.clear();
            parts.push(joined);
        }
    }

    /// Replaces every occurrence of `old` in a text. An empty `old` is found nowhere.
    fn replace(&mut self, text: Word, old: Word, new: Word) -> Result<Word, Fault> {
        let original = self.as_text(text);
        let old = self.as_text(old);
        let new = self.as_text(new);

        let occurrences = if old.is_empty() {
            0
        } else {
            original.matches(&old).count()
        };
        self.charge(cost::PARTS + original.len() / 2 + cost::REPLACEMENT * occurrences);
        if occurrences == 0 {
            return Ok(text);
        }
        if original.len() + occurrences * new.len() > TEXT_BYTES {
            return Err(FaultKind::TooLarge.without_values());
        }
        Ok(self.text(original.replace(&old, &new).as_bytes()))
    }

    fn parse_integer(&mut self, text: Word, base: Word) -> Result<Word, Fault> {
        self.charge(cost::SHORT_TEXT + self.text_size(text) / 2);
        if let radix @ 2..=36 = self.as_integer(base)
            && let Ok(value) = i64::from_str_radix(&self.as_text(text), radix as u32)
        {
            return Ok(self.integer(value));
        }
        Err(FaultKind::NotANumber.with(text, base))
    }

    fn code_of_character(&self, text: Word) -> Result<Word, Fault> {
        self.charge(cost::SHORT_TEXT);
        if self.length(text) == 1
            && let Some(character) = self.as_text(text).pop()
        {
            return Ok(Word::small_integer(u32::from(character).into()));
        }
        Err(FaultKind::NotACharacter.with(text, text))
    }

    fn character_of_code(&mut self, code: Word) -> Result<Word, Fault> {
        self.charge(cost::SHORT_TEXT);
        match u32::try_from(self.as_integer(code))
            .ok()
            .and_then(char::from_u32)
        {
            Some(character) => Ok(self.text(character.to_string().as_bytes())),
            None => Err(FaultKind::NotACharacter.with(code, code)),
        }
    }

    /// Computes `map[key]`.
    fn look_up(&self, map: Word, key: Word) -> Result<Word, Fault> {
        let Some(hash) = self.hash(key) else {
            return Ok(Word::SPOILED);
        };
        match self.find_leaf(map, key, hash) {
            Some(leaf) => Ok(self.leaf_value(leaf)),
            None => Err(FaultKind::MissingKey.with(key, map)),
        }
    }

    /// Computes `map has key`.
    fn has_key(&self, map: Word, key: Word) -> Word {
        match self.hash(key) {
            Some(hash) => Word::boolean(self.find_leaf(map, key, hash).is_some()),
            None => Word::SPOILED,
        }
    }

    /// Makes the sequence of what `select` takes from each entry of a map, in key order.
    fn project_entries(&mut self, map: Word, select: impl Fn((Word, Word)) -> Word) -> Word {
        let elements: Vec<Word> = self.sorted_entries(map).into_iter().map(select).collect();
        self.sequence(&elements)
    }

    /// Computes `sequence has wanted`. A spoiled element spoils the answer only if no other
    /// element is the wanted one.
    fn has_element(&self, sequence: Word, wanted: Word) -> Word {
        let mut answer = Word::FALSE;
        let mut remaining = Some(sequence);
        while let Some(sequence) = remaining {
            let (batch, rest) = self.split_batch(sequence);
            self.charge(batch.len());
            for element in batch {
                match self.equal(element, wanted) {
                    Word::TRUE => return Word::TRUE,
                    Word::SPOILED => answer = Word::SPOILED,
                    _ => {}
                }
            }
            remaining = rest;
        }
        answer
    }

    fn reversed(&mut self, sequence: Word) -> Word {
        let mut elements = self.elements(sequence);
        elements.reverse();
        self.sequence(&elements)
    }
}

/// Negates a Boolean that may be spoiled.
fn negation(truth: Word) -> Word {
    if truth.is_spoiled() {
        truth
    } else {
        Word::boolean(truth == Word::FALSE)
    }
}

/// Unlike `f64::min`, this chooses the same of the two zeros on every machine.
fn lesser_real(x: f64, y: f64) -> f64 {
    std::cmp::min_by(x, y, f64::total_cmp)
}

fn greater_real(x: f64, y: f64) -> f64 {
    std::cmp::max_by(x, y, f64::total_cmp)
}
