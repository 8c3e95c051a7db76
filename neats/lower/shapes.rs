//! The domains that the run time must know, to check the values that a caller or the host gives it.

use index_vec::IndexVec;
use neats_runtime::program::{Shape, ShapeId, ShapeKind};
use neats_runtime::values::word::Head;
use rustc_hash::FxHashMap;

use crate::model::{Domain, DomainId, Domains};

#[derive(Default)]
pub(super) struct Shapes {
    pub all: IndexVec<ShapeId, Shape>,
    known: FxHashMap<DomainId, ShapeId>,
}

impl Shapes {
    pub fn of(&mut self, domains: &Domains, domain: DomainId) -> ShapeId {
        if let Some(&known) = self.known.get(&domain) {
            return known;
        }
        let id = self
            .all
            .push(Shape { name: domains.show(domain), kind: ShapeKind::Function });
        self.known.insert(domain, id);
        let mut of = |part: &DomainId| neats_runtime::deeper(|| self.of(domains, *part));
        let kind = match domains.resolve(domain) {
            Domain::Integer => ShapeKind::Integer,
            Domain::Real => ShapeKind::Real,
            Domain::Boolean => ShapeKind::Boolean,
            Domain::Name => ShapeKind::Name,
            Domain::Text => ShapeKind::Text,
            Domain::Tuple(fields) => {
                ShapeKind::Tuple(fields.iter().map(|field| of(&field.domain)).collect())
            }
            Domain::Union(constructors) => ShapeKind::Union(
                constructors
                    .iter()
                    .map(|&id| {
                        (
                            Head::of(id),
                            domains.constructors[id]
                                .parameters
                                .iter()
                                .map(&mut of)
                                .collect(),
                        )
                    })
                    .collect(),
            ),
            Domain::Map { key, value } => ShapeKind::Map(of(key), of(value)),
            Domain::Sequence(element) => ShapeKind::Sequence(of(element)),
            Domain::Function { .. } | Domain::Named { .. } => ShapeKind::Function,
        };
        self.all[id].kind = kind;
        id
    }
}
