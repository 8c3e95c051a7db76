//! Tests of the command `neats build`, and of the command line of what it builds.

use std::fs;
use std::process::Command;

use super::{Batch, compile};
use crate::support::{folder, neats, project, run};

#[test]
fn the_module_is_the_same_from_any_folder() {
    let build = |folder: &str, grammar: &str| {
        let mut command = neats();
        command.current_dir(project(folder));
        run(command.args(["build", grammar]), "").success()
    };
    let from_root = build("", "languages/oberon0/c.eag");
    let from_inside = build("languages/oberon0", "c.eag");
    assert!(from_root.contains("pub enum Symbol"));
    assert!(from_root == from_inside);
}

#[test]
fn a_crate_replaces_only_what_was_built_before() {
    let scratch = folder(&[("theirs/src/main.rs", "fn main() {}")]);
    let build = |name| {
        let arguments = ["build", "languages/ab/code.eag", "--crate"];
        run(neats().args(arguments).arg(scratch.path().join(name)), "")
    };
    let read = |file| fs::read_to_string(scratch.path().join(file)).unwrap();

    build("ours").success();
    build("ours").success();
    assert!(read("ours/Cargo.toml").contains("name = \"ours\""));

    assert_eq!(build("theirs").status, 2);
    assert_eq!(read("theirs/src/main.rs"), "fn main() {}");
    assert!(!scratch.path().join("theirs/Cargo.toml").exists());
}

#[test]
fn a_crate_compiles_with_a_long_ring_of_domains() {
    let mut grammar = String::from("nonterminal <ring ^D0>; <ring ^d0([c1])> ::= \"x\";");
    for index in 0..70 {
        let next = (index + 1) % 70;
        grammar += &format!("domain D{index} = c{index} | d{index}(D{next}*);");
    }
    let scratch = folder(&[("ring.eag", &grammar)]);
    let arguments = ["build", "ring.eag", "--crate", "ring"];
    run(neats().current_dir(&scratch).args(arguments), "").success();

    let program = compile(&scratch.path().join("ring/src/main.rs"));
    let output = run(&mut Command::new(program), "x").success();
    assert_eq!(output, "d0([c1])\n");
}

#[test]
fn too_many_graphs_give_the_dag_evaluator() {
    let pair = |index| format!("<pair !B{index} !A{index} ^A{index} ^B{index}>");
    let pairs: String = (0..13).map(pair).collect();
    let grammar = format!(
        "nonterminal <all ^Integer>, <pair !Integer !Integer ^Integer ^Integer>;
         <all ^A0> ::= {pairs};
         <pair !X !Y ^X ^2> ::= \"l\"; <pair !X !Y ^3 ^Y> ::= \"r\";"
    );
    let batch = Batch::of_texts(&[grammar]);
    assert!(!batch.is_planned[0]);
    let output = run(&mut batch.translator(0), "lrlrlrlrlrlrl").success();
    assert_eq!(output, "2\n");
}

#[test]
fn values_and_files_are_given_as_to_run() {
    let grammar = r#"
        domain Tree = leaf | node(Tree, Real);
        domain All = (Integer, Boolean, Text, Name -> Tree*);
        nonterminal <echo !All ^All>;
        <echo !X ^X> ::= "x";
    "#;
    let batch = Batch::of_texts(&[grammar]);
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
    for (values, status) in [(&good[..], 0), (&bad[..], 2)] {
        for value in values {
            let arguments = ["--in", value];
            let built = run(batch.translator(0).args(arguments), "x");
            let mut neats = neats();
            let interpreted = run(
                neats.arg("run").arg(&batch.grammars[0]).args(arguments),
                "x",
            );
            assert_eq!(built.status, status, "{value}: {}", built.stderr);
            assert_eq!(interpreted.status, status, "{value}");
            assert_eq!(built.stdout, interpreted.stdout, "{value}");
        }
    }
    assert!(run(&mut batch.translator(0), "x").stderr.contains("E0004"));

    let output = batch.scratch.path().join("output");
    let translate = |input| {
        let arguments = ["--in", good[1], "--message-format=short", "-o"];
        run(batch.translator(0).args(arguments).arg(&output), input)
    };
    assert_eq!(translate("x").success(), "");
    assert!(translate("xx").stderr.starts_with("<stdin>:1:2: error["));
    assert_eq!(fs::read_to_string(&output).unwrap(), "(1, false, , [])\n");
}
