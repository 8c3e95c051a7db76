//! `neats run`: options, exit statuses, and files as people save them.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Ran, folder, neats, project, run};

const LET: &str = "tests/cases/let/grammar.eag";

fn translate(arguments: &[&str], stdin: impl AsRef<[u8]>) -> Ran {
    run(neats().arg("run").args(arguments), stdin)
}

fn json_lines(text: &str) -> Vec<Value> {
    text.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn the_input_is_a_file_or_standard_input() {
    let expected = fs::read_to_string(project("tests/cases/let/simple.out")).unwrap();
    assert_eq!(
        translate(&[LET, "tests/cases/let/simple.in"], "").success(),
        expected
    );
    assert_eq!(translate(&[LET], "let x = 2 in x + 3").success(), expected);
    assert_eq!(
        translate(&[LET, "-"], "let x = 2 in x + 3").success(),
        expected
    );
}

#[test]
fn json_has_one_object_for_each_symbol() {
    let symbols = json_lines(&translate(&[LET, "--format", "json"], "1 + 2").success());
    assert_eq!(
        symbols[1..],
        [
            json!({"symbol": "push", "values": [2]}),
            json!({"text": "add"})
        ]
    );
    let value = json_lines(
        &translate(
            &["tests/cases/shared-shape/grammar.eag", "--format", "json"],
            "\"\\\" + 1",
        )
        .success(),
    );
    assert_eq!(
        value,
        [json!({"value": {"constructor": "string", "arguments": ["\\1"]}})]
    );
}

#[test]
fn messages_are_human_short_or_json() {
    let said = |options: &[&str]| {
        let ran = translate(&[&[LET], options].concat(), "1 +\n\tyy");
        assert_eq!((ran.status, ran.stdout.as_str()), (1, ""));
        ran.stderr
    };
    assert_eq!(
        said(&["--message-format", "short"]),
        "<stdin>:2:2: error[E1103]: `yy` is not defined\n"
    );
    let object = &json_lines(&said(&["--message-format", "json"]))[0];
    assert_eq!(
        (
            &object["code"],
            &object["line"],
            &object["labels"][0]["end_column"]
        ),
        (&json!("E1103"), &json!(2), &json!(4))
    );
    assert!(said(&[]).contains("<stdin>:2:2") && !said(&[]).contains('\x1b'));
    assert!(said(&["--color", "always"]).contains('\x1b'));
}

#[test]
fn a_message_shows_only_a_part_of_a_long_line_and_no_control_characters() {
    let ran = translate(
        &[LET],
        format!(
            "{}y + \x1b{}1",
            "1 + ".repeat(50_000),
            "1 + ".repeat(50_000)
        ),
    );
    assert!(
        ran.stderr.contains("<stdin>:1:200001")
            && ran.stderr.len() < 2000
            && !ran.stderr.contains('\x1b'),
        "{}",
        ran.stderr
    );
}

#[test]
fn inherited_attributes_are_expressions() {
    let files = folder(&[(
        "g.eag",
        r#"domain K = a | b(Integer); nonterminal <s !Integer !K* ^Text>; <s !N !KS ^"{N} {KS}"> ::= "go";"#,
    )]);
    let with = |values: &[&str]| {
        run(
            neats()
                .arg("run")
                .arg(files.path().join("g.eag"))
                .args(values.iter().flat_map(|value| ["--in", value])),
            "go",
        )
    };
    assert_eq!(with(&["-1 - 1", "a :: [b(2)]"]).success(), "-2 [a, b(2)]\n");
    for wrong in [
        &["1"][..],
        &["1", "[]", "2"],
        &["true", "[]"],
        &["1 / 0", "[]"],
        &["1", "[b(1 / 0)]"],
        &["1 +", "[]"],
    ] {
        assert_eq!(with(wrong).status, 2, "{wrong:?}");
    }
}

#[test]
fn an_error_in_a_later_stage_names_it_and_shows_its_text() {
    let ran = translate(&[LET, "--then", "languages/ab/machine.eag"], "1");
    assert_eq!((ran.status, ran.stdout.as_str()), (1, ""));
    assert!(
        ran.stderr.contains("in stage 2, languages/ab/machine.eag")
            && ran.stderr.contains("push 1"),
        "{}",
        ran.stderr
    );
}

#[test]
fn statistics_go_to_standard_error() {
    let ran = translate(&[LET, "--stats", "--message-format", "json"], "1 + 2");
    let statistics = &json_lines(&ran.stderr)[0];
    assert_eq!(
        (&statistics["tokens"], ran.stdout.lines().count()),
        (&json!(3), 3)
    );
    assert!(statistics["seconds"]["parse"].is_f64());
}

#[test]
fn a_file_that_cannot_be_read_gets_one_line() {
    let files = folder(&[("binary", "\x7fELF\x02\x01\0\0\0\0\0\0")]);
    let binary = files.path().join("binary");
    for (path, words) in [
        ("missing", "no such file"),
        ("tests", "is a folder"),
        (binary.to_str().unwrap(), "binary file"),
    ] {
        for ran in [translate(&[LET, path], ""), translate(&[path], "")] {
            assert!(
                ran.status == 2 && ran.stderr.lines().count() == 1 && ran.stderr.contains(words),
                "{ran:?}"
            );
        }
    }
}

#[test]
fn the_output_file_is_replaced_only_on_success() {
    let files = folder(&[("out", "old")]);
    let out = files.path().join("out");
    let into = |input| translate(&[LET, "-o", out.to_str().unwrap()], input).status;
    assert_eq!(
        (into("x"), fs::read_to_string(&out).unwrap()),
        (1, "old".into())
    );
    assert_eq!(
        (into("1"), fs::read_to_string(&out).unwrap()),
        (0, "push 1\n".into())
    );
    assert_eq!(fs::read_dir(files.path()).unwrap().count(), 1);
    assert_eq!(translate(&[LET, "-o", "no/such/folder"], "1").status, 2);
}

#[test]
fn a_result_never_replaces_a_grammar_and_only_a_translation_its_input() {
    let texts = [
        ("g.eag", r#"use "base.eag"; output o; <s> ::= (s) "A";"#),
        ("base.eag", r#"<s> ::= (s) "a";"#),
        ("in", "a"),
    ];
    let files = folder(&texts);
    let status = |line: &str| run(neats().current_dir(&files).args(line.split(' ')), "").status;
    for command in [
        "run g.eag in",
        "explain g.eag in",
        "export g.eag --to scheme --input in",
        "build g.eag",
    ] {
        assert_eq!(
            [
                status(&format!("{command} -o g.eag")),
                status(&format!("{command} -o ./base.eag"))
            ],
            [2, 2]
        );
    }
    assert_eq!(
        [
            status("explain g.eag in -o in"),
            status("export g.eag --to prolog --input in -o in")
        ],
        [2, 2]
    );
    texts.iter().for_each(|(name, text)| {
        assert_eq!(fs::read_to_string(files.path().join(name)).unwrap(), *text)
    });
    assert_eq!(status("run g.eag in -o in"), 0);
    assert_eq!(fs::read_to_string(files.path().join("in")).unwrap(), "A\n");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux's devices")]
fn devices_links_and_pipes_are_written_to() {
    assert_eq!(
        translate(&[LET, "-o", "/dev/stdout"], "1").success(),
        "push 1\n"
    );
    let full = translate(&[LET, "-o", "/dev/full"], "1");
    assert!(
        full.status == 2 && full.stderr.contains("no space left"),
        "{full:?}"
    );

    let files = folder(&[("real", "old"), ("long", &"1 + ".repeat(100_000))]);
    let script = r#"ln -s real link && echo 1 | "$0" run "$1" -o link && test -L link && cat real
                    echo 1 | cat long - | "$0" run "$1" | head -n 1"#;
    let mut shell = std::process::Command::new("sh");
    shell
        .current_dir(files.path())
        .args(["-c", script, env!("CARGO_BIN_EXE_neats")])
        .arg(project(LET));
    assert_eq!(
        run(&mut shell, ""),
        Ran {
            status: 0,
            stdout: "push 1\npush 1\n".into(),
            stderr: String::new()
        }
    );
}

/// The same text, as different editors save it.
fn saved(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    vec![
        marked.clone().into(),
        utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace(' ', "\t").into(),
        text.trim_end().into(),
        format!("{text}\x1a").into(),
    ]
}

#[test]
fn files_mean_the_same_however_they_are_saved() {
    let grammar = "skip r\"[\\x20\\t]+\"; // €\n<all> ::= <line> | <all> <line>;\n<line> ::= \"é\" \"\\n\" | \"é\" <no> \"\\n\";\n\
                   <no> ::= \"x\" where false;\n";
    let files = folder(&[]);
    for (grammar, (good, bad)) in saved(grammar)
        .into_iter()
        .zip(saved("é\né\n").into_iter().zip(saved("é\né x\n")))
    {
        let path = files.path().join("g.eag");
        fs::write(&path, grammar).unwrap();
        let with = |input| {
            run(
                neats()
                    .args(["run", "--message-format", "short"])
                    .arg(&path),
                input,
            )
        };
        assert_eq!(
            with(good),
            Ran { status: 0, stdout: String::new(), stderr: String::new() }
        );
        assert_eq!(
            with(bad).stderr,
            "<stdin>:2:3: error[E1102]: the condition `false` does not hold\n"
        );
    }
}

#[test]
fn other_bytes_are_windows_1252_with_a_warning() {
    let ran = translate(
        &[
            "tests/cases/shared-shape/grammar.eag",
            "--message-format",
            "short",
        ],
        b"\"a\xe9\x80\"",
    );
    assert_eq!((ran.status, ran.stdout.as_str()), (0, "string(aé€)\n"));
    assert!(
        ran.stderr.starts_with("<stdin>:1:3: warning[W0001]"),
        "{}",
        ran.stderr
    );
}
