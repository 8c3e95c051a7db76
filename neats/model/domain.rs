//! Domains: the types of attributes.

use index_vec::IndexVec;
use neats_runtime::index_types;

use super::ConstructorId;
use crate::sources::Span;

index_types! {
    /// A domain as it is written or inferred. Two ids may stand for the same type.
    DomainId;
}

/// All domains of a specification. They form a graph, in which every cycle passes through a
/// [`Domain::Named`].
#[derive(Clone, Debug, Default)]
pub struct Domains {
    pub all: IndexVec<DomainId, Domain>,
    /// The constructors of all unions.
    pub constructors: IndexVec<ConstructorId, Constructor>,
}

/// One node in the graph of [`Domains`].
#[derive(Clone, Debug)]
pub enum Domain {
    Integer,
    Real,
    Boolean,
    Name,
    Text,
    /// What `domain NAME = DEFINITION;` declares. It is the same type as its definition.
    Named {
        name: String,
        definition: DomainId,
    },
    Tuple(Vec<Field>),
    /// The constructors in order of declaration, which is also the order of the values.
    Union(Vec<ConstructorId>),
    Map {
        key: DomainId,
        value: DomainId,
    },
    /// A sequence whose elements have this domain.
    Sequence(DomainId),
    Function {
        parameters: Vec<DomainId>,
        result: DomainId,
    },
}

/// One part of a tuple, such as `depth: Level`.
#[derive(Clone, Debug)]
pub struct Field {
    pub name: Option<String>,
    pub domain: DomainId,
}

/// One case of a union, such as `array(Integer, Type)`. Within a union, the ids of the constructors
/// rise in the order of declaration.
#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: String,
    pub span: Span,
    /// The [`Domain::Named`] that declares the union, or the union itself if it has no name.
    pub union: DomainId,
    pub parameters: Vec<DomainId>,
}

impl Domains {
    /// The structure behind any names. The result is never a [`Domain::Named`].
    pub fn resolve(&self, mut id: DomainId) -> &Domain {
        while let Domain::Named { definition, .. } = &self.all[id] {
            id = *definition;
        }
        &self.all[id]
    }

    /// The domain as the notation writes it, by its name if it has one.
    pub fn show(&self, id: DomainId) -> String {
        match &self.all[id] {
            Domain::Integer => "Integer".into(),
            Domain::Real => "Real".into(),
            Domain::Boolean => "Boolean".into(),
            Domain::Name => "Name".into(),
            Domain::Text => "Text".into(),
            Domain::Named { name, .. } => name.clone(),
            Domain::Tuple(fields) => {
                let fields: Vec<_> = fields.iter().map(|field| self.show_field(field)).collect();
                format!("({})", fields.join(", "))
            }
            Domain::Union(constructors) => {
                let names: Vec<_> = constructors
                    .iter()
                    .map(|&id| self.constructors[id].name.as_str())
                    .collect();
                format!("({})", names.join(" | "))
            }
            Domain::Map { key, value } => {
                format!("{} -> {}", self.show_operand(*key), self.show(*value))
            }
            Domain::Sequence(element) => format!("{}*", self.show_operand(*element)),
            Domain::Function { parameters, result } => {
                let parameters: Vec<_> = parameters.iter().map(|&id| self.show(id)).collect();
                format!("fn({}): {}", parameters.join(", "), self.show(*result))
            }
        }
    }

    fn show_field(&self, field: &Field) -> String {
        match &field.name {
            Some(name) => format!("{name}: {}", self.show(field.domain)),
            None => self.show(field.domain),
        }
    }

    /// The domain as it stands before `->` or `*`, where a map or function needs parentheses.
    fn show_operand(&self, id: DomainId) -> String {
        if matches!(self.all[id], Domain::Map { .. } | Domain::Function { .. }) {
            format!("({})", self.show(id))
        } else {
            self.show(id)
        }
    }
}
