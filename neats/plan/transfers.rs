//! What a child is given and asked for when control is transferred to it.

use super::planner::{Planner, Purpose, Transfer};
use super::sets::{contains, is_subset, set_of};
use super::state::State;
use super::{PositionSet, Step, Visit, members};
use crate::flow::{Emit, NodeId, NodeKind, Term};

impl<'a> Planner<'_, 'a> {
    /// The step that visits a child. The state is updated to what holds when the child returns.
    pub fn transfer(&mut self, state: &mut State, transfer: Transfer) -> Step<'a> {
        let Transfer { child, nonterminal, .. } = transfer;
        let visit = self.visit_for(state, transfer);

        // A child's graph matters only if its work is spread over several visits.
        let graphs = &self.automata.graphs;
        let is_only_visit = visit.before.is_none() && visit.is_last;
        let class = if graphs.is_exact[nonterminal] && !is_only_visit {
            Some(graphs.variants[state.variant].classes[child])
        } else {
            None
        };
        let entry = self.automata.add_entry(nonterminal, class, visit);

        state.last_visits[child] = Some(self.automata.entry(entry).visit);
        if visit.emits {
            state.emitted += 1;
        }
        for (id, node) in self.flow.nodes.iter_enumerated() {
            if let NodeKind::Synthesized { child: owner, position } = node.kind
                && owner == child
                && contains(visit.yields, position)
            {
                state.known[id] = true;
            }
        }
        Step::Transfer { child, entry }
    }

    /// The visit that gives a child all that is there for it, and asks for all that it can give.
    fn visit_for(&self, state: &State, transfer: Transfer) -> Visit {
        let Transfer { child, nonterminal, purpose } = transfer;
        let graph = &self.dependences.children[child];
        let before = state.last_visits[child];
        let history = || self.automata.history(before);

        let given = self.given_before(state, child) | self.available_arguments(state, transfer);
        let yielded = history().fold(0, |set, visit| set | visit.yields);
        let wanted = self.whole_visit(transfer).yields & !yielded;
        let yields = set_of(members(wanted).filter(|&position| is_subset(graph[position], given)));

        // A child is checked by the first visit that gives it all that the input grammar has.
        let has_all_input = is_subset(self.automata.input_visit(nonterminal).given, given);
        let checks = has_all_input && !history().any(|visit| visit.checks);
        let emits = purpose == Purpose::Emitting;

        let is_for_output = purpose != Purpose::Input;
        let output_is_wanted =
            is_for_output || (self.visit.with_output && self.may_emit_child(state, child));
        let has_more_attributes = yielded | yields != set_of(0..graph.len());
        let has_more_to_emit = !emits && self.automata.emitters.has_output(nonterminal);
        let output_remains = output_is_wanted && (has_more_attributes || has_more_to_emit);

        let is_last = has_all_input && !output_remains;
        let with_output = is_for_output || (output_is_wanted && !is_last);
        Visit { before, given, yields, checks, emits, with_output, is_last }
    }

    /// The visit that would do at once all that belongs to the purpose of a transfer.
    pub fn whole_visit(&self, transfer: Transfer) -> Visit {
        match transfer.purpose {
            Purpose::Input => self.automata.input_visit(transfer.nonterminal),
            Purpose::OutputAttribute | Purpose::Emitting => {
                self.automata.full_visit(transfer.nonterminal)
            }
        }
    }

    /// The inherited positions that earlier visits have given to a child.
    pub fn given_before(&self, state: &State, child: usize) -> PositionSet {
        state.last_visits[child].map_or(0, |last| self.automata.visit(last).given)
    }

    /// The inherited positions that belong to the purpose of a transfer and whose values are known.
    fn available_arguments(&self, state: &State, transfer: Transfer) -> PositionSet {
        let positions = members(self.whole_visit(transfer).given);
        set_of(positions.filter(|&position| {
            let node = self.argument(transfer.child, position);
            node.is_none_or(|node| state.known[node])
        }))
    }

    /// The node at an inherited position of a child, unless a constant stands there.
    pub fn argument(&self, child: usize, position: usize) -> Option<NodeId> {
        match self.flow.arguments[child][position] {
            Some(Term::Node(node)) => Some(node),
            _ => None,
        }
    }

    /// Whether an output rule that may still be taken has the child on its right side.
    fn may_emit_child(&self, state: &State, child: usize) -> bool {
        let outputs = self.possible_outputs(state);
        outputs
            .iter()
            .any(|emits| emits.contains(&Emit::Child(child)))
    }
}
