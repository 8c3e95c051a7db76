//! What every expression of a specification can refer to: its domains, constructors and functions.

use index_vec::IndexVec;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::files::Files;
use super::types::Types;
use super::typing::{self, Scope};
use crate::model::{ConstructorId, Domain, DomainId, Domains, Function, FunctionId, Specification};
use crate::problems::Report;
use crate::sources::Span;
use crate::syntax::tree::{self, Declaration, Word};

pub struct Context {
    pub report: Report,
    pub types: Types,
    pub domain_names: IndexMap<String, DomainId>,
    /// The names that start with a small letter, and where they are declared.
    pub callees: IndexMap<String, (Callee, Span)>,
    /// For each field name, the declared tuples that have it, and at which place.
    pub fields: IndexMap<String, Vec<(DomainId, usize)>>,
    /// The key domains that have been written, to be checked when all domains are complete.
    pub keys: Vec<(DomainId, Span)>,
    pub ignore_case: bool,
    /// The bytes of the arms that have been copied for their further patterns.
    pub copied: usize,
    functions: IndexVec<FunctionId, Function>,
}

#[derive(Clone, Copy)]
pub enum Callee {
    Constructor(ConstructorId),
    Function(FunctionId),
}

impl Context {
    pub fn new(report: Report, domains: Domains) -> Self {
        let (domain_names, callees, fields, keys, functions) = Default::default();
        Self {
            report,
            types: Types::new(domains),
            domain_names,
            callees,
            fields,
            keys,
            ignore_case: false,
            copied: 0,
            functions,
        }
    }

    /// The context that a checked specification had.
    pub fn of(specification: &Specification) -> Self {
        let mut context = Self::new(Report::default(), specification.domains.clone());
        context.report.sources = specification.sources.clone();
        context.ignore_case = specification.lexicon.ignore_case;
        for (id, domain) in specification.domains.all.iter_enumerated() {
            if let Domain::Named { name, .. } = domain {
                context.domain_names.entry(name.clone()).or_insert(id);
            }
            context.note_fields(id);
        }
        for (id, constructor) in specification.domains.constructors.iter_enumerated() {
            context.callees.insert(
                constructor.name.clone(),
                (Callee::Constructor(id), constructor.span),
            );
        }
        for Function { name, span, parameters, result, .. } in &specification.functions {
            let function = Function {
                name: name.clone(),
                span: *span,
                parameters: parameters.clone(),
                result: *result,
                body: None,
            };
            context.callees.insert(
                name.clone(),
                (Callee::Function(context.functions.push(function)), *span),
            );
        }
        context
    }

    pub fn note_fields(&mut self, id: DomainId) {
        let Domain::Tuple(fields) = &self.types.domains.all[id] else {
            return;
        };
        for (index, field) in fields.iter().enumerate() {
            if let Some(name) = &field.name {
                self.fields
                    .entry(name.clone())
                    .or_default()
                    .push((id, index));
            }
        }
    }

    pub fn declare_callee(&mut self, name: &Word, callee: Callee) {
        match self.callees.get(&name.text) {
            Some(&(_, other)) => {
                let (first, second) = if other.file == name.span.file {
                    (other.min(name.span), other.max(name.span))
                } else {
                    (other, name.span)
                };
                self.report
                    .duplicate(format_args!("`{}`", name.text), second, first);
            }
            None => _ = self.callees.insert(name.text.clone(), (callee, name.span)),
        }
    }

    /// The domains of its parameters and of its result.
    pub fn type_of(&self, callee: Callee) -> (Vec<DomainId>, DomainId) {
        match callee {
            Callee::Constructor(id) => {
                let constructor = &self.types.domains.constructors[id];
                (constructor.parameters.clone(), constructor.union)
            }
            Callee::Function(id) => {
                let function = &self.functions[id];
                (
                    function
                        .parameters
                        .iter()
                        .map(|(_, domain)| *domain)
                        .collect(),
                    function.result,
                )
            }
        }
    }

    pub fn function(&self, id: FunctionId) -> &Function {
        &self.functions[id]
    }

    /// Reports any name that stands twice in a list.
    pub fn check_distinct<'a>(&mut self, what: &str, names: impl Iterator<Item = &'a Word>) {
        let mut met = FxHashMap::default();
        for name in names.filter(|name| name.text != "_") {
            let first = *met.entry(&name.text).or_insert(name.span);
            if first != name.span {
                self.report
                    .duplicate(format_args!("the {what} `{}`", name.text), name.span, first);
            }
        }
    }

    /// Declares and checks the functions. Every other domain of the specification must have been declared.
    pub fn functions(&mut self, files: &Files) -> IndexVec<FunctionId, Function> {
        let written = || {
            files.iter().filter_map(|declaration| match declaration {
                Declaration::Function(function) => Some(function),
                _ => None,
            })
        };
        for tree::Function { name, parameters, result, .. } in written() {
            self.check_distinct("parameter", parameters.iter().map(|(name, _)| name));
            let parameters = parameters
                .iter()
                .map(|(name, domain)| (name.text.clone(), self.domain(domain)))
                .collect();
            let result = self.domain(result);
            let id = self.functions.push(Function {
                name: name.text.clone(),
                span: name.span,
                parameters,
                result,
                body: None,
            });
            self.declare_callee(name, Callee::Function(id));
        }
        self.check_keys();
        let check = |(index, written): (usize, &tree::Function)| {
            let Function { name, span, parameters, result, .. } =
                &self.functions[FunctionId::new(index)];
            let (name, span, parameters, result) =
                (name.clone(), *span, parameters.clone(), *result);
            let body = written.body.as_ref().map(|body| {
                typing::check(self, span, &Scope::default(), |typer| {
                    for ((name, _), (_, domain)) in written.parameters.iter().zip(&parameters) {
                        typer.bind(&name.text, *domain, name.span);
                    }
                    typer.expr_because(body, result, written.result.span)
                })
                .0
            });
            Function { name, span, parameters, result, body }
        };
        written().enumerate().map(check).collect()
    }
}
