//! Finds the Rust type of each domain.
//!
//! A union is an enum, and a tuple with a name or with named fields is a struct. Any other declared
//! domain is an alias, or a struct of one field if it is defined in terms of itself.
//!
//! ```text
//! domain Tree = leaf | node(Tree, Real);      enum Tree { Leaf, Node(Shared<Tree>, f64) }
//! domain Pair = (left: Name, right: Text);    struct Pair { left: Name, right: Arc<str> }
//! domain Forest = Tree*;                      type Forest = List<Tree>;
//! domain Nest = Nest*;                        struct Nest(List<Nest>);
//! ```

use indexmap::IndexMap;
use neats_runtime::deeper;

use super::copies::{self, CopyName};
use super::declarations::{TypeBody, TypeDeclaration};
use super::holding::{is_rust_tuple, reached};
use super::nesting::{self, Cuts};
use super::records::{RustField, RustRecord};
use crate::generate::code::RustText;
use crate::generate::names::{PublicNames, domain_noun};
use crate::model::{ConstructorId, Domain, DomainId, Domains, Field, Position};

/// The types of one specification.
pub(super) struct RustTypes<'a> {
    domains: &'a Domains,
    names: PublicNames,
    /// The domains that have an item in the module `domains`, with the name of the item.
    items: IndexMap<DomainId, String>,
    copies: Vec<CopyName>,
    cuts: Cuts,
}

impl<'a> RustTypes<'a> {
    pub fn new(domains: &'a Domains) -> Self {
        let mut names = PublicNames::default();
        let (items, copies) = copies::name_domains(domains, &mut names);
        Self { domains, names, items, copies, cuts: Cuts::new(domains) }
    }

    /// The type of a position. If the position has a name, that is the hint.
    pub fn of_position(&mut self, position: &Position, hint: &str) -> String {
        self.of(position.domain, position.name.as_deref().unwrap_or(hint))
    }

    /// The type of a domain, as it is written in any module of the translator. A domain that needs
    /// an item and has no name is named after the hint.
    pub fn of(&mut self, id: DomainId, hint: &str) -> String {
        if let Some(name) = self.items.get(&id) {
            return format!("domains::{name}");
        }
        if self.cuts.is_wrapped(id) {
            let owner = self.owner(id, hint);
            return self.of(owner, hint);
        }
        self.spelled_out(id, hint)
    }

    /// The type of a domain, in terms of the types of its parts if Rust has a way to write that.
    fn spelled_out(&mut self, id: DomainId, hint: &str) -> String {
        let domains = self.domains;
        deeper(|| match &domains.all[id] {
            Domain::Integer => "i64".into(),
            Domain::Real => "f64".into(),
            Domain::Boolean => "bool".into(),
            Domain::Name => "neats_runtime::Name".into(),
            Domain::Text => "std::sync::Arc<str>".into(),
            Domain::Function { .. } => "neats_runtime::Function".into(),
            Domain::Sequence(element) => {
                format!("neats_runtime::List<{}>", self.of(*element, hint))
            }
            Domain::Map { key, value } => {
                let key = self.of(*key, hint);
                let value = self.of(*value, hint);
                format!("neats_runtime::Map<{key}, {value}>")
            }
            Domain::Tuple(fields) if is_rust_tuple(fields) => {
                let field_type = |field: &Field| self.of(field.domain, hint);
                let types: Vec<_> = fields.iter().map(field_type).collect();
                format!("({})", types.join(", "))
            }
            Domain::Tuple(_) | Domain::Union(_) | Domain::Named { .. } => {
                let owner = self.owner(id, hint);
                self.of(owner, hint)
            }
        })
    }

    /// Writes the module `domains`, and the conversions of its types.
    pub fn write(mut self, code: &mut RustText) {
        // A declaration may add items, for the domains without a name inside it.
        let mut declarations = IndexMap::new();
        while let Some((&id, _)) = self.items.get_index(declarations.len()) {
            declarations.insert(id, self.declaration(id));
        }

        code.gap();
        code.line("/// The domains of the specification.");
        code.open("pub mod domains");
        code.line("use super::domains;");
        for declaration in declarations.values() {
            declaration.declare(code);
        }
        if !self.copies.is_empty() {
            code.gap();
            code.comment("Older programs may use these other names for the types above.");
        }
        for copy in &self.copies {
            copy.declare(code, &declarations[&copy.original]);
        }
        code.close();

        for declaration in declarations.values() {
            declaration.implement_traits(code);
        }
        if nesting::needs_roots(self.domains, declarations.keys().copied()) {
            nesting::write_roots(code, declarations.values());
        }
    }

    /// The domain whose item is the type of one that needs an item: the declared domain that it
    /// defines, or else itself with a new item.
    fn owner(&mut self, id: DomainId, hint: &str) -> DomainId {
        let is_declaration = |domain: &Domain| match domain {
            Domain::Named { definition, .. } => *definition == id,
            _ => false,
        };
        if let Some(declared) = self.domains.all.position(is_declaration) {
            return declared;
        }
        let name = self.names.camel(&format!("{hint} item"));
        self.items.insert(id, name);
        id
    }

    fn declaration(&mut self, id: DomainId) -> TypeDeclaration {
        let domains = self.domains;
        let name = self.items[&id].clone();
        let definition = match domains.all[id] {
            Domain::Named { definition, .. } => definition,
            _ => id,
        };
        let body = match &domains.all[definition] {
            Domain::Union(constructors) => self.enumeration(definition, constructors, &name),
            Domain::Tuple(fields) => self.structure(definition, fields, &name),
            _ if self.cuts.is_wrapped(definition) => {
                TypeBody::Wrapper(self.spelled_out(definition, &name))
            }
            _ => {
                // An enum is a type of its own, so a cycle through one does an alias no harm.
                let is_structural = |domain: &Domain| !matches!(domain, Domain::Union(_));
                let inner = self.of(definition, &name);
                if reached(domains, [definition], is_structural).contains(&id) {
                    TypeBody::Wrapper(inner)
                } else {
                    TypeBody::Alias(inner)
                }
            }
        };
        TypeDeclaration { name, notation: domains.show(definition), body }
    }

    fn enumeration(
        &mut self,
        id: DomainId,
        constructors: &[ConstructorId],
        hint: &str,
    ) -> TypeBody {
        let domains = self.domains;
        let mut names = PublicNames::default();
        let mut variants = Vec::new();
        for &constructor in constructors {
            let constructor = &domains.constructors[constructor];
            let field = |&parameter: &DomainId| RustField {
                name: None,
                noun: domain_noun(domains, parameter),
                rust_type: self.field_type(parameter, id, hint),
            };
            let fields = constructor.parameters.iter().map(field).collect();
            let name = names.camel(&constructor.name);
            variants.push(RustRecord::variant(&constructor.name, name, fields));
        }
        TypeBody::Enum(variants)
    }

    fn structure(&mut self, id: DomainId, fields: &[Field], hint: &str) -> TypeBody {
        let has_names = fields.iter().any(|field| field.name.is_some());
        let mut names = PublicNames::default();
        let mut rust_fields = Vec::new();
        for field in fields {
            let rust_type = self.field_type(field.domain, id, hint);
            rust_fields.push(if has_names {
                let noun = field.name.clone().unwrap_or_else(|| "field".into());
                RustField { name: Some(names.snake(&noun)), noun, rust_type }
            } else {
                let noun = domain_noun(self.domains, field.domain);
                RustField { name: None, noun, rust_type }
            });
        }
        TypeBody::Struct(RustRecord::structure(rust_fields))
    }

    /// The type of a field of the tuple or union `record`. It is boxed if the record would
    /// otherwise hold itself, and so have no size, or if it ends a long chain.
    fn field_type(&mut self, id: DomainId, record: DomainId, hint: &str) -> String {
        let is_inline =
            |domain: &Domain| !matches!(domain, Domain::Sequence(_) | Domain::Map { .. });
        let rust_type = self.of(id, hint);
        let holds_itself = reached(self.domains, [id], is_inline).contains(&record);
        if holds_itself || self.cuts.is_boxed(self.domains, id) {
            format!("neats_runtime::Shared<{rust_type}>")
        } else {
            rust_type
        }
    }
}
