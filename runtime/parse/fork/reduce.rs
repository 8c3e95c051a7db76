//! The reductions of a fork: finding the paths of the graph-structured stack that spell a right
//! side, and adding a reading for each.
//!
//! A path is reduced when the newest of its edges has its turn. That happens once, so no reading
//! comes twice. The newest edge is the path's first, unless empty phrases lie on top of it.

use super::Fork;
use super::gss::{EdgeId, NO_EDGE, NodeId, Vertex};
use crate::ids::ProductionId;
use crate::parse::{Action, ForestId, ForestNode, Reading, StackEntry};
use crate::scan::Token;

/// An edge at which a walk is to go on.
#[derive(Clone, Copy)]
pub(super) struct Detour {
    edge: EdgeId,
    /// How many edges of the path come before it.
    depth: usize,
    /// Whether the new edge is among those.
    has_new_edge: bool,
}

/// The edges with which the paths of a walk may start.
#[derive(Clone, Copy, PartialEq)]
enum PathStart {
    NewEdge,
    AnyEdgeOf(NodeId),
}

impl Fork<'_> {
    /// The number of symbols on the right side of a production.
    #[inline]
    pub(super) fn length_of(&self, production: ProductionId) -> usize {
        self.syntax.grammar.productions[production].right.len()
    }

    /// Puts an empty phrase on top of a node, before `token`.
    #[inline]
    pub(super) fn reduce_empty(
        &mut self,
        stack: &[StackEntry],
        production: ProductionId,
        node: NodeId,
        token: &Token,
    ) {
        self.path.clear();
        self.gss.nodes[node].is_under_empty_phrase = true;
        self.reduce_path(stack, production, Vertex::Node(node), token.start);
    }

    /// Reduces along every path of which `new_edge` is the newest edge.
    #[inline]
    pub(super) fn reduce_through(&mut self, stack: &[StackEntry], new_edge: EdgeId, token: &Token) {
        let from = self.gss.edges[new_edge].from;
        // Only through empty phrases can a path from another node of this level come here.
        let from_any_head = self.gss.nodes[from].is_under_empty_phrase;
        let heads = if from_any_head {
            self.gss.level_nodes()
        } else {
            from.index()..from.index() + 1
        };

        for head in heads.map(NodeId::new) {
            self.progress.steps += usize::from(from_any_head);
            let start = if from_any_head {
                PathStart::AnyEdgeOf(head)
            } else {
                PathStart::NewEdge
            };
            for &action in self.actions(head, token) {
                if let Action::Reduce(production) = action
                    && self.length_of(production) > 0
                {
                    self.walk_paths(stack, production, start, new_edge);
                }
            }
        }
    }

    /// Reduces by a production along the paths from `start` that pass through `new_edge` and have
    /// no newer edge. The search is depth-first.
    #[inline]
    fn walk_paths(
        &mut self,
        stack: &[StackEntry],
        production: ProductionId,
        start: PathStart,
        new_edge: EdgeId,
    ) {
        let length = self.length_of(production);
        let first_edge = match start {
            PathStart::NewEdge => new_edge,
            PathStart::AnyEdgeOf(head) => self.gss.nodes[head].newest_edge,
        };

        // The next edge is kept apart, so that a path without branches pushes no detour.
        let mut next = Some(Detour { edge: first_edge, depth: 0, has_new_edge: false });
        while let Some(current) = next.take().or_else(|| self.detours.pop()) {
            self.progress.steps += 1;
            if self.progress.is_over_limit() {
                self.detours.clear();
                return;
            }

            let edge = self.gss.edges[current.edge];
            if edge.older != NO_EDGE && (current.depth > 0 || start != PathStart::NewEdge) {
                self.detours.push(Detour { edge: edge.older, ..current });
            }

            // The new edge starts in this level, so a path that has left the level cannot meet it.
            let missing = length - current.depth - 1;
            let has_new_edge = current.has_new_edge || current.edge == new_edge;
            let may_meet_new_edge = self.gss.is_in_level(edge.to) && missing > 0;
            if current.edge > new_edge || !(has_new_edge || may_meet_new_edge) {
                continue;
            }

            self.path.truncate(current.depth);
            self.path.push(edge.symbol);
            let below = match edge.to {
                Vertex::Node(node) if missing > 0 => {
                    let edge = self.gss.nodes[node].newest_edge;
                    next = Some(Detour { edge, depth: current.depth + 1, has_new_edge });
                    continue;
                }
                Vertex::Node(_) => edge.to,
                Vertex::Entry(index) => self.complete_path_in_stack(stack, index, missing),
            };
            let offset = self.start_of(stack, self.path[length - 1]);
            self.reduce_path(stack, production, below, offset);
        }
    }

    /// Adds `missing` entries of the deterministic stack to the path, from the one at `index` down.
    /// It returns the entry under them.
    #[inline]
    fn complete_path_in_stack(
        &mut self,
        stack: &[StackEntry],
        index: u32,
        missing: usize,
    ) -> Vertex {
        let first_depth = stack.len() - 1 - index as usize;
        for depth in first_depth..first_depth + missing {
            let leaf = self.held_leaf(depth);
            self.path.push(leaf);
        }
        Vertex::Entry(index - missing as u32)
    }

    /// Adds the reading whose children are the symbols of the path, which lies on `below` and
    /// starts at the offset `start`. If its phrase is new, that gets an edge.
    #[inline]
    fn reduce_path(
        &mut self,
        stack: &[StackEntry],
        production: ProductionId,
        below: Vertex,
        start: u32,
    ) {
        let nonterminal = self.syntax.grammar.productions[production].left;
        let state = self
            .syntax
            .table
            .goto(self.gss.state(stack, below), nonterminal);
        let head = self.gss.node_for(state);
        self.progress.steps += 1 + self.path.len();

        let first_child = self.forest.children.len() as u32;
        self.forest.children.extend(self.path.iter().rev());
        let children = first_child..self.forest.children.len() as u32;

        let reading = self.forest.readings.len() as u32;
        let previous = if let Some(phrase) = self.gss.symbol_between(head, below)
            && let ForestNode::Phrase { last, .. } = &mut self.forest.nodes[phrase]
        {
            Some(std::mem::replace(last, reading))
        } else {
            let end = self.progress.last_end.max(start);
            let phrase = ForestNode::Phrase { nonterminal, start, end, last: reading };
            self.gss
                .add_edge(head, below, self.forest.nodes.push(phrase));
            None
        };
        self.forest
            .readings
            .push(Reading { production, children, previous });
    }

    /// The offset at which a symbol starts.
    #[inline]
    fn start_of(&self, stack: &[StackEntry], symbol: ForestId) -> u32 {
        match self.forest.nodes[symbol] {
            ForestNode::Token(Token { start, .. }) | ForestNode::Phrase { start, .. } => start,
            ForestNode::Held(depth) => stack[stack.len() - 1 - depth as usize].start,
        }
    }
}
