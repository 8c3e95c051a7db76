//! Characteristic graphs (Cohen and Harry's Algorithm 1), merged wherever that does no harm.
//!
//! At first each nonterminal has one graph, the union of all its own. If that puts a cycle into a production,
//! the nonterminals there, and if need be those below them, keep their graphs apart. So a benign grammar has
//! one variant of each production, and its parser looks nothing up.

use index_vec::IndexVec;
use indexmap::IndexSet;
use neats_runtime::index_types;

use super::dependences::{Dependences, Graph};
use super::{Set, Unplanned, phrases};
use crate::flow::Flows;
use crate::model::{NonterminalId, ProductionId, Specification};

/// The most graphs of a nonterminal, variants of a production, and variants looked at in all.
const MOST_CLASSES: usize = 255;
const MOST_VARIANTS: usize = 4096;
const EFFORT: usize = 500_000;

index_types! {
    /// A [`Variant`]. The first ones are numbered like their productions.
    VariantId;
}

/// A production whose children have certain graphs.
#[derive(Clone, Default)]
pub struct Variant {
    pub production: ProductionId,
    /// The number of each child's graph; 0 for a token.
    pub classes: Vec<usize>,
    /// That of the left side.
    pub class: usize,
}

pub struct Graphs {
    pub of: IndexVec<NonterminalId, IndexSet<Graph>>,
    /// Whether its graphs are kept apart.
    pub is_exact: IndexVec<NonterminalId, bool>,
    pub variants: IndexVec<VariantId, Variant>,
    /// With the first child's graph as the most significant digit. None if it is in no tree.
    pub variants_of: IndexVec<ProductionId, Vec<VariantId>>,
    /// The productions of each nonterminal that the start symbol can reach.
    pub productions: IndexVec<NonterminalId, Vec<ProductionId>>,
    effort: usize,
}

impl Graphs {
    pub fn new(spec: &Specification, flows: &Flows) -> Result<Self, Unplanned> {
        let widest = flows
            .signatures
            .iter()
            .map(|its| its.inherited.len().max(its.synthesized.len()))
            .max();
        if widest > Some(Set::BITS as usize) {
            return Err(Unplanned::TooLarge);
        }
        let mut graphs = Self {
            of: spec.nonterminals.iter().map(|_| IndexSet::new()).collect(),
            is_exact: spec.nonterminals.iter().map(|_| false).collect(),
            variants: spec
                .productions
                .iter()
                .map(|_| Variant::default())
                .collect(),
            variants_of: IndexVec::new(),
            productions: reachable(spec),
            effort: 0,
        };
        while let Some(cyclic) = graphs.grow(spec, flows)? {
            graphs.keep_apart(spec, cyclic)?;
            graphs.of.iter_mut().for_each(IndexSet::clear);
        }
        // Some graphs stem from unions that have grown since.
        graphs
            .of
            .iter_mut()
            .zip(&graphs.is_exact)
            .filter(|(_, exact)| **exact)
            .for_each(|(of, _)| of.clear());
        graphs.grow(spec, flows)?;
        for id in spec.productions.indices() {
            let variants = graphs.number_variants(spec, flows, id)?;
            graphs.variants_of.push(variants);
        }
        Ok(graphs)
    }

    /// Adds graphs until there are no more, or until the production that it returns has a cycle.
    fn grow(
        &mut self,
        spec: &Specification,
        flows: &Flows,
    ) -> Result<Option<ProductionId>, Unplanned> {
        let mut pending: IndexSet<ProductionId> =
            self.productions.iter().flatten().copied().collect();
        let mut users: IndexVec<NonterminalId, Vec<_>> =
            spec.nonterminals.iter().map(|_| Vec::new()).collect();
        pending
            .iter()
            .for_each(|&id| phrases(spec, id).for_each(|(_, child)| users[child].push(id)));
        while let Some(id) = pending.pop() {
            let left = spec.productions[id].left;
            for classes in self.combinations(spec, id)? {
                let Some(graph) = self.needs(spec, flows, id, &classes).project() else {
                    return Ok(Some(id));
                };
                if self.add(left, graph)? {
                    pending.extend(&users[left]);
                }
            }
        }
        Ok(None)
    }

    /// Whether it is new.
    fn add(&mut self, nonterminal: NonterminalId, mut graph: Graph) -> Result<bool, Unplanned> {
        let known = &mut self.of[nonterminal];
        if !self.is_exact[nonterminal]
            && let Some(old) = known.pop()
        {
            graph
                .iter_mut()
                .zip(&old)
                .for_each(|(new, old)| *new |= old);
            let is_new = graph != old;
            known.insert(graph);
            return Ok(is_new);
        }
        if known.len() > MOST_CLASSES {
            Err(Unplanned::TooLarge)
        } else {
            Ok(known.insert(graph))
        }
    }

    /// Makes exact the nearest nonterminals under a production that are not yet.
    fn keep_apart(&mut self, spec: &Specification, cyclic: ProductionId) -> Result<(), Unplanned> {
        let can_differ = |&id: &NonterminalId| self.of[id].iter().flatten().any(|&set| set != 0);
        let children = |id| phrases(spec, id).map(|(_, child)| child).filter(can_differ);
        let mut all: IndexSet<_> = children(cyclic).collect();
        while all.iter().all(|&id| self.is_exact[id]) {
            let below: Vec<_> = all
                .iter()
                .flat_map(|&id| &self.productions[id])
                .flat_map(|&id| children(id))
                .collect();
            if below.iter().all(|id| all.contains(id)) {
                return Err(Unplanned::NoOrder);
            }
            all.extend(below);
        }
        all.into_iter().for_each(|id| self.is_exact[id] = true);
        Ok(())
    }

    fn combinations(
        &mut self,
        spec: &Specification,
        id: ProductionId,
    ) -> Result<Vec<Vec<usize>>, Unplanned> {
        let mut all = vec![vec![0; spec.productions[id].right.len()]];
        for (child, nonterminal) in phrases(spec, id) {
            let count = self.of[nonterminal].len();
            if all.len() * count > MOST_VARIANTS {
                return Err(Unplanned::TooLarge);
            }
            let with = |classes: &Vec<usize>, class| {
                [&classes[..child], &[class], &classes[child + 1..]].concat()
            };
            if count != 1 {
                all = all
                    .iter()
                    .flat_map(|classes| (0..count).map(|class| with(classes, class)))
                    .collect();
            }
        }
        self.effort += all.len();
        if self.effort > EFFORT {
            Err(Unplanned::TooLarge)
        } else {
            Ok(all)
        }
    }

    fn number_variants(
        &mut self,
        spec: &Specification,
        flows: &Flows,
        production: ProductionId,
    ) -> Result<Vec<VariantId>, Unplanned> {
        let (left, mut ids) = (spec.productions[production].left, Vec::new());
        if self.productions[left].is_empty() {
            return Ok(ids);
        }
        for classes in self.combinations(spec, production)? {
            let graph = self.needs(spec, flows, production, &classes).project();
            let class = graph
                .and_then(|graph| self.of[left].get_index_of(&graph))
                .unwrap_or(0);
            let id = if ids.is_empty() {
                VariantId::new(production.index())
            } else {
                self.variants.push(Variant::default())
            };
            self.variants[id] = Variant { production, classes, class };
            ids.push(id);
        }
        Ok(ids)
    }

    pub(super) fn needs<'a>(
        &self,
        spec: &Specification,
        flows: &'a Flows,
        id: ProductionId,
        classes: &[usize],
    ) -> Dependences<'a> {
        let mut children = vec![None; classes.len()];
        for (child, nonterminal) in phrases(spec, id) {
            children[child] = Some(self.of[nonterminal][classes[child]].clone());
        }
        Dependences { flow: &flows.productions[id], children }
    }
}

fn reachable(spec: &Specification) -> IndexVec<NonterminalId, Vec<ProductionId>> {
    let mut all: IndexVec<NonterminalId, Vec<_>> =
        spec.nonterminals.iter().map(|_| Vec::new()).collect();
    spec.productions
        .iter_enumerated()
        .for_each(|(id, production)| all[production.left].push(id));
    let mut reached: IndexVec<NonterminalId, _> =
        spec.nonterminals.iter().map(|_| Vec::new()).collect();
    let mut pending = vec![spec.start];
    while let Some(left) = pending.pop() {
        pending.extend(
            all[left]
                .iter()
                .flat_map(|&id| phrases(spec, id))
                .map(|(_, child)| child),
        );
        reached[left].append(&mut all[left]);
    }
    reached
}
