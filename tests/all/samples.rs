//! `neats test`, and through it the samples of the project.

use std::fs;
use std::path::Path;

use quick_xml::events::Event;

use crate::support::{Ran, files, folder, neats, run};

/// Prints its words, one on a line. `no` is an error, and `spin` takes longer than any test waits.
const WORDS: &str = r#"
    token <word ^Text> = r"[^ \n]+";
    skip r"[ \n]+";
    function spin(N: Integer): Integer = if N == 0 then 0 else spin(N - 1) + spin(N - 1);
    <words> ::= <empty> | (more) <words> <word ^W>
        where W != "no" otherwise "a refusal" at W
        where W != "spin" || spin(60) == 0;
    output plain; <words> ::= (more) <words> "{W}";
    output loud;  <words> ::= (more) <words> "{W}!";
"#;

fn test(folder: impl AsRef<Path>, arguments: &[&str]) -> Ran {
    run(neats().current_dir(folder).arg("test").args(arguments), "")
}

fn read(folder: impl AsRef<Path>, name: &str) -> Option<String> {
    fs::read_to_string(folder.as_ref().join(name)).ok()
}

#[test]
fn the_cases_and_the_shipped_languages_pass() {
    let ran = run(
        neats().args([
            "test",
            "--verbose",
            "--timeout",
            "300",
            "tests/cases",
            "languages",
        ]),
        "",
    );
    assert_eq!(ran.stderr, "");
    let passed = ran.success();
    for expectation in ["tests/cases", "languages"]
        .iter()
        .flat_map(|at| [files(at, "out"), files(at, "err")])
        .flatten()
    {
        let name = expectation
            .strip_prefix(env!("CARGO_MANIFEST_DIR"))
            .unwrap()
            .with_extension("");
        assert!(
            passed.contains(&format!("ok {}.", name.display())),
            "{name:?} is not run"
        );
    }
}

#[test]
fn a_changed_output_fails_with_a_diff() {
    let suite = folder(&[
        ("grammar.eag", WORDS),
        ("a.in", "one two three"),
        ("a.out", "one\n2 \nthree"),
        ("b.in", "one"),
        ("b.out", "\u{feff}one\r\n"),
    ]);
    let stdout = "FAILED a.in: the output is not as expected\n--- a.out\n+++ actual\n@@ -1,3 +1,3 @@\n \
                  one\n-2·\n-three\n\\ no line end here\n+two\n+three\n\n1 passed, 1 failed\n";
    assert_eq!(
        test(&suite, &[]),
        Ran { status: 1, stdout: stdout.into(), stderr: String::new() }
    );
    assert!(
        test(&suite, &["--color", "always"])
            .stdout
            .contains("\x1b[32m+two")
    );
}

#[test]
fn a_diff_is_short_and_shows_the_difference() {
    let (long, many) = ("x".repeat(5000), "a ".repeat(5000));
    let suite = folder(&[
        ("grammar.eag", WORDS),
        ("long.in", &format!("{long}new\x1b[2J{long}")),
        ("long.out", &format!("{long}old{long}\n")),
        ("many.in", &many),
        ("many.out", ""),
    ]);
    let shown = test(&suite, &["--color", "always"]).stdout;
    assert!(
        shown.len() < 3000 && shown.contains("xold") && shown.contains("xnew\\u{1b}[2J"),
        "{shown}"
    );
    assert!(shown.contains("… and 4943 more lines"), "{shown}");
}

#[test]
fn errors_are_compared_by_place() {
    for (expected, status) in [
        ("1:3\n2:1\n", 0),
        ("# in any order\n2:1\n\n1:3 a refusal", 0),
        ("1\n2 refusal\n", 0),
        ("*\n", 0),
        ("2:1\n*\n", 0),
        ("1:3\n", 1),
        ("1:3\n2:2\n", 1),
        ("1:3\n2:1\n3:1\n", 1),
        ("1:3 a denial\n2:1\n", 1),
        ("3:1\n*\n", 1),
        ("", 1),
        ("1:x\n", 2),
    ] {
        let suite = folder(&[
            ("grammar.eag", WORDS),
            ("a.in", "a no\nno"),
            ("a.err", expected),
        ]);
        assert_eq!(test(&suite, &[]).status, status, "{expected}");
    }
    let suite = folder(&[
        ("grammar.eag", WORDS),
        ("a.in", "a no\nno"),
        ("a.err", "1:3\n1:9\n"),
    ]);
    let shown = test(&suite, &["--message-format", "short"]).stdout;
    assert!(
        shown.contains("+++ actual\n-1:9\n+2:1 a refusal\na.in:2:1: error["),
        "{shown}"
    );
}

#[test]
fn the_wrong_kind_of_result_fails() {
    for (input, expectation, accept, said) in [
        (
            "yes",
            "a.err",
            false,
            "it is accepted, but `a.err` expects errors",
        ),
        (
            "no",
            "a.out",
            false,
            "it is rejected, but should be accepted",
        ),
        ("yes", "unrelated", false, "it has no expected result"),
        (
            "no",
            "unrelated",
            true,
            "it is rejected, but should be accepted",
        ),
        ("yes", "unrelated", true, "1 passed"),
    ] {
        let settings = format!("accept = {accept}");
        let suite = folder(&[
            ("grammar.eag", WORDS),
            ("suite.toml", &settings),
            ("a.in", input),
            (expectation, "*"),
        ]);
        let ran = test(&suite, &[]);
        assert!(
            ran.stdout.contains(said) && ran.status == i32::from(said != "1 passed"),
            "{ran:?}"
        );
    }
}

#[test]
fn options_come_from_the_suite_and_the_sample() {
    let suite = folder(&[
        ("words.eag", WORDS),
        (
            "add.eag",
            r#"token <w ^Text> = r"\S+"; skip r"\s+"; nonterminal <s !Text* ^Text>; <s !TS ^join(TS, W)> ::= <w ^W>;"#,
        ),
        (
            "tests/suite.toml",
            "grammar = '../words.eag'\nsuffix = '.txt'\nargs = ['--target', 'loud']",
        ),
        ("tests/a.txt", "a"),
        ("tests/a.out", "a!\n"),
        ("tests/deeper/b.c.txt", "b"),
        (
            "tests/deeper/b.c.args",
            "--target plain --then ../add.eag\n--in '[\"x\", \"y\"]'\n",
        ),
        ("tests/deeper/b.c.out", "xby\n"),
        ("tests/lines.txt", "c"),
        (
            "tests/lines.args",
            "--then\n../add.eag\n--in\n[\"x\", \"y\"]\n",
        ),
        ("tests/lines.out", "xc!y\n"),
    ]);
    assert_eq!(test(&suite, &[]).success(), "3 passed, 0 failed\n");
    assert_eq!(
        test(suite.path().join("tests/deeper"), &[]).success(),
        "1 passed, 0 failed\n"
    );
    let named = test(
        &suite,
        &["-v", "tests/a.out", "tests/deeper", "./tests/a.txt"],
    )
    .success();
    assert_eq!(
        named,
        "ok tests/a.txt\nok tests/deeper/b.c.txt\n2 passed, 0 failed\n"
    );
}

#[test]
fn faulty_settings_are_errors() {
    for (name, text, said) in [
        (
            "suite.toml",
            "sufix = 'in'",
            "suite.toml:1:1: error[E0702]: unknown field `sufix`",
        ),
        (
            "suite.toml",
            "suffix = 'out'",
            "suite.toml:1:10: error[E0702]",
        ),
        (
            "suite.toml",
            "timeout = -1",
            "suite.toml:1:11: error[E0702]",
        ),
        (
            "suite.toml",
            "grammar = 'none.eag'",
            "cannot read `none.eag`",
        ),
        ("a.args", "--in '1", "a.args:1:1: error[E0702]"),
        ("a.args", "--targte loud", "--targte"),
        ("a.args", "-o a.in", "they name an input or an output"),
        ("a.err", "*", "both `a.out` and `a.err`"),
    ] {
        let suite = folder(&[
            ("grammar.eag", WORDS),
            ("a.in", "a"),
            ("a.out", "a\n"),
            (name, text),
        ]);
        let ran = test(&suite, &["--message-format", "short"]);
        assert!(ran.status == 2 && ran.stderr.contains(said), "{ran:?}");
    }
}

#[test]
fn finding_no_samples_is_a_failure() {
    let suite = folder(&[
        ("good/grammar.eag", WORDS),
        ("good/a.in", ""),
        ("good/a.out", ""),
        ("bare/a.in", ""),
    ]);
    for paths in [
        &["bare"][..],
        &["good", "bare"],
        &["bare/a.in"],
        &["missing"],
        &["good", "--suffix", "txt"],
    ] {
        let ran = test(&suite, paths);
        assert_eq!((ran.status, ran.stdout.as_str()), (2, ""), "{paths:?}");
    }
}

#[test]
#[cfg(unix)]
fn the_search_skips_products_and_survives_a_circle_of_links() {
    let suite = folder(&[
        ("grammar.eag", WORDS),
        ("a.in", ""),
        ("a.out", ""),
        (".git/b.in", ""),
        ("target/CACHEDIR.TAG", ""),
        ("target/c.in", ""),
    ]);
    std::os::unix::fs::symlink(".", suite.path().join("again")).unwrap();
    assert_eq!(test(&suite, &[]).success(), "1 passed, 0 failed\n");
}

#[test]
fn update_rewrites_only_what_fails() {
    let suite = folder(&[
        ("grammar.eag", WORDS),
        ("new.in", "a"),
        ("now-wrong.in", "a no"),
        ("now-wrong.out", "a\n"),
        ("now-right.in", "b"),
        ("now-right.err", "*"),
        ("same.in", "no"),
        ("same.err", "*"),
    ]);
    assert!(
        test(&suite, &["--update"])
            .success()
            .ends_with("1 passed, 0 failed, 3 updated\n")
    );
    let texts = [
        "new.out",
        "now-wrong.err",
        "now-wrong.out",
        "now-right.out",
        "now-right.err",
        "same.err",
    ]
    .map(|name| read(&suite, name));
    let expected = [
        Some("a\n"),
        Some("1:3\n"),
        None,
        Some("b\n"),
        None,
        Some("*"),
    ];
    assert_eq!(texts.each_ref().map(Option::as_deref), expected);
    assert_eq!(test(&suite, &[]).success(), "4 passed, 0 failed\n");
}

#[test]
fn a_faulty_grammar_passes_nothing_updates_nothing_and_is_shown_once() {
    let suite = folder(&[
        ("student.eag", "<a> ::= <b>;"),
        ("a.in", ""),
        ("a.out", "a"),
        ("b.in", ""),
        ("b.err", "*"),
    ]);
    let ran = test(
        &suite,
        &[
            "--grammar",
            "student.eag",
            "--update",
            "--junit",
            "report.xml",
        ],
    );
    assert!(
        ran.status == 2 && ran.stdout.ends_with("0 passed, 0 failed, 2 broken\n"),
        "{ran:?}"
    );
    assert_eq!(ran.stderr.matches("error[").count(), 1);
    assert_eq!(read(&suite, "a.out").unwrap(), "a");
    assert!(
        read(&suite, "report.xml")
            .unwrap()
            .contains(r#"tests="2" failures="0" errors="2""#)
    );
}

#[test]
fn another_grammar_takes_the_place_of_the_suites() {
    let other = WORDS.replace("\"{W}\"", "\"{W}?\"");
    let suite = folder(&[
        ("s/grammar.eag", WORDS),
        ("s/a.in", "a"),
        ("s/a.out", "a\n"),
        ("kim.eag", &other),
    ]);
    let ran = test(&suite, &["s", "--grammar", "kim.eag"]);
    assert!(
        ran.status == 1 && ran.stdout.contains("-a\n+a?\n"),
        "{ran:?}"
    );
}

#[test]
fn a_sample_that_takes_too_long_is_stopped_and_the_next_is_run() {
    let suite = folder(&[
        ("grammar.eag", WORDS),
        ("suite.toml", "timeout = 2\nargs = ['--max-calls', '0']"),
        ("a.in", "spin"),
        ("a.err", "*"),
        ("b.in", "b"),
        ("b.out", "b\n"),
    ]);
    let ran = test(&suite, &["--jobs", "1", "--update"]);
    assert_eq!(
        ran.stdout,
        "FAILED a.in: the translation timed out after 2 s\n\n1 passed, 1 failed\n"
    );
}

#[test]
fn results_come_in_order_from_any_number_of_jobs() {
    let suite = folder(&[("grammar.eag", WORDS)]);
    for number in 0..40 {
        fs::write(
            suite.path().join(format!("{number}.in")),
            "a ".repeat(number % 3),
        )
        .unwrap();
        fs::write(suite.path().join(format!("{number}.out")), "a\n").unwrap();
    }
    let alone = test(&suite, &["-v", "--jobs", "1"]);
    assert!(alone.stdout.ends_with("13 passed, 27 failed\n"));
    assert_eq!(test(&suite, &["-v", "--jobs", "5"]), alone);
}

#[test]
fn junit_xml_is_well_formed_whatever_the_samples_hold() {
    let suite = folder(&[
        ("grammar.eag", WORDS),
        ("a&b.in", "]]></failure>\x01\u{ffff}"),
        ("a&b.out", ""),
        ("more/c.in", ""),
        ("more/c.out", ""),
    ]);
    assert_eq!(
        test(&suite, &["--junit", "report.xml", "--color", "always"]).status,
        1
    );
    let text = read(&suite, "report.xml").unwrap();
    let (mut reader, mut tags) = (quick_xml::Reader::from_str(&text), Vec::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) => tags.push(tag.to_owned()),
            Event::Eof => break,
            _ => {}
        }
    }
    assert_eq!(tags.len(), 6, "{text}");
    assert!(
        text.contains(r#"<testsuites name="neats test" tests="2" failures="1" errors="0""#),
        "{text}"
    );
    assert!(
        text.contains(r#"<testcase name="a&amp;b""#) && text.contains("+]]&gt;&lt;/failure&gt;"),
        "{text}"
    );
    assert!(!text.contains(['\x01', '\x1b', '\u{ffff}']));
}

#[test]
#[cfg(unix)]
fn translations_are_built_and_run_only_on_request() {
    let settings = "accept = true\n[program]\nfile = 'text'\nbuild = ['sh', '-n', 'text']\nrun = ['sh', 'text']";
    let suite = folder(&[
        ("grammar.eag", WORDS),
        ("suite.toml", settings),
        ("copies.in", "cat false"),
        ("copies.stdin", "given\n"),
        ("copies.stdout", "given\n"),
        ("differs.in", "cat"),
        ("differs.stdout", "something\n"),
        ("floods.in", "yes"),
        ("ill-formed.in", "fi"),
        ("signal.in", "kill${IFS}$$"),
    ]);
    assert_eq!(
        test(&suite, &[]).success(),
        "The translations were not run; `--execute` does that.\n5 passed, 0 failed\n"
    );
    let shown = test(&suite, &["--execute"]).stdout;
    for said in [
        "differs.in: the program's output is not as expected",
        "floods.in: `sh` printed more than 16 MiB",
        "ill-formed.in: `sh -n text` failed",
        "signal.in: the program crashed",
        "1 passed, 4 failed",
    ] {
        assert!(shown.contains(said), "{shown}");
    }
    test(&suite, &["--execute", "--update", "differs.in"]).success();
    assert_eq!(read(&suite, "differs.stdout").unwrap(), "");

    let slow = folder(&[
        ("grammar.eag", WORDS),
        (
            "suite.toml",
            "accept = true\n[program]\nfile = 'text'\nrun = ['sleep', '600']",
        ),
        ("a.in", ""),
    ]);
    assert!(
        test(&slow, &["--execute", "--timeout", "2"])
            .stdout
            .contains("`sleep` timed out after 2 s")
    );
}
