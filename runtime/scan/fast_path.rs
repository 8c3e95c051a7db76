//! The scanner's inner loop, which has no branch that depends on the text.
//!
//! Where the DFA would die in a state that accepts, this table goes on as if from the start state
//! and notes that a lexeme has ended. Whatever needs more (backing up, a comment, an error) leads
//! to the dead state, and is left to the slow path.
//!
//! The text is read in blocks, and each block in two passes. The first writes a *boundary* for
//! each lexeme that ends, and the second turns the boundaries into tokens.
//!
//! ```text
//! block        a b   : = 1 …
//! offset       0 1 2 3 4 5
//! boundaries   <name> ends at 2     skipped text ends at 3     ":=" ends at 5
//! tokens       <name> 0..2                                     ":=" 3..5
//! ```
//!
//! Both passes avoid a branch in the same way. They always write to the next free place of a
//! buffer, and then add 1 or 0 to the count, so what is not wanted is overwritten. The count is a
//! `u8` and the buffer has 256 places, so the index needs no check.

use super::{Dfa, DfaState, Lexeme, Token};
use crate::ids::TerminalId;

/// The bytes in a block. There are fewer than 256, so a `u8` can count its lexemes or be an offset
/// in it.
const BLOCK_SIZE: usize = 15 * STRIDE;
/// The bytes that are read between two tests for the dead state.
const STRIDE: usize = 16;
/// The state at the start of a block is guessed from this many bytes before it.
const GUESS_BYTES: usize = 8;

/// The index of [`Dfa::DEAD`]. Nothing leads out of that state, and nothing ends in it.
const DEAD: usize = 0;

/// A boundary has its offset in the block in its low byte, and the code of the lexeme above that.
const OFFSET_BITS: u32 = 8;
/// The code of skipped text.
const SKIP: u32 = 0;
/// The code of a terminal is its number plus this.
const FIRST_TERMINAL: u32 = 1;

/// The boundaries of one block.
type Boundaries = [u32; 256];

/// The transition table of the fast path.
///
/// It has a column for each class of bytes, with an entry for each state. The column does not
/// depend on the state, so with this layout a single load leads from one state to the next.
#[derive(Clone, Debug)]
pub(super) struct FastPath {
    /// The index in `transitions` at which the column of each byte starts.
    column_starts: Box<[u32; 256]>,
    transitions: Vec<Transition>,
}

/// What a byte does in a state.
#[derive(Clone, Copy, Debug)]
struct Transition {
    next: u16,
    /// This is 1 if a lexeme has ended before the byte, and else 0.
    lexemes_ended: u8,
    /// The boundary for that lexeme, with 0 as its offset.
    boundary: u32,
}

/// How far the first pass over a block has got.
#[derive(Clone, Copy)]
struct BlockScan {
    state: usize,
    /// How many boundaries have been written.
    count: u8,
}

/// A lexeme as the second pass writes it.
#[derive(Clone, Copy, Default)]
struct RawToken {
    start: u32,
    end: u32,
    code: u32,
}

/// The buffers of both passes, which are kept from one run to the next.
pub(super) struct BlockBuffers {
    /// Two blocks are scanned at a time.
    boundaries: [Boundaries; 2],
    tokens: [RawToken; 256],
}

impl Default for BlockBuffers {
    fn default() -> Self {
        Self {
            boundaries: [[0; 256]; 2],
            tokens: [RawToken::default(); 256],
        }
    }
}

impl Transition {
    fn new(dfa: &Dfa, state: DfaState, column: usize) -> Self {
        let next = dfa.row(state)[column];
        let code = match (next, dfa.accepts[state]) {
            (Dfa::DEAD, Some(Lexeme::Skip)) => SKIP,
            (Dfa::DEAD, Some(Lexeme::Token(terminal))) => FIRST_TERMINAL + terminal.raw(),
            _ => return Self { next: next.raw() as u16, lexemes_ended: 0, boundary: 0 },
        };
        // The byte is the first of the next lexeme.
        let next = dfa.row(Dfa::START)[column];
        Self {
            next: next.raw() as u16,
            lexemes_ended: 1,
            boundary: code << OFFSET_BITS,
        }
    }
}

impl BlockScan {
    #[inline(always)]
    fn new(state: usize) -> Self {
        Self { state, count: 0 }
    }
}

impl FastPath {
    /// Derives the table from a DFA, which must have fewer than 2¹⁶ states.
    pub fn new(dfa: &Dfa) -> Self {
        let state_count = dfa.accepts.len();
        let column_starts =
            std::array::from_fn(|byte| u32::from(dfa.columns[byte]) * state_count as u32);

        let mut transitions = Vec::with_capacity(dfa.width * state_count);
        for column in 0..dfa.width {
            let states = dfa.accepts.indices();
            transitions.extend(states.map(|state| Transition::new(dfa, state, column)));
        }
        Self { column_starts: Box::new(column_starts), transitions }
    }

    /// Appends the tokens from `start` on, without their values, until it comes to the dead state
    /// or `tokens` has reached `token_limit`. It returns the start of the first lexeme that it did
    /// not finish.
    pub fn run(
        &self,
        text: &[u8],
        start: usize,
        buffers: &mut BlockBuffers,
        tokens: &mut Vec<Token>,
        token_limit: usize,
    ) -> usize {
        let mut state = Dfa::START.index();
        let mut lexeme_start = start as u32;
        let mut block_start = start;
        for pair in text[start..].chunks(2 * BLOCK_SIZE) {
            let scans = self.scan_pair(pair, state, &mut buffers.boundaries);
            for (scan, boundaries) in scans.iter().zip(&buffers.boundaries) {
                lexeme_start = push_tokens(
                    &boundaries[..usize::from(scan.count)],
                    block_start as u32,
                    lexeme_start,
                    &mut buffers.tokens,
                    tokens,
                );
                block_start += BLOCK_SIZE;
            }

            state = scans[1].state;
            if state == DEAD || tokens.len() >= token_limit {
                break;
            }
        }
        lexeme_start as usize
    }

    /// Makes the first pass over up to two blocks.
    ///
    /// Each step waits for the load of the step before, so two blocks side by side take little
    /// longer than one. The second starts from a guess at its state, and is scanned again if the
    /// first does not end in that state.
    #[inline(never)]
    fn scan_pair(
        &self,
        bytes: &[u8],
        state: usize,
        [first_boundaries, second_boundaries]: &mut [Boundaries; 2],
    ) -> [BlockScan; 2] {
        let ([first_block, second_block], []) = bytes.as_chunks::<BLOCK_SIZE>() else {
            // At the end of the text there are no two whole blocks.
            let (first_block, second_block) = bytes.split_at(bytes.len().min(BLOCK_SIZE));
            let first = self.scan_block(first_block, state, first_boundaries);
            let second = self.scan_block(second_block, first.state, second_boundaries);
            return [first, second];
        };

        let before_second = &first_block[BLOCK_SIZE - GUESS_BYTES..];
        let guess = self
            .scan_block(before_second, Dfa::START.index(), second_boundaries)
            .state;

        let mut first = BlockScan::new(state);
        let mut second = BlockScan::new(guess);
        for start in (0..BLOCK_SIZE).step_by(STRIDE) {
            for offset in start..start + STRIDE {
                self.step(&mut first, first_block[offset], offset, first_boundaries);
                self.step(&mut second, second_block[offset], offset, second_boundaries);
            }
            if first.state == DEAD {
                break;
            }
        }

        if first.state != guess || guess == DEAD {
            second = self.scan_block(second_block, first.state, second_boundaries);
        }
        [first, second]
    }

    /// Makes the first pass over one block.
    fn scan_block(&self, block: &[u8], state: usize, boundaries: &mut Boundaries) -> BlockScan {
        let mut scan = BlockScan::new(state);
        for (offset, &byte) in block.iter().enumerate() {
            self.step(&mut scan, byte, offset, boundaries);
            if scan.state == DEAD {
                break;
            }
        }
        scan
    }

    #[inline(always)]
    fn step(&self, scan: &mut BlockScan, byte: u8, offset: usize, boundaries: &mut Boundaries) {
        let column_start = self.column_starts[usize::from(byte)] as usize;
        let transition = &self.transitions[column_start + scan.state];
        boundaries[usize::from(scan.count)] = transition.boundary + offset as u32;
        scan.count += transition.lexemes_ended;
        scan.state = transition.next.into();
    }
}

/// Makes the second pass over a block, whose first lexeme starts at `lexeme_start`. It returns the
/// start of the lexeme that follows the last boundary.
#[inline(always)]
fn push_tokens(
    boundaries: &[u32],
    block_start: u32,
    mut lexeme_start: u32,
    buffer: &mut [RawToken; 256],
    tokens: &mut Vec<Token>,
) -> u32 {
    let mut count = 0_u8;
    for &boundary in boundaries {
        let end = block_start + u32::from(boundary as u8);
        let code = boundary >> OFFSET_BITS;
        buffer[usize::from(count)] = RawToken { start: lexeme_start, end, code };
        count += u8::from(code != SKIP);
        lexeme_start = end;
    }

    tokens.extend(buffer[..usize::from(count)].iter().map(|raw| {
        let terminal = TerminalId::from_raw(raw.code - FIRST_TERMINAL);
        Token::new(terminal, raw.start, raw.end)
    }));
    lexeme_start
}
