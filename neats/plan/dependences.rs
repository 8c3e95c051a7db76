//! The dependences within one production, given the graphs of its children and the rules taken.

use index_vec::{IndexVec, index_vec};
use neats_runtime::deeper;

use super::sets::{PositionSet, members, set_of};
use crate::flow::{Captures, Choices, DecisionId, Flow, NodeId, NodeKind, Term, terms_need};

/// A characteristic graph: for each synthesized position, the inherited ones that it may need.
pub type Graph = Vec<PositionSet>;

/// Adds the edges of `other` to `graph`.
pub(super) fn merge(graph: &mut Graph, other: &Graph) {
    for (needs, more) in graph.iter_mut().zip(other) {
        *needs |= more;
    }
}

/// A flow, together with a characteristic graph for each child.
pub(super) struct Dependences<'a> {
    pub flow: &'a Flow,
    /// The graph of each symbol on the right side. That of a token is empty.
    pub children: Vec<Graph>,
}

/// How far the search for the inherited positions that a node needs has come.
#[derive(Clone, Copy)]
enum Inputs {
    Unvisited,
    BeingFound,
    Found(PositionSet),
}

impl Dependences<'_> {
    /// The nodes that a node needs directly: those that a plan adds, and those of [`Flow::needs`].
    pub fn needs(&self, node: NodeId, choices: &Choices) -> Vec<NodeId> {
        let flow = self.flow;
        let mut needs = match flow.nodes[node].kind {
            NodeKind::Synthesized { child, position } => {
                let inherited = self.children[child].get(position).copied().unwrap_or(0);
                let arguments = &flow.arguments[child];
                let terms = members(inherited).flat_map(|position| &arguments[position]);
                terms_need(terms, Captures::Needed)
            }
            // A plan branches on the input rule before it chooses among that rule's output rules.
            NodeKind::Choice(decision) if decision != DecisionId::INPUT => {
                Vec::from_iter(flow.input().choice)
            }
            _ => Vec::new(),
        };
        needs.extend(flow.needs(node, choices, Captures::Needed));
        needs
    }

    /// The characteristic graph of the left side, unless there is a cycle.
    pub fn project(&self) -> Option<Graph> {
        if let Some(graph) = self.project_under(&Choices::forced(self.flow)) {
            return Some(graph);
        }

        // Rules that exclude one another may have a cycle together that none has alone.
        let mut union = vec![0; self.flow.results.len()];
        for choices in Choices::all(self.flow) {
            merge(&mut union, &self.project_under(&choices)?);
        }
        Some(union)
    }

    fn project_under(&self, choices: &Choices) -> Option<Graph> {
        // Every node is searched, since a cycle counts even if no result needs it.
        let mut progress = index_vec![Inputs::Unvisited; self.flow.nodes.len()];
        let mut inputs: IndexVec<NodeId, PositionSet> = IndexVec::new();
        for node in self.flow.nodes.indices() {
            inputs.push(self.inputs_of(node, choices, &mut progress)?);
        }

        let graph = self.flow.results.iter().map(|result| match result {
            Some(Term::Node(node)) => inputs[*node],
            _ => 0,
        });
        Some(graph.collect())
    }

    /// The inherited positions of the left side that a node needs, unless it leads to a cycle.
    fn inputs_of(
        &self,
        node: NodeId,
        choices: &Choices,
        progress: &mut IndexVec<NodeId, Inputs>,
    ) -> Option<PositionSet> {
        match progress[node] {
            Inputs::Found(inputs) => return Some(inputs),
            Inputs::BeingFound => return None,
            Inputs::Unvisited => progress[node] = Inputs::BeingFound,
        }

        let mut inputs = match self.flow.nodes[node].kind {
            NodeKind::Inherited(position) => set_of([position]),
            _ => 0,
        };
        for needed in self.needs(node, choices) {
            inputs |= deeper(|| self.inputs_of(needed, choices, progress))?;
        }
        progress[node] = Inputs::Found(inputs);
        Some(inputs)
    }
}
