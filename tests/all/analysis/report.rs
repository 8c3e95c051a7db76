//! The fields of `neats check --report`.

use serde_json::{Value, json};

use super::{report, with_grammar};
use crate::support::{neats, run};

#[test]
fn the_page_for_a_circular_grammar_is_printed_beside_the_error() {
    let grammar = r#"nonterminal <top ^Integer>, <x !down: Integer ^up: Integer>;
        <top ^V> ::= (loop) "[" <x !V ^V> "]" | (plain) <x !0 ^V>;
        <x !I ^I> ::= (copy) "copy";
        <x !_ ^0> ::= (zero) "zero";"#;
    let ran = with_grammar(grammar, &["check", "g.eag", "--report"], "");
    assert_eq!(ran.status, 2, "{ran:?}");
    assert!(ran.stderr.starts_with("error[E0501]"), "{ran:?}");
    insta::assert_snapshot!(ran.stdout);

    let allowed = format!("allow circular; {grammar}");
    with_grammar(&allowed, &["check", "g.eag", "--report", "text"], "").success();
    let classes = json!({
        "loop": "circular", "plain": "unordered", "copy": "unordered", "zero": "unordered",
    });
    for report in [report(grammar), report(&allowed)] {
        assert_eq!(report["rules"], classes);
        assert_eq!(report["class"], "circular");
        assert_eq!(report["witness"], "[copy]");
        assert_eq!(report["passes"], Value::Null);
        assert_eq!(report["characteristic_graphs"], json!({ "top": 1, "x": 2 }));
    }
}

#[test]
fn an_unlabelled_rule_is_named_by_file_and_line() {
    let report = report(
        r#"<top> ::= <a> <p>;
           <a> ::= "a" | "b";
           <p> ::= <empty>;
           <unused> ::= "u";"#,
    );
    let names: Vec<_> = report["rules"].as_object().unwrap().keys().collect();
    assert_eq!(names, ["g.eag:1", "g.eag:2", "g.eag:2#2", "g.eag:3"]);
    assert_eq!(report["s_attributed"], true);
    assert_eq!(report["l_attributed"], true);
    assert_eq!(report["passes"], 1);
}

#[test]
fn knuths_binary_numbers_take_two_passes() {
    let arguments = ["check", "languages/binary/binary.eag", "--report=json"];
    let text = run(neats().args(arguments), "").success();
    let report: Value = serde_json::from_str(&text).unwrap();
    assert_eq!(
        report["position_passes"]["bits"],
        json!({ "!scale": 2, "^value": 2, "^length": 1 })
    );
    assert_eq!(report["s_attributed"], false);
    assert_eq!(report["l_attributed"], false);
}

#[test]
fn each_step_to_the_left_costs_a_pass_and_a_list_of_them_has_no_bound() {
    let leaves = r#"nonterminal <a !Integer ^Integer>, <b !Integer ^Integer>, <c !Integer ^Integer>;
                    <a !I ^I> ::= "a"; <b !I ^I> ::= "b"; <c !I ^I> ::= "c";"#;
    let passes = |right| report(&format!("<top> ::= {right}; {leaves}"))["passes"].clone();
    assert_eq!(passes("<a !0 ^A> <b !A ^B> <c !B ^_>"), 1);
    assert_eq!(passes("<a !C ^_> <b !0 ^B> <c !B ^C>"), 2);
    assert_eq!(passes("<a !B ^_> <b !C ^B> <c !0 ^C>"), 3);
    assert_eq!(
        passes("<a !A ^_> <a !0 ^A> <b !0 ^_> <c !0 ^_>"),
        Value::Null
    );
}

fn class_and_passes(report: &Value) -> Value {
    json!([report["class"], report["passes"]])
}

#[test]
fn a_token_is_a_symbol_like_any_other() {
    let summary = |right| {
        class_and_passes(&report(&format!(
            r#"token <n ^Integer> = r"[0-9]"; nonterminal <x !Integer>;
               <top> ::= {right}; <x !_> ::= "x";"#
        )))
    };
    assert_eq!(summary("<n ^N> <x !N>"), json!(["ordered", 1]));
    assert_eq!(summary("<x !N> <n ^N>"), json!(["reordered", 2]));
}

#[test]
fn benign_goes_by_the_union_of_real_graphs_and_not_by_the_polynomial_test() {
    // Only the merged graph of <u> lets the result of <v> need its inherited position.
    let report = report(
        r#"nonterminal <v !Integer ^Integer>, <u !Integer !Integer ^Integer ^Integer>;
           <top> ::= (top) <v !V ^V>;
           <v !I ^Y> ::= (v) <u !I !X ^X ^Y>;
           <u !A !_ ^A ^0> ::= "a"; <u !_ !B ^0 ^B> ::= "b";"#,
    );
    assert_eq!(report["class"], "benign");
    assert_eq!(report["rules"]["top"], "benign");
}

#[test]
fn an_output_grammar_has_its_own_order_and_takes_the_input_attributes_as_given() {
    let report = report(
        r#"token <n ^Integer> = r"[0-9]"; <top> ::= (top) <a> <b> <n ^N>; <a> ::= "a"; <b> ::= "b";
           output turned; domain Count = Integer; nonterminal <a !Count ^Count>, <b !Count ^Count>;
           <top> ::= (top) <b !N ^B> <a !B ^_>;
           output straight; nonterminal <a !Count ^Count>, <b !Count ^Count>;
           <top> ::= (top) <a !B ^_> <b !N ^B>;"#,
    );
    let turned = &report["outputs"]["turned"];
    let straight = &report["outputs"]["straight"];
    assert_eq!(class_and_passes(&report), json!(["unordered", 1]));
    assert_eq!(class_and_passes(turned), json!(["ordered", 1]));
    assert_eq!(class_and_passes(straight), json!(["reordered", 2]));
}

#[test]
fn a_grammar_may_need_lr1() {
    let method = |top| {
        let grammar = format!(r#"<top> ::= {top}; <e> ::= "e"; <f> ::= "e";"#);
        report(&grammar)["parser"]["method"].clone()
    };
    assert_eq!(method(r#""a" <e> "c" | "a" <f> "d""#), "LALR(1)");
    assert_eq!(
        method(r#""a" <e> "c" | "a" <f> "d" | "b" <f> "c" | "b" <e> "d""#),
        "LR(1)"
    );
}
