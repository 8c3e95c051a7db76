//! The dependences within one production, given the graphs of its children and the rules taken so far.

use index_vec::IndexVec;
use neats_runtime::program::Test;

use super::{Set, members};
use crate::check::flow::{Constraint, DecisionId, Emit, Flow, NodeId, NodeKind, Term};

/// For each synthesized position, the inherited ones that it may need.
pub type Graph = Vec<Set>;

/// The input rules of a production, or the rules of a called nonterminal.
pub const INPUT: DecisionId = DecisionId::from_raw_unchecked(0);

/// The alternative of each decision, as far as it is known.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Taken(pub IndexVec<DecisionId, Option<usize>>);

/// What stands for the alternative of a decision whose input rule was not taken.
const MOOT: usize = usize::MAX;

pub struct Needs<'a> {
    pub flow: &'a Flow,
    /// `None` for a token.
    pub children: Vec<Option<Graph>>,
}

impl Taken {
    pub fn new(flow: &Flow) -> Self {
        Self(flow.decisions.iter().map(|decision| (decision.alternatives.len() == 1).then_some(0)).collect())
    }

    #[must_use]
    pub fn with(mut self, flow: &Flow, decision: DecisionId, alternative: usize) -> Self {
        self.0[decision] = Some(alternative);
        for (index, other) in flow.decisions[decision].alternatives.iter().enumerate() {
            if let Some(output) = other.output.filter(|_| index != alternative) {
                self.0[output] = Some(MOOT);
            }
        }
        self
    }

    /// Every way to take an input rule and one of its output rules.
    pub fn all(flow: &Flow) -> Vec<Self> {
        let mut all = Vec::new();
        for (index, rule) in flow.decisions[INPUT].alternatives.iter().enumerate() {
            let taken = Self::new(flow).with(flow, INPUT, index);
            match rule.output {
                Some(output) => all.extend(
                    (0..flow.decisions[output].alternatives.len())
                        .map(|it| taken.clone().with(flow, output, it)),
                ),
                None => all.push(taken),
            }
        }
        all
    }

    /// The alternative that a node of the kind [`NodeKind::Choice`] has taken.
    pub fn by(&self, flow: &Flow, choice: NodeId) -> Option<usize> {
        if let NodeKind::Choice(decision) = flow.nodes[choice].kind { self.0[decision] } else { None }
    }
}

impl Needs<'_> {
    /// The nodes that one needs directly.
    pub fn of(&self, node: NodeId, taken: &Taken) -> Vec<NodeId> {
        let flow = self.flow;
        match &flow.nodes[node].kind {
            &NodeKind::Synthesized { child, position } => {
                let positions = self.children[child].iter().flat_map(|graph| members(graph[position]));
                nodes_in(positions.flat_map(|position| &flow.arguments[child][position]))
            }
            NodeKind::Select { choice, arms } => {
                let taken = taken.by(flow, *choice);
                let possible =
                    arms.iter().enumerate().filter(|(index, _)| taken.is_none_or(|it| it == *index));
                [vec![*choice], nodes_in(possible.flat_map(|(_, arm)| arm))].concat()
            }
            &NodeKind::Choice(id) => {
                let (decision, input) = (&flow.decisions[id], flow.decisions[INPUT].choice);
                let rules = decision.alternatives.iter().filter(|_| taken.0[id] != Some(MOOT));
                let tested = rules.flat_map(|rule| decision.deciding(rule)).flat_map(nodes_of);
                input.filter(|_| id != INPUT).into_iter().chain(tested).collect()
            }
            _ => operands(flow, node),
        }
    }

    /// The graph of the left side, unless there is a cycle.
    pub fn project(&self) -> Option<Graph> {
        // Rules that exclude one another may have a cycle together that none has alone.
        self.project_with(&Taken::new(self.flow)).or_else(|| {
            Taken::all(self.flow).iter().try_fold(vec![0; self.flow.results.len()], |graph, taken| {
                Some(graph.iter().zip(self.project_with(taken)?).map(|(one, other)| one | other).collect())
            })
        })
    }

    fn project_with(&self, taken: &Taken) -> Option<Graph> {
        let mut sources = IndexVec::from_vec(vec![None; self.flow.nodes.len()]);
        let all: IndexVec<NodeId, Set> = self
            .flow
            .nodes
            .indices()
            .map(|node| self.sources(node, taken, &mut sources))
            .collect::<Option<_>>()?;
        let of = |result: &Option<Term>| if let Some(Term::Node(node)) = result { all[*node] } else { 0 };
        Some(self.flow.results.iter().map(of).collect())
    }

    /// The inherited positions that a node needs. In `known`, a node that is being worked on has `Some(None)`.
    fn sources(
        &self,
        node: NodeId,
        taken: &Taken,
        known: &mut IndexVec<NodeId, Option<Option<Set>>>,
    ) -> Option<Set> {
        if let Some(known) = known[node] {
            return known;
        }
        known[node] = Some(None);
        let mut set =
            if let NodeKind::Inherited(position) = self.flow.nodes[node].kind { 1 << position } else { 0 };
        for needed in self.of(node, taken) {
            set |= neats_runtime::deeper(|| self.sources(needed, taken, known))?;
        }
        known[node] = Some(Some(set));
        Some(set)
    }
}

/// The nodes that the terms read. A planned closure is made of the values that it captures, so they count.
pub fn nodes_in<'t>(terms: impl IntoIterator<Item = &'t Term>) -> Vec<NodeId> {
    let mut nodes = Vec::new();
    for term in terms {
        term.walk(&mut |inner| nodes.extend(if let Term::Node(node) = inner { Some(*node) } else { None }));
    }
    nodes
}

pub fn nodes_of(constraint: &Constraint) -> Vec<NodeId> {
    match &constraint.test {
        Test::Defined(node) => vec![*node],
        Test::Holds(condition, _) => nodes_in([condition]),
    }
}

/// The nodes that an expression or a call is computed from. A closure can call itself without being computed.
pub fn operands(flow: &Flow, node: NodeId) -> Vec<NodeId> {
    match &flow.nodes[node].kind {
        NodeKind::Compute(Term::Lambda { body, .. }) => {
            nodes_in([&**body]).into_iter().filter(|&it| it != node).collect()
        }
        NodeKind::Compute(term) => nodes_in([term]),
        NodeKind::Call { arguments, .. } => nodes_in(arguments),
        _ => Vec::new(),
    }
}

/// The expressions of an output symbol.
pub fn emitted(emit: &Emit) -> &[Term] {
    match emit {
        Emit::Child(_) => &[],
        Emit::Terminal(_, terms) | Emit::Text(terms) => terms,
        Emit::Fragment(term) => std::slice::from_ref(term),
    }
}
