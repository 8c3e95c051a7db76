//! Texts that scan as given terminals, for the example inputs in messages.
//!
//! ```text
//! token <name ^Name> = r"[a-z]+";             <name> is spelled `b`, as `a` scans as "a"
//! token <number ^Integer> = r"[0-9]+";        <number> is spelled `1`
//! skip r"\s+";
//! <s> ::= "a" <name ^_> <number ^_>;          the whole is spelled `a b 1`
//! ```

use std::collections::VecDeque;

use index_vec::{IndexVec, index_vec};
use neats_runtime::scan::{Dfa, DfaState, Kind, Lexeme, Lexicon};
use rustc_hash::FxHashMap;

use super::token_kind;
use crate::model::{Specification, TerminalId};

/// The digits with 1 first, which makes a better example than 0.
const DIGITS: &[u8] = b"1234567890";

/// A shortest readable spelling for each terminal, and what can separate two of them.
pub struct Spellings<'a> {
    dfa: &'a Dfa,
    words: IndexVec<TerminalId, Option<String>>,
    /// What may stand between two tokens, best first.
    separators: Vec<Separator>,
}

/// A text that the scanner may pass over, depending on the language and on what follows it.
struct Separator {
    text: String,
    /// What the DFA must find at its start: a skip, or the opening of a comment.
    lexeme: Lexeme,
    /// The length of that lexeme.
    lexeme_length: usize,
}

impl<'a> Spellings<'a> {
    pub fn new(spec: &Specification, lexicon: &'a Lexicon) -> Self {
        Self::of_dfa(spec, lexicon.dfa())
    }

    pub(super) fn of_dfa(spec: &Specification, dfa: &'a Dfa) -> Self {
        let letters = (b'a'..=b'z').chain(b'A'..=b'Z');
        let digits = || DIGITS.iter().copied();
        let readable = shortest_texts(dfa, letters.chain(digits()).chain(b' '..=b'~'));
        let numeric = shortest_texts(dfa, digits().chain(*b".eE-+"));
        let all_bytes = std::iter::once(b'\n').chain(b' '..=u8::MAX).chain(0..b' ');
        let arbitrary = shortest_texts(dfa, all_bytes);

        let mut words = IndexVec::new();
        for (id, terminal) in spec.lexicon.terminals.iter_enumerated() {
            let lexeme = Lexeme::Token(id);
            let shortest = readable.get(&lexeme).or(arbitrary.get(&lexeme));
            let word = match token_kind(spec, terminal) {
                Kind::Quoted if shortest.is_some() => Some(&terminal.name),
                Kind::Quoted => None,
                Kind::Integer | Kind::Real => numeric.get(&lexeme).or(shortest),
                Kind::Name | Kind::Text | Kind::Bare => shortest,
            };
            words.push(word.cloned());
        }

        let mut separators = Vec::from([" ", "\n", "\t"].map(Separator::skip));
        for texts in [&readable, &arbitrary] {
            if let Some(text) = texts.get(&Lexeme::Skip) {
                separators.push(Separator::skip(text));
            }
        }
        for (index, comment) in spec.lexicon.comments.iter().enumerate() {
            separators.push(Separator {
                text: format!("{} {}", comment.open, comment.close),
                lexeme: Lexeme::Comment(index.into()),
                lexeme_length: comment.open.len(),
            });
        }
        Self { dfa, words, separators }
    }

    /// The spelling of a terminal, or `None` if no text scans as it.
    pub fn of(&self, terminal: TerminalId) -> Option<&str> {
        self.words.get(terminal)?.as_deref()
    }

    /// A text that scans as just these terminals, with spaces between them if the language allows
    /// that.
    pub fn join(&self, terminals: &[TerminalId]) -> Option<String> {
        let separator_lengths = self.separators.iter().map(|separator| separator.text.len());
        let longest_separator = separator_lengths.max().unwrap_or(0);
        let mut capacity = 0;
        for &terminal in terminals {
            capacity += self.of(terminal)?.len() + longest_separator;
        }

        // The text grows backwards from the end of the buffer, because what follows a token decides
        // where that token ends.
        let mut buffer = vec![0; capacity];
        let mut start = capacity;
        for &terminal in terminals.iter().rev() {
            start = self.prepend_token(&mut buffer, start, terminal)?;
        }
        String::from_utf8(buffer.split_off(start)).ok()
    }

    /// Writes a token before the text `buffer[end..]`, with the first separator that works, or else
    /// with none. Returns where the token starts.
    fn prepend_token(&self, buffer: &mut [u8], end: usize, terminal: TerminalId) -> Option<usize> {
        let is_last_token = end == buffer.len();
        if !is_last_token {
            for separator in &self.separators {
                let start = write_before(buffer, end, &separator.text);
                if self.starts_with(&buffer[start..], separator.lexeme, separator.lexeme_length)
                    && let Some(start) = self.prepend_word(buffer, start, terminal)
                {
                    return Some(start);
                }
            }
        }
        self.prepend_word(buffer, end, terminal)
    }

    /// Writes a terminal's spelling right before `buffer[end..]`. Returns where it starts, unless
    /// it runs together with what follows.
    fn prepend_word(&self, buffer: &mut [u8], end: usize, terminal: TerminalId) -> Option<usize> {
        let word = self.of(terminal)?;
        let start = write_before(buffer, end, word);
        if self.starts_with(&buffer[start..], Lexeme::Token(terminal), word.len()) {
            Some(start)
        } else {
            None
        }
    }

    /// Whether the longest match at the start of a text is this lexeme, with this length.
    fn starts_with(&self, text: &[u8], lexeme: Lexeme, length: usize) -> bool {
        self.dfa.longest(text) == Some((lexeme, length))
    }
}

impl Separator {
    fn skip(text: &str) -> Self {
        Self {
            text: text.to_owned(),
            lexeme: Lexeme::Skip,
            lexeme_length: text.len(),
        }
    }
}

/// Writes a text so that it ends at `end`, and returns where it starts.
fn write_before(buffer: &mut [u8], end: usize, text: &str) -> usize {
    let start = end - text.len();
    buffer[start..end].copy_from_slice(text.as_bytes());
    start
}

/// For each lexeme, the first of its shortest texts in the order of an alphabet.
fn shortest_texts(
    dfa: &Dfa,
    alphabet: impl Iterator<Item = u8> + Clone,
) -> FxHashMap<Lexeme, String> {
    // For each state that has been reached, the state before it and the byte between the two.
    let mut reached_by: IndexVec<DfaState, Option<(DfaState, u8)>> =
        index_vec![None; dfa.accepts.len()];
    let mut texts = FxHashMap::default();
    let mut pending = VecDeque::from([Dfa::START]);
    while let Some(state) = pending.pop_front() {
        if let Some(lexeme) = dfa.accepts[state] {
            texts
                .entry(lexeme)
                .or_insert_with(|| text_up_to(state, &reached_by));
        }
        for byte in alphabet.clone() {
            let next = dfa.step(state, byte);
            if next != Dfa::DEAD && next != Dfa::START && reached_by[next].is_none() {
                reached_by[next] = Some((state, byte));
                pending.push_back(next);
            }
        }
    }
    texts
}

/// The text by which the search has come from the start to a state.
fn text_up_to(
    mut state: DfaState,
    reached_by: &IndexVec<DfaState, Option<(DfaState, u8)>>,
) -> String {
    let mut bytes = Vec::new();
    while let Some((previous, byte)) = reached_by[state] {
        bytes.push(byte);
        state = previous;
    }
    bytes.reverse();
    String::from_utf8_lossy(&bytes).into_owned()
}
