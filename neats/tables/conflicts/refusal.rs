//! The errors for the conflicts that are not allowed, one for each cause.

use std::collections::BTreeSet;

use neats_runtime::scan::Lexicon;
use neats_runtime::{Code, Diagnostic};

use super::advice::Adviser;
use super::causes::Cause;
use super::drawing::draw;
use super::example::{Example, ExampleFinder};
use super::locate_production;
use super::summary::{quoted_name, summarize};
use crate::model::Specification;
use crate::tables::lr::{Automaton, LrItem};
use crate::tables::scanner::Spellings;

/// The most causes that get an error. The others are only counted.
const MAX_ERRORS: usize = 30;

/// The most items that an error points at, both of those that end and of those that go on.
const MAX_LABELS_PER_SIDE: usize = 4;

/// An error for each of the first causes, with an example input where one is found. If conflicts
/// `may_be_false`, a cause without an example is left out.
pub fn errors(
    spec: &Specification,
    automaton: &Automaton<'_>,
    lexicon: Option<&Lexicon>,
    causes: &[Cause],
    may_be_false: bool,
) -> Vec<Diagnostic> {
    let spellings = lexicon.map(|lexicon| Spellings::new(spec, lexicon));
    let mut finder = ExampleFinder::new(automaton);
    let mut adviser = Adviser::new(spec, automaton, spellings.as_ref(), !may_be_false);
    let mut errors = Vec::new();
    for cause in causes.iter().take(MAX_ERRORS) {
        let example = finder.find(cause);
        if example.is_some() || !may_be_false {
            let mut error = error(spec, spellings.as_ref(), cause, example.as_ref());
            error.help.extend(adviser.advise(cause, example.as_ref()));
            errors.push(error);
        }
    }

    if causes.len() > MAX_ERRORS
        && let Some(last) = errors.last_mut()
    {
        let others = causes.len() - MAX_ERRORS;
        let note = format!("conflicts of {others} more kinds are not shown");
        last.notes.push(note);
    }
    errors
}

fn error(
    spec: &Specification,
    spellings: Option<&Spellings<'_>>,
    cause: &Cause,
    example: Option<&Example>,
) -> Diagnostic {
    let message = format!("conflict: {}", summarize(spec, cause));
    let mut error = Diagnostic::new(Code::Conflict, message);

    let ending = items_to_label(&cause.ending, example);
    let continuing = items_to_label(&cause.continuing, example);
    let mut labelled = BTreeSet::new();
    for &item in ending.iter().chain(&continuing) {
        if labelled.insert(item.production) {
            let label = label(spec, item, &ending, &continuing);
            error = error.label(locate_production(spec, item.production), label);
        }
    }

    if let Some(example) = example {
        let heading = if example.is_ambiguous() {
            "this input has two readings, which part at the •"
        } else {
            "these inputs are alike up to the token after the •, but the parser must choose at \
             the •"
        };
        let first = draw(spec, spellings, &example.sentences[0]);
        let second = draw(spec, spellings, &example.sentences[1]);
        error = error.note(format!("{heading}:\n{first}\n{second}"));
    }
    error
}

/// The first few items, of which those in the example come first.
fn items_to_label(items: &BTreeSet<LrItem>, example: Option<&Example>) -> Vec<LrItem> {
    let mut items: Vec<LrItem> = items.iter().copied().collect();
    if let Some(example) = example {
        items.sort_by_key(|&item| !example.has_item(item));
    }
    items.truncate(MAX_LABELS_PER_SIDE);
    items
}

/// Says what the rule of an item could do. One rule may have an item in both lists.
fn label(spec: &Specification, item: LrItem, ending: &[LrItem], continuing: &[LrItem]) -> String {
    let production = item.production;
    let Some(going_on) = continuing
        .iter()
        .find(|other| other.production == production)
    else {
        return "this rule could end".to_owned();
    };
    let next = quoted_name(spec, spec.productions[production].right[going_on.dot]);
    if ending.contains(&item) {
        format!("this rule could end, or go on with {next}")
    } else {
        format!("this rule could go on with {next}")
    }
}
