//! Where the lookahead of an item comes from, within one state.
//!
//! An item of the kernel has the lookahead that it came with. Any other item has some terminals
//! whatever way led to the state, and may inherit more from items of the kernel:
//!
//! ```text
//! s → "a" • t          the kernel
//! t → • u "+"          inherits from the first
//! u → • "x"            always has "+"
//! ```
//!
//! Denny and Malloy call the two parts `always_follows` and `follow_kernel_items`.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};
use neats_runtime::parse::Symbol;

use super::budget::{Budget, Excess};
use super::items::ItemId;
use super::lalr::Lalr;
use super::lr0::CoreId;
use super::sets::{self, TerminalSet, no_terminals, steps_per_set};

/// Where the lookahead of some items comes from.
#[derive(Clone)]
pub struct Origin {
    pub always: TerminalSet,
    /// Places in the kernel, in order.
    pub kernel: Vec<usize>,
}

/// The origins in the cores that have been asked about.
pub struct Origins<'a> {
    lalr: &'a Lalr,
    /// For each goto of a core, the origin for the first items of its nonterminal.
    known: IndexVec<CoreId, Option<Vec<Origin>>>,
}

impl<'a> Origins<'a> {
    pub fn new(lalr: &'a Lalr) -> Self {
        Self { lalr, known: index_vec![None; lalr.lr0.cores.len()] }
    }

    /// The origin of the union of the lookaheads of some items in the closure of a core.
    pub fn of(
        &mut self,
        core: CoreId,
        items: impl IntoIterator<Item = ItemId>,
        budget: &mut Budget,
    ) -> Result<Origin, Excess> {
        let Lalr { grammar, lr0, .. } = self.lalr;
        let mut origin = Origin { always: no_terminals(grammar), kernel: Vec::new() };
        for item in items {
            budget.spend(steps_per_set(grammar))?;
            if let Ok(place) = lr0.cores[core].kernel.binary_search(&item) {
                origin.kernel.push(place);
            } else if let Some(first) = self.lalr.items.get(item).place {
                let left = grammar.productions[first.production].left;
                let of_goto = &self.of_gotos(core, budget)?[lr0.states[core].goto_index(left)];
                budget.spend(of_goto.kernel.len())?;
                origin.always.union_with(&of_goto.always);
                origin.kernel.extend(&of_goto.kernel);
            }
        }
        origin.kernel.sort_unstable();
        origin.kernel.dedup();
        Ok(origin)
    }

    fn of_gotos(&mut self, core: CoreId, budget: &mut Budget) -> Result<&[Origin], Excess> {
        let origins = match self.known[core].take() {
            Some(origins) => origins,
            None => self.find_for_gotos(core, budget)?,
        };
        Ok(self.known[core].insert(origins))
    }

    fn find_for_gotos(&self, core: CoreId, budget: &mut Budget) -> Result<Vec<Origin>, Excess> {
        let Lalr { grammar, items, lr0, reads, .. } = self.lalr;
        let kernel = &lr0.cores[core].kernel;
        let state = &lr0.states[core];
        let per_goto = steps_per_set(grammar) + kernel.len() / 64;
        budget.spend(state.gotos.len() * per_goto)?;

        // The gotos inherit from the items that have moved over them into the next kernel.
        let mut always = Vec::new();
        let mut inherited = Vec::new();
        let mut edges = Vec::new();
        for &(nonterminal, next) in &state.gotos {
            let mut places = FixedBitSet::with_capacity(kernel.len());
            let mut targets = Vec::new();
            for &moved in &lr0.cores[next].kernel {
                let parent = items.get(moved - 1);
                debug_assert_eq!(parent.next, Some(Symbol::Nonterminal(nonterminal)));
                if !parent.may_end_after_next {
                    continue;
                }
                if let Ok(place) = kernel.binary_search(&(moved - 1)) {
                    places.insert(place);
                } else if let Some(first) = parent.place {
                    let left = grammar.productions[first.production].left;
                    targets.push(state.goto_index(left) as u32);
                }
            }
            budget.spend(targets.len() * per_goto)?;
            always.push(reads[next].clone());
            inherited.push(places);
            edges.push(targets);
        }
        sets::close(&mut always, &edges);
        sets::close(&mut inherited, &edges);

        let mut origins = Vec::new();
        for (always, places) in always.into_iter().zip(inherited) {
            budget.spend(places.count_ones(..))?;
            origins.push(Origin { always, kernel: places.ones().collect() });
        }
        Ok(origins)
    }
}
