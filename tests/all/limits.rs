//! The limits of an evaluation. `benches/limits.rs` passes each of them at its real size.

use std::process::Command;

use neats::{Errors, Options, Source, Translator};

use crate::support::{accepts, errors, evaluator, folder, load, run};

/// The errors for an input that must be rejected under a limit on the number of calls.
#[track_caller]
fn errors_with_max_calls(translator: &Translator, input: &str, max_calls: u64) -> Errors {
    let mut options = Options::default();
    options.max_calls = max_calls;
    translator
        .translate_to_string_with(&Source::new("input", input), &options)
        .unwrap_err()
}

#[test]
fn a_limit_names_the_function_or_predicate_that_meets_it() {
    let translator = load(
        r#"function up(N: Integer): Integer = up(N + 1);
           function safe(N: Integer): Integer = if N == 0 then 0 else down(N);
           function down(N: Integer): Integer = down(N - 1); nonterminal <on !Integer>;
           <top> ::= "u" where up(0) == 0 | "d" where safe(1) == 0 | "p" <on !1>;
           <on !0> ::= <empty>; <on !N> ::= <on !N + 1>;"#,
    );
    for (input, culprit) in [
        ("u", "function `up`"),
        ("d", "function `down`"),
        ("p", "rule of `<on>`"),
    ] {
        let found = errors_with_max_calls(&translator, input, 1000);
        assert!(found[0].labels[0].message.ends_with(culprit), "{found}");
    }
}

#[test]
fn what_does_not_end_or_fit_is_refused() {
    let error_code = |function, call| errors(&evaluator(function, call), "1")[0].code;
    let endless = "function f(N: Integer): Integer = 1 + f(N);";
    assert_eq!(error_code(endless, "f(N)"), "E1201");
    let doubling_text = "function f(T: Text): Integer = f(T ++ T);";
    assert_eq!(error_code(doubling_text, "f(text(N))"), "E1203");
    let doubling_sequence = "function f(S: Integer*): Integer = f(S ++ S);";
    assert_eq!(error_code(doubling_sequence, "f([N])"), "E1203");

    let exponential =
        "function f(N: Integer): Integer = if N == 99 then 1 else f(N + 1) + f(N + 1);";
    let found = errors_with_max_calls(&evaluator(exponential, "f(N)"), "1", 100_000);
    assert_eq!(found[0].code, "E1202");
}

#[test]
fn names_count_as_values() {
    let function = r#"function prime(X: Name): Integer = prime(name("{X}'"));"#;
    let found = errors(&evaluator(function, "prime('x')"), "1");
    assert_eq!(found[0].code, "E1203");
}

#[test]
fn an_endless_loop_that_grows_a_map_runs_out_of_steps() {
    let function = r"function fill(N: Integer, M: Integer -> Boolean): Integer =
        fill(N + 1, M \ [N -> true]);";
    let found = errors(&evaluator(function, "fill(N, [])"), "1");
    assert_eq!(found[0].code, "E1201");
    assert_eq!(found[0].message, "a call goes on for too long");
}

/// `work(N)` is 0, and takes a little more than a million steps.
const WORK: &str = r#"
    function zeros(N: Integer): Text = if N == 0 then "0" else let T = zeros(N - 1) in T ++ T;
    function work(N: Integer): Integer = parse_integer(zeros(21), 10) * N;"#;

#[test]
fn a_loop_through_a_fn_has_steps_in_proportion_to_max_calls() {
    let translator = load(&format!(
        r#"{WORK} nonterminal <top ^Integer>;
           <top ^LOOP(1900)> ::= "go" where LOOP = fn(N) => if N == 0 then 7 else LOOP(N - 1 + work(N));"#
    ));
    let found = errors(&translator, "go");
    assert_eq!(found[0].code, "E1202");
    assert_eq!(found[0].message, "a call goes on for too long");

    let mut options = Options::default();
    options.max_calls *= 2;
    let output = translator.translate_to_string_with(&Source::new("input", "go"), &options);
    assert_eq!(output.unwrap(), "7\n");
}

#[test]
fn a_call_that_neither_loops_nor_goes_deep_may_take_any_number_of_steps() {
    let functions = format!(
        "{WORK} function leaves(N: Integer): Integer =
             if N == 0 then 1 + work(N) else leaves(N - 1) + leaves(N - 1);"
    );
    assert_eq!(accepts(&evaluator(&functions, "leaves(N)"), "11"), "2048\n");
}

#[test]
fn each_outermost_call_has_steps_of_its_own() {
    let translator = load(&format!(
        r#"{WORK} function down(N: Integer): Integer = if N == 0 then 1 else down(N - 1 + work(N));
           nonterminal <top ^Integer>;
           <top ^0> ::= <empty>; <top ^N + down(700)> ::= <top ^N> "x";"#
    ));
    assert_eq!(accepts(&translator, "xxx"), "3\n");
}

#[test]
#[ignore = "needs Linux and 5 GB of memory"]
fn a_graph_near_its_limit_fits_in_6_gb_of_address_space() {
    let attributes: String = (0..500).map(|n| format!(" where X{n} = N + {n}")).collect();
    let all: String = (0..500).map(|n| format!("X{n}, ")).collect();
    let grammar = format!(
        r#"nonterminal <list ^Integer>; <top> ::= <list ^N> where N > 0 otherwise "no";
           <list ^0> ::= <empty>;
           <list ^N> ::= <list ^N> "x"{attributes} where N == 0 || length([{all}0]) > 0;"#
    );
    let scratch = folder(&[("wide.eag", &grammar)]);
    let messages = |length| {
        let mut limited = Command::new("sh");
        limited.args(["-c", r#"ulimit -v 6000000 && exec "$0" run wide.eag"#]);
        limited.arg(env!("CARGO_BIN_EXE_neats"));
        run(limited.current_dir(&scratch), "x".repeat(length)).stderr
    };

    let beyond = messages(1_100_000);
    assert!(beyond.starts_with("error[E1204]"), "{beyond}");
    // The place of an error is found by a second parse, which must not build a second graph.
    let within = messages(900_000);
    assert!(within.contains("]: no\n"), "{within}");
}
