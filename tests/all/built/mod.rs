//! Tests of `neats build`. The modules of one test are compiled together, against the run time that
//! Cargo has built.

mod command;
mod interface;
mod names;
mod random_grammar;
mod same_as_run;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use neats::{Source, Translator};
use tempfile::TempDir;

use crate::support::{Ran, folder, neats, run};

/// Built translators in one program, whose first argument is the number of a translator.
struct Batch {
    scratch: TempDir,
    grammars: Vec<PathBuf>,
    /// Whether each translator has planned visits.
    is_planned: Vec<bool>,
}

impl Batch {
    fn of_files(grammars: Vec<PathBuf>) -> Self {
        Self::build(folder(&[]), grammars)
    }

    fn of_texts(texts: &[impl AsRef<str>]) -> Self {
        let scratch = folder(&[]);
        let mut grammars = Vec::new();
        for (index, text) in texts.iter().enumerate() {
            let path = scratch.path().join(format!("{index}.eag"));
            fs::write(&path, text.as_ref()).unwrap();
            grammars.push(path);
        }
        Self::build(scratch, grammars)
    }

    fn build(scratch: TempDir, grammars: Vec<PathBuf>) -> Self {
        let mut is_planned = Vec::new();
        let mut modules = String::new();
        let mut arms = String::new();
        for (index, grammar) in grammars.iter().enumerate() {
            let module = scratch.path().join(format!("g{index}.rs"));
            let built = run(neats().arg("build").arg(grammar).arg("-o").arg(module), "");
            is_planned.push(!built.stderr.contains("W0601"));
            built.success();
            modules += &format!("mod g{index};\n");
            arms += &format!("\"{index}\" => g{index}::command(\"built\", words),\n");
        }

        let main = format!(
            "{modules}
            fn main() -> std::process::ExitCode {{
                let words = std::env::args_os().skip(1);
                match &*std::env::args().nth(1).unwrap() {{ {arms} _ => unreachable!() }}
            }}"
        );
        let main_path = scratch.path().join("main.rs");
        fs::write(&main_path, main).unwrap();
        compile(&main_path);
        Self { scratch, grammars, is_planned }
    }

    /// The command for one of the translators.
    fn translator(&self, index: usize) -> Command {
        let mut command = Command::new(self.scratch.path().join("main"));
        command.arg(index.to_string());
        command
    }

    /// Asserts that a translator does what is expected, and returns whether it accepts the input.
    /// If it does, any planned visits must have done so without the DAG evaluator.
    #[track_caller]
    fn assert_does(&self, index: usize, arguments: &[String], input: &str, expected: &Ran) -> bool {
        let mut ran = run(self.translator(index).args(arguments).arg("--stats"), input);
        let messages_start = ran.stderr.find("error[").unwrap_or(ran.stderr.len());
        let statistics: String = ran.stderr.drain(..messages_start).collect();

        let path = &self.grammars[index];
        let grammar = fs::read_to_string(path).unwrap();
        let context = format!("{}\n{grammar}\n{input}", path.display());
        assert_eq!(&ran, expected, "{context}");
        let is_accepted = ran.status == 0;
        let has_visited = statistics.contains("visit:");
        assert_eq!(
            has_visited,
            is_accepted && self.is_planned[index],
            "{context}"
        );
        is_accepted
    }

    /// Asserts that a translator does with each input what `neats run` does, and returns whether it
    /// accepts each.
    #[track_caller]
    fn assert_same_as_run(&self, index: usize, inputs: &[impl AsRef<str>]) -> Vec<bool> {
        let translator = Translator::load(&self.grammars[index]).unwrap();
        let mut accepted = Vec::new();
        for input in inputs {
            let expected = as_run(&translator, input.as_ref());
            accepted.push(self.assert_does(index, &[], input.as_ref(), &expected));
        }
        accepted
    }
}

/// What `neats run` does with its standard input, without the time to load the grammar again.
fn as_run(translator: &Translator, input: &str) -> Ran {
    match translator.translate_to_string(&Source::new("<stdin>", input)) {
        Ok(stdout) => Ran { status: 0, stdout, stderr: String::new() },
        Err(errors) => Ran { status: 1, stdout: String::new(), stderr: errors.to_string() },
    }
}

/// Compiles a program with warnings as errors, and returns the path of the executable.
fn compile(main: &Path) -> PathBuf {
    let this_test = std::env::current_exe().unwrap();
    let libraries = this_test.parent().unwrap();
    let runtime = newest_runtime(libraries);
    let program = main.with_extension(std::env::consts::EXE_EXTENSION);

    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.args(["--edition=2024", "-Dwarnings"]);
    rustc.env("CARGO_PKG_NAME", "built");
    rustc.arg("-L").arg(libraries);
    rustc.arg(format!("--extern=neats_runtime={}", runtime.display()));
    run(rustc.arg(main).arg("-o").arg(&program), "").success();
    program
}

/// The library of the run time that Cargo has built last.
fn newest_runtime(libraries: &Path) -> PathBuf {
    let is_runtime = |path: &PathBuf| {
        let name = path.file_name().unwrap().to_string_lossy();
        name.starts_with("libneats_runtime-") && name.ends_with(".rlib")
    };
    fs::read_dir(libraries)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(is_runtime)
        .max_by_key(|path| path.metadata().unwrap().modified().unwrap())
        .unwrap()
}

/// Builds a grammar with planned visits as the module `built`, and returns what a program that uses
/// the module prints.
fn output_of_program(grammar: &str, program: &str) -> String {
    let scratch = folder(&[("built.eag", grammar), ("main.rs", program)]);
    let arguments = ["build", "built.eag", "-o", "built.rs"];
    let built = run(neats().current_dir(&scratch).args(arguments), "");
    assert!(!built.stderr.contains("W0601"));
    built.success();

    let executable = compile(&scratch.path().join("main.rs"));
    run(&mut Command::new(executable), "").success()
}
