//! The command-line arguments of a translation, which `neats run` and built programs share.

use std::path::PathBuf;

use crate::translate::Format;
use crate::{Options, limits};

/// The arguments of a translation.
#[derive(Clone, Debug, clap::Args)]
pub struct Job {
    /// The file to translate; standard input if it is missing or `-`
    pub input: Option<PathBuf>,
    /// Write there, and leave the file as it is on any failure
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// An inherited attribute of the start symbol; once for each position
    #[arg(long = "in", value_name = "VALUE", allow_hyphen_values = true)]
    pub inherited: Vec<String>,
    /// What to write
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    #[command(flatten)]
    pub limits: Limits,
    /// Say how many tokens, reductions and nodes there were, and the time of each phase
    #[arg(long)]
    pub stats: bool,
}

/// The limits that a user may change.
#[derive(Clone, Debug, clap::Args)]
pub struct Limits {
    /// Stop after this many errors; 0 for no limit
    #[arg(long, value_name = "N", default_value_t = limits::DEFAULT_ERRORS)]
    pub max_errors: usize,
    /// Stop after this many calls of functions and predicates; 0 for no limit
    #[arg(long, value_name = "N", default_value_t = limits::DEFAULT_CALLS)]
    pub max_calls: u64,
}

impl Limits {
    /// The options of a translation with these limits and no inherited attributes.
    pub fn options(&self) -> Options {
        let max_errors = match self.max_errors {
            0 => usize::MAX,
            limit => limit,
        };
        let max_calls = match self.max_calls {
            0 => u64::MAX,
            limit => limit,
        };
        Options { max_errors, max_calls, ..Options::default() }
    }
}
