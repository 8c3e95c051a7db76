//! Writes a function for each plan, and for each predicate and output-only nonterminal.

use neats_runtime::built::Layout;

use super::function_names::production_noun;
use super::node_names::RuleShape;
use super::phrase::PhraseVisit;
use super::statements;
use super::writer::BodyWriter;
use crate::flow::NodeId;
use crate::model::{NonterminalId, Symbol};
use crate::plan::{Step, VisitPlanId};

pub(super) fn write_plan(writer: &mut BodyWriter<'_, '_>, layout: &Layout, id: VisitPlanId) {
    let automata = writer.automata;
    let spec = writer.spec;
    let plan = &automata.plans[id];
    let flow = automata.flow(plan.variant);
    let visit = automata.visit(plan.visit);
    let production = automata.graphs.variants[plan.variant].production;
    let left = spec.productions[production].left;

    let shape = RuleShape { left, right: &spec.productions[production].right };
    writer.name_nodes(&production_noun(spec, production), flow, shape);
    let phrase = PhraseVisit::new(writer, layout, plan);

    writer.code.gap();
    writer.code.comment(automata.show_production(production));
    writer.code.comment(automata.describe(left, visit));
    writer.begin_visit(&writer.function_names.plans[id].clone(), visit);
    if let Some(state) = plan.from {
        let saved = phrase.saved(writer, state);
        let after = "]) = run.resume(handle)?;";
        writer.code.list("let (node, [", &saved, after);
    }
    if phrase.reads_ahead() {
        writer.code.line("run.approach(node);");
    }
    if phrase.needs_mark() {
        writer.code.line("let mark = run.mark();");
    }
    statements::write(writer, flow, Some(&phrase), &plan.steps);
    writer.code.close();
}

/// Writes the function for a predicate or an output-only nonterminal.
pub(super) fn write_called<'a>(
    writer: &mut BodyWriter<'_, 'a>,
    id: NonterminalId,
    steps: &'a [Step<'a>],
) {
    let spec = writer.spec;
    let flows = writer.automata.flows;
    let Some(flow) = &flows.called[id] else {
        return;
    };
    let shape = RuleShape { left: id, right: &[] };
    writer.name_nodes(&spec.nonterminals[id].name, flow, shape);
    let parameters: Vec<_> = (0..flows.signatures[id].inherited.len())
        .map(|position| writer.node(NodeId::new(position)))
        .collect();

    let symbol = spec.symbol_name(Symbol::Nonterminal(id));
    let name = writer.function_names.called[&id].clone();
    writer.code.gap();
    writer.code.comment(symbol);
    writer.begin_function(&name, &[], &parameters, "Word");
    statements::write(writer, flow, None, steps);
    writer.code.close();
}
