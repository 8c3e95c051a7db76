//! Which rules of a flow are taken, as far as that is known.

use index_vec::IndexVec;

use super::{DecisionId, Flow, NodeId, NodeKind};

/// What is known of each decision of one flow. By default nothing is.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Choices(IndexVec<DecisionId, DecisionState>);

/// What is known of one decision.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum DecisionState {
    /// The decision is still to be made.
    Open,
    /// The alternative with this index is taken.
    Taken(usize),
    /// The decision is among the output rules of an input rule that was not taken.
    Irrelevant,
}

impl Choices {
    /// Takes the only alternative of each decision that has just one.
    pub fn forced(flow: &Flow) -> Self {
        let states = flow
            .decisions
            .iter()
            .map(|decision| match decision.alternatives.len() {
                1 => DecisionState::Taken(0),
                _ => DecisionState::Open,
            });
        Self(states.collect())
    }

    /// Every way to take an input rule and, if it has output rules, one of those.
    pub fn all(flow: &Flow) -> Vec<Self> {
        let mut ways = Vec::new();
        for (index, rule) in flow.input().alternatives.iter().enumerate() {
            let choices = Self::forced(flow).with(flow, DecisionId::INPUT, index);
            let Some(output) = rule.output else {
                ways.push(choices);
                continue;
            };
            for output_index in 0..flow.decisions[output].alternatives.len() {
                ways.push(choices.clone().with(flow, output, output_index));
            }
        }
        ways
    }

    /// Takes one alternative of a decision. The output rules of the others become irrelevant.
    #[must_use]
    pub fn with(mut self, flow: &Flow, decision: DecisionId, alternative: usize) -> Self {
        self.0.resize(flow.decisions.len(), DecisionState::Open);
        self.0[decision] = DecisionState::Taken(alternative);
        for (index, other) in flow.decisions[decision].alternatives.iter().enumerate() {
            if index != alternative
                && let Some(output) = other.output
            {
                self.0[output] = DecisionState::Irrelevant;
            }
        }
        self
    }

    /// The alternative that a decision has taken, if it has.
    pub fn taken(&self, decision: DecisionId) -> Option<usize> {
        match self.state(decision) {
            DecisionState::Taken(alternative) => Some(alternative),
            DecisionState::Open | DecisionState::Irrelevant => None,
        }
    }

    /// Whether the decision is still to be made.
    pub fn is_open(&self, decision: DecisionId) -> bool {
        self.state(decision) == DecisionState::Open
    }

    /// Whether the decision is never made, because its input rule was not taken.
    pub fn is_irrelevant(&self, decision: DecisionId) -> bool {
        self.state(decision) == DecisionState::Irrelevant
    }

    /// Whether an alternative has been taken, or may yet be.
    pub fn allows(&self, decision: DecisionId, alternative: usize) -> bool {
        self.is_open(decision) || self.taken(decision) == Some(alternative)
    }

    fn state(&self, decision: DecisionId) -> DecisionState {
        self.0.get(decision).copied().unwrap_or(DecisionState::Open)
    }
}

impl Flow {
    /// The decision whose result is the node `choice`, as [`NodeKind::Select`] names it.
    pub fn decision_of(&self, choice: NodeId) -> DecisionId {
        match self.nodes[choice].kind {
            NodeKind::Choice(decision) => decision,
            _ => unreachable!("a selection always waits for a choice"),
        }
    }
}
