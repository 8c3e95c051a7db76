//! What `neats` and the programs that it builds do alike: options, reading, writing and messages.
//!
//! The doc comments on the types that derive from `clap`, here and in `arguments.rs`, are the text
//! of `--help`.

mod arguments;
mod statistics;
mod write;

use std::env;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

pub use self::arguments::{Job, Limits};
pub use self::write::write;
pub(crate) use self::write::write_pieces;
use crate::diagnostics::decode;
use crate::diagnostics::render::{MessageFormat, render};
use crate::diagnostics::source::MAX_BYTES;
use crate::translate::Statistics;
use crate::{Diagnostic, Errors, Source};

/// When messages are coloured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Colour {
    /// On a terminal, unless NO_COLOR is set
    #[default]
    Auto,
    Always,
    Never,
}

/// The options that go with every command.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
#[command(next_help_heading = "Messages")]
pub struct Console {
    /// How errors and warnings are written
    #[arg(long, global = true, value_name = "FORMAT")]
    #[arg(value_enum, default_value_t)]
    pub message_format: MessageFormat,
    /// When to use colour
    #[arg(long = "color", global = true, value_name = "WHEN")]
    #[arg(value_enum, default_value_t)]
    pub colour: Colour,
}

impl Console {
    /// Whether what is written to a stream should have colour. If so, a console of Windows has been
    /// told to expect it.
    pub fn uses_colour(&self, stream: &impl IsTerminal) -> bool {
        match self.colour {
            Colour::Always => {
                enable_colour();
                true
            }
            Colour::Never => false,
            Colour::Auto => stream.is_terminal() && environment_allows_colour() && enable_colour(),
        }
    }

    /// Writes diagnostics to standard error.
    pub fn write_diagnostics(&self, diagnostics: &[Diagnostic]) {
        let mut stderr = io::stderr().lock();
        let colour = self.uses_colour(&stderr);
        for diagnostic in diagnostics {
            let text = render(diagnostic, self.message_format, colour);
            if stderr.write_all(text.as_bytes()).is_err() {
                // There is nowhere left to report the failure.
                return;
            }
        }
    }

    /// Writes the errors of a command, if it failed, and gives its exit status.
    pub fn finish(&self, result: Result<ExitCode, Errors>) -> ExitCode {
        match result {
            Ok(status) => status,
            Err(errors) => {
                self.write_diagnostics(&errors);
                ExitCode::from(errors.exit_status())
            }
        }
    }

    /// Writes what `--stats` asks for to standard error. If the grammar is one of a chain, the
    /// table has its name as a heading.
    pub fn show_statistics(&self, statistics: &Statistics, grammar: &str, is_chain: bool) {
        let text = if self.message_format == MessageFormat::Json {
            statistics::as_json(statistics, grammar)
        } else if is_chain {
            format!("{grammar}\n{}", statistics::as_table(statistics))
        } else {
            statistics::as_table(statistics)
        };
        // If this fails, there is nowhere left to report it.
        let _ = io::stderr().write_all(text.as_bytes());
    }

    /// Reads a file, or standard input if the path is missing or `-`. A warning about the encoding
    /// is written at once.
    pub fn read(&self, path: Option<&Path>) -> Result<Source, Errors> {
        let (source, warning) = match named_file(path) {
            Some(path) => Source::read(path)?,
            None => decode::read("<stdin>", io::stdin().lock(), 0, MAX_BYTES)?,
        };
        self.write_diagnostics(warning.as_slice());
        Ok(source)
    }
}

fn environment_allows_colour() -> bool {
    env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && env::var_os("TERM").is_none_or(|value| value != "dumb")
}

/// Makes a console of Windows obey escape sequences, and tells whether the terminal does. One that
/// sets `TERM` is no such console, and needs no telling.
fn enable_colour() -> bool {
    anstyle_query::windows::enable_ansi_colors().unwrap_or(true) || env::var_os("TERM").is_some()
}

/// The file that an argument names, or `None` if it stands for standard input or output.
fn named_file(path: Option<&Path>) -> Option<&Path> {
    path.filter(|path| path.as_os_str() != "-")
}
