//! Writes a whole crate around a translator's module.

use std::fs;
use std::path::{Path, PathBuf};

use neats_runtime::diagnostics::decode::reason;
use neats_runtime::{Code, Diagnostic, Errors, console};

use super::MARK;

/// The files of the crate: the manifest, the main function and the module.
const FILES: [&str; 3] = ["Cargo.toml", "src/main.rs", "src/translator.rs"];

/// The names that a program cannot have. Cargo puts folders with the first four beside the program,
/// and with the others the crate could not depend on the run time.
const RESERVED_NAMES: [&str; 6] = [
    "build",
    "deps",
    "examples",
    "incremental",
    "neats-runtime",
    "neats_runtime",
];

/// A crate that can be written without harm to what is in its folder.
pub struct Package {
    folder: PathBuf,
    name: String,
    /// How `Cargo.toml` asks for `neats-runtime`.
    dependency: String,
}

impl Package {
    /// Checks the folder, the name and the path of the run time. If no name is given, the crate is
    /// named after its folder. If no path is given, the run time comes from Cargo's registry.
    pub fn new(folder: &Path, name: Option<&str>, runtime: Option<&Path>) -> Result<Self, Errors> {
        let name = match name {
            Some(name) => checked_name(name)?,
            None => folder_name(folder).unwrap_or_else(|| "translator".into()),
        };
        for file in FILES {
            check_replaceable(&folder.join(file))?;
        }
        let dependency = match runtime {
            Some(path) => path_dependency(path)?,
            None => format!(
                "\"={}\" # or the folder that `--runtime-path` names",
                env!("CARGO_PKG_VERSION")
            ),
        };
        Ok(Self { folder: folder.into(), name, dependency })
    }

    /// Writes the crate, with the text of the translator's module.
    pub fn write(&self, module: &str) -> Result<(), Errors> {
        let Self { folder, name, dependency } = self;
        let notice = format!("{MARK}. Building again replaces this file.");
        let manifest = format!(
            r#"# {notice}

[package]
name = "{name}"
version = "0.1.0"
edition = "2024"
publish = false

[dependencies]
neats-runtime = {dependency}

[workspace]
"#
        );
        let main = format!(
            r#"// {notice}

mod translator;

fn main() -> std::process::ExitCode {{
    translator::command(env!("CARGO_PKG_NAME"), std::env::args_os())
}}
"#
        );

        if let Err(error) = fs::create_dir_all(folder.join("src")) {
            let message = format!("cannot write `{}`: {}", folder.display(), reason(&error));
            return Err(Diagnostic::new(Code::CannotWrite, message).into());
        }
        for (file, text) in FILES.iter().zip([&manifest, &main, module]) {
            console::write(Some(&folder.join(file)), text.as_bytes())?;
        }
        Ok(())
    }
}

fn is_program_name(name: &str) -> bool {
    let is_allowed =
        |character: char| character.is_ascii_alphanumeric() || "-_".contains(character);
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(is_allowed)
        && !RESERVED_NAMES.contains(&name)
}

fn checked_name(name: &str) -> Result<String, Errors> {
    if is_program_name(name) {
        return Ok(name.into());
    }
    let message = format!("`{}` cannot be the name of a program", name.escape_debug());
    let help = "start with a letter, go on with letters, digits, `-` and `_`, \
                and avoid Cargo's own names";
    let error = Diagnostic::new(Code::BadProgramName, message).help(help);
    Err(error.into())
}

/// The name of a folder, if a program can have it.
fn folder_name(folder: &Path) -> Option<String> {
    let path = std::path::absolute(folder).ok()?;
    let name = path.file_name()?.to_str()?;
    checked_name(name).ok()
}

/// Fails if a file exists whose first line does not say that `neats build` wrote it.
fn check_replaceable(path: &Path) -> Result<(), Errors> {
    let text = fs::read_to_string(path).unwrap_or_default();
    let has_mark = text.lines().next().is_some_and(|line| line.contains(MARK));
    if has_mark || !path.exists() {
        return Ok(());
    }
    let message = format!(
        "`{}` exists, and `neats build` did not write it",
        path.display()
    );
    let error = Diagnostic::new(Code::OtherCrate, message)
        .help("choose another folder, or write only the module with `-o`");
    Err(error.into())
}

/// How `Cargo.toml` asks for the run time at a path.
fn path_dependency(path: &Path) -> Result<String, Errors> {
    let Some(folder) = runtime_folder(path) else {
        let message = format!("`{}` does not hold the crate neats-runtime", path.display());
        let error = Diagnostic::new(Code::RuntimeMissing, message)
            .help("it is the folder `runtime` in the sources of NEATS");
        return Err(error.into());
    };
    // A JSON string is a TOML string, except that TOML wants this one character escaped.
    let json = serde_json::Value::from(folder).to_string();
    Ok(format!("{{ path = {} }}", json.replace('\x7f', "\\u007f")))
}

/// The absolute path of the run time, given its own folder or a checkout of NEATS.
fn runtime_folder(path: &Path) -> Option<String> {
    let is_runtime = |folder: &PathBuf| {
        fs::read_to_string(folder.join("Cargo.toml"))
            .is_ok_and(|manifest| manifest.contains("name = \"neats-runtime\""))
    };
    let candidates = [path.to_owned(), path.join("runtime")];
    let folder = candidates.into_iter().find(is_runtime)?;
    let absolute = std::path::absolute(folder).ok()?;
    absolute.into_os_string().into_string().ok()
}
