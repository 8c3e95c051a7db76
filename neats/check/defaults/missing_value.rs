//! The error for an input rule whose default output rule lacks a value, with the rule to write.

use neats_runtime::Code;

use super::phrases;
use super::threading::MissingValue;
use crate::check::environment::Environment;
use crate::check::unifier::{Structure, Unifier};
use crate::model::{ExprKind, Form, OutputGrammar, Pattern, Position, Rule, Specification, Symbol};
use crate::problems::Problem;

/// Reports that `rule`, a default rule of `grammar`, has no value for a position.
pub(super) fn report(
    spec: &Specification,
    grammar: &OutputGrammar,
    rule: &Rule,
    missing: &MissingValue,
    env: &mut Environment,
) {
    // A position whose domain has an error may be the one that was meant to fit.
    if has_faulty_position(grammar, rule, &env.unifier) {
        return;
    }

    let name = |nonterminal| spec.symbol_name(Symbol::Nonterminal(nonterminal));
    let message = format!(
        "this rule needs an output rule in `{}`: position {} of `{}` has no default",
        grammar.name,
        missing.position.written + 1,
        name(missing.nonterminal)
    );
    let domain = env.unifier.describe(missing.position.domain);
    let reason = match missing.ambiguous_source {
        Some(source) => format!(
            "`{}` defines more than one `{domain}` to its left",
            name(source)
        ),
        None => format!("nothing to its left defines a `{domain}`"),
    };
    let problem = Problem::new(Code::NoDefaultOutputRule, rule.span, message)
        .label(reason)
        .also(missing.position.span, "this position")
        .help(RuleSketch { spec, grammar, rule }.help());
    env.problems.add(problem);
}

fn has_faulty_position(grammar: &OutputGrammar, rule: &Rule, unifier: &Unifier) -> bool {
    let forms = phrases(rule).map(|(_, form)| form).chain([&rule.left]);
    forms
        .map(|form| &grammar.signatures[form.nonterminal])
        .flat_map(|signature| signature.inherited.iter().chain(&signature.synthesized))
        .any(|position| matches!(unifier.structure(position.domain), Structure::Faulty))
}

/// Shows a default rule in the notation, with `…` where a value is missing.
struct RuleSketch<'a> {
    spec: &'a Specification,
    grammar: &'a OutputGrammar,
    rule: &'a Rule,
}

impl RuleSketch<'_> {
    fn help(&self) -> String {
        let left = &self.rule.left;
        let left = self.symbol(left, self.patterns(left), self.values(left));

        let symbols: Vec<String> = phrases(self.rule)
            .map(|(_, form)| self.symbol(form, self.values(form), self.patterns(form)))
            .collect();
        let right = if symbols.is_empty() {
            "<empty>".into()
        } else {
            symbols.join(" ")
        };

        match &self.rule.label {
            Some(label) => format!("write `{left} ::= ({label}) {right};`"),
            None => format!("give the input rule a label, and write `{left} ::= (label) {right};`"),
        }
    }

    /// What stands in the defining positions of a symbol.
    fn patterns(&self, form: &Form) -> Vec<&str> {
        form.defining
            .iter()
            .map(|defining| match defining.pattern {
                Pattern::Define(variable) => self.rule.variables[variable].name.as_str(),
                _ => "_",
            })
            .collect()
    }

    /// What stands in the applied positions of a symbol.
    fn values(&self, form: &Form) -> Vec<&str> {
        form.applied
            .iter()
            .map(|applied| match applied.expr.kind {
                ExprKind::Variable(variable) => self.rule.variables[variable].name.as_str(),
                _ => "…",
            })
            .collect()
    }

    /// A symbol with these texts in its positions, which stand in the order of its signature.
    fn symbol(&self, form: &Form, inherited: Vec<&str>, synthesized: Vec<&str>) -> String {
        let signature = &self.grammar.signatures[form.nonterminal];
        let mut filled: Vec<(&Position, String)> = Vec::new();
        for (position, text) in signature.inherited.iter().zip(inherited) {
            filled.push((position, format!(" !{text}")));
        }
        for (position, text) in signature.synthesized.iter().zip(synthesized) {
            filled.push((position, format!(" ^{text}")));
        }
        filled.sort_by_key(|(position, _)| position.written);

        let name = &self.spec.nonterminals[form.nonterminal].name;
        let positions: String = filled.into_iter().map(|(_, text)| text).collect();
        format!("<{name}{positions}>")
    }
}
