//! The limits of an evaluation. The manual states them.

use crate::{Code, Diagnostic};

/// Calls of functions, predicates and output-only nonterminals that have not yet returned.
pub const CALL_DEPTH: usize = 4_000_000;
/// Tail calls from one declared function to the next, without a break.
pub const TAIL_CALLS: u64 = 100_000_000;
/// Calls in all, unless the user asks for another number.
pub const DEFAULT_CALLS: u64 = 500_000_000;
pub const DEFAULT_ERRORS: usize = 100;
pub const TEXT_BYTES: usize = 1 << 28;
pub const SEQUENCE_LENGTH: usize = 1 << 26;
/// All the values that are in use at one time, whatever the input.
pub const HEAP_WORDS: usize = 1 << 27;
/// What any input may have of that, and what each of its bytes adds. A value that grows without end is
/// then refused before it fills the memory of a small machine.
pub const FREE_HEAP_WORDS: usize = 1 << 25;
pub const HEAP_WORDS_PER_BYTE: usize = 16;
pub const GRAPH_WORDS: usize = 1 << 29;
/// What the readings of ambiguous phrases may add to the graph, beyond a multiple of the input's size.
pub const READING_WORDS: usize = 1 << 26;
/// The different inherited attributes with which one ambiguous phrase is tried.
pub const CONTEXTS: usize = 2_000;
pub const OUTPUT_BYTES: usize = 1 << 30;

/// A limit that an evaluation has reached.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    Depth,
    Calls,
    TailCalls,
    Value,
    Heap,
    Readings,
    Output,
}

impl Limit {
    pub(crate) fn diagnostic(self) -> Diagnostic {
        let endless = "look for a function or predicate whose recursion does not end";
        match self {
            Self::Depth => Diagnostic::new(Code::RecursionTooDeep, "the recursion is too deep")
                .note(format!("at most {} calls may be under way at once", CALL_DEPTH))
                .help(endless),
            Self::TailCalls => Diagnostic::new(Code::RecursionTooDeep, "the recursion is too deep")
                .note(format!("a function may go through at most {} tail calls", TAIL_CALLS))
                .help(endless),
            Self::Calls => Diagnostic::new(Code::TooManyCalls, "the translation makes too many calls")
                .help(format!("{endless}, or raise the limit with `--max-calls`")),
            Self::Value => Diagnostic::new(Code::ValueTooLarge, "a value is too large").note(format!(
                "a text may have {} MiB, and a sequence {} elements",
                TEXT_BYTES >> 20,
                SEQUENCE_LENGTH
            )),
            Self::Heap => Diagnostic::new(Code::ValueTooLarge, "the values in use are too large")
                .note(format!(
                    "together they may have {} MiB and {} bytes for each byte of the input, up to {} MiB",
                    FREE_HEAP_WORDS >> 17,
                    8 * HEAP_WORDS_PER_BYTE,
                    HEAP_WORDS >> 17
                ))
                .help(endless),
            Self::Readings => Diagnostic::new(
                Code::GraphTooLarge,
                "the input has too many readings or attributes",
            )
            .help(
                "where the grammar allows conflicts, parentheses or a `precedence` line leave fewer readings",
            ),
            Self::Output => Diagnostic::new(Code::OutputTooLarge, "the output is too large")
                .note(format!("it may have {} MiB", OUTPUT_BYTES >> 20)),
        }
    }
}
