//! What runs in a worker: the hidden command that answers requests.

use std::path::{Path, PathBuf};
use std::process::{self, ExitCode};
use std::{io, iter};

use clap::Parser;
use neats_runtime::console::{self, Console};
use neats_runtime::{Code, Diagnostic, Errors, Source};

use super::{RenderedError, Reply, Request, Setup, json_line, listen};
use crate::cli::is_rejection;
use crate::cli::run::{Run, Stage};
use crate::cli::test::paths::tidy;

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

/// What the last successful [`Request::Load`] has loaded.
struct LoadedSetup {
    run: Run,
    stages: Vec<Stage>,
}

/// Answers requests. The process ends as soon as `neats test` does, even in the middle of one.
pub fn serve(console: Console) -> Result<ExitCode, Errors> {
    let format = console.message_format;
    let mut loaded = None;
    for request in listen(io::stdin(), || process::exit(0)) {
        let reply = match answer(request, &mut loaded, console) {
            Ok(output) => Reply::Done(String::from_utf8_lossy(&output).into_owned()),
            Err(errors) if is_rejection(&errors) => {
                Reply::Rejected(RenderedError::all(&errors, format))
            }
            Err(errors) => Reply::Broken(RenderedError::all(&errors, format)),
        };
        console::write(None, &json_line(&reply))?;
    }
    Ok(ExitCode::SUCCESS)
}

/// Carries out a request, and gives its output.
fn answer(
    request: Request,
    loaded: &mut Option<LoadedSetup>,
    console: Console,
) -> Result<Vec<u8>, Errors> {
    match request {
        Request::Load(setup) => {
            let run = parse_setup(&setup)?;
            let stages = run.load_stages(console)?;
            *loaded = Some(LoadedSetup { run, stages });
            Ok(Vec::new())
        }
        Request::Translate(input) => {
            let Some(LoadedSetup { run, stages }) = loaded else {
                return Ok(Vec::new());
            };
            let (source, _warning) = Source::read(input)?;
            run.translate(stages, source)
        }
    }
}

/// The `neats run` command that a setup stands for.
fn parse_setup(setup: &Setup) -> Result<Run, Diagnostic> {
    // The parser requires a grammar, so it gets a placeholder.
    let words = iter::once("grammar").chain(setup.arguments.iter().map(String::as_str));
    let mut run = match SampleOptions::try_parse_from(words) {
        Ok(options) => options.run,
        Err(error) => {
            let complaint = error.to_string();
            let first_line = complaint.lines().next().unwrap_or_default();
            let reason = first_line.trim_start_matches("error: ");
            return Err(wrong_options(setup, reason));
        }
    };
    if run.job.input.is_some() || run.job.output.is_some() {
        let error = wrong_options(setup, "they name an input or an output");
        return Err(error.help("put quotes round a value with spaces"));
    }

    run.grammar = PathBuf::from(&setup.grammar);
    let folder = Path::new(&setup.folder);
    for grammar in &mut run.then {
        *grammar = tidy(&folder.join(&grammar));
    }
    Ok(run)
}

fn wrong_options(setup: &Setup, reason: &str) -> Diagnostic {
    let options = setup.arguments.join(" ");
    let message = format!("the options `{options}` are wrong: {reason}");
    Diagnostic::new(Code::FaultySample, message)
        .note("they are options of `neats run`, from `args` in `suite.toml` and from `NAME.args`")
}
