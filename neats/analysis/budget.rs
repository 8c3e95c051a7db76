//! A limit on work that is counted in steps, so that a verdict is the same on every machine.
//!
//! The amounts that callers spend are rough estimates, but they decide which large grammars are
//! undecided. So a change to any of them is a change that users can see.

/// The steps that one stage of the analysis may take. A step reads or writes about one machine
/// word.
pub const MAX_STEPS: usize = 50_000_000;

/// The steps that storing something costs beyond those for its words.
const STORAGE_OVERHEAD: usize = 100;

/// The steps that are left to one stage of the analysis.
pub struct Budget(usize);

/// The error of a stage that has used up its budget.
pub struct Exhausted;

impl Budget {
    pub fn full() -> Self {
        Self(MAX_STEPS)
    }

    /// Pays for time.
    pub fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.0 = self.0.checked_sub(steps).ok_or(Exhausted)?;
        Ok(())
    }

    /// Pays for memory, which is dearer than time.
    pub fn spend_on_memory(&mut self, words: usize) -> Result<(), Exhausted> {
        self.spend(words.saturating_mul(2).saturating_add(STORAGE_OVERHEAD))
    }
}
