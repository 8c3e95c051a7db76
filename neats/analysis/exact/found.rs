//! What the exact test finds: graphs and cycles, each with a derivation that gives it.

use indexmap::IndexMap;
use indexmap::map::Entry;
use neats_runtime::index_types;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::analysis::extent::{Length, SortUse};
use crate::analysis::matrix::Matrix;
use crate::analysis::system::{SortId, System, VariantId};

index_types! {
    /// A graph that the exact test has found.
    FoundId;
}

/// What a graph describes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Owner {
    /// A whole phrase of this sort. The graph is a characteristic graph.
    Phrase(SortId),
    /// A variant up to this phrase of its right side. The graph is the variant's matrix, which has
    /// absorbed its tokens and the phrases before this one.
    Prefix(SortUse),
}

/// How a graph comes about: from a variant, and a graph for each of its first phrases.
#[derive(Clone, Copy)]
pub struct Derivation {
    pub variant: VariantId,
    /// The number of tokens in the variant itself and in the phrases that it has absorbed.
    pub length: Length,
    /// The last phrase that was absorbed, which links to those before it.
    pub(super) last: Option<Absorption>,
}

/// A step of a derivation, in which a prefix of a variant absorbs its next phrase.
#[derive(Clone, Copy)]
pub(super) struct Absorption {
    pub prefix: FoundId,
    pub phrase: FoundId,
}

/// A derivation whose last step closes a cycle.
#[derive(Clone, Copy)]
pub struct CyclicDerivation {
    pub derivation: Derivation,
    /// The length of the shortest whole input that has this derivation in its tree.
    pub input_length: Length,
}

/// The result of the exact test.
#[derive(Default)]
pub struct FoundGraphs {
    /// Every graph that has been met, with its shortest derivation so far. A [`FoundId`] is an
    /// index in this map.
    graphs: IndexMap<(Owner, Matrix), Derivation, FxBuildHasher>,
    /// The graphs that have come out of the queue and have not been dropped as subsumed.
    pub(super) kept: FxHashMap<Owner, Vec<FoundId>>,
    /// For each variant that closes a cycle, the derivation with the shortest input so far.
    pub cycles: IndexMap<VariantId, CyclicDerivation, FxBuildHasher>,
    /// Whether the goal was reached within the budget.
    pub is_complete: bool,
}

impl FoundGraphs {
    /// Records a graph, unless it is known already by a derivation that is as short.
    pub(super) fn insert(
        &mut self,
        owner: Owner,
        graph: Matrix,
        derivation: Derivation,
    ) -> Option<FoundId> {
        match self.graphs.entry((owner, graph)) {
            Entry::Occupied(known) if known.get().length <= derivation.length => None,
            entry => Some(FoundId::new(entry.insert_entry(derivation).index())),
        }
    }

    fn key(&self, id: FoundId) -> &(Owner, Matrix) {
        let (key, _) = self
            .graphs
            .get_index(id.index())
            .expect("graphs are never removed");
        key
    }

    pub(super) fn owner(&self, id: FoundId) -> Owner {
        self.key(id).0
    }

    pub(super) fn graph(&self, id: FoundId) -> &Matrix {
        &self.key(id).1
    }

    pub(super) fn derivation(&self, id: FoundId) -> Derivation {
        self.graphs[id.index()]
    }

    pub(super) fn kept_for(&self, owner: Owner) -> &[FoundId] {
        self.kept.get(&owner).map_or(&[], Vec::as_slice)
    }

    /// The characteristic graphs of a sort, in the order of their shortest phrases.
    pub fn characteristic_graphs(&self, sort: SortId) -> impl Iterator<Item = &Matrix> {
        let kept = self.kept_for(Owner::Phrase(sort));
        kept.iter().map(|&id| self.graph(id))
    }

    /// The cycle with the shortest input, of those that were found.
    pub fn shortest_cycle(&self) -> Option<CyclicDerivation> {
        let cycles = self.cycles.values().copied();
        cycles.min_by_key(|cycle| (cycle.input_length, cycle.derivation.variant))
    }

    /// For each symbol of a derivation's variant, the derivation of the phrase absorbed there. A
    /// token has none, and nor has a phrase after the one that closed a cycle.
    pub fn child_derivations(
        &self,
        system: &System<'_>,
        derivation: Derivation,
    ) -> Vec<Option<Derivation>> {
        self.children(system, derivation)
            .into_iter()
            .map(|child| child.map(|id| self.derivation(id)))
            .collect()
    }

    /// The characteristic graphs of the phrases that [`Self::child_derivations`] lists.
    pub fn child_graphs(
        &self,
        system: &System<'_>,
        derivation: Derivation,
    ) -> Vec<Option<&Matrix>> {
        self.children(system, derivation)
            .into_iter()
            .map(|child| child.map(|id| self.graph(id)))
            .collect()
    }

    fn children(&self, system: &System<'_>, derivation: Derivation) -> Vec<Option<FoundId>> {
        let mut children = vec![None; system.variants[derivation.variant].right.len()];
        let mut last = derivation.last;
        while let Some(Absorption { prefix, phrase }) = last {
            if let Owner::Prefix(next) = self.owner(prefix) {
                children[next.child] = Some(phrase);
            }
            last = self.derivation(prefix).last;
        }
        children
    }
}
