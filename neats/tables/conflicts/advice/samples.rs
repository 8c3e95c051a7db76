//! Random inputs that pass through a conflict, on which advice is tried. They are the same on every
//! run.
//!
//! A sample is made in three steps. A walk back from the conflict's state to the start gives a
//! stack. The parser takes one of the conflict's actions, and then random items are completed until
//! the stack is empty. Last, random rules turn the nonterminals into tokens.

use std::collections::{BTreeMap, VecDeque};

use fastrand::Rng;
use index_vec::{IndexVec, index_vec};
use neats_runtime::parse::{StateId, Symbol, Table};

use crate::model::{NonterminalId, ProductionId, TerminalId};
use crate::tables::conflicts::causes::Conflict;
use crate::tables::conflicts::example::Example;
use crate::tables::conflicts::yields::Yields;
use crate::tables::grammar::ShortestYields;
use crate::tables::lr::{Automaton, LrItem};

/// How many samples are attempted at a time.
const ATTEMPTS: usize = 1000;
/// The most terminals that get samples.
const MAX_TERMINALS: usize = 25;
/// The most choices in each step that are random. The others keep the sample short.
const MAX_RANDOM_CHOICES: usize = 6;
/// An attempt is given up after completing so many items, or at so many tokens.
const MAX_LENGTH: usize = 200;

pub struct Sampler<'a> {
    automaton: &'a Automaton<'a>,
    shortest: ShortestYields,
    predecessors: IndexVec<StateId, Vec<StateId>>,
    /// For each state, the one before it on a shortest way from the start.
    nearest: IndexVec<StateId, StateId>,
    rules: IndexVec<NonterminalId, Vec<ProductionId>>,
}

impl<'a> Sampler<'a> {
    pub fn new(automaton: &'a Automaton<'a>) -> Self {
        let (grammar, table) = (automaton.grammar(), &automaton.table);
        let mut nearest = index_vec![None; table.states().len()];
        let mut pending = VecDeque::from([Table::START]);
        while let Some(state) = pending.pop_front() {
            for (_, next) in table.transitions(state) {
                if nearest[next].is_none() {
                    nearest[next] = Some(state);
                    pending.push_back(next);
                }
            }
        }
        let mut rules = index_vec![Vec::new(); grammar.nonterminals];
        for (id, production) in grammar.useful() {
            rules[production.left].push(id);
        }
        Self {
            automaton,
            shortest: ShortestYields::new(grammar),
            predecessors: automaton.predecessors(),
            nearest: nearest
                .iter()
                .map(|state| state.unwrap_or(Table::START))
                .collect(),
            rules,
        }
    }

    /// Inputs of the grammar, some of which precedence may reject already.
    pub fn samples<'c>(
        &self,
        conflicts: impl IntoIterator<Item = &'c Conflict>,
        example: Option<&Example>,
    ) -> Vec<Vec<TerminalId>> {
        let rng = &mut Rng::with_seed(0);
        let mut samples = Vec::new();
        for sentence in example.iter().flat_map(|example| &example.sentences) {
            samples.extend(self.spell_out(sentence.symbols.clone(), 0, rng));
        }

        let mut by_terminal = BTreeMap::<TerminalId, Vec<&Conflict>>::new();
        for conflict in conflicts {
            by_terminal
                .entry(conflict.terminal)
                .or_default()
                .push(conflict);
        }
        let attempts = ATTEMPTS / by_terminal.len().clamp(1, MAX_TERMINALS);
        for (&terminal, conflicts) in by_terminal.iter().take(MAX_TERMINALS) {
            let yields = Yields::new(self.automaton.grammar(), &self.shortest, terminal);
            for _ in 0..attempts {
                samples.extend(self.sample(conflicts, &yields, rng));
            }
        }
        samples.sort();
        samples.dedup();
        samples
    }

    fn sample(
        &self,
        conflicts: &[&Conflict],
        yields: &Yields<'_>,
        rng: &mut Rng,
    ) -> Option<Vec<TerminalId>> {
        let conflict = choose(conflicts, rng)?;
        let items = match below(3, rng) {
            0 => &conflict.continuing,
            _ => &conflict.ending,
        };
        let item = choose(items, rng)?;
        let stack = self.stack_to(conflict.state, rng)?;
        let mut symbols = Vec::new();
        for &state in &stack[1..] {
            symbols.push(self.symbol_before(state));
        }
        self.complete(stack, item, yields, &mut symbols, rng)?;
        self.spell_out(symbols, below(MAX_RANDOM_CHOICES + 1, rng), rng)
    }

    /// The states on some way from the start to a state.
    fn stack_to(&self, top: StateId, rng: &mut Rng) -> Option<Vec<StateId>> {
        let random_steps = below(2 * MAX_RANDOM_CHOICES, rng);
        let mut stack = vec![top];
        let mut state = top;
        while state != Table::START {
            state = if stack.len() <= random_steps {
                choose(&self.predecessors[state], rng)?
            } else {
                self.nearest[state]
            };
            stack.push(state);
        }
        stack.reverse();
        Some(stack)
    }

    /// The symbol that leads to a state.
    fn symbol_before(&self, state: StateId) -> Symbol {
        let grammar = self.automaton.grammar();
        match self.automaton.kernel(state).next() {
            Some(item) => grammar.productions[item.production].right[item.dot - 1],
            None => Symbol::Nonterminal(grammar.start),
        }
    }

    /// Appends symbols that complete an item and then the whole input, with the lookahead first.
    fn complete(
        &self,
        mut stack: Vec<StateId>,
        mut item: LrItem,
        yields: &Yields<'_>,
        symbols: &mut Vec<Symbol>,
        rng: &mut Rng,
    ) -> Option<()> {
        let (grammar, table) = (self.automaton.grammar(), &self.automaton.table);
        let mut needs_lookahead = true;
        let mut random_choices = below(MAX_RANDOM_CHOICES + 1, rng);
        for _ in 0..MAX_LENGTH {
            let rest = item.rest(grammar);
            let can_start = !yields.starts(rest).is_empty();
            if !needs_lookahead {
                symbols.extend(rest);
            } else if can_start && (!yields.can_be_empty(rest) || rng.bool()) {
                symbols.extend(self.open_to_lookahead(rest, yields, rng)?);
                needs_lookahead = false;
            } else if !yields.can_be_empty(rest) {
                return None;
            }

            stack.truncate(stack.len().checked_sub(item.dot)?);
            let left = grammar.productions[item.production].left;
            if stack.len() == 1 && left == grammar.start && !needs_lookahead {
                return Some(());
            }
            let top = table.goto(*stack.last()?, left);
            stack.push(top);

            let mut items = Vec::from_iter(self.automaton.kernel(top));
            if needs_lookahead {
                items.retain(|item| {
                    let rest = item.rest(grammar);
                    yields.can_be_empty(rest) || !yields.starts(rest).is_empty()
                });
            } else if random_choices > 0 {
                random_choices -= usize::from(items.len() > 1);
            } else {
                // A left-recursive item leads back to the same stack.
                items.retain(|item| {
                    item.dot > 1 || grammar.productions[item.production].left != left
                });
            }
            item = choose(&items, rng)?;
        }
        None
    }

    /// Replaces the first of some symbols by random rules, until the lookahead comes first.
    fn open_to_lookahead(
        &self,
        symbols: &[Symbol],
        yields: &Yields<'_>,
        rng: &mut Rng,
    ) -> Option<Vec<Symbol>> {
        let grammar = self.automaton.grammar();
        let mut symbols = symbols[choose(&yields.starts(symbols), rng)?..].to_vec();
        for _ in 0..MAX_LENGTH {
            let Symbol::Nonterminal(id) = symbols[0] else {
                return Some(symbols);
            };
            let mut openings = Vec::new();
            for &production in &self.rules[id] {
                let right = &grammar.productions[production].right;
                openings.extend(yields.starts(right).iter().map(|&start| &right[start..]));
            }
            // Most rules of an expression are left-recursive, and would be chosen too often.
            if below(4, rng) > 0 {
                openings.retain(|opening| opening[0] != symbols[0]);
            }
            symbols.splice(..1, choose(&openings, rng)?.iter().copied());
        }
        None
    }

    /// Replaces so many nonterminals by random rules, and the others by their shortest phrases.
    fn spell_out(
        &self,
        mut symbols: Vec<Symbol>,
        random_choices: usize,
        rng: &mut Rng,
    ) -> Option<Vec<TerminalId>> {
        let productions = &self.automaton.grammar().productions;
        for _ in 0..4 * random_choices {
            let index = below(symbols.len().max(1), rng);
            if let Some(&Symbol::Nonterminal(id)) = symbols.get(index) {
                let right = &productions[choose(&self.rules[id], rng)?].right;
                symbols.splice(index..=index, right.iter().copied());
            }
        }
        if self.shortest.length(&symbols)? as usize > MAX_LENGTH {
            return None;
        }

        let mut tokens = Vec::new();
        symbols.reverse();
        while let Some(symbol) = symbols.pop() {
            match symbol {
                Symbol::Terminal(id) => tokens.push(id),
                Symbol::Nonterminal(id) => {
                    let shortest = self.shortest.of(id)?;
                    if shortest.length > 0 {
                        symbols.extend(productions[shortest.production].right.iter().rev());
                    }
                }
            }
        }
        Some(tokens)
    }
}

/// A number below a bound. It does not depend on the width of `usize`.
fn below(bound: usize, rng: &mut Rng) -> usize {
    rng.u32(..bound as u32) as usize
}

fn choose<T: Copy>(items: &[T], rng: &mut Rng) -> Option<T> {
    items.get(below(items.len().max(1), rng)).copied()
}
