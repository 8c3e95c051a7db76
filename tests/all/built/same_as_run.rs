//! A built translator gives the output, messages and exit status of `neats run`.

use std::fs;
use std::path::PathBuf;

use fastrand::Rng;
use neats::{Source, Translator};
use serde_json::json;

use super::Batch;
use super::random_grammar::Grammar;
use crate::support::{Ran, files, folder, neats, project, run};

impl Batch {
    /// Whether the input is accepted. If it is, any planned visits must have done it without help.
    #[track_caller]
    fn agrees(
        &self,
        index: usize,
        arguments: &[String],
        input: &str,
        expected: &Ran,
        grammar: &str,
    ) -> bool {
        let mut ran = run(self.translator(index).args(arguments).arg("--stats"), input);
        let messages = ran
            .stderr
            .split_off(ran.stderr.find("error[").unwrap_or(ran.stderr.len()));
        let statistics = std::mem::replace(&mut ran.stderr, messages);
        assert_eq!(&ran, expected, "{grammar}\n{input}");
        let was_planned = statistics.contains("visit:");
        assert_eq!(
            was_planned,
            ran.status == 0 && self.is_planned[index],
            "{grammar}\n{input}"
        );
        ran.status == 0
    }
}

/// What `neats run` does with its standard input, without the time to load the grammar again.
fn expected(translator: &Translator, input: &str) -> Ran {
    match translator.translate_to_string(&Source::new("<stdin>", input)) {
        Ok(stdout) => Ran { status: 0, stdout, stderr: String::new() },
        Err(errors) => Ran { status: 1, stdout: String::new(), stderr: errors.to_string() },
    }
}

fn with_another_word(random: &mut Rng, text: &str) -> String {
    let mut words: Vec<&str> = text
        .split_inclusive(|it: char| !it.is_alphanumeric())
        .collect();
    let (old, new) = (random.usize(..words.len()), random.usize(..words.len()));
    words[old] = words[new];
    words.concat()
}

#[test]
fn for_every_language_and_case() {
    let shipped = [
        ("ab/ab.eag", "ab", ""),
        ("ab/code.eag", "ab", ""),
        ("ab/machine.eag", "out", ""),
        ("binary/binary.eag", "in", ""),
        ("course-pascal/x86.eag", "pas", ""),
        ("oberon0/c.eag", "ob", ""),
        ("oberon0/pretty.eag", "ob", ""),
        ("pam/code.eag", "pam", ""),
        ("pam/machine.eag", "out", "[3, 12, 18]"),
        ("pascal/pascal.eag", "pas", ""),
        ("pascal/ir.eag", "pas", ""),
        ("tiny/tiny.eag", "tiny", "[num(1), num(-2), bool(true)]"),
    ];
    let shipped =
        shipped.map(|(grammar, suffix, value)| (project("languages").join(grammar), suffix, value));
    let cases = files("tests/cases", "eag")
        .into_iter()
        .filter(|path| path.ends_with("grammar.eag"));
    let all: Vec<_> = shipped
        .into_iter()
        .chain(cases.map(|path| (path, "in", "")))
        .collect();
    let batch = Batch::new(
        &all.iter()
            .map(|(grammar, ..)| grammar.clone())
            .collect::<Vec<PathBuf>>(),
    );
    let (mut random, mut verdicts) = (Rng::with_seed(1), [0, 0]);
    for (index, (grammar, suffix, value)) in all.iter().enumerate() {
        let (name, translator) = (
            grammar.display().to_string(),
            Translator::load(grammar).unwrap(),
        );
        let is_lazy = ["pam/machine.eag", "by-need/grammar.eag"]
            .iter()
            .any(|it| grammar.ends_with(it));
        assert_eq!(batch.is_planned[index], !is_lazy, "{name}");
        let arguments: Vec<String> = [format!("--in={value}")]
            .into_iter()
            .filter(|_| !value.is_empty())
            .collect();
        let command = |arguments: &[String], input: &str| {
            run(neats().arg("run").arg(grammar).args(arguments), input)
        };
        for (number, sample) in files(grammar.parent().unwrap().to_str().unwrap(), suffix)
            .iter()
            .enumerate()
        {
            let text = fs::read_to_string(sample).unwrap();
            let damaged = (0..2)
                .map(|_| with_another_word(&mut random, &text))
                .filter(|_| value.is_empty());
            for input in [text.clone()].into_iter().chain(damaged) {
                let ran = if value.is_empty() {
                    expected(&translator, &input)
                } else {
                    command(&arguments, &input)
                };
                verdicts[usize::from(batch.agrees(index, &arguments, &input, &ran, &name))] += 1;
            }
            if number < 2 {
                let arguments = [&arguments[..], &["--format=json".into()]].concat();
                batch.agrees(index, &arguments, &text, &command(&arguments, &text), &name);
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 50), "{verdicts:?}");
}

#[test]
fn for_random_grammars() {
    let seed = std::env::var("NEATS_SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut random = Rng::with_seed(seed);
    let usable = |grammar: Grammar| match Translator::load_str("g.eag", &grammar.text) {
        Ok(_) => Some(grammar),
        Err(errors)
            if errors
                .iter()
                .filter(|it| it.is_error())
                .all(|it| it.code.starts_with("E05")) =>
        {
            None
        }
        Err(errors) => panic!("{}\n{errors}", grammar.text),
    };
    let grammars: Vec<_> = std::iter::repeat_with(|| Grammar::new(&mut random))
        .filter_map(usable)
        .take(60)
        .collect();
    let (batch, _folder, paths) =
        Batch::of_texts(&grammars.iter().map(|it| &it.text).collect::<Vec<_>>());
    let mut verdicts = [0, 0];
    for (index, grammar) in grammars.iter().enumerate() {
        assert!(batch.is_planned[index], "{}", grammar.text);
        let translator = Translator::load(&paths[index]).unwrap();
        for _ in 0..12 {
            let input = grammar.sentence(&mut random);
            verdicts[usize::from(batch.agrees(
                index,
                &[],
                &input,
                &expected(&translator, &input),
                &grammar.text,
            ))] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 20), "{verdicts:?}");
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

/// Each rule of the shape has another order.
const ORDER_BY_RULE: &str = r#"
    token <digit ^Integer> = r"[0-9]";
    nonterminal <top ^Integer>, <next !Integer ^Integer>;
    <top ^10 * A + B> ::= <digit ^D> <next !1 ^A> <next !A ^B> where D < 5
                        | <digit ^D> <next !B ^A> <next !1 ^B>;
    <next !N ^N + 1> ::= "x";
"#;

/// They capture locals, attributes from the right, and themselves.
const CLOSURES: &str = r#"
    token <number ^Integer> = r"[0-9]+";
    skip r" ";
    domain Step = fn(Integer): Integer;
    function then_add(F: Step, N: Integer): Step = let M = N + 1 in fn(X) => (fn(Y, Z) => F(Y) + Z)(X, M);
    nonterminal <top ^Integer ^Step>, <steps !Integer ^Step>;
    <top ^F(2) ^F> ::= <steps !LAST ^F> <number ^LAST>;
    <steps !LAST ^SUM> ::= <empty> where SUM = fn(N) => if N > LAST then 0 else N + SUM(N + 1);
    <steps !LAST ^then_add(F, N)> ::= <steps !LAST ^F> <number ^N>;
"#;

const AMBIGUOUS_AND_DEEP: &str = r#"
    allow conflicts <even>, <odd>;
    nonterminal <top ^Integer>, <nest !Integer ^Integer>, <even !Integer ^Integer>, <odd !Integer ^Integer>;
    <top ^N> ::= <nest !0 ^N>;
    <nest !D ^N> ::= <even !D ^N> | <odd !D ^N>;
    <nest !D ^0> ::= "x";
    <nest !D ^N + 1> ::= "[" <nest !D ^N> "]";
    <even !D ^N + 2> ::= "(" <nest !D + 1 ^N> ")" where (N + D) % 2 == 0;
    <odd !D ^N + 3> ::= "(" <nest !D + 1 ^N> ")";
"#;

const TOKENS_AND_FUNCTIONS: &str = r#"
    token <integer ^Integer> = r"[0-9]+";
    token <real ^Real> = r"[0-9]+\.[0-9]+";
    token <text ^Text> = r"[a-zé]+";
    skip r"\s+";
    function down(N: Integer): Integer* = if N == 0 then [] else N :: down(N - 1);
    function sum(S: Integer*, SUM: Integer): Integer = match S { [] => SUM, X :: REST => sum(REST, SUM + X) };
    nonterminal <all ^Text*>, <one ^Text>;
    <all ^[]> ::= <empty>;
    <all ^ALL ++ [ONE]> ::= <all ^ALL> <one ^ONE>;
    <one ^"{N + 1} on {line()}"> ::= <integer ^N>;
    <one ^"{R * 2.0} {unique()} {line()}"> ::= <real ^R>;
    <one ^"{length(T)} \"{T}\"\n"> ::= <text ^T>;
    <one ^text(sum(down(N), 0))> ::= "+" <integer ^N>;
    <one ^text(A + B + C + D + E)> ::= "(" <integer ^A> <integer ^B> <integer ^C> <integer ^D> <integer ^E> ")";
"#;

#[test]
fn where_planning_is_hard_or_the_input_is_deep() {
    let nested = |[open, close]: [&str; 2], depth| open.repeat(depth) + "x" + &close.repeat(depth);
    let cases: [(&str, Vec<String>); 5] = [
        (
            NOT_BENIGN,
            [
                "l",
                "r",
                "sl",
                "sr",
                "+sssl+ssrr",
                &("s".repeat(200_000) + "l"),
            ]
            .map(String::from)
            .into(),
        ),
        (CLOSURES, vec!["5".into(), "3 4 1000".into()]),
        (ORDER_BY_RULE, vec!["1xx".into(), "7xx".into()]),
        (
            AMBIGUOUS_AND_DEEP,
            vec![
                nested(["(", ")"], 200),
                nested(["([", "])"], 40),
                nested(["[", "]"], 200_000),
            ],
        ),
        (
            TOKENS_AND_FUNCTIONS,
            [
                "7 2.5\nété 0.5 9223372036854775806 (1 2 3 4 5)",
                "9223372036854775807",
                "+ 300000",
                "",
            ]
            .map(String::from)
            .into(),
        ),
    ];
    let (batch, _folder, paths) =
        Batch::of_texts(&cases.iter().map(|(text, _)| text).collect::<Vec<_>>());
    for (index, (grammar, inputs)) in cases.iter().enumerate() {
        assert!(batch.is_planned[index], "{grammar}");
        let translator = Translator::load(&paths[index]).unwrap();
        for input in inputs {
            let is_accepted =
                batch.agrees(index, &[], input, &expected(&translator, input), grammar);
            assert_eq!(is_accepted, input != "9223372036854775807");
        }
    }
}

#[test]
fn where_two_threads_share_a_large_input() {
    let grammar = |list: &str| {
        format!(
            r#"token <number ^Integer> = r"[0-9]+";
            nonterminal <list !Integer>, <item !Integer>;
            <top> ::= <list !100> "." <number ^_>;
            <list !N> ::= (one) <item !N> | (more) {list};
            <item !N> ::= (plain) <number ^K> where K != 13 | (nested) "(" <list !N + 1> ")";
            output o;
            <item> ::= (plain) "{{N + K}}" | (nested) "open" <list> "close";"#
        )
    };
    let grammars = [
        grammar(r#"<list !N> "," <item !N>"#),
        grammar(r#"<item !N> "," <list !N>"#) + r#"<list> ::= (more) <item> "and" <list>;"#,
        grammar(r#"<list !N> "," <item !N>"#) + r#"<list> ::= (more) <item> "after" <list>;"#,
    ];
    let mut random = Rng::with_seed(2);
    let mut group = |_| {
        format!(
            "({})",
            (0..20)
                .map(|_| random.u16(14..).to_string())
                .collect::<Vec<_>>()
                .join(",")
        )
    };
    let groups: Vec<_> = (0..6000).map(&mut group).collect();
    let (batch, _folder, paths) = Batch::of_texts(&grammars);
    for (index, grammar) in grammars.iter().enumerate() {
        let translator = Translator::load(&paths[index]).unwrap();
        for (place, number) in [(0, "1"), (1500, "13"), (4000, "13")] {
            let input = [&groups[..place], &[number.into()], &groups[place..]]
                .concat()
                .join(",")
                + ".0";
            assert_eq!(
                batch.agrees(index, &[], &input, &expected(&translator, &input), grammar),
                number == "1"
            );
        }
    }
}

#[test]
fn only_a_grammar_that_is_not_benign_has_conditional_transfers() {
    let scratch = folder(&[("g.eag", NOT_BENIGN)]);
    let automata = |grammar: PathBuf| {
        let report = run(
            neats()
                .arg("check")
                .arg(grammar)
                .args(["--report=json", "--automata"]),
            "",
        )
        .success();
        serde_json::from_str::<serde_json::Value>(&report).unwrap()["automata"].take()
    };
    let (pairs, pascal) = (
        automata(scratch.path().join("g.eag")),
        automata(project("languages/pascal/ir.eag")),
    );
    assert_eq!(pairs["conditional"], json!(["pair", "other"]));
    assert!(
        pairs["listing"]
            .to_string()
            .contains("<all> ::= <pair>, where <pair> has graph 2")
    );
    assert_eq!(
        (&pascal["conditional"], &pascal["visits"]),
        (&json!([]), &json!(2))
    );
}

#[test]
fn where_the_visits_give_up_on_an_accepted_input() {
    let grammar = r#"
        function forever(N: Integer): Integer = forever(N);
        nonterminal <top ^Integer>, <part ^Integer ^Integer>;
        <top ^A> ::= <part ^A ^B>;
        <part ^1 ^forever(0)> ::= "loop";
        <part ^LOOP(5000000) ^0> ::= "rounds" where LOOP = fn(N) => if N == 0 then 3 else LOOP(N - 1);
        <part ^2 ^9223372036854775807 + 1> ::= "overflow";
    "#;
    let (batch, ..) = Batch::of_texts(&[grammar]);
    assert_eq!(run(&mut batch.translator(0), "rounds").success(), "3\n");
    assert_eq!(run(&mut batch.translator(0), "loop").success(), "1\n");
    assert_eq!(run(&mut batch.translator(0), "overflow").success(), "2\n");
}
