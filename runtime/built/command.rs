//! The program of a built translator.

use std::ffi::OsString;
use std::process::ExitCode;
use std::time::Instant;

use clap::{CommandFactory, FromArgMatches};

use super::{Request, Translator, literal, no_host};
use crate::Errors;
use crate::console::{self, Console, Job};
use crate::translate::Format;
use crate::translate::Statistics;

/// Translates an input. The exit status is 1 if it is rejected, and 2 if the command line or a file is at fault.
#[derive(clap::Parser)]
struct Arguments {
    #[command(flatten)]
    job: Job,
    #[command(flatten)]
    console: Console,
}

impl Translator {
    /// Does what a command line asks for, whose first word is the program's name.
    pub fn command(
        &self,
        name: &'static str,
        words: impl IntoIterator<Item = OsString>,
    ) -> ExitCode {
        let matches = Arguments::command().name(name).get_matches_from(words);
        let Arguments { job, console } =
            Arguments::from_arg_matches(&matches).unwrap_or_else(|e| e.exit());
        let mut statistics = Statistics::default();
        let result = self.execute(&job, console, &mut statistics);
        if job.stats {
            console.show_statistics(&statistics, name, false);
        }
        console.finish(result.map(|()| ExitCode::SUCCESS))
    }

    fn execute(
        &self,
        job: &Job,
        console: Console,
        statistics: &mut Statistics,
    ) -> Result<(), Errors> {
        let (mut clock, mut options) = (Instant::now(), job.limits.options());
        let program = &self.tables()?.program;
        for (text, parameter) in job.inherited.iter().zip(&program.parameters) {
            options
                .inherited
                .push(literal::read(program, text, parameter.shape)?);
        }
        if job.inherited.len() != program.parameters.len() {
            return Err(program.wrong_number_of_values(job.inherited.len()).into());
        }
        statistics.end_phase("load", &mut clock);
        let source = console.read(job.input.as_deref())?;
        statistics.end_phase("read", &mut clock);
        let as_text = job.format == Format::Text;
        let request = Request { source: &source, options: &options, as_text, statistics };
        let (translation, insertions) = self.translate(request, &mut no_host)?;
        clock = Instant::now();
        console::write_pieces(
            job.output.as_deref(),
            &insertions.among(&translation.into_bytes(job.format)?),
        )?;
        statistics.end_phase("write", &mut clock);
        Ok(())
    }
}
