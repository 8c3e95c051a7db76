//! The shortest phrase of each sort, and the shortest input around it. What has both is useful.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use index_vec::{IndexVec, index_vec};

use super::system::{Constituent, SortId, System, Variant, VariantId};

/// A number of tokens. Sums saturate, as a grammar's shortest input can be exponentially long.
pub type Length = u64;

pub struct Extents {
    /// With the variant on top.
    pub shortest: IndexVec<SortId, Option<(Length, VariantId)>>,
    pub contexts: IndexVec<SortId, Option<Context>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Context {
    /// Of the input without the phrase.
    pub length: Length,
    /// The variant above, and the index in its right side; a call counts as standing at the end.
    pub parent: Option<(VariantId, usize)>,
}

impl Extents {
    /// Both by Dijkstra's method, the first as Knuth generalised it for grammars.
    pub fn new(system: &System<'_>) -> Self {
        let count = system.sorts.len();
        let mut extents = Self {
            shortest: index_vec![None; count],
            contexts: index_vec![None; count],
        };
        extents.find_phrases(system);
        extents.find_contexts(system);
        extents
    }

    fn find_phrases(&mut self, system: &System<'_>) {
        let users = system.users();
        let mut missing: IndexVec<VariantId, _> = system
            .variants
            .iter()
            .map(|one| one.phrases().count())
            .collect();
        let ready = system
            .variants
            .iter_enumerated()
            .filter(|(id, _)| missing[*id] == 0);
        let mut queue: BinaryHeap<_> = ready
            .map(|(id, one)| Reverse((one.right.len() as Length, id)))
            .collect();
        while let Some(Reverse((length, id))) = queue.pop() {
            let sort = system.variants[id].left;
            if self.shortest[sort].is_none() {
                self.shortest[sort] = Some((length, id));
                for &user in &users[sort] {
                    missing[user] -= 1;
                    if missing[user] == 0 {
                        queue.extend(
                            self.length(&system.variants[user].right)
                                .map(|sum| Reverse((sum, user))),
                        );
                    }
                }
            }
        }
    }

    fn find_contexts(&mut self, system: &System<'_>) {
        let mut queue =
            BinaryHeap::from([Reverse((Context { length: 0, parent: None }, system.start))]);
        while let Some(Reverse((context, sort))) = queue.pop() {
            if self.contexts[sort].is_some() {
                continue;
            }
            self.contexts[sort] = Some(context);
            for &id in &system.sorts[sort].variants {
                let variant = &system.variants[id];
                let Some(whole) = self.length(&variant.right) else {
                    continue;
                };
                for (index, inner) in variant.phrases().chain(
                    variant
                        .calls
                        .iter()
                        .map(|&call| (variant.right.len(), call)),
                ) {
                    let own = self.shortest[inner].map_or(0, |(own, _)| own);
                    let length = context.length.saturating_add(whole - own);
                    queue.push(Reverse((
                        Context { length, parent: Some((id, index)) },
                        inner,
                    )));
                }
            }
        }
    }

    /// The fewest tokens that the parts derive.
    pub fn length(&self, parts: &[Constituent]) -> Option<Length> {
        parts.iter().try_fold(0, |sum: Length, part| {
            Some(
                sum.saturating_add(
                    part.sort()
                        .map_or(Some(1), |sort| Some(self.shortest[sort]?.0))?,
                ),
            )
        })
    }

    /// Whether some input has the variant in its tree.
    pub fn is_useful(&self, variant: &Variant<'_>) -> bool {
        self.contexts[variant.left].is_some() && self.length(&variant.right).is_some()
    }
}
