//! What `neats test` shows: a progress bar, each failure, and the totals.

use std::collections::HashSet;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use clap::builder::styling::AnsiColor;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use neats_runtime::Errors;
use neats_runtime::console::{self, Console};
use neats_runtime::diagnostics::render::harmless;
use neats_runtime::diagnostics::wording::list;

use super::Test;
use super::diff::without_colours;
use super::results::{Judged, Totals, Verdict};
use super::sample::Sample;
use super::worker::RenderedError;

/// Writes the results to the terminal as they come.
pub struct TestReport {
    console: Console,
    /// Whether the samples that pass are named too.
    verbose: bool,
    /// The bar is drawn only if standard error is a terminal.
    bar: ProgressBar,
    /// An error in a grammar breaks all its samples, but is shown only once.
    shown_errors: HashSet<RenderedError>,
}

impl TestReport {
    /// Starts the progress bar for this many samples.
    pub fn new(options: &Test, console: Console, samples: usize) -> Self {
        let style = match ProgressStyle::with_template("[{bar:30}] {pos}/{len} {wide_msg}") {
            Ok(style) => style.progress_chars("=> "),
            Err(_) => ProgressStyle::default_bar(),
        };
        let bar = ProgressBar::new(samples as u64)
            .with_style(style)
            .with_finish(ProgressFinish::AndClear);
        bar.tick();
        Self {
            console,
            verbose: options.verbose,
            bar,
            shown_errors: HashSet::new(),
        }
    }

    /// Moves the progress bar on, for a sample that has just finished.
    pub fn advance(&self, judged: &Judged) {
        let name = judged.sample.input.display().to_string();
        self.bar.set_message(harmless(&name));
        self.bar.inc(1);
    }

    /// Prints the verdict on a sample.
    pub fn show(&mut self, judged: &Judged) -> Result<(), Errors> {
        let sample = judged.sample;
        let text = match &judged.verdict {
            Verdict::Passed if self.verbose => heading("ok", AnsiColor::Green, sample, None),
            Verdict::Passed => return Ok(()),
            Verdict::Updated(files) => {
                let files: Vec<_> = files
                    .iter()
                    .map(|file| format!("`{}`", file.display()))
                    .collect();
                let remark = format!("wrote {}", list(&files, "and"));
                heading("updated", AnsiColor::Yellow, sample, Some(&remark))
            }
            Verdict::Failed(failure) => {
                let heading = heading("FAILED", AnsiColor::Red, sample, Some(&failure.summary));
                let text = heading + &failure.details;
                format!("{}\n\n", text.trim_end_matches('\n'))
            }
            Verdict::Broken(errors) => {
                self.show_new_errors(errors);
                heading(
                    "BROKEN",
                    AnsiColor::Red,
                    sample,
                    Some("it could not be run"),
                )
            }
        };
        self.print(&text)
    }

    /// Writes to standard error those of the errors that no earlier sample had.
    fn show_new_errors(&mut self, errors: &[RenderedError]) {
        let mut text = String::new();
        for error in errors {
            if self.shown_errors.insert(error.clone()) {
                text += &error.rendered;
            }
        }
        let text = self.suited_to(&io::stderr(), &text);
        // As with every message, there is nowhere to say that this failed.
        let _ = self.bar.suspend(|| io::stderr().write_all(text.as_bytes()));
    }

    /// Prints the totals, and gives the exit status.
    pub fn finish(self, results: &[Judged]) -> Result<ExitCode, Errors> {
        self.bar.finish_and_clear();
        let Totals { passed, updated, failed, broken, .. } = Totals::of(results);
        let mut line = format!("{passed} passed, {failed} failed");
        if updated > 0 {
            line += &format!(", {updated} updated");
        }
        if broken > 0 {
            line += &format!(", {broken} broken");
        }
        self.print(&format!("{line}\n"))?;

        if broken > 0 {
            Ok(ExitCode::from(2))
        } else if failed > 0 {
            Ok(ExitCode::from(1))
        } else {
            Ok(ExitCode::SUCCESS)
        }
    }

    /// Writes to standard output, with the progress bar out of the way.
    pub fn print(&self, text: &str) -> Result<(), Errors> {
        let text = self.suited_to(&io::stdout(), text);
        self.bar.suspend(|| console::write(None, text.as_bytes()))
    }

    /// The text with its colours only if the stream should get them.
    fn suited_to(&self, stream: &impl IsTerminal, text: &str) -> String {
        if self.console.uses_colour(stream) {
            text.to_owned()
        } else {
            without_colours(text)
        }
    }
}

/// The line `VERDICT SAMPLE` or `VERDICT SAMPLE: REMARK`, with the verdict in colour.
fn heading(verdict: &str, colour: AnsiColor, sample: &Sample, remark: Option<&str>) -> String {
    let style = colour.on_default().bold();
    let rest = match remark {
        Some(remark) => format!("{}: {remark}", sample.input.display()),
        None => sample.input.display().to_string(),
    };
    format!("{style}{verdict}{style:#} {}\n", harmless(&rest))
}
