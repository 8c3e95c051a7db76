//! The section on the class of each rule, and on whether the grammar is S- or L-attributed.

mod classify;

use std::collections::BTreeMap;

use indexmap::{IndexMap, IndexSet};
use neats_runtime::diagnostics::wording::{count, list};
use serde_json::Map;

use self::classify::{Classification, RuleClass, classify_rules};
use super::facts::{Facts, RuleLocation};
use super::section::{Section, TableRow};
use crate::model::{Direction, RuleId};

pub fn section(facts: &Facts<'_>) -> Section {
    let rules = classify_rules(facts);
    let classes = rules.values().map(|classification| classification.class);
    let widest = classes.max().unwrap_or(RuleClass::Unordered);

    let inherits_nothing = |phrase| {
        facts
            .subject
            .positions(phrase, Direction::Inherited)
            .is_empty()
    };
    let is_l_attributed = widest <= RuleClass::Ordered;
    let is_s_attributed = is_l_attributed && facts.phrases().all(inherits_nothing);
    let kind = if is_s_attributed {
        "It is S-attributed, as it has no inherited positions, and so L-attributed too."
    } else if is_l_attributed {
        "It is L-attributed, but not S-attributed."
    } else {
        "It is neither S- nor L-attributed."
    };

    let mut section = Section::new("Classes");
    let summary = format!("The widest class of its rules is {}. {kind}", widest.name());
    section.paragraph(0, &summary);
    list_by_class(&mut section, facts, &rules);

    section.field("class", widest.name());
    add_rule_fields(&mut section, facts, &rules);
    section.field("s_attributed", is_s_attributed);
    section.field("l_attributed", is_l_attributed);
    section
}

/// Lists the rules of each class that has any, from the narrowest class up.
fn list_by_class(
    section: &mut Section,
    facts: &Facts<'_>,
    rules: &IndexMap<RuleId, Classification>,
) {
    let mut by_class: BTreeMap<RuleClass, Vec<RuleId>> = BTreeMap::new();
    for (&rule, classification) in rules {
        by_class.entry(classification.class).or_default().push(rule);
    }

    for (class, members) in by_class {
        let size = count(members.len(), "rule");
        section.paragraph(0, &format!("{}: {size}. {}", class.name(), class.meaning()));
        if class == RuleClass::Unordered {
            list_briefly(section, facts, &members);
        } else {
            let row = |&rule: &RuleId| TableRow {
                heading: facts.rule_name(rule),
                text: rules[&rule].reason.clone(),
            };
            let rows: Vec<_> = members.iter().map(row).collect();
            section.table(1, &rows);
        }
    }
}

/// Lists the labels of some rules, and then for each file the lines of the rules without one.
fn list_briefly(section: &mut Section, facts: &Facts<'_>, rules: &[RuleId]) {
    let spec = facts.subject.spec;
    let mut labels = Vec::new();
    let mut lines_by_file: IndexMap<String, IndexSet<usize>> = IndexMap::new();
    for &rule in rules {
        if spec.rules[rule].label.is_some() {
            labels.push(facts.rule_name(rule));
        } else {
            let RuleLocation { file, line } = RuleLocation::of(spec, rule);
            lines_by_file.entry(file).or_default().insert(line);
        }
    }

    if !labels.is_empty() {
        section.paragraph(1, &labels.join(" "));
    }
    for (file, lines) in lines_by_file {
        let noun = if lines.len() == 1 { "line" } else { "lines" };
        let numbers: Vec<_> = lines.iter().map(usize::to_string).collect();
        let numbers = list(&numbers, "and");
        section.paragraph(1, &format!("in {file}, at {noun} {numbers}"));
    }
}

/// Adds the fields that give the class of each rule, and the reason for it.
fn add_rule_fields(
    section: &mut Section,
    facts: &Facts<'_>,
    rules: &IndexMap<RuleId, Classification>,
) {
    let mut classes = Map::new();
    let mut reasons = Map::new();
    for (rule, Classification { class, reason }) in rules {
        let key = &facts.rule_keys[rule];
        classes.insert(key.clone(), class.name().into());
        if *class != RuleClass::Unordered {
            reasons.insert(key.clone(), reason.as_str().into());
        }
    }
    section.field("rules", classes);
    section.field("reasons", reasons);
}
