//! `neats check --report`: a description of each grammar, as a page or as one JSON object.
//!
//! A description is a list of [`Section`]s, and each section has both forms:
//!
//! ```text
//! Parser                                 "parser": {
//!   It is LALR(1), with 9 states.          "method": "LALR(1)",
//!                                          "states": 9,
//!                                          "allowed_conflicts": []
//!                                        }
//! ```
//!
//! To add a section, list it in [`describe`].

mod automata;
mod chains;
mod classes;
mod crossings;
mod facts;
mod graphs;
mod outline;
mod passes;
mod section;

use neats_runtime::Diagnostic;
use neats_runtime::parse::Syntax;
use serde_json::{Map, Value};

use self::facts::Facts;
use self::section::Section;
use crate::analysis::{Exhausted, Findings, Subject, Survey, Verdict, flows_of_each_grammar};
use crate::model::Specification;
use crate::tables::TableReport;

/// The descriptions of all the grammars of a specification.
pub struct Report {
    /// The input grammar, and then each output grammar.
    grammars: Vec<Description>,
    /// What `neats check` says of circularity.
    pub diagnostics: Vec<Diagnostic>,
}

/// The description of one grammar.
struct Description {
    /// The name of an output grammar, or `None` for the input grammar.
    output_name: Option<String>,
    sections: Vec<Section>,
}

impl Report {
    /// Describes each grammar. With `lists_plans`, the local control automata are listed in full.
    pub fn new(
        spec: &Specification,
        syntax: &Syntax,
        tables: &TableReport,
        lists_plans: bool,
    ) -> Self {
        let mut grammars = Vec::new();
        let mut findings = Findings::new(spec);
        for flows in flows_of_each_grammar(spec) {
            let subject = Subject::new(spec, syntax, &flows);
            let verdict = Verdict::of(&subject);
            findings.add(&subject, &verdict);

            let mut sections = describe(&subject, &verdict, tables);
            if !findings.has_errors() {
                sections.push(automata::section(&subject, lists_plans));
            }
            let output_name = subject.output.map(|id| spec.outputs[id].name.clone());
            grammars.push(Description { output_name, sections });
        }
        Self { grammars, diagnostics: findings.finish() }
    }

    /// The report as a page to read.
    pub fn text(&self) -> String {
        let pages: Vec<_> = self.grammars.iter().map(Description::text).collect();
        pages.join("\n")
    }

    /// The fields of the input grammar, and under `outputs` those of each output grammar.
    pub fn json(&self) -> Value {
        let mut report = Map::new();
        let mut outputs = Map::new();
        for grammar in &self.grammars {
            match &grammar.output_name {
                None => report.extend(grammar.fields()),
                Some(name) => {
                    outputs.insert(name.clone(), grammar.fields().into());
                }
            }
        }
        report.insert("outputs".into(), outputs.into());
        report.into()
    }
}

impl Description {
    fn text(&self) -> String {
        let title = match &self.output_name {
            Some(name) => format!("The output grammar `{name}`"),
            None => "The input grammar".into(),
        };
        let underline = "=".repeat(title.chars().count());
        let sections: String = self.sections.iter().map(Section::text).collect();
        format!("{title}\n{underline}\n{sections}")
    }

    fn fields(&self) -> Map<String, Value> {
        self.sections
            .iter()
            .flat_map(|section| section.fields.clone())
            .collect()
    }
}

/// The sections that a grammar gets even if it is circular.
fn describe(subject: &Subject<'_>, verdict: &Verdict, tables: &TableReport) -> Vec<Section> {
    let mut sections = vec![outline::sizes(subject)];
    if subject.output.is_none() {
        sections.push(outline::parser(subject.spec, tables));
    }
    sections.push(outline::circularity(subject, verdict));

    match Survey::new(subject) {
        Ok(survey) => {
            let facts = Facts::new(subject, verdict, &survey);
            sections.push(classes::section(&facts));
            sections.push(passes::section(&facts));
            sections.push(graphs::section(&facts));
        }
        Err(Exhausted) => sections.push(outline::too_large()),
    }
    sections
}
