//! What is a cycle and what is not, and what the message says.

use neats::Loader;

use super::{failing_witness, refusal, well_defined, with_grammar, witness};
use crate::support::{accepts, files, load, neats, run};

/// A snapshot shows the lines and columns of this grammar.
const LOOP: &str = concat!(
    r#"token <name ^Name> = r"[a-z][a-z]+"; "#,
    r#"token <number ^Integer> = r"0x[0-9]+|[0-9]{3}"; skip r"\s+";
nonterminal <top ^Integer>, <list !down: Integer ^up: Integer>, <item !down: Integer ^up: Integer>;
<top ^V> ::= (top) <name ^_> "=" <list !V ^V> ";";
<list !I ^O> ::= (one) <item !0 ^O> | (more) <list !0 ^_> "," <item !J ^O> where J = I + 1;
<item !_ ^0> ::= "nil";
<item !I ^I + N> ::= (add) <number ^N>;
"#
);

#[test]
fn the_message_walks_the_cycle_and_spells_an_input() {
    assert_eq!(failing_witness(LOOP), "aa = nil , 111 ;");
    let ran = with_grammar(LOOP, &["check", "g.eag"], "");
    assert_eq!((ran.status, ran.stdout.as_str()), (2, ""));
    insta::assert_snapshot!(ran.stderr);
}

#[test]
fn run_refuses_even_an_input_without_the_cycle() {
    let ran = with_grammar(LOOP, &["run", "g.eag"], "ab = nil;");
    assert_eq!((ran.status, ran.stdout.as_str()), (2, ""));
    assert!(ran.stderr.starts_with("error[E0501]"), "{}", ran.stderr);
    let allowed = format!("allow circular; {LOOP}");
    let ran = with_grammar(&allowed, &["run", "g.eag"], "ab = nil;");
    assert_eq!(ran.success(), "0\n");
    assert_eq!(with_grammar(&allowed, &["check", "g.eag"], "").stderr, "");
}

#[test]
fn the_witness_is_shortest_even_if_its_graph_is_subsumed() {
    let grammar = r#"nonterminal <top ^Integer>, <x !Integer !Integer ^Integer>;
        <top ^V> ::= "(" "(" <x !0 !V ^V> ")" ")" | "[" <x !V !0 ^V> "]";
        <x !A !B ^A + B> ::= "a" "a" "a";
        <x !A !_ ^A + 1> ::= "b" "b";
        <x !_ !B ^B + 1> ::= "c";"#;
    assert_eq!(failing_witness(grammar), "[bb]");
}

#[test]
fn rules_that_no_input_uses_do_not_count() {
    well_defined(
        r#"nonterminal <x !Integer ^Integer>, <p !Integer>;
           <top> ::= "a" | "b" <x !V ^V> <endless>;
           <endless> ::= "." <endless>;
           <unused> ::= <x !V ^V> <p !1>;
           <x !I ^I> ::= "x";
           <p !_> ::= <empty> where A = B + 1 where B = A + 1;"#,
    );
}

#[test]
fn wheres_can_need_each_other_even_if_nothing_needs_them() {
    let error = refusal(r#"<top> ::= <empty> where A = B + 1 where B = A * 2;"#);
    let labels: Vec<_> = error
        .labels
        .iter()
        .map(|label| label.message.as_str())
        .collect();
    assert_eq!(labels, ["1: `B + 1` needs 2", "2: `A * 2` needs 1"]);
    assert_eq!(error.notes[1], "even the empty input has this cycle");
}

#[test]
fn a_call_needs_all_its_arguments_and_has_rules_of_its_own() {
    let grammar = |argument, inner_rule| {
        format!(
            r#"nonterminal <top ^Integer>, <first !Integer !Integer ^Integer>, <inner ^Integer>;
               <top ^0> ::= "a"; <top ^V> ::= "b" "c" <first !1 !{argument} ^V>;
               <first !A !_ ^A + I> ::= <inner ^I>; {inner_rule}"#
        )
    };
    let plain = "<inner ^1> ::= <empty>;";
    let circular = "<inner ^A> ::= <empty> where A = A + 1;";
    well_defined(&grammar("2", plain));
    assert_eq!(failing_witness(&grammar("V", plain)), "bc");
    assert_eq!(failing_witness(&grammar("2", circular)), "bc");
}

#[test]
fn what_a_fn_captures_is_no_dependence() {
    let grammar = r#"nonterminal <top ^Integer>, <x !fn(Integer): Integer ^fn(Integer): Integer>;
        <top ^F(3)> ::= <x !F ^F>;
        <x !F ^fn(N) => if N == 0 then 0 else 2 + F(N - 1)> ::= "twice";"#;
    assert_eq!(accepts(&well_defined(grammar), "twice"), "6\n");
    let with_copy = format!(r#"{grammar} <x !F ^F> ::= "same";"#);
    assert_eq!(failing_witness(&with_copy), "same");
}

const TWO_OUTPUTS: &str = r#"
    <top> ::= (short) "s" <x> | (long) "l" "l" <x>;
    <x> ::= (x) "(" <y> ")";
    <y> ::= (y) "y";
    output good; <y> ::= (y) "fine";
    output bad;  nonterminal <y !Integer ^Integer>;
    <top> ::= (short) "nothing" | (long) <x>;
    <x> ::= (x) <y !N ^N>;
    <y !N ^N + 1> ::= (y) "{N}";"#;

#[test]
fn check_tests_every_output_grammar_and_the_others_only_their_target() {
    let ran = with_grammar(TWO_OUTPUTS, &["check", "g.eag"], "");
    assert_eq!(ran.status, 2);
    let heading = "error[E0501]: the output grammar `bad` is circular";
    assert!(ran.stderr.starts_with(heading), "{}", ran.stderr);
    assert_eq!(accepts(&load(TWO_OUTPUTS), "s(y)"), "fine\n");
    let loaded = Loader::new().target("bad").load_str("g.eag", TWO_OUTPUTS);
    assert_eq!(loaded.unwrap_err()[0].code, "E0501");
}

#[test]
fn a_phrase_that_is_left_out_of_the_output_has_no_cycle_there() {
    let only_bad = TWO_OUTPUTS.replace(r#"output good; <y> ::= (y) "fine";"#, "");
    assert_eq!(failing_witness(&only_bad), "ll(y)");
    well_defined(&only_bad.replace("(long) <x>", r#"(long) "nothing""#));
}

#[test]
fn a_cycle_may_pass_through_default_output_rules() {
    let error = refusal(
        r#"<top> ::= (top) <pair>; <pair> ::= <leaf> <leaf>; <leaf> ::= "x";
           output code; domain Count = Integer;
           nonterminal <pair !Count ^Count>, <leaf !Count ^Count>;
           <top> ::= (top) <pair !N ^N> "{N}";"#,
    );
    let step = "in the default output rule at g.eag:1, \
                `!Count` of `<leaf#2>` needs `^Count` of `<leaf#1>`";
    assert!(error.notes[0].contains(step), "{error:?}");
}

#[test]
fn allow_circular_is_needed_if_any_output_grammar_is_circular() {
    let warning_codes = |grammar: &str| -> Vec<&str> {
        let translator = load(&format!("allow circular; {grammar}"));
        let warnings = translator.warnings();
        warnings.iter().map(|warning| warning.code).collect()
    };
    assert_eq!(warning_codes(TWO_OUTPUTS), Vec::<&str>::new());
    let without_cycle = TWO_OUTPUTS.replace("<y !N ^N>", "<y !0 ^_>");
    assert_eq!(warning_codes(&without_cycle), ["W0502"]);
}

/// The cycle needs a sum as the right operand of a product.
fn operators(precedence: &str, more: &str) -> String {
    format!(
        r#"{precedence} nonterminal <e !Integer ^sum: Integer ^value: Integer>, <top ^Integer>;
           <top ^V> ::= <e !0 ^_ ^V>;
           <e !I ^I + 1 ^A + B> ::= <e !0 ^_ ^A> "+" <e !0 ^_ ^B>;
           <e !_ ^0 ^A + B + S> ::= <e !0 ^_ ^A> "*" <e !S ^S ^B>;
           <e !_ ^0 ^1> ::= "1"; {more}"#
    )
}

#[test]
fn a_tree_that_precedence_rules_out_does_not_count() {
    let usual = r#"precedence left "+"; precedence left "*";"#;
    let reversed = r#"precedence left "*"; precedence left "+";"#;
    let parentheses = r#"<e !I ^S ^V> ::= "(" <e !I ^S ^V> ")";"#;
    well_defined(&operators(usual, ""));
    assert_eq!(failing_witness(&operators(reversed, "")), "1*1+1");
    assert_eq!(failing_witness(&operators(usual, parentheses)), "1*(1+1)");
}

#[test]
fn a_terminal_that_no_text_spells_is_named() {
    let error =
        refusal(r#"token <a> = r"x"; token <b> = r"x"; <top> ::= <a> <b> where A = A + 1;"#);
    assert_eq!(
        error.notes[1],
        "the tokens of a shortest input with a cycle: <a> <b>"
    );
    assert_eq!(
        witness(r#"skip r"\s+"; <top> ::= "a" "b" where A = A + 1;"#),
        "a b"
    );
}

#[test]
fn the_analysis_has_nothing_to_say_of_the_projects_grammars() {
    // Some of the files are only parts of a specification, and so do not pass the check.
    let mut complete = 0;
    for grammar in [files("languages", "eag"), files("tests/cases", "eag")].concat() {
        let ran = run(neats().arg("check").arg(grammar), "");
        assert!(!ran.stderr.contains("[E05"), "{}", ran.stderr);
        assert!(!ran.stderr.contains("[W05"), "{}", ran.stderr);
        if ran.status == 0 {
            complete += 1;
        }
    }
    assert!(complete >= 20, "{complete}");
}
