//! The rules in normal form: for each production, a graph of attribute occurrences.
//!
//! Patterns become tests and selections here (Watt and Madsen's T1 to T4), the rules of one shape are merged
//! with the output rules of one output grammar, and equal expressions become one node. So an applied
//! position that is the same in all rules of a shape does not wait for the choice among them.

mod builder;
mod choices;
mod constraints;
mod needs;
mod partial;
mod patterns;
mod term;
mod translate;

use index_vec::IndexVec;
use neats_runtime::index_types;
use neats_runtime::program;

use self::builder::FlowBuilder;
pub use self::choices::Choices;
pub use self::needs::{Captures, Operand, constraint_needs, terms_need};
pub use self::partial::Partiality;
pub use self::patterns::{is_exhaustive, left_sides_exclude};
pub use self::term::*;
use crate::model::*;
use crate::sources::Span;

index_types! {
    /// An attribute occurrence of a [`Flow`].
    NodeId;
    /// A choice among rules in a [`Flow`].
    DecisionId;
}

pub type Constraint = program::Constraint<Term, NodeId>;
pub type Message = program::Message<Term>;

/// The input grammar, together with at most one output grammar.
pub struct Flows {
    pub target: Option<OutputId>,
    /// The positions of a phrase: in each direction those of the input grammar, then of the output grammar.
    pub signatures: IndexVec<NonterminalId, Signature>,
    pub productions: IndexVec<ProductionId, Flow>,
    /// For predicates, and for the target's output-only nonterminals.
    pub called: IndexVec<NonterminalId, Option<Flow>>,
    /// `None` for the host's.
    pub functions: IndexVec<FunctionId, Option<Term>>,
}

#[derive(Debug, Default)]
pub struct Flow {
    /// The left side's inherited attributes come first, in order.
    pub nodes: IndexVec<NodeId, Node>,
    /// The first chooses among the input rules, or the rules of a called nonterminal.
    pub decisions: IndexVec<DecisionId, Decision>,
    /// For each symbol of the production, its inherited attributes: each a [`Term::Node`] or a literal.
    /// `None` where no rule gives one, because the symbol is left out of the output.
    pub arguments: Vec<Vec<Option<Term>>>,
    /// The left side's synthesized attributes, likewise. Those of a call are in its alternatives.
    pub results: Vec<Option<Term>>,
}

#[derive(Debug)]
pub struct Node {
    pub kind: NodeKind,
    /// What messages call it, such as "`TYPE`".
    pub name: String,
    /// Where it is first written.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum NodeKind {
    Inherited(usize),
    Synthesized {
        child: usize,
        position: usize,
    },
    Line,
    Unique,
    Compute(Term),
    /// It needs all its arguments. Its value is the one result, or else the tuple of the results; the output
    /// of an output-only nonterminal counts as its last.
    Call {
        nonterminal: NonterminalId,
        arguments: Vec<Term>,
    },
    /// The number of the alternative that is taken.
    Choice(DecisionId),
    /// The term for the alternative that `choice` takes.
    Select {
        choice: NodeId,
        arms: Vec<Option<Term>>,
    },
}

#[derive(Debug, Default)]
pub struct Decision {
    /// `None` if there is one alternative, and for a called nonterminal, whose call tries them all.
    pub choice: Option<NodeId>,
    /// Whether the left sides exclude one another, so that the choice needs only their constraints.
    pub by_left: bool,
    pub alternatives: Vec<Alternative>,
}

#[derive(Debug)]
pub struct Alternative {
    pub rule: RuleId,
    /// In the order of testing. A call comes after all that does not need it, so a `where` can guard it.
    pub constraints: Vec<Constraint>,
    /// How many of them, the first ones, belong to the left side's patterns.
    pub left: usize,
    pub message: Option<Message>,
    /// For an input rule, the choice among its output rules.
    pub output: Option<DecisionId>,
    /// For an output rule of a phrase.
    pub emits: Vec<Emit>,
    /// For a called rule.
    pub results: Vec<Term>,
    /// The value of each variable of the rule.
    pub variables: IndexVec<VariableId, Term>,
}

#[derive(Debug, PartialEq)]
pub enum Emit {
    Child(usize),
    Terminal(OutputTerminalId, Vec<Term>),
    /// The parts of a text.
    Text(Vec<Term>),
    /// The output of a call.
    Fragment(Term),
}

impl Flows {
    pub fn new(spec: &Specification, target: Option<OutputId>) -> Self {
        let partiality = Partiality::of(spec);
        let signature = |(id, nonterminal): (NonterminalId, &Nonterminal)| {
            let mut signature = nonterminal.signature.clone();
            if let Some(output) = target.map(|target| &spec.outputs[target].signatures[id]) {
                signature.inherited.extend_from_slice(&output.inherited);
                signature.synthesized.extend_from_slice(&output.synthesized);
            }
            signature
        };
        let signatures: IndexVec<_, _> =
            spec.nonterminals.iter_enumerated().map(signature).collect();
        let builder = || FlowBuilder::new(spec, target, &signatures, &partiality);
        let productions = spec
            .productions
            .iter()
            .map(|production| builder().production(production))
            .collect();
        let called = spec
            .nonterminals
            .iter_enumerated()
            .map(|(id, nonterminal)| match nonterminal.role {
                Role::Phrase => None,
                Role::OutputOnly(grammar) if Some(grammar) != target => None,
                _ => Some(builder().called(id)),
            });
        let body = |function: &Function| {
            Some(builder().closed(function.body.as_ref()?, function.parameters.len()))
        };
        let (called, functions) = (called.collect(), spec.functions.iter().map(body).collect());
        Self { target, signatures, productions, called, functions }
    }

    /// An expression that belongs to no rule.
    pub fn closed(&self, spec: &Specification, expr: &Expr) -> Term {
        FlowBuilder::new(spec, None, &self.signatures, &Partiality::of(spec)).closed(expr, 0)
    }
}

impl Emit {
    /// The expressions in it.
    pub fn terms(&self) -> &[Term] {
        match self {
            Self::Child(_) => &[],
            Self::Terminal(_, terms) | Self::Text(terms) => terms,
            Self::Fragment(term) => std::slice::from_ref(term),
        }
    }
}

impl Decision {
    /// The constraints that the choice tests for an alternative.
    pub fn deciding<'a>(&self, alternative: &'a Alternative) -> &'a [Constraint] {
        if self.by_left {
            &alternative.constraints[..alternative.left]
        } else {
            &alternative.constraints
        }
    }

    /// The constraints that remain to be tested once the alternative is taken.
    pub fn remaining<'a>(&self, alternative: &'a Alternative) -> &'a [Constraint] {
        &alternative.constraints[if self.choice.is_some() {
            self.deciding(alternative).len()
        } else {
            0
        }..]
    }
}

impl DecisionId {
    /// The choice among the input rules of a production, or the rules of a called nonterminal.
    pub const INPUT: Self = Self::from_raw_unchecked(0);
}

impl Flow {
    /// The decision [`DecisionId::INPUT`].
    pub fn input(&self) -> &Decision {
        &self.decisions[DecisionId::INPUT]
    }

    /// Whether any of its rules makes a `fn`.
    pub fn has_lambda(&self) -> bool {
        let in_node = |node: &Node| match &node.kind {
            NodeKind::Compute(term) => term.has_lambda(),
            NodeKind::Call { arguments, .. } => arguments.iter().any(Term::has_lambda),
            NodeKind::Select { arms, .. } => arms.iter().flatten().any(Term::has_lambda),
            _ => false,
        };
        let alternatives = self
            .decisions
            .iter()
            .flat_map(|decision| &decision.alternatives);
        self.nodes.iter().any(in_node)
            || alternatives
                .flat_map(|alternative| &alternative.results)
                .any(Term::has_lambda)
    }
}
