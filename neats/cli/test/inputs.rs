//! The files that a run of `neats test` reads, none of which its report may replace.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use neats_runtime::diagnostics::decode;

use super::sample::Sample;
use super::suite::{DESCRIBING_SUFFIXES, SETTINGS_FILE};
use super::worker::Setup;
use crate::load;
use crate::problems::Problems;

/// The samples, the files that describe them, and every file of their grammars. Some need not
/// exist.
pub fn files(samples: &[Sample]) -> BTreeSet<PathBuf> {
    let mut files = BTreeSet::new();
    let mut grammars = BTreeSet::new();
    for sample in samples {
        files.insert(sample.input.clone());
        files.extend(DESCRIBING_SUFFIXES.map(|suffix| sample.beside(suffix)));
        files.insert(sample.suite.folder.join(SETTINGS_FILE));
        grammars.insert(sample.suite.grammar.clone());
        // Faulty options are reported when the sample is judged.
        if let Ok(setup) = Setup::of(sample)
            && let Ok(run) = setup.command()
        {
            grammars.extend(run.then);
        }
    }
    for grammar in grammars {
        files.extend(used_files(&grammar));
        files.insert(grammar);
    }
    files
}

/// The files that a grammar reaches by `use`, even if it has errors.
fn used_files(grammar: &Path) -> Vec<PathBuf> {
    // A pipe could be read only once, and that is the worker's turn.
    if !grammar.is_file() {
        return Vec::new();
    }
    let Ok((source, _warning)) = decode::read_file(grammar, load::MAX_FILE) else {
        return Vec::new();
    };
    let mut problems = Problems::default();
    load::declarations(source, grammar.parent(), &mut problems);
    let files = problems.sources.files.iter();
    files.map(|file| file.name().into()).collect()
}
