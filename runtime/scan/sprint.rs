//! The scanner's inner loop, which has no branch that depends on the text.
//!
//! Where the DFA would die in a state that accepts, this table goes on as if from the start state and
//! notes that a lexeme ended. Whatever needs more (backing up, a comment, an error) stops the sprint.

use std::sync::Arc;

use super::{Dfa, DfaState, Lexeme};
use crate::ids::TerminalId;
use crate::parse::Token;

/// The bytes that are read before their marks are turned into tokens.
const LAP: usize = 512;

const NOTHING: u32 = 0;
const SKIP: u32 = 1;
const FIRST_TERMINAL: u32 = 2;

/// A column for each byte, with a cell for each state. This way round, one load leads from state to state.
#[derive(Clone, Debug)]
pub(super) struct Sprint(Box<[Arc<[Cell]>; 256]>);

#[derive(Clone, Copy, Debug)]
struct Cell {
    /// The dead state stops the sprint.
    next: DfaState,
    /// What ended before this byte.
    ended: u32,
}

/// Room for what a lap finds.
pub(super) struct Marks {
    /// Where each lexeme ends, and what it is.
    lexemes: [(u32, u32); LAP],
    /// Of those that are tokens, the start too.
    tokens: [(u32, u32, u32); LAP],
}

impl Default for Marks {
    fn default() -> Self {
        Self { lexemes: [(0, NOTHING); LAP], tokens: [(0, 0, NOTHING); LAP] }
    }
}

impl Sprint {
    pub fn new(dfa: &Dfa) -> Self {
        let column = |column: usize| {
            let anew = dfa.row(Dfa::START)[column];
            let cells = dfa.accepts.iter_enumerated().map(|(state, accepted)| {
                match (dfa.row(state)[column], accepted) {
                    (Dfa::DEAD, Some(Lexeme::Skip)) => Cell { next: anew, ended: SKIP },
                    (Dfa::DEAD, Some(Lexeme::Token(id))) => {
                        Cell { next: anew, ended: FIRST_TERMINAL + id.raw() }
                    }
                    (next, _) => Cell { next, ended: NOTHING },
                }
            });
            cells.collect()
        };
        let columns: Vec<Arc<[Cell]>> = (0..dfa.width).map(column).collect();
        Self(Box::new(std::array::from_fn(|byte| columns[usize::from(dfa.columns[byte])].clone())))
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
            (state, lexemes) = self.lap(lap, offset as u32, state, marks);
            let mut count = 0;
            for &(end, ended) in &marks.lexemes[..lexemes] {
                marks.tokens[count % LAP] = (lexeme_start, end, ended);
                count += usize::from(ended != SKIP);
                lexeme_start = end;
            }
            let token =
                |&(start, end, ended)| Token::new(TerminalId::from_raw(ended - FIRST_TERMINAL), start, end);
            tokens.extend(marks.tokens[..count].iter().map(token));
            if state == Dfa::DEAD || tokens.len() >= enough {
                break;
            }
        }
        lexeme_start as usize
    }

    #[inline(never)]
    fn lap(&self, bytes: &[u8], offset: u32, state: DfaState, marks: &mut Marks) -> (DfaState, usize) {
        let (columns, mut state, mut count) = (&*self.0, state.index(), 0);
        for (&byte, position) in bytes.iter().zip(offset..) {
            let cell = columns[usize::from(byte)][state];
            marks.lexemes[count % LAP] = (position, cell.ended);
            count += usize::from(cell.ended != NOTHING);
            state = cell.next.index();
            if cell.next == Dfa::DEAD {
                break;
            }
        }
        (DfaState::new(state), count)
    }
}
