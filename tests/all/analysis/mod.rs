//! The circularity test and `neats check --report`.

mod choices;
mod cycles;
mod limits;
mod papers;
mod random;
mod report;

use neats::{Diagnostic, Translator};
use serde_json::Value;

use crate::support::{Ran, errors, folder, load, neats, run};

/// Runs the command beside a file `g.eag` that holds the grammar.
fn with_grammar(grammar: &str, arguments: &[&str], input: &str) -> Ran {
    let folder = folder(&[("g.eag", grammar)]);
    run(neats().args(arguments).current_dir(folder.path()), input)
}

/// What `neats check --report json` prints for a grammar.
#[track_caller]
fn report(grammar: &str) -> Value {
    let ran = with_grammar(grammar, &["check", "g.eag", "--report", "json"], "");
    serde_json::from_str(&ran.stdout).unwrap_or_else(|_| panic!("{}\n{grammar}", ran.stderr))
}

/// The report on a grammar of the project, which must have no errors.
#[track_caller]
fn report_on_file(path: &str) -> Value {
    let text = run(neats().args(["check", path, "--report", "json"]), "").success();
    serde_json::from_str(&text).unwrap()
}

/// The one error of a circular grammar.
#[track_caller]
fn refusal(grammar: &str) -> Diagnostic {
    let errors = Translator::load_str("g.eag", grammar).unwrap_err();
    let codes: Vec<_> = errors.iter().map(|error| error.code).collect();
    assert_eq!(codes, ["E0501"], "{errors}");
    errors[0].clone()
}

/// The input that the error of a circular grammar gives as an example.
#[track_caller]
fn witness(grammar: &str) -> String {
    let note = refusal(grammar).notes.pop().unwrap();
    note.strip_prefix("a shortest input with a cycle: ")
        .expect(&note)
        .trim_matches('`')
        .to_owned()
}

/// The witness, after making sure that the evaluator meets a cycle in it.
#[track_caller]
fn failing_witness(grammar: &str) -> String {
    let input = witness(grammar);
    let translator = load(&format!("allow circular; {grammar}"));
    assert_eq!(errors(&translator, &input)[0].code, "E1113", "{input}");
    input
}

/// Loads a grammar about which the analysis must have nothing to say.
#[track_caller]
fn well_defined(grammar: &str) -> Translator {
    let translator = load(grammar);
    for warning in translator.warnings() {
        assert!(!warning.code.starts_with("W05"), "{warning:?}");
    }
    translator
}
