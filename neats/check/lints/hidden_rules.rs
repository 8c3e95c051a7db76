//! Warns of a rule that can never be chosen, because an earlier one always takes its place.
//!
//! Rules compete if they share a shape, belong to one predicate or output-only nonterminal, or are
//! output rules with one label. The first that holds is taken:
//!
//! ```text
//! <sign !N ^1> ::= <empty>;
//! <sign !0 ^0> ::= <empty>;       this rule can never be chosen
//! ```

use neats_runtime::Code;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::subsumption::{MAX_COMPARISONS, is_irrefutable, subsumes};
use crate::model::builtin::{self, Undefined};
use crate::model::{
    Applied, Builtin, Defining, Expr, ExprKind, Role, Rule, RuleId, RuleSymbol, Specification,
    Where,
};
use crate::problems::{Problem, Problems};

/// Checks every group of competing rules in which none is `faulty`.
pub fn hidden_rules(spec: &Specification, faulty: &FxHashSet<RuleId>, problems: &mut Problems) {
    let of_one_shape = spec.productions.iter().map(|production| &production.rules);
    let of_one_callee = spec
        .nonterminals
        .iter()
        .filter(|nonterminal| nonterminal.role != Role::Phrase)
        .map(|nonterminal| &nonterminal.rules);
    let of_one_label = spec.outputs.iter().flat_map(|output| &output.translations);

    for group in of_one_shape.chain(of_one_callee).chain(of_one_label) {
        if group.len() > 1 && !group.iter().any(|rule| faulty.contains(rule)) {
            check_group(spec, group, problems);
        }
    }
}

/// Compares each of some competing rules with those before it.
fn check_group(spec: &Specification, group: &[RuleId], problems: &mut Problems) {
    let mut unconditional: Vec<&Rule> = Vec::new();
    for &id in group {
        let rule = &spec.rules[id];
        if let Some(earlier) = unconditional.iter().find(|earlier| hides(earlier, rule)) {
            let message = "this rule can never be chosen";
            let problem = Problem::new(Code::NeverChosen, rule.span, message)
                .also(
                    earlier.span,
                    "this one comes first, and holds whenever the other would",
                )
                .help("put the more special rule first, or give the earlier one a condition");
            problems.add(problem);
        } else if unconditional.len() < MAX_COMPARISONS && has_only_patterns(rule) {
            unconditional.push(rule);
        }
    }
}

/// Whether nothing but the patterns in its symbols can make the rule fail.
fn has_only_patterns(rule: &Rule) -> bool {
    all_total(&rule.left.applied)
        && rule.wheres.iter().all(always_holds)
        && rule.right.iter().all(|symbol| match symbol {
            RuleSymbol::Token { .. } => true,
            RuleSymbol::Phrase { form, .. } => all_total(&form.applied),
            RuleSymbol::Call(_) => false,
            RuleSymbol::Emit { values, .. } => all_total(values),
            RuleSymbol::Text(text) => is_total(&text.expr),
        })
}

/// Whether a `where` only gives names to a value or to its parts.
fn always_holds(clause: &Where) -> bool {
    match &clause.pattern {
        Some(defining) => is_irrefutable(&defining.pattern) && is_total(&clause.value.expr),
        None => false,
    }
}

fn all_total(positions: &[Applied]) -> bool {
    positions.iter().all(|applied| is_total(&applied.expr))
}

/// Whether it is plain that the expression is never undefined.
fn is_total(expr: &Expr) -> bool {
    use ExprKind as Kind;
    let may_be_undefined = match &expr.kind {
        Kind::Call(..) | Kind::Apply(..) | Kind::Match(..) => true,
        // Two keys may be equal.
        Kind::Map(entries) => entries.len() > 1,
        // `pow(0.0, -1)` is an overflow, but a reader may well take it for undefined.
        Kind::Builtin(Builtin::Pow, _) => true,
        Kind::Builtin(operation, _) => builtin::info(*operation).undefined != Undefined::Never,
        Kind::Constant(_)
        | Kind::Variable(_)
        | Kind::Local(_)
        | Kind::Interpolate(_)
        | Kind::Construct(..)
        | Kind::Tuple(_)
        | Kind::Field(..)
        | Kind::Sequence(_)
        | Kind::And(..)
        | Kind::Or(..)
        | Kind::If(..)
        | Kind::Lambda(..)
        | Kind::Line
        | Kind::Unique => false,
    };
    !may_be_undefined && expr.operands().into_iter().all(is_total)
}

/// Whether the patterns of `earlier` fit whenever those of `later` do.
fn hides(earlier: &Rule, later: &Rule) -> bool {
    if !subsume_all(&earlier.left.defining, &later.left.defining) {
        return false;
    }
    let later_children: FxHashMap<usize, &[Defining]> = child_patterns(later).collect();
    child_patterns(earlier).all(|(child, general)| match later_children.get(&child) {
        Some(special) => subsume_all(general, special),
        // An output rule may leave a child out, and then takes any attributes of it.
        None => general
            .iter()
            .all(|defining| is_irrefutable(&defining.pattern)),
    })
}

/// Compares the patterns in the defining positions of one symbol in two rules.
fn subsume_all(general: &[Defining], special: &[Defining]) -> bool {
    general
        .iter()
        .zip(special)
        .all(|(general, special)| subsumes(&general.pattern, &special.pattern))
}

/// The index of each child on a rule's right side, with the patterns in its defining positions.
fn child_patterns(rule: &Rule) -> impl Iterator<Item = (usize, &[Defining])> {
    rule.right.iter().filter_map(|symbol| match symbol {
        RuleSymbol::Token { child, attribute, .. } => Some((*child, attribute.as_slice())),
        RuleSymbol::Phrase { child, form } => Some((*child, form.defining.as_slice())),
        RuleSymbol::Call(_) | RuleSymbol::Emit { .. } | RuleSymbol::Text(_) => None,
    })
}
