//! The state that the steps of an explanation share, and their ways to read the inspection.

use index_vec::{IndexVec, index_vec};
use neats_runtime::inspect::{Inspection, Instance, PhraseId};
use neats_runtime::values::word::{Word, tag};
use rustc_hash::FxHashMap;

use super::explanation::{
    ByteRange, DagVertex, DagVertexId, Explanation, SymbolId, TextId, VertexKind, VertexState,
};
use super::rule_texts::RuleTexts;
use crate::flow::{Alternative, DecisionId, Flow, NodeId};
use crate::lower::SlotContent;
use crate::model::{DomainId, RuleId, Specification};
use crate::pipeline::Prepared;

/// How many characters of a value are kept.
pub(super) const LONGEST_VALUE: usize = 2_000;

/// Builds an [`Explanation`] from an inspection.
pub(super) struct Explainer<'a> {
    pub spec: &'a Specification,
    pub prepared: &'a Prepared,
    pub inspection: &'a Inspection,
    /// The result so far. Its first symbols are the phrases, under the same numbers.
    pub explanation: Explanation,
    text_ids: FxHashMap<String, TextId>,
    value_texts: FxHashMap<Word, TextId>,
    pub rule_texts: RuleTexts<'a>,
    pub phrases: IndexVec<PhraseId, PhraseVertices>,
    /// The vertices whose needs are still to be found.
    pub unlinked: Vec<Unlinked>,
    /// The check that each complaint comes from, by the complaint's place and message.
    pub causes: FxHashMap<(Option<ByteRange>, &'a str), DagVertexId>,
}

/// The vertices of one phrase, by what they are to its rules.
#[derive(Clone, Default)]
pub(super) struct PhraseVertices {
    /// The attributes of each direction. Those of the output grammar come last, and only if the
    /// phrase is a part of the output tree.
    pub inherited: Vec<DagVertexId>,
    pub synthesized: Vec<DagVertexId>,
    /// The other nodes of its flow that are vertices: `where`s, calls, choices, `line()` and
    /// `unique()`.
    pub locals: Vec<NodeVertex>,
    /// The choice among its readings.
    pub reading: Option<DagVertexId>,
    /// What checking its input rule needs, in order.
    pub input_checks: Vec<DagVertexId>,
    /// What checking its output rule needs, in order.
    pub output_checks: Vec<DagVertexId>,
    /// The constraints that say whether its left side fits.
    pub left_side: Vec<DagVertexId>,
}

/// A vertex that shows the value of a node of a flow.
#[derive(Clone, Copy)]
pub(super) struct NodeVertex {
    pub node: NodeId,
    pub vertex: DagVertexId,
}

/// A vertex without its edges, which are found once all vertices exist.
pub(super) struct Unlinked {
    pub vertex: DagVertexId,
    /// The phrase whose flow has the nodes in `role`.
    pub phrase: PhraseId,
    pub role: FlowRole,
}

/// What a vertex is in terms of a flow, which tells where its needs are found.
pub(super) enum FlowRole {
    /// It is an applied position that has this node's value.
    Position(NodeId),
    /// It is the node itself.
    Node(NodeId),
    /// It is a constraint or an output symbol that has read these nodes.
    Reader(Vec<NodeId>),
}

/// The input rule or the output rule of a phrase.
#[derive(Clone, Copy)]
pub(super) struct AppliedRule<'a> {
    pub decision: DecisionId,
    /// The index of the alternative that was taken, unless none holds or the choice is spoiled.
    pub chosen: Option<usize>,
    /// The alternative that was taken, or else the first, which stands in for all.
    pub alternative: &'a Alternative,
    pub is_output: bool,
}

impl AppliedRule<'_> {
    pub fn id(self) -> RuleId {
        self.alternative.rule
    }
}

/// The symbol that shows a phrase.
pub(super) fn symbol_of(phrase: PhraseId) -> SymbolId {
    SymbolId::from_raw(phrase.raw())
}

impl<'a> Explainer<'a> {
    /// An explainer that adds to `explanation`, which has no symbols yet.
    pub fn new(
        prepared: &'a Prepared,
        inspection: &'a Inspection,
        explanation: Explanation,
    ) -> Self {
        Self {
            spec: &prepared.spec,
            prepared,
            inspection,
            explanation,
            text_ids: FxHashMap::default(),
            value_texts: FxHashMap::default(),
            rule_texts: RuleTexts::new(&prepared.spec),
            phrases: index_vec![PhraseVertices::default(); inspection.phrases.len()],
            unlinked: Vec::new(),
            causes: FxHashMap::default(),
        }
    }

    pub fn finish(self) -> Explanation {
        Explanation { rules: self.rule_texts.finish(), ..self.explanation }
    }

    pub fn flow(&self, phrase: PhraseId) -> &'a Flow {
        &self.prepared.flows.productions[self.inspection.phrases[phrase].production]
    }

    /// What each instance of a phrase holds.
    fn contents(&self, phrase: PhraseId) -> &'a [SlotContent] {
        let production = self.inspection.phrases[phrase].production;
        &self.prepared.lowered.contents[production.index()]
    }

    /// The instance of a node at a phrase. A node that no code reads has none.
    pub fn instance(&self, phrase: PhraseId, node: NodeId) -> Option<&'a Instance> {
        let mut contents = self.contents(phrase).iter();
        let index = contents.position(|&content| content == SlotContent::Node(node))?;
        Some(&self.inspection.phrases[phrase].instances[index])
    }

    /// The value of a node at a phrase, if it was computed.
    pub fn value_of(&self, phrase: PhraseId, node: NodeId) -> Option<Word> {
        self.instance(phrase, node)?.value
    }

    /// The node that an instance of a phrase is of, unless the instance is the way to a child.
    pub fn node_of(&self, phrase: PhraseId, instance: usize) -> Option<NodeId> {
        match self.contents(phrase)[instance] {
            SlotContent::Node(node) => Some(node),
            SlotContent::Output(_) => None,
        }
    }

    /// The nodes that these instances of a phrase are of.
    pub fn nodes_of(&self, phrase: PhraseId, instances: &[usize]) -> Vec<NodeId> {
        instances
            .iter()
            .filter_map(|&instance| self.node_of(phrase, instance))
            .collect()
    }

    /// The index of the alternative that a decision took, or their number if none holds. It is
    /// `None` if the choice is spoiled or was never made.
    pub fn outcome(&self, phrase: PhraseId, decision: DecisionId) -> Option<usize> {
        if self.flow(phrase).decisions[decision].choice.is_none() {
            return Some(0);
        }
        let choices = &self.inspection.phrases[phrase].choices;
        choices.get(decision.index()).copied().flatten()
    }

    /// The input rule of a phrase, and its output rule if it is a part of the output tree.
    pub fn applied_rules(&self, phrase: PhraseId) -> Vec<AppliedRule<'a>> {
        let input = self.applied_rule(phrase, DecisionId::INPUT);
        match input.alternative.output {
            Some(output) if self.is_in_output_tree(phrase) => {
                vec![input, self.applied_rule(phrase, output)]
            }
            _ => vec![input],
        }
    }

    fn applied_rule(&self, phrase: PhraseId, decision: DecisionId) -> AppliedRule<'a> {
        let alternatives = &self.flow(phrase).decisions[decision].alternatives;
        let outcome = self.outcome(phrase, decision);
        let chosen = outcome.filter(|&index| index < alternatives.len());
        AppliedRule {
            decision,
            chosen,
            alternative: &alternatives[chosen.unwrap_or(0)],
            is_output: decision != DecisionId::INPUT,
        }
    }

    pub fn is_in_output_tree(&self, phrase: PhraseId) -> bool {
        self.explanation.symbols[symbol_of(phrase)].output.is_some()
    }

    /// The symbol at this place of a phrase's right side.
    pub fn child_symbol(&self, phrase: PhraseId, child: usize) -> SymbolId {
        self.explanation.symbols[symbol_of(phrase)].children[child]
    }

    pub fn vertex(&self, id: DagVertexId) -> &DagVertex {
        &self.explanation.vertices[id]
    }

    pub fn vertex_mut(&mut self, id: DagVertexId) -> &mut DagVertex {
        &mut self.explanation.vertices[id]
    }

    pub fn has_failed(&self, vertex: DagVertexId) -> bool {
        self.vertex(vertex).state == VertexState::Failed
    }

    /// The number of a text. Equal texts share one.
    pub fn intern(&mut self, text: impl Into<String>) -> TextId {
        *self
            .text_ids
            .entry(text.into())
            .or_insert_with_key(|text| self.explanation.texts.push(text.clone()))
    }

    /// Adds a vertex to a symbol. At first that symbol is its maker too, and it has no value.
    pub fn add_vertex(
        &mut self,
        symbol: SymbolId,
        kind: VertexKind,
        name: impl Into<String>,
    ) -> DagVertexId {
        let vertex = DagVertex {
            kind,
            symbol,
            maker: Some(symbol),
            name: self.intern(name),
            ..DagVertex::default()
        };
        let id = self.explanation.vertices.push(vertex);
        self.explanation.symbols[symbol].vertices.push(id);
        id
    }

    /// Notes what a vertex is in the flow of a phrase, so that it gets its edges later.
    pub fn link_later(&mut self, vertex: DagVertexId, phrase: PhraseId, role: FlowRole) {
        self.unlinked.push(Unlinked { vertex, phrase, role });
    }

    pub fn set_domain(&mut self, vertex: DagVertexId, domain: DomainId) {
        let text = self.intern(self.spec.domains.show(domain));
        self.vertex_mut(vertex).domain = Some(text);
    }

    /// Shows some words in place of a vertex's value.
    pub fn set_value_text(&mut self, vertex: DagVertexId, text: impl Into<String>) {
        let text = self.intern(text);
        self.vertex_mut(vertex).value = Some(text);
    }

    /// Gives a vertex its value, if that was computed.
    pub fn set_value(&mut self, vertex: DagVertexId, value: Option<Word>) {
        let Some(word) = value else { return };
        let text = self.value_text(word);
        let vertex = self.vertex_mut(vertex);
        vertex.value = Some(text);
        vertex.state = if word.is_spoiled() {
            VertexState::Spoiled
        } else {
            VertexState::Sound
        };
    }

    fn value_text(&mut self, word: Word) -> TextId {
        if let Some(&known) = self.value_texts.get(&word) {
            return known;
        }

        let mut shown = self.inspection.show(word, LONGEST_VALUE);
        if word.tag() == tag::TEXT {
            shown = format!("\"{}\"", shown.replace('\\', "\\\\").replace('"', "\\\""));
        }
        // The page calls values with one text by one name, and two that are cut short may differ.
        let text = if shown.contains('…') {
            self.explanation.texts.push(shown)
        } else {
            self.intern(shown)
        };
        self.value_texts.insert(word, text);
        text
    }
}
