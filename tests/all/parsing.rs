//! Precedence, conflicts and their explanations, and parsing by several readings.

use neats::{Diagnostic, Translator};

use crate::support::{accepts, load, rejects};

const OPERATORS: &str = r#"nonterminal <e ^Text>;
    <e ^"x"> ::= "x";
    <e ^"({A}+{B})"> ::= (add) <e ^A> "+" <e ^B>;
    <e ^"({A}*{B})"> ::= (times) <e ^A> "*" <e ^B>;"#;

const DANGLING_ELSE: &str = r#"skip r" ";
    <s> ::= "go" | (short) "if" "c" "then" <s> | (long) "if" "c" "then" <s> "else" <s>;"#;

#[track_caller]
fn only_error(grammar: &str) -> Diagnostic {
    let errors = Translator::load_str("test.eag", grammar).unwrap_err();
    assert_eq!(errors.len(), 1, "{errors}");
    errors[0].clone()
}

/// The declaration that a line of help offers.
fn offered(help: &str) -> &str {
    help.split('`').nth(1).unwrap()
}

/// Loads a grammar after adding the declaration that a line of help offers.
#[track_caller]
fn load_with_offered(grammar: &str, help: &str) -> Translator {
    load(&format!("{grammar}{}", offered(help)))
}

#[test]
fn precedence_works_as_in_yacc() {
    let more = r#"
        precedence nonassoc "="; precedence left "+"; precedence right "*"; precedence left "minus";
        <e ^"({A}={B})"> ::= <e ^A> "=" <e ^B>;
        <e ^"(+{A})"> ::= "+" <e ^A> prec "minus";"#;
    let translator = load(&format!("{OPERATORS}{more}"));
    assert_eq!(
        accepts(&translator, "x+x+x*x*x=+x*x"),
        "(((x+x)+(x*(x*x)))=((+x)*x))\n"
    );
    assert_eq!(
        rejects(&translator, "x=x=x"),
        ["1:4 expected `+`, `*` or the end of the input, found `=`"]
    );
}

#[test]
fn the_conflicts_of_operators_are_one_error_whose_help_works() {
    let error = only_error(OPERATORS);
    assert_eq!(
        error.message,
        r#"conflict: before `"+"` or `"*"`, `<e>` could end or go on"#
    );
    let declarations: Vec<_> = error.help.iter().map(|help| offered(help)).collect();
    assert_eq!(
        declarations,
        [r#"precedence left "+" "*";"#, "allow conflicts <e>;"]
    );

    let with_precedence = load_with_offered(OPERATORS, &error.help[0]);
    assert_eq!(accepts(&with_precedence, "x+x*x"), "((x+x)*x)\n");
    let with_conflicts = load_with_offered(OPERATORS, &error.help[1]);
    assert_eq!(accepts(&with_conflicts, "x+x*x"), "(x+(x*x))\n");
}

#[test]
fn a_dangling_else_is_shown_in_both_readings() {
    let error = only_error(DANGLING_ELSE);
    assert_eq!(
        error.notes[0].lines().collect::<Vec<_>>(),
        [
            "this input has two readings, which part at the •:",
            "    if c then if c then go • else go",
            "              ------------ <s>, by the rule (short)",
            "    if c then if c then go • else go",
            "              ---------------------- <s>, by the rule (long)",
        ]
    );
    let translator = load_with_offered(DANGLING_ELSE, &error.help[0]);
    assert_eq!(
        accepts(&translator, "if c then if c then go else go else go"),
        ""
    );
}

#[test]
fn all_three_sides_of_a_conflict_count() {
    let grammar = r#"nonterminal <s ^Integer>;
        <s ^1> ::= <a> "," "1"; <s ^2> ::= <b> "," "2";
        <s ^3> ::= <c> "," "3"; <s ^4> ::= "x" "," "4";
        <a> ::= "x"; <b> ::= "x"; <c> ::= "x"; allow conflicts <a>, <c>;"#;
    let error = only_error(grammar);
    assert_eq!(error.labels.len(), 4);
    assert!(error.notes[0].starts_with("these inputs are alike"));
    let translator = load_with_offered(grammar, &error.help[0]);
    for number in 1..=4 {
        assert_eq!(
            accepts(&translator, &format!("x,{number}")),
            format!("{number}\n")
        );
    }
}

#[test]
fn precedence_does_not_hide_a_conflict_between_reductions() {
    let grammar = r#"precedence left "," "x";
        <s> ::= <a> "," "1" | <b> "," "2" | "x" "," "3"; <a> ::= "x"; <b> ::= "x";"#;
    let errors = Translator::load_str("test.eag", grammar).unwrap_err();
    let conflict = errors.iter().find(|error| error.code == "E0405").unwrap();
    assert_eq!(
        conflict.message,
        r#"conflict: before `","`, a phrase could be `<a>` or `<b>`"#
    );
}

#[test]
fn hidden_left_recursion_is_parsed() {
    let translator = load(
        r#"nonterminal <s ^Integer>; allow conflicts <sign>;
        <s ^N + 1> ::= <sign> <s ^N> "!"; <s ^0> ::= "x"; <sign> ::= <empty> | "-";"#,
    );
    assert_eq!(accepts(&translator, "x!!!"), "3\n");
}

#[test]
fn useless_nonterminals_cause_no_conflicts() {
    let translator = load(
        r#"<s> ::= "x" | <never> "x"; <never> ::= <never> "x" <never>; <u> ::= <u> <u> | "x";"#,
    );
    assert_eq!(accepts(&translator, "x"), "");
}

#[test]
fn an_exponential_automaton_is_refused() {
    // Ukkonen's grammar: the parser must remember which of the letters it has seen.
    let mut grammar = String::new();
    for i in 0..24 {
        grammar += &format!(
            "<s> ::= <a{i}>; <a{i}> ::= \"b{i}\" | \"a{i}\" <b{i}>; <b{i}> ::= \"b{i}\";\n"
        );
        for j in 0..24 {
            grammar += &format!("<b{i}> ::= \"a{j}\" <b{i}>;");
            if i != j {
                grammar += &format!("<a{i}> ::= \"a{j}\" <a{i}>;");
            }
        }
    }
    assert_eq!(only_error(&grammar).code, "E0406");
}
