//! The sections on a grammar as a whole: its size, its parser and its verdict.

use neats_runtime::diagnostics::wording::{count, list};
use serde_json::{Map, Value, json};

use super::section::{Section, TableRow};
use crate::analysis::{Subject, Verdict, describe_cycle, describe_doubt, describe_witness};
use crate::model::{Direction, NonterminalId, OutputId, Role, RuleKind, Specification};
use crate::tables::{AllowedConflict, TableReport};

/// The section that counts the parts of a grammar, whether any input uses them or not.
pub fn sizes(subject: &Subject<'_>) -> Section {
    let spec = subject.spec;
    let mut sizes = match subject.output {
        None => input_sizes(spec),
        Some(output) => output_sizes(spec, output),
    };
    let positions = |direction| {
        nonterminals(spec, Role::Phrase)
            .map(|id| subject.positions(id, direction).len())
            .sum()
    };
    sizes.push(("inherited positions", positions(Direction::Inherited)));
    sizes.push(("synthesized positions", positions(Direction::Synthesized)));

    let mut rows = Vec::new();
    let mut fields = Map::new();
    for (name, size) in sizes {
        rows.push(TableRow { heading: name.into(), text: size.to_string() });
        fields.insert(name.replace(' ', "_"), size.into());
    }

    let mut section = Section::new("Size");
    section.table(0, &rows);
    section.field("sizes", fields);
    section
}

fn input_sizes(spec: &Specification) -> Vec<(&'static str, usize)> {
    let rules = count_rules(spec, Role::Phrase) + count_rules(spec, Role::Predicate);
    vec![
        ("terminals", spec.lexicon.terminals.len()),
        ("nonterminals", nonterminals(spec, Role::Phrase).count()),
        ("predicates", nonterminals(spec, Role::Predicate).count()),
        ("rules", rules),
        ("productions", spec.productions.len()),
    ]
}

fn output_sizes(spec: &Specification, output: OutputId) -> Vec<(&'static str, usize)> {
    let own_role = Role::OutputOnly(output);
    let mut written_rules = count_rules(spec, own_role);
    let mut default_rules = 0;
    for rule in &spec.rules {
        if let RuleKind::Output { grammar, default, .. } = rule.kind
            && grammar == output
        {
            if default {
                default_rules += 1;
            } else {
                written_rules += 1;
            }
        }
    }
    vec![
        ("terminals", spec.outputs[output].terminals.len()),
        ("own nonterminals", nonterminals(spec, own_role).count()),
        ("rules", written_rules),
        ("default rules", default_rules),
    ]
}

/// The nonterminals that have a role.
fn nonterminals(spec: &Specification, role: Role) -> impl Iterator<Item = NonterminalId> {
    let ids = spec.nonterminals.indices();
    ids.filter(move |&id| spec.nonterminals[id].role == role)
}

/// How many rules the nonterminals of a role have. Of a phrase, only the input rules count.
fn count_rules(spec: &Specification, role: Role) -> usize {
    nonterminals(spec, role)
        .map(|id| spec.nonterminals[id].rules.len())
        .sum()
}

/// The section on the LR automaton and its allowed conflicts.
pub fn parser(spec: &Specification, tables: &TableReport) -> Section {
    let (opening, method) = if tables.needs_lr1 {
        ("It is not LALR(1), but", "LR(1)")
    } else {
        ("It is", "LALR(1)")
    };
    let states = count(tables.states, "state");
    let conflicts: Vec<_> = tables
        .allowed_conflicts
        .iter()
        .map(|conflict| describe_conflict(spec, conflict))
        .collect();
    let ending = if conflicts.is_empty() {
        "."
    } else {
        ", apart from these conflicts, which are allowed:"
    };

    let mut section = Section::new("Parser");
    section.paragraph(0, &format!("{opening} {method}, with {states}{ending}"));
    for conflict in &conflicts {
        section.paragraph(1, conflict);
    }
    section.field(
        "parser",
        json!({ "method": method, "states": tables.states, "allowed_conflicts": conflicts }),
    );
    section
}

fn describe_conflict(spec: &Specification, conflict: &AllowedConflict) -> String {
    let rules: Vec<_> = conflict
        .productions
        .iter()
        .map(|&id| spec.rule_name(spec.productions[id].rules[0]))
        .collect();
    format!("{}, by the rule {}", conflict.summary, list(&rules, "or"))
}

/// The section that gives the verdict, with the cycle and its witness if there is one.
pub fn circularity(subject: &Subject<'_>, verdict: &Verdict) -> Section {
    let mut section = Section::new("Circularity");
    // The fields are always there, in this order, and stay null unless the verdict fills them in.
    for name in ["circular", "cycle", "witness"] {
        section.field(name, Value::Null);
    }

    match verdict {
        Verdict::WellDefined => {
            let text = "It is not circular: on every input, each attribute can be computed.";
            section.paragraph(0, text);
            section.field("circular", false);
        }
        Verdict::Undecided(doubt) => {
            section.paragraph(0, &format!("It is undecided: {}.", describe_doubt(doubt)));
        }
        Verdict::Circular(cycle) => {
            let opening = match subject.spec.allow_circular {
                Some(_) => "It is circular, which `allow circular` permits:",
                None => "It is circular:",
            };
            let lines = describe_cycle(subject.spec, cycle);
            section.paragraph(0, opening);
            for line in &lines {
                section.paragraph(1, line);
            }
            section.line(1, &describe_witness(cycle));

            section.field("circular", true);
            section.field("cycle", lines);
            section.field("witness", cycle.witness.text());
        }
    }
    section
}

/// The section that stands in for those on classes, passes and graphs, if the grammar is too large.
pub fn too_large() -> Section {
    let mut section = Section::new("Attributes");
    let text = "The rules are too large to work out their classes, passes and graphs.";
    section.paragraph(0, text);
    section.field("class", "undecided");
    for name in ["rules", "passes", "characteristic_graphs"] {
        section.field(name, Value::Null);
    }
    section
}
