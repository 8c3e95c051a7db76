//! Finished phrases that still lack their inherited attributes: the readings of ambiguous phrases,
//! and the whole input.

use std::mem;
use std::ops::Range;

use super::Graph;
use super::links::{fill, moved, relative, stack_reference};
use crate::program::{Interface, PlanId, Program, ambiguous};
use crate::tuning::growth;
use crate::values::word::Word;

/// The lists of holes in a template's interface count as if its records started at this address, so
/// that the template can lie anywhere. It is not 0, because that stands for no address.
pub(super) const TEMPLATE_ORIGIN: usize = 1;

/// The records of a phrase and then its interface, in [`Graph::slots`] or in [`Graph::stored`].
///
/// ```text
/// start               interface
/// │ record │ record │ inherited … │ synthesized … │ emitter │
///                      │             │               └─ the distance to the record that emits it
///                      │             └─ a value or a reference
///                      └─ a list of holes, until the attribute is given
/// ```
#[derive(Clone, Copy)]
pub(crate) struct Template {
    pub start: u32,
    pub interface: u32,
    /// For a reading, the plan of the production at its top.
    pub plan: PlanId,
    /// For a reading, a serial number for the reduction at its top, which may have made no record.
    pub serial: u32,
}

impl Template {
    /// The same template, as it is after its words have been copied to `start`.
    #[inline]
    pub(super) fn moved_to(self, start: usize) -> Self {
        let start = start as u32;
        let interface = start + self.interface - self.start;
        Self { start, interface, ..self }
    }

    /// The addresses that the phrase's records take up.
    #[inline]
    pub fn records(self) -> Range<u32> {
        self.start..self.interface
    }

    /// The record of the production at the top of a reading, if that production makes a record.
    #[inline]
    pub fn top_record(self, program: &Program) -> usize {
        self.interface as usize - program.plans[self.plan].template.len()
    }

    /// The slots of the phrase's synthesized attributes.
    pub fn synthesized_slots(self, interface: &Interface) -> Range<usize> {
        let first = (self.interface + interface.inherited) as usize;
        first..first + interface.synthesized as usize
    }

    /// The slot that names the record which emits the phrase.
    pub fn emitter_slot(self, interface: &Interface) -> usize {
        self.synthesized_slots(interface).end
    }
}

impl Graph {
    /// Copies a reading into the graph. The copy inherits its attributes from `record`, which
    /// stands for the ambiguous phrase.
    pub fn instantiate(&mut self, reading: u32, interface: &Interface, record: usize) -> Template {
        let template = self.readings[reading as usize];
        let copy = template.moved_to(self.slots.len());
        let end = template.interface + interface.width();
        let words = &self.stored[template.start as usize..end as usize];
        growth::reserve(&mut self.slots, words.len());
        self.slots.extend_from_slice(words);

        let first_inherited = record + ambiguous::ATTRIBUTES as usize;
        for index in 0..interface.inherited as usize {
            self.inherit(copy, index, stack_reference(first_inherited + index));
        }
        copy
    }

    /// Gives an inherited attribute to a template that lies in the graph.
    pub fn inherit(&mut self, template: Template, index: usize, attribute: Word) {
        let slot = template.interface as usize + index;
        let holes = mem::replace(&mut self.slots[slot], relative(attribute, slot));
        let holes = moved(holes, TEMPLATE_ORIGIN, template.start as usize);
        fill(&mut self.slots, holes, attribute);
    }
}
