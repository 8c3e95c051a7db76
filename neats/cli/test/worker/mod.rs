//! Workers: the processes that translate samples.
//!
//! A worker keeps its grammar loaded from one sample to the next, and unlike a thread it can be
//! stopped when time is up. It reads each [`Request`] from its standard input and writes a
//! [`Reply`] to its standard output, both as one line of JSON. `client` is the end that
//! `neats test` holds, and `server` is what runs in the worker.

mod client;
mod server;
mod setup;

use std::ffi::OsString;
use std::io::{BufRead, BufReader, Read};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use neats_runtime::diagnostics::render::{MessageFormat, render};
use neats_runtime::{Diagnostic, Errors};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub use self::client::Worker;
pub use self::server::serve;
pub use self::setup::Setup;

/// The name of the hidden command that serves requests.
pub const COMMAND: &str = "test-worker";

/// What a worker is asked to do. A path is an `OsString`, which serde can write even if it is not
/// Unicode.
#[derive(Serialize, Deserialize)]
pub enum Request {
    Load(Setup),
    /// Translates this file with what was loaded last.
    Translate(OsString),
}

/// A worker's answer to a [`Request`].
#[derive(Serialize, Deserialize)]
pub enum Reply {
    /// The output of a translation. After loading it is empty.
    Done(String),
    /// The input has errors.
    Rejected(Vec<RenderedError>),
    /// The grammar, the options or a file is at fault.
    Broken(Vec<RenderedError>),
}

/// An error, in a form that can pass between processes.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct RenderedError {
    /// The line and the column that it points at.
    pub place: Option<(usize, usize)>,
    pub message: String,
    /// The whole diagnostic as `neats run` shows it, in colour.
    pub rendered: String,
}

impl RenderedError {
    /// Renders the errors, and leaves out any warnings among them.
    pub fn all(errors: &Errors, format: MessageFormat) -> Vec<Self> {
        errors
            .iter()
            .filter(|diagnostic| diagnostic.is_error())
            .map(|error| Self::new(error, format))
            .collect()
    }

    fn new(error: &Diagnostic, format: MessageFormat) -> Self {
        Self {
            place: error.location().map(|at| (at.line(), at.column())),
            message: error.message.clone(),
            rendered: render(error, format, true),
        }
    }
}

/// A request or reply as it is sent.
fn json_line(message: &impl Serialize) -> Vec<u8> {
    let mut line = serde_json::to_vec(message).unwrap_or_default();
    line.push(b'\n');
    line
}

/// Reads requests or replies on a thread of their own. That calls `at_end` when the stream ends or
/// holds something else, or when the receiver is gone.
fn listen<T>(stream: impl Read + Send + 'static, at_end: fn()) -> Receiver<T>
where
    T: DeserializeOwned + Send + 'static,
{
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        for line in BufReader::new(stream).lines().map_while(Result::ok) {
            let Ok(message) = serde_json::from_str(&line) else {
                break;
            };
            if sender.send(message).is_err() {
                break;
            }
        }
        at_end();
    });
    receiver
}
