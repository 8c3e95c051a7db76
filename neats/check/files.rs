//! Reads the files that a specification uses, and puts their declarations in one sequence.

use std::path::{Path, PathBuf};

use index_vec::IndexVec;
use indexmap::IndexMap;
use neats_runtime::diagnostics::decode;
use neats_runtime::{Code, Source};
use rustc_hash::FxHashMap;

use crate::model::OutputId;
use crate::problems::{Problem, Report};
use crate::sources::{FileId, Span};
use crate::syntax::tree::{Declaration, Word};

/// The size of one file, in bytes.
pub const MAX_FILE: usize = 4 << 20;

/// Every output grammar has an entry for every rule.
const MAX_OUTPUTS: usize = 100;

#[derive(Default)]
pub struct Files {
    /// Each declaration with its output grammar. Those of a used file stand at the place of its first `use`.
    pub declarations: Vec<(Declaration, Option<OutputId>)>,
    /// For each file, those that it names in a `use`.
    pub uses: IndexVec<FileId, Vec<FileId>>,
    /// For each file, how many `use`s led to it.
    pub depths: IndexVec<FileId, usize>,
    /// The output grammars, by [`OutputId`], and where each starts.
    pub outputs: IndexMap<String, Span>,
    pub default_output: Option<OutputId>,
    /// A declaration is missing, because of a syntax error.
    pub damaged: bool,
}

/// A file whose declarations are being taken.
struct Open {
    id: FileId,
    directory: PathBuf,
    rest: std::vec::IntoIter<Declaration>,
    section: Option<OutputId>,
}

struct Reader<'a> {
    report: &'a mut Report,
    files: Files,
    open: Vec<Open>,
    by_path: FxHashMap<PathBuf, FileId>,
    intelligible: bool,
}

/// `None` if so much is missing that further checks would only mislead.
pub fn read(root: Source, directory: Option<&Path>, report: &mut Report) -> Option<Files> {
    let (files, open, by_path) = Default::default();
    let mut reader = Reader { report, files, open, by_path, intelligible: true };
    if root.text().len() > MAX_FILE {
        let message = format!(
            "`{}` is larger than the limit of {} MiB",
            root.name(),
            MAX_FILE >> 20
        );
        let file = reader.report.sources.files.push(root);
        reader.report.add(Problem::new(
            Code::FileTooLarge,
            Span { file, start: 0, end: 0 },
            message,
        ));
        return None;
    }
    let own_path = directory
        .zip(Path::new(root.name()).file_name())
        .map(|(directory, name)| directory.join(name));
    reader.enter(
        root,
        own_path.and_then(|path| path.canonicalize().ok()),
        directory.unwrap_or(Path::new("")),
    );
    while let Some(open) = reader.open.last_mut() {
        let (user, section) = (open.id, open.section);
        match open.rest.next() {
            None => drop(reader.open.pop()),
            Some(Declaration::Use(name)) => {
                let path = open.directory.join(&name.text);
                let used = reader.use_file(&path, &name);
                reader.intelligible &= used.is_some();
                reader.files.uses[user].extend(used);
            }
            Some(Declaration::Output(name)) => {
                let entry = reader.files.outputs.entry(name.text);
                let id = OutputId::new(entry.index());
                if id == MAX_OUTPUTS {
                    let message = format!("there are more than {MAX_OUTPUTS} output grammars");
                    reader.report.add(Problem::new(
                        Code::TooManyOutputGrammars,
                        name.span,
                        message,
                    ));
                    return None;
                }
                entry.or_insert(name.span);
                open.section = Some(id);
                if user == 0 {
                    reader.files.default_output.get_or_insert(id);
                }
            }
            Some(declaration) => reader.files.declarations.push((declaration, section)),
        }
    }
    if !reader.files.outputs.is_empty() {
        reader.files.default_output.get_or_insert(OutputId::new(0));
    }
    reader.intelligible.then_some(reader.files)
}

impl Reader<'_> {
    fn enter(&mut self, source: Source, canonical: Option<PathBuf>, directory: &Path) -> FileId {
        let id = self.report.sources.files.push(source);
        self.by_path.extend(canonical.map(|path| (path, id)));
        let file = crate::syntax::file(id, self.report);
        self.files.damaged |= file.damaged;
        self.intelligible &= !file.unintelligible;
        self.files.uses.push(Vec::new());
        self.files.depths.push(self.open.len());
        self.open.push(Open {
            id,
            directory: directory.into(),
            rest: file.declarations.into_iter(),
            section: None,
        });
        id
    }

    fn use_file(&mut self, path: &Path, name: &Word) -> Option<FileId> {
        let canonical = path.canonicalize().ok();
        if let Some(&known) = canonical.as_ref().and_then(|path| self.by_path.get(path)) {
            return Some(known);
        }
        // Reading a pipe or a terminal could wait for ever.
        if path
            .metadata()
            .is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
        {
            self.report.add(Problem::new(
                Code::CannotRead,
                name.span,
                format!("{:?} is not an ordinary file", name.text),
            ));
            return None;
        }
        match decode::read_file(path, MAX_FILE) {
            Ok((source, warning)) => {
                let file = self.enter(source, canonical, path.parent().unwrap_or(Path::new("")));
                if let Some(warning) = warning {
                    let start = warning
                        .location()
                        .map_or(0, |place| place.range().start as u32);
                    self.report
                        .add(Problem::at(Span { file, start, end: start }, warning));
                }
                Some(file)
            }
            Err(error) => {
                let help = self
                    .nearest_file(path, &name.text)
                    .filter(|_| canonical.is_none());
                self.report
                    .add(Problem::at(name.span, *error).maybe_help(help));
                None
            }
        }
    }

    fn nearest_file(&self, path: &Path, written: &str) -> Option<String> {
        let folder = written.strip_suffix(path.file_name()?.to_str()?)?;
        let entries = Path::new(".").join(path.parent()?).read_dir().ok()?;
        let mut names: Vec<String> = entries
            .filter_map(|entry| Some(format!("{folder}{}", entry.ok()?.file_name().to_str()?)))
            .filter(|name| name.ends_with(".eag"))
            .collect();
        names.sort();
        match names
            .iter()
            .find(|name| name.strip_suffix(".eag") == Some(written))
        {
            Some(name) => Some(format!("did you mean `{name}`?")),
            None => self
                .report
                .nearest(written, "", names.iter().map(String::as_str)),
        }
    }
}

impl Files {
    pub fn iter(&self) -> impl Iterator<Item = &Declaration> {
        self.declarations.iter().map(|(declaration, _)| declaration)
    }

    /// Of several declarations of one setting, the one in the outermost file counts, so that a file can
    /// change what it uses.
    pub fn setting<'a>(
        &self,
        what: &str,
        words: impl Iterator<Item = &'a Word>,
        report: &mut Report,
    ) -> Option<&'a Word> {
        let mut words: Vec<&Word> = words.collect();
        words.sort_by_key(|word| self.depths[word.span.file]);
        let (&first, others) = words.split_first()?;
        for other in others {
            let is_rival = self.depths[other.span.file] == self.depths[first.span.file];
            if is_rival && (other.text != first.text || other.span.file == first.span.file) {
                report.duplicate(what, other.span, first.span);
            }
        }
        Some(first)
    }
}
