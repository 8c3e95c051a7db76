//! The tests in order, from cheap to exact.

use super::budget::Exhausted;
use super::cycle::Cycle;
use super::exact::{Exact, Goal};
use super::extent::Extents;
use super::parser::Parser;
use super::subject::Subject;
use super::system::System;
use super::{merged, precedence, reading_choice};
use crate::model::RuleId;

pub enum Verdict {
    /// No input has a cycle.
    WellDefined,
    Circular(Cycle),
    Undecided(Doubt),
}

pub enum Doubt {
    /// The grammar is too large even for the polynomial test.
    Size,
    /// There are too many characteristic graphs. With the merged ones, these rules have cycles.
    Graphs(Vec<RuleId>),
    /// There are too many ways to follow the conflicts. If any phrase were ambiguous, these rules would have cycles.
    Readings(Vec<RuleId>),
}

impl Verdict {
    pub fn of(subject: &Subject<'_>) -> Self {
        decide(subject).unwrap_or(Self::Undecided(Doubt::Size))
    }
}

fn decide(subject: &Subject<'_>) -> Result<Verdict, Exhausted> {
    let (mut system, mut doubt) = (System::new(subject)?, None);
    if subject.has_readings() {
        let worst = reading_choice::add_everywhere(subject, system.clone())?;
        let suspects = merged::test(&worst, &Extents::new(&worst))?.suspects;
        if suspects.is_empty() {
            return Ok(Verdict::WellDefined);
        }
        let is_thorough = reading_choice::add(subject, &mut system)?;
        doubt = (!is_thorough).then(|| Doubt::Readings(worst.rules(&suspects)));
    }
    let mut verdict = test(subject, &system)?;
    if matches!(verdict, Verdict::Circular(_))
        && subject
            .syntax
            .grammar()
            .terminals
            .iter()
            .any(Option::is_some)
    {
        let parsable = precedence::parsable(&system, &Parser::new(subject.syntax));
        // If this is too much work, the cycle stands: it is in a derivation tree, as Knuth's definition asks.
        if let Ok(closer @ (Verdict::WellDefined | Verdict::Circular(_))) =
            parsable.and_then(|system| test(subject, &system))
        {
            verdict = closer;
        }
    }
    Ok(match (verdict, doubt) {
        (Verdict::WellDefined, Some(doubt)) => Verdict::Undecided(doubt),
        (verdict, _) => verdict,
    })
}

fn test(subject: &Subject<'_>, system: &System<'_>) -> Result<Verdict, Exhausted> {
    let extents = Extents::new(system);
    let suspects = merged::test(system, &extents)?.suspects;
    if suspects.is_empty() {
        return Ok(Verdict::WellDefined);
    }
    let any = Exact::test(system, &extents, &suspects, Goal::Verdict);
    let Some((length, derivation)) = any.shortest_cycle() else {
        let doubt = || Verdict::Undecided(Doubt::Graphs(system.rules(&suspects)));
        return Ok(if any.is_complete {
            Verdict::WellDefined
        } else {
            doubt()
        });
    };
    let least = Exact::test(system, &extents, &suspects, Goal::Witness);
    Ok(Verdict::Circular(
        match least
            .shortest_cycle()
            .filter(|&(shorter, _)| shorter <= length)
        {
            Some((length, derivation)) => {
                Cycle::new(subject, &least, length, derivation, least.is_complete)
            }
            None => Cycle::new(subject, &any, length, derivation, false),
        },
    ))
}
