//! The search for what an automaton does next.
//!
//! A visit has goals: to emit, to give synthesized attributes, and to check. The search goes depth
//! first from a goal through what it needs, and stops at the first action that can be done at once.

use std::ops::ControlFlow::{self, Break, Continue};

use indexmap::IndexSet;
use neats_runtime::deeper;

use super::planner::{Action, Planner, Purpose, Transfer};
use super::sets::contains;
use super::state::State;
use super::{PositionSet, Unplanned, members};
use crate::flow::{
    Captures, Constraint, DecisionId, Emit, NodeId, NodeKind, constraint_needs, terms_need,
};

/// The outcome of working towards a goal. It is `Continue` if the goal has been reached. Otherwise
/// it is `Break` with the first thing to do, or with the reason why nothing can be done.
///
/// So `goal?` reads: if there is something to do for this goal, do that first.
pub(super) type Next<'a> = ControlFlow<Result<Action<'a>, Unplanned>>;

/// The children that may be visited on the way to a node.
#[derive(Clone, Copy)]
enum MayVisit {
    NoChild,
    /// Any child whose inherited attributes the search is not working towards.
    OtherChildren,
}

impl<'a> Planner<'_, 'a> {
    /// The next action of the visit.
    pub fn next_action(&mut self, state: &State) -> Next<'a> {
        // Tests come as early as they can: they guard what follows, and leave less to save.
        let decisions = self.due_decisions(state);
        for &decision in &decisions {
            let needs = self.next_test_needs(state, decision);
            if self.are_within_reach(state, &needs, MayVisit::NoChild) {
                self.test_decision(state, decision)?;
            }
        }

        if self.visit.emits {
            self.emit(state)?;
        }
        let results = members(self.visit.yields).flat_map(|position| &self.flow.results[position]);
        self.obtain_all(state, &terms_need(results, Captures::Needed))?;
        for &decision in &decisions {
            self.test_decision(state, decision)?;
        }
        if self.visit.checks {
            self.check_children(state)?;
        }
        Continue(())
    }

    /// The decisions whose constraints this visit must test, as far as they are known yet.
    fn due_decisions(&self, state: &State) -> Vec<DecisionId> {
        let mut decisions = Vec::new();
        if self.visit.checks || self.visit.emits {
            decisions.push(DecisionId::INPUT);
        }
        if self.visit.emits
            && let Some(taken) = state.choices.taken(DecisionId::INPUT)
            && let Some(output) = self.flow.input().alternatives[taken].output
        {
            decisions.push(output);
        }
        decisions
    }

    /// Works towards the choice of a decision, and then the constraints of the rule that is taken.
    fn test_decision(&mut self, state: &State, decision: DecisionId) -> Next<'a> {
        self.obtain_all(state, &self.next_test_needs(state, decision))?;
        match self.next_constraint(state, decision) {
            Some(constraint) => Break(Ok(Action::Require(decision, constraint))),
            None => Continue(()),
        }
    }

    /// The choice of a decision if it is still to be made, or else what its next constraint needs.
    fn next_test_needs(&self, state: &State, decision: DecisionId) -> Vec<NodeId> {
        if let Some(choice) = self.flow.decisions[decision].choice
            && !state.known[choice]
        {
            return vec![choice];
        }
        match self.next_constraint(state, decision) {
            Some(constraint) => constraint_needs(constraint, Captures::Needed),
            None => Vec::new(),
        }
    }

    /// The first untested constraint of the alternative that a decision has taken.
    fn next_constraint(&self, state: &State, id: DecisionId) -> Option<&'a Constraint> {
        let decision = &self.flow.decisions[id];
        let alternative = &decision.alternatives[state.choices.taken(id)?];
        decision.remaining(alternative).get(state.tested[id])
    }

    /// Works towards a visit to the first child that has not been checked.
    fn check_children(&mut self, state: &State) -> Next<'a> {
        for (child, &last_visit) in state.last_visits.iter().enumerate() {
            if let Some(nonterminal) = self.phrase(child)
                && !self.automata.history(last_visit).any(|visit| visit.checks)
            {
                let transfer = Transfer { child, nonterminal, purpose: Purpose::Input };
                return self.prepare(state, transfer, self.whole_visit(transfer).given);
            }
        }
        Continue(())
    }

    /// Works towards the next symbol of the output. What all possible rules start with is emitted
    /// before the choice among them.
    fn emit(&mut self, state: &State) -> Next<'a> {
        let outputs = self.possible_outputs(state);
        let mut candidates = outputs.iter().map(|emits| emits.get(state.emitted));
        let next = candidates.next().flatten();
        if candidates.any(|other| other != next) {
            let decisions = self.due_decisions(state).into_iter();
            let choices: Vec<_> = decisions
                .filter_map(|decision| self.flow.decisions[decision].choice)
                .collect();
            return self.obtain_all(state, &choices);
        }
        let Some(emit) = next else {
            return Continue(());
        };

        if let Emit::Child(child) = *emit
            && let Some(nonterminal) = self.phrase(child)
            && self.automata.emitters.has_output(nonterminal)
        {
            let transfer = Transfer { child, nonterminal, purpose: Purpose::Emitting };
            return self.prepare(state, transfer, self.whole_visit(transfer).given);
        }
        self.obtain_all(state, &terms_need(emit.terms(), Captures::Needed))?;
        Break(Ok(Action::Emit(emit)))
    }

    /// The right sides of the output rules that may still be taken. An input rule without an output
    /// rule counts as an empty one.
    pub fn possible_outputs(&self, state: &State) -> Vec<&'a [Emit]> {
        let possible_rules = |decision: DecisionId| {
            let rules = self.flow.decisions[decision]
                .alternatives
                .iter()
                .enumerate();
            rules
                .filter(move |&(index, _)| state.choices.allows(decision, index))
                .map(|(_, rule)| rule)
        };
        let mut outputs: Vec<&[Emit]> = Vec::new();
        for input_rule in possible_rules(DecisionId::INPUT) {
            match input_rule.output {
                Some(output) => outputs.extend(possible_rules(output).map(|rule| &rule.emits[..])),
                None => outputs.push(&[]),
            }
        }
        outputs
    }

    /// Works towards the first of the nodes that is not known.
    pub fn obtain_all(&mut self, state: &State, nodes: &[NodeId]) -> Next<'a> {
        let Some(&node) = nodes.iter().find(|&&node| !state.known[node]) else {
            return Continue(());
        };
        if self.is_awaited[node] {
            return Break(Err(Unplanned::NoOrder));
        }
        self.is_awaited[node] = true;
        let next = deeper(|| self.obtain(state, node));
        self.is_awaited[node] = false;
        next
    }

    /// Works towards a node that is not known.
    fn obtain(&mut self, state: &State, node: NodeId) -> Next<'a> {
        match self.flow.nodes[node].kind {
            // This visit was not given it.
            NodeKind::Inherited(_) => Break(Err(Unplanned::NoOrder)),
            NodeKind::Synthesized { child, position }
                if let Some(nonterminal) = self.phrase(child) =>
            {
                let input_positions = self.automata.input_visit(nonterminal).yields;
                let purpose = if contains(input_positions, position) {
                    Purpose::Input
                } else {
                    Purpose::OutputAttribute
                };
                let required = self.dependences.children[child][position];
                self.prepare(state, Transfer { child, nonterminal, purpose }, required)
            }
            NodeKind::Choice(decision) => {
                self.obtain_all(state, &self.needed_before_choice(state, node))?;
                Break(Ok(Action::Decide(decision)))
            }
            NodeKind::Synthesized { .. }
            | NodeKind::Line
            | NodeKind::Unique
            | NodeKind::Compute(_)
            | NodeKind::Call { .. }
            | NodeKind::Select { .. } => {
                self.obtain_all(state, &self.dependences.needs(node, &state.choices))?;
                Break(Ok(Action::Compute(node)))
            }
        }
    }

    /// What a choice needs, apart from the expressions and calls on the way. Those are computed as
    /// its alternatives are tried.
    fn needed_before_choice(&self, state: &State, choice: NodeId) -> Vec<NodeId> {
        let is_computed_when_tried = |node: NodeId| {
            let kind = &self.flow.nodes[node].kind;
            matches!(kind, NodeKind::Compute(_) | NodeKind::Call { .. })
        };
        let mut reached = IndexSet::from([choice]);
        let mut next = 0;
        while let Some(&node) = reached.get_index(next) {
            if node == choice || (is_computed_when_tried(node) && !state.known[node]) {
                reached.extend(self.dependences.needs(node, &state.choices));
            }
            next += 1;
        }
        reached
            .into_iter()
            .filter(|&node| node != choice && !is_computed_when_tried(node))
            .collect()
    }

    /// Works towards a visit to a child: first the inherited positions that are `required`, and
    /// then the others that can be had already, which may save a later visit.
    fn prepare(&mut self, state: &State, transfer: Transfer, required: PositionSet) -> Next<'a> {
        let child = transfer.child;
        if state.last_visits[child].is_some_and(|last| self.automata.visit(last).is_last) {
            return Break(Err(Unplanned::NoOrder));
        }

        self.awaited_children.push(child);
        let arguments = |set| members(set).filter_map(|position| self.argument(child, position));
        let mut nodes: Vec<_> = arguments(required | self.given_before(state, child)).collect();
        for node in arguments(self.whole_visit(transfer).given) {
            if self.are_within_reach(state, &[node], MayVisit::OtherChildren) {
                nodes.push(node);
            }
        }
        let next = self.obtain_all(state, &nodes);
        self.awaited_children.pop();

        next?;
        Break(Ok(Action::Transfer(transfer)))
    }

    /// Whether the nodes can be had in this visit.
    fn are_within_reach(&self, state: &State, nodes: &[NodeId], may_visit: MayVisit) -> bool {
        let is_off_limits = |child: usize| match may_visit {
            MayVisit::NoChild => self.phrase(child).is_some(),
            MayVisit::OtherChildren => self.awaited_children.contains(&child),
        };
        let mut seen = state.known.clone();
        let mut pending = nodes.to_vec();
        while let Some(node) = pending.pop() {
            if seen[node] {
                continue;
            }
            seen[node] = true;
            match self.flow.nodes[node].kind {
                NodeKind::Inherited(_) => return false,
                NodeKind::Synthesized { child, .. } if is_off_limits(child) => return false,
                _ => pending.extend(self.dependences.needs(node, &state.choices)),
            }
        }
        true
    }
}
