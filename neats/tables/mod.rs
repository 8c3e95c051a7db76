//! The scanner's and the parser's tables.

mod automaton;
mod conflicts;
mod grammar;
pub mod scanner;
mod size;
#[cfg(test)]
mod tests;

use neats_runtime::parse::Syntax;
use neats_runtime::{Code, Diagnostic};

pub use self::automaton::{Automaton, LrItem};
pub use self::conflicts::AllowedConflict;
pub use self::grammar::Shortest;
pub use self::scanner::pattern_errors;
use crate::model::Specification;

/// What `check --report` tells of the parser.
#[derive(Clone, Debug)]
pub struct TableReport {
    pub states: usize,
    /// Merging the states that LALR(1) merges would add conflicts.
    pub needs_lr1: bool,
    pub allowed_conflicts: Vec<AllowedConflict>,
}

/// The tables, unless there are errors among the diagnostics.
pub fn syntax(spec: &Specification) -> (Option<(Syntax, TableReport)>, Vec<Diagnostic>) {
    let mut diagnostics = Vec::new();
    let lexicon = scanner::lexicon(spec, &mut diagnostics);
    let automaton = automaton(spec)
        .map_err(|error| diagnostics.push(*error))
        .ok();
    let tables = automaton.and_then(|automaton| {
        let allowed_conflicts =
            conflicts::check(spec, &automaton, lexicon.as_ref(), &mut diagnostics);
        let states = automaton.table.states().len();
        let report = TableReport { states, needs_lr1: automaton.needs_lr1(), allowed_conflicts };
        Some((
            Syntax::new(lexicon?, automaton.grammar, automaton.table),
            report,
        ))
    });
    (
        tables.filter(|_| !diagnostics.iter().any(Diagnostic::is_error)),
        diagnostics,
    )
}

fn automaton(spec: &Specification) -> Result<Automaton, Box<Diagnostic>> {
    size::check_grammar(spec)?;
    let grammar = grammar::context_free(spec);
    size::check_automaton(spec, &grammar)?;
    Automaton::new(grammar).ok_or_else(|| {
        // `check` refuses both of these, and says more.
        let start = &spec.nonterminals[spec.start];
        Diagnostic::new(
            Code::ParserTooLarge,
            format!("`<{}>` derives no input, or derives itself", start.name),
        )
        .label(
            spec.sources.locate(start.span),
            "no parser can be made for this",
        )
        .into()
    })
}
