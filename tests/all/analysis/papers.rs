//! The answers that the papers give for their own examples.

use serde_json::{Value, json};

use super::{report, report_on_file, well_defined, with_grammar, witness};
use crate::support::{accepts, load};

/// Mayoh's grammar, in normal form and with a marker in front of each right side.
const CONTRIVED: &str = r#"
    domain N = Integer;
    nonterminal <s ^N>, <u !N !N ^N ^N>, <o !N ^N>, <r !N ^N>, <t !N ^N>,
                <b !N !N ^N>, <x !N !N ^N ^N>;
    <s ^U1 + U2>            ::= (a) "a" <u !U2 !U1 ^U1 ^U2>;
    <u !U1 !_ ^23 * U1 ^5>  ::= (b) "5";
    <u !_ !U2 ^7 ^29 * U2>  ::= (c) "7";
    <s ^3 * O>              ::= (d) "d" <o !2 ^O>;
    <o !O ^X1 / X2>         ::= (e) "e" <x !O !O ^X1 ^X2>;
    <o !O ^19 * T>          ::= (f) "f" <r !31 * O ^R> <t !37 * R ^T>;
    <r !R ^11 * T>          ::= (g) "g" <t !13 * O ^T> <o !17 * R ^O>;
    <t !T ^B + X2>          ::= (h) "h" <b !T !T ^B> <x !T !T ^_ ^X2>;
    <b !B1 !B2 ^B2 - X2>    ::= (k) "k" <x !B1 !X1 ^X1 ^X2>;
    <x !X1 !X2 ^X1 ^X2>     ::= (l) "9";"#;

#[test]
fn mayohs_contrived_grammar_has_his_classes() {
    let report = report(CONTRIVED);
    // He calls (h) tangled only for copies between inherited positions, which the normal form
    // does not have.
    let classes = json!({
        "a": "well-defined", "b": "unordered", "c": "unordered", "d": "unordered",
        "e": "unordered", "f": "ordered", "g": "reordered", "h": "unordered",
        "k": "benign", "l": "unordered",
    });
    assert_eq!(report["rules"], classes);
    assert_eq!(report["class"], "well-defined");
    assert_eq!(report["witness"], Value::Null);
    assert_eq!(report["passes"], Value::Null);
    assert_eq!(report["reasons"]["g"], "`!N` of `<t>` needs `^N` of `<o>`");
    assert_eq!(
        report["reasons"]["k"],
        "`!N#2` of `<x>` needs `^N#1` of `<x>`"
    );
    assert_eq!(report["characteristic_graphs"]["u"], 2);
}

#[test]
fn a_grammar_that_is_well_defined_but_not_benign_runs() {
    let translator = well_defined(CONTRIVED);
    assert_eq!(accepts(&translator, "a5"), "120\n");
    assert_eq!(accepts(&translator, "a7"), "210\n");
}

#[test]
fn cohen_and_harrys_example_has_two_graphs_each_for_a_and_b() {
    // Their "b" in rule (1) is a "c" here, to make the grammar LR.
    let report = report(
        r#"nonterminal <s ^s1: Integer>, <a !i1: Integer ^s1: Integer ^s2: Integer>,
                       <b !i1: Integer !i2: Integer ^s1: Integer>;
           <s ^S1 + S2>        ::= (0) "a" "b" <a !S1 ^S1 ^S2>;
           <a !I ^S1 ^S2 + B>  ::= (1) "a" <a !1 ^S1 ^S2> "c" <b !1 !I ^B>;
           <a !_ ^1 ^1>        ::= (2) "a" "b" "b";
           <a !I ^1 ^I>        ::= (3) "a" "b";
           <b !I !_ ^I>        ::= (4) "a" "b";
           <b !_ !I ^I>        ::= (5) "b" "a";"#,
    );
    assert_eq!(
        report["characteristic_graphs"],
        json!({ "s": 1, "a": 2, "b": 2 })
    );
    assert_eq!(report["graphs"]["a"], json!([{ "^s2": ["!i1"] }, {}]));
    assert_eq!(
        report["graphs"]["b"],
        json!([{ "^s1": ["!i1"] }, { "^s1": ["!i2"] }])
    );
}

#[test]
fn appendix_a_takes_two_passes() {
    let report = report_on_file("languages/pascal/ir.eag");
    assert_eq!(report["passes"], 2);
    assert_eq!(report["outputs"]["ir"]["passes"], 1);
    assert_eq!(
        report["position_passes"]["block"],
        json!({ "!Level": 1, "!nonlocals": 2, "!formals": 1 })
    );
    assert_eq!(report["class"], "benign");
    assert_eq!(report["rules"]["20"], "benign");
    assert_eq!(report["rules"]["4"], "ordered");
    let allowed_conflicts = report["parser"]["allowed_conflicts"].as_array().unwrap();
    assert_eq!(allowed_conflicts.len(), 1);
}

#[test]
fn takeda_and_katayamas_figure_4_has_a_value_although_its_tree_has_a_cycle() {
    // The first rule and the cycle are as their text gives them. The other rules are the simplest
    // that fit.
    let grammar = r#"
        domain N = Integer;
        nonterminal <s ^x: N>, <a !a: N !b: N ^x: N ^y: N>, <b !a: N !b: N ^x: N ^y: N>;
        <s ^XB> ::= <a !7 !YB + 1 ^XA ^YA> <b !2 * YA !XA ^XB ^YB>;
        <a !A !B ^A ^0> ::= "2";
        <a !A !B ^A ^B> ::= "3";
        <b !A !B ^B ^A> ::= "4";"#;
    assert_eq!(witness(grammar), "34");
    let translator = load(&format!("allow circular; {grammar}"));
    assert_eq!(accepts(&translator, "34"), "7\n");
}

#[test]
fn their_figure_5_does_not_evaluate_what_it_does_not_need() {
    // A copy is no node, so `b` is computed from `x` here.
    let grammar = r#"
        domain N = Integer;
        nonterminal <s ^r: N>, <a !c: N ^z: N>, <b !a: N !b: N ^x: N ^y: N>;
        <s ^Z + 100>     ::= <a !1 ^Z>;
        <a !C ^10 * Y>   ::= "2" <b !C !X + 2 ^X ^Y>;
        <a !C ^X>        ::= "3" <b !Y !C ^X ^Y>;
        <b !A !_ ^A ^2>  ::= "4";
        <b !A !B ^A ^B>  ::= "5";"#;
    let arguments = ["run", "g.eag", "--stats", "--message-format", "json"];
    for (input, output, evaluated) in [("24", "120\n", 2), ("25", "130\n", 3)] {
        let ran = with_grammar(grammar, &arguments, input);
        let statistics: Value = serde_json::from_str(&ran.stderr).unwrap();
        assert_eq!(ran.success(), output);
        assert_eq!(statistics["nodes_made"], 3, "{input}");
        assert_eq!(statistics["nodes_evaluated"], evaluated, "{input}");
    }
    assert_eq!(report(grammar)["class"], "benign");
}
