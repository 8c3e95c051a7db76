//! Does the work of `neats build` in a Cargo build script.

use std::path::{Path, PathBuf};

use neats_runtime::diagnostics::render::{MessageFormat, render};
use neats_runtime::{Code, Diagnostic, Errors, console};

use crate::lower::Detail;
use crate::pipeline;

/// Writes a translator as Rust, from a `build.rs`. The crate that includes it depends on
/// `neats-runtime`.
///
/// ```no_run
/// // In build.rs:
/// neats::Build::new("src/sums.eag").run()?;
/// # Ok::<(), neats::Errors>(())
/// ```
///
/// ```text
/// // In src/main.rs:
/// mod sums {
///     include!(concat!(env!("OUT_DIR"), "/sums.rs"));
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Build {
    grammar: PathBuf,
    target: Option<String>,
    output: Option<PathBuf>,
}

impl Build {
    /// Prepares to build the specification in this file, with its default output grammar.
    pub fn new(grammar: impl AsRef<Path>) -> Self {
        Self { grammar: grammar.as_ref().into(), target: None, output: None }
    }

    /// Chooses the output grammar.
    #[must_use]
    pub fn target(mut self, name: impl Into<String>) -> Self {
        self.target = Some(name.into());
        self
    }

    /// Chooses the file to write, which is in `OUT_DIR` unless the path is absolute. By default it
    /// has the name of the grammar, with the suffix `.rs`.
    #[must_use]
    pub fn output(mut self, path: impl AsRef<Path>) -> Self {
        self.output = Some(path.as_ref().into());
        self
    }

    /// Writes the module and returns its path. It tells Cargo of every file of the specification,
    /// and of any warnings.
    pub fn run(&self) -> Result<PathBuf, Errors> {
        let path = self.output_path()?;
        pipeline::with_large_stack(|| self.write(&path))?;
        Ok(path)
    }

    fn output_path(&self) -> Result<PathBuf, Errors> {
        let output = match &self.output {
            Some(output) => output.clone(),
            None => Path::new(self.grammar.file_name().unwrap_or_default()).with_extension("rs"),
        };
        if output.is_absolute() {
            return Ok(output);
        }
        let Some(folder) = std::env::var_os("OUT_DIR") else {
            let message = format!("cannot write `{}`: OUT_DIR is not set", output.display());
            let error = Diagnostic::new(Code::CannotWrite, message)
                .help("call this from build.rs, or give `Build::output` an absolute path");
            return Err(error.into());
        };
        Ok(Path::new(&folder).join(output))
    }

    fn write(&self, path: &Path) -> Result<(), Errors> {
        let checked = pipeline::check_file(&self.grammar)?;
        for file in &checked.spec.sources.files {
            tell_cargo("rerun-if-changed", file.name());
        }

        let mut prepared = checked.lower(self.target.as_deref(), &[], Detail::Lean)?;
        let warnings = std::mem::take(&mut prepared.warnings);
        let module = super::module(prepared, &self.grammar);
        for warning in warnings.iter().chain(&module.warning) {
            tell_cargo("warning", &render(warning, MessageFormat::Short, false));
        }
        console::write(Some(path), module.text.as_bytes())
    }
}

/// Prints an instruction for Cargo, which must stand on one line.
fn tell_cargo(key: &str, value: &str) {
    let value = value.trim_end().replace(['\n', '\r'], " ");
    println!("cargo::{key}={value}");
}
