//! What a suspended automaton must save: all that it holds and some later plan reads.
//!
//! This is an analysis of liveness. Since a plan comes after those that lead to it, one pass from
//! the last plan to the first is enough.

use super::{Automata, Held, Step, VisitPlan, members, walk_steps};
use crate::flow::{Captures, Choices, constraint_needs, terms_need};

impl Automata<'_> {
    pub(super) fn find_what_is_saved(&mut self) {
        for plan in self.plans.iter().rev() {
            let Some(from) = plan.from else { continue };
            let mut saved = self.saved(from).to_vec();
            walk_steps(&plan.steps, &mut |step| {
                self.add_reads(plan, step, &mut saved)
            });

            let state = self.state(from);
            saved.retain(|&held| state.holds(held));
            saved.sort_unstable();
            saved.dedup();
            self.states[from.index()] = saved;
        }
    }

    /// Adds what one step of a plan reads, not counting the steps inside it.
    fn add_reads(&self, plan: &VisitPlan<'_>, step: &Step<'_>, reads: &mut Vec<Held>) {
        let flow = self.flow(plan.variant);
        let nodes = match *step {
            Step::Compute(node) => flow.needs(node, &Choices::default(), Captures::Needed),
            Step::Select(_, arm) => terms_need(arm, Captures::Needed),
            Step::Require(constraint) => constraint_needs(constraint, Captures::Needed),
            Step::Emit(emit) => terms_need(emit.terms(), Captures::Needed),
            Step::Try { .. } => Vec::new(),
            Step::Transfer { child, entry } => {
                reads.push(Held::Child(child));
                let given = members(self.visit(self.entry(entry).visit).given);
                let arguments = given.flat_map(|position| &flow.arguments[child][position]);
                terms_need(arguments, Captures::Needed)
            }
            Step::Return { state, .. } => {
                if let Some(state) = state {
                    reads.extend(self.saved(state));
                }
                let yields = members(self.visit(plan.visit).yields);
                let results = yields.flat_map(|position| &flow.results[position]);
                terms_need(results, Captures::Needed)
            }
        };
        reads.extend(nodes.into_iter().map(Held::Node));
    }
}
