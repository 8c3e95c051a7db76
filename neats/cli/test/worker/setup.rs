//! What a worker must load for a sample.

use std::ffi::OsString;
use std::iter;
use std::path::{Path, PathBuf};

use clap::Parser;
use neats_runtime::console::Console;
use neats_runtime::{Code, Diagnostic, Errors};
use serde::{Deserialize, Serialize};

use crate::cli::run::Run;
use crate::cli::test::paths::tidy;
use crate::cli::test::sample::Sample;

/// A grammar, and the options to run it with.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Setup {
    grammar: OsString,
    /// The folder from which the paths in the options start.
    folder: OsString,
    /// Options of `neats run`.
    arguments: Vec<String>,
}

/// The options in `suite.toml` and `NAME.args`. Those about messages are accepted, but make no
/// difference to a result.
#[derive(Parser)]
#[command(
    no_binary_name = true,
    disable_help_flag = true,
    args_override_self = true
)]
struct SampleOptions {
    #[command(flatten)]
    run: Run,
    #[command(flatten)]
    console: Console,
}

impl Setup {
    pub fn of(sample: &Sample) -> Result<Self, Errors> {
        Ok(Self {
            grammar: sample.suite.grammar.clone().into(),
            folder: sample.suite.folder.clone().into(),
            arguments: sample.arguments()?,
        })
    }

    /// The `neats run` command that the setup stands for.
    pub fn command(&self) -> Result<Run, Diagnostic> {
        // The parser requires a grammar, so it gets a placeholder.
        let words = iter::once("grammar").chain(self.arguments.iter().map(String::as_str));
        let mut run = match SampleOptions::try_parse_from(words) {
            Ok(options) => options.run,
            Err(error) => {
                let complaint = error.to_string();
                let first_line = complaint.lines().next().unwrap_or_default();
                let reason = first_line.trim_start_matches("error: ");
                return Err(self.wrong_options(reason));
            }
        };
        if run.job.input.is_some() || run.job.output.is_some() {
            let error = self.wrong_options("they name an input or an output");
            return Err(error.help("put quotes round a value with spaces"));
        }

        run.grammar = PathBuf::from(&self.grammar);
        let folder = Path::new(&self.folder);
        for grammar in &mut run.then {
            *grammar = tidy(&folder.join(&grammar));
        }
        Ok(run)
    }

    fn wrong_options(&self, reason: &str) -> Diagnostic {
        let options = self.arguments.join(" ");
        let message = format!("the options `{options}` are wrong: {reason}");
        Diagnostic::new(Code::FaultySample, message).note(
            "they are options of `neats run`, from `args` in `suite.toml` and from `NAME.args`",
        )
    }
}
