//! `neats run`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use neats_runtime::console::{self, Console, Job};
use neats_runtime::translate::Format;
use neats_runtime::translate::Statistics;
use neats_runtime::{Diagnostic, Errors, Source};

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

pub(super) struct Stage {
    grammar: PathBuf,
    program: neats_runtime::program::Program,
    statistics: Statistics,
}

impl Run {
    pub fn execute(self, console: Console) -> Result<ExitCode, Errors> {
        let mut stages = self.stages(console)?;
        let mut clock = Instant::now();
        let source = console.read(self.job.input.as_deref())?;
        stages[0].statistics.end_phase("read", &mut clock);
        let result = self.translate(&mut stages, source).and_then(|bytes| {
            let mut clock = Instant::now();
            console::write(self.job.output.as_deref(), &bytes)?;
            stages[self.then.len()]
                .statistics
                .end_phase("write", &mut clock);
            Ok(())
        });
        if self.job.stats {
            for Stage { grammar, statistics, .. } in &stages {
                console.show_statistics(
                    statistics,
                    &grammar.display().to_string(),
                    !self.then.is_empty(),
                );
            }
        }
        result.map(|()| ExitCode::SUCCESS)
    }

    /// Each stage takes as many of the `--in` values as its start symbol needs, and the last all the rest.
    pub(super) fn stages(&self, console: Console) -> Result<Vec<Stage>, Errors> {
        let (mut values, mut stages) = (&self.job.inherited[..], Vec::new());
        for (index, grammar) in std::iter::once(&self.grammar).chain(&self.then).enumerate() {
            let (mut clock, mut statistics) = (Instant::now(), Statistics::default());
            let checked = super::load(grammar, self.job.output.as_deref(), console)?;
            let target = self.target.as_deref().filter(|_| index == 0);
            let wanted = if index == self.then.len() {
                values.len()
            } else {
                checked.inherited(target)?.min(values.len())
            };
            let own;
            (own, values) = values.split_at(wanted);
            let program = checked
                .lower(target, own, Detail::Lean)?
                .self_contained(own.len())?
                .lowered
                .program;
            statistics.end_phase("load", &mut clock);
            stages.push(Stage { grammar: grammar.clone(), program, statistics });
        }
        Ok(stages)
    }

    /// What the last stage makes of the source.
    pub(super) fn translate(
        &self,
        stages: &mut [Stage],
        mut source: Source,
    ) -> Result<Vec<u8>, Errors> {
        let (options, count) = (self.job.limits.options(), stages.len());
        for (index, Stage { grammar, program, statistics }) in stages.iter_mut().enumerate() {
            let format = if index + 1 == count {
                self.job.format
            } else {
                Format::Text
            };
            let translation = program
                .translate(
                    &source,
                    &options,
                    &mut neats_runtime::no_host,
                    format == Format::Text,
                    statistics,
                )
                .map_err(|errors| {
                    if index == 0 {
                        errors
                    } else {
                        in_stage(errors, index + 1, grammar)
                    }
                })?;
            if index + 1 == count {
                return translation.into_bytes(format);
            }
            source = Source::new(
                format!("<output of {}>", grammar.display()),
                translation.into_string(),
            );
        }
        Ok(Vec::new())
    }
}

fn in_stage(errors: Errors, stage: usize, grammar: &Path) -> Errors {
    let name = |mut error: Diagnostic| {
        error.message += &format!(" (in stage {stage}, {})", grammar.display());
        error.note("the text is the output of the stage before; without this `--then`, all of it is printed")
    };
    Errors::new(
        errors
            .into_vec()
            .into_iter()
            .map(|one| if one.is_error() { name(one) } else { one })
            .collect(),
    )
}
