//! What precedence can break when it takes actions out of the table.
//!
//! A rule may lose everywhere, so that it is never used. Or an empty rule may win where it leads
//! back to the same state, so that the parser would reduce by it for ever.

use neats_runtime::{Code, Diagnostic};

use super::endless::endless_reductions;
use super::locate_production;
use super::summary::terminal_name;
use crate::model::{ProductionId, Specification, TerminalId};
use crate::tables::lr::{Automaton, Choice, Preferences};

/// Reports both faults.
pub fn check(
    spec: &Specification,
    automaton: &Automaton<'_>,
    preferences: &Preferences,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let mut loses_by_go_on = vec![false; spec.productions.len()];
    for (production, terminal) in automaton.lalr.shift_reduce_pairs() {
        loses_by_go_on[production.index()] |= preferences.productions[production].goes_on
            && preferences.by_precedence(production, terminal) == Choice::Both;
    }
    for production in automaton.never_reduced() {
        diagnostics.push(unused_rule(
            spec,
            production,
            loses_by_go_on[production.index()],
        ));
    }
    for (production, terminal) in endless_reductions(automaton, preferences) {
        diagnostics.push(endless_rule(spec, production, terminal));
    }
}

fn unused_rule(spec: &Specification, production: ProductionId, by_go_on: bool) -> Diagnostic {
    let (culprit, lines) = if by_go_on {
        ("`go on`", "the `go on` line")
    } else {
        ("precedence", "the `precedence` lines or a `prec`")
    };
    let message = format!("{culprit} keeps this rule from ever being used");
    let location = locate_production(spec, production);
    Diagnostic::new(Code::PrecedenceKillsRule, message)
        .label(location, "wherever this could apply, another reading wins")
        .help(format!("change {lines}, or remove the rule"))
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
