//! `neats build`. The modules of a test are compiled together, against the run time that Cargo has built.

mod command;
mod interface;
mod random_grammar;
mod same_as_run;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use crate::support::{folder, neats, run};

/// A program whose first argument is the number of a translator.
pub struct Batch {
    scratch: TempDir,
    /// Whether each translator has planned visits.
    is_planned: Vec<bool>,
}

/// Compiles a program, with warnings as errors.
fn compile(main: &Path) -> PathBuf {
    let libraries = std::env::current_exe()
        .unwrap()
        .parent()
        .unwrap()
        .to_owned();
    let is_runtime = |path: &PathBuf| {
        let name = path.file_name().unwrap().to_string_lossy();
        name.starts_with("libneats_runtime-") && name.ends_with(".rlib")
    };
    let all = fs::read_dir(&libraries)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(is_runtime);
    let runtime = all
        .max_by_key(|path| path.metadata().unwrap().modified().unwrap())
        .unwrap();
    let program = main.with_extension(std::env::consts::EXE_EXTENSION);
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc
        .args(["--edition=2024", "-Dwarnings", "-L"])
        .arg(&libraries);
    rustc.arg(format!("--extern=neats_runtime={}", runtime.display()));
    run(rustc.arg(main).arg("-o").arg(&program), "").success();
    program
}

impl Batch {
    fn new(grammars: &[PathBuf]) -> Self {
        let (scratch, mut is_planned) = (folder(&[]), Vec::new());
        let (mut modules, mut arms) = (String::new(), String::new());
        for (index, grammar) in grammars.iter().enumerate() {
            let module = scratch.path().join(format!("g{index}.rs"));
            let built = run(neats().arg("build").arg(grammar).arg("-o").arg(module), "");
            is_planned.push(!built.stderr.contains("W0601"));
            built.success();
            modules += &format!("mod g{index};\n");
            arms += &format!(
                "\"{index}\" => g{index}::command(\"built\", std::env::args_os().skip(1)),\n"
            );
        }
        let main = format!(
            "{modules} fn main() -> std::process::ExitCode {{
                match &*std::env::args().nth(1).unwrap() {{ {arms} _ => unreachable!() }}
            }}"
        );
        fs::write(scratch.path().join("main.rs"), main).unwrap();
        compile(&scratch.path().join("main.rs"));
        Self { scratch, is_planned }
    }

    /// For grammars that are given as texts.
    fn of_texts(texts: &[impl AsRef<str>]) -> (Self, TempDir, Vec<PathBuf>) {
        let scratch = folder(&[]);
        let paths: Vec<_> = (0..texts.len())
            .map(|index| scratch.path().join(format!("{index}.eag")))
            .collect();
        paths
            .iter()
            .zip(texts)
            .for_each(|(path, text)| fs::write(path, text.as_ref()).unwrap());
        (Self::new(&paths), scratch, paths)
    }

    fn translator(&self, index: usize) -> Command {
        let mut command = Command::new(self.scratch.path().join("main"));
        command.arg(index.to_string());
        command
    }
}
