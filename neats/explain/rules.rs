//! Rules as they are shown, and the places in them.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::explanation::{Mark, RuleText};
use crate::model::{
    ExprKind, Form, OutputId, Pattern, Rule, RuleId, RuleKind, RuleSymbol, Specification,
};
use crate::sources::Span;

const ARROW: &str = " ::=\n";

pub(super) struct RuleTexts<'a> {
    spec: &'a Specification,
    /// The spans of a default rule are those in its text.
    known: BTreeMap<RuleId, (Cow<'a, Rule>, RuleText)>,
}

impl<'a> RuleTexts<'a> {
    pub fn new(spec: &'a Specification) -> Self {
        Self { spec, known: BTreeMap::new() }
    }

    pub fn finish(self) -> BTreeMap<RuleId, RuleText> {
        self.known
            .into_iter()
            .map(|(id, (_, text))| (id, text))
            .collect()
    }

    fn entry(&mut self, id: RuleId) -> &(Cow<'a, Rule>, RuleText) {
        let spec = self.spec;
        self.known.entry(id).or_insert_with(|| {
            let (mut rule, place) = (
                Cow::Borrowed(&spec.rules[id]),
                spec.sources.locate(spec.rules[id].span),
            );
            let (text, is_default) = match rule.kind {
                RuleKind::Output { grammar, default: true, .. } => {
                    (write_out(spec, grammar, rule.to_mut()), true)
                }
                _ => (
                    [
                        spec.sources.text(rule.left.span),
                        ARROW,
                        spec.sources.text(rule.span),
                    ]
                    .concat(),
                    false,
                ),
            };
            let name = rule
                .label
                .as_ref()
                .map_or(format!("line {}", place.line()), |label| {
                    format!("({label})")
                });
            let place = format!("{}:{}", place.source().name(), place.line());
            (rule, RuleText { name, place, text, is_default })
        })
    }

    /// The name of a rule, which is shown from now on.
    pub fn name(&mut self, id: RuleId) -> &str {
        &self.entry(id).1.name
    }

    /// The place of what `find` picks from the rule.
    pub fn mark(&mut self, id: RuleId, find: impl FnOnce(&Rule) -> Option<Span>) -> Option<Mark> {
        let (rule, text) = self.entry(id);
        let (span, left) = (find(rule)?, rule.left.span);
        let start = match span.start {
            start if text.is_default => start,
            start if span.end <= left.end => start.checked_sub(left.start)?,
            start => {
                start.checked_sub(rule.span.start)? + (left.end - left.start) + ARROW.len() as u32
            }
        };
        Some(Mark(id, start, start + (span.end - span.start)))
    }
}

/// The left side for `None`, else the symbol on the right side that stands for that child.
pub(super) fn form(rule: &Rule, child: Option<usize>) -> Option<&Form> {
    let Some(child) = child else {
        return Some(&rule.left);
    };
    rule.right.iter().find_map(|item| match item {
        RuleSymbol::Phrase { child: its, form } if *its == child => Some(form),
        _ => None,
    })
}

/// The text that a default rule would have. Its positions get their places in that text.
fn write_out(spec: &Specification, grammar: OutputId, rule: &mut Rule) -> String {
    let Rule { variables, left, right, label, .. } = rule;
    let write = |text: &mut String, form: &mut Form, is_left: bool| {
        let defining = form.defining.iter_mut().filter_map(|it| match it.pattern {
            Pattern::Define(variable) => Some((variable, &mut it.span)),
            _ => None,
        });
        let applied = form.applied.iter_mut().filter_map(|it| match it.expr.kind {
            ExprKind::Variable(variable) => Some((variable, &mut it.span)),
            _ => None,
        });
        let signature = &spec.outputs[grammar].signatures[form.nonterminal];
        let mut sides = [('^', &signature.synthesized), ('!', &signature.inherited)];
        sides.rotate_left(is_left.into());
        let [defined, used] =
            sides.map(|(sign, all)| all.iter().map(move |position| (position.written, sign)));
        let mut positions: Vec<_> = defined.zip(defining).chain(used.zip(applied)).collect();
        positions.sort_by_key(|(place, _)| *place);
        *text += &format!("<{}", spec.nonterminals[form.nonterminal].name);
        for ((_, sign), (variable, span)) in positions {
            text.extend([' ', sign]);
            span.start = text.len() as u32;
            *text += &variables[variable].name;
            span.end = text.len() as u32;
        }
        *text += "> ";
    };
    let mut text = String::new();
    write(&mut text, left, true);
    text += ARROW.trim_start();
    text.extend(label.iter().map(|label| format!("({label}) ")));
    for item in right.iter_mut() {
        if let RuleSymbol::Phrase { form, .. } = item {
            write(&mut text, form, false);
        }
    }
    if right.is_empty() {
        text + "<empty>"
    } else {
        text.trim_end().into()
    }
}
