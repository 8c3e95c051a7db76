//! Plans one visit to one production, by running it on sets of attributes instead of values.
//!
//! The planner asks `search.rs` what to do next, notes the step, and updates the state, until the
//! goals of the visit are reached. At a choice it goes on separately under each rule.

use std::ops::ControlFlow::Break;

use index_vec::{IndexVec, index_vec};

use super::dependences::Dependences;
use super::state::State;
use super::{Automata, StateId, Step, Unplanned, VariantId, Visit, VisitId};
use crate::flow::{
    Captures, Constraint, DecisionId, Emit, Flow, NodeId, NodeKind, constraint_needs, terms_need,
};
use crate::model::{NonterminalId, Symbol};

/// Something that an automaton can do in its present state.
pub(super) enum Action<'a> {
    Compute(NodeId),
    /// Branch on the alternatives of a decision.
    Decide(DecisionId),
    /// Test the next constraint of the alternative that a decision has taken.
    Require(DecisionId, &'a Constraint),
    Transfer(Transfer),
    Emit(&'a Emit),
}

/// A visit to a child, before it is settled what the child is given and asked for.
#[derive(Clone, Copy)]
pub(super) struct Transfer {
    /// The child's place in the right side.
    pub child: usize,
    pub nonterminal: NonterminalId,
    pub purpose: Purpose,
}

/// What a child is visited for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// An attribute or the constraints of the input grammar.
    Input,
    OutputAttribute,
    Emitting,
}

/// Plans one visit to a phrase, or one call.
pub(super) struct Planner<'p, 'a> {
    pub automata: &'p mut Automata<'a>,
    pub flow: &'a Flow,
    pub dependences: Dependences<'a>,
    /// The right side of the production. It is empty for a call.
    pub right: &'a [Symbol],
    pub visit: Visit,
    /// The children whose inherited attributes the search is working towards.
    pub awaited_children: Vec<usize>,
    /// Whether the search is working towards each node. To need such a node is a cycle.
    pub is_awaited: IndexVec<NodeId, bool>,
}

/// The steps of a visit to a variant whose automaton is in the state `from`, or has not started.
pub(super) fn plan_visit<'a>(
    automata: &mut Automata<'a>,
    variant: VariantId,
    from: Option<StateId>,
    visit: VisitId,
) -> Result<Vec<Step<'a>>, Unplanned> {
    let Automata { spec, flows, ref graphs, .. } = *automata;
    let production = graphs.variants[variant].production;
    let classes = &graphs.variants[variant].classes;
    let dependences = graphs.dependences(spec, flows, production, classes);

    let visit = automata.visit(visit);
    let mut state = match from {
        Some(from) => automata.state(from).clone(),
        None => State::initial(variant, dependences.flow),
    };
    state.inherit(visit.given);

    let right = &spec.productions[production].right;
    Planner::new(automata, dependences, right, visit).finish_visit(state)
}

/// The steps of a called nonterminal. It has all its inherited attributes at once, and tries its
/// rules in order.
pub(super) fn plan_call<'a>(
    automata: &mut Automata<'a>,
    nonterminal: NonterminalId,
    flow: &'a Flow,
) -> Result<Vec<Step<'a>>, Unplanned> {
    // A call has no variant, and is never suspended, so any number will do.
    let mut state = State::initial(VariantId::default(), flow);
    state.inherit(automata.full_visit(nonterminal).given);

    let dependences = Dependences { flow, children: Vec::new() };
    let mut planner = Planner::new(automata, dependences, &[], Visit::default());
    planner.branch(state, DecisionId::INPUT, Planner::finish_call)
}

impl<'p, 'a> Planner<'p, 'a> {
    fn new(
        automata: &'p mut Automata<'a>,
        dependences: Dependences<'a>,
        right: &'a [Symbol],
        visit: Visit,
    ) -> Self {
        let flow = dependences.flow;
        Self {
            automata,
            flow,
            dependences,
            right,
            visit,
            awaited_children: Vec::new(),
            is_awaited: index_vec![false; flow.nodes.len()],
        }
    }

    /// The nonterminal at this place of the right side, unless a token stands there.
    pub fn phrase(&self, child: usize) -> Option<NonterminalId> {
        match self.right[child] {
            Symbol::Nonterminal(nonterminal) => Some(nonterminal),
            Symbol::Terminal(_) => None,
        }
    }

    /// The steps from a state to the end of the visit.
    fn finish_visit(&mut self, mut state: State) -> Result<Vec<Step<'a>>, Unplanned> {
        let mut steps = Vec::new();
        while let Break(action) = self.next_action(&state) {
            match action? {
                Action::Decide(decision) => {
                    let rest = |planner: &mut Self, state, _| planner.finish_visit(state);
                    steps.extend(self.branch(state, decision, rest)?);
                    return Ok(steps);
                }
                action => self.perform(&mut state, action, &mut steps)?,
            }
        }

        let alternative = state.choices.taken(DecisionId::INPUT);
        let state = if self.visit.is_last {
            None
        } else {
            Some(self.suspend(state))
        };
        steps.push(Step::Return { alternative, state });
        Ok(steps)
    }

    /// The steps that compute and return the results of a called rule that holds.
    fn finish_call(
        &mut self,
        mut state: State,
        alternative: usize,
    ) -> Result<Vec<Step<'a>>, Unplanned> {
        let results = &self.flow.input().alternatives[alternative].results;
        let mut steps = Vec::new();
        self.compute(
            &mut state,
            &terms_need(results, Captures::Needed),
            &mut steps,
        )?;
        steps.push(Step::Return { alternative: Some(alternative), state: None });
        Ok(steps)
    }

    /// The state in which to wait for the next visit. It forgets the values that the parent or the
    /// record of the parse supplies again, so that they are not saved.
    fn suspend(&mut self, mut state: State) -> StateId {
        for (id, node) in self.flow.nodes.iter_enumerated() {
            let is_supplied_again = match node.kind {
                NodeKind::Inherited(_) | NodeKind::Line | NodeKind::Unique => true,
                NodeKind::Synthesized { child, .. } => self.phrase(child).is_none(),
                NodeKind::Compute(_)
                | NodeKind::Call { .. }
                | NodeKind::Choice(_)
                | NodeKind::Select { .. } => false,
            };
            if is_supplied_again {
                state.known[id] = false;
            }
        }
        self.automata.add_state(state)
    }

    /// Tries each alternative of a decision. `rest` is given the index of each, and plans how to go
    /// on if that is the first to hold.
    fn branch(
        &mut self,
        mut state: State,
        id: DecisionId,
        mut rest: impl FnMut(&mut Self, State, usize) -> Result<Vec<Step<'a>>, Unplanned>,
    ) -> Result<Vec<Step<'a>>, Unplanned> {
        let decision = &self.flow.decisions[id];
        let mut steps = Vec::new();
        for (index, alternative) in decision.alternatives.iter().enumerate() {
            // What the first constraint needs is computed whether the alternative holds or not. So
            // it stands outside the `Try`, where the later alternatives can use it.
            let constraints = decision.deciding(alternative);
            if let Some(first) = constraints.first() {
                let needs = constraint_needs(first, Captures::Needed);
                self.compute(&mut state, &needs, &mut steps)?;
            }

            let mut inside = state.clone();
            let tests = self.require_all(&mut inside, constraints)?;
            let then = rest(self, inside.after_choice(self.flow, id, index), index)?;

            let is_last_to_try = tests.is_empty() || index + 1 == decision.alternatives.len();
            if is_last_to_try {
                steps.extend(tests);
                steps.extend(then);
                break;
            }
            steps.push(Step::Try { rule: alternative.rule, tests, then });
        }
        Ok(steps)
    }

    /// The steps that test constraints in order, each after computing what it needs.
    fn require_all(
        &mut self,
        state: &mut State,
        constraints: &'a [Constraint],
    ) -> Result<Vec<Step<'a>>, Unplanned> {
        let mut steps = Vec::new();
        for constraint in constraints {
            let needs = constraint_needs(constraint, Captures::Needed);
            self.compute(state, &needs, &mut steps)?;
            self.automata.count_step()?;
            steps.push(Step::Require(constraint));
        }
        Ok(steps)
    }

    /// Adds the steps that compute nodes which need no visit and no choice.
    fn compute(
        &mut self,
        state: &mut State,
        nodes: &[NodeId],
        steps: &mut Vec<Step<'a>>,
    ) -> Result<(), Unplanned> {
        while let Break(action) = self.obtain_all(state, nodes) {
            self.perform(state, action?, steps)?;
        }
        Ok(())
    }

    /// Adds the step for an action, and updates the state.
    fn perform(
        &mut self,
        state: &mut State,
        action: Action<'a>,
        steps: &mut Vec<Step<'a>>,
    ) -> Result<(), Unplanned> {
        self.automata.count_step()?;
        match action {
            // A plan cannot branch while it tries an alternative, or gives the results of a call.
            Action::Decide(_) => return Err(Unplanned::NoOrder),
            Action::Compute(node) => {
                state.known[node] = true;
                steps.push(self.computing_step(state, node));
            }
            Action::Require(decision, constraint) => {
                state.tested[decision] += 1;
                steps.push(Step::Require(constraint));
            }
            // A child that has output is emitted by a transfer, so this one has none.
            Action::Emit(Emit::Child(_)) => state.emitted += 1,
            Action::Emit(emit) => {
                state.emitted += 1;
                steps.push(Step::Emit(emit));
            }
            Action::Transfer(transfer) => steps.push(self.transfer(state, transfer)),
        }
        Ok(())
    }

    fn computing_step(&self, state: &State, node: NodeId) -> Step<'a> {
        let NodeKind::Select { choice, arms } = &self.flow.nodes[node].kind else {
            return Step::Compute(node);
        };
        let taken = state.choices.taken(self.flow.decision_of(*choice));
        Step::Select(node, taken.and_then(|taken| arms.get(taken)?.as_ref()))
    }
}
