//! What `neats` and the programs that it builds do alike: options, reading, writing and messages.

use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use serde_json::json;

use crate::diagnostics::decode::{self, reason};
use crate::diagnostics::render::{MessageFormat, render};
use crate::translate::{Format, Statistics};
use crate::{Code, Diagnostic, Errors, Options, Source, limits};

/// When messages are coloured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Colour {
    /// On a terminal, unless NO_COLOR is set
    #[default]
    Auto,
    Always,
    Never,
}

/// The options that go with every command.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
#[command(next_help_heading = "Messages")]
pub struct Console {
    /// How errors and warnings are written
    #[arg(
        long,
        global = true,
        value_enum,
        default_value_t,
        value_name = "FORMAT"
    )]
    pub message_format: MessageFormat,
    /// When to use colour
    #[arg(
        long = "color",
        global = true,
        value_enum,
        default_value_t,
        value_name = "WHEN"
    )]
    pub colour: Colour,
}

/// The arguments of a translation.
#[derive(Clone, Debug, clap::Args)]
pub struct Job {
    /// The file to translate; standard input if it is missing or `-`
    pub input: Option<PathBuf>,
    /// Write there, and leave the file as it is on any failure
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// An inherited attribute of the start symbol; once for each position
    #[arg(long = "in", value_name = "VALUE", allow_hyphen_values = true)]
    pub inherited: Vec<String>,
    /// What to write
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    #[command(flatten)]
    pub limits: Limits,
    /// Say how many tokens, reductions and nodes there were, and the time of each phase
    #[arg(long)]
    pub stats: bool,
}

/// The limits that a user may change.
#[derive(Clone, Debug, clap::Args)]
pub struct Limits {
    /// Stop after this many errors; 0 for no limit
    #[arg(long, value_name = "N", default_value_t = limits::DEFAULT_ERRORS)]
    pub max_errors: usize,
    /// Stop after this many calls of functions and predicates; 0 for no limit
    #[arg(long, value_name = "N", default_value_t = limits::DEFAULT_CALLS)]
    pub max_calls: u64,
}

impl Limits {
    pub fn options(&self) -> Options {
        Options {
            max_errors: if self.max_errors == 0 {
                usize::MAX
            } else {
                self.max_errors
            },
            max_calls: if self.max_calls == 0 {
                u64::MAX
            } else {
                self.max_calls
            },
            ..Options::default()
        }
    }
}

impl Console {
    /// Whether what is written to a stream should have colour.
    pub fn colours(&self, stream: &impl IsTerminal) -> bool {
        let is_set = |name, to: fn(&std::ffi::OsStr) -> bool| {
            std::env::var_os(name).is_some_and(|value| to(&value))
        };
        match self.colour {
            Colour::Always => true,
            Colour::Never => false,
            Colour::Auto => {
                stream.is_terminal()
                    && !is_set("NO_COLOR", |value| !value.is_empty())
                    && !is_set("TERM", |value| value == "dumb")
            }
        }
    }

    /// Writes messages to standard error. If that fails there is nowhere left to say so.
    pub fn say(&self, diagnostics: &[Diagnostic]) {
        let mut stderr = io::stderr().lock();
        let colour = self.colours(&stderr);
        let _ = diagnostics.iter().try_for_each(|one| {
            stderr.write_all(render(one, self.message_format, colour).as_bytes())
        });
    }

    /// Says what went wrong, if anything did, and gives the exit status.
    pub fn finish(&self, result: Result<ExitCode, Errors>) -> ExitCode {
        result.unwrap_or_else(|errors| {
            self.say(&errors);
            ExitCode::from(errors.exit_status())
        })
    }

    /// Writes what `--stats` asks for to standard error, under the grammar's name if it is one of a chain.
    pub fn show_statistics(&self, statistics: &Statistics, grammar: &str, is_chain: bool) {
        let Statistics {
            tokens,
            reductions,
            nodes_made,
            nodes_evaluated,
            phases,
            is_planned,
        } = statistics;
        let mut counts = vec![("tokens", tokens), ("reductions", reductions)];
        if !is_planned {
            counts.extend([
                ("nodes made", nodes_made),
                ("nodes evaluated", nodes_evaluated),
            ]);
        }
        let text = if self.message_format == MessageFormat::Json {
            let mut object = json!({ "grammar": grammar });
            counts
                .iter()
                .for_each(|(name, count)| object[name.replace(' ', "_")] = json!(count));
            phases
                .iter()
                .for_each(|(name, time)| object["seconds"][name] = json!(time.as_secs_f64()));
            format!("{object}\n")
        } else {
            let counts = counts
                .iter()
                .map(|(name, count)| format!("{:<17}{count:>10}\n", format!("{name}:")));
            let times = phases.iter().map(|(name, time)| {
                format!(
                    "{:<17}{:>10.3} ms\n",
                    format!("{name}:"),
                    time.as_secs_f64() * 1e3
                )
            });
            is_chain
                .then(|| format!("{grammar}\n"))
                .into_iter()
                .chain(counts)
                .chain(times)
                .collect()
        };
        let _ = io::stderr().write_all(text.as_bytes());
    }

    /// Reads a file, or standard input for none or `-`.
    pub fn read(&self, path: Option<&Path>) -> Result<Source, Errors> {
        let (source, warning) = match path.filter(|path| path.as_os_str() != "-") {
            Some(path) => Source::read(path)?,
            None => decode::read(
                "<stdin>",
                io::stdin().lock(),
                0,
                crate::diagnostics::source::MAX_BYTES,
            )?,
        };
        self.say(warning.as_slice());
        Ok(source)
    }
}

/// Writes a result to a file, or to standard output for none or `-`. A reader that has left is no error.
pub fn write(path: Option<&Path>, bytes: &[u8]) -> Result<(), Errors> {
    write_pieces(path, &[bytes])
}

pub(crate) fn write_pieces(path: Option<&Path>, pieces: &[&[u8]]) -> Result<(), Errors> {
    let path = path.filter(|path| path.as_os_str() != "-");
    let written = match path {
        Some(path) => replace(path, pieces),
        None => put(io::stdout().lock(), pieces),
    };
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            let name = path.map_or("standard output".into(), |path| {
                format!("`{}`", path.display())
            });
            Err(Diagnostic::new(
                Code::CannotWrite,
                format!("cannot write {name}: {}", reason(&error)),
            )
            .into())
        }
        _ => Ok(()),
    }
}

fn put(to: impl Write, pieces: &[&[u8]]) -> io::Result<()> {
    let mut to = io::BufWriter::with_capacity(1 << 16, to);
    pieces.iter().try_for_each(|piece| to.write_all(piece))?;
    to.flush()
}

/// A regular file is replaced whole or not at all, through any links, and keeps its permissions.
fn replace(path: &Path, pieces: &[&[u8]]) -> io::Result<()> {
    const MOST_LINKS: usize = 40;
    let old = fs::metadata(path).ok();
    let is_device = |path: &Path| {
        ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"]
            .iter()
            .any(|folder| path.starts_with(folder))
    };
    let mut real = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Some(target) = fs::read_link(&real).ok().filter(|_| !is_device(&real)) else {
            break;
        };
        real = real.parent().unwrap_or(Path::new("")).join(target);
    }
    if is_device(&real) || old.as_ref().is_some_and(|old| !old.is_file()) {
        return put(fs::OpenOptions::new().append(true).open(path)?, pieces);
    }
    if old.is_some() {
        // Renaming would get round the file's own write protection.
        fs::OpenOptions::new().write(true).open(&real)?;
    }
    let folder = real
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    let mut new = tempfile::Builder::new()
        .prefix(".neats-")
        .make_in(folder, |path| fs::File::create_new(path))
        .map_err(|error| {
            fs::metadata(folder)
                .err()
                .unwrap_or_else(|| error.kind().into())
        })?;
    put(new.as_file_mut(), pieces)?;
    if let Some(old) = old {
        new.as_file().set_permissions(old.permissions())?;
    }
    new.persist(&real)
        .map(drop)
        .map_err(|failure| failure.error)
}
