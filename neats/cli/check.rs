//! `neats check`.

use std::path::PathBuf;
use std::process::ExitCode;

use neats_runtime::Errors;
use neats_runtime::console::Console;

use crate::pipeline;

/// Check a grammar, and show its warnings
#[derive(clap::Args)]
#[command(after_help = "Example:\n  neats check languages/pascal/ir.eag")]
pub struct Check {
    /// The specification, a file ending in .eag
    grammar: PathBuf,
}

impl Check {
    pub fn execute(self, console: Console) -> Result<ExitCode, Errors> {
        console.say(&pipeline::check_file(&self.grammar)?.warnings);
        Ok(ExitCode::SUCCESS)
    }
}
