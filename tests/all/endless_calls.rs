//! The other errors of an input in which a call has no end.

use neats::{Options, Source};

use crate::support::load;

/// `steps` and `<walk>` have no end for a negative number, and `grow` makes too long a sequence.
const DECLARATIONS: &str = r#"
    token <n ^Integer> = r"-?[0-9]+"; skip r"\s+";
    function steps(N: Integer): Integer = if N == 0 then 0 else 1 + steps(N - 1);
    function grow(S: Integer*, N: Integer): Integer* = if N == 0 then S else grow(S ++ S, N - 1);"#;

const WALK: &str = r#"nonterminal <walk !Integer>;
    <walk !0> ::= <empty>; <walk !N> ::= <walk !N - 1>;"#;

/// The code of each limit and the message of each other error, in alphabetical order.
fn found(rules: &str, input: &str, max_calls: u64) -> Vec<String> {
    let mut options = Options::default();
    options.max_calls = max_calls;
    let errors = load(&format!("{DECLARATIONS}\n{rules}"))
        .translate_to_string_with(&Source::new("input", input), &options)
        .unwrap_err();

    let mut found = Vec::new();
    for error in &errors {
        if error.code.starts_with("E12") {
            found.push(error.code.to_string());
        } else {
            found.push(error.message.clone());
        }
    }
    found.sort();
    found
}

#[test]
fn the_constraint_that_names_the_cause_is_still_tested() {
    let guard = r#"where N >= 0 otherwise "negative""#;
    let child = r#"nonterminal <t !Integer>; <t !S> ::= "." where S < 9;"#;
    for rules in [
        format!(r#"<s> ::= <n ^N> <t !steps(N)> {guard}; {child}"#),
        format!(r#"<s> ::= <n ^N> "." where steps(N) < 9 {guard};"#),
        format!(r#"<s> ::= <n ^N> "." where 1 = steps(N) {guard};"#),
        format!(r#"<s> ::= <n ^N> "." where N == 1 | <n ^N> "." where steps(N) < 9 {guard};"#),
        format!(
            r#"<s> ::= <n ^N> <t !N> {guard}; nonterminal <t !Integer>;
               <t !N> ::= "." <walk !N>; {WALK}"#
        ),
        format!(
            r#"<s> ::= <n ^N> <t !fn(M) => steps(M + N)> {guard};
               nonterminal <t !fn(Integer): Integer>; <t !F> ::= "." where F(0) < 9;"#
        ),
        format!(r#"<s> ::= (s) <n ^N> <t !steps(N)>; {child} output o; <s> ::= (s) "" {guard};"#),
    ] {
        assert_eq!(
            found(&rules, "-1 .", 10_000),
            ["E1202", "negative"],
            "{rules}"
        );
    }
}

#[test]
fn so_it_is_after_a_limit_on_depth_or_size() {
    let rules = r#"<s> ::= <n ^N> where steps(N) < 9 where N >= 0 otherwise "negative";"#;
    assert_eq!(found(rules, "-1", u64::MAX), ["E1201", "negative"]);
    let rules = rules.replace("steps(N)", "length(grow([1], N))");
    assert_eq!(found(&rules, "-1", u64::MAX), ["E1203", "negative"]);
}

#[test]
fn errors_after_many_endless_calls_are_found_and_the_limit_is_reported_once() {
    let input = format!("7 {} 8", "-1 ".repeat(500));
    for test in ["", "<walk !N>"] {
        let rules = format!(
            r#"<s> ::= <empty> | <s> <n ^N> {test} where steps(N) < 5 otherwise "{{N}} is far";
               {WALK}"#
        );
        let expected = ["7 is far", "8 is far", "E1202"];
        assert_eq!(found(&rules, &input, 100_000), expected);
    }
}

#[test]
fn an_endless_call_in_the_output_hides_no_later_output_rule() {
    let rules = r#"<s> ::= <item> | <s> <item>; <item> ::= (item) <n ^N>;
        output o; <item> ::= (item) "{steps(N)}" where N < 5 otherwise "{N} is far";"#;
    assert_eq!(found(rules, "-1 7", 10_000), ["7 is far", "E1202"]);
}

#[test]
fn one_in_the_trial_of_a_reading_hides_no_error_outside_it() {
    let rules = r#"allow conflicts <a>, <b>;
        <s> ::= <either> <n ^N> where N < 5 otherwise "{N} is far"; <either> ::= <a> | <b>;
        <a> ::= <n ^N> where steps(N) == 1; <b> ::= <n ^N> where steps(N) == 2;"#;
    assert_eq!(found(rules, "-1 7", 10_000), ["7 is far", "E1202"]);
}

#[test]
fn an_input_with_nothing_but_endless_calls_comes_to_an_end() {
    let rules = "<s> ::= <empty> | <s> <n ^N> where steps(N) < 5;";
    assert_eq!(found(rules, &"-1 ".repeat(100_000), 1_000_000), ["E1202"]);
}
