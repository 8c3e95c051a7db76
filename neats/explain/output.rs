//! The output tree: what each output rule emitted, among the phrases that it went on to.

use neats_runtime::diagnostics::wording::shorten;
use neats_runtime::inspect::{Emission, PhraseId};

use super::explainer::{Explainer, FlowRole, symbol_of};
use super::explanation::{DagVertexId, OutputNode, VertexKind};
use super::rule_texts::name_from_text;
use crate::flow::{Alternative, Captures, Emit, terms_need};
use crate::model::{Role, RuleId, RuleSymbol, Specification};
use crate::sources::Span;

/// How many characters of an output symbol are kept.
const LONGEST_OUTPUT: usize = 100_000;

impl Explainer<'_> {
    /// Gives a phrase its children in the output tree.
    pub fn add_output(&mut self, phrase: PhraseId, alternative: &Alternative) {
        let inspected = &self.inspection.phrases[phrase];
        let emissions = inspected.emissions.as_deref().unwrap_or_default();
        let mut emitted = emitting_spans(self.spec, alternative.rule).zip(emissions);

        let mut children = Vec::new();
        for emit in &alternative.emits {
            if let Emit::Child(child) = *emit {
                if let Some(child) = inspected.children[child].phrase()
                    && self.has_output_to_show(child)
                {
                    children.push(OutputNode::Phrase(symbol_of(child)));
                }
            } else if let Some((span, emission)) = emitted.next() {
                let vertex = self.add_emission(phrase, alternative.rule, span, emit, emission);
                children.push(OutputNode::Emitted(vertex));
            }
        }
        self.explanation.symbols[symbol_of(phrase)].output = Some(children);
    }

    /// Whether the walk of the output came to a phrase, or it has attributes of the output grammar.
    fn has_output_to_show(&self, phrase: PhraseId) -> bool {
        let vertices = &self.explanation.symbols[symbol_of(phrase)].vertices;
        self.inspection.phrases[phrase].emissions.is_some()
            || vertices.iter().any(|&vertex| self.vertex(vertex).is_output)
    }

    /// Adds the vertex for what `emit`, which the rule has at `span`, has emitted.
    fn add_emission(
        &mut self,
        phrase: PhraseId,
        rule: RuleId,
        span: Span,
        emit: &Emit,
        emission: &Emission,
    ) -> DagVertexId {
        let name = name_from_text(self.spec, span);
        let vertex = self.add_vertex(symbol_of(phrase), VertexKind::Output, name);
        let text = String::from_utf8_lossy(&self.inspection.output[emission.bytes.clone()]);
        self.set_value_text(vertex, shorten(&text, LONGEST_OUTPUT));
        self.vertex_mut(vertex).made = self.rule_texts.locate(rule, span);

        // The reads since the last emission include those of the rule's constraints, so only the
        // ones that this symbol can have made count.
        let reads = self.nodes_of(phrase, &emission.reads);
        let mut own_reads = terms_need(emit.terms(), Captures::Ignored);
        own_reads.retain(|node| reads.contains(node));
        self.link_later(vertex, phrase, FlowRole::Reader(own_reads));
        vertex
    }
}

/// Where an output rule has its output terminals, texts and output-only nonterminals.
fn emitting_spans(spec: &Specification, rule: RuleId) -> impl Iterator<Item = Span> {
    let symbols = spec.rules[rule].right.iter();
    symbols.filter_map(|symbol| match symbol {
        RuleSymbol::Emit { span, .. } => Some(*span),
        RuleSymbol::Text(text) => Some(text.span),
        RuleSymbol::Call(form) if spec.nonterminals[form.nonterminal].role != Role::Predicate => {
            Some(form.span)
        }
        RuleSymbol::Call(_) | RuleSymbol::Token { .. } | RuleSymbol::Phrase { .. } => None,
    })
}
