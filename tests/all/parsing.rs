//! Precedence, conflicts and their explanations, and parsing by several readings.

#[path = "../../benches/queries.rs"]
mod queries;

use std::fs;
use std::process::Command;

use neats::{Diagnostic, Translator};

use crate::support::{accepts, folder, load, neats, rejects, run};

const OPERATORS: &str = r#"nonterminal <e ^Text>;
    <e ^"x"> ::= "x";
    <e ^"({A}+{B})"> ::= (add) <e ^A> "+" <e ^B>;
    <e ^"({A}*{B})"> ::= (times) <e ^A> "*" <e ^B>;"#;

const DANGLING_ELSE: &str = r#"skip r" ";
    <s> ::= "go" | (short) "if" "c" "then" <s> | (long) "if" "c" "then" <s> "else" <s>;"#;

#[track_caller]
pub fn only_error(grammar: &str) -> Diagnostic {
    let errors = Translator::load_str("test.eag", grammar).unwrap_err();
    assert_eq!(errors.len(), 1, "{errors}");
    errors[0].clone()
}

/// The declaration that a line of help offers.
pub fn offered(help: &str) -> &str {
    help.split('`').nth(1).unwrap()
}

/// Loads a grammar after adding the declaration that a line of help offers.
#[track_caller]
pub fn load_with_offered(grammar: &str, help: &str) -> Translator {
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

#[test]
fn precedence_acts_only_where_its_conflict_is() {
    // After `a` a "+" may follow the <x>, and ends it. After `b` none may, and the <x> goes on.
    let translator = load(
        r#"precedence left "+" "n";
           <s> ::= "a" <x> "+" | "b" <x> "."; <x> ::= "n" | "n" "+" "n";"#,
    );
    accepts(&translator, "bn+n.");
    accepts(&translator, "an+");
    rejects(&translator, "an+n+");
}

#[test]
fn endless_splitting_of_states_is_refused() {
    // Two letters shuffle the lists into any order, and the last token tells which one is ending.
    let mut grammar = String::new();
    for i in 0..9 {
        let (turned, swapped) = ((i + 1) % 9, if i < 2 { 1 - i } else { i });
        grammar += &format!(r#"<s> ::= <l{i}> "{i}";"#);
        grammar += &format!(r#"<l{i}> ::= "t" <l{turned}> | "s" <l{swapped}> | ".";"#);
    }
    let error = only_error(&grammar);
    assert_eq!(error.code, "E0406");
    assert!(
        error.notes[0].contains("steps of splitting states"),
        "{error:?}"
    );
}

#[test]
fn a_limit_of_the_parser_is_named_with_the_excess() {
    let error = only_error(&format!("<s> ::= {};", r#""x" "#.repeat(10_012)));
    assert_eq!(
        error.notes,
        ["it has 10,012 symbols in one rule, which is 12 over the limit of 10,000"]
    );
}

#[test]
fn a_grammar_of_the_size_of_sql_is_parsed_and_repaired() {
    let translator = load(&queries::Grammar::new(700).for_neats());
    let errors = rejects(&translator, "DROP KEY349 WORD");
    assert_eq!(errors.len(), 1, "{errors:?}");
}

#[test]
#[ignore = "needs Bison"]
fn it_has_as_many_states_as_bison_gives_it() {
    let grammar = queries::Grammar::new(700);
    let folder = folder(&[
        ("a.eag", &grammar.for_neats()),
        ("a.y", &grammar.for_bison()),
    ]);
    run(
        Command::new("bison")
            .args(["-v", "a.y"])
            .current_dir(&folder),
        "",
    )
    .success();
    let listing = fs::read_to_string(folder.path().join("a.output")).unwrap();
    // Bison has a state more, which it enters at the end of the input.
    let states = listing.matches("\nState ").count() - 1;

    let report = run(
        neats()
            .args(["check", "a.eag", "--report"])
            .current_dir(&folder),
        "",
    )
    .success();
    assert!(
        report.contains(&format!("It is LALR(1), with {states} states.")),
        "{report}"
    );
}
