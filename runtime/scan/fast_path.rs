//! The scanner's inner loop, which has no branch that depends on the text.
//!
//! Where the DFA would die in a state that accepts, this table goes on as if from the start state and
//! notes that a lexeme ended. Whatever needs more (backing up, a comment, an error) stops the sprint.

use super::Token;
use super::{Dfa, Lexeme};
use crate::ids::TerminalId;

/// The bytes that are read before their marks are turned into tokens. A `u8` can count their lexemes.
const LAP: usize = 15 * STRIDE;
/// The bytes that are read before the sprint looks whether it has been stopped.
const STRIDE: usize = 16;

/// The bytes before a lap from which its first state is guessed.
const RUN_UP: usize = 8;

const DEAD: usize = 0;
const SKIP: u32 = 0;
const FIRST_TERMINAL: u32 = 1;

/// A column for each class of bytes, with a cell for each state. This way round, one load leads from state to state.
#[derive(Clone, Debug)]
pub(super) struct FastPath {
    /// Where the column of each byte starts.
    columns: Box<[u32; 256]>,
    cells: Vec<Cell>,
}

#[derive(Clone, Copy, Debug)]
struct Cell {
    /// Nothing leads out of the dead state, and nothing ends in it.
    next: u16,
    /// 1 if a lexeme ended before this byte.
    ends: u8,
    /// What that is, above a byte that is left for its place in the lap.
    mark: u32,
}

/// A state, and how many lexemes have ended in the lap.
#[derive(Clone, Copy)]
struct Runner {
    state: usize,
    count: u8,
}

/// Room for what two laps find.
pub(super) struct Marks {
    lexemes: [[u32; 256]; 2],
    /// Of those that are tokens, the start, the end and the terminal.
    tokens: [[u32; 3]; 256],
}

impl Default for Marks {
    fn default() -> Self {
        Self { lexemes: [[0; 256]; 2], tokens: [[0; 3]; 256] }
    }
}

impl FastPath {
    /// There must be fewer than 2¹⁶ states.
    pub fn new(dfa: &Dfa) -> Self {
        let column = |column: usize| {
            let anew = dfa.row(Dfa::START)[column].raw() as u16;
            dfa.accepts.iter_enumerated().map(move |(state, accepted)| {
                match (dfa.row(state)[column], accepted) {
                    (Dfa::DEAD, Some(Lexeme::Skip)) => {
                        Cell { next: anew, ends: 1, mark: SKIP << 8 }
                    }
                    (Dfa::DEAD, Some(Lexeme::Token(id))) => {
                        Cell { next: anew, ends: 1, mark: (FIRST_TERMINAL + id.raw()) << 8 }
                    }
                    (next, _) => Cell { next: next.raw() as u16, ends: 0, mark: 0 },
                }
            })
        };
        let columns =
            std::array::from_fn(|byte| u32::from(dfa.columns[byte]) * dfa.accepts.len() as u32);
        Self {
            columns: Box::new(columns),
            cells: (0..dfa.width).flat_map(column).collect(),
        }
    }

    /// Adds tokens from `start` on, without their values, until it is stopped or there are `enough`.
    /// Returns the start of the first lexeme that it did not finish.
    pub fn run(
        &self,
        text: &[u8],
        start: usize,
        marks: &mut Marks,
        tokens: &mut Vec<Token>,
        enough: usize,
    ) -> usize {
        let mut state = Dfa::START.index();
        let mut lexeme_start = start as u32;
        for (laps, offset) in text[start..]
            .chunks(2 * LAP)
            .zip((start..).step_by(2 * LAP))
        {
            let counts;
            (state, counts) = self.laps(laps, state, &mut marks.lexemes);
            for (index, lexemes) in counts.into_iter().enumerate() {
                let (offset, mut count) = ((offset + index * LAP) as u32, 0_u8);
                for &mark in &marks.lexemes[index][..lexemes.into()] {
                    let (end, ended) = (offset + (mark & 0xff), mark >> 8);
                    marks.tokens[usize::from(count)] = [lexeme_start, end, ended];
                    count += u8::from(ended != SKIP);
                    lexeme_start = end;
                }
                let token = |&[start, end, ended]: &[u32; 3]| {
                    Token::new(TerminalId::from_raw(ended - FIRST_TERMINAL), start, end)
                };
                tokens.extend(marks.tokens[..count.into()].iter().map(token));
            }
            if state == DEAD || tokens.len() >= enough {
                break;
            }
        }
        lexeme_start as usize
    }

    #[inline(always)]
    fn step(&self, runner: &mut Runner, byte: u8, place: usize, marks: &mut [u32; 256]) {
        let cell = &self.cells[self.columns[usize::from(byte)] as usize + runner.state];
        marks[usize::from(runner.count)] = cell.mark + place as u32;
        *runner = Runner { state: cell.next.into(), count: runner.count + cell.ends };
    }

    fn lap(&self, bytes: &[u8], state: usize, marks: &mut [u32; 256]) -> Runner {
        let mut runner = Runner { state, count: 0 };
        for (place, &byte) in bytes.iter().enumerate() {
            self.step(&mut runner, byte, place, marks);
            if runner.state == DEAD {
                break;
            }
        }
        runner
    }

    /// Each step waits for the one before, so two laps side by side take little longer than one. The second
    /// starts from a guess at its state, and is run again if the first does not end in that.
    #[inline(never)]
    fn laps(
        &self,
        bytes: &[u8],
        state: usize,
        [own, other]: &mut [[u32; 256]; 2],
    ) -> (usize, [u8; 2]) {
        let (early, late) = bytes.split_at(bytes.len().min(LAP));
        let mut guess = DEAD;
        let (mut first, mut second) =
            (Runner { state, count: 0 }, Runner { state: DEAD, count: 0 });
        if let ([early, late], []) = bytes.as_chunks::<LAP>() {
            guess = self
                .lap(&early[LAP - RUN_UP..], Dfa::START.index(), other)
                .state;
            second.state = guess;
            for start in (0..LAP).step_by(STRIDE) {
                for place in start..start + STRIDE {
                    self.step(&mut first, early[place], place, own);
                    self.step(&mut second, late[place], place, other);
                }
                if first.state == DEAD {
                    break;
                }
            }
        } else {
            first = self.lap(early, state, own);
        }
        if first.state != guess || guess == DEAD {
            second = self.lap(late, first.state, other);
        }
        (second.state, [first.count, second.count])
    }
}
