//! Adds the choice among the readings of ambiguous phrases to a system.
//!
//! Every synthesized attribute of such a phrase needs the choice, and the choice needs the
//! constraints of every reading. That can close a cycle which no single tree has:
//!
//! ```text
//! <top ^V>      ::= <e !V ^V>;
//! <e !I ^A + B> ::= <e !I ^A> "+" <e !I ^B>;
//! <e !I ^1>     ::= "1" where I > 0;
//! ```
//!
//! In `1+1+1`, the result of `<e>` needs the choice, which needs `I > 0`, and `I` is that result.
//!
//! Each reading gets a sort that holds just the trees of its shape, and a variant that links the
//! nonterminal to that sort by way of the choice. A cycle need pass the choice only once, from one
//! reading, so each reading is added by itself. For `(e + e) + e`:
//!
//! ```text
//! e  ::= r₁               the link, in which each result needs the choice
//! r₁ ::= r₂ "+" e
//! r₂ ::= e "+" e
//! ```

use neats_runtime::deeper;
use rustc_hash::FxHashMap;

use super::ambiguity::{Ambiguities, BranchId, PartialTree};
use super::budget::{Budget, Exhausted};
use super::rule_graph::{ChoiceNeeds, RuleGraph};
use super::subject::Subject;
use super::system::{Constituent, Sort, SortId, System, Variant};
use crate::flow::{Captures, NodeId, constraint_needs, left_sides_exclude};
use crate::model::{ProductionId, Role};

/// The words of memory that the budget is charged for a copy of a variant, beyond its right side.
const VARIANT_WORDS: usize = 20;

/// Adds the choice as if every phrase were ambiguous, and every tree were one of its readings.
pub fn add_everywhere(subject: &Subject<'_>, system: &mut System<'_>) -> Result<(), Exhausted> {
    let budget = &mut Budget::full();
    for (id, nonterminal) in subject.spec.nonterminals.iter_enumerated() {
        if nonterminal.role == Role::Phrase {
            add_link(system, SortId::of(id), &ChoiceNeeds::Constraints, budget)?;
        }
    }
    Ok(())
}

/// Adds the choice for just the readings that have been found.
pub fn add<'a>(
    subject: &Subject<'a>,
    ambiguities: &Ambiguities,
    system: &mut System<'a>,
) -> Result<(), Exhausted> {
    let mut readings = ReadingSorts {
        subject,
        ambiguities,
        system,
        sorts: FxHashMap::default(),
        budget: Budget::full(),
    };
    for &pair in &ambiguities.pairs {
        let productions = pair.map(|id| ambiguities.branch(id).production);
        let choice_needs = choice_needs(subject, productions);
        for reading in pair {
            let sort = readings.sort(reading)?;
            add_link(readings.system, sort, &choice_needs, &mut readings.budget)?;
        }
    }
    Ok(())
}

/// Adds the variant by which a phrase is ambiguous, with one reading of the given sort.
fn add_link(
    system: &mut System<'_>,
    reading: SortId,
    choice_needs: &ChoiceNeeds,
    budget: &mut Budget,
) -> Result<(), Exhausted> {
    let Sort { nonterminal, arity, .. } = system.sorts[reading];
    let graph = RuleGraph::of_reading(nonterminal, arity, choice_needs, budget)?;
    let right = vec![Constituent::Phrase(reading)];
    system.add_variant(Variant::new(SortId::of(nonterminal), right, None, graph));
    Ok(())
}

/// Adds a sort to a system for each branch of a reading.
struct ReadingSorts<'s, 'a> {
    subject: &'s Subject<'a>,
    ambiguities: &'s Ambiguities,
    system: &'s mut System<'a>,
    /// The sorts that have been added so far.
    sorts: FxHashMap<BranchId, SortId>,
    budget: Budget,
}

impl ReadingSorts<'_, '_> {
    /// The sort of the trees that have this branch as their top.
    fn sort(&mut self, id: BranchId) -> Result<SortId, Exhausted> {
        if let Some(&sort) = self.sorts.get(&id) {
            return Ok(sort);
        }
        let branch = self.ambiguities.branch(id);
        let production = &self.subject.spec.productions[branch.production];

        let mut right = Vec::new();
        for (&child, &symbol) in branch.children.iter().zip(&production.right) {
            right.push(match child {
                PartialTree::Leaf(_) => Constituent::of(symbol),
                PartialTree::Branch(inner) => Constituent::Phrase(deeper(|| self.sort(inner))?),
            });
        }

        let general = self.system.sorts[SortId::of(production.left)].clone();
        let sort_words = general.variants.len() + general.empty_graph().word_count();
        let variant_words = production.rules.len() * (VARIANT_WORDS + right.len());
        self.budget.spend_on_memory(sort_words + variant_words)?;

        let left = self.system.add_sort(production.left, general.arity);
        for variant in general.variants {
            let variant = &self.system.variants[variant];
            if variant.production == Some(branch.production) {
                let copy = Variant { left, right: right.clone(), ..variant.clone() };
                self.system.add_variant(copy);
            }
        }
        self.sorts.insert(id, left);
        Ok(left)
    }
}

/// What the choice between two readings with these top productions needs. If no left side of the
/// one can fit where a left side of the other does, it needs only the positions that they test.
fn choice_needs(subject: &Subject<'_>, productions: [ProductionId; 2]) -> ChoiceNeeds {
    let spec = subject.spec;
    for &first in &spec.productions[productions[0]].rules {
        for &second in &spec.productions[productions[1]].rules {
            if !left_sides_exclude(&spec.rules[first], &spec.rules[second]) {
                return ChoiceNeeds::Constraints;
            }
        }
    }

    let mut positions = Vec::new();
    for production in productions {
        for alternative in &subject.flows.productions[production].input().alternatives {
            for constraint in &alternative.constraints[..alternative.left] {
                // A flow's first nodes are the inherited positions, and the patterns of a left side
                // test nothing else.
                let nodes = constraint_needs(constraint, Captures::Ignored);
                positions.extend(nodes.into_iter().map(NodeId::index));
            }
        }
    }
    ChoiceNeeds::Inherited(positions)
}
