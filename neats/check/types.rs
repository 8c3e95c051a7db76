//! Domains while they are inferred: unknowns, and unification.
//!
//! An unknown has a place among the model's domains from the start. [`Types::settle`] writes what it turned
//! out to be into that place, so expressions need no second walk.

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Domain, DomainId, Domains};
use crate::syntax::MAX_NESTING;

/// How many parts an inferred domain may have when it is written out.
pub const MAX_PARTS: usize = 10_000;

#[derive(Clone, Copy)]
enum State {
    Known,
    /// The rank keeps chains of links short.
    Open {
        rank: u8,
    },
    Link(DomainId),
}

/// The states that a unification has replaced.
type Trail = Vec<(DomainId, State)>;

/// What is known of a domain's outermost structure.
#[derive(Clone, Copy)]
pub enum Shape<'a> {
    Open(DomainId),
    /// An error has been reported. It fits everything, so that no other follows from it.
    Faulty,
    /// Never a [`Domain::Named`].
    Known(&'a Domain),
}

pub struct Types {
    pub domains: Domains,
    pub integer: DomainId,
    pub real: DomainId,
    pub boolean: DomainId,
    pub name: DomainId,
    pub text: DomainId,
    pub faulty: DomainId,
    /// The unknowns that have been linked since somebody last looked.
    pub linked: Vec<DomainId>,
    states: IndexVec<DomainId, State>,
    /// The number of parts and the depth of each settled domain that is not a declared one.
    measures: FxHashMap<DomainId, (usize, usize)>,
    without_functions: FxHashSet<DomainId>,
}

/// The domains directly inside one, not counting those behind a name or a constructor.
fn parts(domain: &Domain) -> Vec<DomainId> {
    match domain {
        Domain::Tuple(fields) => fields.iter().map(|field| field.domain).collect(),
        Domain::Map { key, value } => vec![*key, *value],
        Domain::Sequence(element) => vec![*element],
        Domain::Function { parameters, result } => {
            parameters.iter().chain([result]).copied().collect()
        }
        _ => Vec::new(),
    }
}

impl Types {
    pub fn new(mut domains: Domains) -> Self {
        let [integer, real, boolean, name, text, faulty] = [
            Domain::Integer,
            Domain::Real,
            Domain::Boolean,
            Domain::Name,
            Domain::Text,
            Domain::Tuple(Vec::new()),
        ]
        .map(|domain| domains.all.push(domain));
        let states = index_vec![State::Known; domains.all.len()];
        let (linked, measures, without_functions) = Default::default();
        Self {
            domains,
            integer,
            real,
            boolean,
            name,
            text,
            faulty,
            linked,
            states,
            measures,
            without_functions,
        }
    }

    pub fn add(&mut self, domain: Domain) -> DomainId {
        self.states.push(State::Known);
        self.domains.all.push(domain)
    }

    pub fn unknown(&mut self) -> DomainId {
        self.states.push(State::Open { rank: 0 });
        self.domains.all.push(Domain::Integer)
    }

    fn find(&self, mut id: DomainId) -> DomainId {
        while let State::Link(next) = self.states[id] {
            id = next;
        }
        id
    }

    /// The domain behind any links and names.
    fn structure(&self, id: DomainId) -> DomainId {
        let mut id = self.find(id);
        while let Domain::Named { definition, .. } = self.domains.all[id] {
            id = definition;
        }
        id
    }

    pub fn shape(&self, id: DomainId) -> Shape<'_> {
        let id = self.structure(id);
        match self.states[id] {
            State::Open { .. } => Shape::Open(id),
            _ if id == self.faulty => Shape::Faulty,
            _ => Shape::Known(&self.domains.all[id]),
        }
    }

    /// Makes two domains the same if they can be, and otherwise changes nothing.
    pub fn unify(&mut self, first: DomainId, second: DomainId) -> bool {
        let Some(trail) = self.link(first, second) else {
            return false;
        };
        self.linked.extend(
            trail
                .iter()
                .map(|(id, _)| *id)
                .filter(|&id| matches!(self.states[id], State::Link(_))),
        );
        true
    }

    pub fn could_unify(&mut self, first: DomainId, second: DomainId) -> bool {
        self.link(first, second)
            .map(|trail| self.undo(trail))
            .is_some()
    }

    fn undo(&mut self, trail: Trail) {
        trail
            .into_iter()
            .rev()
            .for_each(|(id, state)| self.states[id] = state);
    }

    /// A pair that is met again is taken to be equal, which decides recursive domains.
    fn link(&mut self, first: DomainId, second: DomainId) -> Option<Trail> {
        if first == second {
            return Some(Trail::new());
        }
        let (mut work, mut met, mut trail) =
            (vec![(first, second)], FxHashSet::default(), Vec::new());
        while let Some((first, second)) = work.pop() {
            let (first, second) = (self.find(first), self.find(second));
            let mut set = |states: &mut IndexVec<DomainId, State>, id: DomainId, state| {
                trail.push((id, std::mem::replace(&mut states[id], state)));
            };
            match (self.states[first], self.states[second]) {
                _ if first == second => {}
                (State::Open { rank }, State::Open { rank: other }) if rank >= other => {
                    set(&mut self.states, second, State::Link(first));
                    set(
                        &mut self.states,
                        first,
                        State::Open { rank: rank.max(other + 1) },
                    );
                }
                (State::Open { .. }, _) => set(&mut self.states, first, State::Link(second)),
                (_, State::Open { .. }) => set(&mut self.states, second, State::Link(first)),
                _ => {
                    let (first, second) = (self.structure(first), self.structure(second));
                    if first == second
                        || first == self.faulty
                        || second == self.faulty
                        || !met.insert((first, second))
                    {
                        continue;
                    }
                    let (first, second) = (&self.domains.all[first], &self.domains.all[second]);
                    if !same_outside(first, second) {
                        self.undo(trail);
                        return None;
                    }
                    work.extend(parts(first).into_iter().zip(parts(second)));
                }
            }
        }
        Some(trail)
    }

    /// Writes into the places of the unknowns from `first` on. One that nothing decides becomes `Integer`.
    /// Fails if a domain contains itself or is too large for later passes to walk.
    pub fn settle(&mut self, first: DomainId) -> bool {
        let ids = (first.index()..self.states.len()).map(DomainId::new);
        if !ids.clone().all(|id| self.measure(id, first, 0).is_some()) {
            ids.for_each(|id| self.states[id] = State::Link(self.faulty));
            return false;
        }
        for id in ids {
            match self.states[id] {
                State::Known => {}
                State::Open { .. } => self.states[id] = State::Known,
                State::Link(_) => self.domains.all[id] = self.domains.all[self.find(id)].clone(),
            }
        }
        true
    }

    fn measure(&mut self, id: DomainId, first: DomainId, above: usize) -> Option<(usize, usize)> {
        let id = self.find(id);
        let (mut size, mut depth) = self.measures.get(&id).copied().unwrap_or((1, 0));
        if id >= first && size == 1 && above <= MAX_NESTING {
            for part in parts(&self.domains.all[id]) {
                let inner = self.measure(part, first, above + 1)?;
                (size, depth) = (size + inner.0, depth.max(inner.1 + 1));
            }
            if size > 1 {
                self.measures.insert(id, (size, depth));
            }
        }
        (size <= MAX_PARTS && above + depth <= MAX_NESTING).then_some((size, depth))
    }

    /// Whether a value of the domain can hold a function. Its unknowns must not be linked afterwards.
    pub fn holds_functions(&mut self, id: DomainId) -> bool {
        let (mut work, mut met) = (vec![id], FxHashSet::default());
        while let Some(id) = work.pop() {
            let id = self.structure(id);
            if self.without_functions.contains(&id) || !met.insert(id) {
                continue;
            }
            match &self.domains.all[id] {
                Domain::Function { .. } => return true,
                Domain::Union(all) => work.extend(
                    all.iter()
                        .flat_map(|&id| &self.domains.constructors[id].parameters),
                ),
                other => work.extend(parts(other)),
            }
        }
        self.without_functions.extend(met);
        false
    }

    /// The domain for a message: as it is written, with `_` for what is not known, and cut if it is long.
    pub fn describe(&self, id: DomainId) -> String {
        const LONGEST: usize = 120;
        let mut text = String::new();
        self.write(id, false, LONGEST, &mut text);
        neats_runtime::diagnostics::wording::shorten(&text, LONGEST)
    }

    /// What the name of a domain stands for, unless it is a union or has no name.
    pub fn expansion(&self, id: DomainId) -> Option<String> {
        let is_named = matches!(self.domains.all[self.find(id)], Domain::Named { .. });
        (is_named && !matches!(self.shape(id), Shape::Known(Domain::Union(_)))).then(|| {
            format!(
                "`{}` is `{}`",
                self.describe(id),
                self.describe(self.structure(id))
            )
        })
    }

    fn write(&self, id: DomainId, is_operand: bool, most: usize, text: &mut String) {
        let id = self.find(id);
        let domain = &self.domains.all[id];
        // `most` also bounds the depth, since `A***` recurses before it writes.
        if text.chars().count() > most || most == 0 {
            return text.push('…');
        }
        let bracketed =
            is_operand && matches!(domain, Domain::Map { .. } | Domain::Function { .. });
        text.extend(bracketed.then_some('('));
        match domain {
            _ if id == self.faulty || matches!(self.states[id], State::Open { .. }) => {
                text.push('_')
            }
            Domain::Tuple(fields) => {
                self.write_list(
                    fields
                        .iter()
                        .map(|field| (field.name.as_deref(), field.domain)),
                    most,
                    text,
                );
            }
            Domain::Map { key, value } => {
                self.write(*key, true, most - 1, text);
                text.push_str(" -> ");
                self.write(*value, false, most - 1, text);
            }
            Domain::Sequence(element) => {
                self.write(*element, true, most - 1, text);
                text.push('*');
            }
            Domain::Function { parameters, result } => {
                text.push_str("fn");
                self.write_list(
                    parameters.iter().map(|&parameter| (None, parameter)),
                    most,
                    text,
                );
                text.push_str(": ");
                self.write(*result, false, most - 1, text);
            }
            _ => text.push_str(&self.domains.show(id)),
        }
        text.extend(bracketed.then_some(')'));
    }

    fn write_list<'a>(
        &self,
        items: impl Iterator<Item = (Option<&'a str>, DomainId)>,
        most: usize,
        text: &mut String,
    ) {
        text.push('(');
        for (index, (name, domain)) in items.take(most).enumerate() {
            text.push_str(if index > 0 { ", " } else { "" });
            text.extend(name.map(|name| format!("{name}: ")));
            self.write(domain, false, most - 1, text);
            if text.ends_with('…') {
                break;
            }
        }
        text.push(')');
    }
}

/// Whether two structures agree, apart from the domains inside them.
fn same_outside(first: &Domain, second: &Domain) -> bool {
    match (first, second) {
        (Domain::Union(first), Domain::Union(second)) => first.first() == second.first(),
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
