//! The lookaheads of all reductions, after DeRemer and Pennello ("Efficient computation of LALR(1)
//! look-ahead sets").
//!
//! A *goto* is a transition on a nonterminal. What may follow it is what the state after it *reads*
//! next, and what may follow the gotos that it *includes*: those whose phrases may end with its
//! phrase. A reduction *looks back* to the gotos that may come after it, and takes their sets.
//!
//! The automaton may have several copies of a core, and may lack the shifts that precedence has
//! removed. Each set is then the union over the canonical LR(1) states that the state stands for.

use index_vec::{IndexSlice, IndexVec};
use neats_runtime::parse::{Grammar, StateId, Symbol};

use super::budget::{Budget, Excess};
use super::items::{ItemId, Items};
use super::lr0::{CoreId, Lr0, State};
use super::sets::{self, TerminalSet, no_terminals, steps_per_set};

/// For each state, a set for each of the reductions of its core.
pub type Lookaheads = IndexVec<StateId, Vec<TerminalSet>>;

/// For each core, the terminals that it can shift, at once or after empty phrases.
pub type Reads = IndexVec<CoreId, TerminalSet>;

pub fn reads(
    grammar: &Grammar,
    items: &Items,
    lr0: &Lr0,
    budget: &mut Budget,
) -> Result<Reads, Excess> {
    let mut reads = Reads::new();
    let mut edges = Vec::new();
    for (core, state) in lr0.cores.iter().zip(&lr0.states) {
        let mut direct = no_terminals(grammar);
        direct.extend(state.shifts.iter().map(|(terminal, _)| terminal.index()));
        if core.kernel[0] == Items::ACCEPT {
            direct.insert(grammar.end().index());
        }
        reads.push(direct);

        let over_empty = state.gotos.iter().filter(|(id, _)| items.is_nullable(*id));
        let targets: Vec<u32> = over_empty.map(|(_, next)| next.raw()).collect();
        budget.spend((1 + targets.len()) * steps_per_set(grammar))?;
        edges.push(targets);
    }
    sets::close(&mut reads.raw, &edges);
    Ok(reads)
}

pub fn lookaheads(
    grammar: &Grammar,
    items: &Items,
    lr0: &Lr0,
    reads: &Reads,
    states: &IndexSlice<StateId, [State]>,
    budget: &mut Budget,
) -> Result<Lookaheads, Excess> {
    let per_set = steps_per_set(grammar);
    let mut relations = Relations::new(items, states);
    let mut follows = Vec::new();
    for (id, state) in states.iter_enumerated() {
        for &(nonterminal, next) in &state.gotos {
            budget.spend(STEPS_PER_GOTO + per_set)?;
            for &item in items.initial(nonterminal) {
                let steps = relations.walk(id, item, follows.len() as u32, per_set);
                budget.spend(steps)?;
            }
            follows.push(reads[states[next].core].clone());
        }
    }
    sets::close(&mut follows, &relations.includes);

    let mut lookaheads = Lookaheads::new();
    for state in states {
        let count = lr0.cores[state.core].reductions.len();
        budget.spend(count * (STEPS_PER_GOTO + per_set))?;
        lookaheads.push(vec![no_terminals(grammar); count]);
    }
    for Lookback { state, item, goto } in relations.lookbacks {
        let reductions = &lr0.cores[states[state].core].reductions;
        let index = reductions.partition_point(|&production| items.complete(production) < item);
        lookaheads[state][index].union_with(&follows[goto as usize]);
    }
    Ok(lookaheads)
}

/// What the memory for a set and its edges is counted as, besides the words of the set.
const STEPS_PER_GOTO: usize = 16;

/// What following a transition is counted as.
const STEPS_PER_TRANSITION: usize = 4;

/// A complete item in a state, and a goto that its reduction may lead to.
struct Lookback {
    state: StateId,
    item: ItemId,
    goto: u32,
}

/// The relations between gotos, which are numbered state by state.
struct Relations<'a> {
    items: &'a Items,
    states: &'a IndexSlice<StateId, [State]>,
    first_gotos: IndexVec<StateId, usize>,
    includes: Vec<Vec<u32>>,
    lookbacks: Vec<Lookback>,
}

impl<'a> Relations<'a> {
    fn new(items: &'a Items, states: &'a IndexSlice<StateId, [State]>) -> Self {
        let mut first_gotos = IndexVec::new();
        let mut count = 0;
        for state in states {
            first_gotos.push(count);
            count += state.gotos.len();
        }
        let includes = vec![Vec::new(); count];
        Self { items, states, first_gotos, includes, lookbacks: Vec::new() }
    }

    /// Follows one production of a goto from its first item and state, and notes what it passes.
    /// Returns the steps that this takes, with those of the unions that it calls for.
    fn walk(&mut self, mut state: StateId, mut item: ItemId, goto: u32, per_set: usize) -> usize {
        let mut steps = per_set;
        while let Some(symbol) = self.items.get(item).next {
            steps += STEPS_PER_TRANSITION;
            let current = &self.states[state];
            state = match symbol {
                Symbol::Terminal(terminal) => match current.shift(terminal) {
                    Some(next) => next,
                    // Precedence has removed the shift.
                    None => return steps,
                },
                Symbol::Nonterminal(nonterminal) => {
                    let index = current.goto_index(nonterminal);
                    if self.items.get(item).may_end_after_next {
                        self.includes[self.first_gotos[state] + index].push(goto);
                        steps += per_set;
                    }
                    current.gotos[index].1
                }
            };
            item += 1;
        }
        self.lookbacks.push(Lookback { state, item, goto });
        steps
    }
}
