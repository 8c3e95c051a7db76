//! The errors of the input, and the vertices that they stem from.

use neats_runtime::inspect::{ConstraintPath, Inspection, PhraseId, bottom_up};
use neats_runtime::{Code, Diagnostic, Location};
use rustc_hash::FxHashMap;

use super::explainer::Explainer;
use super::explanation::{ByteRange, DagVertexId, ShownError};
use crate::flow::DecisionId;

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

impl Explainer<'_> {
    /// Gives each error its cause. The cycles are kept only if an error is about one.
    pub fn place_errors(&mut self) {
        let is_about_cycle = |error: &ShownError| error.code == Code::ValueNeedsItself.as_str();
        if !self.explanation.errors.iter().any(is_about_cycle) {
            self.explanation.cycles.clear();
        }

        let in_cycles = self.by_span(self.explanation.cycles.iter().flatten().copied());
        let phrases = bottom_up(&self.inspection.phrases, Inspection::ROOT);
        let readings = phrases
            .into_iter()
            .filter_map(|phrase| self.phrases[phrase].reading)
            .filter(|&reading| self.has_failed(reading));
        let readings = self.by_span(readings);

        for error in &mut self.explanation.errors {
            error.cause = match Code::parse(error.code) {
                Some(Code::ValueNeedsItself) => in_cycles.get(&error.span).copied(),
                Some(Code::Ambiguous) => readings.get(&error.span).copied(),
                _ => self.causes.get(&(error.span, &error.message)).copied(),
            };
        }
    }

    /// For each span of a symbol that makes some of the vertices, the first of those.
    fn by_span(
        &self,
        vertices: impl Iterator<Item = DagVertexId>,
    ) -> FxHashMap<Option<ByteRange>, DagVertexId> {
        let mut by_span = FxHashMap::default();
        for vertex in vertices {
            if let Some(maker) = self.vertex(vertex).maker {
                let span = self.explanation.symbols[maker].span;
                by_span.entry(Some(span)).or_insert(vertex);
            }
        }
        by_span
    }

    /// Adds to a check the messages of the complaints that come from it. The check is a constraint
    /// of one of the phrase's decisions, or else the choice that this decision makes.
    pub fn add_complaints(
        &mut self,
        phrase: PhraseId,
        decision: DecisionId,
        constraint: Option<ConstraintPath>,
        check: DagVertexId,
    ) {
        for complaint in &self.inspection.phrases[phrase].complaints {
            if complaint.decision == decision && complaint.constraint == constraint {
                let diagnostic = &complaint.diagnostic;
                let message = self.intern(&diagnostic.message);
                self.vertex_mut(check).messages.push(message);
                // Readings that lost come last, and may say the same as the one that is shown.
                let key = (span_of(diagnostic), diagnostic.message.as_str());
                self.causes.entry(key).or_insert(check);
            }
        }
    }
}
