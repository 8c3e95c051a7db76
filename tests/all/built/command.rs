//! The command `neats build`, and the command line of what it builds.

use std::fs;

use super::Batch;
use crate::support::{folder, neats, project, run};

#[test]
fn the_module_is_the_same_from_any_folder() {
    let here = run(neats().args(["build", "languages/oberon0/c.eag"]), "").success();
    let there = run(
        neats()
            .current_dir(project("languages/oberon0"))
            .args(["build", "c.eag"]),
        "",
    )
    .success();
    assert!(here == there && here.contains("pub enum Symbol"));
}

#[test]
fn a_crate_replaces_only_what_was_built_before() {
    let scratch = folder(&[("theirs/src/main.rs", "fn main() {}")]);
    let build = |name| {
        run(
            neats()
                .args(["build", "languages/ab/code.eag", "--crate"])
                .arg(scratch.path().join(name)),
            "",
        )
    };
    build("ours").success();
    build("ours").success();
    assert!(
        fs::read_to_string(scratch.path().join("ours/Cargo.toml"))
            .unwrap()
            .contains("name = \"ours\"")
    );
    assert_eq!(build("theirs").status, 2);
    assert_eq!(
        fs::read_to_string(scratch.path().join("theirs/src/main.rs")).unwrap(),
        "fn main() {}"
    );
    assert!(!scratch.path().join("theirs/Cargo.toml").exists());
}

#[test]
fn too_many_graphs_give_the_dag_evaluator() {
    let pair = |index| format!("<pair !B{index} !A{index} ^A{index} ^B{index}>");
    let grammar = format!(
        "nonterminal <all ^Integer>, <pair !Integer !Integer ^Integer ^Integer>;
         <all ^A0> ::= {};
         <pair !X !Y ^X ^2> ::= \"l\"; <pair !X !Y ^3 ^Y> ::= \"r\";",
        (0..13).map(pair).collect::<String>()
    );
    let (batch, ..) = Batch::of_texts(&[grammar]);
    assert!(!batch.is_planned[0]);
    assert_eq!(
        run(&mut batch.translator(0), "lrlrlrlrlrlrl").success(),
        "2\n"
    );
}

#[test]
fn values_and_files_are_given_as_to_run() {
    let grammar = r#"
        domain Tree = leaf | node(Tree, Real);
        domain All = (Integer, Boolean, Text, Name -> Tree*);
        nonterminal <echo !All ^All>;
        <echo !X ^X> ::= "x";
    "#;
    let (batch, scratch, paths) = Batch::of_texts(&[grammar]);
    let good = [
        "(-7, true, \"a\\n{{é}}\\\"\", ['b' -> [leaf, node(leaf, -2.5e-3)], 'a' → []])",
        " ( (1),false,\"\",[] ) ",
    ];
    let bad = [
        "",
        "(1, true)",
        "(1.0, true, \"\", [])",
        "(1, true, \"\", ['a' -> [], 'a' -> []])",
        "(1, true, \"\", []) x",
    ];
    for value in good.iter().chain(&bad) {
        let ours = run(batch.translator(0).args(["--in", value]), "x");
        let theirs = run(neats().arg("run").arg(&paths[0]).args(["--in", value]), "x");
        assert_eq!(
            (ours.status, &ours.stdout),
            (theirs.status, &theirs.stdout),
            "{value}: {}",
            ours.stderr
        );
        assert_eq!(
            ours.status,
            if good.contains(value) { 0 } else { 2 },
            "{value}"
        );
    }
    assert!(run(&mut batch.translator(0), "x").stderr.contains("E0004"));

    let output = scratch.path().join("output");
    let translate = |input| {
        run(
            batch
                .translator(0)
                .args(["--in", good[1], "--message-format=short", "-o"])
                .arg(&output),
            input,
        )
    };
    assert_eq!(translate("x").success(), "");
    assert!(translate("xx").stderr.starts_with("<stdin>:1:2: error["));
    assert_eq!(fs::read_to_string(&output).unwrap(), "(1, false, , [])\n");
}
