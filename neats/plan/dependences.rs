//! The dependences within one production, given the graphs of its children and the rules taken so far.

use index_vec::IndexVec;

use super::{Set, members};
use crate::flow::{Captures, Choices, DecisionId, Flow, NodeId, NodeKind, Term, terms_need};

/// For each synthesized position, the inherited ones that it may need.
pub type Graph = Vec<Set>;

pub struct Dependences<'a> {
    pub flow: &'a Flow,
    /// `None` for a token.
    pub children: Vec<Option<Graph>>,
}

impl Dependences<'_> {
    /// The nodes that one needs directly: those of [`Flow::needs`], and those that a plan adds.
    pub fn of(&self, node: NodeId, choices: &Choices) -> Vec<NodeId> {
        let flow = self.flow;
        let mut needs = Vec::new();
        match flow.nodes[node].kind {
            NodeKind::Synthesized { child, position } => {
                let positions = self.children[child]
                    .iter()
                    .flat_map(|graph| members(graph[position]));
                let arguments = positions.flat_map(|position| &flow.arguments[child][position]);
                needs = terms_need(arguments, Captures::Needed);
            }
            // A plan branches on the input rule before it chooses among that rule's output rules.
            NodeKind::Choice(decision) if decision != DecisionId::INPUT => {
                needs.extend(flow.input().choice)
            }
            _ => {}
        }
        needs.extend(flow.needs(node, choices, Captures::Needed));
        needs
    }

    /// The graph of the left side, unless there is a cycle.
    pub fn project(&self) -> Option<Graph> {
        // Rules that exclude one another may have a cycle together that none has alone.
        self.project_with(&Choices::forced(self.flow)).or_else(|| {
            Choices::all(self.flow).iter().try_fold(
                vec![0; self.flow.results.len()],
                |graph, choices| {
                    Some(
                        graph
                            .iter()
                            .zip(self.project_with(choices)?)
                            .map(|(one, other)| one | other)
                            .collect(),
                    )
                },
            )
        })
    }

    fn project_with(&self, choices: &Choices) -> Option<Graph> {
        let mut sources = IndexVec::from_vec(vec![None; self.flow.nodes.len()]);
        let all: IndexVec<NodeId, Set> = self
            .flow
            .nodes
            .indices()
            .map(|node| self.sources(node, choices, &mut sources))
            .collect::<Option<_>>()?;
        let of = |result: &Option<Term>| {
            if let Some(Term::Node(node)) = result {
                all[*node]
            } else {
                0
            }
        };
        Some(self.flow.results.iter().map(of).collect())
    }

    /// The inherited positions that a node needs. In `known`, a node that is being worked on has `Some(None)`.
    fn sources(
        &self,
        node: NodeId,
        choices: &Choices,
        known: &mut IndexVec<NodeId, Option<Option<Set>>>,
    ) -> Option<Set> {
        if let Some(known) = known[node] {
            return known;
        }
        known[node] = Some(None);
        let mut set = if let NodeKind::Inherited(position) = self.flow.nodes[node].kind {
            1 << position
        } else {
            0
        };
        for needed in self.of(node, choices) {
            set |= neats_runtime::deeper(|| self.sources(needed, choices, known))?;
        }
        known[node] = Some(Some(set));
        Some(set)
    }
}
