//! The section on the evaluator that `neats build` plans.

use serde_json::{Value, json};

use super::section::Section;
use crate::analysis::Subject;
use crate::plan::Automata;

/// Sums up the local control automata, and with `lists_plans` lists them too.
pub fn section(subject: &Subject<'_>, lists_plans: bool) -> Section {
    let mut section = Section::new("Local control automata");
    let automata = match Automata::new(subject.spec, subject.flows, &[]) {
        Ok(automata) => automata,
        Err(reason) => {
            let text = format!("None: `neats build` carries the DAG evaluator, because {reason}.");
            section.paragraph(0, &text);
            section.field("automata", Value::Null);
            return section;
        }
    };

    section.paragraph(0, &automata.summary());
    let mut field = json!({
        "visits": automata.most_visits(),
        "conditional": automata.conditional(),
    });
    if lists_plans {
        let listing = automata.listing();
        for line in &listing {
            section.line(0, line);
        }
        field["listing"] = listing.into();
    } else {
        section.paragraph(0, "`--automata` lists them.");
    }
    section.field("automata", field);
    section
}
