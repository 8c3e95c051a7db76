//! Builds and runs a translation, by the commands in the `[program]` table of `suite.toml`.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use neats_runtime::diagnostics::decode::{self, reason};
use serde::Deserialize;
use wait_timeout::ChildExt;

use super::diff::quoted;
use super::judge::Failure;
use super::worker::timed_out;

/// The most bytes that a command may print.
const MOST_BYTES: usize = 16 << 20;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Program {
    /// The name that the translation gets, in a scratch folder where the commands run.
    file: String,
    #[serde(default)]
    build: Vec<String>,
    run: Vec<String>,
}

impl Program {
    /// What the program prints. Its exit status is its own affair, unless a signal ends it.
    pub fn output(
        &self,
        translation: &str,
        stdin: &Path,
        limit: Duration,
    ) -> Result<String, Failure> {
        let cannot =
            |error| Failure::new(format!("cannot prepare the program: {}", reason(&error)));
        let folder = tempfile::tempdir().map_err(cannot)?;
        let name = Path::new(&self.file).file_name().unwrap_or_default();
        fs::write(folder.path().join(name), translation).map_err(cannot)?;
        if !self.build.is_empty() {
            let (status, said) = execute(&self.build, folder.path(), None, limit)?;
            if !status.success() {
                return Err(
                    Failure::new(format!("`{}` failed ({status})", self.build.join(" ")))
                        .with(quoted(&said)),
                );
            }
        }
        let stdin = if stdin.exists() {
            File::open(stdin).map_err(cannot)?.into()
        } else {
            Stdio::null()
        };
        match execute(&self.run, folder.path(), Some(stdin), limit)? {
            (status, printed) if status.code().is_some() => Ok(printed),
            (status, printed) => {
                Err(Failure::new(format!("the program crashed ({status})")).with(quoted(&printed)))
            }
        }
    }
}

/// A command without `stdin` is a tool, whose messages count as its output.
fn execute(
    words: &[String],
    folder: &Path,
    stdin: Option<Stdio>,
    limit: Duration,
) -> Result<(ExitStatus, String), Failure> {
    let (name, arguments) = words
        .split_first()
        .ok_or_else(|| Failure::new("the command `run` is empty"))?;
    let cannot = |error| Failure::new(format!("cannot run `{name}`: {}", reason(&error)));
    let (pipe, its_end) = io::pipe().map_err(cannot)?;
    let mut child = Command::new(if name.contains('/') {
        folder.join(name)
    } else {
        PathBuf::from(name)
    })
    .args(arguments)
    .current_dir(folder)
    .stderr(if stdin.is_none() {
        its_end.try_clone().map_err(cannot)?.into()
    } else {
        Stdio::null()
    })
    .stdout(its_end)
    .stdin(stdin.unwrap_or_else(Stdio::null))
    .spawn()
    .map_err(cannot)?;
    let (started, (sender, receiver)) = (Instant::now(), mpsc::channel());
    thread::spawn(move || {
        let mut bytes = Vec::new();
        let _ = pipe.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes);
        sender.send(bytes)
    });
    let late = || Failure::new(timed_out(&format!("`{name}`"), limit));
    let result = receiver
        .recv_timeout(limit)
        .map_err(|_| late())
        .and_then(|bytes| {
            if bytes.len() > MOST_BYTES {
                return Err(Failure::new(format!(
                    "`{name}` printed more than {} MiB",
                    MOST_BYTES >> 20
                )));
            }
            let status = child
                .wait_timeout(limit.saturating_sub(started.elapsed()))
                .map_err(cannot)?;
            Ok((status.ok_or_else(late)?, text(&bytes)))
        });
    let _ = child.kill().and_then(|()| child.wait());
    result
}

/// Decodes what a program prints in the same way as the file that it is compared with.
fn text(bytes: &[u8]) -> String {
    match decode::read("", bytes, bytes.len(), MOST_BYTES) {
        Ok((source, _)) => source.text().into(),
        Err(_) => String::from_utf8_lossy(bytes).into(),
    }
}
