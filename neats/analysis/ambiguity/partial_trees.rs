//! The result of the search: pairs of readings, each as the top of a derivation tree.

use indexmap::IndexSet;
use neats_runtime::index_types;
use neats_runtime::parse::Symbol;
use rustc_hash::FxBuildHasher;

use crate::model::ProductionId;

index_types! {
    /// A [`Branch`]. Equal branches have the same id.
    BranchId;
}

/// The top of a derivation tree.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum PartialTree {
    /// A token, or a nonterminal that stands for any of its phrases.
    Leaf(Symbol),
    Branch(BranchId),
}

/// An inner node of a [`PartialTree`].
#[derive(PartialEq, Eq, Hash)]
pub struct Branch {
    pub production: ProductionId,
    pub children: Vec<PartialTree>,
}

/// The ambiguous phrases that have been found in a grammar.
#[derive(Default)]
pub struct Ambiguities {
    branches: IndexSet<Branch, FxBuildHasher>,
    /// Each pair is two readings of the same symbols that differ at the top.
    pub pairs: Vec<[BranchId; 2]>,
    /// Whether the search has come to its end, or at least far enough to be trusted.
    pub is_thorough: bool,
}

impl Ambiguities {
    pub fn branch(&self, id: BranchId) -> &Branch {
        &self.branches[id.index()]
    }

    /// The id of a branch, which is added if it is new.
    pub(super) fn intern(&mut self, branch: Branch) -> BranchId {
        BranchId::new(self.branches.insert_full(branch).0)
    }
}
