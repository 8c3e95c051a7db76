//! What the tests share: the command, scratch folders, and short ways to run a grammar.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use neats::{Errors, Source, Translator};
use tempfile::TempDir;

/// What a process did.
#[derive(Debug, PartialEq)]
pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    /// The output of a process that must have succeeded.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, 0, "{}{}", self.stdout, self.stderr);
        self.stdout
    }
}

/// The absolute form of a path that is relative to the root of the project.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The `neats` command under test, set to run in the root of the project.
pub fn neats() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_neats"));
    command.current_dir(project(""));
    command
}

/// Runs a process to its end. One that a signal kills has the status -1.
pub fn run(command: &mut Command, stdin: impl AsRef<[u8]>) -> Ran {
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command
        .spawn()
        .unwrap_or_else(|error| panic!("cannot start {command:?}: {error}"));
    let mut pipe = child.stdin.take().unwrap();
    let stdin = stdin.as_ref();
    let output = std::thread::scope(|scope| {
        // The process may end without reading it all.
        scope.spawn(move || pipe.write_all(stdin).ok());
        child.wait_with_output().unwrap()
    });
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Ran {
        status: output.status.code().unwrap_or(-1),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}

/// A scratch folder with these files in it, each given by its path and its text.
pub fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

/// The files at any depth under a folder, in order.
pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut pending = vec![folder.to_owned()];
    let mut found = Vec::new();
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            for entry in fs::read_dir(path).unwrap() {
                pending.push(entry.unwrap().path());
            }
        } else {
            found.push(path);
        }
    }
    found.sort();
    found
}

/// The files with this suffix at any depth under a folder of the project, in order.
pub fn files(folder: &str, suffix: &str) -> Vec<PathBuf> {
    let mut found = files_in(&project(folder));
    found.retain(|path| path.extension().is_some_and(|own| own == suffix));
    assert!(!found.is_empty(), "no .{suffix} files in {folder}");
    found
}

/// Loads a grammar that must have no errors.
#[track_caller]
pub fn load(grammar: &str) -> Translator {
    Translator::load_str("test.eag", grammar).unwrap()
}

/// A translator that reads a number `N` and prints the value of an integer expression.
pub fn evaluator(declarations: &str, expression: &str) -> Translator {
    load(&format!(
        r#"token <n ^Integer> = r"[0-9]+"; {declarations}
           nonterminal <top ^Integer>; <top ^{expression}> ::= <n ^N>;"#
    ))
}

/// The translation of an input that must be accepted.
#[track_caller]
pub fn accepts(translator: &Translator, input: &str) -> String {
    translator
        .translate_to_string(&Source::new("input", input))
        .unwrap()
}

/// The errors for an input that must be rejected.
#[track_caller]
pub fn errors(translator: &Translator, input: &str) -> Errors {
    translator
        .translate_to_string(&Source::new("input", input))
        .unwrap_err()
}

/// Each error of a rejected input as `LINE:COLUMN MESSAGE`.
#[track_caller]
pub fn rejects(translator: &Translator, input: &str) -> Vec<String> {
    let line = |error: &neats::Diagnostic| match error.location() {
        Some(at) => format!("{}:{} {}", at.line(), at.column(), error.message),
        None => error.message.clone(),
    };
    errors(translator, input).iter().map(line).collect()
}
