//! The help under the error for a conflict: what to write in order to settle it, or to allow it.

use std::collections::BTreeSet;

use neats_runtime::diagnostics::wording::list;

use super::causes::{Cause, left_sides};
use crate::model::{Production, RuleId, Specification, Symbol, TerminalId};
use crate::tables::automaton::LrItem;

/// The most rules for which a `prec` is proposed.
const MAX_PREC_PROPOSALS: usize = 4;

/// What the example of a conflict shows about the grammar.
#[derive(Clone, Copy, PartialEq)]
pub enum Evidence {
    /// One input has two readings.
    Ambiguous,
    /// No such input was found, so later tokens might tell the readings apart.
    Inconclusive,
}

/// The lines of help for a cause.
pub fn advise(spec: &Specification, cause: &Cause, evidence: Evidence) -> Vec<String> {
    let mut help = Vec::new();
    if let Some(precedence) = by_precedence(spec, cause, evidence) {
        help.push(precedence);
    }
    help.push(by_allowing(spec, cause, evidence));
    help
}

/// How to settle a cause by precedence. That works only if one reduction at a time competes with a
/// shift, and takes a precedence both for the rule that ends and for the terminal.
fn by_precedence(spec: &Specification, cause: &Cause, evidence: Evidence) -> Option<String> {
    let has_two_reductions = cause
        .conflicts
        .iter()
        .any(|conflict| conflict.ending.len() > 1);
    if has_two_reductions {
        return None;
    }
    let missing = MissingPrecedences::of(spec, cause);

    // Operators mostly group to the left. Otherwise the longer phrase is wanted, as with a dangling
    // `else`.
    let is_operator = |item: &LrItem| is_left_recursive(&spec.productions[item.production]);
    let has_operators = cause.ending.iter().any(is_operator);
    let associativity = if has_operators { "left" } else { "right" };
    let aim = if missing.terminals.is_empty() {
        "to let precedence choose"
    } else if has_operators {
        "to group from the left"
    } else {
        "to always go on"
    };
    let steps = missing.steps(spec, associativity, *cause.terminals.first()?);

    let has_several_terminals = missing.terminals.len() > 1 || cause.terminals.len() > 1;
    let remark = match evidence {
        Evidence::Inconclusive => " (an input that needs the other choice is then rejected)",
        Evidence::Ambiguous if has_operators && has_several_terminals => {
            " (operators on a later line bind tighter)"
        }
        Evidence::Ambiguous => "",
    };
    Some(format!("{aim}, {}{remark}", list(&steps, "and")))
}

/// What has no precedence yet, of all that takes part in a cause.
struct MissingPrecedences {
    /// The terminals of the conflicts, and those from which the ending rules take their precedence.
    terminals: BTreeSet<TerminalId>,
    /// The ending rules that have no terminal to take a precedence from, and so need a `prec`.
    rules: Vec<RuleId>,
}

impl MissingPrecedences {
    fn of(spec: &Specification, cause: &Cause) -> Self {
        let mut terminals = cause.terminals.clone();
        terminals.retain(|&id| spec.lexicon.terminals[id].precedence.is_none());
        let mut rules = Vec::new();
        for item in &cause.ending {
            let production = &spec.productions[item.production];
            if production.precedence.is_some() {
                continue;
            }
            if let Some(terminal) = production.last_terminal() {
                terminals.insert(terminal);
            } else {
                rules.push(production.rules[0]);
            }
        }
        Self { terminals, rules }
    }

    /// The changes that supply them. The rules get the precedence of the terminal `lender`.
    fn steps(&self, spec: &Specification, associativity: &str, lender: TerminalId) -> Vec<String> {
        let name = |id| spec.symbol_name(Symbol::Terminal(id));
        let mut steps = Vec::new();
        if !self.terminals.is_empty() {
            let names: Vec<_> = self.terminals.iter().copied().map(name).collect();
            let names = names.join(" ");
            steps.push(format!("add `precedence {associativity} {names};`"));
        }

        let lender = name(lender);
        for &rule in self.rules.iter().take(MAX_PREC_PROPOSALS) {
            let rule = spec.rule_name(rule);
            steps.push(format!(
                "put `prec {lender}` after the symbols of the rule {rule}"
            ));
        }
        steps
    }
}

/// How to allow a cause, by listing those of its nonterminals that are not listed yet.
fn by_allowing(spec: &Specification, cause: &Cause, evidence: Evidence) -> String {
    let mut unlisted = left_sides(spec, &cause.ending);
    for (listed, _) in &spec.allow_conflicts {
        unlisted.remove(listed);
    }
    let names: Vec<_> = unlisted
        .into_iter()
        .map(|id| spec.symbol_name(Symbol::Nonterminal(id)))
        .collect();
    let names = names.join(", ");

    let chooser = match evidence {
        Evidence::Ambiguous => "the attributes",
        Evidence::Inconclusive => "later tokens or the attributes",
    };
    format!("to follow all readings and let {chooser} choose, add `allow conflicts {names};`")
}

/// Whether a production starts with its own left side and goes on, as that of an operator does.
fn is_left_recursive(production: &Production) -> bool {
    production.right.len() > 1 && production.right[0] == Symbol::Nonterminal(production.left)
}
