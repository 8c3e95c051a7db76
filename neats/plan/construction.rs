//! Finds the visits that can occur, from the root down, and has each of them planned.
//!
//! Planning a visit adds an entry for each transfer in it. The automata are complete when every
//! entry has its plans.

use index_vec::IndexVec;
use indexmap::{IndexMap, IndexSet};
use neats_runtime::program;
use rustc_hash::FxHashMap;

use super::planner::{plan_call, plan_visit};
use super::sets::is_subset;
use super::{
    Automata, Dispatch, Entry, EntryId, Graphs, StateId, Step, Unplanned, VariantId, VisitId,
    VisitPlan, VisitPlanId, child_nonterminals, walk_steps,
};
use crate::flow::Flows;
use crate::lower::{Emitters, only_copies};
use crate::model::{NonterminalId, ProductionId, Specification};

/// The plans that have been made for each visit to each variant. Entries share them.
type KnownPlans = FxHashMap<(VariantId, VisitId), Vec<VisitPlanId>>;

impl<'a> Automata<'a> {
    /// Plans the automata. `lowered` tells which productions only copy, and so need no automaton.
    /// If it is empty, all get one.
    pub fn new(
        spec: &'a Specification,
        flows: &'a Flows,
        lowered: &[program::Plan],
    ) -> Result<Self, Unplanned> {
        if spec.allow_circular.is_some() {
            return Err(Unplanned::AllowsCircular);
        }

        let mut automata = Self {
            spec,
            flows,
            emitters: Emitters::new(spec, flows),
            graphs: Graphs::new(spec, flows)?,
            only_copies: IndexVec::new(),
            visits: IndexSet::new(),
            entries: IndexSet::new(),
            dispatches: IndexVec::new(),
            plans: IndexVec::new(),
            states: IndexMap::new(),
            called: IndexMap::new(),
            steps: 0,
        };
        automata.only_copies = spec
            .productions
            .indices()
            .map(|production| automata.needs_no_automaton(production, lowered))
            .collect();
        automata.plan_phrases()?;
        automata.plan_calls()?;
        automata.find_what_is_saved();
        Ok(automata)
    }

    /// Whether a production only copies, and a visit to its phrase can go to its child instead.
    fn needs_no_automaton(&self, id: ProductionId, lowered: &[program::Plan]) -> bool {
        let production = &self.spec.productions[id];
        let Some(record) = lowered.get(id.index()) else {
            return false;
        };
        let left = production.left;
        let is_exact = &self.graphs.is_exact;
        only_copies(record, production, &self.emitters)
            && !is_exact[left]
            && child_nonterminals(self.spec, id)
                .all(|child| !is_exact[child] && self.have_like_positions(left, child))
    }

    /// Whether two nonterminals have equally many positions of each direction in the input grammar,
    /// and equally many inherited ones in all.
    fn have_like_positions(&self, one: NonterminalId, other: NonterminalId) -> bool {
        let counts = |id: NonterminalId| {
            let input = &self.spec.nonterminals[id].signature;
            let both = &self.flows.signatures[id];
            [&input.inherited, &input.synthesized, &both.inherited].map(Vec::len)
        };
        counts(one) == counts(other)
    }

    fn plan_phrases(&mut self) -> Result<(), Unplanned> {
        let start = self.spec.start;
        let root_visit = match self.flows.target {
            Some(_) => self.full_visit(start),
            None => self.input_visit(start),
        };
        self.add_entry(start, None, root_visit);

        let mut known = KnownPlans::default();
        while let Some(&entry) = self.entries.get_index(self.dispatches.len()) {
            let trial = self.add_trial(entry);
            let mut plans = Vec::new();
            for variant in self.variants_behind(entry) {
                plans.extend(self.plans_of(variant, entry.visit, &mut known)?);
            }
            self.dispatches.push(Dispatch { plans, trial });
        }
        Ok(())
    }

    fn plan_calls(&mut self) -> Result<(), Unplanned> {
        for (nonterminal, flow) in self.flows.called.iter_enumerated() {
            if let Some(flow) = flow {
                let steps = plan_call(self, nonterminal, flow)?;
                self.called.insert(nonterminal, steps);
            }
        }
        Ok(())
    }

    /// Adds the entry that tries one reading of an ambiguous phrase. The readings are tried at the
    /// first visit, and only if that gives all inherited attributes of the input grammar.
    fn add_trial(&mut self, entry: Entry) -> Option<EntryId> {
        let parser_can_fork = !self.spec.allow_conflicts.is_empty();
        let visit = self.visit(entry.visit);
        let trial = self.input_visit(entry.nonterminal);
        if parser_can_fork && visit.before.is_none() && is_subset(trial.given, visit.given) {
            Some(self.add_entry(entry.nonterminal, None, trial))
        } else {
            None
        }
    }

    /// The variants that an entry may lead to.
    fn variants_behind(&self, entry: Entry) -> Vec<VariantId> {
        let graphs = &self.graphs;
        let mut variants = Vec::new();
        for nonterminal in self.stand_ins(entry.nonterminal) {
            for &production in &graphs.productions[nonterminal] {
                if !self.only_copies[production] {
                    variants.extend(&graphs.variants_of[production]);
                }
            }
        }
        if let Some(class) = entry.class {
            variants.retain(|&variant: &VariantId| graphs.variants[variant].class == class);
        }
        variants
    }

    /// The plans for a visit to a variant: one for each state in which the previous visit may have
    /// left it.
    fn plans_of(
        &mut self,
        variant: VariantId,
        visit: VisitId,
        known: &mut KnownPlans,
    ) -> Result<Vec<VisitPlanId>, Unplanned> {
        if let Some(plans) = known.get(&(variant, visit)) {
            return Ok(plans.clone());
        }

        let states = match self.visit(visit).before {
            None => IndexSet::from([None]),
            Some(previous) => {
                let previous_plans = self.plans_of(variant, previous, known)?;
                self.states_after(&previous_plans)
            }
        };
        let mut plans = Vec::new();
        for from in states {
            let steps = plan_visit(self, variant, from, visit)?;
            plans.push(self.plans.push(VisitPlan { variant, from, visit, steps }));
        }
        known.insert((variant, visit), plans.clone());
        Ok(plans)
    }

    /// The states in which these plans may end.
    fn states_after(&self, plans: &[VisitPlanId]) -> IndexSet<Option<StateId>> {
        let mut states = IndexSet::new();
        for &plan in plans {
            walk_steps(&self.plans[plan].steps, &mut |step| {
                if let Step::Return { state, .. } = *step {
                    states.insert(state);
                }
            });
        }
        states
    }
}
