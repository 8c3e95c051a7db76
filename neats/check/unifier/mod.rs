//! Domains while they are inferred: unknowns, and unification by union-find.
//!
//! An unknown has a place among the model's domains from the start. [`Unifier::settle`] writes what
//! it turned out to be into that place, so expressions need no second walk.

mod describe;

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Domain, DomainId, Domains};
use crate::syntax::MAX_NESTING;

/// How many parts an inferred domain may have when it is written out.
pub const MAX_PARTS: usize = 10_000;

/// The domains of a specification, some of which may be unknowns.
pub struct Unifier {
    pub domains: Domains,
    pub integer: DomainId,
    pub real: DomainId,
    pub boolean: DomainId,
    pub name: DomainId,
    pub text: DomainId,
    /// The domain of whatever has an error. See [`Structure::Faulty`].
    pub faulty: DomainId,
    /// The unknowns that have been linked, until the requirements that wait for them are resumed.
    pub newly_linked: Vec<DomainId>,
    states: IndexVec<DomainId, DomainState>,
    /// The size of each settled domain that has parts and is not a declared one.
    sizes: FxHashMap<DomainId, DomainSize>,
    /// The domains that have been found to hold no functions.
    without_functions: FxHashSet<DomainId>,
}

/// What is known of a domain's outermost structure.
#[derive(Clone, Copy)]
pub enum Structure<'a> {
    /// Nothing is known yet. The id is the same for all the unknowns that have been unified.
    Unknown(DomainId),
    /// An error has been reported. This domain fits every other, so that no more errors follow.
    Faulty,
    /// The structure behind any names, which is never a [`Domain::Named`].
    Known(&'a Domain),
}

/// A node of the union-find forest.
#[derive(Clone, Copy)]
enum DomainState {
    /// The domain is what the model says.
    Known,
    /// An unknown that is the root of its tree. The rank keeps chains of links short.
    Unknown { rank: u8 },
    /// An unknown that has been unified with another domain.
    Link(DomainId),
}

/// The states that a unification has replaced, so that it can be undone.
type Trail = Vec<(DomainId, DomainState)>;

/// How large a domain is when it is written out.
#[derive(Clone, Copy)]
struct DomainSize {
    parts: usize,
    depth: usize,
}

impl DomainSize {
    const LEAF: Self = Self { parts: 1, depth: 0 };
}

impl Unifier {
    /// Adds the built-in domains to `domains`.
    pub fn new(mut domains: Domains) -> Self {
        Self {
            integer: domains.all.push(Domain::Integer),
            real: domains.all.push(Domain::Real),
            boolean: domains.all.push(Domain::Boolean),
            name: domains.all.push(Domain::Name),
            text: domains.all.push(Domain::Text),
            faulty: domains.all.push(Domain::Tuple(Vec::new())),
            states: index_vec![DomainState::Known; domains.all.len()],
            domains,
            newly_linked: Vec::new(),
            sizes: FxHashMap::default(),
            without_functions: FxHashSet::default(),
        }
    }

    /// Adds a domain whose outermost structure is known.
    pub fn add(&mut self, domain: Domain) -> DomainId {
        self.states.push(DomainState::Known);
        self.domains.all.push(domain)
    }

    /// Adds an unknown. Its place holds `Integer`, which it becomes if nothing decides it.
    pub fn unknown(&mut self) -> DomainId {
        self.states.push(DomainState::Unknown { rank: 0 });
        self.domains.all.push(Domain::Integer)
    }

    pub fn structure(&self, id: DomainId) -> Structure<'_> {
        let id = self.behind_names(id);
        match self.states[id] {
            DomainState::Unknown { .. } => Structure::Unknown(id),
            _ if id == self.faulty => Structure::Faulty,
            _ => Structure::Known(&self.domains.all[id]),
        }
    }

    /// The domain behind any links.
    fn find(&self, mut id: DomainId) -> DomainId {
        while let DomainState::Link(next) = self.states[id] {
            id = next;
        }
        id
    }

    /// The domain behind any links and names.
    fn behind_names(&self, id: DomainId) -> DomainId {
        let mut id = self.find(id);
        while let Domain::Named { definition, .. } = self.domains.all[id] {
            id = definition;
        }
        id
    }

    /// Makes two domains the same and returns `true` if they can be, and otherwise changes nothing.
    pub fn unify(&mut self, first: DomainId, second: DomainId) -> bool {
        let Some(trail) = self.try_unify(first, second) else {
            return false;
        };
        for (id, _) in trail {
            if let DomainState::Link(_) = self.states[id] {
                self.newly_linked.push(id);
            }
        }
        true
    }

    /// Whether [`Self::unify`] would succeed. It changes nothing.
    pub fn could_unify(&mut self, first: DomainId, second: DomainId) -> bool {
        let Some(trail) = self.try_unify(first, second) else {
            return false;
        };
        self.undo(trail);
        true
    }

    /// Unifies two domains and returns the changes, or else undoes them and returns `None`.
    fn try_unify(&mut self, first: DomainId, second: DomainId) -> Option<Trail> {
        let mut trail = Trail::new();
        if first == second {
            return Some(trail);
        }

        // A pair that is met again is taken to be equal, which decides recursive domains.
        let mut assumed_equal = FxHashSet::default();
        let mut pending = vec![(first, second)];
        while let Some((first, second)) = pending.pop() {
            let first = self.find(first);
            let second = self.find(second);
            if first == second || self.link_unknown(first, second, &mut trail) {
                continue;
            }

            let first = self.behind_names(first);
            let second = self.behind_names(second);
            let is_faulty = first == self.faulty || second == self.faulty;
            if first == second || is_faulty || !assumed_equal.insert((first, second)) {
                continue;
            }

            let first = &self.domains.all[first];
            let second = &self.domains.all[second];
            if !agree_apart_from_parts(first, second) {
                self.undo(trail);
                return None;
            }
            pending.extend(parts(first).into_iter().zip(parts(second)));
        }
        Some(trail)
    }

    /// Links one of two distinct roots to the other. Returns `false` if neither is an unknown.
    fn link_unknown(&mut self, first: DomainId, second: DomainId, trail: &mut Trail) -> bool {
        use DomainState::{Link, Unknown};
        match (self.states[first], self.states[second]) {
            (Unknown { rank }, Unknown { rank: lower }) if rank >= lower => {
                self.set_state(second, Link(first), trail);
                self.set_state(first, Unknown { rank: rank.max(lower + 1) }, trail);
            }
            (Unknown { .. }, _) => self.set_state(first, Link(second), trail),
            (_, Unknown { .. }) => self.set_state(second, Link(first), trail),
            _ => return false,
        }
        true
    }

    fn set_state(&mut self, id: DomainId, state: DomainState, trail: &mut Trail) {
        trail.push((id, self.states[id]));
        self.states[id] = state;
    }

    fn undo(&mut self, trail: Trail) {
        for (id, state) in trail.into_iter().rev() {
            self.states[id] = state;
        }
    }

    /// Writes what each unknown from `first` on has turned out to be into its place in the model.
    /// One that nothing has decided becomes `Integer`.
    ///
    /// If a domain contains itself or is too large for later passes to walk, all of them become
    /// faulty, and the result is `false`.
    pub fn settle(&mut self, first: DomainId) -> bool {
        let ids = (first.index()..self.states.len()).map(DomainId::new);
        if ids.clone().any(|id| self.measure(id, first, 0).is_none()) {
            for id in ids {
                self.states[id] = DomainState::Link(self.faulty);
            }
            return false;
        }

        for id in ids {
            match self.states[id] {
                DomainState::Known => {}
                DomainState::Unknown { .. } => self.states[id] = DomainState::Known,
                DomainState::Link(_) => {
                    self.domains.all[id] = self.domains.all[self.find(id)].clone();
                }
            }
        }
        true
    }

    /// The size of a domain that stands `level` deep in another, or `None` if it passes a limit.
    /// The domains before `first` are declared or settled, and are not walked.
    ///
    /// There is no occurs check in unification: a domain that contains itself is too deep here.
    fn measure(&mut self, id: DomainId, first: DomainId, level: usize) -> Option<DomainSize> {
        let id = self.find(id);
        let measured = self.sizes.get(&id).copied();
        let mut size = measured.unwrap_or(DomainSize::LEAF);
        if measured.is_none() && id >= first && level <= MAX_NESTING {
            for part in parts(&self.domains.all[id]) {
                let inner = self.measure(part, first, level + 1)?;
                size.parts += inner.parts;
                size.depth = size.depth.max(inner.depth + 1);
            }
            if size.parts > 1 {
                self.sizes.insert(id, size);
            }
        }

        if size.parts > MAX_PARTS || level + size.depth > MAX_NESTING {
            return None;
        }
        Some(size)
    }

    /// Whether a value of the domain can hold a function. The answer is remembered, so the unknowns
    /// in the domain must not be linked afterwards.
    pub fn holds_functions(&mut self, id: DomainId) -> bool {
        let mut visited = FxHashSet::default();
        let mut pending = vec![id];
        while let Some(id) = pending.pop() {
            let id = self.behind_names(id);
            if self.without_functions.contains(&id) || !visited.insert(id) {
                continue;
            }
            match &self.domains.all[id] {
                Domain::Function { .. } => return true,
                Domain::Union(constructors) => {
                    for &constructor in constructors {
                        pending.extend(&self.domains.constructors[constructor].parameters);
                    }
                }
                other => pending.extend(parts(other)),
            }
        }
        self.without_functions.extend(visited);
        false
    }
}

/// The domains directly inside one, not counting those behind a name or a constructor.
pub fn parts(domain: &Domain) -> Vec<DomainId> {
    match domain {
        Domain::Tuple(fields) => fields.iter().map(|field| field.domain).collect(),
        Domain::Map { key, value } => vec![*key, *value],
        Domain::Sequence(element) => vec![*element],
        Domain::Function { parameters, result } => {
            parameters.iter().chain([result]).copied().collect()
        }
        Domain::Integer
        | Domain::Real
        | Domain::Boolean
        | Domain::Name
        | Domain::Text
        | Domain::Named { .. }
        | Domain::Union(_) => Vec::new(),
    }
}

/// Whether two structures are the same type if the domains inside them are.
fn agree_apart_from_parts(first: &Domain, second: &Domain) -> bool {
    match (first, second) {
        // A constructor belongs to one union, so the first one identifies it.
        (Domain::Union(first), Domain::Union(second)) => first.first() == second.first(),
        // The name of a field counts only if both tuples give one.
        (Domain::Tuple(first), Domain::Tuple(second)) => {
            first.len() == second.len()
                && first
                    .iter()
                    .zip(second)
                    .all(|(a, b)| a.name.is_none() || b.name.is_none() || a.name == b.name)
        }
        (
            Domain::Function { parameters: first, .. },
            Domain::Function { parameters: second, .. },
        ) => first.len() == second.len(),
        _ => std::mem::discriminant(first) == std::mem::discriminant(second),
    }
}
