//! The shortest phrase of each sort, and the shortest input around it.
//!
//! ```text
//! <s> ::= "(" <t> ")";                 sort   shortest phrase   shortest context
//! <t> ::= "x" | <t> "+" "x";           s      ( x )             •
//! <u> ::= "y";                         t      x                 ( • )
//!                                      u      y                 none
//! ```
//!
//! A variant is *useful* if its left side has a context and all its right side has phrases, for
//! then some input has it in its tree. Only cycles in useful variants count, and the shortest
//! phrases and contexts fill in the rest of an input that shows one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use index_vec::{IndexVec, index_vec};

use super::system::{Constituent, SortId, System, Variant, VariantId};

/// A number of tokens. Sums saturate, as a grammar's shortest input can be exponentially long.
pub type Length = u64;

/// The shortest phrase and context of each sort that has them.
pub struct Extents {
    pub phrases: IndexVec<SortId, Option<ShortestPhrase>>,
    pub contexts: IndexVec<SortId, Option<ShortestContext>>,
}

/// A phrase with the fewest tokens. The shorter of two compares as less.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct ShortestPhrase {
    pub length: Length,
    /// The variant at the top of its tree.
    pub variant: VariantId,
}

/// A shortest input with a gap for one phrase. The shorter of two compares as less.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct ShortestContext {
    /// The number of tokens outside the gap.
    pub length: Length,
    /// Where the phrase stands in the variant above it. The start symbol has no such place.
    pub parent: Option<SortUse>,
}

/// A place where a variant uses a sort.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SortUse {
    pub variant: VariantId,
    /// The index in the right side. A call counts as standing after the last symbol.
    pub child: usize,
}

impl Extents {
    pub fn new(system: &System<'_>) -> Self {
        let mut extents = Self {
            phrases: index_vec![None; system.sorts.len()],
            contexts: index_vec![None; system.sorts.len()],
        };
        extents.find_phrases(system);
        extents.find_contexts(system);
        extents
    }

    /// This is Dijkstra's method as Knuth generalised it for grammars: a variant joins the queue
    /// once every sort on its right side has its shortest phrase.
    fn find_phrases(&mut self, system: &System<'_>) {
        let mut queue = BinaryHeap::new();
        let mut missing_phrases: IndexVec<VariantId, usize> = IndexVec::new();
        for (id, variant) in system.variants.iter_enumerated() {
            missing_phrases.push(variant.phrases().count());
            if missing_phrases[id] == 0 {
                let length = variant.right.len() as Length;
                queue.push(Reverse(ShortestPhrase { length, variant: id }));
            }
        }

        let users = system.users();
        while let Some(Reverse(phrase)) = queue.pop() {
            let sort = system.variants[phrase.variant].left;
            if self.phrases[sort].is_some() {
                continue;
            }
            self.phrases[sort] = Some(phrase);

            for &user in &users[sort] {
                missing_phrases[user] -= 1;
                if missing_phrases[user] == 0
                    && let Some(length) = self.length(&system.variants[user].right)
                {
                    queue.push(Reverse(ShortestPhrase { length, variant: user }));
                }
            }
        }
    }

    /// This is Dijkstra's method, from the start symbol down.
    fn find_contexts(&mut self, system: &System<'_>) {
        let whole_input = ShortestContext { length: 0, parent: None };
        let mut queue = BinaryHeap::from([Reverse((whole_input, system.start))]);
        while let Some(Reverse((context, sort))) = queue.pop() {
            if self.contexts[sort].is_some() {
                continue;
            }
            self.contexts[sort] = Some(context);

            for &id in &system.sorts[sort].variants {
                let variant = &system.variants[id];
                let Some(right_length) = self.length(&variant.right) else {
                    continue;
                };
                let end = variant.right.len();
                let calls = variant.calls.iter().map(|&call| (end, call));
                for (child, inner_sort) in variant.phrases().chain(calls) {
                    let gap = self.phrases[inner_sort].map_or(0, |phrase| phrase.length);
                    let inner_context = ShortestContext {
                        length: context.length.saturating_add(right_length - gap),
                        parent: Some(SortUse { variant: id, child }),
                    };
                    queue.push(Reverse((inner_context, inner_sort)));
                }
            }
        }
    }

    /// The fewest tokens that the constituents derive, or `None` if one of them has no phrase.
    fn length(&self, constituents: &[Constituent]) -> Option<Length> {
        let mut sum: Length = 0;
        for constituent in constituents {
            let length = match *constituent {
                Constituent::Token(_) => 1,
                Constituent::Phrase(sort) => self.phrases[sort]?.length,
            };
            sum = sum.saturating_add(length);
        }
        Some(sum)
    }

    /// Whether some input has the variant in its tree.
    pub fn is_useful(&self, variant: &Variant<'_>) -> bool {
        self.contexts[variant.left].is_some() && self.length(&variant.right).is_some()
    }

    /// The variants that some input has in its tree, in order.
    pub fn useful_variants(&self, system: &System<'_>) -> Vec<VariantId> {
        system
            .variants
            .indices()
            .filter(|&id| self.is_useful(&system.variants[id]))
            .collect()
    }
}
