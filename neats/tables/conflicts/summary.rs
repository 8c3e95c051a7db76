//! A cause of conflicts in one line, which heads its error or stands for it in the report.

use std::collections::BTreeSet;

use neats_runtime::diagnostics::wording::list;

use super::causes::{Cause, left_sides};
use crate::model::{NonterminalId, Specification, Symbol, TerminalId};

/// A list that is too long is cut down to so many names, and the others are counted.
const MAX_NAMES: usize = 4;

/// Says before which tokens the parser is in doubt, and about which phrases.
pub fn summarize(spec: &Specification, cause: &Cause) -> String {
    let ending = left_sides(spec, &cause.ending);
    let continuing = left_sides(spec, &cause.continuing);
    let ending_names = nonterminal_names(spec, &ending);
    let doubt = if continuing.is_empty() && ending.len() == 1 {
        format!("{ending_names} could end by different rules")
    } else if continuing.is_empty() {
        format!("a phrase could be {ending_names}")
    } else if ending == continuing {
        format!("{ending_names} could end or go on")
    } else {
        let continuing_names = nonterminal_names(spec, &continuing);
        format!("{ending_names} could end, or {continuing_names} could go on")
    };

    let terminals = cause.terminals.iter().map(|&id| terminal_name(spec, id));
    format!("before {}, {doubt}", alternatives(terminals.collect()))
}

/// What messages call a terminal of the table, which may be the end of the input.
pub fn terminal_name(spec: &Specification, terminal: TerminalId) -> String {
    match spec.lexicon.terminals.get(terminal) {
        Some(_) => quoted_name(spec, Symbol::Terminal(terminal)),
        None => "the end of the input".to_owned(),
    }
}

/// A symbol as the notation writes it, between backticks.
pub fn quoted_name(spec: &Specification, symbol: Symbol) -> String {
    format!("`{}`", spec.symbol_name(symbol))
}

fn nonterminal_names(spec: &Specification, nonterminals: &BTreeSet<NonterminalId>) -> String {
    let name = |&id| quoted_name(spec, Symbol::Nonterminal(id));
    alternatives(nonterminals.iter().map(name).collect())
}

/// Joins names with "or". A single name over the limit stays, as it is no longer than a count.
fn alternatives(mut names: Vec<String>) -> String {
    if names.len() > MAX_NAMES + 1 {
        let others = names.len() - MAX_NAMES;
        names.truncate(MAX_NAMES);
        names.push(format!("{others} others"));
    }
    list(&names, "or")
}
