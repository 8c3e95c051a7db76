//! The automata in words, for `neats check --report` and for comments in generated code.

use std::fmt;

use neats_runtime::diagnostics::wording::{count, list};
use neats_runtime::program::Test;

use super::{Automata, Plan, Step, Unplanned, Visit, members};
use crate::flow::{Captures, constraint_needs};
use crate::flow::{Emit, Flow, NodeId, NodeKind};
use crate::model::{NonterminalId, Position, ProductionId, RuleId, Symbol};

impl fmt::Display for Unplanned {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::AllowsCircular => "the grammar says `allow circular`",
            Self::NoOrder => {
                "a `fn` captures what needs it, or the order depends on the rule that a phrase takes"
            }
            Self::TooLarge => "its automata would be larger than the limit",
        })
    }
}

impl Automata<'_> {
    /// A rule's label, or its place without the folder.
    pub fn show_rule(&self, id: RuleId) -> String {
        let name = self.spec.rule_name(id);
        name.rsplit_once(['/', '\\'])
            .map_or(name.clone(), |(_, file)| format!("at {file}"))
    }

    pub fn show_production(&self, id: ProductionId) -> String {
        let production = &self.spec.productions[id];
        let right: Vec<_> = production
            .right
            .iter()
            .map(|&symbol| self.spec.symbol_name(symbol))
            .collect();
        let right = if right.is_empty() {
            "<empty>".into()
        } else {
            right.join(" ")
        };
        format!(
            "{} ::= {right}",
            self.spec.symbol_name(Symbol::Nonterminal(production.left))
        )
    }

    /// Such as "visit 1: !Environment gives ^Type, checks and emits".
    pub fn describe(&self, nonterminal: NonterminalId, visit: Visit) -> String {
        let signature = &self.flows.signatures[nonterminal];
        let show = |sign, positions: &[Position], set| {
            let name = |it: &Position| {
                it.name
                    .clone()
                    .unwrap_or_else(|| self.spec.domains.show(it.domain))
            };
            members(set)
                .map(|position| format!(" {sign}{}", name(&positions[position])))
                .collect::<String>()
        };
        let mut goals = Vec::new();
        goals.extend(
            (visit.yields != 0)
                .then(|| format!("gives{}", show('^', &signature.synthesized, visit.yields))),
        );
        goals.extend(visit.checks.then(|| "checks".into()));
        goals.extend(visit.emits.then(|| "emits".into()));
        let given = if visit.given == 0 {
            String::new()
        } else {
            format!(" with{}", show('!', &signature.inherited, visit.given))
        };
        format!(
            "visit {}{given}: {}",
            1 + self.history(visit.before).count(),
            list(&goals, "and")
        )
    }

    /// The most visits that any phrase gets.
    pub fn most_visits(&self) -> usize {
        self.visits
            .iter()
            .map(|visit| 1 + self.history(visit.before).count())
            .max()
            .unwrap_or(0)
    }

    /// The nonterminals whose characteristic graphs the parser looks up.
    pub fn conditional(&self) -> Vec<&str> {
        let nonterminals = self.spec.nonterminals.iter().zip(&self.graphs.of);
        nonterminals
            .filter(|(_, graphs)| graphs.len() > 1)
            .map(|(nonterminal, _)| &*nonterminal.name)
            .collect()
    }

    pub fn summary(&self) -> String {
        let names: Vec<_> = self
            .conditional()
            .iter()
            .map(|name| format!("<{name}>"))
            .collect();
        let transfers = if names.is_empty() {
            "No transfer is conditional.".into()
        } else {
            format!(
                "Transfers depend on the characteristic graphs of {}.",
                list(&names, "and")
            )
        };
        let (plans, steps) = (count(self.plans.len(), "plan"), count(self.steps, "step"));
        format!(
            "The automata have {plans} of {steps} in all, and at most {} to a phrase. {transfers}",
            count(self.most_visits(), "visit")
        )
    }

    /// Each production with its plans, line by line.
    pub fn listing(&self) -> Vec<String> {
        let mut lines = Vec::new();
        let mut plans: Vec<_> = self.plans.iter().collect();
        plans.sort_by_key(|plan| (self.graphs.variants[plan.variant].production, plan.variant));
        for plans in plans.chunk_by(|one, other| one.variant == other.variant) {
            let variant = &self.graphs.variants[plans[0].variant];
            let classes = super::phrases(self.spec, variant.production)
                .filter(|&(_, its)| self.graphs.of[its].len() > 1);
            let classes: Vec<_> = classes
                .map(|(child, _)| {
                    format!(
                        "{} has graph {}",
                        self.show_child(variant.production, child),
                        variant.classes[child] + 1
                    )
                })
                .collect();
            let condition = if classes.is_empty() {
                String::new()
            } else {
                format!(", where {}", list(&classes, "and"))
            };
            lines.push(self.show_production(variant.production) + &condition);
            for plan in plans {
                let visit = self.describe(
                    self.spec.productions[variant.production].left,
                    self.visit(plan.visit),
                );
                lines.push(format!(
                    "  {visit}{}",
                    plan.from
                        .map_or(String::new(), |it| format!(", from state {}", it.index()))
                ));
                self.show_steps(plan, &plan.steps, 2, &mut lines);
            }
        }
        lines
    }

    fn show_child(&self, production: ProductionId, child: usize) -> String {
        let right = &self.spec.productions[production].right;
        let same = |symbols: &[Symbol]| {
            symbols
                .iter()
                .filter(|&&symbol| symbol == right[child])
                .count()
        };
        let name = self.spec.symbol_name(right[child]);
        if same(right) == 1 {
            name
        } else {
            name.replace('>', &format!("#{}>", same(&right[..=child])))
        }
    }

    fn show_steps(
        &self,
        plan: &Plan<'_>,
        steps: &[Step<'_>],
        depth: usize,
        lines: &mut Vec<String>,
    ) {
        let (flow, indent) = (self.flow(plan.variant), "  ".repeat(depth));
        for step in steps {
            let line = match *step {
                Step::Compute(node) | Step::Select(node, _) => match flow.nodes[node].kind {
                    NodeKind::Synthesized { .. } | NodeKind::Line | NodeKind::Unique => continue,
                    _ => format!("compute {}", flow.nodes[node].name),
                },
                Step::Require(constraint) => {
                    let nodes = indexmap::IndexSet::<_>::from_iter(constraint_needs(
                        constraint,
                        Captures::Needed,
                    ));
                    match constraint.test {
                        Test::Defined(_) => format!("test that {} is defined", names(flow, nodes)),
                        Test::Holds(..) => format!("test {}", names(flow, nodes)),
                    }
                }
                Step::Transfer { child, entry } => {
                    let (entry, production) = (
                        self.entry(entry),
                        self.graphs.variants[plan.variant].production,
                    );
                    let visit = self.describe(entry.nonterminal, self.visit(entry.visit));
                    format!(
                        "transfer to {}, {visit}",
                        self.show_child(production, child)
                    )
                }
                Step::Emit(Emit::Terminal(terminal, _)) => {
                    let target = self.flows.target.unwrap_or_default();
                    format!(
                        "emit <{}>",
                        self.spec.outputs[target].terminals[*terminal].name
                    )
                }
                Step::Emit(Emit::Text(_)) => "emit a text".into(),
                Step::Emit(_) => "emit what a call gave".into(),
                Step::Try { rule, ref tests, ref then } => {
                    lines.push(format!(
                        "{indent}try rule {}, and go on below if a test fails",
                        self.show_rule(rule)
                    ));
                    self.show_steps(plan, tests, depth + 1, lines);
                    lines.push(format!("{indent}then"));
                    self.show_steps(plan, then, depth + 1, lines);
                    continue;
                }
                Step::Return { state: Some(state), .. } => {
                    format!("suspend in state {}", state.index())
                }
                Step::Return { .. } => "finish".into(),
            };
            lines.push(format!("{indent}{line}"));
        }
    }
}

fn names(flow: &Flow, nodes: impl IntoIterator<Item = NodeId>) -> String {
    let names: Vec<_> = nodes
        .into_iter()
        .map(|node| &flow.nodes[node].name)
        .collect();
    if names.is_empty() {
        "a constant".into()
    } else {
        list(&names, "and")
    }
}
