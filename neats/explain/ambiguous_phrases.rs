//! Phrases with several readings: the choice among them, and why the others lost.

use neats_runtime::inspect::{Ambiguity, Defeat, Loser, Outcome, PhraseId};

use super::explainer::{Explainer, symbol_of};
use super::explanation::{DagVertexId, LostReading, VertexKind, VertexState};
use super::order::Checking;

impl Explainer<'_> {
    /// Adds the choice of reading and the readings that lost to each ambiguous phrase.
    pub fn add_readings(&mut self) {
        // The trial of a reading needs the choices inside it, so all of them are added first.
        let mut choices = Vec::new();
        for (phrase, inspected) in self.inspection.phrases.iter_enumerated() {
            if let Some(ambiguity) = &inspected.ambiguity {
                let choice = self.add_choice_of_reading(phrase, ambiguity);
                choices.push((phrase, ambiguity, choice));
            }
        }
        for (phrase, ambiguity, choice) in choices {
            self.vertex_mut(choice).needs = self.add_trials(phrase, ambiguity);
        }
    }

    fn add_choice_of_reading(&mut self, phrase: PhraseId, ambiguity: &Ambiguity) -> DagVertexId {
        let readings = ambiguity.losers.len() + 1;
        let (value, state) = match ambiguity.outcome {
            Outcome::Untried | Outcome::Holds if ambiguity.losers.is_empty() => {
                ("chosen".into(), VertexState::Sound)
            }
            Outcome::Untried | Outcome::Holds => (format!("one of {readings}"), VertexState::Sound),
            Outcome::Ambiguous => ("ambiguous".into(), VertexState::Failed),
            Outcome::NoneHolds => ("none holds".into(), VertexState::Failed),
            Outcome::Unknown => ("?".into(), VertexState::Spoiled),
        };

        let vertex = self.add_vertex(symbol_of(phrase), VertexKind::Reading, "reading");
        self.set_value_text(vertex, value);
        self.vertex_mut(vertex).state = state;
        self.phrases[phrase].reading = Some(vertex);
        vertex
    }

    /// Adds the readings that lost to `winner`. Returns what was tested for all the readings, in
    /// the order of their productions.
    fn add_trials(&mut self, winner: PhraseId, ambiguity: &Ambiguity) -> Vec<DagVertexId> {
        let tested = if ambiguity.outcome == Outcome::Untried {
            self.phrases[winner].left_side.clone()
        } else {
            self.tested_in_trial(winner)
        };
        let mut trials = vec![(self.inspection.phrases[winner].production, tested)];
        for loser in &ambiguity.losers {
            let tested = self.tested_for_loser(loser);
            self.add_loser(winner, loser, &tested);
            trials.push((loser.production, tested));
        }

        trials.sort_by_key(|&(production, _)| production);
        trials.into_iter().flat_map(|(_, tested)| tested).collect()
    }

    fn tested_for_loser(&self, loser: &Loser) -> Vec<DagVertexId> {
        let Some(phrase) = loser.phrase else {
            return Vec::new();
        };
        match loser.defeat {
            Defeat::Untried => Vec::new(),
            Defeat::Misfit => self.phrases[phrase].left_side.clone(),
            Defeat::Fails | Defeat::Later | Defeat::Tie | Defeat::Unknown => {
                self.tested_in_trial(phrase)
            }
        }
    }

    /// What the trial of a reading needs: its checks, up to the first that fails.
    fn tested_in_trial(&self, reading: PhraseId) -> Vec<DagVertexId> {
        let mut checks = self.checks_under(reading, Checking::Trial);
        if let Some(failure) = checks.iter().position(|&check| self.has_failed(check)) {
            checks.truncate(failure + 1);
        }
        checks
    }

    fn add_loser(&mut self, winner: PhraseId, loser: &Loser, tested: &[DagVertexId]) {
        let symbol = loser.phrase.map(symbol_of);
        let chosen_rule = symbol.and_then(|symbol| self.explanation.symbols[symbol].rule);
        let rule = chosen_rule.unwrap_or(self.spec.productions[loser.production].rules[0]);
        self.rule_texts.include(rule);

        let reason = self.intern(reason(loser.defeat));
        let failure = tested.iter().copied().rfind(|&test| self.has_failed(test));
        let losers = &mut self.explanation.symbols[symbol_of(winner)].losers;
        losers.push(LostReading { rule, reason, symbol, failure });

        if let Some(loser) = loser.phrase {
            self.copy_inherited(winner, loser);
        }
    }

    /// Makes the inherited attributes of a reading that lost copies of the winner's. No rule gives
    /// them values, since that reading has no parent.
    fn copy_inherited(&mut self, winner: PhraseId, loser: PhraseId) {
        let vertices = &mut self.explanation.vertices;
        let originals = &self.phrases[winner].inherited;
        for (&copy, &original) in self.phrases[loser].inherited.iter().zip(originals) {
            vertices[copy].maker = vertices[original].maker;
            vertices[copy].made = vertices[original].made;
            vertices[copy].needs = vec![original];
            vertices[copy].is_copy = true;
        }
    }
}

/// Why a reading lost, as the end of a sentence.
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
