//! `neats build` for a build script.

use std::path::{Path, PathBuf};

use neats_runtime::diagnostics::render::{MessageFormat, render};
use neats_runtime::{Code, Diagnostic, Errors, console};

use crate::lower::Detail;
use crate::pipeline;

/// Writes a translator as Rust, from a `build.rs`. The crate that includes it depends on `neats-runtime`.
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
    /// For the specification in this file, with its default output grammar.
    pub fn new(grammar: impl AsRef<Path>) -> Self {
        Self { grammar: grammar.as_ref().into(), target: None, output: None }
    }

    /// Chooses the output grammar.
    #[must_use]
    pub fn target(mut self, name: impl Into<String>) -> Self {
        self.target = Some(name.into());
        self
    }

    /// Chooses the file, in `OUT_DIR` unless the path is absolute. At first it is named like the grammar.
    #[must_use]
    pub fn output(mut self, path: impl AsRef<Path>) -> Self {
        self.output = Some(path.as_ref().into());
        self
    }

    /// Writes the module and returns its path. It tells Cargo of every file used, and of any warnings.
    pub fn run(&self) -> Result<PathBuf, Errors> {
        let named = || Path::new(self.grammar.file_name().unwrap_or_default()).with_extension("rs");
        let output = self.output.clone().unwrap_or_else(named);
        let folder =
            std::env::var_os("OUT_DIR").or_else(|| output.is_absolute().then(Default::default));
        let folder = folder.ok_or_else(|| {
            Diagnostic::new(
                Code::CannotWrite,
                format!("cannot write `{}`: OUT_DIR is not set", output.display()),
            )
            .help("call this from build.rs, or give `Build::output` an absolute path")
        })?;
        let tell = |key: &str, value: &str| {
            println!(
                "cargo::{key}={}",
                value.trim_end().replace(['\n', '\r'], " ")
            )
        };
        let path = Path::new(&folder).join(output);
        pipeline::with_large_stack(|| {
            let checked = pipeline::check_file(&self.grammar)?;
            checked
                .spec
                .sources
                .files
                .iter()
                .for_each(|file| tell("rerun-if-changed", file.name()));
            let mut prepared = checked.lower(self.target.as_deref(), &[], Detail::Lean)?;
            let warnings = std::mem::take(&mut prepared.warnings);
            let module = super::module(prepared, &self.grammar);
            for warning in warnings.iter().chain(&module.warning) {
                tell("warning", &render(warning, MessageFormat::Short, false));
            }
            console::write(Some(&path), module.text.as_bytes())
        })?;
        Ok(path)
    }
}
