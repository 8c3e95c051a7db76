//! Syntax errors in an input, and their repairs.

use crate::support::{errors, load, rejects};

/// Statements over the one variable `x`. An argument has two readings, and a label needs two
/// tokens of look-ahead.
pub const STATEMENTS: &str = r#"
    token <name ^Name> = r"[a-z]+"; token <number ^Integer> = r"[0-9]+";
    skip r"\s+"; comment "{" "}";
    allow conflicts <term>, <argument>, <label>, <variable>;
    <block> ::= "begin" <statements> "end";
    <statements> ::= <statement> | <statements> ";" <statement>;
    <statement> ::= <variable> ":=" <sum> | "while" <sum> "do" <statement>
        | <block> | "call" "(" <arguments> ")"
        | "@" <label> "," "here" | "@" <variable> "," "there" "(" <sum> ")";
    <arguments> ::= <argument> | <arguments> "," <argument>;
    <argument> ::= <variable> | <sum>;
    <sum> ::= <term> | <sum> "+" <term>;
    <term> ::= <variable> | <number ^_> | "(" <sum> ")";
    <label> ::= <name ^_>;
    <variable> ::= <name ^N> where N == 'x' otherwise "`{N}` is unknown";"#;

/// Each error as its column and its help.
fn advice(input: &str) -> Vec<String> {
    let mut lines = Vec::new();
    for error in errors(&load(STATEMENTS), input).iter() {
        let column = error.location().unwrap().column();
        lines.push(format!("{column} {}", error.help.concat()));
    }
    lines
}

#[test]
fn a_message_says_what_was_found_and_just_what_would_fit() {
    let translator = load(STATEMENTS);
    assert_eq!(
        rejects(&translator, "begin while x x := 1 end"),
        ["1:15 expected `do` or `+`, found `x`"]
    );
    assert_eq!(
        rejects(&translator, "begin x := (1 end"),
        ["1:15 expected `)` or `+`, found `end`"]
    );
    assert_eq!(
        rejects(&translator, "begin x := 1\n"),
        ["1:13 expected `end`, `;` or `+`, found the end of the input"]
    );
    assert_eq!(
        rejects(&translator, ""),
        ["1:1 expected `begin`, found the end of the input"]
    );
}

#[test]
fn repairs_insert_remove_and_replace() {
    assert_eq!(advice("begin while x x := 1 end"), ["15 insert `do`"]);
    assert_eq!(advice("begin x := 1) end"), ["13 remove `)`"]);
    assert_eq!(advice("begin x + 1 end"), ["9 replace `+` with `:=`"]);
    assert_eq!(
        advice("begin x := 1) + do 2 end"),
        ["13 remove `)`, and remove `do` after `+`"]
    );
    assert_eq!(advice("begin x := 1 + end"), ["16 insert <name>"]);
    assert_eq!(
        advice("begin begin x := ((1"),
        ["21 insert `)` `)` `end` `end`"]
    );
}

#[test]
fn a_repair_may_touch_the_token_before() {
    assert_eq!(advice("begin x := 1; end"), ["15 remove `;` before `end`"]);
    assert_eq!(
        advice("begin whle x do x := 1 end"),
        ["12 replace `whle` with `while`"]
    );
}

#[test]
fn of_equal_repairs_the_likelier_slip_is_chosen() {
    let translator = load(
        r#"token <name> = r"[a-z]"; skip r"\s+"; start <all>;
           <sum> ::= <name> | <sum> "+" <name>; <all> ::= <one> | <all> ";" <one>;
           <one> ::= <sum> | "if" <sum> "then" <sum> | "if" <sum> "then" <sum> "else" <sum>;"#,
    );
    let help = |input| errors(&translator, input)[0].help.concat();
    assert_eq!(help("if a then b; else c"), "remove `;` before `else`");
    assert_eq!(help("a;\nb + c + d\ne"), "insert `;`");
    assert_eq!(help("a +\nb; c; d\ne"), "insert `+`");
}

#[test]
fn repairs_follow_every_reading() {
    assert_eq!(advice("begin @ x, there 1) end"), ["18 insert `(`"]);
    assert_eq!(
        advice("begin @ x, (1); @ y, end"),
        ["12 insert `there`", "22 insert `here`"]
    );
    assert_eq!(advice("begin call(x, x; call(x) end"), ["16 insert `)`"]);
}

#[test]
fn context_errors_are_still_found_but_not_in_inserted_tokens() {
    let found = rejects(&load(STATEMENTS), "begin y := 1 + ; x := 1 # 2; x := z end");
    let places: Vec<&str> = found
        .iter()
        .map(|error| error.split(' ').next().unwrap())
        .collect();
    assert_eq!(places, ["1:7", "1:16", "1:25", "1:35"], "{found:?}");
}

#[test]
fn a_guess_between_repairs_causes_no_errors_beside_it() {
    let translator = load(
        r#"token <name ^Name> = r"[a-z]"; skip r"\s+"; <all> ::= <one> | <all> ";" <one>;
           <one> ::= <name ^'p'> | <name ^_> "=" <name ^_> | "WHILE" <name ^'c'> "DO" <one>;"#,
    );
    let columns = |input| -> Vec<_> {
        errors(&translator, input)
            .iter()
            .map(|error| error.location().unwrap().column())
            .collect()
    };
    assert_eq!(columns("x y; q"), [3, 6]);
    assert_eq!(columns("WHILE x q"), [7, 9, 9]);
}

#[test]
fn later_errors_are_found_after_one_that_has_no_repair() {
    let nonsense = "do ) ".repeat(40);
    let input = format!("begin x := 1; {nonsense} x := 1; x := 2; x 3 end");
    assert_eq!(advice(&input), ["15 ", "234 insert `:=`"]);
}

#[test]
fn of_equal_repairs_the_same_is_chosen_every_time() {
    let input = "begin x := ; call(x x); while do x := 1 1 end";
    let first = advice(input);
    assert_eq!(first.len(), 4);
    for _ in 0..20 {
        assert_eq!(advice(input), first);
    }
}
