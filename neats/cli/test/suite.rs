//! Suites and samples, and the files that say how they are run: `suite.toml` and `NAME.args`.

use std::ops::Range;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use neats_runtime::{Code, Diagnostic, Errors, Source};
use serde::Deserialize;
use toml::Spanned;

use super::Test;
use super::program::Program;

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

/// How the samples in a folder, and in the folders below it, are translated.
pub struct Suite {
    pub folder: PathBuf,
    pub grammar: PathBuf,
    pub suffix: String,
    args: Vec<String>,
    /// Whether it is enough that a sample without an expected result is accepted.
    pub accept: bool,
    pub timeout: Duration,
    pub program: Option<Program>,
}

pub struct Sample {
    pub suite: Arc<Suite>,
    pub input: PathBuf,
}

/// What `suite.toml` holds.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Settings {
    grammar: Option<PathBuf>,
    suffix: Option<Spanned<String>>,
    args: Vec<String>,
    accept: bool,
    timeout: Option<Spanned<f64>>,
    program: Option<Program>,
}

impl Suite {
    pub fn starts_in(folder: &Path) -> bool {
        ["suite.toml", "grammar.eag"]
            .iter()
            .any(|name| folder.join(name).is_file())
    }

    /// The command line overrides `suite.toml`, which overrides the defaults.
    pub fn read(folder: &Path, options: &Test) -> Result<Self, Errors> {
        let source = read_if_there(&tidy(&folder.join("suite.toml")))?
            .unwrap_or_else(|| Source::new("", ""));
        let settings: Settings = toml::from_str(source.text()).map_err(|error| {
            malformed(&source, error.span().unwrap_or_default(), error.message())
        })?;
        let own_suffix = settings
            .suffix
            .map(|text| suffix(text.get_ref()).map_err(|why| malformed(&source, text.span(), why)))
            .transpose()?;
        let own_timeout = settings
            .timeout
            .map(|time| {
                time_limit(*time.get_ref()).map_err(|why| malformed(&source, time.span(), why))
            })
            .transpose()?;
        let own_grammar =
            tidy(&folder.join(settings.grammar.unwrap_or_else(|| "grammar.eag".into())));
        Ok(Self {
            folder: folder.to_owned(),
            grammar: options.grammar.clone().unwrap_or(own_grammar),
            suffix: options
                .suffix
                .clone()
                .or(own_suffix)
                .unwrap_or_else(|| "in".into()),
            args: settings.args,
            accept: settings.accept,
            timeout: options.timeout.or(own_timeout).unwrap_or(DEFAULT_TIMEOUT),
            program: settings.program,
        })
    }
}

impl Sample {
    /// The file of the same name with another suffix.
    pub fn beside(&self, suffix: &str) -> PathBuf {
        self.input.with_extension(suffix)
    }

    /// The options of `neats run`: the suite's, then those in `NAME.args`.
    pub fn arguments(&self) -> Result<Vec<String>, Errors> {
        let own = read_if_there(&self.beside("args"))?
            .as_ref()
            .map(words)
            .transpose()?;
        Ok(self
            .suite
            .args
            .iter()
            .cloned()
            .chain(own.unwrap_or_default())
            .collect())
    }
}

/// Splits each line as a shell does. But after an option that is alone on its line, a line is one word.
fn words(source: &Source) -> Result<Vec<String>, Diagnostic> {
    let (mut words, mut wants_value) = (Vec::new(), false);
    for (line, range) in lines(source) {
        let is_option = line.starts_with("--");
        if wants_value && !is_option {
            words.push(line.to_owned());
        } else {
            words.extend(
                shlex::split(line)
                    .ok_or_else(|| malformed(source, range, "a quote is not closed"))?,
            );
        }
        wants_value = is_option && !line.contains([' ', '\t', '=']);
    }
    Ok(words)
}

/// The lines that are neither blank nor comments, trimmed, with their places.
pub fn lines(source: &Source) -> impl Iterator<Item = (&str, Range<usize>)> {
    let lines = source.text().lines().zip(source.line_starts());
    lines
        .map(|(line, &start)| (line.trim(), start..start + line.len()))
        .filter(|(line, _)| !line.is_empty() && !line.starts_with('#'))
}

pub fn read_if_there(path: &Path) -> Result<Option<Source>, Errors> {
    Ok(if path.symlink_metadata().is_ok() {
        Some(Source::read(path)?.0)
    } else {
        None
    })
}

pub fn malformed(source: &Source, range: Range<usize>, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::FaultySample, message).label(source.locate(range), "")
}

pub fn suffix(text: &str) -> Result<String, String> {
    match text.strip_prefix('.').unwrap_or(text) {
        taken @ ("out" | "err" | "args" | "stdin" | "stdout" | "toml") => Err(format!(
            "files that end in `.{taken}` describe samples, so no sample can end so"
        )),
        other if other.is_empty() || other.contains(['.', '/', '*']) => {
            Err("a suffix is what follows the last dot of a name, such as `pas`".into())
        }
        suffix => Ok(suffix.into()),
    }
}

pub fn time_limit(seconds: f64) -> Result<Duration, String> {
    if seconds > 0.0 && seconds <= 1e6 {
        Ok(Duration::from_secs_f64(seconds))
    } else {
        Err("a time limit is a number of seconds above 0, and at most 1000000".into())
    }
}

pub fn folder_of(file: &Path) -> PathBuf {
    tidy(file.parent().unwrap_or(file))
}

/// The path without `./` and `folder/..`, unless a link makes that another file.
pub fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if tidy.file_name().is_some() && !tidy.is_symlink() => {
                drop(tidy.pop())
            }
            _ => tidy.push(part),
        }
    }
    if tidy.as_os_str().is_empty() {
        ".".into()
    } else {
        tidy
    }
}
