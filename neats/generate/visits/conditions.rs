//! Conditions in Rust, which can be written as they are or negated.
//!
//! ```text
//! holds     a == b && c.has_head(ARRAY)
//! fails     a != b || !c.has_head(ARRAY)
//! ```

use crate::generate::code::RustText;

/// Tests that must all hold. They only read, so they may be written after later statements.
pub(super) struct RustCondition {
    conjuncts: Vec<Conjunct>,
}

/// One test, as two expressions of the type `bool` that are each other's negation.
struct Conjunct {
    holds: String,
    fails: String,
}

impl RustCondition {
    /// The condition without tests, which always holds. Add one before it is written.
    pub fn empty() -> Self {
        Self { conjuncts: Vec::new() }
    }

    pub fn constant(truth: bool) -> Self {
        Self::single(truth.to_string(), (!truth).to_string())
    }

    /// The condition that a variable or a call is true.
    pub fn is_true(expression: String) -> Self {
        let fails = format!("!{expression}");
        Self::single(expression, fails)
    }

    pub fn equal(left: &str, right: &str) -> Self {
        Self::single(format!("{left} == {right}"), format!("{left} != {right}"))
    }

    pub fn unequal(left: &str, right: &str) -> Self {
        Self::single(format!("{left} != {right}"), format!("{left} == {right}"))
    }

    fn single(holds: String, fails: String) -> Self {
        Self { conjuncts: vec![Conjunct { holds, fails }] }
    }

    pub fn and(mut self, other: Self) -> Self {
        self.conjuncts.extend(other.conjuncts);
        self
    }

    pub fn test_count(&self) -> usize {
        self.conjuncts.len()
    }

    /// The condition on one line.
    pub fn text(&self) -> String {
        self.holding().join(" && ")
    }

    /// Writes the condition between two texts.
    pub fn write(&self, code: &mut RustText, before: &str, after: &str) {
        code.chain(before, &self.holding(), "&&", after);
    }

    /// Opens a block that runs if the condition holds.
    pub fn open_if(&self, code: &mut RustText) {
        self.write(code, "if ", " {");
    }

    /// Opens a block that runs if the condition fails.
    pub fn open_unless(&self, code: &mut RustText) {
        let fails = |conjunct: &Conjunct| conjunct.fails.clone();
        let failing: Vec<_> = self.conjuncts.iter().map(fails).collect();
        code.chain("if ", &failing, "||", " {");
    }

    fn holding(&self) -> Vec<String> {
        let holds = |conjunct: &Conjunct| conjunct.holds.clone();
        self.conjuncts.iter().map(holds).collect()
    }
}
