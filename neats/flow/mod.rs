//! The rules in normal form: for each production, a graph of attribute occurrences.
//!
//! After this pass no pattern and no variable is left. Patterns have become tests and selections
//! (Watt and Madsen's T1 to T4), the rules of one shape are merged with the output rules of one
//! output grammar, and equal expressions are one node. So an applied position that is the same in
//! all rules of a shape does not wait for the choice among them.
//!
//! ```text
//! <use !ENV ^SIZE + 1> ::= <name ^NAME> where array(SIZE) = ENV[NAME];
//!
//! node 0        the inherited position 0
//! node 1        the synthesized position 0 of child 0
//! node 2        (node 0)[node 1]
//! node 3        (argument 0 of node 2) + 1
//! constraints   node 2 is defined; node 2 is an `array`
//! result        node 3
//! ```
//!
//! This folder also decides which expressions are constraints (`partial.rs`), in which order a
//! rule's constraints are tested (`order.rs`), and what a node needs (`needs.rs`). Later passes ask
//! here. `builder.rs` lists the files that make a flow.

mod builder;
mod choices;
mod constraints;
mod coverage;
mod decisions;
mod failures;
mod needs;
mod order;
mod partial;
mod patterns;
mod production;
mod sites;
mod term;
mod translate;
mod variables;

use index_vec::IndexVec;
use neats_runtime::{index_types, program};

use self::builder::FlowBuilder;
pub use self::choices::Choices;
pub use self::coverage::{is_exhaustive, left_sides_exclude};
pub use self::needs::{Captures, Operand, constraint_needs, terms_need};
pub use self::order::{CallGraph, RulePart, put_calls_late, testing_order};
pub use self::partial::{MustBeDefined, Partiality};
pub use self::sites::PositionOffsets;
pub use self::term::{Maker, Outline, Selector, Term};
use crate::model::{
    Expr, FunctionId, NonterminalId, OutputId, OutputTerminalId, ProductionId, Role, RuleId,
    Signature, Specification, VariableId,
};
use crate::sources::Span;

index_types! {
    /// An attribute occurrence of a [`Flow`].
    NodeId;
    /// A choice among rules in a [`Flow`].
    DecisionId;
}

/// A test that a rule must pass, with where its failure points and what it says.
pub type Constraint = program::Constraint<Term, NodeId>;

/// The text of an `otherwise`, and where it points.
pub type Message = program::Message<Term>;

/// The input grammar, together with at most one output grammar.
pub struct Flows {
    /// The output grammar that is merged in.
    pub target: Option<OutputId>,
    /// The positions of each nonterminal. In each direction a phrase has those of the input
    /// grammar, then those of the output grammar.
    pub signatures: IndexVec<NonterminalId, Signature>,
    pub productions: IndexVec<ProductionId, Flow>,
    /// The flows of the predicates, and of the target's output-only nonterminals.
    pub called: IndexVec<NonterminalId, Option<Flow>>,
    /// The body of each function, or `None` if the host supplies it.
    pub functions: IndexVec<FunctionId, Option<Term>>,
    /// Which expressions of the specification can be undefined.
    pub partiality: Partiality,
}

/// The rules of one production, or of one called nonterminal, as a graph.
#[derive(Debug, Default)]
pub struct Flow {
    /// The attribute occurrences. The left side's inherited attributes come first, in order.
    pub nodes: IndexVec<NodeId, Node>,
    /// The first decision chooses among the input rules, or the rules of a called nonterminal.
    pub decisions: IndexVec<DecisionId, Decision>,
    /// The inherited attributes of each symbol of the production. Each is a [`Term::Node`] or a
    /// literal, or `None` where no rule gives one because the symbol is left out of the output.
    pub arguments: Vec<Vec<Option<Term>>>,
    /// The left side's synthesized attributes, in the same form as the arguments. A called
    /// nonterminal has its results in its alternatives instead.
    pub results: Vec<Option<Term>>,
}

/// An attribute occurrence: a value that is computed at most once for each phrase or call.
#[derive(Debug)]
pub struct Node {
    pub kind: NodeKind,
    /// What messages call the node, such as "`TYPE`".
    pub name: String,
    /// Where the node is first written.
    pub span: Span,
}

/// Where the value of a node comes from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum NodeKind {
    /// An inherited position of the left side.
    Inherited(usize),
    /// A synthesized position of a symbol of the production, or the value of a token.
    Synthesized { child: usize, position: usize },
    /// The phrase's `line()`.
    Line,
    /// The phrase's `unique()`.
    Unique,
    /// The value of a term.
    Compute(Term),
    /// A call of a predicate or output-only nonterminal, which needs all its arguments. Its value
    /// is the one result, or else the tuple of the results. The output of an output-only
    /// nonterminal counts as its last result.
    Call { nonterminal: NonterminalId, arguments: Vec<Term> },
    /// The number of the alternative that is taken.
    Choice(DecisionId),
    /// The term for the alternative that `choice` takes.
    Select { choice: NodeId, arms: Vec<Option<Term>> },
}

/// Rules of which the first that holds is taken.
#[derive(Debug, Default)]
pub struct Decision {
    /// The node that makes the choice. There is none if there is only one alternative, and none
    /// for a called nonterminal, whose call tries the alternatives in turn.
    pub choice: Option<NodeId>,
    /// Whether the left sides exclude one another, so that the choice needs only their constraints.
    pub by_left: bool,
    pub alternatives: Vec<Alternative>,
}

/// One rule of a [`Decision`].
#[derive(Debug)]
pub struct Alternative {
    pub rule: RuleId,
    /// The constraints in the order of testing. A call comes after all that does not need it, so a
    /// `where` can guard it.
    pub constraints: Vec<Constraint>,
    /// How many constraints, the first ones, belong to the left side's patterns.
    pub left: usize,
    /// The `otherwise` after the rule's symbols.
    pub message: Option<Message>,
    /// For an input rule, the choice among its output rules.
    pub output: Option<DecisionId>,
    /// For an output rule of a phrase, what it emits.
    pub emits: Vec<Emit>,
    /// For a called rule, its synthesized attributes, and then its output if it is output-only.
    pub results: Vec<Term>,
    /// The value of each variable of the rule.
    pub variables: IndexVec<VariableId, Term>,
}

/// What one symbol of an output rule adds to the output.
#[derive(Debug, PartialEq)]
pub enum Emit {
    /// The output of this symbol of the production.
    Child(usize),
    /// An output terminal with its values.
    Terminal(OutputTerminalId, Vec<Term>),
    /// The parts of a text.
    Text(Vec<Term>),
    /// The output of a call.
    Fragment(Term),
}

impl Flows {
    /// Puts the input grammar and the output grammar `target` into normal form.
    pub fn new(spec: &Specification, target: Option<OutputId>) -> Self {
        let partiality = Partiality::of(spec);
        let signatures = joint_signatures(spec, target);
        let builder = || FlowBuilder::new(spec, target, &signatures, &partiality);

        let mut productions = IndexVec::new();
        for production in &spec.productions {
            productions.push(builder().production(production));
        }

        let mut called = IndexVec::new();
        for (id, nonterminal) in spec.nonterminals.iter_enumerated() {
            called.push(match nonterminal.role {
                Role::Phrase => None,
                Role::OutputOnly(grammar) if Some(grammar) != target => None,
                Role::Predicate | Role::OutputOnly(_) => Some(builder().called(id)),
            });
        }

        let mut functions = IndexVec::new();
        for function in &spec.functions {
            let body = function.body.as_ref();
            functions.push(body.map(|body| builder().closed(body, function.parameters.len())));
        }

        Self {
            target,
            signatures,
            productions,
            called,
            functions,
            partiality,
        }
    }

    /// The term for an expression that belongs to no rule.
    pub fn closed(&self, spec: &Specification, expr: &Expr) -> Term {
        FlowBuilder::new(spec, None, &self.signatures, &self.partiality).closed(expr, 0)
    }
}

/// The positions of each nonterminal in the input grammar, followed by those in `target`.
fn joint_signatures(
    spec: &Specification,
    target: Option<OutputId>,
) -> IndexVec<NonterminalId, Signature> {
    let mut signatures = IndexVec::new();
    for (id, nonterminal) in spec.nonterminals.iter_enumerated() {
        let mut signature = nonterminal.signature.clone();
        if let Some(target) = target {
            let output = &spec.outputs[target].signatures[id];
            signature.inherited.extend_from_slice(&output.inherited);
            signature.synthesized.extend_from_slice(&output.synthesized);
        }
        signatures.push(signature);
    }
    signatures
}

impl Emit {
    /// The terms whose values are emitted.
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
        let tested = match self.choice {
            Some(_) => self.deciding(alternative).len(),
            None => 0,
        };
        &alternative.constraints[tested..]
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

    /// Whether any of the flow's rules makes a `fn`.
    pub fn has_lambda(&self) -> bool {
        let mut results = self
            .decisions
            .iter()
            .flat_map(|decision| &decision.alternatives)
            .flat_map(|alternative| &alternative.results);
        self.nodes.iter().any(|node| node.kind.has_lambda()) || results.any(Term::has_lambda)
    }
}

impl NodeKind {
    fn has_lambda(&self) -> bool {
        match self {
            Self::Compute(term) => term.has_lambda(),
            Self::Call { arguments, .. } => arguments.iter().any(Term::has_lambda),
            Self::Select { arms, .. } => arms.iter().flatten().any(Term::has_lambda),
            Self::Inherited(_)
            | Self::Synthesized { .. }
            | Self::Line
            | Self::Unique
            | Self::Choice(_) => false,
        }
    }
}
