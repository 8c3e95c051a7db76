//! Checks the rules of all grammars: `resolve` finds what each symbol is, and `attributes` types
//! what stands in its positions.
//!
//! After this step there is a rule of the model for each plain rule, under the same id. Each is
//! listed by its nonterminal or as a translation of its input rule, unless it is a stand-in.
//!
//! ```text
//! <pair ^X> ::= <item ^X> "," <small !X> <item ^X>;
//!
//!     ─▶   left    pair    applied: X
//!          right   Phrase  child 0, item     defining: Define(X)
//!                  Token   child 1, ","
//!                  Call    small             applied: X
//!                  Phrase  child 2, item     defining: Repeat(X)
//! ```

mod attributes;
mod resolve;

use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use self::resolve::Resolver;
use super::environment::Environment;
use super::lexicon::LexiconBuilder;
use super::symbols::SymbolTable;
use super::typing::RuleScope;
use crate::expand::{Expanded, PlainRule};
use crate::model::{Form, NonterminalId, Rule, RuleId, RuleKind, VariableId};
use crate::problems::Problems;
use crate::sources::Span;

/// The rules of the model, and what later steps need to know about them.
#[derive(Default)]
pub struct CheckedRules {
    pub all: IndexVec<RuleId, Rule>,
    /// How often each variable of a rule is written, in it and in its output rules.
    pub occurrences: IndexVec<RuleId, IndexVec<VariableId, usize>>,
    /// The rules that have errors.
    pub faulty: FxHashSet<RuleId>,
    /// The nonterminals that have a rule with an error in its symbols or its label.
    pub unresolved: FxHashSet<NonterminalId>,
}

/// A rule of the model, with the scope that its output rules start from.
#[derive(Clone)]
struct TypedRule {
    rule: Rule,
    scope: RuleScope,
}

/// Checks every rule, and enters it with its nonterminal or as a translation of its input rule.
pub fn check(
    expanded: &Expanded,
    symbols: &mut SymbolTable,
    lexicon: &mut LexiconBuilder,
    env: &mut Environment,
) -> CheckedRules {
    let mut checker = RuleChecker {
        expanded,
        labels: input_labels(expanded, &mut env.problems),
        typed: index_vec![None; expanded.rules.len()],
        unresolved: FxHashSet::default(),
        symbols,
        lexicon,
        env,
    };

    // An output rule needs its input rule, which may be written later.
    let (inputs, outputs): (Vec<RuleId>, Vec<RuleId>) = expanded
        .rules
        .indices()
        .partition(|&id| expanded.rules[id].is_input());
    let mut faulty = FxHashSet::default();
    for id in inputs.into_iter().chain(outputs) {
        let errors_before = checker.env.problems.error_count();
        if let Some(typed) = checker.check(&expanded.rules[id]) {
            checker.enter(id, typed);
        }
        if checker.env.problems.error_count() > errors_before {
            faulty.insert(id);
        }
    }

    let mut rules = CheckedRules { faulty, unresolved: checker.unresolved, ..Default::default() };
    for (typed, written) in checker.typed.into_iter().zip(&expanded.rules) {
        let typed = typed.unwrap_or_else(|| stand_in(written.alternative.span));
        rules.all.push(typed.rule);
        rules.occurrences.push(typed.scope.occurrences);
    }
    rules
}

/// The state that is carried from one rule to the next.
struct RuleChecker<'a> {
    expanded: &'a Expanded,
    labels: IndexMap<&'a str, RuleId>,
    /// `None` for a rule that is still to come, or whose left side or label is at fault.
    typed: IndexVec<RuleId, Option<TypedRule>>,
    unresolved: FxHashSet<NonterminalId>,
    symbols: &'a mut SymbolTable,
    lexicon: &'a mut LexiconBuilder,
    env: &'a mut Environment,
}

impl RuleChecker<'_> {
    /// Returns `None` if the left side or the label is at fault.
    fn check(&mut self, written: &PlainRule) -> Option<TypedRule> {
        let errors_before = self.env.problems.error_count();
        let mut resolver = Resolver {
            expanded: self.expanded,
            labels: &self.labels,
            typed: &self.typed,
            symbols: self.symbols,
            lexicon: self.lexicon,
            problems: &mut self.env.problems,
        };
        let resolved = resolver.rule(written);
        if self.env.problems.error_count() > errors_before {
            let owners = self.possible_owners(written);
            self.unresolved.extend(owners);
        }
        let resolved = resolved?;

        // An output rule sees the variables of its input rule.
        let mut scope = RuleScope::default();
        if let RuleKind::Output { input, .. } = resolved.kind
            && let Some(input) = &self.typed[input]
        {
            scope = input.scope.clone();
        }
        scope.alternative = Some(written.alternative.span);
        scope.has_phrase = resolved.kind != RuleKind::Called;
        Some(attributes::check(written, &resolved, &scope, self.env))
    }

    /// The nonterminals that a rule with an error may have been meant for: its own left side, and
    /// that of the input rule with its label.
    fn possible_owners(&self, written: &PlainRule) -> Vec<NonterminalId> {
        let mut left_sides = vec![&written.left];
        if let Some(label) = &written.alternative.label
            && let Some(&input) = self.labels.get(label.text.as_str())
        {
            left_sides.push(&self.expanded.rules[input].left);
        }
        left_sides
            .into_iter()
            .map(|left| self.symbols.nonterminal(&left.name.text, written.section))
            .map(|nonterminal| nonterminal.unwrap_or_else(stand_in_nonterminal))
            .collect()
    }

    /// Lists a rule with its nonterminal, or as a translation of its input rule.
    fn enter(&mut self, id: RuleId, typed: TypedRule) {
        match typed.rule.kind {
            RuleKind::Input | RuleKind::Called => {
                self.symbols.nonterminals[typed.rule.left.nonterminal]
                    .rules
                    .push(id);
            }
            RuleKind::Output { grammar, input, .. } => {
                self.symbols.outputs[grammar].translations[input].push(id);
                // The output rule has gone on counting the variables of the input rule.
                if let Some(input) = &mut self.typed[input] {
                    let counts = input.scope.occurrences.iter_mut();
                    for (count, &new_count) in counts.zip(&typed.scope.occurrences) {
                        *count = new_count;
                    }
                }
            }
        }
        self.typed[id] = Some(typed);
    }
}

/// The input rule for each label. A label that stands twice is reported, and keeps its first rule.
fn input_labels<'a>(expanded: &'a Expanded, problems: &mut Problems) -> IndexMap<&'a str, RuleId> {
    let mut labels = IndexMap::new();
    for (id, rule) in expanded.rules.iter_enumerated() {
        if !rule.is_input() {
            continue;
        }
        let Some(label) = &rule.alternative.label else {
            continue;
        };
        let first = *labels.entry(label.text.as_str()).or_insert(id);
        if first != id
            && let Some(first_label) = &expanded.rules[first].alternative.label
        {
            let what = format!("the label ({})", label.text);
            problems.duplicate(what, label.span, first_label.span);
            problems.damaged_names.insert(label.text.clone());
        }
    }
    labels
}

/// Stands for a left side that is no nonterminal. Every symbol table has a first nonterminal.
fn stand_in_nonterminal() -> NonterminalId {
    NonterminalId::new(0)
}

/// Keeps the place of a rule whose left side or label is at fault. No nonterminal lists it.
fn stand_in(span: Span) -> TypedRule {
    let left = Form {
        nonterminal: stand_in_nonterminal(),
        span,
        defining: Vec::new(),
        applied: Vec::new(),
    };
    let rule = Rule {
        label: None,
        span,
        kind: RuleKind::Called,
        variables: IndexVec::new(),
        left,
        right: Vec::new(),
        otherwise: None,
        wheres: Vec::new(),
    };
    TypedRule { rule, scope: RuleScope::default() }
}
