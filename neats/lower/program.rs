//! The steps of lowering, in order: the records, the start symbol's parameters, and the functions.

use index_vec::IndexVec;
use neats_runtime::parse::Syntax;
use neats_runtime::program::{
    Address, Interface, Parameter, PlanId, Program, Register, TokenValue,
};
use neats_runtime::scan::Kind;

use super::Detail;
use super::assembler::Assembler;
use super::compiler::{Compiler, SlotContent};
use super::emitters::Emitters;
use super::records::RecordBuilder;
use super::reductions::only_copies;
use crate::flow::{Flows, Term};
use crate::model::{NonterminalId, Role, Specification, Terminal};
use crate::tables::token_kind;

/// A program, with what is needed to read its records in the terms of the flows.
pub(crate) struct Lowered {
    pub program: Program,
    /// For each kind of record, what each slot after the header holds.
    pub contents: IndexVec<PlanId, Vec<SlotContent>>,
}

/// Makes the program. `presets` are values for the first inherited positions of the start symbol.
pub(crate) fn lower(
    spec: &Specification,
    flows: &Flows,
    mut syntax: Syntax,
    presets: &[Term],
    detail: Detail,
) -> Lowered {
    let mut assembler = Assembler::new(spec, flows);
    let emitters = Emitters::new(spec, flows);
    let nonterminals = spec.nonterminals.indices();
    let interfaces = nonterminals.map(|id| interface(&assembler, id)).collect();

    let mut builder = RecordBuilder::new(&mut assembler, &interfaces, &emitters, detail);
    let mut records = Vec::new();
    for (id, production) in spec.productions.iter_enumerated() {
        let record = builder.production(production, &flows.productions[id]);
        syntax.skip_reduction(id, only_copies(&record.plan, production, &emitters));
        records.push(record);
    }
    for id in spec.nonterminals.indices() {
        records.push(builder.nonterminal(id));
    }
    let (plans, contents) = records
        .into_iter()
        .map(|record| (record.plan, record.contents))
        .unzip();

    let parameters = compile_parameters(&mut assembler, presets);
    let functions = compile_functions(&mut assembler);

    let terminals = spec.lexicon.terminals.iter();
    let output_grammar = flows.target.map(|target| &spec.outputs[target]);
    let program = Program {
        syntax,
        tokens: terminals.map(|token| token_value(spec, token)).collect(),
        code: assembler.finish(),
        heap: assembler.heap,
        frame_size: assembler.frame_size,
        plans,
        interfaces,
        lambdas: assembler.lambdas,
        functions,
        hosts: assembler.hosts,
        shapes: assembler.domains.shapes,
        start: spec.start,
        parameters,
        separator: output_grammar.map(|grammar| grammar.separator.clone()),
    };
    Lowered { program, contents }
}

fn interface(assembler: &Assembler<'_>, id: NonterminalId) -> Interface {
    let nonterminal = &assembler.spec.nonterminals[id];
    let signature = &assembler.flows.signatures[id];
    let parser_can_fork = !assembler.spec.allow_conflicts.is_empty();
    let ambiguous = if parser_can_fork && nonterminal.role == Role::Phrase {
        Some(assembler.nonterminal_plan(id))
    } else {
        None
    };
    Interface {
        name: nonterminal.name.clone(),
        inherited: signature.inherited.len() as u32,
        synthesized: signature.synthesized.len() as u32,
        input_inherited: nonterminal.signature.inherited.len() as u32,
        input_synthesized: nonterminal.signature.synthesized.len() as u32,
        ambiguous,
    }
}

/// Describes the inherited positions of the start symbol, and compiles the values given for them.
fn compile_parameters<'a>(assembler: &mut Assembler<'a>, presets: &'a [Term]) -> Vec<Parameter> {
    let Assembler { spec, flows, .. } = *assembler;
    let mut parameters = Vec::new();
    for (index, position) in flows.signatures[spec.start].inherited.iter().enumerate() {
        let mut compiler = Compiler::new(assembler);
        let preset = presets.get(index).map(|term| compiler.block(term));
        compiler.finish_lambdas();

        let shape = assembler.domains.shape_of(&spec.domains, position.domain);
        parameters.push(Parameter { shape, preset });
    }
    parameters
}

/// Compiles the functions that the code so far calls, and those that they call. Returns the address
/// and the name of each.
fn compile_functions(assembler: &mut Assembler<'_>) -> Vec<(Address, String)> {
    let Assembler { spec, flows, .. } = *assembler;
    let mut starts = Vec::new();
    while let Some((id, label)) = assembler.pending_functions.pop() {
        let function = &spec.functions[id];
        assembler.place(label);
        starts.push((assembler.here(), function.name.clone()));

        if let Some(body) = &flows.functions[id] {
            let mut compiler = Compiler::new(assembler);
            compiler.function(function.parameters.len() as Register, body);
            compiler.finish_lambdas();
        }
    }
    starts
}

fn token_value(spec: &Specification, terminal: &Terminal) -> TokenValue {
    match token_kind(spec, terminal) {
        Kind::Quoted | Kind::Bare => TokenValue::Nothing,
        Kind::Name => TokenValue::Name,
        Kind::Integer => TokenValue::Integer,
        Kind::Real => TokenValue::Real,
        Kind::Text => TokenValue::Text,
    }
}
