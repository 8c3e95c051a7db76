//! What a node needs. The analysis, the planner and `neats explain` all ask here.
//!
//! ```text
//! where F = fn(X) => X + A            F needs nothing: a `fn` only captures A
//! where B = if C then F(1) else 0     B needs C and F
//! ```

use neats_runtime::deeper;
use neats_runtime::program::Test;

use super::{Choices, Constraint, Flow, NodeId, NodeKind, Term};

/// Whether the nodes that a `fn` captures count as needed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Captures {
    /// Captured nodes are not needed in the notation, where a `fn` reads them when it is called.
    Ignored,
    /// Captured nodes are needed in a planned evaluator, whose closures hold their values.
    Needed,
}

/// Something that a node is computed from.
#[derive(Clone, Copy)]
pub enum Operand<'a> {
    Node(NodeId),
    Term(&'a Term),
}

impl<'a> Operand<'a> {
    /// What testing a constraint reads.
    pub fn of_constraint(constraint: &'a Constraint) -> Self {
        match &constraint.test {
            Test::Defined(node) => Self::Node(*node),
            Test::Holds(condition, _) => Self::Term(condition),
        }
    }

    /// Appends the nodes in this operand to `needs`, from left to right.
    fn add_needs(self, captures: Captures, needs: &mut Vec<NodeId>) {
        match self {
            Self::Node(node) | Self::Term(&Term::Node(node)) => needs.push(node),
            Self::Term(Term::Lambda { .. }) if captures == Captures::Ignored => {}
            Self::Term(term) => {
                for operand in term.operands() {
                    deeper(|| Self::Term(operand).add_needs(captures, needs));
                }
            }
        }
    }
}

impl Flow {
    /// What a node is computed from, leaving out the rules that `choices` has ruled out.
    pub fn operands(&self, node: NodeId, choices: &Choices) -> Vec<Operand<'_>> {
        let mut operands = Vec::new();
        match &self.nodes[node].kind {
            NodeKind::Inherited(_)
            | NodeKind::Synthesized { .. }
            | NodeKind::Line
            | NodeKind::Unique => {}
            NodeKind::Compute(term) => operands.push(Operand::Term(term)),
            NodeKind::Call { arguments, .. } => {
                operands.extend(arguments.iter().map(Operand::Term));
            }
            NodeKind::Choice(decision) if choices.is_irrelevant(*decision) => {}
            NodeKind::Choice(decision) => {
                let decision = &self.decisions[*decision];
                for alternative in &decision.alternatives {
                    let tested = decision.deciding(alternative);
                    operands.extend(tested.iter().map(Operand::of_constraint));
                }
            }
            NodeKind::Select { choice, arms } => {
                operands.push(Operand::Node(*choice));
                let decision = self.decision_of(*choice);
                for (index, arm) in arms.iter().enumerate() {
                    if let Some(arm) = arm
                        && choices.allows(decision, index)
                    {
                        operands.push(Operand::Term(arm));
                    }
                }
            }
        }
        operands
    }

    /// The nodes that a node needs directly, in the order of writing and perhaps more than once.
    pub fn needs(&self, node: NodeId, choices: &Choices, captures: Captures) -> Vec<NodeId> {
        let mut needs = Vec::new();
        for operand in self.operands(node, choices) {
            operand.add_needs(captures, &mut needs);
        }

        // A closure can call itself without being computed first.
        if let NodeKind::Compute(Term::Lambda { .. }) = self.nodes[node].kind {
            needs.retain(|&needed| needed != node);
        }
        needs
    }
}

impl Term {
    /// The nodes that computing this term needs.
    pub fn needs(&self, captures: Captures) -> Vec<NodeId> {
        terms_need([self], captures)
    }
}

/// The nodes that computing all these terms needs.
pub fn terms_need<'a>(
    terms: impl IntoIterator<Item = &'a Term>,
    captures: Captures,
) -> Vec<NodeId> {
    let mut needs = Vec::new();
    for term in terms {
        Operand::Term(term).add_needs(captures, &mut needs);
    }
    needs
}

/// The nodes that testing a constraint needs.
pub fn constraint_needs(constraint: &Constraint, captures: Captures) -> Vec<NodeId> {
    let mut needs = Vec::new();
    Operand::of_constraint(constraint).add_needs(captures, &mut needs);
    needs
}
