//! The constraints that were tested at a phrase, and the choice among the rules of its shape.

use neats_runtime::inspect::{ConstraintPath, PhraseId, Tested};
use neats_runtime::program::{Place, Test};

use super::explainer::{AppliedRule, Explainer, FlowRole, NodeVertex, symbol_of};
use super::explanation::{DagVertexId, RuleSpan, VertexKind, VertexState};
use super::rule_texts::{constraint_span, name_from_text};
use crate::flow::{Constraint, NodeId};
use crate::model::{RuleId, Specification};

impl<'a> Explainer<'a> {
    /// Adds the constraints that were tested for the choice of a rule, the choice, and the other
    /// constraints of the rule. `positions` are the rule's applied positions.
    pub fn add_checks(
        &mut self,
        phrase: PhraseId,
        rule: AppliedRule<'a>,
        positions: &[NodeVertex],
    ) {
        let decision = &self.flow(phrase).decisions[rule.decision];
        let mut deciding = Vec::new();
        let mut checks = Vec::new();
        for tested in &self.inspection.phrases[phrase].tests {
            let ConstraintPath { alternative, index, .. } = tested.constraint;
            if tested.constraint.decision != rule.decision {
                continue;
            }
            let vertex = self.add_test(phrase, rule, tested, positions);
            self.add_complaints(phrase, rule.decision, Some(tested.constraint), vertex);

            let alternative = &decision.alternatives[alternative];
            if decision.choice.is_some() && index < decision.deciding(alternative).len() {
                deciding.push(vertex);
            } else {
                checks.push(vertex);
            }
            if index < alternative.left && !rule.is_output {
                self.phrases[phrase].left_side.push(vertex);
            }
        }

        if let Some(choice) = decision.choice {
            let was_needed = !deciding.is_empty() || rule.chosen.is_some();
            let vertex = self.add_choice(phrase, rule, choice, deciding);
            self.add_complaints(phrase, rule.decision, None, vertex);
            if was_needed {
                checks.insert(0, vertex);
            }
        }
        if rule.is_output {
            self.phrases[phrase].output_checks = checks;
        } else {
            self.phrases[phrase].input_checks = checks;
        }
    }

    /// The vertex that shows the outcome of one test, which may belong to any rule of the shape.
    fn add_test(
        &mut self,
        phrase: PhraseId,
        rule: AppliedRule<'a>,
        tested: &Tested,
        positions: &[NodeVertex],
    ) -> DagVertexId {
        let ConstraintPath { alternative, index, .. } = tested.constraint;
        let is_of_chosen_rule = rule.chosen == Some(alternative);
        let alternative = &self.flow(phrase).decisions[rule.decision].alternatives[alternative];
        let constraint = &alternative.constraints[index];
        let span = constraint_span(self.spec, alternative.rule, constraint);
        let made = self.rule_texts.locate(alternative.rule, span);

        // That an expression of the chosen rule is defined needs no vertex besides its own.
        let vertex = if is_of_chosen_rule
            && let Test::Defined(node) = constraint.test
            && let Some(expression) = self.expression_vertex(phrase, positions, node, made)
        {
            expression
        } else {
            let name = constraint_name(self.spec, alternative.rule, constraint);
            let vertex = self.add_vertex(symbol_of(phrase), VertexKind::Constraint, name);
            self.vertex_mut(vertex).made = made;
            let reads = self.nodes_of(phrase, &tested.reads);
            self.link_later(vertex, phrase, FlowRole::Reader(reads));
            vertex
        };

        if let Place::Child(child) = constraint.place {
            let child = self.child_symbol(phrase, child as usize);
            self.vertex_mut(vertex).about = Some(self.explanation.symbols[child].span);
        }
        let another_rule_holds = rule.chosen.is_some() && !is_of_chosen_rule;
        let state = &mut self.vertex_mut(vertex).state;
        match tested.holds {
            Some(true) => {}
            Some(false) if another_rule_holds => *state = VertexState::PassedOver,
            Some(false) => *state = VertexState::Failed,
            None => *state = VertexState::Spoiled,
        }
        vertex
    }

    /// The local or the applied position that shows a node and is written at `made`.
    fn expression_vertex(
        &self,
        phrase: PhraseId,
        positions: &[NodeVertex],
        node: NodeId,
        made: Option<RuleSpan>,
    ) -> Option<DagVertexId> {
        let candidates = self.phrases[phrase].locals.iter().chain(positions);
        candidates
            .filter(|candidate| candidate.node == node)
            .map(|candidate| candidate.vertex)
            .find(|&vertex| self.vertex(vertex).made == made)
    }

    /// Adds the choice among the rules of a shape, which needs the `deciding` constraints.
    fn add_choice(
        &mut self,
        phrase: PhraseId,
        rule: AppliedRule<'a>,
        node: NodeId,
        deciding: Vec<DagVertexId>,
    ) -> DagVertexId {
        let name = if rule.is_output {
            "output rule"
        } else {
            "rule"
        };
        let vertex = self.add_vertex(symbol_of(phrase), VertexKind::Choice, name);
        self.phrases[phrase]
            .locals
            .push(NodeVertex { node, vertex });

        if rule.chosen.is_some() {
            let rule_name = self.rule_texts.name(rule.id()).to_owned();
            self.set_value_text(vertex, rule_name);
        } else if self.outcome(phrase, rule.decision).is_some() {
            self.set_value_text(vertex, "none holds");
            self.vertex_mut(vertex).state = VertexState::Failed;
        } else if !deciding.is_empty() {
            self.set_value_text(vertex, "?");
            self.vertex_mut(vertex).state = VertexState::Spoiled;
        }
        self.vertex_mut(vertex).needs = deciding;
        vertex
    }
}

/// What a constraint is called, by how it is written.
///
/// ```text
/// an expression that can be undefined    ENV[NAME] is defined
/// the condition of a `where`             N > 0
/// a variable that is defined twice       same TYPE
/// any other pattern                      fits array(_)
/// ```
fn constraint_name(spec: &Specification, rule: RuleId, constraint: &Constraint) -> String {
    let span = constraint_span(spec, rule, constraint);
    let written = name_from_text(spec, span);
    let rule = &spec.rules[rule];
    if let Test::Defined(_) = constraint.test {
        format!("{written} is defined")
    } else if rule.wheres.iter().any(|clause| clause.value.span == span) {
        written
    } else if rule
        .variables
        .iter()
        .any(|variable| variable.name == written)
    {
        format!("same {written}")
    } else {
        format!("fits {written}")
    }
}
