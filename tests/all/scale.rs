//! Large and deep inputs, on the small stack of a test's thread, and the limits of an evaluation.

use neats::{Errors, Options, Source, Symbol, Translator};

use crate::support::{accepts, errors, load, project};

const MANY: usize = 200_000;

fn pascal() -> Translator {
    Translator::load(project("languages/pascal/ir.eag")).unwrap()
}

/// The number of lines in the intermediate code for a Pascal program.
fn lines_of_code(program: &str) -> usize {
    accepts(&pascal(), program).lines().count()
}

/// Joins `MANY` items, each made from its index.
fn many(separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..MANY).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn a_million_statements() {
    let statements = "x := 1;".repeat(999_999);
    let program = format!("var x: integer; begin {statements} x := 1 end.");
    assert_eq!(lines_of_code(&program), 3_000_003);
}

#[test]
fn many_declarations_and_procedures_in_one_block() {
    let variables = many("", |index| format!("v{index}: integer;"));
    let program = format!("var {variables} begin v7 := v199999 end.");
    assert_eq!(lines_of_code(&program), MANY + 5);

    let procedures = many("", |index| {
        let callee = index / 2;
        format!("procedure p{index}(a: integer); var b: integer; begin p{callee}(1) end;")
    });
    let program = format!("var x: integer; {procedures} begin x := 1 end.");
    assert_eq!(lines_of_code(&program), 8 * MANY + 6);
}

#[test]
fn many_arguments_in_one_call() {
    let formals = many(";", |index| format!("var a{index}: integer"));
    let actuals = many(",", |_| "x".into());
    let program = format!(
        "var x: integer; procedure p({formals}); var y: integer; begin y := 1 end; \
         begin p({actuals}) end."
    );
    assert_eq!(lines_of_code(&program), 3 * MANY + 11);
}

#[test]
fn deep_parentheses_and_blocks() {
    let expression = format!("{}x{}", "(".repeat(MANY), ")".repeat(MANY));
    let program = format!("var x: integer; begin x := {expression} end.");
    assert_eq!(lines_of_code(&program), 6);

    let depth = MANY / 10;
    let headings = "var x: integer; procedure p(a: integer);".repeat(depth);
    let bodies = "begin p(x) end;".repeat(depth);
    let program = format!("{headings} var y: integer; {bodies} begin p(x) end.");
    assert_eq!(lines_of_code(&program), 8 * depth + 7);
}

#[test]
fn a_deep_value_is_compared_printed_and_dropped() {
    let translator = pascal();
    let deep_type = format!("{}integer", "array [0..1] of ".repeat(MANY));
    let deep_mode = format!("{}integer{}", "array(0, 1, ".repeat(MANY), ")".repeat(MANY));
    let program = format!("var x: {deep_type}; y: {deep_type}; begin x := y end.");
    let source = Source::new("deep", program);
    let store = format!("store {deep_mode}");
    let code = translator.translate_to_string(&source).unwrap();
    assert!(code.lines().any(|line| line == store));

    // These comparisons avoid `assert_eq!`, which would print megabytes if it failed.
    let mut modes = Vec::new();
    let mut sink = |symbol: Symbol| match symbol {
        Symbol::Terminal { name: "declare", values } => modes.push(values[2].clone()),
        Symbol::Terminal { name: "store", .. } => assert!(symbol.to_string() == store),
        _ => {}
    };
    translator.translate(&source, &mut sink).unwrap();
    assert!(modes[0] == modes[1]);

    let mismatch = format!("var x: {deep_type}; begin x := 1 end.");
    assert_eq!(errors(&translator, &mismatch).len(), 1);
}

#[test]
fn many_errors_on_one_line_have_their_columns() {
    let translator = load(
        r#"token <w ^Text> = r"\S+"; skip r"\s+"; <s> ::= <empty> | <s> <w ^W> where W == "ok";"#,
    );
    let count = 100_000;
    let input = format!("ok\n{}", "aé€𝄞 ".repeat(count));
    let mut options = Options::default();
    options.max_errors = usize::MAX;
    let found = translator
        .translate_to_string_with(&Source::new("input", input), &options)
        .unwrap_err();

    assert_eq!(found.len(), count);
    for (index, error) in found.iter().enumerate() {
        let location = error.location().unwrap();
        assert_eq!(location.column(), 5 * index + 1);
        assert_eq!(location.end(), (2, 5 * index + 5));
    }
    assert!(found[count - 1].to_string().contains("input:2:499996\n"));
}

/// A translator that reads a number `N` and prints the value of an integer expression.
fn evaluator(declarations: &str, expression: &str) -> Translator {
    load(&format!(
        r#"token <n ^Integer> = r"[0-9]+"; {declarations}
           nonterminal <top ^Integer>; <top ^{expression}> ::= <n ^N>;"#
    ))
}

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
fn recursion_goes_down_a_list_of_a_million() {
    let functions = "
        function upto(N: Integer): Integer* = if N == 0 then [] else upto(N - 1) ++ [N];
        function sum(S: Integer*): Integer = match S { [] => 0, X :: REST => X + sum(REST) };";
    let by_function = evaluator(functions, "sum(upto(N))");
    assert_eq!(accepts(&by_function, "1000000"), "500000500000\n");

    let by_predicate = load(
        r#"token <n ^Integer> = r"[0-9]+"; nonterminal <top ^Integer>, <count !Integer ^Integer>;
           <top ^C> ::= <n ^N> <count !N ^C>;
           <count !0 ^0> ::= <empty>; <count !N ^C + 1> ::= <count !N - 1 ^C>;"#,
    );
    assert_eq!(accepts(&by_predicate, "1000000"), "1000000\n");
}

#[test]
fn values_survive_the_collection_of_garbage() {
    let function = r#"function churn(N: Integer, M: Integer -> Text, S: Real*): Integer =
        if N == 0 then length(join(values(M), "")) + length(S) + parse_integer(M[7], 10)
        else churn(N - 1, M \ [N % 100 -> "{N}"], if N % 1000 == 0 then real(N) :: S else S);"#;
    let translator = evaluator(function, "churn(N, [], [])");
    assert_eq!(accepts(&translator, "400000"), "599\n");
}

#[test]
fn a_small_value_that_stands_for_a_huge_tree_is_compared_quickly() {
    let declarations = "
        domain T = leaf | fork(T, T);
        function full(N: Integer): T = if N == 0 then leaf else let T = full(N - 1) in fork(T, T);";
    let translator = evaluator(declarations, "if full(N) == full(N + 0) then 1 else 0");
    assert_eq!(accepts(&translator, "100"), "1\n");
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
