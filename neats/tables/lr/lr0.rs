//! The LR(0) automaton. Its states are the *cores*, of which the parser's states are copies.

use index_vec::{IndexVec, index_vec};
use indexmap::IndexSet;
use neats_runtime::parse::{Grammar, StateId, Symbol};
use rustc_hash::FxBuildHasher;

use super::budget::{Budget, Excess, Limit};
use super::items::{ItemId, Items};
use crate::model::{NonterminalId, ProductionId, TerminalId};

/// A state of the LR(0) automaton.
pub type CoreId = StateId;

/// What all copies of an LR(0) state have in common.
pub struct Core {
    /// The items that have a symbol before the dot, in order. The start has [`Items::START`].
    pub kernel: Vec<ItemId>,
    /// The productions that are complete here, in order.
    pub reductions: Vec<ProductionId>,
}

/// A state and its transitions, which are in the order of their symbols.
#[derive(Clone)]
pub struct State {
    pub core: CoreId,
    pub shifts: Vec<(TerminalId, StateId)>,
    pub gotos: Vec<(NonterminalId, StateId)>,
}

impl State {
    pub fn new(core: CoreId) -> Self {
        Self { core, shifts: Vec::new(), gotos: Vec::new() }
    }

    pub fn shift(&self, terminal: TerminalId) -> Option<StateId> {
        let index = self.shifts.binary_search_by_key(&terminal, |&(id, _)| id);
        Some(self.shifts[index.ok()?].1)
    }

    /// The place in `gotos` of a nonterminal that an item of this state waits for.
    pub fn goto_index(&self, nonterminal: NonterminalId) -> usize {
        self.gotos.partition_point(|&(id, _)| id < nonterminal)
    }

    pub fn successors(&self) -> impl Iterator<Item = StateId> {
        let shifts = self.shifts.iter().map(|&(_, next)| next);
        shifts.chain(self.gotos.iter().map(|&(_, next)| next))
    }
}

pub struct Lr0 {
    pub cores: IndexVec<CoreId, Core>,
    /// One state for each core.
    pub states: IndexVec<CoreId, State>,
    /// The number of items in all closures.
    pub size: usize,
}

impl Lr0 {
    pub fn new(grammar: &Grammar, items: &Items) -> Result<Self, Excess> {
        let mut builder = Lr0Builder {
            grammar,
            items,
            kernels: IndexSet::from_iter([vec![Items::START]]),
            closed_in: index_vec![None; grammar.nonterminals],
            moved: vec![Vec::new(); grammar.symbol_count()],
            budget: Budget::new(Limit::Items),
        };
        let mut cores = IndexVec::new();
        let mut states = IndexVec::new();
        while cores.len() < builder.kernels.len() {
            let outcome = builder.explore(cores.next_idx());
            // The work goes on for a while after the limit, so as to tell how far off that is.
            let found = builder.kernels.len();
            let most = Limit::States.most();
            if found > 2 * most || (found > most && outcome.is_err()) {
                return Err(Excess { limit: Limit::States, amount: found, is_exact: false });
            }
            let (core, state) = outcome?;
            cores.push(core);
            states.push(state);
        }
        Limit::States.check(cores.len())?;
        Limit::Cells.check(cores.len() * grammar.symbol_count())?;
        Ok(Self { cores, states, size: builder.budget.spent() })
    }
}

struct Lr0Builder<'a> {
    grammar: &'a Grammar,
    items: &'a Items,
    /// The kernels that have been found, by the numbers of their states.
    kernels: IndexSet<Vec<ItemId>, FxBuildHasher>,
    /// For each nonterminal, the last state whose closure has taken in its productions.
    closed_in: IndexVec<NonterminalId, Option<CoreId>>,
    /// For each symbol by its number, the items of the current state with the dot moved over it.
    moved: Vec<Vec<ItemId>>,
    budget: Budget,
}

impl Lr0Builder<'_> {
    /// Closes the kernel of a state, and finds the states that its transitions lead to.
    fn explore(&mut self, id: CoreId) -> Result<(Core, State), Excess> {
        let kernel = self.kernels[id.index()].clone();
        let mut closure = kernel.clone();
        let mut reductions = Vec::new();
        let mut symbols = Vec::new();
        let mut done = 0;
        while let Some(&item_id) = closure.get(done) {
            done += 1;
            let item = self.items.get(item_id);
            let Some(symbol) = item.next else {
                reductions.extend(item.place.map(|place| place.production));
                continue;
            };
            let moved = &mut self.moved[self.grammar.number(symbol)];
            if moved.is_empty() {
                symbols.push(symbol);
            }
            moved.push(item_id + 1);
            if let Symbol::Nonterminal(nonterminal) = symbol
                && self.closed_in[nonterminal].replace(id) != Some(id)
            {
                closure.extend(self.items.initial(nonterminal));
            }
        }
        self.budget.spend(closure.len())?;
        reductions.sort_unstable();
        symbols.sort();

        let mut state = State::new(id);
        for symbol in symbols {
            let next = self.state_after(symbol);
            match symbol {
                Symbol::Terminal(terminal) => state.shifts.push((terminal, next)),
                Symbol::Nonterminal(nonterminal) => state.gotos.push((nonterminal, next)),
            }
        }
        state.shifts.shrink_to_fit();
        Ok((Core { kernel, reductions }, state))
    }

    /// The state whose kernel is the items that have moved over a symbol. It is added if it is new.
    fn state_after(&mut self, symbol: Symbol) -> CoreId {
        let kernel = &mut self.moved[self.grammar.number(symbol)];
        kernel.sort_unstable();
        let index = match self.kernels.get_index_of(kernel) {
            Some(index) => index,
            None => self.kernels.insert_full(kernel.clone()).0,
        };
        kernel.clear();
        CoreId::new(index)
    }
}
