//! `neats run`, which translates an input.
//!
//! With `--then` there are several *stages*, and each takes the output of the one before as its
//! input. `neats test` runs its samples through the same stages.

use std::iter;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use neats_runtime::console::{self, Console, Job};
use neats_runtime::program::Program;
use neats_runtime::translate::{Format, Statistics, Translation};
use neats_runtime::{Errors, Source, no_host};

use super::load_grammar;
use crate::lower::Detail;

/// Translate an input
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  neats run languages/pascal/ir.eag program.pas
  echo 1101.01 | neats run languages/binary/binary.eag
  neats run languages/pam/code.eag program.pam --then languages/pam/machine.eag --in '[12, 18]'")]
pub struct Run {
    /// The specification, a file ending in .eag
    pub(super) grammar: PathBuf,
    #[command(flatten)]
    pub(super) job: Job,
    /// The output grammar [default: the first in GRAMMAR, else the first that it uses]
    #[arg(long, value_name = "NAME")]
    target: Option<String>,
    /// Feed the output to another translator; may be repeated
    #[arg(long, value_name = "GRAMMAR")]
    pub(super) then: Vec<PathBuf>,
}

/// One translator in a chain, ready to run.
pub(super) struct Stage {
    grammar: PathBuf,
    program: Program,
    statistics: Statistics,
}

impl Run {
    pub fn execute(self, console: Console) -> Result<ExitCode, Errors> {
        let mut stages = self.load_stages(console)?;
        let mut clock = Instant::now();
        let source = console.read(self.job.input.as_deref())?;
        stages[0].statistics.end_phase("read", &mut clock);

        // The statistics are shown after a failure too.
        let result = self.translate_and_write(&mut stages, source);
        if self.job.stats {
            let is_chain = !self.then.is_empty();
            for stage in &stages {
                let grammar = stage.grammar.display().to_string();
                console.show_statistics(&stage.statistics, &grammar, is_chain);
            }
        }
        result.map(|()| ExitCode::SUCCESS)
    }

    /// The index of the last stage.
    fn last_stage(&self) -> usize {
        self.then.len()
    }

    /// Loads the grammar of each stage. A stage takes as many of the `--in` values as its start
    /// symbol needs, and the last takes all the rest.
    pub(super) fn load_stages(&self, console: Console) -> Result<Vec<Stage>, Errors> {
        let mut stages = Vec::new();
        let mut unused_values = self.job.inherited.as_slice();
        for (index, grammar) in iter::once(&self.grammar).chain(&self.then).enumerate() {
            let mut clock = Instant::now();
            let checked = load_grammar(grammar, self.job.output.as_deref(), console)?;
            let target = if index == 0 {
                self.target.as_deref()
            } else {
                None
            };

            let count = if index == self.last_stage() {
                unused_values.len()
            } else {
                checked.inherited(target)?.min(unused_values.len())
            };
            let (values, rest) = unused_values.split_at(count);
            unused_values = rest;

            let prepared = checked.lower(target, values, Detail::Lean)?;
            let program = prepared.self_contained(values.len())?.lowered.program;
            let mut statistics = Statistics::default();
            statistics.end_phase("load", &mut clock);
            stages.push(Stage { grammar: grammar.clone(), program, statistics });
        }
        Ok(stages)
    }

    fn translate_and_write(&self, stages: &mut [Stage], source: Source) -> Result<(), Errors> {
        let output = self.translate(stages, source)?;
        let mut clock = Instant::now();
        console::write(self.job.output.as_deref(), &output)?;
        let statistics = &mut stages[self.last_stage()].statistics;
        statistics.end_phase("write", &mut clock);
        Ok(())
    }

    /// Passes the source through all the stages, and gives the output of the last.
    pub(super) fn translate(
        &self,
        stages: &mut [Stage],
        mut source: Source,
    ) -> Result<Vec<u8>, Errors> {
        let last = self.last_stage();
        for (index, stage) in stages[..last].iter_mut().enumerate() {
            let translation = self.run_stage(stage, index, &source, Format::Text)?;
            let name = format!("<output of {}>", stage.grammar.display());
            source = Source::new(name, translation.into_string());
        }
        let translation = self.run_stage(&mut stages[last], last, &source, self.job.format)?;
        translation.into_bytes(self.job.format)
    }

    /// Runs the stage with this index, for output in this format.
    fn run_stage(
        &self,
        stage: &mut Stage,
        index: usize,
        source: &Source,
        format: Format,
    ) -> Result<Translation, Errors> {
        let Stage { grammar, program, statistics } = stage;
        let options = self.job.limits.options();
        let as_text = format == Format::Text;
        match program.translate(source, &options, &mut no_host, as_text, statistics) {
            Err(errors) if index > 0 => Err(name_stage(errors, index + 1, grammar)),
            result => result,
        }
    }
}

/// Adds to each error which stage it comes from, for it points into a text that the user has not
/// seen. The stages are numbered from 1.
fn name_stage(errors: Errors, number: usize, grammar: &Path) -> Errors {
    let mut diagnostics = Vec::new();
    for mut diagnostic in errors.into_vec() {
        if diagnostic.is_error() {
            diagnostic.message += &format!(" (in stage {number}, {})", grammar.display());
            diagnostic = diagnostic.note(
                "the text is the output of the stage before; \
                 without this `--then`, all of it is printed",
            );
        }
        diagnostics.push(diagnostic);
    }
    Errors::new(diagnostics)
}
