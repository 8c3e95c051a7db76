//! The rule graphs and all the characteristic graphs of a grammar, for the report.
//!
//! A verdict does as little work as it can: it tests only suspects, drops subsumed graphs, and
//! stops at a cycle. A survey does none of that. It also keeps the trees that precedence rules out.

use index_vec::IndexVec;

use super::budget::Exhausted;
use super::exact::{self, FoundGraphs, Goal};
use super::extent::Extents;
use super::matrix::Matrix;
use super::rule_graph::VertexId;
use super::subject::Subject;
use super::system::{SortId, System, Variant, VariantId};
use super::{ambiguity, merged, reading_choice};
use crate::model::{NonterminalId, RuleId};

/// All that the tests can find out about the dependences in one grammar.
pub struct Survey<'a> {
    system: System<'a>,
    extents: Extents,
    /// The variants that some input uses, in order.
    useful: Vec<VariantId>,
    /// The graphs of the polynomial test.
    merged_graphs: IndexVec<SortId, Matrix>,
    found: FoundGraphs,
}

impl<'a> Survey<'a> {
    /// Surveys a grammar, unless it is too large even for the polynomial test.
    pub fn new(subject: &Subject<'a>) -> Result<Self, Exhausted> {
        let mut system = System::new(subject)?;
        if subject.has_readings() {
            reading_choice::add(subject, &ambiguity::find(subject.syntax), &mut system)?;
        }
        let extents = Extents::new(&system);
        let useful = extents.useful_variants(&system);
        let merged_graphs = merged::test(&system, &extents)?.graphs;
        let found = exact::test(&system, &extents, &useful, Goal::AllGraphs);
        Ok(Self { system, extents, useful, merged_graphs, found })
    }

    /// Whether all characteristic graphs and cycles were found within the budget.
    pub fn is_complete(&self) -> bool {
        self.found.is_complete
    }

    /// The rules that some input uses, in order.
    pub fn rules(&self) -> Vec<RuleId> {
        self.system.rules(&self.useful)
    }

    /// The variants that some input uses, in order.
    pub fn variants(&self) -> impl Iterator<Item = (VariantId, &Variant<'a>)> {
        self.useful.iter().map(|&id| (id, self.variant(id)))
    }

    pub fn variant(&self, id: VariantId) -> &Variant<'a> {
        &self.system.variants[id]
    }

    /// The nonterminal whose trees a sort holds.
    pub fn nonterminal(&self, sort: SortId) -> NonterminalId {
        self.system.sorts[sort].nonterminal
    }

    /// Whether some input uses a nonterminal in this grammar.
    pub fn is_used(&self, nonterminal: NonterminalId) -> bool {
        self.extents.contexts[SortId::of(nonterminal)].is_some()
    }

    /// The characteristic graphs of a nonterminal, in the order of their shortest phrases.
    pub fn graphs(&self, nonterminal: NonterminalId) -> impl Iterator<Item = &Matrix> {
        self.found.characteristic_graphs(SortId::of(nonterminal))
    }

    /// The union of each sort's characteristic graphs, which Mayoh calls SOME. It can have fewer
    /// edges than the graph of the polynomial test, which stands in if the survey is not complete.
    pub fn unions(&self) -> IndexVec<SortId, Matrix> {
        if !self.is_complete() {
            return self.merged_graphs.clone();
        }
        let mut unions = IndexVec::new();
        for (id, sort) in self.system.sorts.iter_enumerated() {
            let mut union = sort.empty_graph();
            for graph in self.found.characteristic_graphs(id) {
                union.unite(graph);
            }
            unions.push(union);
        }
        unions
    }

    /// A cycle that a variant closes in some tree, if one was found.
    pub fn cycle_in_some_tree(&self, id: VariantId) -> Option<Vec<VertexId>> {
        let derivation = self.found.cycles.get(&id)?.derivation;
        let child_graphs = self.found.child_graphs(&self.system, derivation);
        self.variant(id).graph.cycle(&child_graphs)
    }
}
