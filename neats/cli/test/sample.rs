//! Samples, and the file `NAME.args` that gives one its own options.

use std::path::PathBuf;
use std::sync::Arc;

use neats_runtime::{Diagnostic, Errors, Source};

use super::descriptions::{malformed, read_if_present, significant_lines};
use super::suite::Suite;

/// One input of a suite.
pub struct Sample {
    pub suite: Arc<Suite>,
    pub input: PathBuf,
}

impl Sample {
    /// The file of the same name with another suffix.
    pub fn beside(&self, suffix: &str) -> PathBuf {
        self.input.with_extension(suffix)
    }

    /// The options of `neats run` for this sample: the suite's, and then those in `NAME.args`.
    pub fn arguments(&self) -> Result<Vec<String>, Errors> {
        let mut arguments = self.suite.args.clone();
        if let Some(source) = read_if_present(&self.beside("args"))? {
            arguments.extend(split_arguments(&source)?);
        }
        Ok(arguments)
    }
}

/// Splits each line as a shell does. But after an option that is alone on its line, the next line
/// is one word, so that a value such as `[1, 2]` needs no quotes.
fn split_arguments(source: &Source) -> Result<Vec<String>, Diagnostic> {
    let mut arguments = Vec::new();
    let mut follows_lone_option = false;
    for (line, range) in significant_lines(source) {
        let is_option = line.starts_with("--");
        if follows_lone_option && !is_option {
            arguments.push(line.to_owned());
        } else if let Some(words) = shlex::split(line) {
            arguments.extend(words);
        } else {
            return Err(malformed(source, range, "a quote is not closed"));
        }
        follows_lone_option = is_option && !line.contains([' ', '\t', '=']);
    }
    Ok(arguments)
}
