//! No grammar, however damaged, deep or long, causes a panic, a hang or a place outside its file.

use std::{env, fs};

use fastrand::Rng;
use neats::{Diagnostic, Translator};

use crate::notation_errors::diagnostics;
use crate::support::files;

const PIECES: &str = r##"< > ! ^ ( ) [ ] { } {{ " ' r" r#" (* *) // ; , | ::= = -> => :: ++ \ . # * _ - “ ⟨ ↓ é 0 1.5 X x
    99999999999999999999 [] <empty> where otherwise at if let fn match has union domain output use remove prec
    nonterminal terminal token start function undefined() line() with /* """"##;

fn load(text: &str) -> Vec<Diagnostic> {
    diagnostics(Translator::load_str("g.eag", text))
}

fn damage(text: &str, rng: &mut Rng) -> String {
    let mut words: Vec<&str> = Vec::new();
    for run in text.split_inclusive(|character: char| !character.is_alphanumeric()) {
        let word = run.trim_end_matches(|character: char| !character.is_alphanumeric());
        words.extend(
            [word, &run[word.len()..]]
                .into_iter()
                .filter(|part| !part.is_empty()),
        );
    }
    let pieces: Vec<&str> = PIECES.split_whitespace().collect();
    for _ in 0..rng.usize(1..4) {
        let (here, there) = (rng.usize(..words.len()), rng.usize(..words.len()));
        let class = |word: &str| {
            word.chars()
                .next()
                .map(|first| (first.is_uppercase(), first.is_lowercase()))
        };
        match rng.u8(..10) {
            0 => words[here] = "",
            1 => words.insert(here, pieces[rng.usize(..pieces.len())]),
            2 => words[here] = pieces[rng.usize(..pieces.len())],
            3 => words.swap(here, there),
            4 => words.truncate(here + 1),
            5 => words
                .iter_mut()
                .skip(here)
                .take(rng.usize(..30))
                .for_each(|word| *word = ""),
            // A word of the same kind mostly leaves the syntax intact, and so reaches the later passes.
            _ => {
                words[here] = words[there..]
                    .iter()
                    .find(|word| class(word) == class(words[here]))
                    .unwrap_or(&"")
            }
        }
    }
    words.concat()
}

/// The shipped grammars, each with the text of the files that it uses in front.
fn grammars() -> Vec<String> {
    let paths = [files("languages", "eag"), files("tests/cases", "eag")].concat();
    let whole = |path: &std::path::PathBuf| {
        let (mut text, mut todo, mut seen) = (String::new(), vec![path.clone()], Vec::new());
        while let Some(path) = todo.pop() {
            if !seen.contains(&path) {
                let mut own = String::new();
                for line in fs::read_to_string(&path).unwrap().lines() {
                    match line
                        .strip_prefix("use \"")
                        .and_then(|rest| rest.split('"').next())
                    {
                        Some(name) => todo.push(path.with_file_name(name)),
                        None => own.extend([line, "\n"]),
                    }
                }
                text.insert_str(0, &own);
                seen.push(path);
            }
        }
        text
    };
    paths.iter().map(whole).collect()
}

/// `NEATS_DAMAGE=100` makes a hundred times as many.
#[test]
fn damage_is_reported_inside_the_file_and_alike_on_every_run() {
    const BYTES_OF_EACH: usize = 25_000;
    let effort: usize = env::var("NEATS_DAMAGE").map_or(1, |effort| effort.parse().unwrap());
    let mut rejected = 0;
    for grammar in grammars() {
        for seed in 0..effort * BYTES_OF_EACH.div_ceil(grammar.len()) {
            let text = damage(&grammar, &mut Rng::with_seed(seed as u64));
            let found = std::panic::catch_unwind(|| load(&text))
                .unwrap_or_else(|_| panic!("on this grammar:\n{text}"));
            for diagnostic in &found {
                assert!(
                    diagnostic.location().is_some() && !diagnostic.message.contains('\n'),
                    "{diagnostic:?}"
                );
                assert!(
                    diagnostic
                        .labels
                        .iter()
                        .all(|label| text.get(label.location.range()).is_some())
                );
            }
            if seed % 8 == 0 {
                assert_eq!(found, load(&text));
            }
            rejected += usize::from(found.iter().any(Diagnostic::is_error));
        }
    }
    assert!(rejected > 100);
}

fn codes(text: &str) -> Vec<&'static str> {
    let mut codes: Vec<_> = load(&format!("<a> ::= \"a\"{text}"))
        .iter()
        .map(|diagnostic| diagnostic.code)
        .collect();
    codes.dedup();
    codes
}

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

#[test]
fn nesting_is_accepted_up_to_the_limit_and_refused_past_it() {
    for (before, open, inner, close) in [
        (" where X = ", "(", "1", ")"),
        (" where X = ", "[", "1", "]"),
        (" where X = ", "-", "abs(1)", ""),
        (" where X = ", "", "1", " + 1"),
        (" where X = ", "1 :: ", "[]", ""),
        (" where X = ", "\"{ ", "1", "}\""),
        (" where X = ", "if true then 1 else ", "1", ""),
        (" where X = ", "let Y = 1 in ", "Y", ""),
        (" where X = ", "fn(Y) => ", "1", ""),
        (" where ", "_ :: ", "_ = [1]", ""),
        ("; domain D = ", "", "Real", "*"),
        ("; domain D = ", "Real -> ", "Real", ""),
        ("; domain D = ", "(Real, ", "Real", ")"),
    ] {
        let nested = |depth| {
            codes(&format!(
                "{before}{}{inner}{};",
                open.repeat(depth),
                close.repeat(depth)
            ))
        };
        assert_eq!(nested(995), [""; 0], "{open}{inner}{close}");
        assert_eq!(nested(1001), ["E0111"], "{open}{inner}{close}");
        assert_eq!(nested(3000), ["E0111"], "{open}{inner}{close}");
    }
}

#[test]
fn long_chains_and_shared_domains_are_checked() {
    let aliases = numbered(10_000, |n| format!("domain D{n} = D{};", n + 1));
    assert_eq!(
        codes(&format!(
            ";{aliases} domain D10000 = Real; function f(X: D0): D5000 = X;"
        )),
        [""; 0]
    );
    assert_eq!(codes(&format!(";{aliases} domain D10000 = D0;")), ["E0207"]);

    let doubling = |name| {
        numbered(100, |n| {
            format!("domain {name}{n} = ({name}{0}, {name}{0});", n + 1)
        })
    };
    let both = format!(
        ";{}{} function f(X: A0, Y: B0): Boolean = X == Y; domain A100 = Real;",
        doubling("A"),
        doubling("B")
    );
    assert_eq!(codes(&format!("{both} domain B100 = Real;")), [""; 0]);
    assert_eq!(codes(&format!("{both} domain B100 = Name;")), ["E0208"]);

    let pairs = numbered(100, |n| format!(" where X{} = (X{n}, X{n})", n + 1));
    assert_eq!(codes(&format!(" where X0 = 1{pairs};")), ["E0214"]);
    assert_eq!(
        codes(&format!(" where X0 = 1{pairs} where X100;")),
        ["E0214", "E0208"]
    );
    let lists = numbered(5000, |n| format!(" where X{} = [X{n}]", n + 1));
    assert_eq!(
        codes(&format!(" where X0 = 1{lists} where X5000;")),
        ["E0214", "E0208"]
    );
    let backwards = numbered(5000, |n| format!(" where X{n} = X{} + 1", n + 1));
    assert_eq!(
        codes(&format!("{backwards} where X5000 = 1 where X0;")),
        ["E0208"]
    );
}

#[test]
fn nested_arms_with_several_patterns_do_not_multiply_without_end() {
    let nested = |depth| {
        format!(
            " where {}true{};",
            "match 1 { 1 | 2 => ".repeat(depth),
            "}".repeat(depth)
        )
    };
    assert_eq!(codes(&nested(5)), [""; 0]);
    assert_eq!(codes(&nested(50)), ["E0111"]);
}

#[test]
fn many_rules_get_their_errors() {
    let rules = |end: &str| numbered(10_000, |n| format!("<n{n}> ::= <n{}>{end}\n", n + 1));
    assert_eq!(
        codes(&format!(" | <n0>;{} <n10000> ::= <a>;", rules(";"))),
        ["E0308"]
    );
    assert_eq!(
        codes(&format!(" | \"b\" <n0>;{} <n10000> ::= \"b\";", rules(""))),
        ["E0102"]
    );
    assert_eq!(codes(&format!(";{}", rules(" <unknown>;"))), ["E0201"]);
    assert_eq!(codes(&"<(\"'".repeat(20_000)).len(), 1);
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    for piece in [";", "\"\\q\"", "<a> ::= <b>;"] {
        let found = load(&piece.repeat(20_000));
        assert!(found.len() <= 1001, "{piece}");
        assert!(
            found
                .last()
                .unwrap()
                .notes
                .iter()
                .any(|note| note.contains("only the first 1000")),
            "{piece}"
        );
    }
}

#[test]
fn a_long_chain_of_used_files_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let path = |number: usize| folder.path().join(format!("{number}.eag"));
    (0..2000).for_each(|number| {
        fs::write(path(number), format!("use \"{}.eag\";", number + 1)).unwrap()
    });
    fs::write(path(2000), "use \"0.eag\"; <a> ::= \"a\";").unwrap();
    assert_eq!(Translator::load(path(0)).unwrap().warnings(), []);
}
