//! Domains: the types of attributes.

use index_vec::IndexVec;
use neats_runtime::index_types;

use super::ConstructorId;
use crate::sources::Span;

index_types! {
    /// A domain as written or inferred. Two ids may stand for the same type.
    DomainId;
}

/// A graph of domains. A cycle in it passes through a [`Domain::Named`].
#[derive(Clone, Debug, Default)]
pub struct Domains {
    pub all: IndexVec<DomainId, Domain>,
    pub constructors: IndexVec<ConstructorId, Constructor>,
}

#[derive(Clone, Debug)]
pub enum Domain {
    Integer,
    Real,
    Boolean,
    Name,
    Text,
    /// What `domain NAME = DEFINITION;` declares: the same type as its definition.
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
    Sequence(DomainId),
    Function {
        parameters: Vec<DomainId>,
        result: DomainId,
    },
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: Option<String>,
    pub domain: DomainId,
}

/// Within a union, ids rise in the order of declaration.
#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: String,
    pub span: Span,
    /// The [`Domain::Named`] that declares the union, or the union itself if it has no name.
    pub union: DomainId,
    pub parameters: Vec<DomainId>,
}

impl Domains {
    /// The structure behind any names.
    pub fn resolve(&self, mut id: DomainId) -> &Domain {
        while let Domain::Named { definition, .. } = &self.all[id] {
            id = *definition;
        }
        &self.all[id]
    }

    /// The domain as the notation writes it, by its name if it has one.
    pub fn show(&self, id: DomainId) -> String {
        let list = |ids: &[DomainId]| {
            ids.iter()
                .map(|&id| self.show(id))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let operand = |id| match self.all[id] {
            Domain::Map { .. } | Domain::Function { .. } => format!("({})", self.show(id)),
            _ => self.show(id),
        };
        match &self.all[id] {
            Domain::Integer => "Integer".into(),
            Domain::Real => "Real".into(),
            Domain::Boolean => "Boolean".into(),
            Domain::Name => "Name".into(),
            Domain::Text => "Text".into(),
            Domain::Named { name, .. } => name.clone(),
            Domain::Tuple(fields) => {
                let field = |field: &Field| match &field.name {
                    Some(name) => format!("{name}: {}", self.show(field.domain)),
                    None => self.show(field.domain),
                };
                format!(
                    "({})",
                    fields.iter().map(field).collect::<Vec<_>>().join(", ")
                )
            }
            Domain::Union(constructors) => {
                let names: Vec<_> = constructors
                    .iter()
                    .map(|&id| self.constructors[id].name.as_str())
                    .collect();
                format!("({})", names.join(" | "))
            }
            Domain::Map { key, value } => format!("{} -> {}", operand(*key), self.show(*value)),
            Domain::Sequence(element) => format!("{}*", operand(*element)),
            Domain::Function { parameters, result } => {
                format!("fn({}): {}", list(parameters), self.show(*result))
            }
        }
    }
}
