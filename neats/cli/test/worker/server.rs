//! What runs in a worker: the hidden command that answers requests.

use std::io;
use std::process::{self, ExitCode};

use neats_runtime::console::{self, Console};
use neats_runtime::{Errors, Source};

use super::{RenderedError, Reply, Request, json_line, listen};
use crate::cli::is_rejection;
use crate::cli::run::{Run, Stage};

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
            let run = setup.command()?;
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
