//! Inputs that would take hours, or overflow the stack, if the work did not grow as it should.

use neats_runtime::Source;
use neats_runtime::parse::Syntax;
use neats_runtime::values::names::Names;

use super::{Tally, load};

const DEEP: usize = 200_000;

fn tally(syntax: &Syntax, text: &str) -> Tally {
    let mut tally = Tally::default();
    syntax
        .parse(text, &mut Names::default(), &mut tally)
        .expect("the text parses");
    tally
}

fn codes(syntax: &Syntax, text: &str) -> Vec<&'static str> {
    assert!(
        syntax
            .parse(text, &mut Names::default(), &mut Tally::default())
            .is_none()
    );
    let repaired = syntax.repair(&Source::new("input", text), &mut Names::default(), 100);
    repaired
        .diagnostics
        .iter()
        .map(|error| error.code)
        .collect()
}

#[test]
fn a_token_that_never_ends_is_not_scanned_again_and_again() {
    let (_, syntax) = load(r#"token <long> = r"a*b"; <s> ::= <empty> | <s> "a" | <s> <long>;"#);
    assert_eq!(
        tally(&syntax, &"a".repeat(1_000_000)).tokens.len(),
        1_000_000
    );
    assert_eq!(codes(&syntax, &"ac".repeat(1_000_000)), ["E1001"; 100]);
}

#[test]
fn local_ambiguity_is_packed_where_it_is() {
    let (_, syntax) = load(
        r#"allow conflicts <value>, <place>;
        <call> ::= "(" <argument> "," <call> ")" | "."; <argument> ::= <value> | <place>;
        <value> ::= "x"; <place> ::= "x";"#,
    );
    let tally = tally(
        &syntax,
        &format!("{}.{}", "(x,".repeat(DEEP), ")".repeat(DEEP)),
    );
    assert_eq!((tally.ambiguous, tally.largest_forest), (DEEP, 4));
}

#[test]
fn nested_ambiguity_shares_its_inner_phrases() {
    let (_, syntax) = load(
        r#"allow conflicts <callee>, <table>;
        <e> ::= <callee> "(" <e> ")" | <table> "(" <e> ")" | "x"; <callee> ::= "f"; <table> ::= "f";"#,
    );
    let tally = tally(
        &syntax,
        &format!("{}x{}", "f(".repeat(DEEP), ")".repeat(DEEP)),
    );
    assert_eq!(tally.ambiguous, 1);
    assert!(tally.largest_forest <= 8 * DEEP);
}

#[test]
fn a_choice_may_wait_for_the_end_of_a_right_recursive_list() {
    let (_, syntax) = load(
        r#"allow conflicts <a>, <b>;
        <s> ::= <a> <list> "!" | <b> <list> "?"; <a> ::= "h"; <b> ::= "h"; <list> ::= "x" | "x" <list>;"#,
    );
    let tally = tally(&syntax, &format!("h{}?", "x".repeat(DEEP)));
    assert_eq!((tally.ambiguous, tally.tokens.len()), (0, DEEP + 2));
}

#[test]
fn all_bracketings_take_cubic_room_up_to_a_limit() {
    let (_, syntax) = load(r#"allow conflicts <e>; <e> ::= <e> "+" <e> | "x";"#);
    assert!(tally(&syntax, &["x"; 100].join("+")).largest_forest < 100 * 100 * 100 / 5);
    assert_eq!(codes(&syntax, &["x"; 50_000].join("+")), ["E1006"]);
}

#[test]
fn errors_deep_inside_brackets_are_found_at_once() {
    let (_, syntax) = load(r#"<e> ::= <t> | <e> "+" <t>; <t> ::= "x" | "(" <e> ")";"#);
    assert_eq!(
        codes(
            &syntax,
            &format!("{}x{}", "(".repeat(DEEP), "+x++x+x)".repeat(DEEP))
        ),
        ["E1005"; 100]
    );
    assert_eq!(codes(&syntax, &format!("{}x", "(".repeat(DEEP))), ["E1005"]);
}

#[test]
fn a_large_text_gives_the_same_tokens_with_and_without_the_scanners_thread() {
    let (_, syntax) = load(
        r#"token <name ^Name> = r"[a-z][a-z0-9]*"; token <number ^Integer> = r"[0-9]+"; skip r" +"; comment "{" "}";
        <s> ::= <empty> | <s> <name ^_> "=" <number ^_>;"#,
    );
    let text: String = (0..60_000)
        .map(|index| format!("name{} = {index} {{c}}", index % 9000))
        .collect();
    let tokens = tally(&syntax, &text).tokens;
    assert!(
        tokens
            .chunks(3)
            .zip(0..)
            .all(|(line, index)| (line[0].value, line[2].value) == (index % 9000, index))
    );
    assert_eq!(
        syntax
            .repair(&Source::new("input", &text), &mut Names::default(), 1)
            .tokens,
        Some(tokens)
    );
    assert_eq!(codes(&syntax, &format!("={text}")), ["E1005"]);
    assert_eq!(codes(&syntax, &format!("{text}#")), ["E1001"]);
}
