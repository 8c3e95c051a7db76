//! The scanner against trying every pattern at every length, on seeded random lexicons.

use std::ops::Range;

use fastrand::Rng;
use neats_runtime::scan::Lexeme;
use regex_automata::meta::Regex;

use super::{Tally, load, parse, repair, seeds};
use crate::model::TerminalId;
use crate::tables::Spellings;

const PATTERNS: [&str; 12] = [
    "a+", "a*b", "a|ab|abc", "[abc]", "(ab)+c", "é+", "[aé]c?", "b[^b]*b", "c{2,4}", " +", "[ c]",
    "[^a]a",
];

/// A lexicon has so many patterns for tokens, and after them one for its `skip`.
const TOKEN_CLASSES: usize = 5;

/// A token, by the index of its pattern and its place in the text.
#[derive(Debug, PartialEq)]
struct Scanned {
    pattern: usize,
    range: Range<usize>,
}

/// A grammar for any sequence of tokens with these patterns.
fn grammar(patterns: &[&str]) -> String {
    let mut declarations = String::new();
    let mut rule = String::from("<s> ::= <empty>");
    for (index, pattern) in patterns[..TOKEN_CLASSES].iter().enumerate() {
        declarations += &format!("token <t{index}> = r\"{pattern}\";\n");
        rule += &format!(" | <s> <t{index}>");
    }
    let skip = patterns[TOKEN_CLASSES];
    format!("{declarations}skip r\"{skip}\";\n{rule};")
}

fn random_text(rng: &mut Rng) -> String {
    let mut text = String::new();
    for _ in 0..rng.usize(..12) {
        let piece = rng.choice(["a", "b", "c", "é", " ", "ab"]).unwrap();
        text += &piece.repeat(rng.choice([1, 1, 2, 35]).unwrap());
    }
    text
}

/// The tokens of a text, or else the offset of the first character at which nothing matches.
fn scan_by_brute_force(patterns: &[&str], text: &str) -> Result<Vec<Scanned>, usize> {
    let anchored = |pattern| Regex::new(&format!("^(?:{pattern})$")).unwrap();
    let regexes: Vec<Regex> = patterns.iter().map(anchored).collect();

    let mut tokens = Vec::new();
    let mut start = 0;
    while start < text.len() {
        let token = longest_match(&regexes, text, start).ok_or(start)?;
        start = token.range.end;
        if token.pattern < TOKEN_CLASSES {
            tokens.push(token);
        }
    }
    Ok(tokens)
}

fn longest_match(regexes: &[Regex], text: &str, start: usize) -> Option<Scanned> {
    for end in (start + 1..=text.len()).rev() {
        if let Some(candidate) = text.get(start..end)
            && let Some(pattern) = regexes.iter().position(|regex| regex.is_match(candidate))
        {
            return Some(Scanned { pattern, range: start..end });
        }
    }
    None
}

fn scanned(tally: &Tally) -> Vec<Scanned> {
    let tokens = tally.tokens.iter().map(|token| Scanned {
        pattern: token.terminal.index(),
        range: token.start as usize..token.end as usize,
    });
    tokens.collect()
}

fn terminals(tally: &Tally) -> Vec<TerminalId> {
    tally.tokens.iter().map(|token| token.terminal).collect()
}

#[test]
fn the_longest_match_wins_and_then_the_first() {
    let mut accepted = 0;
    let mut refused = 0;
    for mut rng in seeds() {
        let mut patterns = rng.choose_multiple(PATTERNS, TOKEN_CLASSES + 1);
        rng.shuffle(&mut patterns);
        let grammar = grammar(&patterns);
        let (spec, syntax) = load(&grammar);
        let text = random_text(&mut rng);
        let case = format!("{grammar}{text}");

        match scan_by_brute_force(&patterns, &text) {
            Ok(expected) => {
                let tally = parse(&syntax, &text).expect(&case);
                assert_eq!(scanned(&tally), expected, "{case}");
                accepted += 1;

                let spellings = Spellings::new(&spec, syntax.lexicon());
                if let Some(respelled) = spellings.join(&terminals(&tally)) {
                    let again = parse(&syntax, &respelled).unwrap();
                    assert_eq!(terminals(&again), terminals(&tally), "{grammar}{respelled}");
                }
            }
            Err(stray) => {
                assert!(parse(&syntax, &text).is_none(), "{case}");
                let errors = repair(&syntax, &text).diagnostics;
                assert_eq!(errors[0].location().unwrap().range().start, stray, "{case}");
                refused += 1;
            }
        }
    }
    assert!(
        accepted > 50 && refused > 50,
        "{accepted} accepted, {refused} refused"
    );
}

#[test]
fn every_pattern_that_matches_is_listed_with_its_longest_match() {
    let mut losers = 0;
    for mut rng in seeds() {
        let mut patterns = rng.choose_multiple(PATTERNS, TOKEN_CLASSES + 1);
        rng.shuffle(&mut patterns);
        let grammar = grammar(&patterns);
        let (_, syntax) = load(&grammar);
        let text = random_text(&mut rng);

        let mut expected = Vec::new();
        for (index, pattern) in patterns.iter().enumerate() {
            let regex = Regex::new(&format!("^(?:{pattern})$")).unwrap();
            if let Some(longest) = longest_match(&[regex], &text, 0) {
                let lexeme = match index {
                    TOKEN_CLASSES => Lexeme::Skip,
                    _ => Lexeme::Token(index.into()),
                };
                expected.push((lexeme, longest.range.end));
            }
        }
        expected.sort_by_key(|&(_, length)| std::cmp::Reverse(length));

        let matches = syntax.lexicon().matches(text.as_bytes());
        assert_eq!(matches, expected, "{grammar}{text}");
        losers += matches.len().saturating_sub(1);
    }
    assert!(losers > 50, "{losers} losers");
}

/// Alternatives, each of which has no choice outside its lazy repetitions.
const LAZY_ALTERNATIVES: [&str; 12] = [
    "a",
    "ab",
    "a.*?b",
    "a.*?c",
    "a.+?bc",
    "b(ab|.)*?b",
    "(a|ab)+?c",
    "c.*?a.*?b",
    ".{2,4}?c",
    "a(b*)*?c",
    "é.??",
    "(.*?a)+?b",
];

#[test]
fn each_alternative_of_a_pattern_stops_where_the_regex_crate_does() {
    let mut longer_than_first = 0;
    for mut rng in seeds() {
        let mut alternatives = rng.choose_multiple(LAZY_ALTERNATIVES, 3);
        rng.shuffle(&mut alternatives);
        let pattern = alternatives.join("|");
        let (_, syntax) = load(&format!("token <t> = r\"{pattern}\"; <s> ::= <t>;"));
        let anchored = |alternative| Regex::new(&format!("^{alternative}")).unwrap();
        let regexes: Vec<Regex> = alternatives.iter().map(anchored).collect();

        for _ in 0..20 {
            let text = random_text(&mut rng);
            let end = |regex: &Regex| Some(regex.find(&text)?.end());
            let ends: Vec<usize> = regexes.iter().filter_map(end).collect();
            let longest = syntax.lexicon().dfa().longest(text.as_bytes());
            let length = longest.map(|(_, length)| length);
            assert_eq!(length.as_ref(), ends.iter().max(), "{pattern} on {text}");
            longer_than_first += usize::from(length.as_ref() > ends.first());
        }
    }
    assert!(longer_than_first > 50, "{longer_than_first}");
}
