//! Attribute-directed parsing.

use neats::Translator;

use crate::support::{accepts, errors, load, project, rejects};

const C_LIKE: &str = r#"
    token <name ^Name> = r"[a-z]+"; skip r"\s+";
    domain Kind = type | variable; domain Env = Name -> Kind;
    nonterminal <items !Env ^Env>, <statement !Env>, <type name !Env>, <operand !Env>, <kind ^Kind>;
    allow conflicts <type name>, <operand>;
    <program> ::= <items !ENV ^ENV>;
    <items !ENV ^[]> ::= <empty>;
    <items !ENV ^D union [N -> K]> ::= <items !ENV ^D> <kind ^K> <name ^N> ";";
    <items !ENV ^D> ::= <items !ENV ^D> <statement !ENV>;
    <kind ^type> ::= "TYPE"; <kind ^variable> ::= "VAR";
    <statement !ENV> ::= (pointer) <type name !ENV> "*" <name ^P> ";"
        | (product) <operand !ENV> "*" <operand !ENV> ";";
    <type name !ENV> ::= <name ^N> where ENV[N] == type;
    <operand !ENV> ::= (operand) <name ^N> where ENV[N] == variable;
    output code;
    <statement> ::= (pointer) "declare {P}" | (product) <operand> <operand> "multiply";
    <operand> ::= (operand) "load {N}";"#;

/// A text inside `depth` pairs of parentheses.
fn parenthesized(text: &str, depth: usize) -> String {
    format!("{}{text}{}", "(".repeat(depth), ")".repeat(depth))
}

#[test]
fn an_earlier_or_a_later_declaration_decides() {
    let translator = load(C_LIKE);
    assert_eq!(
        accepts(&translator, "TYPE t; t * p; a * a; VAR a;"),
        "declare p\nload a\nload a\nmultiply\n"
    );
}

/// `N(…)` converts to a unit if `N` is one, and else applies a prefix. Only `one` is a quantity.
const UNITS: &str = r#"
    token <name ^Name> = r"[a-z]+"; skip r"\s+"; allow conflicts <unit>, <prefix>;
    <value> ::= <unit> "(" <values> ")" | <prefix> "(" <values> ")"
        | <name ^N> where N == 'one' otherwise "no quantity {N}";
    <values> ::= <value> | <values> "," <value>;
    <unit> ::= <name ^N> where N == 'gram' otherwise "no unit {N}";
    <prefix> ::= <name ^N> where N == 'kilo' otherwise "no prefix {N}";"#;

#[test]
fn if_no_reading_holds_the_errors_of_the_one_with_the_fewest_are_shown() {
    let translator = load(UNITS);
    assert_eq!(rejects(&translator, "kilo(x)"), ["1:6 no quantity x"]);
    assert_eq!(
        rejects(&translator, "kilo(gram(kilo(x), one), kilo(y))"),
        ["1:16 no quantity x", "1:31 no quantity y"]
    );
    assert_eq!(
        rejects(&translator, "kilo(mega(kilo(x)))"),
        ["1:6 no unit mega", "1:16 no quantity x"]
    );
}

#[test]
fn each_constraint_of_a_rule_counts() {
    let translator = load(
        r#"token <n ^Integer> = r"[0-9]"; allow conflicts <low>, <high>; <s> ::= <low> | <high>;
           <low> ::= <n ^A> <n ^B> where A < 5 otherwise "high" where B > 0 otherwise "zero";
           <high> ::= <n ^A> <n ^B> where A >= 5 otherwise "low" where B > 0 otherwise "zero";"#,
    );
    assert_eq!(rejects(&translator, "70"), ["1:2 zero"]);
}

#[test]
fn of_readings_with_as_many_errors_the_one_that_gets_furthest_is_shown_and_else_the_first() {
    assert_eq!(
        rejects(&load(C_LIKE), "VAR a; a * b; c * a;"),
        ["1:12 `b` is not defined", "1:15 `c` is not defined"]
    );
    assert_eq!(rejects(&load(UNITS), "mega(one)"), ["1:1 no unit mega"]);
}

#[test]
fn what_goes_wrong_behind_a_failed_guard_of_another_reading_is_no_error() {
    for trap in ["down(-N) == 0", "N * 9223372036854775807 > 0"] {
        let translator = load(&format!(
            r#"token <n ^Integer> = r"[0-9]"; allow conflicts <a>, <b>; nonterminal <b ^Integer>;
               function down(N: Integer): Integer = if N == 0 then 0 else down(N - 1);
               <s> ::= <a> "." | <b ^N> "." where {trap};
               <a> ::= <n ^N> where N == 1 otherwise "not one"; <b ^N> ::= <n ^N> where N == 0;"#
        ));
        assert_eq!(rejects(&translator, "7."), ["1:1 not one"], "{trap}");
    }
}

#[test]
fn nor_are_contexts_that_only_lie_behind_failed_guards() {
    let translator = load(
        r#"allow conflicts <one>, <two>; nonterminal <e !Integer>;
           <top> ::= <e !1>; <e !N> ::= <one> <e !2 * N> | <two> <e !2 * N + 1> | ".";
           <one> ::= "-" where false otherwise "one"; <two> ::= "-" where false otherwise "two";"#,
    );
    let found = errors(&translator, &format!("{}.", "-".repeat(40)));
    assert_eq!(found.len(), 40);
    assert!(found.iter().all(|error| error.message == "one"));
}

#[test]
fn a_grammar_may_only_need_more_look_ahead() {
    let translator = load(
        r#"skip r"\s+"; allow conflicts <a>, <b>; nonterminal <top ^Text>, <dots ^Integer>;
           <top ^"a{N}"> ::= <a> <dots ^N> "!"; <top ^"b{N}"> ::= <b> <dots ^N> "?";
           <a> ::= "x"; <b> ::= "x"; <dots ^1> ::= "."; <dots ^N + 1> ::= <dots ^N> ".";"#,
    );
    assert_eq!(accepts(&translator, "x...!"), "a3\n");
    assert_eq!(accepts(&translator, "x..?"), "b2\n");
}

#[test]
fn of_readings_that_hold_the_first_rule_wins_and_two_under_one_rule_are_an_error() {
    let translator = load(
        r#"token <n ^Integer> = r"[0-9]"; allow conflicts <e>; nonterminal <e ^Text ^Boolean>;
           <e ^"({A}+{B})" ^false> ::= <e ^A ^_> "+" <e ^B ^_>;
           <e ^"({A}*{B})" ^false> ::= <e ^A ^_> "*" <e ^B ^true>;
           <e ^"{N}" ^true> ::= <n ^N>;"#,
    );
    assert_eq!(
        accepts(&translator, "1*2*3+4*5"),
        "(((1*2)*3)+(4*5))\nfalse\n"
    );
    assert_eq!(rejects(&translator, "1+2+3"), ["1:1 this e is ambiguous"]);
}

/// The two readings that the first error of an input shows.
fn readings_shown(grammar: &str, input: &str) -> Vec<String> {
    let found = errors(&load(grammar), input);
    assert_eq!(found[0].code, "E1111");
    found[0].notes[0]
        .lines()
        .skip(1)
        .map(String::from)
        .collect()
}

#[test]
fn an_ambiguous_phrase_shows_two_readings_that_hold() {
    let pairs = r#"token <w ^Text> = r"\w+"; skip r"\s+"; allow conflicts <e>;
        <e> ::= <e> "&" <e> | "[" <e> "]" | <w ^_>;"#;
    assert_eq!(
        readings_shown(pairs, "[a &\n  [b] & c]"),
        ["(a & [b]) & c", "a & ([b] & c)"]
    );
    let long = format!("a & [{}] & c", "é".repeat(1000));
    assert_eq!(
        readings_shown(pairs, &long),
        [
            "(a & [ééééééé … ééééééééé]) & c",
            "a & ([ééééééééé … ééééééé] & c)"
        ]
    );

    let halves = r#"token <n> = r"[0-9]"; allow conflicts <run>; nonterminal <run ^Integer>;
        <s> ::= <run ^A> <run ^_> where A % 2 == 0; <run ^0> ::= <empty>;
        <run ^N + 1> ::= <n> <run ^N>;"#;
    assert_eq!(readings_shown(halves, "123"), ["(12) 3", "() (123)"]);
}

#[test]
fn an_ambiguous_phrase_is_an_error_when_the_choice_around_it_needs_its_value() {
    let translator = load(
        r#"token <n ^Integer> = r"[0-9]"; allow conflicts <e>; nonterminal <e ^Integer>;
           <e ^A - B> ::= <e ^A> "-" <e ^B> where A + B > -99; <e ^N> ::= <n ^N>;"#,
    );
    for input in ["1-2-3-4", "1-2-3-4-5-6-7"] {
        let found = errors(&translator, input);
        assert!(found.iter().all(|error| error.code == "E1111"), "{found}");
    }
}

#[test]
fn a_phrase_that_was_built_before_the_fork_inherits_from_each_reading() {
    let translator = load(
        r#"token <n ^Integer> = r"[0-9]+"; allow conflicts <halves>, <thirds>;
           nonterminal <top ^Integer>, <halves ^Integer>, <thirds ^Integer>,
               <part !Integer ^Integer>;
           <top ^V> ::= <halves ^V> | <thirds ^V>;
           <halves ^V> ::= (halves) <part !2 ^V>; <thirds ^V> ::= (thirds) <part !3 ^V>;
           <part !D ^N / D> ::= (part) <n ^N> where N % D == 0;
           output code; nonterminal <part !Text>;
           <halves> ::= (halves) <part !"half">; <thirds> ::= (thirds) <part !"third">;
           <part !T> ::= (part) "{T} {N / D}";"#,
    );
    assert_eq!(accepts(&translator, "6"), "half 3\n");
    assert_eq!(accepts(&translator, "9"), "third 3\n");
    assert_eq!(errors(&translator, "7").len(), 1);
}

#[test]
fn unique_numbers_in_an_ambiguous_phrase_differ_but_have_gaps_and_no_order() {
    let translator = load(
        r#"allow conflicts <odd>, <even>; nonterminal <e ^Integer*>;
           <e ^unique() :: S> ::= <odd> <e ^S> where length(S) % 2 == 1
               | <even> <e ^S> where length(S) % 2 == 0;
           <e ^[unique()]> ::= "."; <odd> ::= "-"; <even> ::= "-";"#,
    );
    let numbers =
        |input| -> Vec<i64> { serde_json::from_str(&accepts(&translator, input)).unwrap() };
    assert_eq!(numbers("."), [1]);

    let mut nested = numbers("----.");
    assert!(nested[0] < nested[2]);
    nested.sort_unstable();
    nested.dedup();
    assert_eq!(nested.len(), 5);
    assert!(nested[0] > 0 && nested[4] > 5);
}

#[test]
fn nested_ambiguity_is_not_exponential() {
    let translator = Translator::load(project("tests/cases/ambiguous/grammar.eag")).unwrap();
    let program = |depth, innermost| {
        let open = "a(f(".repeat(depth);
        let close = "))".repeat(depth);
        format!("{open}{innermost}{close} where function f array a scalar x")
    };
    let addresses = "address a\n".repeat(5000);
    let calls = "call f\nindex\n".repeat(5000);
    let expected = format!("{addresses}load x\n{calls}");
    assert_eq!(accepts(&translator, &program(5000, "x")), expected);

    let found = rejects(&translator, &program(5000, "y"));
    assert_eq!(found, ["1:20001 `y` is not defined"]);
}

#[test]
fn nor_is_it_when_the_readings_hand_down_different_attributes() {
    let translator = load(
        r#"token <n ^Integer> = r"[0-9]+"; allow conflicts <one>, <two>;
           nonterminal <e !Integer>, <one !Integer>, <two !Integer>;
           <top> ::= (top) <e !0>;
           <e !SUM> ::= <one !SUM> | <two !SUM> | (goal) <n ^SUM>;
           <one !SUM> ::= (one) "(" <e !SUM + 1> ")";
           <two !SUM> ::= (two) "(" <e !SUM + 2> ")";
           output code; separator ""; nonterminal <e !Text>, <one !Text>, <two !Text>;
           <top> ::= (top) <e !"">; <e !PATH> ::= (goal) "{PATH}";
           <one !PATH> ::= (one) <e !PATH ++ "1">; <two !PATH> ::= (two) <e !PATH ++ "2">;"#,
    );
    assert_eq!(
        accepts(&translator, &parenthesized("350", 200)),
        "1".repeat(50) + &"2".repeat(150)
    );
    assert_eq!(
        rejects(&translator, &parenthesized("401", 200)),
        ["1:201 expected 200, found 401"]
    );
}

#[test]
fn contexts_that_really_are_exponential_are_refused() {
    let translator = load(
        r#"allow conflicts <one>, <two>; nonterminal <e !Integer>, <one !Integer>, <two !Integer>;
           <top> ::= <e !1>; <e !N> ::= <one !N> | <two !N> | "." where N == 0;
           <one !N> ::= "(" <e !2 * N> ")"; <two !N> ::= "(" <e !2 * N + 1> ")";"#,
    );
    let found = errors(&translator, &parenthesized(".", 50));
    assert_eq!(found[0].code, "E1204");
}
