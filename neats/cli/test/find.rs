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
use super::paths::{folder_of, tidy};
use super::sample::Sample;
use super::suite::{DEFAULT_SUFFIX, SUITE_FILES, Suite};
use crate::cli::is_hidden;

/// Each sample once, in the order of the paths and then of the names. A path without any sample is
/// an error.
pub fn samples(options: &Test, console: Console) -> Result<Vec<Sample>, Errors> {
    let mut samples = Vec::new();
    let mut empty_paths = Vec::new();
    for path in &options.paths {
        let mut finder = SampleFinder::new(options);
        finder.search_path(&tidy(path))?;
        console.write_diagnostics(&finder.warnings);
        if finder.samples.is_empty() {
            empty_paths.push(format!("`{}`", path.display()));
        }
        samples.extend(finder.samples);
    }
    if !empty_paths.is_empty() {
        return Err(no_samples(&empty_paths).into());
    }

    // Several paths may lead to one sample. Two links to one file are two samples, though, for each
    // has its own expected result.
    let mut seen = HashSet::new();
    samples.retain(|sample| {
        let real_folder = folder_of(&sample.input).canonicalize().ok();
        let name = sample.input.file_name().map(ToOwned::to_owned);
        seen.insert((real_folder, name))
    });
    Ok(samples)
}

/// The search under one path of the command line.
struct SampleFinder<'a> {
    options: &'a Test,
    /// The canonical paths of the folders searched so far, so that links cannot lead in a circle.
    searched: HashSet<PathBuf>,
    samples: Vec<Sample>,
    warnings: Vec<Diagnostic>,
}

impl<'a> SampleFinder<'a> {
    fn new(options: &'a Test) -> Self {
        Self {
            options,
            searched: HashSet::new(),
            samples: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Adds the samples that a path stands for. The file that starts a suite stands for its folder,
    /// and any file of a sample stands for that sample.
    fn search_path(&mut self, path: &Path) -> Result<(), Errors> {
        if fs::metadata(path).map_err(cannot_read(path))?.is_dir() {
            let suite = self.suite_around(path)?;
            return self.search_folder(path, suite);
        }
        let folder = folder_of(path);
        if SUITE_FILES.iter().any(|name| path.ends_with(name)) {
            return self.search_path(&folder);
        }
        if let Some(suite) = self.suite_around(&folder)? {
            let input = path.with_extension(&suite.suffix);
            if input.is_file() {
                self.samples.push(Sample { suite, input });
            }
        }
        Ok(())
    }

    /// The suite that starts in the folder or nearest above it. With `--grammar`, a folder outside
    /// any suite starts one itself.
    fn suite_around(&self, folder: &Path) -> Result<Option<Arc<Suite>>, Errors> {
        // The canonical path tells how far up the root is. The search goes by `..` all the same, so
        // that a relative path stays relative in messages.
        let real_folder = folder.canonicalize().map_err(cannot_read(folder))?;
        let mut candidate = folder.to_owned();
        for _ in real_folder.ancestors() {
            if Suite::starts_in(&candidate) {
                return self.read_suite(&candidate).map(Some);
            }
            candidate = tidy(&candidate.join(".."));
        }
        if self.options.grammar.is_some() {
            return self.read_suite(folder).map(Some);
        }
        Ok(None)
    }

    fn read_suite(&self, folder: &Path) -> Result<Arc<Suite>, Errors> {
        Suite::read(folder, self.options).map(Arc::new)
    }

    /// Adds the samples in a folder, and then those in the folders below it.
    fn search_folder(&mut self, folder: &Path, suite: Option<Arc<Suite>>) -> Result<(), Errors> {
        let real_folder = folder.canonicalize().map_err(cannot_read(folder))?;
        if !self.searched.insert(real_folder) {
            return Ok(());
        }
        let entries = visible_entries(folder).map_err(cannot_read(folder))?;
        let (subfolders, files): (Vec<_>, Vec<_>) =
            entries.into_iter().partition(|path| path.is_dir());

        for file in files {
            self.visit_file(&file, suite.as_ref());
        }
        for subfolder in subfolders {
            // Cargo and other tools mark the folders of their products in this way.
            if subfolder.join("CACHEDIR.TAG").exists() {
                continue;
            }
            let suite = if Suite::starts_in(&subfolder) {
                Some(self.read_suite(&subfolder)?)
            } else {
                suite.clone()
            };
            self.search_folder(&subfolder, suite)?;
        }
        Ok(())
    }

    /// Adds the file if it is a sample, and warns if it is an expected result that nothing uses.
    fn visit_file(&mut self, file: &Path, suite: Option<&Arc<Suite>>) {
        let input = file.with_extension(suite.map_or(DEFAULT_SUFFIX, |suite| &suite.suffix));
        match suite {
            Some(suite) if has_suffix(file, &suite.suffix) => {
                let suite = Arc::clone(suite);
                self.samples.push(Sample { suite, input });
            }
            Some(_) if is_expected_result(file) && !input.exists() => {
                self.warn_of_unused(file, &format!("there is no `{}`", input.display()));
            }
            None if is_expected_result(file) && input.exists() => {
                self.warn_of_unused(file, "its folder has no `grammar.eag` or `suite.toml`");
            }
            _ => {}
        }
    }

    fn warn_of_unused(&mut self, file: &Path, reason: &str) {
        let message = format!("`{}` is not used: {reason}", file.display());
        let warning = Diagnostic::new(Code::UnusedExpectation, message);
        self.warnings.push(warning);
    }
}

/// The sorted paths of the files and folders in a folder, without the hidden ones.
fn visible_entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let name = entry?.file_name();
        if !is_hidden(&name) {
            paths.push(tidy(&folder.join(name)));
        }
    }
    paths.sort();
    Ok(paths)
}

fn has_suffix(file: &Path, suffix: &str) -> bool {
    file.extension().is_some_and(|actual| actual == suffix)
}

/// Whether a file is named like an expected result. An `a.out` is more likely a C compiler's.
fn is_expected_result(file: &Path) -> bool {
    (has_suffix(file, "out") || has_suffix(file, "err")) && !file.ends_with("a.out")
}

/// A function that turns a failure to read `path` into an error for the user.
fn cannot_read(path: &Path) -> impl Fn(io::Error) -> Errors {
    move |error| unreadable(&path.display().to_string(), &error).into()
}

/// The error for paths, already quoted, under which there is no sample.
fn no_samples(paths: &[String]) -> Diagnostic {
    let message = format!("found no samples in {}", list(paths, "and"));
    Diagnostic::new(Code::NoSamples, message)
        .note("a sample is a file NAME.in in a folder with `grammar.eag`, or in a folder below it")
        .help(
            "a `suite.toml` in the folder, or `--grammar` and `--suffix`, \
             name another grammar and suffix",
        )
}
