//! How the steps of a rule depend on its calls, in the form that `flow::put_calls_late` asks for.

use rustc_hash::FxHashMap;

use super::formula::{Formula, FormulaKind, SlotId};
use super::rule_group::RuleStep;
use crate::flow::CallGraph;

/// The slots that the steps of one rule define.
#[derive(Default)]
pub struct CallSlots {
    values: FxHashMap<SlotId, Formula>,
    /// For the answer of each call, the index of its step.
    calls: FxHashMap<SlotId, usize>,
}

impl CallSlots {
    /// The steps must still be in the order in which they were gathered.
    pub fn of(steps: &[RuleStep]) -> Self {
        let mut slots = Self::default();
        for (index, step) in steps.iter().enumerate() {
            slots.values.extend(step.definitions());
            if let RuleStep::Call { answer, .. } = *step {
                slots.calls.insert(answer, index);
            }
        }
        slots
    }
}

impl CallGraph for CallSlots {
    type Test = RuleStep;
    type Value = SlotId;

    /// A step that tests nothing goes by the value that it defines.
    fn test_needs(&self, step: &RuleStep) -> Vec<SlotId> {
        if let Some(condition) = step.condition() {
            return needed_slots(&condition);
        }
        step.definitions()
            .last()
            .map_or_else(Vec::new, |(_, value)| needed_slots(value))
    }

    fn value_needs(&self, slot: SlotId) -> Vec<SlotId> {
        self.values.get(&slot).map_or_else(Vec::new, needed_slots)
    }

    fn is_call(&self, step: &RuleStep) -> bool {
        matches!(step, RuleStep::Call { .. })
    }

    fn call_number(&self, slot: SlotId) -> Option<usize> {
        self.calls.get(&slot).copied()
    }
}

/// The slots in a formula from left to right, without those that a `fn` only captures.
fn needed_slots(formula: &Formula) -> Vec<SlotId> {
    let mut slots = Vec::new();
    let mut pending = vec![formula];
    while let Some(formula) = pending.pop() {
        slots.extend(formula.as_slot());
        if formula.kind != FormulaKind::Lambda {
            pending.extend(formula.parts.iter().rev());
        }
    }
    slots
}
