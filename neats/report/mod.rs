//! `neats check --report`: a description of each grammar, as a page or as one JSON object.
//!
//! A description is a list of [`Section`]s, and each section has both forms. To add one, list it in [`describe`].

mod automata;
mod classes;
mod graphs;
mod outline;
mod passes;
mod section;

use std::path::Path;

use indexmap::IndexMap;
use neats_runtime::Diagnostic;
use neats_runtime::parse::Syntax;
use serde_json::{Map, Value};

use self::section::Section;
use crate::analysis::budget::Exhausted;
use crate::analysis::exact::{Exact, Goal};
use crate::analysis::extent::Extents;
use crate::analysis::merged::{self, Merged};
use crate::analysis::subject::Subject;
use crate::analysis::system::{SortId, System, Variant, VariantId};
use crate::analysis::verdict::Verdict;
use crate::analysis::{Findings, each_grammar, reading_choice};
use crate::model::{NonterminalId, Role, RuleId, Specification};
use crate::tables::TableReport;

pub struct Report {
    /// The input grammar first.
    grammars: Vec<Description>,
    /// What `check` says of circularity.
    pub diagnostics: Vec<Diagnostic>,
}

struct Description {
    /// Of an output grammar.
    name: Option<String>,
    sections: Vec<Section>,
}

/// What the sections on attributes are made from.
struct Facts<'s, 'a> {
    subject: &'s Subject<'a>,
    verdict: &'s Verdict,
    system: &'s System<'a>,
    /// The variants that some input uses, in order.
    useful: &'s [VariantId],
    merged: &'s Merged,
    census: &'s Exact<'s, 'a>,
    /// The useful rules in order, each with its label or else its file and line.
    rules: IndexMap<RuleId, String>,
}

impl Report {
    pub fn new(
        spec: &Specification,
        syntax: &Syntax,
        tables: &TableReport,
        lists_plans: bool,
    ) -> Self {
        let (mut grammars, mut findings) = (Vec::new(), Findings::new(spec));
        each_grammar(spec, syntax, |subject| {
            let verdict = Verdict::of(subject);
            findings.add(subject, &verdict);
            let name = subject
                .output
                .map(|output| spec.outputs[output].name.clone());
            let mut sections = describe(subject, &verdict, tables);
            sections
                .extend((!findings.has_errors()).then(|| automata::section(subject, lists_plans)));
            grammars.push(Description { name, sections });
        });
        Self { grammars, diagnostics: findings.finish() }
    }

    pub fn text(&self) -> String {
        let page = |Description { name, sections }: &Description| {
            let title = name.as_ref().map_or("The input grammar".into(), |name| {
                format!("The output grammar `{name}`")
            });
            let sections: String = sections.iter().map(Section::text).collect();
            format!("{title}\n{}\n{sections}", "=".repeat(title.chars().count()))
        };
        self.grammars
            .iter()
            .map(page)
            .collect::<Vec<_>>()
            .join("\n")
    }

    /// The fields of the input grammar, and under `outputs` those of each output grammar.
    pub fn json(&self) -> Value {
        let (mut input, mut outputs) = (Map::new(), Map::new());
        for Description { name, sections } in &self.grammars {
            let fields = sections.iter().flat_map(|section| section.fields.clone());
            match name {
                Some(name) => _ = outputs.insert(name.clone(), Value::Object(fields.collect())),
                None => input.extend(fields),
            }
        }
        input.insert("outputs".into(), outputs.into());
        input.into()
    }
}

fn describe(subject: &Subject<'_>, verdict: &Verdict, tables: &TableReport) -> Vec<Section> {
    let mut sections = vec![outline::sizes(subject)];
    sections.extend(
        subject
            .output
            .is_none()
            .then(|| outline::parser(subject.spec, tables)),
    );
    sections.push(outline::circularity(subject, verdict));
    sections.extend(
        attributes(subject, verdict).unwrap_or_else(|Exhausted| vec![outline::too_large()]),
    );
    sections
}

fn attributes(subject: &Subject<'_>, verdict: &Verdict) -> Result<Vec<Section>, Exhausted> {
    let mut system = System::new(subject)?;
    if subject.has_readings() {
        reading_choice::add(subject, &mut system)?;
    }
    let (system, extents) = (&system, &Extents::new(&system));
    let useful = &Vec::from_iter(
        system
            .variants
            .indices()
            .filter(|&id| extents.is_useful(&system.variants[id])),
    );
    let (merged, census) = (
        &merged::test(system, extents)?,
        &Exact::test(system, extents, useful, Goal::Census),
    );
    let rules = rule_names(subject.spec, system.rules(useful));
    let facts = Facts { subject, verdict, system, useful, merged, census, rules };
    Ok(vec![
        classes::section(&facts),
        passes::section(&facts),
        graphs::section(&facts),
    ])
}

/// The file and line of a rule. The path starts at the grammar's folder, so a report is the same from anywhere.
fn place(spec: &Specification, rule: RuleId) -> (String, usize) {
    let at = spec.sources.locate(spec.rules[rule].span);
    let (path, folder) = (
        Path::new(at.source().name()),
        Path::new(spec.sources.files[0].name()).parent(),
    );
    (
        folder
            .and_then(|folder| path.strip_prefix(folder).ok())
            .unwrap_or(path)
            .display()
            .to_string(),
        at.line(),
    )
}

/// Of several rules with one name, the second is `NAME#2`.
fn rule_names(spec: &Specification, rules: Vec<RuleId>) -> IndexMap<RuleId, String> {
    let mut counts = rustc_hash::FxHashMap::default();
    let name = |id: RuleId| {
        let (rule, (file, line)) = (&spec.rules[id], place(spec, id));
        let name = rule
            .label
            .clone()
            .unwrap_or_else(|| format!("{file}:{line}"));
        match *counts
            .entry(name.clone())
            .and_modify(|count| *count += 1)
            .or_insert(1)
        {
            1 => (id, name),
            count => (id, format!("{name}#{count}")),
        }
    };
    rules.into_iter().map(name).collect()
}

impl<'s, 'a> Facts<'s, 'a> {
    fn variants(&self) -> impl Iterator<Item = (VariantId, &'s Variant<'a>)> {
        self.useful
            .iter()
            .map(|&id| (id, &self.system.variants[id]))
    }

    /// The phrases that some input has in this grammar.
    fn phrases(&self) -> impl Iterator<Item = NonterminalId> {
        let all = self.subject.spec.nonterminals.iter_enumerated();
        all.filter(|(id, its)| {
            its.role == Role::Phrase && self.census.extents.contexts[SortId::of(*id)].is_some()
        })
        .map(|(id, _)| id)
    }

    /// A rule's name as the page writes it.
    fn rule_name(&self, rule: RuleId) -> String {
        let name = &self.rules[&rule];
        if self.subject.spec.rules[rule].label.is_some() {
            format!("({name})")
        } else {
            name.clone()
        }
    }
}
