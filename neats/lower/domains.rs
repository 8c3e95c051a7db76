//! The domains that the run time must know, to check the values that a caller or the host gives it.

use index_vec::IndexVec;
use neats_runtime::deeper;
use neats_runtime::program::{Shape, ShapeId, ShapeKind};
use neats_runtime::values::word::Head;
use rustc_hash::FxHashMap;

use crate::model::{Domain, DomainId, Domains};

/// The domains that a program describes, each as a [`Shape`].
#[derive(Default)]
pub(super) struct DomainTable {
    pub shapes: IndexVec<ShapeId, Shape>,
    ids: FxHashMap<DomainId, ShapeId>,
}

impl DomainTable {
    /// The shape of a domain. If it is new, it is added with the shapes of all its parts.
    pub fn shape_of(&mut self, domains: &Domains, domain: DomainId) -> ShapeId {
        if let Some(&known) = self.ids.get(&domain) {
            return known;
        }

        // A domain may contain itself, so it gets its number before its kind is worked out.
        let placeholder = Shape { name: domains.show(domain), kind: ShapeKind::Function };
        let id = self.shapes.push(placeholder);
        self.ids.insert(domain, id);
        self.shapes[id].kind = deeper(|| self.kind_of(domains, domain));
        id
    }

    fn kind_of(&mut self, domains: &Domains, domain: DomainId) -> ShapeKind {
        let mut shape_of = |part: &DomainId| self.shape_of(domains, *part);
        match domains.resolve(domain) {
            Domain::Integer => ShapeKind::Integer,
            Domain::Real => ShapeKind::Real,
            Domain::Boolean => ShapeKind::Boolean,
            Domain::Name => ShapeKind::Name,
            Domain::Text => ShapeKind::Text,
            Domain::Tuple(fields) => {
                ShapeKind::Tuple(fields.iter().map(|field| shape_of(&field.domain)).collect())
            }
            Domain::Union(constructors) => {
                let mut cases = Vec::new();
                for &constructor in constructors {
                    let parameters = &domains.constructors[constructor].parameters;
                    let shapes = parameters.iter().map(&mut shape_of).collect();
                    cases.push((Head::of(constructor), shapes));
                }
                ShapeKind::Union(cases)
            }
            Domain::Map { key, value } => ShapeKind::Map(shape_of(key), shape_of(value)),
            Domain::Sequence(element) => ShapeKind::Sequence(shape_of(element)),
            Domain::Function { .. } | Domain::Named { .. } => ShapeKind::Function,
        }
    }
}
