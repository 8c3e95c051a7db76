//! The conflicts of the LR automaton, which are grouped by cause and then allowed or refused.
//!
//! After this pass, every conflict that `allow conflicts` does not cover is part of an error. The
//! error speaks of rules and of an input, and never of states:
//!
//! ```text
//! <e> ::= (sum) <e> "+" <e> | "x";
//!
//! error[E0405]: conflict: before `"+"`, `<e>` could end or go on
//!   = note: this input has two readings, which part at the •:
//!         x + x • + x
//!         ----- <e>, by the rule (sum)
//!         x + x • + x
//!             ------- <e>, by the rule (sum)
//! ```
//!
//! `causes` groups the conflicts. For a cause that is refused, `search` finds two derivations,
//! `example` spells them out with the help of `yields`, and `drawing` lays them out. `refusal` puts
//! that together with the words of `summary` and with `advice`.

mod advice;
mod causes;
mod drawing;
mod endless;
mod example;
mod precedence;
mod refusal;
mod search;
mod summary;
mod yields;

use std::collections::BTreeSet;

use neats_runtime::scan::Lexicon;
use neats_runtime::{Code, Diagnostic, Location};

use self::causes::{Cause, Conflict, left_sides};
use super::lr::{Automaton, Choice, Excess, Preferences};
use crate::model::{NonterminalId, ProductionId, Specification};
use crate::sources::Span;

/// A cause of conflicts that `allow conflicts` permits.
#[derive(Clone, Debug)]
pub struct AllowedConflict {
    /// One line, such as ``before `","`, a phrase could be `<term>` or `<actual parameter>` ``.
    pub summary: String,
    /// The competing productions, in order.
    pub productions: Vec<ProductionId>,
}

/// Reports the conflicts that are not allowed, and what precedence and `allow conflicts` do amiss.
/// Returns the causes that are allowed. Without a lexicon, examples name their terminals.
///
/// With an `excess`, states could not be split to avoid false conflicts. Then only conflicts that
/// an example proves are reported, and the excess is the error if there are only others.
pub fn check(
    spec: &Specification,
    automaton: &Automaton<'_>,
    preferences: &Preferences,
    lexicon: Option<&Lexicon>,
    excess: Option<Excess>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Vec<AllowedConflict>, Excess> {
    precedence::check(spec, automaton, preferences, diagnostics);

    let conflicts = Conflict::find_all(automaton);
    warn_of_needless_allowances(spec, &conflicts, diagnostics);
    warn_of_needless_go_on(spec, automaton, preferences, diagnostics);

    // A conflict is allowed if every nonterminal that could end in it is listed.
    let listed: BTreeSet<NonterminalId> = spec.allow_conflicts.iter().map(|&(id, _)| id).collect();
    let (allowed, refused): (Vec<_>, Vec<_>) = conflicts
        .into_iter()
        .partition(|conflict| left_sides(spec, &conflict.ending).is_subset(&listed));
    if !refused.is_empty() {
        let causes = Cause::group(spec, refused);
        let errors = refusal::errors(spec, automaton, lexicon, &causes, excess.is_some());
        if let Some(excess) = excess
            && errors.is_empty()
        {
            return Err(excess);
        }
        diagnostics.extend(errors);
    }

    let describe = |cause: &Cause| AllowedConflict {
        summary: summary::summarize(spec, cause),
        productions: cause.productions(),
    };
    Ok(Cause::group(spec, allowed).iter().map(describe).collect())
}

/// Warns of each nonterminal in `allow conflicts` that ends in no conflict.
fn warn_of_needless_allowances(
    spec: &Specification,
    conflicts: &[Conflict],
    diagnostics: &mut Vec<Diagnostic>,
) {
    let involved = left_sides(spec, conflicts.iter().flat_map(|conflict| &conflict.ending));
    for &(id, span) in &spec.allow_conflicts {
        if !involved.contains(&id) {
            diagnostics.push(needless(spec, id, span, "to allow", "allow conflicts"));
        }
    }
}

/// Warns of each nonterminal in `go on` for which that decides nothing.
fn warn_of_needless_go_on(
    spec: &Specification,
    automaton: &Automaton<'_>,
    preferences: &Preferences,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let mut involved = BTreeSet::new();
    for (production, terminal) in automaton.lalr.shift_reduce_pairs() {
        if preferences.by_precedence(production, terminal) == Choice::Both {
            involved.insert(spec.productions[production].left);
        }
    }
    for &(id, span) in &spec.go_on {
        if !involved.contains(&id) {
            diagnostics.push(needless(spec, id, span, "for `go on` to settle", "go on"));
        }
    }
}

/// The warning for a nonterminal that a declaration lists to no purpose.
fn needless(
    spec: &Specification,
    id: NonterminalId,
    span: Span,
    purpose: &str,
    declaration: &str,
) -> Diagnostic {
    let message = format!(
        "`<{}>` has no conflicts {purpose}",
        spec.nonterminals[id].name
    );
    Diagnostic::new(Code::NoConflictsToAllow, message)
        .label(spec.sources.locate(span), "")
        .help(format!("remove it from `{declaration}`"))
}

/// Where the first rule of a production is written.
fn locate_production(spec: &Specification, production: ProductionId) -> Location {
    let first_rule = spec.productions[production].rules[0];
    spec.sources.locate(spec.rules[first_rule].span)
}
