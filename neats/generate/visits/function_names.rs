//! Names the private functions of a module.
//!
//! ```text
//! a visit to any <statement>, and a later one     visit_statement, visit_statement_again
//! <statement> ::= (loop) "while" …                plan_statement_loop
//! <statement> ::= "if" …                          plan_statement_if
//! the predicate <where comparable>                call_where_comparable
//! function size(…)                                function_size
//! ```

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::generate::names::{FunctionKind, PrivateNames, text_noun};
use crate::model::{
    FunctionId, NonterminalId, Production, ProductionId, Specification, Symbol, Terminal,
};
use crate::plan::{Automata, EntryId, Visit, VisitPlanId};

pub(super) struct FunctionNames {
    names: PrivateNames,
    pub entries: IndexVec<EntryId, String>,
    /// For each entry that tries readings, the function that tests their left sides.
    pub fits: FxHashMap<EntryId, String>,
    pub plans: IndexVec<VisitPlanId, String>,
    pub called: FxHashMap<NonterminalId, String>,
    pub functions: IndexVec<FunctionId, String>,
}

impl FunctionNames {
    pub fn new(automata: &Automata<'_>) -> Self {
        let spec = automata.spec;
        let mut names = PrivateNames::default();

        let mut entries = IndexVec::new();
        let mut fits = FxHashMap::default();
        for (id, dispatch) in automata.dispatches.iter_enumerated() {
            let entry = automata.entry(id);
            let nonterminal = &spec.nonterminals[entry.nonterminal].name;
            let purpose = purpose(automata, automata.visit(entry.visit));
            entries.push(names.function(FunctionKind::Visit, &format!("{nonterminal} {purpose}")));
            if dispatch.trial == Some(id) {
                fits.insert(id, names.function(FunctionKind::Fits, nonterminal));
            }
        }

        let mut plans = IndexVec::new();
        for plan in &automata.plans {
            let production = automata.graphs.variants[plan.variant].production;
            let noun = production_noun(spec, production);
            let purpose = purpose(automata, automata.visit(plan.visit));
            plans.push(names.function(FunctionKind::Plan, &format!("{noun} {purpose}")));
        }

        let mut called = FxHashMap::default();
        for &id in automata.called.keys() {
            let nonterminal = &spec.nonterminals[id].name;
            called.insert(id, names.function(FunctionKind::Call, nonterminal));
        }

        let mut functions = IndexVec::new();
        for function in &spec.functions {
            functions.push(names.function(FunctionKind::Function, &function.name));
        }
        Self { names, entries, fits, plans, called, functions }
    }

    /// A new name for the body of a `fn` that stands in `owner`.
    pub fn closure(&mut self, owner: &str) -> String {
        let noun = format!("in {owner}");
        self.names.function(FunctionKind::Closure, &noun)
    }
}

/// The name of the function that calls any closure with this many arguments.
pub(super) fn application(arity: usize) -> String {
    let plural = if arity == 1 { "" } else { "s" };
    let noun = format!("to {arity} argument{plural}");
    PrivateNames::default().function(FunctionKind::Apply, &noun)
}

/// What to call a production: its left side, and then the label of its first rule or else a symbol
/// of its right side.
pub(super) fn production_noun(spec: &Specification, id: ProductionId) -> String {
    let production = &spec.productions[id];
    let detail = match &spec.rules[production.rules[0]].label {
        // A bare number would look like the one that tells equal names apart.
        Some(label) if label.parse::<u32>().is_ok() => format!("rule {label}"),
        Some(label) => label.clone(),
        None => telling_symbol(spec, production),
    };
    format!("{} {detail}", spec.nonterminals[production.left].name)
}

/// The symbol that most likely tells a production from the others of its nonterminal.
fn telling_symbol(spec: &Specification, production: &Production) -> String {
    let left = Symbol::Nonterminal(production.left);
    let mut keywords = Vec::new();
    let mut signs = Vec::new();
    let mut others = Vec::new();
    for &symbol in production.right.iter().filter(|&&symbol| symbol != left) {
        match symbol {
            Symbol::Nonterminal(id) => others.push(&spec.nonterminals[id].name),
            Symbol::Terminal(id) => match &spec.lexicon.terminals[id] {
                Terminal { name, regex: Some(_), .. } => others.push(name),
                Terminal { name, .. } if name.contains(char::is_alphanumeric) => {
                    keywords.push(name)
                }
                Terminal { name, .. } => signs.push(name),
            },
        }
    }

    // In a recursive production a sign is most often an operator.
    let candidates = if production.right.contains(&left) {
        [keywords, signs, others]
    } else {
        [keywords, others, signs]
    };
    match candidates.iter().flatten().next() {
        Some(name) => text_noun(name),
        None => "empty".into(),
    }
}

/// The words that tell a visit from the usual one, which comes first and may emit.
fn purpose(automata: &Automata<'_>, visit: Visit) -> &'static str {
    if visit.before.is_some() {
        "again"
    } else if automata.flows.target.is_some() && visit.checks && !visit.with_output {
        "to check"
    } else {
        ""
    }
}
