//! Ties each attribute to two places in the rules: the applied position that makes its value, and
//! the defining position that receives it.

use neats_runtime::inspect::PhraseId;

use super::explainer::{AppliedRule, Explainer, FlowRole, NodeVertex, symbol_of};
use crate::flow::Term;
use crate::model::{Form, Rule, RuleId, RuleSymbol};

/// A nonterminal's place in a rule.
#[derive(Clone, Copy)]
enum Side {
    Left,
    /// The right side, as the child with this index.
    Right(usize),
}

impl Side {
    /// The nonterminal with its positions as the rule writes it, unless the rule leaves it out.
    fn form(self, rule: &Rule) -> Option<&Form> {
        let Self::Right(wanted) = self else {
            return Some(&rule.left);
        };
        rule.right.iter().find_map(|symbol| match symbol {
            RuleSymbol::Phrase { child, form } if *child == wanted => Some(form),
            _ => None,
        })
    }
}

impl<'a> Explainer<'a> {
    /// Notes where each position of a phrase's rule is written, and what the applied ones read.
    /// Returns the applied positions whose values are nodes of the flow.
    pub fn mark_positions(&mut self, phrase: PhraseId, rule: AppliedRule<'a>) -> Vec<NodeVertex> {
        self.mark_defining(rule, Side::Left, phrase);
        let mut applied = self.mark_applied(phrase, rule, Side::Left, phrase);
        for (index, child) in self.inspection.phrases[phrase].children.iter().enumerate() {
            if let Some(child) = child.phrase() {
                self.mark_defining(rule, Side::Right(index), child);
                applied.extend(self.mark_applied(phrase, rule, Side::Right(index), child));
            }
        }
        if !rule.is_output {
            self.mark_tokens(phrase, rule.id());
        }
        applied
    }

    /// Marks the defining positions of `owner`, which stands on that side of the rule.
    fn mark_defining(&mut self, rule: AppliedRule<'a>, side: Side, owner: PhraseId) {
        let of_both_grammars = match side {
            Side::Left => &self.phrases[owner].inherited,
            Side::Right(_) => &self.phrases[owner].synthesized,
        };
        let vertices: Vec<_> = of_both_grammars
            .iter()
            .copied()
            .filter(|&vertex| self.vertex(vertex).is_output == rule.is_output)
            .collect();

        for (index, vertex) in vertices.into_iter().enumerate() {
            let pattern = |rule: &Rule| Some(side.form(rule)?.defining[index].span);
            self.vertex_mut(vertex).received = self.rule_texts.find(rule.id(), pattern);
        }
    }

    /// Marks the applied positions of `owner`, which stands on that side of the rule of `phrase`.
    fn mark_applied(
        &mut self,
        phrase: PhraseId,
        rule: AppliedRule<'a>,
        side: Side,
        owner: PhraseId,
    ) -> Vec<NodeVertex> {
        let flow = self.flow(phrase);
        let (of_both_grammars, terms) = match side {
            Side::Left => (&self.phrases[owner].synthesized, &flow.results),
            Side::Right(child) => (&self.phrases[owner].inherited, &flow.arguments[child]),
        };
        let positions: Vec<_> = of_both_grammars
            .iter()
            .copied()
            .zip(terms)
            .filter(|&(vertex, _)| self.vertex(vertex).is_output == rule.is_output)
            .collect();

        let mut with_nodes = Vec::new();
        for (index, (vertex, term)) in positions.into_iter().enumerate() {
            let expression = |rule: &Rule| Some(side.form(rule)?.applied[index].span);
            self.vertex_mut(vertex).made = self.rule_texts.find(rule.id(), expression);
            self.vertex_mut(vertex).maker = Some(symbol_of(phrase));
            if let Some(Term::Node(node)) = *term {
                self.link_later(vertex, phrase, FlowRole::Position(node));
                with_nodes.push(NodeVertex { node, vertex });
            }
        }
        with_nodes
    }

    /// Marks the patterns that receive the attributes of tokens.
    fn mark_tokens(&mut self, phrase: PhraseId, rule: RuleId) {
        for symbol in &self.spec.rules[rule].right {
            if let RuleSymbol::Token { child, attribute: Some(pattern), .. } = symbol {
                let token = self.child_symbol(phrase, *child);
                let received = self.rule_texts.locate(rule, pattern.span);
                for &vertex in &self.explanation.symbols[token].vertices {
                    self.explanation.vertices[vertex].received = received;
                }
            }
        }
    }
}
