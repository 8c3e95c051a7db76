//! Large and deep inputs, on the small stack of a test's thread, and the limits of an evaluation.

use neats::{Options, Source, Symbol, Translator};

use crate::support::{accepts, errors, load, project};

const MANY: usize = 200_000;

fn lines(program: &str) -> usize {
    accepts(
        &Translator::load(project("languages/pascal/ir.eag")).unwrap(),
        program,
    )
    .lines()
    .count()
}

fn each(separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..MANY).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn a_million_statements() {
    assert_eq!(
        lines(&format!(
            "var x: integer; begin {} x := 1 end.",
            "x := 1;".repeat(999_999)
        )),
        3_000_003
    );
}

#[test]
fn many_declarations_and_procedures_in_one_block() {
    let variables = each("", |index| format!("v{index}: integer;"));
    assert_eq!(
        lines(&format!("var {variables} begin v7 := v199999 end.")),
        MANY + 5
    );
    let procedures = each("", |index| {
        format!(
            "procedure p{index}(a: integer); var b: integer; begin p{}(1) end;",
            index / 2
        )
    });
    assert_eq!(
        lines(&format!("var x: integer; {procedures} begin x := 1 end.")),
        8 * MANY + 6
    );
}

#[test]
fn many_arguments_in_one_call() {
    let (formals, actuals) = (
        each(";", |index| format!("var a{index}: integer")),
        each(",", |_| "x".into()),
    );
    let program = format!(
        "var x: integer; procedure p({formals}); var y: integer; begin y := 1 end; begin p({actuals}) end."
    );
    assert_eq!(lines(&program), 3 * MANY + 11);
}

#[test]
fn deep_parentheses_and_blocks() {
    assert_eq!(
        lines(&format!(
            "var x: integer; begin x := {}x{} end.",
            "(".repeat(MANY),
            ")".repeat(MANY)
        )),
        6
    );
    let (open, close) = (
        "var x: integer; procedure p(a: integer);".repeat(MANY / 10),
        "begin p(x) end;".repeat(MANY / 10),
    );
    assert_eq!(
        lines(&format!("{open} var y: integer; {close} begin p(x) end.")),
        8 * (MANY / 10) + 7
    );
}

#[test]
fn a_deep_value_is_compared_printed_and_dropped() {
    let translator = Translator::load(project("languages/pascal/ir.eag")).unwrap();
    let deep = format!("{}integer", "array [0..1] of ".repeat(MANY));
    let source = Source::new(
        "deep",
        format!("var x: {deep}; y: {deep}; begin x := y end."),
    );
    let printed = format!(
        "store {}integer{}",
        "array(0, 1, ".repeat(MANY),
        ")".repeat(MANY)
    );
    assert!(
        translator
            .translate_to_string(&source)
            .unwrap()
            .lines()
            .any(|line| line == printed)
    );

    let mut modes = Vec::new();
    let mut sink = |symbol: Symbol| match symbol {
        Symbol::Terminal { name: "declare", values } => modes.push(values[2].clone()),
        Symbol::Terminal { name: "store", .. } => assert!(symbol.to_string() == printed),
        _ => {}
    };
    translator.translate(&source, &mut sink).unwrap();
    assert!(modes[0] == modes[1]);
    assert_eq!(
        errors(&translator, &format!("var x: {deep}; begin x := 1 end.")).len(),
        1
    );
}

fn computing(declarations: &str, expression: &str) -> Translator {
    load(&format!(
        r#"token <n ^Integer> = r"[0-9]+"; {declarations} nonterminal <top ^Integer>; <top ^{expression}> ::= <n ^N>;"#
    ))
}

#[test]
fn recursion_goes_down_a_list_of_a_million() {
    let functions = "function upto(N: Integer): Integer* = if N == 0 then [] else upto(N - 1) ++ [N];
                     function sum(S: Integer*): Integer = match S { [] => 0, X :: REST => X + sum(REST) };";
    assert_eq!(
        accepts(&computing(functions, "sum(upto(N))"), "1000000"),
        "500000500000\n"
    );
    let predicate = load(
        r#"token <n ^Integer> = r"[0-9]+"; nonterminal <top ^Integer>, <count !Integer ^Integer>;
           <top ^C> ::= <n ^N> <count !N ^C>;
           <count !0 ^0> ::= <empty>; <count !N ^C + 1> ::= <count !N - 1 ^C>;"#,
    );
    assert_eq!(accepts(&predicate, "1000000"), "1000000\n");
}

#[test]
fn values_survive_the_collection_of_garbage() {
    let function = r#"function churn(N: Integer, M: Integer -> Text, S: Real*): Integer =
        if N == 0 then length(join(values(M), "")) + length(S) + parse_integer(M[7], 10)
        else churn(N - 1, M \ [N % 100 -> "{N}"], if N % 1000 == 0 then real(N) :: S else S);"#;
    assert_eq!(
        accepts(&computing(function, "churn(N, [], [])"), "400000"),
        "599\n"
    );
}

#[test]
fn a_small_value_that_stands_for_a_huge_tree_is_compared_quickly() {
    let function = "domain T = leaf | fork(T, T);
                    function full(N: Integer): T = if N == 0 then leaf else let T = full(N - 1) in fork(T, T);";
    assert_eq!(
        accepts(
            &computing(function, "if full(N) == full(N + 0) then 1 else 0"),
            "100"
        ),
        "1\n"
    );
}

#[test]
fn a_limit_names_the_function_or_predicate_that_meets_it() {
    let translator = load(
        r#"function up(N: Integer): Integer = up(N + 1); function safe(N: Integer): Integer = if N == 0 then 0 else down(N);
           function down(N: Integer): Integer = down(N - 1); nonterminal <on !Integer>;
           <top> ::= "u" where up(0) == 0 | "d" where safe(1) == 0 | "p" <on !1>;
           <on !0> ::= <empty>; <on !N> ::= <on !N + 1>;"#,
    );
    let mut options = Options::default();
    options.max_calls = 1000;
    for (input, culprit) in [
        ("u", "function `up`"),
        ("d", "function `down`"),
        ("p", "rule of `<on>`"),
    ] {
        let found = translator
            .translate_to_string_with(&Source::new("input", input), &options)
            .unwrap_err();
        assert!(found[0].labels[0].message.ends_with(culprit), "{found}");
    }
}

#[test]
fn what_does_not_end_or_fit_is_refused() {
    let code = |declarations, expression| errors(&computing(declarations, expression), "1")[0].code;
    assert_eq!(
        code("function f(N: Integer): Integer = 1 + f(N);", "f(N)"),
        "E1201"
    );
    assert_eq!(
        code("function f(T: Text): Integer = f(T ++ T);", "f(text(N))"),
        "E1203"
    );
    assert_eq!(
        code("function f(S: Integer*): Integer = f(S ++ S);", "f([N])"),
        "E1203"
    );

    let mut options = Options::default();
    options.max_calls = 100_000;
    let endless = computing(
        "function f(N: Integer): Integer = if N == 99 then 1 else f(N + 1) + f(N + 1);",
        "f(N)",
    );
    assert_eq!(
        endless
            .translate_to_string_with(&Source::new("input", "1"), &options)
            .unwrap_err()[0]
            .code,
        "E1202"
    );
}
