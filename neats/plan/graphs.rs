//! Characteristic graphs (Cohen and Harry's Algorithm 1), merged wherever that does no harm.
//!
//! At first each nonterminal has one graph, the union of all its own. If that puts a cycle into a
//! production, the nonterminals there, and if need be those below them, keep their graphs apart. So
//! a benign grammar has one variant of each production, and its parser looks nothing up.
//!
//! ```text
//! <x !A !_ ^A ^0> ::= "a";       graph 1    the first result needs the first argument
//! <x !_ !B ^0 ^B> ::= "b";       graph 2    the second result needs the second argument
//!
//! <s ^P + Q> ::= <x !Q !P ^P ^Q>;
//! ```
//!
//! With the union of the two graphs, `P` needs `Q` and `Q` needs `P`. So `<x>` keeps them apart,
//! and the production of `<s>` has two variants, neither of which has a cycle. The number of a
//! phrase's graph is called its *class*.

use index_vec::{IndexVec, index_vec};
use indexmap::IndexSet;
use neats_runtime::index_types;

use super::dependences::{Dependences, Graph, merge};
use super::{PositionSet, Unplanned, child_nonterminals, phrases};
use crate::flow::Flows;
use crate::model::{NonterminalId, ProductionId, Specification};

/// The highest number that a graph of a nonterminal may have.
const HIGHEST_CLASS: usize = 255;
/// The most variants of one production.
const MOST_VARIANTS: usize = 4096;
/// The most variants that are looked at in all, counting each time.
const MOST_EFFORT: usize = 500_000;

index_types! {
    /// A [`Variant`]. The first ones are numbered like their productions.
    VariantId;
}

/// A production whose children have certain graphs.
#[derive(Clone, Default)]
pub struct Variant {
    pub production: ProductionId,
    /// The number of each child's graph. It is 0 for a token.
    pub classes: Vec<usize>,
    /// The number of the left side's graph.
    pub class: usize,
}

/// The characteristic graphs of a grammar, and the variants that they give its productions.
pub struct Graphs {
    /// The graphs of each nonterminal.
    pub of: IndexVec<NonterminalId, IndexSet<Graph>>,
    /// Whether a nonterminal's graphs are kept apart, and not merged into one.
    pub is_exact: IndexVec<NonterminalId, bool>,
    pub variants: IndexVec<VariantId, Variant>,
    /// The variants of each production, in the order of their classes with the first child's as the
    /// most significant digit. A production that is in no tree has none.
    pub variants_of: IndexVec<ProductionId, Vec<VariantId>>,
    /// The productions of each nonterminal that the start symbol can reach.
    pub productions: IndexVec<NonterminalId, Vec<ProductionId>>,
}

impl Graphs {
    pub fn new(spec: &Specification, flows: &Flows) -> Result<Self, Unplanned> {
        for signature in &flows.signatures {
            if signature.inherited.len().max(signature.synthesized.len())
                > PositionSet::BITS as usize
            {
                return Err(Unplanned::TooLarge);
            }
        }

        let graphs = Self {
            of: index_vec![IndexSet::new(); spec.nonterminals.len()],
            is_exact: index_vec![false; spec.nonterminals.len()],
            variants: index_vec![Variant::default(); spec.productions.len()],
            variants_of: IndexVec::new(),
            productions: reachable_productions(spec),
        };
        let mut finder = GraphFinder { spec, flows, graphs, effort: 0 };
        finder.find_graphs()?;
        for production in spec.productions.indices() {
            let variants = finder.add_variants(production)?;
            finder.graphs.variants_of.push(variants);
        }
        Ok(finder.graphs)
    }

    /// The dependences in a production whose children have these classes.
    pub(super) fn dependences<'a>(
        &self,
        spec: &Specification,
        flows: &'a Flows,
        production: ProductionId,
        classes: &[usize],
    ) -> Dependences<'a> {
        let mut children = vec![Graph::new(); classes.len()];
        for (child, nonterminal) in phrases(spec, production) {
            children[child].clone_from(&self.of[nonterminal][classes[child]]);
        }
        Dependences { flow: &flows.productions[production], children }
    }
}

/// [`Graphs`] while they are worked out.
struct GraphFinder<'a> {
    spec: &'a Specification,
    flows: &'a Flows,
    graphs: Graphs,
    /// How many variants have been looked at.
    effort: usize,
}

impl GraphFinder<'_> {
    /// Finds the graphs, and starts again with more of them kept apart whenever there is a cycle.
    fn find_graphs(&mut self) -> Result<(), Unplanned> {
        while let Some(cyclic) = self.grow_until_cycle()? {
            self.keep_apart_under(cyclic)?;
            for graphs in &mut self.graphs.of {
                graphs.clear();
            }
        }

        // Some of the graphs that are kept apart stem from unions that have grown since. They are
        // found again from the final unions.
        for (graphs, &is_exact) in self.graphs.of.iter_mut().zip(&self.graphs.is_exact) {
            if is_exact {
                graphs.clear();
            }
        }
        self.grow_until_cycle()?;
        Ok(())
    }

    /// Adds graphs until there are no more, or until a production has a cycle, which it returns.
    fn grow_until_cycle(&mut self) -> Result<Option<ProductionId>, Unplanned> {
        let reachable = self.graphs.productions.iter().flatten();
        let mut pending: IndexSet<ProductionId> = reachable.copied().collect();
        let mut users: IndexVec<NonterminalId, Vec<ProductionId>> =
            index_vec![Vec::new(); self.spec.nonterminals.len()];
        for &production in &pending {
            for child in child_nonterminals(self.spec, production) {
                users[child].push(production);
            }
        }

        while let Some(production) = pending.pop() {
            let left = self.spec.productions[production].left;
            for classes in self.combinations(production)? {
                let Some(graph) = self.project(production, &classes) else {
                    return Ok(Some(production));
                };
                if self.add_graph(left, graph)? {
                    pending.extend(&users[left]);
                }
            }
        }
        Ok(None)
    }

    /// The graph of a production's left side if its children have these classes, or `None` if the
    /// production then has a cycle.
    fn project(&self, production: ProductionId, classes: &[usize]) -> Option<Graph> {
        self.graphs
            .dependences(self.spec, self.flows, production, classes)
            .project()
    }

    /// Adds a graph to those of a nonterminal, or to their union. Returns whether that is a change.
    fn add_graph(
        &mut self,
        nonterminal: NonterminalId,
        mut graph: Graph,
    ) -> Result<bool, Unplanned> {
        let known = &mut self.graphs.of[nonterminal];
        if !self.graphs.is_exact[nonterminal]
            && let Some(union) = known.pop()
        {
            merge(&mut graph, &union);
            let has_grown = graph != union;
            known.insert(graph);
            return Ok(has_grown);
        }

        if known.len() > HIGHEST_CLASS {
            return Err(Unplanned::TooLarge);
        }
        Ok(known.insert(graph))
    }

    /// Keeps apart the graphs of the nonterminals under a production, down to the first level where
    /// some are still merged. If there is no such level, the cycle cannot be avoided.
    fn keep_apart_under(&mut self, cyclic: ProductionId) -> Result<(), Unplanned> {
        let mut suspects: IndexSet<_> = self.children_with_edges(cyclic).collect();
        while suspects.iter().all(|&id| self.graphs.is_exact[id]) {
            let below: Vec<_> = suspects
                .iter()
                .flat_map(|&id| &self.graphs.productions[id])
                .flat_map(|&production| self.children_with_edges(production))
                .collect();
            if below.iter().all(|id| suspects.contains(id)) {
                return Err(Unplanned::NoOrder);
            }
            suspects.extend(below);
        }

        for nonterminal in suspects {
            self.graphs.is_exact[nonterminal] = true;
        }
        Ok(())
    }

    /// The nonterminals of a right side whose graphs have any edge. Only theirs can differ.
    fn children_with_edges(&self, production: ProductionId) -> impl Iterator<Item = NonterminalId> {
        child_nonterminals(self.spec, production)
            .filter(|&id| self.graphs.of[id].iter().flatten().any(|&needs| needs != 0))
    }

    /// Every way to give each child of a production one of its classes.
    fn combinations(&mut self, production: ProductionId) -> Result<Vec<Vec<usize>>, Unplanned> {
        let length = self.spec.productions[production].right.len();
        let mut combinations = vec![vec![0; length]];
        for (child, nonterminal) in phrases(self.spec, production) {
            let count = self.graphs.of[nonterminal].len();
            if combinations.len() * count > MOST_VARIANTS {
                return Err(Unplanned::TooLarge);
            }
            if count == 1 {
                continue;
            }
            for mut classes in std::mem::take(&mut combinations) {
                for class in 0..count {
                    classes[child] = class;
                    combinations.push(classes.clone());
                }
            }
        }

        self.effort += combinations.len();
        if self.effort > MOST_EFFORT {
            return Err(Unplanned::TooLarge);
        }
        Ok(combinations)
    }

    /// Makes the variants of a production. The first gets the production's own number.
    fn add_variants(&mut self, production: ProductionId) -> Result<Vec<VariantId>, Unplanned> {
        let left = self.spec.productions[production].left;
        let is_reachable = !self.graphs.productions[left].is_empty();
        if !is_reachable {
            return Ok(Vec::new());
        }

        let mut ids = Vec::new();
        for classes in self.combinations(production)? {
            // A graph that is not listed has been merged into the union, which is class 0.
            let class = self
                .project(production, &classes)
                .and_then(|graph| self.graphs.of[left].get_index_of(&graph))
                .unwrap_or(0);
            let variant = Variant { production, classes, class };
            if ids.is_empty() {
                let id = VariantId::new(production.index());
                self.graphs.variants[id] = variant;
                ids.push(id);
            } else {
                ids.push(self.graphs.variants.push(variant));
            }
        }
        Ok(ids)
    }
}

/// The productions of each nonterminal, or none if the start symbol cannot reach it.
fn reachable_productions(spec: &Specification) -> IndexVec<NonterminalId, Vec<ProductionId>> {
    let mut unreached: IndexVec<NonterminalId, _> = index_vec![Vec::new(); spec.nonterminals.len()];
    for (id, production) in spec.productions.iter_enumerated() {
        unreached[production.left].push(id);
    }

    let mut reached: IndexVec<NonterminalId, _> = index_vec![Vec::new(); spec.nonterminals.len()];
    let mut pending = vec![spec.start];
    while let Some(left) = pending.pop() {
        for production in std::mem::take(&mut unreached[left]) {
            pending.extend(child_nonterminals(spec, production));
            reached[left].push(production);
        }
    }
    reached
}
