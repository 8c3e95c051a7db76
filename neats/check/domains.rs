//! Domain declarations, and domains as they are written anywhere.
//!
//! All names are entered before any definition is read, so domains may be recursive. After
//! [`declare`] each name leads to a structure in a few steps and never to itself, and each union
//! has all its constructors.
//!
//! ```text
//! domain Tree = leaf | node(Forest);          Tree   ─▶ Union [leaf, node(Forest), stump]
//! domain Forest = Tree*;                 ─▶   Forest ─▶ Sequence(Tree)
//! domain Tree += stump;
//! ```

use indexmap::{IndexMap, IndexSet};
use neats_runtime::Code;
use rustc_hash::FxHashMap;

use super::environment::{Callee, Comparison, Environment};
use super::unifier::Structure;
use crate::load::Declarations;
use crate::model::{Constructor, Domain, DomainId, Field};
use crate::problems::Problem;
use crate::sources::Span;
use crate::syntax::tree::{self, Declaration, DomainKind, Word};

/// A name that leads through more names than this is defined by the structure itself, so that
/// looking behind a name never takes long.
const MAX_ALIAS_CHAIN: usize = 8;

/// How many further names the error for a loop of names points at.
const MAX_ALIASES_SHOWN: usize = 5;

/// `domain NAME = DEFINITION;`
struct DomainDeclaration<'a> {
    name: &'a Word,
    definition: &'a tree::Domain,
}

/// The declaration of each [`Domain::Named`], in order.
type DeclaredDomains<'a> = IndexMap<DomainId, DomainDeclaration<'a>>;

/// Enters the named domains and their constructors into the environment.
pub fn declare(declarations: &Declarations, env: &mut Environment) {
    let declared = declare_names(declarations, env);

    for (&id, declaration) in &declared {
        let definition = match &declaration.definition.kind {
            DomainKind::Union(constructors) => env.union(constructors, Some(id)),
            _ => env.domain(declaration.definition),
        };
        define(id, definition, env);
    }
    shorten_aliases(&declared, env);

    for declaration in declarations.iter() {
        if let Declaration::Extend(name, constructors) = declaration {
            extend_union(name, constructors, env);
        }
    }
}

/// Adds a [`Domain::Named`] for each declaration, as yet without its definition.
fn declare_names<'a>(declarations: &'a Declarations, env: &mut Environment) -> DeclaredDomains<'a> {
    let mut declared = DeclaredDomains::new();
    for declaration in declarations.iter() {
        let Declaration::Domain(name, definition) = declaration else {
            continue;
        };
        let undefined = Domain::Named { name: name.text.clone(), definition: env.unifier.faulty };
        let id = env.unifier.add(undefined);
        declared.insert(id, DomainDeclaration { name, definition });

        let first = *env.domain_names.entry(name.text.clone()).or_insert(id);
        if first != id {
            let what = format!("the domain `{}`", name.text);
            env.problems
                .duplicate(what, name.span, declared[&first].name.span);
        }
    }
    declared
}

/// Sets the definition of a [`Domain::Named`].
fn define(named: DomainId, new_definition: DomainId, env: &mut Environment) {
    if let Domain::Named { definition, .. } = &mut env.unifier.domains.all[named] {
        *definition = new_definition;
    }
}

/// The structure at the end of a chain of names.
#[derive(Clone, Copy)]
struct AliasTarget {
    structure: DomainId,
    /// How many names lead to it.
    distance: usize,
}

/// Cuts long chains of names short, and reports and breaks each loop of names.
fn shorten_aliases(declared: &DeclaredDomains, env: &mut Environment) {
    let mut targets: FxHashMap<DomainId, AliasTarget> = FxHashMap::default();
    for &start in declared.keys() {
        let mut chain = IndexSet::new();
        let mut id = start;
        let mut target = loop {
            let Domain::Named { definition, .. } = env.unifier.domains.all[id] else {
                break AliasTarget { structure: id, distance: 0 };
            };
            if let Some(&known) = targets.get(&id) {
                break known;
            }
            if let Some(index) = chain.get_index_of(&id) {
                let others = chain[index + 1..].iter().map(|other| &declared[other]);
                env.problems
                    .add(defined_as_itself(declared[&id].name, others));
                // At this distance every name of the chain is redefined, which breaks the loop.
                break AliasTarget { structure: env.unifier.faulty, distance: MAX_ALIAS_CHAIN };
            }
            chain.insert(id);
            id = definition;
        };

        for id in chain.into_iter().rev() {
            target.distance += 1;
            if target.distance > MAX_ALIAS_CHAIN {
                define(id, target.structure, env);
            }
            targets.insert(id, target);
        }
    }
}

/// The error for a name that leads back to itself through `others`.
fn defined_as_itself<'a>(
    name: &Word,
    others: impl Iterator<Item = &'a DomainDeclaration<'a>>,
) -> Problem {
    let message = format!("the domain `{}` is defined as itself", name.text);
    let mut problem = Problem::new(Code::DomainIsItself, name.span, message)
        .note("a domain can contain itself only inside a union, tuple, map, sequence or function");
    for other in others.take(MAX_ALIASES_SHOWN) {
        problem = problem.also(
            other.definition.span,
            format!("by way of `{}`", other.name.text),
        );
    }
    problem
}

/// Carries out `domain NAME += CONSTRUCTORS;`. If the name is at fault, the constructors are still
/// declared, and make values of the faulty domain.
fn extend_union(name: &Word, constructors: &[tree::Constructor], env: &mut Environment) {
    let named = env.named_domain(&name.text, name.span);
    let owner = match env.unifier.structure(named) {
        Structure::Known(Domain::Union(existing)) => {
            env.unifier.domains.constructors[existing[0]].union
        }
        Structure::Known(_) => {
            let message = format!("`{}` is not a union", name.text);
            let problem = Problem::new(Code::NotAUnion, name.span, message)
                .label("only a union takes more constructors");
            env.problems
                .add(env.unifier.note_definition(problem, named));
            env.unifier.faulty
        }
        Structure::Unknown(_) | Structure::Faulty => env.unifier.faulty,
    };
    let union = match env.unifier.domains.all[owner] {
        Domain::Named { definition, .. } => definition,
        _ => owner,
    };
    env.add_constructors(constructors, union, owner);
}

impl Environment {
    /// Adds a written domain to the model, and declares the constructors and fields in it.
    pub fn domain(&mut self, written: &tree::Domain) -> DomainId {
        match &written.kind {
            DomainKind::Named(name) => self.named_domain(name, written.span),
            DomainKind::Union(constructors) => self.union(constructors, None),
            DomainKind::Tuple(fields) => self.tuple(fields, written.span),
            DomainKind::Map(written_key, written_value) => {
                let key = self.domain(written_key);
                self.unchecked_keys
                    .push(Comparison::of_keys(key, written_key.span));
                let value = self.domain(written_value);
                self.unifier.add(Domain::Map { key, value })
            }
            DomainKind::Sequence(element) => {
                let element = self.domain(element);
                self.unifier.add(Domain::Sequence(element))
            }
            DomainKind::Function(parameters, result) => {
                let parameters = self.domains(parameters);
                let result = self.domain(result);
                self.unifier.add(Domain::Function { parameters, result })
            }
        }
    }

    fn domains(&mut self, written: &[tree::Domain]) -> Vec<DomainId> {
        written.iter().map(|domain| self.domain(domain)).collect()
    }

    fn tuple(&mut self, written: &[tree::Field], span: Span) -> DomainId {
        if written.len() == 1 {
            let problem = Problem::new(Code::TupleOfOne, span, "a tuple has at least two fields")
                .help("use the field's domain itself, or add a field");
            self.problems.add(problem);
            return self.unifier.faulty;
        }

        self.check_distinct(
            "field",
            written.iter().filter_map(|field| field.name.as_ref()),
        );
        let mut fields = Vec::new();
        for field in written {
            let name = field.name.as_ref().map(|name| name.text.clone());
            fields.push(Field { name, domain: self.domain(&field.domain) });
        }
        let tuple = self.unifier.add(Domain::Tuple(fields));
        self.declare_fields(tuple);
        tuple
    }

    /// The domain of that name. The names that a specification declares hide the built-in ones.
    fn named_domain(&mut self, name: &str, span: Span) -> DomainId {
        if let Some(&declared) = self.domain_names.get(name) {
            return declared;
        }
        let built_in = [
            ("Integer", self.unifier.integer),
            ("Real", self.unifier.real),
            ("Boolean", self.unifier.boolean),
            ("Name", self.unifier.name),
            ("Text", self.unifier.text),
        ];
        if let Some(&(_, id)) = built_in.iter().find(|(known, _)| *known == name) {
            return id;
        }

        let declared = self.domain_names.keys().map(String::as_str);
        let candidates = declared.chain(built_in.map(|(name, _)| name));
        let help = match built_in_equivalent(name) {
            Some(equivalent) => format!("did you mean `{equivalent}`?"),
            None => self
                .problems
                .suggestion(name, "", candidates)
                .unwrap_or_else(|| format!("declare it: `domain {name} = …;`")),
        };
        let problem = Problem::new(
            Code::UnknownDomain,
            span,
            format!("unknown domain `{name}`"),
        );
        self.problems.unknown(name, problem.help(help));
        self.unifier.faulty
    }

    /// Adds a union. `named` is the [`Domain::Named`] that it is the definition of, if any.
    fn union(&mut self, constructors: &[tree::Constructor], named: Option<DomainId>) -> DomainId {
        let union = self.unifier.add(Domain::Union(Vec::new()));
        self.add_constructors(constructors, union, named.unwrap_or(union));
        union
    }

    /// Adds constructors to `union`. Their values have the domain `owner`, which is the name of the
    /// union if it has one.
    fn add_constructors(
        &mut self,
        constructors: &[tree::Constructor],
        union: DomainId,
        owner: DomainId,
    ) {
        for tree::Constructor { name, parameters } in constructors {
            let constructor = Constructor {
                name: name.text.clone(),
                span: name.span,
                union: owner,
                parameters: self.domains(parameters),
            };
            let id = self.unifier.domains.constructors.push(constructor);
            if let Domain::Union(members) = &mut self.unifier.domains.all[union] {
                members.push(id);
            }
            self.declare_callee(name, Callee::Constructor(id));
        }
    }
}

/// The built-in domain for what other languages call `name`.
fn built_in_equivalent(name: &str) -> Option<&'static str> {
    match name {
        "Int" | "Nat" | "Number" => Some("Integer"),
        "Bool" => Some("Boolean"),
        "String" | "Str" => Some("Text"),
        "Float" | "Double" => Some("Real"),
        _ => None,
    }
}
