//! Which rules of a flow are taken, as far as that is known.

use index_vec::IndexVec;

use super::{DecisionId, Flow, NodeId, NodeKind};

/// What is known of each decision of one flow. By default nothing is.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Choices(IndexVec<DecisionId, Outcome>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Outcome {
    Open,
    Taken(usize),
    /// A choice among the output rules of an input rule that was not taken.
    Irrelevant,
}

impl Choices {
    /// Takes the only alternative of each decision that has just one.
    pub fn forced(flow: &Flow) -> Self {
        let outcomes = flow
            .decisions
            .iter()
            .map(|decision| match decision.alternatives.len() {
                1 => Outcome::Taken(0),
                _ => Outcome::Open,
            });
        Self(outcomes.collect())
    }

    /// Every way to take an input rule and, if it has output rules, one of those.
    pub fn all(flow: &Flow) -> Vec<Self> {
        let mut all = Vec::new();
        for (index, rule) in flow.input().alternatives.iter().enumerate() {
            let choices = Self::forced(flow).with(flow, DecisionId::INPUT, index);
            let Some(output) = rule.output else {
                all.push(choices);
                continue;
            };
            for output_index in 0..flow.decisions[output].alternatives.len() {
                all.push(choices.clone().with(flow, output, output_index));
            }
        }
        all
    }

    /// Takes one alternative of a decision.
    #[must_use]
    pub fn with(mut self, flow: &Flow, decision: DecisionId, alternative: usize) -> Self {
        self.0.resize(flow.decisions.len(), Outcome::Open);
        self.0[decision] = Outcome::Taken(alternative);
        for (index, other) in flow.decisions[decision].alternatives.iter().enumerate() {
            if index != alternative
                && let Some(output) = other.output
            {
                self.0[output] = Outcome::Irrelevant;
            }
        }
        self
    }

    /// The alternative that a decision has taken, if it has.
    pub fn taken(&self, decision: DecisionId) -> Option<usize> {
        match self.outcome(decision) {
            Outcome::Taken(alternative) => Some(alternative),
            Outcome::Open | Outcome::Irrelevant => None,
        }
    }

    /// Whether the decision is still to be made.
    pub fn is_open(&self, decision: DecisionId) -> bool {
        self.outcome(decision) == Outcome::Open
    }

    /// Whether the decision is never made, because it belongs to an input rule that was not taken.
    pub fn is_irrelevant(&self, decision: DecisionId) -> bool {
        self.outcome(decision) == Outcome::Irrelevant
    }

    /// Whether an alternative has been taken, or may yet be.
    pub fn allows(&self, decision: DecisionId, alternative: usize) -> bool {
        self.is_open(decision) || self.taken(decision) == Some(alternative)
    }

    fn outcome(&self, decision: DecisionId) -> Outcome {
        self.0.get(decision).copied().unwrap_or(Outcome::Open)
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
