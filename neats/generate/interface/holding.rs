//! Which domains' Rust types hold which others.

use indexmap::IndexSet;
use neats_runtime::built::typed::TUPLE_FIELDS;

use crate::model::{Domain, DomainId, Domains, Field};

/// Whether a tuple that has no name itself is a tuple in Rust too.
pub(super) fn is_rust_tuple(fields: &[Field]) -> bool {
    (2..=TUPLE_FIELDS).contains(&fields.len()) && fields.iter().all(|field| field.name.is_none())
}

/// The domains `from`, and those whose types theirs hold at any depth. The search looks only into
/// the domains that `enters` allows.
pub(super) fn reached(
    domains: &Domains,
    from: impl IntoIterator<Item = DomainId>,
    enters: impl Fn(&Domain) -> bool,
) -> IndexSet<DomainId> {
    let mut reached = IndexSet::from_iter(from);
    let mut next = 0;
    while let Some(&id) = reached.get_index(next) {
        if enters(&domains.all[id]) {
            reached.extend(held_domains(domains, id));
        }
        next += 1;
    }
    reached
}

/// The domains whose types the type of a domain holds directly. That of a function holds none.
pub(super) fn held_domains(domains: &Domains, id: DomainId) -> Vec<DomainId> {
    match &domains.all[id] {
        Domain::Named { definition: inner, .. } | Domain::Sequence(inner) => vec![*inner],
        Domain::Map { key, value } => vec![*key, *value],
        Domain::Tuple(fields) => fields.iter().map(|field| field.domain).collect(),
        Domain::Union(constructors) => constructors
            .iter()
            .flat_map(|&constructor| &domains.constructors[constructor].parameters)
            .copied()
            .collect(),
        Domain::Integer
        | Domain::Real
        | Domain::Boolean
        | Domain::Name
        | Domain::Text
        | Domain::Function { .. } => Vec::new(),
    }
}
