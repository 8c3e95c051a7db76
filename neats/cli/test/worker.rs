//! A process that translates samples. It keeps its grammar loaded from one sample to the next, and
//! unlike a thread it can be stopped when time is up. Requests and replies are lines of JSON.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{self, Child, ChildStdin, Command, ExitCode, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;
use std::{env, thread};

use clap::Parser;
use neats_runtime::console::{self, Console};
use neats_runtime::diagnostics::decode::reason;
use neats_runtime::diagnostics::render::{MessageFormat, render};
use neats_runtime::{Code, Diagnostic, Errors, Source};
use serde::{Deserialize, Serialize};

use super::suite::tidy;
use crate::cli::run::Run;

/// The name of the hidden command that serves requests.
pub const COMMAND: &str = "test-worker";

/// A grammar with options of `neats run`, whose paths start from `folder`.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Setup {
    pub grammar: OsString,
    pub folder: OsString,
    pub arguments: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub enum Request {
    Load(Setup),
    /// Translates this file with what was loaded last.
    Translate(OsString),
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Reply {
    Done(String),
    Rejected(Vec<Fault>),
    /// The grammar, the options or a file is at fault.
    Broken(Vec<Fault>),
}

/// An error, in a form that can pass between processes.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Fault {
    pub place: Option<(usize, usize)>,
    pub message: String,
    /// In colour.
    pub rendered: String,
}

impl Fault {
    pub fn all(errors: &Errors, format: MessageFormat) -> Vec<Self> {
        let fault = |error: &Diagnostic| Self {
            place: error.location().map(|at| (at.line(), at.column())),
            message: error.message.clone(),
            rendered: render(error, format, true),
        };
        errors
            .iter()
            .filter(|one| one.is_error())
            .map(fault)
            .collect()
    }
}

/// The end of a worker that `neats test` holds. Dropping it stops the process.
pub struct Worker {
    process: Child,
    requests: ChildStdin,
    replies: Receiver<Reply>,
}

impl Worker {
    pub fn start(format: MessageFormat) -> Result<Self, String> {
        let format = clap::ValueEnum::to_possible_value(&format).unwrap_or_default();
        let start = || {
            let (pipe, its_end) = io::pipe()?;
            let mut process = Command::new(env::current_exe()?)
                .args([COMMAND, "--message-format", format.get_name()])
                .stdin(Stdio::piped())
                .stdout(its_end)
                .stderr(Stdio::null())
                .spawn()?;
            let requests = process.stdin.take().ok_or(io::ErrorKind::BrokenPipe)?;
            Ok(Self { process, requests, replies: listen(pipe, || ()) })
        };
        start()
            .map_err(|error| format!("cannot start a process to translate it: {}", reason(&error)))
    }

    /// After an `Err`, which says why no reply came, the worker is of no more use.
    pub fn ask(&mut self, request: &Request, limit: Duration) -> Result<Reply, String> {
        // If the process has gone, the wait for its reply shows it.
        let _ = self.requests.write_all(&line(request));
        self.replies
            .recv_timeout(limit)
            .map_err(|error| match error {
                RecvTimeoutError::Timeout => timed_out("the translation", limit),
                RecvTimeoutError::Disconnected => {
                    let _ = self.process.kill();
                    let status = self
                        .process
                        .wait()
                        .map_or_else(|error| reason(&error), |status| status.to_string());
                    format!("the translation ended without a result ({status})")
                }
            })
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

pub fn timed_out(what: &str, limit: Duration) -> String {
    format!("{what} timed out after {} s", limit.as_secs_f64())
}

fn line(message: &impl Serialize) -> Vec<u8> {
    let mut line = serde_json::to_vec(message).unwrap_or_default();
    line.push(b'\n');
    line
}

/// Reads messages on a thread of their own, which calls `at_end` when the stream ends.
fn listen<T>(stream: impl io::Read + Send + 'static, at_end: fn()) -> Receiver<T>
where
    T: serde::de::DeserializeOwned + Send + 'static,
{
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut messages = BufReader::new(stream)
            .lines()
            .map_while(|line| serde_json::from_str(&line.ok()?).ok());
        let _ = messages.try_for_each(|message| sender.send(message));
        at_end();
    });
    receiver
}

/// The options in `suite.toml` and `NAME.args`. Those about messages make no difference to a result.
#[derive(Parser)]
#[command(
    no_binary_name = true,
    disable_help_flag = true,
    args_override_self = true
)]
struct Options {
    #[command(flatten)]
    run: Run,
    #[command(flatten)]
    console: Console,
}

impl Setup {
    fn parse(&self) -> Result<Run, Diagnostic> {
        let wrong = |why: &str| {
            Diagnostic::new(
                Code::FaultySample,
                format!(
                    "the options `{}` are wrong: {why}",
                    self.arguments.join(" ")
                ),
            )
            .note(
                "they are options of `neats run`, from `args` in `suite.toml` and from `NAME.args`",
            )
        };
        let words = ["grammar"]
            .into_iter()
            .chain(self.arguments.iter().map(String::as_str));
        let Options { mut run, .. } = Options::try_parse_from(words).map_err(|error| {
            wrong(
                error
                    .to_string()
                    .lines()
                    .next()
                    .unwrap_or_default()
                    .trim_start_matches("error: "),
            )
        })?;
        if run.job.input.is_some() || run.job.output.is_some() {
            return Err(wrong("they name an input or an output")
                .help("put quotes round a value with spaces"));
        }
        run.grammar = PathBuf::from(&self.grammar);
        run.then
            .iter_mut()
            .for_each(|grammar| *grammar = tidy(&Path::new(&self.folder).join(&grammar)));
        Ok(run)
    }
}

/// Answers requests. It ends as soon as `neats test` does, even in the middle of one.
pub fn serve(console: Console) -> Result<ExitCode, Errors> {
    let mut loaded = None;
    for request in listen(io::stdin(), || process::exit(0)) {
        let mut answer = || match &request {
            Request::Load(setup) => {
                let run = setup.parse()?;
                loaded = Some((run.stages(console)?, run));
                Ok(Vec::new())
            }
            Request::Translate(input) => match &mut loaded {
                Some((stages, run)) => run.translate(stages, Source::read(input)?.0),
                None => Ok(Vec::new()),
            },
        };
        let reply = match answer() {
            Ok(output) => Reply::Done(String::from_utf8_lossy(&output).into_owned()),
            Err(errors) if errors.exit_status() == 1 => {
                Reply::Rejected(Fault::all(&errors, console.message_format))
            }
            Err(errors) => Reply::Broken(Fault::all(&errors, console.message_format)),
        };
        console::write(None, &line(&reply))?;
    }
    Ok(ExitCode::SUCCESS)
}
