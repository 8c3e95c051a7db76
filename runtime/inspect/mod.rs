//! The attributed tree of an input as plain data, for `neats explain` and `neats export --input`.
//!
//! It takes a program that was lowered with every detail: each reduction keeps a record with the way to its
//! children, and the code leaves a trace. The input is translated as usual, and then the graph is read.

mod judge;
mod tree;
mod values;

use std::ops::Range;

use index_vec::IndexVec;

use self::tree::Inspector;
use crate::convert::no_host;
use crate::graph::Spans;
use crate::ids::ProductionId;
use crate::machine::Machine;
pub use crate::machine::Outcome;
use crate::program::Program;
use crate::translate::{Built, Statistics};
use crate::values::heap::Heap;
use crate::values::word::Word;
use crate::{Code, Diagnostic, Errors, Options, Source};

const MOST_BYTES: usize = 4 << 20;
const MOST_PHRASES: u64 = 300_000;

crate::index_types! {
    /// A phrase of an [`Inspection`]. It comes after the phrase that it is a part or another reading of.
    PhraseId;
}

/// An input that parses, if need be after repairs.
pub struct Inspection {
    /// The input, perhaps with its last line end added or dropped.
    pub source: Source,
    /// Empty if the input is accepted.
    pub errors: Vec<Diagnostic>,
    /// The tree from [`Self::ROOT`] down, and the trees of readings that lost.
    pub phrases: IndexVec<PhraseId, Phrase>,
    /// What [`Emission::bytes`] refer to.
    pub output: Vec<u8>,
    heap: Heap,
}

/// A reduction. A value is `None` if it was never computed; [`Inspection::value`] reads the others.
#[derive(Default)]
pub struct Phrase {
    pub production: ProductionId,
    pub span: Range<u32>,
    /// One for each symbol of the production.
    pub children: Vec<Child>,
    /// Its `unique()`, if its rules use that.
    pub unique: Option<i64>,
    /// Its `line()`, likewise.
    pub line: Option<i64>,
    /// One for each slot of its record after the header. The inherited attributes come first.
    pub instances: Vec<Instance>,
    pub synthesized: Vec<Option<Word>>,
    /// For each decision of its plan that was made: the alternative taken, or their number if none holds.
    pub choices: Vec<Option<usize>>,
    /// The constraints that were tested, in order.
    pub tests: Vec<Tested>,
    /// What its failed constraints have to say.
    pub complaints: Vec<Diagnostic>,
    /// What its output rule emitted besides its children; `None` if the walk of the output passed it by.
    pub emissions: Option<Vec<Emission>>,
    /// If the parser found other readings: this is the one that was taken, or whose errors are shown.
    pub ambiguity: Option<Box<Ambiguity>>,
}

#[derive(Clone)]
pub enum Child {
    /// One that a repair inserted has an empty span.
    Token {
        span: Range<u32>,
        value: Option<Word>,
    },
    Phrase(PhraseId),
}

/// An attribute instance.
pub struct Instance {
    pub value: Option<Word>,
    /// What its code read, in order. The body of a `fn` reads in the phrase that made it.
    pub reads: Vec<(PhraseId, usize)>,
}

pub struct Tested {
    /// The indexes of the decision, its alternative, and that one's constraint.
    pub constraint: [usize; 3],
    /// `None` if it depends on something spoiled, or met a limit.
    pub holds: Option<bool>,
    /// The instances of the same phrase that it read.
    pub reads: Vec<usize>,
}

/// A terminal, a text, or all that an output-only nonterminal gave.
pub struct Emission {
    pub bytes: Range<usize>,
    /// The instances of the same phrase that were read since the emission before.
    pub reads: Vec<usize>,
}

pub struct Ambiguity {
    pub outcome: Outcome,
    /// Empty inside a reading that lost itself.
    pub losers: Vec<Loser>,
}

pub struct Loser {
    pub production: ProductionId,
    pub defeat: Defeat,
    /// `None` once the trees of earlier losers have used up their room.
    pub phrase: Option<PhraseId>,
}

/// Why a reading was not taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Defeat {
    /// Its left side does not fit the inherited attributes.
    Misfit,
    /// A constraint in it does not hold.
    Fails,
    /// It holds, but so does a reading whose rule is written earlier.
    Later,
    /// It was not tried, as a reading whose rule is written earlier holds.
    Untried,
    /// It holds under the same rule as another.
    Tie,
    /// Whether it holds depends on something spoiled.
    Unknown,
}

impl Inspection {
    /// The start symbol's phrase.
    pub const ROOT: PhraseId = PhraseId::from_raw_unchecked(0);
}

/// A phrase and all inside it, from left to right and each after its parts: the order of the reductions.
pub fn bottom_up(phrases: &IndexVec<PhraseId, Phrase>, root: PhraseId) -> Vec<PhraseId> {
    let (mut order, mut pending) = (Vec::new(), vec![root]);
    while let Some(id) = pending.pop() {
        order.push(id);
        pending.extend(phrases[id].children.iter().filter_map(Child::phrase));
    }
    order.reverse();
    order
}

impl Child {
    pub fn phrase(&self) -> Option<PhraseId> {
        if let Self::Phrase(id) = *self {
            Some(id)
        } else {
            None
        }
    }
}

fn too_large(source: &Source) -> Errors {
    Diagnostic::new(
        Code::TreeTooLarge,
        format!("`{}` is too large to be shown as a tree", source.name()),
    )
    .note(format!(
        "such an input may have {} MiB and {MOST_PHRASES} phrases",
        MOST_BYTES >> 20
    ))
    .help("cut it down to the part that you want to see")
    .into()
}

impl Program {
    /// Fails if the input has no tree even after repairs, or the start symbol's attributes are at fault.
    pub fn inspect(&self, source: &Source, options: &Options) -> Result<Inspection, Errors> {
        if source.text().len() > MOST_BYTES {
            return Err(too_large(source));
        }
        let mut statistics = Statistics::default();
        let (parsed, Built { heap, graph, root }) = self.parse(source, options, &mut statistics)?;
        if statistics.reductions > MOST_PHRASES {
            return Err(too_large(source));
        }
        let mut spans = Spans::default();
        spans.all = true;
        self.build(
            &parsed,
            self.heap.clone(),
            Some(&mut spans),
            &mut Statistics::default(),
        );

        let mut host = no_host;
        let mut machine = Machine::new(self, graph, heap, &mut host, options.max_calls);
        machine.emitted = self.emitted(true);
        machine.trace = Some(Box::default());
        self.inherit(&mut machine, root, options)?;
        let evaluated = self.evaluate(&mut machine, root, options, &mut |_| {});
        let calls = if evaluated.stop.is_some() {
            0
        } else {
            options.max_calls - machine.calls_left
        };
        let errors = self.report(&mut machine, &parsed, &evaluated, options);

        let phrases = Inspector::new(&mut machine, &parsed.source, &spans, calls).phrases(root);
        Ok(Inspection {
            errors: Errors::limited(errors, options.max_errors).into_vec(),
            source: parsed.source,
            phrases,
            output: machine.emitted.text,
            heap: machine.heap,
        })
    }
}
