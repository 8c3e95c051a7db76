//! The help under a conflict: it does what it says, and says what it costs.

use crate::parsing::{load_with_offered, offered, only_error};
use crate::support::{accepts, load, rejects};

#[test]
fn a_new_precedence_line_is_given_its_place() {
    let grammar = "precedence left \"+\";\n<e> ::= \"x\" | <e> \"+\" <e> | <e> \"*\" <e>;";
    let help = &only_error(grammar).help[0];
    assert_eq!(
        help,
        "to group from the left, add `precedence left \"*\";` after the `precedence` at \
         test.eag:1 (operators on a later line bind tighter)"
    );
    accepts(&load_with_offered(grammar, help), "x*x+x*x");
}

#[test]
fn going_on_is_not_undone_by_a_precedence_that_the_token_has() {
    // A `precedence` for the rule would have to stand before this line, and after it would reduce.
    let grammar = r#"precedence left "w";
        <text ^N> ::= <word ^N> | <text ^_> <word ^N>;
        <word ^N> ::= <letters ^N>;
        <letters ^1> ::= "w"; <letters ^N + 1> ::= <letters ^N> "w";
        nonterminal <text ^Integer>, <word ^Integer>, <letters ^Integer>;"#;
    let help = &only_error(grammar).help[0];
    assert_eq!(offered(help), "go on <word>;");
    assert_eq!(accepts(&load_with_offered(grammar, help), "www"), "3\n");
}

#[test]
fn advice_that_rejects_an_input_comes_last_and_shows_it() {
    let grammar = r#"skip r" "; <s> ::= <a> "," "1" | "x" "," "2" | <a> "."; <a> ::= "x";"#;
    let help = only_error(grammar).help;
    assert_eq!(offered(&help[0]), "allow conflicts <a>;");
    assert_eq!(
        help[1],
        "to always go on, add `go on <a>;` anywhere; but then `x , 1` is rejected"
    );
    rejects(&load_with_offered(grammar, &help[1]), "x , 1");
}

#[test]
fn no_advice_makes_a_rule_dead() {
    let help = only_error(r#"<s> ::= <a> "," "1" | "x" "," "2"; <a> ::= "x";"#).help;
    assert_eq!(
        Vec::from_iter(help.iter().map(|it| offered(it))),
        ["allow conflicts <a>;"]
    );
}

#[test]
fn an_optional_part_is_written_out() {
    let rules = r#"<s> ::= <mark> "x" "=" | "x" "(" ")"; <mark> ::= "!""#;
    let help = &only_error(&format!("{rules} | <empty>;")).help[0];
    assert_eq!(
        help,
        "to keep the same inputs, write the rules with and without the optional part: add \
         `<s> ::= \"x\" \"=\";`, and remove the empty rule of `<mark>`"
    );
    let translator = load_with_offered(&format!("{rules};"), help);
    for input in ["x=", "!x=", "x()"] {
        accepts(&translator, input);
    }
}

#[test]
fn a_list_before_an_optional_separator_is_turned_round() {
    let rules = r#"<s> ::= <list> "." | <list> ";" "."; <list> ::= "x";"#;
    let help = &only_error(&format!(r#"{rules} <list> ::= "x" ";" <list>;"#)).help[0];
    assert_eq!(offered(help), r#"<list> ::= <list> ";" "x";"#);
    accepts(&load_with_offered(rules, help), "x;x;.");
}

#[test]
fn go_on_gives_way_to_precedence() {
    let translator = load(
        r#"nonterminal <e ^Text>; precedence left "+"; go on <e>;
           <e ^"x"> ::= "x";
           <e ^"({A}+{B})"> ::= <e ^A> "+" <e ^B>;
           <e ^"(f{A})"> ::= "f" <e ^A>;"#,
    );
    assert_eq!(accepts(&translator, "x+x+fx+x"), "((x+x)+(f(x+x)))\n");
}

#[test]
fn a_line_without_associativity_settles_only_the_order() {
    let lines = r#"precedence "t"; precedence "e"; <s> ::= "x" | "t" <s> | "t" <s> "e" <s>;"#;
    accepts(&load(lines), "ttxexex");

    let error = only_error(r#"precedence "+"; <e> ::= "x" | <e> "+" <e>;"#);
    assert_eq!(
        error.help[0],
        "to group from the left, write `precedence left` for the `precedence` at test.eag:1"
    );
}
