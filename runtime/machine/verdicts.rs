//! The results of choosing among the readings of ambiguous phrases.
//!
//! A slot or a register names a verdict by its index, as an integer.

use index_vec::IndexVec;

use crate::graph::{AmbiguousPhraseId, Graph, Template};
use crate::limits;
use crate::values::word::Word;

/// The graph may grow by this many times the size of the stored readings, and a fixed amount more.
const COPIES_PER_READING: usize = 4;

/// How the choice among the readings of a phrase came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// No other reading's left side fits, so this one is taken whether it holds or not.
    Untried,
    /// The reading holds, and no other that holds has the same or an earlier rule on top.
    Holds,
    /// Two readings under the same rule hold.
    Ambiguous,
    /// No reading holds. The verdict names the one whose errors are shown.
    NoneHolds,
    /// The choice depends on something spoiled. The verdict names a reading that does.
    Unknown,
}

/// The choice among the readings of a phrase in one context.
#[derive(Clone, Copy)]
pub(crate) struct Verdict {
    pub outcome: Outcome,
    /// The index of the reading among those of the graph.
    pub reading: u32,
    /// If the outcome is ambiguous, the index of another reading that holds.
    pub rival: u32,
    /// The copy of the reading in the graph.
    pub copy: Template,
    /// The record that the copy inherits its attributes from.
    pub owner: u32,
    /// The index of the previous verdict on the same phrase, in another context.
    earlier: Option<u32>,
}

impl Verdict {
    pub fn new(outcome: Outcome, reading: u32, copy: Template, owner: usize) -> Self {
        Self {
            outcome,
            reading,
            rival: reading,
            copy,
            owner: owner as u32,
            earlier: None,
        }
    }

    /// The same reading and copy with another outcome.
    pub(super) fn with_outcome(self, outcome: Outcome) -> Self {
        Self { outcome, ..self }
    }
}

/// All the verdicts of an evaluation.
pub(crate) struct Verdicts {
    verdicts: Vec<Verdict>,
    /// For each phrase, the start of the list of verdicts that can be used again.
    latest: IndexVec<AmbiguousPhraseId, Option<u32>>,
    /// The size to which copies of readings may take the graph.
    pub(super) max_graph_words: usize,
}

impl Verdicts {
    pub(super) fn new(graph: &Graph) -> Self {
        let for_copies = COPIES_PER_READING * graph.stored.len() + limits::READING_WORDS;
        Self {
            verdicts: Vec::new(),
            latest: IndexVec::from_vec(vec![None; graph.ambiguous_phrases.len()]),
            max_graph_words: (graph.slots.len() + for_copies).min(limits::GRAPH_WORDS),
        }
    }

    /// The verdict that a word names, unless a cycle has spoiled the word.
    #[inline]
    pub fn get(&self, word: Word) -> Option<Verdict> {
        if word.is_spoiled() {
            return None;
        }
        Some(self.verdicts[word.signed() as usize])
    }

    /// The verdict that a word names, if its reading gives the phrase its attributes.
    #[inline]
    pub(super) fn chosen(&self, word: Word) -> Option<Verdict> {
        let verdict = self.get(word)?;
        match verdict.outcome {
            Outcome::Untried | Outcome::Holds => Some(verdict),
            Outcome::Ambiguous | Outcome::NoneHolds | Outcome::Unknown => None,
        }
    }

    /// Adds a verdict, and gives the word that names it.
    pub(super) fn add(&mut self, verdict: Verdict) -> Word {
        let index = self.verdicts.len() as u32;
        self.verdicts.push(verdict);
        word_for(index)
    }

    /// Adds a verdict that can be used again for the same phrase in an equal context.
    pub(super) fn remember(&mut self, phrase: AmbiguousPhraseId, verdict: Verdict) -> Word {
        let earlier = self.latest[phrase].replace(self.verdicts.len() as u32);
        self.add(Verdict { earlier, ..verdict })
    }

    /// Makes the verdict that a word names stand for another reading.
    pub(super) fn change_reading(&mut self, word: Word, reading: u32, copy: Template) {
        let verdict = &mut self.verdicts[word.signed() as usize];
        verdict.reading = reading;
        verdict.copy = copy;
    }

    /// Keeps the verdicts so far from being used again in other contexts.
    pub(super) fn forget_contexts(&mut self) {
        self.latest.raw.fill(None);
    }

    /// Starts a search through the verdicts that are remembered for a phrase.
    pub(super) fn remembered(&self, phrase: AmbiguousPhraseId) -> RememberedVerdicts {
        RememberedVerdicts { next: self.latest[phrase] }
    }
}

/// A search through the verdicts on one phrase, from the latest back. It is not an iterator, so
/// that the machine is free to compare attributes between its steps.
pub(super) struct RememberedVerdicts {
    next: Option<u32>,
}

impl RememberedVerdicts {
    /// The next verdict, and the word that names it.
    #[inline]
    pub fn next<'v>(&mut self, verdicts: &'v Verdicts) -> Option<(&'v Verdict, Word)> {
        let index = self.next?;
        let verdict = &verdicts.verdicts[index as usize];
        self.next = verdict.earlier;
        Some((verdict, word_for(index)))
    }
}

#[inline]
fn word_for(index: u32) -> Word {
    Word::small_integer(index.into())
}
