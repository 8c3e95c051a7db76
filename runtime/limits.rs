//! The limits of an evaluation. The manual states them.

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
