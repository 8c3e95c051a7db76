//! The vertices of a rule's graph, as the grammar's writer knows them.

use super::local::{Local, Origin, Vertex};
use super::subject::{Direction, Subject};
use crate::flow::NodeKind;
use crate::model::{Form, NonterminalId, Rule, RuleSymbol};
use crate::sources::Span;

pub struct Occurrence {
    /// Such as "`!scale` of `<bits>`".
    pub name: String,
    pub span: Span,
    /// Whether it gets its value from another rule.
    pub is_defining: bool,
}

/// Which symbol of the production an item is.
pub fn child_of(item: &RuleSymbol) -> Option<usize> {
    if let RuleSymbol::Token { child, .. } | RuleSymbol::Phrase { child, .. } = item {
        Some(*child)
    } else {
        None
    }
}

impl Occurrence {
    /// `None` for a vertex that is only a part of an expression, or that only links a phrase to its reading.
    pub fn of(subject: &Subject<'_>, local: &Local<'_>, vertex: usize) -> Option<Self> {
        let inner = |name, span| Some(Self { name, span, is_defining: false });
        match (local.origin, local.vertex(vertex)) {
            (Origin::Rule(rule, _), Vertex::Position { symbol, direction, index }) => {
                Self::position(subject, &subject.spec.rules[rule], symbol, direction, index)
            }
            (Origin::Rule(rule, flow), Vertex::Inner(index)) => {
                let node = &flow.nodes[local.nodes[index]];
                let is_where = || {
                    subject.spec.rules[rule]
                        .wheres
                        .iter()
                        .any(|clause| clause.value.span == node.span)
                };
                match node.kind {
                    NodeKind::Choice(_) | NodeKind::Call { .. } => {
                        inner(node.name.clone(), node.span)
                    }
                    NodeKind::Compute(_) if local.is_circular || is_where() => {
                        inner(node.name.clone(), node.span)
                    }
                    _ => None,
                }
            }
            (Origin::Readings(phrase), Vertex::Inner(_)) => {
                let name = format!(
                    "the choice of reading for `{}`",
                    subject.symbol_name(phrase)
                );
                inner(name, subject.spec.nonterminals[phrase].span)
            }
            _ => None,
        }
    }

    fn position(
        subject: &Subject<'_>,
        rule: &Rule,
        symbol: Option<usize>,
        direction: Direction,
        index: usize,
    ) -> Option<Self> {
        let is_defining = symbol.is_some() == (direction == Direction::Synthesized);
        let (form, number): (&Form, _) =
            match symbol.and_then(|_| rule.right.iter().find(|item| child_of(item) == symbol)) {
                None => (&rule.left, String::new()),
                Some(RuleSymbol::Phrase { form, child }) => (form, numbered(rule, form, *child)),
                Some(RuleSymbol::Token { terminal, span, .. }) => {
                    let name = format!(
                        "the value of `<{}>`",
                        subject.spec.lexicon.terminals[*terminal].name
                    );
                    return Some(Self { name, span: *span, is_defining });
                }
                Some(_) => return None,
            };
        let symbol = format!(
            "<{}{number}>",
            subject.spec.nonterminals[form.nonterminal].name
        );
        let span = if is_defining {
            form.defining.get(index).map_or(form.span, |its| its.span)
        } else {
            form.applied.get(index).map_or(rule.span, |its| its.span)
        };
        Some(Self {
            name: position_of(subject, form.nonterminal, &symbol, direction, index),
            span,
            is_defining,
        })
    }
}

/// A position of a phrase that is written as `symbol`. The one after the last is whether its constraints hold.
pub fn position_of(
    subject: &Subject<'_>,
    phrase: NonterminalId,
    symbol: &str,
    direction: Direction,
    index: usize,
) -> String {
    if index < subject.positions(phrase, direction).len() {
        format!(
            "`{}` of `{symbol}`",
            subject.position_name(phrase, direction, index)
        )
    } else {
        format!("checking `{symbol}`")
    }
}

/// `#2` for the second phrase of a nonterminal that a rule has more than once, be it on the left side.
fn numbered(rule: &Rule, form: &Form, child: usize) -> String {
    let alike: Vec<_> = rule
        .right
        .iter()
        .filter(
            |item| matches!(item, RuleSymbol::Phrase { form: other, .. } if other.nonterminal == form.nonterminal),
        )
        .collect();
    if alike.len() == 1 && rule.left.nonterminal != form.nonterminal {
        return String::new();
    }
    format!(
        "#{}",
        alike
            .iter()
            .filter(|item| child_of(item) <= Some(child))
            .count()
    )
}
