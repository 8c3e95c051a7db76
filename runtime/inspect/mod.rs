//! The attributed tree of an input as plain data, for `neats explain` and `neats export --input`.
//!
//! It takes a program that was lowered with every detail: each reduction keeps a record with the
//! way to its children, and the code leaves a trace. The input is translated as usual, and then the
//! graph is read. Afterwards there is a [`Phrase`] for each reduction, with its children, its
//! attributes and the constraints that were tested, and nothing refers to the graph.
//!
//! ```text
//! <sum ^N> ::= <number ^N>;
//! <sum ^A + B> ::= <sum ^A> "+" <number ^B>;          for 1 + 2
//!
//! phrase   span   children                 synthesized
//! 0        0..5   phrase 1, token, token   3
//! 1        0..1   token                    1
//! ```

mod attributes;
mod constraints;
mod inspection;
mod inspector;
mod losers;
mod tree;
mod values;

use index_vec::IndexVec;

use self::constraints::TestExtent;
pub use self::inspection::{
    Ambiguity, Child, Complaint, ConstraintPath, Defeat, Emission, Inspection, Instance, Loser,
    Phrase, PhraseId, Tested, bottom_up,
};
use self::inspector::Inspector;
use crate::convert::no_host;
use crate::graph::{Spans, Template};
use crate::machine::Machine;
pub use crate::machine::Outcome;
use crate::program::Program;
use crate::translate::{InputGraph, Statistics};
use crate::{Code, Diagnostic, Errors, Options, Source};

/// The largest input that is inspected.
const MAX_BYTES: usize = 4 << 20;
const MAX_PHRASES: u64 = 300_000;

/// The calls that reading the graph may make, beyond as many as the translation made.
const EXTRA_CALLS: u64 = 1_000_000;

impl Program {
    /// Translates an input and keeps its tree. An input with errors has a tree too, so this fails
    /// only if the input is too large, if no repair makes it parse, or if the start symbol's
    /// inherited attributes are at fault.
    pub fn inspect(&self, source: &Source, options: &Options) -> Result<Inspection, Errors> {
        if source.text().len() > MAX_BYTES {
            return Err(too_large(source));
        }
        let mut statistics = Statistics::default();
        let (parsed, input) = self.parse(source, options, &mut no_host, &mut statistics)?;
        if statistics.reductions > MAX_PHRASES {
            return Err(too_large(source));
        }
        let mut spans = Spans::wanting_all();
        self.find_spans(&parsed, &mut spans);

        let InputGraph { heap, graph, root } = input;
        let mut host = no_host;
        let mut machine = Machine::new(self, graph, heap, &mut host, options.max_calls);
        machine.emitted = self.empty_output(true);
        machine.trace = Some(Box::default());
        self.give_inherited(&mut machine, root, options)?;
        let evaluation = self.evaluate(&mut machine, root, options, &mut |_| {});

        // An evaluation that stopped may have been endless, so its calls are not granted again.
        let calls_made = match evaluation.stop {
            Some(_) => 0,
            None => options.max_calls - machine.calls_left,
        };
        let errors = self.report(&mut machine, &parsed, &evaluation, options);

        machine.calls_left = calls_made.saturating_add(EXTRA_CALLS);
        let phrases = read_graph(Inspector::new(&mut machine, &parsed.source, &spans), root);
        Ok(Inspection {
            errors: Errors::limited(errors, options.max_errors).into_vec(),
            source: parsed.source,
            phrases,
            output: machine.emitted.text,
            heap: machine.heap,
        })
    }
}

/// The phrases of an evaluated graph.
fn read_graph(mut inspector: Inspector<'_, '_>, root: Template) -> IndexVec<PhraseId, Phrase> {
    let start_symbol = inspector.machine.program.start_interface();
    let root = inspector.add_tree(inspector.record_named_by(root.emitter_slot(start_symbol)));
    inspector.test_tree(root, TestExtent::All);
    inspector.add_losers();

    // The steps above may have computed more attributes, so the values are read last.
    inspector.read_attributes();
    inspector.phrases
}

fn too_large(source: &Source) -> Errors {
    let message = format!("`{}` is too large to be shown as a tree", source.name());
    let mebibytes = MAX_BYTES >> 20;
    let note = format!("such an input may have {mebibytes} MiB and {MAX_PHRASES} phrases");
    Diagnostic::new(Code::TreeTooLarge, message)
        .note(note)
        .help("cut it down to the part that you want to see")
        .into()
}
