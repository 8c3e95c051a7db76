//! The scanner's inner loop, which has no branch that depends on the text.
//!
//! Where the DFA would die in a state that accepts, this table goes on as if from the start state and
//! notes that a lexeme ended. Whatever needs more (backing up, a comment, an error) stops the sprint.

use super::{Dfa, DfaState, Lexeme};
use crate::ids::TerminalId;
use crate::parse::Token;

/// The bytes that are read before their marks are turned into tokens. A `u8` can count their lexemes.
const LAP: usize = 15 * STRIDE;
/// The bytes that are read before the sprint looks whether it has been stopped.
const STRIDE: usize = 16;

const SKIP: u32 = 0;
const FIRST_TERMINAL: u32 = 1;

/// A column for each class of bytes, with a cell for each state. This way round, one load leads from state to state.
#[derive(Clone, Debug)]
pub(super) struct Sprint {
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

/// Room for what a lap finds.
pub(super) struct Marks {
    lexemes: [u32; 256],
    /// Of those that are tokens, the start, the end and the terminal.
    tokens: [[u32; 3]; 256],
}

impl Default for Marks {
    fn default() -> Self {
        Self { lexemes: [0; 256], tokens: [[0; 3]; 256] }
    }
}

impl Sprint {
    /// There must be fewer than 2¹⁶ states.
    pub fn new(dfa: &Dfa) -> Self {
        let column = |column: usize| {
            let anew = dfa.row(Dfa::START)[column].raw() as u16;
            dfa.accepts.iter_enumerated().map(move |(state, accepted)| {
                match (dfa.row(state)[column], accepted) {
                    (Dfa::DEAD, Some(Lexeme::Skip)) => Cell { next: anew, ends: 1, mark: SKIP << 8 },
                    (Dfa::DEAD, Some(Lexeme::Token(id))) => {
                        Cell { next: anew, ends: 1, mark: (FIRST_TERMINAL + id.raw()) << 8 }
                    }
                    (next, _) => Cell { next: next.raw() as u16, ends: 0, mark: 0 },
                }
            })
        };
        let columns = std::array::from_fn(|byte| u32::from(dfa.columns[byte]) * dfa.accepts.len() as u32);
        Self { columns: Box::new(columns), cells: (0..dfa.width).flat_map(column).collect() }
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
        let mut state = Dfa::START;
        let mut lexeme_start = start as u32;
        for (lap, offset) in text[start..].chunks(LAP).zip((start..).step_by(LAP)) {
            let lexemes;
            (state, lexemes) = self.lap(lap, state, &mut marks.lexemes);
            let mut count = 0_u8;
            for &mark in &marks.lexemes[..lexemes.into()] {
                let (end, ended) = (offset as u32 + (mark & 0xff), mark >> 8);
                marks.tokens[usize::from(count)] = [lexeme_start, end, ended];
                count += u8::from(ended != SKIP);
                lexeme_start = end;
            }
            let token = |&[start, end, ended]: &[u32; 3]| {
                Token::new(TerminalId::from_raw(ended - FIRST_TERMINAL), start, end)
            };
            tokens.extend(marks.tokens[..count.into()].iter().map(token));
            if state == Dfa::DEAD || tokens.len() >= enough {
                break;
            }
        }
        lexeme_start as usize
    }

    #[inline(never)]
    fn lap(&self, bytes: &[u8], state: DfaState, marks: &mut [u32; 256]) -> (DfaState, u8) {
        let (mut state, mut count, mut place) = (state.index(), 0_u8, 0);
        let mut take = |bytes: &[u8]| {
            for &byte in bytes {
                let cell = &self.cells[self.columns[usize::from(byte)] as usize + state];
                marks[usize::from(count)] = cell.mark + place;
                (state, count, place) = (cell.next.into(), count + cell.ends, place + 1);
            }
            state != Dfa::DEAD.index()
        };
        let (strides, rest) = bytes.as_chunks::<STRIDE>();
        if strides.iter().all(|stride| take(stride)) {
            take(rest);
        }
        (DfaState::new(state), count)
    }
}
