//! Times whole processes.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

const ROUNDS: usize = 9;

/// A translator, whose last argument is the input.
pub struct Contender {
    pub name: &'static str,
    program: PathBuf,
    arguments: Vec<String>,
}

/// Medians of wall time and of peak resident memory.
pub struct Figures {
    pub seconds: f64,
    pub megabytes: f64,
}

pub fn complete(command: &mut Command) {
    assert!(
        command.status().is_ok_and(|status| status.success()),
        "{command:?} failed"
    );
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

impl Contender {
    pub fn new<'a>(
        name: &'static str,
        program: impl Into<PathBuf>,
        arguments: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        Self {
            name,
            program: program.into(),
            arguments: arguments.into_iter().map(String::from).collect(),
        }
    }

    /// The output is thrown away, so that the disk is not measured.
    pub fn command(&self, input: &Path) -> Command {
        let mut command = Command::new(&self.program);
        command
            .args(&self.arguments)
            .arg(input)
            .stdout(Stdio::null());
        command
    }

    fn once(&self, input: &Path) -> Figures {
        let (mut command, start) = (self.command(input), Instant::now());
        let used = command
            .spawn()
            .and_then(Wait4::wait4)
            .expect("the translator starts");
        assert!(used.status.success(), "{command:?} failed");
        Figures {
            seconds: start.elapsed().as_secs_f64(),
            megabytes: used.rusage.maxrss as f64 / 1e6,
        }
    }

    /// The median seconds of each phase that `--stats` tells of.
    pub fn phases(&self, input: &Path) -> impl Fn(&str) -> Option<f64> + use<> {
        let once = |_| {
            let output = self
                .command(input)
                .args(["--stats", "--message-format", "json"])
                .output();
            serde_json::from_slice(&output.expect("the translator starts").stderr)
                .expect("it prints statistics")
        };
        let runs: Vec<serde_json::Value> = (0..ROUNDS).map(once).collect();
        move |phase| median(runs.iter().filter_map(|run| run["seconds"][phase].as_f64()))
    }
}

/// The contenders take turns, so that a slow minute of the machine falls on all of them.
pub fn race(contenders: &[Contender], input: &Path) -> Vec<Figures> {
    let round = |_| {
        contenders
            .iter()
            .map(|contender| contender.once(input))
            .collect()
    };
    let rounds: Vec<Vec<Figures>> = (0..ROUNDS).map(round).collect();
    let of = |index: usize, part: fn(&Figures) -> f64| {
        median(rounds.iter().map(|it| part(&it[index]))).unwrap_or(f64::NAN)
    };
    let figures = |index| Figures {
        seconds: of(index, |it| it.seconds),
        megabytes: of(index, |it| it.megabytes),
    };
    (0..contenders.len()).map(figures).collect()
}
