//! Adds the choice among the readings of ambiguous phrases to a system.
//!
//! Every synthesized attribute of such a phrase needs the choice, and the choice needs the constraints of every
//! reading. A cycle need pass the choice only once, from one reading, so each reading is added by itself.

use rustc_hash::FxHashMap;

use super::ambiguity::{Ambiguities, BranchId, Tree};
use super::budget::{Budget, Exhausted};
use super::parser::Parser;
use super::subject::Subject;
use super::system::{Constituent, SortId, System, Variant};
use crate::flow::{Captures, NodeId, constraint_needs, left_sides_exclude};
use crate::model::{ProductionId, Role};

/// The system as if every phrase were ambiguous.
pub fn add_everywhere<'a>(
    subject: &Subject<'a>,
    mut system: System<'a>,
) -> Result<System<'a>, Exhausted> {
    let budget = &mut Budget::full();
    for (id, _) in subject
        .spec
        .nonterminals
        .iter_enumerated()
        .filter(|(_, its)| its.role == Role::Phrase)
    {
        system.add_reading(SortId::of(id), None, budget)?;
    }
    Ok(system)
}

/// Adds the readings that there are, and returns whether the search for them was thorough.
pub fn add<'a>(subject: &Subject<'a>, system: &mut System<'a>) -> Result<bool, Exhausted> {
    let found = Ambiguities::find(&Parser::new(subject.syntax));
    let mut readings = Readings {
        subject,
        system,
        found: &found,
        sorts: FxHashMap::default(),
        budget: Budget::full(),
    };
    for pair in &found.pairs {
        let productions = pair.map(|id| found.branch(id).0);
        let deciding = deciding(subject, productions);
        for &branch in pair {
            let sort = readings.sort(branch)?;
            readings
                .system
                .add_reading(sort, deciding.clone(), &mut readings.budget)?;
        }
    }
    Ok(found.is_thorough)
}

struct Readings<'s, 'a> {
    subject: &'s Subject<'a>,
    system: &'s mut System<'a>,
    found: &'s Ambiguities,
    sorts: FxHashMap<BranchId, SortId>,
    budget: Budget,
}

impl Readings<'_, '_> {
    /// The sort of the trees that have this top.
    fn sort(&mut self, branch: BranchId) -> Result<SortId, Exhausted> {
        if let Some(&sort) = self.sorts.get(&branch) {
            return Ok(sort);
        }
        let (id, children) = self.found.branch(branch);
        let (production, mut right) = (&self.subject.spec.productions[id], Vec::new());
        for (child, &symbol) in children.iter().zip(&production.right) {
            right.push(match *child {
                Tree::Leaf(_) => Constituent::of(symbol),
                Tree::Branch(inner) => {
                    Constituent::Phrase(neats_runtime::deeper(|| self.sort(inner))?)
                }
            });
        }
        let whole = self.system.sorts[SortId::of(production.left)].clone();
        self.budget.keep(
            whole.variants.len()
                + whole.empty_graph().size()
                + production.rules.len() * (20 + right.len()),
        )?;
        let left = self.system.add_sort(production.left, whole.arity);
        for variant in whole.variants {
            if self.system.variants[variant].production == Some(id) {
                self.system.add(Variant {
                    left,
                    right: right.clone(),
                    ..self.system.variants[variant].clone()
                });
            }
        }
        self.sorts.insert(branch, left);
        Ok(left)
    }
}

/// If no left side of one production can fit where one of the other does, the inherited positions that they test.
fn deciding(subject: &Subject<'_>, productions: [ProductionId; 2]) -> Option<Vec<usize>> {
    let spec = subject.spec;
    let [first, second] = productions.map(|id| {
        spec.productions[id]
            .rules
            .iter()
            .map(|&rule| &spec.rules[rule])
    });
    first
        .into_iter()
        .all(|one| second.clone().all(|other| left_sides_exclude(one, other)))
        .then(|| {
            let mut positions = Vec::new();
            for alternative in productions
                .iter()
                .flat_map(|&id| &subject.flows.productions[id].input().alternatives)
            {
                // A flow's first nodes are the inherited positions, and the left side's patterns test nothing else.
                let tests = alternative.constraints[..alternative.left].iter();
                for test in tests {
                    positions.extend(
                        constraint_needs(test, Captures::Ignored)
                            .into_iter()
                            .map(NodeId::index),
                    );
                }
            }
            positions
        })
}
