//! Phrases with several readings: the choice among them, and why the others lost.

use neats_runtime::inspect::{Ambiguity, Defeat, Outcome, PhraseId};

use super::explanation::{ItemId, Kind, Loser, State};
use super::{Explainer, symbol_of};

fn reason(defeat: Defeat) -> &'static str {
    match defeat {
        Defeat::Misfit => "its left side does not fit the inherited attributes",
        Defeat::Fails => "a constraint in it does not hold",
        Defeat::Later => "it holds, but so does a reading whose rule is written earlier",
        Defeat::Untried => "a reading whose rule is written earlier holds, so it was not tried",
        Defeat::Tie => "it holds too, under the same rule",
        Defeat::Unknown => "an error elsewhere leaves it undecided",
    }
}

impl<'a> Explainer<'a> {
    pub(super) fn readings(&mut self) {
        let phrases = self.inspection.phrases.iter_enumerated();
        let ambiguous: Vec<_> = phrases
            .filter_map(|(id, phrase)| Some((id, phrase.ambiguity.as_deref()?)))
            .collect();
        for &(id, ambiguity) in &ambiguous {
            let item = self.add(symbol_of(id), Kind::Reading, "reading");
            let readings = ambiguity.losers.len() + 1;
            let (value, state) = match ambiguity.outcome {
                Outcome::Untried | Outcome::Holds if ambiguity.losers.is_empty() => {
                    ("chosen".into(), State::Sound)
                }
                Outcome::Untried | Outcome::Holds => (format!("one of {readings}"), State::Sound),
                Outcome::Ambiguous => ("ambiguous".into(), State::Failed),
                Outcome::NoneHolds => ("none holds".into(), State::Failed),
                Outcome::Unknown => ("?".into(), State::Spoiled),
            };
            (self.out.items[item].value, self.out.items[item].state) =
                (Some(self.text(value)), state);
            self.phrases[id].reading = Some(item);
        }
        ambiguous
            .into_iter()
            .for_each(|(id, ambiguity)| self.contest(id, ambiguity));
    }

    fn contest(&mut self, id: PhraseId, ambiguity: &'a Ambiguity) {
        let own = if ambiguity.outcome == Outcome::Untried {
            self.phrases[id].left_side.clone()
        } else {
            self.trial(id)
        };
        let mut trials = vec![(self.inspection.phrases[id].production, own)];
        for loser in &ambiguity.losers {
            let tested = match loser.phrase {
                Some(phrase) if loser.defeat == Defeat::Misfit => {
                    self.phrases[phrase].left_side.clone()
                }
                Some(phrase) if loser.defeat != Defeat::Untried => self.trial(phrase),
                _ => Vec::new(),
            };
            let symbol = loser.phrase.map(symbol_of);
            let first = self.prepared.spec.productions[loser.production].rules[0];
            let rule = symbol
                .and_then(|symbol| self.out.symbols[symbol].rule)
                .unwrap_or(first);
            self.rules.name(rule);
            let failure = tested
                .iter()
                .copied()
                .rfind(|&item| self.out.items[item].state == State::Failed);
            let reason = self.text(reason(loser.defeat));
            self.out.symbols[symbol_of(id)]
                .losers
                .push(Loser { rule, reason, symbol, failure });
            trials.push((loser.production, tested));
            let inherited = loser
                .phrase
                .iter()
                .flat_map(|&phrase| &self.phrases[phrase].inherited);
            for (&item, &original) in inherited.zip(&self.phrases[id].inherited) {
                let (maker, made) = (
                    self.out.items[original].maker,
                    self.out.items[original].made,
                );
                let item = &mut self.out.items[item];
                (item.maker, item.made, item.needs, item.is_copy) =
                    (maker, made, vec![original], true);
            }
        }
        trials.sort_by_key(|(production, _)| *production);
        if let Some(item) = self.phrases[id].reading {
            self.out.items[item].needs =
                trials.into_iter().flat_map(|(_, tested)| tested).collect();
        }
    }

    /// What the trial of a reading needs: its checks, up to the first that fails.
    fn trial(&self, root: PhraseId) -> Vec<ItemId> {
        let mut checks = self.checks(root, true);
        let failure = checks
            .iter()
            .position(|&item| self.out.items[item].state == State::Failed);
        checks.truncate(failure.map_or(usize::MAX, |index| index + 1));
        checks
    }
}
