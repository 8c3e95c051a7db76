//! The values that a rule computes outside its positions: calls, `where`s, `line()` and `unique()`.

use neats_runtime::inspect::PhraseId;
use neats_runtime::program::Test;

use super::explainer::{Explainer, FlowRole, LONGEST_VALUE, NodeVertex, symbol_of};
use super::explanation::{DagVertexId, VertexKind};
use super::rule_texts::{constraint_span, name_from_text};
use crate::flow::{Alternative, Constraint, NodeId, NodeKind, Term};
use crate::model::{Role, RuleId, Where};
use crate::sources::Span;

impl Explainer<'_> {
    /// Adds a vertex for each such value of the rule that a phrase has taken.
    pub fn add_locals(&mut self, phrase: PhraseId, alternative: &Alternative) {
        for constraint in &alternative.constraints {
            self.add_call(phrase, alternative.rule, constraint);
        }
        for clause in &self.spec.rules[alternative.rule].wheres {
            self.add_where(phrase, alternative, clause);
        }
        self.add_line_and_unique(phrase, alternative.rule);
    }

    /// Adds a vertex for a node, unless the node has one already.
    fn add_local(
        &mut self,
        phrase: PhraseId,
        node: NodeId,
        kind: VertexKind,
        name: impl Into<String>,
    ) -> Option<DagVertexId> {
        if self.vertex_of(phrase, node).is_some() {
            return None;
        }
        let vertex = self.add_vertex(symbol_of(phrase), kind, name);
        self.phrases[phrase]
            .locals
            .push(NodeVertex { node, vertex });
        self.link_later(vertex, phrase, FlowRole::Node(node));
        Some(vertex)
    }

    /// Adds the call that a constraint asks to succeed, if it is about one.
    fn add_call(&mut self, phrase: PhraseId, rule: RuleId, constraint: &Constraint) {
        let Test::Defined(node) = constraint.test else {
            return;
        };
        let NodeKind::Call { nonterminal, .. } = self.flow(phrase).nodes[node].kind else {
            return;
        };
        let called = &self.spec.nonterminals[nonterminal];
        let name = format!("<{}>", called.name);
        let Some(vertex) = self.add_local(phrase, node, VertexKind::Call, name) else {
            return;
        };

        let span = constraint_span(self.spec, rule, constraint);
        let written = self.rule_texts.locate(rule, span);
        self.vertex_mut(vertex).made = written;
        self.vertex_mut(vertex).received = written;

        // The value of a call is a tuple, unless it is the one result of a predicate.
        let count = called.signature.synthesized.len();
        let is_tuple = count != 1 || called.role != Role::Predicate;
        match self.value_of(phrase, node) {
            Some(word) if !word.is_spoiled() && count == 0 => self.set_value_text(vertex, "holds"),
            Some(word) if !word.is_spoiled() && is_tuple => {
                let results = self.inspection.fields(word).into_iter().take(count);
                let shown: Vec<_> = results
                    .map(|result| self.inspection.show(result, LONGEST_VALUE))
                    .collect();
                self.set_value_text(vertex, shown.join(", "));
            }
            value => self.set_value(vertex, value),
        }
    }

    /// Adds the value of a `where`, if its pattern defines a variable.
    fn add_where(&mut self, phrase: PhraseId, alternative: &Alternative, clause: &Where) {
        let rule = alternative.rule;
        let Some(pattern) = &clause.pattern else {
            return;
        };
        // Any variable of the pattern is a part of the node that the `where` computes.
        let variables = &self.spec.rules[rule].variables;
        let Some(variable) = variables.position(|variable| starts_in(variable.span, pattern.span))
        else {
            return;
        };
        let Term::Node(node) = *alternative.variables[variable].whole() else {
            return;
        };
        let name = name_from_text(self.spec, pattern.span);
        let Some(vertex) = self.add_local(phrase, node, VertexKind::Local, name) else {
            return;
        };

        self.set_value(vertex, self.value_of(phrase, node));
        self.set_domain(vertex, clause.value.expr.domain);
        self.vertex_mut(vertex).made = self.rule_texts.locate(rule, clause.value.span);
        self.vertex_mut(vertex).received = self.rule_texts.locate(rule, pattern.span);
    }

    /// Adds `line()` and `unique()`, if this is the rule in which the flow first has them.
    fn add_line_and_unique(&mut self, phrase: PhraseId, rule_id: RuleId) {
        let rule = &self.spec.rules[rule_id];
        for (id, node) in self.flow(phrase).nodes.iter_enumerated() {
            let name = match node.kind {
                NodeKind::Line => "line()",
                NodeKind::Unique => "unique()",
                _ => continue,
            };
            if (starts_in(node.span, rule.span) || starts_in(node.span, rule.left.span))
                && let Some(vertex) = self.add_local(phrase, id, VertexKind::Local, name)
            {
                self.set_value(vertex, self.value_of(phrase, id));
                self.vertex_mut(vertex).made = self.rule_texts.locate(rule_id, node.span);
            }
        }
    }
}

fn starts_in(inner: Span, outer: Span) -> bool {
    outer.file == inner.file && (outer.start..outer.end).contains(&inner.start)
}
