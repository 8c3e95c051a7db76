//! `neats test`, and through it the samples of the project.

use std::fs;
use std::path::Path;

use quick_xml::events::Event;

use crate::support::{Ran, files, folder, neats, project, run};

/// A grammar that prints the words of its input, one on a line. The word `no` is an error, and
/// `spin` takes longer than any test waits.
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

/// Runs `neats test` in a folder.
fn test(folder: impl AsRef<Path>, arguments: &[&str]) -> Ran {
    run(neats().current_dir(folder).arg("test").args(arguments), "")
}

fn read(folder: impl AsRef<Path>, name: &str) -> Option<String> {
    fs::read_to_string(folder.as_ref().join(name)).ok()
}

#[test]
fn the_cases_and_the_shipped_languages_pass() {
    let suites = ["tests/cases", "languages"];
    let arguments = ["test", "--verbose", "--timeout", "300"];
    let ran = run(neats().args(arguments).args(suites), "");
    assert_eq!(ran.stderr, "");
    let passed = ran.success();

    for suite in suites {
        for expectation in [files(suite, "out"), files(suite, "err")].concat() {
            let relative = expectation.strip_prefix(project("")).unwrap();
            let name = relative.with_extension("");
            let line_start = format!("ok {}.", name.display());
            assert!(passed.contains(&line_start), "{name:?} is not run");
        }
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
    let stdout = concat!(
        "FAILED a.in: the output is not as expected\n",
        "--- a.out\n",
        "+++ actual\n",
        "@@ -1,3 +1,3 @@\n",
        " one\n",
        "-2·\n",
        "-three\n",
        "\\ no line end here\n",
        "+two\n",
        "+three\n",
        "\n",
        "1 passed, 1 failed\n",
    );
    let expected = Ran { status: 1, stdout: stdout.into(), stderr: String::new() };
    assert_eq!(test(&suite, &[]), expected);

    let colored = test(&suite, &["--color", "always"]).stdout;
    assert!(colored.contains("\x1b[32m+two"));
}

#[test]
fn a_diff_is_short_and_shows_the_difference() {
    let long = "x".repeat(5000);
    let many = "a ".repeat(5000);
    let suite = folder(&[
        ("grammar.eag", WORDS),
        ("long.in", &format!("{long}new\x1b[2J{long}")),
        ("long.out", &format!("{long}old{long}\n")),
        ("many.in", &many),
        ("many.out", ""),
    ]);
    let shown = test(&suite, &["--color", "always"]).stdout;
    assert!(shown.len() < 3000, "{shown}");
    assert!(shown.contains("xold"), "{shown}");
    assert!(shown.contains("xnew\\u{1b}[2J"), "{shown}");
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
    let diff_then_error = "+++ actual\n-1:9\n+2:1 a refusal\na.in:2:1: error[";
    assert!(shown.contains(diff_then_error), "{shown}");
}

#[test]
fn the_wrong_kind_of_result_fails() {
    let wrongly_accepted = "it is accepted, but `a.err` expects errors";
    let wrongly_rejected = "it is rejected, but should be accepted";
    for (input, expectation, accept, message, status) in [
        ("yes", "a.err", false, wrongly_accepted, 1),
        ("no", "a.out", false, wrongly_rejected, 1),
        ("yes", "unrelated", false, "it has no expected result", 1),
        ("no", "unrelated", true, wrongly_rejected, 1),
        ("yes", "unrelated", true, "1 passed", 0),
    ] {
        let settings = format!("accept = {accept}");
        let suite = folder(&[
            ("grammar.eag", WORDS),
            ("suite.toml", &settings),
            ("a.in", input),
            (expectation, "*"),
        ]);
        let ran = test(&suite, &[]);
        assert!(ran.stdout.contains(message), "{ran:?}");
        assert_eq!(ran.status, status, "{ran:?}");
    }
}

#[test]
fn options_come_from_the_suite_and_the_sample() {
    let add = r#"token <w ^Text> = r"\S+"; skip r"\s+";
        nonterminal <s !Text* ^Text>; <s !TS ^join(TS, W)> ::= <w ^W>;"#;
    let settings = "grammar = '../words.eag'\nsuffix = '.txt'\nargs = ['--target', 'loud']";
    let quoted_arguments = "--target plain --then ../add.eag\n--in '[\"x\", \"y\"]'\n";
    let one_argument_per_line = "--then\n../add.eag\n--in\n[\"x\", \"y\"]\n";
    let suite = folder(&[
        ("words.eag", WORDS),
        ("add.eag", add),
        ("tests/suite.toml", settings),
        ("tests/a.txt", "a"),
        ("tests/a.out", "a!\n"),
        ("tests/deeper/b.c.txt", "b"),
        ("tests/deeper/b.c.args", quoted_arguments),
        ("tests/deeper/b.c.out", "xby\n"),
        ("tests/lines.txt", "c"),
        ("tests/lines.args", one_argument_per_line),
        ("tests/lines.out", "xc!y\n"),
    ]);
    assert_eq!(test(&suite, &[]).success(), "3 passed, 0 failed\n");

    let deeper = suite.path().join("tests/deeper");
    assert_eq!(test(deeper, &[]).success(), "1 passed, 0 failed\n");

    let arguments = ["-v", "tests/a.out", "tests/deeper", "./tests/a.txt"];
    assert_eq!(
        test(&suite, &arguments).success(),
        "ok tests/a.txt\nok tests/deeper/b.c.txt\n2 passed, 0 failed\n"
    );
}

#[test]
fn faulty_settings_are_errors() {
    let assert_refused = |name: &str, text: &str, message: &str| {
        let suite = folder(&[
            ("grammar.eag", WORDS),
            ("a.in", "a"),
            ("a.out", "a\n"),
            (name, text),
        ]);
        let ran = test(&suite, &["--message-format", "short"]);
        assert_eq!(ran.status, 2, "{ran:?}");
        assert!(ran.stderr.contains(message), "{ran:?}");
    };
    for (settings, message) in [
        (
            "sufix = 'in'",
            "suite.toml:1:1: error[E0702]: unknown field `sufix`",
        ),
        ("suffix = 'out'", "suite.toml:1:10: error[E0702]"),
        ("timeout = -1", "suite.toml:1:11: error[E0702]"),
        ("grammar = 'none.eag'", "cannot read `none.eag`"),
    ] {
        assert_refused("suite.toml", settings, message);
    }
    assert_refused("a.args", "--in '1", "a.args:1:1: error[E0702]");
    assert_refused("a.args", "--targte loud", "--targte");
    assert_refused("a.args", "-o a.in", "they name an input or an output");
    assert_refused("a.err", "*", "both `a.out` and `a.err`");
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
        assert_eq!(ran.status, 2, "{paths:?}");
        assert_eq!(ran.stdout, "", "{paths:?}");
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
    let shown = test(&suite, &["--update"]).success();
    assert!(shown.ends_with("1 passed, 0 failed, 3 updated\n"));
    for (name, expected) in [
        ("new.out", Some("a\n")),
        ("now-wrong.err", Some("1:3\n")),
        ("now-wrong.out", None),
        ("now-right.out", Some("b\n")),
        ("now-right.err", None),
        ("same.err", Some("*")),
    ] {
        assert_eq!(read(&suite, name).as_deref(), expected, "{name}");
    }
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
    let arguments = [
        "--grammar",
        "student.eag",
        "--update",
        "--junit",
        "report.xml",
    ];
    let ran = test(&suite, &arguments);
    assert_eq!(ran.status, 2, "{ran:?}");
    let summary = "0 passed, 0 failed, 2 broken\n";
    assert!(ran.stdout.ends_with(summary), "{ran:?}");
    assert_eq!(ran.stderr.matches("error[").count(), 1);
    assert_eq!(read(&suite, "a.out").unwrap(), "a");
    let report = read(&suite, "report.xml").unwrap();
    assert!(report.contains(r#"tests="2" failures="0" errors="2""#));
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
    assert_eq!(ran.status, 1, "{ran:?}");
    assert!(ran.stdout.contains("-a\n+a?\n"), "{ran:?}");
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
        let path = |suffix| suite.path().join(format!("{number}.{suffix}"));
        fs::write(path("in"), "a ".repeat(number % 3)).unwrap();
        fs::write(path("out"), "a\n").unwrap();
    }
    let alone = test(&suite, &["-v", "--jobs", "1"]);
    assert!(alone.stdout.ends_with("13 passed, 27 failed\n"));
    assert_eq!(test(&suite, &["-v", "--jobs", "5"]), alone);
}

#[test]
fn the_report_replaces_no_file_that_the_tests_read() {
    let texts = [
        ("s/suite.toml", "accept = true"),
        ("s/grammar.eag", r#"use "../words.eag";"#),
        ("words.eag", WORDS),
        ("s/a.in", "a"),
        ("s/a.out", "a\n"),
        ("s/a.args", "--then next.eag"),
        ("s/next.eag", r#"use "faulty.eag";"#),
        ("s/faulty.eag", "<s> ::= <missing>;"),
    ];
    let suite = folder(&texts);
    for (name, text) in texts {
        let ran = test(&suite, &["s", "--junit", &format!("s/../{name}")]);
        assert!(ran.stderr.starts_with("error[E0005]"), "{name}: {ran:?}");
        assert_eq!((ran.status, ran.stdout.as_str()), (2, ""));
        assert_eq!(read(&suite, name).unwrap(), text);
    }

    test(&suite, &["s", "--junit", "s/a.err"]);
    assert_eq!(read(&suite, "s/a.err"), None);
    fs::write(suite.path().join("s/a.xml"), "old").unwrap();
    test(&suite, &["s", "--junit", "s/a.xml"]);
    assert!(read(&suite, "s/a.xml").unwrap().contains("<testsuites"));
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
    let ran = test(&suite, &["--junit", "report.xml", "--color", "always"]);
    assert_eq!(ran.status, 1);

    let text = read(&suite, "report.xml").unwrap();
    let mut reader = quick_xml::Reader::from_str(&text);
    let mut elements = 0;
    loop {
        match reader.read_event().unwrap() {
            Event::Start(_) | Event::Empty(_) => elements += 1,
            Event::Eof => break,
            _ => {}
        }
    }
    assert_eq!(elements, 6, "{text}");
    for piece in [
        r#"<testsuites name="neats test" tests="2" failures="1" errors="0""#,
        r#"<testcase name="a&amp;b""#,
        "+]]&gt;&lt;/failure&gt;",
    ] {
        assert!(text.contains(piece), "{text}");
    }
    assert!(!text.contains(['\x01', '\x1b', '\u{ffff}']));
}

#[test]
#[cfg(unix)]
fn translations_are_built_and_run_only_on_request() {
    let settings = "accept = true\n[program]\n\
                    file = 'text'\nbuild = ['sh', '-n', 'text']\nrun = ['sh', 'text']";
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
    for message in [
        "differs.in: the program's output is not as expected",
        "floods.in: `sh` printed more than 16 MiB",
        "ill-formed.in: `sh -n text` failed",
        "signal.in: the program crashed",
        "1 passed, 4 failed",
    ] {
        assert!(shown.contains(message), "{shown}");
    }
    test(&suite, &["--execute", "--update", "differs.in"]).success();
    assert_eq!(read(&suite, "differs.stdout").unwrap(), "");

    let settings = "accept = true\n[program]\nfile = 'text'\nrun = ['sleep', '600']";
    let slow = folder(&[
        ("grammar.eag", WORDS),
        ("suite.toml", settings),
        ("a.in", ""),
    ]);
    let shown = test(&slow, &["--execute", "--timeout", "2"]).stdout;
    assert!(shown.contains("`sleep` timed out after 2 s"));
}
