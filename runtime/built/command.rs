//! The command line of a built translator.

use std::ffi::OsString;
use std::process::ExitCode;
use std::time::Instant;

use clap::{CommandFactory, FromArgMatches};

use super::{Accepted, Request, Translator, literal};
use crate::console::{self, Console, Job};
use crate::convert::no_host;
use crate::program::Program;
use crate::translate::{Format, Statistics};
use crate::{Errors, Value};

/// Translates an input. The exit status is 1 if it is rejected, and 2 if the command line or a file
/// is at fault.
#[derive(clap::Parser)]
struct Arguments {
    #[command(flatten)]
    job: Job,
    #[command(flatten)]
    console: Console,
}

impl Translator {
    /// Does what a command line asks for. The first of its words is the path of the program.
    pub fn command(
        &self,
        name: &'static str,
        words: impl IntoIterator<Item = OsString>,
    ) -> ExitCode {
        let matches = Arguments::command().name(name).get_matches_from(words);
        let Arguments { job, console } =
            Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());

        let mut statistics = Statistics::default();
        let result = self.execute(&job, console, &mut statistics);
        if job.stats {
            console.show_statistics(&statistics, name, false);
        }
        console.finish(result.map(|()| ExitCode::SUCCESS))
    }

    /// Reads the input, translates it and writes the output.
    fn execute(
        &self,
        job: &Job,
        console: Console,
        statistics: &mut Statistics,
    ) -> Result<(), Errors> {
        let mut clock = Instant::now();
        let mut options = job.limits.options();
        options.inherited = inherited_values(&self.tables()?.program, &job.inherited)?;
        statistics.end_phase("load", &mut clock);

        let source = console.read(job.input.as_deref())?;
        statistics.end_phase("read", &mut clock);

        let as_text = job.format == Format::Text;
        let request = Request { source: &source, options: &options, as_text };
        let Accepted { translation, insertions } =
            self.translate(request, &mut no_host, statistics)?;

        // The translation has timed its own phases.
        clock = Instant::now();
        console::write_pieces(
            job.output.as_deref(),
            &insertions.interleave(&translation.into_bytes(job.format)?),
        )?;
        statistics.end_phase("write", &mut clock);
        Ok(())
    }
}

/// Reads the values of the `--in` options, of which there must be one for each inherited position.
fn inherited_values(program: &Program, texts: &[String]) -> Result<Vec<Value>, Errors> {
    let mut values = Vec::new();
    for (text, parameter) in texts.iter().zip(&program.parameters) {
        values.push(literal::read(program, text, parameter.shape)?);
    }
    if texts.len() != program.parameters.len() {
        return Err(program.wrong_number_of_values(texts.len()).into());
    }
    Ok(values)
}
