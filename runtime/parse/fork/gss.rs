//! The graph-structured stack, which holds the stacks of all readings at once.
//!
//! ```text
//!   the deterministic stack         the graph-structured stack
//!   0 ◀── 1 ◀── 2 ◀── 3 ◀────────── root ◀── a ◀──┐
//!               ▲                                  ├── head
//!               └────────────────────────── b ◀───┘
//! ```
//!
//! The entries of the deterministic stack are vertices as they stand, so nothing is copied. The
//! nodes that are made between two tokens are a *level*, which has at most one node for each state.
//!
//! Each edge has a node of the forest to itself. So the phrases that start from one stack and end
//! at one token are packed, and no others.

use std::ops::Range;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::parse::{ForestId, StackEntry, StateId, Table};

/// From this many edges on, those of a node are found by hashing and not one by one.
const MANY_EDGES: u32 = 8;

crate::index_types! {
    /// A node of the graph-structured stack.
    NodeId;
    /// An edge of the graph-structured stack. A newer edge has a higher number.
    EdgeId;
}

/// Ends a list of edges. An `Option` would make every node and edge larger.
pub(super) const NO_EDGE: EdgeId = EdgeId::from_raw_unchecked(u32::MAX);

/// What an edge can lead to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Vertex {
    /// An entry of the deterministic stack, by its index.
    Entry(u32),
    Node(NodeId),
}

/// A state that some readings are in, after the same tokens.
#[derive(Clone, Copy)]
pub(super) struct GssNode {
    pub state: StateId,
    /// The start of the list of its edges.
    pub newest_edge: EdgeId,
    edge_count: u32,
    /// Whether an empty phrase lies on top of it.
    pub is_under_empty_phrase: bool,
    /// Whether there is just one way down from it. This is set when its level is complete.
    is_linear: bool,
}

/// A symbol on a stack. It leads from the state after the symbol down to the state before it.
#[derive(Clone, Copy)]
pub(super) struct GssEdge {
    pub from: NodeId,
    pub to: Vertex,
    pub symbol: ForestId,
    /// The next older edge of the same node, or [`NO_EDGE`].
    pub older: EdgeId,
}

/// Where a level starts. The current one reaches to the ends of both vectors.
#[derive(Clone, Copy, Default)]
pub(super) struct LevelStart {
    pub first_node: NodeId,
    pub first_edge: EdgeId,
}

/// The size of a [`Gss`] at some moment.
#[derive(Clone, Copy, Default)]
pub(super) struct GssMark {
    level: LevelStart,
    node_count: usize,
    edge_count: usize,
}

/// A graph-structured stack. Nothing is freed until it is rewound.
pub(super) struct Gss {
    pub nodes: IndexVec<NodeId, GssNode>,
    pub edges: IndexVec<EdgeId, GssEdge>,
    /// The current level.
    pub level: LevelStart,
    /// The node of each state in the current level. For a state that has none the entry is stale,
    /// which a look at that node shows. So the vector never needs clearing.
    node_by_state: IndexVec<StateId, NodeId>,
    /// The symbols on the edges of those nodes of the current level that have many.
    edge_index: FxHashMap<(NodeId, Vertex), ForestId>,
}

impl Gss {
    pub fn new(table: &Table) -> Self {
        Self {
            nodes: IndexVec::new(),
            edges: IndexVec::new(),
            level: LevelStart::default(),
            node_by_state: table.states().map(|_| NodeId::new(0)).collect(),
            edge_index: FxHashMap::default(),
        }
    }

    #[inline]
    pub fn mark(&self) -> GssMark {
        GssMark {
            level: self.level,
            node_count: self.nodes.len(),
            edge_count: self.edges.len(),
        }
    }

    /// Drops the nodes and edges that are newer than a mark.
    #[inline]
    pub fn rewind(&mut self, mark: GssMark) {
        self.level = mark.level;
        self.nodes.truncate(mark.node_count);
        self.edges.truncate(mark.edge_count);
    }

    /// Forgets the hashed edges. It must be called before the reductions of each level.
    #[inline]
    pub fn clear_edge_index(&mut self) {
        if !self.edge_index.is_empty() {
            // A new map costs nothing, while clearing costs the capacity.
            self.edge_index = FxHashMap::default();
        }
    }

    /// The indices of the nodes of the current level.
    #[inline]
    pub fn level_nodes(&self) -> Range<usize> {
        self.level.first_node.index()..self.nodes.len()
    }

    #[inline]
    pub fn is_in_level(&self, vertex: Vertex) -> bool {
        matches!(vertex, Vertex::Node(node) if node >= self.level.first_node)
    }

    /// Completes the current level, and starts an empty one.
    #[inline]
    pub fn start_level(&mut self) {
        for node in self.level_nodes().map(NodeId::new) {
            self.nodes[node].is_linear = self.has_one_way_down(node);
        }
        self.level = LevelStart {
            first_node: self.nodes.next_idx(),
            first_edge: self.edges.next_idx(),
        };
    }

    /// Whether a node stands for just one stack. That must be known of the nodes below it.
    #[inline]
    pub fn has_one_way_down(&self, node: NodeId) -> bool {
        let node = &self.nodes[node];
        if node.edge_count != 1 {
            return false;
        }
        match self.edges[node.newest_edge].to {
            Vertex::Entry(_) => true,
            Vertex::Node(below) => self.nodes[below].is_linear,
        }
    }

    /// The current level's node for a state, which is made if need be.
    #[inline]
    pub fn node_for(&mut self, state: StateId) -> NodeId {
        let known = self.node_by_state[state];
        let is_current = known >= self.level.first_node
            && self
                .nodes
                .get(known)
                .is_some_and(|node| node.state == state);
        if is_current {
            return known;
        }

        let node = self.nodes.push(GssNode {
            state,
            newest_edge: NO_EDGE,
            edge_count: 0,
            is_under_empty_phrase: false,
            is_linear: false,
        });
        self.node_by_state[state] = node;
        node
    }

    #[inline]
    pub fn add_edge(&mut self, from: NodeId, to: Vertex, symbol: ForestId) {
        let node = &mut self.nodes[from];
        node.newest_edge = self
            .edges
            .push(GssEdge { from, to, symbol, older: node.newest_edge });
        node.edge_count += 1;

        if node.edge_count >= MANY_EDGES {
            let not_indexed = if node.edge_count == MANY_EDGES {
                MANY_EDGES
            } else {
                1
            };
            for edge in edge_list(&self.edges, node.newest_edge).take(not_indexed as usize) {
                self.edge_index.insert((from, edge.to), edge.symbol);
            }
        }
    }

    /// The symbol on the edge from a node of the current level to a vertex, if there is that edge.
    #[inline]
    pub fn symbol_between(&self, from: NodeId, to: Vertex) -> Option<ForestId> {
        let node = &self.nodes[from];
        if node.edge_count >= MANY_EDGES {
            return self.edge_index.get(&(from, to)).copied();
        }
        let edge = edge_list(&self.edges, node.newest_edge).find(|edge| edge.to == to)?;
        Some(edge.symbol)
    }

    #[inline]
    pub fn state(&self, stack: &[StackEntry], vertex: Vertex) -> StateId {
        match vertex {
            Vertex::Entry(index) => stack[index as usize].state,
            Vertex::Node(node) => self.nodes[node].state,
        }
    }

    /// The next vertex on one way down, which ends at the start state.
    pub fn below(&self, vertex: Vertex) -> Option<Vertex> {
        let below = match vertex {
            Vertex::Entry(index) => Vertex::Entry(index.checked_sub(1)?),
            // The oldest edge leads to an older node, so the way has no cycle.
            Vertex::Node(node) => {
                edge_list(&self.edges, self.nodes[node].newest_edge)
                    .last()?
                    .to
            }
        };
        // Entry 0 is the filler under the start state.
        if below == Vertex::Entry(0) {
            None
        } else {
            Some(below)
        }
    }
}

/// The edges of a node from `newest` on. [`NO_EDGE`] is out of range, and so ends the list.
#[inline]
fn edge_list(edges: &IndexVec<EdgeId, GssEdge>, newest: EdgeId) -> impl Iterator<Item = &GssEdge> {
    std::iter::successors(edges.get(newest), |edge| edges.get(edge.older))
}
