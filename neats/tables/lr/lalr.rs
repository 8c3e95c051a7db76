//! The LALR(1) automaton before precedence, and those of its cells that have several actions.

use neats_runtime::parse::Grammar;

use super::budget::{Budget, Excess, Limit};
use super::items::Items;
use super::lookaheads::{self, Lookaheads, Reads};
use super::lr0::{CoreId, Lr0};
use super::preferences::Preferences;
use super::sets::no_terminals;
use crate::model::{ProductionId, TerminalId};

/// What keeping a contest is counted as.
const STEPS_PER_CONTEST: usize = 32;

/// All of the construction that does not depend on precedence.
pub struct Lalr {
    pub grammar: Grammar,
    pub(super) items: Items,
    pub(super) lr0: Lr0,
    pub(super) reads: Reads,
    pub(super) lookaheads: Lookaheads,
    /// In the order of their cores and terminals.
    pub contests: Vec<Contest>,
}

/// A cell of the LALR(1) table that has several actions before precedence is applied.
pub struct Contest {
    pub(super) core: CoreId,
    pub terminal: TerminalId,
    pub has_shift: bool,
    pub reductions: Vec<ProductionId>,
}

impl Lalr {
    pub fn new(grammar: Grammar) -> Result<Self, Excess> {
        let longest = grammar.productions.iter().map(|rule| rule.right.len());
        Limit::Symbols.check(longest.max().unwrap_or(0))?;
        Limit::Terminals.check(grammar.end().index())?;
        Limit::Nonterminals.check(grammar.nonterminals)?;
        Limit::Productions.check(grammar.productions.len())?;

        let items = Items::new(&grammar);
        let lr0 = Lr0::new(&grammar, &items)?;
        let budget = &mut Budget::new(Limit::LookaheadSteps);
        let reads = lookaheads::reads(&grammar, &items, &lr0, budget)?;
        let lookaheads =
            lookaheads::lookaheads(&grammar, &items, &lr0, &reads, &lr0.states, budget)?;

        let mut lalr = Self { grammar, items, lr0, reads, lookaheads, contests: Vec::new() };
        for core in lalr.lr0.cores.indices() {
            lalr.find_contests(core, budget)?;
        }
        Ok(lalr)
    }

    /// A measure of the time that it takes to build this, or a table from it.
    pub fn size(&self) -> usize {
        self.lr0.size + self.lr0.cores.len() * self.grammar.symbol_count() / 16
    }

    /// Each reduction that competes with a shift, with the terminal. A pair may come many times.
    pub fn shift_reduce_pairs(&self) -> impl Iterator<Item = (ProductionId, TerminalId)> {
        let contests = self.contests.iter().filter(|contest| contest.has_shift);
        contests.flat_map(|contest| contest.reductions.iter().map(|&id| (id, contest.terminal)))
    }

    fn find_contests(&mut self, core: CoreId, budget: &mut Budget) -> Result<(), Excess> {
        let reductions = &self.lr0.cores[core].reductions;
        if reductions.is_empty() {
            return Ok(());
        }
        let state = &self.lr0.states[core];
        let mut taken = no_terminals(&self.grammar);
        taken.extend(state.shifts.iter().map(|(terminal, _)| terminal.index()));
        let mut contested = no_terminals(&self.grammar);
        for lookahead in &self.lookaheads[core] {
            contested.union_with(&(&taken & lookahead));
            taken.union_with(lookahead);
        }

        for terminal in contested.ones().map(TerminalId::new) {
            budget.spend(STEPS_PER_CONTEST + 2 * reductions.len())?;
            let mut rivals = Vec::new();
            for (&production, lookahead) in reductions.iter().zip(&self.lookaheads[core]) {
                if lookahead.contains(terminal.index()) {
                    rivals.push(production);
                }
            }
            let has_shift = state.shift(terminal).is_some();
            self.contests
                .push(Contest { core, terminal, has_shift, reductions: rivals });
        }
        Ok(())
    }

    /// The contests of one core.
    pub(super) fn contests_in(&self, core: CoreId) -> &[Contest] {
        let start = self.contests.partition_point(|other| other.core < core);
        let end = self.contests.partition_point(|other| other.core <= core);
        &self.contests[start..end]
    }
}

impl Contest {
    /// The reductions that take the shift out of the cell.
    pub(super) fn removing_shift(
        &self,
        preferences: &Preferences,
    ) -> impl Iterator<Item = ProductionId> {
        self.reductions.iter().copied().filter(|&production| {
            self.has_shift && !preferences.choose(production, self.terminal).keeps_shift()
        })
    }

    /// The reductions that the shift does not take out of the cell.
    pub(super) fn staying(&self, preferences: &Preferences) -> impl Iterator<Item = ProductionId> {
        self.reductions.iter().copied().filter(|&production| {
            let choice = || preferences.choose(production, self.terminal);
            !self.has_shift || choice().keeps_reduction()
        })
    }
}
