//! From a derivation that closes a cycle to a *witness*, which is an input that has the cycle.
//!
//! The derivation fixes only the phrases that the exact test had absorbed when the cycle closed.
//! The rest of the input is as short as it can be:
//!
//! ```text
//! ┌─ context ─┬──────── the variant that closes the cycle ────────┬─ context ─┐
//! │ shortest  │ phrases with the graphs found │ shortest phrases  │ shortest  │
//! ```

use std::collections::VecDeque;

use super::exact::{Derivation, FoundGraphs};
use super::extent::{Extents, Length, SortUse};
use super::subject::Subject;
use super::system::{Constituent, SortId, System, VariantId};
use crate::model::{Symbol, TerminalId};
use crate::tables::Spellings;

/// The most tokens that are written out. The shortest input with a cycle can be exponentially long.
pub const MAX_WITNESS_TOKENS: Length = 10_000;

/// An input that has a cycle.
pub enum Witness {
    Text(String),
    /// The names of its terminals, for no text scans as them.
    Symbols(String),
    /// It has more than [`MAX_WITNESS_TOKENS`] tokens.
    TooLong,
}

/// The tree of an input that has a cycle. It can be exponentially large, so it is never built, but
/// read off the tables that the tests have made.
pub struct CyclicTree<'s, 'a> {
    pub system: &'s System<'a>,
    extents: &'s Extents,
    pub found: &'s FoundGraphs,
    /// The derivation of the highest node that the cycle passes through.
    pub top: Derivation,
    /// The number of tokens in the whole input.
    pub length: Length,
}

/// A part of the input that has yet to be spelled out as tokens.
enum Unexpanded {
    Token(TerminalId),
    /// A phrase that must have this derivation, for the sake of its graph.
    Derived(Derivation),
    /// A phrase that may be any of its sort.
    Shortest(SortId),
}

impl Witness {
    pub fn of(subject: &Subject<'_>, tree: &CyclicTree<'_, '_>) -> Self {
        if tree.length > MAX_WITNESS_TOKENS {
            return Self::TooLong;
        }

        let tokens = tree.tokens();
        let spellings = Spellings::new(subject.spec, subject.syntax.lexicon());
        if let Some(text) = spellings.join(&tokens) {
            return Self::Text(text);
        }
        let name = |&id| subject.spec.symbol_name(Symbol::Terminal(id));
        let names: Vec<_> = tokens.iter().map(name).collect();
        Self::Symbols(names.join(" "))
    }

    /// The input as a text, if it can be written as one.
    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            Self::Symbols(_) | Self::TooLong => None,
        }
    }
}

impl<'s, 'a> CyclicTree<'s, 'a> {
    /// The tree with the fewest tokens, of those in which the exact test has found a cycle.
    pub fn shortest(
        system: &'s System<'a>,
        extents: &'s Extents,
        found: &'s FoundGraphs,
    ) -> Option<Self> {
        let cycle = found.shortest_cycle()?;
        Some(Self {
            system,
            extents,
            found,
            top: cycle.derivation,
            length: cycle.input_length,
        })
    }

    fn tokens(&self) -> Vec<TerminalId> {
        let mut tokens = Vec::new();
        let mut pending = self.top_in_context();
        while let Some(part) = pending.pop_front() {
            // Empty phrases are passed over, as even their trees can be exponentially large.
            match part {
                Unexpanded::Token(terminal) => tokens.push(terminal),
                Unexpanded::Derived(derivation) => {
                    if derivation.length > 0 {
                        prepend(&mut pending, self.derived_children(derivation));
                    }
                }
                Unexpanded::Shortest(sort) => {
                    if let Some(phrase) = self.extents.phrases[sort]
                        && phrase.length > 0
                    {
                        let right = &self.system.variants[phrase.variant].right;
                        prepend(&mut pending, shortest_parts(right));
                    }
                }
            }
        }
        tokens
    }

    /// The children of the top node, between the siblings of that node and of its ancestors.
    fn top_in_context(&self) -> VecDeque<Unexpanded> {
        let mut parts = VecDeque::from(self.derived_children(self.top));
        let mut inner = self.top.variant;
        while let Some(SortUse { variant, child }) = self.parent(inner) {
            let right = &self.system.variants[variant].right;
            // A call stands after the last symbol, and so has nothing to its right.
            let after = right.get(child + 1..).unwrap_or_default();
            prepend(&mut parts, shortest_parts(&right[..child]));
            parts.extend(shortest_parts(after));
            inner = variant;
        }
        parts
    }

    /// Where the left side of a variant stands in its shortest context.
    fn parent(&self, variant: VariantId) -> Option<SortUse> {
        self.extents.contexts[self.system.variants[variant].left]?.parent
    }

    fn derived_children(&self, derivation: Derivation) -> Vec<Unexpanded> {
        let mut parts = shortest_parts(&self.system.variants[derivation.variant].right);
        let children = self.found.child_derivations(self.system, derivation);
        for (part, child) in parts.iter_mut().zip(children) {
            if let Some(child) = child {
                *part = Unexpanded::Derived(child);
            }
        }
        parts
    }
}

/// The constituents, with a shortest phrase for each sort.
fn shortest_parts(constituents: &[Constituent]) -> Vec<Unexpanded> {
    let part = |constituent: &Constituent| match *constituent {
        Constituent::Token(terminal) => Unexpanded::Token(terminal),
        Constituent::Phrase(sort) => Unexpanded::Shortest(sort),
    };
    constituents.iter().map(part).collect()
}

fn prepend(pending: &mut VecDeque<Unexpanded>, parts: Vec<Unexpanded>) {
    for part in parts.into_iter().rev() {
        pending.push_front(part);
    }
}
