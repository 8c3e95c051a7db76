//! The [`Builder`] that the parser drives to make the graph.

use std::ops::Range;

use super::Graph;
use super::ambiguous::ReadingBuilder;
use super::reduce::Reducer;
use super::spans::Spans;
use super::template::Template;
use crate::Source;
use crate::ids::ProductionId;
use crate::limits::Limit;
use crate::parse::{Builder, Forest, ForestId};
use crate::program::Program;
use crate::scan::Token;
use crate::values::heap::Heap;

/// Builds the graph of one input.
pub(crate) struct GraphBuilder<'a> {
    reducer: Reducer<'a>,
    readings: ReadingBuilder,
}

impl<'a> GraphBuilder<'a> {
    /// A builder that puts the attributes of tokens on `heap`. If `spans` is given, it only fills
    /// those in, and its graph is of no use.
    pub fn new(
        program: &'a Program,
        source: &'a Source,
        heap: &'a mut Heap,
        spans: Option<&'a mut Spans>,
    ) -> Self {
        Self {
            reducer: Reducer::new(program, source, heap, spans),
            readings: ReadingBuilder::default(),
        }
    }

    /// How many slots of the graph have code that computes them.
    pub fn nodes_made(&self) -> u64 {
        self.reducer.nodes_made
    }

    /// The limit that the graph has outgrown, if any, and the span of the phrase at which it did.
    pub fn overflow(&self) -> Option<(Limit, Range<u32>)> {
        self.reducer.overflow.clone()
    }

    /// The graph, and the whole input as a template that lies in it. The input must have parsed
    /// without an overflow.
    pub fn finish(mut self) -> (Graph, Template) {
        let start_symbol = self.reducer.program.start;
        let root = self
            .reducer
            .pop_template(start_symbol, Reducer::FIRST_RECORD);
        (self.reducer.graph, root)
    }
}

impl Builder for GraphBuilder<'_> {
    #[inline]
    fn shift(&mut self, token: &Token) {
        self.reducer.shift(token);
    }

    #[inline]
    fn reduce(&mut self, production: ProductionId, start: u32, end: u32) {
        self.reducer.reduce(production, start, end);
    }

    fn ambiguous(&mut self, forest: &Forest, root: ForestId, held: usize) {
        if self.reducer.overflow.is_none() {
            self.readings.build(&mut self.reducer, forest, root, held);
        }
    }
}
