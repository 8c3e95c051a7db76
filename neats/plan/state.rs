//! The states of an automaton. A state says which values are known, and never what they are.

use index_vec::{IndexVec, index_vec};

use super::{Held, PositionSet, VariantId, VisitId, members};
use crate::flow::{Choices, DecisionId, Flow, NodeId};

/// What an automaton has done so far.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub variant: VariantId,
    /// Whether each node has its value.
    pub known: IndexVec<NodeId, bool>,
    pub choices: Choices,
    /// For each decision, how many constraints have been tested after its choice.
    pub tested: IndexVec<DecisionId, usize>,
    /// How many symbols of the output rule are done.
    pub emitted: usize,
    /// The latest visit to each child.
    pub last_visits: Vec<Option<VisitId>>,
}

impl State {
    /// The state before the first visit.
    pub fn initial(variant: VariantId, flow: &Flow) -> Self {
        Self {
            variant,
            known: index_vec![false; flow.nodes.len()],
            choices: Choices::forced(flow),
            tested: index_vec![0; flow.decisions.len()],
            emitted: 0,
            last_visits: vec![None; flow.arguments.len()],
        }
    }

    pub fn holds(&self, held: Held) -> bool {
        match held {
            Held::Node(node) => self.known[node],
            Held::Child(child) => self.last_visits[child].is_some(),
        }
    }

    /// Makes these inherited attributes known. They are the first nodes of a flow.
    pub fn inherit(&mut self, given: PositionSet) {
        for position in members(given) {
            self.known[NodeId::new(position)] = true;
        }
    }

    /// The state after an alternative is taken. That also settles the choices among the output
    /// rules of the other alternatives, for they are never made.
    pub fn after_choice(mut self, flow: &Flow, decision: DecisionId, alternative: usize) -> Self {
        self.choices = self.choices.with(flow, decision, alternative);
        for (id, decision) in flow.decisions.iter_enumerated() {
            if let Some(choice) = decision.choice {
                self.known[choice] = !self.choices.is_open(id);
            }
        }
        self
    }
}
