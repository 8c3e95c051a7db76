//! Rules as they are shown, and the places in them.
//!
//! Several rules may share a left side in their file, so the text of a rule is put together from
//! its left side and its own right side. A default output rule is in no file, and is written out.

use std::borrow::Cow;
use std::collections::BTreeMap;

use neats_runtime::diagnostics::wording::shorten;

use super::ARROW;
use super::default_rules::write_default_rule;
use super::explanation::{RuleSpan, RuleText};
use crate::flow::Constraint;
use crate::model::{Rule, RuleId, RuleKind, Specification};
use crate::sources::Span;

/// How many characters of an expression make its name.
const LONGEST_NAME: usize = 80;

/// The rules that an explanation refers to.
pub(super) struct RuleTexts<'a> {
    spec: &'a Specification,
    shown: BTreeMap<RuleId, ShownRule<'a>>,
}

/// A rule with its text.
struct ShownRule<'a> {
    /// For a default rule this is a copy, whose positions have their spans in `text`.
    rule: Cow<'a, Rule>,
    text: RuleText,
}

impl<'a> RuleTexts<'a> {
    pub fn new(spec: &'a Specification) -> Self {
        Self { spec, shown: BTreeMap::new() }
    }

    /// The texts of all rules that anything has been asked about.
    pub fn finish(self) -> BTreeMap<RuleId, RuleText> {
        self.shown
            .into_iter()
            .map(|(id, shown)| (id, shown.text))
            .collect()
    }

    fn get(&mut self, id: RuleId) -> &ShownRule<'a> {
        let entry = self.shown.entry(id);
        entry.or_insert_with(|| ShownRule::new(self.spec, id))
    }

    /// Makes sure that the explanation has the text of a rule.
    pub fn include(&mut self, id: RuleId) {
        self.get(id);
    }

    /// A rule's label in parentheses, or else its line.
    pub fn name(&mut self, id: RuleId) -> &str {
        &self.get(id).text.name
    }

    /// Where a span of the specification is in the text of a rule.
    pub fn locate(&mut self, id: RuleId, span: Span) -> Option<RuleSpan> {
        let ShownRule { rule, text } = self.get(id);
        let left = rule.left.span;
        let start = if text.is_default {
            span.start
        } else if span.end <= left.end {
            span.start.checked_sub(left.start)?
        } else {
            let start_of_right_side = (left.end - left.start) + ARROW.len() as u32;
            start_of_right_side + span.start.checked_sub(rule.span.start)?
        };
        Some(RuleSpan(id, start, start + (span.end - span.start)))
    }

    /// Where the part that `pick` chooses is in the text of a rule. Unlike a span of the
    /// specification, this can name a position of a default rule.
    pub fn find(
        &mut self,
        id: RuleId,
        pick: impl FnOnce(&Rule) -> Option<Span>,
    ) -> Option<RuleSpan> {
        let span = pick(&self.get(id).rule)?;
        self.locate(id, span)
    }
}

impl<'a> ShownRule<'a> {
    fn new(spec: &'a Specification, id: RuleId) -> Self {
        let mut rule = Cow::Borrowed(&spec.rules[id]);
        let location = spec.sources.locate(rule.span);
        let place = format!("{}:{}", location.source().name(), location.line());
        let name = match &rule.label {
            Some(label) => format!("({label})"),
            None => format!("line {}", location.line()),
        };

        let text = if let RuleKind::Output { grammar, default: true, .. } = rule.kind {
            let text = write_default_rule(spec, grammar, rule.to_mut());
            RuleText { name, place, text, is_default: true }
        } else {
            let left = spec.sources.text(rule.left.span);
            let right = spec.sources.text(rule.span);
            let text = format!("{left}{ARROW}{right}");
            RuleText { name, place, text, is_default: false }
        };
        Self { rule, text }
    }
}

/// A piece of the specification on one line, as the name of a vertex.
pub(super) fn name_from_text(spec: &Specification, span: Span) -> String {
    let words = spec.sources.text(span).split_whitespace();
    let words: Vec<_> = words.take(LONGEST_NAME).collect();
    shorten(&words.join(" "), LONGEST_NAME)
}

/// Where a rule states one of its constraints.
pub(super) fn constraint_span(spec: &Specification, rule: RuleId, constraint: &Constraint) -> Span {
    Span {
        file: spec.rules[rule].span.file,
        start: constraint.written.start,
        end: constraint.written.end,
    }
}
