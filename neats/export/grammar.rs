//! A specification with one output grammar, as all the exports see it.

use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use neats_runtime::{Code, Diagnostic, Errors};

use super::export_context::ExportContext;
use super::formula::{Formula, FormulaKind, SlotId, SlotResolver};
use super::grouping::rule_group;
use super::rule_group::{NamedSlot, RuleGroup, SlotKind, SlotVariable, Slots};
use crate::model::{
    DomainId, Expr, Function, FunctionId, LocalId, NonterminalId, ProductionId, Specification,
    VariableId,
};

/// All the rules as rule groups, and the functions that they use as formulas.
pub struct ExportedGrammar<'a> {
    pub context: &'a ExportContext<'a>,
    pub spec: &'a Specification,
    pub productions: IndexVec<ProductionId, RuleGroup>,
    /// The productions of each phrase. The start symbol comes first, and the others in the order of
    /// their first rules.
    pub phrases: IndexMap<NonterminalId, Vec<ProductionId>>,
    /// The predicates and output-only nonterminals.
    pub called: Vec<RuleGroup>,
    /// The functions that the rules or the `--in` values use, in the order of declaration.
    pub functions: Vec<(FunctionId, ClosedFormula)>,
    /// The `--in` values, which are the start symbol's inherited attributes.
    pub inherited: Vec<ClosedFormula>,
}

/// An expression that belongs to no rule.
pub struct ClosedFormula {
    /// The parameters, if the expression is the body of a function.
    pub parameters: Slots,
    pub value: Formula,
}

impl<'a> ExportedGrammar<'a> {
    /// Translates the rules and the `--in` values. It fails if they use a function of the host.
    pub fn new(context: &'a ExportContext<'a>, inherited: &[Expr]) -> Result<Self, Errors> {
        let ExportContext { spec, flows, .. } = *context;

        let mut productions = IndexVec::new();
        let mut phrases = IndexMap::from([(spec.start, Vec::new())]);
        for (id, production) in spec.productions.iter_enumerated() {
            let flow = &flows.productions[id];
            productions.push(rule_group(
                context,
                production.left,
                &production.right,
                flow,
            ));
            phrases.entry(production.left).or_default().push(id);
        }

        let mut called = Vec::new();
        for (id, flow) in flows.called.iter_enumerated() {
            if let Some(flow) = flow {
                called.push(rule_group(context, id, &[], flow));
            }
        }

        let inherited: Vec<_> = inherited
            .iter()
            .map(|expr| ClosedFormula::new(spec, expr, &[]))
            .collect();

        let mut calls = Vec::new();
        for group in productions.iter().chain(&called) {
            group
                .choice
                .walk(&|_| true, &mut |formula| note_call(formula, &mut calls));
        }
        for closed in &inherited {
            closed
                .value
                .walk(&mut |formula| note_call(formula, &mut calls));
        }
        let functions = reachable_functions(spec, calls)?;

        Ok(Self {
            context,
            spec,
            productions,
            phrases,
            called,
            functions,
            inherited,
        })
    }
}

/// Adds to `calls` the function that the formula calls at its top, if it is such a call.
fn note_call(formula: &Formula, calls: &mut Vec<FunctionId>) {
    if let FormulaKind::Call(function) = formula.kind {
        calls.push(function);
    }
}

/// Translates these functions and all that they call. Each one without a body is an error.
fn reachable_functions(
    spec: &Specification,
    mut pending: Vec<FunctionId>,
) -> Result<Vec<(FunctionId, ClosedFormula)>, Errors> {
    let mut is_used = index_vec![false; spec.functions.len()];
    let mut functions = Vec::new();
    while let Some(id) = pending.pop() {
        if is_used[id] {
            continue;
        }
        is_used[id] = true;
        if let Function { parameters, body: Some(body), .. } = &spec.functions[id] {
            let closed = ClosedFormula::new(spec, body, parameters);
            closed
                .value
                .walk(&mut |formula| note_call(formula, &mut pending));
            functions.push((id, closed));
        }
    }
    functions.sort_by_key(|(id, _)| *id);

    let mut errors = Vec::new();
    for (id, function) in spec.functions.iter_enumerated() {
        if is_used[id] && function.body.is_none() {
            errors.push(host_function_error(spec, function));
        }
    }
    if errors.is_empty() {
        Ok(functions)
    } else {
        Err(Errors::new(errors))
    }
}

fn host_function_error(spec: &Specification, function: &Function) -> Diagnostic {
    let name = &function.name;
    let message = format!("the function `{name}` has no body, so it cannot be exported");
    Diagnostic::new(Code::HostFunctionExported, message)
        .label(
            spec.sources.locate(function.span),
            "only a Rust program can supply it",
        )
        .help("give it a body")
}

impl ClosedFormula {
    fn new(spec: &Specification, expr: &Expr, parameters: &[(String, DomainId)]) -> Self {
        let mut slots = Slots::new();
        for (name, _) in parameters {
            let mut slot = NamedSlot::new(name, SlotKind::Given);
            slot.variables
                .push(SlotVariable { rule: None, name: name.clone() });
            slots.push(slot);
        }
        let value = Formula::of_expr(expr, spec, &mut slots);
        Self { parameters: slots, value }
    }
}

/// Outside a rule the only slots are the parameters. Checking allows no variables of rules there,
/// and no `line()` or `unique()`.
impl SlotResolver for Slots {
    fn variable(&mut self, _: VariableId) -> SlotId {
        self.push(NamedSlot::new("unknown", SlotKind::Computed))
    }

    fn line(&self) -> Option<SlotId> {
        None
    }

    fn unique(&self) -> Option<SlotId> {
        None
    }

    fn parameter(&self, local: LocalId) -> Option<SlotId> {
        if local.index() < self.len() {
            Some(SlotId::new(local.index()))
        } else {
            None
        }
    }
}
