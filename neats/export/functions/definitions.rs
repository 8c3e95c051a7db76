//! The steps and choices of a rule group as formulas alone.
//!
//! A choice among rules becomes a [`FormulaKind::FirstThatHolds`] in each value that waits for it.

use rustc_hash::FxHashMap;

use crate::export::formula::{Attribute, Formula, FormulaKind, SlotId};
use crate::export::rule_group::{
    Case, Destination, NamedSlot, RuleChoice, RuleGroup, RuleStep, SlotKind, Slots,
};
use crate::model::RuleId;

/// The formulas that one rule group defines.
pub struct Definitions {
    /// The slots of the group, and then those made here for values that are used several times.
    pub slots: Slots,
    /// The value of each slot that is not given from outside.
    pub of_slots: FxHashMap<SlotId, Formula>,
    /// The value of each function of the left side.
    pub of_attributes: FxHashMap<Attribute, Formula>,
    /// For each rule, the slot that says whether the choice may take it.
    conditions: FxHashMap<RuleId, SlotId>,
}

impl Definitions {
    /// The definitions of the slots that the steps of a group's rules define.
    pub fn of_steps(group: &RuleGroup) -> Self {
        let mut of_slots = FxHashMap::default();
        let mut pending = vec![&group.choice];
        while let Some(choice) = pending.pop() {
            for case in &choice.cases {
                of_slots.extend(case.steps.iter().flat_map(RuleStep::definitions));
                pending.extend(&case.output);
            }
        }
        Self {
            slots: group.slots.clone(),
            of_slots,
            of_attributes: FxHashMap::default(),
            conditions: FxHashMap::default(),
        }
    }

    /// A formula for `value` that may be used several times and is computed once.
    pub fn share(&mut self, name: &str, value: Formula) -> Formula {
        if value.is_plain() {
            return value;
        }
        let slot = self.slots.push(NamedSlot::new(name, SlotKind::Computed));
        self.of_slots.insert(slot, value);
        slot.into()
    }

    /// The value at a destination, which is undefined if no rule gives one.
    pub fn value(&mut self, choice: &RuleChoice, destination: Destination) -> Formula {
        self.given_value(choice, destination)
            .unwrap_or(Formula::UNDEFINED)
    }

    /// The value that the rules of a choice give to a destination. The constraints of output rules
    /// go with their output.
    fn given_value(&mut self, choice: &RuleChoice, destination: Destination) -> Option<Formula> {
        let is_output = destination == Destination::Output;
        let is_guarded = is_output && choice.is_of_output_rules;

        let mut arms = Vec::new();
        for case in &choice.cases {
            let mut arm = self.value_in_case(case, destination);
            if is_guarded {
                arm = arm.map(|value| guarded(choice.remaining(case), value));
            }
            arms.push(arm);
        }

        // The flow has no term for the output, so it cannot say whether the rules agree on it.
        let is_common_output = is_output && !is_guarded && arms.iter().all(|arm| *arm == arms[0]);
        if arms.len() == 1 || is_common_output || choice.common.contains(&destination) {
            return arms.into_iter().flatten().next();
        }
        let arms = arms
            .into_iter()
            .map(|arm| arm.unwrap_or(Formula::UNDEFINED));
        Some(self.choose(choice, arms))
    }

    /// The value that one rule gives to a destination, by itself or through its output rules.
    fn value_in_case(&mut self, case: &Case, destination: Destination) -> Option<Formula> {
        match case.values.get(&destination) {
            Some(value) => Some(value.clone()),
            None => self.given_value(case.output.as_ref()?, destination),
        }
    }

    /// Whether some rule is taken and all its constraints hold, or `None` if there are none.
    pub fn holds(&mut self, choice: &RuleChoice) -> Option<Formula> {
        if !choice.has_constraints() {
            return None;
        }
        let remaining = |case| all_hold(choice.remaining(case));
        Some(match &choice.cases[..] {
            [only] => remaining(only),
            cases => self.choose(choice, cases.iter().map(remaining)),
        })
    }

    /// The arm of the rule that the choice takes.
    fn choose(&mut self, choice: &RuleChoice, arms: impl Iterator<Item = Formula>) -> Formula {
        let mut parts = Vec::new();
        for (case, arm) in choice.cases.iter().zip(arms) {
            parts.extend([self.may_take(choice, case), arm]);
        }
        first_that_holds(parts)
    }

    /// Whether the choice may take a rule. All the values that wait for the choice share this test.
    fn may_take(&mut self, choice: &RuleChoice, case: &Case) -> Formula {
        if let Some(&slot) = self.conditions.get(&case.rule) {
            return slot.into();
        }
        let condition = self.share("holds", all_hold(choice.deciding(case)));
        if let Some(slot) = condition.as_slot() {
            self.conditions.insert(case.rule, slot);
        }
        condition
    }
}

/// The answer of the first rule of a called nonterminal whose constraints all hold.
pub fn answer_of(choice: &RuleChoice) -> Formula {
    let mut parts = Vec::new();
    for case in &choice.cases {
        let results = case.values.values().cloned().collect();
        parts.extend([all_hold(&case.steps), Formula::answer(results)]);
    }
    first_that_holds(parts)
}

/// The conjunction of the constraints among the steps.
fn all_hold<'a>(steps: impl IntoIterator<Item = &'a RuleStep>) -> Formula {
    Formula::all(steps.into_iter().filter_map(RuleStep::condition))
}

/// A value that is defined only if the constraints among the steps hold. A call whose answer is the
/// value, or a direct part of it, need not be tested beforehand.
fn guarded(steps: &[RuleStep], value: Formula) -> Formula {
    let is_implied = |step: &RuleStep| {
        let RuleStep::Call { answer, .. } = *step else {
            return false;
        };
        let answer = Formula::from(answer);
        value == answer || value.parts.contains(&answer)
    };
    let condition = all_hold(steps.iter().filter(|step| !is_implied(step)));
    first_that_holds(vec![condition, value])
}

/// The formula for conditions and values in turn. If the first condition is `true`, that is just
/// the first value.
fn first_that_holds(mut parts: Vec<Formula>) -> Formula {
    if parts[0] == Formula::TRUE {
        parts.swap_remove(1)
    } else {
        FormulaKind::FirstThatHolds.of(parts)
    }
}
