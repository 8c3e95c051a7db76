//! From the records whose constraints failed to diagnostics in source order.

mod findings;
mod wording;

use std::cell::Cell;
use std::ops::Range;

use rustc_hash::FxHashSet;

use self::findings::{Cause, Finding, Spot};
use crate::graph::Spans;
use crate::machine::{Machine, Stop};
use crate::program::Place;
use crate::{Diagnostic, Location, Source};

pub(crate) struct Reporter<'m, 'a> {
    machine: &'m mut Machine<'a>,
    source: &'m Source,
    spans: Spans,
    findings: Vec<Finding<'a>>,
    keys_searched: Cell<usize>,
}

impl<'m, 'a> Reporter<'m, 'a> {
    pub fn new(machine: &'m mut Machine<'a>, source: &'m Source) -> Self {
        machine.may_collect = false;
        Self {
            machine,
            source,
            spans: Spans::default(),
            findings: Vec::new(),
            keys_searched: Cell::new(0),
        }
    }

    /// Finds what is wrong with the failing input records and with all else that the machine has noted.
    /// `locate` is asked to fill in the spans that the messages need.
    pub fn find(&mut self, failing: &[u32], stop: Option<Stop>, locate: impl FnOnce(&mut Spans)) {
        self.gather(failing, stop);
        self.spans.found = self
            .findings
            .iter()
            .flat_map(Finding::serials)
            .map(|serial| (serial, Vec::new()))
            .collect();
        locate(&mut self.spans);
    }

    /// At most `most` diagnostics. A phrase with one of the `repairs` inside it is not the user's own, so
    /// nothing is said about it as a whole. Nor is it about one that touches any of the `guesses`.
    pub fn diagnostics(
        mut self,
        repairs: &[u32],
        guesses: &[Range<u32>],
        most: usize,
    ) -> Vec<Diagnostic> {
        let mut findings: Vec<_> = std::mem::take(&mut self.findings)
            .into_iter()
            .map(|finding| (self.span(finding.spot), finding))
            .collect();
        findings.retain(|(span, finding)| {
            let next = repairs.get(
                repairs
                    .partition_point(|&repair| repair + u32::from(span.is_empty()) <= span.start),
            );
            let is_repaired =
                next.is_some_and(|&repair| repair < span.end + u32::from(span.is_empty()));
            let guess = guesses.get(guesses.partition_point(|guess| guess.end <= span.start));
            let is_guessed = guess.is_some_and(|guess| guess.start < span.end);
            !(is_repaired || is_guessed)
                || matches!(finding.spot, Spot::Name(_))
                || matches!(finding.cause, Cause::Limit(..))
        });
        findings.sort_by_key(|(span, finding)| {
            (
                span.start,
                finding.message.is_none() || finding.cause.is_fault(),
                finding.message.is_none(),
            )
        });
        // Output rules are written for correct phrases. What they cannot do with a faulty one is no news.
        let of_input = || findings.iter().filter(|(_, finding)| !finding.is_output);
        let records: FxHashSet<u32> = of_input().map(|(_, finding)| finding.record).collect();
        let starts: Vec<u32> = of_input().map(|(span, _)| span.start).collect();
        findings.retain(|(span, finding)| {
            let is_faulty = records.contains(&finding.record)
                || starts
                    .get(starts.partition_point(|&start| start < span.start))
                    .is_some_and(|start| span.contains(start));
            !(finding.is_output
                && is_faulty
                && finding.message.is_none()
                && finding.cause.own_text().is_none())
        });
        let conditions: FxHashSet<_> = findings
            .iter()
            .filter(|(_, finding)| finding.cause.is_condition())
            .map(|(span, finding)| (finding.record, span.start))
            .collect();
        let (mut all, mut said, mut names) =
            (Vec::new(), FxHashSet::default(), FxHashSet::default());
        for (span, finding) in &findings {
            // A `where` that guards an expression has said what is wrong with it.
            let is_guarded = finding.cause.is_undefined()
                && finding.message.is_none()
                && finding.cause.own_text().is_none()
                && conditions.contains(&(finding.record, span.start));
            let is_known = matches!(finding.cause, Cause::Fault(failure) if matches!(finding.spot, Spot::Name(_)) && !names.insert((span.start, failure.fault.kind as u8)));
            if is_guarded || is_known {
                continue;
            }
            let diagnostic = self.word(finding);
            if said.insert((span.start, diagnostic.message.clone())) {
                all.push(diagnostic);
            }
            if all.len() >= most {
                break;
            }
        }
        all
    }

    fn span(&self, spot: Spot) -> Range<u32> {
        match spot {
            Spot::Name(start) => {
                start
                    ..self
                        .machine
                        .program
                        .syntax
                        .token_end(self.source.text(), start as usize) as u32
            }
            Spot::Symbol(serial, place) => {
                let spans = self.spans.found.get(&serial).map_or(&[][..], Vec::as_slice);
                let index = if let Place::Child(child) = place {
                    child as usize + 1
                } else {
                    0
                };
                spans
                    .get(index)
                    .or(spans.first())
                    .cloned()
                    .unwrap_or_default()
            }
        }
    }

    fn locate(&self, spot: Spot) -> Location {
        let span = self.span(spot);
        self.source.locate(span.start as usize..span.end as usize)
    }
}
