//! The dependency graph of one rule: Knuth's Dₚ.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::budget::{Budget, Exhausted};
use super::matrix::{Matrix, Port};
use super::subject::{Direction, Subject};
use super::walks;
use crate::flow::*;
use crate::model::{NonterminalId, Production, RuleId, Symbol};

/// ```text
///   vertices:  0 ─────────────── columns ─────────────── columns + rows ───────▶
///              defining positions        applied positions               inner
///              left ! │ 1st ^ │ 2nd ^    left ^ │ 1st ! │ 2nd !          the flow's other nodes
/// ```
///
/// Where there are readings, each phrase has one more synthesized position, the last: *whether every
/// constraint in it holds*.
pub struct Local<'a> {
    pub origin: Origin<'a>,
    /// Of the left side.
    pub left: Port,
    /// Of each symbol on the right side.
    pub right: Vec<Port>,
    columns: usize,
    rows: usize,
    /// For each vertex, the others that it needs directly.
    needs: Vec<Vec<usize>>,
    /// The node that each inner vertex is, in a rule.
    pub nodes: IndexSet<NodeId, FxBuildHasher>,
    /// What each applied position needs, through any inner vertices.
    pub matrix: Matrix,
    /// Whether inner vertices need each other, whatever the phrases are.
    pub is_circular: bool,
}

#[derive(Clone, Copy)]
pub enum Origin<'a> {
    Rule(RuleId, &'a Flow),
    /// An ambiguous phrase, with one of its readings as its right side. The one inner vertex is the choice.
    Readings(NonterminalId),
    /// A rule without attributes in this grammar.
    Blank,
}

#[derive(Clone, Copy)]
pub enum Vertex {
    /// `symbol` is an index in the right side, or `None` for the left side.
    Position {
        symbol: Option<usize>,
        direction: Direction,
        index: usize,
    },
    Inner(usize),
}

/// How many inherited and synthesized positions a symbol has.
pub type Arity = (usize, usize);

/// One way through the choices of a flow. Every `Select` on one choice takes the same arm, so arms of different
/// rules never meet in one graph.
#[derive(Clone, Copy)]
pub struct FlowRule<'a> {
    pub flow: &'a Flow,
    /// The alternative of the first decision.
    pub first: usize,
    /// In an output grammar, the choice among its output rules and the one taken.
    pub output: Option<(DecisionId, usize)>,
}

impl<'a> FlowRule<'a> {
    /// The decision and the alternative that belong to the grammar that is analysed.
    pub fn own(&self) -> (&'a Decision, &'a Alternative) {
        let (decision, index) = self.output.unwrap_or((DecisionId::INPUT, self.first));
        (
            &self.flow.decisions[decision],
            &self.flow.decisions[decision].alternatives[index],
        )
    }

    fn choices(&self) -> Choices {
        let choices = Choices::default().with(self.flow, DecisionId::INPUT, self.first);
        match self.output {
            Some((decision, index)) => choices.with(self.flow, decision, index),
            None => choices,
        }
    }

    /// The nodes that say whether the rule is taken and holds.
    fn constraints(&self) -> Vec<NodeId> {
        let (decision, alternative) = self.own();
        let mut nodes = Vec::from_iter(decision.choice);
        for constraint in &alternative.constraints {
            nodes.extend(constraint_needs(constraint, Captures::Ignored));
        }
        nodes
    }
}

impl<'a> Local<'a> {
    /// A graph without edges.
    fn new(origin: Origin<'a>, (inherited, synthesized): Arity, right: &[Arity]) -> Self {
        let (mut rows, mut columns) = (0, 0);
        let mut port = |(more_rows, more_columns): Arity| {
            (rows, columns) = (rows + more_rows, columns + more_columns);
            Port {
                rows: rows - more_rows..rows,
                columns: columns - more_columns..columns,
            }
        };
        let left = port((synthesized, inherited));
        let right = right.iter().copied().map(port).collect();
        let (needs, nodes, matrix) = (
            vec![Vec::new(); columns + rows],
            IndexSet::default(),
            Matrix::new(0, 0),
        );
        Self {
            origin,
            left,
            right,
            columns,
            rows,
            needs,
            nodes,
            matrix,
            is_circular: false,
        }
    }

    pub fn blank(symbols: usize) -> Self {
        Self::new(Origin::Blank, (0, 0), &vec![(0, 0); symbols])
    }

    /// A rule of a phrase. The symbols have these arities, which are (0, 0) for those left out of the output.
    pub fn of_phrase(
        subject: &Subject<'a>,
        production: &Production,
        taken: FlowRule<'a>,
        (left, right): (Arity, &[Arity]),
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let mut local = Self::new(Origin::Rule(taken.own().1.rule, taken.flow), left, right);
        let first = |symbol, direction| match symbol {
            Symbol::Nonterminal(id) => subject.first_position(id, direction),
            Symbol::Terminal(_) => 0,
        };
        let (whole, ports) = (
            Symbol::Nonterminal(production.left),
            (local.left.clone(), local.right.clone()),
        );
        let column = |kind: &NodeKind| {
            let (port, position, first) = match *kind {
                NodeKind::Inherited(position) => {
                    (&ports.0, position, first(whole, Direction::Inherited))
                }
                NodeKind::Synthesized { child, position } => (
                    &ports.1[child],
                    position,
                    first(production.right[child], Direction::Synthesized),
                ),
                _ => return None,
            };
            port.columns.clone().nth(position.checked_sub(first)?)
        };

        let mut roots = Vec::new();
        let results = &taken.flow.results[first(whole, Direction::Synthesized)..];
        let own = subject
            .positions(production.left, Direction::Synthesized)
            .len();
        let arguments = ports
            .1
            .iter()
            .zip(&production.right)
            .zip(&taken.flow.arguments)
            .flat_map(|((port, &symbol), terms)| {
                port.rows
                    .clone()
                    .zip(&terms[first(symbol, Direction::Inherited)..])
            });
        for (row, term) in (0..own).zip(results).chain(arguments) {
            for node in terms_need(term, Captures::Ignored) {
                roots.push((Some(row), node));
            }
        }
        let holds = subject.has_readings().then_some(own);
        roots.extend(taken.constraints().into_iter().map(|node| (holds, node)));
        if let Some(holds) = holds {
            let phrases = ports
                .1
                .iter()
                .zip(&production.right)
                .filter(|(_, symbol)| matches!(symbol, Symbol::Nonterminal(_)));
            local.needs[local.columns + holds]
                .extend(phrases.map(|(port, _)| port.columns.end - 1));
        }
        local.follow(taken, roots, column, budget)?;
        local.close(budget)
    }

    /// A rule of a predicate or an output-only nonterminal. A call needs all its arguments, so to the rule they
    /// are constants.
    pub fn of_called(taken: FlowRule<'a>, budget: &mut Budget) -> Result<Self, Exhausted> {
        let mut local = Self::new(Origin::Rule(taken.own().1.rule, taken.flow), (0, 0), &[]);
        let roots = taken
            .constraints()
            .into_iter()
            .map(|node| (None, node))
            .collect();
        local.follow(taken, roots, |_| None, budget)?;
        local.close(budget)
    }

    /// An ambiguous phrase. The choice among its readings needs to know whether this one holds, unless the left
    /// sides alone decide, by the inherited positions `deciding`.
    pub fn of_readings(
        phrase: NonterminalId,
        arity: Arity,
        deciding: Option<Vec<usize>>,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let mut local = Self::new(Origin::Readings(phrase), arity, &[arity]);
        let (reading, choice) = (local.right[0].clone(), local.needs.len());
        for (inherited, row) in reading.rows.enumerate() {
            local.needs[local.columns + row].push(inherited);
        }
        for (synthesized, column) in reading.columns.clone().enumerate() {
            local.needs[local.columns + synthesized].extend([choice, column]);
        }
        local
            .needs
            .push(deciding.unwrap_or(vec![reading.columns.end - 1]));
        local.close(budget)
    }

    /// Adds the nodes that each root, perhaps for a row, leads to. A variable that nothing uses counts too.
    fn follow(
        &mut self,
        taken: FlowRule<'a>,
        mut roots: Vec<(Option<usize>, NodeId)>,
        column: impl Fn(&NodeKind) -> Option<usize>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let given = taken.output.map_or(0, |_| {
            FlowRule { output: None, ..taken }.own().1.variables.len()
        });
        for variable in taken.own().1.variables.iter().skip(given) {
            roots.extend(
                variable
                    .needs(Captures::Ignored)
                    .into_iter()
                    .map(|node| (None, node)),
            );
        }
        let first_inner = self.needs.len();
        let vertex = |nodes: &mut IndexSet<_, _>, node: NodeId| {
            column(&taken.flow.nodes[node].kind)
                .unwrap_or_else(|| first_inner + nodes.insert_full(node).0)
        };
        for (row, node) in roots {
            let vertex = vertex(&mut self.nodes, node);
            row.into_iter()
                .for_each(|row| self.needs[self.columns + row].push(vertex));
        }
        let choices = taken.choices();
        while let Some(&node) = self.nodes.get_index(self.needs.len() - first_inner) {
            let mut needs = Vec::new();
            for needed in taken.flow.needs(node, &choices, Captures::Ignored) {
                needs.push(vertex(&mut self.nodes, needed));
            }
            budget.spend(10 * needs.len())?;
            needs.sort_unstable();
            needs.dedup();
            self.needs.push(needs);
        }
        Ok(())
    }

    /// Works out the matrix.
    fn close(mut self, budget: &mut Budget) -> Result<Self, Exhausted> {
        let (order, on_cycle) = walks::post_order(self.needs.len(), |vertex| {
            self.needs[vertex].iter().copied()
        });
        let mut reach = Matrix::within(self.needs.len() - self.columns, self.columns, budget)?;
        loop {
            let mut has_grown = false;
            for row in order
                .iter()
                .filter_map(|vertex| vertex.checked_sub(self.columns))
            {
                let needs = &self.needs[self.columns + row];
                budget.spend(needs.len() * (1 + reach.row(row).len()))?;
                for &needed in needs {
                    has_grown |= match needed.checked_sub(self.columns) {
                        Some(other) => reach.add_own(row, other),
                        None => reach.set(row, needed),
                    };
                }
            }
            if on_cycle.is_none() || !has_grown {
                break;
            }
        }
        (self.matrix, self.is_circular) =
            (reach.corner(self.rows, self.columns), on_cycle.is_some());
        Ok(self)
    }

    pub fn rule(&self) -> Option<RuleId> {
        if let Origin::Rule(rule, _) = self.origin {
            Some(rule)
        } else {
            None
        }
    }

    /// The nonterminals that the rule calls.
    pub fn calls(&self) -> impl Iterator<Item = NonterminalId> {
        self.nodes.iter().filter_map(|&node| match self.origin {
            Origin::Rule(_, flow)
                if let NodeKind::Call { nonterminal, .. } = flow.nodes[node].kind =>
            {
                Some(nonterminal)
            }
            _ => None,
        })
    }

    pub fn row_vertex(&self, row: usize) -> usize {
        self.columns + row
    }

    pub fn vertex(&self, vertex: usize) -> Vertex {
        let (number, is_row) = vertex
            .checked_sub(self.columns)
            .map_or((vertex, false), |row| (row, true));
        if is_row && number >= self.rows {
            return Vertex::Inner(number - self.rows);
        }
        let range = |port: &Port| {
            if is_row {
                port.rows.clone()
            } else {
                port.columns.clone()
            }
        };
        let symbol = (number >= range(&self.left).end)
            .then(|| self.right.partition_point(|port| range(port).end <= number));
        let index = number - symbol.map_or(0, |symbol| range(&self.right[symbol]).start);
        let direction = if is_row == symbol.is_some() {
            Direction::Inherited
        } else {
            Direction::Synthesized
        };
        Vertex::Position { symbol, direction, index }
    }

    /// Each dependence of an applied position on a defining one, as two vertices.
    pub fn dependences(&self) -> impl Iterator<Item = [usize; 2]> {
        (0..self.rows).flat_map(move |row| {
            self.matrix
                .ones(row)
                .map(move |column| [self.row_vertex(row), column])
        })
    }

    /// What a vertex needs directly, when the phrases on the right side have these graphs.
    pub fn successors(&self, vertex: usize, graphs: &[Option<&Matrix>]) -> Vec<usize> {
        match self.vertex(vertex) {
            Vertex::Position {
                symbol: Some(symbol),
                direction: Direction::Synthesized,
                index,
            } => {
                let needed = graphs[symbol]
                    .into_iter()
                    .flat_map(|graph| graph.ones(index));
                needed
                    .map(|inherited| self.row_vertex(self.right[symbol].rows.start + inherited))
                    .collect()
            }
            _ => self.needs[vertex].clone(),
        }
    }

    /// A cycle with these graphs, with its first vertex again at the end. That is an applied position if any is.
    pub fn cycle(&self, graphs: &[Option<&Matrix>]) -> Option<Vec<usize>> {
        let successors = |vertex| self.successors(vertex, graphs);
        let met = walks::post_order(self.needs.len(), successors).1?;
        let applied = walks::path(met, met, successors)?
            .into_iter()
            .filter(|&vertex| vertex >= self.columns);
        let first = applied.min()?;
        walks::path(first, first, successors)
    }
}
