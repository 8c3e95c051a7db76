//! What is told of the tables, their serialized form, and the spellings of terminals.

use neats_runtime::parse::Syntax;
use neats_runtime::values::names::Names;

use super::{Tally, load, specification};
use crate::tables::{self, Spellings, TableReport};

/// A grammar whose tokens overlap, so that their spellings must be chosen with care.
const OVERLAPPING_TOKENS: &str = r#"
    token <name ^Name> = r"\w+";
    token <number ^Real> = r"[-+][0-9a-f]+";
    skip r"\s+";
    <s> ::= <name ^_> "a" <number ^_> "<" "=" "<=";"#;

fn report(grammar: &str) -> TableReport {
    let (tables, _) = tables::syntax(&specification(grammar).unwrap());
    let (_, report) = tables.unwrap();
    report
}

#[test]
fn the_report_tells_lalr_from_lr() {
    let lalr = r#"<s> ::= "a" <x> "c" | "a" <y> "d";
                  <x> ::= "e";
                  <y> ::= "e";"#;
    assert!(!report(lalr).needs_lr1);

    let lr = r#"<s> ::= "a" <x> "c" | "a" <y> "d" | "b" <x> "d" | "b" <y> "c";
                <x> ::= "e";
                <y> ::= "e";"#;
    assert!(report(lr).needs_lr1);
}

#[test]
fn the_report_describes_allowed_conflicts() {
    let grammar = r#"allow conflicts <e>; <e> ::= <e> "+" <e> | <e> "*" <e> | "x";"#;
    let allowed = report(grammar).allowed_conflicts;
    assert_eq!(allowed.len(), 1);
    assert_eq!(allowed[0].productions.len(), 2);
    assert_eq!(
        allowed[0].summary,
        r#"before `"+"` or `"*"`, `<e>` could end or go on"#
    );
}

#[test]
fn the_tables_serialize_alike_and_work_when_read_back() {
    let serialize = || serde_json::to_string(&load(OVERLAPPING_TOKENS).1).unwrap();
    let written = serialize();
    assert_eq!(written, serialize());

    let syntax: Syntax = serde_json::from_str(&written).unwrap();
    let text = "größe a -1 < = <=";
    let counts = syntax
        .parse(text, &mut Names::default(), &mut Tally::default())
        .unwrap();
    assert_eq!((counts.tokens, counts.reductions), (6, 1));
    assert_eq!(syntax.token_end(" größe a", 1), 8);
}

#[test]
fn spellings_scan_as_their_terminals() {
    let (spec, syntax) = load(OVERLAPPING_TOKENS);
    let spellings = Spellings::new(&spec, syntax.lexicon());
    let terminals: Vec<_> = spec.lexicon.terminals.indices().collect();
    assert_eq!(spellings.join(&terminals).unwrap(), "b -1 a < = <=");
}

#[test]
fn without_a_skip_some_tokens_cannot_follow_each_other() {
    let (spec, syntax) = load(r#"<s> ::= "<" "=" "<=";"#);
    let spellings = Spellings::new(&spec, syntax.lexicon());
    let [less, equal, at_most] = [0, 1, 2].map(usize::into);
    assert_eq!(spellings.join(&[equal, less, at_most]).unwrap(), "=<<=");
    assert_eq!(spellings.join(&[less, equal]), None);
}
