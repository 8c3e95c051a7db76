//! The errors of the input, and the vertices that they stem from.

use neats_runtime::inspect::{Inspection, PhraseId, bottom_up};
use neats_runtime::{Code, Diagnostic, Location};
use rustc_hash::FxHashMap;

use super::explainer::{Explainer, PhraseVertices, symbol_of};
use super::explanation::{ByteRange, DagVertexId, ShownError, VertexKind};

/// The vertex that caused each complaint, by the complaint's place and message.
type Causes<'a> = FxHashMap<(Option<ByteRange>, &'a str), DagVertexId>;

/// How well a failed check explains a complaint. The least is the best, and earlier fields weigh
/// more.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct CauseRank {
    is_no_choice: bool,
    is_about_another_place: bool,
    /// How many complaints it explains already.
    messages: usize,
    /// The length of the input that it is about.
    length: u32,
}

impl ShownError {
    /// A diagnostic as it is shown, without its cause.
    pub(super) fn of(diagnostic: &Diagnostic) -> Self {
        let mut notes = Vec::new();
        for label in &diagnostic.labels {
            if !label.message.is_empty() {
                notes.push(format!(
                    "{}: {}",
                    line_and_column(&label.location),
                    label.message
                ));
            }
        }
        notes.extend(diagnostic.notes.iter().chain(&diagnostic.help).cloned());

        Self {
            code: diagnostic.code,
            message: diagnostic.message.clone(),
            place: diagnostic.location().map(line_and_column),
            span: span_of(diagnostic),
            notes,
            cause: None,
        }
    }
}

fn line_and_column(location: &Location) -> String {
    format!("{}:{}", location.line(), location.column())
}

fn span_of(diagnostic: &Diagnostic) -> Option<ByteRange> {
    let range = diagnostic.location()?.range();
    Some([range.start as u32, range.end as u32])
}

impl<'a> Explainer<'a> {
    /// Gives each error its cause, and each failed check its messages. The cycles are kept only if
    /// an error is about one.
    pub fn place_errors(&mut self) {
        let causes = self.attach_complaints();

        let is_about_cycle = |error: &ShownError| error.code == Code::ValueNeedsItself.as_str();
        if !self.explanation.errors.iter().any(is_about_cycle) {
            self.explanation.cycles.clear();
        }

        let phrases = bottom_up(&self.inspection.phrases, Inspection::ROOT);
        let readings: Vec<_> = phrases
            .into_iter()
            .filter_map(|phrase| self.phrases[phrase].reading)
            .collect();
        let mut errors = std::mem::take(&mut self.explanation.errors);
        for error in &mut errors {
            let is_made_there = |&vertex: &DagVertexId| {
                let maker = self.vertex(vertex).maker;
                maker.is_some_and(|maker| Some(self.explanation.symbols[maker].span) == error.span)
            };
            error.cause = match Code::parse(error.code) {
                Some(Code::ValueNeedsItself) => {
                    let in_cycles = self.explanation.cycles.iter().flatten();
                    in_cycles.copied().find(is_made_there)
                }
                Some(Code::Ambiguous) => readings.iter().copied().find(is_made_there),
                _ => causes.get(&(error.span, error.message.as_str())).copied(),
            };
        }
        self.explanation.errors = errors;
    }

    /// Adds the message of each complaint to the failed check that it comes from.
    fn attach_complaints(&mut self) -> Causes<'a> {
        let mut causes = Causes::default();
        // Readings that lost come last, and may say the same as the one that is shown. Going
        // backwards lets that one replace them.
        for (phrase, inspected) in self.inspection.phrases.iter_enumerated().rev() {
            for complaint in &inspected.errors {
                let span = span_of(complaint);
                if let Some(cause) = self.cause_of(phrase, span) {
                    let message = self.intern(&complaint.message);
                    self.vertex_mut(cause).messages.push(message);
                    causes.insert((span, &complaint.message), cause);
                }
            }
        }
        causes
    }

    /// The failed check of a phrase that a complaint at this place most likely comes from.
    fn cause_of(&self, phrase: PhraseId, place: Option<ByteRange>) -> Option<DagVertexId> {
        let whole_phrase = self.explanation.symbols[symbol_of(phrase)].span;
        let rank = |&check: &DagVertexId| {
            let vertex = self.vertex(check);
            let [start, end] = vertex.about.unwrap_or(whole_phrase);
            let covers_place = place.is_some_and(|[from, to]| start <= from && to <= end);
            CauseRank {
                is_no_choice: vertex.kind != VertexKind::Choice,
                is_about_another_place: !covers_place,
                messages: vertex.messages.len(),
                length: end - start,
            }
        };

        let PhraseVertices { input_checks, output_checks, .. } = &self.phrases[phrase];
        let checks = input_checks.iter().chain(output_checks).copied();
        checks
            .filter(|&check| self.has_failed(check))
            .min_by_key(rank)
    }
}
