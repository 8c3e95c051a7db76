//! The tests in order, from cheap to exact.
//!
//! 1. The polynomial test of `merged` clears most grammars.
//! 2. The rules that it suspects get the test of `exact`, which may take exponential time.
//! 3. If there is a cycle and the grammar has precedences, both tests are repeated on just the
//!    trees that the parser can build.
//!
//! If the parser has conflicts, the choice among the readings of a phrase adds dependences. It is
//! dear to find out which phrases are ambiguous, so step 1 is first tried as if all of them were.

use super::budget::Exhausted;
use super::cycle::Cycle;
use super::exact::{self, Goal};
use super::extent::Extents;
use super::parser::Parser;
use super::subject::Subject;
use super::system::System;
use super::witness::CyclicTree;
use super::{ambiguity, merged, precedence, reading_choice};
use crate::model::RuleId;

/// Whether one grammar is circular.
pub enum Verdict {
    /// No input has a cycle.
    WellDefined,
    Circular(Cycle),
    Undecided(Doubt),
}

/// Why it is not known whether a grammar is circular.
pub enum Doubt {
    /// The grammar is too large even for the polynomial test.
    Size,
    /// There are too many characteristic graphs. With the merged ones, these rules have cycles.
    Graphs(Vec<RuleId>),
    /// There are too many ways to follow the conflicts. If every phrase were ambiguous, these rules
    /// would have cycles.
    Readings(Vec<RuleId>),
}

impl Verdict {
    pub fn of(subject: &Subject<'_>) -> Self {
        decide(subject).unwrap_or(Self::Undecided(Doubt::Size))
    }
}

fn decide(subject: &Subject<'_>) -> Result<Verdict, Exhausted> {
    let mut system = System::new(subject)?;
    if !subject.has_readings() {
        return test_parsable_trees(subject, &system);
    }

    let mut worst_case = system.clone();
    reading_choice::add_everywhere(subject, &mut worst_case)?;
    let suspects = merged::test(&worst_case, &Extents::new(&worst_case))?.suspects;
    if suspects.is_empty() {
        return Ok(Verdict::WellDefined);
    }

    let ambiguities = ambiguity::find(subject.syntax);
    reading_choice::add(subject, &ambiguities, &mut system)?;
    let verdict = test_parsable_trees(subject, &system)?;
    if matches!(verdict, Verdict::WellDefined) && !ambiguities.is_thorough {
        let rules = worst_case.rules(&suspects);
        return Ok(Verdict::Undecided(Doubt::Readings(rules)));
    }
    Ok(verdict)
}

/// Tests the trees of a system, except for those that precedence rules out.
fn test_parsable_trees(subject: &Subject<'_>, system: &System<'_>) -> Result<Verdict, Exhausted> {
    let verdict = test_all_trees(subject, system)?;
    let table = subject.syntax.table();
    let excludes_trees = table.terminals().any(|id| table.is_settled(id));
    if !matches!(verdict, Verdict::Circular(_)) || !excludes_trees {
        return Ok(verdict);
    }

    let parsable = precedence::parsable(system, &Parser::new(subject.syntax));
    match parsable.and_then(|parsable| test_all_trees(subject, &parsable)) {
        Ok(refined @ (Verdict::WellDefined | Verdict::Circular(_))) => Ok(refined),
        // The cycle stands, for it is in a derivation tree, as Knuth's definition asks.
        Ok(Verdict::Undecided(_)) | Err(Exhausted) => Ok(verdict),
    }
}

/// Tests every tree of a system.
fn test_all_trees(subject: &Subject<'_>, system: &System<'_>) -> Result<Verdict, Exhausted> {
    let extents = &Extents::new(system);
    let suspects = merged::test(system, extents)?.suspects;
    if suspects.is_empty() {
        return Ok(Verdict::WellDefined);
    }

    let quick = exact::test(system, extents, &suspects, Goal::AnyCycle);
    let Some(any_tree) = CyclicTree::shortest(system, extents, &quick) else {
        if quick.is_complete {
            return Ok(Verdict::WellDefined);
        }
        return Ok(Verdict::Undecided(Doubt::Graphs(system.rules(&suspects))));
    };

    // The search for the shortest input keeps more graphs, so its budget may run out first.
    let thorough = exact::test(system, extents, &suspects, Goal::ShortestCycle);
    let cycle = match CyclicTree::shortest(system, extents, &thorough) {
        Some(tree) if tree.length <= any_tree.length => Cycle {
            is_shortest: thorough.is_complete,
            ..Cycle::new(subject, &tree)
        },
        _ => Cycle::new(subject, &any_tree),
    };
    Ok(Verdict::Circular(cycle))
}
