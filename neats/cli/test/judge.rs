//! Runs one sample, and compares what it gives with what is expected.

use std::fs;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use neats_runtime::diagnostics::decode::reason;
use neats_runtime::diagnostics::render::MessageFormat;
use neats_runtime::diagnostics::wording::count;
use neats_runtime::{Code, Diagnostic, Errors, Source, console};

use super::expected::{Expected, listing};
use super::suite::{Sample, read_if_there};
use super::worker::{Fault, Reply, Request, Setup, Worker};
use super::{Test, diff};

/// Loading a grammar does not count against a sample's time, but has at least this long itself.
const LOADING: Duration = Duration::from_secs(60);
/// How many of a sample's errors are drawn.
const MOST_ERRORS: usize = 5;

pub struct Judged<'a> {
    pub sample: &'a Sample,
    pub time: Duration,
    pub verdict: Verdict,
}

pub enum Verdict {
    Passed,
    /// These expected results were written.
    Updated(Vec<PathBuf>),
    Failed(Failure),
    /// The sample could not be run, for the grammar or a file is at fault.
    Broken(Vec<Fault>),
}

pub struct Failure {
    pub summary: String,
    /// In colour.
    pub details: String,
}

impl Failure {
    pub fn new(summary: impl Into<String>) -> Self {
        Self { summary: summary.into(), details: String::new() }
    }

    #[must_use]
    pub fn with(mut self, details: String) -> Self {
        self.details += &details;
        self
    }
}

/// What a grammar made of a sample.
type Outcome = Result<String, Vec<Fault>>;

pub struct Judge<'a> {
    options: &'a Test,
    format: MessageFormat,
    /// The worker, what it was last asked to load, and its reply.
    worker: Option<(Worker, Setup, Reply)>,
}

impl<'a> Judge<'a> {
    pub fn new(options: &'a Test, format: MessageFormat) -> Self {
        Self { options, format, worker: None }
    }

    pub fn judge<'s>(&mut self, sample: &'s Sample) -> Judged<'s> {
        let started = Instant::now();
        let verdict = self
            .verdict(sample)
            .unwrap_or_else(|errors| Verdict::Broken(Fault::all(&errors, self.format)));
        Judged { sample, time: started.elapsed(), verdict }
    }

    fn verdict(&mut self, sample: &Sample) -> Result<Verdict, Errors> {
        let (expected, suite) = (Expected::of(sample)?, &sample.suite);
        let outcome = match self.translate(sample, sample.arguments()?) {
            Ok(Reply::Done(output)) => Ok(output),
            Ok(Reply::Rejected(faults)) => Err(faults),
            Ok(Reply::Broken(faults)) => return Ok(Verdict::Broken(faults)),
            Err(why) => return Ok(Verdict::Failed(Failure::new(why))),
        };
        let mut written = Vec::new();
        match compare(sample, &expected, &outcome) {
            Some(_) if self.options.update => written.push(update(sample, &outcome)?),
            Some(failure) => return Ok(Verdict::Failed(failure)),
            None => {}
        }
        if let (Ok(translation), Some(program), true) =
            (&outcome, &suite.program, self.options.execute)
        {
            let printed = match program.output(translation, &sample.beside("stdin"), suite.timeout)
            {
                Ok(printed) => printed,
                Err(failure) => return Ok(Verdict::Failed(failure)),
            };
            let path = sample.beside("stdout");
            let expected =
                read_if_there(&path)?.unwrap_or_else(|| Source::new("no file, so no output", ""));
            match differs(
                "the program's output is not as expected",
                &expected,
                &printed,
            ) {
                Some(_) if self.options.update => {
                    console::write(Some(&path), printed.as_bytes())?;
                    written.push(path);
                }
                Some(failure) => return Ok(Verdict::Failed(failure)),
                None => {}
            }
        }
        Ok(if written.is_empty() {
            Verdict::Passed
        } else {
            Verdict::Updated(written)
        })
    }

    fn translate(&mut self, sample: &Sample, arguments: Vec<String>) -> Result<Reply, String> {
        let suite = &sample.suite;
        let setup = Setup {
            grammar: suite.grammar.clone().into(),
            folder: suite.folder.clone().into(),
            arguments,
        };
        let (mut worker, loaded) = match self.worker.take() {
            Some((worker, last, reply)) => (worker, (last == setup).then_some(reply)),
            None => (Worker::start(self.format)?, None),
        };
        let loaded = match loaded {
            Some(reply) => reply,
            None => worker.ask(&Request::Load(setup.clone()), suite.timeout.max(LOADING))?,
        };
        let reply = match &loaded {
            Reply::Done(_) => worker.ask(
                &Request::Translate(sample.input.clone().into()),
                suite.timeout,
            )?,
            Reply::Rejected(faults) | Reply::Broken(faults) => Reply::Broken(faults.clone()),
        };
        self.worker = Some((worker, setup, loaded));
        Ok(reply)
    }
}

fn compare(sample: &Sample, expected: &Expected, outcome: &Outcome) -> Option<Failure> {
    let err = sample.beside("err").display().to_string();
    let unknown =
        || Failure::new("it has no expected result; if this one is right, `--update` writes it");
    match (expected, outcome) {
        (Expected::Output(expected), Ok(output)) => {
            differs("the output is not as expected", expected, output)
        }
        (Expected::Errors(places), Err(faults)) => {
            let differences = places.differences(faults);
            let failure = Failure::new("the errors are not as expected")
                .with(diff::signed(&err, &differences));
            (!differences.is_empty()).then(|| failure.with(drawn(places.others(faults))))
        }
        (Expected::Errors(_), Ok(output)) => Some(
            Failure::new(format!("it is accepted, but `{err}` expects errors"))
                .with(diff::quoted(output)),
        ),
        (Expected::Nothing, Ok(_)) if sample.suite.accept => None,
        (Expected::Nothing, Ok(output)) => Some(unknown().with(diff::quoted(output))),
        (Expected::Nothing, Err(faults)) if !sample.suite.accept => {
            Some(unknown().with(drawn(faults.iter())))
        }
        (_, Err(faults)) => {
            Some(Failure::new("it is rejected, but should be accepted").with(drawn(faults.iter())))
        }
    }
}

/// Line ends are compared as a [`Source`] has them, so it does not matter how the file was saved.
fn differs(summary: &str, expected: &Source, actual: &str) -> Option<Failure> {
    let actual = Source::new("", actual);
    (expected.text() != actual.text()).then(|| {
        Failure::new(summary).with(diff::unified(
            expected.name(),
            expected.text(),
            actual.text(),
        ))
    })
}

fn drawn<'a>(mut faults: impl Iterator<Item = &'a Fault>) -> String {
    let shown: String = faults
        .by_ref()
        .take(MOST_ERRORS)
        .map(|fault| fault.rendered.as_str())
        .collect();
    match faults.count() {
        0 => shown,
        rest => format!("{shown}… and {}\n", count(rest, "more error")),
    }
}

/// Writes `NAME.out` or `NAME.err`, and removes the other.
fn update(sample: &Sample, outcome: &Outcome) -> Result<PathBuf, Errors> {
    let (new, text, stale) = match outcome {
        Ok(output) => (sample.beside("out"), output.clone(), sample.beside("err")),
        Err(faults) => (sample.beside("err"), listing(faults), sample.beside("out")),
    };
    console::write(Some(&new), text.as_bytes())?;
    if stale.exists() {
        fs::remove_file(&stale).map_err(|error| {
            Diagnostic::new(
                Code::CannotWrite,
                format!("cannot remove `{}`: {}", stale.display(), reason(&error)),
            )
        })?;
    }
    Ok(new)
}
