//! Every operation of every domain: its value, and when it is undefined.

use neats::Translator;

use crate::support::{accepts, load, rejects};

const DECLARATIONS: &str = r#"
    domain Type = boolean | integer | array(Integer, Type);
    domain Entry = (depth: Integer, kind: Type);
    domain Tree = (Integer, Tree*);
    function size(T: Type): Integer = match T { array(N, E) => N * size(E), _ => 1 };
    function even(N: Integer): Boolean = N == 0 || odd(N - 1);
    function odd(N: Integer): Boolean = N != 0 && even(N - 1);
    function total(T: Tree): Integer = match T {
        (N, []) => N,
        (N, FIRST :: REST) => total(FIRST) + total((N, REST))
    };
    function entry(): Entry = (2, array(3, boolean));
    function twice(F: fn(Integer): Integer): fn(Integer): Integer = fn(X) => F(F(X));
    nonterminal <top ^Text>;
"#;

/// A translator that prints the value of an expression for the input `go`.
fn evaluator(expression: &str) -> Translator {
    let grammar = format!(r#"{DECLARATIONS} <top ^text({expression})> ::= "go";"#);
    load(&grammar)
}

/// Checks that each expression prints as the text beside it.
#[track_caller]
fn assert_values(cases: &[(&str, &str)]) {
    for (expression, value) in cases {
        let printed = accepts(&evaluator(expression), "go");
        assert_eq!(printed, format!("{value}\n"), "{expression}");
    }
}

#[test]
fn integers() {
    assert_values(&[
        ("1 + 2 * 3 - 4", "3"),
        (
            "[7 / 2, -7 / 2, 7 % 3, -7 % 3, 7 % -3]",
            "[3, -3, 1, -1, 1]",
        ),
        ("[min(2, -3), max(2, -3), abs(-4), - -5]", "[-3, 2, 4, 5]"),
        (
            "[(1 < 2), (2 <= 2), (1 > 2), (1 >= 2), 1 == 1, 1 != 1]",
            "[true, true, false, false, true, false]",
        ),
        ("9223372036854775806 + 1", "9223372036854775807"),
        ("-9223372036854775807 - 1", "-9223372036854775808"),
        ("576460752303423487 + 1 - 1 == 576460752303423487", "true"),
        ("(4611686018427387904 > 3)", "true"),
        ("[4611686018427387904 -> 1][2305843009213693952 * 2]", "1"),
    ]);
}

#[test]
fn reals() {
    assert_values(&[
        (
            "[real(2), 1.0 / 4.0, pow(2.0, -2), pow(1.5, 2), 5.5 % 2.0]",
            "[2.0, 0.25, 0.25, 2.25, 1.5]",
        ),
        (
            "[min(1.5, 0.5), abs(-0.5), -0.0, pow(10.0, 21)]",
            "[0.5, 0.5, -0.0, 1000000000000000000000.0]",
        ),
        (
            "[0.0 * -1.0, -0.0 + 0.0, abs(-0.0), min(0.0, -0.0), max(-0.0, 0.0)]",
            "[-0.0, 0.0, 0.0, -0.0, 0.0]",
        ),
        (
            "[-0.0 == 0.0, (-0.0 < 0.0), [(1, 0.0) -> 1, (2, 0.0) -> 2] has (1, -0.0)]",
            "[true, false, true]",
        ),
        ("match 0.0 { -0.0 => 1, _ => 2 }", "1"),
        ("[(0.1 < 0.2), 0.5 + 0.25 == 0.75]", "[true, true]"),
    ]);
}

#[test]
fn booleans_need_only_what_decides() {
    assert_values(&[
        (
            "[true && false, true || false, not(true)]",
            "[false, true, false]",
        ),
        (
            "[false && 1 / 0 == 1, true || undefined()]",
            "[false, true]",
        ),
        ("if even(10) then 1 else undefined()", "1"),
    ]);
}

#[test]
fn names_and_texts() {
    assert_values(&[
        (r#"name("a" ++ "b") == 'ab'"#, "true"),
        (
            r#"[length("añb€"), length(""), parse_integer("-ff", 16), code("é")]"#,
            "[4, 0, -255, 233]",
        ),
        (
            r#"slice("añb€", 1, 3) ++ slice("x", 1, 1) ++ character(8364)"#,
            "ñb€",
        ),
        (r#"join(["a", "b", "c"], ", ") ++ join([], "-")"#, "a, b, c"),
        (
            r#""{{{1 + 1}}}\t\"{join(["p", "q"], "}}")}\\""#,
            "{2}\t\"p}q\\",
        ),
        (
            r#"replace("a.b.c", ".", "::") ++ replace("d", "", "x")"#,
            "a::b::cd",
        ),
    ]);
}

#[test]
fn long_texts_are_the_same_however_they_were_joined() {
    let a = "é".repeat(70);
    let b = "x".repeat(70);
    assert_values(&[
        (
            &format!(r#"("{a}" ++ "{b}") ++ "{a}" == "{a}" ++ ("{b}" ++ "{a}")"#),
            "true",
        ),
        (
            &format!(r#"slice("{a}" ++ "{b}" ++ "{a}", 69, 141)"#),
            &format!("é{b}é"),
        ),
        (&format!(r#"["{a}" ++ "{b}" -> 1]["{a}{b}"]"#), "1"),
    ]);
}

#[test]
fn tuples_and_unions() {
    assert_values(&[
        ("entry()", "(2, array(3, boolean))"),
        ("entry().depth + size(entry().kind)", "5"),
        (
            "[array(1, integer) == array(1, integer), array(1, integer) == array(2, integer)]",
            "[true, false]",
        ),
        ("total((1, [(2, [(3, [])]), (4, [])]))", "10"),
        ("let (A, array(B, _)) = entry() in A * B", "6"),
        (
            "match (1, 1) { (X, X) => \"same\", _ => \"different\" }",
            "same",
        ),
        (
            "match [1, 2] { [] => 0, [_] => 1, [_, -2] => 2, _ :: R => R[0] + 10 }",
            "12",
        ),
    ]);
}

#[test]
fn maps() {
    assert_values(&[
        ("['y' -> 2, 'x' -> 1]", "[x -> 1, y -> 2]"),
        (
            "(keys([10 -> 1, -1 -> 2, 2 -> 3]), values([10 -> 1, -1 -> 2, 2 -> 3]))",
            "([-1, 2, 10], [2, 3, 1])",
        ),
        (
            "[1 -> 1, 2 -> 2] \\ [2 -> 0, 3 -> 3]",
            "[1 -> 1, 2 -> 0, 3 -> 3]",
        ),
        ("length([1 -> 1] union [2 -> 2] union [])", "2"),
        (
            "[[1 -> 1] has 1, [1 -> 1] has 2, [1 -> 1, 2 -> 2] == [2 -> 2] union [1 -> 1]]",
            "[true, false, true]",
        ),
        (
            "[array(1, boolean) -> 1, boolean -> 2, integer -> 3]",
            "[boolean -> 2, integer -> 3, array(1, boolean) -> 1]",
        ),
        ("[[1 -> 2] -> \"map\"][[1 -> 2]]", "map"),
    ]);
}

#[test]
fn sequences() {
    assert_values(&[
        ("0 :: [1] ++ [2, 3]", "[0, 1, 2, 3]"),
        (
            "(reverse([1, 2, 3]), [4, 5][1], length([[], [1]]))",
            "([3, 2, 1], 5, 2)",
        ),
        (
            "[[1, 2] has 2, [1, 2] has 3, [1] == 1 :: [], [1] == [1, 1]]",
            "[true, false, true, false]",
        ),
    ]);
}

#[test]
fn functions_as_values() {
    assert_values(&[
        ("twice(twice(fn(X) => X * 2))(1)", "16"),
        (
            "let K = 5 in let ADD = fn(X) => fn(Y) => X + Y + K in ADD(1)(2)",
            "8",
        ),
        ("let SIZE = size in SIZE(array(4, boolean))", "4"),
    ]);
}

#[test]
fn short_forms() {
    assert_values(&[
        ("entry() with (depth: 7)", "(7, array(3, boolean))"),
        (
            "let N = 1 in entry() with (kind: let M = N in array(M, integer), depth: N) \
             with (depth: 9)",
            "(9, array(1, integer))",
        ),
        (
            "(fn(E) => E with (depth: E.depth + 1))((1, boolean)).depth",
            "2",
        ),
        (
            "(fn((A, B), C, array(D, _)) => [A, B, C, D])((1, 2), 3, array(4, boolean))",
            "[1, 2, 3, 4]",
        ),
        (
            "let K = 5 in (fn(X :: _: Integer*) => fn([Y]) => X + Y + K)([1, 9])([2])",
            "8",
        ),
        (
            "match integer { boolean | integer => 1, array(_, _) => 2 }",
            "1",
        ),
        (
            "match (0, 1, 2) { (A, B, 0) | (0, B, A) => 10 * A + B, _ => 0 }",
            "21",
        ),
        (
            "\"\"\"\n    a {b} \"c\" \\n\n\n      (* d *)\n    \"\"\" ++ \"!\"",
            "a {b} \"c\" \\n\n\n  (* d *)!",
        ),
        ("length(\"\"\" \n\"\"\")", "0"),
    ]);
}

#[test]
fn what_is_undefined() {
    for (expression, message) in [
        ("['x' -> 1]['y']", "`y` is not defined"),
        ("[1 -> 1] union [1 -> 2]", "`1` is already defined"),
        ("[1 -> 1, 0 + 1 -> 2]", "`1` is already defined"),
        (
            "[1, 2][2]",
            "index 2 is out of range for `[1, 2]`, of length 2",
        ),
        (
            "[1, 2][-1]",
            "index -1 is out of range for `[1, 2]`, of length 2",
        ),
        (
            "slice(\"ab\", 1, 3)",
            "index 3 is out of range for `ab`, of length 2",
        ),
        ("1 / (1 - 1)", "division by zero"),
        ("1 % 0", "division by zero"),
        ("1.0 / 0.0", "division by zero"),
        (
            "match entry().kind { boolean => 1 }",
            "array(3, boolean) is not expected here",
        ),
        ("let [X] = [1, 2] in X", "[1, 2] is not expected here"),
        (
            "parse_integer(\"12\", 2)",
            "`12` is not an integer of 64 bits in base 2",
        ),
        (
            "parse_integer(\"1\", 99)",
            "`1` is not an integer of 64 bits in base 99",
        ),
        ("code(\"ab\")", "`ab` is not one character"),
        ("character(55296)", "no character has the code 55296"),
        ("1 + undefined()", "this has no defined value"),
        (
            "length(\"a\" ++ \"b\") + undefined()",
            "this has no defined value",
        ),
        ("1 + undefined(\"no {size(boolean)}\")", "no 1"),
        ("(fn([X]) => X)([1, 2])", "[1, 2] is not expected here"),
        ("9223372036854775807 + 1", "arithmetic overflow"),
        ("(-9223372036854775807 - 1) / -1", "arithmetic overflow"),
        ("pow(10.0, 400)", "arithmetic overflow"),
    ] {
        let found = rejects(&evaluator(expression), "go");
        assert_eq!(found, [format!("1:1 {message}")], "{expression}");
    }
}

#[test]
fn a_specification_s_own_names_hide_the_built_in_ones() {
    let translator = load(
        r#"function length(T: Text): Integer = 42; domain D = max | output;
           nonterminal <top ^Integer ^D*>; <top ^length("") ^[max, output]> ::= "go";"#,
    );
    assert_eq!(accepts(&translator, "go"), "42\n[max, output]\n");
}
