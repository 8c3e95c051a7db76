//! SWI-Prolog and Guile run the exports, and must do what `neats run` does.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

use super::{BINARY, export, expressions};
use crate::support::{Ran, files, files_in, folder, neats, project, run};

/// Runs an export as the manual says to, in a locale that knows only ASCII.
fn execute(to: &str, scratch: &Path, program: &str) -> Ran {
    let file = scratch.join(format!("export.{to}"));
    fs::write(&file, program).unwrap();
    let mut command = Command::new(if to == "prolog" { "swipl" } else { "guile" });
    command
        .arg(file)
        .env("LC_ALL", "C")
        .env("XDG_CACHE_HOME", scratch)
        .env_remove("GUILE_AUTO_COMPILE");
    run(&mut command, "")
}

/// Asserts that both exports do what `neats run` does, and returns what that is.
#[track_caller]
fn compare(grammar: &Path, input: &Path, options: &[String]) -> Ran {
    let expected = run(neats().arg("run").args([grammar, input]).args(options), "");
    assert!(expected.status < 2, "{}", expected.stderr);
    let has_syntax_error = expected.stderr.contains("error[E10");

    let scratch = TempDir::new().unwrap();
    for to in ["prolog", "scheme"] {
        let mut command = neats();
        command.arg("export").arg(grammar).args(["--to", to]);
        command.arg("--input").arg(input).args(options);
        let exported = run(&mut command, "");
        if has_syntax_error {
            assert_eq!(exported.status, 1, "{input:?}");
            assert_eq!(exported.stdout, "", "{input:?}");
            continue;
        }

        let Ran { status, stdout, stderr } = execute(to, scratch.path(), &exported.success());
        for file in files_in(scratch.path()) {
            assert_eq!(file.parent(), Some(scratch.path()), "Guile left a file");
        }
        let case = format!("{input:?} in {to}: {stderr}");
        assert_eq!(status, expected.status, "{case}");
        assert_eq!(stdout, expected.stdout, "{case}");
        if status == 0 {
            assert!(stderr.is_empty(), "{case}");
        } else {
            assert!(stderr.starts_with("The input is rejected: "), "{case}");
        }
        assert!(stderr.lines().count() < 2, "{case}");
    }
    expected
}

#[track_caller]
fn compare_text(grammar: &str, input: &str) -> Ran {
    let scratch = folder(&[("g.eag", grammar), ("input", input)]);
    let path = |name| scratch.path().join(name);
    compare(&path("g.eag"), &path("input"), &[])
}

/// Compares on the samples that lie directly in a folder, and gives the exit statuses.
fn compare_samples(grammar: &str, samples: &str, suffix: &str) -> Vec<i32> {
    let mut statuses = Vec::new();
    for input in files(samples, suffix) {
        if input.parent() == Some(&project(samples)) {
            let arguments = fs::read_to_string(input.with_extension("args")).unwrap_or_default();
            let options = shlex::split(&arguments).unwrap();
            statuses.push(compare(&project(grammar), &input, &options).status);
        }
    }
    statuses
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
        let grammar = format!("languages/{language}/{grammar}.eag");
        let samples = format!("languages/{language}/samples");
        let statuses = compare_samples(&grammar, &samples, suffix);
        assert!(statuses.contains(&0), "{language}: {statuses:?}");
        assert!(statuses.contains(&1), "{language}: {statuses:?}");
    }
}

#[test]
#[ignore = "needs swipl and guile"]
fn the_machines_that_run_their_code() {
    let machine = project("languages/ab/machine.eag");
    let code = project("languages/ab/samples/paper.out");
    assert_eq!(compare(&machine, &code, &[]).stdout, "20\n");

    let compiler = "languages/pam/code.eag";
    let program = "languages/pam/samples/run/gcd.pam";
    let compiled = run(neats().args(["run", compiler, program]), "").success();
    let scratch = folder(&[("code", &compiled)]);
    let machine = project("languages/pam/machine.eag");
    let code = scratch.path().join("code");
    let options = ["--in".into(), "[12, 18]".into()];
    assert_eq!(compare(&machine, &code, &options).success(), "6\n");
}

#[test]
#[ignore = "needs swipl and guile"]
fn the_large_languages() {
    let languages = project("languages");
    for (grammar, input) in [
        ("oberon0/c.eag", "oberon0/samples/scopes.ob"),
        ("course-pascal/x86.eag", "course-pascal/samples/records.pas"),
    ] {
        compare(&languages.join(grammar), &languages.join(input), &[]).success();
    }
}

#[test]
#[ignore = "needs swipl and guile"]
fn the_cases() {
    for input in files("tests/cases", "in") {
        let status = compare(&input.with_file_name("grammar.eag"), &input, &[]).status;
        let expects_output = input.with_extension("out").exists();
        assert_eq!(status == 0, expects_output, "{input:?}");
    }
}

#[test]
#[ignore = "needs swipl and guile"]
fn awkward_names_and_texts() {
    let input = "``` <it's> <a b> <> <#t> <é> <1> <x}#y|\\\"\n;> \
                 [\"'\\ \x01\u{2028}\u{feff}\u{ffff}𝄞] % \" 1.5e300 2.5e-310";
    let output = compare_text(&fixture("names.eag"), input).success();
    assert!(output.contains("<it's> true false, <a b> false true"));
}

#[test]
#[ignore = "needs swipl and guile"]
fn choices_wait_for_what_they_do_in_a_translation() {
    let grammar = fixture("choices.eag");
    let accepted = "? 1 3  ? 2 3  ? 1 40  ? 0 40  @ A 5\n@ ÄbΣ 5  @ İx 6  \
                    & -1 2  & 1 2  # 4  $ A  $ b  ~ 4000000000 0";
    let output = compare_text(&grammar, accepted).success();
    assert!(output.contains("two words ÄbΣ äbς äbσàς 2 "));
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

#[test]
#[ignore = "needs swipl and guile"]
fn every_letter_is_folded_as_in_a_translation() {
    let grammar = r#"ignore case; token <text ^Text> = r".+"; nonterminal <top ^Name>;
        <top ^name(T)> ::= <text ^T>;"#;
    let has_case = |letter: &char| letter.is_lowercase() || letter.is_uppercase();
    let letters: String = (char::MIN..=char::MAX).filter(has_case).collect();
    let output = compare_text(grammar, &format!("ǅ ΩΣ Fuß 1{letters}")).success();
    assert!(output.starts_with("ǆ ως fuß 1abc"));
}

#[test]
#[ignore = "needs swipl and guile"]
fn a_name_prints_as_its_first_spelling() {
    let grammar = r#"ignore case; token <word ^Name> = r"\w+"; skip r" "; nonterminal <top ^Text>;
        <top ^"{A} {B} {B == 'Fuß'} {'FUSS'} {name(T)} {name(T) == A} {name(U)}"> ::=
            <word ^A> <word ^B> where T = "GRÖSSE" where U = "Maß";"#;
    for (input, expected) in [
        ("Größe FUSS", "größe fuß true fuß größe true maß\n"),
        ("MASS maß", "mass mass false fuß grösse false mass\n"),
    ] {
        assert_eq!(compare_text(grammar, input).success(), expected);
    }
}

#[test]
#[ignore = "needs swipl and guile"]
fn an_export_without_an_input_spells_names_by_itself() {
    let grammar = r#"ignore case; token <text ^Text> = r".+"; nonterminal <top ^Text>;
        <top ^"{name(T)} {name(T) == name(U)} {name(V)} {'Fuß'}"> ::= (top) <text ^T>
            where U = "οδοσ σ ασα grösse" where V = "FUSS";"#;
    let scratch = folder(&[("g.eag", grammar)]);
    for (to, call) in [
        ("prolog", r#":- translate(top("ΟΔΟΣ Σ ΑΣΑ Größe")), halt."#),
        ("scheme", r#"(translate '(top "ΟΔΟΣ Σ ΑΣΑ Größe"))"#),
    ] {
        let arguments = ["export", "g.eag", "--to", to];
        let program = run(neats().current_dir(&scratch).args(arguments), "").success();
        let output = execute(to, scratch.path(), &(program + call)).stdout;
        assert_eq!(output, "οδος σ ασα größe true fuß fuß\n", "{to}");
    }
}

#[test]
#[ignore = "needs swipl and guile"]
fn either_zero_fits_a_rule_for_zero_and_keeps_its_sign() {
    let grammar = r#"token <real ^Real> = r"[-0-9.]+";
        nonterminal <top ^Text ^Text ^Text>, <show !Real ^Text>, <kind !Real ^Text>;
        <top ^A ^B ^C> ::= <real ^R> <show !R ^A> <show !-R ^B> <kind !R ^C>;
        <show !R ^text(R)> ::= <empty>;
        <kind !0.0 ^"zero"> ::= <empty>; <kind !_ ^"other"> ::= <empty>;"#;
    assert_eq!(compare_text(grammar, "-0.0").success(), "-0.0\n0.0\nzero\n");
}

#[test]
#[ignore = "needs swipl and guile"]
fn every_operation_and_what_is_undefined() {
    let defined = expressions::defined();
    let undefined = expressions::undefined();

    // Each expression gets a nonterminal, which prints its value or else `none`.
    let mut grammar = expressions::DECLARATIONS.to_owned();
    grammar += r#"<top> ::= (top) "go"; output values;"#;
    let mut calls = String::new();
    for (index, expression) in defined.iter().chain(&undefined).enumerate() {
        // The sum gives a call of `undefined` the domain `Integer`.
        let value = if expression.starts_with("undefined") {
            format!("1 + {expression}")
        } else {
            expression.clone()
        };
        grammar += &format!("<e{index}> ::= \"{{VALUE}}\" where VALUE = {value} | \"none\";\n");
        calls += &format!("<e{index}>");
    }
    grammar += &format!(" <top> ::= (top) {calls};");

    let values = compare_text(&grammar, "go").success();
    let has_value: Vec<_> = values.lines().map(|value| value != "none").collect();
    let expected = [vec![true; defined.len()], vec![false; undefined.len()]].concat();
    assert_eq!(has_value, expected, "{values}");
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
    let input = ".".repeat(10_000);
    assert_eq!(compare_text(grammar, &input).success(), "20000\n");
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
    let compile = r#"((@ (system base compile) compile-file) "export.scheme"
        #:output-file "export.go"
        #:optimization-level 1
        #:opts '(#:warnings (shadowed-toplevel duplicate-case-datum)))"#;
    let check_prolog = ["-q", "-g", "check", "-t", "halt", "-l", "export.prolog"];
    let check_scheme = ["--no-auto-compile", "-c", compile];
    for (to, checker, arguments) in [
        ("prolog", "swipl", &check_prolog[..]),
        ("scheme", "guile", &check_scheme[..]),
    ] {
        let file = scratch.path().join(format!("export.{to}"));
        let options = ["-o", file.to_str().unwrap()];
        export("tests/exports/choices.eag", to, &options, "").success();

        let mut command = Command::new(checker);
        command.args(arguments).current_dir(scratch.path());
        let silent = Ran { status: 0, stdout: String::new(), stderr: String::new() };
        assert_eq!(run(&mut command, ""), silent);
    }
}

#[test]
#[ignore = "needs swipl and guile"]
fn without_an_input_an_export_is_a_library() {
    let scratch = TempDir::new().unwrap();
    let run_with_library = |to, client: &str| {
        let library = export(BINARY, to, &[], "").success();
        execute(to, scratch.path(), &(library + client)).success()
    };

    let prolog = ":- evaluate(bits(more(last(one), zero), 1, Value, Length)), \
                  print(Value-Length), nl, translate(whole(last(one))), halt.";
    assert_eq!(run_with_library("prolog", prolog), "4.0-2\n1.0\n");

    let scheme = "(define tree '(more (last (one)) (zero))) \
                  (write (list (bits.value tree 1) (bits.value tree 2))) \
                  (translate '(whole (last (one))))";
    assert_eq!(run_with_library("scheme", scheme), "(4.0 8.0)1.0\n");
}

/// The words of the support code, outside its comment lines, that a grammar could use as names.
fn words_of_the_support_code() -> BTreeSet<String> {
    const RESERVED: &str =
        "if then else let in fn match has union true false where otherwise with empty top";
    let mut code = String::new();
    for suffix in ["pl", "scm", "txt"] {
        for file in files("neats/export", suffix) {
            code += &fs::read_to_string(file).unwrap();
        }
    }
    let is_separator = |character: char| !character.is_ascii_alphanumeric() && character != '_';
    code.lines()
        .filter(|line| !line.starts_with(['%', ';']))
        .flat_map(|line| line.split(is_separator))
        .filter(|word| word.starts_with(|first: char| first.is_ascii_lowercase()))
        .filter(|word| !RESERVED.split(' ').any(|reserved| reserved == *word))
        .map(String::from)
        .collect()
}

/// Every word of the support code is tried as a nonterminal, a constructor and a function.
#[test]
#[ignore = "needs swipl and guile"]
fn no_name_of_a_grammar_disturbs_the_support_code() {
    let words = words_of_the_support_code();
    // Repeats a pattern for each word, with the word in place of `@`.
    let all = |pattern: &str, separator: &str| {
        let copies: Vec<_> = words
            .iter()
            .map(|word| pattern.replace('@', word))
            .collect();
        copies.join(separator)
    };

    let functions = format!(
        "start <top>; {} {} nonterminal <top ^Integer*>, {}; <top ^[{}]> ::= \"go\" {};",
        all("function @(N: Integer): Integer = N + 1;", "\n"),
        all("<@ !1> ::= <empty>;", "\n"),
        all("<@ !Integer>", ", "),
        all("@(1)", ", "),
        all("<@ !1>", " "),
    );
    let output = compare_text(&functions, "go").success();
    assert_eq!(output.matches('2').count(), words.len());

    let constructors = format!(
        "start <top>; domain Word = {}; {} nonterminal <top ^Word -> Boolean>, {}; \
         <top ^[{}]> ::= \"go\" {};",
        all("@", " | "),
        all("<@ !@ ^1> ::= <empty>;", "\n"),
        all("<@ !Word ^Integer>", ", "),
        all("@ -> @ == @", ", "),
        all("<@ !@ ^1>", " "),
    );
    let output = compare_text(&constructors, "go").success();
    assert_eq!(output.matches("true").count(), words.len());
}
