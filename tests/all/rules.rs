//! Input rules: patterns, `where`, shared shapes, predicates, evaluation by need, and where errors
//! point.

use neats::{Diagnostic, Translator};

use crate::support::{accepts, errors, folder, load, rejects};

const TOKENS: &str =
    r#"token <name ^Name> = r"[a-z]+"; token <number ^Integer> = r"-?[0-9]+"; skip r"\s+";"#;

/// Loads a grammar that has `TOKENS` as its first line.
fn load_with_tokens(rest: &str) -> Translator {
    load(&format!("{TOKENS}\n{rest}"))
}

#[track_caller]
fn column(error: &Diagnostic) -> usize {
    error.location().unwrap().column()
}

#[test]
fn patterns_on_the_right_point_at_their_symbol() {
    let translator = load_with_tokens(
        r#"nonterminal <top ^Integer>, <list ^Integer*>;
           <top ^A + B> ::= <list ^[A, 0]> ";" <list ^B :: _> ";" <list ^[]>;
           <list ^[]> ::= <empty>;
           <list ^N :: REST> ::= <number ^N> <list ^REST>;"#,
    );
    assert_eq!(accepts(&translator, "1 0; 2 3;"), "3\n");
    assert_eq!(
        rejects(&translator, "1 1; ; 5"),
        [
            "1:1 expected [_, 0], found [1, 1]",
            "1:6 expected _ :: _, found []",
            "1:8 expected [], found [5]"
        ]
    );
}

#[test]
fn a_repeated_variable_must_equal_its_first_occurrence() {
    let translator = load_with_tokens(r#"<top> ::= "BEGIN" <name ^N> "END" <name ^N>;"#);
    assert_eq!(accepts(&translator, "BEGIN p END p"), "");
    let error = &errors(&translator, "BEGIN p END q")[0];
    assert_eq!(error.message, "expected p, found q");
    let label_columns: Vec<_> = error
        .labels
        .iter()
        .map(|label| label.location.column())
        .collect();
    assert_eq!(label_columns, [13, 7]);
    assert_eq!(error.notes, ["in rule at test.eag:2"]);
}

#[test]
fn a_pattern_on_the_left_points_at_the_phrase() {
    let translator = load_with_tokens(
        r#"nonterminal <x !Integer>; <top> ::= <number ^N> <x !N>; <x !1> ::= "(" ")";"#,
    );
    assert_eq!(rejects(&translator, "2 ( )"), ["1:3 expected 1, found 2"]);
}

#[test]
fn wheres_come_in_any_order_and_point_at_the_rightmost_symbol_read() {
    let translator = load_with_tokens(
        r#"nonterminal <top ^Integer>;
           <top ^C> ::= <number ^A> <number ^B> <number ^Z>
               where C = Q + R  where (Q, R) = (A / B, A % B)
               where A < Z  where Z != 7 otherwise "seven after {A}" at A  where line() < 3;"#,
    );
    assert_eq!(accepts(&translator, "7 2 9"), "4\n");
    assert_eq!(
        rejects(&translator, "8 0 7"),
        [
            "1:1 seven after 8",
            "1:3 division by zero",
            "1:5 the condition `A < Z` does not hold"
        ]
    );
    assert_eq!(
        rejects(&translator, "\n\n 1 1 2"),
        ["3:2 the condition `line() < 3` does not hold"]
    );
}

#[test]
fn a_guard_speaks_for_the_expression_that_it_guards() {
    let translator = load_with_tokens(
        r#"nonterminal <top ^Integer>;
           <top ^ENV[N]> ::= <name ^N> where ENV = ['x' -> 1] where ENV has N otherwise "no {N}";"#,
    );
    assert_eq!(rejects(&translator, "y"), ["1:1 no y"]);
}

const DECLARATIONS: &str = r#"
    domain Env = Name -> Integer;
    nonterminal <top ^Integer>, <declarations ^Env>, <sum !Env ^Integer>;
    <top ^V> ::= <declarations ^ENV> ":" <sum !ENV ^V>;
    <declarations ^[]> ::= <empty>;
    <declarations ^ENV union [N -> 100 / V]> ::= <declarations ^ENV> <name ^N> <number ^V>;
    <sum !ENV ^ENV[A] + ENV[B]> ::= <name ^A> <name ^B>;
    <sum !ENV ^V / ENV[N]> ::= <sum !ENV ^V> "/" <name ^N>;"#;

#[test]
fn a_failure_spoils_only_what_depends_on_it() {
    let translator = load_with_tokens(DECLARATIONS);
    assert_eq!(
        rejects(&translator, "a 1 : x y / a / z"),
        [
            "1:7 `x` is not defined",
            "1:9 `y` is not defined",
            "1:17 `z` is not defined"
        ]
    );
    // The faulty `a` is still declared, and `b` still has its value.
    assert_eq!(
        rejects(&translator, "a 0 b 200 : b b / a / b / c"),
        ["1:3 division by zero", "1:27 `c` is not defined"]
    );
}

#[test]
fn a_failed_union_keeps_the_left_map_and_points_at_both_names() {
    let translator = load_with_tokens(DECLARATIONS);
    assert_eq!(
        rejects(&translator, "a 200 a 1 b 1 : b b / a"),
        ["1:7 `a` is already defined", "1:23 division by zero"]
    );
    let duplicate = &errors(&translator, "a 1 a 1 : a a")[0];
    assert_eq!(duplicate.labels[1].location.column(), 1);
    let misspelt = &errors(&translator, "count 1 : cuont count")[0];
    assert_eq!(misspelt.help, ["did you mean `count`?"]);
}

#[test]
fn a_key_that_must_be_new_is_shown_with_the_old_one() {
    let translator = load_with_tokens(
        r#"nonterminal <all ^Name -> Integer>; <all ^[]> ::= <empty>;
           <all ^ENV \ [N -> 1]> ::= <all ^ENV> <name ^N> where not(ENV has N);"#,
    );
    let error = &errors(&translator, "a b a")[0];
    assert_eq!(error.message, "`a` is already defined");
    let labels: Vec<_> = error
        .labels
        .iter()
        .map(|label| (label.location.column(), label.message.as_str()))
        .collect();
    assert_eq!(labels, [(5, ""), (1, "first defined here")]);
}

#[test]
fn built_in_messages_spell_a_name_as_the_input_does() {
    let translator = load_with_tokens(&format!("ignore case; {DECLARATIONS}"));
    let found = errors(&translator, "Count 1 COUNT 2 : CoNt count");
    assert_eq!(found[0].message, "`COUNT` is already defined");
    assert_eq!(found[1].message, "`CoNt` is not defined");
    assert_eq!(found[1].help, ["did you mean `Count`?"]);
}

#[test]
fn the_first_rule_of_a_shape_that_holds_is_taken() {
    let translator = load_with_tokens(
        r#"nonterminal <top ^Text>;
           <top ^"small"> ::= <number ^N> where N >= 0 && N < 10;
           <top ^["a", "b"][N - 10]> ::= <number ^N>;
           <top ^"large"> ::= <number ^N> where N > 0 otherwise "{N} is negative";"#,
    );
    assert_eq!(accepts(&translator, "3"), "small\n");
    assert_eq!(accepts(&translator, "11"), "b\n");
    assert_eq!(accepts(&translator, "12"), "large\n");
    assert_eq!(rejects(&translator, "-1"), ["1:1 -1 is negative"]);
}

#[test]
fn left_sides_that_exclude_one_another_decide_alone() {
    let translator = load_with_tokens(
        r#"nonterminal <top ^Integer>, <x !Integer ^Integer>, <y !Integer ^Integer>;
           <top ^V> ::= <number ^N> <x !N ^V>;
           <x !1 ^V> ::= "(" <y !10 ^V> ")" where V > 15;
           <x !2 ^V> ::= "(" <y !20 ^V> ")" otherwise "neither";
           <y !BASE ^BASE + N> ::= <number ^N>;"#,
    );
    assert_eq!(accepts(&translator, "2 (1)"), "21\n");
    assert_eq!(
        rejects(&translator, "1 (1)"),
        ["1:4 the condition `V > 15` does not hold"]
    );
    assert_eq!(rejects(&translator, "3 (1)"), ["1:3 neither"]);
}

#[test]
fn a_position_that_all_rules_share_does_not_wait_for_the_choice() {
    let translator = load_with_tokens(
        r#"nonterminal <top ^Text>, <x !Integer ^Integer>;
           <top ^"even"> ::= <number ^A> <x !A + 1 ^V> where V % 2 == 0;
           <top ^"odd"> ::= <number ^B> <x !B + 1 ^_>;
           <x !I ^I * N> ::= <number ^N>;"#,
    );
    assert_eq!(accepts(&translator, "1 3"), "even\n");
    assert_eq!(accepts(&translator, "2 3"), "odd\n");
}

#[test]
fn predicates_recurse_behind_guards_and_say_why_they_fail() {
    let translator = load_with_tokens(
        r#"nonterminal <top ^Integer ^Integer>, <down !Integer ^Integer ^Integer>, <known !Name>;
           <top ^A ^B> ::= <number ^N> <name ^X> <down !N ^A ^B> <known !X>;
           <down !N ^A + N ^B + 1> ::= <down !N - 1 ^A ^B> where N > 0;
           <down !0 ^0 ^0> ::= <empty>;
           <known !X> ::= <empty> where ['a', 'b'] has X otherwise "{X} is unknown";"#,
    );
    assert_eq!(accepts(&translator, "4 a"), "10\n4\n");
    assert_eq!(
        rejects(&translator, "-1 c"),
        ["1:1 `down` does not hold for -1", "1:4 c is unknown"]
    );
}

#[test]
fn the_message_of_an_undefined_comes_through_functions_and_predicates_and_goes_before_otherwise() {
    let translator = load_with_tokens(
        r#"function half(N: Integer): Integer =
               if N % 2 == 0 then N / 2 else undefined("{N} is odd");
           nonterminal <halved !Integer ^Integer>;
           <top> ::= <number ^A> <number ^B> <halved !B ^_>
               where H = 8 / half(A) otherwise "nothing";
           <halved !N ^half(N)> ::= <empty>;"#,
    );
    assert_eq!(
        rejects(&translator, "3 5"),
        ["1:1 3 is odd", "1:3 5 is odd"]
    );
    assert_eq!(rejects(&translator, "0 2"), ["1:1 nothing"]);
}

#[test]
fn an_otherwise_hides_how_the_grammar_tests() {
    let translator = load_with_tokens(
        r#"<top> ::= (top) <number ^N> <name ^X> where N == 2 otherwise "no two"
               where X == 'a' otherwise "no a" where M = match N { 2 => 0 } otherwise "no match";"#,
    );
    let found = errors(&translator, "3 b");
    let messages_and_labels: Vec<_> = found
        .iter()
        .map(|error| (error.message.as_str(), error.labels[0].message.as_str()))
        .collect();
    assert_eq!(
        messages_and_labels,
        [
            ("no two", ""),
            ("no match", ""),
            ("no a", "expected a, found b")
        ]
    );
    for error in found.iter() {
        assert_eq!(error.notes, ["in rule (top) at test.eag:2"]);
    }
}

#[test]
fn a_string_in_a_language_without_strings_is_one_error() {
    let translator = load_with_tokens(DECLARATIONS);
    assert_eq!(
        rejects(&translator, "a 1 : a \"x, y's\" a / b"),
        [
            "1:9 stray characters `\"x, y's\"`",
            "1:22 `b` is not defined"
        ]
    );
}

#[test]
fn only_what_is_needed_is_computed() {
    let translator = load_with_tokens(
        r#"function forever(N: Integer): Integer = 1 + forever(N);
           nonterminal <top ^Integer>, <x !Integer !Integer ^Integer>;
           <top ^V> ::= <number ^N> <x !forever(N) !N * N ^V> where UNUSED = [1][N - 1];
           <x !A !B ^if (C > 0) then C else B> ::= <number ^C>;"#,
    );
    assert_eq!(accepts(&translator, "1 5"), "5\n");
    // An expression that can be undefined is a constraint, needed or not.
    assert_eq!(
        rejects(&translator, "4000000000 5"),
        ["1:1 index 3999999999 is out of range for `[1]`, of length 1"]
    );
}

#[test]
fn a_cycle_that_an_input_meets_is_listed() {
    let translator = load_with_tokens(
        r#"allow circular; nonterminal <top ^Integer>, <x !Integer ^Integer>;
           <top ^V> ::= <x !V ^V>;
           <x !I ^I> ::= "COPY";
           <x !I ^I + 1> ::= "ADD";
           <x !I ^0> ::= "ZERO";"#,
    );
    assert_eq!(accepts(&translator, "ZERO"), "0\n");
    assert_eq!(
        rejects(&translator, "ADD"),
        ["1:1 `I + 1` is needed to compute itself"]
    );
    assert_eq!(
        rejects(&translator, "COPY"),
        ["1:1 `!Integer` of `<x>` is needed to compute itself"]
    );
}

#[test]
fn a_cycle_through_a_fn_is_recursion_within_and_across_rules() {
    let translator = load_with_tokens(
        r#"domain Table = Name -> (fn(Integer): Integer);
           nonterminal <top ^Integer>, <all !Table ^Table>, <one !Table ^Table>,
               <factorial ^fn(Integer): Integer>;
           <top ^FACTORIAL(TABLE[F](N))> ::=
               <all !TABLE ^TABLE> ":" <name ^F> <number ^N> <factorial ^FACTORIAL>;
           <all !T ^[]> ::= <empty>;
           <all !T ^A union B> ::= <all !T ^A> <one !T ^B>;
           <one !T ^[F -> fn(N) => if N == 0 then V else T[G](N - 1)]> ::=
               <name ^F> <number ^V> <name ^G>
               otherwise "{F} calls {G}, which is missing";
           <factorial ^F> ::= <empty> where F = fn(N) => if N == 0 then 1 else N * F(N - 1);"#,
    );
    assert_eq!(
        accepts(&translator, "even 3 odd odd 4 even : even 1000001"),
        "24\n"
    );
    assert_eq!(
        rejects(&translator, "even 3 odd  odd 4 evn : even 2"),
        ["1:13 odd calls evn, which is missing"]
    );
}

#[test]
fn unique_numbers_differ_and_line_is_where_the_phrase_starts() {
    let translator = load_with_tokens(
        r#"nonterminal <all ^(Integer, Integer)*>;
           <all ^[]> ::= <empty>;
           <all ^(unique(), line()) :: REST> ::= <name ^_> <all ^REST>
               where unique() == unique();"#,
    );
    assert_eq!(
        accepts(&translator, "a\n\nb c"),
        "[(3, 1), (2, 3), (1, 3)]\n"
    );
}

#[test]
fn precedence_settles_conflicts() {
    let translator = load_with_tokens(
        r#"precedence nonassoc "="; precedence left "+" "-";
           precedence right "^"; precedence left "sign";
           nonterminal <e ^Text>;
           <e ^"{N}"> ::= <name ^N>;
           <e ^"({A}={B})"> ::= <e ^A> "=" <e ^B>;
           <e ^"({A}-{B})"> ::= <e ^A> "-" <e ^B>;
           <e ^"({A}^{B})"> ::= <e ^A> "^" <e ^B>;
           <e ^"(+{A})"> ::= "+" <e ^A> prec "sign";"#,
    );
    assert_eq!(
        accepts(&translator, "a - b - +c ^ d ^ e = f"),
        "(((a-b)-((+c)^(d^e)))=f)\n"
    );
    assert_eq!(column(&errors(&translator, "a = b = c")[0]), 7);
}

#[test]
fn the_paper_s_own_signs_are_read() {
    let translator = load_with_tokens(
        "nonterminal ⟨top ↑Name → Integer⟩, ⟨x ↓Integer ↑Name → Integer⟩;
         ⟨top ↑A ∪ B⟩ ::= ⟨x ↓1 ↑A⟩ ⟨x ↓2 ↑B⟩; (* anywhere *) ⟨x ↓I ↑[N → I]⟩ ::= ⟨name ↑N⟩;",
    );
    assert_eq!(accepts(&translator, "b a"), "[a -> 2, b -> 1]\n");
}

#[test]
fn a_grammar_is_extended_through_use_remove_and_more_constructors() {
    let files = folder(&[
        (
            "lib/base.eag",
            r#"skip r"\s+"; domain Operator = plus | minus; nonterminal <operator ^Operator>;
               <all> ::= <one> | <all> <one>;  <one> ::= (one) <operator ^O>;
               <operator ^plus> ::= (plus) "+";  <operator ^minus> ::= (minus) "-";
               output code; <one> ::= (one) "{O}"; <operator> ::= (minus) "negate";"#,
        ),
        (
            "more.eag",
            r#"use "lib/base.eag"; use "lib/../lib/base.eag"; remove (minus);
               domain Operator += times;
               <operator ^times> ::= "*";"#,
        ),
    ]);
    let translator = Translator::load(files.path().join("more.eag")).unwrap();
    assert_eq!(accepts(&translator, "+ *"), "plus\ntimes\n");
    assert_eq!(column(&errors(&translator, "+ -")[0]), 3);
}

#[test]
fn a_note_names_a_rule_by_its_path_from_the_specification() {
    let files = folder(&[
        ("g.eag", r#"use "lib/g.eag";"#),
        ("lib/g.eag", r#"<a> ::= (a) "a" where false;"#),
    ]);
    let translator = Translator::load(files.path().join("g.eag")).unwrap();
    assert_eq!(
        errors(&translator, "a")[0].notes,
        ["in rule (a) at lib/g.eag:1"]
    );
}

#[test]
fn context_errors_are_found_after_a_repair_but_not_in_what_it_inserted() {
    let translator = load_with_tokens(DECLARATIONS);
    let found = errors(&translator, "a 1 : a a / / a / b");
    let columns: Vec<_> = found.iter().map(column).collect();
    assert_eq!(columns, [13, 19]);
    assert_eq!(errors(&translator, "a 1 : a").len(), 1);
}

#[test]
fn large_values_are_shortened() {
    let translator = load_with_tokens(
        r#"function upto(N: Integer): Integer* = if N == 0 then [] else N :: upto(N - 1);
           <top> ::= <number ^N> where [] = upto(N);"#,
    );
    let message = &errors(&translator, "100000")[0].message;
    assert!(message.starts_with("expected [], found [100000, 99999, "));
    assert!(message.ends_with('…'));
    assert!(message.len() < 120);
}
