//! The sections on a grammar as a whole: its size, its parser and its verdict.

use neats_runtime::diagnostics::wording::{count, list};
use serde_json::{Map, Value, json};

use super::section::Section;
use crate::analysis::cycle::Witness;
use crate::analysis::messages;
use crate::analysis::subject::{Direction, Subject};
use crate::analysis::verdict::Verdict;
use crate::model::{Role, RuleKind, Specification};
use crate::tables::{AllowedConflict, TableReport};

pub fn sizes(subject: &Subject<'_>) -> Section {
    let spec = subject.spec;
    let having = |role| {
        spec.nonterminals
            .iter_enumerated()
            .filter(move |(_, its)| its.role == role)
    };
    let called_rules = |role| having(role).map(|(_, its)| its.rules.len()).sum::<usize>();
    let positions = |direction| {
        having(Role::Phrase)
            .map(|(id, _)| subject.positions(id, direction).len())
            .sum()
    };
    let mut sizes = match subject.output {
        None => vec![
            ("terminals", spec.lexicon.terminals.len()),
            ("nonterminals", having(Role::Phrase).count()),
            ("predicates", having(Role::Predicate).count()),
            (
                "rules",
                called_rules(Role::Phrase) + called_rules(Role::Predicate),
            ),
            ("productions", spec.productions.len()),
        ],
        Some(output) => {
            let rules = |wanted| {
                let is_wanted = |kind| matches!(kind, RuleKind::Output { grammar, default, .. } if (grammar, default) == (output, wanted));
                spec.rules
                    .iter()
                    .filter(|rule| is_wanted(rule.kind))
                    .count()
            };
            vec![
                ("terminals", spec.outputs[output].terminals.len()),
                ("own nonterminals", having(Role::OutputOnly(output)).count()),
                (
                    "rules",
                    rules(false) + called_rules(Role::OutputOnly(output)),
                ),
                ("default rules", rules(true)),
            ]
        }
    };
    sizes.push(("inherited positions", positions(Direction::Inherited)));
    sizes.push(("synthesized positions", positions(Direction::Synthesized)));
    let mut section = Section::new("Size");
    section.table(
        0,
        &Vec::from_iter(
            sizes
                .iter()
                .map(|(name, size)| (name.to_string(), size.to_string())),
        ),
    );
    section.field(
        "sizes",
        Map::from_iter(
            sizes
                .iter()
                .map(|(name, size)| (name.replace(' ', "_"), json!(size))),
        ),
    );
    section
}

pub fn parser(spec: &Specification, tables: &TableReport) -> Section {
    let mut section = Section::new("Parser");
    let (method, states) = (
        if tables.needs_lr1 { "LR(1)" } else { "LALR(1)" },
        count(tables.states, "state"),
    );
    let verb = if tables.needs_lr1 {
        "It is not LALR(1), but"
    } else {
        "It is"
    };
    let in_words = |conflict: &AllowedConflict| {
        let rules = conflict
            .productions
            .iter()
            .map(|&id| spec.rule_name(spec.productions[id].rules[0]));
        format!(
            "{}, by the rule {}",
            conflict.summary,
            list(&rules.collect::<Vec<_>>(), "or")
        )
    };
    let conflicts: Vec<_> = tables.allowed_conflicts.iter().map(in_words).collect();
    let rest = if conflicts.is_empty() {
        "."
    } else {
        ", apart from these conflicts, which are allowed:"
    };
    section.say(0, &format!("{verb} {method}, with {states}{rest}"));
    conflicts
        .iter()
        .for_each(|conflict| section.say(1, conflict));
    section.field(
        "parser",
        json!({ "method": method, "states": tables.states, "allowed_conflicts": conflicts }),
    );
    section
}

pub fn circularity(subject: &Subject<'_>, verdict: &Verdict) -> Section {
    let mut section = Section::new("Circularity");
    let (mut witness, mut steps) = (None, None);
    let is_circular = match verdict {
        Verdict::WellDefined => {
            section.say(
                0,
                "It is not circular: on every input, each attribute can be computed.",
            );
            Some(false)
        }
        Verdict::Undecided(doubt) => {
            section.say(0, &format!("It is undecided: {}.", messages::reason(doubt)));
            None
        }
        Verdict::Circular(cycle) => {
            let allowed = if subject.spec.allow_circular.is_some() {
                ", which `allow circular` permits"
            } else {
                ""
            };
            section.say(0, &format!("It is circular{allowed}:"));
            let lines = messages::cycle_by_rule(subject.spec, cycle);
            lines.iter().for_each(|line| section.say(1, line));
            section.quote(1, &messages::witness(cycle));
            witness = if let Witness::Text(text) = &cycle.witness {
                Some(text.clone())
            } else {
                None
            };
            steps = Some(lines);
            Some(true)
        }
    };
    section.field("circular", is_circular);
    section.field("cycle", steps);
    section.field("witness", witness);
    section
}

/// Stands for the sections on attributes.
pub fn too_large() -> Section {
    let mut section = Section::new("Attributes");
    section.say(
        0,
        "The rules are too large to work out their classes, passes and graphs.",
    );
    section.field("class", "undecided");
    ["rules", "passes", "characteristic_graphs"]
        .into_iter()
        .for_each(|name| section.field(name, Value::Null));
    section
}
