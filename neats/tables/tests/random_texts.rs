//! The scanner against trying every pattern at every length, on seeded random lexicons.

use neats_runtime::Source;
use neats_runtime::values::names::Names;
use regex_automata::meta::Regex;

use super::{Tally, load, seeds};
use crate::tables::scanner::spellings;

const PATTERNS: [&str; 12] = [
    "a+", "a*b", "a|ab|abc", "[abc]", "(ab)+c", "é+", "[aé]c?", "b[^b]*b", "c{2,4}", " +", "[ c]",
    "[^a]a",
];

#[test]
fn the_longest_match_wins_and_then_the_first() {
    let (mut accepted, mut refused) = (0, 0);
    for mut rng in seeds() {
        let mut patterns = rng.choose_multiple(PATTERNS, 6);
        rng.shuffle(&mut patterns);
        let tokens = patterns[..5].iter().enumerate();
        let mut grammar: String = tokens
            .map(|(index, pattern)| format!("token <t{index}> = r\"{pattern}\";\n"))
            .collect();
        grammar += &format!("skip r\"{}\";\n", patterns[5]);
        grammar += "<s> ::= <empty> | <s> <t0> | <s> <t1> | <s> <t2> | <s> <t3> | <s> <t4>;";
        let (spec, syntax) = load(&grammar);
        let whole = |pattern| Regex::new(&format!("^(?:{pattern})$")).unwrap();
        let regexes: Vec<Regex> = patterns.iter().map(whole).collect();

        let text: String = (0..rng.usize(..12))
            .map(|_| {
                rng.choice(["a", "b", "c", "é", " ", "ab"])
                    .unwrap()
                    .repeat(rng.choice([1, 1, 2, 35]).unwrap())
            })
            .collect();
        let (mut expected, mut strays, mut start) = (Vec::new(), Vec::new(), 0);
        while let Some(character) = text[start..].chars().next() {
            let mut ends = (start + 1..=text.len())
                .rev()
                .filter(|&end| text.is_char_boundary(end));
            match ends.find_map(|end| {
                Some((
                    regexes
                        .iter()
                        .position(|regex| regex.is_match(&text[start..end]))?,
                    end,
                ))
            }) {
                Some((pattern, end)) => {
                    expected.extend((pattern < 5).then_some((pattern, start, end)));
                    start = end;
                }
                None => {
                    strays.push(start);
                    start += character.len_utf8();
                }
            }
        }
        let mut tally = Tally::default();
        assert_eq!(
            syntax
                .parse(&text, &mut Names::default(), &mut tally)
                .is_some(),
            strays.is_empty(),
            "{grammar}{text}"
        );
        if let Some(&first) = strays.first() {
            let errors = syntax
                .repair(&Source::new("input", &text), &mut Names::default(), 100)
                .diagnostics;
            assert_eq!(
                errors[0].location().unwrap().range().start,
                first,
                "{grammar}{text}"
            );
            refused += 1;
            continue;
        }
        let found = tally.tokens.iter().map(|token| {
            (
                token.terminal.index(),
                token.start as usize,
                token.end as usize,
            )
        });
        assert_eq!(found.collect::<Vec<_>>(), expected, "{grammar}{text}");
        accepted += 1;

        let terminals = |tally: &Tally| {
            tally
                .tokens
                .iter()
                .map(|token| token.terminal)
                .collect::<Vec<_>>()
        };
        if let Some(joined) = spellings(&spec, syntax.lexicon()).join(&terminals(&tally)) {
            let mut again = Tally::default();
            syntax
                .parse(&joined, &mut Names::default(), &mut again)
                .unwrap();
            assert_eq!(terminals(&again), terminals(&tally), "{grammar}{joined}");
        }
    }
    assert!(
        accepted > 50 && refused > 50,
        "{accepted} accepted, {refused} refused"
    );
}
