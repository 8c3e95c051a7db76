//! What is shown. The page gets it as JSON, with the types of `page/data.js`, where a vertex of the
//! DAG is called an item.

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};
use neats_runtime::index_types;
use serde::Serialize;

use crate::model::RuleId;

index_types! {
    /// A [`TreeSymbol`].
    SymbolId;
    /// A [`DagVertex`].
    DagVertexId;
    /// A name or a printed value.
    TextId;
}

/// The offsets of the first byte and of the one after the last.
pub type ByteRange = [u32; 2];

/// One translation: its attributed tree, its output tree, and the DAG of what needs what.
#[derive(Default, Serialize)]
pub struct Explanation {
    /// The name of the specification's main file.
    pub grammar: String,
    /// The name of the output grammar.
    pub target: Option<String>,
    /// The name of the input.
    pub input: String,
    /// The text of the input.
    pub source: String,
    /// The first symbol is the root. There are none if the input does not parse.
    pub symbols: IndexVec<SymbolId, TreeSymbol>,
    #[serde(rename = "items")]
    pub vertices: IndexVec<DagVertexId, DagVertex>,
    pub texts: IndexVec<TextId, String>,
    /// The rules that anything here refers to.
    pub rules: BTreeMap<RuleId, RuleText>,
    /// The vertices that were needed, in the order of evaluation.
    pub steps: Vec<DagVertexId>,
    /// The output symbols, or without an output grammar the start symbol's synthesized attributes.
    pub output: Vec<DagVertexId>,
    /// In each cycle a vertex needs the next, and the last needs the first.
    pub cycles: Vec<Vec<DagVertexId>>,
    pub errors: Vec<ShownError>,
}

/// A node of the attributed tree: a phrase or a token.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct TreeSymbol {
    /// The symbol as the notation writes it: `<term>`, `"+"`.
    pub name: TextId,
    /// Its part of the input, which is empty for a token that a repair inserted.
    pub span: ByteRange,
    /// The line and the column where it starts.
    pub place: [u32; 2],
    #[serde(skip_serializing_if = "is_default")]
    pub is_token: bool,
    /// Its input rule. A token has none, and nor has a phrase if no rule of its shape is chosen.
    #[serde(skip_serializing_if = "is_default")]
    pub rule: Option<RuleId>,
    #[serde(skip_serializing_if = "is_default")]
    pub output_rule: Option<RuleId>,
    pub children: Vec<SymbolId>,
    /// Its attributes as they are written, and then what its rules compute, test and emit.
    #[serde(rename = "items")]
    pub vertices: Vec<DagVertexId>,
    /// Its children in the output tree, if it is in that tree.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub output: Option<Vec<OutputNode>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub losers: Vec<LostReading>,
}

/// A node of the output tree.
#[derive(Clone, Copy, Serialize)]
pub enum OutputNode {
    #[serde(rename = "symbol")]
    Phrase(SymbolId),
    /// A leaf, which is a vertex of the kind [`VertexKind::Output`].
    #[serde(rename = "item")]
    Emitted(DagVertexId),
}

/// A reading of an ambiguous phrase that was not taken.
#[derive(Serialize)]
pub struct LostReading {
    pub rule: RuleId,
    /// Why it lost, as the end of a sentence.
    pub reason: TextId,
    /// The root of its tree, unless the limit on such trees has been reached.
    pub symbol: Option<SymbolId>,
    /// The constraint that it fails by.
    pub failure: Option<DagVertexId>,
}

/// A vertex of the DAG: an attribute, or something else that a rule computes, tests or emits.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct DagVertex {
    pub kind: VertexKind,
    /// The symbol that it is shown with.
    pub symbol: SymbolId,
    /// The symbol whose rule makes it, or `None` for what the caller gives to the start symbol.
    pub maker: Option<SymbolId>,
    pub name: TextId,
    #[serde(skip_serializing_if = "is_default")]
    pub domain: Option<TextId>,
    /// Its value. A constraint has none, and nor has a vertex that was not computed.
    #[serde(skip_serializing_if = "is_default")]
    pub value: Option<TextId>,
    #[serde(skip_serializing_if = "is_default")]
    pub state: VertexState,
    /// What it read; or, if it was not computed, what it may read.
    pub needs: Vec<DagVertexId>,
    /// What a `fn` in it holds on to without needing it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub captures: Vec<DagVertexId>,
    /// Whether it only repeats its one need.
    #[serde(skip_serializing_if = "is_default")]
    pub is_copy: bool,
    /// Whether it belongs to the output grammar.
    #[serde(skip_serializing_if = "is_default")]
    pub is_output: bool,
    /// The expression that gives it, or the constraint.
    #[serde(skip_serializing_if = "is_default")]
    pub made: Option<RuleSpan>,
    /// The pattern that takes it.
    #[serde(skip_serializing_if = "is_default")]
    pub received: Option<RuleSpan>,
    /// The part of the input that a constraint is about.
    #[serde(skip_serializing_if = "is_default")]
    pub about: Option<ByteRange>,
    /// The messages of the errors that its failure causes.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub messages: Vec<TextId>,
}

/// What a [`DagVertex`] stands for.
#[derive(Clone, Copy, Default, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum VertexKind {
    #[default]
    Inherited,
    Synthesized,
    /// A `where` with a pattern, `line()` or `unique()`.
    Local,
    /// The call of a predicate or an output-only nonterminal.
    Call,
    Constraint,
    /// The choice among the rules of one shape.
    Choice,
    /// The choice among the readings of a phrase.
    Reading,
    /// An output terminal, a text, or all that a call emits.
    Output,
}

/// Whether anything went wrong at a [`DagVertex`].
#[derive(Clone, Copy, Default, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum VertexState {
    #[default]
    Sound,
    Failed,
    /// It is a constraint that does not hold, of a rule that gave way to a later one.
    #[serde(rename = "passed")]
    PassedOver,
    /// It depends on a failure.
    Spoiled,
}

/// A rule, and the start and the end of some bytes of its [`RuleText`]. In JSON it is an array.
#[derive(Clone, Copy, PartialEq, Serialize)]
pub struct RuleSpan(pub RuleId, pub u32, pub u32);

/// A rule as it is shown.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct RuleText {
    /// Its label in parentheses, or else its line.
    pub name: String,
    /// Where it is written, as `FILE:LINE`.
    pub place: String,
    pub text: String,
    /// Whether it is a default output rule, whose text is in no file.
    pub is_default: bool,
}

/// An error in the input.
#[derive(Serialize)]
pub struct ShownError {
    pub code: &'static str,
    pub message: String,
    /// Where it starts, as `LINE:COLUMN`.
    pub place: Option<String>,
    pub span: Option<ByteRange>,
    pub notes: Vec<String>,
    /// The vertex that it stems from, as far as that is known.
    #[serde(rename = "item")]
    pub cause: Option<DagVertexId>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl VertexKind {
    /// The sign that the notation writes before an attribute. The other kinds have none.
    pub fn sign(self) -> Option<char> {
        match self {
            Self::Inherited => Some('!'),
            Self::Synthesized => Some('^'),
            Self::Local
            | Self::Call
            | Self::Constraint
            | Self::Choice
            | Self::Reading
            | Self::Output => None,
        }
    }
}

impl Explanation {
    /// Whether each vertex is among the steps.
    pub fn needed(&self) -> IndexVec<DagVertexId, bool> {
        let mut needed = index_vec![false; self.vertices.len()];
        for &vertex in &self.steps {
            needed[vertex] = true;
        }
        needed
    }
}
