//! The scanner's inner loop, which has no branch that depends on the text.
//!
//! Where the DFA would die in a state that accepts, this table goes on as if from the start state and
//! notes that a lexeme ended. Whatever needs more (backing up, a comment, an error) stops the sprint.

use super::{Dfa, Lexeme};
use crate::ids::TerminalId;
use crate::parse::Token;

/// The bytes that are read before their marks are turned into tokens.
const LAP: usize = 1024;

const NOTHING: u32 = 0;
const SKIP: u32 = 1;
const FIRST_TERMINAL: u32 = 2;

#[derive(Clone, Debug)]
pub(super) struct Sprint {
    columns: [u8; 256],
    start: u32,
    cells: Vec<Cell>,
}

#[derive(Clone, Copy, Debug)]
struct Cell {
    /// Where the next row starts; 0 stops the sprint.
    row: u32,
    /// What ended before this byte.
    ended: u32,
}

/// Room for where each lexeme of a lap ends, and what it is.
pub(super) struct Marks([(u32, u32); LAP]);

impl Default for Marks {
    fn default() -> Self {
        Self([(0, NOTHING); LAP])
    }
}

impl Sprint {
    pub fn new(dfa: &Dfa) -> Self {
        let width = dfa.width as u32;
        let mut cells = Vec::with_capacity(dfa.next.len());
        for (state, accepted) in dfa.accepts.iter_enumerated() {
            cells.extend(dfa.row(state).iter().zip(dfa.row(Dfa::START)).map(|(&next, &anew)| {
                let (next, ended) = match accepted {
                    Some(Lexeme::Skip) if next == Dfa::DEAD => (anew, SKIP),
                    Some(Lexeme::Token(id)) if next == Dfa::DEAD => (anew, FIRST_TERMINAL + id.raw()),
                    _ => (next, NOTHING),
                };
                Cell { row: next.raw() * width, ended }
            }));
        }
        Self {
            columns: std::array::from_fn(|byte| dfa.columns[byte]),
            start: Dfa::START.raw() * width,
            cells,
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
        let mut row = self.start;
        let mut lexeme_start = start as u32;
        for (lap, offset) in text[start..].chunks(LAP).zip((start..).step_by(LAP)) {
            let count;
            (row, count) = self.lap(lap, offset as u32, row, marks);

            let mut length = tokens.len();
            tokens.resize(length + count, Token::new(TerminalId::new(0), 0, 0));
            let room = tokens.as_mut_slice();
            for &(end, ended) in &marks.0[..count] {
                let token = &mut room[length];
                token.terminal = TerminalId::from_raw(ended.wrapping_sub(FIRST_TERMINAL));
                (token.start, token.end) = (lexeme_start, end);
                length += usize::from(ended != SKIP);
                lexeme_start = end;
            }
            tokens.truncate(length);
            if row == 0 || length >= enough {
                break;
            }
        }
        lexeme_start as usize
    }

    #[inline]
    fn lap(&self, bytes: &[u8], offset: u32, mut row: u32, marks: &mut Marks) -> (u32, usize) {
        let mut count = 0;
        for (&byte, position) in bytes.iter().zip(offset..) {
            let cell = self.cells[row as usize + usize::from(self.columns[usize::from(byte)])];
            marks.0[count % LAP] = (position, cell.ended);
            count += usize::from(cell.ended != NOTHING);
            row = cell.row;
            if row == 0 {
                break;
            }
        }
        (row, count)
    }
}
