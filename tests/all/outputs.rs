//! Output grammars.

use neats::{Loader, Translator};

use crate::support::{accepts, load, rejects};

const SUMS: &str = r#"
    token <number ^Integer> = r"[0-9]+"; skip r"\s+";
    <top> ::= (top) <e>;
    <e> ::= (number) <number ^N> | (pair) "(" <e> <e> ")" | (quoted) "'" <e>;
"#;

/// The grammar `SUMS` with this output grammar.
fn sums_with(output: &str) -> Translator {
    load(&format!("{SUMS} output code; {output}"))
}

#[test]
fn nonterminals_are_reordered_picked_and_left_out() {
    let translator = sums_with(
        r#"separator " ";
           <e> ::= (number) "{N}" | (pair) <e#2> "and" <e#1> | (quoted) "?";"#,
    );
    assert_eq!(
        accepts(&translator, "((1 2) ('(3 4) 5))"),
        "5 and ? and 2 and 1 "
    );
}

#[test]
fn a_terminal_prints_its_words_and_values() {
    let translator = sums_with(
        r#"terminal <push int !Integer !Integer*>, <end>;
           <e> ::= (number) <push int !N ![N, 0]> <end>;"#,
    );
    assert_eq!(accepts(&translator, "7"), "push int 7 [7, 0]\nend\n");
}

#[test]
fn defaults_hand_a_level_down_and_thread_a_counter() {
    let translator = sums_with(
        r#"domain Level = Integer; domain Count = Integer; nonterminal <e !Level !Count ^Count>;
           <top> ::= (top) <e !0 !1 ^C> "{C}";
           <e !L !C ^C + 1> ::= (number) "{N} {L} {C}";
           <e !L !C ^D> ::= (quoted) <e !L + 1 !C ^D>;"#,
    );
    assert_eq!(
        accepts(&translator, "(7 ('8 9))"),
        "7 0 1\n8 1 2\n9 0 3\n4\n"
    );
}

#[test]
fn output_alternatives_are_chosen_like_rules_of_one_shape() {
    let translator = sums_with(
        r#"<e> ::= (number) "zero" where N == 0
                 | (number) "{N}" where N < 256 otherwise "{N} does not fit in a byte";"#,
    );
    assert_eq!(accepts(&translator, "(0 9)"), "zero\n9\n");
    assert_eq!(
        rejects(&translator, "(300 400)"),
        [
            "1:2 300 does not fit in a byte",
            "1:6 400 does not fit in a byte"
        ]
    );
}

#[test]
fn a_phrase_that_is_left_out_keeps_its_input_constraints_and_loses_its_output_ones() {
    let translator = load(
        r#"token <number ^Integer> = r"[0-9]+"; skip r"\s+";
           <top> ::= (top) <x> <x>; <x> ::= (x) <number ^N> where N != 1;
           output code; <top> ::= (top) <x#2>; <x> ::= (x) "{10 / N}";"#,
    );
    assert_eq!(accepts(&translator, "0 5"), "2\n");
    assert_eq!(
        rejects(&translator, "1 0"),
        [
            "1:1 the condition `N != 1` does not hold",
            "1:3 division by zero"
        ]
    );
}

#[test]
fn an_output_rule_says_nothing_in_built_in_words_about_a_faulty_phrase() {
    let translator = load(
        r#"token <number ^Integer> = r"[0-9]+"; skip r"\s+";
           <top> ::= <x> <x>; <x> ::= (x) <number ^N> where N % 2 == 0 otherwise "odd";
           output code; <x> ::= (x) "{[1][N]}" where N != 3 otherwise "three";"#,
    );
    assert_eq!(
        rejects(&translator, "1 2"),
        [
            "1:1 odd",
            "1:3 index 2 is out of range for `[1]`, of length 1"
        ]
    );
    assert_eq!(rejects(&translator, "3 0"), ["1:1 odd", "1:1 three"]);
}

#[test]
fn output_only_nonterminals_recurse_give_output_and_return_attributes() {
    let translator = sums_with(
        r#"terminal <bit !Integer>; nonterminal <bits !Integer ^Integer>;
           <e> ::= (number) "{COUNT} bits" <bits !N ^COUNT>;
           <bits !0 ^0> ::= <empty>;
           <bits !N ^C + 1> ::= <bits !N / 2 ^C> <bit !N % 2>
               where N < 100 otherwise "{N} is too large";"#,
    );
    assert_eq!(accepts(&translator, "6"), "3 bits\nbit 1\nbit 1\nbit 0\n");
    assert_eq!(rejects(&translator, "100"), ["1:1 100 is too large"]);
}

#[test]
fn each_rule_of_a_shared_shape_has_its_own_output_rule() {
    let translator = load(
        r#"token <number ^Integer> = r"[0-9]+"; skip r"\s+"; nonterminal <n ^Integer>;
           <top> ::= (less) <n ^A> <n ^B> where A < B | (more) <n ^A> <n ^B>;
           <n ^N> ::= (n) <number ^N>;
           output code; nonterminal <n !Text>;
           <top> ::= (less) <n !"low"> <n !"high"> | (more) <n#2 !"low"> <n#1 !"top">;
           <n !T> ::= (n) "{T} {N}";"#,
    );
    assert_eq!(accepts(&translator, "1 2"), "low 1\nhigh 2\n");
    assert_eq!(accepts(&translator, "2 1"), "low 1\ntop 2\n");
}

#[test]
fn one_input_grammar_has_several_output_grammars() {
    let text = format!(
        r#"{SUMS} output first; <e> ::= (number) "{{N}}"; output second; <e> ::= (number) "n";
           output first; <e> ::= (pair) <e> <e> "+";"#
    );
    assert_eq!(accepts(&load(&text), "(1 2)"), "1\n2\n+\n");

    let load_target = |target| Loader::new().target(target).load_str("g", &text);
    let second = load_target("second").unwrap();
    assert_eq!(accepts(&second, "(1 2)"), "n\nn\n");
    let errors = load_target("secnd").unwrap_err();
    assert_eq!(errors[0].help, ["did you mean `second`?"]);
}
