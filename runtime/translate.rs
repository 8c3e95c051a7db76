//! One translation from end to end: parse, check, emit, and report.

use std::ops::Range;
use std::time::{Duration, Instant};

use crate::convert::Host;
use crate::convert::{self, Converter};
use crate::diagnostics::source::MAX_BYTES;
use crate::diagnostics::wording::{count, list};
use crate::graph::{Graph, GraphBuilder, Spans, Template};
use crate::limits::Limit;
use crate::machine::{Emitted, Machine, Stop};
use crate::program::Program;
use crate::report::Reporter;
use crate::scan::Token;
use crate::values::heap::Heap;
use crate::values::json::JsonLines;
use crate::values::value::{Sink, Symbol, Value};
use crate::values::word::{Word, tag};
use crate::{Code, Diagnostic, Errors, Source, limits};

/// What a translation may be given besides its input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The inherited attributes of the start symbol: those of the input grammar, then of the output grammar.
    pub inherited: Vec<Value>,
    /// After how many errors the translation stops; 100 at first.
    pub max_errors: usize,
    /// How many calls of functions and predicates it may make; 500 million at first.
    pub max_calls: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            inherited: Vec::new(),
            max_errors: limits::DEFAULT_ERRORS,
            max_calls: limits::DEFAULT_CALLS,
        }
    }
}

/// What a translation is written as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    /// One JSON object for each output symbol
    Json,
}

/// What `--stats` prints.
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    pub tokens: u64,
    pub reductions: u64,
    pub nodes_made: u64,
    pub nodes_evaluated: u64,
    pub phases: Vec<(&'static str, Duration)>,
    /// Whether planned visits did the work, and made no nodes.
    pub is_planned: bool,
}

impl Statistics {
    /// Notes a phase that ends now, and starts the next.
    pub fn end_phase(&mut self, name: &'static str, start: &mut Instant) {
        self.phases
            .push((name, std::mem::replace(start, Instant::now()).elapsed()));
    }
}

/// The result of an accepted input.
pub struct Translation {
    pub heap: Heap,
    pub emitted: Emitted,
    /// The start symbol's synthesized attributes: those of the input grammar, then of the output grammar.
    pub attributes: Vec<Word>,
    pub has_output_grammar: bool,
}

impl Translation {
    /// Gives the symbols to a sink, and returns the start symbol's attributes.
    pub fn deliver(&self, sink: &mut (impl Sink + ?Sized)) -> Vec<Value> {
        let (heap, mut converter, mut values) = (&self.heap, Converter::default(), Vec::new());
        for &symbol in &self.emitted.symbols {
            if symbol.tag() == tag::TEXT {
                sink.symbol(Symbol::Text(&heap.as_text(symbol)));
            } else {
                values.clear();
                values.extend(
                    heap.fields(symbol)
                        .filter_map(|word| converter.value(heap, word)),
                );
                sink.symbol(Symbol::Terminal { name: heap.head(symbol.head()), values: &values });
            }
        }
        let attributes: Vec<Value> = self
            .attributes
            .iter()
            .filter_map(|&word| converter.value(heap, word))
            .collect();
        if !self.has_output_grammar {
            attributes
                .iter()
                .for_each(|value| sink.symbol(Symbol::Attribute(value)));
        }
        attributes
    }

    /// The translation must have been made as text if, and only if, that is the format.
    pub fn into_bytes(self, format: Format) -> Result<Vec<u8>, Errors> {
        if format == Format::Text {
            return Ok(self.emitted.text);
        }
        let mut lines = JsonLines::default();
        self.deliver(&mut lines);
        lines.finish()
    }

    pub fn into_string(self) -> String {
        String::from_utf8(self.emitted.text)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
    }
}

/// An input that parses, perhaps after repairs.
pub(crate) struct Parsed {
    pub source: Source,
    /// The repaired tokens, if there were errors.
    tokens: Option<Vec<Token>>,
    pub errors: Vec<Diagnostic>,
    guesses: Vec<Range<u32>>,
}

/// The graph of an input, with the values that its tokens have.
pub(crate) struct Built {
    pub heap: Heap,
    pub graph: Graph,
    pub root: Template,
}

/// What went wrong in an evaluation, besides what the machine has noted.
#[derive(Default)]
pub(crate) struct Evaluated {
    failing: Vec<u32>,
    pub stop: Option<Stop>,
}

impl Program {
    /// Translates into text, or else into symbols.
    pub fn translate(
        &self,
        source: &Source,
        options: &Options,
        host: &mut Host<'_>,
        as_text: bool,
        statistics: &mut Statistics,
    ) -> Result<Translation, Errors> {
        let mut clock = Instant::now();
        let (parsed, Built { heap, graph, root }) = self.parse(source, options, statistics)?;
        statistics.end_phase("parse", &mut clock);
        let mut host = |function, arguments: &[Value]| host(function, arguments);
        let mut machine = Machine::new(self, graph, heap, &mut host, options.max_calls);
        machine.emitted = self.emitted(as_text);
        self.inherit(&mut machine, root, options)?;
        let evaluated = self.evaluate(&mut machine, root, options, &mut |phase| {
            statistics.end_phase(phase, &mut clock)
        });
        statistics.nodes_made += machine.made;
        statistics.nodes_evaluated = machine.evaluated;
        let errors = self.report(&mut machine, &parsed, &evaluated, options);
        if !errors.is_empty() {
            return Err(Errors::limited(errors, options.max_errors));
        }
        let attributes = self
            .attribute_slots(root)
            .map(|slot| machine.need(slot).unwrap_or(Word::SPOILED))
            .collect();
        self.finish(machine.heap, machine.emitted, attributes)
    }

    pub(crate) fn emitted(&self, as_text: bool) -> Emitted {
        Emitted::new(as_text, self.separator.as_deref().unwrap_or("\n"))
    }

    /// Without an output grammar, the text is the start symbol's attributes.
    pub(crate) fn finish(
        &self,
        mut heap: Heap,
        mut emitted: Emitted,
        attributes: Vec<Word>,
    ) -> Result<Translation, Errors> {
        if self.separator.is_none() && emitted.as_text {
            attributes
                .iter()
                .try_for_each(|&value| emitted.text(&mut heap, &[value]))
                .map_err(Limit::diagnostic)?;
        }
        if emitted.text.len() > limits::OUTPUT_BYTES {
            return Err(Limit::Output.diagnostic().into());
        }
        Ok(Translation {
            heap,
            emitted,
            attributes,
            has_output_grammar: self.separator.is_some(),
        })
    }

    pub(crate) fn parse(
        &self,
        source: &Source,
        options: &Options,
        statistics: &mut Statistics,
    ) -> Result<(Parsed, Built), Errors> {
        if source.text().len() > MAX_BYTES {
            return Err(crate::diagnostics::decode::too_large(source.name(), MAX_BYTES).into());
        }
        let mut parsed = Parsed {
            source: source.clone(),
            tokens: None,
            errors: Vec::new(),
            guesses: Vec::new(),
        };
        let mut built = self.build(&parsed, self.heap.clone(), None, statistics);
        if built.is_none() {
            // Editors add or drop the last line end, so that must not decide whether a file parses.
            let text = source
                .text()
                .strip_suffix('\n')
                .map_or_else(|| format!("{}\n", source.text()), String::from);
            parsed.source = Source::new(source.name(), text);
            built = self.build(&parsed, self.heap.clone(), None, statistics);
        }
        if built.is_none() {
            let mut heap = self.heap.clone();
            let repaired = self.syntax.repair(
                source,
                &mut heap.names,
                options.max_errors.saturating_add(1),
            );
            parsed = Parsed {
                source: source.clone(),
                tokens: repaired.tokens,
                errors: repaired.diagnostics,
                guesses: repaired.guesses,
            };
            built = parsed
                .tokens
                .as_ref()
                .and_then(|_| self.build(&parsed, heap, None, statistics));
        }
        match built {
            Some(Ok(built)) => return Ok((parsed, built)),
            Some(Err(error)) => parsed.errors.push(*error),
            None => {}
        }
        Err(Errors::limited(parsed.errors, options.max_errors))
    }

    /// `None` if the input does not parse.
    pub(crate) fn build(
        &self,
        parsed: &Parsed,
        mut heap: Heap,
        spans: Option<&mut Spans>,
        statistics: &mut Statistics,
    ) -> Option<Result<Built, Box<Diagnostic>>> {
        heap.input = Some(parsed.source.clone());
        let mut names = std::mem::take(&mut heap.names);
        let mut builder = GraphBuilder::new(self, &parsed.source, &mut heap, spans);
        let counts = match &parsed.tokens {
            Some(tokens) => self.syntax.parse_tokens(tokens, &mut builder),
            None => self
                .syntax
                .parse(parsed.source.text(), &mut names, &mut builder),
        }?;
        (statistics.tokens, statistics.reductions) =
            (counts.tokens as u64, counts.reductions as u64);
        statistics.nodes_made = builder.computed;
        if let Some(span) = builder.overflow {
            let place = parsed.source.locate(span.start as usize..span.end as usize);
            return Some(Err(Limit::Readings.diagnostic().label(place, "").into()));
        }
        let (graph, root) = builder.finish();
        heap.names = names;
        Some(Ok(Built { heap, graph, root }))
    }

    /// Gives the start symbol its inherited attributes.
    pub(crate) fn inherit(
        &self,
        machine: &mut Machine<'_>,
        root: Template,
        options: &Options,
    ) -> Result<(), Errors> {
        let fault = |message: String| Errors::from(Diagnostic::new(Code::StartAttributes, message));
        let given = options.inherited.len()
            + self
                .parameters
                .iter()
                .filter(|parameter| parameter.preset.is_some())
                .count();
        if given != self.parameters.len() {
            return Err(self.wrong_number_of_values(given).into());
        }
        let mut values = options.inherited.iter();
        for (index, parameter) in self.parameters.iter().enumerate() {
            let word = match (
                parameter.preset,
                parameter.preset.map_or_else(|| values.next(), |_| None),
            ) {
                (_, Some(value)) => {
                    convert::word(self, &mut machine.heap, value, parameter.shape).map_err(fault)?
                }
                (preset, None) => {
                    let word = preset.and_then(|code| machine.run(code, 0).ok());
                    let is_whole =
                        |word: &Word| machine.converter.value(&machine.heap, *word).is_some();
                    let undefined =
                        || fault(format!("`--in` value number {} is undefined", index + 1));
                    word.filter(is_whole)
                        .filter(|_| machine.loose_faults == 0)
                        .ok_or_else(undefined)?
                }
            };
            machine.graph.inherit(root, index, word);
        }
        Ok(())
    }

    /// The error for giving the start symbol this many inherited attributes.
    pub fn wrong_number_of_values(&self, given: usize) -> Diagnostic {
        let domains: Vec<_> = self
            .parameters
            .iter()
            .map(|parameter| format!("`{}`", self.shapes[parameter.shape].name))
            .collect();
        let (start, wanted) = (
            &self.interfaces[self.start].name,
            count(domains.len(), "inherited attribute"),
        );
        let mut diagnostic = Diagnostic::new(
            Code::StartAttributes,
            format!(
                "`<{start}>` has {wanted}, but got {}",
                count(given, "value")
            ),
        );
        diagnostic.help.extend(
            (!domains.is_empty())
                .then(|| format!("give one `--in VALUE` each for {}", list(&domains, "and"))),
        );
        diagnostic
    }

    fn attribute_slots(&self, root: Template) -> Range<usize> {
        let interface = &self.interfaces[self.start];
        let first = (root.interface + interface.inherited) as usize;
        first..first + interface.synthesized as usize
    }

    /// Needs the constraints, the start symbol's attributes and the output.
    pub(crate) fn evaluate(
        &self,
        machine: &mut Machine<'_>,
        root: Template,
        options: &Options,
        end_phase: &mut dyn FnMut(&'static str),
    ) -> Evaluated {
        // A phrase is checked after those inside it, so the first errors in source order may be found late.
        let most = options
            .max_errors
            .max(limits::DEFAULT_ERRORS)
            .saturating_mul(100);
        let mut failing = Vec::new();
        let mut work = || {
            machine.check(root, &mut failing, most)?;
            end_phase("check");
            if failing.len() < most {
                for slot in self.attribute_slots(root) {
                    machine.past_cycles(|machine| machine.need(slot))?;
                }
                machine.emit(self.attribute_slots(root).end)?;
                machine.rejected.truncate(most);
                end_phase("emit");
            }
            Ok(())
        };
        let stop = work().err();
        Evaluated { failing, stop }
    }

    /// All the errors of the input, and one more than the options allow if there are that many.
    pub(crate) fn report(
        &self,
        machine: &mut Machine<'_>,
        parsed: &Parsed,
        evaluated: &Evaluated,
        options: &Options,
    ) -> Vec<Diagnostic> {
        let mut errors = parsed.errors.clone();
        let Evaluated { failing, stop } = evaluated;
        if failing.is_empty() && stop.is_none() && machine.is_clean() {
            return errors;
        }
        let inserted = parsed
            .tokens
            .iter()
            .flatten()
            .filter(|token| token.start == token.end)
            .map(|token| token.start);
        let found = errors
            .iter()
            .filter_map(Diagnostic::location)
            .map(|location| location.range().start as u32);
        let mut repairs: Vec<u32> = inserted.chain(found).collect();
        repairs.sort_unstable();
        let mut reporter = Reporter::new(machine, &parsed.source);
        reporter.find(failing, *stop, |spans| {
            self.build(
                parsed,
                self.heap.clone(),
                Some(spans),
                &mut Statistics::default(),
            );
        });
        errors.extend(reporter.diagnostics(
            &repairs,
            &parsed.guesses,
            options.max_errors.saturating_add(1),
        ));
        if errors.is_empty() {
            // A host function has answered differently the second time.
            errors.push(
                Diagnostic::new(Code::NoDefinedValue, "a constraint does not hold")
                    .label(parsed.source.locate(0..0), ""),
            );
        }
        errors
    }
}
