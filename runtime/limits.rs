//! The limits of an evaluation, and the message for each. `manual/limits.md` states them for users.

use crate::{Code, Diagnostic};

/// The most calls of functions, predicates and output-only nonterminals that have not yet returned.
pub const CALL_DEPTH: usize = 4_000_000;

/// The most tail calls in a row from one declared function to the next.
pub const TAIL_CALLS: u64 = 100_000_000;

/// The most calls in one translation, unless the user asks for another number.
pub const DEFAULT_CALLS: u64 = 500_000_000;

/// The most [steps](crate::values::heap::cost) in one outermost call, even for an empty input.
const BASE_STEPS: u64 = 2_000_000_000;

/// The steps that each byte of the input adds to [`BASE_STEPS`].
const STEPS_PER_BYTE: u64 = 500;

/// The most errors that are shown, unless the user asks for another number.
pub const DEFAULT_ERRORS: usize = 100;

/// The most bytes in one text.
pub const TEXT_BYTES: usize = 1 << 28;

/// The most elements in one sequence.
pub const SEQUENCE_LENGTH: usize = 1 << 26;

/// The most words in all the values that are in use at one time, however large the input is.
pub const HEAP_WORDS: usize = 1 << 27;

/// The part of [`HEAP_WORDS`] that even an empty input may use.
const BASE_HEAP_WORDS: usize = 1 << 25;

/// The words that each byte of the input adds to [`BASE_HEAP_WORDS`].
const HEAP_WORDS_PER_BYTE: usize = 16;

/// The most words in the graph, together with the attributes of tokens.
pub const GRAPH_WORDS: usize = 1 << 29;

/// The most words that the readings of ambiguous phrases may add to the graph, beyond a multiple of
/// the input's size.
pub const READING_WORDS: usize = 1 << 26;

/// The most sets of inherited attributes with which one ambiguous phrase is tried.
pub const CONTEXTS: usize = 2_000;

/// The most bytes of output.
pub const OUTPUT_BYTES: usize = 1 << 30;

/// The most words that the values in use may have for an input of this size.
///
/// A small input gets less than [`HEAP_WORDS`], so that a value that grows without end is refused
/// before it fills the memory of a small machine.
pub fn heap_words_for(input_bytes: usize) -> usize {
    (BASE_HEAP_WORDS + HEAP_WORDS_PER_BYTE * input_bytes).min(HEAP_WORDS)
}

/// The most steps in one outermost call for an input of this size. They grow in proportion to
/// `max_calls` where that is above its default.
pub fn steps_for(input_bytes: usize, max_calls: u64) -> u64 {
    let steps = BASE_STEPS + STEPS_PER_BYTE * input_bytes as u64;
    let factor = (max_calls as f64 / DEFAULT_CALLS as f64).max(1.0);
    (steps as f64 * factor) as u64
}

/// A limit that an evaluation has reached.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    /// The calls that have not returned are too many, or need too many registers or records.
    Depth,
    /// The translation has made as many calls as its options allow.
    Calls,
    /// A function has gone through more than [`TAIL_CALLS`] tail calls.
    TailCalls,
    /// An outermost call has taken more steps than [`steps_for`] allows.
    Steps,
    /// The same, in a row of tail calls of declared functions.
    LoopSteps,
    /// One text or sequence is too large.
    Value,
    /// The values in use are too large together.
    Heap,
    /// An ambiguous phrase has more than [`CONTEXTS`] contexts.
    Contexts,
    /// The readings of ambiguous phrases add too much to the graph.
    Readings,
    /// The parse alone has made a graph of more than [`GRAPH_WORDS`] words.
    Graph,
    /// The output has more than [`OUTPUT_BYTES`] bytes.
    Output,
}

impl Limit {
    /// The error for reaching this limit. The caller adds the place, if it knows one.
    pub(crate) fn diagnostic(self) -> Diagnostic {
        const WORD_BYTES: usize = size_of::<u64>();
        const ENDLESS: &str = "look for a function or predicate whose recursion does not end";
        const FEWER_READINGS: &str = "where the grammar allows conflicts, parentheses or a \
                                      `precedence` line leave fewer readings";
        let graph_too_large = || {
            let message = "the input has too many readings or attributes";
            Diagnostic::new(Code::GraphTooLarge, message)
        };

        match self {
            Self::Depth => Diagnostic::new(Code::RecursionTooDeep, "the recursion is too deep")
                .note(format!(
                    "at most {CALL_DEPTH} calls may be under way at once"
                ))
                .help(ENDLESS),
            Self::TailCalls => Diagnostic::new(Code::RecursionTooDeep, "the recursion is too deep")
                .note(format!(
                    "a function may go through at most {TAIL_CALLS} tail calls"
                ))
                .help(ENDLESS),
            Self::Calls => {
                Diagnostic::new(Code::TooManyCalls, "the translation makes too many calls")
                    .help(format!("{ENDLESS}, or raise the limit with `--max-calls`"))
            }
            Self::Steps | Self::LoopSteps => {
                let code = if self == Self::Steps {
                    Code::TooManyCalls
                } else {
                    Code::RecursionTooDeep
                };
                let note = format!(
                    "by default a call may take {BASE_STEPS} steps, and {STEPS_PER_BYTE} more for \
                     each byte of the input"
                );
                Diagnostic::new(code, "a call goes on for too long")
                    .note(note)
                    .help(format!("{ENDLESS}, or raise the limit with `--max-calls`"))
            }
            Self::Value => {
                let note = format!(
                    "a text may have {} MiB, and a sequence {SEQUENCE_LENGTH} elements",
                    mebibytes(TEXT_BYTES)
                );
                Diagnostic::new(Code::ValueTooLarge, "a value is too large").note(note)
            }
            Self::Heap => {
                let note = format!(
                    "together they may have {} MiB and {} bytes for each byte of the input, \
                     up to {} MiB",
                    mebibytes(BASE_HEAP_WORDS * WORD_BYTES),
                    HEAP_WORDS_PER_BYTE * WORD_BYTES,
                    mebibytes(HEAP_WORDS * WORD_BYTES)
                );
                Diagnostic::new(Code::ValueTooLarge, "the values in use are too large")
                    .note(note)
                    .help(ENDLESS)
            }
            Self::Contexts => graph_too_large()
                .note(format!(
                    "an ambiguous phrase may be tried with {CONTEXTS} sets of inherited attributes"
                ))
                .help(FEWER_READINGS),
            Self::Readings => graph_too_large()
                .note(format!(
                    "readings may add {} MiB to the graph of attributes, and more for a long \
                     input, until it has {} MiB",
                    mebibytes(READING_WORDS * WORD_BYTES),
                    mebibytes(GRAPH_WORDS * WORD_BYTES)
                ))
                .help(FEWER_READINGS),
            Self::Graph => graph_too_large().note(format!(
                "the graph of attributes may have {} MiB",
                mebibytes(GRAPH_WORDS * WORD_BYTES)
            )),
            Self::Output => Diagnostic::new(Code::OutputTooLarge, "the output is too large")
                .note(format!("it may have {} MiB", mebibytes(OUTPUT_BYTES))),
        }
    }
}

fn mebibytes(bytes: usize) -> usize {
    bytes >> 20
}
