//! Tokens, skips and comments, and what can be wrong with them.

use neats::Translator;

use crate::support::{accepts, errors, load, rejects};

/// A translator that prints each token of its input with the name of its class. It also has the
/// quoted terminal `"if"`, which it prints as `keyword`.
fn lister(declarations: &str, classes: &[&str]) -> Translator {
    let mut grammar = format!(
        r#"{declarations} nonterminal <list ^Text*>;
        <list ^[]> ::= <empty>; <list ^L ++ ["keyword"]> ::= <list ^L> "if"; "#
    );
    for class in classes {
        grammar += &format!(r#"<list ^L ++ ["{class} {{V}}"]> ::= <list ^L> <{class} ^V>;"#);
    }
    load(&grammar)
}

/// A lister of words between white space, with some more declarations.
fn word_lister(more: &str) -> Translator {
    let declarations = format!(r#"token <word ^Name> = r"\p{{L}}\w*"; skip r"\s+"; {more}"#);
    lister(&declarations, &["word"])
}

/// The first error for a token's regular expression.
#[derive(Debug, PartialEq)]
struct Refusal {
    code: &'static str,
    /// The text that the error points at.
    culprit: String,
}

fn refusal(pattern: &str) -> Refusal {
    let grammar = format!(r#"token <t> = r"{pattern}"; <s> ::= <t>;"#);
    let errors = Translator::load_str("test.eag", &grammar).unwrap_err();
    let range = errors[0].location().unwrap().range();
    Refusal { code: errors[0].code, culprit: grammar[range].to_owned() }
}

#[track_caller]
fn assert_refused(pattern: &str, code: &'static str, culprit: &str) {
    assert_eq!(refusal(pattern), Refusal { code, culprit: culprit.into() });
}

#[test]
fn the_longest_match_wins_then_a_quoted_terminal_then_the_earlier_class() {
    let tokens =
        r#"token <first ^Text> = r"a|ab|abc"; token <second ^Text> = r"[a-z]+"; skip r" ";"#;
    let translator = lister(tokens, &["first", "second"]);
    assert_eq!(
        accepts(&translator, "abc abcd if iff"),
        "[first abc, second abcd, keyword, second iff]\n"
    );
}

#[test]
fn the_scanner_backs_up_to_the_last_match() {
    let tokens = r#"token <real ^Real> = r"-?[0-9]+\.[0-9]+(e[0-9]+)?";
        token <whole ^Integer> = r"[-+]?[0-9]+";
        token <other ^Text> = r"\.\.|e";"#;
    let translator = lister(tokens, &["real", "whole", "other"]);
    assert_eq!(
        accepts(&translator, "+1..-2.5e-1.5e2"),
        "[whole 1, other .., real -2.5, other e, real -150.0]\n"
    );
}

#[test]
fn ignoring_case_folds_names_but_not_texts() {
    let tokens = r#"ignore case; token <word ^Name> = r"[a-zé]+";
        token <text ^Text> = r"'[a-z]*'"; skip r" "; comment "note" "done";"#;
    let translator = lister(tokens, &["word", "text"]);
    assert_eq!(
        accepts(&translator, "IF ÉtÉ NOTE ? Done 'Ab'"),
        "[keyword, word été, text 'Ab']\n"
    );
}

#[test]
fn a_folded_name_keeps_its_spelling() {
    let translator = load(
        r#"ignore case; token <word ^Name> = r"\p{L}+"; skip r" "; nonterminal <pair ^Text>;
        <pair ^"{A == B} {spelling(A)} {spelling(B)} {spelling('Made')}"> ::=
            <word ^A> "," <word ^B>;"#,
    );
    assert_eq!(accepts(&translator, "ÉtÉ,éTé"), "true ÉtÉ éTé made\n");
    assert_eq!(accepts(&translator, "İzmir,X"), "false İzmir X made\n");
}

#[test]
fn names_are_compared_by_case_folding() {
    let translator = load(
        r#"ignore case; token <word ^Name> = r"\w+"; nonterminal <pair ^Text>;
        <pair ^"{A == B} {name(spelling(A)) == B} {A == 'ΛΌΓΟΣ'} {A} {spelling(A)}"> ::=
            <word ^A> "," <word ^B>;"#,
    );
    for (input, expected) in [
        ("λόγος,ΛΌΓΟΣ", "true true true λόγος λόγος"),
        ("ΩΣ_2,ωσ_2", "true true false ως_2 ΩΣ_2"),
        ("Maße,MASSE", "true true false maße Maße"),
        ("ẞ,ß", "true true false ß ẞ"),
        ("ﬁſh,FISH", "true true false ﬁſh ﬁſh"),
        ("\u{b5}m,\u{39c}M", "true true false \u{b5}m \u{b5}m"),
        ("ılık,ILIK", "false false false ılık ılık"),
    ] {
        assert_eq!(accepts(&translator, input).trim_end(), expected);
    }
}

#[test]
fn a_name_prints_as_its_first_spelling_in_lower_case() {
    let translator = load(
        r#"ignore case; token <word ^Name> = r"\w+"; skip r" "; nonterminal <all ^Text>;
        <all ^"{A} {B} {name(spelling(B) ++ SUFFIX)} {keys([A -> 1] \ ['fut' -> 2])}"> ::=
            <word ^A> <word ^B> where SUFFIX = "Σ";
        <all ^"{'Fuß'} {later()}"> ::= "!";
        function later(): Name = 'FUSS';"#,
    );
    for (input, expected) in [
        ("Größe GRÖSSE", "größe größe grösseς [fut, größe]"),
        ("GRÖSSE Größe", "grösse grösse größeς [fut, grösse]"),
        ("οδοσ ΟΔΟ", "οδοσ οδο οδοσ [fut, οδοσ]"),
        ("FUSS ΟΔΟ", "fuß οδο οδος [fut, fuß]"),
        ("!", "fuß fuß"),
    ] {
        assert_eq!(accepts(&translator, input).trim_end(), expected);
    }
}

#[test]
fn irregular_names_are_found_again_among_many() {
    let translator = load(
        r#"ignore case; token <word ^Name> = r"\w+"; skip r" ";
        nonterminal <count ^Integer>, <words ^Name -> Boolean>;
        <count ^length(SET)> ::= <words ^SET>;
        <words ^[]> ::= <empty>;
        <words ^SET \ [N -> true]> ::= <words ^SET> <word ^N>;"#,
    );
    let numbered = |word: &str| -> String { (0..500).map(|n| format!("{word}{n} ")).collect() };
    let input = numbered("Maß") + &numbered("MASS") + &numbered("maſs");
    assert_eq!(accepts(&translator, &input), "500\n");
}

#[test]
fn folding_joins_the_letters_that_a_regular_expression_joins() {
    use neats_runtime::values::case::fold;
    use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

    for letter in (char::MIN..=char::MAX).filter(|letter| letter.is_alphabetic()) {
        let mut class = ClassUnicode::new([ClassUnicodeRange::new(letter, letter)]);
        class.case_fold_simple();
        let folded = fold(&letter.to_string());
        assert_eq!(fold(&folded), folded);
        for other in class.iter().flat_map(|range| range.start()..=range.end()) {
            assert_eq!(fold(&other.to_string()), folded, "{letter} and {other}");
        }
    }
}

#[test]
fn terminals_and_comments_ignore_case_in_any_script() {
    let translator = load(
        r#"ignore case; skip r" "; comment "από" "ως" nested; nonterminal <s ^Integer>;
        <s ^1> ::= "ΟΣ1" "!"; <s ^2> ::= "οσ1" "?"; <s ^3> ::= "ß"; <s ^4> ::= "ss";"#,
    );
    assert_eq!(accepts(&translator, "ος1 ΑΠΌ é Από ΩΣ x ωσ !"), "1\n");
    assert_eq!(accepts(&translator, "ΟΣ1 ?"), "2\n");
    assert_eq!(accepts(&translator, "ẞ"), "3\n");
    assert_eq!(accepts(&translator, "SS"), "4\n");
}

#[test]
fn unicode_classes_work() {
    assert_eq!(
        accepts(&word_lister(""), "größe\u{2003}変数1 IF"),
        "[word größe, word 変数1, word IF]\n"
    );
}

#[test]
fn a_lazy_repetition_stops_at_the_first_end() {
    let translator = word_lister(r#"skip r"(?s)/\*.*?\*/";"#);
    assert_eq!(
        accepts(&translator, "/* a\n**/ b /* c */ d"),
        "[word b, word d]\n"
    );
}

#[test]
fn comments_nest_only_if_they_say_so() {
    let translator = word_lister(r#"comment "(*" "*)" nested; comment "{" "}";"#);
    assert_eq!(
        accepts(&translator, "a (* (* b *) } *) c { { (* } d (*)*)"),
        "[word a, word c, word d]\n"
    );
    assert_eq!(
        rejects(&translator, "a\n (* (* b *) #"),
        ["2:2 this comment is never closed"]
    );
}

#[test]
fn a_longer_token_beats_a_comments_opening() {
    let translator = lister(
        r#"token <option ^Text> = r"\{\$[a-z]\}"; comment "{" "}";"#,
        &["option"],
    );
    assert_eq!(accepts(&translator, "{$r}{$ no}{}"), "[option {$r}]\n");
}

#[test]
fn a_run_of_stray_characters_is_one_error_and_scanning_goes_on() {
    assert_eq!(
        rejects(&word_lister(""), "é #?€ b\n\u{7} c"),
        ["1:3 stray characters `#?€`", "2:1 stray character `\\u{7}`"]
    );
}

#[test]
fn an_unfinished_string_is_one_error_at_its_start() {
    let translator = lister(
        r#"token <string ^Text> = r"'[^'\n]*'"; skip r"\s+";"#,
        &["string"],
    );
    assert_eq!(
        rejects(&translator, "if 'a, b!\n'c' ?"),
        [
            "1:4 this <string> is not finished",
            "2:5 stray character `?`"
        ]
    );
    assert_eq!(
        errors(&translator, "‘")[0].help,
        ["this is U+2018; type a plain `'`"]
    );
}

#[test]
fn a_number_must_fit_its_domain() {
    let tokens = r#"token <whole ^Integer> = r"-?[0-9][0-9x]*";
        token <real ^Real> = r"[0-9]e[0-9]+|nan"; skip r" ";"#;
    let translator = lister(tokens, &["whole", "real"]);
    assert_eq!(
        accepts(&translator, "-9223372036854775808"),
        "[whole -9223372036854775808]\n"
    );
    assert_eq!(
        rejects(&translator, "9223372036854775808 0x1 1e999 nan"),
        [
            "1:1 the number `9223372036854775808` is too large",
            "1:21 `0x1` is not a number",
            "1:25 the number `1e999` is too large",
            "1:31 `nan` is not a number"
        ]
    );
}

#[test]
fn a_faulty_regular_expression_is_pointed_into() {
    assert_refused("é[z-a]", "E0401", "z-a");
    assert_refused(r"a\p{Nope}", "E0401", r"\p{Nope}");
    assert_refused("a(?=b)", "E0401", "(?=");
    assert_refused(r"if\b", "E0402", r"\b");
    assert_refused("a|$", "E0402", "$");
    assert_refused("a?b*", "E0403", "a?b*");
}

#[test]
fn a_scanner_that_would_be_huge_is_refused() {
    for pattern in ["[ab]*a[ab]{40}", r"((\w{100}){100}){100}"] {
        assert_refused(pattern, "E0404", pattern);
    }
    let deeply_nested = format!("{}a{}", "(".repeat(5000), ")".repeat(5000));
    assert_eq!(refusal(&deeply_nested).code, "E0401");
}

/// The texts of the tokens that a pattern finds between blanks.
fn tokens(pattern: &str, input: &str) -> String {
    let declarations = format!(r##"token <t ^Text> = r#"{pattern}"#; skip r" ";"##);
    let listed = accepts(&lister(&declarations, &["t"]), input);
    listed.trim_end().replace("t ", "")
}

#[test]
fn a_lazy_repetition_leaves_the_rest_of_its_pattern_to_the_longest_match() {
    assert_eq!(tokens("-|->|>|%.*?%", "-> %a% %b%"), "[->, %a%, %b%]");
    assert_eq!(tokens("<|<.*?>", "<a> <b> <"), "[<a>, <b>, <]");
    assert_eq!(tokens("'.*?'(b|bc)", "'a'bc 'd'b"), "['a'bc, 'd'b]");
    assert_eq!(
        tokens("#(a|ab|'.*?')+", "#ab'c'ab #'d'"),
        "[#ab'c'ab, #'d']"
    );
    assert_eq!(tokens("a?(ab)?c|'.*?'|ab?", "abc"), "[abc]");
    assert_eq!(tokens("a.*?b|a.*?c", "abc"), "[abc]");
    assert_eq!(tokens("(?U)x|xy|'.*'", "xy 'a' 'b'"), "[xy, 'a', 'b']");
    assert_eq!(tokens("x(a??)*y", "xaay xy"), "[xaay, xy]");
}

#[test]
fn alternatives_are_tried_in_order_inside_a_lazy_repetition() {
    let input = r"'a\'b' 'c\\' 'd'";
    assert_eq!(tokens(r"'(\\.|.)*?'", input), r"['a\'b', 'c\\', 'd']");
}

#[test]
fn a_comments_opening_beats_the_free_text_of_a_line_comment() {
    for (declarations, input) in [
        (r##"skip r"#.*"; comment "#|" "|#";"##, "a #| x\ny |# b # c"),
        (
            r#"skip r"%[^\n]*\n"; comment "%{" "%}" nested;"#,
            "a %{%{%}%} b % c\n",
        ),
        (r#"skip r" |;.*"; comment ";«" "»";"#, "a ;« x » b ;x« c"),
        (
            r#"ignore case; skip r"!.*"; comment "!off" "!on";"#,
            "a !OFF x !ON b !of c",
        ),
        (
            r#"token <tag> = r"<[^>]*>"; comment "<!--" "-->";"#,
            "a <!-- > --> b",
        ),
    ] {
        let translator = word_lister(declarations);
        assert_eq!(accepts(&translator, input), "[word a, word b]\n", "{input}");
    }
}

#[test]
fn a_lazy_match_ends_the_free_text_beside_it() {
    for declarations in [
        r#"skip r"(?s:%<.*?>)|%.*";"#,
        r#"skip r"%.*"; skip r"(?s)%<.*?>";"#,
        r#"skip r"( |%[^\n]*|%<(?s:.)*?>)+";"#,
    ] {
        let translator = word_lister(declarations);
        let listed = accepts(&translator, "a %<x> b %<\n> c % > d");
        assert_eq!(listed, "[word a, word b, word c]\n", "{declarations}");
    }
    assert_eq!(tokens("'.*?'|'.*", "'a' 'b c"), "['a', 'b c]");
    assert_eq!(tokens("'.*?'|'[^']*'x", "'a'x 'b'"), "['a'x, 'b']");
}

#[test]
fn a_pattern_that_spells_a_comments_opening_out_still_beats_it() {
    let translator = word_lister(r###"skip r"##.*"; comment "#" "#"; comment "note" ";";"###);
    assert_eq!(
        accepts(&translator, "a ## b\nnotes # c # note d;"),
        "[word a, word notes]\n"
    );
}

/// The text that the warning W0410 gives as its example, for a grammar with one terminal.
fn swallowed(declarations: &str, terminal: &str) -> Option<String> {
    let translator = load(&format!("{declarations} <s> ::= {terminal};"));
    let warnings = translator.warnings();
    let warning = warnings.iter().find(|warning| warning.code == "W0410")?;
    let label = &warning.labels[1].message;
    Some(label.split('"').nth(1).unwrap().to_owned())
}

#[test]
fn a_terminal_that_a_skip_swallows_gets_a_warning() {
    for (declarations, terminal, example) in [
        (r#"skip r"[ \n]+";"#, r#""\n""#, r" \n"),
        (r#"skip r"\s+";"#, r#""\t""#, r" \t"),
        (r#"token <end> = r"\r?\n"; skip r"\s+";"#, "<end>", r" \n"),
        (r#"token <end> = r"\n\s*"; skip r"\s+";"#, "<end>", r" \n"),
        (r#"token <end> = r";|\n"; skip r"\s+";"#, "<end>", r" \n"),
        (r#"skip r"[,;]+";"#, r#"";""#, ";,"),
        (r##"skip r"#.*";"##, r##""#if""##, "#ifa"),
        (r#"skip r"\{[^}]*\}";"#, r#""{""#, "{x}"),
        (r#"skip r"//.*\n";"#, r#""\n""#, r"//\n"),
        (r#"skip r"(\s|;.*)+"; comment ";[" "]";"#, r#""a""#, " ;["),
        (
            r#"token <sign> = r"[*/]+"; comment "/*" "*/";"#,
            "<sign>",
            "/**",
        ),
    ] {
        let found = swallowed(declarations, terminal);
        assert_eq!(found.as_deref(), Some(example), "{declarations}");
    }
}

#[test]
fn a_skip_that_only_overlaps_a_terminal_gets_no_warning() {
    for (declarations, terminal) in [
        (r#"skip r"\s";"#, r#""\n""#),
        (
            r#"skip r"[^\S\n]+|//.*|\\\n|(?s)/\*.*?\*/";"#,
            r#""\n" "/" "*" "\\""#,
        ),
        (r#"token <end> = r"\s*\n\s*"; skip r"\s+";"#, "<end>"),
        (
            r#"token <doc> = r"///.*"; skip r"\s+"; skip r"//.*";"#,
            "<doc>",
        ),
        (
            r#"token <word> = r"\w+"; comment "note" ";"; skip r"@\w+";"#,
            "<word>",
        ),
        (r#"skip r"--.*"; comment "--[[" "]]";"#, r#""-""#),
    ] {
        assert_eq!(swallowed(declarations, terminal), None, "{declarations}");
    }
}

/// Different words of twelve letters.
fn keywords(count: usize) -> Vec<String> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut word = |_| (0..12).map(|_| rng.lowercase()).collect();
    (0..count).map(&mut word).collect()
}

#[test]
fn many_keywords_fit_beside_names_in_any_script() {
    let words = keywords(600);
    let translator = load(&format!(
        r#"token <name> = r"[a-z_]\w*"; nonterminal <s ^Boolean>;
        <s ^false> ::= <name>; <s ^true> ::= <key>; <key> ::= "{}";"#,
        words.join(r#"" | ""#)
    ));
    assert_eq!(accepts(&translator, &words[599]), "true\n");
    assert_eq!(accepts(&translator, &words[599][..11]), "false\n");
    assert_eq!(accepts(&translator, &format!("{}é", words[0])), "false\n");
}

#[test]
fn the_help_for_a_large_scanner_names_its_cause() {
    let assert_blames = |declarations: &str, culprit: &str, cause: &str| {
        let grammar = format!(r#"token <year> = r"[0-9]{{4}}"; {declarations}"#);
        let errors = Translator::load_str("test.eag", &grammar).unwrap_err();
        let error = errors.iter().find(|error| error.code == "E0404").unwrap();
        assert!(error.message.starts_with(culprit), "{error}");
        assert!(error.help[0].contains(cause), "{error}");
    };
    let class = |pattern: &str| format!(r#"token <t> = r"{pattern}"; <s> ::= <t>;"#);
    assert_blames(&class("x{70000}"), "`<t>`", "a count");
    let spelled_out = format!("[ab]*a{}", "[ab]".repeat(17));
    assert_blames(&class(&spelled_out), "`<t>`", "combination");
    let long_words = format!(
        r#"<s> ::= "{}" | "{}";"#,
        "a".repeat(40_000),
        "b".repeat(40_000)
    );
    assert_blames(&long_words, "`\"bbb", "2 quoted texts");
}
