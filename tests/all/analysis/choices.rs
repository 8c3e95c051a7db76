//! The choices among rules of one shape, among output rules, and among readings.

use super::{failing_witness, refusal, report, well_defined, witness};
use crate::support::accepts;

#[test]
fn a_position_that_differs_between_rules_waits_for_the_choice() {
    let grammar = |second| {
        format!(
            r#"nonterminal <top ^Text>, <x !Integer ^Integer>;
               <top ^"one"> ::= <x !1 ^V> where V == 1;
               <top ^"other"> ::= <x !{second} ^_>;
               <x !I ^I> ::= "x";"#
        )
    };
    assert_eq!(accepts(&well_defined(&grammar(1)), "x"), "one\n");
    assert_eq!(failing_witness(&grammar(2)), "x");
    assert_eq!(
        refusal(&grammar(2)).labels[1].message,
        "2: the choice of rule for `<top>` needs 3"
    );
}

#[test]
fn left_sides_that_exclude_one_another_decide_alone() {
    let translator = well_defined(
        r#"nonterminal <top ^Integer>, <y !Boolean ^Integer>, <x !Integer ^Integer>;
           <top ^V> ::= <y !false ^V>;
           <y !true ^V> ::= <x !1 ^V> where V > 0;
           <y !false ^V> ::= <x !2 ^V> where V > 0;
           <x !I ^I> ::= "x";"#,
    );
    assert_eq!(accepts(&translator, "x"), "2\n");
}

#[test]
fn positions_of_different_rules_never_make_a_cycle_together() {
    let grammar = r#"nonterminal <top !Boolean ^Integer>, <x !Integer ^Integer>;
        <top !true ^B> ::= (forward) <x !1 ^A> <x !A ^B>;
        <top !false ^A> ::= (backward) <x !B ^A> <x !1 ^B>;
        <x !I ^I + 1> ::= "x";"#;
    well_defined(grammar);
    let report = report(grammar);
    assert_eq!(report["rules"]["forward"], "ordered");
    assert_eq!(report["rules"]["backward"], "reordered");
}

#[test]
fn output_rules_are_chosen_in_the_same_way() {
    let grammar = |condition| {
        format!(
            r#"token <n ^Integer> = r"[0-9]"; <top> ::= (top) <n ^N> <x> <x>; <x> ::= (x) "x";
               output code; nonterminal <x !Integer ^Integer>;
               <top> ::= (top) <x !1 ^A> <x !A ^B> "{{B}}" where {condition} == 1
                       | (top) <x !B ^A> <x !5 ^B> "{{A}}";
               <x !I ^I + 1> ::= (x) <empty>;"#
        )
    };
    let translator = well_defined(&grammar("N"));
    assert_eq!(accepts(&translator, "1xx"), "3\n");
    assert_eq!(accepts(&translator, "2xx"), "7\n");
    assert_eq!(failing_witness(&grammar("B")), "1xx");
}

/// A grammar in which `f(x)` is a call or a subscript.
///
/// The start rule passes `environment` down, which may be one of its results `COUNT` and
/// `DECLARED`. A snapshot has the numbers of the lines.
fn calls(environment: &str) -> String {
    let call = r#"<callee !ENV> "(" <expr !ENV ^N> ")""#;
    let subscript = r#"<table !ENV> "(" <expr !ENV ^N> ")""#;
    format!(
        r#"token <name ^Name> = r"[a-z]"; skip r"\s+"; allow conflicts <callee>, <table>;
           nonterminal <top ^Integer>, <items !Integer ^count: Integer ^declared: Integer>,
                       <expr !Integer ^Integer>, <callee !Integer>, <table !Integer>;
           <top ^COUNT> ::= <items !{environment} ^COUNT ^DECLARED>;
           <items !ENV ^0 ^0> ::= <empty>;
           <items !ENV ^C ^D + 1> ::= <items !ENV ^C ^D> "VAR" ";";
           <items !ENV ^C + N ^D> ::= <items !ENV ^C ^D> <expr !ENV ^N> ";";
           <expr !ENV ^N + 1> ::= {call} | {subscript};
           <expr !ENV ^0> ::= <name ^_> where ENV >= 0;
           <callee !ENV> ::= <name ^_> where ENV == 0;
           <table !ENV> ::= <name ^_> where ENV > 0;"#
    )
}

#[test]
fn a_result_of_an_ambiguous_phrase_needs_the_constraints_of_its_readings() {
    assert_eq!(failing_witness(&calls("COUNT")), "a ( a ) ;");
    insta::assert_snapshot!(refusal(&calls("COUNT")).notes[0]);
    assert_eq!(report(&calls("COUNT"))["class"], "circular");
}

#[test]
fn the_phrases_around_an_ambiguous_one_do_not() {
    let translator = well_defined(&calls("DECLARED"));
    assert_eq!(accepts(&translator, "f(g(x)); VAR;"), "2\n");
}

/// A grammar with two rules for `<x>` whose phrases start alike.
///
/// Each rule has one of the `endings` as its last terminal, and one of the `patterns` at the first
/// position of its left side.
fn similar_rules(endings: [&str; 2], patterns: [&str; 2]) -> String {
    let [first_ending, second_ending] = endings;
    let [first_pattern, second_pattern] = patterns;
    format!(
        r#"allow conflicts <a>, <b>;
           nonterminal <top ^Integer>, <x !Boolean !Integer ^Integer>, <a !Integer>, <b !Integer>;
           <top ^V> ::= <x !true !V ^V>;
           <x !{first_pattern} !I ^1> ::= <a !I> <dots> "{first_ending}";
           <x !{second_pattern} !I ^2> ::= <b !I> <dots> "{second_ending}";
           <a !I> ::= "p" | "q" | "r" "r" where I > 0;
           <b !I> ::= "p" | "q" | "r" "r";
           <dots> ::= "." | <dots> ".";"#
    )
}

#[test]
fn a_conflict_that_only_needs_more_look_ahead_makes_no_phrase_ambiguous() {
    let unambiguous = similar_rules(["!", "?"], ["_", "_"]);
    assert_eq!(accepts(&well_defined(&unambiguous), "rr..!"), "1\n");
    let ambiguous = similar_rules(["!", "!"], ["_", "_"]);
    assert_eq!(failing_witness(&ambiguous), "rr.!");
}

#[test]
fn readings_whose_left_sides_exclude_one_another_need_only_those() {
    let grammar = similar_rules(["!", "!"], ["true", "false"]);
    assert_eq!(accepts(&well_defined(&grammar), "rr.!"), "1\n");
}

#[test]
fn the_witness_for_readings_under_one_rule_is_ambiguous() {
    let grammar = r#"allow conflicts <e>; nonterminal <top ^Integer>, <e !Integer ^Integer>;
        <top ^V> ::= <e !V ^V>;
        <e !I ^A + B> ::= <e !I ^A> "+" <e !I ^B>;
        <e !I ^1> ::= "1" where I > 0;"#;
    assert_eq!(failing_witness(grammar), "1+1+1");
}

#[test]
fn an_ambiguity_may_take_two_conflicts() {
    let grammar = r#"allow conflicts <t>; nonterminal <top ^Integer>, <t !Integer ^Integer>;
        <top ^V> ::= <t !V ^V>;
        <t !I ^0> ::= "a" <t !I ^_> <t !I ^_> | "a" where I > 0;"#;
    assert_eq!(failing_witness(grammar), "aaaaa");
}

#[test]
fn a_dangling_else_is_ambiguous_in_the_statement_alone() {
    let grammar = |result| {
        format!(
            r#"skip r"\s+"; allow conflicts <s>;
               nonterminal <top ^Integer>, <all !Integer ^Integer>, <s !Integer ^Integer>;
               <top ^V> ::= <all !V ^V>;
               <all !I ^{result}> ::= <s !I ^N> | <all !I ^N> ";" <s !I ^_>;
               <s !I ^1> ::= "if" "c" "then" <s !I ^_>
                           | "if" "c" "then" <s !I ^_> "else" <s !I ^_>
                           | "while" "c" "do" <s !I ^_>
                           | "begin" <all !I ^_> "end"
                           | "x" where I > 0;"#
        )
    };
    well_defined(&grammar("1"));
    assert_eq!(witness(&grammar("N")), "if c then if c then x else x");
}
