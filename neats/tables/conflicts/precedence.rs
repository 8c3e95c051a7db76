//! What precedence can break when it takes actions out of the table.
//!
//! A rule may lose everywhere, so that it is never used. Or an empty rule may win where it leads
//! back to the same state, so that the parser would reduce by it for ever.

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};
use neats_runtime::parse::{Action, StateId};
use neats_runtime::{Code, Diagnostic};

use super::locate_production;
use super::summary::terminal_name;
use crate::model::{ProductionId, Specification, TerminalId};
use crate::tables::automaton::Automaton;
use crate::tables::reachable::cells;

/// Reports both faults, in the given reachable states.
pub fn check(
    spec: &Specification,
    automaton: &Automaton,
    states: &[StateId],
    diagnostics: &mut Vec<Diagnostic>,
) {
    for production in never_reduced(automaton, states) {
        diagnostics.push(unused_rule(spec, production));
    }

    let mut reported = BTreeSet::new();
    for (state, terminal) in cells(&automaton.table, states) {
        if let Some(production) = endless_reduction(automaton, state, terminal)
            && reported.insert(production)
        {
            diagnostics.push(endless_rule(spec, production, terminal));
        }
    }
}

/// The useful productions by which none of the states reduces.
fn never_reduced(automaton: &Automaton, states: &[StateId]) -> Vec<ProductionId> {
    let Automaton { grammar, table, .. } = automaton;
    let mut is_reduced: IndexVec<ProductionId, _> = index_vec![false; grammar.productions.len()];
    for (state, terminal) in cells(table, states) {
        for production in automaton.reductions(state, terminal) {
            is_reduced[production] = true;
        }
    }
    let useful = grammar.useful().map(|(id, _)| id);
    useful.filter(|&id| !is_reduced[id]).collect()
}

/// The empty production that the parser comes back to for ever from a state, if it does.
fn endless_reduction(
    automaton: &Automaton,
    from: StateId,
    terminal: TerminalId,
) -> Option<ProductionId> {
    let Automaton { grammar, table, .. } = automaton;
    let only_reduction = |state| match *table.actions(state, terminal) {
        [Action::Reduce(id)] => Some(id),
        _ => None,
    };
    let first = only_reduction(from).filter(|&id| grammar.productions[id].precedence.is_some())?;

    // This runs the parser for as long as it only reduces, and does not pop the first state.
    let mut stack = vec![from];
    while stack.len() <= table.states().len() {
        let production = &grammar.productions[only_reduction(*stack.last()?)?];
        stack.truncate(stack.len().checked_sub(production.right.len())?);
        let next = table.goto(*stack.last()?, production.left);
        if next == from {
            return Some(first);
        }
        stack.push(next);
    }
    None
}

fn unused_rule(spec: &Specification, production: ProductionId) -> Diagnostic {
    let message = "precedence keeps this rule from ever being used";
    let location = locate_production(spec, production);
    Diagnostic::new(Code::PrecedenceKillsRule, message)
        .label(location, "wherever this could apply, another reading wins")
        .help("change the `precedence` lines or a `prec`, or remove the rule")
}

fn endless_rule(
    spec: &Specification,
    production: ProductionId,
    terminal: TerminalId,
) -> Diagnostic {
    let terminal = terminal_name(spec, terminal);
    let message =
        format!("before {terminal}, precedence makes the parser find empty phrases without end");
    let location = locate_production(spec, production);
    Diagnostic::new(Code::PrecedenceLoops, message)
        .label(
            location,
            "this rule wins again and again, and reads nothing",
        )
        .help("give the rule a lower precedence, or none")
}
