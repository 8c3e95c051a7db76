//! What became of a sample.

use std::path::PathBuf;
use std::time::Duration;

use super::failure::Failure;
use super::sample::Sample;
use super::worker::RenderedError;

/// A sample that has been run.
pub struct Judged<'a> {
    pub sample: &'a Sample,
    /// How long it took to run and to compare.
    pub time: Duration,
    pub verdict: Verdict,
}

/// Whether a sample did what its files expect.
pub enum Verdict {
    Passed,
    /// It did not, and `--update` wrote its results to these files.
    Updated(Vec<PathBuf>),
    Failed(Failure),
    /// It could not be run, for the grammar or a file is at fault.
    Broken(Vec<RenderedError>),
}

/// How many samples got each verdict, and how long they took together.
#[derive(Default)]
pub struct Totals {
    pub passed: usize,
    pub updated: usize,
    pub failed: usize,
    pub broken: usize,
    pub time: Duration,
}

impl Totals {
    pub fn of<'a>(results: impl IntoIterator<Item = &'a Judged<'a>>) -> Self {
        let mut totals = Self::default();
        for judged in results {
            match judged.verdict {
                Verdict::Passed => totals.passed += 1,
                Verdict::Updated(_) => totals.updated += 1,
                Verdict::Failed(_) => totals.failed += 1,
                Verdict::Broken(_) => totals.broken += 1,
            }
            totals.time += judged.time;
        }
        totals
    }

    /// The number of samples.
    pub fn samples(&self) -> usize {
        self.passed + self.updated + self.failed + self.broken
    }
}
