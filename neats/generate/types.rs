//! Domains as Rust types, and their conversions.
//!
//! A union is an enum, a tuple with a name or with named fields a struct, and any other named domain an alias,
//! or a struct of one field if it is defined in terms of itself.

use indexmap::{IndexMap, IndexSet};
use neats_runtime::built::typed::TUPLE_FIELDS;
use neats_runtime::deeper;

use super::code::{Namer, RustText, remark};
use crate::model::{Domain, DomainId, Domains, Field};

pub(super) struct Types<'a> {
    domains: &'a Domains,
    namer: Namer,
    /// The domains that have items of their own, with the items' names.
    items: IndexMap<DomainId, String>,
}

/// A struct, or a variant of an enum.
pub(super) struct Record {
    /// How the notation spells it; empty for a tuple.
    pub spelling: String,
    /// Empty for a struct.
    pub variant: String,
    /// The name of each field, unless they have none, and its type.
    pub fields: Vec<(Option<String>, String)>,
}

/// An item, and what it is made of.
struct TypeDeclaration {
    name: String,
    about: String,
    kind: Kind,
}

enum Kind {
    Alias(String),
    Wrapper(String),
    Struct(Record),
    Enum(Vec<Record>),
}

/// The path from any module of a translator to the types of its domains.
const PREFIX: &str = "domains::";

impl Record {
    /// Its pattern, or its construction, from an expression for each field.
    pub fn with(&self, field: impl Fn(usize) -> String) -> (String, Vec<String>, &'static str) {
        let path = if self.variant.is_empty() {
            "Self".into()
        } else {
            format!("Self::{}", self.variant)
        };
        let item = |(index, (name, _)): (usize, &(Option<String>, _))| {
            name.as_ref()
                .map_or(field(index), |name| format!("{name}: {}", field(index)))
        };
        let items = self.fields.iter().enumerate().map(item).collect();
        match self.fields.first() {
            None => (path, items, ""),
            Some((None, _)) => (path + "(", items, ")"),
            Some(_) => (path + " { ", items, " }"),
        }
    }

    pub fn declare_variant(&self, code: &mut RustText) {
        let types: Vec<_> = self.fields.iter().map(|(_, its)| its.clone()).collect();
        code.line(format!("/// `{}`", remark(&self.spelling)));
        if types.is_empty() {
            code.line(format!("{},", self.variant));
        } else {
            code.list(format!("{}(", self.variant), &types, "),");
        }
    }

    /// The arm that makes it from its spelling and its values.
    pub fn reading_arm(&self, code: &mut RustText) {
        let values: Vec<_> = (0..self.fields.len())
            .map(|index| format!("v{index}"))
            .collect();
        let (before, items, after) = self.with(|index| format!("known.get(v{index})?"));
        code.list(
            format!(
                "({:?}, [{}]) => Some({before}",
                self.spelling,
                values.join(", ")
            ),
            &items,
            format!("{after}),"),
        );
    }

    /// The arm that takes it apart, and puts the values of its fields between two texts.
    pub fn writing_arm(&self, code: &mut RustText, [open, close]: [&str; 2]) {
        let (before, items, after) = self.with(|index| format!("v{index}"));
        let values: Vec<_> = (0..items.len())
            .map(|index| format!("Typed::to_value(v{index})"))
            .collect();
        code.list(
            format!("{before}{}{after} => {open}", items.join(", ")),
            &values,
            format!("{close},"),
        );
    }
}

impl<'a> Types<'a> {
    pub fn new(domains: &'a Domains) -> Self {
        let mut types = Self { domains, namer: Namer::default(), items: IndexMap::new() };
        for (id, domain) in domains.all.iter_enumerated() {
            if let Domain::Named { name, .. } = domain {
                types.items.insert(id, types.namer.camel(name));
            }
        }
        types
    }

    /// The type of a domain. One that needs an item and has no name gets one after the hint.
    pub fn of(&mut self, id: DomainId, hint: &str) -> String {
        if let Some(name) = self.items.get(&id) {
            return format!("{PREFIX}{name}");
        }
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
                format!(
                    "neats_runtime::Map<{}, {}>",
                    self.of(*key, hint),
                    self.of(*value, hint)
                )
            }
            Domain::Tuple(fields) if is_plain(fields) => {
                let fields: Vec<_> = fields
                    .iter()
                    .map(|field| self.of(field.domain, hint))
                    .collect();
                format!("({})", fields.join(", "))
            }
            Domain::Tuple(_) | Domain::Union(_) | Domain::Named { .. } => {
                let named = |its: &Domain| matches!(its, Domain::Named { definition, .. } if *definition == id);
                let owner = domains.all.position(named).unwrap_or_else(|| {
                    self.items
                        .insert(id, self.namer.camel(&format!("{hint} item")));
                    id
                });
                self.of(owner, hint)
            }
        })
    }

    /// Whether the type of one domain holds that of another, by the links that `follows` allows.
    fn leads_to(&self, from: DomainId, to: DomainId, follows: impl Fn(DomainId) -> bool) -> bool {
        let (mut seen, mut next) = (IndexSet::from([from]), 0);
        while let Some(&id) = seen.get_index(next) {
            match &self.domains.all[id] {
                _ if !follows(id) => {}
                Domain::Named { definition: inner, .. } | Domain::Sequence(inner) => {
                    _ = seen.insert(*inner)
                }
                Domain::Map { key, value } => seen.extend([key, value]),
                Domain::Tuple(fields) => seen.extend(fields.iter().map(|field| field.domain)),
                Domain::Union(all) => seen.extend(
                    all.iter()
                        .flat_map(|&it| &self.domains.constructors[it].parameters),
                ),
                _ => {}
            }
            next += 1;
        }
        seen.contains(&to)
    }

    /// The type of a field, in a box if the record would otherwise hold itself.
    fn field(&mut self, id: DomainId, owner: DomainId, hint: &str) -> String {
        let is_inline = |id: DomainId| {
            !matches!(
                self.domains.all[id],
                Domain::Sequence(_) | Domain::Map { .. }
            )
        };
        let is_boxed = self.leads_to(id, owner, is_inline);
        let its = self.of(id, hint);
        if is_boxed {
            format!("neats_runtime::Shared<{its}>")
        } else {
            its
        }
    }

    fn item(&mut self, id: DomainId) -> TypeDeclaration {
        let (domains, name) = (self.domains, self.items[&id].clone());
        let definition = if let Domain::Named { definition, .. } = domains.all[id] {
            definition
        } else {
            id
        };
        let (mut namer, mut kind) = (Namer::default(), None);
        match &domains.all[definition] {
            Domain::Union(constructors) => {
                let variants = constructors.iter().map(|&constructor| {
                    let constructor = &domains.constructors[constructor];
                    let fields = constructor
                        .parameters
                        .iter()
                        .map(|&its| (None, self.field(its, definition, &name)));
                    let (spelling, variant) =
                        (constructor.name.clone(), namer.camel(&constructor.name));
                    Record { spelling, variant, fields: fields.collect() }
                });
                kind = Some(Kind::Enum(variants.collect()));
            }
            Domain::Tuple(fields) => {
                let has_names = fields.iter().any(|field| field.name.is_some());
                let fields = fields.iter().map(|field| {
                    let own =
                        has_names.then(|| namer.snake(field.name.as_deref().unwrap_or("field")));
                    (own, self.field(field.domain, definition, &name))
                });
                kind = Some(Kind::Struct(Record {
                    spelling: String::new(),
                    variant: String::new(),
                    fields: fields.collect(),
                }));
            }
            _ => {}
        }
        let kind = kind.unwrap_or_else(|| {
            let is_structural = |id: DomainId| !matches!(domains.all[id], Domain::Union(_));
            let is_recursive = self.leads_to(definition, id, is_structural);
            let its = self.of(definition, &name);
            if is_recursive {
                Kind::Wrapper(its)
            } else {
                Kind::Alias(its)
            }
        });
        TypeDeclaration { name, about: remark(&domains.show(definition)), kind }
    }

    /// Writes the module `domains`, and the conversions. Nothing may ask for a type after this.
    pub fn write(mut self, code: &mut RustText) {
        let mut items = Vec::new();
        while let Some((&id, _)) = self.items.get_index(items.len()) {
            items.push(self.item(id));
        }
        code.gap();
        code.line("/// The domains of the specification.");
        code.open("pub mod domains");
        code.line("use super::domains;");
        items.iter().for_each(|item| item.declare(code));
        code.close("");
        items.iter().for_each(|item| item.convert(code));
    }
}

fn is_plain(fields: &[Field]) -> bool {
    (2..=TUPLE_FIELDS).contains(&fields.len()) && fields.iter().all(|field| field.name.is_none())
}

pub(super) const DERIVE: &str = "#[derive(Clone, Debug, PartialEq)]";

impl TypeDeclaration {
    fn declare(&self, code: &mut RustText) {
        let name = &self.name;
        code.gap();
        code.line(format!("/// `{}`", self.about));
        if !matches!(self.kind, Kind::Alias(_)) {
            code.line(DERIVE);
        }
        match &self.kind {
            Kind::Alias(its) => code.line(format!("pub type {name} = {its};")),
            Kind::Wrapper(its) => code.line(format!("pub struct {name}(pub {its});")),
            Kind::Struct(Record { fields, .. }) if fields.iter().all(|(own, _)| own.is_none()) => {
                let fields: Vec<_> = fields.iter().map(|(_, its)| format!("pub {its}")).collect();
                code.list(format!("pub struct {name}("), &fields, ");");
            }
            Kind::Struct(Record { fields, .. }) => {
                let field = |(own, its): &(Option<String>, _)| {
                    format!("pub {}: {its},", own.as_deref().unwrap_or_default())
                };
                code.block(format!("pub struct {name}"), fields.iter().map(field));
            }
            Kind::Enum(variants) => {
                code.open(format!("pub enum {name}"));
                variants
                    .iter()
                    .for_each(|variant| variant.declare_variant(code));
                code.close("");
            }
        }
    }

    fn convert(&self, code: &mut RustText) {
        let records = match &self.kind {
            Kind::Alias(_) => return,
            Kind::Wrapper(_) => &[],
            Kind::Struct(record) => std::slice::from_ref(record),
            Kind::Enum(variants) => &variants[..],
        };
        let from_value = "fn from_value(value: &Value, known: &mut Known) -> Option<Self>";
        code.gap();
        code.open(format!("impl Typed for {PREFIX}{}", self.name));
        if records.is_empty() {
            code.block(from_value, ["known.get(value).map(Self)"]);
            code.gap();
            code.block("fn to_value(&self) -> Value", ["Typed::to_value(&self.0)"]);
        } else {
            code.open(from_value);
            code.open("match typed::parts(value)?");
            records.iter().for_each(|record| record.reading_arm(code));
            code.line("_ => None,");
            code.close("");
            code.close("");
            code.gap();
            code.open("fn to_value(&self) -> Value");
            code.open("match self");
            for record in records {
                record.writing_arm(
                    code,
                    [&format!("typed::whole({:?}, [", record.spelling), "])"],
                );
            }
            code.close("");
            code.close("");
        }
        code.close("");
        code.gap();
        code.open(format!("impl fmt::Display for {PREFIX}{}", self.name));
        code.block(FMT, ["fmt::Display::fmt(&Typed::to_value(self), f)"]);
        code.close("");
    }
}

pub(super) const FMT: &str = "fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result";
