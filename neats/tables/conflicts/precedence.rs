//! What precedence can break when it takes actions out of the table.

use std::collections::BTreeSet;

use neats_runtime::parse::{Action, StateId};
use neats_runtime::{Code, Diagnostic};

use super::explain::terminal_name;
use super::place;
use crate::model::{ProductionId, Specification, TerminalId};
use crate::tables::Automaton;

pub fn check(
    spec: &Specification,
    automaton: &Automaton,
    states: &[StateId],
    diagnostics: &mut Vec<Diagnostic>,
) {
    let Automaton { grammar, table, .. } = automaton;
    let cells = || {
        states
            .iter()
            .flat_map(|&state| table.terminals().map(move |terminal| (state, terminal)))
    };

    let mut reduced = vec![false; grammar.productions.len()];
    for production in cells().flat_map(|(state, terminal)| automaton.reductions(state, terminal)) {
        reduced[production.index()] = true;
    }
    for (id, _) in grammar.useful().filter(|(id, _)| !reduced[id.index()]) {
        let warning = Diagnostic::new(
            Code::PrecedenceKillsRule,
            "precedence keeps this rule from ever being used",
        )
        .label(
            place(spec, id),
            "wherever this could apply, another reading wins",
        )
        .help("change the `precedence` lines or a `prec`, or remove the rule");
        diagnostics.push(warning);
    }

    let mut reported = BTreeSet::new();
    for (state, terminal) in cells() {
        if let Some(production) =
            endless(automaton, state, terminal).filter(|&production| reported.insert(production))
        {
            let message = format!(
                "before {}, precedence makes the parser find empty phrases without end",
                terminal_name(spec, terminal)
            );
            let error = Diagnostic::new(Code::PrecedenceLoops, message)
                .label(
                    place(spec, production),
                    "this rule wins again and again, and reads nothing",
                )
                .help("give the rule a lower precedence, or none");
            diagnostics.push(error);
        }
    }
}

/// The empty production that the parser comes back to for ever from a state, if it does.
fn endless(automaton: &Automaton, from: StateId, terminal: TerminalId) -> Option<ProductionId> {
    let Automaton { grammar, table, .. } = automaton;
    let forced = |state| match *table.actions(state, terminal) {
        [Action::Reduce(id)] => Some(id),
        _ => None,
    };
    let first = forced(from).filter(|&id| grammar.productions[id].precedence.is_some())?;
    let mut stack = vec![from];
    while stack.len() <= table.states().len() {
        let production = &grammar.productions[forced(*stack.last()?)?];
        stack.truncate(stack.len().checked_sub(production.right.len())?);
        let next = table.goto(*stack.last()?, production.left);
        if next == from {
            return Some(first);
        }
        stack.push(next);
    }
    None
}
