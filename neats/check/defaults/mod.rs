//! Adds default output rules for the input rules that have none.
//!
//! After this step, an input rule has at least one output rule in a grammar if its phrase can be
//! part of that grammar's output, and none otherwise.
//!
//! A default rule has the phrases of its input rule in order. Each applied position takes the
//! nearest defining position to its left that has the same domain name. So with the output
//! signatures `<list !Label ^Label>` and `<item !Label ^Label>`:
//!
//! ```text
//! <list> ::= <list> "," <item>;
//!     ─▶ <list !LABEL ^LABEL2> ::= <list !LABEL ^LABEL1> <item !LABEL1 ^LABEL2>;
//! ```

mod missing_value;
mod threading;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use self::threading::DefaultRule;
use super::environment::Environment;
use crate::model::{
    Form, NonterminalId, OutputId, Rule, RuleId, RuleKind, RuleSymbol, Specification,
};

/// Adds the default rules to every output grammar.
///
/// No error is reported for a nonterminal with `unresolved` rules, since the output rule that seems
/// to be missing may be one of those.
pub fn complete(
    spec: &mut Specification,
    unresolved: &FxHashSet<NonterminalId>,
    env: &mut Environment,
) {
    let written_rules = spec.rules.indices();
    for grammar in spec.outputs.indices() {
        let in_output = phrases_in_output(spec, grammar);
        for id in written_rules.clone() {
            let rule = &spec.rules[id];
            let translations = &mut spec.outputs[grammar].translations[id];
            if rule.kind != RuleKind::Input || !in_output[rule.left.nonterminal] {
                translations.clear();
            } else if translations.is_empty() {
                add_default(spec, grammar, id, unresolved, env);
            }
        }
    }

    for output in &mut spec.outputs {
        output.translations.resize(spec.rules.len(), Vec::new());
    }
}

/// Adds the default rule for `input`, and reports a position of it that gets no value.
fn add_default(
    spec: &mut Specification,
    grammar: OutputId,
    input: RuleId,
    unresolved: &FxHashSet<NonterminalId>,
    env: &mut Environment,
) {
    let DefaultRule { rule, missing } = threading::default_rule(spec, grammar, input);
    if let Some(missing) = missing
        && !unresolved.contains(&rule.left.nonterminal)
    {
        missing_value::report(spec, &spec.outputs[grammar], &rule, &missing, env);
    }
    let default = spec.rules.push(rule);
    spec.outputs[grammar].translations[input].push(default);
}

/// For each nonterminal, whether its phrases can be part of the output of `grammar`.
fn phrases_in_output(spec: &Specification, grammar: OutputId) -> IndexVec<NonterminalId, bool> {
    let mut reached = index_vec![false; spec.nonterminals.len()];
    let mut pending = vec![spec.start];
    while let Some(nonterminal) = pending.pop() {
        if reached[nonterminal] {
            continue;
        }
        reached[nonterminal] = true;

        for input in &spec.nonterminals[nonterminal].rules {
            let rules = match spec.outputs[grammar].translations[*input].as_slice() {
                // The default rule will have the phrases of the input rule.
                [] => std::slice::from_ref(input),
                written => written,
            };
            for &rule in rules {
                pending.extend(phrases(&spec.rules[rule]).map(|(_, form)| form.nonterminal));
            }
        }
    }
    reached
}

/// The phrases on a rule's right side, each with its index as a child.
fn phrases(rule: &Rule) -> impl Iterator<Item = (usize, &Form)> {
    rule.right.iter().filter_map(|symbol| match symbol {
        RuleSymbol::Phrase { child, form } => Some((*child, form)),
        _ => None,
    })
}
