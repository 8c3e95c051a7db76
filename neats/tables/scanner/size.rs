//! The error for a scanner that is too large.
//!
//! Its cause is found by experiment: the help names a change only if the scanner fits after it.

use neats_runtime::{Code, Diagnostic};
use regex_syntax::hir::{Capture, Hir, HirKind, Repetition};

use super::dfa::{self, MAX_STATES};
use super::patterns::Pattern;
use crate::model::Specification;

/// The error for patterns that do not fit.
pub fn too_large(spec: &Specification, patterns: &[Pattern]) -> Diagnostic {
    let uncounted: Vec<Pattern> = patterns.iter().map(Pattern::without_counts).collect();
    let counted: Vec<usize> = (0..patterns.len())
        .filter(|&index| patterns[index].hir != uncounted[index].hir)
        .collect();
    let literal_count = patterns.partition_point(|pattern| pattern.literal.is_some());
    let regexes = &patterns[literal_count..];

    let culprit;
    let help;
    if !counted.is_empty() && fits(&uncounted) {
        let index = first_to_exceed(&counted, |count| {
            let last = counted[count - 1];
            fits(&[&patterns[..=last], &uncounted[last + 1..]].concat())
        });
        culprit = &patterns[*index];
        help = "a count in braces copies the states of what it repeats; write `+` or `*`, and \
                check the length in a rule"
            .to_owned();
    } else if fits(regexes) {
        culprit = first_to_exceed(&patterns[..literal_count], |count| {
            fits(&[&patterns[..count], regexes].concat())
        });
        help = format!(
            "the {literal_count} quoted texts need a state for each different beginning; scan \
             most of them as one token class, and tell them apart in a rule"
        );
    } else {
        culprit = first_to_exceed(regexes, |count| fits(&regexes[..count]));
        help = "there is a state for each combination of places in the patterns at which one text \
                can arrive; let a simpler pattern match more, and check the rest in a rule"
            .to_owned();
    }

    let message = format!("{} makes the scanner too large", culprit.name);
    let limits = format!("a scanner may have {MAX_STATES} states, and fewer if they are intricate");
    Diagnostic::new(Code::ScannerTooLarge, message)
        .label(spec.sources.locate(culprit.span), "")
        .note(limits)
        .help(help)
}

fn fits(patterns: &[Pattern]) -> bool {
    dfa::build(patterns).is_some()
}

/// Finds by bisection the first item with which the limit is passed. `fit` tells whether so many of
/// the items fit, and all of them do not.
fn first_to_exceed<T>(items: &[T], fit: impl Fn(usize) -> bool) -> &T {
    let counts: Vec<usize> = (1..items.len()).collect();
    &items[counts.partition_point(|&count| fit(count))]
}

impl Pattern {
    /// The pattern with `+` or `*` in the place of each count.
    fn without_counts(&self) -> Self {
        Self { hir: without_counts(&self.hir), ..self.clone() }
    }
}

fn without_counts(hir: &Hir) -> Hir {
    let each = |parts: &[Hir]| parts.iter().map(without_counts).collect();
    match hir.kind() {
        HirKind::Concat(parts) => Hir::concat(each(parts)),
        HirKind::Alternation(parts) => Hir::alternation(each(parts)),
        HirKind::Capture(group) => Hir::capture(Capture {
            index: group.index,
            name: None,
            sub: without_counts(&group.sub).into(),
        }),
        HirKind::Repetition(repetition) => Hir::repetition(Repetition {
            min: repetition.min.min(1),
            max: repetition.max.filter(|&max| max <= 1),
            greedy: repetition.greedy,
            sub: without_counts(&repetition.sub).into(),
        }),
        HirKind::Empty | HirKind::Literal(_) | HirKind::Class(_) | HirKind::Look(_) => hir.clone(),
    }
}
