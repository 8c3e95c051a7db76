//! Suites, and the file `suite.toml` that says how their samples are run.

use std::path::{Path, PathBuf};
use std::time::Duration;

use neats_runtime::{Errors, Source};
use serde::Deserialize;
use toml::Spanned;

use super::Test;
use super::descriptions::{malformed, read_if_present};
use super::paths::tidy;
use super::program::Program;

const DEFAULT_GRAMMAR: &str = "grammar.eag";
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

/// The file that says how the samples of a suite are run.
pub const SETTINGS_FILE: &str = "suite.toml";

/// The suffix of samples, unless the suite or the command line names another.
pub const DEFAULT_SUFFIX: &str = "in";

/// The suffixes of the files that may stand beside a sample.
pub const DESCRIBING_SUFFIXES: [&str; 5] = ["out", "err", "args", "stdin", "stdout"];

/// A folder that has either of these files starts a suite.
pub const SUITE_FILES: [&str; 2] = [SETTINGS_FILE, DEFAULT_GRAMMAR];

/// How the samples in a folder, and in the folders below it, are translated.
pub struct Suite {
    pub folder: PathBuf,
    pub grammar: PathBuf,
    /// The suffix of the samples, without its dot.
    pub suffix: String,
    /// The options of `neats run` that every sample gets.
    pub args: Vec<String>,
    /// Whether it is enough that a sample without an expected result is accepted.
    pub accept: bool,
    /// The time for translating one sample, and for each command of `program`.
    pub timeout: Duration,
    /// How `--execute` builds and runs a translation.
    pub program: Option<Program>,
}

/// What `suite.toml` holds. The values that need a further check keep their places, for messages.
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
    /// Whether the folder is the top of a suite.
    pub fn starts_in(folder: &Path) -> bool {
        SUITE_FILES.iter().any(|name| folder.join(name).is_file())
    }

    /// The suite that starts in a folder. The command line overrides `suite.toml`, which overrides
    /// the defaults.
    pub fn read(folder: &Path, options: &Test) -> Result<Self, Errors> {
        let suite = Self::from_settings_in(folder)?;
        Ok(Self {
            grammar: options.grammar.clone().unwrap_or(suite.grammar),
            suffix: options.suffix.clone().unwrap_or(suite.suffix),
            timeout: options.timeout.unwrap_or(suite.timeout),
            ..suite
        })
    }

    /// The suite as `suite.toml` describes it. A missing file is like an empty one.
    fn from_settings_in(folder: &Path) -> Result<Self, Errors> {
        let path = tidy(&folder.join(SETTINGS_FILE));
        let source = read_if_present(&path)?.unwrap_or_else(|| Source::new("", ""));
        let settings: Settings = toml::from_str(source.text()).map_err(|error| {
            malformed(&source, error.span().unwrap_or_default(), error.message())
        })?;

        let grammar = settings.grammar.unwrap_or_else(|| DEFAULT_GRAMMAR.into());
        let suffix = match settings.suffix {
            Some(suffix) => parse_suffix(suffix.get_ref())
                .map_err(|message| malformed(&source, suffix.span(), message))?,
            None => DEFAULT_SUFFIX.into(),
        };
        let timeout = match settings.timeout {
            Some(seconds) => time_limit(*seconds.get_ref())
                .map_err(|message| malformed(&source, seconds.span(), message))?,
            None => DEFAULT_TIMEOUT,
        };
        Ok(Self {
            folder: folder.to_owned(),
            grammar: tidy(&folder.join(grammar)),
            suffix,
            args: settings.args,
            accept: settings.accept,
            timeout,
            program: settings.program,
        })
    }
}

/// Checks a suffix for samples, and takes off its dot if it has one.
pub fn parse_suffix(text: &str) -> Result<String, String> {
    let suffix = text.strip_prefix('.').unwrap_or(text);
    if DESCRIBING_SUFFIXES.contains(&suffix) || suffix == "toml" {
        return Err(format!(
            "files that end in `.{suffix}` describe samples, so no sample can end so"
        ));
    }
    if suffix.is_empty() || suffix.contains(['.', '/', '*']) {
        return Err("a suffix is what follows the last dot of a name, such as `pas`".into());
    }
    Ok(suffix.into())
}

/// Checks a number of seconds as the time limit for a sample.
pub fn time_limit(seconds: f64) -> Result<Duration, String> {
    if seconds > 0.0 && seconds <= 1e6 {
        Ok(Duration::from_secs_f64(seconds))
    } else {
        Err("a time limit is a number of seconds above 0, and at most 1000000".into())
    }
}
