//! `neats completions`, which prints a script for a shell.

use std::process::ExitCode;

use clap::Command;
use clap_complete::Shell;
use neats_runtime::{Errors, console};

/// Print the script that completes commands and options in a shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  neats completions bash > ~/.local/share/bash-completion/completions/neats
  neats completions fish > ~/.config/fish/completions/neats.fish")]
pub struct Completions {
    /// The shell to write it for
    shell: Shell,
}

impl Completions {
    /// `neats` describes the whole command line.
    pub fn execute(self, neats: &Command) -> Result<ExitCode, Errors> {
        // `clap_complete` would offer hidden commands too, so it gets a copy without them.
        let visible = neats
            .get_subcommands()
            .filter(|command| !command.is_hide_set());
        let mut offered = Command::new("neats")
            .version(env!("CARGO_PKG_VERSION"))
            .args(neats.get_arguments())
            .subcommands(visible);

        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut offered, "neats", &mut script);
        console::write(None, &script)?;
        Ok(ExitCode::SUCCESS)
    }
}
