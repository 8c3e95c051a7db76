//! Reads the nodes of the record. An `offset` counts words from the header of a node.

use super::Run;
use crate::built::record::{Node, VARIANT_MASK};
use crate::ids::NameId;
use crate::values::word::Word;

impl Run<'_> {
    /// The variant of the production that made a node, or [`AMBIGUOUS`](crate::built::AMBIGUOUS).
    #[inline]
    pub fn variant(&self, node: Node) -> u32 {
        self.record[node as usize] & VARIANT_MASK
    }

    /// Tells the processor's cache that the phrases in a node are about to be visited.
    #[inline]
    pub fn approach(&mut self, node: Node) {
        self.read_ahead.approach(self.record, node as usize);
    }

    /// The node of a phrase on the right side.
    #[inline]
    pub fn child(&self, node: Node, offset: usize) -> Node {
        self.word(node, offset)
    }

    /// The attribute of a token of the domain `Name`.
    #[inline]
    pub fn name(&self, node: Node, offset: usize) -> Word {
        Word::name(NameId::from_raw(self.word(node, offset)), None)
    }

    /// The attribute of a token of the domain `Name`, with its place in the input.
    #[inline]
    pub fn placed_name(&self, node: Node, offset: usize) -> Word {
        let name = NameId::from_raw(self.word(node, offset));
        Word::name(name, Some(self.word(node, offset + 1)))
    }

    /// The attribute of a token of the domain `Integer`.
    #[inline]
    pub fn integer(&mut self, node: Node, offset: usize) -> Word {
        let bits = self.double_word(node, offset);
        self.heap.integer(bits.cast_signed())
    }

    /// The attribute of a token of the domain `Real`.
    pub fn real(&mut self, node: Node, offset: usize) -> Word {
        let bits = self.double_word(node, offset);
        self.heap.real(f64::from_bits(bits))
    }

    /// The attribute of a token of the domain `Text`.
    pub fn text(&mut self, node: Node, offset: usize) -> Word {
        let start = self.word(node, offset + 1) as usize;
        let end = self.word(node, offset) as usize;
        self.heap.text(&self.text[start..end])
    }

    /// The value of `line()` or of `unique()`.
    #[inline]
    pub fn number(&self, node: Node, offset: usize) -> Word {
        Word::small_integer(self.word(node, offset).into())
    }

    #[inline]
    fn word(&self, node: Node, offset: usize) -> u32 {
        self.record[node as usize + offset]
    }

    /// Two words, of which the first is the low half.
    #[inline]
    fn double_word(&self, node: Node, offset: usize) -> u64 {
        u64::from(self.word(node, offset)) | u64::from(self.word(node, offset + 1)) << 32
    }
}
