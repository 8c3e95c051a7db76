//! `neats check`, which shows all errors and warnings of a specification, and perhaps a report.

use std::path::PathBuf;
use std::process::ExitCode;

use neats_runtime::Errors;
use neats_runtime::console::{self, Console};

use crate::pipeline;
use crate::report::Report;

/// Check a grammar, and show its warnings
#[derive(clap::Args)]
#[command(
    override_usage = "neats check <GRAMMAR> [OPTIONS]",
    after_help = "\
Examples:
  neats check languages/pascal/ir.eag
  neats check languages/binary/binary.eag --report
  neats check languages/pascal/ir.eag --report json"
)]
pub struct Check {
    /// The specification, a file ending in .eag
    grammar: PathBuf,
    /// Describe each grammar: its size, parser, evaluation classes, passes and characteristic
    /// graphs
    #[arg(long, value_enum, value_name = "FORMAT")]
    #[arg(num_args = 0..=1, default_missing_value = "text")]
    report: Option<ReportFormat>,
    /// In the report, list the local control automata that `neats build` plans
    #[arg(long, requires = "report")]
    automata: bool,
}

/// The forms in which `--report` can be written.
#[derive(Clone, Copy, clap::ValueEnum)]
enum ReportFormat {
    /// A page to read; the default
    Text,
    /// One JSON object
    Json,
}

impl Check {
    pub fn execute(self, console: Console) -> Result<ExitCode, Errors> {
        let mut checked = pipeline::check_file(&self.grammar)?;
        if let Some(format) = self.report {
            let report = Report::new(
                &checked.spec,
                &checked.syntax,
                &checked.tables,
                self.automata,
            );
            let text = match format {
                ReportFormat::Text => report.text(),
                ReportFormat::Json => format!("{:#}\n", report.json()),
            };
            console::write(None, text.as_bytes())?;
            // The report has run the tests for circularity, so they need not run again.
            checked.accept(report.diagnostics)?;
        } else {
            checked = checked.analysed()?;
        }

        console.write_diagnostics(&checked.warnings);
        Ok(ExitCode::SUCCESS)
    }
}
