//! What the sections on attributes are made from, and the names that they give to rules.

use std::path::Path;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::analysis::{Subject, Survey, Verdict};
use crate::model::{NonterminalId, Role, RuleId, Specification};

/// What the analysis has found out about one grammar.
pub struct Facts<'a> {
    pub subject: &'a Subject<'a>,
    pub verdict: &'a Verdict,
    pub survey: &'a Survey<'a>,
    /// The rules that some input uses, in order, each with its key in the JSON object.
    pub rule_keys: IndexMap<RuleId, String>,
}

/// Where a rule is written.
pub struct RuleLocation {
    /// The path from the grammar's folder, so that a report is the same from anywhere.
    pub file: String,
    pub line: usize,
}

impl<'a> Facts<'a> {
    pub fn new(subject: &'a Subject<'a>, verdict: &'a Verdict, survey: &'a Survey<'a>) -> Self {
        let rule_keys = rule_keys(subject.spec, &survey.rules());
        Self { subject, verdict, survey, rule_keys }
    }

    /// The phrases that some input has in this grammar.
    pub fn phrases(&self) -> impl Iterator<Item = NonterminalId> {
        let nonterminals = &self.subject.spec.nonterminals;
        nonterminals
            .indices()
            .filter(|&id| nonterminals[id].role == Role::Phrase && self.survey.is_used(id))
    }

    /// A rule's name as the page writes it, with a label in parentheses.
    pub fn rule_name(&self, rule: RuleId) -> String {
        let key = &self.rule_keys[&rule];
        match self.subject.spec.rules[rule].label {
            Some(_) => format!("({key})"),
            None => key.clone(),
        }
    }
}

impl RuleLocation {
    pub fn of(spec: &Specification, rule: RuleId) -> Self {
        let location = spec.sources.locate(spec.rules[rule].span);
        let mut path = Path::new(location.source().name());
        if let Some(folder) = Path::new(spec.sources.files[0].name()).parent()
            && let Ok(relative) = path.strip_prefix(folder)
        {
            path = relative;
        }
        Self { file: path.display().to_string(), line: location.line() }
    }
}

/// Names each rule by its label, or else as `FILE:LINE`. Of several rules with one name, the second
/// is `NAME#2`.
fn rule_keys(spec: &Specification, rules: &[RuleId]) -> IndexMap<RuleId, String> {
    let mut keys = IndexMap::new();
    let mut counts = FxHashMap::default();
    for &rule in rules {
        let name = match &spec.rules[rule].label {
            Some(label) => label.clone(),
            None => {
                let RuleLocation { file, line } = RuleLocation::of(spec, rule);
                format!("{file}:{line}")
            }
        };
        let count = counts.entry(name.clone()).or_insert(0);
        *count += 1;
        let key = match *count {
            1 => name,
            number => format!("{name}#{number}"),
        };
        keys.insert(rule, key);
    }
    keys
}
