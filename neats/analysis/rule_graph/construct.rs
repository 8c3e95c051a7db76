//! Makes the graph of a rule from its flow.
//!
//! Each constructor lays out the positions, adds the edges, and last works out the matrix.

use index_vec::index_vec;
use indexmap::IndexSet;

use super::{Arity, Origin, RuleGraph, VertexId};
use crate::analysis::budget::{Budget, Exhausted};
use crate::analysis::flow_rule::FlowRule;
use crate::analysis::matrix::{Matrix, Port};
use crate::analysis::subject::Subject;
use crate::analysis::walks::post_order;
use crate::flow::{Captures, Flow, NodeId, NodeKind, terms_need};
use crate::model::{Direction, NonterminalId, Production, Symbol};

/// The steps of the budget that an edge from an inner vertex costs.
const STEPS_PER_EDGE: usize = 10;

/// What the choice among the readings of an ambiguous phrase needs.
pub enum ChoiceNeeds {
    /// It needs to know whether the constraints of each reading hold.
    Constraints,
    /// The left sides alone decide, by these inherited positions.
    Inherited(Vec<usize>),
}

/// A node of the flow that belongs in the graph, together with all that it needs.
struct UsedNode {
    node: NodeId,
    /// The row of the applied position that needs it, if any does.
    row: Option<usize>,
}

/// Relates the positions of a production's flow, which holds those of two grammars, to the rows and
/// columns of a graph, which has only those of the grammar that is analysed.
struct PositionMap<'s, 'a> {
    subject: &'s Subject<'a>,
    production: &'s Production,
    left: Port,
    right: Vec<Port>,
}

impl<'a> RuleGraph<'a> {
    /// The graph of a rule of a phrase, whose symbols have these arities.
    pub fn of_phrase(
        subject: &Subject<'a>,
        production: &Production,
        rule: FlowRule<'a>,
        left: Arity,
        right: &[Arity],
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let origin = Origin::Rule(rule.alternative().rule, rule.flow);
        let mut graph = Self::without_edges(origin, left, right);
        let positions = PositionMap {
            subject,
            production,
            left: graph.left.clone(),
            right: graph.right.clone(),
        };

        let constraint_row = positions.constraint_row();
        if let Some(row) = constraint_row {
            // The constraints of a phrase include those of the phrases inside it.
            for (port, symbol) in positions.right.iter().zip(&production.right) {
                if matches!(symbol, Symbol::Nonterminal(_)) {
                    graph.add_edge(row, graph.column_vertex(constraint_column(port)));
                }
            }
        }

        let mut used = positions.applied_nodes(rule.flow);
        for node in rule.constraint_nodes() {
            used.push(UsedNode { node, row: constraint_row });
        }
        graph.add_nodes(rule, used, |kind| positions.column(kind), budget)?;
        graph.with_matrix(budget)
    }

    /// The graph of a rule of a predicate or an output-only nonterminal. It has no positions: a
    /// call needs all its arguments, so to the rule they are constants.
    pub fn of_called(rule: FlowRule<'a>, budget: &mut Budget) -> Result<Self, Exhausted> {
        let origin = Origin::Rule(rule.alternative().rule, rule.flow);
        let mut graph = Self::without_edges(origin, Arity::NONE, &[]);
        let constraints = rule.constraint_nodes().into_iter();
        let used = constraints
            .map(|node| UsedNode { node, row: None })
            .collect();
        graph.add_nodes(rule, used, |_| None, budget)?;
        graph.with_matrix(budget)
    }

    /// The graph that links an ambiguous phrase to one of its readings. It copies the inherited
    /// positions down and the synthesized ones up, and each of the latter also needs the choice.
    pub fn of_reading(
        phrase: NonterminalId,
        arity: Arity,
        choice_needs: &ChoiceNeeds,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let mut graph = Self::without_edges(Origin::Reading(phrase), arity, &[arity]);
        let reading = graph.right[0].clone();

        let deciding_columns = match choice_needs {
            ChoiceNeeds::Constraints => &[constraint_column(&reading)],
            ChoiceNeeds::Inherited(positions) => positions.as_slice(),
        };
        let deciding = deciding_columns
            .iter()
            .map(|&column| graph.column_vertex(column))
            .collect();
        let choice = graph.needs.push(deciding);

        for (inherited, row) in reading.rows.enumerate() {
            graph.add_edge(row, graph.column_vertex(inherited));
        }
        for (synthesized, column) in reading.columns.enumerate() {
            graph.add_edge(synthesized, choice);
            graph.add_edge(synthesized, graph.column_vertex(column));
        }
        graph.with_matrix(budget)
    }

    /// The graph of a production with so many symbols, in a phrase that is left out of the output.
    pub fn of_omitted(symbols: usize) -> Self {
        Self::without_edges(Origin::Omitted, Arity::NONE, &vec![Arity::NONE; symbols])
    }

    fn without_edges(origin: Origin<'a>, left: Arity, right: &[Arity]) -> Self {
        let mut rows = left.synthesized;
        let mut columns = left.inherited;
        let left = Port { rows: 0..rows, columns: 0..columns };

        let mut ports = Vec::with_capacity(right.len());
        for arity in right {
            ports.push(Port {
                rows: rows..rows + arity.inherited,
                columns: columns..columns + arity.synthesized,
            });
            rows += arity.inherited;
            columns += arity.synthesized;
        }

        Self {
            origin,
            left,
            right: ports,
            columns,
            rows,
            needs: index_vec![Vec::new(); columns + rows],
            inner_nodes: IndexSet::default(),
            matrix: Matrix::empty(0, 0),
            is_circular: false,
        }
    }

    /// Makes the applied position of a row need a vertex.
    fn add_edge(&mut self, row: usize, needed: VertexId) {
        let applied = self.row_vertex(row);
        self.needs[applied].push(needed);
    }

    /// Adds the used nodes, the rule's variables, and all that these need. `column_of` tells the
    /// nodes that are defining positions from those that become inner vertices.
    fn add_nodes(
        &mut self,
        rule: FlowRule<'a>,
        mut used: Vec<UsedNode>,
        column_of: impl Fn(&NodeKind) -> Option<usize>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        // A cycle counts even if it is among variables that nothing uses.
        for node in terms_need(rule.own_variables(), Captures::Ignored) {
            used.push(UsedNode { node, row: None });
        }

        let first_inner = self.needs.len();
        let vertex_of =
            |graph: &mut Self, node: NodeId| match column_of(&rule.flow.nodes[node].kind) {
                Some(column) => graph.column_vertex(column),
                None => VertexId::new(first_inner + graph.inner_nodes.insert_full(node).0),
            };
        for UsedNode { node, row } in used {
            let vertex = vertex_of(self, node);
            if let Some(row) = row {
                self.add_edge(row, vertex);
            }
        }

        // The inner nodes that have no entry in `needs` yet serve as the queue.
        let choices = rule.choices();
        while let Some(&node) = self.inner_nodes.get_index(self.needs.len() - first_inner) {
            let mut needs = Vec::new();
            for needed in rule.flow.needs(node, &choices, Captures::Ignored) {
                needs.push(vertex_of(self, needed));
            }
            budget.spend(STEPS_PER_EDGE * needs.len())?;
            needs.sort_unstable();
            needs.dedup();
            self.needs.push(needs);
        }
        Ok(())
    }

    /// Works out `matrix` and `is_circular` from the edges.
    fn with_matrix(mut self, budget: &mut Budget) -> Result<Self, Exhausted> {
        let successors = |vertex: VertexId| self.needs[vertex].iter().copied();
        let order = post_order(self.needs.len(), successors);
        self.is_circular = order.on_cycle.is_some();

        // The defining positions that each other vertex leads to. The inner vertices have the rows
        // after those of the applied positions.
        let mut reach = Matrix::try_empty(self.needs.len() - self.columns, self.columns, budget)?;
        let row_of = |vertex: VertexId| vertex.index().checked_sub(self.columns);
        loop {
            let mut has_grown = false;
            for &vertex in &order.vertices {
                let Some(row) = row_of(vertex) else {
                    continue;
                };
                budget.spend(self.needs[vertex].len() * (1 + reach.row(row).len()))?;
                for &needed in &self.needs[vertex] {
                    has_grown |= match row_of(needed) {
                        Some(needed_row) => reach.unite_own_rows(row, needed_row),
                        None => reach.insert(row, needed.index()),
                    };
                }
            }
            // Without a cycle, each vertex comes after all that it needs, so one round is enough.
            if !self.is_circular || !has_grown {
                break;
            }
        }

        self.matrix = reach.corner(self.rows, self.columns);
        Ok(self)
    }
}

impl PositionMap<'_, '_> {
    fn left_symbol(&self) -> Symbol {
        Symbol::Nonterminal(self.production.left)
    }

    /// How many synthesized positions are written for the left side.
    fn written_results(&self) -> usize {
        let left = self.production.left;
        self.subject.positions(left, Direction::Synthesized).len()
    }

    /// The row of the left side's constraint position, if the grammar has such positions.
    fn constraint_row(&self) -> Option<usize> {
        if self.subject.has_readings() {
            Some(self.written_results())
        } else {
            None
        }
    }

    /// The column of a node, if the node is a defining position of the grammar that is analysed.
    fn column(&self, kind: &NodeKind) -> Option<usize> {
        let subject = self.subject;
        if let NodeKind::Inherited(position) = *kind {
            let first = subject.first_position(self.left_symbol(), Direction::Inherited);
            self.left.columns.clone().nth(position.checked_sub(first)?)
        } else if let NodeKind::Synthesized { child, position } = *kind {
            let symbol = self.production.right[child];
            let first = subject.first_position(symbol, Direction::Synthesized);
            let mut columns = self.right[child].columns.clone();
            columns.nth(position.checked_sub(first)?)
        } else {
            None
        }
    }

    /// The nodes that the written applied positions need, in the order of their rows.
    fn applied_nodes(&self, flow: &Flow) -> Vec<UsedNode> {
        let subject = self.subject;
        let first = subject.first_position(self.left_symbol(), Direction::Synthesized);
        let result_rows = 0..self.written_results();
        let mut terms: Vec<_> = result_rows.zip(&flow.results[first..]).collect();
        for (child, arguments) in flow.arguments.iter().enumerate() {
            let first = subject.first_position(self.production.right[child], Direction::Inherited);
            terms.extend(self.right[child].rows.clone().zip(&arguments[first..]));
        }

        let mut used = Vec::new();
        for (row, term) in terms {
            for node in terms_need(term, Captures::Ignored) {
                used.push(UsedNode { node, row: Some(row) });
            }
        }
        used
    }
}

/// The column of the constraint position of a phrase on the right side.
fn constraint_column(port: &Port) -> usize {
    port.columns.end - 1
}
