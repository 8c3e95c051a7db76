//! Finds the samples under the paths of the command line.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use neats_runtime::console::Console;
use neats_runtime::diagnostics::decode::unreadable;
use neats_runtime::diagnostics::wording::list;
use neats_runtime::{Code, Diagnostic, Errors};

use super::Test;
use super::suite::{Sample, Suite, folder_of, tidy};

struct Search<'a> {
    options: &'a Test,
    /// The folders that were searched, by their real names, so that links cannot lead round in a circle.
    seen: HashSet<PathBuf>,
    samples: Vec<Sample>,
    warnings: Vec<Diagnostic>,
}

/// Each sample once, in the order of the paths and then of the names. Every path must have one.
pub fn samples(options: &Test, console: Console) -> Result<Vec<Sample>, Errors> {
    let (mut samples, mut barren) = (Vec::new(), Vec::new());
    for path in &options.paths {
        let mut search = Search {
            options,
            seen: HashSet::new(),
            samples: Vec::new(),
            warnings: Vec::new(),
        };
        search.start(&tidy(path))?;
        console.say(&search.warnings);
        if search.samples.is_empty() {
            barren.push(format!("`{}`", path.display()));
        }
        samples.append(&mut search.samples);
    }
    if !barren.is_empty() {
        return Err(Diagnostic::new(
            Code::NoSamples,
            format!("found no samples in {}", list(&barren, "and")),
        )
        .note("a sample is a file NAME.in in a folder with `grammar.eag`, or in a folder below it")
        .help("a `suite.toml` in the folder, or `--grammar` and `--suffix`, name another grammar and suffix")
        .into());
    }
    let mut seen = HashSet::new();
    samples.retain(|Sample { input, .. }| {
        seen.insert((
            folder_of(input).canonicalize().ok(),
            input.file_name().map(ToOwned::to_owned),
        ))
    });
    Ok(samples)
}

fn cannot_read(path: &Path) -> impl Fn(io::Error) -> Errors {
    move |error| unreadable(&path.display().to_string(), &error).into()
}

impl Search<'_> {
    fn start(&mut self, path: &Path) -> Result<(), Errors> {
        if fs::metadata(path).map_err(cannot_read(path))?.is_dir() {
            let suite = self.suite_around(path)?;
            return self.folder(path, suite);
        }
        let folder = folder_of(path);
        if path.ends_with("suite.toml") || path.ends_with("grammar.eag") {
            return self.start(&folder);
        }
        if let Some(suite) = self.suite_around(&folder)? {
            // Any file of a sample stands for it.
            let input = path.with_extension(&suite.suffix);
            self.samples
                .extend(input.is_file().then_some(Sample { suite, input }));
        }
        Ok(())
    }

    /// The suite that starts in the folder or nearest above it. With `--grammar`, any folder is one.
    fn suite_around(&self, folder: &Path) -> Result<Option<Arc<Suite>>, Errors> {
        let depth = folder
            .canonicalize()
            .map_err(cannot_read(folder))?
            .ancestors()
            .count();
        let upwards = std::iter::successors(Some(folder.to_owned()), |inner| {
            Some(tidy(&inner.join("..")))
        });
        let home = upwards.take(depth).find(|above| Suite::starts_in(above));
        let home = home.or_else(|| self.options.grammar.as_ref().map(|_| folder.to_owned()));
        home.map(|home| Suite::read(&home, self.options).map(Arc::new))
            .transpose()
    }

    fn folder(&mut self, folder: &Path, suite: Option<Arc<Suite>>) -> Result<(), Errors> {
        if !self
            .seen
            .insert(folder.canonicalize().map_err(cannot_read(folder))?)
        {
            return Ok(());
        }
        let mut paths = Vec::new();
        for entry in fs::read_dir(folder).map_err(cannot_read(folder))? {
            let name = entry.map_err(cannot_read(folder))?.file_name();
            if !name.as_encoded_bytes().starts_with(b".") {
                paths.push(tidy(&folder.join(name)));
            }
        }
        paths.sort();
        let (folders, files): (Vec<_>, Vec<_>) = paths.into_iter().partition(|path| path.is_dir());
        files
            .into_iter()
            .for_each(|file| self.file(file, suite.as_ref()));
        // Cargo and other tools mark the folders of their products in this way.
        for inner in folders
            .iter()
            .filter(|inner| !inner.join("CACHEDIR.TAG").exists())
        {
            let own = Suite::starts_in(inner)
                .then(|| Suite::read(inner, self.options))
                .transpose()?;
            self.folder(inner, own.map(Arc::new).or_else(|| suite.clone()))?;
        }
        Ok(())
    }

    fn file(&mut self, file: PathBuf, suite: Option<&Arc<Suite>>) {
        let ends_in = |suffix: &str| file.extension().is_some_and(|its| its == suffix);
        let is_expectation = (ends_in("out") || ends_in("err")) && !file.ends_with("a.out");
        let input = file.with_extension(suite.map_or("in", |suite| &suite.suffix));
        let why = match suite {
            Some(suite) if ends_in(&suite.suffix) => {
                return self.samples.push(Sample { suite: suite.clone(), input });
            }
            Some(_) if is_expectation && !input.exists() => {
                format!("there is no `{}`", input.display())
            }
            None if is_expectation && input.exists() => {
                "its folder has no `grammar.eag` or `suite.toml`".into()
            }
            _ => return,
        };
        self.warnings.push(Diagnostic::new(
            Code::UnusedExpectation,
            format!("`{}` is not used: {why}", file.display()),
        ));
    }
}
