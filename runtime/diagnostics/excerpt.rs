//! The parts of source files that one diagnostic shows.
//!
//! `codespan_reporting` draws whole lines as they are, but a line of an input may have megabytes,
//! or control characters. So it is given excerpts in place of the files. In an excerpt, long lines
//! are cut down and control characters are masked, while lines and columns keep their numbers.

use std::ops::Range;

use codespan_reporting::files::{Error, Files};

use super::escape::{harmless, masked};
use crate::{Label, Location, Source};

/// Of a line with more bytes than this, only the part around a label is shown.
const WIDEST_LINE: usize = 240;

/// How many bytes of such a line are shown before and after the start of the label.
const BYTES_BEFORE: usize = 40;
const BYTES_AFTER: usize = 60;

/// Labels up to this many lines apart share an excerpt, and no label is drawn any longer than this.
const NEARBY_LINES: usize = 200;

const ELLIPSIS: &str = "…";

/// The excerpts of one diagnostic. The index of each is its file id for `codespan_reporting`.
#[derive(Default)]
pub(super) struct Excerpts(Vec<Excerpt>);

/// Consecutive lines of one source, as they are shown.
struct Excerpt {
    source: Source,
    text: String,
    lines: Vec<ExcerptLine>,
    /// The number in the source of the first line, from 1.
    first_line: usize,
}

struct ExcerptLine {
    /// The offset in the excerpt's text at which the line starts.
    start: usize,
    /// The bytes of the source that the line shows.
    shown: Range<usize>,
    /// The length of the ellipsis before them, or 0 if the start of the line is shown.
    ellipsis_bytes: usize,
    /// The column of the source, from 0, at which the line starts. An ellipsis takes one column.
    first_column: usize,
}

impl Excerpts {
    /// The index of an excerpt that shows a location. If one has to be added, it also takes in
    /// those of `labels` that are near the location.
    pub fn find_or_add(&mut self, location: &Location, labels: &[Label]) -> usize {
        if let Some(index) = self.0.iter().position(|excerpt| excerpt.shows(location)) {
            return index;
        }

        let nearby: Vec<&Location> = labels
            .iter()
            .map(|label| &label.location)
            .filter(|other| other.source() == location.source())
            .filter(|other| other.line().abs_diff(location.line()) <= NEARBY_LINES)
            .collect();
        self.0.push(Excerpt::new(location.source(), &nearby));
        self.0.len() - 1
    }

    /// The bytes that stand for a location in the text of an excerpt that shows it.
    pub fn range_in(&self, index: usize, location: &Location) -> Range<usize> {
        let excerpt = &self.0[index];
        let start = location.range().start;

        // A place that ends with its line must not be drawn into the next.
        let covered = location.source().text()[location.range()].trim_end_matches('\n');
        let last_shown = excerpt.lines.last().map_or(0, |line| line.shown.end);
        let end = (start + covered.len()).min(last_shown);

        excerpt.offset(start)..excerpt.offset(end)
    }
}

impl Excerpt {
    /// The lines from the first of the locations to the last.
    fn new(source: &Source, locations: &[&Location]) -> Self {
        let first_lines = locations.iter().map(|location| location.line());
        let first_line = first_lines.min().unwrap_or(1);
        let last_lines = locations.iter().map(|location| last_drawn_line(location));
        let last_line = last_lines.max().unwrap_or(1);

        let mut excerpt = Self {
            source: source.clone(),
            text: String::new(),
            lines: Vec::new(),
            first_line,
        };
        for number in first_line..=last_line {
            let line = source.line_range(number);
            let shown = shown_part(source, line.clone(), locations);
            excerpt.push_line(line, shown);
        }
        excerpt
    }

    /// Appends the part `shown` of a line of the source, with an ellipsis on each side that is cut.
    fn push_line(&mut self, line: Range<usize>, shown: Range<usize>) {
        let source = self.source.text();
        let before = if shown.start > line.start {
            ELLIPSIS
        } else {
            ""
        };
        let after = if shown.end < line.end { ELLIPSIS } else { "" };
        let hidden_columns = self.source.column_of(shown.start) - 1;

        self.lines.push(ExcerptLine {
            start: self.text.len(),
            shown: shown.clone(),
            ellipsis_bytes: before.len(),
            first_column: hidden_columns.saturating_sub(1),
        });
        self.text.push_str(before);
        self.text.extend(source[shown].chars().map(masked));
        self.text.push_str(after);
        self.text.push('\n');
    }

    /// Turns an offset in the source into the nearest one in the excerpt's text.
    fn offset(&self, source_offset: usize) -> usize {
        let line = &self.lines[self.source.line_of(source_offset) - self.first_line];
        let nearest_shown = source_offset.clamp(line.shown.start, line.shown.end);
        line.start + line.ellipsis_bytes + (nearest_shown - line.shown.start)
    }

    /// Whether the start of a location can be seen in this excerpt.
    fn shows(&self, location: &Location) -> bool {
        let index = location.line().checked_sub(self.first_line);
        let line = index.and_then(|index| self.lines.get(index));
        *location.source() == self.source
            && line.is_some_and(|line| touches(&line.shown, location.range().start))
    }
}

fn last_drawn_line(location: &Location) -> usize {
    let (end_line, _) = location.end();
    end_line.min(location.line() + NEARBY_LINES)
}

/// The bytes of a line that are shown: all of a short line, and of a long one those around the
/// first location that starts in it.
fn shown_part(source: &Source, line: Range<usize>, locations: &[&Location]) -> Range<usize> {
    if line.len() <= WIDEST_LINE {
        return line;
    }
    let focus = locations
        .iter()
        .map(|location| location.range().start)
        .find(|&start| touches(&line, start))
        .unwrap_or(line.start);
    let start = focus.saturating_sub(BYTES_BEFORE).max(line.start);
    let end = (focus + BYTES_AFTER).min(line.end);

    // `locate` widens the range to whole characters.
    source.locate(start..end).range()
}

/// Whether an offset lies in a range or at its end.
fn touches(range: &Range<usize>, offset: usize) -> bool {
    (range.start..=range.end).contains(&offset)
}

impl<'a> Files<'a> for Excerpts {
    type FileId = usize;
    type Name = String;
    type Source = &'a str;

    fn name(&'a self, id: usize) -> Result<String, Error> {
        Ok(harmless(self.0[id].source.name()))
    }

    fn source(&'a self, id: usize) -> Result<&'a str, Error> {
        Ok(&self.0[id].text)
    }

    fn line_index(&'a self, id: usize, offset: usize) -> Result<usize, Error> {
        let lines = &self.0[id].lines;
        Ok(lines.partition_point(|line| line.start <= offset) - 1)
    }

    fn line_number(&'a self, id: usize, index: usize) -> Result<usize, Error> {
        Ok(self.0[id].first_line + index)
    }

    fn column_number(&'a self, id: usize, index: usize, offset: usize) -> Result<usize, Error> {
        let Excerpt { lines, text, .. } = &self.0[id];
        let line = &lines[index];
        Ok(line.first_column + text[line.start..offset].chars().count() + 1)
    }

    fn line_range(&'a self, id: usize, index: usize) -> Result<Range<usize>, Error> {
        let Excerpt { lines, text, .. } = &self.0[id];
        let Some(line) = lines.get(index) else {
            return Err(Error::LineTooLarge { given: index, max: lines.len() });
        };
        let end = lines.get(index + 1).map_or(text.len(), |next| next.start);
        Ok(line.start..end)
    }
}
