//! Domain declarations, and domains as they are written anywhere.

use indexmap::IndexMap;
use neats_runtime::Code;
use rustc_hash::FxHashMap;

use super::context::{Callee, Context};
use super::files::Files;
use super::types::Shape;
use crate::model::{Constructor, Domain, DomainId, Field};
use crate::problems::Problem;
use crate::sources::Span;
use crate::syntax::tree::{self, Declaration, DomainKind, Word};

/// A name that leads through more names than this is defined by the structure itself, so that looking
/// behind a name never takes long.
const LONGEST_ALIAS_CHAIN: usize = 8;

pub fn declare(files: &Files, context: &mut Context) {
    let mut declared: IndexMap<DomainId, (&Word, &tree::Domain)> = IndexMap::new();
    for declaration in files.iter() {
        let Declaration::Domain(name, definition) = declaration else {
            continue;
        };
        let id = context
            .types
            .add(Domain::Named { name: name.text.clone(), definition: context.types.faulty });
        let first = *context.domain_names.entry(name.text.clone()).or_insert(id);
        if first != id {
            let (first, _) = declared[&first];
            context.report.duplicate(
                format_args!("the domain `{}`", name.text),
                name.span,
                first.span,
            );
        }
        declared.insert(id, (name, definition));
    }
    for (&id, (_, written)) in &declared {
        let definition = match &written.kind {
            DomainKind::Union(constructors) => context.union(constructors, Some(id)),
            _ => context.domain(written),
        };
        define(context, id, definition);
    }
    shorten_aliases(&declared, context);
    for declaration in files.iter() {
        if let Declaration::Extend(name, constructors) = declaration {
            extend(name, constructors, context);
        }
    }
}

fn define(context: &mut Context, id: DomainId, new: DomainId) {
    if let Domain::Named { definition, .. } = &mut context.types.domains.all[id] {
        *definition = new;
    }
}

/// Also reports and breaks each loop of names.
fn shorten_aliases(declared: &IndexMap<DomainId, (&Word, &tree::Domain)>, context: &mut Context) {
    // For each name, the structure behind it and how many names away that is.
    let mut behind: FxHashMap<DomainId, (DomainId, usize)> = FxHashMap::default();
    for &start in declared.keys() {
        let (mut path, mut id) = (indexmap::IndexSet::new(), start);
        let (structure, mut distance) = loop {
            let Domain::Named { definition, .. } = context.types.domains.all[id] else {
                break (id, 0);
            };
            if let Some(&known) = behind.get(&id) {
                break known;
            }
            if let (index, false) = path.insert_full(id) {
                let name = declared[&id].0;
                let message = format!("the domain `{}` is defined as itself", name.text);
                let mut problem = Problem::new(Code::DomainIsItself, name.span, message);
                for (name, definition) in path[index + 1..].iter().take(5).map(|id| declared[id]) {
                    problem = problem.also(definition.span, format!("by way of `{}`", name.text));
                }
                context.report.add(problem.note(
                    "a domain can contain itself only inside a union, tuple, map, sequence or function",
                ));
                break (context.types.faulty, LONGEST_ALIAS_CHAIN);
            }
            id = definition;
        };
        for id in path.into_iter().rev() {
            distance += 1;
            if distance > LONGEST_ALIAS_CHAIN {
                define(context, id, structure);
            }
            behind.insert(id, (structure, distance));
        }
    }
}

fn extend(name: &Word, constructors: &[tree::Constructor], context: &mut Context) {
    let mut owner = context.named_domain(&name.text, name.span);
    match context.types.shape(owner) {
        Shape::Known(Domain::Union(all)) => {
            owner = context.types.domains.constructors[all[0]].union
        }
        Shape::Known(_) => {
            let problem = Problem::new(
                Code::NotAUnion,
                name.span,
                format!("`{}` is not a union", name.text),
            );
            let help = context.types.expansion(owner);
            context.report.add(
                help.into_iter()
                    .fold(problem, Problem::note)
                    .label("only a union takes more constructors"),
            );
            owner = context.types.faulty;
        }
        _ => owner = context.types.faulty,
    }
    let union = match context.types.domains.all[owner] {
        Domain::Named { definition, .. } => definition,
        _ => owner,
    };
    context.add_constructors(constructors, union, owner);
}

impl Context {
    pub fn domain(&mut self, written: &tree::Domain) -> DomainId {
        let domain = match &written.kind {
            DomainKind::Named(name) => return self.named_domain(name, written.span),
            DomainKind::Union(constructors) => return self.union(constructors, None),
            DomainKind::Tuple(fields) if fields.len() == 1 => {
                let problem = Problem::new(
                    Code::TupleOfOne,
                    written.span,
                    "a tuple has at least two fields",
                );
                self.report
                    .add(problem.help("use the field's domain itself, or add a field"));
                return self.types.faulty;
            }
            DomainKind::Tuple(fields) => {
                self.check_distinct(
                    "field",
                    fields.iter().filter_map(|field| field.name.as_ref()),
                );
                let field = |field: &tree::Field| Field {
                    name: field.name.as_ref().map(|name| name.text.clone()),
                    domain: self.domain(&field.domain),
                };
                Domain::Tuple(fields.iter().map(field).collect())
            }
            DomainKind::Map(written_key, value) => {
                let key = self.domain(written_key);
                self.keys.push((key, written_key.span));
                Domain::Map { key, value: self.domain(value) }
            }
            DomainKind::Sequence(element) => Domain::Sequence(self.domain(element)),
            DomainKind::Function(parameters, result) => Domain::Function {
                parameters: parameters
                    .iter()
                    .map(|parameter| self.domain(parameter))
                    .collect(),
                result: self.domain(result),
            },
        };
        let id = self.types.add(domain);
        self.note_fields(id);
        id
    }

    fn named_domain(&mut self, name: &str, span: Span) -> DomainId {
        let types = &self.types;
        let built_in = [
            ("Integer", types.integer),
            ("Real", types.real),
            ("Boolean", types.boolean),
            ("Name", types.name),
            ("Text", types.text),
        ];
        let known = self.domain_names.get(name).or(built_in
            .iter()
            .find(|(known, _)| *known == name)
            .map(|(_, id)| id));
        if let Some(&id) = known {
            return id;
        }
        let usual = match name {
            "Int" | "Nat" | "Number" => Some("Integer"),
            "Bool" => Some("Boolean"),
            "String" | "Str" => Some("Text"),
            "Float" | "Double" => Some("Real"),
            _ => None,
        };
        let candidates = self
            .domain_names
            .keys()
            .map(String::as_str)
            .chain(built_in.map(|(name, _)| name));
        let help = usual
            .map(|usual| format!("did you mean `{usual}`?"))
            .or_else(|| self.report.nearest(name, "", candidates))
            .unwrap_or_else(|| format!("declare it: `domain {name} = …;`"));
        self.report.unknown(
            name,
            Problem::new(
                Code::UnknownDomain,
                span,
                format!("unknown domain `{name}`"),
            )
            .help(help),
        );
        self.types.faulty
    }

    fn union(&mut self, constructors: &[tree::Constructor], name: Option<DomainId>) -> DomainId {
        let union = self.types.add(Domain::Union(Vec::new()));
        self.add_constructors(constructors, union, name.unwrap_or(union));
        union
    }

    fn add_constructors(
        &mut self,
        constructors: &[tree::Constructor],
        union: DomainId,
        owner: DomainId,
    ) {
        for tree::Constructor { name, parameters } in constructors {
            let parameters = parameters
                .iter()
                .map(|parameter| self.domain(parameter))
                .collect();
            let constructor = Constructor {
                name: name.text.clone(),
                span: name.span,
                union: owner,
                parameters,
            };
            let id = self.types.domains.constructors.push(constructor);
            if let Domain::Union(all) = &mut self.types.domains.all[union] {
                all.push(id);
            }
            self.declare_callee(name, Callee::Constructor(id));
        }
    }

    pub fn check_keys(&mut self) {
        for (key, span) in std::mem::take(&mut self.keys) {
            self.check_comparable(key, span, "the keys of a map are compared");
        }
    }

    pub fn check_comparable(&mut self, domain: DomainId, span: Span, why: &str) {
        if self.types.holds_functions(domain) {
            let message = format!(
                "values of `{}` cannot be compared",
                self.types.describe(domain)
            );
            self.report.add(
                Problem::new(Code::FunctionsCompared, span, message)
                    .label(why)
                    .note("they are, or can hold, functions"),
            );
        }
    }
}
