//! The listing of `neats check --report --automata`: every plan, step by step.

use indexmap::IndexSet;
use neats_runtime::diagnostics::wording::list;
use neats_runtime::program::Test;

use super::{Automata, Step, VariantId, VisitPlan, phrases};
use crate::flow::{Captures, Constraint, Emit, Flow, NodeKind, constraint_needs};
use crate::model::{ProductionId, Symbol};

impl Automata<'_> {
    /// Each variant of each production with its plans, line by line.
    pub fn listing(&self) -> Vec<String> {
        let mut plans: Vec<_> = self.plans.iter().collect();
        plans.sort_by_key(|plan| (self.production_of(plan), plan.variant));

        let mut lines = Vec::new();
        for plans in plans.chunk_by(|one, other| one.variant == other.variant) {
            lines.push(self.show_variant(plans[0].variant));
            for plan in plans {
                let left = self.spec.productions[self.production_of(plan)].left;
                let visit = self.describe(left, self.visit(plan.visit));
                lines.push(match plan.from {
                    Some(state) => format!("  {visit}, from state {}", state.index()),
                    None => format!("  {visit}"),
                });
                self.list_steps(plan, &plan.steps, 2, &mut lines);
            }
        }
        lines
    }

    fn production_of(&self, plan: &VisitPlan<'_>) -> ProductionId {
        self.graphs.variants[plan.variant].production
    }

    /// A production, with the graph of each child that has several.
    fn show_variant(&self, id: VariantId) -> String {
        let variant = &self.graphs.variants[id];
        let mut conditions = Vec::new();
        for (child, nonterminal) in phrases(self.spec, variant.production) {
            if self.graphs.of[nonterminal].len() > 1 {
                let name = self.show_child(variant.production, child);
                conditions.push(format!("{name} has graph {}", variant.classes[child] + 1));
            }
        }

        let production = self.show_production(variant.production);
        if conditions.is_empty() {
            production
        } else {
            format!("{production}, where {}", list(&conditions, "and"))
        }
    }

    /// A symbol of a right side, with a number if it stands there more than once: `<bits#2>`.
    fn show_child(&self, production: ProductionId, child: usize) -> String {
        let right = &self.spec.productions[production].right;
        let symbol = right[child];
        let count_in =
            |symbols: &[Symbol]| symbols.iter().filter(|&&other| other == symbol).count();
        let name = self.spec.symbol_name(symbol);
        if count_in(right) == 1 {
            name
        } else {
            name.replace('>', &format!("#{}>", count_in(&right[..=child])))
        }
    }

    fn list_steps(
        &self,
        plan: &VisitPlan<'_>,
        steps: &[Step<'_>],
        depth: usize,
        lines: &mut Vec<String>,
    ) {
        let flow = self.flow(plan.variant);
        let indent = "  ".repeat(depth);
        for step in steps {
            let line = match *step {
                Step::Compute(node) | Step::Select(node, _) => match flow.nodes[node].kind {
                    // These are only read from the record of the parse.
                    NodeKind::Synthesized { .. } | NodeKind::Line | NodeKind::Unique => continue,
                    _ => format!("compute {}", flow.nodes[node].name),
                },
                Step::Require(constraint) => show_test(flow, constraint),
                Step::Transfer { child, entry } => {
                    let child = self.show_child(self.production_of(plan), child);
                    let entry = self.entry(entry);
                    let visit = self.describe(entry.nonterminal, self.visit(entry.visit));
                    format!("transfer to {child}, {visit}")
                }
                Step::Emit(emit) => self.show_emit(emit),
                Step::Try { rule, ref tests, ref then } => {
                    let rule = self.show_rule(rule);
                    lines.push(format!(
                        "{indent}try rule {rule}, and go on below if a test fails"
                    ));
                    self.list_steps(plan, tests, depth + 1, lines);
                    lines.push(format!("{indent}then"));
                    self.list_steps(plan, then, depth + 1, lines);
                    continue;
                }
                Step::Return { state: Some(state), .. } => {
                    format!("suspend in state {}", state.index())
                }
                Step::Return { state: None, .. } => "finish".into(),
            };
            lines.push(format!("{indent}{line}"));
        }
    }

    fn show_emit(&self, emit: &Emit) -> String {
        match emit {
            Emit::Terminal(terminal, _) => {
                let grammar = &self.spec.outputs[self.flows.target.unwrap_or_default()];
                format!("emit <{}>", grammar.terminals[*terminal].name)
            }
            Emit::Text(_) => "emit a text".into(),
            Emit::Fragment(_) => "emit what a call gave".into(),
            Emit::Child(_) => unreachable!("a child is emitted by a transfer"),
        }
    }
}

/// The test of a constraint, by the names of the nodes that it needs.
fn show_test(flow: &Flow, constraint: &Constraint) -> String {
    let nodes: IndexSet<_> = constraint_needs(constraint, Captures::Needed)
        .into_iter()
        .collect();
    let names: Vec<_> = nodes.iter().map(|&node| &flow.nodes[node].name).collect();
    let subject = if names.is_empty() {
        "a constant".into()
    } else {
        list(&names, "and")
    };
    match constraint.test {
        Test::Defined(_) => format!("test that {subject} is defined"),
        Test::Holds(..) => format!("test {subject}"),
    }
}
