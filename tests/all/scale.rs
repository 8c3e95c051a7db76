//! Large and deep inputs, on the small stack of a test's thread.

use neats::{Options, Source, Symbol, Translator};

use crate::support::{accepts, errors, evaluator, folder, load, neats, project, run};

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

// The next tests would pass the limit on steps if they took quadratic time.

#[test]
fn a_long_text_is_walked_in_linear_time() {
    let functions = r#"
        function appended(N: Integer, T: Text): Text = if N == 0 then T else appended(N - 1, T ++ "añ");
        function prepended(N: Integer): Text = if N == 0 then "" else "añ{prepended(N - 1)}";
        function copied(N: Integer): Text = replace(prepended(N), "a", "b");
        function by_index(T: Text, I: Integer, COUNT: Integer): Integer =
            if I == length(T) then COUNT
            else by_index(T, I + 1, if slice(T, I, I + 1) == "ñ" then COUNT + 1 else COUNT);
        function by_rest(T: Text, COUNT: Integer): Integer =
            if T == "" then COUNT
            else by_rest(slice(T, 1, length(T)), if slice(T, 0, 1) == "ñ" then COUNT + 1 else COUNT);
    "#;
    for text in [r#"appended(N, "")"#, "prepended(N)", "copied(N)"] {
        for walk in [
            format!("by_index({text}, 0, 0)"),
            format!("by_rest({text}, 0)"),
        ] {
            assert_eq!(accepts(&evaluator(functions, &walk), "150000"), "150000\n");
        }
    }
}

#[test]
fn a_map_is_overridden_by_its_own_extension_in_linear_time() {
    for next in [
        r"M \ (M \ [N -> N])",
        r"M \ (M union [N -> N])",
        r"(M \ [N -> N]) \ M",
    ] {
        let function = format!(
            "function fill(N: Integer, M: Integer -> Integer): Integer =
                 if N == 0 then length(M) + M[7] else fill(N - 1, {next});"
        );
        let translator = evaluator(&function, "fill(N, [])");
        assert_eq!(accepts(&translator, "100000"), "100007\n");
    }
}

#[test]
fn a_long_sequence_is_printed_joined_and_compared_to_its_end() {
    let grammar = r#"
        function upto(N: Integer): Text* = if N == 0 then [] else upto(N - 1) ++ [text(N)];
        nonterminal <top ^Text* ^Text ^Boolean* ^Integer*>;
        <top ^S ^join(S, "-") ^[S has "600", S == upto(600), S == upto(599) ++ ["x"]]
             ^values([S -> 3, upto(256) -> 1, upto(599) ++ ["x"] -> 4, upto(257) -> 2])> ::=
            <empty> where S = upto(600);"#;
    let numbers: Vec<String> = (1..=600).map(|number| number.to_string()).collect();
    let (listed, joined) = (numbers.join(", "), numbers.join("-"));
    assert_eq!(
        accepts(&load(grammar), ""),
        format!("[{listed}]\n{joined}\n[true, true, false]\n[1, 2, 3, 4]\n")
    );

    let scratch = folder(&[("long.eag", grammar)]);
    let arguments = ["run", "long.eag", "--format", "json"];
    let lines = run(neats().current_dir(&scratch).args(arguments), "").success();
    let first_line = serde_json::json!({ "value": numbers }).to_string();
    assert_eq!(lines.lines().next(), Some(&*first_line));
}
