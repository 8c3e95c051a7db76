//! Tests that a built translator gives the output, messages and exit status of `neats run`.

use std::fs;
use std::path::{Path, PathBuf};

use fastrand::Rng;
use neats::Translator;
use serde_json::json;

use super::random_grammar::RandomGrammar;
use super::{Batch, as_run};
use crate::support::{files, folder, neats, project, run};

/// A grammar whose samples lie beside it.
struct Language {
    grammar: PathBuf,
    sample_suffix: &'static str,
    /// The `--in` value for its start symbol, if that has an inherited position.
    inherited: Option<&'static str>,
}

/// How many inputs were accepted and how many rejected. A test needs many of each to mean much.
#[derive(Debug, Default)]
struct InputCounts {
    accepted: usize,
    rejected: usize,
}

impl InputCounts {
    fn add(&mut self, is_accepted: bool) {
        if is_accepted {
            self.accepted += 1;
        } else {
            self.rejected += 1;
        }
    }

    #[track_caller]
    fn assert_both_above(&self, least: usize) {
        assert!(self.accepted > least && self.rejected > least, "{self:?}");
    }
}

/// The shipped languages and the grammars of the test cases.
fn languages() -> Vec<Language> {
    let shipped = [
        ("ab/ab.eag", "ab", None),
        ("ab/code.eag", "ab", None),
        ("ab/machine.eag", "out", None),
        ("binary/binary.eag", "in", None),
        ("course-pascal/x86.eag", "pas", None),
        ("oberon0/c.eag", "ob", None),
        ("oberon0/pretty.eag", "ob", None),
        ("pam/code.eag", "pam", None),
        ("pam/machine.eag", "out", Some("[3, 12, 18]")),
        ("pascal/pascal.eag", "pas", None),
        ("pascal/ir.eag", "pas", None),
        (
            "tiny/tiny.eag",
            "tiny",
            Some("[num(1), num(-2), bool(true)]"),
        ),
    ];
    let mut languages = Vec::new();
    for (grammar, sample_suffix, inherited) in shipped {
        let grammar = project("languages").join(grammar);
        languages.push(Language { grammar, sample_suffix, inherited });
    }
    for grammar in files("tests/cases", "eag") {
        if grammar.ends_with("grammar.eag") {
            languages.push(Language { grammar, sample_suffix: "in", inherited: None });
        }
    }
    languages
}

/// The text with one of its words replaced by another.
fn with_another_word(random: &mut Rng, text: &str) -> String {
    let ends_word = |character: char| !character.is_alphanumeric();
    let mut words: Vec<&str> = text.split_inclusive(ends_word).collect();
    let replaced = random.usize(..words.len());
    let replacement = random.usize(..words.len());
    words[replaced] = words[replacement];
    words.concat()
}

/// Compares a translator with `neats run` on its samples, and on damaged copies of them.
fn compare_samples(
    batch: &Batch,
    index: usize,
    language: &Language,
    random: &mut Rng,
    counts: &mut InputCounts,
) {
    let Language { grammar, sample_suffix, inherited } = language;
    let translator = Translator::load(grammar).unwrap();
    let arguments = Vec::from_iter(inherited.map(|value| format!("--in={value}")));
    let compare_with_command = |arguments: &[String], input: &str| {
        let expected = run(neats().arg("run").arg(grammar).args(arguments), input);
        batch.assert_does(index, arguments, input, &expected)
    };

    let samples = files(grammar.parent().unwrap().to_str().unwrap(), sample_suffix);
    for (number, sample) in samples.iter().enumerate() {
        let text = fs::read_to_string(sample).unwrap();
        let damaged = [(); 2].map(|()| with_another_word(random, &text));
        if inherited.is_some() {
            counts.add(compare_with_command(&arguments, &text));
        } else {
            for input in [&text, &damaged[0], &damaged[1]] {
                counts.add(batch.assert_does(index, &[], input, &as_run(&translator, input)));
            }
        }
        if number < 2 {
            let as_json = [&arguments[..], &["--format=json".into()]].concat();
            compare_with_command(&as_json, &text);
        }
    }
}

#[test]
fn for_every_language_and_case() {
    let languages = languages();
    let grammars = languages.iter().map(|language| language.grammar.clone());
    let batch = Batch::of_files(grammars.collect());

    let mut random = Rng::with_seed(1);
    let mut counts = InputCounts::default();
    for (index, language) in languages.iter().enumerate() {
        let grammar = &language.grammar;
        let needs_dag =
            grammar.ends_with("pam/machine.eag") || grammar.ends_with("by-need/grammar.eag");
        assert_eq!(batch.is_planned[index], !needs_dag, "{}", grammar.display());
        compare_samples(&batch, index, language, &mut random, &mut counts);
    }
    counts.assert_both_above(50);
}

/// Whether a random grammar is circular. It must have no other error.
fn is_circular(grammar: &RandomGrammar) -> bool {
    let Err(diagnostics) = Translator::load_str("g.eag", &grammar.text) else {
        return false;
    };
    let mut errors = diagnostics
        .iter()
        .filter(|diagnostic| diagnostic.is_error());
    let are_cycles = errors.all(|error| error.code.starts_with("E05"));
    assert!(are_cycles, "{}\n{diagnostics}", grammar.text);
    true
}

#[test]
fn for_random_grammars() {
    let seed = std::env::var("NEATS_SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut random = Rng::with_seed(seed);
    let grammars: Vec<_> = std::iter::repeat_with(|| RandomGrammar::new(&mut random))
        .filter(|grammar| !is_circular(grammar))
        .take(60)
        .collect();
    let texts: Vec<_> = grammars.iter().map(|grammar| &grammar.text).collect();
    let batch = Batch::of_texts(&texts);

    let mut counts = InputCounts::default();
    for (index, grammar) in grammars.iter().enumerate() {
        assert!(batch.is_planned[index], "{}", grammar.text);
        let inputs: Vec<_> = (0..12).map(|_| grammar.sentence(&mut random)).collect();
        for is_accepted in batch.assert_same_as_run(index, &inputs) {
            counts.add(is_accepted);
        }
    }
    counts.assert_both_above(20);
}

/// Which attribute of `<pair>` needs which depends on its phrase, far below.
const NOT_BENIGN: &str = r#"
    nonterminal <all ^Integer>, <pair !Integer !Integer ^Integer ^Integer>;
    <all ^100 * A + B> ::= <pair !B !A ^A ^B>;
    <all ^A + B> ::= "+" <all ^A> <all ^B>;
    <pair !X !Y ^X + 1 ^2> ::= "l";
    <pair !X !Y ^3 ^Y * 5> ::= "r";
    <pair !X !Y ^A ^B> ::= <other !X !Y ^A ^B>;
    nonterminal <other !Integer !Integer ^Integer ^Integer>;
    <other !X !Y ^B + 1 ^A> ::= "s" <pair !Y !X ^A ^B>;
"#;

/// Each rule of the shape has another order of evaluation.
const ORDER_BY_RULE: &str = r#"
    token <digit ^Integer> = r"[0-9]";
    nonterminal <top ^Integer>, <next !Integer ^Integer>;
    <top ^10 * A + B> ::= <digit ^D> <next !1 ^A> <next !A ^B> where D < 5
                        | <digit ^D> <next !B ^A> <next !1 ^B>;
    <next !N ^N + 1> ::= "x";
"#;

/// Its closures capture locals, attributes from the right, and themselves.
const CLOSURES: &str = r#"
    token <number ^Integer> = r"[0-9]+";
    skip r" ";
    domain Step = fn(Integer): Integer;
    function then_add(F: Step, N: Integer): Step =
        let M = N + 1 in fn(X) => (fn(Y, Z) => F(Y) + Z)(X, M);
    nonterminal <top ^Integer ^Step>, <steps !Integer ^Step>;
    <top ^F(2) ^F> ::= <steps !LAST ^F> <number ^LAST>;
    <steps !LAST ^SUM> ::= <empty> where SUM = fn(N) => if N > LAST then 0 else N + SUM(N + 1);
    <steps !LAST ^then_add(F, N)> ::= <steps !LAST ^F> <number ^N>;
"#;

/// Every pair of parentheses has two readings, and which holds depends on what is inside.
const AMBIGUOUS_AND_DEEP: &str = r#"
    allow conflicts <even>, <odd>;
    nonterminal <top ^Integer>, <nest !Integer ^Integer>,
                <even !Integer ^Integer>, <odd !Integer ^Integer>;
    <top ^N> ::= <nest !0 ^N>;
    <nest !D ^N> ::= <even !D ^N> | <odd !D ^N>;
    <nest !D ^0> ::= "x";
    <nest !D ^N + 1> ::= "[" <nest !D ^N> "]";
    <even !D ^N + 2> ::= "(" <nest !D + 1 ^N> ")" where (N + D) % 2 == 0;
    <odd !D ^N + 3> ::= "(" <nest !D + 1 ^N> ")";
"#;

/// It has every kind of token, `line()`, `unique()`, recursive functions and a long right side.
const TOKENS_AND_FUNCTIONS: &str = r#"
    token <integer ^Integer> = r"[0-9]+";
    token <real ^Real> = r"[0-9]+\.[0-9]+";
    token <text ^Text> = r"[a-zé]+";
    skip r"\s+";
    function down(N: Integer): Integer* = if N == 0 then [] else N :: down(N - 1);
    function sum(S: Integer*, SUM: Integer): Integer =
        match S { [] => SUM, X :: REST => sum(REST, SUM + X) };
    nonterminal <all ^Text*>, <one ^Text>;
    <all ^[]> ::= <empty>;
    <all ^ALL ++ [ONE]> ::= <all ^ALL> <one ^ONE>;
    <one ^"{N + 1} on {line()}"> ::= <integer ^N>;
    <one ^"{R * 2.0} {unique()} {line()}"> ::= <real ^R>;
    <one ^"{length(T)} \"{T}\"\n"> ::= <text ^T>;
    <one ^text(sum(down(N), 0))> ::= "+" <integer ^N>;
    <one ^text(A + B + C + D + E)> ::=
        "(" <integer ^A> <integer ^B> <integer ^C> <integer ^D> <integer ^E> ")";
"#;

#[test]
fn where_planning_is_hard_or_the_input_is_deep() {
    let nested = |open: &str, close: &str, depth| open.repeat(depth) + "x" + &close.repeat(depth);
    let chain = "s".repeat(200_000) + "l";
    let parentheses = nested("(", ")", 200);
    let mixed = nested("([", "])", 40);
    let brackets = nested("[", "]", 200_000);
    let tokens = "7 2.5\nété 0.5 9223372036854775806 (1 2 3 4 5)";
    let overflowing = "9223372036854775807";
    let cases: [(&str, &[&str]); 5] = [
        (NOT_BENIGN, &["l", "r", "sl", "sr", "+sssl+ssrr", &chain]),
        (CLOSURES, &["5", "3 4 1000"]),
        (ORDER_BY_RULE, &["1xx", "7xx"]),
        (AMBIGUOUS_AND_DEEP, &[&parentheses, &mixed, &brackets]),
        (TOKENS_AND_FUNCTIONS, &[tokens, overflowing, "+ 300000", ""]),
    ];

    let batch = Batch::of_texts(&cases.map(|(grammar, _)| grammar));
    for (index, (grammar, inputs)) in cases.into_iter().enumerate() {
        assert!(batch.is_planned[index], "{grammar}");
        let expected: Vec<_> = inputs.iter().map(|&input| input != overflowing).collect();
        assert_eq!(batch.assert_same_as_run(index, inputs), expected);
    }
}

/// Its errors come from a limit, an undefined condition, and readings of which none or two hold.
const HARD_ERRORS: &str = r#"
    token <digit ^Integer> = r"[0-9]";
    allow conflicts <e>, <low>, <high>;
    function share(N: Integer): Integer = 8 / N;
    function even(N: Integer): Integer = if N == 0 then 0 else 2 + even(N - 2);
    nonterminal <e ^Integer>;
    <e ^A - B> ::= <e ^A> "-" <e ^B> where A + B > -99;
    <e ^N> ::= <low> "(" <e ^N> ")" | <high> "(" <e ^N> ")"
             | <digit ^N> where share(N) > 0 otherwise "large"
             | "!" <digit ^N> where even(N) < 9 where N % 2 == 0 otherwise "odd";
    <low> ::= <digit ^N> where N < 5;
    <high> ::= <digit ^N> where N >= 5;
"#;

#[test]
fn where_errors_are_hard_to_tell() {
    let inputs = ["7(1)-!2", "0", "7(7(9))", "!3", "1-2-3", "1-2-3-4"];
    let accepted = Batch::of_texts(&[HARD_ERRORS]).assert_same_as_run(0, &inputs);
    assert_eq!(accepted, [true, false, false, false, false, false]);
}

#[test]
fn where_two_threads_share_a_large_input() {
    let grammar = |list: &str, output: &str| {
        format!(
            r#"token <number ^Integer> = r"[0-9]+";
            nonterminal <list !Integer>, <item !Integer>;
            <top> ::= <list !100> "." <number ^_>;
            <list !N> ::= (one) <item !N> | (more) {list};
            <item !N> ::= (plain) <number ^K> where K != 13 | (nested) "(" <list !N + 1> ")";
            output o;
            <item> ::= (plain) "{{N + K}}" | (nested) "open" <list> "close";
            {output}"#
        )
    };
    let left_recursive = r#"<list !N> "," <item !N>"#;
    let right_recursive = r#"<item !N> "," <list !N>"#;
    let grammars = [
        grammar(left_recursive, ""),
        grammar(right_recursive, r#"<list> ::= (more) <item> "and" <list>;"#),
        grammar(
            left_recursive,
            r#"<list> ::= (more) <item> "after" <list>;"#,
        ),
    ];

    let mut random = Rng::with_seed(2);
    let mut groups = Vec::new();
    for _ in 0..6000 {
        let numbers: Vec<_> = (0..20).map(|_| random.u16(14..).to_string()).collect();
        groups.push(format!("({})", numbers.join(",")));
    }
    let with_number = |place: usize, number: &str| {
        let mut items = groups.clone();
        items.insert(place, number.into());
        items.join(",") + ".0"
    };
    // The number 13 is an error, which either thread may be the one to meet.
    let inputs = [
        with_number(0, "1"),
        with_number(1500, "13"),
        with_number(4000, "13"),
    ];

    let batch = Batch::of_texts(&grammars);
    for index in 0..grammars.len() {
        let accepted = batch.assert_same_as_run(index, &inputs);
        assert_eq!(accepted, [true, false, false]);
    }
}

/// What the report of `neats check` says of a grammar's automata.
fn automata_report(grammar: &Path) -> serde_json::Value {
    let options = ["--report=json", "--automata"];
    let report = run(neats().arg("check").arg(grammar).args(options), "").success();
    let mut report: serde_json::Value = serde_json::from_str(&report).unwrap();
    report["automata"].take()
}

#[test]
fn only_a_grammar_that_is_not_benign_has_conditional_transfers() {
    let scratch = folder(&[("g.eag", NOT_BENIGN)]);
    let pairs = automata_report(&scratch.path().join("g.eag"));
    assert_eq!(pairs["conditional"], json!(["pair", "other"]));
    let listing = pairs["listing"].to_string();
    assert!(listing.contains("<all> ::= <pair>, where <pair> has graph 2"));

    let pascal = automata_report(&project("languages/pascal/ir.eag"));
    assert_eq!(pascal["conditional"], json!([]));
    assert_eq!(pascal["visits"], json!(2));
}

#[test]
fn where_the_visits_give_up_on_an_accepted_input() {
    let grammar = r#"
        function forever(N: Integer): Integer = forever(N);
        nonterminal <top ^Integer>, <part ^Integer ^Integer>;
        <top ^A> ::= <part ^A ^B>;
        <part ^1 ^forever(0)> ::= "loop";
        <part ^LOOP(5000000) ^0> ::= "rounds"
            where LOOP = fn(N) => if N == 0 then 3 else LOOP(N - 1);
        <part ^2 ^9223372036854775807 + 1> ::= "overflow";
    "#;
    let batch = Batch::of_texts(&[grammar]);
    assert_eq!(run(&mut batch.translator(0), "rounds").success(), "3\n");
    assert_eq!(run(&mut batch.translator(0), "loop").success(), "1\n");
    assert_eq!(run(&mut batch.translator(0), "overflow").success(), "2\n");
}

#[test]
fn where_values_grow_without_end() {
    let grammar = r#"
        function prime(X: Name): Integer = prime(name("{X}'"));
        function doubled(N: Integer, T: Text): Text = if N == 0 then T else doubled(N - 1, T ++ T);
        nonterminal <top ^Integer>, <names ^Name>;
        <top ^prime('x')> ::= "loop";
        <top ^length(spelling(X))> ::= <names ^X>;
        <names ^name(doubled(22, "x"))> ::= "n";
        <names ^name("{X}'")> ::= <names ^X> "n";
    "#;
    let inputs = ["loop".to_owned(), "n".repeat(150), "nnn".to_owned()];
    let accepted = Batch::of_texts(&[grammar]).assert_same_as_run(0, &inputs);
    assert_eq!(accepted, [false, false, true]);
}
