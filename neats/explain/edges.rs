//! The edges of the DAG. A node of a flow that is no vertex of its own stands for what it reads.
//!
//! ```text
//! <identifier !ENV ^ENV[NAME].mode> ::= <name ^NAME>;
//!
//! nodes       ….mode ─▶ ENV[NAME] ─▶ ENV, NAME
//! vertices    ….mode ─▶ ENV, NAME
//! ```

use indexmap::IndexSet;
use neats_runtime::inspect::{Child, PhraseId};
use rustc_hash::FxHashSet;

use super::explainer::{Explainer, FlowRole, Unlinked};
use super::explanation::DagVertexId;
use crate::flow::{Captures, Choices, NodeId, NodeKind, Operand, Term};

/// A node of the flow of a certain phrase.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PhraseNode {
    phrase: PhraseId,
    node: NodeId,
}

/// A depth-first search for the vertices that one vertex needs.
#[derive(Default)]
struct EdgeSearch {
    /// The nodes that are still to be looked at, with the next on top.
    pending: Vec<PhraseNode>,
    needs: IndexSet<DagVertexId>,
    /// The nodes on the way, which are no vertices.
    passed: IndexSet<PhraseNode>,
    /// Whether some node on the way was never computed, so that its needs are only possible ones.
    is_guess: bool,
}

impl EdgeSearch {
    /// Has these nodes looked at next, in this order.
    fn push_all(&mut self, phrase: PhraseId, nodes: &[NodeId]) {
        for &node in nodes.iter().rev() {
            self.pending.push(PhraseNode { phrase, node });
        }
    }
}

impl Explainer<'_> {
    /// Gives each vertex its needs. Returns the vertices that were not computed, whose needs are
    /// only possible ones.
    pub fn add_edges(&mut self) -> FxHashSet<DagVertexId> {
        let mut guessed = FxHashSet::default();
        for Unlinked { vertex, phrase, role } in std::mem::take(&mut self.unlinked) {
            let search = self.search_needs(phrase, &role);
            if search.is_guess {
                guessed.insert(vertex);
            }

            let mut captures = IndexSet::new();
            if let FlowRole::Node(node) = role {
                captures.extend(self.captures(phrase, node));
            }
            for passed in &search.passed {
                if passed.phrase == phrase {
                    captures.extend(self.captures(phrase, passed.node));
                }
            }

            let is_position = matches!(role, FlowRole::Position(_));
            let vertex = self.vertex_mut(vertex);
            vertex.captures = captures.difference(&search.needs).copied().collect();
            vertex.is_copy = is_position && search.passed.is_empty() && search.needs.len() == 1;
            vertex.needs = search.needs.into_iter().collect();
        }
        guessed
    }

    fn search_needs(&self, phrase: PhraseId, role: &FlowRole) -> EdgeSearch {
        let mut search = EdgeSearch::default();
        match role {
            FlowRole::Position(node) => search.push_all(phrase, &[*node]),
            FlowRole::Node(node) => self.follow_reads(phrase, *node, &mut search),
            FlowRole::Reader(nodes) => search.push_all(phrase, nodes),
        }

        while let Some(next) = search.pending.pop() {
            let PhraseNode { phrase, node } = next;
            if let Some(vertex) = self.vertex_of(phrase, node) {
                if let Some(reading) = self.awaited_reading(phrase, node) {
                    search.needs.insert(reading);
                }
                search.needs.insert(vertex);
            } else if search.passed.insert(next) {
                self.follow_reads(phrase, node, &mut search);
            }
        }
        search
    }

    /// Has the search go on with what a node read, or if it never ran with all that it may read.
    fn follow_reads(&self, phrase: PhraseId, node: NodeId, search: &mut EdgeSearch) {
        if let Some(instance) = self.instance(phrase, node)
            && (instance.value.is_some() || !instance.reads.is_empty())
        {
            for &(phrase, read) in instance.reads.iter().rev() {
                if let Some(node) = self.node_of(phrase, read) {
                    search.pending.push(PhraseNode { phrase, node });
                }
            }
        } else {
            let flow = self.flow(phrase);
            search.push_all(
                phrase,
                &flow.needs(node, &Choices::default(), Captures::Ignored),
            );
            search.is_guess = true;
        }
    }

    /// The vertex that a node of a phrase is, if any.
    pub fn vertex_of(&self, phrase: PhraseId, node: NodeId) -> Option<DagVertexId> {
        let vertices = &self.phrases[phrase];
        match self.flow(phrase).nodes[node].kind {
            NodeKind::Inherited(position) => vertices.inherited.get(position).copied(),
            NodeKind::Synthesized { child, position } => {
                match self.inspection.phrases[phrase].children[child] {
                    Child::Phrase(child) => self.phrases[child].synthesized.get(position).copied(),
                    Child::Token { .. } => {
                        let token = self.child_symbol(phrase, child);
                        self.explanation.symbols[token].vertices.first().copied()
                    }
                }
            }
            _ => {
                let local = vertices.locals.iter().find(|local| local.node == node)?;
                Some(local.vertex)
            }
        }
    }

    /// If the node is an attribute of an ambiguous child, the choice of reading that it waits for.
    fn awaited_reading(&self, phrase: PhraseId, node: NodeId) -> Option<DagVertexId> {
        let NodeKind::Synthesized { child, .. } = self.flow(phrase).nodes[node].kind else {
            return None;
        };
        let child = self.inspection.phrases[phrase].children[child].phrase()?;
        self.phrases[child].reading
    }

    /// The vertices that the `fn`s in a node mention.
    fn captures(&self, phrase: PhraseId, node: NodeId) -> Vec<DagVertexId> {
        let flow = self.flow(phrase);
        let choices = match flow.nodes[node].kind {
            // The value of a choice is a number, which holds on to nothing.
            NodeKind::Choice(_) => return Vec::new(),
            // Only the arm that was taken has made its closures.
            NodeKind::Select { choice, .. } => match self.value_of(phrase, choice) {
                Some(taken) if !taken.is_spoiled() => {
                    let decision = flow.decision_of(choice);
                    Choices::default().with(flow, decision, taken.signed() as usize)
                }
                _ => return Vec::new(),
            },
            _ => Choices::default(),
        };

        let mut captured = Vec::new();
        for operand in flow.operands(node, &choices) {
            if let Operand::Term(term) = operand {
                term.walk(&mut |inner| {
                    if let Term::Lambda { body, .. } = inner {
                        captured.extend(body.needs(Captures::Ignored));
                    }
                });
            }
        }
        captured
            .into_iter()
            .filter_map(|node| self.vertex_of(phrase, node))
            .collect()
    }
}
