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
fn a_value_without_operators_is_read_as_by_run() {
    let grammar = r#"
        domain Any = nil | नमस्ते | int(Integer) | num(Real) | flag(Boolean) | word(Name) | say(Text)
            | pair(((Integer, Integer), Integer)) | list(Any*) | table(Integer -> Any);
        nonterminal <echo !Any ^Any>;
        <echo !X ^X> ::= "x";
    "#;
    let good = r#"
        nil() ¦ (nil ( )) ¦ नमस्ते ¦ (int)(007) ¦ int(- 3) ¦ int(-(3)) ¦ int(--3) ¦ int(-(-0))
        int(-9223372036854775808) ¦ num(-0.0) ¦ num(1.5E+3) ¦ num(- (2.0e-400)) ¦ flag((true))
        word('\'{') ¦ say("") ¦ pair((((1, 2), 3))) ¦ pair((((1, 2)), 3)) ¦ table([])
        table([1->nil, -2→nil]) ¦ list(([nil(), nil])) ¦ (* a *) int( // b↵ 1) // c
        say("""↵  a{↵↵   "b"↵  """) ¦ say("""↵""")
        int(+3) ¦ num(1e3) ¦ num(1.) ¦ num(.5) ¦ num(+1.0) ¦ num(-.5E-1) ¦ num(+2.e+2) ¦ int(1,)
        list([nil,]) ¦ table([1 -> nil,]) ¦ pair(((1, 2,), 3,),) ¦ say("a↵b") ¦ word('a↵')
        list([flag(true), nil(), int(-9223372036854775808), table([]),])"#;
    let bad = r#"
        int(1_0) ¦ int(1.0) ¦ int(9223372036854775808) ¦ int(--9223372036854775808) ¦ int(1e3)
        num(1.0e) ¦ num(1e999) ¦ num(1) ¦ num(+1) ¦ num(inf) ¦ num(.) ¦ num(.e1) ¦ int(+) ¦ int(++1)
        list([,]) ¦ list([nil,,]) ¦ int ¦ int() ¦ nil(1) ¦ nil(,) ¦ nil()() ¦ -nil ¦ --nil ¦ ()
        (nil,) ¦ int(abs(+1)) ¦ flag(true()) ¦ list(〈〉) ¦ list(⟨nil⟩) ¦ table([1 -> nil, 2])
        table([1 - > nil]) ¦ table([+1 -> nil, 1 -> nil]) ¦ pair((1, 2), 3) ¦ nil; ¦ nil (*
        (*) nil ¦ say("\'") ¦ say("}") ¦ say(“a”) ¦ say("""↵a↵ """) ¦ say("""a""")"#;
    let cases = |list: &str| -> Vec<String> {
        let values = list.trim().split(['¦', '\n']);
        values
            .map(|value| value.trim().replace('↵', "\n"))
            .collect()
    };
    let nested = |depth| format!("{}nil{}", "(".repeat(depth), ")".repeat(depth));
    let spaced = ["\u{a0}nil\r\n".into(), "\u{2003}nil\u{2028}".into()];
    let good = [&cases(good)[..], &spaced, &[nested(1000), nested(50_000)]].concat();
    let bad = [cases(bad), vec!["[".repeat(100_000)]].concat();

    let batch = Batch::of_texts(&[grammar]);
    for (values, status) in [(good, 0), (bad, 2)] {
        for value in values {
            assert_reads_as_run(&batch, &value, status);
        }
    }

    let lenient = "list([int(+3), num(1e3), num(1.), num(-.5), say(\"a\nb\"),])";
    assert_eq!(
        run(batch.translator(0).args(["--in", lenient]), "x").success(),
        "list([int(3), num(1000.0), num(1.0), num(-0.5), say(a\nb)])\n"
    );

    let deep = |depth| format!("{}nil{}", "list([".repeat(depth), ",])".repeat(depth));
    assert_reads_as_run(&batch, &deep(500), 0);
    // Only the notation has a limit on nesting.
    let arguments = ["--in", &deep(10_000)];
    run(batch.translator(0).args(arguments), "x").success();
    let interpreted = run(
        neats().arg("run").arg(&batch.grammars[0]).args(arguments),
        "x",
    );
    assert_eq!(interpreted.status, 2);
}

#[test]
fn every_command_takes_the_values_of_a_built_program() {
    let scratch = folder(&[
        (
            "g.eag",
            r#"nonterminal <echo !Real* ^Real*>; <echo !X ^X> ::= "x";"#,
        ),
        ("a.in", "x"),
        ("a.args", "--in '[+1e3,]'"),
        ("a.out", "[1000.0]\n"),
    ]);
    let neats = |line: &str| run(neats().current_dir(&scratch).args(line.split(' ')), "");
    for command in [
        "run g.eag a.in",
        "explain g.eag a.in --format text",
        "export g.eag --to prolog --input a.in",
    ] {
        let output = neats(&format!("{command} --in [+1e3,]")).success();
        assert!(output.contains("1000.0"), "{command}: {output}");
    }
    neats("test --grammar g.eag a.in").success();

    // If neither reader takes a value, the error is that of the notation.
    let errors = neats("run g.eag a.in --in [true,]").stderr;
    assert!(errors.starts_with("error[E01"), "{errors}");
}

#[test]
fn names_are_spelled_as_by_run() {
    let grammar = r#"ignore case; token <word ^Name> = r"\w+"; skip r" ";
        nonterminal <all !Name ^Name ^Name ^Name ^Name ^Name>;
        <all !GIVEN ^GIVEN ^N ^name(spelling(N) ++ "ß") ^name(spelling(N) ++ "SS") ^'Fuß'> ::=
            <word ^N> "x";
        <all !GIVEN ^GIVEN ^N ^N ^N ^N> ::= <word ^N>;"#;
    let batch = Batch::of_texts(&[grammar]);
    for (given, input, start, is_planned) in [
        ("'Größe'", "FUSS", "größe\nfuß\n", true),
        ("'Größe'", "GRÖSSE", "grösse\ngrösse\n", true),
        ("'GRÖSSE'", "Größe", "größe\ngröße\n", true),
        ("'a'", "Ma x", "a\nma\nmaß\nmaß\n", false),
    ] {
        for format in ["text", "json"] {
            let arguments = ["--in", given, "--format", format, "--stats"];
            let built = run(batch.translator(0).args(arguments), input);
            assert_eq!(built.stderr.contains("visit:"), is_planned, "{input}");
            let mut neats = neats();
            let interpreted = run(
                neats.arg("run").arg(&batch.grammars[0]).args(arguments),
                input,
            );
            assert_eq!(built.stdout, interpreted.stdout);
            if format == "text" {
                assert!(built.stdout.starts_with(start), "{}", built.stdout);
            }
        }
    }
}

/// Asserts that the first translator and `neats run` both end so with this `--in` value, and print
/// the same.
#[track_caller]
fn assert_reads_as_run(batch: &Batch, value: &str, status: i32) {
    let arguments = ["--in", value];
    let built = run(batch.translator(0).args(arguments), "x");
    let interpreted = run(
        neats().arg("run").arg(&batch.grammars[0]).args(arguments),
        "x",
    );
    assert_eq!(
        interpreted.status, status,
        "{value}: {}",
        interpreted.stderr
    );
    assert_eq!(built.status, status, "{value}: {}", built.stderr);
    assert_eq!(built.stdout, interpreted.stdout, "{value}");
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
            assert_reads_as_run(&batch, value, status);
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
