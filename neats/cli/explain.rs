//! `neats explain`, which shows the attributes of an input as a page, a graph or a text.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;

use neats_runtime::Errors;
use neats_runtime::console::{self, Console, Limits};

use super::{is_rejection, load_grammar, refuse_to_overwrite};
use crate::explain::{Explanation, dot, html, text};
use crate::lower::Detail;

/// Show the attributed tree of an input, its output tree, and what depends on what
#[derive(clap::Args)]
#[command(after_help = "\
A rejected input is explained too, and the exit status is then 0 as well.

Examples:
  neats explain languages/pascal/ir.eag program.pas -o program.html
  echo 1101.01 | neats explain languages/binary/binary.eag --format text
  neats explain languages/ab/code.eag sum.ab --format dot | dot -Tsvg -o sum.svg")]
pub struct Explain {
    /// The specification, a file ending in .eag
    grammar: PathBuf,
    /// The file to explain; standard input if it is missing or `-`
    input: Option<PathBuf>,
    /// Write there, and leave the file as it is on any failure
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// What to write [default: text on a terminal or for FILE.txt, dot for FILE.dot or FILE.gv,
    /// else html]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// The output grammar [default: the first in GRAMMAR, else the first that it uses]
    #[arg(long, value_name = "NAME")]
    target: Option<String>,
    /// An inherited attribute of the start symbol; once for each position
    #[arg(long = "in", value_name = "VALUE", allow_hyphen_values = true)]
    inherited: Vec<String>,
    #[command(flatten)]
    limits: Limits,
}

/// The forms in which an explanation can be written.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// One page for a browser, which needs no network
    Html,
    /// The DAG, for Graphviz
    Dot,
    /// Both trees, indented
    Text,
}

impl Explain {
    pub fn execute(self, console: Console) -> Result<ExitCode, Errors> {
        refuse_to_overwrite(self.input.as_deref(), self.output.as_deref())?;
        let prepared = load_grammar(&self.grammar, self.output.as_deref(), console)?
            .lower(self.target.as_deref(), &self.inherited, Detail::Complete)?
            .self_contained(self.inherited.len())?;
        let source = console.read(self.input.as_deref())?;
        let format = self.format.unwrap_or_else(|| self.default_format());

        let program = &prepared.lowered.program;
        let (explanation, errors) = match program.inspect(&source, &self.limits.options()) {
            Ok(inspection) => (Explanation::new(&prepared, &inspection), inspection.errors),
            // Without a tree, the page still has the source and the errors to show.
            Err(errors) if is_rejection(&errors) && format == Format::Html => {
                let explanation = Explanation::of_errors(&prepared, &source, &errors);
                (explanation, errors.into_vec())
            }
            Err(errors) => return Err(errors),
        };

        let written = match format {
            Format::Html => html::write(&explanation),
            Format::Dot => dot::write(&explanation),
            Format::Text => text::write(&explanation),
        };
        console::write(self.output.as_deref(), written.as_bytes())?;
        console.write_diagnostics(&errors);
        Ok(ExitCode::SUCCESS)
    }

    /// The format that suits the place where the result goes.
    fn default_format(&self) -> Format {
        match &self.output {
            Some(path) => match path.extension().and_then(|suffix| suffix.to_str()) {
                Some("dot" | "gv") => Format::Dot,
                Some("txt") => Format::Text,
                _ => Format::Html,
            },
            None if io::stdout().is_terminal() => Format::Text,
            None => Format::Html,
        }
    }
}
