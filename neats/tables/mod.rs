//! The scanner's and the parser's tables.
//!
//! After this pass there is one DFA for all the tokens, and an LR table in which every cell has at
//! most one action, except where `allow conflicts` permits more. Any other conflict is an error.
//!
//! ```text
//! precedence left "+";               after <e> "+" <e>     before "+"    before "*"
//! precedence left "*";               without precedence    conflict      conflict
//! <e> ::= <e> "+" <e>                with it               reduce        shift
//!       | <e> "*" <e> | "x";
//! ```

mod automaton;
mod conflicts;
mod grammar;
mod reachable;
mod scanner;
mod size;
#[cfg(test)]
mod tests;

use neats_runtime::parse::Syntax;
use neats_runtime::{Code, Diagnostic};

use self::automaton::Automaton;
pub use self::conflicts::AllowedConflict;
pub use self::reachable::reachable_states;
pub use self::scanner::{Spellings, pattern_errors, token_kind};
use crate::model::Specification;

/// What `neats check --report` tells of the parser.
#[derive(Clone, Debug)]
pub struct TableReport {
    pub states: usize,
    /// Whether merging the states that LALR(1) merges would add conflicts.
    pub needs_lr1: bool,
    pub allowed_conflicts: Vec<AllowedConflict>,
}

/// The tables and the diagnostics on them. There are no tables if any diagnostic is an error.
pub fn syntax(spec: &Specification) -> (Option<(Syntax, TableReport)>, Vec<Diagnostic>) {
    let mut diagnostics = Vec::new();
    // The parser is checked even if there is no scanner, so that one run reports both.
    let lexicon = scanner::lexicon(spec, &mut diagnostics);
    let automaton = match automaton(spec) {
        Ok(automaton) => automaton,
        Err(error) => {
            diagnostics.push(*error);
            return (None, diagnostics);
        }
    };
    let allowed_conflicts = conflicts::check(spec, &automaton, lexicon.as_ref(), &mut diagnostics);

    let Some(lexicon) = lexicon else {
        return (None, diagnostics);
    };
    if diagnostics.iter().any(Diagnostic::is_error) {
        return (None, diagnostics);
    }
    let report = TableReport {
        states: automaton.table.states().len(),
        needs_lr1: automaton.needs_lr1(),
        allowed_conflicts,
    };
    let syntax = Syntax::new(lexicon, automaton.grammar, automaton.table);
    (Some((syntax, report)), diagnostics)
}

/// The LR automaton, unless it would be too large.
fn automaton(spec: &Specification) -> Result<Automaton, Box<Diagnostic>> {
    size::check_grammar(spec)?;
    let grammar = grammar::context_free(spec);
    size::check_automaton(spec, &grammar)?;
    Automaton::new(grammar).ok_or_else(|| no_parser(spec).into())
}

/// The error of last resort. The pass `check` refuses both of its causes, and says more.
fn no_parser(spec: &Specification) -> Diagnostic {
    let start = &spec.nonterminals[spec.start];
    let message = format!("`<{}>` derives no input, or derives itself", start.name);
    let location = spec.sources.locate(start.span);
    Diagnostic::new(Code::ParserTooLarge, message).label(location, "no parser can be made for this")
}
