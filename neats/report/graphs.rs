//! The characteristic graphs of each nonterminal, subsumed ones included.

use indexmap::IndexSet;
use neats_runtime::diagnostics::wording::{count, list};
use serde_json::{Map, Value};

use super::Facts;
use super::section::Section;
use crate::analysis::subject::Direction;
use crate::analysis::system::SortId;
use crate::model::NonterminalId;

/// So many graphs of one nonterminal are shown on the page, and so many are in the JSON object.
const SHOWN: usize = 8;
const LISTED: usize = 1000;

/// Each synthesized position that needs inherited ones, with those.
type Graph = Vec<(String, Vec<String>)>;

pub fn section(facts: &Facts<'_, '_>) -> Section {
    let mut section = Section::new("Characteristic graphs");
    let is_complete = facts.census.is_complete;

    if !is_complete {
        section.say(
            0,
            "There are too many to find them all; these are the ones with the shortest phrases.",
        );
    }
    let (mut rows, mut plain, mut counts, mut fields) =
        (Vec::new(), Vec::new(), Map::new(), Map::new());
    for phrase in facts.phrases() {
        let (total, graphs) = graphs(facts, phrase);
        let (name, symbol) = (
            &facts.subject.spec.nonterminals[phrase].name,
            facts.subject.symbol_name(phrase),
        );
        counts.insert(name.clone(), is_complete.then_some(total).into());
        let object = |graph: &Graph| {
            Map::from_iter(
                graph
                    .iter()
                    .map(|(name, needs)| (name.clone(), needs.clone().into())),
            )
        };
        fields.insert(name.clone(), Value::from_iter(graphs.iter().map(object)));
        if is_complete && graphs == [Graph::new()] {
            plain.push(symbol);
            continue;
        }
        let more = (total > SHOWN).then(|| format!("and {}", count(total - SHOWN, "more graph")));
        let lines = (1..)
            .zip(graphs.iter().take(SHOWN))
            .map(|(number, graph)| format!("{number}. {}", in_words(graph)));
        rows.extend(
            [symbol]
                .into_iter()
                .chain(std::iter::repeat(String::new()))
                .zip(lines.chain(more)),
        );
    }
    if !rows.is_empty() {
        section.say(0, "Each graph is one way in which a phrase can make its synthesized positions need its inherited ones.");
        section.table(1, &rows);
    }
    if !plain.is_empty() {
        section.say(
            0,
            &format!("One graph without edges: {}.", plain.join(", ")),
        );
    }
    section.field("characteristic_graphs", counts);
    section.field("graphs", fields);
    section
}

/// How many graphs a nonterminal has, and the first of them.
fn graphs(facts: &Facts<'_, '_>, phrase: NonterminalId) -> (usize, Vec<Graph>) {
    let [inherited, synthesized] =
        [Direction::Inherited, Direction::Synthesized].map(|direction| {
            let indices = 0..facts.subject.positions(phrase, direction).len();
            indices
                .map(|index| facts.subject.position_name(phrase, direction, index))
                .collect::<Vec<_>>()
        });
    // Whether the constraints hold is no position of the user's.
    let written = facts
        .census
        .graphs(SortId::of(phrase))
        .map(|graph| graph.corner(synthesized.len(), inherited.len()));
    let distinct: IndexSet<_> = written.collect();
    let named = distinct.iter().take(LISTED).map(|graph| {
        let needs = |row| {
            graph
                .ones(row)
                .map(|column| inherited[column].clone())
                .collect::<Vec<_>>()
        };
        let rows = synthesized
            .iter()
            .enumerate()
            .map(|(row, name)| (name.clone(), needs(row)));
        rows.filter(|(_, needs)| !needs.is_empty()).collect()
    });
    (distinct.len(), named.collect())
}

fn in_words(graph: &Graph) -> String {
    let rows: Vec<_> = graph
        .iter()
        .map(|(name, needs)| format!("{name} needs {}", list(needs, "and")))
        .collect();
    if rows.is_empty() {
        "no edges".into()
    } else {
        rows.join("; ")
    }
}
