//! The message for an ambiguous phrase, which shows the two readings that hold.
//!
//! Both have the same rule on top, so they differ in how they divide the text among its symbols.

use std::ops::Range;

use super::Reporter;
use super::finding::Finding;
use crate::{Code, Diagnostic};

/// Of a symbol with a long text, about this many bytes are shown at each end.
const BYTES_AT_EACH_END: usize = 20;

impl<'a> Reporter<'_, 'a> {
    /// Describes a phrase whose readings have top reductions with these serial numbers.
    pub(super) fn ambiguous(&self, finding: &Finding<'a>, readings: [u32; 2]) -> Diagnostic {
        let mut readings = readings.map(|serial| self.spans.children(serial));
        // The one that groups to the left comes first, whichever the parser found first.
        let [first_ends, second_ends] = readings.map(|spans| spans.iter().map(|span| span.end));
        if first_ends.lt(second_ends) {
            readings.reverse();
        }
        let [first, second] = readings;

        let message = format!("this {} is ambiguous", self.nonterminal(finding));
        let note = format!(
            "it has two readings under the same rule, and all constraints hold in both:\n{}\n{}",
            self.bracketed(first, second),
            self.bracketed(second, first)
        );
        self.error(finding, Code::Ambiguous, message)
            .note(note)
            .help("write it so that it has one reading, with brackets if the language has them")
    }

    /// The text of a reading, given the spans of its symbols. Those that the other reading does not
    /// share are in parentheses, unless they are single tokens.
    fn bracketed(&self, symbols: &[Range<u32>], other: &[Range<u32>]) -> String {
        let text = self.source.text();
        let syntax = &self.machine.program.syntax;

        let mut parts = Vec::new();
        for (span, other_span) in symbols.iter().zip(other) {
            let is_shared = span == other_span || (span.is_empty() && other_span.is_empty());
            let bytes = span.start as usize..span.end as usize;
            let is_token = !bytes.is_empty() && syntax.token_end(text, bytes.start) == bytes.end;
            let part = abridged(text.get(bytes).unwrap_or_default());
            if !is_shared && !is_token {
                parts.push(format!("({part})"));
            } else if !part.is_empty() {
                parts.push(part);
            }
        }
        parts.join(" ")
    }
}

/// A text on one line, and without its middle if it is long.
fn abridged(text: &str) -> String {
    let on_one_line = |part: &str| part.split_whitespace().collect::<Vec<_>>().join(" ");
    if text.len() <= 3 * BYTES_AT_EACH_END {
        return on_one_line(text);
    }

    let head_end = text.floor_char_boundary(BYTES_AT_EACH_END);
    let tail_start = text.ceil_char_boundary(text.len() - BYTES_AT_EACH_END);
    let head = on_one_line(&text[..head_end]);
    let tail = on_one_line(&text[tail_start..]);
    format!("{head} … {tail}")
}
