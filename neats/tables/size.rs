//! Refusing a grammar whose tables would be too large, before `lrtable` starts on it.

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};
use indexmap::IndexSet;
use neats_runtime::parse::{Grammar, Symbol};
use neats_runtime::{Code, Diagnostic};
use rustc_hash::FxBuildHasher;

use super::automaton::LrItem;
use crate::model::{NonterminalId, Specification};

/// Each of terminals, nonterminals and productions; and the symbols of one production.
const PARTS: usize = 10_000;
/// Of the LR(0) automaton: its states, their items, and the states times the symbols.
const STATES: usize = 10_000;
const ITEMS: usize = 1_000_000;
const CELLS: usize = 5_000_000;

pub fn check_grammar(spec: &Specification) -> Result<(), Box<Diagnostic>> {
    let longest = spec
        .productions
        .iter()
        .map(|production| production.right.len())
        .max()
        .unwrap_or(0);
    let sizes = [
        (spec.lexicon.terminals.len(), "terminals"),
        (spec.nonterminals.len(), "nonterminals"),
        (spec.productions.len(), "rules of different shapes"),
        (longest, "symbols in one rule"),
    ];
    match sizes.iter().find(|(size, _)| *size > PARTS) {
        Some((_, what)) => {
            Err(too_large(spec, &format!("the grammar has more than {PARTS} {what}")).into())
        }
        None => Ok(()),
    }
}

/// Walks the LR(0) automaton, which is quick, and which Pager's is seldom much larger than.
pub fn check_automaton(spec: &Specification, grammar: &Grammar) -> Result<(), Box<Diagnostic>> {
    let mut starts: IndexVec<NonterminalId, Vec<LrItem>> =
        index_vec![Vec::new(); grammar.nonterminals];
    for (id, production) in grammar.useful() {
        starts[production.left].push(LrItem { production: id, dot: 0 });
    }
    let most_states = STATES.min(CELLS / (grammar.terminals.len() + grammar.nonterminals));
    let mut kernels = IndexSet::<Vec<LrItem>, FxBuildHasher>::default();
    kernels.insert(starts[grammar.start].clone());
    let mut closed_in: IndexVec<NonterminalId, Option<usize>> =
        index_vec![None; grammar.nonterminals];
    closed_in[grammar.start] = Some(0);
    let (mut state, mut items) = (0, 0);
    while let Some(mut pending) = kernels.get_index(state).cloned() {
        let mut successors = BTreeMap::<Symbol, Vec<LrItem>>::new();
        while let Some(item) = pending.pop() {
            items += 1;
            let Some(&symbol) = item.rest(grammar).first() else {
                continue;
            };
            successors
                .entry(symbol)
                .or_default()
                .push(LrItem { dot: item.dot + 1, ..item });
            if let Symbol::Nonterminal(id) = symbol
                && closed_in[id].replace(state) != Some(state)
            {
                pending.extend(&starts[id]);
            }
        }
        for mut kernel in successors.into_values() {
            kernel.sort_unstable();
            kernels.insert(kernel);
        }
        if kernels.len() > most_states || items > ITEMS {
            let limits =
                format!("a parser may have {STATES} states, {CELLS} table cells and {ITEMS} items");
            let help =
                "look for many rules that can match the same text side by side, and merge them";
            return Err(too_large(spec, &limits).help(help).into());
        }
        state += 1;
    }
    Ok(())
}

fn too_large(spec: &Specification, note: &str) -> Diagnostic {
    let start = &spec.nonterminals[spec.start];
    Diagnostic::new(
        Code::ParserTooLarge,
        format!("the parser for `<{}>` would be too large", start.name),
    )
    .label(spec.sources.locate(start.span), "")
    .note(note)
}
