//! The errors of the input, and the items that they stem from.

use neats_runtime::inspect::{Inspection, PhraseId, bottom_up};
use neats_runtime::{Code, Diagnostic};
use rustc_hash::FxHashMap;

use super::explanation::{Bytes, Error, ItemId, Kind, State};
use super::{Explainer, symbol_of};

impl Error {
    pub(super) fn of(diagnostic: &Diagnostic) -> Self {
        let place = |at: &neats_runtime::Location| format!("{}:{}", at.line(), at.column());
        let labels = diagnostic
            .labels
            .iter()
            .filter(|label| !label.message.is_empty());
        let labels = labels.map(|label| format!("{}: {}", place(&label.location), label.message));
        Self {
            code: diagnostic.code,
            message: diagnostic.message.clone(),
            place: diagnostic.location().map(place),
            span: bytes(diagnostic),
            notes: labels
                .chain(diagnostic.notes.iter().chain(&diagnostic.help).cloned())
                .collect(),
            item: None,
        }
    }
}

fn bytes(diagnostic: &Diagnostic) -> Option<Bytes> {
    diagnostic
        .location()
        .map(|at| [at.range().start as u32, at.range().end as u32])
}

impl Explainer<'_> {
    pub(super) fn place_errors(&mut self) {
        let mut causes = FxHashMap::default();
        // Readings that lost come last, and may say the same as the one that is shown.
        for (id, phrase) in self.inspection.phrases.iter_enumerated().rev() {
            for complaint in &phrase.complaints {
                let Some(item) = self.cause(id, bytes(complaint)) else {
                    continue;
                };
                let message = self.text(&complaint.message);
                self.out.items[item].messages.push(message);
                causes.insert((bytes(complaint), &complaint.message), item);
            }
        }
        if self
            .out
            .errors
            .iter()
            .all(|error| error.code != Code::ValueNeedsItself.as_str())
        {
            self.out.cycles.clear();
        }
        let order = bottom_up(&self.inspection.phrases, Inspection::ROOT);
        for index in 0..self.out.errors.len() {
            let error = &self.out.errors[index];
            let is_there = |item: &ItemId| {
                self.out.items[*item]
                    .maker
                    .is_some_and(|maker| Some(self.out.symbols[maker].span) == error.span)
            };
            let item = match Code::parse(error.code) {
                Some(Code::ValueNeedsItself) => {
                    self.out.cycles.iter().flatten().copied().find(is_there)
                }
                Some(Code::Ambiguous) => order
                    .iter()
                    .filter_map(|&id| self.phrases[id].reading)
                    .find(is_there),
                _ => causes.get(&(error.span, &error.message)).copied(),
            };
            self.out.errors[index].item = item;
        }
    }

    /// The failed check of a phrase that a complaint at this place comes from.
    fn cause(&self, id: PhraseId, place: Option<Bytes>) -> Option<ItemId> {
        let checks = self.phrases[id].checks.iter().flatten().copied();
        checks
            .filter(|&item| self.out.items[item].state == State::Failed)
            .min_by_key(|&item| {
                let item = &self.out.items[item];
                let [start, end] = item.about.unwrap_or(self.out.symbols[symbol_of(id)].span);
                let is_there = place.is_some_and(|[from, to]| start <= from && to <= end);
                (
                    item.kind != Kind::Choice,
                    !is_there,
                    item.messages.len(),
                    end - start,
                )
            })
    }
}
