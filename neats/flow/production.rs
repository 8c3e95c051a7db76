//! The whole flow of a production or a called nonterminal.
//!
//! Each applied position gets one term for all the rules of the shape. Only where the rules differ
//! does that term wait for the choice among them.
//!
//! ```text
//! <sign !N ^1> ::= <digits !N> where N > 0;
//! <sign !N ^0> ::= <digits !N>;
//!
//! argument of <digits>   N
//! result                 1 or 0, selected by the choice
//! ```

use super::builder::FlowBuilder;
use super::sites::Site;
use super::{Alternative, DecisionId, Flow, NodeKind, Term};
use crate::model::{NonterminalId, Production, Rule, RuleId, RuleSymbol, Symbol};
use crate::sources::Span;

/// An occurrence of a nonterminal in a production.
#[derive(Clone, Copy)]
enum Side {
    /// The left side, whose applied positions are the synthesized ones.
    Left,
    /// This symbol of the right side, whose applied positions are the inherited ones.
    Child(usize),
}

impl Side {
    /// Where a rule has this applied position, unless the rule leaves the symbol out.
    fn site(self, rule: &Rule, position: usize) -> Option<Site> {
        let Self::Child(wanted) = self else {
            return Some(Site::Left(position));
        };
        let symbol = rule.right.iter().position(
            |symbol| matches!(symbol, RuleSymbol::Phrase { child, .. } if *child == wanted),
        )?;
        Some(Site::Right { symbol, position })
    }
}

/// An applied position of a production, numbered within the grammar that it belongs to.
#[derive(Clone, Copy)]
enum GrammarPosition {
    Input(usize),
    Output(usize),
}

impl FlowBuilder<'_> {
    /// The flow of the rules of one shape, with their output rules.
    pub fn production(mut self, production: &Production) -> Flow {
        self.add_inherited(production.left);
        self.decision(&production.rules);

        for (child, symbol) in production.right.iter().enumerate() {
            let arguments = match *symbol {
                Symbol::Nonterminal(id) => self.applied_positions(id, Side::Child(child)),
                Symbol::Terminal(_) => Vec::new(),
            };
            self.flow.arguments.push(arguments);
        }
        self.flow.results = self.applied_positions(production.left, Side::Left);
        self.flow
    }

    /// The flow of a predicate or an output-only nonterminal.
    pub fn called(mut self, nonterminal: NonterminalId) -> Flow {
        self.add_inherited(nonterminal);
        self.decision(&self.spec.nonterminals[nonterminal].rules);
        self.flow
    }

    /// Adds the first nodes, which are the left side's inherited attributes.
    fn add_inherited(&mut self, left: NonterminalId) {
        for (index, position) in self.signatures[left].inherited.iter().enumerate() {
            self.node(NodeKind::Inherited(index), position.span, |builder| {
                builder.position_name(left, '!', position)
            });
        }
    }

    /// The terms at all the applied positions of one occurrence of a nonterminal.
    fn applied_positions(&mut self, nonterminal: NonterminalId, side: Side) -> Vec<Option<Term>> {
        let input = &self.spec.nonterminals[nonterminal].signature;
        let joint = &self.signatures[nonterminal];
        let (input, joint) = match side {
            Side::Left => (&input.synthesized, &joint.synthesized),
            Side::Child(_) => (&input.inherited, &joint.inherited),
        };
        let of_input = (0..input.len()).map(GrammarPosition::Input);
        let of_output = (0..joint.len() - input.len()).map(GrammarPosition::Output);
        of_input
            .chain(of_output)
            .map(|position| self.applied_position(side, position))
            .collect()
    }

    /// The term at an applied position, as a node or a literal, unless no rule gives one.
    fn applied_position(&mut self, side: Side, position: GrammarPosition) -> Option<Term> {
        let mut first_span = None;
        let mut arms = Vec::new();
        for index in 0..self.flow.input().alternatives.len() {
            let Alternative { rule, output, .. } = self.flow.input().alternatives[index];
            arms.push(match (position, output) {
                (GrammarPosition::Input(position), _) => {
                    self.term_in_rule(rule, side, position, &mut first_span)
                }
                (GrammarPosition::Output(position), Some(output)) => {
                    self.term_in_output_rules(output, side, position, &mut first_span)
                }
                (GrammarPosition::Output(_), None) => None,
            });
        }

        let term = self.select(DecisionId::INPUT, arms)?;
        if term.is_literal() || matches!(term, Term::Node(_)) {
            return Some(term);
        }
        Some(Term::Node(
            self.quoted_node(NodeKind::Compute(term), first_span?),
        ))
    }

    /// The term that the output rules of one input rule have at a position.
    fn term_in_output_rules(
        &mut self,
        output: DecisionId,
        side: Side,
        position: usize,
        first_span: &mut Option<Span>,
    ) -> Option<Term> {
        let mut arms = Vec::new();
        for index in 0..self.flow.decisions[output].alternatives.len() {
            let rule = self.flow.decisions[output].alternatives[index].rule;
            arms.push(self.term_in_rule(rule, side, position, first_span));
        }
        self.select(output, arms)
    }

    /// The term that one rule has at a position. The first rule to have one sets `first_span`.
    fn term_in_rule(
        &mut self,
        id: RuleId,
        side: Side,
        position: usize,
        first_span: &mut Option<Span>,
    ) -> Option<Term> {
        let rule = &self.spec.rules[id];
        let site = side.site(rule, position)?;
        first_span.get_or_insert(site.applied(rule).span);
        Some(self.computed(id, site).term)
    }

    /// The term that has the value of the arm which a decision takes. It waits for the choice only
    /// if the arms differ.
    fn select(&mut self, decision: DecisionId, arms: Vec<Option<Term>>) -> Option<Term> {
        let first = arms.iter().flatten().next()?;
        let Some(choice) = self.flow.decisions[decision].choice else {
            return Some(first.clone());
        };
        if arms.iter().flatten().all(|arm| arm == first) {
            return Some(first.clone());
        }

        let span = self.flow.nodes[choice].span;
        let node = self.node(NodeKind::Select { choice, arms }, span, |builder| {
            let choice = &builder.flow.nodes[choice].name;
            format!("an attribute that depends on {choice}")
        });
        Some(Term::Node(node))
    }
}
