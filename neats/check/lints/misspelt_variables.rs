//! Warns of a variable that is written only once and looks like a typing mistake.
//!
//! Such a variable is no error, since it fits every value. So the mistake silently drops a
//! constraint:
//!
//! ```text
//! <assignment> ::= <variable ^TYPE> ":=" <expr ^TYEP>;       `TYEP` is nearly `TYPE`
//! <condition> ::= <expr ^BOOLEAN>;                           `BOOLEAN` is nearly `boolean`
//! ```

use index_vec::IndexVec;
use neats_runtime::Code;

use crate::check::rules::CheckedRules;
use crate::check::subsumption::MAX_COMPARISONS;
use crate::check::unifier::{Structure, Unifier};
use crate::model::{Domain, Rule, RuleKind, Variable, VariableId};
use crate::problems::{Problem, Problems};

/// Checks the variables of every rule that has no errors.
pub fn misspelt_variables(rules: &CheckedRules, unifier: &Unifier, problems: &mut Problems) {
    for (id, rule) in rules.all.iter_enumerated() {
        if rules.faulty.contains(&id) {
            continue;
        }
        // An output rule starts with the variables of its input rule, which are judged there.
        let shared = match rule.kind {
            RuleKind::Output { input, .. } => rules.all[input].variables.len(),
            RuleKind::Input | RuleKind::Called => 0,
        };
        let occurrences = &rules.occurrences[id];
        for variable in rule.variables.indices().skip(shared) {
            if occurrences[variable] != 1 {
                continue;
            }
            let problem = nearly_a_constructor(&rule.variables[variable], unifier)
                .or_else(|| nearly_another_variable(variable, rule, occurrences));
            if let Some(problem) = problem {
                problems.add(problem);
            }
        }
    }
}

/// The warning for a variable that is a constructor of its own domain but for the capitals.
fn nearly_a_constructor(variable: &Variable, unifier: &Unifier) -> Option<Problem> {
    let Structure::Known(Domain::Union(constructors)) = unifier.structure(variable.domain) else {
        return None;
    };
    let name = &variable.name;
    let meant = constructors
        .iter()
        .take(MAX_COMPARISONS)
        .map(|&id| &unifier.domains.constructors[id])
        .filter(|constructor| constructor.parameters.is_empty())
        .map(|constructor| &constructor.name)
        .find(|constructor| constructor.eq_ignore_ascii_case(name))?;

    let message = format!("`{name}` occurs only once, and is nearly the constructor `{meant}`");
    let problem = Problem::new(Code::MisspeltVariable, variable.span, message)
        .label("this is a variable, and fits every value")
        .help(format!(
            "write `{meant}` to ask for that value, or `_` to take any"
        ));
    Some(problem)
}

/// The warning for a variable that is one typing mistake away from another of its rule.
fn nearly_another_variable(
    variable: VariableId,
    rule: &Rule,
    occurrences: &IndexVec<VariableId, usize>,
) -> Option<Problem> {
    let Variable { name, span, .. } = &rule.variables[variable];
    // Of two variables that are both written once, the later is taken for the mistake.
    let other = rule
        .variables
        .indices()
        .take(MAX_COMPARISONS)
        .filter(|&other| other < variable || occurrences[other] > 1)
        .map(|other| &rule.variables[other])
        .find(|other| is_typing_mistake(name, &other.name))?;

    let meant = &other.name;
    let message = format!("`{name}` occurs only once, and is nearly `{meant}`");
    let help = format!("write `{meant}` if they must be equal, or `_` if the value is not needed");
    let problem = Problem::new(Code::MisspeltVariable, *span, message)
        .also(other.span, "the other variable")
        .help(help);
    Some(problem)
}

/// Whether two names differ only in their case, or by one edit.
///
/// Short names, numbered ones and those with another initial (`LB` and `UB`, `TYPE1` and `TYPE2`,
/// `LTYPE` and `RTYPE`) differ by design.
fn is_typing_mistake(first: &str, second: &str) -> bool {
    let differ_in_number =
        first.trim_end_matches(char::is_numeric) == second.trim_end_matches(char::is_numeric);
    let differ_in_initial = first.chars().skip(1).eq(second.chars().skip(1));
    if differ_in_number || differ_in_initial {
        return false;
    }
    if first.eq_ignore_ascii_case(second) {
        return true;
    }
    // The edit distance takes quadratic time, so very long names are not compared.
    let length = first.len().max(second.len());
    (3..100).contains(&length) && strsim::osa_distance(first, second) == 1
}
