//! What is said of a `where` with an `otherwise` whose condition is neither true nor false.

use neats::Translator;

use crate::support::{errors, load, rejects};

const DECLARATIONS: &str = r#"
    token <name ^Name> = r"[a-z]+"; token <number ^Integer> = r"[0-9]+"; skip r"\s+";
    function sizes(): Name -> Integer = ['cup' -> 1, 'pot' -> 20];
    function size(N: Name): Integer = sizes()[N];
    function double(N: Name): Integer = 2 * size(N);
    function share(I: Integer): Integer = 12 / I;
    function digit(I: Integer): Integer = if I < 10 then I else undefined();
    function test(F: fn(Name): Boolean, N: Name): Boolean = F(N);"#;

fn with_rules(rules: &str) -> Translator {
    load(&format!("{DECLARATIONS}\n{rules}"))
}

/// A translator for a name `N` and a number `I` that must meet a condition.
fn with_condition(condition: &str) -> Translator {
    with_rules(&format!(
        r#"<s> ::= <name ^N> <number ^I> where {condition} otherwise "no" at I;"#
    ))
}

#[test]
fn a_fault_inside_a_function_is_reported_in_place_of_the_otherwise() {
    for condition in [
        "size(N) < 10",
        "size(N) == 1",
        "I == 0 && double(N) < 10",
        "test(fn(M) => sizes()[M] < 10, N)",
    ] {
        let translator = with_condition(condition);
        assert_eq!(rejects(&translator, "pot 0"), ["1:5 no"], "{condition}");
        let found = rejects(&translator, "jug 0");
        assert_eq!(found, ["1:1 `jug` is not defined"], "{condition}");
    }
    let translator = with_condition("share(I) > 3");
    assert_eq!(rejects(&translator, "a 0"), ["1:3 division by zero"]);
}

#[test]
fn so_is_one_under_a_negation() {
    for condition in ["sizes()[N] != 20", "I == 0 && not(sizes()[N] == 20)"] {
        let translator = with_condition(condition);
        assert_eq!(rejects(&translator, "pot 0"), ["1:5 no"]);
        assert_eq!(rejects(&translator, "jug 0"), ["1:1 `jug` is not defined"]);
    }
}

#[test]
fn any_other_fault_in_the_condition_keeps_the_otherwise_and_gets_a_note() {
    let found = errors(&with_condition("I != 1 && sizes()[N] == 1"), "jug 0");
    assert_eq!(found[0].message, "no");
    let note = "the condition has no value: `jug` is not defined";
    assert_eq!(found[0].notes[0], note);
}

#[test]
fn the_otherwise_speaks_for_an_undefined_and_for_a_where_with_a_pattern() {
    for clause in ["digit(I) < 5", "S = size(N)", "1 = size(N)"] {
        assert_eq!(rejects(&with_condition(clause), "jug 10"), ["1:5 no"]);
    }
}

#[test]
fn another_where_may_have_the_words_for_the_fault() {
    for wheres in [
        r#"where size(N) < 9 otherwise "no" where S = size(N) otherwise "what?""#,
        r#"where S = size(N) otherwise "what?" where size(N) < 9 otherwise "no""#,
        r#"where sizes()[N] != 9 otherwise "no" where S = sizes()[N] otherwise "what?""#,
        r#"where sizes() has N otherwise "what?" where size(N) < 9 otherwise "no""#,
    ] {
        let translator = with_rules(&format!("<s> ::= <name ^N> {wheres};"));
        assert_eq!(rejects(&translator, "jug"), ["1:1 what?"], "{wheres}");
    }
}

#[test]
fn the_cause_comes_through_predicates_shared_shapes_and_output_rules() {
    for rules in [
        r#"<s> ::= <number ^I> where I == 1 | <number ^I> where share(I) > 3 otherwise "no";"#,
        r#"<s> ::= <number ^I> where I == 1 | <number ^I> otherwise "no" where share(I) > 3;"#,
        r#"<s> ::= <number ^I> <few !I>; nonterminal <few !Integer>;
           <few !I> ::= <empty> where share(I) > 3 otherwise "no";"#,
        r#"<s> ::= <number ^I> <few !I> otherwise "no"; nonterminal <few !Integer>;
           <few !I> ::= <empty> where share(I) > 3;"#,
        r#"<s> ::= (s) <number ^I>; output o; <s> ::= (s) "" where share(I) > 3 otherwise "no";"#,
    ] {
        let translator = with_rules(rules);
        assert_eq!(rejects(&translator, "6"), ["1:1 no"], "{rules}");
        let found = rejects(&translator, "0");
        assert_eq!(found, ["1:1 division by zero"], "{rules}");
    }
}
