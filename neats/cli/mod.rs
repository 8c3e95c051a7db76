//! The command line: one module for each command.
//!
//! Each has a struct with its arguments, and a method `execute`. The doc comments on those structs,
//! on their fields and on the values of their options are the text of `--help`.

mod build;
mod check;
mod completions;
mod explain;
mod export;
mod new;
mod run;
mod test;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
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
    // `neats test` starts this command to translate its samples.
    #[command(name = test::worker::COMMAND, hide = true)]
    TestWorker,
}

/// Does what the process's arguments ask for.
pub fn main() -> ExitCode {
    let Arguments { command, console } = Arguments::parse();
    let result = pipeline::with_large_stack(|| match command {
        Command::Run(run) => run.execute(console),
        Command::Check(check) => check.execute(console),
        Command::Explain(explain) => explain.execute(console),
        Command::Build(build) => build.execute(console),
        Command::Export(export) => export.execute(console),
        Command::Test(test) => test.execute(console),
        Command::New(new) => new.execute(),
        Command::Completions(completions) => completions.execute(&Arguments::command()),
        Command::TestWorker => test::worker::serve(console),
    });
    console.finish(result)
}

/// Checks a grammar for a command that uses it, and makes sure that `output` is none of its files.
/// It shows only the warnings about how a file was read, and leaves advice to `neats check`.
fn load_grammar(
    grammar: &Path,
    output: Option<&Path>,
    console: Console,
) -> Result<Checked, Errors> {
    let checked = pipeline::check_file(grammar).map_err(pipeline::without_advice)?;
    let file_warnings: Vec<Diagnostic> = checked
        .warnings
        .iter()
        .filter(|warning| pipeline::is_about_a_file(warning))
        .cloned()
        .collect();
    console.write_diagnostics(&file_warnings);
    refuse_to_overwrite(grammar_files(&checked), output)?;
    Ok(checked)
}

/// Whether the errors reject an input, rather than blame a grammar, the command line or a file.
fn is_rejection(errors: &Errors) -> bool {
    errors.exit_status() == 1
}

/// The paths of all the files of a specification.
fn grammar_files(checked: &Checked) -> impl Iterator<Item = &Path> {
    let files = &checked.spec.sources.files;
    files.iter().map(|file| Path::new(file.name()))
}

/// Fails if `output` is one of the `sources` that the result is made from.
fn refuse_to_overwrite<'a>(
    sources: impl IntoIterator<Item = &'a Path>,
    output: Option<&Path>,
) -> Result<(), Errors> {
    let Some(output) = output.and_then(real_file) else {
        return Ok(());
    };
    for source in sources {
        if real_file(source).as_ref() == Some(&output) {
            let source = source.display();
            let message = format!("cannot write `{source}`: the result is made from it");
            let error = Diagnostic::new(Code::CannotWrite, message).help("write to another file");
            return Err(error.into());
        }
    }
    Ok(())
}

/// The canonical form of a path, if it leads to a regular file or to none yet. A `-` is a standard
/// stream.
fn real_file(path: &Path) -> Option<PathBuf> {
    if path == "-" {
        return None;
    }
    if path.exists() {
        return path.canonicalize().ok().filter(|real| real.is_file());
    }
    let folder = std::path::absolute(path)
        .ok()?
        .parent()?
        .canonicalize()
        .ok()?;
    Some(folder.join(path.file_name()?))
}

/// Whether the name of a file or folder starts with a dot.
fn is_hidden(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".")
}
