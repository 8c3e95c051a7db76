//! The conflicts of the LR automaton: grouped by cause, and then allowed or explained.

mod example;
mod explain;
mod precedence;
mod search;

use std::collections::BTreeSet;

use neats_runtime::parse::{Action, StateId, Symbol, Table};
use neats_runtime::scan::Lexicon;
use neats_runtime::{Code, Diagnostic};
use rustc_hash::FxHashMap;

use self::explain::Explainer;
use super::{Automaton, LrItem};
use crate::model::{NonterminalId, ProductionId, Specification, TerminalId};

/// So many causes are explained; the others are counted.
const EXPLAINED: usize = 30;

/// A cause of conflicts that `allow conflicts` permits.
#[derive(Clone, Debug)]
pub struct AllowedConflict {
    /// One line, such as ``before `","`, a phrase could be `<term>` or `<actual parameter>` ``.
    pub summary: String,
    /// The competing productions.
    pub productions: Vec<ProductionId>,
}

/// A cell of the table that has several actions.
struct Conflict {
    state: StateId,
    terminal: TerminalId,
    /// The items that are complete, and those that would shift the terminal.
    ending: Vec<LrItem>,
    continuing: Vec<LrItem>,
}

/// Conflicts that one change to the grammar is likely to mend together.
#[derive(Default)]
struct Cause {
    conflicts: Vec<Conflict>,
    terminals: BTreeSet<TerminalId>,
    ending: BTreeSet<LrItem>,
    continuing: BTreeSet<LrItem>,
}

/// Reports the conflicts that are not allowed, and what precedence and `allow conflicts` do amiss.
pub fn check(
    spec: &Specification,
    automaton: &Automaton,
    lexicon: Option<&Lexicon>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<AllowedConflict> {
    // Precedence can cut states off.
    let approaches = automaton.table.approaches();
    let reachable = |&state: &StateId| state == Table::START || approaches[state].is_some();
    let states: Vec<StateId> = automaton.table.states().filter(reachable).collect();
    precedence::check(spec, automaton, &states, diagnostics);

    let conflicts = conflicts(automaton, &states);
    let involved = lefts(spec, conflicts.iter().flat_map(|conflict| &conflict.ending));
    for &(id, span) in spec
        .allow_conflicts
        .iter()
        .filter(|(id, _)| !involved.contains(id))
    {
        let message = format!(
            "`<{}>` has no conflicts to allow",
            spec.nonterminals[id].name
        );
        let warning =
            Diagnostic::new(Code::NoConflictsToAllow, message).label(spec.sources.locate(span), "");
        diagnostics.push(warning.help("remove it from `allow conflicts`"));
    }

    let listed: BTreeSet<NonterminalId> = spec.allow_conflicts.iter().map(|&(id, _)| id).collect();
    let (allowed, refused): (Vec<_>, _) = conflicts
        .into_iter()
        .partition(|conflict| lefts(spec, &conflict.ending).is_subset(&listed));
    if !refused.is_empty() {
        let causes = causes(spec, refused);
        let mut explainer = Explainer::new(spec, automaton, lexicon);
        let mut errors: Vec<_> = causes
            .iter()
            .take(EXPLAINED)
            .map(|cause| explainer.explain(cause))
            .collect();
        if let Some(last) = errors.last_mut().filter(|_| causes.len() > EXPLAINED) {
            last.notes.push(format!(
                "conflicts of {} more kinds are not shown",
                causes.len() - EXPLAINED
            ));
        }
        diagnostics.append(&mut errors);
    }
    let describe = |cause: &Cause| {
        let productions: BTreeSet<_> = cause
            .ending
            .iter()
            .chain(&cause.continuing)
            .map(|item| item.production)
            .collect();
        AllowedConflict {
            summary: explain::summary(spec, cause),
            productions: productions.into_iter().collect(),
        }
    };
    causes(spec, allowed).iter().map(describe).collect()
}

fn conflicts(automaton: &Automaton, states: &[StateId]) -> Vec<Conflict> {
    let Automaton { grammar, table, items } = automaton;
    let cells = states
        .iter()
        .flat_map(|&state| table.terminals().map(move |terminal| (state, terminal)));
    let conflict = |(state, terminal)| {
        let whole = |production: ProductionId| LrItem {
            production,
            dot: grammar.productions[production].right.len(),
        };
        let shifts = matches!(table.actions(state, terminal)[0], Action::Shift(_));
        let continues = |item: &&LrItem| {
            shifts && item.rest(grammar).first() == Some(&Symbol::Terminal(terminal))
        };
        Conflict {
            state,
            terminal,
            ending: automaton.reductions(state, terminal).map(whole).collect(),
            continuing: items[state].iter().filter(continues).copied().collect(),
        }
    };
    cells
        .filter(|&(state, terminal)| table.actions(state, terminal).len() > 1)
        .map(conflict)
        .collect()
}

/// Two conflicts have one cause if the same productions end in them, or if a phrase of the same nonterminal
/// ends while one of the same nonterminal goes on, as with operators.
fn causes(spec: &Specification, mut conflicts: Vec<Conflict>) -> Vec<Cause> {
    conflicts
        .sort_by(|a, b| (&a.ending, a.terminal, a.state).cmp(&(&b.ending, b.terminal, b.state)));
    let mut causes: Vec<Cause> = Vec::new();
    let (mut by_productions, mut by_nonterminals) = (FxHashMap::default(), FxHashMap::default());
    for conflict in conflicts {
        let shifts = !conflict.continuing.is_empty();
        let productions = (conflict.ending.clone(), shifts);
        let nonterminals = (
            lefts(spec, &conflict.ending),
            lefts(spec, &conflict.continuing),
        );
        let known = by_productions
            .get(&productions)
            .or(by_nonterminals.get(&nonterminals).filter(|_| shifts));
        let index = known.copied().unwrap_or(causes.len());
        by_productions.insert(productions, index);
        by_nonterminals.entry(nonterminals).or_insert(index);
        causes.resize_with(causes.len().max(index + 1), Cause::default);
        let cause = &mut causes[index];
        cause.terminals.insert(conflict.terminal);
        cause.ending.extend(&conflict.ending);
        cause.continuing.extend(&conflict.continuing);
        cause.conflicts.push(conflict);
    }
    causes
}

fn lefts<'a>(
    spec: &Specification,
    items: impl IntoIterator<Item = &'a LrItem>,
) -> BTreeSet<NonterminalId> {
    items
        .into_iter()
        .map(|item| spec.productions[item.production].left)
        .collect()
}

/// Where the first rule of a production is written.
fn place(spec: &Specification, production: ProductionId) -> neats_runtime::Location {
    spec.sources
        .locate(spec.rules[spec.productions[production].rules[0]].span)
}
