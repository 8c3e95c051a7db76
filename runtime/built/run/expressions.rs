//! The parts of an expression that can fail or must be counted: built-ins, calls and closures.

use super::Run;
use crate::limits;
use crate::program::HostId;
use crate::values::builtin::Builtin;
use crate::values::fault::{Fault, FaultKind};
use crate::values::word::{Word, tag};

/// The deepest nesting of calls at which a closure may still be called.
const CLOSURE_DEPTH: usize = 50_000;

impl Run<'_> {
    /// Applies an operator or a built-in function to its operands.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn apply<const N: usize>(
        &mut self,
        operation: Builtin,
        operands: [Word; N],
    ) -> Option<Word> {
        const { assert!(N <= 3, "a built-in has at most three operands") };
        // The heap takes three words, and its result is spoiled if any of them is. Repeating the
        // last operand changes nothing in that. `N` is a constant, so only one arm is compiled.
        let operands = match operands[..] {
            [] => [Word::TRUE; 3],
            [a] => [a, a, a],
            [a, b] => [a, b, b],
            [a, b, c, ..] => [a, b, c],
        };
        match self.heap.apply_fast(operation, operands) {
            Some(result) => Some(result),
            None => self.apply_general(operation, operands),
        }
    }

    fn apply_general(&mut self, operation: Builtin, operands: [Word; 3]) -> Option<Word> {
        let outcome = self.heap.apply_general(operation, operands);
        let result = self.defined(outcome);
        if !self.heap.shared_keys.is_empty() {
            self.heap.shared_keys.clear();
            return None;
        }
        result
    }

    /// The text of the values, printed one after another.
    pub fn interpolate(&mut self, parts: &[Word]) -> Option<Word> {
        let outcome = self.heap.interpolate(parts);
        self.defined(outcome)
    }

    /// Whether a sequence or a map has exactly this length. A spoiled value has no length.
    #[inline]
    pub fn has_length(&self, value: Word, length: usize) -> bool {
        self.heap.has_length(value, length, false)
    }

    /// Whether a sequence has at least one element. A spoiled value has none.
    #[inline]
    pub fn has_elements(&self, sequence: Word) -> bool {
        self.heap.has_length(sequence, 1, true)
    }

    /// Computes an attribute, which is spoiled if its expression is undefined.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn attempt(&mut self, work: impl FnOnce(&mut Self) -> Option<Word>) -> Word {
        work(self).unwrap_or(Word::SPOILED)
    }

    /// Calls a function, a predicate or an output-only nonterminal.
    #[inline]
    pub fn call(&mut self, body: impl FnOnce(&mut Self) -> Option<Word>) -> Option<Word> {
        self.tick()?;
        if self.call_depth > limits::CALL_DEPTH / 2 {
            return self.give_up();
        }

        self.call_depth += 1;
        let result = if self.is_deep() {
            self.deeper(body)
        } else {
            body(self)
        };
        self.call_depth -= 1;
        // A deep recursion may allocate all the way back.
        if self.heap.size() > self.heap_limit {
            return self.give_up();
        }
        result
    }

    /// Makes the value of a `fn` from the number of its body and the values that it captures.
    pub fn closure(&mut self, body: u32, captured: &[Word]) -> Word {
        self.heap.object(tag::FUNCTION, body, captured)
    }

    /// The number of a closure's body, unless the closure is spoiled.
    #[inline]
    pub fn body(&self, closure: Word) -> Option<u32> {
        if closure.is_spoiled() {
            None
        } else {
            Some(closure.small())
        }
    }

    /// Calls a closure. Even a tail call takes stack here, so a long loop of them is soon left to
    /// the DAG evaluator.
    #[inline]
    pub fn call_closure(&mut self, body: impl FnOnce(&mut Self) -> Option<Word>) -> Option<Word> {
        if self.call_depth > CLOSURE_DEPTH {
            self.give_up()
        } else {
            self.call(body)
        }
    }

    /// Calls the host's function with this number.
    pub fn host(&mut self, function: u32, arguments: &[Word]) -> Option<Word> {
        self.tick()?;
        let function = HostId::from_raw(function);
        let Self { converter, program, heap, host, .. } = self;
        let outcome = converter.call(program, heap, host, function, arguments);
        self.pin();
        self.defined(outcome)
    }

    /// The value of an operation, if it has one. A fault that ends the translation, and does not
    /// just fail a rule, makes the run give up, and so does a heap that has passed its limit.
    #[inline]
    fn defined(&mut self, outcome: Result<Word, Fault>) -> Option<Word> {
        match outcome {
            _ if self.heap.size_with_names() > self.heap_limit => self.give_up(),
            Ok(word) => Some(word),
            Err(Fault {
                kind: FaultKind::Overflow | FaultKind::Host | FaultKind::TooLarge,
                ..
            }) => self.give_up(),
            Err(_) => None,
        }
    }
}
