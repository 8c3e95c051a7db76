//! The finished automaton: the parser's table, and the items behind its states.

use index_vec::{IndexSlice, IndexVec, index_vec};
use neats_runtime::parse::{Action, CellId, Grammar, StateId, Symbol, Table};
use rustc_hash::FxHashMap;

use super::annotations::FalseConflicts;
use super::budget::{Budget, Excess, Limit};
use super::items::{Items, LrItem};
use super::lalr::Lalr;
use super::lookaheads::{self, Lookaheads};
use super::lr0::{CoreId, State};
use super::preferences::{Choice, Preferences};
use super::sets::TerminalSet;
use super::split;
use crate::model::{ProductionId, TerminalId};

/// A table that has every action that precedence leaves. All its states can be reached.
pub struct Automaton<'a> {
    pub lalr: &'a Lalr,
    pub table: Table,
    /// The cells that have several actions, in order.
    pub conflicts: Vec<(StateId, TerminalId)>,
    /// For each production, whether some cell reduces by it.
    is_reduced: IndexVec<ProductionId, bool>,
    /// A measure of the time that it took to build this.
    pub work: usize,
    cores: IndexVec<StateId, CoreId>,
}

impl<'a> Automaton<'a> {
    pub fn new(
        lalr: &'a Lalr,
        preferences: &Preferences,
        false_conflicts: FalseConflicts,
    ) -> Result<Self, Excess> {
        let Lalr { grammar, items, lr0, reads, .. } = lalr;
        if lalr.contests.is_empty() {
            return Ok(Self::fill(lalr, preferences, &lr0.states, &lalr.lookaheads));
        }
        let splitting = &mut Budget::new(Limit::SplittingSteps);
        let states = split::split(lalr, preferences, false_conflicts, splitting)?;
        let budget = &mut Budget::new(Limit::LookaheadSteps);
        let lookaheads = lookaheads::lookaheads(grammar, items, lr0, reads, &states, budget)?;

        let mut automaton = Self::fill(lalr, preferences, &states, &lookaheads);
        automaton.work += (splitting.spent() + budget.spent()) / 8;
        Ok(automaton)
    }

    fn fill(
        lalr: &'a Lalr,
        preferences: &Preferences,
        states: &IndexSlice<StateId, [State]>,
        lookaheads: &Lookaheads,
    ) -> Self {
        let grammar = &lalr.grammar;
        let mut table = Table::new(grammar, states.len());
        let mut alone = |action| table.add_cell(&[action]);
        let shifts = states
            .indices()
            .map(Action::Shift)
            .map(&mut alone)
            .collect();
        let productions = grammar.productions.indices();
        let reductions = productions.map(Action::Reduce).map(&mut alone).collect();

        let mut filler = TableFiller {
            preferences,
            shifts,
            reductions,
            others: FxHashMap::default(),
            automaton: Self {
                lalr,
                table,
                conflicts: Vec::new(),
                is_reduced: index_vec![false; grammar.productions.len()],
                work: lalr.size(),
                cores: states.iter().map(|state| state.core).collect(),
            },
        };
        for (id, state) in states.iter_enumerated() {
            filler.add_state(id, state, &lookaheads[id]);
        }
        for (production, terminal) in lalr.shift_reduce_pairs() {
            if preferences.choose(production, terminal) != Choice::Both {
                filler.automaton.table.mark_settled(terminal);
            }
        }
        filler.automaton
    }

    pub fn grammar(&self) -> &'a Grammar {
        &self.lalr.grammar
    }

    /// The useful productions by which no cell reduces.
    pub fn never_reduced(&self) -> impl Iterator<Item = ProductionId> {
        let useful = self.grammar().useful().map(|(id, _)| id);
        useful.filter(|&id| !self.is_reduced[id])
    }

    /// The items of a state that have read a symbol. The item of the whole input is left out.
    pub fn kernel(&self, state: StateId) -> impl Iterator<Item = LrItem> {
        let kernel = &self.lalr.lr0.cores[self.cores[state]].kernel;
        kernel
            .iter()
            .filter_map(|&id| self.lalr.items.get(id).place)
    }

    /// For each state, those that have a transition to it, in order.
    pub fn predecessors(&self) -> IndexVec<StateId, Vec<StateId>> {
        let mut predecessors = index_vec![Vec::new(); self.cores.len()];
        for state in self.table.states() {
            for (_, next) in self.table.transitions(state) {
                predecessors[next].push(state);
            }
        }
        predecessors
    }

    /// The items of a state that have a symbol after the dot, whether or not it can be shifted.
    pub fn items_before(&self, state: StateId, symbol: Symbol) -> impl Iterator<Item = LrItem> {
        let Lalr { items, lr0, .. } = self.lalr;
        let core = &lr0.states[self.cores[state]];
        let next = match symbol {
            Symbol::Terminal(terminal) => core.shift(terminal),
            Symbol::Nonterminal(nonterminal) => {
                let goto = core.gotos.get(core.goto_index(nonterminal));
                goto.filter(|goto| goto.0 == nonterminal).map(|goto| goto.1)
            }
        };
        let moved = next.into_iter().flat_map(|next| &lr0.cores[next].kernel);
        moved.filter_map(|&item| items.get(item - 1).place)
    }

    /// Whether a production without symbols is complete in a state.
    pub fn has_empty_reduction(&self, state: StateId) -> bool {
        let reductions = &self.lalr.lr0.cores[self.cores[state]].reductions;
        let productions = &self.grammar().productions;
        reductions
            .iter()
            .any(|&id| productions[id].right.is_empty())
    }

    /// Whether the LALR(1) table would do as well: it removes the same shifts, and has no conflict
    /// that this table lacks.
    pub fn is_lalr(&self, preferences: &Preferences) -> bool {
        // For each cell with a conflict in the LALR(1) table, whether some copy has all of it.
        let mut is_real = FxHashMap::default();
        for (state, &core) in self.cores.iter_enumerated() {
            for contest in self.lalr.contests_in(core) {
                let actions = self.table.actions(state, contest.terminal);
                let shifts =
                    contest.has_shift && contest.removing_shift(preferences).next().is_none();
                if shifts != matches!(actions, [Action::Shift(_), ..]) {
                    return false;
                }
                let merged = usize::from(shifts) + contest.staying(preferences).count();
                if merged > 1 {
                    let is_real = is_real.entry((core, contest.terminal)).or_insert(false);
                    *is_real |= actions.len() == merged;
                }
            }
        }
        is_real.values().all(|&is_real| is_real)
    }
}

/// Writes the rows of the table. Cells that have the same actions share them.
struct TableFiller<'a, 'p> {
    preferences: &'p Preferences,
    shifts: IndexVec<StateId, CellId>,
    reductions: IndexVec<ProductionId, CellId>,
    /// The cells that have neither just a shift nor just a reduction.
    others: FxHashMap<Vec<Action>, CellId>,
    automaton: Automaton<'a>,
}

impl TableFiller<'_, '_> {
    fn add_state(&mut self, id: StateId, state: &State, lookaheads: &[TerminalSet]) {
        let lalr = self.automaton.lalr;
        let core = &lalr.lr0.cores[state.core];
        let contests = lalr.contests_in(state.core);
        let table = &mut self.automaton.table;
        table.push_gotos(&state.gotos);

        // A contested cell gets its shift here, and its other actions below.
        for &(terminal, next) in &state.shifts {
            table.set_cell(id, terminal, self.shifts[next]);
        }
        for (&production, lookahead) in core.reductions.iter().zip(lookaheads) {
            let mut uncontested = lookahead.clone();
            for contest in contests {
                uncontested.remove(contest.terminal.index());
            }
            for terminal in uncontested.ones().map(TerminalId::new) {
                table.set_cell(id, terminal, self.reductions[production]);
            }
            self.automaton.is_reduced[production] |= !uncontested.is_clear();
        }
        if core.kernel[0] == Items::ACCEPT {
            self.set_actions(id, lalr.grammar.end(), vec![Action::Accept]);
        }

        for contest in contests {
            let terminal = contest.terminal;
            let mut actions = Vec::from_iter(state.shift(terminal).map(Action::Shift));
            for production in contest.staying(self.preferences) {
                let index = core.reductions.partition_point(|&other| other < production);
                if lookaheads[index].contains(terminal.index()) {
                    actions.push(Action::Reduce(production));
                    self.automaton.is_reduced[production] = true;
                }
            }
            self.set_actions(id, terminal, actions);
        }
    }

    fn set_actions(&mut self, state: StateId, terminal: TerminalId, actions: Vec<Action>) {
        if actions.len() > 1 {
            self.automaton.conflicts.push((state, terminal));
        }
        let table = &mut self.automaton.table;
        let known = self.others.entry(actions);
        let cell = *known.or_insert_with_key(|actions| table.add_cell(actions));
        table.set_cell(state, terminal, cell);
    }
}
