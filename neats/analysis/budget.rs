//! A limit on work that is counted in steps, so that a verdict is the same on every machine.

/// The steps that one stage of the analysis may take. A step reads or writes about one machine word.
pub const STEPS: usize = 50_000_000;

/// What keeping something costs beyond its words.
const OVERHEAD: usize = 100;

pub struct Budget(usize);

/// The budget is used up.
pub struct Exhausted;

impl Budget {
    pub fn full() -> Self {
        Self(STEPS)
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.0 = self.0.checked_sub(steps).ok_or(Exhausted)?;
        Ok(())
    }

    /// Pays for memory, which is dearer than time.
    pub fn keep(&mut self, words: usize) -> Result<(), Exhausted> {
        self.spend(words.saturating_mul(2).saturating_add(OVERHEAD))
    }
}
