//! The rules of all grammars: `resolve` finds what each symbol is, and `attributes` checks the positions.

mod attributes;
mod positions;
mod resolve;

use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use self::resolve::Resolver;
use super::context::Context;
use super::lexicon::LexiconBuilder;
use super::removal::{Written, WrittenRule};
use super::symbols::{Meaning, Symbols};
use super::typing::Scope;
use crate::model::*;
use crate::problems::Report;
use crate::sources::Span;

pub struct Rules {
    pub all: IndexVec<RuleId, Rule>,
    /// How often each variable of a rule is written, in it and in its output rules.
    pub occurrences: IndexVec<RuleId, IndexVec<VariableId, usize>>,
    /// The rules that have errors.
    pub faulty: FxHashSet<RuleId>,
    /// The nonterminals that have a rule with an error in its symbols or its label.
    pub troubled: FxHashSet<NonterminalId>,
}

/// Checks every rule, and enters it with its nonterminal or as a translation of its input rule.
pub fn check(
    written: &Written,
    symbols: &mut Symbols,
    lexicon: &mut LexiconBuilder,
    context: &mut Context,
) -> Rules {
    let labels = input_labels(written, &mut context.report);
    let mut checked: IndexVec<RuleId, Option<(Rule, Scope)>> =
        index_vec![None; written.rules.len()];
    let (mut faulty, mut troubled) = (FxHashSet::default(), FxHashSet::default());
    // An output rule needs its input rule, which may be written later.
    let (inputs, outputs): (Vec<_>, Vec<_>) = written
        .rules
        .iter_enumerated()
        .partition(|(_, rule)| rule.section.is_none());
    for (id, rule) in inputs.into_iter().chain(outputs) {
        let errors = context.report.errors();
        let mut resolver = Resolver {
            written,
            labels: &labels,
            checked: &checked,
            symbols,
            lexicon,
            report: &mut context.report,
        };
        let resolved = resolver.rule(rule);
        if context.report.errors() > errors {
            let label = rule
                .alternative
                .label
                .as_ref()
                .and_then(|label| labels.get(label.text.as_str()));
            for left in label
                .map(|&input| written.rules[input].left)
                .into_iter()
                .chain([rule.left])
            {
                troubled.insert(match symbols.find(&left.name.text, rule.section) {
                    Some((Meaning::Nonterminal(id), _)) => id,
                    _ => NonterminalId::new(0),
                });
            }
        }
        if let Some(resolved) = resolved {
            let mut scope = match resolved.kind {
                RuleKind::Output { input, .. } => checked[input]
                    .as_ref()
                    .map(|(_, scope)| scope.clone())
                    .unwrap_or_default(),
                _ => Scope::default(),
            };
            (scope.rule, scope.in_phrase) = (
                Some(rule.alternative.span),
                resolved.kind != RuleKind::Called,
            );
            let (rule, scope) = attributes::check(rule, &resolved, &scope, context);
            if let RuleKind::Output { grammar, input, .. } = rule.kind {
                symbols.outputs[grammar].translations[input].push(id);
                if let Some((_, outer)) = &mut checked[input] {
                    outer
                        .occurrences
                        .iter_mut()
                        .zip(&scope.occurrences)
                        .for_each(|(outer, inner)| *outer = *inner);
                }
            } else {
                symbols.nonterminals[rule.left.nonterminal].rules.push(id);
            }
            checked[id] = Some((rule, scope));
        }
        if context.report.errors() > errors {
            faulty.insert(id);
        }
    }
    let finish = |(checked, rule): (Option<(Rule, Scope)>, &WrittenRule)| match checked {
        Some((rule, scope)) => (rule, scope.occurrences),
        None => (stand_in(rule.alternative.span), IndexVec::new()),
    };
    let (all, occurrences) = checked.into_iter().zip(&written.rules).map(finish).unzip();
    Rules { all, occurrences, faulty, troubled }
}

fn input_labels<'a>(written: &Written<'a>, report: &mut Report) -> IndexMap<&'a str, RuleId> {
    let mut labels = IndexMap::new();
    for (id, rule) in written
        .rules
        .iter_enumerated()
        .filter(|(_, rule)| rule.section.is_none())
    {
        let Some(label) = &rule.alternative.label else {
            continue;
        };
        let first = *labels.entry(label.text.as_str()).or_insert(id);
        if let Some(first) = written.rules[first]
            .alternative
            .label
            .as_ref()
            .filter(|_| first != id)
        {
            report.duplicate(
                format_args!("the label ({})", label.text),
                label.span,
                first.span,
            );
            report.damaged.insert(label.text.clone());
        }
    }
    labels
}

/// Keeps the place of a rule whose left side or label is at fault. No nonterminal lists it.
fn stand_in(span: Span) -> Rule {
    let left = Form {
        nonterminal: NonterminalId::new(0),
        span,
        defining: Vec::new(),
        applied: Vec::new(),
    };
    let (variables, right, wheres) = Default::default();
    Rule {
        label: None,
        span,
        kind: RuleKind::Called,
        variables,
        left,
        right,
        otherwise: None,
        wheres,
    }
}
