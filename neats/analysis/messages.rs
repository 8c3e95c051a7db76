//! What the user is told of a verdict.

use neats_runtime::{Code, Diagnostic};

use super::cycle::{Cycle, Step, TOKENS, Witness};
use super::subject::Subject;
use super::verdict::{Doubt, Verdict};
use super::{ambiguity, budget};
use crate::model::{RuleId, RuleKind, Specification};
use crate::sources::Span;

/// So many of the rules in doubt are shown.
const SUSPECTS: usize = 5;

pub fn diagnostic(subject: &Subject<'_>, verdict: &Verdict) -> Option<Diagnostic> {
    match verdict {
        Verdict::WellDefined => None,
        Verdict::Circular(cycle) => Some(circular(subject, cycle)),
        Verdict::Undecided(doubt) => Some(undecided(subject, doubt)),
    }
}

pub fn needless_allowance(spec: &Specification, span: Span) -> Diagnostic {
    Diagnostic::new(Code::NeedlessAllowCircular, "`allow circular` is not needed")
        .label(spec.sources.locate(span), "no input has a cycle")
        .help("remove it, so that a cycle that a later change brings in is found before any input is read")
}

fn circular(subject: &Subject<'_>, cycle: &Cycle) -> Diagnostic {
    let first = cycle
        .steps
        .first()
        .map_or("an attribute", |step| &step.occurrence.name);
    let mut error = Diagnostic::new(
        Code::Circular,
        format!("{} is circular: {first} needs itself", subject.title()),
    );
    for (number, Step { occurrence, .. }) in (1..).zip(&cycle.steps) {
        let verb = if occurrence.is_defining {
            "comes from"
        } else {
            "needs"
        };
        let next = match (number == cycle.steps.len(), cycle.is_whole) {
            (false, _) => (number + 1).to_string(),
            (true, true) => "1".into(),
            (true, false) => "more, and in the end 1".into(),
        };
        let label = format!("{number}: {} {verb} {next}", occurrence.name);
        error = error.label(subject.spec.sources.locate(occurrence.span), label);
    }
    error
        .note(format!("the cycle:\n{}", cycle_by_rule(subject.spec, cycle).join("\n")))
        .note(witness(cycle))
        .help("compute one of these from something else; or, if no input really needs all of them, say `allow circular;`")
}

/// One line for each time that the cycle passes through a rule.
pub fn cycle_by_rule(spec: &Specification, cycle: &Cycle) -> Vec<String> {
    let mut lines = Vec::new();
    for steps in cycle
        .steps
        .chunk_by(|one, next| !one.occurrence.is_defining && one.rule == next.rule)
    {
        let mut names: Vec<_> = steps
            .iter()
            .map(|step| step.occurrence.name.as_str())
            .collect();
        if steps.len() == cycle.steps.len() && cycle.is_whole {
            names.push(names[0]);
        }
        lines.push(match steps[0].rule {
            Some(rule) => format!("in {}, {}", rule_name(spec, rule), chain(&names)),
            None => format!("that phrase is ambiguous, so it needs {}", names[0]),
        });
    }
    lines.extend((!cycle.is_whole).then(|| "and so on".into()));
    lines
}

/// `a needs b, which needs c`.
pub fn chain(names: &[impl AsRef<str>]) -> String {
    let link = |(index, name): (usize, &str)| {
        ["", " needs ", ", which needs "][index.min(2)].to_owned() + name
    };
    names
        .iter()
        .map(AsRef::as_ref)
        .enumerate()
        .map(link)
        .collect()
}

fn rule_name(spec: &Specification, rule: RuleId) -> String {
    let name = spec.rule_name(rule);
    match spec.rules[rule].kind {
        RuleKind::Output { default: true, .. } => format!("the default output rule {name}"),
        RuleKind::Output { .. } => format!("the output rule {name}"),
        _ => format!("the rule {name}"),
    }
}

pub fn witness(cycle: &Cycle) -> String {
    let input = if cycle.is_shortest {
        "a shortest input with a cycle"
    } else {
        "an input with this cycle"
    };
    match &cycle.witness {
        Witness::Text(text) if text.is_empty() => "even the empty input has this cycle".into(),
        Witness::Text(text) => format!("{input}: `{text}`"),
        Witness::Symbols(names) => format!("the tokens of {input}: {names}"),
        Witness::TooLong => format!("{input} has more than {TOKENS} tokens"),
    }
}

fn undecided(subject: &Subject<'_>, doubt: &Doubt) -> Diagnostic {
    let mut warning = Diagnostic::new(
        Code::CircularityUndecided,
        format!("it is undecided whether {} is circular", subject.title()),
    );
    let (rules, label) = match doubt {
        Doubt::Size => (&[][..], ""),
        Doubt::Graphs(rules) => (
            &rules[..],
            "this has a cycle if the dependences of all phrases are merged",
        ),
        Doubt::Readings(rules) => (
            &rules[..],
            "this has a cycle if the wrong phrases are ambiguous",
        ),
    };
    let spec = subject.spec;
    for &rule in rules.iter().take(SUSPECTS) {
        warning = warning.label(spec.sources.locate(spec.rules[rule].span), label);
    }
    if rules.is_empty() {
        let span = subject
            .output
            .map_or(spec.nonterminals[spec.start].span, |output| {
                spec.outputs[output].span
            });
        warning = warning.label(spec.sources.locate(span), "");
    }
    warning
        .note(reason(doubt))
        .note("an input that needs a value to compute that same value is rejected when it is translated")
        .help("to accept that without this warning, say `allow circular;`")
}

pub fn reason(doubt: &Doubt) -> String {
    let millions = budget::STEPS / 1_000_000;
    match doubt {
        Doubt::Size => format!("its rules are too large to test in {millions} million steps"),
        Doubt::Graphs(_) => format!("the exact test was stopped after {millions} million steps"),
        Doubt::Readings(_) => {
            format!(
                "the search for ambiguous phrases was stopped after {} moves",
                ambiguity::MOVES
            )
        }
    }
}
