//! Which findings become messages, and in what order. One mistake in an input should give one
//! error, and not a further one for each of its consequences.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::finding::{Cause, Finding, GrammarSide};

/// A finding, and the bytes of the input that it points at.
pub(super) struct PlacedFinding<'a> {
    pub span: Range<u32>,
    pub finding: Finding<'a>,
}

/// The order of the findings that start at the same offset. A finding is *explained* if an
/// `otherwise` covers it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum FindingOrder {
    ExplainedCondition,
    ExplainedFault,
    Unexplained,
}

impl FindingOrder {
    fn of(finding: &Finding<'_>) -> Self {
        match finding.otherwise {
            None => Self::Unexplained,
            Some(_) if finding.cause.is_fault() => Self::ExplainedFault,
            Some(_) => Self::ExplainedCondition,
        }
    }
}

/// The findings that tell the user something, in source order.
pub(super) fn worth_saying<'a>(
    mut findings: Vec<PlacedFinding<'a>>,
    repairs: &[u32],
    guesses: &[Range<u32>],
) -> Vec<PlacedFinding<'a>> {
    drop_effects_of_repairs(&mut findings, repairs, guesses);
    findings.sort_by_key(|placed| (placed.span.start, FindingOrder::of(&placed.finding)));
    drop_output_of_faulty_phrases(&mut findings);
    drop_repeated_faults_of_names(&mut findings);
    drop_guarded_faults(&mut findings);
    findings
}

/// A phrase with a repair inside it is not the user's own, so nothing is said about it as a whole.
/// Nor is anything said about one that overlaps a guess. An error in a name or a limit still holds.
fn drop_effects_of_repairs(
    findings: &mut Vec<PlacedFinding<'_>>,
    repairs: &[u32],
    guesses: &[Range<u32>],
) {
    findings.retain(|PlacedFinding { span, finding }| {
        let always_holds = finding.spot.is_name() || matches!(finding.cause, Cause::Limit { .. });
        always_holds || !(has_repair(span, repairs) || overlaps_guess(span, guesses))
    });
}

/// Whether a repair lies strictly inside a span, or at the place of an empty one.
fn has_repair(span: &Range<u32>, repairs: &[u32]) -> bool {
    if span.is_empty() {
        any_within(repairs, span.start..span.end + 1)
    } else {
        any_within(repairs, span.start + 1..span.end)
    }
}

fn overlaps_guess(span: &Range<u32>, guesses: &[Range<u32>]) -> bool {
    let next = guesses.partition_point(|guess| guess.end <= span.start);
    guesses
        .get(next)
        .is_some_and(|guess| guess.start < span.end)
}

/// Whether any of the offsets, which are in order, lies in a range.
fn any_within(offsets: &[u32], range: Range<u32>) -> bool {
    let next = offsets.partition_point(|&offset| offset < range.start);
    offsets.get(next).is_some_and(|&offset| offset < range.end)
}

/// Output rules are written for correct phrases. What they cannot do with a faulty one is no news,
/// unless the grammar has its own message for it. The findings must be in source order.
fn drop_output_of_faulty_phrases(findings: &mut Vec<PlacedFinding<'_>>) {
    let mut faulty_records = FxHashSet::default();
    let mut error_starts = Vec::new();
    for PlacedFinding { span, finding } in findings.iter() {
        if finding.side == GrammarSide::Input {
            faulty_records.insert(finding.record);
            error_starts.push(span.start);
        }
    }

    findings.retain(|PlacedFinding { span, finding }| {
        if finding.side == GrammarSide::Input || finding.has_own_message() {
            return true;
        }
        !faulty_records.contains(&finding.record) && !any_within(&error_starts, span.clone())
    });
}

/// One spelling of a name gets one error for each kind of fault, however often it is looked up.
fn drop_repeated_faults_of_names(findings: &mut Vec<PlacedFinding<'_>>) {
    let mut seen = FxHashSet::default();
    findings.retain(|PlacedFinding { span, finding }| match finding.cause {
        Cause::Fault(failure) if finding.spot.is_name() => {
            seen.insert((span.start, failure.fault.kind as u8))
        }
        _ => true,
    });
}

/// A `where` that guards an expression has said what is wrong with it, so the expression's own
/// fault at the same place is left out.
fn drop_guarded_faults(findings: &mut Vec<PlacedFinding<'_>>) {
    let failed_conditions: FxHashSet<_> = findings
        .iter()
        .filter(|placed| placed.finding.cause.is_condition())
        .map(|placed| (placed.finding.record, placed.span.start))
        .collect();

    findings.retain(|PlacedFinding { span, finding }| {
        let is_guarded = finding.cause.is_guardable()
            && failed_conditions.contains(&(finding.record, span.start));
        !is_guarded || finding.has_own_message()
    });
}
