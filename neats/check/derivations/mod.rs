//! Checks what the nonterminals derive, apart from their attributes.
//!
//! If this step reports no error, the start symbol derives some input and no phrase derives itself,
//! as the construction of the parser requires. What is merely useless gets a warning.
//!
//! ```text
//! <s> ::= "x" | <a> | <b>;
//! <a> ::= <s>;                  error: `<s>` derives itself
//! <b> ::= "(" <b> ")";          warning: no derivation of `<b>` ever ends
//! <c> ::= "y";                  warning: `<c>` cannot be reached from `<s>`
//! ```

mod self_derivation;

use index_vec::{IndexVec, index_vec};
use neats_runtime::Code;
use rustc_hash::FxHashSet;

use super::implications::{Implication, least_solution};
use crate::model::{
    Form, Nonterminal, NonterminalId, Role, Rule, RuleKind, RuleSymbol, Specification, TerminalId,
};
use crate::problems::{Problem, Problems};

/// How many rules the message about an unproductive nonterminal points at, at most.
const MAX_RULES_SHOWN: usize = 5;

/// Reports what is wrong with the context-free grammar, and warns of what is useless in it.
///
/// There are no warnings if some nonterminal has `unresolved` rules, because a misspelt symbol
/// leaves the right one unused.
pub fn check(spec: &Specification, unresolved: &FxHashSet<NonterminalId>, problems: &mut Problems) {
    let productive = productive_nonterminals(spec);
    if !productive[spec.start] {
        let start = &spec.nonterminals[spec.start];
        let message = format!(
            "the start symbol `<{}>` derives no input at all",
            start.name
        );
        let problem = Problem::new(Code::StartDerivesNothing, start.span, message);
        problems.add(explain_unproductive(problem, spec, start, &productive));
    }

    self_derivation::check(spec, problems);

    if unresolved.is_empty() && productive[spec.start] {
        warn_of_useless_nonterminals(spec, &productive, problems);
        warn_of_unused_tokens(spec, problems);
    }
}

/// The nonterminals on a rule's right side.
fn nonterminals_in(rule: &Rule) -> impl Iterator<Item = &Form> {
    rule.right.iter().filter_map(|symbol| match symbol {
        RuleSymbol::Phrase { form, .. } | RuleSymbol::Call(form) => Some(form),
        RuleSymbol::Token { .. } | RuleSymbol::Emit { .. } | RuleSymbol::Text(_) => None,
    })
}

/// The nonterminals that must be productive for a rule to be so. The predicates in the rule of a
/// phrase do not count, as the parser never sees them.
fn prerequisites<'a>(spec: &'a Specification, rule: &'a Rule) -> impl Iterator<Item = &'a Form> {
    nonterminals_in(rule).filter(|form| {
        rule.kind == RuleKind::Called || spec.nonterminals[form.nonterminal].role == Role::Phrase
    })
}

/// For each nonterminal, whether some derivation from it ends.
fn productive_nonterminals(spec: &Specification) -> IndexVec<NonterminalId, bool> {
    let mut implications = Vec::new();
    for (id, nonterminal) in spec.nonterminals.iter_enumerated() {
        for &rule in &nonterminal.rules {
            let premises = prerequisites(spec, &spec.rules[rule]).map(|form| form.nonterminal);
            implications.push(Implication { premises: premises.collect(), conclusion: id });
        }
    }
    least_solution(spec.nonterminals.len(), &implications)
}

/// For each nonterminal, whether the rules of any grammar lead to it from the start symbol.
fn reachable_nonterminals(spec: &Specification) -> IndexVec<NonterminalId, bool> {
    let mut implications = vec![Implication::fact(spec.start)];
    for rule in &spec.rules {
        for form in nonterminals_in(rule) {
            let premises = vec![rule.left.nonterminal];
            implications.push(Implication { premises, conclusion: form.nonterminal });
        }
    }
    least_solution(spec.nonterminals.len(), &implications)
}

/// Points at what keeps each rule of an unproductive nonterminal from ending.
fn explain_unproductive(
    mut problem: Problem,
    spec: &Specification,
    nonterminal: &Nonterminal,
    productive: &IndexVec<NonterminalId, bool>,
) -> Problem {
    for &rule in nonterminal.rules.iter().take(MAX_RULES_SHOWN) {
        let mut forms = prerequisites(spec, &spec.rules[rule]);
        if let Some(form) = forms.find(|form| !productive[form.nonterminal]) {
            problem = problem.also(form.span, "this never comes to an end");
        }
    }
    problem.help("add an alternative that ends the recursion")
}

fn warn_of_useless_nonterminals(
    spec: &Specification,
    productive: &IndexVec<NonterminalId, bool>,
    problems: &mut Problems,
) {
    let reachable = reachable_nonterminals(spec);
    let start = &spec.nonterminals[spec.start].name;
    for (id, nonterminal) in spec.nonterminals.iter_enumerated() {
        let name = &nonterminal.name;
        if !reachable[id] {
            let message = format!("`<{name}>` cannot be reached from `<{start}>`");
            let problem = Problem::new(Code::Unreachable, nonterminal.span, message);
            problems.add(problem.help("use it in a rule, or delete its rules"));
        } else if !productive[id] {
            let message = format!("no derivation of `<{name}>` ever ends");
            let problem = Problem::new(Code::Unproductive, nonterminal.span, message);
            problems.add(explain_unproductive(problem, spec, nonterminal, productive));
        }
    }
}

fn warn_of_unused_tokens(spec: &Specification, problems: &mut Problems) {
    let terminals = &spec.lexicon.terminals;
    let mut is_used: IndexVec<TerminalId, bool> = index_vec![false; terminals.len()];
    for symbol in spec.rules.iter().flat_map(|rule| &rule.right) {
        if let RuleSymbol::Token { terminal, .. } = symbol {
            is_used[*terminal] = true;
        }
    }

    for (id, terminal) in terminals.iter_enumerated() {
        if !is_used[id] {
            let message = format!("the token `<{}>` is never used", terminal.name);
            let problem = Problem::new(Code::UnusedToken, terminal.span, message)
                .note("an input that holds one is rejected")
                .help("use it in a rule, or pass over such text with `skip`");
            problems.add(problem);
        }
    }
}
