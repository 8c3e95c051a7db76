//! The data that an inspection gives.

use std::ops::Range;

use index_vec::IndexVec;

use crate::ids::ProductionId;
use crate::machine::Outcome;
use crate::values::heap::Heap;
use crate::values::word::Word;
use crate::{Diagnostic, Source};

crate::index_types! {
    /// A phrase of an [`Inspection`]. Its id is greater than that of the phrase of which it is a
    /// part or another reading.
    PhraseId;
}

/// The attributed tree of an input that parses, if need be after repairs.
pub struct Inspection {
    /// The input, perhaps with its last line end added or dropped.
    pub source: Source,
    /// The errors of the input. There are none if it is accepted.
    pub errors: Vec<Diagnostic>,
    /// The tree from [`Self::ROOT`] down, and then the trees of the readings that lost.
    pub phrases: IndexVec<PhraseId, Phrase>,
    /// The output as text, into which [`Emission::bytes`] points.
    pub output: Vec<u8>,
    /// The heap that the words of the phrases point into.
    pub(super) heap: Heap,
}

impl Inspection {
    /// The start symbol's phrase.
    pub const ROOT: PhraseId = PhraseId::from_raw_unchecked(0);
}

/// One reduction and its attributes.
///
/// An attribute is `None` if it was never computed. [`Inspection::value`] reads the others.
#[derive(Default)]
pub struct Phrase {
    pub production: ProductionId,
    /// The bytes of the input that the phrase covers.
    pub span: Range<u32>,
    /// A child for each symbol of the production.
    pub children: Vec<Child>,
    /// The value of `unique()`, if the phrase's rules use that.
    pub unique: Option<i64>,
    /// The value of `line()`, if the phrase's rules use that.
    pub line: Option<i64>,
    /// An instance for each slot of the record after the header. The inherited attributes come
    /// first.
    pub instances: Vec<Instance>,
    pub synthesized: Vec<Option<Word>>,
    /// For each decision of the plan that was made, the index of the alternative that was taken,
    /// or the number of alternatives if none holds.
    pub choices: Vec<Option<usize>>,
    /// The constraints that were tested, in order.
    pub tests: Vec<Tested>,
    /// The errors for the phrase's own failed constraints.
    pub complaints: Vec<Complaint>,
    /// What the output rule emitted besides the children, or `None` if the walk of the output never
    /// came to the phrase.
    pub emissions: Option<Vec<Emission>>,
    /// The choice among readings, if the parser found several. This phrase is then the reading that
    /// was taken, or the one whose errors are shown.
    pub ambiguity: Option<Box<Ambiguity>>,
}

/// A symbol on the right side of a [`Phrase`].
#[derive(Clone)]
pub enum Child {
    /// A token and its attribute, if it has one. A token that a repair inserted has an empty span.
    Token {
        span: Range<u32>,
        value: Option<Word>,
    },
    Phrase(PhraseId),
}

impl Child {
    /// The phrase that this child is, unless it is a token.
    pub fn phrase(&self) -> Option<PhraseId> {
        match *self {
            Self::Phrase(id) => Some(id),
            Self::Token { .. } => None,
        }
    }
}

/// An attribute instance.
pub struct Instance {
    pub value: Option<Word>,
    /// The instances that its code read, in order, each as a phrase and an index into that one's
    /// [`Phrase::instances`]. The body of a `fn` reads in the phrase that made it.
    pub reads: Vec<(PhraseId, usize)>,
}

/// Where a constraint stands in the plan of its record.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ConstraintPath {
    /// The index of its decision in the plan.
    pub decision: usize,
    /// The index of its alternative in that decision.
    pub alternative: usize,
    /// Its index in that alternative.
    pub index: usize,
}

/// The test of one constraint.
pub struct Tested {
    pub constraint: ConstraintPath,
    /// The result, or `None` if the test depends on something spoiled, or met a cycle or a limit.
    pub holds: Option<bool>,
    /// The instances of the same phrase that the test read.
    pub reads: Vec<usize>,
}

/// An error of a phrase, and the check that it comes from.
pub struct Complaint {
    pub diagnostic: Diagnostic,
    /// The index in the plan of the decision that fails.
    pub decision: usize,
    /// The constraint that fails, or `None` if the error is that no rule of the decision holds.
    pub constraint: Option<ConstraintPath>,
}

/// A terminal, a text, or all that an output-only nonterminal gave.
pub struct Emission {
    /// Where it lies in [`Inspection::output`].
    pub bytes: Range<usize>,
    /// The instances of the same phrase that were read since the emission before.
    pub reads: Vec<usize>,
}

/// How the choice among the readings of a phrase went.
pub struct Ambiguity {
    pub outcome: Outcome,
    /// The other readings. They are not listed for a phrase inside a reading that lost itself.
    pub losers: Vec<Loser>,
}

/// A reading that was not taken.
pub struct Loser {
    /// The production at its top.
    pub production: ProductionId,
    pub defeat: Defeat,
    /// Its tree, or `None` if the trees of earlier losers have too many phrases already.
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

/// A phrase and all the phrases inside it in the order of their reductions: from left to right, and
/// each after its parts.
pub fn bottom_up(phrases: &IndexVec<PhraseId, Phrase>, root: PhraseId) -> Vec<PhraseId> {
    let mut order = Vec::new();
    let mut pending = vec![root];
    while let Some(id) = pending.pop() {
        order.push(id);
        pending.extend(phrases[id].children.iter().filter_map(Child::phrase));
    }
    order.reverse();
    order
}
