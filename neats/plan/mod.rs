//! An evaluator that is planned ahead, after Cohen and Harry, "Automatic generation of near-optimal
//! linear-time translators for non-circular attribute grammars".
//!
//! Each production has a local control automaton. A [`Plan`] is its path from one suspended state, on one
//! [`Visit`], to the next. It departs from the paper in three ways:
//!
//! - A conditional transfer is resolved when the phrase is reduced. Where the characteristic graphs of the
//!   children matter, a production has a *variant* for each combination of them.
//! - Testing a phrase's constraints and emitting its output are goals like its synthesized attributes, and a
//!   visit is put off until one of those is due, so that most phrases are visited once.
//! - The automaton branches on the choice among the rules of a shape.

mod automaton;
mod dependences;
mod graphs;
mod show;

use index_vec::IndexVec;
use indexmap::{IndexMap, IndexSet};
use neats_runtime::index_types;
use neats_runtime::program;

use self::automaton::{Planner, State};
pub use self::graphs::{Graphs, VariantId};
use crate::flow::{Captures, Choices, constraint_needs, terms_need};
use crate::flow::{Constraint, Emit, Flow, Flows, NodeId, Term};
use crate::lower::{Emitters, only_copies};
use crate::model::{NonterminalId, ProductionId, RuleId, Specification, Symbol};

/// The most steps in all automata together.
const MOST_STEPS: usize = 100_000;

index_types! {
    /// A [`Visit`].
    VisitId;
    /// An [`Entry`].
    EntryId;
    /// A [`Plan`].
    PlanId;
    /// A state in which an automaton waits for its next visit.
    StateId;
}

/// Positions of one direction, as bits.
pub type Set = u64;

pub fn members(set: Set) -> impl Iterator<Item = usize> {
    (0..Set::BITS as usize).filter(move |position| set >> position & 1 == 1)
}

/// The first `count` positions.
fn first(count: usize) -> Set {
    (0..count).map(|position| 1 << position).sum()
}

/// Why a specification gets no automata.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unplanned {
    AllowsCircular,
    /// The graphs have a cycle that no evaluation has: through a `fn`, or through rules that exclude each other.
    NoOrder,
    TooLarge,
}

/// What is asked of a phrase when control is transferred to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Visit {
    pub before: Option<VisitId>,
    /// The transmitted set: all inherited attributes so far.
    pub given: Set,
    /// The synthesized attributes that are due now.
    pub yields: Set,
    pub checks: bool,
    pub emits: bool,
    /// Whether this or a later visit may ask for anything of the output grammar.
    pub with_output: bool,
    pub is_last: bool,
}

/// A visit to any phrase of a nonterminal, or to those with one characteristic graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    pub nonterminal: NonterminalId,
    pub class: Option<usize>,
    pub visit: VisitId,
}

/// Where an [`Entry`] leads.
#[derive(Default)]
pub struct Dispatch {
    pub plans: Vec<PlanId>,
    /// The entry that tries a reading, if the phrase may have several and they can be tried yet.
    pub trial: Option<EntryId>,
}

pub struct Plan<'a> {
    pub variant: VariantId,
    /// `None` on the first visit.
    pub from: Option<StateId>,
    pub visit: VisitId,
    pub steps: Vec<Step<'a>>,
}

pub enum Step<'a> {
    /// Gives a node its value.
    Compute(NodeId),
    /// Likewise, for a node that depends on the choice of rule.
    Select(NodeId, Option<&'a Term>),
    Require(&'a Constraint),
    Transfer {
        child: usize,
        entry: EntryId,
    },
    Emit(&'a Emit),
    /// If no requirement among `tests` fails, the steps of `then` end the plan.
    Try {
        rule: RuleId,
        tests: Vec<Step<'a>>,
        then: Vec<Step<'a>>,
    },
    /// `alternative` is the rule that was taken, if it is known.
    Return {
        alternative: Option<usize>,
        state: Option<StateId>,
    },
}

/// Something that an automaton holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Held {
    Node(NodeId),
    /// The handle of a child's suspended automaton.
    Child(usize),
}

pub struct Automata<'a> {
    pub spec: &'a Specification,
    pub flows: &'a Flows,
    emitters: Emitters,
    pub graphs: Graphs,
    /// Whether the phrase of a production is recorded as that of its one child.
    pub only_copies: IndexVec<ProductionId, bool>,
    pub visits: IndexSet<Visit>,
    /// The first is the visit to the root.
    pub entries: IndexSet<Entry>,
    pub dispatches: IndexVec<EntryId, Dispatch>,
    pub plans: IndexVec<PlanId, Plan<'a>>,
    /// Each state, with what must be saved in it.
    states: IndexMap<State, Vec<Held>>,
    /// The steps of each predicate and output-only nonterminal.
    pub called: IndexMap<NonterminalId, Vec<Step<'a>>>,
    pub steps: usize,
}

impl<'a> Automata<'a> {
    /// `lowered` tells which productions only copy, and need no automaton. If it is empty, all get one.
    pub fn new(
        spec: &'a Specification,
        flows: &'a Flows,
        lowered: &[program::Plan],
    ) -> Result<Self, Unplanned> {
        if spec.allow_circular.is_some() {
            return Err(Unplanned::AllowsCircular);
        }
        let (graphs, emitters) = (Graphs::new(spec, flows)?, Emitters::new(spec, flows));
        let input = |id: NonterminalId| {
            let signature = &spec.nonterminals[id].signature;
            (
                signature.inherited.len(),
                signature.synthesized.len(),
                flows.signatures[id].inherited.len(),
            )
        };
        let only_copies = spec.productions.iter_enumerated().map(|(id, production)| {
            let is_alike = |other: NonterminalId| {
                !graphs.is_exact[other] && input(other) == input(production.left)
            };
            lowered
                .get(id.index())
                .is_some_and(|plan| only_copies(plan, production, &emitters))
                && is_alike(production.left)
                && phrases(spec, id).all(|(_, child)| is_alike(child))
        });
        let only_copies = only_copies.collect();
        let (visits, entries, dispatches, plans, states, called) = Default::default();
        let mut automata = Self {
            spec,
            flows,
            emitters,
            graphs,
            only_copies,
            visits,
            entries,
            dispatches,
            plans,
            states,
            called,
            steps: 0,
        };
        automata.plan()?;
        Ok(automata)
    }

    fn plan(&mut self) -> Result<(), Unplanned> {
        let root = self.only_visit(self.spec.start, self.flows.target.is_some());
        self.enter(self.spec.start, None, root);
        let mut planned = IndexMap::new();
        while let Some(&entry) = self.entries.get_index(self.dispatches.len()) {
            let mut dispatch = Dispatch { trial: self.trial(entry), ..Dispatch::default() };
            for variant in self.variants(entry) {
                dispatch
                    .plans
                    .extend(self.plans_of(variant, entry.visit, &mut planned)?);
            }
            self.dispatches.push(dispatch);
        }
        for (id, flow) in self.flows.called.iter_enumerated() {
            if let Some(flow) = flow {
                let steps = Planner::called(self, id, flow)?;
                self.called.insert(id, steps);
            }
        }
        self.find_what_is_saved();
        Ok(())
    }

    /// The plans for a visit to a variant: one for each state in which the visit before may have left it.
    fn plans_of(
        &mut self,
        variant: VariantId,
        visit: VisitId,
        planned: &mut IndexMap<(VariantId, VisitId), Vec<PlanId>>,
    ) -> Result<Vec<PlanId>, Unplanned> {
        if let Some(known) = planned.get(&(variant, visit)) {
            return Ok(known.clone());
        }
        let mut states = IndexSet::new();
        match self.visit(visit).before {
            None => _ = states.insert(None),
            Some(before) => {
                for plan in self.plans_of(variant, before, planned)? {
                    walk(&self.plans[plan].steps, &mut |step| {
                        states.extend(if let Step::Return { state, .. } = step {
                            Some(*state)
                        } else {
                            None
                        });
                    });
                }
            }
        }
        let mut plans = Vec::new();
        for from in states {
            let steps = Planner::visit(self, variant, from, visit)?;
            plans.push(self.plans.push(Plan { variant, from, visit, steps }));
        }
        planned.insert((variant, visit), plans.clone());
        Ok(plans)
    }

    /// The nonterminal, and those whose phrases are recorded in its place.
    pub fn stand_ins(&self, nonterminal: NonterminalId) -> IndexSet<NonterminalId> {
        let (mut all, mut next) = (IndexSet::from([nonterminal]), 0);
        while let Some(&left) = all.get_index(next) {
            let copying = self.graphs.productions[left]
                .iter()
                .filter(|&&id| self.only_copies[id]);
            all.extend(
                copying
                    .flat_map(|&id| phrases(self.spec, id))
                    .map(|(_, child)| child),
            );
            next += 1;
        }
        all
    }

    fn variants(&self, entry: Entry) -> Vec<VariantId> {
        let productions = self
            .stand_ins(entry.nonterminal)
            .into_iter()
            .flat_map(|id| &self.graphs.productions[id]);
        let variants = productions
            .filter(|&&id| !self.only_copies[id])
            .flat_map(|&id| &self.graphs.variants_of[id]);
        variants
            .copied()
            .filter(|&id| {
                entry
                    .class
                    .is_none_or(|class| self.graphs.variants[id].class == class)
            })
            .collect()
    }

    fn trial(&mut self, entry: Entry) -> Option<EntryId> {
        let (visit, trial) = (
            self.visit(entry.visit),
            self.only_visit(entry.nonterminal, false),
        );
        let can_try = visit.before.is_none() && trial.given & !visit.given == 0;
        (can_try && !self.spec.allow_conflicts.is_empty())
            .then(|| self.enter(entry.nonterminal, None, trial))
    }

    /// The visit that does all there is to do for a phrase, with or without its output.
    fn only_visit(&self, id: NonterminalId, with_output: bool) -> Visit {
        let signature = if with_output {
            &self.flows.signatures[id]
        } else {
            &self.spec.nonterminals[id].signature
        };
        let (given, yields) = (
            first(signature.inherited.len()),
            first(signature.synthesized.len()),
        );
        let emits = with_output && self.emitters.has_output(id);
        Visit {
            before: None,
            given,
            yields,
            checks: true,
            emits,
            with_output,
            is_last: true,
        }
    }

    fn enter(&mut self, nonterminal: NonterminalId, class: Option<usize>, visit: Visit) -> EntryId {
        let visit = VisitId::new(self.visits.insert_full(visit).0);
        EntryId::new(
            self.entries
                .insert_full(Entry { nonterminal, class, visit })
                .0,
        )
    }

    pub fn visit(&self, id: VisitId) -> Visit {
        self.visits[id.index()]
    }

    pub fn entry(&self, id: EntryId) -> Entry {
        self.entries[id.index()]
    }

    /// A visit and those before it, latest first.
    pub fn history(&self, last: Option<VisitId>) -> impl Iterator<Item = Visit> {
        std::iter::successors(last.map(|id| self.visit(id)), |visit| {
            visit.before.map(|id| self.visit(id))
        })
    }

    /// Whether a transfer is to an item of a list and only checks and emits, so that another thread could make it.
    pub fn is_task(&self, production: ProductionId, entry: EntryId) -> bool {
        let (left, entry) = (self.spec.productions[production].left, self.entry(entry));
        let (visit, is_list) = (
            self.visit(entry.visit),
            phrases(self.spec, production).any(|(_, its)| its == left),
        );
        is_list && entry.nonterminal != left && visit.emits && visit.is_last && visit.yields == 0
    }

    pub fn saved(&self, state: StateId) -> &[Held] {
        &self.states[state.index()]
    }

    pub fn flow(&self, variant: VariantId) -> &'a Flow {
        &self.flows.productions[self.graphs.variants[variant].production]
    }

    fn count_step(&mut self) -> Result<(), Unplanned> {
        self.steps += 1;
        if self.steps > MOST_STEPS {
            Err(Unplanned::TooLarge)
        } else {
            Ok(())
        }
    }

    /// A state saves what it has and some later plan reads. Plans come after those that lead to them.
    fn find_what_is_saved(&mut self) {
        for id in self.plans.indices().rev() {
            let Plan { variant, from: Some(from), visit, ref steps } = self.plans[id] else {
                continue;
            };
            let (flow, mut read) = (self.flow(variant), self.saved(from).to_vec());
            walk(steps, &mut |step| {
                self.reads(flow, self.visit(visit), step, &mut read)
            });
            let Some((state, saved)) = self.states.get_index_mut(from.index()) else {
                continue;
            };
            read.retain(|&held| state.has(held));
            read.sort_unstable();
            read.dedup();
            *saved = read;
        }
    }

    fn reads(&self, flow: &Flow, visit: Visit, step: &Step<'_>, read: &mut Vec<Held>) {
        let (mut terms, mut nodes): (Vec<&Term>, _) = Default::default();
        match *step {
            Step::Compute(node) => nodes = flow.needs(node, &Choices::default(), Captures::Needed),
            Step::Select(_, arm) => terms.extend(arm),
            Step::Require(constraint) => nodes = constraint_needs(constraint, Captures::Needed),
            Step::Emit(emit) => terms.extend(emit.terms()),
            Step::Try { .. } => {}
            Step::Transfer { child, entry } => {
                let given = self.visit(self.entry(entry).visit).given;
                terms.extend(members(given).flat_map(|position| &flow.arguments[child][position]));
                read.push(Held::Child(child));
            }
            Step::Return { state, .. } => {
                terms.extend(members(visit.yields).flat_map(|position| &flow.results[position]));
                read.extend(state.iter().flat_map(|&state| self.saved(state)));
            }
        }
        read.extend(
            nodes
                .into_iter()
                .chain(terms_need(terms, Captures::Needed))
                .map(Held::Node),
        );
    }
}

/// The nonterminals of a production's right side, with their places in it.
pub fn phrases(
    spec: &Specification,
    id: ProductionId,
) -> impl Iterator<Item = (usize, NonterminalId)> {
    spec.productions[id]
        .right
        .iter()
        .enumerate()
        .filter_map(|(child, symbol)| match symbol {
            Symbol::Nonterminal(nonterminal) => Some((child, *nonterminal)),
            Symbol::Terminal(_) => None,
        })
}

/// Calls `visit` with every step, on whichever branch.
pub fn walk<'s, 'a>(steps: &'s [Step<'a>], visit: &mut impl FnMut(&'s Step<'a>)) {
    for step in steps {
        visit(step);
        if let Step::Try { tests, then, .. } = step {
            walk(tests, visit);
            walk(then, visit);
        }
    }
}
