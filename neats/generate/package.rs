//! A whole crate around a translator's module.

use std::fs;
use std::path::{Path, PathBuf};

use neats_runtime::diagnostics::decode::reason;
use neats_runtime::{Code, Diagnostic, Errors, console};

use super::MARK;

pub struct Package {
    folder: PathBuf,
    name: String,
    /// How `Cargo.toml` asks for `neats-runtime`.
    runtime: String,
}

/// Cargo has folders of these names beside a program, or the crate could not depend on the run time.
const TAKEN: [&str; 6] = [
    "build",
    "deps",
    "examples",
    "incremental",
    "neats-runtime",
    "neats_runtime",
];
const FILES: [&str; 3] = ["Cargo.toml", "src/main.rs", "src/translator.rs"];

fn is_name(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name
            .chars()
            .all(|character| character.is_ascii_alphanumeric() || matches!(character, '-' | '_'))
        && !TAKEN.contains(&name)
}

fn runtime_at(path: &Path) -> Result<String, Errors> {
    let is_runtime = |folder: &PathBuf| {
        fs::read_to_string(folder.join("Cargo.toml"))
            .is_ok_and(|text| text.contains("name = \"neats-runtime\""))
    };
    let found = [path.to_owned(), path.join("runtime")]
        .into_iter()
        .find(is_runtime);
    let found = found.and_then(|folder| {
        std::path::absolute(folder)
            .ok()?
            .into_os_string()
            .into_string()
            .ok()
    });
    let found = found.ok_or_else(|| {
        Diagnostic::new(
            Code::RuntimeMissing,
            format!("`{}` does not hold the crate neats-runtime", path.display()),
        )
        .help("it is the folder `runtime` in the sources of NEATS")
    })?;
    // A JSON string is a TOML string, but for this one character.
    Ok(format!("{{ path = {} }}", serde_json::Value::from(found)).replace('\x7f', "\\u007f"))
}

impl Package {
    /// Without a name it is called after its folder.
    pub fn new(folder: &Path, name: Option<&str>, runtime: Option<&Path>) -> Result<Self, Errors> {
        let last = std::path::absolute(folder)
            .ok()
            .and_then(|path| Some(path.file_name()?.to_str()?.to_owned()));
        let name = name.map_or_else(
            || {
                last.filter(|last| is_name(last))
                    .unwrap_or("translator".into())
            },
            String::from,
        );
        if !is_name(&name) {
            return Err(Diagnostic::new(
                Code::BadProgramName,
                format!("`{}` cannot be the name of a program", name.escape_debug()),
            )
            .help("start with a letter, go on with letters, digits, `-` and `_`, and avoid Cargo's own names")
            .into());
        }
        let is_foreign = |path: &PathBuf| {
            let first = fs::read_to_string(path)
                .ok()
                .and_then(|text| Some(text.lines().next()?.contains(MARK)));
            path.exists() && first != Some(true)
        };
        if let Some(path) = FILES.iter().map(|file| folder.join(file)).find(is_foreign) {
            return Err(Diagnostic::new(
                Code::OtherCrate,
                format!(
                    "`{}` exists, and `neats build` did not write it",
                    path.display()
                ),
            )
            .help("choose another folder, or write only the module with `-o`")
            .into());
        }
        let runtime = runtime.map_or(
            Ok(format!(
                "\"={}\" # or the folder that `--runtime-path` names",
                env!("CARGO_PKG_VERSION")
            )),
            runtime_at,
        )?;
        Ok(Self { folder: folder.into(), name, runtime })
    }

    pub fn write(&self, module: &str) -> Result<(), Errors> {
        let Self { folder, name, runtime } = self;
        let notice = format!("{MARK}. Building again replaces this file.");
        let manifest = format!(
            "# {notice}\n\n[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"2024\"\npublish = false\n\n\
             [dependencies]\nneats-runtime = {runtime}\n\n[workspace]\n"
        );
        let main = format!(
            "// {notice}\n\nmod translator;\n\nfn main() -> std::process::ExitCode {{\n    \
             translator::command(env!(\"CARGO_PKG_NAME\"), std::env::args_os())\n}}\n"
        );
        fs::create_dir_all(folder.join("src")).map_err(|error| {
            Diagnostic::new(
                Code::CannotWrite,
                format!("cannot write `{}`: {}", folder.display(), reason(&error)),
            )
        })?;
        let mut files = FILES.iter().zip([&manifest, &main, module]);
        files.try_for_each(|(file, text)| console::write(Some(&folder.join(file)), text.as_bytes()))
    }
}
