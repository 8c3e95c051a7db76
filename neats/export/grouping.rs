//! From the flow of a production or called nonterminal to its rule group.
//!
//! The group has a slot for each value that comes from outside the rules, and a choice for each
//! decision of the flow. The flow also says which values do not wait for a choice. `steps.rs`
//! translates each rule.
//!
//! ```text
//! <sign !N ^1> ::= <digits !N> where N > 0;
//! <sign !N ^0> ::= <digits !N>;
//!
//! slot      N, the inherited attribute
//! case 1    require N > 0; the argument is N; the result is 1
//! case 2    the argument is N; the result is 0
//! common    the argument
//! ```

use index_vec::IndexVec;

use super::export_context::ExportContext;
use super::formula::SlotId;
use super::rule_group::{
    ChildSlots, Destination, NamedSlot, RuleChoice, RuleGroup, SlotKind, Slots,
};
use super::steps::{CaseBuilder, VariableSlots};
use crate::flow::{Decision, DecisionId, Flow, NodeKind, Term};
use crate::model::{NonterminalId, Role, Symbol, Terminal};

/// The term that a flow has for a destination, if some rule gives it a value.
#[derive(Clone, Copy)]
struct FlowValue<'a> {
    destination: Destination,
    term: Option<&'a Term>,
}

/// Adds the rules to a group whose outer slots are made.
struct GroupBuilder<'a> {
    context: &'a ExportContext<'a>,
    flow: &'a Flow,
    group: RuleGroup,
}

/// The rule group of a production with these symbols, or of a called nonterminal with none.
pub fn rule_group<'a>(
    context: &'a ExportContext<'a>,
    left: NonterminalId,
    right: &[Symbol],
    flow: &'a Flow,
) -> RuleGroup {
    let group = group_without_rules(context, left, right, flow);
    let mut builder = GroupBuilder { context, flow, group };
    builder.group.choice = builder.choice(DecisionId::INPUT, &flow_values(flow), &IndexVec::new());
    builder.group
}

/// A group that has the slots for what comes from outside its rules, and an empty choice.
fn group_without_rules(
    context: &ExportContext<'_>,
    left: NonterminalId,
    right: &[Symbol],
    flow: &Flow,
) -> RuleGroup {
    let mut slots = Slots::new();

    // A phrase gets its inherited attributes by need, and a call gets them as values.
    let kind = match context.spec.nonterminals[left].role {
        Role::Phrase => SlotKind::Computed,
        Role::Predicate | Role::OutputOnly(_) => SlotKind::Given,
    };
    let names = context.positions[left].inherited.iter();
    let inherited = names
        .map(|name| slots.push(NamedSlot::new(name, kind)))
        .collect();
    let children = right
        .iter()
        .map(|&symbol| child_slots(context, symbol, &mut slots))
        .collect();

    let mut slot_if_used = |kind: NodeKind, name: &str| {
        let is_used = flow.nodes.iter().any(|node| node.kind == kind);
        if is_used {
            Some(slots.push(NamedSlot::new(name, SlotKind::Given)))
        } else {
            None
        }
    };
    let line = slot_if_used(NodeKind::Line, "line");
    let unique = slot_if_used(NodeKind::Unique, "unique");

    let choice = RuleChoice {
        cases: Vec::new(),
        is_of_output_rules: false,
        by_left: false,
        common: Vec::new(),
        first_slot: slots.next_idx(),
    };
    RuleGroup { left, slots, inherited, children, line, unique, choice }
}

/// Adds the slots for what a symbol of the production gives.
fn child_slots(context: &ExportContext<'_>, symbol: Symbol, slots: &mut Slots) -> ChildSlots {
    let mut add = |name: &str, kind| -> SlotId { slots.push(NamedSlot::new(name, kind)) };
    match symbol {
        Symbol::Terminal(terminal) => {
            let Terminal { name, attribute, .. } = &context.spec.lexicon.terminals[terminal];
            ChildSlots::Token {
                terminal,
                value: attribute.map(|_| add(name, SlotKind::Given)),
            }
        }
        Symbol::Nonterminal(nonterminal) => {
            let names = context.positions[nonterminal].synthesized.iter();
            let synthesized = names.map(|name| add(name, SlotKind::Computed)).collect();
            let output = context.output_name(nonterminal);
            let output = output.map(|name| add(&name, SlotKind::Computed));
            ChildSlots::Phrase { nonterminal, synthesized, output }
        }
    }
}

/// The flow's terms for the children's inherited positions and the left side's synthesized ones.
fn flow_values(flow: &Flow) -> Vec<FlowValue<'_>> {
    let mut values = Vec::new();
    for (child, arguments) in flow.arguments.iter().enumerate() {
        for (position, term) in arguments.iter().enumerate() {
            let destination = Destination::Argument { child, position };
            values.push(FlowValue { destination, term: term.as_ref() });
        }
    }
    for (position, term) in flow.results.iter().enumerate() {
        values.push(FlowValue {
            destination: Destination::Result(position),
            term: term.as_ref(),
        });
    }
    values
}

impl<'a> GroupBuilder<'a> {
    /// The choice for a decision of the flow. If its rules are output rules, `values` and
    /// `known_variables` are those of their input rule.
    fn choice(
        &mut self,
        id: DecisionId,
        values: &[FlowValue<'a>],
        known_variables: &VariableSlots,
    ) -> RuleChoice {
        let decision = &self.flow.decisions[id];
        let first_slot = self.group.slots.next_idx();

        let mut cases = Vec::new();
        for (index, alternative) in decision.alternatives.iter().enumerate() {
            let mut variables = known_variables.clone();
            let group = &mut self.group;
            let mut case = CaseBuilder::new(
                self.context,
                group,
                decision,
                alternative.rule,
                &mut variables,
            )
            .build();
            if let Some(output) = alternative.output {
                let values: Vec<_> = values
                    .iter()
                    .map(|&value| self.once_taken(decision, index, value))
                    .collect();
                case.output = Some(self.choice(output, &values, &variables));
            }
            cases.push(case);
        }

        let common = values
            .iter()
            .filter(|value| self.arms(decision, value.term).is_none())
            .map(|value| value.destination)
            .collect();
        RuleChoice {
            cases,
            is_of_output_rules: id != DecisionId::INPUT,
            by_left: decision.by_left,
            common,
            first_slot,
        }
    }

    /// What a value is once the decision has taken this alternative.
    fn once_taken(&self, decision: &Decision, index: usize, value: FlowValue<'a>) -> FlowValue<'a> {
        match self.arms(decision, value.term) {
            Some(arms) => FlowValue { term: arms[index].as_ref(), ..value },
            None => value,
        }
    }

    /// The term for each alternative of the decision, if `term` waits for its choice.
    fn arms(&self, decision: &Decision, term: Option<&Term>) -> Option<&'a [Option<Term>]> {
        if let Some(&Term::Node(node)) = term
            && let NodeKind::Select { choice, arms } = &self.flow.nodes[node].kind
            && decision.choice == Some(*choice)
        {
            Some(arms)
        } else {
            None
        }
    }
}
