//! The constraints of a rule: its patterns, its `where`s, its calls, and that its expressions are
//! defined. They come out in the order of testing, which `order.rs` decides.

use neats_runtime::program::{Covers, Test};
use rustc_hash::FxHashMap;

use super::builder::FlowBuilder;
use super::order::{CallGraph, RulePart, put_calls_late, testing_order};
use super::sites::{Site, applied_positions};
use super::{Captures, Choices, Constraint, Flow, NodeId, Term, constraint_needs, patterns};
use crate::model::{Defining, Form, Pattern, RuleId, RuleSymbol};

/// The constraints of one rule, in the order of testing.
pub struct RuleConstraints {
    pub constraints: Vec<Constraint>,
    /// How many of them, the first ones, belong to the left side's patterns.
    pub left: usize,
}

impl FlowBuilder<'_> {
    /// Gathers the constraints of a rule, and sorts them for testing.
    pub fn constraints(&mut self, id: RuleId) -> RuleConstraints {
        let rule = &self.spec.rules[id];
        let mut constraints = Vec::new();
        let mut left = 0;
        let mut calls = FxHashMap::default();
        for part in testing_order(rule) {
            match part {
                RulePart::LeftPattern { position, defining } => {
                    constraints.extend(self.pattern_fits(id, Site::Left(position), defining));
                    left = constraints.len();
                }
                RulePart::RightPattern { symbol, position, defining } => {
                    let site = Site::Right { symbol, position };
                    constraints.extend(self.pattern_fits(id, site, defining));
                }
                RulePart::Where(index) => {
                    let site = Site::Where(index);
                    constraints.extend(self.expression_is_defined(id, site));
                    match &rule.wheres[index].pattern {
                        Some(defining) => constraints.extend(self.pattern_fits(id, site, defining)),
                        None => constraints.push(self.condition_holds(id, site)),
                    }
                }
                RulePart::Symbol(symbol) => {
                    for position in 0..applied_positions(&rule.right[symbol]).len() {
                        let site = Site::Right { symbol, position };
                        constraints.extend(self.expression_is_defined(id, site));
                    }
                    if let RuleSymbol::Call(form) = &rule.right[symbol] {
                        let call = self.call_node(id, symbol, form);
                        calls.entry(call).or_insert(symbol);
                        constraints.push(self.call_holds(id, call, form));
                    }
                }
                RulePart::Result(position) => {
                    constraints.extend(self.expression_is_defined(id, Site::Left(position)));
                }
            }
        }

        if !calls.is_empty() {
            put_calls_late(
                &CallNodes { flow: &self.flow, calls },
                &mut constraints[left..],
            );
        }
        RuleConstraints { constraints, left }
    }

    /// The constraint that the value at a site fits its pattern, unless every value does.
    fn pattern_fits(&mut self, id: RuleId, site: Site, defining: &Defining) -> Option<Constraint> {
        let Defining { pattern, span } = defining;
        let subject = self.subject(id, site);
        let mut tests = Vec::new();
        let mut repeated = Vec::new();
        patterns::walk(pattern, &subject, &mut |pattern, part| {
            if let Pattern::Repeat(variable) = *pattern {
                tests.push(patterns::equal(part.clone(), self.variable(id, variable)));
                repeated.push(variable);
            }
            tests.extend(patterns::own_test(&self.spec.domains, pattern, part));
        });
        if tests.is_empty() {
            return None;
        }

        let wording = self.pattern_wording(id, pattern, subject, &repeated);
        Some(Constraint {
            test: Test::Holds(Term::all(tests), wording),
            place: self.place_of_pattern(id, site),
            message: self.message(id, site.otherwise(&self.spec.rules[id])),
            covers: Covers::EveryFailure,
            written: span.start..span.end,
        })
    }

    /// One constraint for each node of the expression at a site that can be undefined.
    fn expression_is_defined(&mut self, id: RuleId, site: Site) -> Vec<Constraint> {
        let rule = &self.spec.rules[id];
        let applied = site.applied(rule);
        let partial_nodes = self.computed(id, site).partial_nodes;
        let place = self.place_of_expressions(id, [&applied.expr]);
        let covers = self.covered_faults(id, site);
        let constraint = |node| Constraint {
            test: Test::Defined(node),
            place,
            message: self.message(id, site.otherwise(rule)),
            covers,
            written: applied.span.start..applied.span.end,
        };
        partial_nodes.into_iter().map(constraint).collect()
    }

    /// The constraint of a `where` that has no pattern.
    fn condition_holds(&mut self, id: RuleId, site: Site) -> Constraint {
        let rule = &self.spec.rules[id];
        let applied = site.applied(rule);
        let condition = self.computed(id, site).term;
        let wording = self.condition_wording(id, applied, &condition);
        Constraint {
            test: Test::Holds(condition, wording),
            place: self.place_of_expressions(id, [&applied.expr]),
            message: self.message(id, site.otherwise(rule)),
            covers: Covers::EveryFailure,
            written: applied.span.start..applied.span.end,
        }
    }

    /// The constraint that some rule of a called nonterminal holds.
    fn call_holds(&mut self, id: RuleId, call: NodeId, form: &Form) -> Constraint {
        let arguments = form.applied.iter().map(|applied| &applied.expr);
        Constraint {
            test: Test::Defined(call),
            place: self.place_of_expressions(id, arguments),
            message: self.message(id, self.spec.rules[id].otherwise.as_ref()),
            covers: Covers::EveryFailure,
            written: form.span.start..form.span.end,
        }
    }
}

/// The calls of one rule among the nodes of its flow.
struct CallNodes<'a> {
    flow: &'a Flow,
    /// For each call, the index of the first symbol of the right side that makes it.
    calls: FxHashMap<NodeId, usize>,
}

impl CallGraph for CallNodes<'_> {
    type Test = Constraint;
    type Value = NodeId;

    fn test_needs(&self, constraint: &Constraint) -> Vec<NodeId> {
        constraint_needs(constraint, Captures::Ignored)
    }

    fn value_needs(&self, node: NodeId) -> Vec<NodeId> {
        self.flow
            .needs(node, &Choices::default(), Captures::Ignored)
    }

    fn is_call(&self, constraint: &Constraint) -> bool {
        matches!(constraint.test, Test::Defined(node) if self.calls.contains_key(&node))
    }

    fn call_number(&self, node: NodeId) -> Option<usize> {
        self.calls.get(&node).copied()
    }
}
