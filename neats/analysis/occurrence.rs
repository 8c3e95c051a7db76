//! The vertices of a rule's graph, by the names and places that the grammar's writer knows.

use super::rule_graph::{Origin, RuleGraph, RulePosition, Vertex, VertexId};
use super::subject::Subject;
use crate::flow::{Node, NodeKind};
use crate::model::{Direction, Form, NonterminalId, Rule, RuleSymbol};
use crate::sources::Span;

/// Something in a rule that a message can point at: a position, a call, a `where` or a choice.
pub struct Occurrence {
    /// What messages call it, such as "`!scale` of `<bits>`".
    pub name: String,
    pub span: Span,
    /// Whether it gets its value from another rule.
    pub is_defining: bool,
}

impl Occurrence {
    /// The occurrence that a vertex stands for. There is none if the vertex is only a part of an
    /// expression, or only links a phrase to its reading.
    pub fn of(subject: &Subject<'_>, graph: &RuleGraph<'_>, vertex: VertexId) -> Option<Self> {
        let spec = subject.spec;
        match (graph.origin, graph.vertex(vertex)) {
            (Origin::Rule(rule, _), Vertex::Position(position)) => {
                Self::of_position(subject, &spec.rules[rule], position)
            }
            (Origin::Rule(rule, flow), Vertex::Inner(index)) => {
                let node = &flow.nodes[graph.inner_nodes[index]];
                if !is_worth_naming(node, &spec.rules[rule], graph) {
                    return None;
                }
                Some(Self { name: node.name.clone(), span: node.span, is_defining: false })
            }
            (Origin::Reading(phrase), Vertex::Inner(_)) => {
                let symbol = subject.symbol_name(phrase);
                Some(Self {
                    name: format!("the choice of reading for `{symbol}`"),
                    span: spec.nonterminals[phrase].span,
                    is_defining: false,
                })
            }
            (Origin::Reading(_), Vertex::Position(_)) | (Origin::Omitted, _) => None,
        }
    }

    fn of_position(subject: &Subject<'_>, rule: &Rule, position: RulePosition) -> Option<Self> {
        let Some(child) = position.child else {
            return Some(Self::in_form(subject, rule, &rule.left, position));
        };
        let is_child = |symbol: &&RuleSymbol| symbol.child() == Some(child);
        match rule.right.iter().find(is_child)? {
            RuleSymbol::Phrase { form, .. } => Some(Self::in_form(subject, rule, form, position)),
            RuleSymbol::Token { terminal, span, .. } => {
                let token = &subject.spec.lexicon.terminals[*terminal].name;
                Some(Self {
                    name: format!("the value of `<{token}>`"),
                    span: *span,
                    is_defining: position.is_defining(),
                })
            }
            RuleSymbol::Call(_) | RuleSymbol::Emit { .. } | RuleSymbol::Text(_) => None,
        }
    }

    /// A position of the nonterminal that a rule writes as `form`.
    fn in_form(subject: &Subject<'_>, rule: &Rule, form: &Form, position: RulePosition) -> Self {
        let RulePosition { child, direction, index } = position;
        let phrase = form.nonterminal;
        let phrase_name = &subject.spec.nonterminals[phrase].name;
        let symbol = match child.and_then(|child| phrase_number(rule, phrase, child)) {
            Some(number) => format!("<{phrase_name}#{number}>"),
            None => format!("<{phrase_name}>"),
        };
        let name = describe_position(subject, phrase, &symbol, direction, index);

        // The constraint position is not written, so it gets the span of what it checks.
        let is_defining = position.is_defining();
        let span = if is_defining {
            form.defining
                .get(index)
                .map_or(form.span, |defining| defining.span)
        } else {
            form.applied
                .get(index)
                .map_or(rule.span, |applied| applied.span)
        };
        Self { name, span, is_defining }
    }
}

/// Whether a message names an inner vertex that lies on a cycle.
fn is_worth_naming(node: &Node, rule: &Rule, graph: &RuleGraph<'_>) -> bool {
    match node.kind {
        NodeKind::Choice(_) | NodeKind::Call { .. } => true,
        // A cycle within one rule may have nothing else on it.
        NodeKind::Compute(_) if graph.is_circular => true,
        NodeKind::Compute(_) => rule
            .wheres
            .iter()
            .any(|clause| clause.value.span == node.span),
        NodeKind::Inherited(_)
        | NodeKind::Synthesized { .. }
        | NodeKind::Line
        | NodeKind::Unique
        | NodeKind::Select { .. } => false,
    }
}

/// What messages call a position of a phrase that is written as `symbol`. The index after those of
/// the written positions is the constraint position.
pub fn describe_position(
    subject: &Subject<'_>,
    phrase: NonterminalId,
    symbol: &str,
    direction: Direction,
    index: usize,
) -> String {
    if index < subject.positions(phrase, direction).len() {
        let position = subject.position_name(phrase, direction, index);
        format!("`{position}` of `{symbol}`")
    } else {
        format!("checking `{symbol}`")
    }
}

/// The number of a child among the phrases of its nonterminal on the right side, counted from 1. It
/// needs none if the rule has that nonterminal nowhere else, not even as its left side.
fn phrase_number(rule: &Rule, nonterminal: NonterminalId, child: usize) -> Option<usize> {
    let mut namesakes = Vec::new();
    for symbol in &rule.right {
        if let RuleSymbol::Phrase { form, child } = symbol
            && form.nonterminal == nonterminal
        {
            namesakes.push(*child);
        }
    }
    if namesakes.len() == 1 && rule.left.nonterminal != nonterminal {
        return None;
    }
    Some(namesakes.iter().filter(|&&other| other <= child).count())
}
