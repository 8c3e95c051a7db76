//! Builds and runs a translation, by the commands in the `[program]` table of `suite.toml`.

use std::fs::{self, File};
use std::io::{self, PipeReader, PipeWriter, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use neats_runtime::diagnostics::decode::{self, reason};
use serde::Deserialize;
use wait_timeout::ChildExt;

use super::diff::excerpt;
use super::failure::Failure;

/// How many MiB a command may print.
const MOST_MIB: usize = 16;
const MOST_BYTES: usize = MOST_MIB << 20;

/// The `[program]` table. Each command is a list of words, of which the first names what to run.
/// The name of this type shows in the message for a `program` that is no table.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Program {
    /// The name that the translation gets, in a scratch folder where the commands run.
    file: String,
    /// The command that makes a program of that file. It is empty if none is needed.
    #[serde(default)]
    build: Vec<String>,
    run: Vec<String>,
}

/// Which of the two commands is run. That decides what its standard streams are.
enum ProgramStep {
    /// The command has no input, and its messages count as its output.
    Build,
    /// The command has this input, and its messages are discarded.
    Run(Stdio),
}

/// A command that has ended in time.
struct Finished {
    status: ExitStatus,
    output: String,
}

impl Program {
    /// What the translation prints when it is run with the file `stdin`, which need not exist. Its
    /// exit status is its own affair, unless it crashes. Each command gets the time `limit`.
    pub fn output(
        &self,
        translation: &str,
        stdin: &Path,
        limit: Duration,
    ) -> Result<String, Failure> {
        let scratch = tempfile::tempdir().map_err(cannot_prepare)?;
        let folder = scratch.path();
        let file_name = Path::new(&self.file).file_name().unwrap_or_default();
        fs::write(folder.join(file_name), translation).map_err(cannot_prepare)?;

        if !self.build.is_empty() {
            let Finished { status, output } =
                execute(&self.build, folder, ProgramStep::Build, limit)?;
            if !status.success() {
                let summary = format!("`{}` failed ({status})", self.build.join(" "));
                return Err(Failure::new(summary).with_details(&excerpt(&output)));
            }
        }

        let stdin = if stdin.exists() {
            File::open(stdin).map_err(cannot_prepare)?.into()
        } else {
            Stdio::null()
        };
        let Finished { status, output } =
            execute(&self.run, folder, ProgramStep::Run(stdin), limit)?;
        if is_crash(status.code()) {
            let summary = format!("the program crashed ({status})");
            return Err(Failure::new(summary).with_details(&excerpt(&output)));
        }
        Ok(output)
    }
}

/// Whether the system ended a process that has this exit code. After a signal there is no code.
/// Windows gives the NTSTATUS of the exception, which is far above any code of Unix.
fn is_crash(code: Option<i32>) -> bool {
    const FATAL_APP_EXIT: u32 = 0x4000_0015;
    match code.map(i32::cast_unsigned) {
        None | Some(FATAL_APP_EXIT) => true,
        // These are the traps, such as a breakpoint, and the errors. `exit(-1)` is neither.
        Some(code) => matches!(code, 0x8000_0001..=0x8000_0004 | 0xC000_0000..=0xCFFF_FFFF),
    }
}

/// Runs a command in a folder. The process is gone when this returns.
fn execute(
    words: &[String],
    folder: &Path,
    step: ProgramStep,
    limit: Duration,
) -> Result<Finished, Failure> {
    let [name, arguments @ ..] = words else {
        return Err(Failure::new("the command `run` is empty"));
    };
    let (reader, writer) = io::pipe().map_err(cannot_run(name))?;
    let mut child = spawn(name, arguments, folder, step, writer).map_err(cannot_run(name))?;
    let finished = wait_for(&mut child, name, reader, limit);

    // Killing a process that has ended does no harm.
    let _ = child.kill().and_then(|()| child.wait());
    finished
}

/// Starts a process that prints to `output`. No other copy of that end of the pipe is left when
/// this returns, so the reader sees the pipe end with the process.
fn spawn(
    name: &str,
    arguments: &[String],
    folder: &Path,
    step: ProgramStep,
    output: PipeWriter,
) -> io::Result<Child> {
    let program = if name.contains('/') {
        folder.join(name)
    } else {
        PathBuf::from(name)
    };
    let mut command = Command::new(program);
    command.args(arguments).current_dir(folder);
    match step {
        ProgramStep::Build => command.stdin(Stdio::null()).stderr(output.try_clone()?),
        ProgramStep::Run(stdin) => command.stdin(stdin).stderr(Stdio::null()),
    };
    command.stdout(output).spawn()
}

/// Waits for the end of a process's output and then for the process, within one time limit.
fn wait_for(
    child: &mut Child,
    name: &str,
    output: PipeReader,
    limit: Duration,
) -> Result<Finished, Failure> {
    let started = Instant::now();
    let timed_out = || Failure::timed_out(&format!("`{name}`"), limit);

    let Ok(bytes) = read_in_background(output).recv_timeout(limit) else {
        return Err(timed_out());
    };
    if bytes.len() > MOST_BYTES {
        let summary = format!("`{name}` printed more than {MOST_MIB} MiB");
        return Err(Failure::new(summary));
    }

    let time_left = limit.saturating_sub(started.elapsed());
    match child.wait_timeout(time_left).map_err(cannot_run(name))? {
        Some(status) => Ok(Finished { status, output: decode_output(&bytes) }),
        None => Err(timed_out()),
    }
}

/// Reads a pipe to its end, or to one byte more than a command may print. This takes a thread,
/// because a read has no time limit.
fn read_in_background(pipe: PipeReader) -> Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut bytes = Vec::new();
        // After an error, what was read until then is the output.
        let _ = pipe.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes);
        sender.send(bytes)
    });
    receiver
}

/// Decodes what a program prints in the same way as the file that it is compared with.
fn decode_output(bytes: &[u8]) -> String {
    match decode::read("", bytes, bytes.len(), MOST_BYTES) {
        Ok((source, _warning)) => source.text().into(),
        Err(_) => String::from_utf8_lossy(bytes).into(),
    }
}

fn cannot_prepare(error: io::Error) -> Failure {
    Failure::new(format!("cannot prepare the program: {}", reason(&error)))
}

/// A function that turns an error in running the command `name` into a failure.
fn cannot_run(name: &str) -> impl Fn(io::Error) -> Failure {
    move |error| Failure::new(format!("cannot run `{name}`: {}", reason(&error)))
}

#[cfg(test)]
mod tests {
    use super::is_crash;

    #[test]
    fn an_exception_of_windows_is_a_crash_and_an_exit_is_none() {
        let access_violation = 0xC000_0005_u32;
        let stack_overflow = 0xC000_00FD;
        let breakpoint = 0x8000_0003;
        for status in [access_violation, stack_overflow, breakpoint] {
            assert!(is_crash(Some(status.cast_signed())));
        }
        for code in [0, 1, 255, 1000, -1, -1000] {
            assert!(!is_crash(Some(code)));
        }
    }
}
