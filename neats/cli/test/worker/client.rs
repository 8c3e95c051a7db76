//! The end of a worker that `neats test` holds.

use std::env;
use std::io::{self, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use clap::ValueEnum;
use neats_runtime::diagnostics::decode::reason;
use neats_runtime::diagnostics::render::MessageFormat;

use super::{COMMAND, Reply, Request, json_line, listen};
use crate::cli::test::failure::Failure;

/// A running worker. Dropping it stops the process.
pub struct Worker {
    process: Child,
    requests: ChildStdin,
    replies: Receiver<Reply>,
}

impl Worker {
    /// Starts a worker that renders errors in this format.
    pub fn start(format: MessageFormat) -> Result<Self, Failure> {
        Self::spawn(format).map_err(|error| {
            let reason = reason(&error);
            Failure::new(format!("cannot start a process to translate it: {reason}"))
        })
    }

    fn spawn(format: MessageFormat) -> io::Result<Self> {
        let format = format.to_possible_value().unwrap_or_default();
        let (reader, writer) = io::pipe()?;
        let mut process = Command::new(env::current_exe()?)
            .args([COMMAND, "--message-format", format.get_name()])
            .stdin(Stdio::piped())
            .stdout(writer)
            .stderr(Stdio::null())
            .spawn()?;
        let requests = process.stdin.take().ok_or(io::ErrorKind::BrokenPipe)?;
        let replies = listen(reader, || {});
        Ok(Self { process, requests, replies })
    }

    /// Sends a request, and waits for the reply. After an `Err`, which says why none came, the
    /// worker is of no more use.
    pub fn ask(&mut self, request: &Request, limit: Duration) -> Result<Reply, Failure> {
        // If the process has gone, the wait for its reply shows it.
        let _ = self.requests.write_all(&json_line(request));
        match self.replies.recv_timeout(limit) {
            Ok(reply) => Ok(reply),
            Err(RecvTimeoutError::Timeout) => Err(Failure::timed_out("the translation", limit)),
            Err(RecvTimeoutError::Disconnected) => Err(self.ended_without_reply()),
        }
    }

    /// The failure for a process whose replies have stopped, with its exit status.
    fn ended_without_reply(&mut self) -> Failure {
        // The process may still be running, and then the wait would never end.
        let _ = self.process.kill();
        let status = match self.process.wait() {
            Ok(status) => status.to_string(),
            Err(error) => reason(&error),
        };
        Failure::new(format!("the translation ended without a result ({status})"))
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}
