//! Checks the TextMate grammar in `editors/` against the comments in `tests/highlighting.eag`.

use std::process::Command;

use crate::support::{neats, project, run};

const SAMPLE: &str = "tests/highlighting.eag";

#[test]
fn the_sample_is_in_the_notation() {
    run(neats().args(["check", SAMPLE]), "").success();
}

#[test]
#[ignore = "needs Node.js and the npm registry"]
fn a_textmate_engine_gives_the_scopes_that_the_sample_names() {
    let mut engine = Command::new("npx");
    engine.args([
        "--yes",
        "vscode-tmgrammar-test@0.1.3",
        "--config",
        "editors/vscode/package.json",
        SAMPLE,
    ]);
    let report = run(engine.current_dir(project("")), "").success();
    // The misspelling is the engine's own.
    assert!(report.contains("run successfuly"));
}
