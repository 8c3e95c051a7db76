//! SWI-Prolog and Guile run the exports, and must do what `neats run` does.

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

use crate::support::{Ran, files, files_in, folder, neats, project, run};

/// Runs an export as the manual says to, in a locale that knows only ASCII.
fn execute(to: &str, scratch: &Path, program: &str) -> Ran {
    let file = scratch.join(format!("export.{to}"));
    fs::write(&file, program).unwrap();
    let mut command = Command::new(if to == "prolog" { "swipl" } else { "guile" });
    run(
        command
            .arg(file)
            .env("LC_ALL", "C")
            .env("XDG_CACHE_HOME", scratch)
            .env_remove("GUILE_AUTO_COMPILE"),
        "",
    )
}

/// What `neats run` does, after making sure that both exports do the same.
#[track_caller]
fn compare(grammar: &Path, input: &Path, more: &[String]) -> Ran {
    let (expected, scratch) = (
        run(neats().arg("run").args([grammar, input]).args(more), ""),
        TempDir::new().unwrap(),
    );
    assert!(expected.status < 2, "{}", expected.stderr);
    for to in ["prolog", "scheme"] {
        let exported = run(
            neats()
                .arg("export")
                .arg(grammar)
                .args(["--to", to, "--input"])
                .arg(input)
                .args(more),
            "",
        );
        if expected.stderr.contains("error[E10") {
            assert_eq!((exported.status, &*exported.stdout), (1, ""), "{input:?}");
            continue;
        }
        let Ran { status, stdout, stderr } = execute(to, scratch.path(), &exported.success());
        assert!(
            files_in(scratch.path())
                .iter()
                .all(|file| file.parent() == Some(scratch.path())),
            "Guile left a file"
        );
        assert_eq!(
            (status, &stdout),
            (expected.status, &expected.stdout),
            "{input:?} in {to}: {stderr}"
        );
        let is_clean = if status == 0 {
            stderr.is_empty()
        } else {
            stderr.starts_with("The input is rejected: ")
        };
        assert!(
            is_clean && stderr.lines().count() < 2,
            "{input:?} in {to}: {stderr}"
        );
    }
    expected
}

#[track_caller]
fn compare_text(grammar: &str, input: &str) -> Ran {
    let scratch = folder(&[("g.eag", grammar), ("input", input)]);
    compare(
        &scratch.path().join("g.eag"),
        &scratch.path().join("input"),
        &[],
    )
}

/// Compares on the samples that lie directly in a folder, and gives the exit statuses.
fn compare_samples(grammar: &str, samples: &str, suffix: &str) -> Vec<i32> {
    let sample = |input: &Path| {
        let arguments = fs::read_to_string(input.with_extension("args")).unwrap_or_default();
        compare(&project(grammar), input, &shlex::split(&arguments).unwrap()).status
    };
    let inputs = files(samples, suffix);
    inputs
        .iter()
        .filter(|input| input.parent() == Some(&project(samples)))
        .map(|input| sample(input))
        .collect()
}

fn fixture(name: &str) -> String {
    fs::read_to_string(project("tests/exports").join(name)).unwrap()
}

#[test]
#[ignore = "needs swipl and guile"]
fn the_small_languages() {
    for (language, grammar, suffix) in [
        ("binary", "binary", "in"),
        ("ab", "code", "ab"),
        ("pascal", "ir", "pas"),
        ("pam", "code", "pam"),
        ("tiny", "tiny", "tiny"),
    ] {
        let statuses = compare_samples(
            &format!("languages/{language}/{grammar}.eag"),
            &format!("languages/{language}/samples"),
            suffix,
        );
        assert!(
            statuses.contains(&0) && statuses.contains(&1),
            "{language}: {statuses:?}"
        );
    }
}

#[test]
#[ignore = "needs swipl and guile"]
fn the_machines_that_run_their_code() {
    let ab = compare(
        &project("languages/ab/machine.eag"),
        &project("languages/ab/samples/paper.out"),
        &[],
    );
    assert_eq!(ab.stdout, "20\n");
    let code = run(
        neats().args([
            "run",
            "languages/pam/code.eag",
            "languages/pam/samples/run/gcd.pam",
        ]),
        "",
    );
    let scratch = folder(&[("code", &code.success())]);
    let (machine, code) = (
        project("languages/pam/machine.eag"),
        scratch.path().join("code"),
    );
    assert_eq!(
        compare(&machine, &code, &["--in".into(), "[12, 18]".into()]).success(),
        "6\n"
    );
}

#[test]
#[ignore = "needs swipl and guile"]
fn the_large_languages() {
    for (grammar, input) in [
        ("oberon0/c.eag", "oberon0/samples/scopes.ob"),
        ("course-pascal/x86.eag", "course-pascal/samples/records.pas"),
    ] {
        compare(
            &project("languages").join(grammar),
            &project("languages").join(input),
            &[],
        )
        .success();
    }
}

#[test]
#[ignore = "needs swipl and guile"]
fn the_cases() {
    for input in files("tests/cases", "in") {
        let status = compare(&input.with_file_name("grammar.eag"), &input, &[]).status;
        assert_eq!(
            status == 0,
            input.with_extension("out").exists(),
            "{input:?}"
        );
    }
}

#[test]
#[ignore = "needs swipl and guile"]
fn awkward_names_and_texts() {
    let input = "``` <it's> <a b> <> <#t> <é> <1> <x}#y|\\\"\n;> [\"'\\ \x01\u{2028}\u{feff}\u{ffff}𝄞] % \" 1.5e300 2.5e-310";
    assert!(
        compare_text(&fixture("names.eag"), input)
            .success()
            .contains("<it's> true false, <a b> false true")
    );
}

#[test]
#[ignore = "needs swipl and guile"]
fn choices_wait_for_what_they_do_in_a_translation() {
    let grammar = fixture("choices.eag");
    let accepted = "? 1 3  ? 2 3  ? 1 40  ? 0 40  @ A 5\n@ ÄbΣ 5  @ İx 6  & -1 2  & 1 2  # 4  $ A  $ b  ~ 4000000000 0";
    assert!(
        compare_text(&grammar, accepted)
            .success()
            .contains("two words ÄbΣ äbς äbσàς 2 ")
    );
    for rejected in [
        "& -1 -2",
        "# -1",
        "$ c",
        "~ 2 1",
        "? 2 99",
        "? 9223372036854775807 1",
    ] {
        assert_eq!(compare_text(&grammar, rejected).status, 1, "{rejected}");
    }
}

/// Expressions with a value, and after `undefined()` those without.
const EXPRESSIONS: &str = r#"
    [7 / 2, -7 / 2, 7 % 3, -7 % 3, 7 % -3, min(2, -3), max(2, -3), abs(-4), - -5, 3 - -1, 1 - (2 - 3), -(1 + 2)]
    [-9223372036854775807 - 1, (-9223372036854775807 - 1) % -1, 9223372036854775806 + 1]
    [(1 < 2), (2 <= 2), (1 > 2), (1 >= 2), (0.1 < 0.2), 1 != 1, not(true), 0.5 + 0.25 == 0.75]
    [real(2), real(9007199254740993), 1.0 / 3.0, 4.0 / 2.0, 5.5 % 2.0, -5.5 % 2.0, -4.0 % 2.0, 1.0e300 % 7.0, 0.1 + 0.2]
    [-0.0, 0.0 * -1.0, 1.0e15, 1.0e16, 1.5e21, 123456789012345680.0, 1.0e23, 0.001, 1.0e-5, -1.25e-7, 5.0e-324, 100.0]
    [pow(2.0, -2), pow(-2.0, 3), pow(-2.0, 2), pow(0.0, 0), pow(1.0, 9), pow(1.1, 37), pow(10.0, -400), pow(-0.5, 2001)]
    [min(1.5, 0.5), max(1.5, 0.5), abs(-0.5), 1.0e-200 * 1.0e-200]
    [false && 1 / 0 == 1, true || undefined(), (true || false) && false, if true then false else undefined()]
    (name("a" ++ "b") == 'ab', 'A', length("añb€𝄞"), code("𝄞"), character(8364), slice("añb€", 1, 3), spelling('Ab'))
    [parse_integer("-ff", 16), parse_integer("+Z", 36), parse_integer("-9223372036854775808", 10)]
    [join(["a", "b"], ", "), join([], "-"), replace("aaa.b", "aa", "$1"), replace("d", "", "x"), replace("12", "1", "")]
    (entry(), entry().kind, [integer, array(1, boolean)] has array(1, boolean), twice(fn(X) => X))
    (['y' -> 2, 'x' -> 1, 'Z' -> 0, 'é' -> 3, 'xa' -> 4], ["𝄞" -> 1, "\u{ff5e}" -> 2, "" -> 3], [true -> 1, false -> 0])
    (keys([10 -> 1, -1 -> 2, 2 -> 3]), values([1.5 -> 1, -1.0 -> 2]), [(2, "a") -> 1, (1, "b") -> 2, (1, "a") -> 3])
    ([array(2, boolean) -> 1, integer -> 2, array(1, integer) -> 3, boolean -> 4], [[2] -> 1, [1, 5] -> 2, [] -> 3, [1] -> 4])
    [[1 -> 1, 2 -> 2] \ [2 -> 0], [2 -> 0] \ [1 -> 1, 2 -> 2], [1 -> 1] union [] union [0 -> 0]]
    ([[1 -> 2, 3 -> 4] -> "a", [1 -> 3] -> "b", [] -> "c"], [[1 -> 2, 3 -> 4] -> "a"][[3 -> 4, 1 -> 2]])
    [squares(1, 40) == squares(21, 40) union squares(1, 20), squares(1, 3) == squares(2, 4), [squares(1, 4)] has squares(3, 4) \ squares(1, 2)]
    (squares(1, 30), length(squares(1, 300)), squares(1, 300)[123], squares(1, 3) has 4, [1 -> false] has 1)
    (0 :: [1] ++ [2, 3], reverse([1, 2, 3]), [4, 5][1], length([[], [1]]), [1] == 1 :: [], [1] == [1, 1], [false][0])
    [match (1, 1) { (X, X) => "same", _ => "different" }, match (1, 2) { (X, X) => "same", _ => "different" }]
    [match [1, 2] { [] => 0, [_] => 1, [_, -2] => 2, _ :: R => R[0] + 10 }, match squares(1, 0) { [] => 1, _ => 0 }]
    match ("a", 'b', 1.5, false) { ("a", 'c', _, _) => 1, ("a", 'b', 1.5, true) => 2, (_, _, 1.5, false) => 3 }
    (twice(twice(fn(X) => X * 2))(1), let K = 5 in let ADD = fn(X) => fn(Y) => X + Y + K in ADD(1)(2), (fn() => 1)())
    (entry() with (depth: (entry() with (depth: 5)).depth + 1), (fn((A, B), [C], _) => A * B + C)((2, 3), [4], 0))
    match entry().kind { boolean | integer => 0, array(N, boolean) | array(N, integer) => N, _ => -1 }
    let X = 1 in let F = fn(Y) => X + Y in let X = 10 in F(X)
    undefined()
    undefined("why")
    ['x' -> 1]['y']
    [1 -> 1] union [1 -> 2]
    [1 -> 1, 0 + 1 -> 2]
    [1, 2][2]
    [1, 2][-1]
    slice("ab", 1, 3)
    slice("ab", 2, 1)
    slice("ab", -1, 1)
    1 / (1 - 1)
    1 % 0
    1.0 / 0.0
    1.0 % 0.0
    match entry().kind { boolean => 1 }
    let [X] = [1, 2] in X
    parse_integer("12", 2)
    parse_integer("1", 99)
    parse_integer("-", 10)
    parse_integer("", 10)
    parse_integer("1_0", 10)
    parse_integer("9223372036854775808", 10)
    code("ab")
    character(55296)
    character(1114112)
    twice(fn(X) => 10 / X)(20)"#;

#[test]
#[ignore = "needs swipl and guile"]
fn every_operation_and_what_is_undefined() {
    let mut grammar = String::from(
        r#"domain Type = boolean | integer | array(Integer, Type);
           domain Entry = (depth: Integer, kind: Type);
           function entry(): Entry = (2, array(3, boolean));
           function twice(F: fn(Integer): Integer): fn(Integer): Integer = fn(X) => F(F(X));
           function squares(A: Integer, B: Integer): Integer -> Integer =
               if A > B then [] else [A -> A * A] union squares(A + 1, B);
           <top> ::= (top) "go";
           output values;"#,
    );
    let expressions = EXPRESSIONS.replace("\\u{ff5e}", "\u{ff5e}");
    let (expressions, mut calls) = (
        Vec::from_iter(expressions.lines().skip(1).map(str::trim)),
        String::new(),
    );
    for (index, expression) in expressions.iter().enumerate() {
        let expression = if expression.starts_with("undefined") {
            &format!("1 + {expression}")
        } else {
            *expression
        };
        writeln!(
            grammar,
            "<e{index}> ::= \"{{VALUE}}\" where VALUE = {expression} | \"none\";"
        )
        .unwrap();
        write!(calls, "<e{index}>").unwrap();
    }
    let values = compare_text(&format!("{grammar} <top> ::= (top) {calls};"), "go").success();
    let defined = expressions
        .iter()
        .position(|&expression| expression == "undefined()")
        .unwrap();
    assert!(
        values
            .lines()
            .map(|value| value != "none")
            .eq((0..expressions.len()).map(|index| index < defined)),
        "{values}"
    );
}

#[test]
#[ignore = "needs swipl and guile"]
fn an_overflow_is_no_reason_to_try_the_next_rule() {
    for expression in [
        "(-9223372036854775807 - N) / -N",
        "[pow(10.0, 400)][N - 1]",
        "[pow(0.0, -1)][N - 1]",
    ] {
        let grammar = format!(
            r#"token <n ^Integer> = r"1"; nonterminal <top ^Text>;
               <top ^text({expression})> ::= <n ^N>; <top ^"next"> ::= <n ^_>;"#
        );
        assert_eq!(compare_text(&grammar, "1").status, 1, "{expression}");
    }
}

/// Each level asks twice for the one below, and tries a rule that fails after it has asked.
#[test]
#[ignore = "needs swipl and guile"]
fn a_deep_tree_takes_neither_exponential_time_nor_a_stack_of_c() {
    let grammar = r#"
        nonterminal <top ^Integer>, <list !Integer ^Integer ^Integer>;
        <top ^A> ::= <list !B ^A ^B>;
        <list !N ^N ^0> ::= <empty>;
        <list !N ^0 ^B + 1> ::= <list !N + 1 ^A ^B> "." where A < 0;
        <list !N ^max(A, A) ^B + 1> ::= <list !N + 1 ^A ^B> ".";"#;
    assert_eq!(
        compare_text(grammar, &".".repeat(10_000)).success(),
        "20000\n"
    );
}

#[test]
#[ignore = "needs swipl and guile"]
fn rules_that_make_the_same_call_share_its_answer() {
    let grammar = r#"
        function upto(A: Integer, B: Integer): Integer* = if A > B then [] else A :: upto(A + 1, B);
        nonterminal <top ^Integer>, <largest !Integer* ^Integer>;
        <top ^M> ::= "go" <largest !upto(1, 200) ^M>;
        <largest ![] ^0> ::= <empty>;
        <largest !X :: REST ^X> ::= <largest !REST ^M> where X >= M;
        <largest !_ :: OTHERS ^M> ::= <largest !OTHERS ^M>;"#;
    assert_eq!(compare_text(grammar, "go").success(), "200\n");
}

/// The support code is whole only in an export, so that is what each language's checker is given.
#[test]
#[ignore = "needs swipl and guile"]
fn the_checkers_of_both_languages_find_nothing() {
    let scratch = TempDir::new().unwrap();
    let compile = r#"((@ (system base compile) compile-file) "export.scheme" #:output-file "export.go"
                      #:optimization-level 1 #:opts '(#:warnings (shadowed-toplevel duplicate-case-datum)))"#;
    for (to, checker, arguments) in [
        (
            "prolog",
            "swipl",
            &["-q", "-g", "check", "-t", "halt", "-l", "export.prolog"][..],
        ),
        ("scheme", "guile", &["--no-auto-compile", "-c", compile]),
    ] {
        let file = scratch.path().join(format!("export.{to}"));
        run(
            neats()
                .args(["export", "tests/exports/choices.eag", "--to", to, "-o"])
                .arg(file),
            "",
        )
        .success();
        let checked = run(
            Command::new(checker)
                .args(arguments)
                .current_dir(scratch.path()),
            "",
        );
        assert_eq!(
            checked,
            Ran { status: 0, stdout: String::new(), stderr: String::new() }
        );
    }
}

#[test]
#[ignore = "needs swipl and guile"]
fn without_an_input_an_export_is_a_library() {
    let scratch = TempDir::new().unwrap();
    let library = |to| {
        run(
            neats().args(["export", "languages/binary/binary.eag", "--to", to]),
            "",
        )
        .success()
    };
    let prolog = library("prolog")
        + ":- evaluate(bits(more(last(one), zero), 1, Value, Length)), print(Value-Length), nl, translate(whole(last(one))), halt.";
    assert_eq!(
        execute("prolog", scratch.path(), &prolog).success(),
        "4.0-2\n1.0\n"
    );
    let scheme = library("scheme")
        + "(define tree '(more (last (one)) (zero))) (write (list (bits.value tree 1) (bits.value tree 2))) (translate '(whole (last (one))))";
    assert_eq!(
        execute("scheme", scratch.path(), &scheme).success(),
        "(4.0 8.0)1.0\n"
    );
}

/// Every word of the support code is tried as a nonterminal, a constructor and a function.
#[test]
#[ignore = "needs swipl and guile"]
fn no_name_of_a_grammar_disturbs_the_support_code() {
    const OF_THE_NOTATION: [&str; 16] = [
        "if",
        "then",
        "else",
        "let",
        "in",
        "fn",
        "match",
        "has",
        "union",
        "true",
        "false",
        "where",
        "otherwise",
        "with",
        "empty",
        "top",
    ];
    let support = [
        files("neats/export", "pl"),
        files("neats/export", "scm"),
        files("neats/export", "txt"),
    ]
    .concat();
    let code: String = support
        .iter()
        .map(|file| fs::read_to_string(file).unwrap())
        .collect();
    let lines = code.lines().filter(|line| !line.starts_with(['%', ';']));
    let words = lines.flat_map(|line| {
        line.split(|character: char| !character.is_ascii_alphanumeric() && character != '_')
    });
    let words: std::collections::BTreeSet<_> = words
        .filter(|word| {
            word.starts_with(|first: char| first.is_ascii_lowercase())
                && !OF_THE_NOTATION.contains(word)
        })
        .collect();
    let all = |pattern: &str, between: &str| {
        Vec::from_iter(words.iter().map(|word| pattern.replace('@', word))).join(between)
    };

    let functions = format!(
        "start <top>; {} {} nonterminal <top ^Integer*>, {}; <top ^[{}]> ::= \"go\" {};",
        all("function @(N: Integer): Integer = N + 1;", "\n"),
        all("<@ !1> ::= <empty>;", "\n"),
        all("<@ !Integer>", ", "),
        all("@(1)", ", "),
        all("<@ !1>", " "),
    );
    assert_eq!(
        compare_text(&functions, "go")
            .success()
            .matches('2')
            .count(),
        words.len()
    );
    let constructors = format!(
        "start <top>; domain Word = {}; {} nonterminal <top ^Word -> Boolean>, {}; <top ^[{}]> ::= \"go\" {};",
        all("@", " | "),
        all("<@ !@ ^1> ::= <empty>;", "\n"),
        all("<@ !Word ^Integer>", ", "),
        all("@ -> @ == @", ", "),
        all("<@ !@ ^1>", " "),
    );
    assert_eq!(
        compare_text(&constructors, "go")
            .success()
            .matches("true")
            .count(),
        words.len()
    );
}
