//! `neats test`, which runs samples against their expected results.
//!
//! ```text
//! find ─ samples ─ judge, on several threads ─ results, in order ─ report, junit
//!                    ├─ worker: a process that translates, and can be stopped
//!                    ├─ expected: what the files beside a sample ask for
//!                    ├─ comparison: how a result differs from that
//!                    └─ program: builds and runs the translation
//! ```

mod comparison;
mod descriptions;
mod diff;
mod expected;
mod failure;
mod find;
mod inputs;
mod judge;
mod junit;
mod paths;
mod program;
mod report;
mod results;
mod sample;
mod suite;
pub mod worker;

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{iter, thread};

use neats_runtime::Errors;
use neats_runtime::console::{self, Console};

use self::judge::Judge;
use self::report::TestReport;
use self::results::Judged;
use self::sample::Sample;
use super::refuse_to_overwrite;

/// Run samples against their expected results
#[derive(clap::Args)]
#[command(after_help = "\
A suite is a folder with grammar.eag and samples NAME.in, \
    or with a suite.toml that names the grammar
and the suffix. Beside each sample stands NAME.out with its output, \
    or NAME.err with a LINE:COLUMN for
each error (`*` for any errors), and perhaps NAME.args with options of `neats run`.

Examples:
  neats test
  neats test languages/pascal/samples/gcd.pas
  neats test samples --update
  neats test samples --grammar handed-in/kim.eag --junit kim.xml")]
pub struct Test {
    /// Samples, and folders to search at any depth
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    /// Write the results of the samples that fail as their expected ones
    #[arg(long)]
    update: bool,
    /// Use this grammar instead of the suite's own
    #[arg(long, value_name = "FILE")]
    grammar: Option<PathBuf>,
    /// The suffix of the samples [default: the suite's, else `in`]
    #[arg(long, value_parser = suite::parse_suffix)]
    suffix: Option<String>,
    /// Also run the commands in a suite's [program] table, and compare with NAME.stdout
    #[arg(long)]
    execute: bool,
    /// Stop a sample after this time [default: the suite's, else 10]
    #[arg(long, value_name = "SECONDS", value_parser = parse_timeout)]
    timeout: Option<Duration>,
    /// How many samples run at once [default: the number of processors]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Write the results there as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Also name the samples that pass
    #[arg(short, long)]
    verbose: bool,
}

/// Reads the value of `--timeout`. Something that is no number gets the message for a bad number.
fn parse_timeout(text: &str) -> Result<Duration, String> {
    suite::time_limit(text.parse().unwrap_or(f64::NAN))
}

impl Test {
    pub fn execute(self, console: Console) -> Result<ExitCode, Errors> {
        let samples = find::samples(&self, console)?;
        if let Some(path) = &self.junit {
            let inputs = inputs::files(&samples);
            refuse_to_overwrite(inputs.iter().map(PathBuf::as_path), Some(path))?;
        }
        let mut report = TestReport::new(&self, console, samples.len());
        let results = self.judge_all(&samples, console, &mut report)?;

        if !self.execute && samples.iter().any(|sample| sample.suite.program.is_some()) {
            report.print("The translations were not run; `--execute` does that.\n")?;
        }
        let status = report.finish(&results)?;
        if let Some(path) = &self.junit {
            console::write(Some(path), &junit::document(&results))?;
        }
        Ok(status)
    }

    /// Judges the samples on several threads, each of which takes the next sample when it is free.
    fn judge_all<'a>(
        &self,
        samples: &'a [Sample],
        console: Console,
        report: &mut TestReport,
    ) -> Result<Vec<Judged<'a>>, Errors> {
        let threads = self.jobs().min(samples.len());
        let next_index = &AtomicUsize::new(0);
        thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            // The threads take all the senders, so the channel closes when the last thread ends.
            for sender in iter::repeat_n(sender, threads) {
                scope.spawn(move || {
                    let mut judge = Judge::new(self, console.message_format);
                    loop {
                        let index = next_index.fetch_add(1, Ordering::Relaxed);
                        let Some(sample) = samples.get(index) else {
                            break;
                        };
                        if sender.send((index, judge.judge(sample))).is_err() {
                            break;
                        }
                    }
                });
            }
            report_in_order(receiver, report)
        })
    }

    /// How many samples may run at once.
    fn jobs(&self) -> usize {
        let jobs = self.jobs.or_else(|| thread::available_parallelism().ok());
        jobs.map_or(1, NonZeroUsize::get)
    }
}

/// Shows and collects the results in the order of their samples, however the threads finish. Each
/// result comes with the index of its sample.
fn report_in_order<'a>(
    receiver: Receiver<(usize, Judged<'a>)>,
    report: &mut TestReport,
) -> Result<Vec<Judged<'a>>, Errors> {
    let mut results = Vec::new();
    let mut waiting = BTreeMap::new();
    for (index, judged) in receiver {
        report.advance(&judged);
        waiting.insert(index, judged);
        while let Some(judged) = waiting.remove(&results.len()) {
            report.show(&judged)?;
            results.push(judged);
        }
    }
    Ok(results)
}
