//! Code for the nodes of a flow. It runs when a node's slot is first needed, and returns the value.

use indexmap::IndexSet;
use neats_runtime::program::{Address, Instruction, Test};
use neats_runtime::values::word::Word;

use super::compiler::{Branch, Compiler};
use crate::flow::{Captures, Constraint, Decision, Flow, NodeId, NodeKind, Term, constraint_needs};

impl<'a> Compiler<'_, 'a> {
    /// Compiles the code that computes a node. There is none if a reduction gives it its value.
    pub fn node(&mut self, flow: &'a Flow, node: NodeId) -> Option<Address> {
        let address = self.assembler.here();
        match &flow.nodes[node].kind {
            NodeKind::Inherited(_)
            | NodeKind::Synthesized { .. }
            | NodeKind::Line
            | NodeKind::Unique => return None,
            NodeKind::Compute(term) => self.expression(flow, node, term),
            NodeKind::Call { nonterminal, arguments } => {
                let count = self.compute_all(arguments, 0);
                let plan = self.assembler.nonterminal_plan(*nonterminal);
                self.put(Instruction::CallNonterminal { to: 0, count, plan });
                self.put(Instruction::Return { from: 0 });
            }
            NodeKind::Choice(decision) => self.choice(flow, node, &flow.decisions[*decision]),
            NodeKind::Select { choice, arms } => {
                self.switch(Some(*choice), arms, |compiler, branch| match branch {
                    Branch::Taken(Some(arm)) => {
                        compiler.block(arm);
                    }
                    Branch::Taken(None) | Branch::NoneHolds | Branch::Spoiled => {
                        compiler.return_constant(Word::SPOILED);
                    }
                });
            }
        }
        Some(address)
    }

    /// Compiles a node that is an expression. The attributes that are parts of its value are stored
    /// at the same time, which is cheaper than to come back for each.
    fn expression(&mut self, flow: &'a Flow, node: NodeId, term: &'a Term) {
        let mut parts = Vec::new();
        for attribute in self.storable_attributes(flow) {
            if let NodeKind::Compute(part @ Term::Part(..)) = &flow.nodes[attribute].kind
                && *part.whole() == Term::Node(node)
            {
                parts.push((attribute, part));
            }
        }
        if parts.is_empty() {
            self.block(term);
            return;
        }

        self.compute(term, 0);
        self.just_computed = Some(node);
        for (attribute, part) in parts {
            self.store(attribute, part);
        }
        self.just_computed = None;
        self.put(Instruction::Return { from: 0 });
    }

    /// Compiles a choice among rules. Its value is the index of the first alternative that holds,
    /// or else the number of alternatives.
    fn choice(&mut self, flow: &'a Flow, choice: NodeId, decision: &'a Decision) {
        let alternatives = &decision.alternatives;
        let tests = alternatives.iter().map(|rule| decision.deciding(rule));
        let none_holds = Word::small_integer(alternatives.len() as i64);
        self.first_that_holds(tests, none_holds, |compiler, index| {
            let tested = decision.deciding(&alternatives[index]);
            compiler.store_selections(flow, choice, index, tested);
            compiler.return_constant(Word::small_integer(index as i64));
        });
    }

    /// Once an alternative is taken, stores the attributes that wait for the choice and cost
    /// nothing more: literals, and parts of the values that the choice has `tested`.
    fn store_selections(
        &mut self,
        flow: &'a Flow,
        choice: NodeId,
        alternative: usize,
        tested: &[Constraint],
    ) {
        let computed = certainly_read(tested);
        let is_at_hand = |arm: &Term| {
            arm.is_literal() || matches!(arm.whole(), Term::Node(node) if computed.contains(node))
        };
        for attribute in self.storable_attributes(flow) {
            if let NodeKind::Select { choice: awaited, arms } = &flow.nodes[attribute].kind
                && *awaited == choice
                && let Some(arm) = &arms[alternative]
                && is_at_hand(arm)
            {
                self.store(attribute, arm);
            }
        }
    }

    /// The nodes that may be stored before they are needed. These are the attributes that the rule
    /// hands on, since they have slots in any case.
    fn storable_attributes(&self, flow: &Flow) -> IndexSet<NodeId> {
        let mut nodes = IndexSet::new();
        // A trace must show each attribute being computed when it is needed.
        if self.assembler.is_traced {
            return nodes;
        }
        for term in flow.arguments.iter().flatten().chain(&flow.results) {
            if let Some(Term::Node(node)) = *term {
                nodes.insert(node);
            }
        }
        nodes
    }

    /// Computes a term into the slot of a node, and leaves register 0 as it is.
    fn store(&mut self, node: NodeId, term: &'a Term) {
        self.compute(term, 1);
        let slot = self.node_slot(node);
        self.put(Instruction::Store { from: 1, slot });
    }
}

/// The nodes that are sure to have been read if all these constraints hold.
fn certainly_read(constraints: &[Constraint]) -> Vec<NodeId> {
    let mut nodes = Vec::new();
    for constraint in constraints {
        let reads_all_it_needs = match &constraint.test {
            Test::Defined(_) => true,
            Test::Holds(condition, _) => condition.is_pattern_test(),
        };
        if reads_all_it_needs {
            nodes.extend(constraint_needs(constraint, Captures::Ignored));
        }
    }
    nodes
}
