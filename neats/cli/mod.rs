//! The command line: one module for each command.

mod build;
mod check;
mod completions;
mod explain;
mod export;
mod new;
mod run;
mod test;

use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use neats_runtime::console::Console;
use neats_runtime::{Code, Diagnostic, Errors};

use crate::pipeline::{self, Checked};

/// Turns an extended attributed translation grammar into a translator.
#[derive(Parser)]
#[command(
    name = "neats",
    version,
    after_help = "\
Examples:
  neats new demo
  neats run demo/grammar.eag demo/samples/room.in
  neats test demo
  neats help run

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
    Explain(explain::Explain),
    Build(build::Build),
    Export(export::Export),
    Test(test::Test),
    New(new::New),
    Completions(completions::Completions),
    #[command(name = test::worker::COMMAND, hide = true)]
    TestWorker,
}

/// Does what the process's arguments ask for.
pub fn main() -> ExitCode {
    let Arguments { command, console } = Arguments::parse();
    console.finish(pipeline::with_large_stack(|| match command {
        Command::Run(run) => run.execute(console),
        Command::Check(check) => check.execute(console),
        Command::Explain(explain) => explain.execute(console),
        Command::Build(build) => build.execute(console),
        Command::Export(export) => export.execute(console),
        Command::Test(test) => test.execute(console),
        Command::New(new) => new.execute(),
        Command::Completions(completions) => completions.execute(&Arguments::command()),
        Command::TestWorker => test::worker::serve(console),
    }))
}

/// Checks a grammar for a command that uses it, and keeps quiet about the advice that `check` gives.
fn load(grammar: &Path, output: Option<&Path>, console: Console) -> Result<Checked, Errors> {
    let checked = pipeline::check_file(grammar).map_err(pipeline::without_advice)?;
    console.say(&Vec::from_iter(
        checked
            .warnings
            .iter()
            .filter(|one| pipeline::is_about_a_file(one))
            .cloned(),
    ));
    spare(files_of(&checked), output)?;
    Ok(checked)
}

fn files_of(checked: &Checked) -> impl Iterator<Item = &Path> {
    checked
        .spec
        .sources
        .files
        .iter()
        .map(|file| Path::new(file.name()))
}

/// Refuses to write a result over one of the files that it is made from.
fn spare<'p>(
    sources: impl IntoIterator<Item = &'p Path>,
    output: Option<&Path>,
) -> Result<(), Errors> {
    let real = |path: &Path| {
        path.canonicalize()
            .ok()
            .filter(|real| real.is_file() && path != "-")
    };
    let Some(output) = output.and_then(real) else {
        return Ok(());
    };
    sources
        .into_iter()
        .find(|source| real(source).as_ref() == Some(&output))
        .map_or(Ok(()), |source| {
            let message = format!(
                "cannot write `{}`: the result is made from it",
                source.display()
            );
            Err(Diagnostic::new(Code::CannotWrite, message)
                .help("give `-o` another file")
                .into())
        })
}
