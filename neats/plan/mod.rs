//! An evaluator that is planned ahead, after Cohen and Harry, "Automatic generation of near-optimal
//! linear-time translators for non-circular attribute grammars".
//!
//! After this pass the order of evaluation is fixed for every tree. Each production has a *local
//! control automaton*. A parent *transfers* control to a child's automaton with some inherited
//! attributes. The child computes the synthesized attributes that are due and returns. If it has
//! more to do, it is suspended in a state until the next such [`Visit`]. A [`VisitPlan`] is the
//! path of an automaton through one visit.
//!
//! In Knuth's binary numbers, the scale of the fraction depends on the fraction's own length. So
//! `<bits>` is visited twice there: for its length, and then with its scale for its value.
//!
//! ```text
//! before   <number ^WHOLE + FRACTION> ::=
//!              <bits !0 ^WHOLE ^_> "." <bits !-LENGTH ^FRACTION ^LENGTH>;
//!          <bits !SCALE ^VALUE ^1> ::= <bit !SCALE ^VALUE>;
//!
//! after    <number> ::= <bits> "." <bits>
//!            visit 1: gives ^value and checks
//!              transfer to <bits#1>, visit 1 with !scale: gives ^value ^length and checks
//!              transfer to <bits#2>, visit 1: gives ^length
//!              compute `-LENGTH`
//!              transfer to <bits#2>, visit 2 with !scale: gives ^value and checks
//!              compute `WHOLE + FRACTION`
//!              finish
//!          <bits> ::= <bit>
//!            visit 1 with !scale: gives ^value ^length and checks
//!              transfer to <bit>, visit 1 with !scale: gives ^value and checks
//!              finish
//!            visit 1: gives ^length
//!              suspend in state 0
//!            visit 2 with !scale: gives ^value and checks, from state 0
//!              transfer to <bit>, visit 1 with !scale: gives ^value and checks
//!              finish
//! ```
//!
//! `neats check languages/binary/binary.eag --report --automata` lists the rest. The parent knows
//! that `^length` can be had without `!scale` from the *characteristic graph* of `<bits>`, which
//! says for each synthesized position which inherited ones it needs.
//!
//! The automata depart from the paper in three ways:
//!
//! - A conditional transfer is resolved when the phrase is reduced. Where the characteristic graphs
//!   of the children matter, a production has a *variant* for each combination of them.
//! - Testing a phrase's constraints and emitting its output are goals like its synthesized
//!   attributes, and a visit is put off until one of those is due, so that most phrases are visited
//!   once.
//! - The automaton branches on the choice among the rules of a shape.
//!
//! Start at `construction.rs`, which finds the visits, and has `planner.rs` plan each.

mod automata;
mod construction;
mod dependences;
mod graphs;
mod listing;
mod planner;
mod saving;
mod search;
mod sets;
mod show;
mod state;
mod transfers;

use neats_runtime::index_types;

pub use self::automata::Automata;
pub use self::graphs::{Graphs, VariantId};
pub use self::sets::{PositionSet, members};
use crate::flow::{Constraint, Emit, NodeId, Term};
use crate::model::{NonterminalId, ProductionId, RuleId, Specification, Symbol};

index_types! {
    /// A [`Visit`].
    VisitId;
    /// An [`Entry`].
    EntryId;
    /// A [`VisitPlan`].
    VisitPlanId;
    /// A state in which an automaton waits for its next visit.
    StateId;
}

/// Why a specification gets no automata.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unplanned {
    /// The grammar says `allow circular`.
    AllowsCircular,
    /// The graphs have a cycle that no evaluation has: through a `fn`, or through rules that
    /// exclude each other.
    NoOrder,
    /// The automata or the characteristic graphs pass a limit.
    TooLarge,
}

/// What is asked of a phrase when control is transferred to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Visit {
    /// The previous visit to the same phrase.
    pub before: Option<VisitId>,
    /// The transmitted set: all inherited attributes so far.
    pub given: PositionSet,
    /// The synthesized attributes that this visit must give.
    pub yields: PositionSet,
    /// Whether it tests the constraints of the input rules, in the phrase and all inside it.
    pub checks: bool,
    /// Whether it emits the phrase's output.
    pub emits: bool,
    /// Whether this or a later visit may ask for anything of the output grammar.
    pub with_output: bool,
    pub is_last: bool,
}

/// A visit to any phrase of a nonterminal, or to those with one characteristic graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    pub nonterminal: NonterminalId,
    /// The number of that graph among the nonterminal's, or `None` for any phrase.
    pub class: Option<usize>,
    pub visit: VisitId,
}

/// Where an [`Entry`] leads.
pub struct Dispatch {
    /// A plan for each variant that the phrase may be of, and each state that it may be in.
    pub plans: Vec<VisitPlanId>,
    /// The entry that tries a reading, if the phrase may have several and they can be tried yet.
    pub trial: Option<EntryId>,
}

/// What the automaton of one variant does in one visit.
pub struct VisitPlan<'a> {
    pub variant: VariantId,
    /// The state that the previous visit left, or `None` on the first visit.
    pub from: Option<StateId>,
    pub visit: VisitId,
    pub steps: Vec<Step<'a>>,
}

/// One instruction of a [`VisitPlan`].
pub enum Step<'a> {
    /// Gives a node its value.
    Compute(NodeId),
    /// Gives a node that depends on the choice of rule its value: the term of the rule that was
    /// taken, if that rule has one.
    Select(NodeId, Option<&'a Term>),
    /// Tests a constraint.
    Require(&'a Constraint),
    /// Visits the phrase at this place of the right side.
    Transfer { child: usize, entry: EntryId },
    /// Emits a symbol other than a child, which is emitted by a transfer.
    Emit(&'a Emit),
    /// If no requirement among `tests` fails, the steps of `then` end the plan.
    Try { rule: RuleId, tests: Vec<Step<'a>>, then: Vec<Step<'a>> },
    /// Ends the visit.
    Return {
        /// The rule that was taken, if it is known.
        alternative: Option<usize>,
        /// The state in which the automaton is suspended, unless the visit is its last.
        state: Option<StateId>,
    },
}

/// Something that an automaton holds, and may have to save from one visit to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Held {
    /// The value of a node.
    Node(NodeId),
    /// The handle of a child's suspended automaton.
    Child(usize),
}

/// The nonterminals of a production's right side, with their places in it.
pub fn phrases(
    spec: &Specification,
    id: ProductionId,
) -> impl Iterator<Item = (usize, NonterminalId)> {
    let symbols = spec.productions[id].right.iter().enumerate();
    symbols.filter_map(|(child, symbol)| match *symbol {
        Symbol::Nonterminal(nonterminal) => Some((child, nonterminal)),
        Symbol::Terminal(_) => None,
    })
}

/// The nonterminals of a production's right side.
fn child_nonterminals(
    spec: &Specification,
    id: ProductionId,
) -> impl Iterator<Item = NonterminalId> {
    phrases(spec, id).map(|(_, nonterminal)| nonterminal)
}

/// Calls `action` with every step, on whichever branch.
pub fn walk_steps<'s, 'a>(steps: &'s [Step<'a>], action: &mut impl FnMut(&'s Step<'a>)) {
    for step in steps {
        action(step);
        if let Step::Try { tests, then, .. } = step {
            walk_steps(tests, action);
            walk_steps(then, action);
        }
    }
}
