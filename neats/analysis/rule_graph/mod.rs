//! The dependency graph of one rule, which Knuth calls Dₚ.
//!
//! The graph has a vertex for each position of the rule, and an *inner* vertex for each other node
//! of the flow that the rule uses. An edge leads to what a vertex needs.
//!
//! ```text
//! <u !I ^S + 1> ::= <v !I ^S>;
//!
//! ^s of u ──▶ S + 1 ──▶ ^s of v                      │ !i of u   ^s of v
//! !i of v ────────────▶ !i of u             ^s of u  │              x
//!                                           !i of v  │    x
//! ```
//!
//! The tests use only the matrix on the right, which leaves out the inner vertices. The edges are
//! kept for messages, which name the calls and `where`s along a cycle.

mod construct;

use std::ops::Range;

use index_vec::IndexVec;
use indexmap::IndexSet;
use neats_runtime::index_types;
use rustc_hash::FxBuildHasher;

pub use self::construct::ChoiceNeeds;
use super::matrix::{Matrix, Port};
use super::walks::{post_order, shortest_path};
use crate::flow::{Flow, NodeId, NodeKind};
use crate::model::{Direction, NonterminalId, RuleId};

index_types! {
    /// A vertex of a [`RuleGraph`].
    VertexId;
}

/// The dependences within one rule. Its vertices are numbered like this:
///
/// ```text
/// 0                         columns                   columns + rows
/// │ defining positions      │ applied positions       │ inner vertices
/// │ left ! │ 1st ^ │ 2nd ^  │ left ^ │ 1st ! │ 2nd !  │ the flow's other nodes
/// ```
///
/// In a grammar with readings, each phrase has one more synthesized position after those that are
/// written. This *constraint position* stands for whether every constraint in the phrase holds.
pub struct RuleGraph<'a> {
    pub origin: Origin<'a>,
    /// The positions of the left side.
    pub left: Port,
    /// The positions of each symbol on the right side.
    pub right: Vec<Port>,
    /// The number of defining positions.
    columns: usize,
    /// The number of applied positions.
    rows: usize,
    /// For each vertex, those that it needs directly.
    needs: IndexVec<VertexId, Vec<VertexId>>,
    /// The node of each inner vertex, if the graph comes from a flow.
    pub inner_nodes: IndexSet<NodeId, FxBuildHasher>,
    /// The defining positions that each applied position needs, through any inner vertices.
    pub matrix: Matrix,
    /// Whether inner vertices need each other, as in `where A = A + 1`. Such a rule has a cycle
    /// whatever its phrases are.
    pub is_circular: bool,
}

/// What a [`RuleGraph`] is the graph of.
#[derive(Clone, Copy)]
pub enum Origin<'a> {
    Rule(RuleId, &'a Flow),
    /// An ambiguous phrase, with one of its readings as the right side. The one inner vertex is the
    /// choice among the readings.
    Reading(NonterminalId),
    /// A phrase that is left out of the output, and so has no attributes in the output grammar.
    Omitted,
}

/// What a vertex stands for.
#[derive(Clone, Copy)]
pub enum Vertex {
    Position(RulePosition),
    /// An inner vertex, with its index among those.
    Inner(usize),
}

/// A position of one of the symbols of a rule.
#[derive(Clone, Copy)]
pub struct RulePosition {
    /// The index of the symbol in the right side, or `None` for the left side.
    pub child: Option<usize>,
    pub direction: Direction,
    /// The index among the symbol's positions of that direction.
    pub index: usize,
}

/// An applied position of a rule, and a defining position that it needs.
#[derive(Clone, Copy)]
pub struct Dependence {
    pub applied: VertexId,
    pub defining: VertexId,
}

/// How many positions a symbol has.
#[derive(Clone, Copy)]
pub struct Arity {
    pub inherited: usize,
    pub synthesized: usize,
}

impl Arity {
    pub const NONE: Self = Self { inherited: 0, synthesized: 0 };
}

impl RulePosition {
    /// Whether the position gets its value from another rule.
    pub fn is_defining(self) -> bool {
        match self.direction {
            Direction::Inherited => self.child.is_none(),
            Direction::Synthesized => self.child.is_some(),
        }
    }
}

impl Dependence {
    /// The two ends as a path, in which the first vertex needs the second.
    pub fn path(self) -> [VertexId; 2] {
        [self.applied, self.defining]
    }
}

impl RuleGraph<'_> {
    /// The written rule that this is the graph of, if there is one.
    pub fn rule(&self) -> Option<RuleId> {
        match self.origin {
            Origin::Rule(rule, _) => Some(rule),
            Origin::Reading(_) | Origin::Omitted => None,
        }
    }

    /// The nonterminals that the rule calls.
    pub fn calls(&self) -> Vec<NonterminalId> {
        let Origin::Rule(_, flow) = self.origin else {
            return Vec::new();
        };
        let mut calls = Vec::new();
        for &node in &self.inner_nodes {
            if let NodeKind::Call { nonterminal, .. } = flow.nodes[node].kind {
                calls.push(nonterminal);
            }
        }
        calls
    }

    /// The vertex of the defining position that has this column in the matrix.
    pub fn column_vertex(&self, column: usize) -> VertexId {
        VertexId::new(column)
    }

    /// The vertex of the applied position that has this row in the matrix.
    pub fn row_vertex(&self, row: usize) -> VertexId {
        VertexId::new(self.columns + row)
    }

    /// What a vertex stands for.
    pub fn vertex(&self, id: VertexId) -> Vertex {
        let Some(row) = id.index().checked_sub(self.columns) else {
            let (child, index) = self.find_symbol(id.index(), |port| &port.columns);
            let direction = match child {
                None => Direction::Inherited,
                Some(_) => Direction::Synthesized,
            };
            return Vertex::Position(RulePosition { child, direction, index });
        };
        if row >= self.rows {
            return Vertex::Inner(row - self.rows);
        }

        let (child, index) = self.find_symbol(row, |port| &port.rows);
        let direction = match child {
            None => Direction::Synthesized,
            Some(_) => Direction::Inherited,
        };
        Vertex::Position(RulePosition { child, direction, index })
    }

    /// The position that a vertex stands for, unless it is an inner vertex.
    pub fn position(&self, id: VertexId) -> Option<RulePosition> {
        match self.vertex(id) {
            Vertex::Position(position) => Some(position),
            Vertex::Inner(_) => None,
        }
    }

    /// The child whose `range` of rows or columns holds `number`, or `None` for the left side, and
    /// the index of `number` in that range.
    fn find_symbol(
        &self,
        number: usize,
        range: impl Fn(&Port) -> &Range<usize>,
    ) -> (Option<usize>, usize) {
        if number < range(&self.left).end {
            return (None, number);
        }
        let child = self.right.partition_point(|port| range(port).end <= number);
        (Some(child), number - range(&self.right[child]).start)
    }

    /// The entries of the matrix, row by row.
    pub fn dependences(&self) -> impl Iterator<Item = Dependence> {
        (0..self.rows).flat_map(move |row| {
            self.matrix.columns_in(row).map(move |column| Dependence {
                applied: self.row_vertex(row),
                defining: self.column_vertex(column),
            })
        })
    }

    /// What a vertex needs directly, if the symbols of the right side have these characteristic
    /// graphs. `None` stands for a graph without edges.
    pub fn successors(&self, id: VertexId, child_graphs: &[Option<&Matrix>]) -> Vec<VertexId> {
        if let Some(position) = self.position(id)
            && position.is_defining()
            && let Some(child) = position.child
            && let Some(graph) = child_graphs[child]
        {
            let first_row = self.right[child].rows.start;
            return graph
                .columns_in(position.index)
                .map(|inherited| self.row_vertex(first_row + inherited))
                .collect();
        }
        self.needs[id].clone()
    }

    /// A cycle that the rule has with these graphs for its right side. The first vertex comes again
    /// at the end, and is an applied position unless the cycle has only inner vertices.
    pub fn cycle(&self, child_graphs: &[Option<&Matrix>]) -> Option<Vec<VertexId>> {
        let successors = |vertex| self.successors(vertex, child_graphs);
        let on_cycle = post_order(self.needs.len(), successors).on_cycle?;
        let first = shortest_path(on_cycle, on_cycle, successors)?
            .into_iter()
            .filter(|vertex| vertex.index() >= self.columns)
            .min()?;
        shortest_path(first, first, successors)
    }
}
