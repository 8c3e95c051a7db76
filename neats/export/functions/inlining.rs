//! From the definitions of slots to an equation that can be read.
//!
//! A slot that is used once is replaced by its value, unless the grammar has named it on purpose.
//! The other slots become the equation's bindings.

use indexmap::IndexMap;
use neats_runtime::deeper;

use super::definitions::Definitions;
use super::{Equation, FunctionSystem, Style};
use crate::export::formula::{Formula, FormulaKind, SlotId};
use crate::export::rule_group::SlotKind;

/// What becomes of a slot in an equation.
#[derive(Clone, Copy, PartialEq)]
pub enum SlotUse {
    /// The slot's value is written in its place.
    Inlined,
    /// The slot keeps its name.
    Named,
}

/// The slots that a formula leads to, in the order in which they are first met.
pub type SlotUses = IndexMap<SlotId, SlotUse>;

/// A formula that is still to be searched for slots.
struct PendingFormula<'a> {
    formula: &'a Formula,
    /// Whether it stands in a `fn` of a program, and so may be computed many times.
    is_repeated: bool,
}

impl FunctionSystem<'_> {
    /// The equation whose value is `root`.
    pub(super) fn inline(&self, definitions: &Definitions, root: &Formula) -> Equation {
        let uses = self.uses(definitions, root);
        let mut bindings = Vec::new();
        for (&slot, &slot_use) in &uses {
            if slot_use == SlotUse::Named
                && let Some(value) = definitions.of_slots.get(&slot)
            {
                bindings.push((slot, self.substitute(definitions, &uses, value)));
            }
        }
        Equation { value: self.substitute(definitions, &uses, root), bindings }
    }

    /// Finds the slots that `root` leads to, directly or through the values of other slots.
    pub(super) fn uses(&self, definitions: &Definitions, root: &Formula) -> SlotUses {
        let mut uses = SlotUses::new();
        let mut pending = vec![PendingFormula { formula: root, is_repeated: false }];
        while let Some(PendingFormula { formula, mut is_repeated }) = pending.pop() {
            let Some(slot) = formula.as_slot() else {
                is_repeated |= formula.kind == FormulaKind::Lambda && self.style == Style::Program;
                for formula in self.used_parts(formula).into_iter().rev() {
                    pending.push(PendingFormula { formula, is_repeated });
                }
                continue;
            };

            let was_met = uses.contains_key(&slot);
            let keeps_name = was_met || is_repeated || self.always_keeps_name(definitions, slot);
            uses.insert(
                slot,
                if keeps_name {
                    SlotUse::Named
                } else {
                    SlotUse::Inlined
                },
            );
            if !was_met && let Some(formula) = definitions.of_slots.get(&slot) {
                pending.push(PendingFormula { formula, is_repeated: false });
            }
        }
        uses
    }

    /// Whether a slot keeps its name even if it is used only once.
    fn always_keeps_name(&self, definitions: &Definitions, slot: SlotId) -> bool {
        match definitions.of_slots.get(&slot) {
            // The value comes from outside.
            None => true,
            // The equations can show a part of a value only by a pattern, which is a binding.
            Some(value) if value.kind == FormulaKind::Extract => self.style == Style::Equations,
            Some(_) => definitions.slots[slot].kind == SlotKind::Variable,
        }
    }

    /// The formula with the values of the inlined slots in their places.
    fn substitute(&self, definitions: &Definitions, uses: &SlotUses, formula: &Formula) -> Formula {
        let substitute = |formula| deeper(|| self.substitute(definitions, uses, formula));
        match formula.as_slot() {
            Some(slot) if uses[&slot] == SlotUse::Inlined => {
                substitute(&definitions.of_slots[&slot])
            }
            _ => formula
                .kind
                .clone()
                .of(self.used_parts(formula).into_iter().map(substitute)),
        }
    }

    /// The parts of a formula, without the arguments that a child's function does not take.
    fn used_parts<'f>(&self, formula: &'f Formula) -> Vec<&'f Formula> {
        if let FormulaKind::OfChild { function, .. } = formula.kind {
            self.parameters(function)
                .iter()
                .map(|&position| &formula.parts[position])
                .collect()
        } else {
            formula.parts.iter().collect()
        }
    }
}
