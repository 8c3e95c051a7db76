//! Warnings about rules that are correct, but probably not what was meant.

use neats_runtime::Code;
use rustc_hash::{FxHashMap, FxHashSet};

use super::rules::Rules;
use super::types::{Shape, Types};
use crate::model::builtin::{self, Undefined};
use crate::model::*;
use crate::problems::{Problem, Report};

/// Each variable or rule is compared with at most this many others.
pub const MOST_RIVALS: usize = 200;

/// Warns of a variable that is written once and is one slip away from another of its rule, or is a
/// constructor of its own domain but for the capitals.
pub fn misspelt_variables(rules: &Rules, types: &Types, report: &mut Report) {
    for (id, rule) in rules
        .all
        .iter_enumerated()
        .filter(|(id, _)| !rules.faulty.contains(id))
    {
        let inherited = match rule.kind {
            RuleKind::Output { input, .. } => rules.all[input].variables.len(),
            _ => 0,
        };
        let occurrences = &rules.occurrences[id];
        for (variable, Variable { name, span, domain }) in
            rule.variables.iter_enumerated().skip(inherited)
        {
            if occurrences[variable] == 1
                && let Shape::Known(Domain::Union(all)) = types.shape(*domain)
                && let Some(meant) = (all
                    .iter()
                    .take(MOST_RIVALS)
                    .map(|&id| &types.domains.constructors[id]))
                .find(|it| it.parameters.is_empty() && it.name.eq_ignore_ascii_case(name))
            {
                let message = format!(
                    "`{name}` occurs only once, and is nearly the constructor `{}`",
                    meant.name
                );
                let help = format!(
                    "write `{}` to ask for that value, or `_` to take any",
                    meant.name
                );
                report.add(
                    Problem::new(Code::MisspeltVariable, *span, message)
                        .label("this is a variable, and fits every value")
                        .help(help),
                );
                continue;
            }
            // Of two that are both written once, the later is taken for the slip.
            let mut rivals = rule
                .variables
                .iter_enumerated()
                .take(MOST_RIVALS)
                .filter(|&(other, _)| other < variable || occurrences[other] > 1);
            if occurrences[variable] == 1
                && let Some((_, other)) = rivals.find(|(_, other)| is_slip(name, &other.name))
            {
                let message = format!("`{name}` occurs only once, and is nearly `{}`", other.name);
                let help = format!(
                    "write `{}` if they must be equal, or `_` if the value is not needed",
                    other.name
                );
                report.add(
                    Problem::new(Code::MisspeltVariable, *span, message)
                        .also(other.span, "the other variable")
                        .help(help),
                );
            }
        }
    }
}

/// Short names, numbered ones and those with another initial (`LB` and `UB`, `TYPE1` and `TYPE2`, `LTYPE` and
/// `RTYPE`) differ by design.
fn is_slip(first: &str, second: &str) -> bool {
    let longest = first.len().max(second.len());
    first.trim_end_matches(char::is_numeric) != second.trim_end_matches(char::is_numeric)
        && !first.chars().skip(1).eq(second.chars().skip(1))
        && (first.eq_ignore_ascii_case(second)
            || ((3..100).contains(&longest) && strsim::osa_distance(first, second) == 1))
}

/// Warns of a rule that an earlier one of its shape, predicate or label always takes the place of.
pub fn hidden_rules(
    specification: &Specification,
    faulty: &FxHashSet<RuleId>,
    report: &mut Report,
) {
    let shapes = specification
        .productions
        .iter()
        .map(|production| &production.rules);
    let called = specification
        .nonterminals
        .iter()
        .filter(|it| it.role != Role::Phrase)
        .map(|it| &it.rules);
    let outputs = specification
        .outputs
        .iter()
        .flat_map(|output| &output.translations);
    for group in shapes
        .chain(called)
        .chain(outputs)
        .filter(|group| group.len() > 1)
    {
        if group.iter().any(|rule| faulty.contains(rule)) {
            continue;
        }
        let mut earlier: Vec<&Rule> = Vec::new();
        for rule in group.iter().map(|&rule| &specification.rules[rule]) {
            if let Some(first) = earlier.iter().find(|first| covers_rule(first, rule)) {
                let problem = Problem::new(
                    Code::NeverChosen,
                    rule.span,
                    "this rule can never be chosen",
                )
                .also(
                    first.span,
                    "this one comes first, and holds whenever the other would",
                );
                report.add(
                    problem.help(
                        "put the more special rule first, or give the earlier one a condition",
                    ),
                );
            } else if earlier.len() < MOST_RIVALS && has_only_patterns(rule) {
                earlier.push(rule);
            }
        }
    }
}

/// Whether nothing but the patterns in its symbols can make the rule fail.
fn has_only_patterns(rule: &Rule) -> bool {
    let mut applied: Vec<&Applied> = rule.left.applied.iter().collect();
    for item in &rule.right {
        match item {
            RuleSymbol::Call(_) => return false,
            RuleSymbol::Token { .. } => {}
            RuleSymbol::Phrase { form, .. } => applied.extend(&form.applied),
            RuleSymbol::Emit { values, .. } => applied.extend(values),
            RuleSymbol::Text(text) => applied.push(text),
        }
    }
    applied.extend(rule.wheres.iter().map(|clause| &clause.value));
    let names = |clause: &Where| {
        clause
            .pattern
            .as_ref()
            .is_some_and(|it| covers(&it.pattern, &Pattern::Wildcard))
    };
    rule.wheres.iter().all(names) && applied.iter().all(|applied| is_total(&applied.expr))
}

/// Whether it is plain that the expression is never undefined.
fn is_total(expr: &Expr) -> bool {
    match expr.kind {
        ExprKind::Call(..) | ExprKind::Apply(..) | ExprKind::Match(..) => false,
        ExprKind::Map(ref entries) if entries.len() > 1 => false,
        // `pow(0.0, -1)` is an overflow, but a reader may well take it for undefined.
        ExprKind::Builtin(Builtin::Pow, _) => false,
        ExprKind::Builtin(operation, _)
            if builtin::info(operation).undefined != Undefined::Never =>
        {
            false
        }
        _ => expr.operands().into_iter().all(is_total),
    }
}

/// The patterns of a rule's symbols: for the left side, and for each child.
fn patterns(rule: &Rule) -> impl Iterator<Item = (Option<usize>, &[Defining])> {
    let right = rule.right.iter().filter_map(|item| match item {
        RuleSymbol::Token { child, attribute, .. } => Some((Some(*child), attribute.as_slice())),
        RuleSymbol::Phrase { child, form } => Some((Some(*child), &form.defining[..])),
        _ => None,
    });
    std::iter::once((None, &rule.left.defining[..])).chain(right)
}

fn covers_rule(first: &Rule, second: &Rule) -> bool {
    let others: FxHashMap<_, _> = patterns(second).collect();
    patterns(first).all(|(place, own)| {
        let other = |index: usize| {
            others
                .get(&place)
                .map_or(&Pattern::Wildcard, |other| &other[index].pattern)
        };
        own.iter()
            .enumerate()
            .all(|(index, own)| covers(&own.pattern, other(index)))
    })
}

/// Whether every value that fits `second` fits `first`.
pub fn covers(first: &Pattern, second: &Pattern) -> bool {
    use Pattern::*;
    let all = |first: &[Pattern], second: &[Pattern]| {
        first.len() == second.len() && first.iter().zip(second).all(|(a, b)| covers(a, b))
    };
    match (first, second) {
        (Wildcard | Define(_) | Bind(_), _) | (EmptyMap, EmptyMap) => true,
        (Constant(first), Constant(second)) => first == second,
        (Construct(id, first), Construct(other, second)) => id == other && all(first, second),
        (Tuple(first), Tuple(second)) | (Sequence(first), Sequence(second)) => all(first, second),
        (Tuple(first), _) => first.iter().all(|item| covers(item, &Wildcard)),
        (Prepend(head, rest), Prepend(other_head, other_rest)) => {
            covers(head, other_head) && covers(rest, other_rest)
        }
        (Prepend(head, rest), Sequence(items)) => {
            items.first().is_some_and(|item| covers(head, item)) && covers(rest, &Wildcard)
        }
        _ => false,
    }
}
