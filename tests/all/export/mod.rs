//! `neats export`: what it writes and what it refuses. `programs` runs the exports.

mod expressions;
mod programs;

use std::fs;

use crate::support::{Ran, files, folder, neats, run};

const BINARY: &str = "languages/binary/binary.eag";
const FORMALISMS: [&str; 3] = ["prolog", "scheme", "equations"];

fn export(grammar: &str, to: &str, options: &[&str], stdin: &str) -> Ran {
    let arguments = ["export", grammar, "--to", to];
    run(neats().args(arguments).args(options), stdin)
}

/// The export of a grammar that is given as text.
fn export_text(grammar: &str, to: &str, options: &[&str], stdin: &str) -> Ran {
    let scratch = folder(&[("g.eag", grammar)]);
    let path = scratch.path().join("g.eag");
    export(path.to_str().unwrap(), to, options, stdin)
}

/// The lines of a page that begin an equation.
fn equations(page: &str) -> Vec<&str> {
    page.lines()
        .filter(|line| line.contains('⟧') && line.contains(" ="))
        .collect()
}

#[track_caller]
fn assert_has(text: &str, pieces: &[&str]) {
    for piece in pieces {
        assert!(text.contains(piece), "no\n{piece}\nin\n{text}");
    }
}

#[test]
fn binary_numbers_are_mayoh_s_four_functions_and_the_length_takes_no_scale() {
    assert_eq!(
        equations(&export(BINARY, "equations", &[], "").success()),
        [
            "number.value⟦bits⟧ = bits.value⟦bits⟧(0)",
            "number.value⟦bits₁ \".\" bits₂⟧ = \
             bits.value⟦bits₁⟧(0) + bits.value⟦bits₂⟧(-bits.length⟦bits₂⟧)",
            "bits.value⟦bit⟧(SCALE) = bit.value⟦bit⟧(SCALE)",
            "bits.length⟦bit⟧ = 1",
            "bits.value⟦bits bit⟧(SCALE) = bits.value⟦bits⟧(SCALE + 1) + bit.value⟦bit⟧(SCALE)",
            "bits.length⟦bits bit⟧ = bits.length⟦bits⟧ + 1",
            "bit.value⟦\"0\"⟧(Scale) = 0.0",
            "bit.value⟦\"1\"⟧(SCALE) = pow(2.0, SCALE)",
        ]
    );
}

#[test]
fn a_function_takes_what_a_fn_captures_and_what_a_choice_tests() {
    let grammar = r#"
        nonterminal <x !a: Integer !b: Integer !c: Integer
                       ^f: fn(Integer): Integer ^chosen: Text ^common: Integer>;
        <top> ::= <x !1 !2 !3 ^_ ^_ ^_>;
        <x !A !B !C ^fn(N) => N + A ^"small" ^C> ::= "x" where B < 5;
        <x !A !B !C ^fn(N) => N + A ^"large" ^C> ::= "x";"#;
    assert_has(
        &export_text(grammar, "equations", &[], "").success(),
        &[
            "x.f⟦\"x\"⟧(A) = fn(N) => N + A\n",
            "x.chosen⟦\"x\"⟧(B) = first { B < 5 => \"small\", true => \"large\" }\n",
            "x.common⟦\"x\"⟧(C) = C\n",
        ],
    );
}

#[test]
fn equations_keep_the_parentheses_and_patterns_that_they_need() {
    let grammar = r#"
        domain Pair = pair(Integer, Integer);
        nonterminal <top ^value: Integer ^list: Integer*>, <x ^Pair>;
        <top ^(A - (B - 1)) * -(A + B) ^(A :: [B]) ++ (if (A < B) then [] else [1])>
            ::= <x ^pair(A, B)>;
        <x ^pair(1, 2)> ::= "x";"#;
    assert_has(
        &export_text(grammar, "equations", &[], "").success(),
        &[
            "top.value⟦x⟧ = (A - (B - 1)) * -(A + B)\n  where pair(A, B) = ",
            "= (A :: [B]) ++ (if A < B then [] else [1])\n",
        ],
    );
}

#[test]
fn prolog_has_a_clause_below_each_rule() {
    assert_has(
        &export(BINARY, "prolog", &["--input", "-"], "10.1").success(),
        &[
            "% <bit !_ ^0.0> ::= (zero) \"0\";\nbit(zero, _Scale, 0.0).\n",
            "% <bits !SCALE ^VALUE ^1> ::= (last) <bit !SCALE ^VALUE>;\n\
             bits(last(Bit), SCALE, VALUE, 1) :-\n    bit(Bit, SCALE, VALUE).\n",
            "    Scale := -LENGTH,\n",
            "input_tree(0, point(more(last(one), zero), last(one))).\n",
        ],
    );
}

#[test]
fn scheme_has_a_function_for_each_synthesized_position() {
    let program = export(BINARY, "scheme", &["--input", "-"], "10.1").success();
    let signatures: Vec<_> = program
        .lines()
        .filter_map(|line| line.strip_prefix("(define-attribute "))
        .collect();
    assert_eq!(
        signatures,
        [
            "(number.value tree)",
            "(bits.value tree SCALE)",
            "(bits.length tree SCALE)",
            "(bit.value tree SCALE)"
        ]
    );
    assert_has(
        &program,
        &[
            "  ;; <bit !SCALE ^pow(2.0, SCALE)> ::= (one) \"1\";\n  \
             ((one) (pow 2.0 (force SCALE)))",
            "`(point (more (last (one)) (zero)) (last (one)))",
        ],
    );
}

#[test]
fn the_tree_has_the_readings_that_the_attributes_chose() {
    let grammar = "tests/cases/ambiguous/grammar.eag";
    let input = "f(a(x)) where function f array a scalar x";
    let program = export(grammar, "prolog", &["--input", "-"], input).success();
    let without_space: String = program.split_whitespace().collect();
    let tree = r#"call(callee(name("f")),index(table(name("a")),load(name("x"))))"#;
    assert_has(&without_space, &[tree]);
}

#[test]
fn every_grammar_of_the_cases_can_be_exported() {
    for grammar in [files("tests/cases", "eag"), files("tests/exports", "eag")].concat() {
        for to in FORMALISMS {
            let exported = export(grammar.to_str().unwrap(), to, &[], "");
            assert_eq!(exported.stderr, "", "{grammar:?}");
            assert_eq!(exported.status, 0, "{grammar:?}");
            let has_rules = exported.stdout.contains(" ::=");
            assert!(has_rules, "{grammar:?} has no rules in {to}");
        }
    }
}

#[test]
fn texts_stay_data() {
    let grammar = "nonterminal <top ^Text>;\n\
                   <top ^\"\\\"\\n\u{2028}\"> ::= \"```\" (* one\u{85}two\nthree *) \"go\";";
    for (to, comment_mark) in [("prolog", "%"), ("scheme", "  ;;")] {
        let program = export_text(grammar, to, &[], "").success();
        let comment = format!("(* one two\n{comment_mark}     three *)");
        assert_has(&program, &[r#""\"\n\u2028""#, &comment]);
    }
    let page = export_text(grammar, "equations", &[], "").success();
    assert_has(&page, &["````eag\n", "````text\ntop.text⟦"]);
}

#[test]
fn a_function_of_the_host_is_refused_by_name_if_it_is_used() {
    let grammar = r#"function hash(T: Text): Integer; function spare(): Integer;
                     function twice(T: Text): Integer = 2 * hash(T);
                     nonterminal <top ^Integer>; <top ^twice("a")> ::= "go";"#;
    for to in FORMALISMS {
        let refused = export_text(grammar, to, &["--message-format", "short"], "");
        assert_eq!(refused.status, 2);
        assert_eq!(refused.stdout, "");
        assert_eq!(refused.stderr.lines().count(), 1);
        let message = "g.eag:1:10: error[E0651]: the function `hash` ";
        assert_has(&refused.stderr, &[message]);
    }
}

#[test]
fn an_input_without_one_tree_is_not_exported_and_the_old_file_stays() {
    let ambiguous = r#"allow conflicts <e>; <e> ::= <e> "+" <e> | "1";"#;
    let scratch = folder(&[("old", "old")]);
    let old = scratch.path().join("old");
    let options = ["--input", "-", "-o", old.to_str().unwrap()];
    for (input, code) in [("1+", "error[E10"), ("1+1+1", "error[E1111]")] {
        let refused = export_text(ambiguous, "scheme", &options, input);
        assert_eq!(refused.status, 1);
        assert_has(&refused.stderr, &[code]);
    }
    assert_eq!(fs::read_to_string(old).unwrap(), "old");
}

#[test]
fn an_input_that_breaks_a_constraint_is_exported() {
    let grammar = "tests/cases/let/grammar.eag";
    let exported = export(grammar, "prolog", &["--input", "-"], "x");
    assert_eq!(exported.stderr, "");
    assert_has(&exported.success(), &["use(name(\"x\"))"]);
}

#[test]
fn the_values_and_the_target_are_checked() {
    let tiny = "languages/tiny/tiny.eag";
    for (options, message) in [
        (&["--input", "-"][..], "error[E0004]"),
        (
            &["--input", "-", "--in", "[]", "--in", "[]"],
            "error[E0004]",
        ),
        (&["--input", "-", "--in", "1"], "error[E02"),
        (&["--in", "[]"], "--input"),
        (&["--target", "value"], "did you mean `values`?"),
    ] {
        let refused = export(tiny, "prolog", options, "output 1");
        assert_eq!(refused.status, 2, "{options:?}");
        assert_eq!(refused.stdout, "", "{options:?}");
        assert_has(&refused.stderr, &[message]);
    }
}

#[test]
fn the_target_chooses_the_output_grammar() {
    let grammar = r#"<top> ::= (top) "go";
        output one; <top> ::= (top) "first";
        output two; <top> ::= (top) "second";"#;
    let page = export_text(grammar, "equations", &["--target", "two"], "").success();
    assert_eq!(equations(&page), ["top.output⟦\"go\"⟧ = [\"second\"]"]);
}
