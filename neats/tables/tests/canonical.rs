//! Knuth's canonical LR(1) construction, as plain as it can be, to compare the tables with.

use std::collections::{BTreeMap, BTreeSet};

use neats_runtime::parse::{Action, Grammar, StateId, Symbol, Table};

use crate::model::{NonterminalId, ProductionId, TerminalId};
use crate::tables::lr::Preferences;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Item {
    /// The item of the whole input has none.
    production: Option<ProductionId>,
    dot: usize,
    lookahead: TerminalId,
}

type State = BTreeSet<Item>;

/// The table in which no two states are merged. With `merges`, it is the LALR(1) table instead.
pub fn table(grammar: &Grammar, preferences: &Preferences, merges: bool) -> Table {
    let construction = Construction::new(grammar);
    let (mut states, transitions) = construction.states();
    if merges {
        states = with_merged_lookaheads(&states);
    }

    let mut table = Table::new(grammar, states.len());
    for (id, (state, transitions)) in table.states().zip(states.iter().zip(&transitions)) {
        let mut gotos = Vec::new();
        for (&symbol, &next) in transitions {
            if let Symbol::Nonterminal(nonterminal) = symbol {
                gotos.push((nonterminal, next));
            }
        }
        table.push_gotos(&gotos);

        for terminal in table.terminals() {
            let shift = transitions.get(&Symbol::Terminal(terminal)).copied();
            let cell = table.add_cell(&construction.actions(state, terminal, shift, preferences));
            table.set_cell(id, terminal, cell);
        }
    }
    table
}

/// The number of states of the LALR(1) table.
pub fn core_count(grammar: &Grammar) -> usize {
    let (states, _) = Construction::new(grammar).states();
    BTreeSet::from_iter(with_merged_lookaheads(&states)).len()
}

/// Gives each state the lookaheads of all that differ from it in nothing else.
fn with_merged_lookaheads(states: &[State]) -> Vec<State> {
    let core = |state: &State| BTreeSet::from_iter(state.iter().map(|it| (it.production, it.dot)));
    let mut merged = BTreeMap::<_, State>::new();
    for state in states {
        merged.entry(core(state)).or_default().extend(state);
    }
    states
        .iter()
        .map(|state| merged[&core(state)].clone())
        .collect()
}

struct Construction<'a> {
    grammar: &'a Grammar,
    whole_input: [Symbol; 1],
    /// What each nonterminal can start with. `None` stands for the empty phrase.
    first: BTreeSet<(NonterminalId, Option<TerminalId>)>,
}

impl<'a> Construction<'a> {
    fn new(grammar: &'a Grammar) -> Self {
        let whole_input = [Symbol::Nonterminal(grammar.start)];
        let mut this = Self { grammar, whole_input, first: BTreeSet::new() };
        loop {
            let known = this.first.len();
            for (_, production) in grammar.useful() {
                for start in this.starts(&production.right) {
                    this.first.insert((production.left, start));
                }
            }
            if this.first.len() == known {
                return this;
            }
        }
    }

    fn starts(&self, symbols: &[Symbol]) -> Vec<Option<TerminalId>> {
        let nonterminal = match symbols.first() {
            None => return vec![None],
            Some(&Symbol::Terminal(terminal)) => return vec![Some(terminal)],
            Some(&Symbol::Nonterminal(nonterminal)) => nonterminal,
        };
        let mut starts = Vec::new();
        for &(_, start) in self.first.iter().filter(|(id, _)| *id == nonterminal) {
            match start {
                Some(_) => starts.push(start),
                None => starts.extend(self.starts(&symbols[1..])),
            }
        }
        starts
    }

    fn after_dot(&self, item: Item) -> &[Symbol] {
        match item.production {
            Some(id) => &self.grammar.productions[id].right[item.dot..],
            None => &self.whole_input[item.dot..],
        }
    }

    fn closure(&self, mut pending: Vec<Item>) -> State {
        let mut state = State::new();
        while let Some(item) = pending.pop() {
            if state.insert(item)
                && let [Symbol::Nonterminal(next), rest @ ..] = self.after_dot(item)
            {
                for (id, _) in self.grammar.useful().filter(|(_, it)| it.left == *next) {
                    for start in self.starts(rest) {
                        let lookahead = start.unwrap_or(item.lookahead);
                        pending.push(Item { production: Some(id), dot: 0, lookahead });
                    }
                }
            }
        }
        state
    }

    fn states(&self) -> (Vec<State>, Vec<BTreeMap<Symbol, StateId>>) {
        let start = Item { production: None, dot: 0, lookahead: self.grammar.end() };
        let mut states = vec![self.closure(vec![start])];
        let mut all_transitions = Vec::new();
        while let Some(state) = states.get(all_transitions.len()) {
            let mut kernels = BTreeMap::<Symbol, Vec<Item>>::new();
            for &item in state {
                if let Some(&symbol) = self.after_dot(item).first() {
                    kernels
                        .entry(symbol)
                        .or_default()
                        .push(Item { dot: item.dot + 1, ..item });
                }
            }
            let mut transitions = BTreeMap::new();
            for (symbol, kernel) in kernels {
                let next = self.closure(kernel);
                let known = states.iter().position(|state| *state == next);
                transitions.insert(symbol, StateId::new(known.unwrap_or(states.len())));
                if known.is_none() {
                    states.push(next);
                }
            }
            all_transitions.push(transitions);
        }
        (states, all_transitions)
    }

    fn actions(
        &self,
        state: &State,
        terminal: TerminalId,
        shift: Option<StateId>,
        preferences: &Preferences,
    ) -> Vec<Action> {
        let mut actions = Vec::new();
        let mut keeps_shift = true;
        for &item in state {
            if item.lookahead != terminal || !self.after_dot(item).is_empty() {
                continue;
            }
            match item.production {
                None => actions.push(Action::Accept),
                Some(id) if shift.is_none() => actions.push(Action::Reduce(id)),
                Some(id) => {
                    let choice = preferences.choose(id, terminal);
                    keeps_shift &= choice.keeps_shift();
                    if choice.keeps_reduction() {
                        actions.push(Action::Reduce(id));
                    }
                }
            }
        }
        if let Some(next) = shift
            && keeps_shift
        {
            actions.insert(0, Action::Shift(next));
        }
        actions
    }
}
