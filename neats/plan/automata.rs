//! The automata of one translator, and what can be asked of them.

use index_vec::IndexVec;
use indexmap::{IndexMap, IndexSet};

use super::sets::set_of;
use super::state::State;
use super::{
    Dispatch, Entry, EntryId, Graphs, Held, StateId, Step, Unplanned, VariantId, Visit, VisitId,
    VisitPlan, VisitPlanId, child_nonterminals,
};
use crate::flow::{Flow, Flows};
use crate::lower::Emitters;
use crate::model::{NonterminalId, ProductionId, Signature, Specification};

/// The most steps in all automata together.
const MOST_STEPS: usize = 100_000;

/// The local control automata of all productions, for one output grammar or none.
pub struct Automata<'a> {
    pub spec: &'a Specification,
    pub flows: &'a Flows,
    pub(super) emitters: Emitters,
    pub graphs: Graphs,
    /// Whether the phrase of a production is recorded as that of its one child.
    pub only_copies: IndexVec<ProductionId, bool>,
    pub visits: IndexSet<Visit>,
    /// The first entry is the visit to the root.
    pub entries: IndexSet<Entry>,
    pub dispatches: IndexVec<EntryId, Dispatch>,
    /// A plan comes after those that lead to its state.
    pub plans: IndexVec<VisitPlanId, VisitPlan<'a>>,
    /// Each state, with what must be saved in it.
    pub(super) states: IndexMap<State, Vec<Held>>,
    /// The steps of each predicate and output-only nonterminal.
    pub called: IndexMap<NonterminalId, Vec<Step<'a>>>,
    /// How many steps have been planned in all.
    pub steps: usize,
}

impl<'a> Automata<'a> {
    pub fn visit(&self, id: VisitId) -> Visit {
        self.visits[id.index()]
    }

    pub fn entry(&self, id: EntryId) -> Entry {
        self.entries[id.index()]
    }

    /// What an automaton must save when it is suspended in this state.
    pub fn saved(&self, state: StateId) -> &[Held] {
        &self.states[state.index()]
    }

    pub fn flow(&self, variant: VariantId) -> &'a Flow {
        &self.flows.productions[self.graphs.variants[variant].production]
    }

    /// A visit and those before it, latest first.
    pub fn history(&self, last: Option<VisitId>) -> impl Iterator<Item = Visit> {
        let ids = std::iter::successors(last, |&id| self.visit(id).before);
        ids.map(|id| self.visit(id))
    }

    /// The nonterminal, and those whose phrases are recorded in its place.
    pub fn stand_ins(&self, nonterminal: NonterminalId) -> IndexSet<NonterminalId> {
        let mut found = IndexSet::from([nonterminal]);
        let mut next = 0;
        while let Some(&left) = found.get_index(next) {
            for &production in &self.graphs.productions[left] {
                if self.only_copies[production] {
                    found.extend(child_nonterminals(self.spec, production));
                }
            }
            next += 1;
        }
        found
    }

    /// Whether a transfer is to an item of a list and only checks and emits, so that another thread
    /// could make it.
    pub fn is_task(&self, production: ProductionId, entry: EntryId) -> bool {
        let left = self.spec.productions[production].left;
        let is_list = child_nonterminals(self.spec, production).any(|child| child == left);
        let entry = self.entry(entry);
        let visit = self.visit(entry.visit);
        is_list && entry.nonterminal != left && visit.emits && visit.is_last && visit.yields == 0
    }

    /// The one visit that does all that the input grammar asks of a phrase.
    pub(super) fn input_visit(&self, nonterminal: NonterminalId) -> Visit {
        single_visit(&self.spec.nonterminals[nonterminal].signature)
    }

    /// The one visit that does all there is to do for a phrase, its output included.
    pub(super) fn full_visit(&self, nonterminal: NonterminalId) -> Visit {
        Visit {
            emits: self.emitters.has_output(nonterminal),
            with_output: true,
            ..single_visit(&self.flows.signatures[nonterminal])
        }
    }

    /// The entry with these parts. If it is new, it is added to those that are still to be planned.
    pub(super) fn add_entry(
        &mut self,
        nonterminal: NonterminalId,
        class: Option<usize>,
        visit: Visit,
    ) -> EntryId {
        let (visit, _) = self.visits.insert_full(visit);
        let entry = Entry { nonterminal, class, visit: VisitId::new(visit) };
        let (index, _) = self.entries.insert_full(entry);
        EntryId::new(index)
    }

    /// The number of a state, which is added if it is new.
    pub(super) fn add_state(&mut self, state: State) -> StateId {
        let entry = self.states.entry(state);
        let id = StateId::new(entry.index());
        entry.or_default();
        id
    }

    pub(super) fn state(&self, id: StateId) -> &State {
        let (state, _) = self
            .states
            .get_index(id.index())
            .expect("`add_state` gave the number");
        state
    }

    /// Counts one step against the limit.
    pub(super) fn count_step(&mut self) -> Result<(), Unplanned> {
        self.steps += 1;
        if self.steps > MOST_STEPS {
            return Err(Unplanned::TooLarge);
        }
        Ok(())
    }
}

/// A first and last visit that checks a phrase, and deals with all positions of the signature.
fn single_visit(signature: &Signature) -> Visit {
    Visit {
        before: None,
        given: set_of(0..signature.inherited.len()),
        yields: set_of(0..signature.synthesized.len()),
        checks: true,
        emits: false,
        with_output: false,
        is_last: true,
    }
}
