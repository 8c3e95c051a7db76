//! What `NAME.out` and `NAME.err` ask of a sample.

use std::fmt;

use neats_runtime::{Code, Diagnostic, Errors, Source};

use super::suite::{Sample, lines, malformed, read_if_there};
use super::worker::Fault;

pub enum Expected {
    Output(Source),
    Errors(Places),
    /// The sample has neither file.
    Nothing,
}

/// The lines of `NAME.err`.
pub struct Places {
    places: Vec<Place>,
    /// Whether a `*` allows any other errors.
    is_open: bool,
}

/// `LINE:COLUMN` or `LINE`, and then perhaps a part of the message.
struct Place {
    line: usize,
    column: Option<usize>,
    words: String,
}

impl Expected {
    pub fn of(sample: &Sample) -> Result<Self, Errors> {
        match (
            read_if_there(&sample.beside("out"))?,
            read_if_there(&sample.beside("err"))?,
        ) {
            (Some(output), Some(errors)) => {
                let message = format!("there is both `{}` and `{}`", output.name(), errors.name());
                Err(Diagnostic::new(Code::FaultySample, message)
                    .help("remove one of them")
                    .into())
            }
            (Some(output), None) => Ok(Self::Output(output)),
            (None, Some(errors)) => Ok(Self::Errors(Places::read(&errors)?)),
            (None, None) => Ok(Self::Nothing),
        }
    }
}

impl Places {
    fn read(source: &Source) -> Result<Self, Diagnostic> {
        let (mut places, mut is_open) = (Vec::new(), false);
        for (line, range) in lines(source) {
            if line == "*" {
                is_open = true;
            } else {
                let wrong = || malformed(source, range, "expected `LINE:COLUMN`, `LINE` or `*`");
                places.push(Place::read(line).ok_or_else(wrong)?);
            }
        }
        Ok(Self { places, is_open })
    }

    /// A line `- PLACE` for each place without an error, and `+ PLACE` for each error without a place.
    pub fn differences(&self, faults: &[Fault]) -> Vec<(char, String)> {
        let missing = self
            .places
            .iter()
            .filter(|place| !faults.iter().any(|fault| place.fits(fault)));
        let missing = missing.map(|place| {
            (
                (place.line, place.column.unwrap_or(0)),
                '-',
                place.to_string(),
            )
        });
        let others = self.others(faults).map(|fault| {
            (
                fault.place.unwrap_or_default(),
                '+',
                format!("{} {}", spelled(fault), fault.message),
            )
        });
        let mut all: Vec<_> = missing.chain(others).collect();
        all.sort_by_key(|(place, ..)| *place);
        all.into_iter()
            .map(|(_, sign, text)| (sign, text))
            .collect()
    }

    /// The errors that the file does not allow.
    pub fn others<'a>(&self, faults: &'a [Fault]) -> impl Iterator<Item = &'a Fault> {
        faults
            .iter()
            .filter(|fault| !self.is_open && !self.places.iter().any(|place| place.fits(fault)))
    }
}

impl Place {
    fn read(text: &str) -> Option<Self> {
        let (place, words) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let (line, column) = match place.split_once(':') {
            Some((line, column)) => (line, Some(column.parse().ok()?)),
            None => (place, None),
        };
        Some(Self { line: line.parse().ok()?, column, words: words.trim().into() })
    }

    fn fits(&self, fault: &Fault) -> bool {
        fault.place.is_some_and(|(line, column)| {
            line == self.line && self.column.is_none_or(|own| own == column)
        }) && fault.message.contains(&self.words)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let column = self
            .column
            .map_or(String::new(), |column| format!(":{column}"));
        f.write_str(format!("{}{column} {}", self.line, self.words).trim_end())
    }
}

fn spelled(fault: &Fault) -> String {
    fault
        .place
        .map_or("*".into(), |(line, column)| format!("{line}:{column}"))
}

/// The text of a `NAME.err` that these errors fit.
pub fn listing(faults: &[Fault]) -> String {
    let mut lines: Vec<_> = faults.iter().map(|fault| spelled(fault) + "\n").collect();
    lines.dedup();
    lines.concat()
}
