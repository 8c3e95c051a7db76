//! The scanner. It runs the fast path for as long as it can, and then takes one lexeme by the slow
//! path, which backs up, skips comments and finds faults.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fast_path::BlockBuffers;
use super::token_values::ValueReader;
use super::{CommentId, Dfa, DfaState, Fault, Kind, Lexeme, Lexicon, Problem, Token};
use crate::values::names::Names;

/// A batch ends when it has about this many tokens, or this many faults.
const BATCH_SIZE: usize = 4096;
/// Dead ends are remembered only at offsets that are multiples of this.
const MEMO_STRIDE: usize = 32;

/// Turns one text into tokens, a batch at a time.
pub(crate) struct Scanner<'a> {
    lexicon: &'a Lexicon,
    text: &'a str,
    value_reader: ValueReader<'a>,
    buffers: BlockBuffers,
    /// The offset at which the next lexeme starts.
    position: usize,
    /// The furthest offset to which the slow path has read.
    furthest_read: usize,
    /// The configurations from which nothing more is accepted. They keep the longest match linear,
    /// as in Reps, "Maximal-munch tokenization in linear time", which remembers every offset.
    dead_ends: FxHashSet<Configuration>,
    /// The configurations that the current match has passed since it last accepted.
    unaccepted: Vec<Configuration>,
    /// The answers of [`Scanner::unfinished_lexeme`] so far.
    unfinished_lexemes: FxHashMap<DfaState, Option<Lexeme>>,
    /// The faults so far, in no particular order.
    pub faults: Vec<Fault>,
}

/// A state of the DFA at an offset of the text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Configuration {
    offset: u32,
    state: DfaState,
}

/// How far the DFA got from the start of a lexeme.
struct Attempt {
    /// The longest lexeme, and the offset of its end.
    longest: Option<(Lexeme, usize)>,
    /// The last state that was not dead, and the offset at which the DFA was in it.
    state: DfaState,
    end: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(lexicon: &'a Lexicon, text: &'a str, names: &'a mut Names) -> Self {
        Self {
            lexicon,
            text,
            value_reader: ValueReader::new(lexicon, text, names),
            buffers: BlockBuffers::default(),
            position: 0,
            furthest_read: 0,
            dead_ends: FxHashSet::default(),
            unaccepted: Vec::new(),
            unfinished_lexemes: FxHashMap::default(),
            faults: Vec::new(),
        }
    }

    pub fn is_done(&self) -> bool {
        self.position == self.text.len()
    }

    /// Appends the next batch of tokens.
    pub fn scan_batch(&mut self, tokens: &mut Vec<Token>) {
        let fast_path = self.lexicon.fast_path();
        let text = self.text.as_bytes();
        let batch_start = tokens.len();
        let token_limit = batch_start + BATCH_SIZE;
        let fault_limit = self.faults.len() + BATCH_SIZE;

        while !self.is_done() && tokens.len() < token_limit && self.faults.len() < fault_limit {
            // The fast path knows nothing of dead ends. After backing up far, it would read the
            // same text again for each lexeme.
            if self.position + MEMO_STRIDE >= self.furthest_read {
                self.position =
                    fast_path.run(text, self.position, &mut self.buffers, tokens, token_limit);
            }
            self.scan_lexeme(tokens);
        }
        self.value_reader
            .read(&mut tokens[batch_start..], &mut self.faults);
    }

    /// Takes one lexeme or stray character by the slow path.
    fn scan_lexeme(&mut self, tokens: &mut Vec<Token>) {
        let start = self.position;
        let attempt = self.match_longest();
        self.position = match attempt.longest {
            Some((Lexeme::Token(terminal), end)) => {
                tokens.push(Token::new(terminal, start as u32, end as u32));
                end
            }
            Some((Lexeme::Skip, end)) => end,
            Some((Lexeme::Comment(comment), end)) => self.skip_comment(comment, start..end),
            None => self.skip_fault(&attempt),
        };
    }

    /// Runs the DFA from the current position until it dies or comes to a known dead end.
    fn match_longest(&mut self) -> Attempt {
        let dfa = &self.lexicon.dfa;
        if self.position >= self.furthest_read && !self.dead_ends.is_empty() {
            // They all lie behind. A new set costs nothing, while clearing costs the capacity.
            self.dead_ends = FxHashSet::default();
        }

        let mut attempt = Attempt { longest: None, state: Dfa::START, end: self.position };
        for &byte in &self.text.as_bytes()[self.position..] {
            let state = dfa.step(attempt.state, byte);
            if state == Dfa::DEAD {
                break;
            }
            attempt.state = state;
            attempt.end += 1;
            if let Some(lexeme) = dfa.accepts[state] {
                attempt.longest = Some((lexeme, attempt.end));
                self.unaccepted.clear();
            } else if attempt.end.is_multiple_of(MEMO_STRIDE) {
                let configuration = Configuration { offset: attempt.end as u32, state };
                if self.dead_ends.contains(&configuration) {
                    break;
                }
                self.unaccepted.push(configuration);
            }
        }

        self.dead_ends.extend(self.unaccepted.drain(..));
        self.furthest_read = self.furthest_read.max(attempt.end);
        attempt
    }

    /// Returns the end of the comment with this opening bracket. One that is never closed is a
    /// fault, and takes the rest of the text.
    fn skip_comment(&mut self, comment: CommentId, bracket: Range<usize>) -> usize {
        let rest = &self.text.as_bytes()[bracket.end..];
        match self.lexicon.comments[comment].length_of_rest(rest, self.lexicon.ignore_case) {
            Some(length) => bracket.end + length,
            None => {
                self.faults
                    .push(Fault { range: bracket, problem: Problem::OpenComment(comment) });
                self.text.len()
            }
        }
    }

    /// Notes the fault where no lexeme starts, and returns the offset at which to go on.
    fn skip_fault(&mut self, attempt: &Attempt) -> usize {
        let start = self.position;
        let character_end = start + self.text[start..].chars().next().map_or(1, char::len_utf8);

        // What the end of its line cuts off, like a string without its closing quote, is one fault.
        let is_at_line_end = matches!(self.text.as_bytes().get(attempt.end), None | Some(b'\n'));
        if attempt.end > character_end
            && is_at_line_end
            && let Some(lexeme) = self.unfinished_lexeme(attempt.state)
        {
            let problem = Problem::Unfinished(lexeme);
            self.faults
                .push(Fault { range: start..attempt.end, problem });
            return attempt.end;
        }

        // So is a run of stray characters.
        match self.faults.last_mut() {
            Some(Fault { range, problem: Problem::Stray }) if range.end == start => {
                range.end = character_end;
            }
            _ => self
                .faults
                .push(Fault { range: start..character_end, problem: Problem::Stray }),
        }
        character_end
    }

    /// The token class or skipped text that a state leads to, if it leads to nothing else.
    fn unfinished_lexeme(&mut self, state: DfaState) -> Option<Lexeme> {
        let Lexicon { dfa, terminals, .. } = self.lexicon;
        *self.unfinished_lexemes.entry(state).or_insert_with(|| {
            dfa.sole_completion(state).filter(|&lexeme| match lexeme {
                Lexeme::Token(terminal) => terminals[terminal].kind != Kind::Quoted,
                Lexeme::Skip => true,
                Lexeme::Comment(_) => false,
            })
        })
    }
}
