//! Runs `neats` within bounds on memory and time, and prints a row of a table for each run.

use std::env;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};

use wait4::Wait4;

/// The address space of a run, as `ulimit -v` takes it.
const KIBIBYTES: u32 = 6_000_000;
/// The processor time within which the message must come.
const MAX_SECONDS: f64 = 10.0;
/// The processor time after which a run is killed.
const KILL_SECONDS: u32 = 60;

/// A run of `neats` in a folder with the files `grammar.eag` and `input`.
pub struct Run<'a> {
    pub grammar: String,
    pub arguments: &'a [&'a str],
    /// Texts, each with the number of times that it is repeated.
    pub input: &'a [(&'a str, usize)],
}

/// What a run did.
struct Outcome {
    messages: String,
    /// Whether it ended by itself, and not by a signal or a panic.
    has_ended_well: bool,
    /// User and system time together, which other work on the machine changes little.
    seconds: f64,
    megabytes: f64,
}

pub struct Table {
    /// Only the rows whose names contain this are run.
    filter: String,
    failures: usize,
}

impl Table {
    pub fn new() -> Self {
        // Cargo passes `--bench` too.
        let filter = env::args().skip(1).find(|word| !word.starts_with('-'));
        Self { filter: filter.unwrap_or_default(), failures: 0 }
    }

    pub fn start(&self, heading: &str) {
        println!("\n| {heading} | Code | Seconds | Peak MB |\n|---|---|---|---|");
    }

    /// Makes a run. Its messages must contain each of `expected`, of which the first is the code.
    pub fn row(&mut self, name: &str, expected: &[&str], run: &Run<'_>) {
        if !name.contains(&self.filter) {
            return;
        }
        let Outcome { messages, has_ended_well, seconds, megabytes } = measure(run);
        println!(
            "| {name} | {} | {seconds:.1} | {megabytes:.0} |",
            expected[0]
        );

        if !has_ended_well || !expected.iter().all(|words| messages.contains(words)) {
            eprintln!("FAILED: expected {expected:?}, but the messages are:\n{messages:.1000}");
            self.failures += 1;
        } else if seconds > MAX_SECONDS {
            eprintln!("FAILED: it may take {MAX_SECONDS} seconds");
            self.failures += 1;
        }
    }

    pub fn finish(self) -> ExitCode {
        if self.failures == 0 {
            return ExitCode::SUCCESS;
        }
        eprintln!("\nFailed rows: {}", self.failures);
        ExitCode::FAILURE
    }
}

/// Writes an input piece by piece. A child's peak memory counts from that of this process.
fn write_input(path: &Path, input: &[(&str, usize)]) -> io::Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    for &(text, count) in input {
        for _ in 0..count {
            file.write_all(text.as_bytes())?;
        }
    }
    file.flush()
}

fn measure(run: &Run<'_>) -> Outcome {
    let scratch = tempfile::tempdir().expect("there is a folder for scratch files");
    let path = |name| scratch.path().join(name);
    fs::write(path("grammar.eag"), &run.grammar).expect("the grammar is written");
    write_input(&path("input"), run.input).expect("the input is written");

    let script = format!(r#"ulimit -v {KIBIBYTES} && ulimit -t {KILL_SECONDS} && exec "$@""#);
    let neats = env::var_os("NEATS_COMMAND").unwrap_or(env!("CARGO_BIN_EXE_neats").into());
    let finished = Command::new("sh")
        .args(["-c", &script, "sh"])
        .arg(neats)
        .args(run.arguments)
        .current_dir(scratch.path())
        .stdout(Stdio::null())
        .stderr(File::create(path("messages")).expect("the file for messages is made"))
        .spawn()
        .and_then(Wait4::wait4)
        .expect("the shell starts");

    Outcome {
        messages: fs::read_to_string(path("messages")).expect("the messages are text"),
        has_ended_well: matches!(finished.status.code(), Some(0..=2)),
        seconds: (finished.rusage.utime + finished.rusage.stime).as_secs_f64(),
        megabytes: finished.rusage.maxrss as f64 / 1e6,
    }
}
