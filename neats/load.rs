//! Reads and parses the files of a specification, and puts their declarations in one sequence.
//!
//! After this pass no `use` and no `output` is left. The declarations of a used file stand at the
//! place of its first `use`, and each declaration knows the grammar that it belongs to.
//!
//! ```text
//! main.eag              base.eag              declaration           section
//!
//! use "base.eag";       <a> ::= (x) "x";      <a> ::= (x) "x";      the input grammar
//! <a> ::= (y) "y";      output code;          <a> ::= (x) "X";      code
//! output code;          <a> ::= (x) "X";      <a> ::= (y) "y";      the input grammar
//! <a> ::= (y) "Y";                            <a> ::= (y) "Y";      code
//! ```

use std::path::{Path, PathBuf};

use index_vec::IndexVec;
use indexmap::IndexMap;
use neats_runtime::diagnostics::decode;
use neats_runtime::{Code, Source};
use rustc_hash::FxHashMap;

use crate::model::OutputId;
use crate::problems::{Problem, Problems};
use crate::sources::{FileId, Span};
use crate::syntax;
use crate::syntax::tree::{Declaration, Word};

/// The largest size of one file, in bytes.
pub const MAX_FILE: usize = 4 << 20;

/// The number of output grammars is limited because each of them has an entry for every rule.
const MAX_OUTPUTS: usize = 100;

/// The declarations of all the files of a specification.
#[derive(Default)]
pub struct Declarations {
    pub list: Vec<PlacedDeclaration>,
    /// For each file, the files that it names in a `use`.
    pub uses: IndexVec<FileId, Vec<FileId>>,
    /// The names of the output grammars in the order of their ids, and where each is first opened.
    pub outputs: IndexMap<String, Span>,
    /// The first output grammar in the root file, or else the first of all.
    pub default_output: Option<OutputId>,
    /// Whether a declaration is missing because of a syntax error.
    pub damaged: bool,
    /// For each file, how many `use`s led to it.
    depths: IndexVec<FileId, usize>,
}

/// A declaration and the grammar that it stands in.
pub struct PlacedDeclaration {
    pub declaration: Declaration,
    /// The output grammar, or `None` for the input grammar.
    pub section: Option<OutputId>,
}

impl Declarations {
    /// The declarations of all grammars, in order.
    pub fn iter(&self) -> impl Iterator<Item = &Declaration> {
        self.list.iter().map(|placed| &placed.declaration)
    }

    /// The declarations of one output grammar, in order.
    pub fn of_output(&self, grammar: OutputId) -> impl Iterator<Item = &Declaration> {
        self.list
            .iter()
            .filter(move |placed| placed.section == Some(grammar))
            .map(|placed| &placed.declaration)
    }

    /// Chooses among the values that are declared for one setting, such as the start symbol.
    ///
    /// The value in the outermost file counts, so that a file can change what it uses. Another one
    /// at the same depth is an error, unless it is equal and stands in another file.
    pub fn setting<'a>(
        &self,
        what: &str,
        values: impl Iterator<Item = &'a Word>,
        problems: &mut Problems,
    ) -> Option<&'a Word> {
        let depth = |value: &Word| self.depths[value.span.file];
        let mut values: Vec<&Word> = values.collect();
        values.sort_by_key(|value| depth(value));

        let (&chosen, others) = values.split_first()?;
        for other in others {
            let is_harmless = other.text == chosen.text && other.span.file != chosen.span.file;
            if depth(other) == depth(chosen) && !is_harmless {
                problems.duplicate(what, other.span, chosen.span);
            }
        }
        Some(chosen)
    }

    /// Starts or reopens an output grammar. Returns `None` if there are too many.
    fn open_output(&mut self, name: Word, problems: &mut Problems) -> Option<OutputId> {
        let entry = self.outputs.entry(name.text);
        let id = OutputId::new(entry.index());
        if id == MAX_OUTPUTS {
            let message = format!("there are more than {MAX_OUTPUTS} output grammars");
            problems.add(Problem::new(
                Code::TooManyOutputGrammars,
                name.span,
                message,
            ));
            return None;
        }
        entry.or_insert(name.span);
        Some(id)
    }
}

/// Reads `root` and the files that it uses, and adds them to `problems.sources`.
///
/// `folder` is where `root` lies; without one, `use` looks in the current directory. The result is
/// `None` if so much is missing that further checks would only mislead.
pub fn declarations(
    root: Source,
    folder: Option<&Path>,
    problems: &mut Problems,
) -> Option<Declarations> {
    if root.text().len() > MAX_FILE {
        report_too_large(root, problems);
        return None;
    }
    let canonical_path = match (folder, Path::new(root.name()).file_name()) {
        (Some(folder), Some(name)) => folder.join(name).canonicalize().ok(),
        _ => None,
    };

    let mut reader = DeclarationReader {
        problems,
        declarations: Declarations::default(),
        open_files: Vec::new(),
        by_canonical_path: FxHashMap::default(),
        is_unintelligible: false,
    };
    reader.open(root, canonical_path, folder.unwrap_or(Path::new("")));
    reader.read_to_end()
}

fn report_too_large(root: Source, problems: &mut Problems) {
    let limit = MAX_FILE >> 20;
    let message = format!("`{}` is larger than the limit of {limit} MiB", root.name());
    let file = problems.sources.files.push(root);
    let span = Span { file, start: 0, end: 0 };
    problems.add(Problem::new(Code::FileTooLarge, span, message));
}

/// Follows the `use`s depth first. It keeps its own stack, as a chain of files may be long.
struct DeclarationReader<'a> {
    problems: &'a mut Problems,
    declarations: Declarations,
    /// The root file comes first, and each further file is used by the one before it.
    open_files: Vec<OpenFile>,
    by_canonical_path: FxHashMap<PathBuf, FileId>,
    /// Whether a file, or a declaration that gives the others their meaning, could not be read.
    is_unintelligible: bool,
}

/// A parsed file whose declarations are being taken.
struct OpenFile {
    id: FileId,
    folder: PathBuf,
    remaining: std::vec::IntoIter<Declaration>,
    /// The output grammar that the file has opened last.
    section: Option<OutputId>,
}

impl DeclarationReader<'_> {
    fn read_to_end(mut self) -> Option<Declarations> {
        while let Some(file) = self.open_files.last_mut() {
            match file.remaining.next() {
                None => {
                    self.open_files.pop();
                }
                Some(Declaration::Use(name)) => {
                    let user = file.id;
                    let path = file.folder.join(&name.text);
                    match self.use_file(&path, &name) {
                        Some(used) => self.declarations.uses[user].push(used),
                        None => self.is_unintelligible = true,
                    }
                }
                Some(Declaration::Output(name)) => {
                    let grammar = self.declarations.open_output(name, self.problems)?;
                    file.section = Some(grammar);
                    if self.open_files.len() == 1 {
                        self.declarations.default_output.get_or_insert(grammar);
                    }
                }
                Some(declaration) => {
                    let placed = PlacedDeclaration { declaration, section: file.section };
                    self.declarations.list.push(placed);
                }
            }
        }

        if self.is_unintelligible {
            return None;
        }
        let mut declarations = self.declarations;
        if !declarations.outputs.is_empty() {
            declarations.default_output.get_or_insert(OutputId::new(0));
        }
        Some(declarations)
    }

    /// Parses a file, whose declarations are then the next to be taken.
    fn open(&mut self, source: Source, canonical_path: Option<PathBuf>, folder: &Path) -> FileId {
        let id = self.problems.sources.files.push(source);
        if let Some(path) = canonical_path {
            self.by_canonical_path.insert(path, id);
        }

        let parsed = syntax::parse_file(id, self.problems);
        self.is_unintelligible |= parsed.unintelligible;
        self.declarations.damaged |= parsed.damaged;
        self.declarations.uses.push(Vec::new());
        self.declarations.depths.push(self.open_files.len());
        self.open_files.push(OpenFile {
            id,
            folder: folder.into(),
            remaining: parsed.declarations.into_iter(),
            section: None,
        });
        id
    }

    /// Opens the file that a `use` names, unless it has been read before.
    fn use_file(&mut self, path: &Path, name: &Word) -> Option<FileId> {
        let canonical_path = path.canonicalize().ok();
        if let Some(canonical_path) = &canonical_path
            && let Some(&known) = self.by_canonical_path.get(canonical_path)
        {
            return Some(known);
        }

        // Reading a pipe or a terminal could wait for ever.
        if let Ok(metadata) = path.metadata()
            && !metadata.is_file()
            && !metadata.is_dir()
        {
            let message = format!("{:?} is not an ordinary file", name.text);
            self.problems
                .add(Problem::new(Code::CannotRead, name.span, message));
            return None;
        }

        let (source, warning) = match decode::read_file(path, MAX_FILE) {
            Ok(decoded) => decoded,
            Err(error) => {
                let mut problem = Problem::at(name.span, *error);
                if canonical_path.is_none() {
                    problem = problem.maybe_help(self.suggest_file(path, &name.text));
                }
                self.problems.add(problem);
                return None;
            }
        };
        let file = self.open(
            source,
            canonical_path,
            path.parent().unwrap_or(Path::new("")),
        );
        if let Some(warning) = warning {
            let start = warning
                .location()
                .map_or(0, |place| place.range().start as u32);
            self.problems
                .add(Problem::at(Span { file, start, end: start }, warning));
        }
        Some(file)
    }

    /// Help that names a specification beside the missing file `path`, whose name is `written`.
    fn suggest_file(&self, path: &Path, written: &str) -> Option<String> {
        let written_folder = written.strip_suffix(path.file_name()?.to_str()?)?;
        let entries = Path::new(".").join(path.parent()?).read_dir().ok()?;
        let mut candidates = Vec::new();
        for entry in entries.flatten() {
            if let Some(name) = entry.file_name().to_str()
                && name.ends_with(".eag")
            {
                candidates.push(format!("{written_folder}{name}"));
            }
        }
        candidates.sort();

        let with_suffix = format!("{written}.eag");
        if candidates.contains(&with_suffix) {
            return Some(format!("did you mean `{with_suffix}`?"));
        }
        self.problems
            .suggestion(written, "", candidates.iter().map(String::as_str))
    }
}
