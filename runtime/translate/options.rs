//! What a caller chooses about a translation.

use crate::{Value, limits};

/// What a translation may be given besides its input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The inherited attributes of the start symbol: first those of the input grammar, and then
    /// those of the output grammar.
    pub inherited: Vec<Value>,
    /// After how many errors the translation stops. The default is 100.
    pub max_errors: usize,
    /// How many calls of functions and predicates it may make. The default is 500 million. A
    /// higher number raises the limit on the steps of one call in proportion.
    pub max_calls: u64,
}

impl Options {
    /// How many errors to look for: one more than are shown, to learn whether any are left out.
    pub(super) fn errors_to_find(&self) -> usize {
        self.max_errors.saturating_add(1)
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            inherited: Vec::new(),
            max_errors: limits::DEFAULT_ERRORS,
            max_calls: limits::DEFAULT_CALLS,
        }
    }
}

// The doc comments of the variants are the text of `--help`.
/// What a translation is written as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    /// One JSON object for each output symbol
    Json,
}
