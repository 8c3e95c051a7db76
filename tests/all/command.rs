//! `neats run`: options, exit statuses, and files as people save them.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Ran, folder, neats, project, run};

const LET: &str = "tests/cases/let/grammar.eag";
const SHARED_SHAPE: &str = "tests/cases/shared-shape/grammar.eag";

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
    let from_file = translate(&[LET, "tests/cases/let/simple.in"], "");
    assert_eq!(from_file.success(), expected);
    let program = "let x = 2 in x + 3";
    assert_eq!(translate(&[LET], program).success(), expected);
    assert_eq!(translate(&[LET, "-"], program).success(), expected);
}

#[test]
fn json_has_one_object_for_each_symbol() {
    let symbols = json_lines(&translate(&[LET, "--format", "json"], "1 + 2").success());
    let push = json!({"symbol": "push", "values": [2]});
    let add = json!({"text": "add"});
    assert_eq!(symbols[1..], [push, add]);

    let output = translate(&[SHARED_SHAPE, "--format", "json"], "\"\\\" + 1").success();
    let value = json!({"value": {"constructor": "string", "arguments": ["\\1"]}});
    assert_eq!(json_lines(&output), [value]);
}

#[test]
fn messages_are_human_short_or_json() {
    let messages = |options: &[&str]| {
        let ran = translate(&[&[LET], options].concat(), "1 +\n\tyy");
        assert_eq!((ran.status, ran.stdout.as_str()), (1, ""));
        ran.stderr
    };
    assert_eq!(
        messages(&["--message-format", "short"]),
        "<stdin>:2:2: error[E1103]: `yy` is not defined\n"
    );
    let object = &json_lines(&messages(&["--message-format", "json"]))[0];
    assert_eq!(object["code"], "E1103");
    assert_eq!(object["line"], 2);
    assert_eq!(object["labels"][0]["end_column"], 4);

    let human = messages(&[]);
    assert!(human.contains("<stdin>:2:2"), "{human}");
    assert!(!human.contains('\x1b'), "{human}");
    assert!(messages(&["--color", "always"]).contains('\x1b'));
}

#[test]
fn a_message_shows_only_a_part_of_a_long_line_and_no_control_characters() {
    let padding = "1 + ".repeat(50_000);
    let message = translate(&[LET], format!("{padding}y + \x1b{padding}1")).stderr;
    assert!(message.contains("<stdin>:1:200001"), "{message}");
    assert!(message.len() < 2000, "{message}");
    assert!(!message.contains('\x1b'), "{message}");
}

#[test]
fn inherited_attributes_are_expressions() {
    let grammar = r#"domain K = a | b(Integer); nonterminal <s !Integer !K* ^Text>;
        <s !N !KS ^"{N} {KS}"> ::= "go";"#;
    let files = folder(&[("g.eag", grammar)]);
    let run_with = |values: &[&str]| {
        let mut command = neats();
        command.arg("run").arg(files.path().join("g.eag"));
        for value in values {
            command.args(["--in", value]);
        }
        run(&mut command, "go")
    };
    let ran = run_with(&["-1 - 1", "a :: [b(2)]"]);
    assert_eq!(ran.success(), "-2 [a, b(2)]\n");
    for wrong in [
        &["1"][..],
        &["1", "[]", "2"],
        &["true", "[]"],
        &["1 / 0", "[]"],
        &["1", "[b(1 / 0)]"],
        &["1 +", "[]"],
    ] {
        assert_eq!(run_with(wrong).status, 2, "{wrong:?}");
    }
}

#[test]
fn an_error_in_a_later_stage_names_it_and_shows_its_text() {
    let ran = translate(&[LET, "--then", "languages/ab/machine.eag"], "1");
    assert_eq!((ran.status, ran.stdout.as_str()), (1, ""));
    for words in ["in stage 2, languages/ab/machine.eag", "push 1"] {
        assert!(ran.stderr.contains(words), "{}", ran.stderr);
    }
}

#[test]
fn statistics_go_to_standard_error() {
    let ran = translate(&[LET, "--stats", "--message-format", "json"], "1 + 2");
    let statistics = &json_lines(&ran.stderr)[0];
    assert_eq!(statistics["tokens"], 3);
    assert!(statistics["seconds"]["parse"].is_f64());
    assert_eq!(ran.stdout.lines().count(), 3);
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
            assert_eq!(ran.status, 2, "{ran:?}");
            assert_eq!(ran.stderr.lines().count(), 1, "{ran:?}");
            assert!(ran.stderr.contains(words), "{ran:?}");
        }
    }
}

#[test]
fn the_output_file_is_replaced_only_on_success() {
    let files = folder(&[("out", "old")]);
    let out = files.path().join("out");
    let arguments = [LET, "-o", out.to_str().unwrap()];

    assert_eq!(translate(&arguments, "x").status, 1);
    assert_eq!(fs::read_to_string(&out).unwrap(), "old");

    assert_eq!(translate(&arguments, "1").status, 0);
    assert_eq!(fs::read_to_string(&out).unwrap(), "push 1\n");

    assert_eq!(fs::read_dir(files.path()).unwrap().count(), 1);
    assert_eq!(translate(&[LET, "-o", "no/such/folder"], "1").status, 2);
}

#[test]
#[cfg(unix)]
fn the_output_file_keeps_its_owner_and_permissions_but_no_setuid_bit() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};

    let files = folder(&[("out", "old")]);
    let out = files.path().join("out");
    // This succeeds for root. For anyone else the file stays their own.
    let _ = chown(&out, Some(1234), Some(5678));
    fs::set_permissions(&out, fs::Permissions::from_mode(0o6750)).unwrap();
    let old = out.metadata().unwrap();

    translate(&[LET, "-o", out.to_str().unwrap()], "1").success();
    let new = out.metadata().unwrap();
    assert_eq!((new.uid(), new.gid()), (old.uid(), old.gid()));
    assert_eq!(new.mode() & 0o7777, 0o750);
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
        assert_eq!(status(&format!("{command} -o g.eag")), 2, "{command}");
        assert_eq!(status(&format!("{command} -o ./base.eag")), 2, "{command}");
    }
    assert_eq!(status("explain g.eag in -o in"), 2);
    assert_eq!(status("export g.eag --to prolog --input in -o in"), 2);
    for (name, text) in texts {
        assert_eq!(fs::read_to_string(files.path().join(name)).unwrap(), text);
    }

    assert_eq!(status("run g.eag in -o in"), 0);
    assert_eq!(fs::read_to_string(files.path().join("in")).unwrap(), "A\n");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux's devices")]
fn devices_links_and_pipes_are_written_to() {
    let stdout = translate(&[LET, "-o", "/dev/stdout"], "1");
    assert_eq!(stdout.success(), "push 1\n");
    let full = translate(&[LET, "-o", "/dev/full"], "1");
    assert_eq!(full.status, 2, "{full:?}");
    assert!(full.stderr.contains("no space left"), "{full:?}");

    let files = folder(&[("real", "old"), ("long", &"1 + ".repeat(100_000))]);
    let script = r#"ln -s real link && echo 1 | "$0" run "$1" -o link && test -L link && cat real
                    echo 1 | cat long - | "$0" run "$1" | head -n 1"#;
    let mut shell = Command::new("sh");
    shell
        .current_dir(files.path())
        .args(["-c", script, env!("CARGO_BIN_EXE_neats")])
        .arg(project(LET));
    let ran = run(&mut shell, "");
    assert_eq!(ran.stderr, "");
    assert_eq!(ran.success(), "push 1\npush 1\n");
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

/// The same text, as different editors save it.
fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let with_bom = format!("\u{feff}{text}");
    vec![
        with_bom.clone().into(),
        utf16(&with_bom.replace('\n', "\r\n"), u16::to_le_bytes),
        utf16(&with_bom, u16::to_be_bytes),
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
    let grammars = saved_forms(concat!(
        "skip r\"[\\x20\\t]+\"; // €\n",
        "<all> ::= <line> | <all> <line>;\n",
        "<line> ::= \"é\" \"\\n\" | \"é\" <no> \"\\n\";\n",
        "<no> ::= \"x\" where false;\n",
    ));
    let good_inputs = saved_forms("é\né\n");
    let bad_inputs = saved_forms("é\né x\n");

    let files = folder(&[]);
    let path = files.path().join("g.eag");
    let arguments = ["--message-format", "short", path.to_str().unwrap()];
    for (form, grammar) in grammars.iter().enumerate() {
        fs::write(&path, grammar).unwrap();
        assert_eq!(
            translate(&arguments, &good_inputs[form]),
            Ran { status: 0, stdout: String::new(), stderr: String::new() }
        );
        assert_eq!(
            translate(&arguments, &bad_inputs[form]).stderr,
            "<stdin>:2:3: error[E1102]: the condition `false` does not hold\n"
        );
    }
}

#[test]
fn other_bytes_are_windows_1252_with_a_warning() {
    let input = b"\"a\xe9\x80\"";
    let ran = translate(&[SHARED_SHAPE, "--message-format", "short"], input);
    assert_eq!((ran.status, ran.stdout.as_str()), (0, "string(aé€)\n"));
    let warning = "<stdin>:1:3: warning[W0001]";
    assert!(ran.stderr.starts_with(warning), "{}", ran.stderr);
}
