//! The section on the characteristic graphs of each nonterminal, subsumed ones included.

use indexmap::IndexSet;
use neats_runtime::diagnostics::wording::{count, list};
use serde_json::{Map, Value};

use super::facts::Facts;
use super::section::{Section, TableRow};
use crate::analysis::Matrix;
use crate::model::{Direction, NonterminalId};

/// The most graphs of one nonterminal that are shown on the page.
const MAX_ON_PAGE: usize = 8;

/// The most graphs of one nonterminal that are listed in the JSON object.
const MAX_IN_JSON: usize = 1000;

/// The characteristic graphs of one nonterminal, with the names of its positions.
struct PhraseGraphs {
    inherited: Vec<String>,
    synthesized: Vec<String>,
    graphs: IndexSet<Matrix>,
}

/// A synthesized position, and the inherited ones that it needs in one graph.
struct PositionNeeds<'a> {
    position: &'a str,
    needs: Vec<&'a str>,
}

pub fn section(facts: &Facts<'_>) -> Section {
    let is_complete = facts.survey.is_complete();
    let mut rows = Vec::new();
    let mut without_edges = Vec::new();
    let mut counts = Map::new();
    let mut listings = Map::new();
    for phrase in facts.phrases() {
        let graphs = PhraseGraphs::new(facts, phrase);
        let name = &facts.subject.spec.nonterminals[phrase].name;
        let count = if is_complete {
            graphs.graphs.len().into()
        } else {
            Value::Null
        };
        counts.insert(name.clone(), count);
        listings.insert(name.clone(), graphs.json());

        let symbol = facts.subject.symbol_name(phrase);
        if is_complete && graphs.is_one_without_edges() {
            without_edges.push(symbol);
        } else {
            rows.extend(graphs.rows(symbol));
        }
    }

    let mut section = Section::new("Characteristic graphs");
    if !is_complete {
        section.paragraph(
            0,
            "There are too many to find them all; these are the ones with the shortest phrases.",
        );
    }
    if !rows.is_empty() {
        section.paragraph(
            0,
            "Each graph is one way in which a phrase can make its synthesized positions need its \
             inherited ones.",
        );
        section.table(1, &rows);
    }
    if !without_edges.is_empty() {
        let symbols = without_edges.join(", ");
        section.paragraph(0, &format!("One graph without edges: {symbols}."));
    }
    section.field("characteristic_graphs", counts);
    section.field("graphs", listings);
    section
}

impl PhraseGraphs {
    fn new(facts: &Facts<'_>, phrase: NonterminalId) -> Self {
        let names = |direction| -> Vec<String> {
            (0..facts.subject.positions(phrase, direction).len())
                .map(|index| facts.subject.position_name(phrase, direction, index))
                .collect()
        };
        let inherited = names(Direction::Inherited);
        let synthesized = names(Direction::Synthesized);

        // The constraint position is not the user's, so it is cut off. Graphs may then be equal.
        let graphs = facts
            .survey
            .graphs(phrase)
            .map(|graph| graph.corner(synthesized.len(), inherited.len()))
            .collect();
        Self { inherited, synthesized, graphs }
    }

    fn is_one_without_edges(&self) -> bool {
        self.graphs.len() == 1 && self.edges(&self.graphs[0]).is_empty()
    }

    /// The edges of a graph, for each synthesized position that has any.
    fn edges(&self, graph: &Matrix) -> Vec<PositionNeeds<'_>> {
        let mut edges = Vec::new();
        for (row, position) in self.synthesized.iter().enumerate() {
            let needs: Vec<_> = graph
                .columns_in(row)
                .map(|column| self.inherited[column].as_str())
                .collect();
            if !needs.is_empty() {
                edges.push(PositionNeeds { position, needs });
            }
        }
        edges
    }

    /// The first graphs as an array of objects like `{"^value": ["!scale"]}`.
    fn json(&self) -> Value {
        let mut objects = Vec::new();
        for graph in self.graphs.iter().take(MAX_IN_JSON) {
            let mut object = Map::new();
            for PositionNeeds { position, needs } in self.edges(graph) {
                object.insert(position.into(), needs.into());
            }
            objects.push(object);
        }
        objects.into()
    }

    /// The first graphs as numbered rows, of which the first has the nonterminal as its heading.
    fn rows(&self, symbol: String) -> Vec<TableRow> {
        let mut rows = Vec::new();
        for (number, graph) in (1..=MAX_ON_PAGE).zip(&self.graphs) {
            let text = format!("{number}. {}", self.describe(graph));
            rows.push(TableRow { heading: String::new(), text });
        }
        if self.graphs.len() > MAX_ON_PAGE {
            let more = count(self.graphs.len() - MAX_ON_PAGE, "more graph");
            rows.push(TableRow { heading: String::new(), text: format!("and {more}") });
        }
        if let Some(first) = rows.first_mut() {
            first.heading = symbol;
        }
        rows
    }

    fn describe(&self, graph: &Matrix) -> String {
        let clauses: Vec<_> = self
            .edges(graph)
            .iter()
            .map(|edges| format!("{} needs {}", edges.position, list(&edges.needs, "and")))
            .collect();
        if clauses.is_empty() {
            "no edges".into()
        } else {
            clauses.join("; ")
        }
    }
}
