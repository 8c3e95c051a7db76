//! Plans one visit to one production, by running it on sets of attributes instead of values.

use index_vec::IndexVec;
use neats_runtime::deeper;

use super::dependences::Dependences;
use super::{
    Automata, Held, Set, StateId, Step, Unplanned, VariantId, Visit, VisitId, first, members,
};
use crate::flow::{Captures, Choices, constraint_needs, terms_need};
use crate::flow::{Constraint, DecisionId, Emit, Flow, NodeId, NodeKind, Term};
use crate::model::{NonterminalId, Symbol};

/// What an automaton has done so far.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct State {
    variant: VariantId,
    known: IndexVec<NodeId, bool>,
    choices: Choices,
    /// For each decision, how many constraints have been tested after its choice.
    tested: IndexVec<DecisionId, usize>,
    /// How many symbols of the output rule are done.
    emitted: usize,
    /// The last visit to each child.
    children: Vec<Option<VisitId>>,
}

enum Action<'a> {
    Compute(NodeId),
    Decide(DecisionId),
    Require(DecisionId, &'a Constraint),
    Transfer(usize, Purpose),
    Emit(&'a Emit),
}

/// What a child is visited for.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Input,
    OutputAttribute,
    Emitting,
}

/// The first thing to do for some goal, or nothing if the goal has been reached.
type Next<'a> = Result<Option<Action<'a>>, Unplanned>;

/// Returns from the function if there is something to do.
macro_rules! first_do {
    ($next:expr) => {
        if let Some(action) = $next? {
            return Ok(Some(action));
        }
    };
}

pub(super) struct Planner<'p, 'a> {
    automata: &'p mut Automata<'a>,
    flow: &'a Flow,
    needs: Dependences<'a>,
    right: &'a [Symbol],
    visit: Visit,
    /// The children that are being prepared for a visit, and the nodes that wait for others.
    busy: Vec<usize>,
    open: IndexVec<NodeId, bool>,
}

impl State {
    fn new(variant: VariantId, flow: &Flow) -> Self {
        Self {
            variant,
            known: flow.nodes.iter().map(|_| false).collect(),
            choices: Choices::forced(flow),
            tested: flow.decisions.iter().map(|_| 0).collect(),
            emitted: 0,
            children: vec![None; flow.arguments.len()],
        }
    }

    pub fn has(&self, held: Held) -> bool {
        match held {
            Held::Node(node) => self.known[node],
            Held::Child(child) => self.children[child].is_some(),
        }
    }

    fn inheriting(mut self, given: Set) -> Self {
        members(given).for_each(|position| self.known[position] = true);
        self
    }
}

impl<'p, 'a> Planner<'p, 'a> {
    fn new(
        automata: &'p mut Automata<'a>,
        needs: Dependences<'a>,
        right: &'a [Symbol],
        visit: Visit,
    ) -> Self {
        let open = needs.flow.nodes.iter().map(|_| false).collect();
        Self {
            automata,
            flow: needs.flow,
            needs,
            right,
            visit,
            busy: Vec::new(),
            open,
        }
    }

    pub fn visit(
        automata: &'p mut Automata<'a>,
        id: VariantId,
        from: Option<StateId>,
        visit: VisitId,
    ) -> Result<Vec<Step<'a>>, Unplanned> {
        let (spec, variant, visit) = (
            automata.spec,
            &automata.graphs.variants[id],
            automata.visit(visit),
        );
        let needs =
            automata
                .graphs
                .needs(spec, automata.flows, variant.production, &variant.classes);
        let saved = from
            .and_then(|from| automata.states.get_index(from.index()))
            .map(|(state, _)| state.clone());
        let state = saved
            .unwrap_or_else(|| State::new(id, needs.flow))
            .inheriting(visit.given);
        let right = &spec.productions[variant.production].right;
        Self::new(automata, needs, right, visit).finish(state)
    }

    /// A called nonterminal has all its inherited attributes at once, and tries its rules in order.
    pub fn called(
        automata: &'p mut Automata<'a>,
        id: NonterminalId,
        flow: &'a Flow,
    ) -> Result<Vec<Step<'a>>, Unplanned> {
        let given = first(automata.flows.signatures[id].inherited.len());
        let state = State::new(VariantId::default(), flow).inheriting(given);
        let mut planner = Self::new(
            automata,
            Dependences { flow, children: Vec::new() },
            &[],
            Visit::default(),
        );
        planner.branch(state, DecisionId::INPUT, |planner, mut state, index| {
            let mut steps = Vec::new();
            let results = terms_need(&flow.input().alternatives[index].results, Captures::Needed);
            planner.compute(&mut state, &results, &mut steps)?;
            steps.push(Step::Return { alternative: Some(index), state: None });
            Ok(steps)
        })
    }

    /// The steps from a state to the end of the visit.
    fn finish(&mut self, mut state: State) -> Result<Vec<Step<'a>>, Unplanned> {
        let mut steps = Vec::new();
        while let Some(action) = self.next(&state)? {
            if let Action::Decide(decision) = action {
                steps.extend(
                    self.branch(state, decision, |planner, state, _| planner.finish(state))?,
                );
                return Ok(steps);
            }
            steps.extend(self.perform(&mut state, action)?);
        }
        let alternative = state.choices.taken(DecisionId::INPUT);
        steps.push(Step::Return {
            alternative,
            state: (!self.visit.is_last).then(|| self.suspend(state)),
        });
        Ok(steps)
    }

    /// What the parent or the record supplies again is not saved.
    fn suspend(&mut self, mut state: State) -> StateId {
        for (id, node) in self.flow.nodes.iter_enumerated() {
            state.known[id] &= match node.kind {
                NodeKind::Inherited(_) | NodeKind::Line | NodeKind::Unique => false,
                NodeKind::Synthesized { child, .. } => self.phrase(child).is_some(),
                _ => true,
            };
        }
        let entry = self.automata.states.entry(state);
        let id = StateId::new(entry.index());
        entry.or_default();
        id
    }

    /// Tries each alternative of a decision, and goes on with `rest` under the first that holds.
    fn branch(
        &mut self,
        mut state: State,
        id: DecisionId,
        mut rest: impl FnMut(&mut Self, State, usize) -> Result<Vec<Step<'a>>, Unplanned>,
    ) -> Result<Vec<Step<'a>>, Unplanned> {
        let (decision, mut steps) = (&self.flow.decisions[id], Vec::new());
        for (index, alternative) in decision.alternatives.iter().enumerate() {
            let constraints = decision.deciding(alternative);
            // The later alternatives may use what is computed whether this one holds or not.
            self.compute(
                &mut state,
                &constraints
                    .first()
                    .map(|constraint| constraint_needs(constraint, Captures::Needed))
                    .unwrap_or_default(),
                &mut steps,
            )?;
            let (mut inside, mut tests) = (state.clone(), Vec::new());
            for constraint in constraints {
                self.compute(
                    &mut inside,
                    &constraint_needs(constraint, Captures::Needed),
                    &mut tests,
                )?;
                self.automata.count_step()?;
                tests.push(Step::Require(constraint));
            }
            inside.choices = inside.choices.with(self.flow, id, index);
            for (other, decision) in self.flow.decisions.iter_enumerated() {
                if let Some(choice) = decision.choice {
                    inside.known[choice] = !inside.choices.is_open(other);
                }
            }
            let then = rest(self, inside, index)?;
            if tests.is_empty() || index + 1 == decision.alternatives.len() {
                steps.extend(tests.into_iter().chain(then));
                break;
            }
            steps.push(Step::Try { rule: alternative.rule, tests, then });
        }
        Ok(steps)
    }

    /// Computes nodes that need no visit and no choice.
    fn compute(
        &mut self,
        state: &mut State,
        nodes: &[NodeId],
        steps: &mut Vec<Step<'a>>,
    ) -> Result<(), Unplanned> {
        while let Some(action) = self.obtain_all(state, nodes)? {
            steps.extend(self.perform(state, action)?);
        }
        Ok(())
    }

    fn perform(
        &mut self,
        state: &mut State,
        action: Action<'a>,
    ) -> Result<Option<Step<'a>>, Unplanned> {
        self.automata.count_step()?;
        Ok(Some(match action {
            Action::Decide(_) => return Err(Unplanned::NoOrder),
            Action::Compute(node) => {
                state.known[node] = true;
                match &self.flow.nodes[node].kind {
                    NodeKind::Select { choice, arms } => {
                        let arm = state
                            .choices
                            .taken(self.flow.decision_of(*choice))
                            .and_then(|taken| arms.get(taken)?.as_ref());
                        Step::Select(node, arm)
                    }
                    _ => Step::Compute(node),
                }
            }
            Action::Require(decision, constraint) => {
                state.tested[decision] += 1;
                Step::Require(constraint)
            }
            Action::Emit(emit) => {
                state.emitted += 1;
                if matches!(emit, Emit::Child(_)) {
                    return Ok(None);
                }
                Step::Emit(emit)
            }
            Action::Transfer(child, purpose) => return Ok(self.transfer(state, child, purpose)),
        }))
    }

    /// Visits a child with all that is there for it, and asks for all that it can give.
    fn transfer(&mut self, state: &mut State, child: usize, purpose: Purpose) -> Option<Step<'a>> {
        let (nonterminal, graph) = (self.phrase(child)?, self.needs.children[child].as_ref()?);
        let (input, before) = (
            self.automata.only_visit(nonterminal, false),
            state.children[child],
        );
        let past: Vec<Visit> = self.automata.history(before).collect();
        let done: Set = past.iter().map(|visit| visit.yields).sum();
        let is_there = |&position: &usize| {
            self.argument(child, position)
                .is_none_or(|node| state.known[node])
        };
        let offered = members(self.inherited_for(nonterminal, purpose)).filter(is_there);
        let given = offered.fold(
            past.first().map_or(0, |last| last.given),
            |set, position| set | 1 << position,
        );
        let asked = if purpose == Purpose::Input {
            input.yields
        } else {
            first(graph.len())
        };
        let yields = members(asked & !done)
            .filter(|&it| graph[it] & !given == 0)
            .map(|it| 1 << it)
            .sum();

        let is_checked = input.given & !given == 0;
        let checks = is_checked && past.iter().all(|visit| !visit.checks);
        let emits = purpose == Purpose::Emitting;
        let may_be_emitted = self
            .outputs(state)
            .iter()
            .any(|emits| emits.contains(&Emit::Child(child)));
        let with_output = purpose != Purpose::Input || self.visit.with_output && may_be_emitted;
        let has_more_output = done | yields != first(graph.len())
            || !emits && self.automata.emitters.has_output(nonterminal);
        let is_last = is_checked && !(with_output && has_more_output);
        let with_output = with_output && (purpose != Purpose::Input || !is_last);
        let visit = Visit { before, given, yields, checks, emits, with_output, is_last };

        let matters = self.automata.graphs.is_exact[nonterminal] && !(before.is_none() && is_last);
        let class = matters.then(|| self.automata.graphs.variants[state.variant].classes[child]);
        let entry = self.automata.enter(nonterminal, class, visit);
        state.children[child] = Some(self.automata.entry(entry).visit);
        state.emitted += usize::from(emits);
        for (id, node) in self.flow.nodes.iter_enumerated() {
            state.known[id] |= matches!(node.kind, NodeKind::Synthesized { child: its, position }
                if its == child && yields >> position & 1 == 1);
        }
        Some(Step::Transfer { child, entry })
    }
}

/// The search for what to do next.
impl<'a> Planner<'_, 'a> {
    fn next(&mut self, state: &State) -> Next<'a> {
        // Tests come as early as they can: they guard what follows, and leave less to save.
        for decision in self.due_decisions(state) {
            let nodes = self.waits_for(state, decision);
            if nodes.is_some_and(|nodes| self.are_within_reach(state, &nodes, &|_| false)) {
                first_do!(self.settle(state, decision));
            }
        }
        if self.visit.emits {
            first_do!(self.emit(state));
        }
        let results = members(self.visit.yields).flat_map(|position| &self.flow.results[position]);
        first_do!(self.obtain_all(state, &terms_need(results, Captures::Needed)));
        for decision in self.due_decisions(state) {
            first_do!(self.settle(state, decision));
        }
        for child in (0..self.right.len()).filter(|_| self.visit.checks) {
            let is_checked = self
                .automata
                .history(state.children[child])
                .any(|visit| visit.checks);
            if let Some(nonterminal) = self.phrase(child).filter(|_| !is_checked) {
                return self.prepare(
                    state,
                    child,
                    self.inherited_for(nonterminal, Purpose::Input),
                    Purpose::Input,
                );
            }
        }
        Ok(None)
    }

    /// The decisions whose constraints this visit must test.
    fn due_decisions(&self, state: &State) -> Vec<DecisionId> {
        let output = state
            .choices
            .taken(DecisionId::INPUT)
            .and_then(|taken| self.flow.input().alternatives[taken].output);
        let input = (self.visit.checks || self.visit.emits).then_some(DecisionId::INPUT);
        input
            .into_iter()
            .chain(output.filter(|_| self.visit.emits))
            .collect()
    }

    fn next_constraint(&self, state: &State, id: DecisionId) -> Option<&'a Constraint> {
        let decision = &self.flow.decisions[id];
        decision
            .remaining(&decision.alternatives[state.choices.taken(id)?])
            .get(state.tested[id])
    }

    /// The nodes that the choice of a decision, or else its next constraint, needs.
    fn waits_for(&self, state: &State, id: DecisionId) -> Option<Vec<NodeId>> {
        let choice = self.flow.decisions[id]
            .choice
            .filter(|&choice| !state.known[choice]);
        choice.map(|choice| vec![choice]).or_else(|| {
            self.next_constraint(state, id)
                .map(|constraint| constraint_needs(constraint, Captures::Needed))
        })
    }

    fn settle(&mut self, state: &State, id: DecisionId) -> Next<'a> {
        first_do!(self.obtain_all(state, &self.waits_for(state, id).unwrap_or_default()));
        Ok(self
            .next_constraint(state, id)
            .map(|constraint| Action::Require(id, constraint)))
    }

    /// The right sides of the output rules that may still be taken.
    fn outputs(&self, state: &State) -> Vec<&'a [Emit]> {
        let possible = |id: DecisionId| {
            let all = self.flow.decisions[id].alternatives.iter().enumerate();
            all.filter(move |(index, _)| state.choices.allows(id, *index))
                .map(|(_, it)| it)
        };
        let of = |output: Option<DecisionId>| match output {
            Some(output) => possible(output).map(|rule| &rule.emits[..]).collect(),
            None => vec![&[][..]],
        };
        possible(DecisionId::INPUT)
            .flat_map(|rule| of(rule.output))
            .collect()
    }

    /// What all possible rules start with is emitted before the choice among them.
    fn emit(&mut self, state: &State) -> Next<'a> {
        let next: Vec<_> = self
            .outputs(state)
            .iter()
            .map(|emits| emits.get(state.emitted))
            .collect();
        if next.iter().any(|other| *other != next[0]) {
            let choices: Vec<_> = self
                .due_decisions(state)
                .iter()
                .flat_map(|&id| self.flow.decisions[id].choice)
                .collect();
            return self.obtain_all(state, &choices);
        }
        let Some(emit) = next[0] else { return Ok(None) };
        if let Emit::Child(child) = *emit
            && let Some(nonterminal) = self.phrase(child)
            && self.automata.emitters.has_output(nonterminal)
        {
            return self.prepare(
                state,
                child,
                self.inherited_for(nonterminal, Purpose::Emitting),
                Purpose::Emitting,
            );
        }
        first_do!(self.obtain_all(state, &terms_need(emit.terms(), Captures::Needed)));
        Ok(Some(Action::Emit(emit)))
    }

    fn obtain_all(&mut self, state: &State, nodes: &[NodeId]) -> Next<'a> {
        let Some(&node) = nodes.iter().find(|&&node| !state.known[node]) else {
            return Ok(None);
        };
        if std::mem::replace(&mut self.open[node], true) {
            return Err(Unplanned::NoOrder);
        }
        let next = deeper(|| self.obtain(state, node));
        self.open[node] = false;
        next
    }

    fn obtain(&mut self, state: &State, node: NodeId) -> Next<'a> {
        match self.flow.nodes[node].kind {
            NodeKind::Inherited(_) => Err(Unplanned::NoOrder),
            NodeKind::Synthesized { child, position }
                if let Some(graph) = &self.needs.children[child] =>
            {
                let input = self
                    .phrase(child)
                    .map_or(0, |id| self.automata.only_visit(id, false).yields);
                let purpose = if input >> position & 1 == 1 {
                    Purpose::Input
                } else {
                    Purpose::OutputAttribute
                };
                self.prepare(state, child, graph[position], purpose)
            }
            NodeKind::Choice(decision) => {
                first_do!(self.obtain_all(state, &self.before_choice(state, node)));
                Ok(Some(Action::Decide(decision)))
            }
            _ => {
                first_do!(self.obtain_all(state, &self.needs.of(node, &state.choices)));
                Ok(Some(Action::Compute(node)))
            }
        }
    }

    /// What a choice needs besides the expressions that are computed as its alternatives are tried.
    fn before_choice(&self, state: &State, choice: NodeId) -> Vec<NodeId> {
        let (mut seen, mut next) = (indexmap::IndexSet::from([choice]), 0);
        let is_tried = |node: NodeId| {
            matches!(
                self.flow.nodes[node].kind,
                NodeKind::Compute(_) | NodeKind::Call { .. }
            )
        };
        while let Some(&node) = seen.get_index(next) {
            if next == 0 || is_tried(node) && !state.known[node] {
                seen.extend(self.needs.of(node, &state.choices));
            }
            next += 1;
        }
        seen.into_iter()
            .skip(1)
            .filter(|&node| !is_tried(node))
            .collect()
    }

    /// Works towards a visit to a child: first what it must be given, then what it can be given already.
    fn prepare(
        &mut self,
        state: &State,
        child: usize,
        required: Set,
        purpose: Purpose,
    ) -> Next<'a> {
        let last = state.children[child].map(|id| self.automata.visit(id));
        if last.is_some_and(|last| last.is_last) {
            return Err(Unplanned::NoOrder);
        }
        self.busy.push(child);
        let required = members(required | last.map_or(0, |last| last.given));
        let optional = members(
            self.phrase(child)
                .map_or(0, |id| self.inherited_for(id, purpose)),
        );
        let is_early = |&node: &NodeId| {
            self.are_within_reach(state, &[node], &|other| !self.busy.contains(&other))
        };
        let mut nodes: Vec<_> = required
            .flat_map(|position| self.argument(child, position))
            .collect();
        nodes.extend(
            optional
                .flat_map(|position| self.argument(child, position))
                .filter(is_early),
        );
        let next = self.obtain_all(state, &nodes);
        self.busy.pop();
        Ok(next?.or(Some(Action::Transfer(child, purpose))))
    }

    /// Whether the nodes can be had in this visit, with transfers to only some children.
    fn are_within_reach(
        &self,
        state: &State,
        nodes: &[NodeId],
        may_visit: &dyn Fn(usize) -> bool,
    ) -> bool {
        let (mut seen, mut pending) = (state.known.clone(), nodes.to_vec());
        while let Some(node) = pending.pop() {
            if std::mem::replace(&mut seen[node], true) {
                continue;
            }
            match self.flow.nodes[node].kind {
                NodeKind::Inherited(_) => return false,
                NodeKind::Synthesized { child, .. }
                    if self.phrase(child).is_some() && !may_visit(child) =>
                {
                    return false;
                }
                _ => pending.extend(self.needs.of(node, &state.choices)),
            }
        }
        true
    }

    fn phrase(&self, child: usize) -> Option<NonterminalId> {
        if let Symbol::Nonterminal(id) = self.right[child] {
            Some(id)
        } else {
            None
        }
    }

    /// The node at an inherited position of a child, unless a constant stands there.
    fn argument(&self, child: usize, position: usize) -> Option<NodeId> {
        if let Some(Term::Node(node)) = self.flow.arguments[child][position] {
            Some(node)
        } else {
            None
        }
    }

    fn inherited_for(&self, nonterminal: NonterminalId, purpose: Purpose) -> Set {
        self.automata
            .only_visit(nonterminal, purpose != Purpose::Input)
            .given
    }
}
