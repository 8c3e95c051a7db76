//! One slip gives one error, and the error tells the truth about it.

#[path = "../../benches/slips.rs"]
mod measure;

use neats::{Diagnostic, Translator};

use self::measure::{Counts, LANGUAGES};
use crate::support::{errors, load};

/// Procedures and variables that must be declared, and calls with the right number of arguments.
const DECLARATIONS: &str = r#"
    token <name ^Name> = r"[a-z]+"; skip r"\s+";
    domain Env = Name -> Integer;
    nonterminal <names ^Env>, <uses !Env>, <use !Env>, <arguments !Env ^Integer>;
    <program> ::= "var" <names ^ENV> "begin" <uses !ENV> "end";
    <names ^[N -> 0]> ::= <name ^N>;
    <names ^ENV \ [N -> 0]> ::= <names ^ENV> "," <name ^N>;
    <uses !ENV> ::= <use !ENV> | <uses !ENV> ";" <use !ENV>;
    <use !ENV> ::= "pair" "(" <arguments !ENV ^2> ")" | "begin" <uses !ENV> "end"
        | "while" <name ^N> "do" <use !ENV> where _ = ENV[N];
    <arguments !ENV ^1> ::= <name ^N> where _ = ENV[N];
    <arguments !ENV ^C + 1> ::= <arguments !ENV ^C> "," <name ^N> where _ = ENV[N];
    <arguments !ENV ^C> ::= <arguments !ENV ^C> "+" <name ^N> where _ = ENV[N];"#;

#[track_caller]
fn only_error(translator: &Translator, input: &str) -> Diagnostic {
    let errors = errors(translator, input);
    assert_eq!(errors.len(), 1, "{errors}");
    errors[0].clone()
}

#[track_caller]
fn only_help(input: &str) -> String {
    only_error(&load(DECLARATIONS), input).help.concat()
}

/// The last note of the one error, which must give no advice.
#[track_caller]
fn explanation(grammar: &str, input: &str) -> String {
    let error = only_error(&load(grammar), input);
    assert_eq!(error.help, [""; 0]);
    error.notes.last().unwrap().clone()
}

#[test]
fn nine_slips_in_ten_get_exactly_one_error() {
    for language in LANGUAGES {
        let counts = language.count_errors(40);
        let all = Counts(counts.into_iter().flat_map(|counts| counts.0).collect());
        let (share, mean) = (all.share_of_one(), all.mean());
        assert!(
            share >= 0.9 && mean <= 1.2,
            "{}: {share}, {mean}",
            language.name
        );
    }
}

#[test]
fn a_misspelt_keyword_is_respelt() {
    let help = only_help("var a begin begin pair(a, a) edn; pair(a, a) end");
    assert_eq!(help, "replace `edn` with `end`");
    let help = only_help("var a begin whiel a do pair(a, a) end");
    assert_eq!(help, "replace `whiel` with `while`");
}

#[test]
fn a_slip_is_found_some_way_before_the_error() {
    let translator = load(
        r#"skip r" "; <s> ::= "p" "(" <lists> ")" ";" "var" "x" ";" "begin" "end";
           <lists> ::= "var" "x" | <lists> ";" "var" "x";"#,
    );
    let error = only_error(&translator, "p ( var x ; var x ; begin end");
    assert_eq!(error.help, ["insert `)` before `;`"]);
}

#[test]
fn the_attributes_choose_among_equal_repairs() {
    assert_eq!(only_help("var a, b begin pair(a b) end"), "insert `,`");
    assert_eq!(
        only_help("var a begin while z a do pair(a, a) end"),
        "remove `z` before `a`"
    );
    assert_eq!(
        only_help("var a begin while a z do pair(a, a) end"),
        "remove `z`"
    );
    assert_eq!(
        only_help("var , b begin pair(a, b); pair(a, a) end"),
        "insert <name>"
    );
}

#[test]
fn an_error_that_every_repair_leaves_is_reported() {
    let found = errors(
        &load(DECLARATIONS),
        "var a, b begin pair(a b); pair(a, z) end",
    );
    assert_eq!(
        Vec::from_iter(found.iter().map(|error| error.code)),
        ["E1005", "E1103"]
    );
}

#[test]
fn one_token_is_replaced_where_two_could_be_invented() {
    let translator = load(
        r#"token <size> = r"[0-9]+"; token <name ^Name> = r"[a-z]+"; skip r" ";
           <s> ::= "array" <size> ";" | "array" <size> "of" <name ^'known'> ";";"#,
    );
    assert_eq!(
        only_error(&translator, "array ten;").help,
        ["replace `ten` with <size>"]
    );
}

#[test]
fn a_long_repair_is_found_by_count() {
    let digits = Vec::from_iter((0..10).map(|digit| format!("\"{digit}\""))).join("|");
    let translator = load(&format!(
        r#"<s> ::= "[" <d> <d> <d> <d> <d> "]"; <d> ::= {digits};"#
    ));
    assert_eq!(
        only_error(&translator, "[]").help,
        ["insert `0` `0` `0` `0` `0`"]
    );
}

#[test]
fn a_lost_token_is_explained_and_not_repaired() {
    let classes = r#"token <word> = r"[a-z]+"; token <vowels> = r"[aeiou]+"; skip r" ";"#;
    assert_eq!(
        explanation(&format!("{classes} <s> ::= <word> <vowels>;"), "so eau"),
        "<vowels> matches `eau`, but <word> is declared first, and takes it"
    );
    assert_eq!(
        explanation(
            r#"token <n> = r"\+?[0-9]"; <s> ::= <n> | <s> "+" <n>;"#,
            "1+2"
        ),
        "`+` stands here, but <n> takes the longer text `+2`"
    );
    assert_eq!(
        explanation(r#"<t> ::= "x" | "<" <t> ">" | "1" ">>" "1";"#, "<<x>>"),
        "`>` stands here, but `>>` is longer, and is one token"
    );
    assert_eq!(
        explanation(r#"skip r"[ \n]+"; <s> ::= "a" "\n" "b";"#, "a \nb"),
        "a line end stands here, but a `skip` takes it, as part of a longer text"
    );
    assert_eq!(
        explanation(
            r#"token <name> = r"[a-z]+"; skip r" "; <s> ::= "let" <name> "=";"#,
            "let let ="
        ),
        "`let` is a reserved word, so it is no <name>"
    );
}

#[test]
fn an_operator_that_does_not_chain_is_named() {
    let declared = r#"precedence nonassoc "=" "<"; precedence left "+";
        <e> ::= "x" | <e> "=" <e> | <e> "<" <e> | <e> "+" <e>;"#;
    let by_rules = r#"<test> ::= <sum> | <sum> <relation> <sum>; <relation> ::= "=" | "<";
        <sum> ::= "x" | <sum> "+" "x";"#;
    for grammar in [declared, by_rules] {
        assert!(explanation(grammar, "x=x+x<x").starts_with("`<` does not chain"));
    }
}

#[test]
fn token_classes_come_first_in_a_long_list() {
    let words = Vec::from_iter((0..60).map(|number| format!("\"k{number}\""))).join("|");
    let translator = load(&format!(
        r#"<s> ::= "=" <v>; <v> ::= {words} | <n>; token <n> = r"[0-9]";"#
    ));
    let note = &only_error(&translator, "==").notes[0];
    assert!(note.starts_with("expected <n>, `k0`, "), "{note}");
    assert!(note.ends_with(" or one of 22 others"), "{note}");
}

/// Statements with signs that resemble each other, and comments that start like an operator.
const SIGNS: &str = r##"
    token <name> = r"[a-z]+"; token <number> = r"[0-9]+(\.[0-9]*)?";
    skip r"\s+"; skip r"#[^\n]*";
    precedence right "not"; precedence nonassoc "<"; precedence left "-" ".."; precedence "#";
    precedence "[" "--";
    <block> ::= "do" <statements> "end";
    <statements> ::= <empty> | <statements> <e> ";" | <statements> <name> "=" <e> ";";
    <e> ::= <name> | <number> | <name> "." <name> | <e> "[" <e> "]" | <e> "--" | "-" <e> | "#" <e>
        | <e> "-" <e> | <e> ".." <e> | <e> "<" <e> | "not" <e>;"##;

#[test]
fn an_ordinary_slip_is_not_taken_for_a_rare_one() {
    let translator = load(SIGNS);
    for (input, help) in [
        ("do a;\ni--\nb;\nend", "insert `;`"),
        ("do a = #x\n; end", "insert <name>"),
        ("do --; end", "insert <name>"),
        ("do a = not; end", "insert <name>"),
        ("do a = = b; end", "remove `=`"),
        ("do a; b;; end", "remove `;`"),
        (
            "do a - b - c - d; a - b - c; a[i - j - k; end",
            "insert `]`",
        ),
    ] {
        assert_eq!(only_error(&translator, input).help, [help], "{input}");
    }
}

#[test]
fn a_cause_is_named_even_if_some_edit_would_parse() {
    assert!(explanation(SIGNS, "do a < b < c; end").contains("does not chain"));
    assert!(explanation(SIGNS, "do a.not; end").contains("reserved word"));
    assert!(explanation(SIGNS, "do 1..2; end").ends_with("takes the longer text `1.`"));

    let signed = load(r#"token <n> = r"-?[0-9]"; <s> ::= <n> | <s> "-" <n>;"#);
    for error in errors(&signed, "3-1-2").iter() {
        assert!(error.notes[0].starts_with("`-` stands here"), "{error}");
    }
}
