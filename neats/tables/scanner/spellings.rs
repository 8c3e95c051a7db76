//! Texts that scan as given terminals, for examples.

use std::collections::VecDeque;

use index_vec::{IndexVec, index_vec};
use neats_runtime::scan::{Dfa, DfaState, Kind, Lexeme, Lexicon};
use rustc_hash::FxHashMap;

use crate::model::{Specification, TerminalId};

pub struct Spellings<'a> {
    dfa: &'a Dfa,
    words: IndexVec<TerminalId, Option<String>>,
    /// What may stand between two tokens, best first, with the lexeme that it starts with and its length.
    gaps: Vec<(String, Lexeme, usize)>,
}

/// A shortest readable spelling for each terminal.
pub fn spellings<'a>(spec: &Specification, lexicon: &'a Lexicon) -> Spellings<'a> {
    let dfa = lexicon.dfa();
    let (letters, digits) = (
        || (b'a'..=b'z').chain(b'A'..=b'Z'),
        || (b'1'..=b'9').chain([b'0']),
    );
    let readable = shortest(dfa, letters().chain(digits()).chain(b' '..=b'~'));
    let numbers = shortest(dfa, digits().chain(*b".eE-+"));
    let any = shortest(
        dfa,
        [b'\n'].into_iter().chain(b' '..=u8::MAX).chain(0..b' '),
    );
    let find = |lexeme| readable.get(&lexeme).or(any.get(&lexeme));

    let words = spec
        .lexicon
        .terminals
        .iter_enumerated()
        .map(|(id, terminal)| {
            let lexeme = Lexeme::Token(id);
            let spelling = match super::kind(spec, terminal) {
                Kind::Quoted => find(lexeme).map(|_| &terminal.name),
                Kind::Integer | Kind::Real => numbers.get(&lexeme).or(find(lexeme)),
                _ => find(lexeme),
            };
            spelling.cloned()
        });
    let skips = [" ", "\n", "\t"].into_iter().chain(
        [&readable, &any]
            .into_iter()
            .filter_map(|texts| Some(texts.get(&Lexeme::Skip)?.as_str())),
    );
    let comments = spec
        .lexicon
        .comments
        .iter()
        .enumerate()
        .map(|(id, comment)| {
            (
                format!("{} {}", comment.open, comment.close),
                Lexeme::Comment(id.into()),
                comment.open.len(),
            )
        });
    let gaps = skips
        .map(|text| (text.to_owned(), Lexeme::Skip, text.len()))
        .chain(comments)
        .collect();
    Spellings { dfa, words: words.collect(), gaps }
}

impl Spellings<'_> {
    /// `None` if no text scans as the terminal.
    pub fn of(&self, terminal: TerminalId) -> Option<&str> {
        self.words.get(terminal)?.as_deref()
    }

    /// A text that scans as just these terminals, with spaces between them if the language allows that.
    pub fn join(&self, terminals: &[TerminalId]) -> Option<String> {
        // The text grows backwards, because what follows a token decides where it ends.
        let widest = self
            .gaps
            .iter()
            .map(|(gap, ..)| gap.len())
            .max()
            .unwrap_or(0);
        let room: Option<usize> = terminals
            .iter()
            .map(|&terminal| Some(self.of(terminal)?.len() + widest))
            .sum();
        let mut text = vec![0; room?];
        let mut start = text.len();
        for &terminal in terminals.iter().rev() {
            let word = self.of(terminal)?;
            let mut prepend = |piece: &str, before: usize, lexeme, length| {
                let start = before - piece.len();
                text[start..before].copy_from_slice(piece.as_bytes());
                (self.dfa.longest(&text[start..]) == Some((lexeme, length))).then_some(start)
            };
            let gaps = if Some(start) == room {
                &[]
            } else {
                self.gaps.as_slice()
            };
            start = gaps.iter().map(Some).chain([None]).find_map(|gap| {
                let end = gap.map_or(Some(start), |(gap, lexeme, length)| {
                    prepend(gap, start, *lexeme, *length)
                })?;
                prepend(word, end, Lexeme::Token(terminal), word.len())
            })?;
        }
        String::from_utf8(text.split_off(start)).ok()
    }
}

/// For each lexeme, the first of its shortest texts over an alphabet.
fn shortest(dfa: &Dfa, alphabet: impl Iterator<Item = u8> + Clone) -> FxHashMap<Lexeme, String> {
    let mut ways: IndexVec<DfaState, Option<(DfaState, u8)>> = index_vec![None; dfa.accepts.len()];
    let mut texts = FxHashMap::default();
    let mut pending = VecDeque::from([Dfa::START]);
    while let Some(state) = pending.pop_front() {
        if let Some(lexeme) = dfa.accepts[state] {
            texts.entry(lexeme).or_insert_with(|| {
                let way = std::iter::successors(ways[state], |&(from, _)| ways[from]);
                let mut bytes: Vec<u8> = way.map(|(_, byte)| byte).collect();
                bytes.reverse();
                String::from_utf8_lossy(&bytes).into_owned()
            });
        }
        for byte in alphabet.clone() {
            let next = dfa.step(state, byte);
            if next > Dfa::START && ways[next].is_none() {
                ways[next] = Some((state, byte));
                pending.push_back(next);
            }
        }
    }
    texts
}
