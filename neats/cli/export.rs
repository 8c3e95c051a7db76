//! `neats export`, which writes a specification in another formalism.

use std::path::PathBuf;
use std::process::ExitCode;

use neats_runtime::console::{self, Console};
use neats_runtime::{Code, Diagnostic, Errors};

use super::{load_grammar, refuse_to_overwrite};
use crate::export::{Formalism, export};

/// Write a grammar as Prolog, Scheme or equations
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  neats export languages/binary/binary.eag --to equations
  neats export languages/pascal/ir.eag --to prolog --input program.pas -o program.pl \
    && swipl program.pl
  neats export languages/tiny/tiny.eag --to scheme --input sum.tiny \
    --in '[num(1), bool(true)]' -o sum.scm")]
pub struct Export {
    /// The specification, a file ending in .eag
    grammar: PathBuf,
    /// What to write it as
    #[arg(long, value_enum, value_name = "FORMALISM")]
    to: Formalism,
    /// Add this input's tree, and a main goal that translates it; `-` for standard input
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// An inherited attribute of the start symbol, for that input; once for each position
    #[arg(long = "in", value_name = "VALUE")]
    #[arg(allow_hyphen_values = true, requires = "input")]
    inherited: Vec<String>,
    /// The output grammar [default: the first in GRAMMAR, else the first that it uses]
    #[arg(long, value_name = "NAME")]
    target: Option<String>,
    /// Write there, and leave the file as it is on any failure
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Export {
    pub fn execute(self, console: Console) -> Result<ExitCode, Errors> {
        if self.to == Formalism::Equations && self.input.is_some() {
            let message = "equations cannot be run, so they take no input";
            let error = Diagnostic::new(Code::InputForEquations, message)
                .help("leave out `--input`, or export `--to prolog` or `--to scheme`");
            return Err(error.into());
        }
        refuse_to_overwrite(self.input.as_deref(), self.output.as_deref())?;
        let checked = load_grammar(&self.grammar, self.output.as_deref(), console)?;
        let input = match &self.input {
            Some(path) => Some(console.read(Some(path))?),
            None => None,
        };

        let target = self.target.as_deref();
        let text = export(checked, self.to, target, input.as_ref(), &self.inherited)?;
        console::write(self.output.as_deref(), text.as_bytes())?;
        Ok(ExitCode::SUCCESS)
    }
}
