//! Tells whether the graph of an input is sure to pass its limit, without building it.
//!
//! It can take the system many seconds to supply gigabytes of memory, and a parse takes far less.

use std::ops::Range;

use crate::ids::ProductionId;
use crate::limits::GRAPH_WORDS;
use crate::parse::{Builder, Forest, ForestId};
use crate::program::{Program, TokenValue};
use crate::scan::Token;
use crate::values::heap::Heap;
use crate::values::names::Names;

/// Counts the words of records and of the texts of tokens. The real graph has at least as many.
struct WordCounter<'a> {
    program: &'a Program,
    words: usize,
    overflow: Option<Range<u32>>,
}

/// The span of a symbol by which the graph has passed its limit, if that is sure.
#[cold]
pub(super) fn overflow(program: &Program, text: &str) -> Option<Range<u32>> {
    let mut counter = WordCounter { program, words: 0, overflow: None };
    // If there is a syntax error, what stands before it has still been counted.
    let _ = program
        .syntax
        .parse(text, &mut Names::default(), &mut counter);
    counter.overflow
}

impl WordCounter<'_> {
    fn count(&mut self, words: usize, span: Range<u32>) {
        self.words += words;
        if self.words > GRAPH_WORDS && self.overflow.is_none() {
            self.overflow = Some(span);
        }
    }
}

impl Builder for WordCounter<'_> {
    fn shift(&mut self, token: &Token) {
        if self.program.tokens[token.terminal] == TokenValue::Text {
            self.count(
                Heap::least_text_words(token.range().len()),
                token.start..token.end,
            );
        }
    }

    fn reduce(&mut self, production: ProductionId, start: u32, end: u32) {
        self.count(
            self.program.plans[production.index()].template.len(),
            start..end,
        );
    }

    fn ambiguous(&mut self, _: &Forest, _: ForestId, _: usize) {}
}
