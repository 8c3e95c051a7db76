//! The state of making one flow, and the making of its nodes.
//!
//! The work itself is in the other files that implement [`FlowBuilder`], from the top down:
//!
//! | File | Makes |
//! |---|---|
//! | `production.rs` | The whole flow, with its arguments and results |
//! | `decisions.rs` | The choices among rules, and what each rule emits |
//! | `constraints.rs` | The constraints of a rule |
//! | `failures.rs` | Where a failed constraint points, and what it says |
//! | `variables.rs` | The terms for a rule's variables and positions |
//! | `translate.rs` | The term for an expression |
//!
//! The last two call each other, since an expression reads variables that other expressions define.

use index_vec::IndexVec;
use neats_runtime::diagnostics::wording::shorten;
use rustc_hash::FxHashMap;

use super::partial::Partiality;
use super::sites::Site;
use super::{Flow, Node, NodeId, NodeKind, Selector, Term};
use crate::model::{
    NonterminalId, OutputId, Position, RuleId, Signature, Specification, VariableId,
};
use crate::sources::Span;

/// How many characters of a position's name a message shows.
const MAX_POSITION_NAME: usize = 60;

/// How many characters of the specification a message quotes.
const MAX_QUOTED_CHARACTERS: usize = 80;

/// How many words of the specification a message quotes.
const MAX_QUOTED_WORDS: usize = 40;

/// Makes the flow of one production or called nonterminal, or the term of one closed expression.
pub struct FlowBuilder<'a> {
    pub spec: &'a Specification,
    pub target: Option<OutputId>,
    /// The positions of each nonterminal in the input grammar and the target together.
    pub signatures: &'a IndexVec<NonterminalId, Signature>,
    pub partiality: &'a Partiality,
    pub flow: Flow,
    /// The node of each kind, by which equal expressions become one node.
    nodes_by_kind: FxHashMap<NodeKind, NodeId>,
    /// Where each variable of the rules gets its value.
    pub variable_sources: FxHashMap<(RuleId, VariableId), VariableSource>,
    /// The expressions that have been translated.
    pub computed: FxHashMap<(RuleId, Site), Computed>,
    /// The nodes of the `where`s and calls that have been asked for.
    pub progress: FxHashMap<(RuleId, Site), NodeProgress>,
}

/// The first defining occurrence of a variable.
#[derive(Clone)]
pub struct VariableSource {
    /// The pattern that the variable is in.
    pub site: Site,
    /// The way from the value that is matched there to the part that the variable stands for.
    pub path: Vec<Selector>,
}

/// What an expression of a rule is translated to.
#[derive(Clone)]
pub struct Computed {
    /// The value, which is defined whenever `partial_nodes` are.
    pub term: Term,
    /// The nodes of the expression that can be undefined.
    pub partial_nodes: Vec<NodeId>,
}

/// How far the node of a `where` or a call has got. It may be met again while it is being made.
#[derive(Clone, Copy)]
pub enum NodeProgress {
    /// The node's operands are being translated, and it has no id yet.
    Started,
    Numbered(NodeId),
}

impl<'a> FlowBuilder<'a> {
    pub fn new(
        spec: &'a Specification,
        target: Option<OutputId>,
        signatures: &'a IndexVec<NonterminalId, Signature>,
        partiality: &'a Partiality,
    ) -> Self {
        Self {
            spec,
            target,
            signatures,
            partiality,
            flow: Flow::default(),
            nodes_by_kind: FxHashMap::default(),
            variable_sources: FxHashMap::default(),
            computed: FxHashMap::default(),
            progress: FxHashMap::default(),
        }
    }

    /// Whether the flow has a node of this kind already.
    pub fn has_node(&self, kind: &NodeKind) -> bool {
        self.nodes_by_kind.contains_key(kind)
    }

    /// The node of this kind. It is added, and `name` is called, only if there is none yet.
    pub fn node(
        &mut self,
        kind: NodeKind,
        span: Span,
        name: impl FnOnce(&Self) -> String,
    ) -> NodeId {
        if let Some(&node) = self.nodes_by_kind.get(&kind) {
            return node;
        }
        let name = name(self);
        let node = self
            .flow
            .nodes
            .push(Node { kind: kind.clone(), name, span });
        self.nodes_by_kind.insert(kind, node);
        node
    }

    /// The node of this kind. A new one is named by quoting the text at `span`.
    pub fn quoted_node(&mut self, kind: NodeKind, span: Span) -> NodeId {
        self.node(kind, span, |builder| builder.quoted(span))
    }

    /// What messages call a position, such as "`!Env` of `<block>`". `sign` is `!` or `^`.
    pub fn position_name(
        &self,
        nonterminal: NonterminalId,
        sign: char,
        position: &Position,
    ) -> String {
        let name = position.name_or_domain(&self.spec.domains);
        let name = shorten(&name, MAX_POSITION_NAME);
        let nonterminal = &self.spec.nonterminals[nonterminal].name;
        format!("`{sign}{name}` of `<{nonterminal}>`")
    }

    /// A piece of the specification, on one line and shortened.
    pub fn written(&self, span: Span) -> String {
        let text = self.spec.sources.text(span);
        let words: Vec<_> = text.split_whitespace().take(MAX_QUOTED_WORDS).collect();
        shorten(&words.join(" "), MAX_QUOTED_CHARACTERS)
    }

    /// The same as [`Self::written`], in backquotes.
    pub fn quoted(&self, span: Span) -> String {
        format!("`{}`", self.written(span))
    }
}
