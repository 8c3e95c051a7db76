//! Default output rules, for the input rules that have none and can reach the output.

use index_vec::{IndexVec, index_vec};
use neats_runtime::Code;
use rustc_hash::{FxHashMap, FxHashSet};

use super::context::Context;
use super::types::Shape;
use crate::model::*;
use crate::problems::Problem;

/// No error is reported for the `troubled` nonterminals, whose output rules may be there but faulty.
pub fn complete(
    specification: &mut Specification,
    troubled: &FxHashSet<NonterminalId>,
    context: &mut Context,
) {
    let written = specification.rules.indices();
    for grammar in specification.outputs.indices() {
        let reached = reach(specification, grammar);
        for input in written.clone() {
            let rule = &specification.rules[input];
            let left = rule.left.nonterminal;
            let translations = &mut specification.outputs[grammar].translations[input];
            if rule.kind != RuleKind::Input || !reached[left] {
                translations.clear();
            } else if translations.is_empty() {
                translations.push(specification.rules.next_idx());
                let (default, problem) =
                    Maker::new(specification, grammar, input, context).finish();
                problem
                    .into_iter()
                    .filter(|_| !troubled.contains(&left))
                    .for_each(|problem| context.report.add(problem));
                specification.rules.push(default);
            }
        }
    }
    let count = specification.rules.len();
    specification
        .outputs
        .iter_mut()
        .for_each(|output| output.translations.resize(count, Vec::new()));
}

/// The nonterminals whose phrases can be part of the output.
fn reach(specification: &Specification, grammar: OutputId) -> IndexVec<NonterminalId, bool> {
    let (mut reached, mut work) = (
        index_vec![false; specification.nonterminals.len()],
        vec![specification.start],
    );
    while let Some(nonterminal) = work.pop() {
        if std::mem::replace(&mut reached[nonterminal], true) {
            continue;
        }
        for input in &specification.nonterminals[nonterminal].rules {
            let outputs = &specification.outputs[grammar].translations[*input];
            for &rule in if outputs.is_empty() {
                std::slice::from_ref(input)
            } else {
                outputs
            } {
                work.extend(phrases(&specification.rules[rule]).map(|(_, form)| form.nonterminal));
            }
        }
    }
    reached
}

fn phrases(rule: &Rule) -> impl Iterator<Item = (usize, &Form)> {
    rule.right.iter().filter_map(|item| match item {
        RuleSymbol::Phrase { child, form } => Some((*child, form)),
        _ => None,
    })
}

/// Makes one default rule, from left to right.
struct Maker<'a> {
    specification: &'a Specification,
    context: &'a Context,
    grammar: OutputId,
    input: RuleId,
    variables: IndexVec<VariableId, Variable>,
    taken: FxHashSet<String>,
    /// For each stem of a variable's name, the last number that it has had.
    numbers: FxHashMap<String, usize>,
    /// For each domain name, the nearest symbol that defines a position of it, and its variables there.
    nearest: FxHashMap<String, (NonterminalId, Vec<VariableId>)>,
    /// The first position that gets no value.
    problem: Option<Problem>,
}

impl<'a> Maker<'a> {
    fn new(
        specification: &'a Specification,
        grammar: OutputId,
        input: RuleId,
        context: &'a Context,
    ) -> Self {
        let variables = specification.rules[input].variables.clone();
        let taken = variables
            .iter()
            .map(|variable| variable.name.clone())
            .collect();
        let (numbers, nearest, problem) = Default::default();
        Self {
            specification,
            context,
            grammar,
            input,
            variables,
            taken,
            numbers,
            nearest,
            problem,
        }
    }

    fn signature(&self, form: &Form) -> &'a Signature {
        &self.specification.outputs[self.grammar].signatures[form.nonterminal]
    }

    fn finish(mut self) -> (Rule, Option<Problem>) {
        let input = &self.specification.rules[self.input];
        let defining = self.define(&input.left, &self.signature(&input.left).inherited);
        let mut right = Vec::new();
        for (child, form) in phrases(input) {
            let applied = self.apply(form, &self.signature(form).inherited);
            let defining = self.define(form, &self.signature(form).synthesized);
            right.push(RuleSymbol::Phrase {
                child,
                form: Form {
                    nonterminal: form.nonterminal,
                    span: form.span,
                    defining,
                    applied,
                },
            });
        }
        let applied = self.apply(&input.left, &self.signature(&input.left).synthesized);
        let rule = Rule {
            label: input.label.clone(),
            span: input.span,
            kind: RuleKind::Output { grammar: self.grammar, input: self.input, default: true },
            variables: std::mem::take(&mut self.variables),
            left: Form {
                nonterminal: input.left.nonterminal,
                span: input.left.span,
                defining,
                applied,
            },
            right,
            otherwise: None,
            wheres: Vec::new(),
        };
        // A position of an unknown domain may be the one that was meant to fit.
        let forms = || {
            phrases(&rule)
                .map(|(_, form)| self.signature(form))
                .chain([self.signature(&rule.left)])
        };
        let is_faulty = |position: &Position| {
            matches!(self.context.types.shape(position.domain), Shape::Faulty)
        };
        let excused = || {
            forms()
                .flat_map(|signature| signature.inherited.iter().chain(&signature.synthesized))
                .any(is_faulty)
        };
        let is_reported = self.problem.is_some() && !excused();
        let problem = self
            .problem
            .take()
            .filter(|_| is_reported)
            .map(|problem| problem.help(self.advice(&rule)));
        (rule, problem)
    }

    fn define(&mut self, form: &Form, positions: &[Position]) -> Vec<Defining> {
        let mut own: FxHashMap<String, (NonterminalId, Vec<VariableId>)> = FxHashMap::default();
        let mut defining = Vec::new();
        for position in positions {
            let domain_name = self.specification.domains.show(position.domain);
            let name = self.fresh_name(position.name.as_deref().unwrap_or(&domain_name));
            let variable =
                self.variables
                    .push(Variable { name, domain: position.domain, span: form.span });
            own.entry(domain_name)
                .or_insert((form.nonterminal, Vec::new()))
                .1
                .push(variable);
            defining.push(Defining { pattern: Pattern::Define(variable), span: form.span });
        }
        self.nearest.extend(own);
        defining
    }

    /// `LEVEL`, `LEVEL1`, `LEVEL2`, ….
    fn fresh_name(&mut self, base: &str) -> String {
        let word = base
            .split(|character: char| !character.is_alphanumeric() && character != '_')
            .find(|word| !word.is_empty());
        let stem = word
            .filter(|word| word.starts_with(char::is_alphabetic))
            .unwrap_or("value")
            .to_uppercase();
        let (number, mut name) = (self.numbers.entry(stem.clone()).or_default(), stem.clone());
        while !self.taken.insert(name.clone()) {
            *number += 1;
            name = format!("{stem}{number}");
        }
        name
    }

    fn apply(&mut self, form: &Form, positions: &[Position]) -> Vec<Applied> {
        let mut applied = Vec::new();
        for position in positions {
            let domain_name = self.specification.domains.show(position.domain);
            let kind = match self.nearest.get(&domain_name) {
                Some((_, variables)) if variables.len() == 1 => ExprKind::Variable(variables[0]),
                rival => {
                    let rival = rival.map(|(nonterminal, _)| *nonterminal);
                    self.problem = self
                        .problem
                        .take()
                        .or_else(|| Some(self.no_value(form, position, rival)));
                    ExprKind::Constant(Constant::Boolean(false))
                }
            };
            applied.push(Applied {
                expr: Expr { kind, domain: position.domain },
                span: form.span,
            });
        }
        applied
    }

    fn no_value(&self, form: &Form, position: &Position, rival: Option<NonterminalId>) -> Problem {
        let name = |id| self.specification.symbol_name(Symbol::Nonterminal(id));
        let (input, domain) = (
            &self.specification.rules[self.input],
            self.context.types.describe(position.domain),
        );
        let why = match rival {
            Some(rival) => format!(
                "`{}` defines more than one `{domain}` to its left",
                name(rival)
            ),
            None => format!("nothing to its left defines a `{domain}`"),
        };
        let (grammar, number) = (
            &self.specification.outputs[self.grammar].name,
            position.written + 1,
        );
        let message = format!(
            "this rule needs an output rule in `{grammar}`: position {number} of `{}` has no default",
            name(form.nonterminal)
        );
        Problem::new(Code::NoDefaultOutputRule, input.span, message)
            .label(why)
            .also(position.span, "this position")
    }

    /// The rule to write, with `…` where a value is missing.
    fn advice(&self, rule: &Rule) -> String {
        let show = |form: &Form, is_left: bool| {
            let name = |id: VariableId| rule.variables[id].name.as_str();
            let defining = form.defining.iter().map(|it| {
                if let Pattern::Define(id) = it.pattern {
                    name(id)
                } else {
                    "_"
                }
            });
            let applied = form.applied.iter().map(|it| {
                if let ExprKind::Variable(id) = it.expr.kind {
                    name(id)
                } else {
                    "…"
                }
            });
            let (defining, applied): (Vec<&str>, Vec<&str>) =
                (defining.collect(), applied.collect());
            let (down, up) = if is_left {
                (defining, applied)
            } else {
                (applied, defining)
            };
            let signature = self.signature(form);
            let mut positions: Vec<(usize, String)> = [
                ('!', &signature.inherited, down),
                ('^', &signature.synthesized, up),
            ]
            .into_iter()
            .flat_map(|(sign, positions, texts)| {
                positions
                    .iter()
                    .zip(texts)
                    .map(move |(position, text)| (position.written, format!(" {sign}{text}")))
            })
            .collect();
            positions.sort();
            let positions: String = positions.into_iter().map(|(_, text)| text).collect();
            format!(
                "<{}{positions}>",
                self.specification.nonterminals[form.nonterminal].name
            )
        };
        let right: Vec<String> = phrases(rule).map(|(_, form)| show(form, false)).collect();
        let right = if right.is_empty() {
            "<empty>".into()
        } else {
            right.join(" ")
        };
        let (first, label) = match &rule.label {
            Some(label) => ("", label.as_str()),
            None => ("give the input rule a label, and ", "label"),
        };
        format!(
            "{first}write `{} ::= ({label}) {right};`",
            show(&rule.left, true)
        )
    }
}
