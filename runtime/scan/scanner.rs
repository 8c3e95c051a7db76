//! The scanner: sprints, and between them careful steps that back up, skip comments and find faults.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Token;
use super::fast_path::{FastPath, Marks};
use super::values::Values;
use super::{Comment, Dfa, DfaState, Fault, Kind, Lexeme, Lexicon, Problem};
use crate::values::names::Names;

/// The tokens in a batch, roughly.
const BATCH: usize = 4096;
/// The distance between the offsets at which dead ends are remembered.
const STRIDE: usize = 32;

pub(crate) struct Scanner<'a> {
    lexicon: &'a Lexicon,
    text: &'a str,
    values: Values<'a>,
    marks: Marks,
    position: usize,
    /// How far a careful step has read.
    horizon: usize,
    /// Offsets and states from which nothing more is accepted. They keep the longest match linear, as in
    /// Reps, "Maximal-munch tokenization in linear time", which remembers every offset.
    dead_ends: FxHashSet<(u32, DfaState)>,
    trail: Vec<(u32, DfaState)>,
    /// The one lexeme that each state can still become, as far as that has been asked.
    aims: FxHashMap<DfaState, Option<Lexeme>>,
    /// In no particular order.
    pub faults: Vec<Fault>,
}

/// How far the DFA got.
struct Attempt {
    /// The longest lexeme, and its end.
    found: Option<(Lexeme, usize)>,
    state: DfaState,
    stop: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(lexicon: &'a Lexicon, text: &'a str, names: &'a mut Names) -> Self {
        Self {
            lexicon,
            text,
            values: Values::new(lexicon, text, names),
            marks: Marks::default(),
            position: 0,
            horizon: 0,
            dead_ends: FxHashSet::default(),
            trail: Vec::new(),
            aims: FxHashMap::default(),
            faults: Vec::new(),
        }
    }

    pub fn is_done(&self) -> bool {
        self.position == self.text.len()
    }

    /// Adds the next batch of tokens.
    pub fn fill(&mut self, tokens: &mut Vec<Token>) {
        let sprint = self
            .lexicon
            .sprint
            .get_or_init(|| FastPath::new(&self.lexicon.dfa));
        let first = tokens.len();
        let (enough, enough_faults) = (first + BATCH, self.faults.len() + BATCH);
        while !self.is_done() && tokens.len() < enough && self.faults.len() < enough_faults {
            if self.position + STRIDE >= self.horizon {
                self.position = sprint.run(
                    self.text.as_bytes(),
                    self.position,
                    &mut self.marks,
                    tokens,
                    enough,
                );
            }
            self.step(tokens);
        }
        self.values.fill(&mut tokens[first..], &mut self.faults);
    }

    /// Takes one lexeme or stray character.
    fn step(&mut self, tokens: &mut Vec<Token>) {
        let start = self.position;
        let attempt = self.attempt();
        self.position = match attempt.found {
            Some((Lexeme::Token(terminal), end)) => {
                tokens.push(Token::new(terminal, start as u32, end as u32));
                end
            }
            Some((Lexeme::Skip, end)) => end,
            Some((Lexeme::Comment(id), end)) => self
                .comment_end(&self.lexicon.comments[id], end)
                .unwrap_or_else(|| {
                    self.faults
                        .push(Fault { range: start..end, problem: Problem::OpenComment(id) });
                    self.text.len()
                }),
            None => self.fault(&attempt),
        };
    }

    fn attempt(&mut self) -> Attempt {
        let dfa = &self.lexicon.dfa;
        if self.position >= self.horizon && !self.dead_ends.is_empty() {
            self.dead_ends = FxHashSet::default();
        }
        let mut attempt = Attempt { found: None, state: Dfa::START, stop: self.position };
        for &byte in &self.text.as_bytes()[self.position..] {
            let state = dfa.step(attempt.state, byte);
            if state == Dfa::DEAD {
                break;
            }
            attempt.state = state;
            attempt.stop += 1;
            if let Some(lexeme) = dfa.accepts[state] {
                attempt.found = Some((lexeme, attempt.stop));
                self.trail.clear();
            } else if attempt.stop.is_multiple_of(STRIDE) {
                let place = (attempt.stop as u32, state);
                if self.dead_ends.contains(&place) {
                    break;
                }
                self.trail.push(place);
            }
        }
        self.dead_ends.extend(self.trail.drain(..));
        self.horizon = self.horizon.max(attempt.stop);
        attempt
    }

    fn comment_end(&self, comment: &Comment, mut position: usize) -> Option<usize> {
        let text = self.text.as_bytes();
        let stands = |bracket: &str, position: usize| {
            text.get(position..position + bracket.len())
                .is_some_and(|there| {
                    there == bracket.as_bytes()
                        || self.lexicon.ignore_case
                            && there.eq_ignore_ascii_case(bracket.as_bytes())
                })
        };
        let close = *comment.close.as_bytes().first()?;
        let open = if comment.nested {
            *comment.open.as_bytes().first()?
        } else {
            close
        };
        let any_case =
            self.lexicon.ignore_case && (open.is_ascii_alphabetic() || close.is_ascii_alphabetic());
        let mut depth = 1_usize;
        while depth > 0 {
            if !any_case {
                position += memchr::memchr2(open, close, &text[position..])?;
            } else if position == text.len() {
                return None;
            }
            if stands(&comment.close, position) {
                depth -= 1;
                position += comment.close.len();
            } else if comment.nested && stands(&comment.open, position) {
                depth += 1;
                position += comment.open.len();
            } else {
                position += 1;
            }
        }
        Some(position)
    }

    /// Reports text that is no lexeme, and returns where to go on.
    fn fault(&mut self, attempt: &Attempt) -> usize {
        let start = self.position;
        let end = start + self.text[start..].chars().next().map_or(1, char::len_utf8);
        // What is cut off by the end of its line, like a string without its closing quote, is one fault.
        let cut_off = attempt.stop > end
            && matches!(self.text.as_bytes().get(attempt.stop), None | Some(b'\n'));
        if cut_off && let Some(lexeme) = self.aim(attempt.state) {
            self.faults.push(Fault {
                range: start..attempt.stop,
                problem: Problem::Unfinished(lexeme),
            });
            return attempt.stop;
        }
        match self.faults.last_mut() {
            Some(Fault { range, problem: Problem::Stray }) if range.end == start => range.end = end,
            _ => self
                .faults
                .push(Fault { range: start..end, problem: Problem::Stray }),
        }
        end
    }

    /// The token class or skip that a state leads to, if it leads to nothing else.
    fn aim(&mut self, from: DfaState) -> Option<Lexeme> {
        let Lexicon { dfa, terminals, .. } = self.lexicon;
        *self.aims.entry(from).or_insert_with(|| {
            let mut seen = FxHashSet::from_iter([from]);
            let mut pending = vec![from];
            let mut aim = None;
            while let Some(state) = pending.pop() {
                if dfa.accepts[state].is_some_and(|lexeme| *aim.get_or_insert(lexeme) != lexeme) {
                    return None;
                }
                pending.extend(dfa.row(state).iter().filter(|&&next| seen.insert(next)));
            }
            aim.filter(|&lexeme| match lexeme {
                Lexeme::Token(terminal) => terminals[terminal].kind != Kind::Quoted,
                Lexeme::Skip => true,
                Lexeme::Comment(_) => false,
            })
        })
    }
}
