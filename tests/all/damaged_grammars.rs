//! No grammar, however damaged, deep or long, causes a panic, a hang or a place outside its file.

use std::path::Path;
use std::{env, fs};

use fastrand::Rng;
use neats::{Diagnostic, Translator};

use crate::notation_errors::diagnostics;
use crate::support::files;

/// What `damage` may put into a grammar, separated by white space.
const PIECES: &str = r##"
    < > ! ^ ( ) [ ] { } {{ " ' r" r#" (* *) // ; , | ::= = -> => :: ++ \ . # * _ - “ ⟨ ↓ é 0 1.5 X x
    99999999999999999999 [] <empty> where otherwise at if let fn match has union domain output use
    remove prec nonterminal terminal token start function undefined() line() with /* """"##;

const NO_CODES: [&str; 0] = [];

fn load(text: &str) -> Vec<Diagnostic> {
    diagnostics(Translator::load_str("g.eag", text))
}

/// Makes one to three random changes to the words of a grammar.
fn damage(text: &str, rng: &mut Rng) -> String {
    let mut words = split_into_words(text);
    let pieces: Vec<&str> = PIECES.split_whitespace().collect();
    for _ in 0..rng.usize(1..4) {
        let here = rng.usize(..words.len());
        let there = rng.usize(..words.len());
        match rng.u8(..10) {
            0 => words[here] = "",
            1 => words.insert(here, pieces[rng.usize(..pieces.len())]),
            2 => words[here] = pieces[rng.usize(..pieces.len())],
            3 => words.swap(here, there),
            4 => words.truncate(here + 1),
            5 => {
                let end = words.len().min(here + rng.usize(..30));
                words[here..end].fill("");
            }
            _ => {
                // A word of the same kind mostly leaves the syntax intact, so that the damage
                // reaches the later passes.
                let kind = WordKind::of(words[here]);
                let similar = words[there..]
                    .iter()
                    .find(|word| WordKind::of(word) == kind);
                words[here] = similar.unwrap_or(&"");
            }
        }
    }
    words.concat()
}

/// Splits a text into runs of letters and digits, and the single characters between them.
fn split_into_words(text: &str) -> Vec<&str> {
    let is_separator = |character: char| !character.is_alphanumeric();
    let mut words = Vec::new();
    for part in text.split_inclusive(is_separator) {
        let word = part.trim_end_matches(is_separator);
        let separator = &part[word.len()..];
        words.extend([word, separator]);
    }
    words.retain(|word| !word.is_empty());
    words
}

/// How a word begins.
#[derive(PartialEq)]
enum WordKind {
    Empty,
    Uppercase,
    Lowercase,
    Other,
}

impl WordKind {
    fn of(word: &str) -> Self {
        match word.chars().next() {
            None => Self::Empty,
            Some(first) if first.is_uppercase() => Self::Uppercase,
            Some(first) if first.is_lowercase() => Self::Lowercase,
            Some(_) => Self::Other,
        }
    }
}

/// The grammars of the shipped languages and of the cases, each as one text.
fn grammars() -> Vec<String> {
    let paths = [files("languages", "eag"), files("tests/cases", "eag")].concat();
    paths.iter().map(|path| with_used_files(path)).collect()
}

/// The text of a grammar without its `use` lines, and with the files that it uses in front.
fn with_used_files(grammar: &Path) -> String {
    let mut text = String::new();
    let mut pending = vec![grammar.to_owned()];
    let mut seen = Vec::new();
    while let Some(path) = pending.pop() {
        if seen.contains(&path) {
            continue;
        }
        let mut own_text = String::new();
        for line in fs::read_to_string(&path).unwrap().lines() {
            if let Some(rest) = line.strip_prefix("use \"") {
                let name = rest.split('"').next().unwrap();
                pending.push(path.with_file_name(name));
            } else {
                own_text.extend([line, "\n"]);
            }
        }
        text.insert_str(0, &own_text);
        seen.push(path);
    }
    text
}

/// With `NEATS_DAMAGE=100` in the environment, a hundred times as many grammars are tried.
#[test]
fn damage_is_reported_inside_the_file_and_alike_on_every_run() {
    // A short grammar is damaged more often than a long one.
    const BYTES_PER_GRAMMAR: usize = 25_000;
    let effort: usize = env::var("NEATS_DAMAGE").map_or(1, |effort| effort.parse().unwrap());
    let mut rejected = 0;
    for grammar in grammars() {
        for seed in 0..effort * BYTES_PER_GRAMMAR.div_ceil(grammar.len()) {
            let text = damage(&grammar, &mut Rng::with_seed(seed as u64));
            let found = std::panic::catch_unwind(|| load(&text))
                .unwrap_or_else(|_| panic!("on this grammar:\n{text}"));
            for diagnostic in &found {
                assert!(diagnostic.location().is_some(), "{diagnostic:?}");
                assert!(!diagnostic.message.contains('\n'), "{diagnostic:?}");
                for label in &diagnostic.labels {
                    assert!(text.get(label.location.range()).is_some());
                }
            }
            if seed % 8 == 0 {
                assert_eq!(found, load(&text));
            }
            if found.iter().any(Diagnostic::is_error) {
                rejected += 1;
            }
        }
    }
    assert!(rejected > 100);
}

/// The codes for a grammar that goes on with `text` after the right side of its first rule.
/// A run of equal codes counts as one.
fn codes(text: &str) -> Vec<&'static str> {
    let mut codes: Vec<_> = load(&format!("<a> ::= \"a\"{text}"))
        .iter()
        .map(|diagnostic| diagnostic.code)
        .collect();
    codes.dedup();
    codes
}

/// Joins the lines for the numbers from 0 up to `count`.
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
            let opening = open.repeat(depth);
            let closing = close.repeat(depth);
            codes(&format!("{before}{opening}{inner}{closing};"))
        };
        assert_eq!(nested(995), NO_CODES, "{open}{inner}{close}");
        assert_eq!(nested(1001), ["E0111"], "{open}{inner}{close}");
        assert_eq!(nested(3000), ["E0111"], "{open}{inner}{close}");
    }
}

#[test]
fn long_chains_and_shared_domains_are_checked() {
    let aliases = numbered(10_000, |n| format!("domain D{n} = D{};", n + 1));
    let chain = format!(";{aliases} domain D10000 = Real; function f(X: D0): D5000 = X;");
    assert_eq!(codes(&chain), NO_CODES);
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
    assert_eq!(codes(&format!("{both} domain B100 = Real;")), NO_CODES);
    assert_eq!(codes(&format!("{both} domain B100 = Name;")), ["E0208"]);

    let pairs = numbered(100, |n| format!(" where X{} = (X{n}, X{n})", n + 1));
    assert_eq!(codes(&format!(" where X0 = 1{pairs};")), ["E0214"]);
    let pair_as_condition = format!(" where X0 = 1{pairs} where X100;");
    assert_eq!(codes(&pair_as_condition), ["E0214", "E0208"]);

    let lists = numbered(5000, |n| format!(" where X{} = [X{n}]", n + 1));
    let list_as_condition = format!(" where X0 = 1{lists} where X5000;");
    assert_eq!(codes(&list_as_condition), ["E0214", "E0208"]);

    let backwards = numbered(5000, |n| format!(" where X{n} = X{} + 1", n + 1));
    let sum_as_condition = format!("{backwards} where X5000 = 1 where X0;");
    assert_eq!(codes(&sum_as_condition), ["E0208"]);
}

#[test]
fn nested_arms_with_several_patterns_do_not_multiply_without_end() {
    let nested = |depth| {
        let opening = "match 1 { 1 | 2 => ".repeat(depth);
        let closing = "}".repeat(depth);
        format!(" where {opening}true{closing};")
    };
    assert_eq!(codes(&nested(5)), NO_CODES);
    assert_eq!(codes(&nested(50)), ["E0111"]);
}

#[test]
fn many_rules_get_their_errors() {
    let rules = |end: &str| numbered(10_000, |n| format!("<n{n}> ::= <n{}>{end}\n", n + 1));
    let cycle = format!(" | <n0>;{} <n10000> ::= <a>;", rules(";"));
    assert_eq!(codes(&cycle), ["E0308"]);
    let without_semicolons = format!(" | \"b\" <n0>;{} <n10000> ::= \"b\";", rules(""));
    assert_eq!(codes(&without_semicolons), ["E0102"]);
    assert_eq!(codes(&format!(";{}", rules(" <unknown>;"))), ["E0201"]);
    assert_eq!(codes(&"<(\"'".repeat(20_000)).len(), 1);
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    for piece in [";", "\"\\q\"", "<a> ::= <b>;"] {
        let found = load(&piece.repeat(20_000));
        assert!(found.len() <= 1001, "{piece}");
        let notes = &found.last().unwrap().notes;
        let mentions_limit = |note: &String| note.contains("only the first 1000");
        assert!(notes.iter().any(mentions_limit), "{piece}");
    }
}

#[test]
fn a_long_chain_of_used_files_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let path = |number: usize| folder.path().join(format!("{number}.eag"));
    for number in 0..2000 {
        fs::write(path(number), format!("use \"{}.eag\";", number + 1)).unwrap();
    }
    fs::write(path(2000), "use \"0.eag\"; <a> ::= \"a\";").unwrap();
    assert_eq!(Translator::load(path(0)).unwrap().warnings(), []);
}
