//! The section on how many left-to-right passes a grammar takes, and what each of them computes.

mod position_graph;

use std::collections::BTreeMap;

use neats_runtime::diagnostics::wording::list;
use serde_json::{Map, Value};

use self::position_graph::{Delay, DelayOnCycle, PassNumbers, PhrasePosition, PositionGraph};
use super::chains::{describe_path, shortened_chain};
use super::facts::Facts;
use super::section::{Section, TableRow};
use crate::analysis::{SortId, Verdict, describe_position};
use crate::model::{Direction, NonterminalId};

/// A written position of a phrase, and the pass that computes it.
struct PositionPass {
    name: String,
    pass: usize,
}

pub fn section(facts: &Facts<'_>) -> Section {
    if matches!(facts.verdict, Verdict::Circular(_)) {
        return without_fixed_number("the grammar is circular");
    }
    let graph = PositionGraph::new(facts);
    match graph.earliest_passes() {
        Ok(passes) => with_fixed_number(facts, &graph, &passes),
        Err(cycle) => without_fixed_number(&describe_delay_on_cycle(facts, &cycle)),
    }
}

fn without_fixed_number(reason: &str) -> Section {
    let mut section = Section::new("Passes");
    let text = format!("No fixed number of left-to-right passes will do: {reason}.");
    section.paragraph(0, &text);
    section.field("passes", Value::Null);
    section.field("position_passes", Value::Null);
    section
}

fn with_fixed_number(facts: &Facts<'_>, graph: &PositionGraph, passes: &PassNumbers) -> Section {
    let mut rows = Vec::new();
    let mut fields = Map::new();
    for phrase in facts.phrases() {
        let positions = position_passes(facts, graph, passes, phrase);
        let field = positions
            .iter()
            .map(|position| (position.name.as_str(), position.pass))
            .collect();
        fields.insert(facts.subject.spec.nonterminals[phrase].name.clone(), field);
        if !positions.is_empty() {
            rows.push(TableRow {
                heading: facts.subject.symbol_name(phrase),
                text: list_by_pass(&positions),
            });
        }
    }

    let mut section = Section::new("Passes");
    let count = passes.iter().copied().max().unwrap_or(1);
    if count == 1 {
        section.paragraph(0, "One pass from left to right computes every attribute.");
    } else {
        section.paragraph(0, &format!("It takes {count} passes from left to right."));
        for pass in 2..=count {
            if let Some(delay) = graph.cause_of(pass, passes) {
                section.paragraph(1, &format!("pass {pass}: {}", describe_delay(facts, delay)));
            }
        }
        let caption = "Each position is computed in the earliest pass that it can be:";
        section.paragraph(0, caption);
        section.table(1, &rows);
    }
    section.field("passes", count);
    section.field("position_passes", fields);
    section
}

/// The pass of each written position of a phrase, with the inherited ones first.
fn position_passes(
    facts: &Facts<'_>,
    graph: &PositionGraph,
    passes: &PassNumbers,
    phrase: NonterminalId,
) -> Vec<PositionPass> {
    let sort = SortId::of(phrase);
    let mut positions = Vec::new();
    for direction in [Direction::Inherited, Direction::Synthesized] {
        for index in 0..facts.subject.positions(phrase, direction).len() {
            positions.push(PositionPass {
                name: facts.subject.position_name(phrase, direction, index),
                pass: graph.pass_of(PhrasePosition { sort, direction, index }, passes),
            });
        }
    }
    positions
}

/// Lists positions like this: `pass 1: ^length; pass 2: !scale and ^value`.
fn list_by_pass(positions: &[PositionPass]) -> String {
    let mut by_pass: BTreeMap<usize, Vec<&str>> = BTreeMap::new();
    for PositionPass { name, pass } in positions {
        by_pass.entry(*pass).or_default().push(name);
    }
    let clauses: Vec<_> = by_pass
        .iter()
        .map(|(pass, names)| format!("pass {pass}: {}", list(names, "and")))
        .collect();
    clauses.join("; ")
}

fn describe_delay(facts: &Facts<'_>, delay: Delay) -> String {
    let graph = &facts.survey.variant(delay.variant).graph;
    let rule = graph.rule().map(|rule| facts.rule_name(rule));
    let dependence = describe_path(facts.subject, graph, &delay.dependence.path());
    format!("in {}, {dependence}", rule.unwrap_or_default())
}

fn describe_delay_on_cycle(facts: &Facts<'_>, cycle: &DelayOnCycle) -> String {
    let name = |&PhrasePosition { sort, direction, index }| {
        let phrase = facts.survey.nonterminal(sort);
        let symbol = facts.subject.symbol_name(phrase);
        describe_position(facts.subject, phrase, &symbol, direction, index)
    };
    let delay = describe_delay(facts, cycle.delay);
    let way_back = shortened_chain(cycle.positions.iter().map(name));
    format!("{delay}, which takes another pass; but over all rules, {way_back}")
}
