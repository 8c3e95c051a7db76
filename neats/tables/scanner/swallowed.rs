//! Warns of a terminal or a comment's opening that is lost inside a longer match.
//!
//! Each warning has an example that the DFA really scans so. There are four ways to one:
//!
//! ```text
//! lost     to                    example
//! "\n"     skip r"\s+"           " \n"       after a blank, the skip runs on into it
//! ";"      skip r"[,;]+"         ";,"        the skip matches it too, and goes on
//! "#if"    skip r"#.*\n"         "#ifx\n"    the skip goes on over whatever follows
//! "\n"     skip r"#.*\n"         "#\n"       a line comment takes its line end
//! ```
//!
//! It is not enough that a skip starts with a terminal, as `//.*` does with `"/"`, or that a
//! terminal can stand inside a comment. Those are meant.

use std::collections::VecDeque;

use neats_runtime::scan::{Dfa, DfaState, Lexeme};
use neats_runtime::{Code, Diagnostic};
use rustc_hash::FxHashSet;

use super::dfa::ScannerDfa;
use super::patterns::Pattern;
use super::spellings::Spellings;
use crate::model::Specification;

/// A skip that can go on with each of these is taken to go on over any text.
const ANY_TEXT: [&str; 3] = ["x", " ", "1"];

const WHITE_SPACE: [&str; 3] = ["\n", "\t", " "];

/// A search for the rest of an example gives up after this many states.
const MAX_SEARCHED_STATES: usize = 5000;

/// Looks for the texts in which a pattern is lost.
struct Search<'a> {
    scanner: &'a ScannerDfa,
    patterns: &'a [Pattern],
}

/// A text that should hold one pattern, but all of which another one takes.
struct Example<'a> {
    text: String,
    taker: &'a Pattern,
}

/// The warnings for all the patterns. A token class is judged by its shortest spelling, and by the
/// white space that it matches.
pub fn warnings(
    spec: &Specification,
    patterns: &[Pattern],
    scanner: &ScannerDfa,
) -> Vec<Diagnostic> {
    let search = Search { scanner, patterns };
    let spellings = Spellings::of_dfa(spec, &scanner.dfa);
    let mut warnings = Vec::new();
    for pattern in patterns {
        let mut texts = Vec::from_iter(pattern.comment_opening());
        if let Lexeme::Token(terminal) = pattern.lexeme {
            texts.extend(spellings.of(terminal));
            let is_token =
                |text: &&str| scanner.dfa.accepts[search.state_after(text)] == Some(pattern.lexeme);
            texts.extend(WHITE_SPACE.into_iter().filter(is_token));
        }
        for text in texts {
            if let Some(example) = search.example(pattern, text) {
                warnings.push(warning(spec, pattern, text, &example));
                break;
            }
        }
    }
    warnings
}

impl<'a> Search<'a> {
    fn example(&self, lost: &Pattern, text: &str) -> Option<Example<'a>> {
        self.after_a_blank(text)
            .or_else(|| self.in_a_longer_match(lost, text))
            .or_else(|| self.before_any_text(text))
            .or_else(|| self.at_the_end_of_a_line_comment(text))
    }

    fn after_a_blank(&self, text: &str) -> Option<Example<'a>> {
        [" ", "\t"].into_iter().find_map(|blank| {
            let text = format!("{blank}{text}");
            self.skipped(&text).or_else(|| self.before_any_text(&text))
        })
    }

    /// A terminal can be lost to a skip in this way, and a comment to a token class as well, unless
    /// its opening is only the start of a longer word.
    fn in_a_longer_match(&self, lost: &Pattern, text: &str) -> Option<Example<'a>> {
        let dfa = &self.scanner.dfa;
        let state = self.state_after(text);
        let is_in_word = |character: char| character.is_alphanumeric() || character == '_';
        let may_lose_to_tokens = lost.comment_opening().is_some() && !text.ends_with(is_in_word);

        let losers = self.scanner.matched[state].iter().skip(1);
        let rivals: Vec<&usize> = losers
            .filter(|&&index| may_lose_to_tokens || self.patterns[index].lexeme == Lexeme::Skip)
            .collect();
        if rivals.is_empty() {
            return None;
        }
        let rival_wins = |state: DfaState| {
            let winner = self.scanner.matched[state].first();
            winner.is_some_and(|winner| rivals.contains(&winner))
        };
        self.taken(format!("{text}{}", shortest_path(dfa, state, rival_wins)?))
    }

    fn before_any_text(&self, text: &str) -> Option<Example<'a>> {
        let dfa = &self.scanner.dfa;
        let is_skip = |state| dfa.accepts[state] == Some(Lexeme::Skip);
        let mut first = None;
        for next in ANY_TEXT {
            let text = format!("{text}{next}");
            let example = self.skipped(&text).or_else(|| {
                let rest = shortest_path(dfa, self.state_after(&text), is_skip)?;
                self.taken(format!("{text}{rest}"))
            })?;
            first.get_or_insert(example);
        }
        first
    }

    fn at_the_end_of_a_line_comment(&self, text: &str) -> Option<Example<'a>> {
        if text != "\n" {
            return None;
        }
        let dfa = &self.scanner.dfa;
        let takes_line_end = |state| {
            let stays = |next: &str| run(dfa, state, next) == state;
            ANY_TEXT.into_iter().all(stays)
                && dfa.accepts[run(dfa, state, text)] == Some(Lexeme::Skip)
        };
        let comment = shortest_path(dfa, Dfa::START, takes_line_end)?;
        self.taken(comment + text)
    }

    /// The example, if a skip takes the whole text.
    fn skipped(&self, text: &str) -> Option<Example<'a>> {
        let example = self.taken(text.to_owned());
        example.filter(|example| example.taker.lexeme == Lexeme::Skip)
    }

    /// The example, if any pattern takes the whole text.
    fn taken(&self, text: String) -> Option<Example<'a>> {
        let &winner = self.scanner.matched[self.state_after(&text)].first()?;
        Some(Example { text, taker: &self.patterns[winner] })
    }

    fn state_after(&self, text: &str) -> DfaState {
        run(&self.scanner.dfa, Dfa::START, text)
    }
}

fn run(dfa: &Dfa, from: DfaState, text: &str) -> DfaState {
    text.bytes().fold(from, |state, byte| dfa.step(state, byte))
}

/// A shortest text in ASCII, but not the empty one, that leads from a state to a goal.
fn shortest_path(dfa: &Dfa, from: DfaState, is_goal: impl Fn(DfaState) -> bool) -> Option<String> {
    let mut seen = FxHashSet::from_iter([Dfa::DEAD]);
    let mut pending = VecDeque::from([(from, String::new())]);
    while let Some((state, text)) = pending.pop_front()
        && seen.len() < MAX_SEARCHED_STATES
    {
        for byte in (b'a'..=b'~').chain(b' '..b'a').chain(*b"\n\t") {
            let next = dfa.step(state, byte);
            if next != Dfa::DEAD && seen.insert(next) {
                let text = format!("{text}{}", char::from(byte));
                if is_goal(next) {
                    return Some(text);
                }
                pending.push_back((next, text));
            }
        }
    }
    None
}

fn warning(spec: &Specification, lost: &Pattern, text: &str, example: &Example) -> Diagnostic {
    let taker = example.taker;
    let is_blank = |text: &str| text.trim().is_empty();
    let help = if text == "\n" && !is_blank(&example.text) {
        r"let the `skip` stop before the line end, as `[^\n]*` does".to_owned()
    } else if let Some(first) = text.chars().next().filter(char::is_ascii_whitespace) {
        let class = format!(r"[^\S{}]", first.escape_debug());
        format!("leave it out of that pattern: `{class}` is any other white space")
    } else if !example.text.starts_with(text) {
        "give the white space a `skip` of its own, which matches nothing else".to_owned()
    } else {
        format!("change that pattern so that it matches no text that starts with `{text:?}`")
    };

    let message = format!("{} can be swallowed by {}", lost.name, taker.name);
    let label = format!("this takes all of `{:?}`", example.text);
    Diagnostic::new(Code::Swallowed, message)
        .label(spec.sources.locate(lost.span), "")
        .label(spec.sources.locate(taker.span), label)
        .note("the longest match wins, whatever the parser expects")
        .help(help)
}
