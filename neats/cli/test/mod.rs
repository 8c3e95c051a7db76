//! `neats test`.
//!
//! ```text
//! find ─ samples ─ judge, on several threads ─ verdicts, in order ─ report, junit
//!                    ├─ worker: a process that translates, and can be stopped
//!                    ├─ expected: what the files beside a sample ask for
//!                    └─ program: builds and runs the translation
//! ```

mod diff;
mod expected;
mod find;
mod judge;
mod junit;
mod program;
mod report;
mod suite;
pub mod worker;

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use neats_runtime::Errors;
use neats_runtime::console::{self, Console};

use judge::{Judge, Judged};
use report::Report;
use suite::Sample;

/// Run samples against their expected results
#[derive(clap::Args)]
#[command(after_help = "\
A suite is a folder with grammar.eag and samples NAME.in, or with a suite.toml that names the grammar
and the suffix. Beside each sample stands NAME.out with its output, or NAME.err with a LINE:COLUMN for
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
    #[arg(long, value_parser = suite::suffix)]
    suffix: Option<String>,
    /// Also run the commands in a suite's [program] table, and compare with NAME.stdout
    #[arg(long)]
    execute: bool,
    /// Stop a sample after this time [default: the suite's, else 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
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

fn seconds(text: &str) -> Result<Duration, String> {
    suite::time_limit(text.parse().unwrap_or(f64::NAN))
}

impl Test {
    pub fn execute(self, console: Console) -> Result<ExitCode, Errors> {
        let samples = find::samples(&self, console)?;
        let mut report = Report::new(console, samples.len(), self.verbose);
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

    /// The report gets the results in the order of the samples, however the threads finish.
    fn judge_all<'a>(
        &self,
        samples: &'a [Sample],
        console: Console,
        report: &mut Report,
    ) -> Result<Vec<Judged<'a>>, Errors> {
        let jobs = self
            .jobs
            .or(thread::available_parallelism().ok())
            .map_or(1, NonZeroUsize::get);
        let next = &AtomicUsize::new(0);
        thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            for sender in std::iter::repeat_n(sender, jobs.min(samples.len())) {
                scope.spawn(move || {
                    let mut judge = Judge::new(self, console.message_format);
                    loop {
                        let index = next.fetch_add(1, Ordering::Relaxed);
                        let Some(sample) = samples.get(index) else {
                            break;
                        };
                        if sender.send((index, judge.judge(sample))).is_err() {
                            break;
                        }
                    }
                });
            }
            let (mut results, mut early) = (Vec::new(), BTreeMap::new());
            for (index, judged) in receiver {
                report.advance(&judged);
                early.insert(index, judged);
                while let Some(judged) = early.remove(&results.len()) {
                    report.show(&judged)?;
                    results.push(judged);
                }
            }
            Ok(results)
        })
    }
}
