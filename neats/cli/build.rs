//! `neats build`, which writes a translator as a Rust module or as a whole crate.

use std::path::PathBuf;
use std::process::ExitCode;

use neats_runtime::Errors;
use neats_runtime::console::{self, Console};

use super::{grammar_files, refuse_to_overwrite};
use crate::generate;
use crate::generate::package::Package;
use crate::lower::Detail;
use crate::pipeline;

/// Write the translator as Rust
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  neats build languages/pascal/ir.eag -o src/pascal.rs
  neats build languages/pascal/ir.eag --crate pascal --runtime-path runtime")]
pub struct Build {
    /// The specification, a file ending in .eag
    grammar: PathBuf,
    /// Write the module there, and leave the file as it is on any failure
    #[arg(short, long, value_name = "FILE", conflicts_with = "folder")]
    output: Option<PathBuf>,
    /// The output grammar [default: the first in GRAMMAR, else the first that it uses]
    #[arg(long, value_name = "NAME")]
    target: Option<String>,
    /// Write a whole crate there, whose program takes the arguments of `neats run`
    #[arg(long = "crate", value_name = "DIR")]
    folder: Option<PathBuf>,
    /// The name of the crate and its program [default: that of DIR]
    #[arg(long, requires = "folder")]
    name: Option<String>,
    /// The folder of neats-runtime [default: this version, from Cargo's registry]
    #[arg(long, value_name = "PATH", requires = "folder")]
    runtime_path: Option<PathBuf>,
}

impl Build {
    pub fn execute(self, console: Console) -> Result<ExitCode, Errors> {
        let package = self.package()?;
        let checked = pipeline::check_file(&self.grammar)?;
        refuse_to_overwrite(grammar_files(&checked), self.output.as_deref())?;

        let mut prepared = checked.lower(self.target.as_deref(), &[], Detail::Lean)?;
        console.write_diagnostics(&prepared.warnings);
        if package.is_some() {
            // The crate's program gets its `--in` values when it runs, but it has no host.
            let inherited = prepared.lowered.program.parameters.len();
            prepared = prepared.self_contained(inherited)?;
        }

        let module = generate::module(prepared, &self.grammar);
        console.write_diagnostics(module.warning.as_slice());
        match package {
            Some(package) => package.write(&module.text)?,
            None => console::write(self.output.as_deref(), module.text.as_bytes())?,
        }
        Ok(ExitCode::SUCCESS)
    }

    /// The crate to write around the module, if `--crate` asks for one.
    fn package(&self) -> Result<Option<Package>, Errors> {
        let Some(folder) = &self.folder else {
            return Ok(None);
        };
        let package = Package::new(folder, self.name.as_deref(), self.runtime_path.as_deref())?;
        Ok(Some(package))
    }
}
