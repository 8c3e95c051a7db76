//! From the text of an input to its graph, with repairs if it has syntax errors.

use std::mem;
use std::ops::Range;

use super::options::Options;
use super::statistics::Statistics;
use crate::convert::Host;
use crate::diagnostics::decode::too_large;
use crate::diagnostics::source::MAX_BYTES;
use crate::graph::{Graph, GraphBuilder, Spans, Template};
use crate::limits::Limit;
use crate::parse::{Rejected, Repaired};
use crate::program::Program;
use crate::scan::Token;
use crate::values::heap::Heap;
use crate::{Diagnostic, Errors, Source};

/// An input that parses, perhaps after repairs. It has all that is needed to parse it again.
pub(crate) struct Parsed {
    /// The input, perhaps with its last line end added or dropped.
    pub source: Source,
    /// The repaired tokens, if there were syntax errors.
    repaired_tokens: Option<Vec<Token>>,
    pub syntax_errors: Vec<Diagnostic>,
    /// The tokens around each repair that was one of several equally good ones, in order.
    pub guesses: Vec<Range<u32>>,
}

/// The graph of an input, before anything in it is evaluated.
pub(crate) struct InputGraph {
    /// The program's constants and the attributes of the tokens.
    pub heap: Heap,
    pub graph: Graph,
    /// The phrase of the start symbol.
    pub root: Template,
}

/// Why a parse gave no graph.
pub(super) enum NoGraph {
    Rejected(Rejected),
    /// The graph outgrew this limit at the phrase with this span.
    TooLarge(Limit, Range<u32>),
}

impl Parsed {
    fn unrepaired(source: Source) -> Self {
        Self {
            source,
            repaired_tokens: None,
            syntax_errors: Vec::new(),
            guesses: Vec::new(),
        }
    }

    pub fn repaired(source: &Source, repaired: Repaired) -> Self {
        Self {
            source: source.clone(),
            repaired_tokens: repaired.tokens,
            syntax_errors: repaired.diagnostics,
            guesses: repaired
                .guesses
                .into_iter()
                .map(|guess| guess.around)
                .collect(),
        }
    }

    /// The offsets, in order, at which a syntax error was found or a token was inserted.
    pub fn repair_offsets(&self) -> Vec<u32> {
        let mut offsets = Vec::new();
        for token in self.repaired_tokens.as_deref().unwrap_or_default() {
            let is_inserted = token.start == token.end;
            if is_inserted {
                offsets.push(token.start);
            }
        }
        for location in self.syntax_errors.iter().filter_map(Diagnostic::location) {
            offsets.push(location.range().start as u32);
        }
        offsets.sort_unstable();
        offsets
    }
}

impl Program {
    /// Parses an input and builds its graph. Syntax errors make this fail only if no repair is
    /// found; otherwise they are kept, to be reported together with the errors of the evaluation.
    pub(crate) fn parse(
        &self,
        source: &Source,
        options: &Options,
        host: &mut Host<'_>,
        statistics: &mut Statistics,
    ) -> Result<(Parsed, InputGraph), Errors> {
        if source.text().len() > MAX_BYTES {
            return Err(too_large(source.name(), MAX_BYTES).into());
        }

        let mut parsed = Parsed::unrepaired(source.clone());
        let mut result = self.build_graph(&parsed, self.heap.clone(), None, statistics);

        if let Err(NoGraph::Rejected(rejected)) = result
            && let Some(error) = self.syntax.sole_error(source, rejected)
        {
            return Err(error.into());
        }

        // Editors add or drop the last line end, so that must not decide whether a file parses.
        if matches!(result, Err(NoGraph::Rejected(_))) {
            parsed = Parsed::unrepaired(toggle_last_line_end(source));
            result = self.build_graph(&parsed, self.heap.clone(), None, statistics);
        }

        if matches!(result, Err(NoGraph::Rejected(_))) {
            let (repaired, heap) = self.least_faulty_repair(source, options, host);
            parsed = Parsed::repaired(source, repaired);
            if parsed.repaired_tokens.is_some() {
                result = self.build_graph(&parsed, heap, None, statistics);
            }
        }

        let errors = match result {
            Ok(graph) => return Ok((parsed, graph)),
            Err(NoGraph::Rejected(_)) => parsed.syntax_errors,
            Err(NoGraph::TooLarge(limit, span)) => {
                let location = parsed.source.locate(span.start as usize..span.end as usize);
                let mut errors = parsed.syntax_errors;
                errors.push(limit.diagnostic().label(location, ""));
                errors
            }
        };
        Err(Errors::limited(errors, options.max_errors))
    }

    /// Parses an input again, to fill in the spans that `spans` asks for.
    pub(crate) fn find_spans(&self, parsed: &Parsed, spans: &mut Spans) {
        let mut statistics = Statistics::default();
        let _ = self.build_graph(parsed, self.heap.clone(), Some(spans), &mut statistics);
    }

    /// Runs the parser once, on the repaired tokens if there are any and else on the text.
    pub(super) fn build_graph(
        &self,
        parsed: &Parsed,
        mut heap: Heap,
        spans: Option<&mut Spans>,
        statistics: &mut Statistics,
    ) -> Result<InputGraph, NoGraph> {
        let source = &parsed.source;
        heap.input = Some(source.clone());

        // The scanner interns names while the builder has the rest of the heap.
        let mut names = mem::take(&mut heap.names);
        let mut builder = GraphBuilder::new(self, source, &mut heap, spans);
        let counts = match &parsed.repaired_tokens {
            Some(tokens) => self.syntax.parse_tokens(tokens, &mut builder),
            None => self.syntax.parse(source.text(), &mut names, &mut builder),
        };
        let counts = counts.map_err(NoGraph::Rejected)?;

        statistics.tokens = counts.tokens as u64;
        statistics.reductions = counts.reductions as u64;
        statistics.nodes_made = builder.nodes_made();
        if let Some((limit, span)) = builder.overflow() {
            return Err(NoGraph::TooLarge(limit, span));
        }

        let (graph, root) = builder.finish();
        heap.names = names;
        Ok(InputGraph { heap, graph, root })
    }
}

/// The source without its last line end if it has one, and else with one.
fn toggle_last_line_end(source: &Source) -> Source {
    let text = match source.text().strip_suffix('\n') {
        Some(text) => text.to_owned(),
        None => format!("{}\n", source.text()),
    };
    Source::new(source.name(), text)
}
