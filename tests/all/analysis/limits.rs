//! Grammars that are large, or whose cycles, inputs or sets of graphs are.

use super::{refusal, report, well_defined, witness};

#[test]
fn a_long_rule_does_not_try_every_combination_of_graphs() {
    let symbols: String = (0..60)
        .map(|n| format!("<u !Y{n} !X{n} ^X{n} ^Y{n}> "))
        .collect();
    let grammar = format!(
        r#"nonterminal <u !Integer !Integer ^Integer ^Integer>;
           <top> ::= {symbols}; <u !A !_ ^A ^0> ::= "a"; <u !_ !B ^0 ^B> ::= "b";"#
    );
    well_defined(&grammar);
    assert_eq!(report(&grammar)["class"], "well-defined");
}

/// A grammar with nonterminals `<n0>` to `<nDEPTH>`, and a cycle through them all.
///
/// The last has the right side `last`. Each other has `right`, in which `next` stands for the
/// nonterminal after it.
fn chain(depth: usize, right: &str, last: &str) -> String {
    let mut grammar = String::from("<top> ::= <n0 !V ^V>; ");
    for n in 0..depth {
        let right = right.replace("next", &format!("n{}", n + 1));
        grammar += &format!("nonterminal <n{n} !Integer ^Integer>; <n{n} !I ^O> ::= {right};\n");
    }
    grammar + &format!(" nonterminal <n{depth} !Integer ^Integer>; <n{depth} !I ^I> ::= {last};")
}

#[test]
fn a_long_cycle_is_cut_short() {
    let grammar = chain(200, r#""(" <next !I ^O>"#, r#""x""#);
    assert_eq!(witness(&grammar), "(".repeat(200) + "x");
    let error = refusal(&grammar);
    assert_eq!(error.labels.len(), 40);
    assert!(error.notes[0].ends_with("and so on"));
}

#[test]
fn an_exponentially_long_witness_is_not_written_out() {
    let grammar = chain(70, "<next !I ^M> <next !M ^O>", r#""x""#);
    assert_eq!(
        refusal(&grammar).notes[1],
        "a shortest input with a cycle has more than 10000 tokens"
    );
    let report = report(&grammar);
    assert!(report["witness"].is_null());
    assert_eq!(report["class"], "circular");
}

#[test]
fn graphs_that_cannot_be_counted_are_null_and_the_verdict_does_not_need_them() {
    let inherited = "!A !B !C !D !E !F !G !H !I !J";
    let synthesized = "^Q ^R ^S ^T ^U ^V ^W ^X ^Y ^Z";
    let copies = inherited.replace('!', "^");
    let domains = format!("{} {}", "!Integer ".repeat(10), "^Integer ".repeat(10));
    // A swap and a rotation generate every permutation, and each permutation has its own graph.
    let report = report(&format!(
        r#"nonterminal <mix {domains}>;
           <mix {inherited} {copies}> ::= ".";
           <mix {inherited} {synthesized}> ::=
               "s" <mix !B !A !C !D !E !F !G !H !I !J {synthesized}>
             | "r" <mix !B !C !D !E !F !G !H !I !J !A {synthesized}>;"#
    ));
    assert!(report["characteristic_graphs"]["mix"].is_null());
    assert_eq!(report["circular"], false);
    assert_eq!(report["class"], "unordered");
    assert_eq!(report["passes"], 1);
}
