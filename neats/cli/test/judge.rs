//! Runs one sample and gives its verdict. Under `--update` it also writes the expected results.

use std::fs;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use neats_runtime::diagnostics::decode::reason;
use neats_runtime::diagnostics::render::MessageFormat;
use neats_runtime::{Code, Diagnostic, Errors, Source, console};

use super::Test;
use super::comparison::{Actual, compare, compare_texts};
use super::descriptions::read_if_present;
use super::expected::{Expected, error_listing};
use super::failure::Failure;
use super::program::Program;
use super::results::{Judged, Verdict};
use super::sample::Sample;
use super::worker::{RenderedError, Reply, Request, Setup, Worker};

/// Loading a grammar does not count against a sample's time, but has at least this long itself.
const LOADING_TIME: Duration = Duration::from_secs(60);

/// Judges samples one after another. Each thread has one judge, and each judge has one worker.
pub struct Judge<'a> {
    options: &'a Test,
    format: MessageFormat,
    /// There is no worker before the first sample, or after one has failed to reply.
    worker: Option<LoadedWorker>,
}

/// A worker that has been asked to load a grammar.
struct LoadedWorker {
    worker: Worker,
    setup: Setup,
    /// Why it could not, if the grammar or the options are at fault.
    load_errors: Option<Vec<RenderedError>>,
}

/// Why a sample has neither passed nor been updated.
enum NotPassed {
    /// The sample fails.
    Failed(Failure),
    /// The worker has found the grammar, the options or a file at fault.
    Broken(Vec<RenderedError>),
    /// A file beside the sample cannot be read, understood or written.
    BadFile(Errors),
}

impl From<Failure> for NotPassed {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure)
    }
}

impl From<Errors> for NotPassed {
    fn from(errors: Errors) -> Self {
        Self::BadFile(errors)
    }
}

impl<'a> Judge<'a> {
    pub fn new(options: &'a Test, format: MessageFormat) -> Self {
        Self { options, format, worker: None }
    }

    pub fn judge<'s>(&mut self, sample: &'s Sample) -> Judged<'s> {
        let started = Instant::now();
        let verdict = match self.check_sample(sample) {
            Ok(updated) if updated.is_empty() => Verdict::Passed,
            Ok(updated) => Verdict::Updated(updated),
            Err(NotPassed::Failed(failure)) => Verdict::Failed(failure),
            Err(NotPassed::Broken(errors)) => Verdict::Broken(errors),
            Err(NotPassed::BadFile(errors)) => {
                Verdict::Broken(RenderedError::all(&errors, self.format))
            }
        };
        Judged { sample, time: started.elapsed(), verdict }
    }

    /// Translates a sample and compares the result, and under `--execute` does the same for what
    /// the translation prints. It gives the files that `--update` wrote.
    fn check_sample(&mut self, sample: &Sample) -> Result<Vec<PathBuf>, NotPassed> {
        let expected = Expected::of(sample)?;
        let actual = self.translate(sample)?;

        let mut updated = Vec::new();
        if let Err(failure) = compare(sample, &expected, &actual) {
            if !self.options.update {
                return Err(failure.into());
            }
            updated.push(write_as_expected(sample, &actual)?);
        }
        if self.options.execute
            && let Some(program) = &sample.suite.program
            && let Actual::Output(translation) = &actual
        {
            updated.extend(self.check_program(sample, program, translation)?);
        }
        Ok(updated)
    }

    /// Runs a translation, and compares what it prints with `NAME.stdout`. It gives the path of
    /// that file if `--update` wrote it.
    fn check_program(
        &self,
        sample: &Sample,
        program: &Program,
        translation: &str,
    ) -> Result<Option<PathBuf>, NotPassed> {
        let printed = program.output(translation, &sample.beside("stdin"), sample.suite.timeout)?;
        let path = sample.beside("stdout");
        let expected =
            read_if_present(&path)?.unwrap_or_else(|| Source::new("no file, so no output", ""));

        let summary = "the program's output is not as expected";
        match compare_texts(&expected, &printed, summary) {
            Ok(()) => Ok(None),
            Err(_) if self.options.update => {
                console::write(Some(&path), printed.as_bytes())?;
                Ok(Some(path))
            }
            Err(failure) => Err(failure.into()),
        }
    }

    /// Has the worker translate a sample. It loads the grammar only if the sample before had
    /// another one, or other options.
    fn translate(&mut self, sample: &Sample) -> Result<Actual, NotPassed> {
        let suite = &sample.suite;
        let setup = Setup::of(sample)?;

        // The worker is put back only after it has replied. Otherwise it is dropped, and so killed.
        let loading_time = suite.timeout.max(LOADING_TIME);
        let mut loaded = match self.worker.take() {
            Some(loaded) if loaded.setup == setup => loaded,
            Some(loaded) => LoadedWorker::load(loaded.worker, setup, loading_time)?,
            None => LoadedWorker::load(Worker::start(self.format)?, setup, loading_time)?,
        };
        let reply = loaded.translate(sample)?;
        self.worker = Some(loaded);

        match reply {
            Reply::Done(output) => Ok(Actual::Output(output)),
            Reply::Rejected(errors) => Ok(Actual::Errors(errors)),
            Reply::Broken(errors) => Err(NotPassed::Broken(errors)),
        }
    }
}

impl LoadedWorker {
    fn load(mut worker: Worker, setup: Setup, limit: Duration) -> Result<Self, Failure> {
        let load_errors = match worker.ask(&Request::Load(setup.clone()), limit)? {
            Reply::Done(_) => None,
            Reply::Rejected(errors) | Reply::Broken(errors) => Some(errors),
        };
        Ok(Self { worker, setup, load_errors })
    }

    fn translate(&mut self, sample: &Sample) -> Result<Reply, Failure> {
        if let Some(errors) = &self.load_errors {
            return Ok(Reply::Broken(errors.clone()));
        }
        let request = Request::Translate(sample.input.clone().into());
        self.worker.ask(&request, sample.suite.timeout)
    }
}

/// Writes a sample's result to `NAME.out` or `NAME.err`, and removes the other of the two. It gives
/// the path of the one that it wrote.
fn write_as_expected(sample: &Sample, actual: &Actual) -> Result<PathBuf, Errors> {
    let (written, stale) = match actual {
        Actual::Output(_) => (sample.beside("out"), sample.beside("err")),
        Actual::Errors(_) => (sample.beside("err"), sample.beside("out")),
    };
    let text = match actual {
        Actual::Output(output) => output,
        Actual::Errors(errors) => &error_listing(errors),
    };
    console::write(Some(&written), text.as_bytes())?;

    if stale.exists()
        && let Err(error) = fs::remove_file(&stale)
    {
        let message = format!("cannot remove `{}`: {}", stale.display(), reason(&error));
        return Err(Diagnostic::new(Code::CannotWrite, message).into());
    }
    Ok(written)
}
