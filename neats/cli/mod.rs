//! The command line: one module for each command.

mod check;
mod run;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use neats_runtime::console::Console;

/// Turns an extended attributed translation grammar into a translator.
#[derive(Parser)]
#[command(
    name = "neats",
    version,
    after_help = "\
Exit status:
  0  done
  1  the input is rejected, or a test failed
  2  the grammar, the command line or a file is at fault"
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    console: Console,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Run),
    Check(check::Check),
}

/// Does what the process's arguments ask for.
pub fn main() -> ExitCode {
    let Arguments { command, console } = Arguments::parse();
    console.finish(crate::pipeline::with_room(|| match command {
        Command::Run(run) => run.execute(console),
        Command::Check(check) => check.execute(console),
    }))
}
