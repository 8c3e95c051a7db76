//! Inputs that would take hours, or overflow the stack, if the work did not grow as it should.

use neats_runtime::Source;
use neats_runtime::parse::Syntax;
use neats_runtime::values::names::Names;

use super::{MAX_ERRORS, load, parse, repair};

/// A depth of nesting that no recursive walk survives.
const DEPTH: usize = 200_000;

/// The codes of the errors in a text that the parser must refuse.
fn error_codes(syntax: &Syntax, text: &str) -> Vec<&'static str> {
    assert!(parse(syntax, text).is_none());
    let errors = repair(syntax, text).diagnostics;
    errors.iter().map(|error| error.code).collect()
}

#[test]
fn a_token_that_never_ends_is_not_scanned_again_and_again() {
    let (_, syntax) = load(r#"token <long> = r"a*b"; <s> ::= <empty> | <s> "a" | <s> <long>;"#);
    let tally = parse(&syntax, &"a".repeat(1_000_000)).unwrap();
    assert_eq!(tally.tokens.len(), 1_000_000);

    let with_strays = "ac".repeat(1_000_000);
    assert_eq!(error_codes(&syntax, &with_strays), ["E1001"; MAX_ERRORS]);
}

#[test]
fn local_ambiguity_is_packed_where_it_is() {
    let (_, syntax) = load(
        r#"allow conflicts <value>, <place>;
           <call> ::= "(" <argument> "," <call> ")" | ".";
           <argument> ::= <value> | <place>;
           <value> ::= "x";
           <place> ::= "x";"#,
    );
    let text = format!("{}.{}", "(x,".repeat(DEPTH), ")".repeat(DEPTH));
    let tally = parse(&syntax, &text).unwrap();
    assert_eq!(tally.ambiguous_phrases, DEPTH);
    assert_eq!(tally.largest_forest, 4);
}

#[test]
fn nested_ambiguity_shares_its_inner_phrases() {
    let (_, syntax) = load(
        r#"allow conflicts <callee>, <table>;
           <e> ::= <callee> "(" <e> ")" | <table> "(" <e> ")" | "x";
           <callee> ::= "f";
           <table> ::= "f";"#,
    );
    let text = format!("{}x{}", "f(".repeat(DEPTH), ")".repeat(DEPTH));
    let tally = parse(&syntax, &text).unwrap();
    assert_eq!(tally.ambiguous_phrases, 1);
    assert!(tally.largest_forest <= 8 * DEPTH);
}

#[test]
fn a_choice_may_wait_for_the_end_of_a_right_recursive_list() {
    let (_, syntax) = load(
        r#"allow conflicts <a>, <b>;
           <s> ::= <a> <list> "!" | <b> <list> "?";
           <a> ::= "h";
           <b> ::= "h";
           <list> ::= "x" | "x" <list>;"#,
    );
    let tally = parse(&syntax, &format!("h{}?", "x".repeat(DEPTH))).unwrap();
    assert_eq!(tally.ambiguous_phrases, 0);
    assert_eq!(tally.tokens.len(), DEPTH + 2);
}

#[test]
fn all_bracketings_take_cubic_space_up_to_a_limit() {
    let (_, syntax) = load(r#"allow conflicts <e>; <e> ::= <e> "+" <e> | "x";"#);
    let tally = parse(&syntax, &["x"; 100].join("+")).unwrap();
    assert!(tally.largest_forest < 100 * 100 * 100 / 5);
    assert_eq!(error_codes(&syntax, &["x"; 50_000].join("+")), ["E1006"]);
}

#[test]
fn errors_deep_inside_brackets_are_found_at_once() {
    let (_, syntax) = load(r#"<e> ::= <t> | <e> "+" <t>; <t> ::= "x" | "(" <e> ")";"#);
    let unclosed = format!("{}x", "(".repeat(DEPTH));
    assert_eq!(error_codes(&syntax, &unclosed), ["E1005"]);

    let faulty_at_each_depth = unclosed + &"+x++x+x)".repeat(DEPTH);
    assert_eq!(
        error_codes(&syntax, &faulty_at_each_depth),
        ["E1005"; MAX_ERRORS]
    );
}

#[test]
fn a_large_text_gives_the_same_tokens_with_and_without_the_scanners_thread() {
    const NAMES: u64 = 9000;
    let (_, syntax) = load(
        r#"token <name ^Name> = r"[a-z][a-z0-9]*";
           token <number ^Integer> = r"[0-9]+";
           skip r" +";
           comment "{" "}";
           <s> ::= <empty> | <s> <name ^_> "=" <number ^_>;"#,
    );
    let text: String = (0..60_000)
        .map(|index| format!("name{} = {index} {{c}}", index % NAMES))
        .collect();

    let tokens = parse(&syntax, &text).unwrap().tokens;
    for (index, assignment) in (0..).zip(tokens.chunks(3)) {
        assert_eq!(assignment[0].value, index % NAMES);
        assert_eq!(assignment[2].value, index);
    }
    let rescanned = syntax.repair(&Source::new("input", &text), &mut Names::default(), 1, &[]);
    assert_eq!(rescanned.tokens, Some(tokens));

    assert_eq!(error_codes(&syntax, &format!("={text}")), ["E1005"]);
    assert_eq!(error_codes(&syntax, &format!("{text}#")), ["E1001"]);
}
