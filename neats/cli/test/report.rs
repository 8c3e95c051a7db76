//! What `neats test` shows: a progress bar, each failure, and the totals.

use std::collections::HashSet;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::builder::styling::AnsiColor;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use neats_runtime::Errors;
use neats_runtime::console::{self, Console};
use neats_runtime::diagnostics::render::harmless;
use neats_runtime::diagnostics::wording::list;

use super::judge::{Judged, Verdict};
use super::worker::Fault;

pub struct Report {
    console: Console,
    verbose: bool,
    /// It is drawn only if standard error is a terminal.
    bar: ProgressBar,
    /// A fault of a grammar breaks all its samples, but is said once.
    said: HashSet<Fault>,
}

/// The text without its colours.
pub fn plain(text: &str) -> String {
    anstream::adapter::strip_str(text).to_string()
}

impl Report {
    pub fn new(console: Console, samples: usize, verbose: bool) -> Self {
        let style = ProgressStyle::with_template("[{bar:30}] {pos}/{len} {wide_msg}").map_or_else(
            |_| ProgressStyle::default_bar(),
            |style| style.progress_chars("=> "),
        );
        let bar = ProgressBar::new(samples as u64)
            .with_style(style)
            .with_finish(ProgressFinish::AndClear);
        bar.tick();
        Self { console, verbose, bar, said: HashSet::new() }
    }

    pub fn advance(&self, judged: &Judged) {
        self.bar
            .set_message(harmless(&judged.sample.input.display().to_string()));
        self.bar.inc(1);
    }

    pub fn show(&mut self, judged: &Judged) -> Result<(), Errors> {
        let heading = |word: &str, colour: AnsiColor, rest: &str| {
            let (style, line) = (
                colour.on_default().bold(),
                format!("{}{rest}", judged.sample.input.display()),
            );
            format!("{style}{word}{style:#} {}\n", harmless(&line))
        };
        match &judged.verdict {
            Verdict::Passed if self.verbose => self.print(&heading("ok", AnsiColor::Green, "")),
            Verdict::Passed => Ok(()),
            Verdict::Updated(files) => {
                let files: Vec<_> = files
                    .iter()
                    .map(|file| format!("`{}`", file.display()))
                    .collect();
                self.print(&heading(
                    "updated",
                    AnsiColor::Yellow,
                    &format!(": wrote {}", list(&files, "and")),
                ))
            }
            Verdict::Failed(failure) => {
                let text = heading("FAILED", AnsiColor::Red, &format!(": {}", failure.summary))
                    + &failure.details;
                self.print(&format!("{}\n\n", text.trim_end_matches('\n')))
            }
            Verdict::Broken(faults) => {
                let new = faults
                    .iter()
                    .filter(|&fault| self.said.insert(fault.clone()));
                let text: String = new.map(|fault| fault.rendered.as_str()).collect();
                let text = if self.console.colours(&io::stderr()) {
                    text
                } else {
                    plain(&text)
                };
                // As with every message, there is nowhere to say that this failed.
                let _ = self.bar.suspend(|| io::stderr().write_all(text.as_bytes()));
                self.print(&heading("BROKEN", AnsiColor::Red, ": it could not be run"))
            }
        }
    }

    /// Prints the totals, and gives the exit status.
    pub fn finish(self, results: &[Judged]) -> Result<ExitCode, Errors> {
        self.bar.finish_and_clear();
        let (mut passed, mut failed, mut updated, mut broken) = (0, 0, 0, 0);
        for judged in results {
            match judged.verdict {
                Verdict::Passed => passed += 1,
                Verdict::Failed(_) => failed += 1,
                Verdict::Updated(_) => updated += 1,
                Verdict::Broken(_) => broken += 1,
            }
        }
        let rare = [(updated, "updated"), (broken, "broken")]
            .into_iter()
            .filter(|(number, _)| *number > 0);
        let rare: String = rare
            .map(|(number, word)| format!(", {number} {word}"))
            .collect();
        self.print(&format!("{passed} passed, {failed} failed{rare}\n"))?;
        Ok(ExitCode::from(if broken > 0 {
            2
        } else {
            u8::from(failed > 0)
        }))
    }

    pub fn print(&self, text: &str) -> Result<(), Errors> {
        let text = if self.console.colours(&io::stdout()) {
            text.to_owned()
        } else {
            plain(text)
        };
        self.bar.suspend(|| console::write(None, text.as_bytes()))
    }
}
