//! The section on the evaluator that `neats build` plans.

use serde_json::json;

use super::section::Section;
use crate::analysis::subject::Subject;
use crate::plan::Automata;

pub fn section(subject: &Subject<'_>, lists_plans: bool) -> Section {
    let mut section = Section::new("Local control automata");
    match Automata::new(subject.spec, subject.flows, &[]) {
        Ok(automata) => {
            let mut field =
                json!({ "visits": automata.most_visits(), "conditional": automata.conditional() });
            section.say(0, &automata.summary());
            if lists_plans {
                let listing = automata.listing();
                listing.iter().for_each(|line| section.quote(0, line));
                field["listing"] = listing.into();
            } else {
                section.say(0, "`--automata` lists them.");
            }
            section.field("automata", field);
        }
        Err(why) => {
            section.say(
                0,
                &format!("None: `neats build` carries the DAG evaluator, because {why}."),
            );
            section.field("automata", ());
        }
    }
    section
}
