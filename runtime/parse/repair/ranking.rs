//! Orders repairs that work equally well by how likely the slips are that they undo.

use std::mem::discriminant;

use super::edits::{Edit, Edits};
use super::habits::Habits;
use super::rescan::Loss;
use super::search::Candidate;
use super::site::Site;
use crate::diagnostics::wording::nearest;
use crate::ids::TerminalId;
use crate::scan::Kind;

/// How much likelier a misspelt keyword is than a token that is left out. The second figure is for
/// a word that stands elsewhere too, within so many tokens, and so may well be a name.
const MISSPELLING: f64 = 10_000.0;
const MISSPELLING_OF_KNOWN_WORD: f64 = 1.0;
const AROUND: usize = 300;
/// How much less likely it is to type a token by mistake than to leave one out, and how much less
/// again if that is a keyword.
const STRAY: f64 = 0.3;
const STRAY_KEYWORD: f64 = 0.25;
/// How much less likely it is that a token is missing before the error than at it.
const MISSING_EARLIER: f64 = 0.3;
/// The same for a stray token that is not next to the error, and a wrong one that fits its place.
const STRAY_EARLIER: f64 = 0.2;
const WRONG_EARLIER: f64 = 0.02;
/// How likely it is to type a token twice, and to type a sign for a similar one, as `=` for `:=`.
const DOUBLING: f64 = 2.0;
const SIMILAR_SIGN: f64 = 1.0;
/// How likely it is to use a keyword as a name.
const KEYWORD_AS_NAME: f64 = 0.1;

impl Site<'_> {
    /// The likeliest repair of each shape comes first, then the next of each, and so on. Two
    /// repairs have the same shape if they differ only in the terminals that they put in.
    pub fn rank<'c>(&mut self, candidates: &'c [Candidate]) -> Vec<&'c Edits> {
        if let [only] = candidates {
            return vec![&only.edits];
        }
        let habits = Habits::new(self);
        self.parser.steps += habits.size();
        let mut scored = Vec::new();
        for Candidate { edits, .. } in candidates {
            // Few tokens are counted, so the habits get half a say.
            let gain = habits.gain(self, edits).sqrt();
            scored.push((self.chance_of_slip(edits) * gain, edits));
        }
        scored.sort_by(|one, other| other.0.total_cmp(&one.0));

        let mut shapes: Vec<Vec<&Edits>> = Vec::new();
        for (_, edits) in scored {
            match shapes
                .iter_mut()
                .find(|alike| have_same_shape(alike[0], edits))
            {
                Some(alike) => alike.push(edits),
                None => shapes.push(vec![edits]),
            }
        }
        let mut ranked = Vec::new();
        for mut alike in shapes {
            if !self.is_respelling(alike[0]) {
                // A spoiled value raises no errors, and `true` in its place might.
                alike.sort_by_cached_key(|edits| self.added_kinds(edits));
            }
            ranked.extend(alike.into_iter().enumerate());
        }
        ranked.sort_by_key(|&(place, _)| place);
        ranked.into_iter().map(|(_, edits)| edits).collect()
    }

    /// How likely the slips are that some edits undo, if leaving out a token counts as 1. A token
    /// that is typed by mistake could have been any other.
    fn chance_of_slip(&self, edits: &Edits) -> f64 {
        let mut chance = 1.0 / self.at.saturating_sub(edits.from).max(1) as f64;
        for (index, edit) in edits.placed() {
            chance *= match edit {
                Edit::Insert(_) if index < self.at => MISSING_EARLIER,
                Edit::Insert(_) | Edit::Keep => 1.0,
                Edit::Remove if self.is_doubled(index) => DOUBLING,
                Edit::Remove if index + 1 < self.at => self.chance_of_stray(index) * STRAY_EARLIER,
                Edit::Remove => self.chance_of_stray(index),
                Edit::Replace(meant) => self.chance_of_wrong_token(index, meant),
            };
        }
        chance
    }

    /// How likely it is that a token was typed in the place of a terminal.
    fn chance_of_wrong_token(&self, index: usize, meant: TerminalId) -> f64 {
        let is_early = index < self.at;
        if !is_early && self.is_reserved_for(index, meant) {
            return KEYWORD_AS_NAME;
        }
        let weight = if is_early { WRONG_EARLIER } else { 1.0 };
        if !self.is_misspelt(index, meant) {
            self.chance_of_stray(index) * weight
        } else if !is_word(self.text_of(index)) {
            SIMILAR_SIGN * weight
        } else if self.stands_elsewhere(index) {
            MISSPELLING_OF_KNOWN_WORD
        } else {
            MISSPELLING
        }
    }

    fn chance_of_stray(&self, index: usize) -> f64 {
        let weight = if self.is_keyword(index) {
            STRAY_KEYWORD
        } else {
            1.0
        };
        STRAY * weight / self.syntax.grammar.terminals as f64
    }

    fn is_doubled(&self, index: usize) -> bool {
        index > 0 && !self.starts_line(index) && self.text_of(index - 1) == self.text_of(index)
    }

    /// Whether a token is a keyword whose text the token class `meant` matches too.
    pub fn is_reserved_for(&self, index: usize, meant: TerminalId) -> bool {
        let is_whole = |loss: &Loss| loss.loser == meant && loss.matched == loss.taken;
        self.is_keyword(index) && self.losses_to_token(index).iter().any(is_whole)
    }

    fn added_kinds(&self, edits: &Edits) -> Vec<Kind> {
        let added = edits.steps.iter().filter_map(|edit| edit.added());
        added
            .map(|id| self.syntax.lexicon.terminals[id].kind)
            .collect()
    }

    fn is_respelling(&self, edits: &Edits) -> bool {
        edits.placed().any(|(index, edit)| match edit {
            Edit::Replace(meant) => self.is_misspelt(index, meant),
            Edit::Insert(_) | Edit::Remove | Edit::Keep => false,
        })
    }

    /// Whether a token is nearly the spelling of a quoted terminal, and is no keyword itself.
    fn is_misspelt(&self, index: usize, meant: TerminalId) -> bool {
        let meant = &self.syntax.lexicon.terminals[meant];
        let word = self.text_of(index);
        // One letter is too little to tell, unless it is half of the keyword.
        let is_half = word.chars().count() == 1
            && meant.name.chars().count() == 2
            && meant.name.to_lowercase().contains(&word.to_lowercase());
        meant.kind == Kind::Quoted
            && !self.is_keyword(index)
            && is_word(word) == is_word(&meant.name)
            && (is_half || nearest(word, [meant.name.as_str()]).is_some())
    }

    fn stands_elsewhere(&self, index: usize) -> bool {
        let mut around = index.saturating_sub(AROUND)..self.tokens.len().min(index + AROUND);
        around.any(|other| other != index && self.text_of(other) == self.text_of(index))
    }

    pub fn is_keyword(&self, index: usize) -> bool {
        let terminal = self
            .syntax
            .lexicon
            .terminals
            .get(self.tokens[index].terminal);
        terminal.is_some_and(|terminal| terminal.kind == Kind::Quoted && is_word(&terminal.name))
    }
}

fn is_word(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
}

fn have_same_shape(first: &Edits, second: &Edits) -> bool {
    let (one, other) = (first.steps.iter(), second.steps.iter());
    first.from == second.from && one.map(discriminant).eq(other.map(discriminant))
}
