//! From flows and tables to the program that the run time takes.

use index_vec::IndexVec;
use neats_runtime::parse::Syntax;
use neats_runtime::program::{Interface, Parameter, Plan, PlanId, Program, TokenValue};

use super::assembler::Assembler;
use super::output::Emitters;
use super::plans::{Planner, only_copies};
use super::terms::{Coder, Content};
use crate::flow::{Flows, Term};
use crate::model::{Domain, NonterminalId, Role, Specification, Terminal};

/// How much a program keeps.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Detail {
    /// What translating needs.
    Lean,
    /// Every attribute of every reduction, the way to each child, and a trace: what `Program::inspect` needs.
    Complete,
}

pub(crate) struct Lowered {
    pub program: Program,
    /// What each slot after the header holds.
    pub contents: IndexVec<PlanId, Vec<Content>>,
}

/// `presets` are values for the first inherited positions of the start symbol.
pub(crate) fn lower(
    spec: &Specification,
    flows: &Flows,
    mut syntax: Syntax,
    presets: &[Term],
    detail: Detail,
) -> Lowered {
    let mut out = Assembler::new(spec, flows);
    let interfaces = spec
        .nonterminals
        .indices()
        .map(|id| interface(&out, id))
        .collect();
    let functions_capture = flows.functions.iter().flatten().any(Term::has_lambda);
    let (emitters, is_complete) = (Emitters::new(spec, flows), detail == Detail::Complete);
    let mut planner = Planner {
        out: &mut out,
        interfaces: &interfaces,
        emitters,
        is_complete,
        functions_capture,
    };

    let mut planned = Vec::new();
    planner.out.is_traced = is_complete;
    for (id, production) in spec.productions.iter_enumerated() {
        planned.push(planner.production(production, &flows.productions[id]));
        syntax.skip_reduction(
            id,
            only_copies(&planned[id.index()].0, production, &planner.emitters),
        );
    }
    planner.out.is_traced = false;
    for (id, flow) in flows.called.iter_enumerated() {
        planned.push(match flow {
            Some(flow) => planner.called(id, flow),
            None if interfaces[id].ambiguous.is_some() => (planner.ambiguous(id), Vec::new()),
            None => (Plan::default(), Vec::new()),
        });
    }
    let (plans, contents): (Vec<_>, Vec<_>) = planned.into_iter().unzip();

    let mut parameters = Vec::new();
    for (index, position) in flows.signatures[spec.start].inherited.iter().enumerate() {
        let mut coder = Coder::new(&mut out, 1);
        let preset = presets.get(index).map(|term| coder.block(term));
        coder.lambdas();
        parameters.push(Parameter { shape: out.shapes.of(&spec.domains, position.domain), preset });
    }
    let mut functions = Vec::new();
    while let Some((function, label)) = out.waiting.pop() {
        out.place(label);
        functions.push((out.here(), spec.functions[function].name.clone()));
        let mut coder = Coder::new(&mut out, 1);
        flows.functions[function]
            .iter()
            .for_each(|body| coder.function(spec.functions[function].parameters.len(), body));
        coder.lambdas();
    }

    let program = Program {
        syntax,
        tokens: spec
            .lexicon
            .terminals
            .iter()
            .map(|terminal| token_value(spec, terminal))
            .collect(),
        code: out.finish(),
        heap: out.heap,
        frame_size: out.frame_size,
        plans: plans.into(),
        interfaces,
        lambdas: out.lambdas,
        functions,
        hosts: out.hosts,
        shapes: out.shapes.all,
        start: spec.start,
        parameters,
        separator: flows
            .target
            .map(|target| spec.outputs[target].separator.clone()),
    };
    Lowered { program, contents: contents.into() }
}

fn interface(out: &Assembler<'_>, id: NonterminalId) -> Interface {
    let (nonterminal, signature) = (&out.spec.nonterminals[id], &out.flows.signatures[id]);
    let may_fork = nonterminal.role == Role::Phrase && !out.spec.allow_conflicts.is_empty();
    Interface {
        name: nonterminal.name.clone(),
        inherited: signature.inherited.len() as u32,
        synthesized: signature.synthesized.len() as u32,
        input_inherited: nonterminal.signature.inherited.len() as u32,
        input_synthesized: nonterminal.signature.synthesized.len() as u32,
        ambiguous: may_fork.then(|| out.first_nonterminal_plan + id.index()),
    }
}

fn token_value(spec: &Specification, terminal: &Terminal) -> TokenValue {
    match terminal
        .attribute
        .map(|domain| spec.domains.resolve(domain))
    {
        None => TokenValue::Nothing,
        Some(Domain::Name) => TokenValue::Name,
        Some(Domain::Integer) => TokenValue::Integer,
        Some(Domain::Real) => TokenValue::Real,
        Some(_) => TokenValue::Text,
    }
}
