//! The choices among rules, and for each rule what it emits or returns.

use neats_runtime::program::Test;

use super::builder::FlowBuilder;
use super::constraints::RuleConstraints;
use super::coverage::left_sides_exclude;
use super::sites::Site;
use super::{Alternative, Constraint, Decision, DecisionId, Emit, Maker, NodeId, NodeKind, Term};
use crate::model::{Constant, Rule, RuleId, RuleKind, RuleSymbol};

impl FlowBuilder<'_> {
    /// Adds the decision among these rules, and then those among their output rules.
    pub fn decision(&mut self, rules: &[RuleId]) -> DecisionId {
        // The id is taken first, so that the input rules come before their output rules.
        let id = self.flow.decisions.push(Decision::default());
        let alternatives = rules.iter().map(|&rule| self.alternative(rule)).collect();
        let mut decision = Decision { alternatives, choice: None, by_left: false };

        let rules: Vec<&Rule> = rules.iter().map(|&rule| &self.spec.rules[rule]).collect();
        if rules.len() > 1 && rules[0].kind != RuleKind::Called {
            decision.by_left = all_left_sides_exclude(&rules);
            decision.choice = Some(self.choice_node(id, rules[0]));
        }
        self.flow.decisions[id] = decision;
        id
    }

    /// The node that chooses among `first` and the rules that follow it.
    fn choice_node(&mut self, decision: DecisionId, first: &Rule) -> NodeId {
        let kind = if first.kind == RuleKind::Input {
            "rule"
        } else {
            "output rule"
        };
        let left = &self.spec.nonterminals[first.left.nonterminal].name;
        self.node(NodeKind::Choice(decision), first.span, |_| {
            format!("the choice of {kind} for `<{left}>`")
        })
    }

    fn alternative(&mut self, id: RuleId) -> Alternative {
        let rule = &self.spec.rules[id];
        self.find_variable_sources(id);
        let variables = rule
            .variables
            .indices()
            .map(|variable| self.variable(id, variable))
            .collect();
        let RuleConstraints { constraints, left } = self.constraints(id);
        let message = self.message(id, rule.otherwise.as_ref());

        let mut output = None;
        let mut emits = Vec::new();
        let mut results = Vec::new();
        match rule.kind {
            RuleKind::Input => output = self.output_decision(id, &constraints),
            RuleKind::Output { .. } => emits = self.emits(id),
            RuleKind::Called => results = self.results(id),
        }
        Alternative {
            rule: id,
            constraints,
            left,
            message,
            output,
            emits,
            results,
            variables,
        }
    }

    /// Adds the decision among the output rules of an input rule, if it has any in the target.
    fn output_decision(&mut self, input: RuleId, required: &[Constraint]) -> Option<DecisionId> {
        let output_rules = &self.spec.outputs[self.target?].translations[input];
        if output_rules.is_empty() {
            return None;
        }
        let decision = self.decision(output_rules);

        // What the input rule requires to be defined is reported there, and is no reason to try
        // another output rule.
        let is_required = |constraint: &Constraint| {
            matches!(constraint.test, Test::Defined(_))
                && required.iter().any(|other| other.test == constraint.test)
        };
        for alternative in &mut self.flow.decisions[decision].alternatives {
            alternative
                .constraints
                .retain(|constraint| !is_required(constraint));
        }
        Some(decision)
    }

    /// What a called rule returns: its synthesized attributes, then its output if it gives any.
    fn results(&mut self, id: RuleId) -> Vec<Term> {
        let left = &self.spec.rules[id].left;
        let emits = self.emits(id);
        let mut results: Vec<_> = (0..left.applied.len())
            .map(|position| self.computed(id, Site::Left(position)).term)
            .collect();
        if self.is_output_only(left.nonterminal) {
            let symbols = emits.into_iter().map(returned_symbol).collect();
            results.push(Term::Construct(Maker::Tuple, symbols));
        }
        results
    }

    /// What the right side of an output rule or a called rule adds to the output.
    fn emits(&mut self, id: RuleId) -> Vec<Emit> {
        let mut emits = Vec::new();
        for (index, symbol) in self.spec.rules[id].right.iter().enumerate() {
            let mut value = |position| {
                self.computed(id, Site::Right { symbol: index, position })
                    .term
            };
            emits.push(match symbol {
                RuleSymbol::Phrase { child, .. } => Emit::Child(*child),
                RuleSymbol::Emit { terminal, values, .. } => {
                    Emit::Terminal(*terminal, (0..values.len()).map(value).collect())
                }
                RuleSymbol::Text(_) => match value(0) {
                    Term::Interpolate(parts) => Emit::Text(parts),
                    text => Emit::Text(vec![text]),
                },
                RuleSymbol::Call(form) if self.is_output_only(form.nonterminal) => {
                    Emit::Fragment(self.call_result(id, index, form, form.defining.len()))
                }
                RuleSymbol::Call(_) | RuleSymbol::Token { .. } => continue,
            });
        }
        emits
    }
}

/// Whether no inherited attributes fit the left sides of any two of the rules.
fn all_left_sides_exclude(rules: &[&Rule]) -> bool {
    rules.iter().enumerate().all(|(index, later)| {
        rules[..index]
            .iter()
            .all(|earlier| left_sides_exclude(earlier, later))
    })
}

/// A symbol as an output-only nonterminal returns it to its caller.
fn returned_symbol(emit: Emit) -> Term {
    match emit {
        Emit::Terminal(terminal, values) => Term::Construct(Maker::Terminal(terminal), values),
        Emit::Text(parts) => match &parts[..] {
            [text @ Term::Constant(Constant::Text(_))] => text.clone(),
            _ => Term::Interpolate(parts),
        },
        Emit::Fragment(term) => term,
        // A called rule has no phrases on its right side.
        Emit::Child(_) => Term::Construct(Maker::Tuple, Vec::new()),
    }
}
