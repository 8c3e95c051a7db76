//! Times whole processes.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use serde_json::Value;
use wait4::Wait4;

/// Each figure is the median of this many runs.
const ROUNDS: usize = 9;

/// Runs a command that must succeed.
pub fn run(command: &mut Command) {
    let has_succeeded = command.status().is_ok_and(|status| status.success());
    assert!(has_succeeded, "{command:?} failed");
}

/// The command line of a translator, without its last argument, which is the input.
pub struct Translator {
    pub name: &'static str,
    program: PathBuf,
    arguments: Vec<String>,
}

/// Wall time and peak resident memory.
pub struct Usage {
    pub seconds: f64,
    pub megabytes: f64,
}

/// What `--stats` printed in each of several runs.
pub struct Statistics {
    runs: Vec<Value>,
}

impl Translator {
    pub fn new(name: &'static str, program: impl Into<PathBuf>, arguments: &[&str]) -> Self {
        let arguments = arguments.iter().copied().map(String::from).collect();
        Self { name, program: program.into(), arguments }
    }

    /// The command that translates `input`. It discards the output, so the disk is not measured.
    pub fn command(&self, input: &Path) -> Command {
        let mut command = Command::new(&self.program);
        command
            .args(&self.arguments)
            .arg(input)
            .stdout(Stdio::null());
        command
    }

    fn measure_once(&self, input: &Path) -> Usage {
        let mut command = self.command(input);
        let start = Instant::now();
        let finished = command
            .spawn()
            .and_then(Wait4::wait4)
            .expect("the translator starts");
        assert!(finished.status.success(), "{command:?} failed");
        Usage {
            seconds: start.elapsed().as_secs_f64(),
            megabytes: finished.rusage.maxrss as f64 / 1e6,
        }
    }

    pub fn statistics(&self, input: &Path) -> Statistics {
        let mut runs = Vec::new();
        for _ in 0..ROUNDS {
            let output = self
                .command(input)
                .args(["--stats", "--message-format", "json"])
                .output()
                .expect("the translator starts");
            runs.push(serde_json::from_slice(&output.stderr).expect("it prints statistics"));
        }
        Statistics { runs }
    }
}

impl Statistics {
    /// The median time of a phase, or `None` if the translator has no such phase.
    pub fn seconds(&self, phase: &str) -> Option<f64> {
        let seconds_in = |run: &Value| run["seconds"][phase].as_f64();
        median(self.runs.iter().filter_map(seconds_in))
    }
}

/// The median usage of each translator on its input.
///
/// The translators take turns, so that a slow period of the machine affects all of them alike.
pub fn measure(jobs: &[(&Translator, &Path)]) -> Vec<Usage> {
    let mut samples: Vec<Vec<Usage>> = jobs.iter().map(|_| Vec::new()).collect();
    for _ in 0..ROUNDS {
        for ((translator, input), runs) in jobs.iter().zip(&mut samples) {
            runs.push(translator.measure_once(input));
        }
    }
    samples.iter().map(|runs| median_usage(runs)).collect()
}

fn median_usage(runs: &[Usage]) -> Usage {
    Usage {
        seconds: median(runs.iter().map(|run| run.seconds)).unwrap_or(f64::NAN),
        megabytes: median(runs.iter().map(|run| run.megabytes)).unwrap_or(f64::NAN),
    }
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}
