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

mod conflicts;
mod grammar;
mod lr;
mod scanner;
mod size;
#[cfg(test)]
mod tests;

use neats_runtime::Diagnostic;
use neats_runtime::parse::{Grammar, Syntax, Table};
use neats_runtime::scan::Lexicon;

pub use self::conflicts::AllowedConflict;
use self::lr::{Automaton, Excess, FalseConflicts, Lalr, Preferences};
pub use self::scanner::{Spellings, pattern_errors, token_kind};
use crate::model::Specification;

/// What `neats check --report` tells of the parser.
#[derive(Clone, Debug)]
pub struct TableReport {
    pub states: usize,
    /// Whether merging the states that LALR(1) merges would add conflicts, or reject inputs.
    pub needs_lr1: bool,
    pub allowed_conflicts: Vec<AllowedConflict>,
}

/// The tables and the diagnostics on them. There are no tables if any diagnostic is an error.
pub fn syntax(spec: &Specification) -> (Option<(Syntax, TableReport)>, Vec<Diagnostic>) {
    let mut diagnostics = Vec::new();
    // The parser is checked even if there is no scanner, so that one run reports both.
    let lexicon = scanner::lexicon(spec, &mut diagnostics);
    let parser = parser(spec, lexicon.as_ref(), &mut diagnostics);
    match (lexicon, parser) {
        (Some(lexicon), Ok((grammar, table, report)))
            if !diagnostics.iter().any(Diagnostic::is_error) =>
        {
            let syntax = Syntax::new(lexicon, grammar, table);
            (Some((syntax, report)), diagnostics)
        }
        (_, Ok(_)) => (None, diagnostics),
        (_, Err(excess)) => {
            diagnostics.push(size::too_large(spec, excess));
            (None, diagnostics)
        }
    }
}

/// Builds the parser's table, and reports what is wrong with it.
fn parser(
    spec: &Specification,
    lexicon: Option<&Lexicon>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<(Grammar, Table, TableReport), Excess> {
    let lalr = Lalr::new(grammar::context_free(spec))?;
    let preferences = Preferences::new(spec);
    let (automaton, excess) = match Automaton::new(&lalr, &preferences, FalseConflicts::Avoid) {
        Ok(automaton) => (automaton, None),
        // A false conflict does no harm where conflicts are allowed, and needs no splitting.
        Err(excess) => {
            let automaton = Automaton::new(&lalr, &preferences, FalseConflicts::Accept);
            (automaton.map_err(|_| excess)?, Some(excess))
        }
    };
    let allowed_conflicts =
        conflicts::check(spec, &automaton, &preferences, lexicon, excess, diagnostics)?;

    let report = TableReport {
        states: automaton.table.states().len(),
        needs_lr1: !automaton.is_lalr(&preferences),
        allowed_conflicts,
    };
    let table = automaton.table;
    Ok((lalr.grammar, table, report))
}
