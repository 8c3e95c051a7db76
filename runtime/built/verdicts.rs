//! What the trials of ambiguous phrases have found.
//!
//! As in the DAG evaluator, a verdict is remembered by the phrase and its inherited attributes.
//! That keeps nested ambiguity from taking exponential time.

use rustc_hash::FxHashMap;

use super::record::Node;
use crate::values::word::Word;

/// The verdicts of one run. Those on one [`Trial`] form a chain, from the latest to the earliest.
#[derive(Default)]
pub(super) struct Verdicts {
    verdicts: Vec<Verdict>,
    /// The index of the latest verdict on each trial.
    latest: FxHashMap<Trial, usize>,
    /// The inherited attributes of each verdict and, if a reading holds, its synthesized ones.
    attributes: Vec<Word>,
}

/// An ambiguous phrase, and the number of the visit that tries its readings.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Trial {
    pub phrase: Node,
    pub visit: u32,
}

/// The result of a trial with certain inherited attributes.
#[derive(Clone, Copy)]
pub(super) struct Verdict {
    /// The reading to take, or `None` if no reading holds.
    pub reading: Option<Node>,
    /// Where its attributes start in [`Verdicts::attributes`].
    attributes: usize,
    /// The index of the verdict on the same trial before this one.
    earlier: Option<usize>,
}

impl Verdicts {
    #[inline]
    pub fn latest(&self, trial: Trial) -> Option<Verdict> {
        Some(self.verdicts[*self.latest.get(&trial)?])
    }

    /// The verdict on the same trial that was added before this one.
    #[inline]
    pub fn before(&self, verdict: Verdict) -> Option<Verdict> {
        Some(self.verdicts[verdict.earlier?])
    }

    /// The words from a verdict's inherited attributes on. Its synthesized ones follow those.
    #[inline]
    pub fn attributes(&self, verdict: Verdict) -> &[Word] {
        &self.attributes[verdict.attributes..]
    }

    pub fn add(
        &mut self,
        trial: Trial,
        reading: Option<Node>,
        inherited: &[Word],
        synthesized: &[Word],
    ) -> Verdict {
        let earlier = self.latest.insert(trial, self.verdicts.len());
        let verdict = Verdict { reading, attributes: self.attributes.len(), earlier };
        self.attributes.extend_from_slice(inherited);
        self.attributes.extend_from_slice(synthesized);
        self.verdicts.push(verdict);
        verdict
    }
}
