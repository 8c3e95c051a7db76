//! What is told of the tables, and their serialized form.

use neats_runtime::parse::Syntax;
use neats_runtime::values::names::Names;

use super::{Tally, load, specification};
use crate::tables::scanner::spellings;
use crate::tables::{TableReport, syntax};

fn report(grammar: &str) -> TableReport {
    syntax(&specification(grammar).unwrap()).0.unwrap().1
}

#[test]
fn the_report_tells_lalr_from_lr() {
    let phrases = r#"<x> ::= "e"; <y> ::= "e";"#;
    assert!(!report(&format!(r#"<s> ::= "a" <x> "c" | "a" <y> "d"; {phrases}"#)).needs_lr1);
    assert!(
        report(&format!(
            r#"<s> ::= "a" <x> "c" | "a" <y> "d" | "b" <x> "d" | "b" <y> "c"; {phrases}"#
        ))
        .needs_lr1
    );
}

#[test]
fn the_report_describes_allowed_conflicts() {
    let allowed = report(r#"allow conflicts <e>; <e> ::= <e> "+" <e> | <e> "*" <e> | "x";"#)
        .allowed_conflicts;
    assert_eq!((allowed.len(), allowed[0].productions.len()), (1, 2));
    assert_eq!(
        allowed[0].summary,
        r#"before `"+"` or `"*"`, `<e>` could end or go on"#
    );
}

const WORDS: &str = r#"token <name ^Name> = r"\w+"; token <number ^Real> = r"[-+][0-9a-f]+"; skip r"\s+";
    <s> ::= <name ^_> "a" <number ^_> "<" "=" "<=";"#;

#[test]
fn the_tables_serialize_alike_and_work_when_read_back() {
    let written = serde_json::to_string(&load(WORDS).1).unwrap();
    assert_eq!(written, serde_json::to_string(&load(WORDS).1).unwrap());
    let syntax: Syntax = serde_json::from_str(&written).unwrap();
    let counts = syntax
        .parse(
            "größe a -1 < = <=",
            &mut Names::default(),
            &mut Tally::default(),
        )
        .unwrap();
    assert_eq!((counts.tokens, counts.reductions), (6, 1));
    assert_eq!(syntax.token_end(" größe a", 1), 8);
}

#[test]
fn spellings_scan_as_their_terminals() {
    let (spec, syntax) = load(WORDS);
    let all: Vec<_> = spec.lexicon.terminals.indices().collect();
    assert_eq!(
        spellings(&spec, syntax.lexicon()).join(&all).unwrap(),
        "b -1 a < = <="
    );

    let (spec, syntax) = load(r#"<s> ::= "<" "=" "<=";"#);
    let spellings = spellings(&spec, syntax.lexicon());
    assert_eq!(spellings.join(&[1, 0, 2].map(usize::into)).unwrap(), "=<<=");
    assert_eq!(spellings.join(&[0, 1].map(usize::into)), None);
}
