//! What the user is told of a verdict.

use neats_runtime::{Code, Diagnostic};

use super::ambiguity::MAX_MOVES;
use super::budget::MAX_STEPS;
use super::cycle::{Cycle, CycleStep};
use super::subject::Subject;
use super::verdict::{Doubt, Verdict};
use super::witness::{MAX_WITNESS_TOKENS, Witness};
use crate::model::{RuleId, RuleKind, Specification};
use crate::sources::Span;

/// The most rules that the warning on an undecided grammar points at.
const MAX_SUSPECTS_SHOWN: usize = 5;

/// The messages for the verdicts on the grammars of one specification.
pub struct Findings<'a> {
    spec: &'a Specification,
    diagnostics: Vec<Diagnostic>,
    is_allowance_used: bool,
}

impl<'a> Findings<'a> {
    pub fn new(spec: &'a Specification) -> Self {
        Self { spec, diagnostics: Vec::new(), is_allowance_used: false }
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Whether `allow circular` has held back a message.
    pub fn is_allowance_used(&self) -> bool {
        self.is_allowance_used
    }

    /// Adds the message for the verdict on one grammar, if that calls for one.
    pub fn add(&mut self, subject: &Subject<'_>, verdict: &Verdict) {
        let diagnostic = match verdict {
            Verdict::WellDefined => return,
            Verdict::Circular(cycle) => circular(subject, cycle),
            Verdict::Undecided(doubt) => undecided(subject, doubt),
        };
        if self.spec.allow_circular.is_some() {
            self.is_allowance_used = true;
            return;
        }

        // A cycle within a predicate or among `where`s is met again in each grammar that uses them.
        let is_known = self
            .diagnostics
            .iter()
            .any(|known| known.code == diagnostic.code && known.labels == diagnostic.labels);
        if !is_known {
            self.diagnostics.push(diagnostic);
        }
    }

    /// All the messages, with a warning if there is an `allow circular` that no verdict has needed.
    pub fn finish(mut self) -> Vec<Diagnostic> {
        if let Some(span) = self.spec.allow_circular
            && !self.is_allowance_used
        {
            self.diagnostics.push(needless_allowance(self.spec, span));
        }
        self.diagnostics
    }
}

fn needless_allowance(spec: &Specification, span: Span) -> Diagnostic {
    Diagnostic::new(
        Code::NeedlessAllowCircular,
        "`allow circular` is not needed",
    )
    .label(spec.sources.locate(span), "no input has a cycle")
    .help(
        "remove it, so that a cycle that a later change brings in is found before any input \
             is read",
    )
}

/// The error for a cycle, with a numbered label at each step.
fn circular(subject: &Subject<'_>, cycle: &Cycle) -> Diagnostic {
    let first = cycle
        .steps
        .first()
        .map_or("an attribute", |step| &step.occurrence.name);
    let message = format!("{} is circular: {first} needs itself", subject.title());
    let mut error = Diagnostic::new(Code::Circular, message);

    for (number, CycleStep { occurrence, .. }) in (1..).zip(&cycle.steps) {
        let verb = if occurrence.is_defining {
            "comes from"
        } else {
            "needs"
        };
        let next = if number < cycle.steps.len() {
            (number + 1).to_string()
        } else if cycle.is_whole {
            "1".into()
        } else {
            "more, and in the end 1".into()
        };
        let label = format!("{number}: {} {verb} {next}", occurrence.name);
        error = error.label(subject.spec.sources.locate(occurrence.span), label);
    }

    let lines = describe_cycle(subject.spec, cycle);
    error
        .note(format!("the cycle:\n{}", lines.join("\n")))
        .note(describe_witness(cycle))
        .help(
            "compute one of these from something else; or, if no input really needs all of them, \
             say `allow circular;`",
        )
}

/// A cycle in words, with one line for each time that it passes through a rule.
pub fn describe_cycle(spec: &Specification, cycle: &Cycle) -> Vec<String> {
    let stays_in_rule =
        |step: &CycleStep, next: &CycleStep| !step.occurrence.is_defining && step.rule == next.rule;

    let mut lines = Vec::new();
    for steps in cycle.steps.chunk_by(stays_in_rule) {
        let mut names: Vec<_> = steps.iter().map(|step| &step.occurrence.name).collect();
        // A cycle that fits on one line is shown to come back to its start.
        if steps.len() == cycle.steps.len() && cycle.is_whole {
            names.push(names[0]);
        }
        lines.push(match steps[0].rule {
            Some(rule) => format!(
                "in {}, {}",
                describe_rule(spec, rule),
                describe_chain(&names)
            ),
            None => format!("that phrase is ambiguous, so it needs {}", names[0]),
        });
    }
    if !cycle.is_whole {
        lines.push("and so on".into());
    }
    lines
}

/// Says that each name needs the next, as in "a needs b, which needs c".
pub fn describe_chain(names: &[impl AsRef<str>]) -> String {
    let mut text = String::new();
    for (index, name) in names.iter().enumerate() {
        text += match index {
            0 => "",
            1 => " needs ",
            _ => ", which needs ",
        };
        text += name.as_ref();
    }
    text
}

fn describe_rule(spec: &Specification, rule: RuleId) -> String {
    let name = spec.rule_name(rule);
    match spec.rules[rule].kind {
        RuleKind::Input | RuleKind::Called => format!("the rule {name}"),
        RuleKind::Output { default: true, .. } => format!("the default output rule {name}"),
        RuleKind::Output { default: false, .. } => format!("the output rule {name}"),
    }
}

/// The line that gives an input with the cycle.
pub fn describe_witness(cycle: &Cycle) -> String {
    let input = if cycle.is_shortest {
        "a shortest input with a cycle"
    } else {
        "an input with this cycle"
    };
    match &cycle.witness {
        Witness::Text(text) if text.is_empty() => "even the empty input has this cycle".into(),
        Witness::Text(text) => format!("{input}: `{text}`"),
        Witness::Symbols(names) => format!("the tokens of {input}: {names}"),
        Witness::TooLong => format!("{input} has more than {MAX_WITNESS_TOKENS} tokens"),
    }
}

/// The warning for a grammar that may be circular. It points at the first rules in doubt, or else
/// at the grammar as a whole.
fn undecided(subject: &Subject<'_>, doubt: &Doubt) -> Diagnostic {
    let spec = subject.spec;
    let message = format!("it is undecided whether {} is circular", subject.title());
    let mut warning = Diagnostic::new(Code::CircularityUndecided, message);

    let (rules, label): (&[RuleId], _) = match doubt {
        Doubt::Size => (&[], ""),
        Doubt::Graphs(rules) => (
            rules,
            "this has a cycle if the dependences of all phrases are merged",
        ),
        Doubt::Readings(rules) => (rules, "this has a cycle if the wrong phrases are ambiguous"),
    };
    for &rule in rules.iter().take(MAX_SUSPECTS_SHOWN) {
        warning = warning.label(spec.sources.locate(spec.rules[rule].span), label);
    }
    if rules.is_empty() {
        let span = match subject.output {
            Some(output) => spec.outputs[output].span,
            None => spec.nonterminals[spec.start].span,
        };
        warning = warning.label(spec.sources.locate(span), "");
    }

    warning
        .note(describe_doubt(doubt))
        .note(
            "an input that needs a value to compute that same value is rejected when it is \
             translated",
        )
        .help("to accept that without this warning, say `allow circular;`")
}

/// Says which limit has left a grammar undecided.
pub fn describe_doubt(doubt: &Doubt) -> String {
    let millions = MAX_STEPS / 1_000_000;
    match doubt {
        Doubt::Size => format!("its rules are too large to test in {millions} million steps"),
        Doubt::Graphs(_) => format!("the exact test was stopped after {millions} million steps"),
        Doubt::Readings(_) => {
            format!("the search for ambiguous phrases was stopped after {MAX_MOVES} moves")
        }
    }
}
